//! The values that the host holds: how it makes them and looks inside them.

use crate::interpret::evaluated;
use crate::machine::Machine;
use crate::options::Stop;
use crate::prim::integer::Integer;
use crate::prim::{bytes_of, kind_of};
use crate::root::Root;
use dashu_int::IBig;
use lazyvm_fleet::{GlobalId, ValueKind, limits};
use lazyvm_gc::{Collection, Header, Reach, Value};
use lazyvm_lir::abi::cell;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

/// What a value is, as things stand.
pub enum View<'m> {
    Thunk,
    Small(i64),
    /// An integer that is too large for `Small`.
    Large,
    Float(f64),
    Con {
        tag: u32,
        vals: usize,
        raws: usize,
    },
    Function,
    Bytes(&'m [u8]),
    Array(usize),
    Ref,
    MVar,
}

/// The slots of all roots, by how many collections they have seen. Once the machine alone has
/// a slot, the root is gone.
#[derive(Default)]
pub struct Roots {
    new: Vec<Arc<AtomicU64>>,
    aged: Vec<Arc<AtomicU64>>,
    old: Vec<Arc<AtomicU64>>,
    /// The length of `old` when it was last weeded.
    old_count: usize,
}

fn weed(slots: &mut Vec<Arc<AtomicU64>>) {
    slots.retain(|slot| Arc::strong_count(slot) > 1);
}

impl Roots {
    /// # Safety
    /// The collection must be of this machine's heap, and still take roots to promote.
    pub unsafe fn promote(&mut self, collection: &mut Collection) {
        weed(&mut self.aged);
        if collection.is_major() || self.old.len() > 2 * self.old_count + 64 {
            weed(&mut self.old);
            self.old_count = self.old.len();
        }
        let skipped = if collection.is_major() {
            0
        } else {
            self.old.len()
        };
        self.old.append(&mut self.aged);
        for slot in &self.old[skipped..] {
            // SAFETY: the caller's promise.
            unsafe { collection.promote(slot.as_ptr().cast()) };
        }
    }

    /// New roots are mostly brief. See Note [Dead thunks in the old generation].
    ///
    /// # Safety
    /// The collection must be the one that was given to [`Roots::promote`].
    pub unsafe fn keep(&mut self, collection: &mut Collection) {
        weed(&mut self.new);
        std::mem::swap(&mut self.new, &mut self.aged);
        for slot in &self.aged {
            // SAFETY: the caller's promise.
            unsafe { collection.keep(slot.as_ptr().cast()) };
        }
    }

    fn add(&mut self, value: Value) -> Arc<AtomicU64> {
        // The guest may never collect, however many roots come and go.
        if self.new.len() == self.new.capacity() {
            weed(&mut self.new);
            self.new.reserve(self.new.len());
        }
        let slot = Arc::new(AtomicU64::new(value.0));
        self.new.push(slot.clone());
        slot
    }
}

impl Machine {
    #[inline]
    pub(crate) fn root(&mut self, value: Value) -> Root {
        let value = evaluated(value).unwrap_or(value);
        match value.as_pointer() {
            Some(_) => Root::moving(self.id, self.roots.add(value)),
            None => self.fixed_root(value),
        }
    }

    #[inline]
    fn fixed_root(&self, value: Value) -> Root {
        Root::fixed(self.id, value)
    }

    #[inline]
    pub fn owns(&self, root: &Root) -> bool {
        root.machine() == self.id
    }

    #[inline]
    pub(crate) fn value_of(&self, root: &Root) -> Value {
        assert!(self.owns(root), "the root is another machine's");
        root.value()
    }

    /// The value, if it is already an integer that needs no object.
    #[inline]
    pub fn as_small(&self, root: &Root) -> Option<i64> {
        self.value_of(root).as_small()
    }

    /// None if the integer needs an object.
    #[inline]
    pub fn try_small(&self, n: i64) -> Option<Root> {
        Value::small(n).map(|value| self.fixed_root(value))
    }

    /// As [`Machine::value_of`], but the value of a thunk that has one.
    #[inline]
    pub(crate) fn peek(&self, root: &Root) -> Value {
        let value = self.value_of(root);
        evaluated(value).unwrap_or(value)
    }

