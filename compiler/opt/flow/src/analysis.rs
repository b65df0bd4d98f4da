//! The instances of a program's globals, starting from its roots, and the nodes
//! that stand for their variables.
//!
//! Note [Contexts]
//! A small recursive group of functions is *instantiated* afresh, with its own
//! nodes and labels, at each place that mentions it, as the paper does for a
//! `let`. What one caller gives to `map` then does not come back to another.
//! Inside an instance, recursion is monovariant. Past a depth, or once the copies
//! have doubled the program, mentions share one instance of the group. A fact
//! about a variable is what holds in all of its instances.

use crate::bits::Bits;
use crate::constraints;
use crate::solver::{Node, Origin, Solver, Span};
use lazyvm_demand::order::{Group, groups};
use lazyvm_fleet::{Alt, Atom, Case, Def, Function, GlobalId, Program, Rep, Var};
use smallvec::SmallVec;
use std::collections::VecDeque;

/// Limits on contexts, in nodes. See Note [Contexts].
const SMALL_GROUP: usize = 300;
const SPARE_NODES: usize = 2000;
const CONTEXT_DEPTH: u32 = 3;
/// Labels that may be passed on, for each node. See Note [Widening].
const STEPS_PER_NODE: usize = 60;

/// The solved constraints.
pub struct Flow {
    pub solver: Solver,
    /// For each instance of each global, the node of its first variable.
    frames: Vec<SmallVec<[Node; 2]>>,
    layouts: Vec<Layout>,
}

impl Flow {
    pub fn analyse(program: &Program) -> Flow {
        let groups = groups(program);
        let mut layouts: Vec<Layout> = program.ids().map(|id| Layout::new(program, id)).collect();
        let contexts: Vec<Contexts> = (groups.into_iter().enumerate())
            .map(|(index, group)| Contexts::new(program, index, group, &mut layouts))
            .collect();
        let nodes = contexts.iter().map(|group| group.size).sum::<usize>() + SPARE_NODES;
        let open = (program.globals.iter()).any(|g| g.exported || matches!(g.def, Def::Extern(_)));
        let mut instances = Instances {
            program,
            flow: Flow {
                solver: Solver::new(open, nodes * STEPS_PER_NODE),
                frames: vec![SmallVec::new(); program.globals.len()],
                layouts,
            },
            contexts,
            spare_nodes: nodes,
            pending: VecDeque::new(),
        };
        instances.roots();
        constraints::solve(program, instances)
    }

    /// Empty if no root reaches the global.
    pub fn frames(&self, global: GlobalId) -> &[Node] {
        &self.frames[global.index()]
    }

    pub fn may_be_thunk(&self, global: GlobalId) -> bool {
        self.layouts[global.index()].may_be_thunk
    }

    /// The node of the global whose variables start at `frame`.
    pub fn owner(frame: Node) -> Node {
        Node(frame.0 - 1)
    }

    /// Whether the analysis followed this variable: a `val` that is an operand.
    pub fn tracks(&self, global: GlobalId, var: Var) -> bool {
        self.layouts[global.index()].tracks(var) && !self.frames(global).is_empty()
    }

    /// Whether what a node holds may take an alternative, or else the default.
    pub fn may_take(&self, value: Node, case: &Case, alt: Option<&Alt>) -> bool {
        let bits = self.solver.bits(value).minus(Bits::UNKNOWN_THUNK);
        let mut origins = (self.solver.labels(value).iter()).map(|&l| self.solver.origin(l));
        match alt {
            _ if bits.covers(Bits::UNKNOWN) => true,
            Some(alt) if alt.fields.is_empty() => {
                bits.covers(Bits::OTHER) || Bits::nullary(alt.con).is_some_and(|b| bits.covers(b))
            }
            Some(alt) => origins.any(|o| matches!(o, Origin::Con(con, _) if con == alt.con)),
            None => {
                !Bits::matched_by(&case.alts).covers(bits)
                    || origins.any(|origin| match origin {
                        Origin::Con(con, _) => case.alts.iter().all(|alt| alt.con != con),
                        Origin::Thunk { .. } => false,
                        _ => true,
                    })
            }
        }
    }

    pub fn node(&self, global: GlobalId, frame: Node, var: Var) -> Node {
        self.layouts[global.index()].node(frame, var)
    }

    /// The node of a variable in each instance.
    pub fn nodes(&self, global: GlobalId, var: Var) -> impl Iterator<Item = Node> {
        (self.frames(global).iter()).map(move |frame| frame.plus(var.index()))
    }
}

/// The nodes of one instance of a global: itself, its variables, and its results.
struct Layout {
    group: usize,
    offset: usize,
    tracked: Vec<bool>,
    may_be_thunk: bool,
}

