//! Compiles the code values that a guest makes while it runs.
//!
//! Note [Generated code]
//! A code value is a graph in the heap. `#0(template, operands, ..)` applies a global function
//! with the `template` hint to a list of code values, and `#1(value)` is a constant. To compile
//! it, each node becomes a global: a copy of its template, with the operands' globals in place of
//! the first parameters. So a shared node is evaluated once, and a cycle is recursion. Those
//! globals are loaded as a unit, which moves up the tiers as any other code does.
//!
//! The optimiser does most for code that has not started, all of whose uses it sees. But it takes far longer than a few calls of a small function. So it runs at once
//! only while the instance has *credit*, which it uses up, and which code that gets hot earns
//! back. Other code is loaded as it is, and left to tier 2.

mod graph;
mod instantiate;
mod reclaim;

pub use graph::Graph;

use crate::base::{Optimiser, Stop};
use crate::code::{UnitId, optimised, statement_count};
use crate::exec::Mutator;
use lazyvm_fleet::unit::{self, Extent, Overlay};
use lazyvm_fleet::{Pass, Program, with_deep_stack};
use lazyvm_gc::{Cell, Heap, Value};
use rustc_hash::FxHashMap;

/// In statements that the optimiser is given.
const FIRST_CREDIT: isize = 20_000;
/// What it costs to start the optimiser, as a number of statements.
const OPTIMISER_OVERHEAD: usize = 100;
/// Nothing interrupts the optimiser, so it is given at most this many statements of generated code:
/// the first if there is a time limit.
const MOST_OPTIMISED: [usize; 2] = [100_000, 1_000_000];
/// An estimate of a statement in all its forms, from Fleet to machine code.
const STATEMENT_BYTES: usize = 600;
const UNIT_BYTES: usize = 2000;

/// The generated code of one instance.
#[derive(Default)]
pub struct Generated {
    /// By the first of its units.
    loaded: FxHashMap<UnitId, Loaded>,
    /// How much of [`FIRST_CREDIT`] is used up.
    debt: isize,
    /// What is loaded takes this much, and so much of that was live when last collected.
    held_bytes: usize,
    live_bytes: usize,
}

/// One code value that has been compiled.
struct Loaded {
    /// The units that tier 2 has made of it.
    derived: Vec<UnitId>,
    /// What it earns by getting hot.
    reward: usize,
    size_bytes: usize,
}

/// An estimate of the memory that a unit takes.
fn bytes_for(statements: usize) -> usize {
    UNIT_BYTES + STATEMENT_BYTES * statements
}

/// The unit for a code value, whose one export is the root. With it comes the optimiser's cost.
fn unit_of(overlay: Overlay, optimiser: Option<&Optimiser>) -> Option<(Program, usize)> {
    let extent = optimiser.map_or(Extent::Added, |_| Extent::Unstarted);
    let mut unit = unit::extract(overlay, &[Overlay::added_id(0)], extent);
    lazyvm_fleet::verify(&unit).ok()?;
    match optimiser {
        Some(optimiser) => {
            let cost = statement_count(&unit) + OPTIMISER_OVERHEAD;
            Some((optimised(unit, optimiser)?, cost))
        }
        None => {
            // Whatever has been done to the program, its templates have only been staged.
            unit.passes = unit
                .passes
                .iter()
                .filter(|&it| it == Pass::ThunkElim)
                .collect();
            Some((unit, 0))
        }
    }
}

fn optimiser_for(mutator: &Mutator, graph: &Graph) -> Option<Optimiser> {
    let most = MOST_OPTIMISED[usize::from(mutator.settings.timeout.is_none())];
    (mutator.loader.image.options.optimiser.clone()).filter(|_| graph.size <= most)
}

/// The primitive `code.show`. None if the code does not verify.
pub fn show(mutator: &Mutator, graph: &Graph) -> Option<String> {
    let (program, nodes) = (mutator.loader.image.program(), &graph.nodes);
    let optimiser = optimiser_for(mutator, graph);
    with_deep_stack(|| {
        let added = instantiate::globals(&program, nodes);
        let (mut unit, _) = unit_of(Overlay::new(&program, &added), optimiser.as_ref())?;
        unit.passes = Default::default();
        Some(lazyvm_fleet::print_without_positions(&unit))
    })
}

impl Generated {
    /// The primitive `code.compile`. None if the code does not verify.
    ///
    /// # Safety
    /// The graph must be of this mutator's heap, which must not have collected since it was read.
    #[allow(unsafe_code)]
    pub unsafe fn compile(
        &mut self,
        mutator: &mut Mutator,
        graph: &Graph,
    ) -> Result<Option<Value>, Stop> {
        let image = mutator.loader.image.clone();
        let optimiser = optimiser_for(mutator, graph);
        let at_once = optimiser.as_ref().filter(|_| self.debt < FIRST_CREDIT);
        let (program, nodes) = (image.program(), &graph.nodes);
        let constant_count = graph.constants.len();
        let made = with_deep_stack(|| {
            let added = instantiate::globals(&program, nodes);
            let overlay = Overlay::new(&program, &added);
            let (mut unit, cost) = unit_of(overlay, at_once)?;
            let constants = instantiate::define_constants(&mut unit, constant_count);
            let root = unit.ids().find(|&id| unit[id].exported)?;
            let loaded = Loaded {
                derived: Vec::new(),
                reward: cost,
                size_bytes: bytes_for(statement_count(&unit)),
            };
            let id = image.layout.lock().load_generated(unit);
            Some(id.map(|id| (id, root, constants, loaded)))
        });
        let Some((unit, root, constants, loaded)) = made.transpose()? else {
            return Ok(None);
        };
        self.debt += loaded.reward as isize;
        self.hold_code(&mut mutator.heap, loaded.size_bytes);
        self.loaded.insert(unit, loaded);
        let statics = image.layout.lock().unit(unit).statics.clone();
        for (global, index) in constants {
            let (thunk, value) = (statics[global.index()], graph.constants[index]);
            let thunk = mutator.loader.static_value(thunk).as_thunk();
            let state = value.as_thunk().map_or(Cell::INDIRECTION, |_| Cell::ALIAS);
            // SAFETY: the thunk is new, and nothing has collected since the graph was read.
            unsafe {
                mutator
                    .heap
                    .update(thunk.expect("it is a thunk"), state, value)
            };
        }
        Ok(Some(mutator.loader.static_value(statics[root.index()])))
    }

    fn hold_code(&mut self, heap: &mut Heap, size_bytes: usize) {
        self.held_bytes += size_bytes;
        heap.hold(size_bytes);
    }

    /// Takes note that code of the code value in this unit is hot.
    pub fn note_hot(&mut self, family: UnitId) {
        let loaded = self.loaded.get_mut(&family).expect("it is loaded");
        self.debt -= std::mem::take(&mut loaded.reward) as isize;
        // Generated code is worth optimising here after all.
        self.debt = self.debt.min(FIRST_CREDIT - 1);
    }

    /// Has a unit that tier 2 made of a code value live and die with it.
    pub fn adopt(&mut self, heap: &mut Heap, family: UnitId, unit: UnitId, statements: usize) {
        let loaded = self.loaded.get_mut(&family).expect("it is loaded");
        loaded.derived.push(unit);
        loaded.size_bytes += bytes_for(statements);
        self.hold_code(heap, bytes_for(statements));
    }
}
