//! Large objects, which have memory of their own and never move.
//!
//! Note [Brief large objects]
//! A program that copies a large array at each step would spend its time in major collections, and in
//! taking fresh pages from the system. So bytes and limbs are *young* until their first collection.
//! They hold no pointers, and any old object that points to one is in the remembered set, so even a
//! minor collection can tell which of them are dead. The memory of dead objects is kept for the next
//! ones, for as long as the program goes on making objects of that size.

use crate::collect::Span;
use crate::{Object, OutOfMemory, Shape, Value};
use std::ptr::NonNull;

/// From this size, an object takes huge pages.
const HUGE_OBJECT_BYTES: usize = 32 << 20;
const MOST_SPARE_BYTES: usize = 8 << 20;

/// A mark word, and then room for an object.
struct Block {
    memory: NonNull<u64>,
    size_bytes: usize,
}

impl Block {
    fn new(size_bytes: usize, zeroed: bool) -> Result<Block, OutOfMemory> {
        // SAFETY: neither call has a precondition.
        let memory = unsafe {
            match zeroed {
                true => libc::calloc(8 + size_bytes, 1),
                false => libc::malloc(8 + size_bytes),
            }
        };
        let memory = NonNull::new(memory.cast::<u64>()).ok_or(OutOfMemory)?;
        if size_bytes >= HUGE_OBJECT_BYTES {
            let start = memory.as_ptr() as usize;
            crate::mapping::prefer_huge_pages(start..start + size_bytes);
        }
        // SAFETY: this is the mark word.
        unsafe { memory.write(0) };
        Ok(Block { memory, size_bytes })
    }

    fn object(&self) -> Object {
        Object(self.memory.as_ptr().wrapping_add(1))
    }

    /// Whether a collection has marked it. The mark is then cleared.
    fn take_mark(&mut self) -> bool {
        // SAFETY: the first word is the mark.
        unsafe { self.memory.replace(0) != 0 }
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        // SAFETY: `Block::new` got this from the C allocator.
        unsafe { libc::free(self.memory.as_ptr().cast()) }
    }
}

#[derive(Default)]
pub(crate) struct LargeSpace {
    old: Vec<Block>,
    /// See Note [Brief large objects].
    young: Vec<Block>,
    /// They hold no object. The last was freed last.
    spare: Vec<Block>,
    /// Of the old and the young.
    size_bytes: usize,
    young_bytes: usize,
    /// An object has been made since the last collection.
    is_busy: bool,
    /// What has gone back to the C allocator since the last sweep.
    freed_bytes: usize,
}

impl LargeSpace {
    pub fn size_bytes(&self) -> usize {
        self.size_bytes
    }

    /// What a minor collection may free.
    pub fn young_bytes(&self) -> usize {
        self.young_bytes
    }

    pub fn count(&self) -> usize {
        self.old.len() + self.young.len()
    }

    pub fn objects(&self) -> impl Iterator<Item = Object> {
        self.old.iter().chain(&self.young).map(Block::object)
    }

    /// Room for an object of this shape.
    pub fn allocate(
        &mut self,
        shape: Shape,
        size_bytes: usize,
        zeroed: bool,
    ) -> Result<Object, OutOfMemory> {
        let fits =
            |block: &Block| (size_bytes..=size_bytes + size_bytes / 8).contains(&block.size_bytes);
        let block = match self.spare.iter().rposition(fits) {
            Some(index) => {
                let block = self.spare.remove(index);
                if zeroed {
                    // SAFETY: the block has this much room.
                    unsafe { block.object().0.write_bytes(0, size_bytes / 8) };
                }
                block
            }
            None => {
                self.keep_spare(0);
                Block::new(size_bytes, zeroed)?
            }
        };
        let object = block.object();
        (self.size_bytes, self.is_busy) = (self.size_bytes + block.size_bytes, true);
        if shape == Shape::Raw {
            self.young_bytes += block.size_bytes;
            self.young.push(block);
        } else {
            self.old.push(block);
        }
        Ok(object)
    }

    /// Starts a minor collection. Only a value in the span can be of use to [`LargeSpace::mark_young`].
    pub fn young_span(&mut self) -> Span {
        self.young.sort_unstable_by_key(|block| block.memory);
        match self.young.first().zip(self.young.last()) {
            Some((first, last)) => Span::new(first.object().address()..last.object().address() + 8),
            None => Span::new(0..0),
        }
    }

    /// Marks the young object that a value points to, if there is one.
    #[cold]
    pub fn mark_young(&mut self, value: Value) {
        let key = |block: &Block| block.object().value().0;
        if let Ok(index) = self.young.binary_search_by_key(&value.0, key) {
            // SAFETY: the first word is the mark.
            unsafe { self.young[index].memory.write(1) };
        }
    }

    /// Frees what a collection could have marked and has not, and keeps up to `spare_bytes` of that
    /// for use again. Yields how much has gone back to the C allocator.
    pub fn sweep(&mut self, major: bool, spare_bytes: usize) -> usize {
        let first = if major { 0 } else { self.old.len() };
        self.old.append(&mut self.young);
        for block in self.old.extract_if(first.., |block| !block.take_mark()) {
            self.size_bytes -= block.size_bytes;
            self.spare.push(block);
        }
        self.young_bytes = 0;
        let is_busy = std::mem::take(&mut self.is_busy);
        self.keep_spare(if is_busy {
            spare_bytes.min(MOST_SPARE_BYTES)
        } else {
            0
        });
        std::mem::take(&mut self.freed_bytes)
    }

    /// Frees spare blocks, the oldest first, until at most so much is left.
    pub fn keep_spare(&mut self, most_bytes: usize) {
        let mut left_bytes: usize = self.spare.iter().map(|block| block.size_bytes).sum();
        self.spare.retain(|block| {
            let is_kept = left_bytes <= most_bytes;
            if !is_kept {
                left_bytes -= block.size_bytes;
                self.freed_bytes += block.size_bytes;
            }
            is_kept
        });
    }
}
