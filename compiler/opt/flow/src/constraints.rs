//! Makes the constraints of the code that may run.
//!
//! A branch of a `case`, or of a `switch` on a kind, gets its constraints only once a value that takes it has
//! reached the scrutinee, and a join point once something jumps to it. Code that
//! never runs thus spoils no fact, and its own variables hold nothing.

use crate::analysis::{Flow, VersionId};
use crate::bits::Bits;
use crate::contexts::Contexts;
use crate::copy::is_small;
use crate::facts::may_take;
use crate::probe::Probe;
use crate::solver::{Constraint, Node, Origin, Site, Solver, Span, Watch};
use lazyvm_fleet::{
    Alt, Atom, Binding, Body, Call, Con, Def, Effect, Function, GlobalId, Kind, Label, Object, Op,
    Prim, Program, Stmt, Tail, ValueKind, Var,
};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// The largest local function that is analysed apart at each use.
const SPLIT_FUNCTION: usize = 100;

/// Where some code is: in one closure, in one frame.
#[derive(Clone, Copy)]
struct Place {
    version: VersionId,
    global: GlobalId,
    frame: Node,
    results: Span,
}

/// A tail with branches, and which of them have been walked.
struct Watched<'p> {
    place: Place,
    tail: &'p Tail,
    value: Node,
    walked: SmallVec<[bool; 8]>,
}

