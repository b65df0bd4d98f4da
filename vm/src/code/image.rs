//! The code that all the instances of a program share.

use super::{Layout, UnitId};
use crate::base::{Options, Stop, System, lock};
use lazyvm_fleet::Program;
use std::sync::{Arc, Mutex, MutexGuard};

pub struct CodeImage {
    pub options: Options,
    pub system: System,
    /// The compiler's thread has it too.
    pub layout: Arc<SharedLayout>,
}

pub struct SharedLayout(Mutex<Layout>);

impl CodeImage {
    /// The program must verify.
    pub fn new(program: Arc<Program>, options: Options) -> Result<CodeImage, Stop> {
        let system = System::ask();
        let lowering = lazyvm_lir::Options {
            count: options.count,
            fuel: options.burns_fuel,
            probing: None,
            shares_thunks: false,
        };
        let mut layout = Layout::new(lowering, system.area_bytes());
        layout.verifies = options.check_facts;
        if options.observing.heap || options.observing.thunks {
            layout.start_probing(options.observing.thunks)?;
        }
        let layout = Arc::new(SharedLayout(Mutex::new(layout)));
        layout.lock().extend(program)?;
        Ok(CodeImage {
            options,
            system,
            layout,
        })
    }

    pub fn program(&self) -> Arc<Program> {
        self.layout.lock().unit(UnitId::FIRST).program.clone()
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
