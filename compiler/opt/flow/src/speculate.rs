//! Cheap eagerness by test. A cheap thunk is run at once if its operands turn out
//! to be evaluated and of the right kinds, and is built only if they do not:
//!
//! ```text
//! t = thunk { box int.add(int.unbox(eval n), 1) }
//! ```
//!
//! becomes
//!
//! ```text
//! join done(t) { .. }
//! m = value.peek(n)
//! join delay() { jump done(thunk { box int.add(int.unbox(eval m), 1) }) }
//! if value.is_small(m) { jump done(box int.add(int.unbox(m), 1)) } else { jump delay() }
//! ```
//!
//! Nothing is forced, so this is safe on cycles and blackholes, and it needs no
//! analysis. A branch that would fail builds the thunk too. With the facts of flow
//! analysis, some tests are left out, and producers are unrolled.

use crate::attempt::Attempt;
use crate::cheap::{LIMIT, costs_at_most, evaluated, is_cheap};
use crate::copy::{Copies, is_small};
use crate::facts::Operands;
use crate::producer::Producer;
use lazyvm_demand::block::{Block, own_bodies};
use lazyvm_fleet::{
    Atom, Atoms, Binding, Body, Def, Function, Global, Join, Object, Pos, Prim, Rep, Stmt, Supply,
    Tail, Var, Vars,
};
use rustc_hash::FxHashSet;

/// The largest closure that is copied because a cheap thunk builds it.
const COPIED_CLOSURE: usize = 12;
/// The limit for a thunk that evaluates a parameter of its loop. Left alone, it may be one link
/// of a chain, which the collector copies and the stack must then hold.
const CHAINED_LIMIT: usize = 4 * LIMIT;

/// Returns whether the global changed.
pub fn speculate(global: &mut Global, facts: Option<Operands>) -> bool {
    let mut pass = Speculate {
        supply: &mut global.supply,
        facts,
        copies: Copies::default(),
        producer: None,
        pending: FxHashSet::default(),
        carried: FxHashSet::default(),
        changed: false,
    };
    match (&mut global.def, facts) {
        (Def::Fun(function), Some(facts)) => pass.function(Atom::Global(facts.global), function),
        (def, _) => def.body_mut().into_iter().for_each(|body| pass.body(body)),
    }
    pass.changed
}

struct Speculate<'a> {
    supply: &'a mut Supply,
    facts: Option<Operands<'a>>,
    copies: Copies,
    /// The innermost function, if it is one.
    producer: Option<Producer>,
    /// Thunks that the current closure has just built. Testing them is futile.
    pending: FxHashSet<Var>,
    /// The parameters of the loops that have been entered.
    carried: FxHashSet<Var>,
    changed: bool,
}

