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
//! analysis. A branch that would fail builds the thunk too.

use crate::cheap::{Need, constant_meets, fails, is_cheap, needs};
use crate::rename::rename;
use lazyvm_demand::block::{Block, own_bodies};
use lazyvm_fleet::{
    Atom, Atoms, Binding, Body, Con, Global, Join, Kind, Label, Object, Op, Pos, Prim, Rep, Stmt,
    Supply, Tail, Var, Vars,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// The largest closure that is copied because a cheap thunk builds it.
const COPIED_CLOSURE: usize = 12;

/// Returns whether the global changed.
pub fn speculate(global: &mut Global) -> bool {
    let mut pass = Speculate {
        supply: &mut global.supply,
        pending: FxHashSet::default(),
        changed: false,
    };
    if let Some(body) = global.def.body_mut() {
        pass.body(body);
    }
    pass.changed
}

struct Speculate<'a> {
    supply: &'a mut Supply,
    /// Thunks that the current closure has just built. Testing them is futile.
    pending: FxHashSet<Var>,
    changed: bool,
}

impl Speculate<'_> {
    fn body(&mut self, body: &mut Body) {
        let Body { stmts, mut tail } = std::mem::take(body);
        let mut block = Block::default();
        block.reserve(stmts.len());
        for stmt in stmts {
            match stmt {
                Stmt::Alloc(binding) if self.is_worthwhile(&binding) => {
                    self.thunk(binding, &mut block)
                }
                mut stmt => {
                    self.inside(&mut stmt);
                    block.push(stmt);
                }
            }
        }
        tail.branches_mut(&mut |branch| self.body(branch));
        *body = block.finish(tail);
    }

    fn inside(&mut self, stmt: &mut Stmt) {
        for binding in stmt.bindings_mut() {
            if let Object::Thunk(_) = binding.object {
                self.pending.insert(binding.var);
            }
            if let Some(body) = binding.object.body_mut() {
                let outer = std::mem::take(&mut self.pending);
                self.body(body);
                self.pending = outer;
            }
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

    fn is_worthwhile(&self, binding: &Binding) -> bool {
        let Object::Thunk(thunk) = &binding.object else {
            return false;
        };
        let mut worthwhile = is_cheap(&thunk.body);
        if worthwhile {
            own_bodies(&thunk.body, &mut |body| {
                let mut closures = (body.stmts.iter().flat_map(Stmt::bindings))
                    .filter_map(|binding| binding.object.body());
                worthwhile &= fails(body) || closures.all(|body| is_small(body, COPIED_CLOSURE));
                worthwhile &= !evaluated(body).any(|var| self.pending.contains(&var));
            });
        }
        worthwhile
    }

    fn thunk(&mut self, mut binding: Binding, block: &mut Block) {
        self.changed = true;
        let (value, pos) = (binding.var, binding.pos);
        let Some(body) = binding.object.body_mut() else {
            return;
        };
        let mut entry = Block::default();
        let peeked = self.peek_operands(body, pos, &mut entry);
        let mut attempt = Attempt {
            done: self.supply.label(),
            delay: self.supply.label(),
            delays: false,
            peeked,
            known: FxHashSet::default(),
            tests: FxHashSet::default(),
            supply: self.supply,
            pos,
        };
        let mut early = body.clone();
        rename(&mut early, attempt.supply);
        attempt.body(&mut early);
        let Attempt {
            done,
            delay,
            delays,
            ..
        } = attempt;
        self.body(&mut early);
        if delays {
            binding.var = self.supply.var(Rep::Val);
            let tail = Tail::Jump(done, Atoms::from_slice(&[binding.var.into()]));
            let stmts = vec![Stmt::Alloc(binding)];
            entry.push(Stmt::Join(Join {
                label: delay,
                params: Vars::new(),
                body: Body { stmts, tail },
            }));
        }
        early.stmts.into_iter().for_each(|stmt| entry.push(stmt));
        block.continue_at(done, &[value], entry.finish(early.tail));
    }

    /// Peeks at the free variables that a thunk evaluates, and makes it capture the
    /// results. Each variable is then still used once, as `sharing` wants.
    fn peek_operands(&mut self, body: &mut Body, pos: Pos, block: &mut Block) -> FxHashSet<Atom> {
        let (free, mut peeked) = (body.free_vars(&[]), FxHashMap::default());
        own_bodies(body, &mut |body| {
            for var in evaluated(body).filter(|var| free.contains(var)) {
                (peeked.entry(Atom::Var(var))).or_insert_with(|| {
                    block.prim(self.supply, Prim::ValuePeek, &[var.into()], pos)
                });
            }
        });
        body.all_atoms_mut(&mut |atom| *atom = *peeked.get(atom).unwrap_or(atom));
        peeked.into_values().collect()
    }
}

/// The variables that the statements of a body evaluate, unless it fails.
fn evaluated(body: &Body) -> impl Iterator<Item = Var> {
    let stmts = if fails(body) { &[][..] } else { &body.stmts };
    stmts.iter().filter_map(|stmt| match stmt {
        Stmt::Let {
            op: Op::Eval(atom), ..
        } => atom.as_var(),
        _ => None,
    })
}

/// Whether a body has at most `limit` statements and tails. Looks at no more.
fn is_small(body: &Body, limit: usize) -> bool {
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

/// Turns a copy of a cheap body into code that tests instead of evaluating.
struct Attempt<'a> {
    supply: &'a mut Supply,
    done: Label,
    delay: Label,
    /// Some path jumps to `delay`.
    delays: bool,
    peeked: FxHashSet<Atom>,
    /// What holds on the current path.
    known: FxHashSet<(Atom, Need)>,
    /// Variables that are true or false.
    tests: FxHashSet<Atom>,
    pos: Pos,
}

impl Attempt<'_> {
    fn give_up(&mut self) -> Tail {
        self.delays = true;
        Tail::Jump(self.delay, Atoms::new())
    }

    fn body(&mut self, body: &mut Body) {
        if fails(body) {
            *body = self.give_up().into();
            return;
        }
        let known = self.known.clone();
        let Body { stmts, mut tail } = std::mem::take(body);
        let (mut block, mut rest) = (Block::default(), stmts.into_iter());
        while let Some(mut stmt) = rest.next() {
            match &mut stmt {
                Stmt::Let { vars, op, .. } => match op {
                    Op::Eval(atom) => *op = self.eval(*atom, vars[0], rest.as_slice(), &mut block),
                    Op::Prim(prim, args) => self.primitive(*prim, args, vars, &mut block),
                    _ => {}
                },
                Stmt::Join(join) => self.body(&mut join.body),
                _ => {}
            }
            block.push(stmt);
        }
        tail.branches_mut(&mut |branch| self.body(branch));
        match &mut tail {
            // The thunk would only stand for its operand, evaluated or not.
            Tail::Eval(atom, _) => tail = Tail::Jump(self.done, Atoms::from_slice(&[*atom])),
            Tail::Return(atoms) => tail = Tail::Jump(self.done, std::mem::take(atoms)),
            Tail::Case(case) => {
                self.require(case.value, Need::Evaluated, &mut block);
                let has = |con| case.alts.iter().any(|alt| alt.con == con);
                let covered = self.tests.contains(&case.value) && has(Con::FALSE) && has(Con::TRUE);
                if !covered && case.default.is_none() {
                    case.default = Some(self.give_up().into());
                }
            }
            _ => {}
        }
        *body = block.finish(tail);
        self.known = known;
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
        if !self.peeked.contains(&atom) {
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

    fn require(&mut self, atom: Atom, need: Need, block: &mut Block) {
        if constant_meets(atom, need) || self.known.contains(&(atom, need)) {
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
