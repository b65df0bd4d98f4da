//! Builds the body of one global, a statement at a time.
//!
//! Note [Open bodies]
//! In Fleet the code after a test or a branch is nested in an alternative or a join point.
//! Lowering is simpler if it can just go on emitting, so a body under construction is a
//! list of [`Step`]s, some of which have a hole for all that follows them. Closing the body
//! plugs the holes from the last to the first. What was learnt in a body, such as that a
//! variable has been evaluated, holds until that body is closed.

use lazyvm_core::EvidenceId;
use lazyvm_fleet::{Alt, Atom, Atoms, Body, Case, Con, Join, Label, Rep, Stmt, Supply, Tail};
use lazyvm_fleet::{Var, Vars};
use rustc_hash::{FxHashMap, FxHashSet};

enum Step {
    Stmt(Stmt),
    /// What follows is the body of a join point, which `scope` jumps to.
    Resume {
        label: Label,
        params: Vars,
        scope: Backwards,
    },
    /// What follows is one more alternative of `case`.
    Alternative {
        case: Box<Case>,
        con: Con,
        fields: Vars,
    },
}

/// A body with its statements from last to first, so that more can be put before them
/// without moving them.
struct Backwards {
    stmts: Vec<Stmt>,
    tail: Tail,
}

/// Most bodies are short, and spare room in each would double the size of the code.
fn plug(reversed: &mut Vec<Stmt>, tail: Tail) -> Body {
    Body {
        stmts: reversed.drain(..).rev().collect(),
        tail,
    }
}

/// Something known, to be forgotten when its body is closed.
enum Fact {
    Evaluated(Var),
    Excluded(Atom, u32),
    Dictionary(EvidenceId),
}

/// Where a body starts.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    steps: usize,
    facts: usize,
    depth: usize,
}

#[derive(Default)]
pub(crate) struct Code {
    /// Whether this is static data, which has no place for statements.
    pub is_static: bool,
    supply: Supply,
    steps: Vec<Step>,
    facts: Vec<Fact>,
    /// How many bodies are around the next statement, and the most so far.
    depth: usize,
    deepest: usize,
    /// By label, how many jumps go there.
    jumps: Vec<u32>,
    /// By variable, one that holds its value.
    values: Vec<Option<Var>>,
    /// The tags that a value is known not to have.
    excluded: FxHashMap<Atom, FxHashSet<u32>>,
    dictionaries: FxHashMap<EvidenceId, Atom>,
}

impl Code {
    pub fn supply(&self) -> Supply {
        self.supply
    }

    pub fn var(&mut self, rep: Rep) -> Var {
        self.values.push(None);
        self.supply.var(rep)
    }

    /// A variable that never holds a thunk.
    pub fn evaluated_var(&mut self, rep: Rep) -> Var {
        let var = self.var(rep);
        self.declare_evaluated(var);
        var
    }

    pub fn declare_evaluated(&mut self, var: Var) {
        self.values[var.index()] = Some(var);
    }

    pub fn value_of(&self, var: Var) -> Option<Var> {
        self.values[var.index()]
    }

    pub fn learn_value(&mut self, var: Var, value: Var) {
        self.values[var.index()] = Some(value);
        self.facts.push(Fact::Evaluated(var));
    }

    pub fn excluded_count(&self, value: Atom) -> usize {
        self.excluded.get(&value).map_or(0, FxHashSet::len)
    }

    pub fn is_excluded(&self, value: Atom, tag: u32) -> bool {
        self.excluded
            .get(&value)
            .is_some_and(|tags| tags.contains(&tag))
    }

    pub fn exclude_tag(&mut self, value: Atom, tag: u32) {
        if self.excluded.entry(value).or_default().insert(tag) {
            self.facts.push(Fact::Excluded(value, tag));
        }
    }

    pub fn dictionary(&self, id: EvidenceId) -> Option<Atom> {
        self.dictionaries.get(&id).copied()
    }

