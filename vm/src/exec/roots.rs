//! Finds the roots of a collection that are in frames, and the constants that
//! live code can still reach. See Note [Collecting constants].

use super::{Frame, Frames, Stack};
use crate::code::{Loader, Source, UnitId};
use lazyvm_fleet::with_stack_for;
use lazyvm_gc::{Cell, Collection};
use lazyvm_lir::abi::FrameMap;
use lazyvm_lir::{Code, Operand};
use rustc_hash::FxHashSet;

/// What this many of the running thread's newest frames hold may stay young.
const YOUNG_FRAMES: usize = 2048;

pub struct Tracer<'m> {
    pub collection: Collection<'m>,
    frames: &'m mut Frames,
    loader: &'m mut Loader,
    /// The instructions from which code has been traced.
    traced: FxHashSet<(Cell, usize)>,
    /// The static objects that traced code mentions, and that are not yet roots.
    statics: Vec<u32>,
}

impl<'m> Tracer<'m> {
    pub fn new(collection: Collection<'m>, frames: &'m mut Frames, loader: &'m mut Loader) -> Self {
        Tracer {
            collection,
            frames,
            loader,
            traced: FxHashSet::default(),
            statics: Vec::new(),
        }
    }

    /// Promotes what a stack's frames hold, except for the newest, which go in `young`.
    ///
    /// # Safety
    /// The stack must be of the heap that is being collected, with `depth` bytes of frames on it.
    pub unsafe fn stack(
        &mut self,
        stack: &mut Stack,
        depth: usize,
        young: Option<&mut Vec<Frame>>,
    ) {
        // SAFETY: the caller's promise.
        unsafe { self.split_stack(stack, depth, young, YOUNG_FRAMES) }
    }

    /// For a stack that a major collection finds when it is too late to promote.
    ///
    /// # Safety
    /// As for [`Tracer::stack`].
    pub unsafe fn keep_stack(&mut self, stack: &mut Stack, depth: usize) {
        let mut frames = Vec::new();
        // SAFETY: the caller's promise.
        unsafe {
            self.split_stack(stack, depth, Some(&mut frames), usize::MAX);
            for frame in frames {
                frame.values().for_each(|slot| self.collection.keep(slot));
            }
        }
    }

    unsafe fn split_stack(
        &mut self,
        stack: &mut Stack,
        depth: usize,
        mut young: Option<&mut Vec<Frame>>,
        most_young: usize,
    ) {
        let clean_from = stack
            .watermark
            .filter(|_| !self.collection.is_major())
            .map(|mark| stack.base() - mark.depth);
        let (mut address, mut first_promoted) = (stack.base() - depth, None);
        // SAFETY: the walk starts at the stack's pointer, and the maps name the slots with values.
        unsafe {
            while Some(address) != clean_from
                && let Some(frame) = self.frames.read(self.loader, stack, address)
            {
                match (self.collection.traces_code(), frame.map()) {
                    (false, _) => {}
                    (_, map) if map.next_pc == FrameMap::NOT_STARTED => {
                        self.collection.reach_cell(map.cell)
                    }
                    (_, map) => {
                        let code = self.loader.code(map.cell).0.clone();
                        self.trace(&code, map.next_pc as usize);
                    }
                }
                match young
                    .as_deref_mut()
                    .filter(|young| young.len() < most_young)
                {
                    Some(young) => young.push(frame),
                    None => {
                        first_promoted.get_or_insert(address);
                        frame
                            .values()
                            .for_each(|slot| self.collection.promote(slot));
                    }
                }
                address = frame.end();
            }
            if first_promoted.is_some() || self.collection.is_major() {
                self.frames.set_watermark(stack, first_promoted);
            }
        }
    }

    /// Checks Note [Stack watermark]: for all frames in a major collection, or else the first few.
    ///
    /// # Safety
    /// The stack must be of the heap that is being collected, and not yet traced.
    pub unsafe fn check_skipped(&mut self, stack: &Stack) {
        let Some(mark) = stack.watermark else { return };
        let mut address = stack.base() - mark.depth;
        for _ in 0..if self.collection.is_major() {
            usize::MAX
        } else {
            8
        } {
            // SAFETY: the watermark is at a frame, and the maps name the slots with values.
            unsafe {
                let Some(frame) = self.frames.read(self.loader, stack, address) else {
                    return;
                };
                (frame.values()).for_each(|slot| self.collection.check_skipped(*slot));
                address = frame.end();
            }
        }
    }

    /// Notes what the code can mention from instruction `pc` on.
    fn trace(&mut self, code: &Code, pc: usize) {
        if self.traced.contains(&(code.cell, pc)) {
            return;
        }
        let mut starts = vec![pc];
        while let Some(pc) = starts.pop() {
            if !self.traced.insert((code.cell, pc)) {
                continue;
            }
            for inst in &code.insts[pc..] {
                inst.cells(|cell| self.collection.reach_cell(cell));
                inst.operands(|operand| {
                    if let Operand::Static(offset) = operand {
                        self.statics.push(offset);
                    }
                });
                inst.successors(|next| starts.push(code.block(next).range.start));
                if inst.leaves() {
                    break;
                }
            }
        }
    }

    /// The cells of the code that has been traced, which includes all that has a frame.
    pub fn traced_cells(&self) -> impl Iterator<Item = Cell> {
        self.traced.iter().map(|start| start.0)
    }

    /// The host may ask for any export at any time.
    pub fn exports(&mut self) {
        let layout = self.loader.image.layout.lock();
        let first = layout.unit(UnitId::FIRST);
        let globals = first.program.globals.iter().zip(&first.statics);
        (self.statics).extend(globals.filter_map(|(it, &offset)| it.exported.then_some(offset)));
    }

    /// Follows code to constants, and constants to code, until nothing is new. The image is
    /// locked only in short spells, since copying may take long.
    pub fn constants(&mut self) {
        if !self.collection.traces_code() {
            return;
        }
        let shared = self.loader.image.layout.clone();
        loop {
            for offset in self.statics.drain(..) {
                // Code keeps only the means to compute a memo again. See Note [Memos].
                let memo = shared.lock().memo(offset);
                match memo {
                    Some(cell) => self.collection.reach_cell(cell),
                    // SAFETY: it is a static object, which does not move.
                    None => unsafe { self.collection.keep(&mut self.loader.static_value(offset)) },
                }
            }
            let Some(cell) = self.collection.next_cell() else {
                return;
            };
            let layout = shared.lock();
            let info = layout.cell(cell);
            match (
                // What a guard leads to needs no constant that its fallback does not, or else the
                // closures that it tests for. So it keeps none alive.
                self.loader.entry(cell).replacement.or(info.fallback),
                &info.source,
                info.owner,
            ) {
                (Some(replacement), ..) => self.collection.reach_cell(replacement),
                (_, Source::Code(code, block), _) => {
                    self.trace(code, code.block(*block).range.start)
                }
                (_, Source::Missing, Some((unit, global))) => {
                    let (unit, statics) = (layout.unit(unit), &mut self.statics);
                    let global = &unit.program[global];
                    with_stack_for(global, || {
                        global.references(&mut |other| statics.push(unit.statics[other.index()]))
                    });
                }
                _ => {}
            }
        }
    }
}
