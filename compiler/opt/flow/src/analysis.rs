//! Turns a program into constraints, starting from its roots, and solves them.
//!
//! Note [Contexts]
//! A small recursive group of functions is *instantiated* afresh, with its own
//! nodes and labels, at each place that mentions it, as the paper does for a
//! `let`. What one caller gives to `map` then does not come back to another.
//! Inside an instance, recursion is monovariant. Past a depth, or once the copies
//! have doubled the program, mentions share one instance of the group. A fact
//! about a variable is what holds in all of its instances.

use crate::bits::Bits;
use crate::solver::{Constraint, Node, Origin, Site, Solver, Span};
use lazyvm_demand::order::{Group, groups};
use lazyvm_fleet::{
    Atom, Binding, Body, Call, Con, Def, Effect, Function, GlobalId, Kind, Object, Op, Prim,
    Program, Rep, Stmt, Tail, Var,
};
use rustc_hash::FxHashMap;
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
        let mut builder = Builder {
            program,
            flow: Flow {
                solver: Solver::new(open, nodes * STEPS_PER_NODE),
                frames: vec![SmallVec::new(); program.globals.len()],
                layouts,
            },
            contexts,
            spare_nodes: nodes,
            pending: VecDeque::new(),
            constants: FxHashMap::default(),
        };
        builder.roots();
        while let Some(instance) = builder.pending.pop_front() {
            builder.instance(instance);
        }
        builder.flow.solver.solve();
        builder.flow
    }

    /// Empty if no root reaches the global.
    pub fn frames(&self, global: GlobalId) -> &[Node] {
        &self.frames[global.index()]
    }

    /// The node of the global whose variables start at `frame`.
    pub fn owner(frame: Node) -> Node {
        Node(frame.0 - 1)
    }

    /// Whether the analysis followed this variable: a `val` that is an operand.
    pub fn tracks(&self, global: GlobalId, var: Var) -> bool {
        self.layouts[global.index()].tracks(var) && !self.frames(global).is_empty()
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
struct Instance {
    group: usize,
    base: Node,
    /// How many copies lie on the chain of mentions that led here.
    depth: u32,
}

struct Builder<'a> {
    program: &'a Program,
    flow: Flow,
    contexts: Vec<Contexts>,
    spare_nodes: usize,
    pending: VecDeque<Instance>,
    constants: FxHashMap<Bits, Node>,
}

impl Builder<'_> {
    /// The simplifier may yet add calls of what hints name, so those are roots too.
    fn roots(&mut self) {
        let program = self.program;
        for id in program.ids() {
            let global = &program[id];
            let hinted = global.hints.role.is_some() || global.hints.fusible.is_some();
            let root = global.exported || hinted || program.entry == Some(id);
            for id in root.then_some(id).into_iter().chain(global.hints.fusible) {
                let node = self.mention(id, None);
                self.flow.solver.escape(node);
            }
        }
    }

    /// Chooses the instance of a global that a mention means, and returns its node.
    fn mention(&mut self, id: GlobalId, from: Option<Instance>) -> Node {
        let Layout { group, offset, .. } = self.flow.layouts[id.index()];
        let contexts = &mut self.contexts[group];
        let cost = if contexts.instances == 0 {
            0
        } else {
            contexts.size
        };
        let depth = match from {
            Some(from) if from.group == group => return from.base.plus(offset),
            Some(from) if contexts.splits && cost <= self.spare_nodes => {
                Some(from.depth + u32::from(cost > 0)).filter(|&depth| depth <= CONTEXT_DEPTH)
            }
            _ => None,
        };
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
        self.pending.push_back(Instance { group, base, depth });
        base.plus(offset)
    }

    fn instance(&mut self, instance: Instance) {
        for at in 0..self.contexts[instance.group].members.len() {
            let global = self.contexts[instance.group].members[at];
            let node = instance.base.plus(self.flow.layouts[global.index()].offset);
            let frame = node.plus(1);
            self.flow.frames[global.index()].push(frame);
            let results = self.flow.solver.span([]);
            let mut walk = Walk {
                builder: self,
                instance,
                global,
                frame,
                results,
                functions: FxHashMap::default(),
                joins: FxHashMap::default(),
            };
            walk.global(node);
        }
    }

    fn constant(&mut self, bits: Bits) -> Node {
        let solver = &mut self.flow.solver;
        *self.constants.entry(bits).or_insert_with(|| {
            let node = solver.new_nodes(1);
            solver.add_bits(node, bits);
            node
        })
    }

    /// The parameters and results of the instance of a global function at `node`.
    fn signature(&mut self, id: GlobalId, node: Node, function: &Function) -> (Span, Span) {
        let Flow {
            solver, layouts, ..
        } = &mut self.flow;
        let (layout, frame) = (&layouts[id.index()], node.plus(1));
        let params = solver.span(function.params.iter().map(|&var| layout.node(frame, var)));
        let results = (0..function.results.len()).map(|at| frame.plus(layout.tracked.len() + at));
        (params, solver.span(results))
    }
}

