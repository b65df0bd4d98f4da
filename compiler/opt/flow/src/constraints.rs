//! Makes the constraints of the code that may run.
//!
//! A branch of a `case` gets its constraints only once a value that takes it has
//! reached the scrutinee, and a join point once something jumps to it. Code that
//! never runs thus spoils no fact, and its own variables hold nothing.

use crate::analysis::{Flow, Instance, Instances};
use crate::bits::Bits;
use crate::solver::{Constraint, Node, Origin, Site, Solver, Span, Watch};
use lazyvm_fleet::{
    Atom, Binding, Body, Call, Case, Con, Def, Effect, GlobalId, Kind, Label, Object, Op, Prim,
    Program, Stmt, Tail, Var,
};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Where some code is: one closure of one instance of a global.
#[derive(Clone, Copy)]
struct Place {
    instance: Instance,
    global: GlobalId,
    frame: Node,
    results: Span,
}

/// A `case`, and which of its branches have been walked, the default last.
struct Watched<'p> {
    place: Place,
    case: &'p Case,
    value: Node,
    walked: SmallVec<[bool; 8]>,
}

struct Walk<'p> {
    program: &'p Program,
    instances: Instances<'p>,
    place: Place,
    /// The parameters and results of local functions, by frame.
    functions: FxHashMap<(Node, Var), (Span, Span)>,
    /// The parameters of join points, and the bodies that nothing has jumped to yet.
    joins: FxHashMap<(Node, Label), (Span, Option<&'p Body>)>,
    cases: Vec<Watched<'p>>,
    constants: FxHashMap<Bits, Node>,
}

/// Makes and solves constraints until no more code is reached.
pub fn solve(program: &Program, instances: Instances) -> Flow {
    let mut walk = Walk {
        program,
        instances,
        place: Place {
            instance: Instance::NONE,
            global: GlobalId(0),
            frame: Node::VOID,
            results: Span::EMPTY,
        },
        functions: FxHashMap::default(),
        joins: FxHashMap::default(),
        cases: Vec::new(),
        constants: FxHashMap::default(),
    };
    loop {
        while let Some((instance, global, node)) = walk.instances.next() {
            walk.place = Place {
                instance,
                global,
                frame: node.plus(1),
                results: Span::EMPTY,
            };
            walk.global(node);
        }
        let changed = walk.solver().solve();
        if changed.is_empty() {
            return walk.instances.flow;
        }
        changed
            .into_iter()
            .for_each(|watch| walk.take_branches(watch));
    }
}

impl<'p> Walk<'p> {
    fn solver(&mut self) -> &mut Solver {
        &mut self.instances.flow.solver
    }

    fn site(&self, var: Option<Var>) -> Site {
        Site {
            global: self.place.global,
            var,
            frame: self.place.frame,
        }
    }

    fn var(&self, var: Var) -> Node {
        self.instances
            .flow
            .node(self.place.global, self.place.frame, var)
    }

    fn vars(&mut self, vars: &[Var]) -> Span {
        let nodes: SmallVec<[Node; 8]> = vars.iter().map(|&var| self.var(var)).collect();
        self.solver().span(nodes)
    }

    fn atom(&mut self, atom: Atom) -> Node {
        let bits = match atom {
            Atom::Var(var) => return self.var(var),
            Atom::Global(id) => return self.instances.mention(id, self.place.instance),
            Atom::Int(_) | Atom::Float(_) => return Node::VOID,
            Atom::BoxedInt(_) => Bits::INT,
            Atom::BoxedFloat(_) => Bits::FLOAT,
            Atom::Con(con) => Bits::nullary(con).unwrap_or(Bits::OTHER),
        };
        self.constant(bits)
    }

    fn constant(&mut self, bits: Bits) -> Node {
        let solver = &mut self.instances.flow.solver;
        *self.constants.entry(bits).or_insert_with(|| {
            let node = solver.new_nodes(1);
            solver.add_bits(node, bits);
            node
        })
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
        match &self.program[self.place.global].def {
            Def::Fun(function) => {
                let (params, results) = self.instances.signature(self.place.global, node, function);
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
            self.objects(stmt.bindings());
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
                self.functions
                    .insert((self.place.frame, binding.var), (params, results));
            }
        }
        for Binding { var, object, .. } in bindings {
            let (node, site) = (self.var(*var), self.site(Some(*var)));
            match object {
                Object::Con(con, args) => self.constructor(node, *con, args),
                Object::Fun(f) => self.function(
                    node,
                    site,
                    self.functions[&(self.place.frame, *var)],
                    &f.body,
                ),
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
            Atom::Var(var) => self.functions.get(&(self.place.frame, var)).copied(),
            Atom::Global(id) => match &self.program[id].def {
                Def::Fun(function) => Some(self.instances.signature(id, callee, function)),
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
            // The collector may put the value in the place of an evaluated thunk, and
            // then these tests let the code use it as one.
            Prim::ValueIsEvaluated => {
                solver.constrain(last, Constraint::Eval(last));
                solver.constrain(last, Constraint::IsEvaluated(results[0]));
            }
            Prim::ValueIsSmall | Prim::ValueIsFloat => {
                solver.constrain(last, Constraint::Eval(last));
                solver.add_bits(results[0], Bits::BOOL);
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
                self.eval(*atom, result);
            }
            Tail::Call(call, _) => self.call(call, results),
            Tail::Jump(label, args) => {
                let args = self.atoms(args);
                if let Some((params, body)) = self.joins.get_mut(&(self.place.frame, *label)) {
                    self.instances.flow.solver.copy_all(args, *params);
                    body.take().into_iter().for_each(|body| self.body(body));
                }
            }
            Tail::Case(case) => {
                let (value, watch) = (self.atom(case.value), Watch(self.cases.len() as u32));
                self.cases.push(Watched {
                    place: self.place,
                    case,
                    value,
                    walked: SmallVec::from_elem(false, case.alts.len() + 1),
                });
                self.solver().constrain(value, Constraint::Watch(watch));
            }
            Tail::Raise(atom, ..) => {
                let raised = self.atom(*atom);
                self.solver().escape(raised);
            }
            Tail::Switch(switch) => {
                switch.arms.iter().for_each(|(_, arm)| self.body(arm));
                self.body(&switch.default);
            }
            Tail::Unreachable => {}
        }
    }

    /// Walks the branches of a `case` that its value can now take.
    fn take_branches(&mut self, watch: Watch) {
        let watched = &self.cases[watch.0 as usize];
        let (place, case, value) = (watched.place, watched.case, watched.value);
        self.place = place;
        let alts = (case.alts.iter()).map(|alt| (Some(alt), &alt.body));
        for (index, (alt, body)) in alts
            .chain(case.default.iter().map(|d| (None, d)))
            .enumerate()
        {
            let walked = &mut self.cases[watch.0 as usize].walked[index];
            if !*walked && self.instances.flow.may_take(value, case, alt) {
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
