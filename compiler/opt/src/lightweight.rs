//! Takes out of a function's closure the variables that all of its callers have at hand,
//! although it reaches them as a value. The callers pass those variables instead.
//!
//! Note [Webs]
//! A *web* is a set of variables of one global that pass values to each other: by `eval`, by
//! a move, by a jump, or by a known call of a local function that is only called. It is
//! *private* if its values all come from local functions of one arity, and are otherwise only
//! called, with exactly that many arguments. Its calling convention is then free to change.
//!
//! A variable `x` leaves the closures of a private web if
//! - it is bound outside every member, and outside the function or join point that a member
//!   is a parameter of. No value of the web then leaves the scope of one instance of `x`, so
//!   the `x` of a call is the `x` that the callee would have captured;
//! - every function of the web captures it, so that it lives no longer than before;
//! - the code around every call binds or captures it already, so that no closure grows;
//! - it is a `val`, which keeps signatures uniform, and not a known function.

use crate::lift::ARGUMENT_REGISTERS;
use crate::survey::Survey;
use lazyvm_fleet::var_atoms;
use lazyvm_fleet::{
    Atom, Body, Call, Global, Label, Object, Op, Rep, Stmt, Supply, Tail, Var, Vars,
};
use rustc_hash::FxHashMap;

pub fn convert(global: &mut Global) {
    let Some(body) = global.def.body_mut() else {
        return;
    };
    let mut survey = Survey::new(global.supply);
    survey.body(body);
    let is_value =
        |&var: &Var| survey.vars[var.index()].arity.is_some() && !survey.is_only_called(var);
    if !survey.free.keys().any(is_value) {
        return;
    }
    let mut flows = Flows {
        survey: &survey,
        nodes: vec![Node::default(); global.supply.vars as usize],
        functions: FxHashMap::default(),
        joins: FxHashMap::default(),
        open: Vec::new(),
        clock: 0,
    };
    flows.body(body);
    let mut rewriter = Rewriter {
        extras: flows.extras(),
        supply: &mut global.supply,
        renamed: FxHashMap::default(),
    };
    if !rewriter.extras.is_empty() {
        rewriter.body(body);
    }
}

/// What is known of one variable.
#[derive(Clone, Default)]
struct Node {
    /// When it is bound. Of two variables in scope, the outer has the earlier time. A
    /// parameter has the time of its function or join point.
    born: u32,
    /// All of its values come from its neighbours, or it names a function.
    sources_known: bool,
    escapes: bool,
    neighbours: Vars,
    calls: Vec<Site>,
}

#[derive(Clone, Copy)]
struct Site {
    arguments: usize,
    /// The innermost closure around the call, and the number of closures around it.
    closure: Option<Var>,
    depth: u32,
}

/// The graph whose components are the webs.
struct Flows<'s> {
    survey: &'s Survey,
    nodes: Vec<Node>,
    /// The parameters of each function that is only called.
    functions: FxHashMap<Var, Vars>,
    joins: FxHashMap<Label, Vars>,
    open: Vec<Var>,
    clock: u32,
}

