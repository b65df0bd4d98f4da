//! Visits what a definition takes from its program's tables, so that it can move to another.

use crate::{Atom, Con, Def, GlobalId, Object, Pos, Stmt, Tail};

impl Def {
    pub(crate) fn all_globals_mut(&mut self, f: &mut impl FnMut(&mut GlobalId)) {
        self.all_atoms_mut(&mut |atom| {
            if let Atom::Global(id) = atom {
                f(id);
            }
        });
    }

    pub fn all_cons_mut(&mut self, f: &mut impl FnMut(&mut Con)) {
        fn in_atom(atom: &mut Atom, f: &mut impl FnMut(&mut Con)) {
            if let Atom::Con(con) = atom {
                f(con);
            }
        }
        if let Def::Con(con, fields) = self {
            f(con);
            fields.iter_mut().for_each(|field| in_atom(field, f));
        }
        let Some(body) = self.body_mut() else { return };
        body.all_bodies_mut(&mut |body| {
            for stmt in &mut body.stmts {
                stmt.atoms_mut(&mut |atom| in_atom(atom, f));
                for binding in stmt.bindings_mut() {
                    if let Object::Con(con, _) = &mut binding.object {
                        f(con);
                    }
                }
            }
            body.tail.atoms_mut(&mut |atom| in_atom(atom, f));
            if let Tail::Case(case) = &mut body.tail {
                case.alts.iter_mut().for_each(|alt| f(&mut alt.con));
            }
        });
    }

    pub fn all_positions_mut(&mut self, f: &mut impl FnMut(&mut Pos)) {
        let Some(body) = self.body_mut() else { return };
        body.all_bodies_mut(&mut |body| {
            for stmt in &mut body.stmts {
                if let Stmt::Let { pos, .. } = stmt {
                    f(pos);
                }
                (stmt.bindings_mut().iter_mut()).for_each(|binding| f(&mut binding.pos));
            }
            match &mut body.tail {
                Tail::Eval(_, pos) | Tail::Call(_, pos) | Tail::Raise(_, _, pos) => f(pos),
                Tail::Case(case) => f(&mut case.pos),
                Tail::Return(_) | Tail::Jump(..) | Tail::Switch(_) | Tail::Unreachable => {}
            }
        });
    }
}
