//! Joins the subjects into one instance. Only here does a method see them all.

mod call;
#[allow(unsafe_code)]
mod collect;
#[allow(unsafe_code)]
mod drive;
mod file;
mod image;
#[cfg(all(feature = "jit", target_arch = "x86_64"))]
mod leaf;
#[cfg(all(feature = "jit", target_arch = "x86_64"))]
#[allow(unsafe_code)]
mod native;
mod primitive;
mod recover;
mod run;
#[allow(unsafe_code)]
mod transaction;
mod values;
#[allow(unsafe_code)]
mod weak;

pub use image::Image;
pub use run::run;

use crate::base::{AreaMemory, Interrupt, Interrupter, Settings, Stop, Tier};
use crate::code::Loader;
use crate::exec::{Frames, Mutator, Returns};
use crate::generated::Generated;
use crate::host::{Calls, Foreign, Roots};
use crate::io::{Access, Io};
use crate::observe::Observer;
use crate::sched::Threads;
use crate::tier::Jit;
use image::Spare;
use lazyvm_gc::Cell;
use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Once};
use std::time::Duration;

pub struct Machine {
    threads: Threads,
    /// None if everything is interpreted.
    jit: Option<Jit>,
    io: Io,
    roots: Roots,
    weaks: weak::Weaks,
    foreign: Foreign,
    calls: Calls,
    generated: Generated,
    observer: Observer,
    /// The call that met the last stop. See Note [Stops].
    unfinished: Option<Cell>,
    /// It runs its entry, and nothing after that.
    is_final: bool,

    /// These come last, since they keep alive the area and the code that the others point into.
    mutator: Mutator,
    image: Arc<Image>,
}

// SAFETY: its pointers lead to memory that it owns, or that its image keeps and never changes.
// It keeps nothing in a thread, and no frame of the host is inside it between two calls.
#[allow(unsafe_code)]
unsafe impl Send for Machine {}

impl Machine {
    #[allow(unsafe_code)]
    pub fn new(
        image: Arc<Image>,
        settings: Settings,
        access: Access,
    ) -> Result<Box<Machine>, Stop> {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let io = Io::new(access, settings.timeout.is_some());
        let (interrupt, spaces) = match image.take_spare() {
            Some(spare) => (spare.interrupt, Some(spare.spaces)),
            None => {
                let memory = AreaMemory::new(image.code.system.area_bytes())?;
                (Arc::new(Interrupt::new(memory)), None)
            }
        };
        let area = interrupt.memory.area();
        // The process's limits may have changed since the area was made.
        if area.size_bytes() < image.code.system.area_bytes() {
            return Err(Stop::CodeLimit);
        }
        let jit = Jit::new(&image.tiers, area, image.code.options.tier).unwrap_or_else(|_| {
            static NOTICE: Once = Once::new();
            const TEXT: &[u8] =
                b"lazyvm: the system refuses executable memory, so all code is interpreted\n";
            NOTICE.call_once(|| _ = std::io::stderr().write_all(TEXT));
            None
        });
        let heat = match image.code.options.tier {
            Tier::Auto => image.code.options.calls_to_warm() as i32,
            _ => 0,
        };
        let loader = Loader::new(
            image.code.clone(),
            area,
            (jit.as_ref().map_or(1, Jit::enter_runtime), heat),
        );
        if let Some(jit) = &jit {
            area.set_code(Cell::INDIRECTION, jit.indirection());
        }
        let frames =
            (jit.as_ref()).map_or_else(|| Frames::new(Returns::INTERPRETED, 0), Jit::new_frames);
        // SAFETY: the area is new, or a spare that its last machine has left.
        let mutator = unsafe { Mutator::new(settings, loader, frames, interrupt, spaces)? };
        let id = 1 + COUNT.fetch_add(1, Ordering::Relaxed);
        Ok(Box::new(Machine {
            threads: Threads::new(settings.schedule),
            jit,
            io,
            roots: Roots::new(id),
            weaks: Default::default(),
            foreign: Foreign::new(id),
            calls: Calls::default(),
            generated: Generated::default(),
            observer: Observer::default(),
            unfinished: None,
            is_final: false,
            mutator,
            image,
        }))
    }

    pub fn image(&self) -> &Arc<Image> {
        &self.image
    }

    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.mutator.interrupt.clone())
    }

    /// From the next turn on.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.mutator.settings.timeout = timeout;
    }

    /// From the next turn on. Tells whether the image's code burns fuel.
    pub fn set_fuel(&mut self, fuel: u64) -> bool {
        let burns_fuel = self.image.code.options.burns_fuel;
        self.mutator.settings.fuel = burns_fuel.then_some(fuel);
        burns_fuel
    }

    pub fn max_heap_bytes(&self) -> usize {
        self.mutator.heap.max_bytes()
    }
}

impl Drop for Machine {
    #[allow(unsafe_code)]
    fn drop(&mut self) {
        if !self.generated.is_empty() {
            self.forget_machine_code(&self.generated.all());
            self.generated.abandon(&mut self.image.code.layout.lock());
        }
        if !self.mutator.heap.has_stayed_small() || !self.image.wants_spare() {
            return;
        }
        // Whoever else has it could interrupt the next machine.
        let Some(interrupt) = Arc::get_mut(&mut self.mutator.interrupt) else {
            return;
        };
        interrupt.clear();
        // SAFETY: the machine has ended, and dropping its parts touches neither.
        let spaces = unsafe {
            self.mutator.loader.wipe();
            self.mutator.heap.take_spaces()
        };
        let interrupt = self.mutator.interrupt.clone();
        self.image.keep_spare(Spare { interrupt, spaces });
    }
}
