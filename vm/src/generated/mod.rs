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

use crate::border::Border;
use crate::layout::UnitId;
use crate::machine::Machine;
use crate::options::{Optimiser, Stop};
use graph::Graph;
use lazyvm_fleet::unit::{self, Extent, Overlay};
use lazyvm_fleet::{Body, Def, Global, Prim, Program, with_deep_stack};
use lazyvm_gc::{Cell, Value};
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

impl Machine {
    /// The primitive `code.compile`.
    pub(crate) fn compile_code(&mut self) -> Result<Value, Stop> {
        self.reclaim_if_due(Prim::CodeCompile)?;
        let Some(graph) = self.afford_graph(Prim::CodeCompile)? else {
            return Ok(self.area.value(1));
        };
        let image = self.loader.image.clone();
        let optimiser = self.optimiser_for(&graph);
        let at_once = optimiser
            .as_ref()
            .filter(|_| self.generated.debt < FIRST_CREDIT);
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
            return Ok(self.area.value(1));
        };
        self.generated.debt += loaded.reward as isize;
        self.hold_code(loaded.size_bytes);
        self.generated.loaded.insert(unit, loaded);
        let statics = image.layout.lock().unit(unit).statics.clone();
        for (global, index) in constants {
            let (thunk, value) = (statics[global.index()], graph.constants[index]);
            let thunk = self.loader.static_value(thunk).as_thunk();
            let state = value.as_thunk().map_or(Cell::INDIRECTION, |_| Cell::ALIAS);
            // SAFETY: the thunk is new, and nothing has collected since the graph was read.
            unsafe {
                self.heap
                    .update(thunk.expect("it is a thunk"), state, value)
            };
        }
        Ok(self.loader.static_value(statics[root.index()]))
    }

    /// The primitive `code.show`.
    pub(crate) fn show_code(&mut self) -> Result<Value, Stop> {
        let text = self.afford_graph(Prim::CodeShow)?.and_then(|graph| {
            let (program, nodes) = (self.loader.image.program(), &graph.nodes);
            let optimiser = self.optimiser_for(&graph);
            with_deep_stack(|| {
                let added = instantiate::globals(&program, nodes);
                let (mut unit, _) = unit_of(Overlay::new(&program, &added), optimiser.as_ref())?;
                unit.passes = Default::default();
                Some(lazyvm_fleet::print_without_positions(&unit))
            })
        });
        Ok(self.new_bytes(text.unwrap_or_default().as_bytes())?)
    }

    /// Reads the first operand of `prim`, and pays for compiling it. None if it is not code, or
    /// only a constant.
    fn afford_graph(&mut self, prim: Prim) -> Result<Option<Graph>, Stop> {
        let Some(graph) = self.read_graph(self.area.value(0)) else {
            return Ok(None);
        };
        self.burn(graph.size)?;
        let size_bytes = UNIT_BYTES + STATEMENT_BYTES * graph.size;
        self.refine_limits(size_bytes);
        if size_bytes <= self.heap.room_bytes() {
            return Ok(Some(graph));
        }
        self.make_room(0, size_bytes, prim.params())?;
        Ok(self.read_graph(self.area.value(0)))
    }

    fn optimiser_for(&self, graph: &Graph) -> Option<Optimiser> {
        let most = MOST_OPTIMISED[usize::from(self.settings.timeout.is_none())];
        (self.loader.image.options.code_optimiser.clone()).filter(|_| graph.size <= most)
    }

    fn hold_code(&mut self, size_bytes: usize) {
        self.generated.held_bytes += size_bytes;
        self.heap.hold(size_bytes);
    }

    /// Takes note that code of a transient unit is hot. Tells whether better code replaces it.
    pub(crate) fn heat_generated(&mut self, unit: UnitId, cell: Cell) -> bool {
        let Some(loaded) = self.generated.loaded.get_mut(&unit) else {
            return false;
        };
        self.generated.debt -= std::mem::take(&mut loaded.reward) as isize;
        let (added, image) = (std::mem::take(&mut loaded.nodes), self.loader.image.clone());
        let Some(optimiser) = (image.options.code_optimiser.as_ref()).filter(|_| !added.is_empty())
        else {
            return false;
        };
        // Generated code is worth optimising here after all.
        self.generated.debt = self.generated.debt.min(FIRST_CREDIT - 1);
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
        self.hold_code(size_bytes);
        for (old, new) in replacements {
            self.loader.replace(old, new);
        }
        self.loader.entry(cell).replacement.is_some()
    }
}
