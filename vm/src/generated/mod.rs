//! Compiles the code values that a guest makes while it runs.
//!
//! Note [Generated code]
//! A code value is a graph in the heap. `#0(template, operands, ..)` applies a global function
//! with the `template` hint to a list of code values, and `#1(value)` is a constant. To compile
//! it, each node becomes a global: a copy of its template, with the operands' globals in place of
//! the first parameters. So a shared node is evaluated once, and a cycle is recursion. Those
//! globals are loaded as a unit, which moves up the tiers as any other code does.
//!
//! The optimiser does most for code that has not started, since a running call cannot be
//! replaced. But it takes far longer than a few calls of a small function. So it runs at once
//! only while the instance has *credit*, which it uses up, and which code that gets hot earns
//! back. Other code is loaded as it is, and optimised if it gets hot.

mod graph;
mod instantiate;
mod reclaim;

pub use graph::Graph;

use crate::base::{Optimiser, Stop};
use crate::code::{Border, UnitId};
use crate::exec::Mutator;
use lazyvm_fleet::unit::{self, Extent, Overlay};
use lazyvm_fleet::{Body, Def, Global, Program, with_deep_stack};
use lazyvm_gc::{Cell, Heap, Value};
use rustc_hash::{FxHashMap, FxHashSet};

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
    /// Its globals, while the optimiser has yet to see them.
    nodes: Vec<Global>,
    /// The unit that has replaced its functions.
    successor: Option<UnitId>,
    /// What it earns by getting hot.
    reward: usize,
    size_bytes: usize,
}

fn size_of(program: &Program) -> usize {
    let size = |global: &Global| global.def.body().map_or(1, Body::size);
    program.globals.iter().map(size).sum()
}

/// Optimises a unit, and gives what that cost. None if the result is not safe to load.
fn optimised(mut unit: Program, optimiser: &Optimiser) -> Option<(Program, usize)> {
    let (border, cost) = (Border::of(&unit), size_of(&unit) + OPTIMISER_OVERHEAD);
    optimiser(&mut unit);
    border.admits(&unit).then_some((unit, cost))
}

/// The unit for a code value, whose one export is the root. With it comes the optimiser's cost.
fn unit_of(overlay: Overlay, optimiser: Option<&Optimiser>) -> Option<(Program, usize)> {
    let extent = optimiser.map_or(Extent::Added, |_| Extent::Unstarted);
    let unit = unit::extract(overlay, &[Overlay::added_id(0)], extent);
    lazyvm_fleet::verify(&unit).ok()?;
    match optimiser {
        Some(optimiser) => optimised(unit, optimiser),
        None => Some((unit, 0)),
    }
}

fn optimiser_for(mutator: &Mutator, graph: &Graph) -> Option<Optimiser> {
    let most = MOST_OPTIMISED[usize::from(mutator.settings.timeout.is_none())];
    (mutator.loader.image.options.code_optimiser.clone()).filter(|_| graph.size <= most)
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
            let size_bytes = UNIT_BYTES + STATEMENT_BYTES * size_of(&unit);
            let waits = optimiser.is_some() && at_once.is_none();
            let loaded = Loaded {
                nodes: if waits { added } else { Vec::new() },
                successor: None,
                reward: cost,
                size_bytes,
            };
            let id = image.layout.lock().load_transient(unit, None);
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

    /// Takes note that code of a transient unit is hot. Tells whether better code replaces it.
    pub fn heat(&mut self, mutator: &mut Mutator, unit: UnitId, cell: Cell) -> bool {
        let Some(loaded) = self.loaded.get_mut(&unit) else {
            return false;
        };
        self.debt -= std::mem::take(&mut loaded.reward) as isize;
        let (added, image) = (
            std::mem::take(&mut loaded.nodes),
            mutator.loader.image.clone(),
        );
        let Some(optimiser) = (image.options.code_optimiser.as_ref()).filter(|_| !added.is_empty())
        else {
            return false;
        };
        // Generated code is worth optimising here after all.
        self.debt = self.debt.min(FIRST_CREDIT - 1);
        let (program, layout) = (image.program(), &image.layout);
        let made = with_deep_stack(move || {
            // The code for a hole that its template ignores has not been loaded.
            let base = layout.lock().unit(unit).program.clone();
            let functions = base
                .globals
                .iter()
                .filter(|it| matches!(it.def, Def::Fun(_)));
            let names = FxHashSet::from_iter(functions.map(|it| &it.name));
            let roots = (0..added.len()).filter(|&index| names.contains(&added[index].name));
            let roots = Vec::from_iter(roots.map(Overlay::added_id));
            let cut = unit::extract(Overlay::new(&program, &added), &roots, Extent::Running);
            let (cut, _) = optimised(cut, optimiser)?;
            let (size, mut layout) = (size_of(&cut), layout.lock());
            let successor = layout.load_transient(cut, Some(unit)).ok()?;
            Some((successor, size, layout.replacements(unit, successor)))
        });
        let Some((successor, size, replacements)) = made else {
            return false;
        };
        let size_bytes = UNIT_BYTES + STATEMENT_BYTES * size;
        (loaded.successor, loaded.size_bytes) = (Some(successor), loaded.size_bytes + size_bytes);
        self.hold_code(&mut mutator.heap, size_bytes);
        for (old, new) in replacements {
            mutator.loader.replace(old, new);
        }
        mutator.loader.entry(cell).replacement.is_some()
    }
}
