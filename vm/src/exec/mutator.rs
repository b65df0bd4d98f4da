//! The state on which guest code runs, in any tier.

use super::{Frames, Stack, Transaction};
use crate::base::{Area, Interrupt, Limits, Live, Settings, Stop};
use crate::code::Loader;
use lazyvm_gc::{Cell, Config, Heap, Spaces};
use lazyvm_lir::abi::Event;
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::Ordering;

/// See Note [One loop]. Arguments and results are in the registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Call(Cell),
    Return,
    /// Go on in the machine code of this cell.
    #[cfg(all(feature = "jit", target_arch = "x86_64"))]
    Native(Cell),
    /// Return to the host, which has been told why.
    Leave,
}

/// The running guest thread, with the heap and the code that it uses. Its methods neither collect
/// nor switch threads: they yield a [`Step`] that does.
pub struct Mutator {
    pub settings: Settings,
    pub limits: Limits,
    pub area: Area,
    pub heap: Heap,
    pub frames: Frames,
    /// Of the running thread. The area has the stack pointer.
    pub stack: Stack,
    pub transaction: Transaction,
    /// See Note [Stops].
    pub has_lost_thunks: bool,
    /// A stop left the stacks in no state to run or to collect. Values can still be read.
    pub broken: Option<Stop>,

    /// These come last, since they keep alive the code and the area that the others point into.
    pub loader: Loader,
    pub interrupt: Arc<Interrupt>,
}

impl Mutator {
    /// Starts the main thread's stack.
    ///
    /// # Safety
    /// The loader must be of the interrupt's area, which no other mutator may be using.
    pub unsafe fn new(
        settings: Settings,
        loader: Loader,
        frames: Frames,
        interrupt: Arc<Interrupt>,
        spaces: Option<Spaces>,
    ) -> Result<Mutator, Stop> {
        let (area, limits) = (
            interrupt.memory.area(),
            Limits::new(&settings, loader.image.system),
        );
        area.set_mask(0);
        let config = Config {
            max_bytes: limits.heap_bytes,
            nursery_bytes: settings.nursery_bytes,
            stress: settings.gc_stress,
        };
        // SAFETY: the cursor is in the area, which outlives the heap and holds every static object.
        let heap = unsafe {
            (*area.registers()).events = Default::default();
            let cursor = NonNull::new_unchecked(&raw mut (*area.registers()).cursor);
            Heap::new(config, cursor, area.data(), spaces)?
        };
        let mut mutator = Mutator {
            settings,
            limits,
            area,
            heap,
            frames,
            stack: Stack::main(),
            transaction: Transaction::default(),
            has_lost_thunks: false,
            broken: None,
            loader,
            interrupt,
        };
        mutator.start_stack()?;
        Ok(mutator)
    }

    /// The step that evaluates a value for the frame at the top of the stack.
    #[inline]
    pub fn force(&self, value: Live) -> Step {
        let outcome = value.evaluated();
        self.area.set_word(0, outcome.unwrap_or(value).value().0);
        outcome.map_or_else(Step::Call, |_| Step::Return)
    }

    /// Fails if it can no longer run or collect.
    #[inline]
    pub fn check_intact(&self) -> Result<(), Stop> {
        match &self.broken {
            Some(stop) => Err(stop.clone()),
            None => Ok(()),
        }
    }

    #[inline]
    pub fn stack_limit(&self) -> usize {
        self.interrupt.memory.stack_limit().load(Ordering::Relaxed)
    }

    #[inline]
    pub fn refuel(&mut self) {
        // A seeded schedule hands out fuel by the turn.
        let fuel = (self.settings.schedule.map(|_| 0).or(self.settings.fuel)).unwrap_or(u64::MAX);
        self.area.set_fuel(fuel.min(i64::MAX as u64) as i64);
    }

    pub fn burn(&mut self, fuel: usize) -> Result<(), Stop> {
        if self.settings.fuel.is_some() {
            let left = self.area.fuel() - fuel as i64;
            if left < 0 {
                return Err(Stop::OutOfFuel);
            }
            self.area.set_fuel(left);
        }
        Ok(())
    }

    /// Gives back fuel that is about to be burnt a second time.
    pub fn refund(&mut self, fuel: usize) {
        if self.settings.fuel.is_some() {
            (self.area).set_fuel(self.area.fuel().saturating_add(fuel as i64));
        }
    }

    /// In the order of `Event::NAMES`.
    pub fn events(&self) -> [u64; Event::NAMES.len()] {
        // SAFETY: the counts are in the area's registers.
        unsafe { (*self.area.registers()).events }
    }
}
