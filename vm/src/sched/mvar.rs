//! MVars. The threads that wait for one are a ring, and its raw word has the seat of the first.

use super::{NOBODY, Seat, Status, Threads, Wait};
use lazyvm_fleet::Prim;
use lazyvm_gc::{Header, Heap, Object, Value};
use lazyvm_lir::abi::cell;

/// What an empty MVar holds. No constructor has this tag.
const EMPTY: Value = Value::nullary(u32::MAX);

impl Threads {
    pub fn new_mvar(heap: &mut Heap) -> Value {
        (heap.new_object(Header::MVAR, &[EMPTY, Value(NOBODY.0.into())])).value()
    }

    /// Does an MVar primitive if it need not wait, and returns what the MVar held.
    /// Then serves the threads that this lets go on.
    #[inline(always)]
    pub fn try_mvar(
        &mut self,
        heap: &mut Heap,
        prim: Prim,
        mvar: Object,
        new: Value,
    ) -> Option<Value> {
        let found = change(heap, prim, mvar, new)?;
        while first(mvar) != NOBODY {
            let seat = first(mvar);
            let thread = &self.table[seat];
            let Status::Waiting(Wait::MVar(prim)) = thread.status else {
                unreachable!("it is in an MVar's queue")
            };
            let Some(result) = change(heap, prim, mvar, thread.held[thread.held.len() - 1]) else {
                break;
            };
            self.leave_queue(seat);
            self.wake(seat, cell::RETURN, &[result]);
        }
        Some(found)
    }

    /// Readers go first, so that they see the next value whoever takes it.
    #[inline]
    pub(super) fn join_queue(&mut self, seat: Seat, mvar: Value, prim: Prim) {
        let mvar = mvar.as_object().expect("it is an MVar");
        let after = first(mvar);
        if after == NOBODY || prim == Prim::MVarRead {
            set_first(mvar, seat);
        }
        self.table[seat].neighbours = [seat; 2];
        if after != NOBODY {
            let before = std::mem::replace(&mut self.table[after].neighbours[0], seat);
            self.table[before].neighbours[1] = seat;
            self.table[seat].neighbours = [before, after];
        }
    }

    #[inline]
    pub(super) fn leave_queue(&mut self, seat: Seat) {
        let thread = &self.table[seat];
        let mvar = thread.held[0].as_object().expect("it holds the MVar");
        let [before, after] = thread.neighbours;
        self.table[before].neighbours[1] = after;
        self.table[after].neighbours[0] = before;
        if first(mvar) == seat {
            set_first(mvar, if after == seat { NOBODY } else { after });
        }
    }
}

#[inline]
fn first(mvar: Object) -> Seat {
    // SAFETY: the object is a live MVar.
    Seat(unsafe { mvar.get(1) }.0 as u32)
}

#[inline]
fn set_first(mvar: Object, seat: Seat) {
    // SAFETY: the object is a live MVar, whose second word is raw.
    unsafe { mvar.set(1, Value(seat.0.into())) }
}

#[inline]
fn change(heap: &mut Heap, prim: Prim, mvar: Object, new: Value) -> Option<Value> {
    // SAFETY: the object is a live MVar.
    unsafe {
        let found = mvar.get(0);
        if (found == EMPTY) != (prim == Prim::MVarPut) {
            return None;
        }
        if prim != Prim::MVarRead {
            mvar.set(0, if prim == Prim::MVarPut { new } else { EMPTY });
            heap.written(mvar);
        }
        Some(found)
    }
}
