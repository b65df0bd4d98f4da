//! Copies of code within one global.

use lazyvm_fleet::{Atom, Body, Label, Object, Stmt, Supply, Tail, Var};
use rustc_hash::FxHashMap;

/// Remembers what each variable is a copy of, so that facts about it still apply.
#[derive(Default)]
pub struct Copies(FxHashMap<Var, Var>);

impl Copies {
    pub fn original(&self, atom: Atom) -> Atom {
        let original = atom.as_var().and_then(|var| self.0.get(&var));
        original.map_or(atom, |&var| var.into())
    }

    pub fn var(&mut self, var: Var, supply: &mut Supply) -> Var {
        let copy = supply.var(var.rep());
        self.0.insert(copy, *self.0.get(&var).unwrap_or(&var));
        copy
    }

    /// A copy with binders of its own, and with some free variables replaced.
    pub fn body(&mut self, body: &Body, replaced: &[(Var, Atom)], supply: &mut Supply) -> Body {
        let mut copy = body.clone();
        let mut vars: FxHashMap<Var, Atom> = replaced.iter().copied().collect();
        let mut labels: FxHashMap<Label, Label> = FxHashMap::default();
        copy.all_bodies_mut(&mut |body| {
            for join in body.stmts.iter_mut().flat_map(Stmt::joins_mut) {
                join.label = *labels.entry(join.label).or_insert(supply.label());
            }
            binders(body, &mut |var| {
                let old = std::mem::replace(var, self.var(*var, supply));
                vars.insert(old, (*var).into());
            });
            if let Tail::Jump(label, _) = &mut body.tail {
                *label = *labels.get(label).unwrap_or(label);
            }
        });
        copy.all_atoms_mut(&mut |atom| {
            *atom = *atom.as_var().and_then(|var| vars.get(&var)).unwrap_or(atom);
        });
        copy
    }
}

/// Visits what a body binds, leaving out the bodies inside it.
fn binders(body: &mut Body, f: &mut impl FnMut(&mut Var)) {
    for stmt in &mut body.stmts {
        if let Stmt::Let { vars, .. } = stmt {
            vars.iter_mut().for_each(&mut *f);
        }
        for binding in stmt.bindings_mut() {
            f(&mut binding.var);
            if let Object::Fun(function) = &mut binding.object {
                function.params.iter_mut().for_each(&mut *f);
            }
        }
        for join in stmt.joins_mut() {
            join.params.iter_mut().for_each(&mut *f);
        }
    }
    if let Tail::Case(case) = &mut body.tail {
        (case.alts.iter_mut().flat_map(|alt| &mut alt.fields)).for_each(f);
    }
}

/// Whether a body has at most `limit` statements and tails. Looks at no more.
pub fn is_small(body: &Body, limit: usize) -> bool {
    fn spend(body: &Body, left: &mut Option<usize>) {
        *left = left.and_then(|left| left.checked_sub(body.stmts.len() + 1));
        if left.is_some() {
            (body.stmts.iter()).for_each(|stmt| stmt.children(&mut |child| spend(child, left)));
            body.tail.branches(&mut |branch| spend(branch, left));
        }
    }
    let mut left = Some(limit);
    spend(body, &mut left);
    left.is_some()
}
