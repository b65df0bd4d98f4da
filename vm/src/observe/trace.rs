//! Notes the frames that an exception passes, in case nothing catches it for good.
//!
//! A handler that only cleans up, or that wanted another type, raises again. So the trace of each
//! exception whose handler may still be running is kept, with the depth at which that runs, and
//! `sys.keep_trace` picks the one that the next raise is to go on with.

use super::Point;
use super::report::{Location, Trace, source_name};
use crate::code::Layout;
use crate::exec::Mutator;
use crate::sched::ThreadId;
use lazyvm_gc::Cell;
use lazyvm_lir::abi::{FrameMap, cell};

const MOST_FRAMES: usize = 64;
const MOST_TRACES: usize = 16;

#[derive(Default)]
struct Passed {
    frames: Vec<(Point, u64)>,
    omitted: u64,
    /// Recursion is likeliest to meet this frame again, or the one after it.
    last: usize,
    handler_depth: usize,
}

impl Passed {
    #[inline(always)]
    fn note(&mut self, point: Point) {
        let count = self.frames.len();
        let is_at = |&index: &usize| self.frames[index].0 == point;
        match ((self.last..count).find(is_at)).or_else(|| (0..self.last).find(is_at)) {
            Some(index) => (self.frames[index].1, self.last) = (self.frames[index].1 + 1, index),
            None if count < MOST_FRAMES => self.frames.push((point, 1)),
            None => self.omitted += 1,
        }
    }
}

#[derive(Default)]
pub struct Traces {
    thread: Option<ThreadId>,
    /// Their depths ascend.
    #[allow(clippy::vec_box, reason = "each exception moves a trace three times")]
    handled: Vec<Box<Passed>>,
    /// While frames are being removed for an exception.
    current: Option<Box<Passed>>,
    /// An emptied trace, so that the next exception need not allocate.
    spare: Option<Box<Passed>>,
    /// Whether the last of `handled` is to go on.
    is_kept: bool,
    /// The next frame is that of the handler which passes the exception on.
    skips_handler: bool,
}

impl Traces {
    /// Does nothing if a trace has begun and not ended.
    #[inline(always)]
    pub fn begin(&mut self, thread: ThreadId) {
        if self.current.is_some() {
            return;
        }
        let is_kept = std::mem::take(&mut self.is_kept);
        if self.thread.replace(thread) != Some(thread) {
            self.handled.clear();
        }
        let kept = self.handled.pop_if(|_| is_kept);
        self.skips_handler = kept.is_some();
        self.current = Some(kept.or_else(|| self.spare.take()).unwrap_or_default());
    }

    #[inline(always)]
    pub fn pass(&mut self, map: &FrameMap) {
        let Some(passed) = &mut self.current else {
            return;
        };
        if std::mem::take(&mut self.skips_handler)
            || map.cell < cell::FIRST_FREE
            || map.next_pc == FrameMap::NOT_STARTED
        {
            return;
        }
        passed.note((map.cell, map.pc));
        if let Some(point) = map.caller {
            passed.note(point);
        }
    }

    #[inline(always)]
    pub fn end(&mut self, handler_depth: usize) {
        let mut passed = self.current.take().expect("it has begun");
        passed.handler_depth = handler_depth;
        self.forget_from(handler_depth);
        if self.handled.len() == MOST_TRACES {
            self.handled.remove(0);
        }
        self.handled.push(passed);
    }

    /// Drops the traces whose handlers ran at this depth or deeper.
    #[inline(always)]
    fn forget_from(&mut self, depth: usize) {
        while let Some(mut over) = (self.handled).pop_if(|it| it.handler_depth >= depth) {
            over.frames.clear();
            (over.omitted, over.last) = (0, 0);
            self.spare = Some(over);
        }
    }

    /// The code that a trace may yet name.
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        let frames = self
            .handled
            .iter()
            .chain(&self.current)
            .flat_map(|it| &it.frames);
        frames.map(|&((cell, _), _)| cell)
    }

    pub fn is_kept(&self) -> bool {
        self.is_kept
    }

    /// What was caught deeper than the caller's frame is over.
    #[inline]
    pub fn keep(&mut self, mutator: &mut Mutator, thread: ThreadId) {
        let frame_bytes = mutator.top_frame_bytes();
        let depth = mutator.stack_depth() - frame_bytes;
        self.forget_from(depth + 1);
        self.is_kept = self.thread == Some(thread);
    }

    /// Of the last exception.
    pub fn last(&self, layout: &Layout) -> Trace {
        let Some(passed) = self.handled.last() else {
            return Trace::default();
        };
        let mut frames: Vec<(Location, u64)> = Vec::new();
        for &(point, count) in &passed.frames {
            let Some(location) = Location::of(layout, point) else {
                continue;
            };
            // The tiers and the optimiser make several copies of one call.
            match frames.iter_mut().find(|frame| {
                frame.0.places == location.places
                    && source_name(&frame.0.global) == source_name(&location.global)
            }) {
                Some(frame) => frame.1 += count,
                None => frames.push((location, count)),
            }
        }
        Trace {
            frames,
            omitted: passed.omitted,
        }
    }
}