impl Speculate<'_> {
    fn function(&mut self, name: Atom, function: &mut Function) {
        let producer = self.facts.and_then(|_| Producer::new(name, function));
        let outer = std::mem::replace(&mut self.producer, producer);
        self.body(&mut function.body);
        self.producer = outer;
    }

    fn body(&mut self, body: &mut Body) {
        let Body { stmts, mut tail } = std::mem::take(body);
        let mut block = Block::default();
        block.reserve(stmts.len());
        for mut stmt in stmts {
            if let Stmt::Alloc(binding) = &stmt
                && self.thunk(binding, &mut block).is_some()
            {
                self.changed = true;
            } else {
                self.inside(&mut stmt);
                block.push(stmt);
            }
        }
        tail.branches_mut(&mut |branch| self.body(branch));
        *body = block.finish(tail);
    }

    fn inside(&mut self, stmt: &mut Stmt) {
        for Binding { var, object, .. } in stmt.bindings_mut() {
            let outer = std::mem::take(&mut self.pending);
            match object {
                Object::Con(..) => {}
                Object::Fun(function) => self.function((*var).into(), function),
                Object::Thunk(thunk) => self.body(&mut thunk.body),
            }
            self.pending = outer;
            self.pending
                .extend(matches!(object, Object::Thunk(_)).then_some(*var));
        }
        if let (Stmt::Loop(joins), Some(_)) = (&*stmt, self.facts) {
            (self.carried).extend(joins.iter().flat_map(|join| &join.params));
        }
        for join in stmt.joins_mut() {
            self.body(&mut join.body);
        }
        if let Stmt::Let { op, .. } = stmt {
            op.atoms(&mut |atom| {
                if let Atom::Var(var) = atom {
                    self.pending.remove(var);
                }
            });
        }
    }

    fn is_link(&self, body: &Body) -> bool {
        let mut is_link = false;
        if !self.carried.is_empty() && costs_at_most(body, CHAINED_LIMIT, &|_| false) {
            own_bodies(body, &mut |body| {
                is_link |= evaluated(body).any(|var| self.carried.contains(&var));
            });
        }
        is_link
    }

    /// A copy of what to try instead of a thunk, and whether that unrolls a producer.
    fn candidate(&mut self, body: &Body) -> Option<(Body, bool)> {
        let producer = self.producer.as_ref().filter(|producer| producer.ahead > 0);
        let unrolled = match is_cheap(body) || self.is_link(body) {
            true => None,
            false => Some(producer.filter(|p| costs_at_most(body, LIMIT, &|c| p.is_called(c)))?),
        };
        let mut small = true;
        own_bodies(body, &mut |body| {
            let mut closures = (body.stmts.iter().flat_map(Stmt::bindings))
                .filter_map(|binding| binding.object.body());
            small &= body.fails() || closures.all(|body| is_small(body, COPIED_CLOSURE));
        });
        let mut early = small.then(|| self.copies.body(body, &[], self.supply))?;
        if let Some(producer) = unrolled {
            producer.unroll(&mut early, &mut self.copies, self.supply);
        }
        Some((early, unrolled.is_some()))
    }

    /// Adds the code for a thunk to `block`, unless it is better left as it is.
    fn thunk(&mut self, binding: &Binding, block: &mut Block) -> Option<()> {
        let Object::Thunk(thunk) = &binding.object else {
            return None;
        };
        let (mut early, unrolls) = self.candidate(&thunk.body)?;
        let mut entry = Block::default();
        let peeked = self.peek_operands(&mut early, binding.pos, &mut entry)?;
        let mut attempt = Attempt::new(self.supply, &self.copies, self.facts, &peeked, binding.pos);
        attempt.body(&mut early);
        let (done, delay) = (attempt.done, attempt.delay);
        if unrolls && attempt.rereads {
            return None;
        }
        if attempt.delays {
            let mut delayed = binding.clone();
            delayed.var = self.supply.var(Rep::Val);
            (delayed.object.body_mut().into_iter()).for_each(|body| replace(body, &peeked));
            let tail = Tail::Jump(done, Atoms::from_slice(&[delayed.var.into()]));
            let stmts = vec![Stmt::Alloc(delayed)];
            entry.push(Stmt::Join(Join {
                label: delay,
                params: Vars::new(),
                body: Body { stmts, tail },
            }));
        }
        let step = usize::from(unrolls);
        self.producer.iter_mut().for_each(|p| p.ahead -= step);
        self.body(&mut early);
        self.producer.iter_mut().for_each(|p| p.ahead += step);
        early.stmts.into_iter().for_each(|stmt| entry.push(stmt));
        block.continue_at(done, &[binding.var], entry.finish(early.tail));
        Some(())
    }

    /// Peeks at the free variables that a body evaluates, unless one of them cannot
    /// be ready. Both the attempt and the thunk use the results, so each variable is
    /// still used once, as `sharing` wants.
    fn peek_operands(
        &mut self,
        body: &mut Body,
        pos: Pos,
        block: &mut Block,
    ) -> Option<Vec<(Var, Atom)>> {
        let mut operands = FxHashSet::default();
        own_bodies(body, &mut |body| operands.extend(evaluated(body)));
        let mut peeked = Vec::new();
        for var in body.free_vars(&[]) {
            if operands.contains(&var) {
                if self.pending.contains(&var) {
                    return None;
                }
                let value = block.prim(self.supply, Prim::ValuePeek, &[var.into()], pos);
                peeked.push((var, value));
            }
        }
        replace(body, &peeked);
        Some(peeked)
    }
}

fn replace(body: &mut Body, replacements: &[(Var, Atom)]) {
    body.all_atoms_mut(&mut |atom| {
        let found = replacements
            .iter()
            .find(|(var, _)| *atom == Atom::Var(*var));
        *atom = found.map_or(*atom, |&(_, new)| new);
    });
}
