//! Generic walks over Fleet. They recurse as deep as the program nests, so
//! callers run under [`crate::with_deep_stack`].

use crate::{Atom, Body, Call, Def, Global, GlobalId, Label, Object, Op, Stmt, Tail, Var};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// Defines each walk for shared and for mutable access.
macro_rules! walks {
    ($atoms:ident $children:ident $branches:ident $branch_list:ident $all_atoms:ident $all_bodies:ident
     $bindings:ident $joins:ident $body:ident $iter:ident $($mutable:ident)?) => {
        impl Op {
            /// Visits the operands.
            pub fn $atoms(&$($mutable)? self, f: &mut impl FnMut(&$($mutable)? Atom)) {
                match self {
                    Op::Move(atom) | Op::Eval(atom) => f(atom),
                    Op::Call(call) => {
                        f(&$($mutable)? call.callee);
                        call.args.$iter().for_each(f);
                    }
                    Op::Prim(_, args) => args.$iter().for_each(f),
                }
            }
        }

        impl Stmt {
            /// Visits the operands, but not those in nested bodies.
            pub fn $atoms(&$($mutable)? self, f: &mut impl FnMut(&$($mutable)? Atom)) {
                if let Stmt::Let { op, .. } = self {
                    op.$atoms(f);
                }
                for binding in self.$bindings() {
                    if let Object::Con(_, args) = &$($mutable)? binding.object {
                        args.$iter().for_each(&mut *f);
                    }
                }
            }

            /// Visits the bodies of the closures and join points that this binds.
            pub fn $children(&$($mutable)? self, f: &mut impl FnMut(&$($mutable)? Body)) {
                for binding in self.$bindings() {
                    if let Some(body) = binding.object.$body() {
                        f(body);
                    }
                }
                for join in self.$joins() {
                    f(&$($mutable)? join.body);
                }
            }
        }

        impl Tail {
            /// Visits the operands, but not those in branches.
            pub fn $atoms(&$($mutable)? self, f: &mut impl FnMut(&$($mutable)? Atom)) {
                match self {
                    Tail::Return(atoms) | Tail::Jump(_, atoms) => atoms.$iter().for_each(f),
                    Tail::Eval(atom, _) | Tail::Raise(atom, ..) => f(atom),
                    Tail::Call(call, _) => {
                        f(&$($mutable)? call.callee);
                        call.args.$iter().for_each(f);
                    }
                    Tail::Case(case) => f(&$($mutable)? case.value),
                    Tail::Switch(switch) => f(&$($mutable)? switch.value),
                    Tail::Unreachable => {}
                }
            }

            /// The branches of a `case` or `switch`, the default last.
            pub fn $branch_list(&$($mutable)? self) -> SmallVec<[&$($mutable)? Body; 4]> {
                match self {
                    Tail::Case(case) => (case.alts.$iter().map(|alt| &$($mutable)? alt.body))
                        .chain(case.default.$iter())
                        .collect(),
                    Tail::Switch(switch) => (switch.arms.$iter().map(|(_, body)| body))
                        .chain([&$($mutable)? switch.default])
                        .collect(),
                    _ => SmallVec::new(),
                }
            }

            /// Visits the same, and allocates nothing.
            pub fn $branches(&$($mutable)? self, f: &mut impl FnMut(&$($mutable)? Body)) {
                match self {
                    Tail::Case(case) => {
                        case.alts.$iter().for_each(|alt| f(&$($mutable)? alt.body));
                        case.default.$iter().for_each(f);
                    }
                    Tail::Switch(switch) => {
                        switch.arms.$iter().for_each(|(_, body)| f(body));
                        f(&$($mutable)? switch.default);
                    }
                    _ => {}
                }
            }
        }

        impl Body {
            /// Visits this body, and then every body inside it.
            pub fn $all_bodies(&$($mutable)? self, f: &mut impl FnMut(&$($mutable)? Body)) {
                f(self);
                for stmt in self.stmts.$iter() {
                    stmt.$children(&mut |body| body.$all_bodies(f));
                }
                self.tail.$branches(&mut |body| body.$all_bodies(f));
            }

            /// Visits every operand, at any depth.
            pub fn $all_atoms(&$($mutable)? self, f: &mut impl FnMut(&$($mutable)? Atom)) {
                self.$all_bodies(&mut |body| {
                    body.stmts.$iter().for_each(|stmt| stmt.$atoms(f));
                    body.tail.$atoms(f);
                });
            }
        }

        impl Def {
            /// Visits every operand, at any depth.
            pub fn $all_atoms(&$($mutable)? self, f: &mut impl FnMut(&$($mutable)? Atom)) {
                if let Def::Con(_, args) = self {
                    args.$iter().for_each(f);
                } else if let Some(body) = self.$body() {
                    body.$all_atoms(f);
                }
            }
        }
    };
}

