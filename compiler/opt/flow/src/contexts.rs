//! Decides which uses of a function are analysed apart.
//!
//! Note [Contexts]
//! A small recursive group of functions is *instantiated* afresh, with its own
//! nodes and labels, at each place that mentions it. This is what Faxén does for a
//! `let`, and what Jagannathan and Wright call polymorphic splitting. What one
//! caller gives to `map` then does not come back to another. Inside an instance,
//! recursion is monovariant. Past a depth, or once the copies have doubled the
//! program, mentions share one instance of the group. Local functions are split
//! in the same way, from the same budget.

use crate::analysis::{Flow, Instances, Version, VersionId};
use crate::solver::{Node, Solver};
use lazyvm_demand::order::components;
use lazyvm_fleet::{Def, Global, GlobalId, Program};

/// Limits on contexts, in nodes.
const SMALL_GROUP: usize = 300;
const SPARE_NODES: usize = 2000;
const DEPTH: u32 = 3;
/// Labels that may be passed on, for each node. See Note [Widening].
const STEPS_PER_NODE: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variance {
    /// All uses of a function are analysed together.
    Mono,
    Poly,
}

/// Whether the optimiser may yet rewrite calls by the laws that hints state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Laws {
    /// Fusion can put other code in the place of a function with laws, so its callers may learn
    /// nothing from the code that it has now.
    Pending,
    Spent,
}

/// Hands out versions as globals are mentioned.
pub struct Contexts {
    pub flow: Flow,
    /// The group of each global, and its place among the members.
    places: Vec<(usize, usize)>,
    /// For each group that may be split, what an instance costs.
    costs: Vec<Option<usize>>,
    /// The globals of which callers know nothing.
    opaque: Vec<bool>,
    /// For each version, how many copies lie on the chain of mentions that led to it.
    depths: Vec<u32>,
    spare_nodes: usize,
}

impl Contexts {
    pub fn new(program: &Program, mut flow: Flow, variance: Variance, laws: Laws) -> Contexts {
        let pending = laws == Laws::Pending;
        let opaque = |global| pending && has_laws(global);
        let opaque: Vec<bool> = program.globals.iter().map(opaque).collect();
        // A clone has no hints.
        let splits = |id: &GlobalId| {
            let keeps_hints = opaque[id.index()] || pending && program[*id].hints.dictionary;
            matches!(program[*id].def, Def::Fun(_)) && !keeps_hints
        };
        let (mut places, mut costs) = (vec![(0, 0); program.globals.len()], Vec::new());
        let mut nodes = SPARE_NODES;
        for (index, group) in components(&flow.callees).into_iter().enumerate() {
            let members: Vec<GlobalId> = group.into_iter().map(GlobalId).collect();
            let size: usize = (members.iter().map(|id| flow.schemes[id.index()].cost())).sum();
            let apart = size <= SMALL_GROUP && variance == Variance::Poly;
            costs.push((apart && members.iter().all(splits)).then_some(size));
            nodes += size;
            (members.iter().enumerate()).for_each(|(at, id)| places[id.index()] = (index, at));
            flow.groups.push(Instances {
                members,
                firsts: Vec::new(),
                common: None,
            });
        }
        let open = opaque.contains(&true)
            || (program.globals.iter()).any(|g| g.exported || matches!(g.def, Def::Extern(_)));
        flow.solver = Solver::new(open, nodes * STEPS_PER_NODE);
        let mut contexts = Contexts {
            flow,
            places,
            costs,
            opaque,
            depths: Vec::new(),
            spare_nodes: if variance == Variance::Poly { nodes } else { 0 },
        };
        contexts.roots(program);
        contexts
    }

    /// The simplifier may yet add calls of what hints name, so those are roots too.
    fn roots(&mut self, program: &Program) {
        for id in program.ids() {
            let global = &program[id];
            let root = global.exported || has_laws(global) || program.entry == Some(id);
            for id in root.then_some(id).into_iter().chain(global.hints.fusible) {
                let (group, at) = self.places[id.index()];
                let version = self.common(group).plus(at);
                self.flow.solver.escape(self.node(version));
            }
        }
    }

    /// The node of the global itself.
    pub fn node(&self, version: VersionId) -> Node {
        Flow::owner(self.flow.versions[version.index()].frames[0])
    }

    /// Chooses the version that a mention in the code of `from` means, unless it is opaque.
    pub fn mention(&mut self, from: VersionId, number: u32) -> Option<VersionId> {
        let id = self.flow.callees[self.flow.global(from).index()][number as usize] as usize;
        (!self.opaque[id]).then(|| self.choose(self.places[id], (from, number)))
    }

    fn choose(&mut self, (group, at): (usize, usize), mention: (VersionId, u32)) -> VersionId {
        let from = mention.0;
        let (own_group, own_place) = self.places[self.flow.global(from).index()];
        if group == own_group {
            return VersionId(from.0 - own_place as u32).plus(at);
        }
        let Some(size) = self.costs[group] else {
            return self.common(group).plus(at);
        };
        if let Some(&version) = self.flow.mentions.get(&mention) {
            return version;
        }
        let copies = !self.flow.groups[group].firsts.is_empty();
        let depth = self.depths[from.index()] + u32::from(copies);
        let first = match depth <= DEPTH && (!copies || self.spend(size)) {
            true => self.instantiate(group, depth),
            false => self.common(group),
        };
        self.flow.mentions.insert(mention, first.plus(at));
        first.plus(at)
    }

    /// A further frame for a version, if the budget allows one.
    pub fn split(&mut self, version: VersionId) -> Option<Node> {
        let global = self.flow.global(version);
        let size = self.flow.schemes[global.index()].cost();
        (size <= SMALL_GROUP && self.spend(size)).then(|| {
            let frame = self.new_frame(global);
            self.flow.versions[version.index()].frames.push(frame);
            frame
        })
    }

    fn spend(&mut self, nodes: usize) -> bool {
        let left = self.spare_nodes.checked_sub(nodes);
        self.spare_nodes = left.unwrap_or(self.spare_nodes);
        left.is_some()
    }

    fn common(&mut self, group: usize) -> VersionId {
        let common = (self.flow.groups[group].common).unwrap_or_else(|| self.instantiate(group, 0));
        *self.flow.groups[group].common.insert(common)
    }

    fn instantiate(&mut self, group: usize, depth: u32) -> VersionId {
        let first = VersionId(self.flow.versions.len() as u32);
        for at in 0..self.flow.groups[group].members.len() {
            let global = self.flow.groups[group].members[at];
            let frames = [self.new_frame(global)].into();
            self.flow.versions.push(Version { global, frames });
            self.depths.push(depth);
        }
        self.flow.groups[group].firsts.push(first);
        first
    }

    /// The node before a frame is that of the global itself.
    fn new_frame(&mut self, global: GlobalId) -> Node {
        let slots = self.flow.schemes[global.index()].slots as usize;
        self.flow.solver.new_nodes(1 + slots).plus(1)
    }
}

/// Whether a global is a function that the simplifier knows by its hints.
fn has_laws(global: &Global) -> bool {
    let hinted = global.hints.role.is_some() || global.hints.fusible.is_some();
    hinted && matches!(global.def, Def::Fun(_))
}
