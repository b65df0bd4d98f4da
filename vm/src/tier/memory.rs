//! Executable memory. No page is ever writable and executable at once: a page is
//! opened only while the guest is stopped in the runtime, and closed before it runs.

use crate::base::{Pool, Stop};
use lazyvm_x64::ALIGNMENT;
use region::{Allocation, Protection};
use std::ops::Range;

/// One reservation, so that any code reaches any other with a 32-bit displacement.
pub struct CodeMemory {
    allocation: Allocation,
    used_bytes: usize,
    /// The addresses of code that has been freed.
    pub freed: Pool,
    /// The addresses that are writable now.
    open: Range<usize>,
}

impl CodeMemory {
    pub fn new(size_bytes: usize) -> Result<CodeMemory, Stop> {
        let allocation =
            region::alloc(size_bytes, Protection::NONE).map_err(|_| Stop::CodeLimit)?;
        Ok(CodeMemory {
            allocation,
            used_bytes: 0,
            freed: Pool::default(),
            open: 0..0,
        })
    }

    /// Copies code in, and returns its address. It can run after [`CodeMemory::close`].
    pub fn append(&mut self, bytes: &[u8]) -> Result<usize, Stop> {
        let size_bytes = bytes.len().next_multiple_of(ALIGNMENT);
        let address = match self.freed.take(size_bytes) {
            Some(address) => address,
            None if self.used_bytes + size_bytes > self.allocation.len() => {
                return Err(Stop::CodeLimit);
            }
            None => {
                self.used_bytes += size_bytes;
                self.allocation.as_ptr::<u8>() as usize + self.used_bytes - size_bytes
            }
        };
        self.write(address, bytes)?;
        Ok(address)
    }

    /// Lets other code take the place of some that was appended.
    pub fn free(&mut self, address: usize, size_bytes: usize) {
        self.freed
            .give(address..address + size_bytes.next_multiple_of(ALIGNMENT));
    }

    /// Overwrites code that was appended.
    pub fn write(&mut self, address: usize, bytes: &[u8]) -> Result<(), Stop> {
        let start = self.allocation.as_ptr::<u8>() as usize;
        assert!(start <= address && address + bytes.len() <= start + self.used_bytes);
        let page_bytes = region::page::size();
        let mut pages =
            address / page_bytes * page_bytes..(address + bytes.len()).next_multiple_of(page_bytes);
        if !self.open.is_empty() {
            pages = pages.start.min(self.open.start)..pages.end.max(self.open.end);
        }
        if pages != self.open {
            protect(&pages, Protection::READ_WRITE)?;
            self.open = pages;
        }
        // SAFETY: the range is inside the reservation, and writable.
        unsafe { (address as *mut u8).copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
        Ok(())
    }

    pub fn close(&mut self) -> Result<(), Stop> {
        let open = std::mem::replace(&mut self.open, 0..0);
        if open.is_empty() {
            Ok(())
        } else {
            protect(&open, Protection::READ_EXECUTE)
        }
    }
}

fn protect(pages: &Range<usize>, protection: Protection) -> Result<(), Stop> {
    // SAFETY: the pages are the reservation's, and no code in them is running.
    unsafe { region::protect(pages.start as *const u8, pages.len(), protection) }
        .map_err(|_| Stop::CodeLimit)
}
