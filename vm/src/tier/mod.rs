//! Moves hot code up the tiers.
//!
//! Each cell counts its calls down. When the count runs out, its code is compiled on the spot by the
//! baseline tier. When the next count runs out it goes to tier 2, and keeps running meanwhile.
//!
//! Tier 2 has two steps. Hot code is first *sampled*, and cut into units for the optimiser: see
//! Note [Choosing units]. A guard for each root then takes its cell's place, and the unit's code
//! warms up in its turn. Hot code that the optimiser has nothing more to do for goes to the back
//! end, with its profile. That machine code is final, so calls to it are made direct.
//!
//! Note [Sharing code]
//! What a tier makes belongs to the image, and is made once. Counts and profiles belong to
//! an instance. Whenever a count runs out, the instance first takes the best that its image
//! has by then, so nothing need tell it. It copies machine code to pages of its own: those
//! can be written while it is stopped, whatever other threads are running.

mod announce;
mod batch;
#[allow(unsafe_code)]
mod chain;
#[allow(unsafe_code)]
mod inspect;
#[allow(unsafe_code)]
mod memory;
mod native;
mod outer;
mod place;
mod prize;
mod promote;
mod record;
mod report;
mod sample;
mod unit;
mod worker;

pub use native::warm_up;

use crate::base::{Area, Background, Stats, Stop, Tier, lock};
use crate::code::CodeImage;
use crate::exec::{Frames, Mutator, Step};
use crate::generated::Generated;
use crate::observe::Observer;
use batch::Batches;
use lazyvm_gc::Cell;
use lazyvm_lir::abi::cell;
use lazyvm_x64::{Compiled, Link};
use memory::CodeMemory;
use native::Routines;
use promote::Promotion;
use record::Store;
use sample::Sampler;
use std::sync::{Arc, Mutex};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    #[default]
    Interpreted,
    Baseline,
    Optimised,
}

/// How far a cell has come in one instance.
#[derive(Default)]
struct Progress {
    level: Level,
    /// It has had enough calls to belong in a unit. See Note [Placing in batches].
    is_warm: bool,
    /// Of its machine code.
    address: usize,
    /// See Note [Ending chains].
    has_ended_chains: bool,
    /// The links to it that are not yet direct, with their addresses.
    links: Vec<(usize, Link)>,
    /// If it is transient: all the machine code that it has had, with the addresses.
    placed: Vec<(usize, Arc<Compiled>)>,
}

/// The tiers' part of an image. Dropping it waits for the job in hand, and no other starts.
pub struct SharedTiers {
    compiler: Background<Store>,
}

impl SharedTiers {
    pub fn new(code: &CodeImage) -> SharedTiers {
        let store = Store {
            layout: code.layout.clone(),
            record: Mutex::default(),
        };
        SharedTiers {
            compiler: Background::new(store),
        }
    }

    fn store(&self) -> &Store {
        self.compiler.worker()
    }

    /// Only the compiler's figures are filled in.
    pub fn stats(&self) -> Stats {
        lock(&self.store().record).stats.clone()
    }
}

/// The tiers' part of one instance.
pub struct Jit {
    shared: Arc<SharedTiers>,
    /// In the order of the loader's entries. It may be shorter.
    progress: Vec<Progress>,
    routines: &'static Routines,
    /// None until some code is hot.
    memory: Option<CodeMemory>,
    /// How many of the image's replacements it knows of.
    replaced_count: usize,
    /// See Note [Ending chains].
    wasted_steps: u64,
    sampler: Sampler,
    batches: Batches,
    /// Why machine code is leaving, if for a stop.
    pub stop: Option<Stop>,
    pub is_under_valgrind: bool,
}

impl Jit {
    /// None if everything is to be interpreted.
    #[allow(unsafe_code)]
    pub fn new(shared: &Arc<SharedTiers>, area: Area, tier: Tier) -> Result<Option<Jit>, Stop> {
        if tier == Tier::Interpreter {
            return Ok(None);
        }
        let routines = Routines::get()?;
        // SAFETY: nothing else is using the registers yet.
        unsafe {
            (*area.registers()).helpers = routines.helpers;
            (*area.registers()).force_cell = cell::FORCE.0.into();
        }
        Ok(Some(Jit {
            routines,
            memory: None,
            shared: shared.clone(),
            progress: Vec::new(),
            replaced_count: 0,
            wasted_steps: 0,
            sampler: Sampler::default(),
            batches: Batches::default(),
            stop: None,
            is_under_valgrind: crate::base::valgrind::is_running(),
        }))
    }

    /// Ready for frames of machine code.
    pub fn new_frames(&self) -> Frames {
        Frames::new(self.routines.returns, 1024)
    }

    /// The stub that enters machine code.
    #[inline]
    pub fn enter(&self) -> usize {
        self.routines.enter
    }

    pub fn enter_runtime(&self) -> usize {
        self.routines.helpers.enter_runtime
    }

    pub fn indirection(&self) -> usize {
        self.routines.indirection
    }

    /// Of the machine code of a cell that has some.
    #[inline]
    pub fn address(&self, area: Area, cell: Cell) -> usize {
        self.progress[area.entry_index(cell)].address
    }

    #[inline]
    pub fn has_machine_code(&self, area: Area, cell: Cell) -> bool {
        self.level(area, cell) > Level::Interpreted
    }

    #[inline]
    fn level(&self, area: Area, cell: Cell) -> Level {
        (self.progress.get(area.entry_index(cell))).map_or(Level::Interpreted, |it| it.level)
    }

    fn is_warm(&self, area: Area, cell: Cell) -> bool {
        (self.progress.get(area.entry_index(cell)))
            .is_some_and(|it| it.is_warm || it.level > Level::Interpreted)
    }

    /// Counts a call of a cell that has code. None if the call is to be interpreted.
    #[inline]
    pub fn call(
        &mut self,
        cell: Cell,
        mutator: &mut Mutator,
        generated: &mut Generated,
        observer: &mut Observer,
    ) -> Result<Option<Step>, Stop> {
        let (area, heat) = (mutator.area, mutator.area.heat(cell));
        match self.level(area, cell) {
            Level::Interpreted if heat > 0 => {
                area.set_heat(cell, heat - 1);
                Ok(None)
            }
            // Baseline code does its own counting, and comes here when the count is used up.
            Level::Baseline if heat > 0 => Ok(Some(Step::Native(cell))),
            Level::Optimised => Ok(Some(Step::Native(cell))),
            _ => {
                let mut promotion = Promotion {
                    jit: self,
                    mutator,
                    generated,
                    observer,
                };
                promotion.promote(cell).map(|()| Some(Step::Call(cell)))
            }
        }
    }

    /// Drops all that the tiers have made of the cells of units that are about to be unloaded.
    pub fn forget(&mut self, mutator: &mut Mutator, cells: &[Cell]) {
        if let Some(memory) = &mut self.memory {
            for &cell in cells {
                let progress = self.progress.get_mut(mutator.area.entry_index(cell));
                for (address, compiled) in progress.map(std::mem::take).unwrap_or_default().placed {
                    memory.free(address, compiled.bytes.len());
                    for (offset, _) in &compiled.frames {
                        mutator.frames.remove_native(address + *offset as usize);
                    }
                }
            }
            for progress in &mut self.progress {
                progress.links.retain(|&(at, _)| !memory.freed.has(at));
            }
        }
        self.sampler.forget(cells);
        let store = self.shared.store();
        let (layout, mut record) = store.lock();
        record.forget(&layout, cells);
    }
}
