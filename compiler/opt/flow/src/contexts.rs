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

use crate::analysis::{Flow, Instances, Mention, Version, VersionId};
use crate::solver::{Node, Solver};
use lazyvm_demand::order::groups;
use lazyvm_fleet::{Atom, Def, GlobalId, Program};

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

/// Hands out versions as globals are mentioned.
pub struct Contexts<'a> {
    program: &'a Program,
    pub flow: Flow,
    /// The group of each global, and its place among the members.
    places: Vec<(usize, usize)>,
    /// For each group that may be split, what an instance costs.
    costs: Vec<Option<usize>>,
    /// For each version, how many copies lie on the chain of mentions that led to it.
    depths: Vec<u32>,
    spare_nodes: usize,
}

impl Contexts<'_> {
    pub fn new(program: &Program, mut flow: Flow, variance: Variance) -> Contexts<'_> {
        let (mut places, mut costs) = (vec![(0, 0); program.globals.len()], Vec::new());
        let mut nodes = SPARE_NODES;
        for (index, group) in groups(program).into_iter().enumerate() {
            let members = group.members;
            let size: usize = members.iter().map(|&id| frame_size(program, id)).sum();
            let functions = members
                .iter()
                .all(|&id| matches!(program[id].def, Def::Fun(_)));
            costs.push(
                Some(size)
                    .filter(|_| functions && size <= SMALL_GROUP && variance == Variance::Poly),
            );
            nodes += size;
            (members.iter().enumerate()).for_each(|(at, id)| places[id.index()] = (index, at));
            flow.groups.push(Instances {
                members,
                firsts: Vec::new(),
                common: None,
            });
        }
        let open = (program.globals.iter()).any(|g| g.exported || matches!(g.def, Def::Extern(_)));
        flow.solver = Solver::new(open, nodes * STEPS_PER_NODE);
        let mut contexts = Contexts {
            program,
            flow,
            places,
            costs,
            depths: Vec::new(),
            spare_nodes: if variance == Variance::Poly { nodes } else { 0 },
        };
        contexts.roots();
        contexts
    }

    /// The simplifier may yet add calls of what hints name, so those are roots too.
    fn roots(&mut self) {
        let program = self.program;
        for id in program.ids() {
            let global = &program[id];
            let lawful = global.hints.role.is_some() && matches!(global.def, Def::Fun(_));
            let hinted = lawful || global.hints.fusible.is_some();
            let root = global.exported || hinted || program.entry == Some(id);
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

    /// Chooses the version of the global `id` that `atom` means in the code of `from`.
    pub fn mention(&mut self, id: GlobalId, atom: &Atom, from: VersionId) -> VersionId {
        let (group, at) = self.places[id.index()];
        let (own_group, own_place) = self.places[self.flow.global(from).index()];
        if group == own_group {
            return VersionId(from.0 - own_place as u32).plus(at);
        }
        let Some(size) = self.costs[group] else {
            return self.common(group).plus(at);
        };
        let mention = Mention::new(from, atom);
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
        let size = frame_size(self.program, self.flow.global(version));
        (size <= SMALL_GROUP && self.spend(size)).then(|| {
            let frame = self.flow.solver.new_nodes(size).plus(1);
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
        let flow = &mut self.flow;
        let first = VersionId(flow.versions.len() as u32);
        for &global in &flow.groups[group].members {
            let frame = flow
                .solver
                .new_nodes(frame_size(self.program, global))
                .plus(1);
            let frames = [frame].into();
            flow.versions.push(Version { global, frames });
            self.depths.push(depth);
        }
        flow.groups[group].firsts.push(first);
        first
    }
}

/// A node for the global itself, one for each variable, and one for each result.
fn frame_size(program: &Program, id: GlobalId) -> usize {
    let results = match &program[id].def {
        Def::Fun(function) => function.results.len(),
        _ => 0,
    };
    1 + program[id].supply.vars as usize + results
}
