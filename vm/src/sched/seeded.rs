//! A schedule that a seed decides, for testing concurrent programs.
//!
//! Note [Seeded schedules]
//! Turns are measured in fuel, and their lengths and order are drawn from the seed. Timers run on
//! a simulated clock: a unit of fuel takes a microsecond, and waiting takes no real time. So a run
//! repeats exactly, unless it waits for a pipe or a terminal, or reads the real clock.

use super::{Seat, Sequel, Threads};
use crate::base::Stop;
use crate::exec::Mutator;
use fastrand::Rng;
use std::time::{Duration, Instant};

pub struct Seeded {
    rng: Rng,
    now: Instant,
    /// In fuel. Some faults need many switches, and others need a thread to get far ahead.
    longest_turn: u64,
    turn: u64,
}

impl Seeded {
    pub fn new(seed: u64) -> Seeded {
        let mut rng = Rng::with_seed(seed);
        Seeded {
            longest_turn: 1 << rng.u32(1..=11),
            rng,
            now: Instant::now(),
            turn: 0,
        }
    }

    /// Lets the time pass until then.
    pub fn skip_to(&mut self, time: Instant) {
        self.now = time;
    }
}

impl Threads {
    /// The time, as timers see it.
    #[inline]
    pub fn now(&self) -> Instant {
        self.seeded.as_ref().map_or_else(Instant::now, |it| it.now)
    }

    /// The running thread has used up the fuel. That ends its turn, or else the run.
    pub fn out_of_fuel(&mut self, mutator: &mut Mutator) -> Result<Sequel, Stop> {
        let seeded = self.seeded.as_mut().ok_or(Stop::OutOfFuel)?;
        seeded.now += Duration::from_micros(seeded.turn);
        seeded.turn = seeded.rng.u64(1..=seeded.longest_turn);
        mutator.area.set_fuel(seeded.turn as i64);
        self.poll_files(Duration::ZERO);
        self.yield_thread(mutator)
    }

    #[inline]
    pub(super) fn take_ready(&mut self) -> Option<Seat> {
        match &mut self.seeded {
            Some(seeded) if !self.ready.is_empty() => {
                let place = seeded.rng.usize(..self.ready.len());
                self.ready.swap_remove_front(place)
            }
            _ => self.ready.pop_front(),
        }
    }
}