impl Flows<'_> {
    fn bind(&mut self, vars: &[Var], sources_known: bool) {
        for var in vars {
            let node = &mut self.nodes[var.index()];
            (node.born, node.sources_known) = (self.clock, sources_known);
        }
    }

    fn body(&mut self, body: &Body) {
        body.stmts.iter().for_each(|stmt| self.stmt(stmt));
        match &body.tail {
            Tail::Call(call, _) => self.call(call),
            Tail::Jump(label, args) => self.pass(args, &self.joins[label].clone()),
            tail => tail.atoms(&mut |&atom| self.escape(atom)),
        }
        if let Tail::Case(case) = &body.tail {
            self.clock += 1;
            for alt in &case.alts {
                self.bind(&alt.fields, false);
            }
        }
        body.tail.branches(&mut |branch| self.body(branch));
    }

    fn stmt(&mut self, stmt: &Stmt) {
        self.clock += 1;
        match stmt {
            Stmt::Let { vars, op, .. } => {
                self.bind(vars, matches!(op, Op::Move(_) | Op::Eval(_)));
                match op {
                    Op::Move(atom) | Op::Eval(atom) => self.pass(&[*atom], vars),
                    Op::Call(call) => self.call(call),
                    Op::Prim(..) => op.atoms(&mut |&atom| self.escape(atom)),
                }
            }
            _ => stmt.atoms(&mut |&atom| self.escape(atom)),
        }
        for binding in stmt.bindings() {
            self.bind(&[binding.var], matches!(binding.object, Object::Fun(_)));
            if let Object::Fun(function) = &binding.object {
                let only_called = self.survey.is_only_called(binding.var);
                self.bind(&function.params, only_called);
                if only_called {
                    self.functions.insert(binding.var, function.params.clone());
                }
            }
        }
        for join in stmt.joins() {
            self.bind(&join.params, true);
            self.joins.insert(join.label, join.params.clone());
        }
        for binding in stmt.bindings() {
            if let Some(body) = binding.object.body() {
                self.open.push(binding.var);
                self.body(body);
                self.open.pop();
            }
        }
        stmt.joins().iter().for_each(|join| self.body(&join.body));
    }

    fn call(&mut self, call: &Call) {
        let callee = call.callee.as_var();
        if let Some(params) = callee.and_then(|var| self.functions.get(&var).cloned()) {
            return self.pass(&call.args, &params);
        }
        call.args.iter().for_each(|&arg| self.escape(arg));
        if let Some(var) = callee {
            self.nodes[var.index()].calls.push(Site {
                arguments: call.args.len(),
                closure: self.open.last().copied(),
                depth: self.open.len() as u32,
            });
        }
    }

    fn pass(&mut self, args: &[Atom], params: &[Var]) {
        for (arg, &param) in args.iter().zip(params) {
            match arg.as_var() {
                Some(var) => {
                    self.nodes[var.index()].neighbours.push(param);
                    self.nodes[param.index()].neighbours.push(var);
                }
                None => self.nodes[param.index()].sources_known = false,
            }
        }
    }

    fn escape(&mut self, atom: Atom) {
        if let Atom::Var(var) = atom {
            self.nodes[var.index()].escapes = true;
        }
    }

    /// For each member of a web that changes, the further arguments that its calls pass.
    fn extras(&self) -> FxHashMap<Var, Vars> {
        let mut extras = FxHashMap::default();
        let mut seen = vec![false; self.nodes.len()];
        for (index, usage) in self.survey.vars.iter().enumerate() {
            let Some(arity) = usage.arity else { continue };
            if self.nodes[index].neighbours.is_empty() || std::mem::replace(&mut seen[index], true)
            {
                continue;
            }
            let mut web = vec![Var::new(index as u32, Rep::Val)];
            let mut next = 0;
            while let Some(member) = web.get(next) {
                let neighbours = self.nodes[member.index()].neighbours.iter();
                web.extend(
                    neighbours.filter(|var| !std::mem::replace(&mut seen[var.index()], true)),
                );
                next += 1;
            }
            if self.is_private(&web, arity) {
                let vars = self.at_hand(&web, arity);
                if !vars.is_empty() {
                    extras.extend(web.iter().map(|&member| (member, vars.clone())));
                }
            }
        }
        extras
    }

    fn arity(&self, var: Var) -> Option<u8> {
        self.survey.vars[var.index()].arity
    }

    fn is_private(&self, web: &[Var], arity: u8) -> bool {
        web.iter().all(|&member| {
            let node = &self.nodes[member.index()];
            node.sources_known
                && !node.escapes
                && self.arity(member).is_none_or(|own| own == arity)
                && (node.calls.iter()).all(|site| site.arguments == usize::from(arity))
        })
    }

    /// The variables that may leave a private web, whose first member is a function.
    /// See Note [Webs].
    fn at_hand(&self, web: &[Var], arity: u8) -> Vars {
        let captures = |closure, var| self.survey.captures.contains(&(closure, var));
        let suits = |var: Var, member: Var| {
            let node = &self.nodes[member.index()];
            let has_it = |site: &Site| {
                site.depth == self.survey.vars[var.index()].depth
                    || site.closure.is_some_and(|closure| captures(closure, var))
            };
            self.nodes[var.index()].born < node.born
                && (self.arity(member).is_none() || captures(member, var))
                && node.calls.iter().all(has_it)
        };
        (self.survey.free[&web[0]].iter().copied())
            .filter(|&var| var.rep() == Rep::Val && self.arity(var).is_none())
            .take(ARGUMENT_REGISTERS.saturating_sub(arity.into()))
            .filter(|&var| web.iter().all(|&member| suits(var, member)))
            .collect()
    }
}

struct Rewriter<'g> {
    extras: FxHashMap<Var, Vars>,
    supply: &'g mut Supply,
    /// The parameter that stands for each variable in the functions that are being rewritten.
    renamed: FxHashMap<Var, Var>,
}

impl Rewriter<'_> {
    fn body(&mut self, body: &mut Body) {
        for stmt in &mut body.stmts {
            if let Stmt::Let {
                op: Op::Call(call), ..
            } = stmt
            {
                self.call(call);
            }
            stmt.atoms_mut(&mut |atom| self.atom(atom));
            for binding in stmt.bindings_mut() {
                self.object(binding.var, &mut binding.object);
            }
            for join in stmt.joins_mut() {
                self.body(&mut join.body);
            }
        }
        if let Tail::Call(call, _) = &mut body.tail {
            self.call(call);
        }
        body.tail.atoms_mut(&mut |atom| self.atom(atom));
        body.tail.branches_mut(&mut |branch| self.body(branch));
    }

    fn object(&mut self, name: Var, object: &mut Object) {
        let mut outer = Vec::new();
        if let (Object::Fun(function), Some(extras)) = (&mut *object, self.extras.get(&name)) {
            for &var in extras {
                let param = self.supply.var(Rep::Val);
                function.params.push(param);
                outer.push((var, self.renamed.insert(var, param).unwrap_or(var)));
            }
        }
        if let Some(body) = object.body_mut() {
            self.body(body);
        }
        self.renamed.extend(outer);
    }

    fn call(&self, call: &mut Call) {
        if let Some(extras) = call.callee.as_var().and_then(|var| self.extras.get(&var)) {
            call.args.extend(var_atoms(extras));
        }
    }

    fn atom(&self, atom: &mut Atom) {
        if let Some(&param) = atom.as_var().and_then(|var| self.renamed.get(&var)) {
            *atom = Atom::Var(param);
        }
    }
}
