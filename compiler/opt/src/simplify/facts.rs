//! What is known of the variables of the code being written. A fact from a variable's
//! definition holds wherever it is in scope. One learnt from an `eval` or a branch holds only
//! on that path, and is undone by way of a trail.

use super::Simplifier;
use super::functions::LocalId;
use lazyvm_fleet::{Atom, Atoms, Con, Def, GlobalId, Prim, Var};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
pub(super) enum Fact {
    Unknown,
    Evaluated,
    /// Use this instead: it has the same value, and is evaluated.
    Same(Atom),
    Con(Con, Span),
    /// Made from this raw value.
    Boxed(Atom),
    /// The result of a comparison, which is cheapest right before its `case`.
    Test,
    Function(LocalId),
    /// A known function, followed by too few arguments for it.
    Partial(Span),
}

/// Atoms that a fact holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    start: u32,
    end: u32,
}

/// A computation that need not be repeated.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Computed {
    Prim(Prim, Atom, Atom),
    /// The value of a constant. It is shared only within one closure, since capturing it
    /// costs more than finding it again.
    Global(GlobalId, u32),
    /// The constructor that this is the first field of.
    Owner(Var),
}

enum Undo {
    Fact(Var, Fact),
    Computed(Computed),
}

#[derive(Default)]
pub(super) struct Facts {
    vars: Vec<Fact>,
    atoms: Vec<Atom>,
    computed: FxHashMap<Computed, Atom>,
    trail: Vec<Undo>,
}

impl Facts {
    pub fn add_var(&mut self) {
        self.vars.push(Fact::Unknown);
    }

    pub fn of(&self, var: Var) -> Fact {
        self.vars[var.index()]
    }

    pub fn define(&mut self, var: Var, fact: Fact) {
        self.vars[var.index()] = fact;
    }

    pub fn refine(&mut self, var: Var, fact: Fact) {
        let old = std::mem::replace(&mut self.vars[var.index()], fact);
        self.trail.push(Undo::Fact(var, old));
    }

    pub fn note_evaluated(&mut self, atom: Atom) {
        if let Atom::Var(var) = atom
            && matches!(self.of(var), Fact::Unknown)
        {
            self.refine(var, Fact::Evaluated);
        }
    }

    pub fn store(&mut self, atoms: &[Atom]) -> Span {
        let start = self.atoms.len() as u32;
        self.atoms.extend_from_slice(atoms);
        Span {
            start,
            end: self.atoms.len() as u32,
        }
    }

    pub fn atoms(&self, span: Span) -> &[Atom] {
        &self.atoms[span.start as usize..span.end as usize]
    }

    pub fn recall(&self, computed: Computed) -> Option<Atom> {
        self.computed.get(&computed).copied()
    }

    pub fn remember(&mut self, computed: Computed, value: Atom) {
        if let std::collections::hash_map::Entry::Vacant(entry) = self.computed.entry(computed) {
            entry.insert(value);
            self.trail.push(Undo::Computed(computed));
        }
    }

    pub fn value_of(&self, global: GlobalId, closure: u32) -> Option<Atom> {
        self.recall(Computed::Global(global, closure))
    }

    pub fn note_value_of(&mut self, global: GlobalId, closure: u32, value: Var) {
        self.remember(Computed::Global(global, closure), value.into());
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for undo in self.trail.drain(mark..).rev() {
            match undo {
                Undo::Fact(var, old) => self.vars[var.index()] = old,
                Undo::Computed(computed) => drop(self.computed.remove(&computed)),
            }
        }
    }
}

impl Simplifier<'_, '_> {
    /// What is known of a resolved atom, literals and globals included.
    pub(super) fn fact(&mut self, atom: Atom) -> Fact {
        match atom {
            Atom::Var(var) => self.facts.of(var),
            Atom::BoxedInt(value) => Fact::Boxed(Atom::Int(value)),
            Atom::BoxedFloat(bits) => Fact::Boxed(Atom::Float(bits)),
            Atom::Con(con) => Fact::Con(con, Span::default()),
            Atom::Int(_) | Atom::Float(_) => Fact::Unknown,
            Atom::Global(global) => match self.world.def(global) {
                Def::Con(con, fields) => Fact::Con(*con, self.facts.store(fields)),
                _ if self.is_evaluated(atom) => Fact::Evaluated,
                _ => Fact::Unknown,
            },
        }
    }

    pub(super) fn is_evaluated(&self, atom: Atom) -> bool {
        match atom {
            Atom::Var(var) => !matches!(self.facts.of(var), Fact::Unknown | Fact::Same(_)),
            Atom::Global(global) => !self.world.def(global).may_be_thunk(),
            _ => true,
        }
    }

    pub(super) fn local_of(&self, atom: Atom) -> Option<LocalId> {
        match self.facts.of(atom.as_var()?) {
            Fact::Function(local) => Some(local),
            _ => None,
        }
    }

    /// The callee and the arguments of a partial application.
    pub(super) fn partial_of(&self, atom: Atom) -> Option<(Atom, Atoms)> {
        match self.facts.of(atom.as_var()?) {
            Fact::Partial(span) => {
                let (callee, args) = self.facts.atoms(span).split_first()?;
                Some((*callee, Atoms::from_slice(args)))
            }
            _ => None,
        }
    }
}
