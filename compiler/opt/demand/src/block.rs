//! Builds a body from front to back, although Fleet branches only in tails.

use lazyvm_fleet::{
    Alt, Atom, Atoms, Body, Case, Con, Effect, Join, Label, Op, Pos, Prim, Rep, Stmt, Supply, Tail,
    Var, Vars,
};

/// A body without its tail. What is added after a branch ends up nested in an
/// alternative or a join point.
#[derive(Default)]
pub struct Block {
    outer: Vec<(Vec<Stmt>, Nest)>,
    stmts: Vec<Stmt>,
}

enum Nest {
    Alt(Atom, Con, Vars, Option<Body>, Pos),
    Join(Label, Vars, Body),
}

impl Block {
    pub fn push(&mut self, stmt: Stmt) {
        self.stmts.push(stmt);
    }

    pub fn reserve(&mut self, stmts: usize) {
        self.stmts.reserve(stmts);
    }

    /// Binds the one result of `op` to a new variable.
    pub fn bind(&mut self, supply: &mut Supply, rep: Rep, op: Op, pos: Pos) -> Atom {
        let var = supply.var(rep);
        self.push(Stmt::bind(var, op, pos));
        var.into()
    }

    /// Binds the one result of a primitive to a new variable.
    pub fn prim(&mut self, supply: &mut Supply, prim: Prim, args: &[Atom], pos: Pos) -> Atom {
        let op = Op::Prim(prim, Atoms::from_slice(args));
        self.bind(supply, prim.results()[0].rep(), op, pos)
    }

    /// Takes apart a value that is known to be a `con`, and returns its fields.
    pub fn open(&mut self, supply: &mut Supply, value: Atom, con: Con, pos: Pos) -> Vars {
        let fields: Vars = con.field_reps().map(|rep| supply.var(rep)).collect();
        self.nest(Nest::Alt(value, con, fields.clone(), None, pos));
        fields
    }

    /// Goes on only if `test` is true.
    pub fn guard(&mut self, test: Atom, otherwise: Tail, pos: Pos) {
        let otherwise = Some(otherwise.into());
        self.nest(Nest::Alt(test, Con::TRUE, Vars::new(), otherwise, pos));
    }

    /// Runs `entry`, which reaches the rest of this block by jumping to `label`.
    pub fn continue_at(&mut self, label: Label, params: &[Var], entry: Body) {
        self.nest(Nest::Join(label, Vars::from_slice(params), entry));
    }

    fn nest(&mut self, nest: Nest) {
        self.outer.push((std::mem::take(&mut self.stmts), nest));
    }

    pub fn finish(self, tail: Tail) -> Body {
        let stmts = self.stmts;
        let wrap = |body, (mut stmts, nest): (Vec<Stmt>, Nest)| {
            let tail = match nest {
                Nest::Alt(value, con, fields, default, pos) => Tail::Case(Box::new(Case {
                    value,
                    alts: vec![Alt { con, fields, body }],
                    default,
                    pos,
                })),
                Nest::Join(label, params, entry) => {
                    stmts.push(Stmt::Join(Join {
                        label,
                        params,
                        body,
                    }));
                    stmts.extend(entry.stmts);
                    entry.tail
                }
            };
            Body { stmts, tail }
        };
        (self.outer.into_iter().rev()).fold(Body { stmts, tail }, wrap)
    }
}

/// Makes the body of a thunk jump to `label` with its value.
pub fn redirect(body: &mut Body, label: Label, supply: &mut Supply) {
    for join in body.stmts.iter_mut().flat_map(Stmt::joins_mut) {
        redirect(&mut join.body, label, supply);
    }
    body.tail
        .branches_mut(&mut |branch| redirect(branch, label, supply));
    let value = match take_result(&mut body.tail) {
        None => return,
        Some((Op::Move(atom), _)) => atom,
        Some((op, pos)) => {
            let var = supply.var(Rep::Val);
            body.stmts.push(Stmt::bind(var, op, pos));
            var.into()
        }
    };
    body.tail = Tail::Jump(label, Atoms::from_slice(&[value]));
}

/// If this tail of a thunk yields its value, takes it as an operation.
pub fn take_result(tail: &mut Tail) -> Option<(Op, Pos)> {
    match std::mem::take(tail) {
        Tail::Return(atoms) => Some((Op::Move(atoms[0]), Pos::NONE)),
        Tail::Eval(atom, pos) => Some((Op::Eval(atom), pos)),
        Tail::Call(call, pos) => Some((Op::Call(call), pos)),
        other => {
            *tail = other;
            None
        }
    }
}

/// Visits a body and its branches and join points, but not its closures.
pub fn own_bodies<'a>(body: &'a Body, f: &mut impl FnMut(&'a Body)) {
    f(body);
    for join in body.stmts.iter().flat_map(Stmt::joins) {
        own_bodies(&join.body, f);
    }
    match &body.tail {
        Tail::Case(case) => {
            case.alts.iter().for_each(|alt| own_bodies(&alt.body, f));
            case.default.iter().for_each(|body| own_bodies(body, f));
        }
        Tail::Switch(switch) => {
            switch.arms.iter().for_each(|(_, arm)| own_bodies(arm, f));
            own_bodies(&switch.default, f);
        }
        _ => {}
    }
}

/// The greatest effect mark that running this body meets.
pub fn effect(body: &Body) -> Effect {
    let mut most = Effect::Pure;
    own_bodies(body, &mut |body| {
        for stmt in &body.stmts {
            most = most.max(match stmt {
                Stmt::Let { op, .. } => match op {
                    Op::Call(call) => call.effect,
                    Op::Prim(prim, _) => prim.effect(),
                    _ => Effect::Pure,
                },
                _ => Effect::Pure,
            });
        }
        match &body.tail {
            Tail::Call(call, _) => most = most.max(call.effect),
            Tail::Raise(_, effect, _) => most = most.max(*effect),
            _ => {}
        }
    });
    most
}

/// What stands in for an `eval` that was removed, under `--check-facts`.
pub fn assert_evaluated(atom: Atom, pos: Pos) -> Stmt {
    Stmt::Let {
        vars: Vars::new(),
        op: Op::Prim(Prim::AssertEvaluated, Atoms::from_slice(&[atom])),
        pos,
    }
}
