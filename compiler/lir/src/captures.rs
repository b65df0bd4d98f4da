//! Finds what each closure of a global captures, in one walk.

use crate::allowance::{Allowance, TooWide};
use lazyvm_fleet::{Atom, Body, Object, Stmt, Tail, Var};
use rustc_hash::FxHashMap;

const CAPTURE_ENTRIES: usize = 4;

pub struct Captures {
    /// For each variable bound to a closure: its free variables, with the `val`s first.
    /// A function reaches itself through its own closure, so it is not among them.
    pub of: FxHashMap<Var, Vec<Var>>,
    /// For each variable index, whether anything mentions it.
    pub used: Vec<bool>,
    /// For each variable index, how many closures enclose its binding.
    depths: Vec<u32>,
    /// For each enclosing closure, the free variables found so far, with repeats.
    open: Vec<Vec<Var>>,
    pub allowance: Allowance,
}

impl Captures {
    pub fn find(body: &Body, var_count: usize) -> Result<Captures, TooWide> {
        let mut captures = Captures {
            of: FxHashMap::default(),
            used: vec![false; var_count],
            depths: vec![0; var_count],
            open: Vec::new(),
            allowance: Allowance::default(),
        };
        captures.body(body);
        captures.allowance.spend(0)?;
        Ok(captures)
    }

    fn bind(&mut self, vars: &[Var]) {
        for var in vars {
            self.depths[var.index()] = self.open.len() as u32;
        }
    }

    fn mention(&mut self, atom: &Atom) {
        let Some(var) = atom.as_var() else { return };
        self.used[var.index()] = true;
        if (self.depths[var.index()] as usize) < self.open.len() {
            self.open.last_mut().expect("inside a closure").push(var);
        }
    }

    fn body(&mut self, body: &Body) {
        for stmt in &body.stmts {
            if let Stmt::Let { vars, .. } = stmt {
                self.bind(vars);
            }
            stmt.bindings()
                .iter()
                .for_each(|binding| self.bind(&[binding.var]));
            stmt.atoms(&mut |atom| self.mention(atom));
            for binding in stmt.bindings() {
                self.closure(binding.var, &binding.object);
            }
            for join in stmt.joins() {
                self.bind(&join.params);
                self.body(&join.body);
            }
        }
        body.tail.atoms(&mut |atom| self.mention(atom));
        if let Tail::Case(case) = &body.tail {
            case.alts.iter().for_each(|alt| self.bind(&alt.fields));
        }
        body.tail.branches(&mut |branch| self.body(branch));
    }

    fn closure(&mut self, var: Var, object: &Object) {
        let Some(body) = object.body() else { return };
        self.open.push(Vec::new());
        if let Object::Fun(function) = object {
            self.bind(&function.params);
        }
        self.body(body);
        let mut free = self.open.pop().expect("pushed above");
        free.sort_unstable_by_key(|var| (var.rep(), var.index()));
        free.dedup();
        // Each becomes a field and a load, which are far larger than an entry of a live set.
        // Once the allowance is spent the walk only has to end, and `find` reports it.
        if self.allowance.spend(CAPTURE_ENTRIES * free.len()).is_err() {
            return;
        }
        if matches!(object, Object::Fun(_)) {
            free.retain(|&other| other != var);
        }
        free.iter()
            .for_each(|&other| self.mention(&Atom::Var(other)));
        self.of.insert(var, free);
    }
}
