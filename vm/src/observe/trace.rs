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

/// The frames that one exception has passed.
pub struct Passed {
    frames: [(Point, u64); MOST_FRAMES],
    count: usize,
    omitted: u64,
    /// Recursion is likeliest to meet this frame again, or the one after it.
    last: usize,
    handler_depth: usize,
    /// The next frame is that of the handler which passes the exception on.
    skips_handler: bool,
}

impl Passed {
    #[cold]
    fn new() -> Box<Passed> {
        Box::new(Passed {
            frames: [((Cell(0), 0), 0); MOST_FRAMES],
            count: 0,
            omitted: 0,
            last: 0,
            handler_depth: 0,
            skips_handler: false,
        })
    }

    fn frames(&self) -> &[(Point, u64)] {
        &self.frames[..self.count]
    }

    #[inline(always)]
    pub fn pass(&mut self, map: &FrameMap) {
        if std::mem::take(&mut self.skips_handler)
            || map.cell < cell::FIRST_FREE
            || map.next_pc == FrameMap::NOT_STARTED
        {
            return;
        }
        self.note((map.cell, map.pc));
        if let Some(point) = map.caller {
            self.note(point);
        }
    }

    #[inline(always)]
    fn note(&mut self, point: Point) {
        let mut index = self.last;
        for _ in 0..self.count {
            let frame = &mut self.frames[index % MOST_FRAMES];
            if frame.0 == point {
                (frame.1, self.last) = (frame.1 + 1, index);
                return;
            }
            index = if index + 1 == self.count {
                0
            } else {
                index + 1
            };
        }
        match self.frames.get_mut(self.count) {
            Some(vacant) => (*vacant, self.count) = ((point, 1), self.count + 1),
            None => self.omitted += 1,
        }
    }
}

#[derive(Default)]
pub struct Traces {
    thread: Option<ThreadId>,
    /// First those whose handlers may be running, with depths that ascend. The next is that of the
    /// exception in flight, if there is one. The rest are for use again.
    all: [Option<Box<Passed>>; MOST_TRACES + 1],
    handled_count: usize,
    is_in_flight: bool,
    /// Whether the last that was handled is to go on.
    is_kept: bool,
}

impl Traces {
    /// Goes on with the same trace if one has begun and not ended.
    #[inline(always)]
    pub fn begin(&mut self, thread: ThreadId) -> &mut Passed {
        if std::mem::replace(&mut self.is_in_flight, true) {
            return self.all[self.handled_count].as_mut().expect("it has begun");
        }
        if self.thread.replace(thread) != Some(thread) {
            self.handled_count = 0;
        }
        let is_kept = std::mem::take(&mut self.is_kept) && self.handled_count > 0;
        self.handled_count -= usize::from(is_kept);
        let passed = self.all[self.handled_count].get_or_insert_with(Passed::new);
        passed.skips_handler = is_kept;
        if !is_kept {
            (passed.count, passed.omitted, passed.last) = (0, 0, 0);
        }
        passed
    }

    #[inline(always)]
    pub fn end(&mut self, handler_depth: usize) {
        let place = self.handled_count;
        self.all[place]
            .as_mut()
            .expect("it has begun")
            .handler_depth = handler_depth;
        self.is_in_flight = false;
        self.forget_from(handler_depth);
        self.all.swap(place, self.handled_count);
        match self.handled_count {
            MOST_TRACES => self.forget_oldest(),
            _ => self.handled_count += 1,
        }
    }

    #[cold]
    fn forget_oldest(&mut self) {
        self.all.rotate_left(1);
    }

    #[inline(always)]
    fn latest(&self) -> Option<&Passed> {
        self.all.get(self.handled_count.wrapping_sub(1))?.as_deref()
    }

    /// Drops the traces whose handlers ran at this depth or deeper.
    #[inline(always)]
    fn forget_from(&mut self, depth: usize) {
        while self.latest().is_some_and(|it| it.handler_depth >= depth) {
            self.handled_count -= 1;
        }
    }

    /// The code that a trace may yet name.
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        let in_use = &self.all[..self.handled_count + usize::from(self.is_in_flight)];
        let frames = in_use.iter().flatten().flat_map(|it| it.frames());
        frames.map(|&((cell, _), _)| cell)
    }

    pub fn is_kept(&self) -> bool {
        self.is_kept
    }

    /// What was caught deeper than the caller's frame is over.
    #[inline(always)]
    pub fn keep(&mut self, mutator: &mut Mutator, thread: ThreadId) {
        let frame_bytes = mutator.top_frame_bytes();
        let depth = mutator.stack_depth() - frame_bytes;
        self.forget_from(depth + 1);
        self.is_kept = self.thread == Some(thread);
    }

    /// Of the last exception.
    pub fn last(&self, layout: &Layout) -> Trace {
        let Some(passed) = self.latest() else {
            return Trace::default();
        };
        let mut frames: Vec<(Location, u64)> = Vec::new();
        for &(point, count) in passed.frames() {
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
