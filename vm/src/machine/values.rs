//! How the host makes values and looks inside them.

use super::Machine;
use crate::base::{Integer, Live, Stop};
use crate::exec::describe;
use crate::host::{Payload, Root, Strictness, View};
use dashu_int::IBig;
use lazyvm_fleet::{GlobalId, limits};
use lazyvm_gc::{Header, Reach, Value};
use lazyvm_lir::abi::cell;

impl Machine {
    /// For a value that the machine has just made or read.
    #[inline]
    #[allow(unsafe_code)]
    pub(super) fn root(&mut self, value: Value) -> Root {
        // SAFETY: no caller collects between getting the value and this.
        unsafe { self.roots.root(value) }
    }

    #[inline]
    pub fn owns(&self, root: &Root) -> bool {
        self.roots.owns(root)
    }

    /// The value, if it is already an integer that needs no object.
    #[inline]
    pub fn as_small(&self, root: &Root) -> Option<i64> {
        self.roots.get(root).value().as_small()
    }

    /// None if the integer needs an object.
    #[inline]
    pub fn try_small(&self, n: i64) -> Option<Root> {
        Value::small(n).map(|value| self.roots.fixed(value))
    }

    /// The value of a root, or of its thunk if that has one.
    #[inline]
    pub(super) fn peek(&self, root: &Root) -> Live<'_> {
        self.roots.get(root).peek()
    }

    pub fn is_same(&self, a: &Root, b: &Root) -> bool {
        self.peek(a).value() == self.peek(b).value()
    }

    /// A global that the program exports. See Note [Collecting constants] for why only those.
    pub fn export(&mut self, id: GlobalId) -> Root {
        let value = self.mutator.loader.global(id);
        self.roots.fixed(value)
    }

    #[inline]
    pub fn unit(&self) -> Root {
        self.roots.fixed(Value::UNIT)
    }

    /// The constructor without fields. Only the low 24 bits of the tag count.
    #[inline]
    pub fn nullary(&self, tag: u32) -> Root {
        self.roots.fixed(Value::nullary(tag & limits::TAG))
    }

    #[inline]
    pub fn small(&self, n: i32) -> Root {
        self.roots
            .fixed(Value::small(n.into()).expect("it is small"))
    }

    #[inline]
    pub fn new_int(&mut self, n: i64) -> Result<Root, Stop> {
        match Value::small(n) {
            Some(value) => Ok(self.roots.fixed(value)),
            None => self.new_big(&n.into()),
        }
    }

    pub fn new_big(&mut self, n: &IBig) -> Result<Root, Stop> {
        self.prepare_for_bytes(size_of_val(n.as_sign_words().1))?;
        let value = self.primitives().new_integer(n)?;
        Ok(self.root(value))
    }

    pub fn new_float(&mut self, x: f64) -> Result<Root, Stop> {
        self.prepare_to_allocate()?;
        let object = self
            .mutator
            .heap
            .new_object(Header::FLOAT, &[Value(x.to_bits())]);
        Ok(self.root(object.value()))
    }

    /// Immutable bytes.
    #[allow(unsafe_code)]
    pub fn new_text(&mut self, bytes: &[u8]) -> Result<Root, Stop> {
        self.prepare_for_bytes(bytes.len())?;
        let value = self.primitives().new_bytes(bytes)?;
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
        let fields: smallvec::SmallVec<[Value; 8]> =
            (vals.iter().map(|val| self.peek(val).value()))
                .chain(raws.iter().map(|&raw| Value(raw)))
                .collect();
        let header = Header::con(tag, vals.len(), raws.len());
        let object = self.mutator.heap.new_object(header, &fields);
        Ok(Some(self.root(object.value())))
    }

    /// Puts each item in front of the list in turn, in a constructor of tag 1.
    pub fn prepend(
        &mut self,
        list: &Root,
        items: impl IntoIterator<Item = Root>,
    ) -> Result<Root, Stop> {
        let mut list = self.peek(list).value();
        for item in items {
            if self.mutator.heap.wants_collection() {
                let held = self.root(list);
                self.prepare_to_allocate()?;
                list = self.roots.get(&held).value();
            }
            let fields = [self.peek(&item).value(), list];
            list = self
                .mutator
                .heap
                .new_object(Header::con(1, 2, 0), &fields)
                .value();
        }
        Ok(self.root(list))
    }

    /// A list of characters.
    pub fn new_string(&mut self, text: &str) -> Result<Root, Stop> {
        self.prepend(&self.unit(), self.roots.characters(text.chars().rev()))
    }

    /// A thunk of a call.
    pub fn new_application(&mut self, function: &Root, argument: &Root) -> Result<Root, Stop> {
        self.prepare_to_allocate()?;
        self.mutator.loader.entry_mut(cell::APPLICATION);
        let header = Header::thunk(cell::APPLICATION, 2, 0);
        let fields = [self.peek(function).value(), self.peek(argument).value()];
        let object = self.mutator.heap.new_object(header, &fields);
        Ok(self.root(object.thunk_value()))
    }

    /// A function whose calls come to the host. The payload is dropped once it is unreachable.
    ///
    /// # Panics
    /// Without parameters, or with more than Fleet allows.
    pub fn new_function(
        &mut self,
        arity: usize,
        strictness: Strictness,
        payload: Payload,
    ) -> Result<Root, Stop> {
        assert!((1..=lazyvm_fleet::limits::ARITY).contains(&arity));
        self.prepare_to_allocate()?;
        let closure = self
            .foreign
            .new_closure(&mut self.mutator.heap, arity, strictness, payload);
        Ok(self.root(closure))
    }

    /// All that the host holds is a root, so this may collect.
    #[inline]
    fn prepare_to_allocate(&mut self) -> Result<(), Stop> {
        self.mutator.check_intact()?;
        if self.mutator.heap.wants_collection() {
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
        self.mutator.check_intact()?;
        self.collect(&[], Reach::Old)?;
        self.mutator.heap.shrink();
        self.threads.shrink_stacks(&mut self.mutator, 0);
        self.foreign.drop_dead();
        self.mutator.reserve_stack(0)
    }

    #[inline]
    pub fn view(&self, root: &Root) -> View<'_> {
        View::of(self.peek(root))
    }

    /// The value of an integer of any size.
    pub fn integer(&self, root: &Root) -> Option<IBig> {
        matches!(self.view(root), View::Small(_) | View::Large)
            .then(|| Integer::of(self.peek(root)).signed())
    }

    /// A `val` field of a constructor, or an element of an array.
    pub fn field(&mut self, root: &Root, index: usize) -> Option<Root> {
        let value = self.peek(root).field(index)?.value();
        Some(self.root(value))
    }

    /// The bits of a constructor's `int` or `float` field, counting only those.
    pub fn raw_field(&self, root: &Root, index: usize) -> Option<u64> {
        self.peek(root).raw_field(index)
    }

    /// Offers `take` the elements of a list for as long as they are evaluated small integers
    /// and it takes them. Yields the rest.
    pub fn skip_smalls(&mut self, list: &Root, mut take: impl FnMut(i64) -> bool) -> Root {
        let mut rest = self.peek(list);
        while rest.header() == Some(Header::con(1, 2, 0))
            && let (Some(first), Some(next)) = (rest.field(0), rest.field(1))
            && let Some(n) = first.peek().value().as_small()
            && take(n)
        {
            rest = next.peek();
        }
        self.root(rest.value())
    }

    /// What can be said of an exception without running the guest.
    pub fn describe(&self, exception: &Root) -> String {
        describe(self.peek(exception))
    }
}
