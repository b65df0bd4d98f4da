//! Turns a copy of a cheap thunk's body into code that tests instead of evaluating.
//! It jumps to `done` with the thunk's value, or to `delay` if a test fails.

use crate::cheap::{Need, constant_meets, needs};
use crate::copy::Copies;
use crate::facts::Operands;
use lazyvm_demand::block::Block;
use lazyvm_fleet::{
    Atom, Atoms, Binding, Body, Case, Con, Kind, Label, Object, Op, Pos, Prim, Rep, Stmt, Supply,
    Tail, Thunk, Var,
};
use rustc_hash::FxHashSet;

pub struct Attempt<'a> {
    pub done: Label,
    pub delay: Label,
    /// Some path jumps to `delay`.
    pub delays: bool,
    /// Some path does so after it has read fields. The delayed thunk reads them
    /// again, so sharing analysis takes them for shared.
    pub rereads: bool,
    supply: &'a mut Supply,
    copies: &'a Copies,
    facts: Option<Operands<'a>>,
    peeked: &'a [(Var, Atom)],
    /// What holds on the current path.
    known: Vec<(Atom, Need)>,
    has_read: bool,
    /// Variables that are true or false.
    tests: FxHashSet<Atom>,
    pos: Pos,
}

impl<'a> Attempt<'a> {
    pub fn new(
        supply: &'a mut Supply,
        copies: &'a Copies,
        facts: Option<Operands<'a>>,
        peeked: &'a [(Var, Atom)],
        pos: Pos,
    ) -> Attempt<'a> {
        Attempt {
            done: supply.label(),
            delay: supply.label(),
            delays: false,
            rereads: false,
            supply,
            copies,
            facts,
            peeked,
            known: Vec::new(),
            has_read: false,
            tests: FxHashSet::default(),
            pos,
        }
    }

    pub fn body(&mut self, body: &mut Body) {
        if body.fails() {
            *body = self.give_up().into();
            return;
        }
        let known = self.known.len();
        let Body { stmts, mut tail } = std::mem::take(body);
        let (mut block, mut rest) = (Block::default(), stmts.into_iter());
        while let Some(mut stmt) = rest.next() {
            match &mut stmt {
                Stmt::Let { vars, op, .. } => match op {
                    Op::Eval(atom) => *op = self.eval(*atom, vars[0], rest.as_slice(), &mut block),
                    Op::Prim(prim, args) => self.primitive(*prim, args, vars, &mut block),
                    _ => {}
                },
                Stmt::Alloc(Binding { var, object, .. }) if !matches!(object, Object::Thunk(_)) => {
                    self.learn((*var).into(), Need::Evaluated);
                }
                Stmt::Join(join) => self.body(&mut join.body),
                _ => {}
            }
            block.push(stmt);
        }
        match &mut tail {
            // The thunk would only stand for its operand, evaluated or not.
            Tail::Eval(atom, _) => tail = Tail::Jump(self.done, Atoms::from_slice(&[*atom])),
            Tail::Return(atoms) => tail = Tail::Jump(self.done, std::mem::take(atoms)),
            Tail::Case(case) => self.case(case, &mut block),
            _ => tail.branches_mut(&mut |branch| self.body(branch)),
        }
        *body = block.finish(tail);
        self.known.truncate(known);
    }

    fn give_up(&mut self) -> Tail {
        self.delays = true;
        self.rereads |= self.has_read;
        Tail::Jump(self.delay, Atoms::new())
    }

    fn case(&mut self, case: &mut Case, block: &mut Block) {
        self.require(case.value, Need::Evaluated, block);
        let had_read = self.has_read;
        for alt in &mut case.alts {
            self.has_read = had_read || alt.con.vals > 0;
            self.body(&mut alt.body);
        }
        self.has_read = had_read;
        let has = |con| case.alts.iter().any(|alt| alt.con == con);
        let value = self.copies.original(case.value);
        let matches = (self.tests.contains(&case.value) && has(Con::FALSE) && has(Con::TRUE))
            || self
                .facts
                .is_some_and(|facts| facts.matches(value, &case.alts));
        match &mut case.default {
            Some(default) => self.body(default),
            None if matches => {}
            None => case.default = Some(self.faulty()),
        }
    }

    /// Yields a thunk that faults, as the original would have if it were forced.
    fn faulty(&mut self) -> Body {
        let var = self.supply.var(Rep::Val);
        let object = Object::Thunk(Box::new(Thunk {
            body: Tail::Unreachable.into(),
            once: false,
        }));
        let pos = self.pos;
        Body {
            stmts: vec![Stmt::Alloc(Binding { var, object, pos })],
            tail: Tail::Jump(self.done, Atoms::from_slice(&[var.into()])),
        }
    }

    /// Stands in for `result = eval atom`, with the one test that `later` needs.
    fn eval(&mut self, mut atom: Atom, result: Var, later: &[Stmt], block: &mut Block) -> Op {
        let need = later.iter().find_map(|stmt| match stmt {
            Stmt::Let {
                op: Op::Prim(prim, args),
                ..
            } => needs(*prim, args).find(|(arg, _)| *arg == result.into()),
            _ => None,
        });
        let need = need.map_or(Need::Evaluated, |(_, need)| need);
        if !self.knows(atom, Need::Evaluated) && !self.peeked.iter().any(|peek| peek.1 == atom) {
            atom = block.prim(self.supply, Prim::ValuePeek, &[atom], self.pos);
        }
        self.require(atom, need, block);
        self.learn(result.into(), need);
        Op::Move(atom)
    }

    fn primitive(&mut self, prim: Prim, args: &[Atom], results: &[Var], block: &mut Block) {
        for (arg, need) in needs(prim, args) {
            self.require(arg, need, block);
        }
        for (&var, kind) in results.iter().zip(prim.results()) {
            match kind {
                // A few operations on small integers cannot make a huge one.
                Kind::Integer => self.learn(var.into(), Need::Small),
                Kind::Float => self.learn(var.into(), Need::Float),
                _ => self.learn(var.into(), Need::Evaluated),
            }
            if *kind == Kind::Bool {
                self.tests.insert(var.into());
            }
        }
    }

    fn learn(&mut self, atom: Atom, need: Need) {
        self.known.extend([(atom, need), (atom, Need::Evaluated)]);
        if matches!(need, Need::Integer | Need::Small) {
            self.known
                .extend([(atom, Need::Integer), (atom, Need::Small)]);
        }
    }

    fn knows(&self, atom: Atom, need: Need) -> bool {
        constant_meets(atom, need)
            || self.known.contains(&(atom, need))
            || (self.facts).is_some_and(|facts| facts.meets(self.copies.original(atom), need))
    }

    fn require(&mut self, atom: Atom, need: Need, block: &mut Block) {
        if self.knows(atom, need) {
            return;
        }
        let mut prim = |prim, args: &[Atom]| block.prim(self.supply, prim, args, self.pos);
        let test = match need {
            Need::Evaluated => prim(Prim::ValueIsEvaluated, &[atom]),
            Need::Integer | Need::Small => prim(Prim::ValueIsSmall, &[atom]),
            Need::Float => prim(Prim::ValueIsFloat, &[atom]),
            Need::Positive if atom.rep() == Rep::Val => {
                prim(Prim::IntegerLt, &[Atom::BoxedInt(0), atom])
            }
            Need::Positive => prim(Prim::IntGt, &[atom, Atom::Int(0)]),
        };
        block.guard(test, self.give_up(), self.pos);
        self.learn(atom, need);
    }
}
