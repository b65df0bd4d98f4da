//! Finds the thunks that read one part of a lazy pair. See Note [Late demands].

use crate::block::own_bodies;
use lazyvm_fleet::{Atom, Body, Object, Op, Rep, Stmt, Tail, Var};
use rustc_hash::FxHashSet;

/// Learns of each variable as its binder is passed.
#[derive(Default)]
pub struct Selections {
    results: FxHashSet<Var>,
    /// The fields of a tuple that a call returned, selector thunks, and thunks that read any of these.
    parts: FxHashSet<Var>,
    /// Parameters and other fields. One may be an accumulator, whose thunks must not form a chain.
    carriers: FxHashSet<Var>,
    readers: FxHashSet<Var>,
}

impl Selections {
    /// Whether running this thunk early might build all of a list that another part leads to.
    pub fn is_reader(&self, thunk: Var) -> bool {
        self.readers.contains(&thunk)
    }

    pub fn params(&mut self, params: &[Var]) {
        (self.carriers).extend(params.iter().filter(|it| it.rep() == Rep::Val));
    }

    pub fn body(&mut self, body: &Body) {
        for stmt in &body.stmts {
            match stmt {
                Stmt::Let {
                    vars,
                    op: Op::Call(_),
                    ..
                } if vars.len() == 1 => self.results.extend(vars),
                Stmt::Let {
                    vars,
                    op: Op::Call(_),
                    ..
                } => (self.parts).extend(vars.iter().filter(|it| it.rep() == Rep::Val)),
                Stmt::Alloc(binding) => {
                    if let Object::Thunk(thunk) = &binding.object {
                        self.thunk(binding.var, &thunk.body);
                    }
                }
                _ => {}
            }
        }
        if let Tail::Case(case) = &body.tail {
            let is_result = case
                .value
                .as_var()
                .is_some_and(|it| self.results.contains(&it));
            match &case.alts[..] {
                [alt] if is_result && alt.con.tag == 0 && alt.con.vals > 1 => {
                    self.parts.extend(&alt.fields[..alt.con.vals.into()])
                }
                alts => alts.iter().for_each(|alt| self.params(&alt.fields)),
            }
        }
    }

    fn thunk(&mut self, var: Var, thunk: &Body) {
        if thunk.as_selector().is_some() {
            self.parts.insert(var);
            return;
        } else if self.parts.is_empty() {
            return;
        }
        let (mut bound, mut read, mut works) = (FxHashSet::<Var>::default(), Vec::new(), false);
        own_bodies(thunk, &mut |body| {
            let mut note = |atom: &Atom| read.extend(atom.as_var());
            body.tail.atoms(&mut note);
            works |= matches!(body.tail, Tail::Call(..));
            for stmt in &body.stmts {
                stmt.atoms(&mut note);
                works |= matches!(
                    stmt,
                    Stmt::Loop(_)
                        | Stmt::Let {
                            op: Op::Call(_),
                            ..
                        }
                );
                bound.extend(stmt.joins().iter().flat_map(|it| &it.params));
            }
            if let Tail::Case(case) = &body.tail {
                bound.extend(case.alts.iter().flat_map(|it| &it.fields));
            }
        });
        read.retain(|it: &Var| !bound.contains(it));
        if read.iter().any(|it| self.parts.contains(it))
            && !read.iter().any(|it| self.carriers.contains(it))
        {
            self.parts.insert(var);
            if works || read.iter().any(|it| self.readers.contains(it)) {
                self.readers.insert(var);
            }
        }
    }
}