/// Makes the constraints of one instance of one global.
struct Walk<'a, 'p> {
    builder: &'a mut Builder<'p>,
    instance: Instance,
    global: GlobalId,
    frame: Node,
    /// Those of the innermost function or thunk.
    results: Span,
    /// The parameters and results of local functions.
    functions: FxHashMap<Var, (Span, Span)>,
    joins: FxHashMap<lazyvm_fleet::Label, Span>,
}

impl Walk<'_, '_> {
    fn solver(&mut self) -> &mut Solver {
        &mut self.builder.flow.solver
    }

    fn site(&self, var: Option<Var>) -> Site {
        Site {
            global: self.global,
            var,
            frame: self.frame,
        }
    }

    fn var(&self, var: Var) -> Node {
        self.builder.flow.layouts[self.global.index()].node(self.frame, var)
    }

    fn vars(&mut self, vars: &[Var]) -> Span {
        let nodes: SmallVec<[Node; 8]> = vars.iter().map(|&var| self.var(var)).collect();
        self.solver().span(nodes)
    }

    fn atom(&mut self, atom: Atom) -> Node {
        let bits = match atom {
            Atom::Var(var) => return self.var(var),
            Atom::Global(id) => return self.builder.mention(id, Some(self.instance)),
            Atom::Int(_) | Atom::Float(_) => return Node::VOID,
            Atom::BoxedInt(_) => Bits::INT,
            Atom::BoxedFloat(_) => Bits::FLOAT,
            Atom::Con(con) => Bits::nullary(con).unwrap_or(Bits::OTHER),
        };
        self.builder.constant(bits)
    }

    fn atoms(&mut self, atoms: &[Atom]) -> Span {
        let nodes: SmallVec<[Node; 8]> = atoms.iter().map(|&atom| self.atom(atom)).collect();
        self.solver().span(nodes)
    }

    fn originate(&mut self, node: Node, origin: Origin) {
        let label = self.solver().new_label(origin);
        self.solver().add_label(node, label);
    }

    fn global(&mut self, node: Node) {
        let site = self.site(None);
        match &self.builder.program[self.global].def {
            Def::Fun(function) => {
                let (params, results) = self.builder.signature(self.global, node, function);
                self.function(node, site, (params, results), &function.body);
            }
            Def::Thunk(body) => self.thunk(node, site, body),
            Def::Con(con, args) => self.constructor(node, *con, args),
            Def::Extern(Some(_)) => self.solver().add_bits(node, Bits::UNKNOWN),
            Def::Extern(None) => self.solver().add_bits(node, Bits::ANYTHING),
            Def::Bytes(_) => self.solver().add_bits(node, Bits::OTHER),
            Def::Integer(_) => self.solver().add_bits(node, Bits::INTEGER),
        }
    }

