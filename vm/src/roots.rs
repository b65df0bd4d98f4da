//! Finds the roots of a collection: frames, waiting threads, and the constants
//! that live code can still reach. See Note [Collecting constants].

use crate::area::Area;
use crate::frame::{Frame, Frames};
use crate::generated::Generated;
use crate::interrupt::Reason;
use crate::layout::{Source, UnitId};
use crate::loader::Loader;
use crate::machine::Machine;
use crate::options::Stop;
use crate::stack::Stack;
use lazyvm_fleet::{Kind, with_stack_for};
use lazyvm_gc::{Cell, Collection, Reach};
use lazyvm_lir::abi::FrameMap;
use lazyvm_lir::{Code, Operand};
use rustc_hash::FxHashSet;

/// What this many of the running thread's newest frames hold may stay young.
const YOUNG_FRAMES: usize = 2048;

struct Tracer<'m> {
    collection: Collection<'m>,
    frames: &'m mut Frames,
    loader: &'m mut Loader,
    /// The instructions from which code has been traced.
    traced: FxHashSet<(Cell, usize)>,
    /// The static objects that traced code mentions, and that are not yet roots.
    statics: Vec<u32>,
}

impl Machine {
    /// As [`Machine::collect`], in a step that has had its effect. See Note [Stops].
    pub(crate) fn collect_if_wanted(&mut self, kinds: &[Kind]) {
        if self.heap.wants_collection() && self.collect(kinds, Reach::Young).is_err() {
            self.interrupt.raise(Reason::HeapFull);
        }
    }

    /// Collects. The first words, which have these `kinds`, are roots too.
    pub(crate) fn collect(&mut self, kinds: &[Kind], reach: Reach) -> Result<(), Stop> {
        match self.profiler.is_some() {
            true => self.collect_observed(kinds, reach),
            false => self.collect_unobserved(kinds, reach),
        }
    }

    pub(crate) fn collect_unobserved(&mut self, kinds: &[Kind], reach: Reach) -> Result<(), Stop> {
        self.refine_limits(0);
        let shrinks = reach != Reach::Young || self.heap.major_is_due();
        if shrinks {
            self.shrink_stacks(self.heap.max_bytes() / 32);
        }
        self.threads.running_mut().depth = self.stack_depth();
        let running = self.threads.running_id();
        let (mut stack_bytes, mut dead_code) = (0, Vec::new());
        // SAFETY: every thread is at a safepoint, and all that they hold is passed below.
        let result = unsafe {
            let mut tracer = Tracer {
                collection: self.heap.collect(reach)?,
                frames: &mut self.frames,
                loader: &mut self.loader,
                traced: FxHashSet::default(),
                statics: Vec::new(),
            };
            let major = tracer.collection.is_major();
            let mut young = Vec::new();
            self.threads.visit_for_collection(major, |id, thread| {
                stack_bytes += thread.depth;
                thread
                    .held
                    .iter_mut()
                    .for_each(|value| tracer.collection.promote(value));
                if self.settings.gc_stress {
                    tracer.check_skipped(&thread.stack);
                }
                if thread.depth > 0 {
                    tracer.stack(
                        &mut thread.stack,
                        thread.depth,
                        (id == running).then_some(&mut young),
                    );
                }
            });
            self.roots.promote(&mut tracer.collection);
            self.roots.keep(&mut tracer.collection);
            for frame in young {
                frame.values().for_each(|slot| tracer.collection.keep(slot));
            }
            for (index, kind) in kinds.iter().enumerate() {
                if kind.rep() == lazyvm_fleet::Rep::Val {
                    tracer.collection.keep(self.area.word_slot(index).cast());
                }
            }
            if tracer.collection.traces_code() && !self.is_final {
                tracer.exports();
            }
            tracer.constants();
            self.foreign.sweep(&mut tracer.collection);
            if tracer.collection.traces_code() && !self.generated.is_empty() {
                let noted = self.traces.cells().chain(self.unfinished);
                dead_code = tracer.dead_code(&self.generated, self.area, noted);
            }
            tracer.collection.finish(stack_bytes)
        };
        if !dead_code.is_empty() {
            self.free_generated(&dead_code);
        }
        // The stack may have moved, and its limit must follow even if the guest is to stop.
        if shrinks && let Err(stop) = self.reserve_stack(0) {
            self.broken = Some(stop.clone());
            return Err(stop);
        }
        Ok(result?)
    }
}

impl Tracer<'_> {
    /// Promotes what a stack's frames hold, except for the newest, which go in `young`.
    unsafe fn stack(
        &mut self,
        stack: &mut Stack,
        depth: usize,
        mut young: Option<&mut Vec<Frame>>,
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
                    .filter(|young| young.len() < YOUNG_FRAMES)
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
    unsafe fn check_skipped(&mut self, stack: &Stack) {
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

    /// Once all is traced: the generated code that is of no more use. See Note [Freeing code].
    fn dead_code(
        &self,
        generated: &Generated,
        area: Area,
        noted: impl Iterator<Item = Cell>,
    ) -> Vec<UnitId> {
        let (image, collection) = (&self.loader.image, &self.collection);
        if image.options.observing.profiles() {
            return Vec::new();
        }
        let others = FxHashSet::from_iter(self.traced.iter().map(|start| start.0).chain(noted));
        generated.dead(
            &image.layout.lock(),
            |cell| collection.has_reached_cell(cell) || others.contains(&cell),
            |offset| {
                let object = area.static_value(offset).as_pointer();
                object.is_some_and(|object| collection.has_reached_static(object))
            },
        )
    }

    /// The host may ask for any export at any time.
    fn exports(&mut self) {
        let layout = self.loader.image.layout.lock();
        let first = layout.unit(UnitId::FIRST);
        let globals = first.program.globals.iter().zip(&first.statics);
        (self.statics).extend(globals.filter_map(|(it, &offset)| it.exported.then_some(offset)));
    }

    /// Follows code to constants, and constants to code, until nothing is new. The image is
    /// locked only in short spells, since copying may take long.
    fn constants(&mut self) {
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
                self.loader.entry(cell).replacement,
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