struct Walk<'p> {
    program: &'p Program,
    contexts: Contexts<'p>,
    place: Place,
    /// The parameters and results of each local function.
    functions: FxHashMap<Node, (Span, Span)>,
    /// Local functions that are analysed where they are used, with their groups.
    unsplit: FxHashMap<Node, (Place, &'p [Binding])>,
    /// The parameters of join points, and the bodies that nothing has jumped to yet.
    joins: FxHashMap<(Node, Label), (Span, Option<&'p Body>)>,
    watched: Vec<Watched<'p>>,
    constants: FxHashMap<Bits, Node>,
}

/// Makes and solves constraints until no more code is reached.
pub fn solve(program: &Program, contexts: Contexts) -> Flow {
    let mut walk = Walk {
        program,
        contexts,
        place: Place {
            version: VersionId(0),
            global: GlobalId(0),
            frame: Node::VOID,
            results: Span::EMPTY,
        },
        functions: FxHashMap::default(),
        unsplit: FxHashMap::default(),
        joins: FxHashMap::default(),
        watched: Vec::new(),
        constants: FxHashMap::default(),
    };
    let mut next = VersionId(0);
    loop {
        while let Some(version) = walk.contexts.flow.versions.get(next.index()) {
            (walk.place.global, walk.place.frame) = (version.global, version.frames[0]);
            walk.place.version = next;
            walk.global(walk.contexts.node(next));
            next = next.plus(1);
        }
        let changed = walk.solver().solve();
        if changed.is_empty() {
            return walk.contexts.flow;
        }
        (changed.into_iter()).for_each(|watch| walk.take_branches(watch));
    }
}

impl<'p> Walk<'p> {
    fn solver(&mut self) -> &mut Solver {
        &mut self.contexts.flow.solver
    }

    fn site(&self, var: Option<Var>) -> Site {
        Site {
            version: self.place.version,
            var,
            frame: self.place.frame,
        }
    }

    fn var(&self, var: Var) -> Node {
        self.contexts.flow.layouts[self.place.global.index()].node(self.place.frame, var)
    }

    fn vars(&mut self, vars: &[Var]) -> Span {
        let nodes: SmallVec<[Node; 8]> = vars.iter().map(|&var| self.var(var)).collect();
        self.solver().span(nodes)
    }

    fn atom(&mut self, atom: &Atom) -> Node {
        let bits = match *atom {
            Atom::Var(var) => return self.operand(var),
            Atom::Global(id) => {
                let version = self.contexts.mention(id, atom, self.place.version);
                return self.contexts.node(version);
            }
            Atom::Int(_) | Atom::Float(_) => return Node::VOID,
            Atom::BoxedInt(_) => Bits::INT,
            Atom::BoxedFloat(_) => Bits::FLOAT,
            Atom::Con(con) => Bits::nullary(con).unwrap_or(Bits::OTHER),
        };
        self.constant(bits)
    }

    /// The node of a variable at one of its uses. See Note [Contexts].
    fn operand(&mut self, var: Var) -> Node {
        let node = self.var(var);
        let Some(&(place, group)) = self.unsplit.get(&node) else {
            return node;
        };
        let here = std::mem::replace(&mut self.place, place);
        if let Some(frame) = self.contexts.split(place.version) {
            for captured in captures(group) {
                let (outer, inner) = (self.operand(captured), frame.plus(captured.index()));
                if outer != Node::VOID {
                    self.solver().copy(outer, inner);
                    self.functions
                        .extend(self.functions.get(&outer).map(|&known| (inner, known)));
                }
            }
            self.place.frame = frame;
        } else {
            group
                .iter()
                .for_each(|binding| _ = self.unsplit.remove(&self.var(binding.var)));
        }
        self.objects(group);
        let node = self.var(var);
        self.place = here;
        node
    }

    /// Whether these are small functions that are used in several places.
    fn splits(&self, group: &[Binding]) -> bool {
        let uses = &self.contexts.flow.layouts[self.place.global.index()].uses;
        let mut outside: usize = group.iter().map(|b| usize::from(uses[b.var.index()])).sum();
        let small = |object: &Object| matches!(object, Object::Fun(f) if is_small(&f.body, SPLIT_FUNCTION / group.len()));
        if outside < 2 || !group.iter().all(|binding| small(&binding.object)) {
            return false;
        }
        for body in group.iter().filter_map(|binding| binding.object.body()) {
            body.all_atoms(&mut |&atom| {
                outside = outside.saturating_sub(group.iter().any(|b| atom == b.var.into()).into());
            });
        }
        outside > 1
    }

    /// The parameters and results of the version of a global function at `node`.
    fn signature(&mut self, id: GlobalId, node: Node, function: &Function) -> (Span, Span) {
        let Flow {
            solver, layouts, ..
        } = &mut self.contexts.flow;
        let (layout, frame) = (&layouts[id.index()], node.plus(1));
        let params = solver.span(function.params.iter().map(|&var| layout.node(frame, var)));
        let results = (0..function.results.len()).map(|at| frame.plus(layout.uses.len() + at));
        (params, solver.span(results))
    }

    fn constant(&mut self, bits: Bits) -> Node {
        let solver = &mut self.contexts.flow.solver;
        *self.constants.entry(bits).or_insert_with(|| {
            let node = solver.new_nodes(1);
            solver.add_bits(node, bits);
            node
        })
    }

    fn atoms(&mut self, atoms: &[Atom]) -> Span {
        let nodes: SmallVec<[Node; 8]> = atoms.iter().map(|atom| self.atom(atom)).collect();
        self.solver().span(nodes)
    }

    fn originate(&mut self, node: Node, origin: Origin) {
        let label = self.solver().new_label(origin);
        self.solver().add_label(node, label);
    }

    fn global(&mut self, node: Node) {
        let site = self.site(None);
        match &self.program[self.place.global].def {
            Def::Fun(function) => {
                let (params, results) = self.signature(self.place.global, node, function);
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

    fn function(
        &mut self,
        node: Node,
        site: Site,
        (params, results): (Span, Span),
        body: &'p Body,
    ) {
        let origin = Origin::Fun {
            site,
            params,
            results,
        };
        self.originate(node, origin);
        self.closure(results, body);
    }

    fn thunk(&mut self, node: Node, site: Site, body: &'p Body) {
        let result = self.solver().new_nodes(1);
        self.originate(node, Origin::Thunk { site, result });
        let results = self.solver().span([result]);
        self.closure(results, body);
    }

    fn closure(&mut self, results: Span, body: &'p Body) {
        let outer = std::mem::replace(&mut self.place.results, results);
        self.body(body);
        self.place.results = outer;
    }

    fn constructor(&mut self, node: Node, con: Con, args: &[Atom]) {
        let fields = self.atoms(&args[..con.vals.into()]);
        self.originate(node, Origin::Con(con, fields));
    }

    fn body(&mut self, body: &'p Body) {
        for stmt in &body.stmts {
            if let Stmt::Let { vars, op, .. } = stmt {
                self.operation(vars, op);
            }
            match stmt.bindings() {
                group if self.splits(group) => {
                    for binding in group {
                        self.unsplit
                            .insert(self.var(binding.var), (self.place, group));
                    }
                    self.unsplit.remove(&Node::VOID);
                }
                group => self.objects(group),
            }
            for join in stmt.joins() {
                let params = self.vars(&join.params);
                (self.joins).insert((self.place.frame, join.label), (params, Some(&join.body)));
            }
        }
        self.tail(&body.tail);
    }

    fn objects(&mut self, bindings: &'p [Binding]) {
        for binding in bindings {
            if let Object::Fun(function) = &binding.object {
                let (params, count) = (self.vars(&function.params), function.results.len());
                let first = self.solver().new_nodes(count);
                let results = self.solver().span((0..count).map(|at| first.plus(at)));
                let node = self.place.frame.plus(binding.var.index());
                self.functions.insert(node, (params, results));
            }
        }
        for Binding { var, object, .. } in bindings {
            let (node, site) = (self.var(*var), self.site(Some(*var)));
            match object {
                Object::Con(con, args) => self.constructor(node, *con, args),
                Object::Fun(f) => self.function(
                    node,
                    site,
                    self.functions[&self.place.frame.plus(var.index())],
                    &f.body,
                ),
                Object::Thunk(thunk) => self.thunk(node, site, &thunk.body),
            }
        }
    }

    fn operation(&mut self, vars: &[Var], op: &Op) {
        match op {
            Op::Move(atom) => {
                let (from, to) = (self.atom(atom), self.var(vars[0]));
                self.solver().copy(from, to);
            }
            Op::Eval(atom) => self.eval(atom, self.var(vars[0])),
            Op::Call(call) => {
                let results = self.vars(vars);
                self.call(call, results);
            }
            Op::Prim(prim, args) => self.primitive(*prim, args, vars),
        }
    }

    fn eval(&mut self, atom: &Atom, to: Node) {
        let from = self.atom(atom);
        self.solver().constrain(from, Constraint::Eval(to));
    }

    fn call(&mut self, call: &Call, results: Span) {
        let (callee, args) = (self.atom(&call.callee), self.atoms(&call.args));
        let known = match call.callee {
            Atom::Var(_) => self.functions.get(&callee).copied(),
            Atom::Global(id) => match &self.program[id].def {
                Def::Fun(function) => Some(self.signature(id, callee, function)),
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
        let args: SmallVec<[Node; 5]> = args.iter().map(|arg| self.atom(arg)).collect();
        let results: SmallVec<[Node; 2]> = vars.iter().map(|&var| self.var(var)).collect();
        let (solver, last) = (self.solver(), args.last().copied().unwrap_or(Node::VOID));
        match prim {
            Prim::RefNew | Prim::ArrayNew => {
                let contents = solver.new_nodes(1);
                solver.copy(last, contents);
                let kind = if prim == Prim::RefNew {
                    ValueKind::Ref
                } else {
                    ValueKind::Array
                };
                self.originate(results[0], Origin::Cell(contents, kind));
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
            _ if let Some(probe) = Probe::of(prim) => {
                // The collector may put the value in the place of an evaluated thunk,
                // and then a test lets the code use it as one.
                solver.constrain(last, Constraint::Eval(last));
                solver.constrain(last, Constraint::Probe(probe, results[0]));
            }
            Prim::ValueSame => solver.add_bits(results[0], Bits::BOOL),
            Prim::AssertEvaluated => {}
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

    fn tail(&mut self, tail: &'p Tail) {
        let results = self.place.results;
        match tail {
            Tail::Return(atoms) => {
                let atoms = self.atoms(atoms);
                self.solver().copy_all(atoms, results);
            }
            Tail::Eval(atom, _) => {
                let result = self.solver().nodes_of(results)[0];
                self.eval(atom, result);
            }
            Tail::Call(call, _) => self.call(call, results),
            Tail::Jump(label, args) => {
                let args = self.atoms(args);
                if let Some((params, body)) = self.joins.get_mut(&(self.place.frame, *label)) {
                    self.contexts.flow.solver.copy_all(args, *params);
                    body.take().into_iter().for_each(|body| self.body(body));
                }
            }
            Tail::Case(case) => self.watch(tail, &case.value, case.alts.len()),
            Tail::Switch(switch) if self.atom(&switch.value) != Node::VOID => {
                self.watch(tail, &switch.value, switch.arms.len());
            }
            Tail::Raise(atom, ..) => {
                let raised = self.atom(atom);
                self.solver().escape(raised);
            }
            Tail::Switch(switch) => {
                switch.arms.iter().for_each(|(_, arm)| self.body(arm));
                self.body(&switch.default);
            }
            Tail::Unreachable => {}
        }
    }

    fn watch(&mut self, tail: &'p Tail, value: &Atom, alts: usize) {
        let (value, watch) = (self.atom(value), Watch(self.watched.len() as u32));
        self.watched.push(Watched {
            place: self.place,
            tail,
            value,
            walked: SmallVec::from_elem(false, alts + 1),
        });
        self.solver().constrain(value, Constraint::Watch(watch));
    }

    /// Walks the branches that a watched value can now take.
    fn take_branches(&mut self, watch: Watch) {
        let Watched {
            place, tail, value, ..
        } = self.watched[watch.0 as usize];
        self.place = place;
        let branches: SmallVec<[(Option<&Alt>, &Body); 4]> = match tail {
            Tail::Case(case) => (case.alts.iter().map(|alt| (Some(alt), &alt.body)))
                .chain(case.default.iter().map(|body| (None, body)))
                .collect(),
            Tail::Switch(switch) => (switch.arms.iter().map(|(_, arm)| (None, arm)))
                .chain([(None, &switch.default)])
                .collect(),
            _ => SmallVec::new(),
        };
        for (index, (alt, body)) in branches.into_iter().enumerate() {
            let walked = &mut self.watched[watch.0 as usize].walked[index];
            if !*walked && may_take(&self.contexts.flow, value, tail, index) {
                *walked = true;
                if let Some(alt) = alt.filter(|alt| alt.con.vals > 0) {
                    let fields = self.vars(&alt.fields[..alt.con.vals.into()]);
                    (self.solver()).constrain(value, Constraint::Match(alt.con, fields));
                }
                self.body(body);
            }
        }
    }
}

/// The free variables of a group of functions.
fn captures(group: &[Binding]) -> Vec<Var> {
    let mut seen: FxHashSet<Var> = group.iter().map(|binding| binding.var).collect();
    let free = group.iter().flat_map(|binding| match &binding.object {
        Object::Fun(function) => function.body.free_vars(&function.params),
        _ => Vec::new(),
    });
    free.filter(|&var| seen.insert(var)).collect()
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
