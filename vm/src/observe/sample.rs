//! Finds where the guest's time goes.
//!
//! A timer notes the exact instruction, and asks for a poll. The stack can only be read there,
//! but code polls before it calls or loops, so the frames under that instruction are still the same.

use super::report::{Activity, Location};
use super::timer::{Timer, thread_time};
use super::{Observer, Point};
use crate::base::Interrupt;
use crate::code::Layout;
use crate::exec::Mutator;
use lazyvm_lir::abi::{FrameMap, cell};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use std::time::Duration;

const PERIOD: Duration = Duration::from_millis(2);
/// How many of the newest frames a sample reads, and how many different ones it keeps.
const MOST_READ: usize = 1000;
const MOST_KEPT: usize = 100;

pub struct Sampler {
    timer: Timer,
    last: Duration,
    stacks: FxHashMap<Vec<Point>, Duration>,
}

impl Sampler {
    pub fn start(interrupt: &Arc<Interrupt>) -> Option<Sampler> {
        Some(Sampler {
            timer: Timer::start(interrupt, PERIOD)?,
            last: thread_time(),
            stacks: FxHashMap::default(),
        })
    }

    pub fn finish(self, layout: &Layout) -> (Vec<Location>, Vec<(Vec<usize>, Duration)>) {
        let (mut locations, mut indices) = (Vec::new(), FxHashMap::default());
        let mut index = |point| {
            *indices.entry(point).or_insert_with(|| {
                locations.push(Location::of(layout, point)?);
                Some(locations.len() - 1)
            })
        };
        let stacks = self.stacks.into_iter();
        let stacks = stacks
            .map(|(points, time)| (points.into_iter().filter_map(&mut index).collect(), time));
        let stacks = stacks.collect();
        (locations, stacks)
    }
}

/// Recursion is folded: a frame that is on the stack many times counts as its newest.
fn newest_frames(mutator: &mut Mutator) -> Vec<Point> {
    let mut points = Vec::new();
    for frame in mutator.walk().take(MOST_READ) {
        let (map, point) = (frame.map(), (frame.map().cell, frame.map().pc));
        if map.cell >= cell::FIRST_FREE
            && map.next_pc != FrameMap::NOT_STARTED
            && !points.contains(&point)
        {
            points.push(point);
        }
        if points.len() == MOST_KEPT {
            break;
        }
    }
    points
}

impl Observer {
    #[cold]
    pub fn take_sample(&mut self, mutator: &mut Mutator) {
        let mut points = newest_frames(mutator);
        let is_interpreted = mutator.return_address() == mutator.frames.returns.interpreter;
        let Some(profiler) = self.profiler.as_deref_mut() else {
            return;
        };
        let Some(sampler) = &mut profiler.sampler else {
            return;
        };
        let (address, now) = (sampler.timer.address(), thread_time());
        let time = (now - std::mem::replace(&mut sampler.last, now))
            .saturating_sub(std::mem::take(&mut profiler.accounted));
        let code = profiler.placed.range(..=address).next_back();
        let activity =
            match code.filter(|(start, (placed, _))| address < *start + placed.code.size_bytes()) {
                Some((start, (placed, _))) => {
                    let (cell, first_pc) = placed.start;
                    let pc = placed
                        .code
                        .pc_at((address - start) as u32)
                        .unwrap_or(first_pc);
                    // Since the tick, that code has gone on, or made one call, or returned.
                    let newer = points
                        .iter()
                        .take(2)
                        .position(|point| point.0 == cell)
                        .map_or(0, |index| index + 1);
                    points.splice(..newer, [(cell, pc)]);
                    [Activity::Baseline, Activity::Optimised][usize::from(placed.is_optimised)]
                }
                None if is_interpreted => Activity::Interpreter,
                None => Activity::Runtime,
            };
        *sampler.stacks.entry(points).or_default() += time;
        profiler
            .timeline
            .add(profiler.started.elapsed(), activity, time);
    }
}
