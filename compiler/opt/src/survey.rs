//! Finds what the closures of one global capture, and which local functions are only called.

use lazyvm_fleet::{Atom, Binding, Body, Call, Object, Op, Stmt, Supply, Tail, Var};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// The number of closures around its binder.
    pub depth: u32,
    pub arity: Option<u8>,
    /// Some use is not a known call.
    escapes: bool,
}

/// The free variables of each closure, and how each function is used.
pub struct Survey {
    pub vars: Vec<Usage>,
    open: Vec<(Var, Vec<Var>)>,
    pub captures: FxHashSet<(Var, Var)>,
    pub free: FxHashMap<Var, Vec<Var>>,
    /// For each local function, the closures that hold it.
    pub holders: FxHashMap<Var, Vec<Var>>,
}

impl Survey {
    pub fn new(supply: Supply) -> Survey {
        Survey {
            vars: vec![Usage::default(); supply.vars as usize],
            open: Vec::new(),
            captures: FxHashSet::default(),
            free: FxHashMap::default(),
            holders: FxHashMap::default(),
        }
    }

    fn bind(&mut self, vars: &[Var]) {
        vars.iter()
            .for_each(|var| self.vars[var.index()].depth = self.open.len() as u32);
    }

    pub fn body(&mut self, body: &Body) {
        for stmt in &body.stmts {
            for binding in stmt.bindings() {
                self.bind(&[binding.var]);
                if let Object::Fun(function) = &binding.object {
                    self.vars[binding.var.index()].arity = Some(function.params.len() as u8);
                }
            }
            match stmt {
                Stmt::Let {
                    op: Op::Call(call), ..
                } => self.call(call),
                _ => stmt.atoms(&mut |&atom| self.mention(atom, true)),
            }
            if let Stmt::Let { vars, .. } = stmt {
                self.bind(vars);
            }
            stmt.bindings()
                .iter()
                .for_each(|binding| self.closure(binding));
            for join in stmt.joins() {
                self.bind(&join.params);
                self.body(&join.body);
            }
        }
        match &body.tail {
            Tail::Call(call, _) => self.call(call),
            tail => tail.atoms(&mut |&atom| self.mention(atom, true)),
        }
        if let Tail::Case(case) = &body.tail {
            case.alts.iter().for_each(|alt| self.bind(&alt.fields));
        }
        body.tail.branches(&mut |branch| self.body(branch));
    }

    fn closure(&mut self, binding: &Binding) {
        let Some(body) = binding.object.body() else {
            return;
        };
        self.open.push((binding.var, Vec::new()));
        if let Object::Fun(function) = &binding.object {
            self.bind(&function.params);
        }
        self.body(body);
        self.free.extend(self.open.pop());
    }

    fn call(&mut self, call: &Call) {
        let arity = call
            .callee
            .as_var()
            .and_then(|var| self.vars[var.index()].arity);
        self.mention(call.callee, arity.map(usize::from) != Some(call.args.len()));
        call.args.iter().for_each(|&arg| self.mention(arg, true));
    }

    fn mention(&mut self, atom: Atom, escapes: bool) {
        let Atom::Var(var) = atom else { return };
        let usage = &mut self.vars[var.index()];
        usage.escapes |= escapes;
        for (closure, free) in self.open[usage.depth as usize..].iter_mut().rev() {
            if !self.captures.insert((*closure, var)) {
                break;
            }
            free.push(var);
            if usage.arity.is_some() {
                self.holders.entry(var).or_default().push(*closure);
            }
        }
    }

    pub fn is_only_called(&self, var: Var) -> bool {
        let usage = self.vars[var.index()];
        usage.arity.is_some() && !usage.escapes
    }
}
