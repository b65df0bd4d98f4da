//! Reads the frames of a guest stack, whichever tier made them.
//!
//! A frame starts with the address at which it resumes, and that address leads
//! to its [`FrameMap`]. An interpreted frame has the interpreter's address, then
//! a [`Resume`] word, and then its registers.
//!
//! Note [Stack watermark]
//! A minor collection that scanned every frame would make deep recursion
//! quadratic. So it promotes all that the deep frames hold, and replaces the
//! return address of the youngest of those by the runtime's. Later minor
//! collections stop there. When the program returns that far, the runtime moves
//! the watermark some frames further down.

use super::Stack;
use super::stack::Watermark;
use crate::code::Loader;
use lazyvm_fleet::Rep;
use lazyvm_gc::{Cell, Value};
use lazyvm_lir::Duty;
use lazyvm_lir::abi::{FrameMap, SAVED_WORDS, cell};
use rustc_hash::FxHashMap;
use std::ptr::NonNull;

/// The words of an interpreted frame before its registers.
pub const INTERPRETED_HEAD_WORDS: usize = 2;
/// How many frames the watermark sinks each time that the program reaches it.
const WATERMARK_STEP: usize = 512;
const RECENT_MAPS: usize = 64;
/// No return address is 0.
const NO_ENTRY: (usize, NonNull<FrameMap>) = (0, NonNull::dangling());

/// The return addresses that have a meaning of their own.
#[derive(Clone, Copy)]
pub struct Returns {
    pub interpreter: usize,
    pub watermark: usize,
    /// Under a thread's oldest frame.
    pub bottom: usize,
    /// See Note [Boundaries].
    pub boundary: usize,
    pub preserved: [usize; 2],
}

impl Returns {
    /// Where there is no machine code, any numbers will do.
    pub const INTERPRETED: Returns = Returns {
        interpreter: 1,
        watermark: 2,
        bottom: 3,
        boundary: 4,
        preserved: [5, 6],
    };
}

/// Where an interpreted frame goes on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Resume(u64);

impl Resume {
    /// Takes the results of instruction `pc`, and goes on after it.
    #[inline]
    pub fn after(cell: Cell, pc: usize) -> Resume {
        Resume(u64::from(cell.0) | (pc as u64) << 32)
    }

    /// Runs instruction `pc`.
    #[inline]
    pub fn at(cell: Cell, pc: usize) -> Resume {
        Resume(Resume::after(cell, pc).0 | 1)
    }

    /// Calls the cell with the `count` words of the frame. See Note [Calls that wait].
    #[inline]
    pub fn retry(cell: Cell, count: usize) -> Resume {
        Resume(Resume::after(cell, count).0 | 2)
    }

    #[inline]
    pub fn is_retry(self) -> bool {
        self.0 & 2 != 0
    }

    #[inline]
    pub fn cell(self) -> Cell {
        Cell(self.0 as u32 & !3)
    }

    #[inline]
    pub fn pc(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline]
    pub fn takes_results(self) -> bool {
        self.0 & 1 == 0
    }
}

/// A frame on a stack. It is valid until that stack changes.
#[derive(Clone, Copy)]
pub struct Frame {
    /// Of its return address.
    pub address: usize,
    map: NonNull<FrameMap>,
}

impl Frame {
    #[inline]
    pub fn map(&self) -> &FrameMap {
        // SAFETY: `Frames` and the image box each map, and free one only after a collection.
        unsafe { self.map.as_ref() }
    }

    #[inline]
    pub fn slot(&self, index: u32) -> *mut Value {
        (self.address + 8 + 8 * index as usize) as *mut Value
    }

    /// The slots that hold live values.
    #[inline]
    pub fn values(&self) -> impl Iterator<Item = *mut Value> {
        self.map().vals.iter().map(|&index| self.slot(index))
    }

    /// See Note [Boundaries].
    pub fn is_boundary(&self) -> bool {
        self.map().cell == cell::RETURN
    }

