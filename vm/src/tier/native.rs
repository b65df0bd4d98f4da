//! The stubs by which machine code is entered and left. See Note [One loop].

use super::memory::CodeMemory;
use crate::base::Stop;
use crate::exec::Returns;
use lazyvm_lir::abi::Helpers;
use lazyvm_x64::Stubs;
use std::sync::OnceLock;

/// The addresses of the stubs, which never change, and which every machine shares.
pub struct Routines {
    pub enter: usize,
    pub helpers: Helpers,
    pub indirection: usize,
    pub returns: Returns,
}

/// Builds the encoder's tables and the stubs, which the first machine would otherwise wait for.
pub fn warm_up() {
    _ = Routines::get();
}

impl Routines {
    pub fn get() -> Result<&'static Routines, Stop> {
        static ROUTINES: OnceLock<Result<Routines, Stop>> = OnceLock::new();
        let routines = ROUTINES.get_or_init(Routines::make);
        routines.as_ref().map_err(Stop::clone)
    }

    fn make() -> Result<Routines, Stop> {
        let stubs = Stubs::generate();
        let mut memory = CodeMemory::new(2 * stubs.bytes.len())?;
        let base = memory.append(&stubs.bytes)?;
        memory.close()?;
        std::mem::forget(memory);
        let [interpreter, watermark, bottom, boundary] = stubs.runtime_returns.map(|at| base + at);
        Ok(Routines {
            enter: base + stubs.enter,
            helpers: Helpers {
                enter_runtime: base + stubs.helpers.enter_runtime,
                preserve_words: base + stubs.helpers.preserve_words,
                preserve_all: base + stubs.helpers.preserve_all,
                remember: base + stubs.helpers.remember,
                call_leaf: base + stubs.helpers.call_leaf,
                unbox_big: base + stubs.helpers.unbox_big,
            },
            indirection: base + stubs.indirection,
            returns: Returns {
                interpreter,
                watermark,
                bottom,
                boundary,
                preserved: stubs.preserved_returns.map(|offset| base + offset),
            },
        })
    }
}
