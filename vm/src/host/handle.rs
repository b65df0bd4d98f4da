//! The values that the host holds: their roots, and what it sees of them.

use super::Root;
use crate::base::Live;
use lazyvm_fleet::ValueKind;
use lazyvm_gc::{Collection, Shape, Value};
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

impl<'m> View<'m> {
    #[inline]
    pub(crate) fn of(value: Live<'m>) -> View<'m> {
        match value.value().as_small() {
            Some(n) => View::Small(n),
            None => View::of_other(value),
        }
    }

    fn of_other(value: Live<'m>) -> View<'m> {
        let Some(header) = value.header() else {
            let con = |tag| View::Con {
                tag,
                vals: 0,
                raws: 0,
            };
            return value.value().as_nullary().map_or(View::Thunk, con);
        };
        if header.shape() == Shape::Con {
            return View::Con {
                tag: header.con_tag(),
                vals: header.vals(),
                raws: header.raws(),
            };
        }
        match value.kind() {
            ValueKind::Integer => View::Large,
            ValueKind::Float => {
                View::Float(f64::from_bits(value.float_bits().expect("it is a float")))
            }
            ValueKind::Function => View::Function,
            ValueKind::Bytes => View::Bytes(value.bytes().expect("they are bytes")),
            ValueKind::Array => View::Array(value.length().expect("it is an array")),
            ValueKind::Ref => View::Ref,
            ValueKind::MVar | ValueKind::Con => View::MVar,
        }
    }
}

/// The slots of all roots, by how many collections they have seen. Once the machine alone has
/// a slot, the root is gone.
#[derive(Default)]
pub struct Roots {
    /// No other machine of the process has it.
    machine: u64,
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
    pub fn new(machine: u64) -> Roots {
        Roots {
            machine,
            ..Roots::default()
        }
    }

    /// Keeps a value, or the value of a thunk that has one.
    ///
    /// # Safety
    /// It must be a live value of this machine, as for [`Live::new`].
    #[inline]
    pub unsafe fn root(&mut self, value: Value) -> Root {
        // SAFETY: the caller's promise.
        let value = unsafe { Live::new(value) }.peek().value();
        match value.as_pointer() {
            Some(_) => Root::moving(self.machine, self.add(value)),
            None => self.fixed(value),
        }
    }

    /// For a value that can neither move nor die.
    #[inline]
    pub fn fixed(&self, value: Value) -> Root {
        Root::fixed(self.machine, value)
    }

    /// The small integer of each character.
    pub fn characters<I: Iterator<Item = char>>(
        &self,
        text: I,
    ) -> impl Iterator<Item = Root> + use<I> {
        let machine = self.machine;
        text.map(move |c| Root::fixed(machine, Value::small(c as i64).expect("it is small")))
    }

    #[inline]
    pub fn owns(&self, root: &Root) -> bool {
        root.machine() == self.machine
    }

    /// # Panics
    /// If the root is another machine's.
    #[inline]
    pub fn get(&self, root: &Root) -> Live<'_> {
        assert!(self.owns(root), "the root is another machine's");
        // SAFETY: every collection updates the root, and needs `self` mutably to do so.
        unsafe { Live::new(root.value()) }
    }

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