    /// One of the registers that its duty pins.
    pub fn pinned(&self, index: usize) -> Value {
        // SAFETY: the map names a slot of this frame.
        unsafe { *self.slot(self.map().pinned[index]) }
    }

    /// The address of the frame that it returns to.
    #[inline]
    pub fn end(&self) -> usize {
        self.slot(self.map().size_words) as usize
    }
}

pub struct Frames {
    pub returns: Returns,
    /// Machine code may take this much of a stack before it checks the limit.
    pub largest_native_bytes: usize,
    native: FxHashMap<usize, NonNull<FrameMap>>,
    /// The entries of `native` that were last used, by the low bits of their keys. Deep stacks and
    /// frequent exceptions meet the frames of a few calls.
    recent_native: [(usize, NonNull<FrameMap>); RECENT_MAPS],
    boundary: Box<FrameMap>,
    /// Made when first needed.
    interpreted: FxHashMap<Resume, Box<FrameMap>>,
}

impl Frames {
    pub fn new(returns: Returns, largest_native_bytes: usize) -> Frames {
        Frames {
            returns,
            largest_native_bytes,
            native: FxHashMap::default(),
            recent_native: [NO_ENTRY; RECENT_MAPS],
            boundary: Box::new(FrameMap {
                size_words: 0,
                vals: Box::default(),
                duty: Duty::None,
                pinned: [0; 2],
                only_updates: false,
                cell: cell::RETURN,
                pc: 0,
                next_pc: FrameMap::NOT_STARTED,
                caller: None,
            }),
            interpreted: FxHashMap::default(),
        }
    }

    /// # Safety
    /// The map must outlive this, or be removed first.
    #[cfg(all(feature = "jit", target_arch = "x86_64"))]
    pub unsafe fn add_native(&mut self, return_address: usize, map: &FrameMap) {
        self.native.insert(return_address, map.into());
    }

    #[cfg(all(feature = "jit", target_arch = "x86_64"))]
    pub fn remove_native(&mut self, return_address: usize) {
        self.native.remove(&return_address);
        self.recent_native[return_address % RECENT_MAPS] = NO_ENTRY;
    }

    /// Drops the maps of interpreted frames of these cells. They are made again if needed.
    pub fn forget_interpreted(&mut self, is_forgotten: impl Fn(Cell) -> bool) {
        self.interpreted
            .retain(|resume, _| !is_forgotten(resume.cell()));
    }

    /// The frame at `address`, or `None` at the bottom of the stack.
    ///
    /// # Safety
    /// `address` must be the pointer of `stack`, or the end of a frame on it.
    #[inline(always)]
    pub unsafe fn read(&mut self, loader: &Loader, stack: &Stack, address: usize) -> Option<Frame> {
        // SAFETY: the caller's promise.
        unsafe { (self.read_recent(address)).or_else(|| self.look_up(loader, stack, address)) }
    }

    /// As [`Frames::read`], if the frame is machine code's and its map has been used lately. It is
    /// then neither a boundary nor at the watermark.
    ///
    /// # Safety
    /// As for [`Frames::read`].
    #[inline(always)]
    pub unsafe fn read_recent(&self, address: usize) -> Option<Frame> {
        let recent = |wanted: usize| {
            let (key, map) = self.recent_native[wanted % RECENT_MAPS];
            (key == wanted).then_some(Frame { address, map })
        };
        let words = address as *const usize;
        // SAFETY: the caller's promise; the return address says which other words exist.
        unsafe {
            recent(*words).or_else(|| match self.returns.preserved.contains(&*words) {
                true => recent(*words.add(1 + SAVED_WORDS)),
                false => None,
            })
        }
    }

    #[inline]
    fn native_map(&mut self, return_address: usize) -> NonNull<FrameMap> {
        let recent = &mut self.recent_native[return_address % RECENT_MAPS];
        if recent.0 != return_address {
            *recent = (return_address, self.native[&return_address]);
        }
        recent.1
    }

