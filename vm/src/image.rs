//! A program with all that its instances share.

use crate::background::lock;
use crate::clock::Clock;
use crate::interrupt::Interrupt;
use crate::layout::{Layout, UnitId};
use crate::options::{Options, Stop};
use crate::system::System;
use lazyvm_fleet::Program;
use lazyvm_gc::Spaces;
use std::sync::{Arc, Mutex, MutexGuard};

/// How many ended machines leave their memory for new ones.
const SPARES: usize = 8;

pub struct Image {
    pub(crate) options: Options,
    pub(crate) system: System,
    pub(crate) clock: Clock,
    pub(crate) compiler: crate::tier::Compiler,
    /// The compiler's thread has it too.
    pub(crate) layout: Arc<SharedLayout>,
    spares: Mutex<Vec<Spare>>,
}

pub(crate) struct SharedLayout(Mutex<Layout>);

/// Memory that is mapped already, and costs a new machine no call to the system.
pub(crate) struct Spare {
    /// Its area is all zeros from the base up.
    pub interrupt: Arc<Interrupt>,
    pub spaces: Spaces,
}

impl Image {
    /// The program must verify. Its externs are the host's functions.
    ///
    /// # Panics
    /// If an extern is not a function from `val`s to a `val`.
    pub fn new(program: Arc<Program>, options: Options) -> Result<Arc<Image>, Stop> {
        let system = System::ask();
        let lowering = lazyvm_lir::Options {
            count: options.count,
            fuel: options.burns_fuel,
            probing: None,
        };
        let mut layout = Layout::new(lowering, system.area_bytes());
        if options.observing.heap || options.observing.thunks {
            layout.start_probing(options.observing.thunks)?;
        }
        let image = Image {
            options,
            system,
            clock: Clock::default(),
            compiler: Default::default(),
            layout: Arc::new(SharedLayout(Mutex::new(layout))),
            spares: Mutex::default(),
        };
        image.extend(program)?;
        Ok(Arc::new(image))
    }

    pub fn program(&self) -> Arc<Program> {
        self.layout.lock().unit(UnitId::FIRST).program.clone()
    }

    /// Gives running machines more globals. The program must verify.
    ///
    /// # Panics
    /// Unless it starts with the globals that the image has now.
    pub fn extend(&self, program: Arc<Program>) -> Result<(), Stop> {
        self.layout.lock().extend(program)
    }

    pub(crate) fn take_spare(&self) -> Option<Spare> {
        lock(&self.spares).pop()
    }

    pub(crate) fn wants_spare(&self) -> bool {
        lock(&self.spares).len() < SPARES
    }

    pub(crate) fn keep_spare(&self, spare: Spare) {
        lock(&self.spares).push(spare);
    }
}

impl SharedLayout {
    pub fn lock(&self) -> MutexGuard<'_, Layout> {
        lock(&self.0)
    }
}

impl Drop for SharedLayout {
    fn drop(&mut self) {
        // Dropping a program recurses as deep as it nests.
        let layout = std::mem::take(&mut *self.lock());
        lazyvm_fleet::with_deep_stack(|| drop(layout));
    }
}