    pub fn is_same(&self, a: &Root, b: &Root) -> bool {
        self.peek(a) == self.peek(b)
    }

    /// A global that the program exports. See Note [Collecting constants] for why only those.
    pub fn export(&mut self, id: GlobalId) -> Root {
        let value = self.loader.global(id);
        self.fixed_root(value)
    }

    #[inline]
    pub fn unit(&self) -> Root {
        self.fixed_root(Value::UNIT)
    }

    /// The constructor without fields. Only the low 24 bits of the tag count.
    #[inline]
    pub fn nullary(&self, tag: u32) -> Root {
        self.fixed_root(Value::nullary(tag & limits::TAG))
    }

    #[inline]
    pub fn small(&self, n: i32) -> Root {
        self.fixed_root(Value::small(n.into()).expect("it is small"))
    }

    #[inline]
    pub fn new_int(&mut self, n: i64) -> Result<Root, Stop> {
        match Value::small(n) {
            Some(value) => Ok(self.fixed_root(value)),
            None => self.new_big(&n.into()),
        }
    }

    pub fn new_big(&mut self, n: &IBig) -> Result<Root, Stop> {
        self.prepare_for_bytes(size_of_val(n.as_sign_words().1))?;
        let value = self.new_integer(n)?;
        Ok(self.root(value))
    }

    pub fn new_float(&mut self, x: f64) -> Result<Root, Stop> {
        self.prepare_to_allocate()?;
        let object = self.heap.new_object(Header::FLOAT, &[Value(x.to_bits())]);
        Ok(self.root(object.value()))
    }

    /// Immutable bytes.
    pub fn new_text(&mut self, bytes: &[u8]) -> Result<Root, Stop> {
        self.prepare_for_bytes(bytes.len())?;
        let value = self.new_bytes(bytes)?;
        let object = value.as_object().expect("bytes are an object");
        // SAFETY: the object is new bytes.
        unsafe { object.set_header(Header::FROZEN_BYTES) };
        Ok(self.root(value))
    }

    /// None if Fleet has no constructor of this tag and size.
    pub fn new_con(&mut self, tag: u32, vals: &[Root], raws: &[u64]) -> Result<Option<Root>, Stop> {
        if vals.is_empty() && raws.is_empty() {
            return Ok((tag <= limits::TAG).then(|| self.nullary(tag)));
        }
        if tag > limits::TAG_WITH_FIELDS
            || vals.len() > limits::VAL_FIELDS
            || raws.len() > limits::RAW_FIELDS
        {
            return Ok(None);
        }
        self.prepare_to_allocate()?;
        let fields: smallvec::SmallVec<[Value; 8]> = (vals.iter().map(|val| self.peek(val)))
            .chain(raws.iter().map(|&raw| Value(raw)))
            .collect();
        let header = Header::con(tag, vals.len(), raws.len());
        let object = self.heap.new_object(header, &fields);
        Ok(Some(self.root(object.value())))
    }

    /// Puts each item in front of the list in turn, in a constructor of tag 1.
    pub fn prepend(
        &mut self,
        list: &Root,
        items: impl IntoIterator<Item = Root>,
    ) -> Result<Root, Stop> {
        let mut list = self.peek(list);
        for item in items {
            if self.heap.wants_collection() {
                let held = self.root(list);
                self.prepare_to_allocate()?;
                list = self.value_of(&held);
            }
            let fields = [self.peek(&item), list];
            list = self.heap.new_object(Header::con(1, 2, 0), &fields).value();
        }
        Ok(self.root(list))
    }

    /// A list of characters.
    pub fn new_string(&mut self, text: &str) -> Result<Root, Stop> {
        let id = self.id;
        let end = self.unit();
        let character = |c: char| Root::fixed(id, Value::small(c as i64).expect("it is small"));
        self.prepend(&end, text.chars().rev().map(character))
    }

    /// A thunk of a call.
    pub fn new_application(&mut self, function: &Root, argument: &Root) -> Result<Root, Stop> {
        self.prepare_to_allocate()?;
        self.loader.entry_mut(cell::APPLICATION);
        let header = Header::thunk(cell::APPLICATION, 2, 0);
        let fields = [self.peek(function), self.peek(argument)];
        let object = self.heap.new_object(header, &fields);
        Ok(self.root(object.thunk_value()))
    }

