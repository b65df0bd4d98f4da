//! Carries out the plans: changes signatures together with every known call and
//! jump, adds wrappers, and removes each `eval` of a value.
//!
//! A sender takes a value apart and the receiver at once rebuilds it under its
//! old name, so no other code changes. The simplifier cancels the two.

use crate::Options;
use crate::block::{Block, assert_evaluated, effect};
use crate::graph::{Graph, Node, Scope};
use crate::plan::{Parts, Passing, Plan, Plans};
use lazyvm_fleet::{
    Atom, Atoms, Binding, Body, Call, Def, Function, Global, GlobalId, Inline, Object, Op, Pass,
    Pos, Prim, Program, Rep, Reps, Stmt, Supply, Tail, Var, Vars,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// Returns whether an `eval` was removed.
pub fn rewrite(program: &mut Program, graph: &Graph, plans: &Plans, options: Options) -> bool {
    let originals: Vec<GlobalId> = program.ids().collect();
    let mut workers = declare_workers(program, graph, plans);
    let mut removed = false;
    for id in originals {
        let scope = graph.scopes[id.index()];
        let Global { def, supply, .. } = &mut program[id];
        let mut rewriter = Rewriter {
            graph,
            plans,
            options,
            scope,
            supply,
            workers: &mut workers,
            results: (Reps::new(), &[]),
            removed: &mut removed,
        };
        match def {
            Def::Thunk(body) => rewriter.thunk(body),
            Def::Fun(function) => {
                if let Some(wrapper) = rewriter.function(Atom::Global(id), function)
                    && let Atom::Global(worker) = workers[&scope.node]
                {
                    let global = &mut program[id];
                    let def = std::mem::replace(&mut global.def, Def::Fun(wrapper));
                    let inline = std::mem::replace(&mut global.hints.inline, Inline::Always);
                    let supply = global.supply;
                    let worker = &mut program[worker];
                    (worker.def, worker.supply, worker.hints.inline) = (def, supply, inline);
                }
            }
            _ => {}
        }
    }
    removed
}

/// Adds a global, as yet undefined, for each global function that gets a wrapper.
fn declare_workers(program: &mut Program, graph: &Graph, plans: &Plans) -> FxHashMap<Node, Atom> {
    let mut workers = FxHashMap::default();
    let mut names: FxHashSet<Arc<str>> = (program.globals.iter())
        .filter(|global| global.name.ends_with("$w"))
        .map(|global| global.name.clone())
        .collect();
    for id in program.ids() {
        let node = graph.scopes[id.index()].node;
        if plans.by_node.get(&node).is_some_and(|plan| plan.wrapped) {
            let mut name = format!("{}$w", program[id].name);
            while !names.insert(name.as_str().into()) {
                name.push_str("$w");
            }
            let worker = Global::new(name, Def::Extern(None), Supply::default());
            workers.insert(node, Atom::Global(program.add(worker)));
        }
    }
    workers
}

struct Rewriter<'a> {
    graph: &'a Graph,
    plans: &'a Plans,
    options: Options,
    scope: Scope,
    supply: &'a mut Supply,
    workers: &'a mut FxHashMap<Node, Atom>,
    /// The old results of the innermost closure, and how it now passes them.
    results: (Reps, &'a [Passing]),
    removed: &'a mut bool,
}

impl<'a> Rewriter<'a> {
    fn node(&self, atom: Atom) -> Option<Node> {
        match atom {
            Atom::Var(var) => self.scope.has(var).then(|| self.scope.var(var)),
            Atom::Global(id) => self.graph.scopes.get(id.index()).map(|scope| scope.node),
            _ => None,
        }
    }

    fn plan(&self, name: Atom) -> Option<&'a Plan> {
        self.plans.by_node.get(&self.node(name)?)
    }

    fn is_evaluated(&self, atom: Atom) -> bool {
        match atom {
            Atom::Var(_) | Atom::Global(_) => {
                (self.node(atom)).is_some_and(|node| self.plans.is_evaluated(node))
            }
            _ => true,
        }
    }

    /// Whether an `eval` of this atom can go. If so, accounts for its going.
    fn skips_eval(&mut self, atom: Atom, pos: Pos, block: &mut Block) -> bool {
        let skips = self.options.passes.has(Pass::EvalElim) && self.is_evaluated(atom);
        if skips && self.options.check_facts {
            block.push(assert_evaluated(atom, pos));
        }
        *self.removed |= skips;
        skips
    }

    /// Turns a function into its worker, and returns the wrapper if it needs one.
    fn function(&mut self, name: Atom, function: &mut Function) -> Option<Function> {
        let plan = self.plan(name);
        let wrapper = (plan.filter(|plan| plan.wrapped)).map(|_| self.wrapper(name, function));
        let passings = plan.map_or(&[][..], |plan| &plan.results);
        let outer = std::mem::replace(&mut self.results, (function.results.clone(), passings));
        self.entered(plan, &mut function.params, &mut function.body);
        let (old, _) = std::mem::replace(&mut self.results, outer);
        if !passings.is_empty() {
            function.results.clear();
            for (passing, rep) in passings.iter().zip(old) {
                flatten(passing, rep, &mut function.results);
            }
        }
        wrapper
    }

    fn wrapper(&mut self, name: Atom, function: &Function) -> Function {
        let params = function.params.iter().map(|var| self.supply.var(var.rep()));
        let params: Vars = params.collect();
        let call = Call {
            callee: name,
            args: params.iter().map(|&var| var.into()).collect(),
            effect: effect(&function.body),
        };
        let mut body = Tail::Call(call, Pos::NONE).into();
        let outer = std::mem::replace(&mut self.results, (function.results.clone(), &[]));
        self.body(&mut body, Block::default());
        Function {
            params,
            results: std::mem::replace(&mut self.results, outer).0,
            body,
            one_shot: function.one_shot,
        }
    }

    fn thunk(&mut self, body: &mut Body) {
        let outer = std::mem::replace(&mut self.results, (Reps::from_slice(&[Rep::Val]), &[]));
        // A selector keeps its shape, but its default is any code. See Note [Selector thunks].
        if body.as_selector().is_none() {
            self.body(body, Block::default());
        } else if let Tail::Case(case) = &mut body.tail
            && let Some(default) = &mut case.default
        {
            self.body(default, Block::default());
        }
        self.results = outer;
    }

    /// Rewrites the parameters and body of a function or join point.
    fn entered(&mut self, plan: Option<&Plan>, params: &mut Vars, body: &mut Body) {
        let mut block = Block::default();
        if let Some(plan) = plan {
            *params = self.receive_all(params, &plan.params, Pos::NONE, &mut block);
        }
        self.body(body, block);
    }

    fn body(&mut self, body: &mut Body, mut block: Block) {
        let Body { stmts, tail } = std::mem::take(body);
        block.reserve(stmts.len());
        for stmt in stmts {
            self.stmt(stmt, &mut block);
        }
        let tail = self.tail(tail, &mut block);
        *body = block.finish(tail);
    }

    fn stmt(&mut self, mut stmt: Stmt, block: &mut Block) {
        match stmt {
            Stmt::Let {
                vars,
                op: Op::Call(mut call),
                pos,
            } => {
                let passings = self.call(&mut call, pos, block);
                return self.bind_results(vars, call, passings, pos, block);
            }
            Stmt::Let {
                ref mut op, pos, ..
            } => {
                if let Op::Eval(atom) = *op
                    && self.skips_eval(atom, pos, block)
                {
                    *op = Op::Move(atom);
                }
            }
            Stmt::Alloc(_) | Stmt::Rec(_) => self.objects(&mut stmt),
            Stmt::Join(_) | Stmt::Loop(_) => {
                for join in stmt.joins_mut() {
                    let plan = self.plans.by_node.get(&self.scope.label(join.label));
                    self.entered(plan, &mut join.params, &mut join.body);
                }
            }
        }
        block.push(stmt);
    }

    fn objects(&mut self, stmt: &mut Stmt) {
        for binding in stmt.bindings() {
            if (self.plan(binding.var.into())).is_some_and(|plan| plan.wrapped) {
                let worker = self.supply.var(Rep::Val);
                (self.workers).insert(self.scope.var(binding.var), worker.into());
            }
        }
        let mut wrappers = Vec::new();
        for Binding { var, object, pos } in stmt.bindings_mut() {
            match object {
                Object::Con(..) => {}
                Object::Thunk(thunk) => self.thunk(&mut thunk.body),
                Object::Fun(function) => {
                    if let Some(wrapper) = self.function((*var).into(), function)
                        && let Atom::Var(worker) = self.workers[&self.scope.var(*var)]
                    {
                        wrappers.push(Binding {
                            var: std::mem::replace(var, worker),
                            object: Object::Fun(Box::new(wrapper)),
                            pos: *pos,
                        });
                    }
                }
            }
        }
        // Only recursive local functions get wrappers.
        if let Stmt::Rec(bindings) = stmt {
            bindings.append(&mut wrappers);
        }
    }

    /// Adapts a call to its callee's plan, and returns how its results now come.
    fn call(&mut self, call: &mut Call, pos: Pos, block: &mut Block) -> &'a [Passing] {
        let Some(plan) = (self.plan(call.callee)).filter(|p| p.params.len() == call.args.len())
        else {
            return &[];
        };
        call.args = self.send_all(&call.args, &plan.params, pos, block);
        if let Some(worker) = self.node(call.callee).and_then(|n| self.workers.get(&n)) {
            call.callee = *worker;
        }
        &plan.results
    }

    fn bind_results(
        &mut self,
        mut vars: Vars,
        call: Call,
        passings: &[Passing],
        pos: Pos,
        block: &mut Block,
    ) {
        let mut rebuilt = Block::default();
        if !passings.is_empty() {
            vars = self.receive_all(&vars, passings, pos, &mut rebuilt);
        }
        let op = Op::Call(call);
        block.push(Stmt::Let { vars, op, pos });
        for stmt in rebuilt.finish(Tail::Unreachable).stmts {
            block.push(stmt);
        }
    }

    fn tail(&mut self, mut tail: Tail, block: &mut Block) -> Tail {
        let own = self.results.1;
        match tail {
            Tail::Return(atoms) => self.give_back(atoms, Pos::NONE, block),
            Tail::Eval(atom, pos) if self.skips_eval(atom, pos, block) => {
                self.give_back(Atoms::from_slice(&[atom]), pos, block)
            }
            Tail::Eval(atom, pos) if !own.is_empty() => {
                let value = block.bind(self.supply, Rep::Val, Op::Eval(atom), pos);
                self.give_back(Atoms::from_slice(&[value]), pos, block)
            }
            Tail::Call(mut call, pos) => {
                let passings = self.call(&mut call, pos, block);
                if passings == own {
                    return Tail::Call(call, pos);
                }
                // See Note [Results and tail calls].
                let vars: Vars = self.results.0.iter().map(|&r| self.supply.var(r)).collect();
                let atoms = vars.iter().map(|&var| var.into()).collect();
                self.bind_results(vars, call, passings, pos, block);
                self.give_back(atoms, pos, block)
            }
            Tail::Jump(label, args) => match self.plans.by_node.get(&self.scope.label(label)) {
                Some(plan) => {
                    Tail::Jump(label, self.send_all(&args, &plan.params, Pos::NONE, block))
                }
                None => Tail::Jump(label, args),
            },
            _ => {
                tail.branches_mut(&mut |branch| self.body(branch, Block::default()));
                tail
            }
        }
    }

    fn give_back(&mut self, atoms: Atoms, pos: Pos, block: &mut Block) -> Tail {
        Tail::Return(match self.results.1 {
            [] => atoms,
            passings => self.send_all(&atoms, passings, pos, block),
        })
    }

    /// Evaluates all that is forced before it opens anything: one operand may be
    /// the evidence for the kind of another.
    fn send_all(
        &mut self,
        atoms: &[Atom],
        passings: &[Passing],
        pos: Pos,
        block: &mut Block,
    ) -> Atoms {
        let mut values = Atoms::from_slice(atoms);
        for (value, passing) in values.iter_mut().zip(passings) {
            if passing.force && !self.skips_eval(*value, pos, block) {
                *value = block.bind(self.supply, Rep::Val, Op::Eval(*value), pos);
            }
        }
        let mut pieces = Atoms::new();
        for (value, passing) in values.into_iter().zip(passings) {
            match &passing.parts {
                Parts::Whole => pieces.push(value),
                Parts::Absent => {}
                Parts::Int => pieces.push(block.prim(self.supply, Prim::IntUnbox, &[value], pos)),
                Parts::Float => {
                    pieces.push(block.prim(self.supply, Prim::FloatUnbox, &[value], pos))
                }
                Parts::Fields(con, passings) => {
                    let fields = block.open(self.supply, value, *con, pos);
                    let fields: Atoms = fields.into_iter().map(Atom::Var).collect();
                    pieces.extend(self.send_all(&fields, passings, pos, block));
                }
            }
        }
        pieces
    }

    /// Rebuilds `vars` from their pieces, and returns the variables of the pieces.
    fn receive_all(
        &mut self,
        vars: &[Var],
        passings: &[Passing],
        pos: Pos,
        block: &mut Block,
    ) -> Vars {
        let mut pieces = Vars::new();
        for (&var, passing) in vars.iter().zip(passings) {
            let mut boxed = |prim, rep| {
                let piece = self.supply.var(rep);
                pieces.push(piece);
                Stmt::bind(var, Op::Prim(prim, Atoms::from_slice(&[piece.into()])), pos)
            };
            let stmt = match &passing.parts {
                Parts::Whole => {
                    pieces.push(var);
                    continue;
                }
                Parts::Absent => Stmt::bind(var, Op::Move(placeholder(var.rep())), pos),
                Parts::Int => boxed(Prim::IntBox, Rep::I64),
                Parts::Float => boxed(Prim::FloatBox, Rep::F64),
                Parts::Fields(con, passings) => {
                    let fields: Vars = con.field_reps().map(|rep| self.supply.var(rep)).collect();
                    pieces.extend(self.receive_all(&fields, passings, pos, block));
                    let object = Object::Con(*con, fields.into_iter().map(Atom::Var).collect());
                    Stmt::Alloc(Binding { var, object, pos })
                }
            };
            block.push(stmt);
        }
        pieces
    }
}

/// Stands for an absent value.
fn placeholder(rep: Rep) -> Atom {
    match rep {
        Rep::Val => Atom::UNIT,
        Rep::I64 => Atom::Int(0),
        Rep::F64 => Atom::Float(0),
    }
}

/// Appends the representations of a value's pieces.
fn flatten(passing: &Passing, rep: Rep, reps: &mut Reps) {
    match &passing.parts {
        Parts::Whole => reps.push(rep),
        Parts::Absent => {}
        Parts::Int => reps.push(Rep::I64),
        Parts::Float => reps.push(Rep::F64),
        Parts::Fields(con, fields) => {
            for (field, rep) in fields.iter().zip(con.field_reps()) {
                flatten(field, rep, reps);
            }
        }
    }
}
