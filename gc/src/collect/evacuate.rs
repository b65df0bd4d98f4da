//! Moves objects from from-space to to-space.
//!
//! Note [Order of copying]
//! Objects are copied depth first, since that is about the order in which they were made, and in
//! which they will be read. The stack of slots for that is small. A copy whose values do not fit on
//! it, or that needs more than visiting them, goes on a list to be scanned later.

use super::Collection;
use crate::{Cell, Header, Object, Shape, Value, tag};
use std::mem::MaybeUninit;

/// See Note [Order of copying].
const PENDING_SLOTS: usize = 256;
/// So many words after a header are copied whatever the object's size.
const SMALL_WORDS: usize = 4;
/// The parts of a strict structure were made just before it, and the rest of a stream after it.
const PREFETCH_BEHIND_BYTES: usize = 128;
const PREFETCH_AHEAD_BYTES: usize = 512;

#[inline(always)]
fn prefetch(_address: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch has no effect but on the caches, whatever the address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_address as *const i8)
    }
}

impl Collection<'_> {
    /// Whether a word is a pointer into from-space. It takes no branch.
    #[inline(always)]
    fn moves<const MAJOR: bool>(&self, value: Value) -> bool {
        let address = value.0 as usize;
        (value.0 & (tag::SMALL | tag::NULLARY) == 0)
            & (self.young_from.contains(address) | (MAJOR && self.old_from.contains(address)))
    }

    /// Makes a slot point to to-space.
    #[inline(always)]
    pub(super) unsafe fn visit<const MAJOR: bool, const PROMOTE: bool>(
        &mut self,
        slot: *mut Value,
    ) {
        // SAFETY: the slot holds a value, so a pointer in it leads to an object.
        unsafe {
            if self.moves::<MAJOR>(*slot) {
                self.evacuate::<MAJOR, PROMOTE>(slot);
            } else {
                self.reach_in_place::<MAJOR>(*slot);
            }
        }
    }

    /// Copies the object in from-space that a slot points to, and most of what that leads to.
    /// See Note [Order of copying].
    #[inline(never)]
    unsafe fn evacuate<const MAJOR: bool, const PROMOTE: bool>(&mut self, mut slot: *mut Value) {
        // Each slot comes with the copy that it is in.
        let mut pending = [MaybeUninit::<(*mut Value, Object)>::uninit(); PENDING_SLOTS];
        let (mut top, mut holder) = (0, Object(std::ptr::null_mut()));
        // SAFETY: each slot that is taken up points to an object in from-space. Every space has slack
        // for reading or writing past a small object. `pending` is filled up to `top`.
        unsafe {
            let mut value = *slot;
            loop {
                let object = Object((value.0 & !tag::OBJECT) as *mut u64);
                let header = object.header();
                let is_held_old =
                    PROMOTE || !holder.0.is_null() && !self.young_to.contains(slot as usize);
                let found = if header.is_plain() {
                    Ok((header, header.vals(), 1 + header.vals() + header.raws()))
                } else if header.shape() == Shape::Forwarded {
                    Err(Value(header.0 | value.0 & tag::OBJECT))
                } else if header.is_plain_indirection() {
                    Err(self.target(object))
                } else {
                    self.prepare(object)
                };
                match found {
                    Err(target) if self.moves::<MAJOR>(target) => {
                        value = target;
                        continue;
                    }
                    Err(target) => {
                        *slot = target;
                        if is_held_old && self.young_to.contains(target.0 as usize) {
                            self.remember(holder);
                        } else {
                            self.reach_in_place::<MAJOR>(target);
                        }
                    }
                    Ok((header, vals, size_words)) => {
                        let is_old = is_held_old || !self.nursery.contains(object.address());
                        let copy = self.copy::<MAJOR>(object, header, size_words, is_old);
                        *slot = Value(copy.0 as u64 | value.0 & tag::OBJECT);
                        let mut first = None;
                        if vals < PENDING_SLOTS - top {
                            for index in (0..vals).rev() {
                                let field = object.get(index);
                                if self.moves::<MAJOR>(field) {
                                    if let Some((later, word)) =
                                        first.replace((copy.slot(index), field))
                                    {
                                        prefetch(word.0 as usize);
                                        pending.get_unchecked_mut(top).write((later, copy));
                                        top += 1;
                                    }
                                } else {
                                    self.reach_in_place::<MAJOR>(field);
                                }
                            }
                        } else {
                            self.unscanned.push(copy);
                        }
                        if let Some(next) = first {
                            ((slot, value), holder) = (next, copy);
                            continue;
                        }
                    }
                }
                if top == 0 {
                    return;
                }
                top -= 1;
                (slot, holder) = pending.get_unchecked(top).assume_init();
                value = *slot;
            }
        }
    }

    /// Leaves the values as they are, and a forwarding address behind.
    #[inline(always)]
    unsafe fn copy<const MAJOR: bool>(
        &mut self,
        object: Object,
        header: Header,
        size_words: usize,
        is_old: bool,
    ) -> Object {
        let space = if is_old {
            &mut self.old
        } else {
            &mut self.young
        };
        let copy = Object(space.next as *mut u64);
        space.next += 8 * size_words;
        // SAFETY: every space has slack for reading or writing past a small object.
        unsafe {
            // Wider loads would have to wait for the forwarding address of a neighbour.
            for index in 0..SMALL_WORDS {
                copy.set(index, object.slot(index).read_volatile());
            }
            if size_words > 1 + SMALL_WORDS {
                copy.0.copy_from_nonoverlapping(object.0, size_words);
            }
            copy.set_header(if is_old { header.watched() } else { header });
            object.set_header(Header(copy.0 as u64));
        }
        prefetch(object.address() + PREFETCH_AHEAD_BYTES);
        prefetch(object.address() - PREFETCH_BEHIND_BYTES);
        if MAJOR && self.traces_code && header.shape() != Shape::Con && header.stamp().is_none() {
            self.reach_cell(header.cell());
        }
        copy
    }

    /// For an old copy that points to a young object, if there is one.
    #[inline(never)]
    unsafe fn remember(&mut self, holder: Object) {
        if !holder.0.is_null() {
            self.remembered.push(holder);
            // SAFETY: it is a whole object.
            unsafe {
                if holder.header().can_change() {
                    holder.set_header(holder.header().with_flag(0));
                }
            }
        }
    }

    /// For an object in from-space that is not plain: the header of its copy, how many values it
    /// has, and its size. The error is the value that stands for it.
    #[inline(never)]
    unsafe fn prepare(&mut self, object: Object) -> Result<(Header, usize, usize), Value> {
        /// So many values never fit on the stack, which leaves the copy to be scanned.
        const LATER: usize = PENDING_SLOTS;
        // SAFETY: the caller's promise.
        unsafe {
            let header = object.header();
            let state = header.cell();
            Ok(match header.shape() {
                Shape::Thunk if header.is_followed() && state != Cell::ALIAS => {
                    object.set(1, object.get(header.vals() + header.raws() - 1));
                    (Header::thunk(state, 1, 1).followed(), LATER, 3)
                }
                Shape::Thunk | Shape::Selector if state.is_link() => {
                    return Err(self.target(object));
                }
                Shape::Thunk | Shape::Selector if state <= Cell::BLACKHOLE => (
                    Header::thunk(state, 1, 0),
                    usize::from(state.is_finished()),
                    2,
                ),
                Shape::Selector if self.selectors.reduce(object) => return Err(self.target(object)),
                // Trying it may have left an address in to-space.
                Shape::Selector if self.young_to.contains(object.get(0).0 as usize) => {
                    (header.with_flag(0), LATER, 2)
                }
                Shape::Selector => (header.with_flag(0), 1, 2),
                Shape::Array => (header, LATER, object.size_words()),
                Shape::Raw => (header, 0, object.size_words()),
                _ if header.is(Header::MEMO) && header.raws() != 0 => {
                    (header, LATER, object.size_words())
                }
                _ => (header, header.vals(), object.size_words()),
            })
        }
    }

    /// What an indirection or an alias in from-space leads to.
    #[inline(always)]
    unsafe fn target(&self, link: Object) -> Value {
        // SAFETY: the caller's promise.
        unsafe {
            match link.get(0).as_thunk() {
                Some(_) => self.follow_chain(link.thunk_value()),
                None => link.get(0),
            }
        }
    }

    /// For a value that does not point into from-space.
    #[inline(always)]
    unsafe fn reach_in_place<const MAJOR: bool>(&mut self, value: Value) {
        if MAJOR && let Some(object) = value.as_pointer() {
            // SAFETY: the caller passes a live value.
            unsafe { self.reach_unmoved(object) };
        } else if !MAJOR && self.young_large.contains(value.0 as usize) {
            self.heap.large.mark_young(value);
        }
    }

    #[inline(always)]
    unsafe fn reach_unmoved(&mut self, object: Object) {
        let address = object.address();
        if self.heap.statics.contains(&address) {
            if self.traces_code && self.reached_statics.insert(object) {
                self.unmoved.push(object);
            }
        } else if !self.young_to.contains(address) && !self.heap.old.contains(address) {
            // SAFETY: what is left is large, and has a mark word before it.
            if unsafe { object.0.sub(1).replace(1) } == 0 {
                // SAFETY: it is a live object.
                self.marked_bytes += 8 * unsafe { object.size_words() };
                self.unmoved.push(object);
            }
        }
    }

    #[inline(never)]
    pub(super) unsafe fn follow_chain(&self, value: Value) -> Value {
        // SAFETY: as in `visit`.
        unsafe { self.selectors.follow(value) }
    }

    /// Most remembered objects are updated thunks, far apart. So this asks early for each, a little
    /// later for its value, and later still for what that holds.
    #[inline(always)]
    pub(super) unsafe fn prefetch_entries(&self, entries: &[Object]) {
        let [_, _, _, near, _, _, _, middle, _, _, _, far, ..] = *entries else {
            return;
        };
        prefetch(far.address());
        // SAFETY: each has a word after its header, and from-space has slack for reading past an object.
        unsafe {
            prefetch(middle.get(0).0 as usize);
            if self.moves::<false>(near.get(0)) {
                let value = Object((near.get(0).0 & !tag::OBJECT) as *mut u64);
                (0..2).for_each(|index| prefetch(value.get(index).0 as usize));
            }
        }
    }
}
