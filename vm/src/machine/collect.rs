//! Collects, with the roots of every subject. See Note [Memory budget].

use super::Machine;
use crate::base::{Reason, Stop};
use crate::code::UnitId;
use crate::exec::Tracer;
use lazyvm_fleet::Kind;
use lazyvm_gc::Reach;
use rustc_hash::FxHashSet;

/// Each round of the search for reachable threads and weak pointers looks at all that are left.
/// After this many, the rest count as reachable.
const MOST_ROUNDS: usize = 64;

impl Machine {
    /// As [`Machine::collect`], in a step that has had its effect. See Note [Stops].
    #[inline]
    pub(super) fn collect_if_wanted(&mut self, kinds: &[Kind]) {
        if self.mutator.heap.wants_collection() && self.collect(kinds, Reach::Young).is_err() {
            self.mutator.interrupt.raise(Reason::HeapFull);
        }
    }

    /// Collects. The first words, which have these `kinds`, are roots too.
    pub(super) fn collect(&mut self, kinds: &[Kind], reach: Reach) -> Result<(), Stop> {
        match self.observer.profiler.is_some() {
            true => self.collect_observed(kinds, reach),
            false => self.collect_unobserved(kinds, reach),
        }
    }

    /// Collects if that is what it takes to add an object of `bytes` to the heap, with
    /// `scratch_bytes` in use beside it. The first words, of these `kinds`, are roots.
    pub(super) fn make_room(
        &mut self,
        bytes: usize,
        scratch_bytes: usize,
        kinds: &[Kind],
    ) -> Result<(), Stop> {
        let needed_bytes = bytes.saturating_add(scratch_bytes);
        self.mutator.refine_limits(needed_bytes);
        if bytes <= self.mutator.heap.max_bytes() && needed_bytes > self.mutator.heap.room_bytes() {
            self.collect(kinds, Reach::Constants)?;
        }
        if bytes > self.mutator.heap.max_bytes() || needed_bytes > self.mutator.heap.room_bytes() {
            return Err(Stop::HeapLimit);
        }
        Ok(())
    }

    #[cold]
    fn collect_observed(&mut self, kinds: &[Kind], reach: Reach) -> Result<(), Stop> {
        let profiler = self.observer.profiler.as_ref().expect("it is on");
        let watched = profiler.before_collection(&self.mutator.heap, reach);
        let result = self.collect_unobserved(kinds, watched.reach);
        let profiler = self.observer.profiler.as_mut().expect("it is on");
        profiler.after_collection(
            watched,
            result.is_err(),
            &mut self.mutator,
            &self.threads,
            kinds,
        );
        result
    }

