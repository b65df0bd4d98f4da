//! A guest thread's stack. It grows downward, and nothing points into it, so it
//! can move: a place in it is named by its *depth*, in bytes from the base.

use crate::options::Stop;
use lazyvm_gc::Mapping;

/// A stack moves to reserved address space once it needs more than this.
const ALLOCATED_BYTES: usize = 256 << 10;

enum Memory {
    Allocated { _words: Vec<u64> },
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
    memory: Memory,
    /// The address just past the oldest frame.
    base: usize,
    /// How much of the memory may be used before the runtime has a look.
    size_bytes: usize,
    pub watermark: Option<Watermark>,
}

impl Stack {
    pub fn new() -> Stack {
        Stack {
            memory: Memory::Allocated { _words: Vec::new() },
            base: 0,
            size_bytes: 0,
            watermark: None,
        }
    }

    pub fn base(&self) -> usize {
        self.base
    }

    pub fn size_bytes(&self) -> usize {
        self.size_bytes
    }

    /// Makes the size at least `size_bytes`, keeping the `used_bytes` above the base.
    /// It never exceeds `max_bytes`, which must be the same in every call.
    pub fn grow(
        &mut self,
        used_bytes: usize,
        size_bytes: usize,
        max_bytes: usize,
    ) -> Result<(), Stop> {
        let size_bytes = size_bytes.min(max_bytes) & !7;
        if size_bytes <= self.size_bytes {
            return Ok(());
        }
        if let Memory::Allocated { .. } = self.memory {
            let (memory, base) = if size_bytes <= ALLOCATED_BYTES {
                let mut words = Vec::with_capacity(size_bytes / 8);
                let base = words.as_mut_ptr() as usize + size_bytes;
                (Memory::Allocated { _words: words }, base)
            } else {
                let mapping = Mapping::new(max_bytes).map_err(|_| Stop::StackLimit)?;
                mapping.prefer_huge_pages(0..max_bytes.saturating_sub(4 << 20));
                let base = mapping.end();
                (Memory::Reserved(mapping), base)
            };
            if used_bytes > 0 {
                let (from, to) = (
                    (self.base - used_bytes) as *const u8,
                    (base - used_bytes) as *mut u8,
                );
                // SAFETY: both stacks are at least this large.
                unsafe { to.copy_from_nonoverlapping(from, used_bytes) };
            }
            (self.memory, self.base) = (memory, base);
        }
        self.size_bytes = size_bytes;
        Ok(())
    }

    /// Gives memory back if far less than the size is `needed_bytes`.
    pub fn shrink(&mut self, needed_bytes: usize) {
        let size_bytes = (2 * needed_bytes).max(16 << 20);
        if let Memory::Reserved(mapping) = &mut self.memory
            && 2 * size_bytes <= self.size_bytes
        {
            let end = mapping.size_bytes();
            mapping.release(end - self.size_bytes..end - size_bytes);
            self.size_bytes = size_bytes;
        }
    }
}
