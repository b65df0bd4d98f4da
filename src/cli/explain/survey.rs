//! Finds the thunks, evals and boxes of a program, by the user's place.

use super::reasons::{self, Uses};
use lazyvm_fleet::{Atom, Body, Object, Op, Place, Pos, Prim, Program, Stmt, Tail};
use std::collections::{BTreeMap, BTreeSet};

/// For each place, the reasons why its code is there.
pub type Found = BTreeMap<Place, BTreeSet<String>>;

#[derive(Default)]
pub struct Survey {
    pub thunks: Found,
    /// The places of thunks that are updated.
    pub updates: BTreeSet<Place>,
    /// For each place that has a thunk, the places of the code in it.
    pub contents: BTreeMap<Place, BTreeSet<Place>>,
    pub evals: Found,
    pub boxes: Found,
    /// For each of the user's globals: the places of its thunks, and all its places.
    pub globals: Vec<(BTreeSet<Place>, BTreeSet<Place>)>,
}

/// Of one body, without those inside it.
fn positions(body: &Body) -> impl Iterator<Item = Pos> {
    let tail = match &body.tail {
        Tail::Eval(_, pos) | Tail::Call(_, pos) | Tail::Raise(_, _, pos) => Some(*pos),
        Tail::Case(case) => Some(case.pos),
        _ => None,
    };
    let own = body.stmts.iter().filter_map(|stmt| match stmt {
        Stmt::Let { pos, .. } => Some(*pos),
        _ => None,
    });
    own.chain(body.stmts.iter().flat_map(Stmt::bindings).map(|it| it.pos))
        .chain(tail)
}

/// The user's places in a body, and in all inside it.
pub fn places(program: &Program, body: &Body) -> BTreeSet<Place> {
    let mut found = BTreeSet::new();
    body.all_bodies(&mut |body| {
        found.extend(
            positions(body)
                .flat_map(|pos| program.places(pos))
                .filter(|it| !it.is_library()),
        )
    });
    found
}

impl Survey {
    pub fn of(program: &Program) -> Survey {
        let (mut survey, escaping) = (Survey::default(), reasons::escaping(program));
        for id in program.ids() {
            let Some(body) = program[id].def.body() else {
                continue;
            };
            let (all, mut thunks) = (places(program, body), BTreeSet::new());
            if all.is_empty() {
                continue;
            }
            let uses = Uses::of(program, id, escaping.contains(&id));
            body.all_bodies(&mut |body| survey.body(program, body, &uses, &mut thunks));
            survey.globals.push((thunks, all));
        }
        survey
    }

    fn body(&mut self, program: &Program, body: &Body, uses: &Uses, thunks: &mut BTreeSet<Place>) {
        let note = |found: &mut Found, pos, why: String| {
            program
                .users_place(pos)
                .map(|place| found.entry(place).or_default().insert(why));
        };
        let is_lazy = |atom: &Atom| matches!(atom, Atom::Var(_) | Atom::Global(_));
        for stmt in &body.stmts {
            match stmt {
                Stmt::Let {
                    op: Op::Eval(atom),
                    pos,
                    ..
                } if is_lazy(atom) => note(&mut self.evals, *pos, uses.why_evaluated(*atom).into()),
                Stmt::Let {
                    op: Op::Prim(Prim::IntBox | Prim::FloatBox, _),
                    vars,
                    pos,
                } => note(&mut self.boxes, *pos, uses.why_boxed(vars[0]).into()),
                _ => {}
            }
            for binding in stmt.bindings() {
                if let (Object::Thunk(thunk), Some(place)) =
                    (&binding.object, program.users_place(binding.pos))
                {
                    note(
                        &mut self.thunks,
                        binding.pos,
                        reasons::why_delayed(program, &thunk.body, matches!(stmt, Stmt::Rec(_))),
                    );
                    self.updates.extend((!thunk.once).then(|| place.clone()));
                    let own = positions(&thunk.body).filter_map(|pos| program.users_place(pos));
                    self.contents.entry(place.clone()).or_default().extend(own);
                    thunks.insert(place);
                }
            }
        }
        if let Tail::Eval(atom, pos) = &body.tail
            && is_lazy(atom)
        {
            note(&mut self.evals, *pos, uses.why_evaluated(*atom).into());
        }
    }
}
