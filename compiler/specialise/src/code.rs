//! Numbers the functions, thunks and points of the original program as they are met, and finds
//! what is live at each.

use lazyvm_fleet::{Binding, Body, Def, Effect, Function, GlobalId, Join, Label, Object, Op};
use lazyvm_fleet::{Pos, Program, Rep, Stmt, Tail, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CodeId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PointId(u32);

/// A function or a thunk, global or local.
pub struct Code<'p> {
    pub owner: GlobalId,
    /// `None` for a thunk.
    pub function: Option<&'p Function>,
    pub body: &'p Body,
    /// `None` for a global.
    pub binding: Option<&'p Binding>,
    /// It is local, and bound by a `rec`.
    pub is_in_group: bool,
    pub free: Rc<[Var]>,
}

/// The place before a statement or a tail.
pub struct Point<'p> {
    pub code: CodeId,
    pub body: &'p Body,
    pub next: usize,
    pub live: Rc<[Var]>,
}

pub struct Codes<'p> {
    program: &'p Program,
    codes: Vec<Code<'p>>,
    code_ids: FxHashMap<*const Body, CodeId>,
    points: Vec<Point<'p>>,
    point_ids: FxHashMap<(*const Body, usize, bool), PointId>,
    joins: FxHashMap<GlobalId, FxHashMap<Label, &'p Join>>,
}

impl<'p> Code<'p> {
    pub fn params(&self) -> &'p [Var] {
        self.function.map_or(&[], |function| &function.params)
    }

    pub fn results(&self) -> &'p [Rep] {
        self.function.map_or(&[Rep::Val], |it| &it.results)
    }

    /// Where it is defined, or else where its work starts.
    pub fn pos(&self) -> Pos {
        let own = self.binding.map(|it| it.pos).filter(|&it| it != Pos::NONE);
        own.unwrap_or_else(|| positions(self.body).first().copied().unwrap_or_default())
    }

    /// The most that a call of it may do.
    pub fn effect(&self) -> Effect {
        crate::effects::of_body(self.body, &mut |call| call.effect)
    }
}

/// The positions in a body, at any depth.
pub fn positions(body: &Body) -> Vec<Pos> {
    let mut found = Vec::new();
    body.all_bodies(&mut |body| {
        for stmt in &body.stmts {
            if let Stmt::Let { pos, .. } = stmt {
                found.push(*pos);
            }
            found.extend(stmt.bindings().iter().map(|binding| binding.pos));
        }
        found.push(tail_pos(&body.tail));
    });
    found.retain(|&pos| pos != Pos::NONE);
    found
}

pub fn tail_pos(tail: &Tail) -> Pos {
    match tail {
        Tail::Eval(_, pos) | Tail::Call(_, pos) | Tail::Raise(_, _, pos) => *pos,
        Tail::Case(case) => case.pos,
        _ => Pos::NONE,
    }
}

/// The variables that wait for the statement before `next`.
pub fn awaited(body: &Body, next: usize) -> &[Var] {
    match &body.stmts[next - 1] {
        Stmt::Let { vars, op, .. } if !matches!(op, Op::Move(_)) => vars,
        _ => unreachable!("only an operation is waited for"),
    }
}

impl<'p> Codes<'p> {
    pub fn new(program: &'p Program) -> Codes<'p> {
        Codes {
            program,
            codes: Vec::new(),
            code_ids: FxHashMap::default(),
            points: Vec::new(),
            point_ids: FxHashMap::default(),
            joins: FxHashMap::default(),
        }
    }

    /// The global must be a function or a thunk.
    pub fn global(&mut self, owner: GlobalId) -> CodeId {
        let def = &self.program[owner].def;
        self.codes.push(Code {
            owner,
            function: match def {
                Def::Fun(function) => Some(function),
                _ => None,
            },
            body: def.body().expect("it has code"),
            binding: None,
            is_in_group: false,
            free: Rc::new([]),
        });
        CodeId(self.codes.len() as u32 - 1)
    }

    /// The binding must be of a function or a thunk.
    pub fn closure(&mut self, owner: GlobalId, binding: &'p Binding, is_in_group: bool) -> CodeId {
        let body = binding.object.body().expect("it has code");
        *self.code_ids.entry(body).or_insert_with(|| {
            let function = match &binding.object {
                Object::Fun(function) => Some(&**function),
                _ => None,
            };
            self.codes.push(Code {
                owner,
                function,
                body,
                binding: Some(binding),
                is_in_group,
                free: body.free_vars(function.map_or(&[], |it| &it.params)).into(),
            });
            CodeId(self.codes.len() as u32 - 1)
        })
    }

    pub fn join(&mut self, owner: GlobalId, label: Label) -> &'p Join {
        let program = self.program;
        self.joins.entry(owner).or_insert_with(|| {
            let mut joins = FxHashMap::default();
            let mut bodies = Vec::from_iter(program[owner].def.body());
            while let Some(body) = bodies.pop() {
                joins.extend((body.stmts.iter().flat_map(Stmt::joins)).map(|it| (it.label, it)));
                bodies.extend(children(&body.stmts, &body.tail));
            }
            joins
        })[&label]
    }

    /// A point that `waits` has not yet got the results of the statement before it.
    pub fn point(&mut self, code: CodeId, body: &'p Body, next: usize, waits: bool) -> PointId {
        if let Some(&id) = self.point_ids.get(&(body, next, waits)) {
            return id;
        }
        let given = if waits { awaited(body, next) } else { &[] };
        let live = self.live(self[code].owner, &body.stmts[next..], &body.tail, given);
        let id = PointId(self.points.len() as u32);
        self.points.push(Point {
            code,
            body,
            next,
            live,
        });
        self.point_ids.insert((body, next, waits), id);
        id
    }

    /// The free variables of the rest of a body, and of the join points that it can reach.
    fn live(&mut self, owner: GlobalId, stmts: &[Stmt], tail: &Tail, given: &[Var]) -> Rc<[Var]> {
        let rest = Body {
            stmts: stmts.to_vec(),
            tail: tail.clone(),
        };
        let (mut live, mut labels) = (rest.free_vars(given), rest.free_labels());
        let mut seen = FxHashSet::default();
        while let Some(label) = labels.pop() {
            if seen.insert(label) {
                let join = self.join(owner, label);
                live.extend(join.body.free_vars(&join.params));
                labels.extend(join.body.free_labels());
            }
        }
        live.sort_unstable();
        live.dedup();
        live.into()
    }
}

/// The bodies directly inside the rest of a body.
fn children<'p>(stmts: &'p [Stmt], tail: &'p Tail) -> Vec<&'p Body> {
    let mut bodies = Vec::new();
    for stmt in stmts {
        bodies.extend(stmt.bindings().iter().filter_map(|it| it.object.body()));
        bodies.extend(stmt.joins().iter().map(|join| &join.body));
    }
    match tail {
        Tail::Case(case) => bodies.extend(case.alts.iter().map(|it| &it.body).chain(&case.default)),
        Tail::Switch(it) => bodies.extend(it.arms.iter().map(|arm| &arm.1).chain([&it.default])),
        _ => {}
    }
    bodies
}

impl<'p> std::ops::Index<CodeId> for Codes<'p> {
    type Output = Code<'p>;

    fn index(&self, id: CodeId) -> &Code<'p> {
        &self.codes[id.0 as usize]
    }
}

impl<'p> std::ops::Index<PointId> for Codes<'p> {
    type Output = Point<'p>;

    fn index(&self, id: PointId) -> &Point<'p> {
        &self.points[id.0 as usize]
    }
}