    /// # Safety
    /// As for [`Frames::read`].
    unsafe fn look_up(&mut self, loader: &Loader, stack: &Stack, address: usize) -> Option<Frame> {
        let words = address as *const usize;
        // SAFETY: the caller's promise; the return address says which other words exist.
        let map = unsafe {
            let mut key = *words;
            if key == self.returns.watermark {
                key = stack
                    .watermark
                    .expect("the stack has a watermark")
                    .return_address;
            }
            if key == self.returns.interpreter {
                let resume = *words.add(1).cast::<Resume>();
                let entry = self.interpreted.entry(resume);
                NonNull::from(&**entry.or_insert_with(|| interpreted_map(loader, resume)))
            } else if key == self.returns.bottom {
                return None;
            } else if self.returns.preserved.contains(&key) {
                self.native_map(*words.add(1 + SAVED_WORDS))
            } else if key == self.returns.boundary {
                NonNull::from(&*self.boundary)
            } else {
                self.native_map(key)
            }
        };
        Some(Frame { address, map })
    }

    /// The frames of a stack, newest first.
    ///
    /// # Safety
    /// `depth` must be the bytes of `stack` that are in use.
    pub unsafe fn walk(
        &mut self,
        loader: &Loader,
        stack: &Stack,
        depth: usize,
    ) -> impl Iterator<Item = Frame> {
        let mut address = stack.base() - depth;
        std::iter::from_fn(move || {
            // SAFETY: the walk starts at the stack's pointer. A thread that has not begun has no bottom.
            let frame = (depth > 0).then(|| unsafe { self.read(loader, stack, address) })??;
            address = frame.end();
            Some(frame)
        })
    }

    /// Puts the watermark at the frame at `address`, or takes it away.
    ///
    /// # Safety
    /// `address` must be that of a frame on `stack`, and neither that frame nor an
    /// older one may point to a young object. Any present watermark must be in place.
    pub unsafe fn set_watermark(&self, stack: &mut Stack, address: Option<usize>) {
        // SAFETY: the caller's promise.
        unsafe {
            if let Some(old) = stack.watermark.take() {
                *((stack.base() - old.depth) as *mut usize) = old.return_address;
            }
            stack.watermark = address.map(|address| Watermark {
                depth: stack.base() - address,
                return_address: (address as *mut usize).replace(self.returns.watermark),
            });
        }
    }

    /// Moves the watermark to well below the frame at `address`, which is about to run.
    ///
    /// # Safety
    /// `address` must be that of a frame on `stack` at or below the watermark.
    pub unsafe fn sink_watermark(&mut self, loader: &Loader, stack: &mut Stack, address: usize) {
        let mut next = Some(address);
        // SAFETY: the caller's promise; all that is older than the watermark is old.
        unsafe {
            for _ in 0..WATERMARK_STEP {
                next = next
                    .and_then(|address| self.read(loader, stack, address))
                    .map(|frame| frame.end());
            }
            self.set_watermark(stack, next);
        }
    }
}

#[cold]
fn interpreted_map(loader: &Loader, resume: Resume) -> Box<FrameMap> {
    if resume.is_retry() {
        return Box::new(super::retry::map(loader, resume.cell(), resume.pc()));
    }
    let (code, pc) = (loader.code(resume.cell()).0, resume.pc());
    let next_pc = pc + usize::from(resume.takes_results());
    let mut live = code.live_before(next_pc);
    if resume.takes_results() {
        code.insts[pc].results(|reg| live.remove(reg));
    }
    let slot = |index: usize| (INTERPRETED_HEAD_WORDS - 1 + index) as u32;
    let vals = live.members().iter().filter(|reg| reg.rep() == Rep::Val);
    Box::new(FrameMap {
        size_words: slot(code.reg_count),
        vals: vals.map(|reg| slot(reg.index())).collect(),
        duty: code.duty,
        pinned: [slot(0), slot(1)],
        only_updates: resume.takes_results() && code.only_updates_after(pc),
        cell: code.cell,
        pc: pc as u32,
        next_pc: next_pc as u32,
        caller: None,
    })
}
