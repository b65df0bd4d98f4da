//! Writes residual code. Every dynamic operation is bound to a variable at the moment that the
//! machine comes to it, so effects keep their order and no work is copied or lost.

use crate::report::{Cause, Why};
use crate::value::{LocalId, Value, Values};
use crate::{Specialiser, Step, Stop};
use lazyvm_fleet::{Alt, Atom, Body, Case, Con, Op, Pos, Rep, Reps, Stmt, Supply, Tail, Var, Vars};
use rustc_hash::FxHashMap;

/// The code between two memo points.
#[derive(Default)]
pub struct Block {
    /// These two belong to the function, and go on from one of its branches to the next.
    pub supply: Supply,
    causes: Vec<Cause>,
    pub results: Reps,

    stmts: Vec<Stmt>,
    /// The cases with one alternative that `stmts` is inside.
    opened: Vec<Opened>,
    pub size: usize,
    evaluations: FxHashMap<Var, Var>,
    /// The static objects that the code has built.
    pub built: FxHashMap<LocalId, Atom>,
    pub group: crate::lift::Group,
    pub entries: crate::division::Entries,
}

struct Opened {
    before: Vec<Stmt>,
    value: Atom,
    con: Con,
    fields: Vars,
    pos: Pos,
}

impl Block {
    /// Starts a function. Its parameters are the first variables.
    pub fn new(causes: Vec<Cause>, results: Reps) -> Block {
        Block {
            supply: Supply {
                vars: causes.len() as u32,
                labels: 0,
            },
            causes,
            results,
            ..Block::default()
        }
    }

    pub fn var(&mut self, rep: Rep, cause: Cause) -> Var {
        self.causes.push(cause);
        self.supply.var(rep)
    }

    pub fn cause(&self, var: Var) -> Cause {
        self.causes[var.index()]
    }

    pub fn blame(&mut self, var: Var, cause: Cause) {
        self.causes[var.index()] = cause;
    }

    /// The variable that holds the value of this one, if the block has evaluated it.
    pub fn evaluation(&self, var: Var) -> Option<Var> {
        self.evaluations.get(&var).copied()
    }

    pub fn learn_evaluation(&mut self, var: Var, value: Var) {
        self.evaluations.extend([(var, value), (value, value)]);
    }

    pub fn push(&mut self, stmt: Stmt) {
        self.size += stmt.bindings().len().max(1);
        self.stmts.push(stmt);
    }

    /// Goes on inside the only alternative of a case.
    pub fn open(&mut self, value: Atom, con: Con, fields: Vars, pos: Pos) {
        self.size += 1;
        self.opened.push(Opened {
            before: std::mem::take(&mut self.stmts),
            value,
            con,
            fields,
            pos,
        });
    }

    /// Yields the code, and starts another branch of the same function.
    pub fn finish(&mut self, tail: Tail) -> Body {
        let done = std::mem::take(self);
        (self.supply, self.causes, self.results) = (done.supply, done.causes, done.results);
        let innermost = with_tail_call(done.stmts, tail);
        done.opened.into_iter().rfold(innermost, |body, opened| {
            let (con, fields) = (opened.con, opened.fields);
            Body {
                stmts: opened.before,
                tail: Tail::Case(Box::new(Case {
                    value: opened.value,
                    alts: vec![Alt { con, fields, body }],
                    default: None,
                    pos: opened.pos,
                })),
            }
        })
    }
}

/// A call or an `eval` whose results are only returned must take no stack.
fn with_tail_call(mut stmts: Vec<Stmt>, mut tail: Tail) -> Body {
    if let (Tail::Return(atoms), Some(Stmt::Let { vars, op, pos })) = (&tail, stmts.last())
        && vars.iter().map(|&var| Atom::Var(var)).eq(atoms.clone())
        && let Some(last) = match op {
            Op::Call(call) => Some(Tail::Call(call.clone(), *pos)),
            Op::Eval(atom) => Some(Tail::Eval(*atom, *pos)),
            _ => None,
        }
    {
        stmts.pop();
        tail = last;
    }
    Body { stmts, tail }
}

impl Specialiser<'_> {
    /// Fails in a speculation, which may write nothing.
    pub(crate) fn may_write(&mut self, why: Why) -> Step<()> {
        self.speculation.obstacle = self.cause(why);
        match self.speculation.is_active() {
            true => Err(Stop::Dynamic),
            false => Ok(()),
        }
    }

    /// Leaves an operation to the run.
    pub(crate) fn emit(&mut self, op: Op, results: &[Rep], cause: Cause) -> Values {
        let vars: Vars = results
            .iter()
            .map(|&it| self.block.var(it, cause))
            .collect();
        let values = vars.iter().copied().map(Value::Dynamic).collect();
        let pos = self.residual_pos();
        self.block.push(Stmt::Let { vars, op, pos });
        values
    }

    /// The current position, as if the library code had been inlined into the user's.
    pub(crate) fn residual_pos(&mut self) -> Pos {
        match self.pos == self.here {
            true => self.pos,
            false => (self.positions).inlined(&self.program.names, self.pos, self.here),
        }
    }
}
