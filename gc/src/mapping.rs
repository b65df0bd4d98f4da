//! Reserved address space. It reads as zeros, and costs memory only once touched.

use crate::OutOfMemory;

const PAGE_BYTES: usize = if cfg!(target_arch = "x86_64") {
    4 << 10
} else {
    16 << 10
};
const HUGE_PAGE_BYTES: usize = 2 << 20;

#[derive(Debug)]
pub struct Mapping {
    base: *mut libc::c_void,
    reserved_bytes: usize,
    start: usize,
    size_bytes: usize,
}

// SAFETY: a mapping is plain memory with one owner.
unsafe impl Send for Mapping {}

impl Mapping {
    pub const EMPTY: Mapping = Mapping {
        base: std::ptr::null_mut(),
        reserved_bytes: 0,
        start: 0,
        size_bytes: 0,
    };

    /// A large mapping starts on a huge page, but has small ones until it asks for others.
    pub fn new(size_bytes: usize) -> Result<Mapping, OutOfMemory> {
        let size_bytes = size_bytes
            .checked_next_multiple_of(PAGE_BYTES)
            .ok_or(OutOfMemory)?;
        let align = if size_bytes >= HUGE_PAGE_BYTES {
            HUGE_PAGE_BYTES
        } else {
            1
        };
        let reserved_bytes = size_bytes.checked_add(align - 1).ok_or(OutOfMemory)?;
        let protection = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: a new anonymous mapping at no fixed address replaces nothing.
        let base = unsafe {
            libc::mmap(
                std::ptr::null_mut(),
                reserved_bytes,
                protection,
                flags,
                -1,
                0,
            )
        };
        if base == libc::MAP_FAILED {
            return Err(OutOfMemory);
        }
        // SAFETY: the pages are new. Advice that fails costs only memory.
        #[cfg(target_os = "linux")]
        unsafe {
            libc::madvise(base, reserved_bytes, libc::MADV_NOHUGEPAGE)
        };
        Ok(Mapping {
            base,
            reserved_bytes,
            start: (base as usize).next_multiple_of(align),
            size_bytes,
        })
    }

    pub fn start(&self) -> usize {
        self.start
    }

    pub fn end(&self) -> usize {
        self.start + self.size_bytes
    }

    pub fn size_bytes(&self) -> usize {
        self.size_bytes
    }

    #[inline]
    pub fn contains(&self, address: usize) -> bool {
        address.wrapping_sub(self.start) < self.size_bytes
    }

    /// Asks for huge pages in a range of offsets. They take far fewer faults to fill.
    pub fn prefer_huge_pages(&self, offsets: std::ops::Range<usize>) {
        prefer_huge_pages(self.addresses(offsets));
    }

    /// Gives the memory in a range of offsets back to the system. Its contents are lost.
    pub fn release(&mut self, offsets: std::ops::Range<usize>) {
        advise(self.addresses(offsets), libc::MADV_DONTNEED);
    }

    fn addresses(&self, offsets: std::ops::Range<usize>) -> std::ops::Range<usize> {
        self.start + offsets.start.min(self.size_bytes)
            ..self.start + offsets.end.min(self.size_bytes)
    }
}

/// As [`Mapping::prefer_huge_pages`], for memory from the C allocator.
pub(crate) fn prefer_huge_pages(addresses: std::ops::Range<usize>) {
    #[cfg(target_os = "linux")]
    advise(addresses, libc::MADV_HUGEPAGE);
    #[cfg(not(target_os = "linux"))]
    let _ = addresses;
}

/// Gives advice on the whole pages in a range that the caller owns.
fn advise(addresses: std::ops::Range<usize>, advice: libc::c_int) {
    let from = addresses.start.next_multiple_of(PAGE_BYTES);
    let to = addresses.end / PAGE_BYTES * PAGE_BYTES;
    if from < to {
        // SAFETY: the pages are the caller's. Advice that fails costs only speed.
        unsafe { libc::madvise(from as *mut _, to - from, advice) };
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        if self.reserved_bytes > 0 {
            // SAFETY: `new` mapped exactly this.
            unsafe { libc::munmap(self.base, self.reserved_bytes) };
        }
    }
}