    fn function(&mut self, node: Node, site: Site, (params, results): (Span, Span), body: &Body) {
        let origin = Origin::Fun {
            site,
            params,
            results,
        };
        self.originate(node, origin);
        self.closure(results, body);
    }

    fn thunk(&mut self, node: Node, site: Site, body: &Body) {
        let result = self.solver().new_nodes(1);
        self.originate(node, Origin::Thunk { site, result });
        let results = self.solver().span([result]);
        self.closure(results, body);
    }

    fn closure(&mut self, results: Span, body: &Body) {
        let outer = std::mem::replace(&mut self.results, results);
        self.body(body);
        self.results = outer;
    }

    fn constructor(&mut self, node: Node, con: Con, args: &[Atom]) {
        let fields = self.atoms(&args[..con.vals.into()]);
        self.originate(node, Origin::Con(con, fields));
    }

    fn body(&mut self, body: &Body) {
        for stmt in &body.stmts {
            if let Stmt::Let { vars, op, .. } = stmt {
                self.operation(vars, op);
            }
            self.objects(stmt.bindings());
            for join in stmt.joins() {
                let params = self.vars(&join.params);
                self.joins.insert(join.label, params);
            }
            stmt.joins().iter().for_each(|join| self.body(&join.body));
        }
        self.tail(&body.tail);
    }

    fn objects(&mut self, bindings: &[Binding]) {
        for binding in bindings {
            if let Object::Fun(function) = &binding.object {
                let (params, count) = (self.vars(&function.params), function.results.len());
                let first = self.solver().new_nodes(count);
                let results = self.solver().span((0..count).map(|at| first.plus(at)));
                self.functions.insert(binding.var, (params, results));
            }
        }
        for Binding { var, object, .. } in bindings {
            let (node, site) = (self.var(*var), self.site(Some(*var)));
            match object {
                Object::Con(con, args) => self.constructor(node, *con, args),
                Object::Fun(f) => self.function(node, site, self.functions[var], &f.body),
                Object::Thunk(thunk) => self.thunk(node, site, &thunk.body),
            }
        }
    }

    fn operation(&mut self, vars: &[Var], op: &Op) {
        match op {
            Op::Move(atom) => {
                let (from, to) = (self.atom(*atom), self.var(vars[0]));
                self.solver().copy(from, to);
            }
            Op::Eval(atom) => self.eval(*atom, self.var(vars[0])),
            Op::Call(call) => {
                let results = self.vars(vars);
                self.call(call, results);
            }
            Op::Prim(prim, args) => self.primitive(*prim, args, vars),
        }
    }

    fn eval(&mut self, atom: Atom, to: Node) {
        let from = self.atom(atom);
        self.solver().constrain(from, Constraint::Eval(to));
    }

    fn call(&mut self, call: &Call, results: Span) {
        let (callee, args) = (self.atom(call.callee), self.atoms(&call.args));
        let known = match call.callee {
            Atom::Var(var) => self.functions.get(&var).copied(),
            Atom::Global(id) => match &self.builder.program[id].def {
                Def::Fun(function) => Some(self.builder.signature(id, callee, function)),
                _ => None,
            },
            _ => None,
        };
        let solver = self.solver();
        if let Some((params, returned)) = known.filter(|(params, _)| params.len() == args.len()) {
            solver.copy_all(args, params);
            return solver.copy_all(returned, results);
        }
        // A known call of an extern may have several results, and thunks among them.
        let pure = call.effect == Effect::Pure && matches!(call.callee, Atom::Var(_));
        for at in 0..results.len().max(1) {
            let result = *solver.nodes_of(results).get(at).unwrap_or(&Node::VOID);
            solver.constrain(callee, Constraint::Call { args, result, pure });
        }
    }

