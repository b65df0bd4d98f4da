//! A guest thread's stack. It grows downward, and nothing points into it, so it
//! can move: a place in it is named by its *depth*, in bytes from the base.

use crate::base::Stop;
use crate::base::valgrind::KnownStack;
use lazyvm_gc::Mapping;

/// A stack moves to reserved address space once it needs more than this.
pub const ALLOCATED_BYTES: usize = 256 << 10;
/// A stack that shrinks keeps this much unused, so that it need not grow at once.
const LEAST_SPARE_BYTES: usize = 8 << 10;

/// Below each stack that runs, for a handler of the host's that has no stack of its own. It is not
/// charged, since no page of it is touched unless a signal comes.
const SIGNAL_BYTES: usize = 64 << 10;

/// The address space that a stack takes, if it has to move to some.
pub struct Reservation {
    pub bytes: usize,
    pub huge_pages: bool,
}

enum Memory {
    Allocated { words: Vec<u64> },
    Reserved(Mapping),
}

/// See Note [Stack watermark].
#[derive(Clone, Copy)]
pub struct Watermark {
    /// Of the return address that was replaced.
    pub depth: usize,
    pub return_address: usize,
}

pub struct Stack {
    known: Option<KnownStack>,
    memory: Memory,
    /// The address just past the oldest frame.
    base: usize,
    /// How much of the memory may be used before the runtime has a look.
    size_bytes: usize,
    pub watermark: Option<Watermark>,
    is_main: bool,
}

impl Stack {
    pub fn new() -> Stack {
        Stack {
            known: None,
            memory: Memory::Allocated { words: Vec::new() },
            base: 0,
            size_bytes: 0,
            watermark: None,
            is_main: false,
        }
    }

    /// For the main thread, which is the likeliest to go deep.
    pub fn main() -> Stack {
        Stack {
            is_main: true,
            ..Stack::new()
        }
    }

    pub fn is_main(&self) -> bool {
        self.is_main
    }

    pub fn base(&self) -> usize {
        self.base
    }

    pub fn size_bytes(&self) -> usize {
        self.size_bytes
    }

    /// Raises the size to `size_bytes`, keeping the `used_bytes` below the base.
    pub fn grow(
        &mut self,
        used_bytes: usize,
        size_bytes: usize,
        reservation: Reservation,
    ) -> Result<(), Stop> {
        let size_bytes = size_bytes.next_multiple_of(8);
        match &self.memory {
            Memory::Reserved(mapping) if size_bytes + SIGNAL_BYTES <= mapping.size_bytes() => {}
            _ if size_bytes <= ALLOCATED_BYTES => {
                self.allocate(used_bytes, size_bytes, SIGNAL_BYTES)?
            }
            _ => {
                let mapping = Mapping::new(reservation.bytes.max(size_bytes) + SIGNAL_BYTES)?;
                if reservation.huge_pages {
                    mapping.prefer_huge_pages(0..mapping.size_bytes().saturating_sub(4 << 20));
                }
                self.move_to(mapping.end(), Memory::Reserved(mapping), used_bytes);
            }
        }
        self.size_bytes = size_bytes;
        Ok(())
    }

    /// Leaves `spare_bytes` unused, if there are over twice as many. Returns the bytes
    /// that this gave back.
    pub fn shrink(&mut self, used_bytes: usize, spare_bytes: usize) -> usize {
        let spare_bytes = spare_bytes.max(LEAST_SPARE_BYTES).next_multiple_of(8);
        let size_bytes = used_bytes + spare_bytes;
        if self.size_bytes <= size_bytes + spare_bytes {
            return 0;
        }
        if let Memory::Reserved(mapping) = &mut self.memory
            && size_bytes > ALLOCATED_BYTES
        {
            mapping.release(0..mapping.size_bytes() - size_bytes);
        } else if self.allocate(used_bytes, size_bytes, SIGNAL_BYTES).is_err() {
            return 0;
        }
        std::mem::replace(&mut self.size_bytes, size_bytes) - size_bytes
    }

    /// Replaces the memory with a block that no code will run on. See Note [Parked stacks].
    pub fn make_block(&mut self, size_bytes: usize) -> Result<(), Stop> {
        self.allocate(0, size_bytes, 0)?;
        self.size_bytes = size_bytes;
        Ok(())
    }

    /// Takes the `depth` bytes of frames of another stack in place of its own, if they fit.
    #[inline]
    pub fn copy_frames(&mut self, other: &Stack, depth: usize) -> bool {
        let fits = depth <= self.size_bytes.min(other.size_bytes);
        if fits && depth > 0 {
            let (from, to) = (other.base - depth, self.base - depth);
            // SAFETY: both stacks are at least this large.
            unsafe { (to as *mut u8).copy_from_nonoverlapping(from as *const u8, depth) };
            self.watermark = other.watermark;
        }
        fits
    }

    fn allocate(
        &mut self,
        used_bytes: usize,
        size_bytes: usize,
        extra_bytes: usize,
    ) -> Result<(), Stop> {
        let (mut words, all_bytes) = (Vec::<u64>::new(), size_bytes + extra_bytes);
        (words.try_reserve_exact(all_bytes / 8)).map_err(|_| Stop::HeapLimit)?;
        let base = words.as_mut_ptr() as usize + all_bytes;
        self.move_to(base, Memory::Allocated { words }, used_bytes);
        Ok(())
    }

    fn move_to(&mut self, base: usize, memory: Memory, used_bytes: usize) {
        if used_bytes > 0 {
            let (from, to) = (self.base - used_bytes, base - used_bytes);
            // SAFETY: both stacks are at least this large.
            unsafe { (to as *mut u8).copy_from_nonoverlapping(from as *const u8, used_bytes) };
        }
        let start = match &memory {
            Memory::Allocated { words } => words.as_ptr() as usize,
            Memory::Reserved(mapping) => mapping.start(),
        };
        self.known = Some(KnownStack::new(start..base));
        (self.memory, self.base) = (memory, base);
    }
}
