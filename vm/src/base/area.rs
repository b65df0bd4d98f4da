//! An instance's area: its registers, entry cells and static data. The layout
//! is described in [`lazyvm_lir::abi`].

use lazyvm_gc::{Cell, Mapping, OutOfMemory, Value};
use lazyvm_lir::abi::{DATA_OFFSET, HEAT_OFFSET, Registers};
use std::ops::Range;
use std::sync::atomic::AtomicUsize;

/// The room below the base, which holds the area's size and then the registers.
const BELOW_BYTES: usize = (8 + size_of::<Registers>()).next_multiple_of(64);

/// Owns the memory.
pub struct AreaMemory(Mapping);

// SAFETY: other threads use only `stack_limit`, which is atomic.
unsafe impl Sync for AreaMemory {}

impl AreaMemory {
    pub fn new(size_bytes: u32) -> Result<AreaMemory, OutOfMemory> {
        let mapping = Mapping::new(BELOW_BYTES + size_bytes as usize)?;
        // SAFETY: this is the first word of the mapping.
        unsafe { *(mapping.start() as *mut u32) = size_bytes };
        Ok(AreaMemory(mapping))
    }

    pub fn area(&self) -> Area {
        Area {
            base: self.0.start() + BELOW_BYTES,
        }
    }

    pub fn stack_limit(&self) -> &AtomicUsize {
        // SAFETY: the registers lie inside the mapping, and zeros are a valid value.
        unsafe { &(*self.area().registers()).stack_limit }
    }
}

/// A handle on an area. The machine keeps the memory alive for as long as any
/// exists, and uses them all on one thread.
#[derive(Clone, Copy)]
pub struct Area {
    pub base: usize,
}

macro_rules! register {
    ($($(#[$doc:meta])* $get:ident $set:ident: $type:ty;)*) => {$(
        $(#[$doc])*
        #[inline]
        pub fn $get(self) -> $type {
            // SAFETY: see `Area`.
            unsafe { (*self.registers()).$get }
        }

        #[inline]
        pub fn $set(self, value: $type) {
            // SAFETY: see `Area`.
            unsafe { (*self.registers()).$get = value }
        }
    )*};
}

impl Area {
    #[inline]
    pub fn registers(self) -> *mut Registers {
        (self.base - size_of::<Registers>()) as *mut Registers
    }

    register! {
        sp set_sp: usize;
        mask set_mask: u64;
        fuel set_fuel: i64;
        site set_site: u64;
    }

    /// See [`Registers::has_thrown`].
    #[inline]
    pub fn set_has_thrown(self, has_thrown: bool) {
        // SAFETY: see `Area`.
        unsafe { (*self.registers()).has_thrown = has_thrown.into() }
    }

    #[inline]
    pub fn word_slot(self, index: usize) -> *mut u64 {
        // SAFETY: see `Area`; the index is checked.
        unsafe { &raw mut (*self.registers()).words[index] }
    }

    #[inline]
    pub fn float_slot(self, index: usize) -> *mut u64 {
        // SAFETY: see `Area`; the index is checked.
        unsafe { &raw mut (*self.registers()).floats[index] }
    }

    #[inline]
    pub fn word(self, index: usize) -> u64 {
        // SAFETY: see `Area`.
        unsafe { *self.word_slot(index) }
    }

    #[inline]
    pub fn set_word(self, index: usize, word: u64) {
        // SAFETY: see `Area`.
        unsafe { *self.word_slot(index) = word }
    }

    #[inline]
    pub fn value(self, index: usize) -> Value {
        Value(self.word(index))
    }

    #[inline]
    pub fn set_values(self, values: &[Value]) {
        values
            .iter()
            .enumerate()
            .for_each(|(index, value)| self.set_word(index, value.0));
    }

    #[inline]
    pub fn at<T>(self, offset_bytes: u32) -> *mut T {
        (self.base + offset_bytes as usize) as *mut T
    }

    /// The value that a tagged offset stands for.
    #[inline]
    pub fn static_value(self, offset: u32) -> Value {
        Value((self.base + offset as usize) as u64)
    }

    /// From the base up.
    pub fn size_bytes(self) -> u32 {
        // SAFETY: see `Area` and `BELOW_BYTES`.
        unsafe { *((self.base - BELOW_BYTES) as *const u32) }
    }

    pub fn data(self) -> Range<usize> {
        self.base + DATA_OFFSET as usize..self.base + self.size_bytes() as usize
    }

    /// # Safety
    /// Nothing may use what is in this range of offsets.
    pub unsafe fn zero(self, offsets: Range<u32>) {
        /// Up to this size, writing costs less than taking the pages again.
        const WRITTEN_BYTES: usize = 32 << 10;
        let (mut start, end) = (
            self.base + offsets.start as usize,
            self.base + offsets.end as usize,
        );
        // SAFETY: the caller's promise. On Linux, private pages that are given back read as zeros.
        unsafe {
            if cfg!(target_os = "linux") && end - start > WRITTEN_BYTES {
                let pages = start.next_multiple_of(16 << 10)..end & !((16 << 10) - 1);
                if libc::madvise(pages.start as *mut _, pages.len(), libc::MADV_DONTNEED) == 0 {
                    (start as *mut u8).write_bytes(0, pages.start - start);
                    start = pages.end;
                }
            }
            (start as *mut u8).write_bytes(0, end - start);
        }
    }

    /// The address of a cell's code, or 0. See Note [Linking].
    pub fn code(self, cell: Cell) -> usize {
        assert!(cell.0 < HEAT_OFFSET);
        // SAFETY: see `Area`; the cell is in range.
        unsafe { *self.at(cell.0) }
    }

    /// Where the loader has what it knows of a cell, or 0.
    #[inline]
    pub fn entry_index(self, cell: Cell) -> usize {
        assert!(cell.0 < HEAT_OFFSET);
        // SAFETY: see `Area`; the cell is in range.
        unsafe { *self.at::<u32>(HEAT_OFFSET + cell.0 + 4) as usize }
    }

    pub fn set_entry_index(self, cell: Cell, index: usize) {
        assert!(cell.0 < HEAT_OFFSET);
        // SAFETY: see `Area`; the cell is in range.
        unsafe { *self.at(HEAT_OFFSET + cell.0 + 4) = index as u32 }
    }

    pub fn set_code(self, cell: Cell, address: usize) {
        assert!(cell.0 < HEAT_OFFSET);
        // SAFETY: see `Area`; the cell is in range.
        unsafe { *self.at(cell.0) = address }
    }

    /// How many more calls a cell takes before its code moves up a tier.
    #[cfg(all(feature = "jit", target_arch = "x86_64"))]
    #[inline]
    pub fn heat(self, cell: Cell) -> i32 {
        assert!(cell.0 < HEAT_OFFSET);
        // SAFETY: see `Area`; the cell is in range.
        unsafe { *self.at(HEAT_OFFSET + cell.0) }
    }

    #[inline]
    pub fn set_heat(self, cell: Cell, calls: i32) {
        assert!(cell.0 < HEAT_OFFSET);
        // SAFETY: see `Area`; the cell is in range.
        unsafe { *self.at(HEAT_OFFSET + cell.0) = calls }
    }
}