walks!(atoms children branches branch_list all_atoms all_bodies bindings joins body iter);
walks!(atoms_mut children_mut branches_mut branch_list_mut all_atoms_mut all_bodies_mut
       bindings_mut joins_mut body_mut iter_mut mut);

impl Body {
    /// Whether it ends in an exception or a fault.
    pub fn fails(&self) -> bool {
        matches!(self.tail, Tail::Raise(..) | Tail::Unreachable)
    }

    /// The calls among this body's own statements, and its tail.
    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        let waiting = self.stmts.iter().filter_map(|stmt| match stmt {
            Stmt::Let {
                op: Op::Call(call), ..
            } => Some(call),
            _ => None,
        });
        waiting.chain(match &self.tail {
            Tail::Call(call, _) => Some(call),
            _ => None,
        })
    }

    /// Visits every variable that is bound inside this body, at any depth.
    pub fn all_binders(&self, f: &mut impl FnMut(Var)) {
        self.all_bodies(&mut |body| {
            for stmt in &body.stmts {
                if let Stmt::Let { vars, .. } = stmt {
                    vars.iter().copied().for_each(&mut *f);
                }
                for binding in stmt.bindings() {
                    f(binding.var);
                    if let Object::Fun(function) = &binding.object {
                        function.params.iter().copied().for_each(&mut *f);
                    }
                }
                for join in stmt.joins() {
                    join.params.iter().copied().for_each(&mut *f);
                }
            }
            if let Tail::Case(case) = &body.tail {
                for alt in &case.alts {
                    alt.fields.iter().copied().for_each(&mut *f);
                }
            }
        });
    }

    /// The variables that this body uses, and that neither it nor `params` binds,
    /// in order of first use. Takes time in proportion to the body's size.
    pub fn free_vars(&self, params: &[Var]) -> Vec<Var> {
        let mut seen: FxHashSet<Var> = params.iter().copied().collect();
        self.all_binders(&mut |var| {
            seen.insert(var);
        });
        let mut free = Vec::new();
        self.all_atoms(&mut |atom| free.extend(atom.as_var().filter(|&var| seen.insert(var))));
        free
    }

    /// The label of each jump to a join point that is declared outside this body.
    pub fn free_labels(&self) -> Vec<Label> {
        let (mut used, mut declared) = (Vec::new(), FxHashSet::default());
        self.all_bodies(&mut |body| {
            declared.extend(body.stmts.iter().flat_map(Stmt::joins).map(|it| it.label));
            if let Tail::Jump(label, _) = body.tail {
                used.push(label);
            }
        });
        used.retain(|label| !declared.contains(label));
        used
    }

    /// The number of statements and tails, at any depth.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.all_bodies(&mut |body| size += body.stmts.len() + 1);
        size
    }
}

impl Global {
    /// Visits each mention of a global in the definition. Hints do not count.
    pub fn references(&self, f: &mut impl FnMut(GlobalId)) {
        self.def.all_atoms(&mut |atom| {
            if let Atom::Global(id) = atom {
                f(*id);
            }
        });
    }
}