    fn collect_unobserved(&mut self, kinds: &[Kind], reach: Reach) -> Result<(), Stop> {
        self.mutator.refine_limits(0);
        let shrinks = reach != Reach::Young || self.mutator.heap.major_is_due();
        if shrinks {
            let most_spare = self.mutator.heap.max_bytes() / 32;
            self.threads.shrink_stacks(&mut self.mutator, most_spare);
        }
        let (area, depth) = (self.mutator.area, self.mutator.stack_depth());
        let mut dead_code = Vec::new();
        let (mut stuck, dead_weaks);
        // SAFETY: every thread is at a safepoint, and all that they hold is passed below.
        let result = unsafe {
            let collection = self.mutator.heap.collect(reach)?;
            let mut tracer = Tracer::new(
                collection,
                &mut self.mutator.frames,
                &mut self.mutator.loader,
            );
            let (checks, mut young) = (self.mutator.settings.gc_stress, Vec::new());
            stuck = self.threads.promote(&mut tracer, checks);
            if checks {
                tracer.check_skipped(&self.mutator.stack);
            }
            if depth > 0 {
                tracer.stack(&mut self.mutator.stack, depth, Some(&mut young));
            }
            self.weaks.promote(&mut tracer.collection);
            self.roots.promote(&mut tracer.collection);
            self.roots.keep(&mut tracer.collection);
            (self.mutator.transaction.roots()).for_each(|slot| tracer.collection.keep(slot));
            for frame in young {
                frame.values().for_each(|slot| tracer.collection.keep(slot));
            }
            for (index, kind) in kinds.iter().enumerate() {
                if kind.rep() == lazyvm_fleet::Rep::Val {
                    tracer.collection.keep(area.word_slot(index).cast());
                }
            }
            if tracer.collection.traces_code() && !self.is_final {
                tracer.exports();
            }
            tracer.constants();
            // See Note [Unreachable threads]. What such a thread holds is not finalised.
            let is_settled = settle(&mut tracer, |tracer| {
                self.threads.keep_wakeable(tracer, &mut stuck)
                    | self.weaks.keep_reached(&mut tracer.collection, false)
            });
            self.threads.keep_rest(&mut tracer, &stuck);
            if !is_settled {
                stuck = Default::default();
            }
            tracer.constants();
            if !settle(&mut tracer, |it| {
                self.weaks.keep_reached(&mut it.collection, false)
            }) {
                self.weaks.keep_reached(&mut tracer.collection, true);
            }
            dead_weaks = self.weaks.keep_finalisers(&mut tracer.collection);
            tracer.constants();
            tracer.collection.settle_memos();
            tracer.constants();
            self.io.sweep(&mut tracer.collection);
            self.foreign.sweep(&mut tracer.collection);
            // See Note [Freeing code].
            let code = &self.image.code;
            if tracer.collection.traces_code()
                && !self.generated.is_empty()
                && !code.options.observing.profiles()
            {
                let noted = self.observer.traces.cells().chain(self.unfinished);
                let (others, collection) = (
                    FxHashSet::from_iter(tracer.traced_cells().chain(noted)),
                    &tracer.collection,
                );
                dead_code = self.generated.dead(
                    &code.layout.lock(),
                    |cell| collection.has_reached_cell(cell) || others.contains(&cell),
                    |offset| {
                        let object = area.static_value(offset).as_pointer();
                        object.is_some_and(|object| collection.has_reached_static(object))
                    },
                );
            }
            let others_bytes = match tracer.collection.is_major() {
                true => self.threads.stack_bytes(),
                false => 0,
            };
            tracer.collection.finish(depth + others_bytes)
        };
        self.threads.tell_unreachable(stuck);
        for number in dead_weaks {
            if let Some(finaliser) = self.weaks.end(&mut self.mutator.heap, number) {
                (self.threads).fork(&mut self.mutator, &self.image.clock, finaliser, 0);
            }
        }
        self.io.close_unreachable();
        self.io.take_news(&mut self.mutator.heap);
        if !dead_code.is_empty() {
            self.forget_machine_code(&dead_code);
            // SAFETY: this collection has found it dead.
            unsafe { self.generated.free(&mut self.mutator, &dead_code) };
        }
        // The stack may have moved, and its limit must follow even if the guest is to stop.
        if shrinks && let Err(stop) = self.mutator.reserve_stack(0) {
            self.mutator.broken = Some(stop.clone());
            return Err(stop);
        }
        // What has just been closed may be all that was too much.
        match result {
            Err(error) if self.mutator.heap.is_exhausted() => Err(error.into()),
            _ => Ok(()),
        }
    }

    /// For code values that are about to be unloaded.
    pub(super) fn forget_machine_code(&mut self, values: &[UnitId]) {
        if let Some(jit) = &mut self.jit {
            let cells = self.generated.cells(&self.image.code.layout.lock(), values);
            jit.forget(&mut self.mutator, &cells);
        }
    }
}

/// Has `round` trace more until it finds nothing. Tells whether that took few enough rounds.
fn settle(tracer: &mut Tracer, mut round: impl FnMut(&mut Tracer) -> bool) -> bool {
    for _ in 0..MOST_ROUNDS {
        if !round(tracer) {
            return true;
        }
        tracer.constants();
    }
    false
}