    fn primitive(&mut self, prim: Prim, args: &[Atom], vars: &[Var]) {
        let args: SmallVec<[Node; 5]> = args.iter().map(|&arg| self.atom(arg)).collect();
        let results: SmallVec<[Node; 2]> = vars.iter().map(|&var| self.var(var)).collect();
        let (solver, last) = (self.solver(), args.last().copied().unwrap_or(Node::VOID));
        match prim {
            Prim::RefNew | Prim::ArrayNew => {
                let contents = solver.new_nodes(1);
                solver.copy(last, contents);
                self.originate(results[0], Origin::Cell(contents));
            }
            Prim::RefRead | Prim::ArrayRead | Prim::ArrayIndex => {
                solver.constrain(args[0], Constraint::Read(results[0]));
            }
            Prim::RefWrite | Prim::ArrayWrite => solver.constrain(args[0], Constraint::Write(last)),
            Prim::ArrayCopy => {
                let moved = solver.new_nodes(1);
                solver.constrain(args[0], Constraint::Read(moved));
                solver.constrain(args[2], Constraint::Write(moved));
            }
            Prim::ValuePeek => {
                solver.copy(last, results[0]);
                solver.constrain(last, Constraint::Eval(results[0]));
            }
            _ if only_inspects(prim) => {
                solver.add_bits(*results.first().unwrap_or(&Node::VOID), Bits::BOOL)
            }
            _ => {
                for (&arg, kind) in args.iter().zip(prim.params()) {
                    if *kind == Kind::Lazy {
                        solver.escape(arg);
                    }
                }
                for (&result, &kind) in results.iter().zip(prim.results()) {
                    solver.add_bits(result, result_bits(prim, kind));
                }
            }
        }
    }

    fn tail(&mut self, tail: &Tail) {
        let results = self.results;
        match tail {
            Tail::Return(atoms) => {
                let atoms = self.atoms(atoms);
                self.solver().copy_all(atoms, results);
            }
            Tail::Eval(atom, _) => {
                let result = self.solver().nodes_of(results)[0];
                self.eval(*atom, result);
            }
            Tail::Call(call, _) => self.call(call, results),
            Tail::Jump(label, args) => {
                let (args, params) = (self.atoms(args), self.joins[label]);
                self.solver().copy_all(args, params);
            }
            Tail::Case(case) => {
                let value = self.atom(case.value);
                for alt in case.alts.iter().filter(|alt| alt.con.vals > 0) {
                    let fields = self.vars(&alt.fields[..alt.con.vals.into()]);
                    (self.solver()).constrain(value, Constraint::Match(alt.con, fields));
                }
            }
            Tail::Raise(atom, ..) => {
                let raised = self.atom(*atom);
                self.solver().escape(raised);
            }
            Tail::Switch(_) | Tail::Unreachable => {}
        }
        tail.branches(&mut |branch| self.body(branch));
    }
}

/// Whether a primitive that accepts thunks neither runs them nor keeps them.
pub fn only_inspects(prim: Prim) -> bool {
    use Prim::{AssertEvaluated, ValueIsEvaluated, ValueIsFloat, ValueIsSmall, ValueSame};
    matches!(
        prim,
        AssertEvaluated | ValueIsEvaluated | ValueIsFloat | ValueIsSmall | ValueSame
    )
}

fn result_bits(prim: Prim, kind: Kind) -> Bits {
    match kind {
        Kind::I64 | Kind::F64 => Bits::NONE,
        Kind::Integer if prim == Prim::IntBox => Bits::INT,
        Kind::Integer => Bits::INTEGER,
        Kind::Float => Bits::FLOAT,
        Kind::Bool => Bits::BOOL,
        Kind::Bytes | Kind::MVar => Bits::OTHER,
        Kind::Value if prim == Prim::ConFromTag => Bits::OTHER,
        Kind::Value | Kind::Array | Kind::Ref => Bits::UNKNOWN,
        Kind::Lazy => Bits::ANYTHING,
    }
}