impl Layout {
    fn new(program: &Program, id: GlobalId) -> Layout {
        let mut tracked = vec![false; program[id].supply.vars as usize];
        program[id].def.all_atoms(&mut |atom| {
            if let Atom::Var(var) = atom {
                tracked[var.index()] = var.rep() == Rep::Val;
            }
        });
        Layout {
            group: 0,
            offset: 0,
            tracked,
            may_be_thunk: program[id].def.may_be_thunk(),
        }
    }

    fn tracks(&self, var: Var) -> bool {
        self.tracked.get(var.index()) == Some(&true)
    }

    fn node(&self, frame: Node, var: Var) -> Node {
        match self.tracks(var) {
            true => frame.plus(var.index()),
            false => Node::VOID,
        }
    }
}

/// A recursive group, and its instances so far.
struct Contexts {
    members: Vec<GlobalId>,
    size: usize,
    splits: bool,
    instances: usize,
    shared: Option<Node>,
}

impl Contexts {
    fn new(program: &Program, index: usize, group: Group, layouts: &mut [Layout]) -> Contexts {
        let (mut size, mut functions) = (0, true);
        for id in &group.members {
            let layout = &mut layouts[id.index()];
            (layout.group, layout.offset) = (index, size);
            size += 1 + layout.tracked.len();
            match &program[*id].def {
                Def::Fun(function) => size += function.results.len(),
                _ => functions = false,
            }
        }
        Contexts {
            members: group.members,
            size,
            splits: functions && size <= SMALL_GROUP,
            instances: 0,
            shared: None,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Instance {
    group: usize,
    base: Node,
    /// How many copies lie on the chain of mentions that led here.
    depth: u32,
}

impl Instance {
    pub const NONE: Instance = Instance {
        group: usize::MAX,
        base: Node::VOID,
        depth: 0,
    };
}

/// Hands out instances as globals are mentioned.
pub struct Instances<'a> {
    program: &'a Program,
    pub flow: Flow,
    contexts: Vec<Contexts>,
    spare_nodes: usize,
    pending: VecDeque<(Instance, GlobalId)>,
}

impl Instances<'_> {
    /// The simplifier may yet add calls of what hints name, so those are roots too.
    fn roots(&mut self) {
        let program = self.program;
        for id in program.ids() {
            let global = &program[id];
            let hinted = global.hints.role.is_some() || global.hints.fusible.is_some();
            let root = global.exported || hinted || program.entry == Some(id);
            for id in root.then_some(id).into_iter().chain(global.hints.fusible) {
                let node = self.mention(id, Instance::NONE);
                self.flow.solver.escape(node);
            }
        }
    }

    /// Chooses the instance of a global that a mention means, and returns its node.
    pub fn mention(&mut self, id: GlobalId, from: Instance) -> Node {
        let Layout { group, offset, .. } = self.flow.layouts[id.index()];
        let contexts = &mut self.contexts[group];
        let cost = if contexts.instances == 0 {
            0
        } else {
            contexts.size
        };
        if from.group == group {
            return from.base.plus(offset);
        }
        let depth = Some(from.depth + u32::from(cost > 0))
            .filter(|&depth| contexts.splits && cost <= self.spare_nodes && depth <= CONTEXT_DEPTH);
        if let (None, Some(base)) = (depth, contexts.shared) {
            return base.plus(offset);
        }
        let base = self.flow.solver.new_nodes(contexts.size);
        contexts.instances += 1;
        match depth {
            Some(_) => self.spare_nodes -= cost,
            None => contexts.shared = Some(base),
        }
        let depth = depth.unwrap_or(0);
        let instance = Instance { group, base, depth };
        (self.pending).extend(contexts.members.iter().map(|&member| (instance, member)));
        base.plus(offset)
    }

    /// The next global that has been instantiated but has no constraints, and its node.
    pub fn next(&mut self) -> Option<(Instance, GlobalId, Node)> {
        let (instance, global) = self.pending.pop_front()?;
        let node = instance.base.plus(self.flow.layouts[global.index()].offset);
        self.flow.frames[global.index()].push(node.plus(1));
        Some((instance, global, node))
    }

    /// The parameters and results of the instance of a global function at `node`.
    pub fn signature(&mut self, id: GlobalId, node: Node, function: &Function) -> (Span, Span) {
        let Flow {
            solver, layouts, ..
        } = &mut self.flow;
        let (layout, frame) = (&layouts[id.index()], node.plus(1));
        let params = solver.span(function.params.iter().map(|&var| layout.node(frame, var)));
        let results = (0..function.results.len()).map(|at| frame.plus(layout.tracked.len() + at));
        (params, solver.span(results))
    }
}
