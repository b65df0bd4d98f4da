//! A program with all that its instances share.

use crate::base::{Clock, Interrupt, Options, Stop, lock};
use crate::code::CodeImage;
use crate::tier::SharedTiers;
use lazyvm_fleet::Program;
use lazyvm_gc::Spaces;
use std::sync::{Arc, Mutex};

/// How many ended machines leave their memory for new ones.
const SPARES: usize = 8;

/// Joins a program's loaded code with what the tiers have made of it.
pub struct Image {
    pub(super) clock: Clock,
    pub(super) tiers: Arc<SharedTiers>,
    pub(super) code: Arc<CodeImage>,
    spares: Mutex<Vec<Spare>>,
}

/// Memory that is mapped already, and costs a new machine no call to the system.
pub(super) struct Spare {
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
        let code = Arc::new(CodeImage::new(program, options)?);
        Ok(Arc::new(Image {
            clock: Clock::new(),
            tiers: Arc::new(SharedTiers::new(&code)),
            code,
            spares: Mutex::default(),
        }))
    }

    pub fn program(&self) -> Arc<Program> {
        self.code.program()
    }

    /// Gives running machines more globals. The program must verify.
    ///
    /// # Panics
    /// Unless it starts with the globals that the image has now.
    pub fn extend(&self, program: Arc<Program>) -> Result<(), Stop> {
        self.code.layout.lock().extend(program)
    }

    pub(super) fn take_spare(&self) -> Option<Spare> {
        lock(&self.spares).pop()
    }

    pub(super) fn wants_spare(&self) -> bool {
        lock(&self.spares).len() < SPARES
    }

    pub(super) fn keep_spare(&self, spare: Spare) {
        lock(&self.spares).push(spare);
    }
}