    /// All that the host holds is a root, so this may collect.
    #[inline]
    pub(crate) fn prepare_to_allocate(&mut self) -> Result<(), Stop> {
        if let Some(stop) = &self.broken {
            return Err(stop.clone());
        }
        if self.heap.wants_collection() {
            self.check()?;
            self.collect(&[], Reach::Young)?;
            self.foreign.drop_dead();
        }
        Ok(())
    }

    fn prepare_for_bytes(&mut self, bytes: usize) -> Result<(), Stop> {
        self.prepare_to_allocate()?;
        match bytes > 8 << 10 {
            true => self.make_room(bytes, 0, &[]),
            false => Ok(()),
        }
    }

    /// Collects, and gives back to the system all the memory that it can.
    pub fn shrink(&mut self) -> Result<(), Stop> {
        if let Some(stop) = &self.broken {
            return Err(stop.clone());
        }
        self.collect(&[], Reach::Old)?;
        self.heap.shrink();
        self.shrink_stacks(0);
        self.foreign.drop_dead();
        self.reserve_stack(0)
    }

    #[inline]
    pub fn view(&self, root: &Root) -> View<'_> {
        let value = self.peek(root);
        match value.as_small() {
            Some(n) => View::Small(n),
            None => view_of_other(value),
        }
    }

    /// The value of an integer of any size.
    pub fn integer(&self, root: &Root) -> Option<IBig> {
        matches!(self.view(root), View::Small(_) | View::Large)
            .then(|| Integer::of(self.peek(root)).signed())
    }

    /// A `val` field of a constructor, or an element of an array.
    pub fn field(&mut self, root: &Root, index: usize) -> Option<Root> {
        let skipped = match self.view(root) {
            View::Con { vals, .. } if index < vals => 0,
            View::Array(length) if index < length => 1,
            _ => return None,
        };
        // SAFETY: the object is live, and has this word.
        let value = unsafe { self.peek(root).as_object()?.get(skipped + index) };
        Some(self.root(value))
    }

    /// The bits of a constructor's `int` or `float` field, counting only those.
    pub fn raw_field(&self, root: &Root, index: usize) -> Option<u64> {
        let View::Con { vals, raws, .. } = self.view(root) else {
            return None;
        };
        let object = self.peek(root).as_object().filter(|_| index < raws)?;
        // SAFETY: the object is live, and has this word.
        Some(unsafe { object.get(vals + index) }.0)
    }

    /// Offers `take` the elements of a list for as long as they are evaluated small integers
    /// and it takes them. Yields the rest.
    pub fn skip_smalls(&mut self, list: &Root, mut take: impl FnMut(i64) -> bool) -> Root {
        let mut rest = self.peek(list);
        // SAFETY: the list is live, and each object is read only as its header allows.
        unsafe {
            while let Some(cell) = rest.as_object()
                && cell.header() == Header::con(1, 2, 0)
                && let Some(n) = evaluated(cell.get(0)).ok().and_then(Value::as_small)
                && take(n)
            {
                rest = evaluated(cell.get(1)).unwrap_or(cell.get(1));
            }
        }
        self.root(rest)
    }
}

fn view_of_other<'m>(value: Value) -> View<'m> {
    let Some(object) = value.as_object() else {
        let con = |tag| View::Con {
            tag,
            vals: 0,
            raws: 0,
        };
        return value.as_nullary().map_or(View::Thunk, con);
    };
    // SAFETY: the object is live, and each is read only as its kind allows.
    unsafe {
        let header = object.header();
        if header.shape() == lazyvm_gc::Shape::Con {
            return View::Con {
                tag: header.con_tag(),
                vals: header.vals(),
                raws: header.raws(),
            };
        }
        match kind_of(value) {
            ValueKind::Integer => View::Large,
            ValueKind::Float => View::Float(f64::from_bits(object.get(0).0)),
            ValueKind::Function => View::Function,
            ValueKind::Bytes => View::Bytes(bytes_of(value).expect("they are bytes")),
            ValueKind::Array => View::Array(object.length()),
            ValueKind::Ref => View::Ref,
            ValueKind::MVar | ValueKind::Con => View::MVar,
        }
    }
}
