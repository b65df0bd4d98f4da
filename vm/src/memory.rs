//! Finds room for stacks and for large requests. See Note [Memory budget].

use crate::interrupt::Reason;
use crate::machine::Machine;
use crate::options::Stop;
use crate::stack::{ALLOCATED_BYTES, Reservation};
use lazyvm_fleet::Kind;
use lazyvm_gc::Reach;

/// Room under the stack limit for the runtime's stubs and for a signal handler.
const HEADROOM_BYTES: usize = 4096;
const FIRST_STACK_BYTES: usize = 2048;
/// What a thread other than the main one reserves first, since there may be many.
const SIDE_STACK_BYTES: usize = 4 << 20;
/// How much unused stack the running thread may keep through a major collection.
const SPARE_STACK_BYTES: usize = 16 << 20;
/// A smaller run is too short for the time it takes to ask the system about its limits.
const MODEST_BYTES: usize = 4 << 20;

impl Machine {
    /// Gives the running thread a stack with nothing on it but its bottom.
    pub(crate) fn start_stack(&mut self) -> Result<(), Stop> {
        self.area.set_sp(self.threads.running().stack.base());
        self.reserve_stack(FIRST_STACK_BYTES.min(self.limits.stack_bytes))?;
        self.area.set_sp(self.area.sp() - 8);
        // SAFETY: there is room for this word.
        unsafe { *(self.area.sp() as *mut usize) = self.frames.returns.bottom };
        Ok(())
    }

    /// Makes room for `bytes` more above the stack limit, and sets that limit. The
    /// stack may move. See Note [Stack checks].
    pub(crate) fn reserve_stack(&mut self, bytes: usize) -> Result<(), Stop> {
        let headroom_bytes =
            HEADROOM_BYTES + self.jit.as_ref().map_or(0, |jit| jit.largest_frame_bytes());
        if self.stack_depth() + bytes + headroom_bytes > self.threads.running().stack.size_bytes() {
            self.grow_stack(bytes, headroom_bytes)?;
        }
        let stack = &self.threads.running().stack;
        self.interrupt
            .set_stack_limit(stack.base() - stack.size_bytes() + headroom_bytes);
        Ok(())
    }

    /// Takes the top frame off the stack, other than by returning to it.
    #[inline]
    pub(crate) fn leave_frame(&mut self, size_bytes: usize) {
        let sp = self.area.sp();
        // SAFETY: the stack pointer is at a return address.
        if unsafe { *(sp as *const usize) } == self.frames.returns.watermark {
            self.sink_watermark();
        }
        self.area.set_sp(sp + size_bytes);
    }

    /// The frame at the top of the stack must be at the watermark.
    pub(crate) fn sink_watermark(&mut self) {
        let stack = &mut self.threads.running_mut().stack;
        // SAFETY: as above.
        unsafe { (self.frames).sink_watermark(&self.loader, stack, self.area.sp()) };
    }

    #[inline]
    pub(crate) fn stack_depth(&self) -> usize {
        self.threads.running().stack.base() - self.area.sp()
    }

    #[inline(never)]
    fn grow_stack(&mut self, bytes: usize, headroom_bytes: usize) -> Result<(), Stop> {
        self.squeeze_updates();
        let (depth, old_bytes) = (
            self.stack_depth(),
            self.threads.running().stack.size_bytes(),
        );
        self.refine_limits(depth + bytes);
        let max_bytes = self.limits.stack_bytes;
        if depth + bytes > max_bytes {
            return Err(Stop::StackLimit);
        }
        // Twice what is used, so that the work of squeezing is in proportion to the growth.
        let wanted = (2 * depth + bytes).min(max_bytes + FIRST_STACK_BYTES) + headroom_bytes;
        let afforded = old_bytes + (self.heap.room_bytes() / 2).max(self.heap.grace_bytes());
        let size_bytes = wanted.min(afforded).max(depth + bytes + headroom_bytes);
        if size_bytes <= old_bytes {
            return Ok(());
        }
        let reservation = if self.threads.running_is_main() || size_bytes > SIDE_STACK_BYTES {
            Reservation {
                bytes: max_bytes.min(2 * self.heap.max_bytes()) + ALLOCATED_BYTES,
                huge_pages: self.heap.affords_huge_pages(),
            }
        } else {
            Reservation {
                bytes: SIDE_STACK_BYTES,
                huge_pages: false,
            }
        };
        let stack = &mut self.threads.running_mut().stack;
        stack.grow(depth, size_bytes, reservation)?;
        self.area.set_sp(stack.base() - depth);
        self.heap.hold(stack.size_bytes() - old_bytes);
        // The roots are not known here, so the collection waits for the next poll.
        if self.heap.room_bytes() == 0 {
            self.interrupt.raise(Reason::Memory);
        }
        Ok(())
    }

    /// Takes from each stack what it is far from needing. The running thread's may
    /// move, and its limit must be set again.
    pub(crate) fn shrink_stacks(&mut self, most_spare: usize) {
        let depth = self.stack_depth();
        let stack = &mut self.threads.running_mut().stack;
        let mut freed_bytes = stack.shrink(depth, depth.max(SPARE_STACK_BYTES).min(most_spare));
        self.area.set_sp(stack.base() - depth);
        for thread in self.threads.others_mut() {
            freed_bytes += thread
                .stack
                .shrink(thread.depth, thread.depth.min(most_spare));
        }
        self.heap.let_go(freed_bytes);
    }

    /// Makes sure that the default limits are exact, before the run grows by `bytes`.
    pub(crate) fn refine_limits(&mut self, bytes: usize) {
        if self.heap.size_bytes().saturating_add(bytes) > MODEST_BYTES {
            self.limits.refine();
            self.heap.limit_to(self.limits.heap_bytes);
        }
    }

    /// Collects if that is what it takes to add an object of `bytes` to the heap, with
    /// `scratch_bytes` in use beside it. The first words, of these `kinds`, are roots.
    pub(crate) fn make_room(
        &mut self,
        bytes: usize,
        scratch_bytes: usize,
        kinds: &[Kind],
    ) -> Result<(), Stop> {
        let needed_bytes = bytes.saturating_add(scratch_bytes);
        self.refine_limits(needed_bytes);
        if bytes <= self.heap.max_bytes() && needed_bytes > self.heap.room_bytes() {
            self.collect(kinds, Reach::Constants)?;
        }
        if bytes > self.heap.max_bytes() || needed_bytes > self.heap.room_bytes() {
            return Err(Stop::HeapLimit);
        }
        Ok(())
    }
}
