//! Moves code from one global to another, by giving it the other's variables and labels.

use crate::{Atom, Atoms, Body, Function, Label, Object, Stmt, Supply, Tail, Var};
use rustc_hash::FxHashMap;

/// Replaces the variables that it was told of, and gives all others fresh names.
#[derive(Default)]
pub struct Renamer {
    pub supply: Supply,
    vars: FxHashMap<Var, Var>,
    labels: FxHashMap<Label, Label>,
    values: FxHashMap<Var, Atom>,
}

impl Renamer {
    pub fn continuing(supply: Supply) -> Renamer {
        Renamer {
            supply,
            ..Renamer::default()
        }
    }

    /// Puts `value` in place of a free variable.
    pub fn substitute(&mut self, var: Var, value: Atom) {
        self.values.insert(var, value);
    }

    /// Sends the jumps to a join point that is declared outside the code to another.
    pub fn redirect(&mut self, old: Label, new: Label) {
        self.labels.insert(old, new);
    }

    pub fn function(&mut self, function: &mut Function) {
        self.vars(&mut function.params);
        self.body(&mut function.body);
    }

    pub fn body(&mut self, body: &mut Body) {
        body.all_bodies_mut(&mut |body| {
            body.stmts.iter_mut().for_each(|stmt| self.stmt(stmt));
            body.tail.atoms_mut(&mut |atom| self.atom(atom));
            match &mut body.tail {
                Tail::Jump(label, _) => self.label(label),
                Tail::Case(case) => {
                    for alt in &mut case.alts {
                        self.vars(&mut alt.fields);
                    }
                }
                _ => {}
            }
        });
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        stmt.atoms_mut(&mut |atom| self.atom(atom));
        if let Stmt::Let { vars, .. } = stmt {
            self.vars(vars);
        }
        for binding in stmt.bindings_mut() {
            self.var(&mut binding.var);
            if let Object::Fun(function) = &mut binding.object {
                self.vars(&mut function.params);
            }
        }
        for join in stmt.joins_mut() {
            self.label(&mut join.label);
            self.vars(&mut join.params);
        }
    }

    fn atom(&mut self, atom: &mut Atom) {
        if let Atom::Var(var) = atom {
            match self.values.get(var) {
                Some(&value) => *atom = value,
                None => self.var(var),
            }
        }
    }

    fn vars(&mut self, vars: &mut [Var]) {
        vars.iter_mut().for_each(|var| self.var(var));
    }

    fn var(&mut self, var: &mut Var) {
        let rep = var.rep();
        *var = *self
            .vars
            .entry(*var)
            .or_insert_with(|| self.supply.var(rep));
    }

    fn label(&mut self, label: &mut Label) {
        let fresh = || self.supply.label();
        *label = *self.labels.entry(*label).or_insert_with(fresh);
    }
}

pub fn var_atoms(vars: &[Var]) -> Atoms {
    vars.iter().map(|&var| Atom::Var(var)).collect()
}