    pub fn learn_dictionary(&mut self, id: EvidenceId, dictionary: Atom) {
        self.dictionaries.insert(id, dictionary);
        self.facts.push(Fact::Dictionary(id));
    }

    pub fn label(&mut self) -> Label {
        self.jumps.push(0);
        self.supply.label()
    }

    /// Gives back a label that the code does not mention, if it is the newest.
    pub fn release(&mut self, label: Label) {
        if label.index() + 1 == self.jumps.len() {
            self.jumps.pop();
            self.supply.labels -= 1;
        }
    }

    pub fn jump(&mut self, label: Label, args: &[Atom]) -> Tail {
        self.jumps[label.index()] += 1;
        Tail::Jump(label, Atoms::from_slice(args))
    }

    pub fn jumps_to(&self, label: Label) -> u32 {
        self.jumps[label.index()]
    }

    pub fn push(&mut self, stmt: Stmt) {
        self.steps.push(Step::Stmt(stmt));
    }

    /// Goes on inside a new alternative of `case`.
    pub fn enter_alternative(&mut self, case: Case, con: Con, fields: Vars) {
        self.descend();
        self.steps.push(Step::Alternative {
            case: Box::new(case),
            con,
            fields,
        });
    }

    /// Closes the body at `mark`, and goes on inside the join point that it jumps to.
    pub fn resume_at(&mut self, mark: Mark, tail: Tail, label: Label, params: Vars) {
        let scope = self.close_backwards(mark, tail);
        self.descend();
        self.steps.push(Step::Resume {
            label,
            params,
            scope,
        });
    }

    /// Counts one more body around what follows, until an earlier mark is closed.
    pub fn descend(&mut self) {
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
    }

    pub fn deepest(&self) -> usize {
        self.deepest
    }

    pub fn mark(&self) -> Mark {
        Mark {
            steps: self.steps.len(),
            facts: self.facts.len(),
            depth: self.depth,
        }
    }

    /// Takes all that was emitted since `mark`.
    pub fn close(&mut self, mark: Mark, tail: Tail) -> Body {
        let Backwards { mut stmts, tail } = self.close_backwards(mark, tail);
        stmts.reverse();
        stmts.shrink_to_fit();
        Body { stmts, tail }
    }

    fn close_backwards(&mut self, mark: Mark, mut tail: Tail) -> Backwards {
        self.depth = mark.depth;
        let mut reversed = Vec::new();
        for step in self.steps.drain(mark.steps..).rev() {
            match step {
                Step::Stmt(stmt) => reversed.push(stmt),
                Step::Resume {
                    label,
                    params,
                    scope,
                } => {
                    let body = plug(&mut reversed, tail);
                    reversed = scope.stmts;
                    reversed.push(Stmt::Join(Join {
                        label,
                        params,
                        body,
                    }));
                    tail = scope.tail;
                }
                Step::Alternative {
                    mut case,
                    con,
                    fields,
                } => {
                    case.alts.reserve_exact(1);
                    case.alts.push(Alt {
                        con,
                        fields,
                        body: plug(&mut reversed, tail),
                    });
                    tail = Tail::Case(case);
                }
            }
        }
        for fact in self.facts.drain(mark.facts..) {
            match fact {
                Fact::Evaluated(var) => self.values[var.index()] = None,
                Fact::Excluded(value, tag) => {
                    _ = self.excluded.entry(value).or_default().remove(&tag)
                }
                Fact::Dictionary(id) => drop(self.dictionaries.remove(&id)),
            }
        }
        Backwards {
            stmts: reversed,
            tail,
        }
    }

    /// Replaces the allocations since `mark` by one recursive group. The other
    /// statements, which must not depend on them, come first.
    pub fn tie(&mut self, mark: Mark) {
        let mut group = Vec::new();
        for step in self.steps.split_off(mark.steps) {
            match step {
                Step::Stmt(Stmt::Alloc(binding)) => group.push(binding),
                other => self.steps.push(other),
            }
        }
        if !group.is_empty() {
            self.push(Stmt::Rec(group));
        }
    }
}
