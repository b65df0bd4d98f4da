//! Finds room on the running thread's stack. See Note [Memory budget].

use super::stack::{ALLOCATED_BYTES, Reservation};
use super::{Frame, Mutator, Stack};
use crate::base::{Reason, Stop};

/// Room under the stack limit for the runtime's stubs and frames.
const HEADROOM_BYTES: usize = 4096;
/// The most that a parked stack holds. Since that leaves no headroom, it must move before it runs.
const PARKED_BYTES: usize = HEADROOM_BYTES;
const FIRST_STACK_BYTES: usize = 2048;
/// What a thread other than the main one reserves first, since there may be many.
const SIDE_STACK_BYTES: usize = 4 << 20;
/// How much unused stack the running thread may keep through a major collection.
const SPARE_STACK_BYTES: usize = 16 << 20;
/// A smaller run is too short for the time it takes to ask the system about its limits.
const MODEST_BYTES: usize = 4 << 20;

impl Mutator {
    /// Gives the running thread a stack with nothing on it but its bottom.
    pub fn start_stack(&mut self) -> Result<(), Stop> {
        self.area.set_sp(self.stack.base());
        self.reserve_stack(FIRST_STACK_BYTES.min(self.limits.stack_bytes))?;
        self.area.set_sp(self.area.sp() - 8);
        // SAFETY: there is room for this word.
        unsafe { *(self.area.sp() as *mut usize) = self.frames.returns.bottom };
        Ok(())
    }

    /// Makes room for `bytes` more above the stack limit, and sets that limit. The
    /// stack may move. See Note [Stack checks].
    #[inline]
    pub fn reserve_stack(&mut self, bytes: usize) -> Result<(), Stop> {
        let headroom_bytes = HEADROOM_BYTES + self.frames.largest_native_bytes;
        if self.stack_depth() + bytes + headroom_bytes > self.stack.size_bytes() {
            self.grow_stack(bytes, headroom_bytes)?;
        }
        let stack = &self.stack;
        self.interrupt
            .set_stack_limit(stack.base() - stack.size_bytes() + headroom_bytes);
        Ok(())
    }

    /// Copies the frames to a block, which grows to fit, unless they are too many or the main
    /// thread's. Tells whether it did. See Note [Parked stacks].
    #[inline]
    pub fn park_stack(&mut self, block: &mut Stack) -> bool {
        let (depth, old_bytes) = (self.stack_depth(), block.size_bytes());
        if depth > PARKED_BYTES || self.stack.is_main() {
            return false;
        }
        if depth > old_bytes && block.make_block(depth.next_multiple_of(64)).is_ok() {
            self.heap.hold(block.size_bytes() - old_bytes);
        }
        block.copy_frames(&self.stack, depth)
    }

    /// The address at which the frame at the top of the stack goes on.
    #[inline]
    pub fn return_address(&self) -> usize {
        // SAFETY: the stack pointer is at a return address.
        unsafe { *(self.area.sp() as *const usize) }
    }

    /// Pushes the frame of a call from the host. See Note [Boundaries].
    #[inline]
    pub fn push_boundary_frame(&mut self) -> Result<(), Stop> {
        if self.area.sp() < self.stack_limit() {
            self.reserve_stack(8)?;
        }
        self.area.set_sp(self.area.sp() - 8);
        // SAFETY: there is room below the limit.
        unsafe { *(self.area.sp() as *mut usize) = self.frames.returns.boundary };
        Ok(())
    }

    /// Drops all frames that are newer than the one at `depth`, without a look at their duties.
    pub fn cut_stack(&mut self, depth: usize) {
        self.area.set_sp(self.stack.base() - depth);
        self.transaction.cut(depth);
        // SAFETY: taking the watermark away is always sound.
        unsafe { self.frames.set_watermark(&mut self.stack, None) };
    }

    /// The running thread's frames, newest first.
    pub fn walk(&mut self) -> impl Iterator<Item = Frame> {
        let depth = self.stack_depth();
        // SAFETY: that is how much of the stack is in use.
        unsafe { self.frames.walk(&self.loader, &self.stack, depth) }
    }

    /// Takes the top frame off the stack, other than by returning to it.
    #[inline]
    pub fn leave_frame(&mut self, size_bytes: usize) {
        let sp = self.area.sp();
        if self.return_address() == self.frames.returns.watermark {
            self.sink_watermark();
        }
        self.area.set_sp(sp + size_bytes);
    }

    /// The frame at the top of the stack must be at the watermark.
    pub fn sink_watermark(&mut self) {
        let stack = &mut self.stack;
        // SAFETY: as above.
        unsafe { (self.frames).sink_watermark(&self.loader, stack, self.area.sp()) };
    }

    #[inline]
    pub fn stack_depth(&self) -> usize {
        self.stack.base() - self.area.sp()
    }

    #[inline(never)]
    fn grow_stack(&mut self, bytes: usize, headroom_bytes: usize) -> Result<(), Stop> {
        self.squeeze_updates();
        let (depth, old_bytes) = (self.stack_depth(), self.stack.size_bytes());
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
        let reservation = if self.stack.is_main() || size_bytes > SIDE_STACK_BYTES {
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
        let stack = &mut self.stack;
        stack.grow(depth, size_bytes, reservation)?;
        self.area.set_sp(stack.base() - depth);
        self.heap.hold(stack.size_bytes() - old_bytes);
        // The roots are not known here, so the collection waits for the next poll.
        if self.heap.room_bytes() == 0 {
            self.interrupt.raise(Reason::Memory);
        }
        Ok(())
    }

    /// Takes from the stack what it is far from needing. It may move, and its limit must be set again.
    pub fn shrink_stack(&mut self, most_spare: usize) {
        let depth = self.stack_depth();
        let freed_bytes = self
            .stack
            .shrink(depth, depth.max(SPARE_STACK_BYTES).min(most_spare));
        self.area.set_sp(self.stack.base() - depth);
        self.heap.let_go(freed_bytes);
    }

    /// Makes sure that the default limits are exact, before the run grows by `bytes`.
    pub fn refine_limits(&mut self, bytes: usize) {
        if self.heap.size_bytes().saturating_add(bytes) > MODEST_BYTES {
            self.limits.refine();
            self.heap.limit_to(self.limits.heap_bytes);
        }
    }
}
