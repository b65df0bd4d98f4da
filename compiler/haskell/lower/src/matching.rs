//! Compiles the clauses of a function or a `case` together.
//!
//! Note [Matching]
//! The first clause decides what is tested next, which gives Haskell's order of evaluation.
//! The clauses after it that would make the same test next form a *block* with it, and one
//! `case` or `switch` serves them all. If no clause of a block matches, control jumps to a join
//! point that holds the next block. No clause is ever copied, so the code is linear in the
//! size of the patterns. Two things keep a later block from repeating work: the subject
//! is evaluated before the join point is declared, and the constructors for which the
//! block cannot fail are known to be impossible there.

use crate::Lowerer;
use crate::emit::Destination;
use crate::failure::{Failure, Otherwise, Reason};
use crate::form::strip;
use crate::layout::Layout;
use crate::pattern::{Row, Test, unwrap_newtypes};
use lazyvm_core::{Expr, Match, Pattern, Qualifier, Rhs};
use lazyvm_fleet::{Alt, Atom, Case, Op, Prim, Rep, Stmt, Switch, Tail};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

struct Clause<'e> {
    row: Row<'e>,
    rhs: &'e Rhs,
}

/// The clauses of a block that ask for the same constructor or number.
struct Branch<'e> {
    test: Test,
    clauses: VecDeque<Clause<'e>>,
}

impl Lowerer<'_> {
    pub(crate) fn match_clauses(
        &mut self,
        matched: &Match,
        subjects: &[Atom],
        destination: Destination,
    ) -> Tail {
        self.at(matched.span, |this| {
            if matched.clauses.is_empty() {
                for &subject in subjects {
                    this.force(subject);
                }
            }
            let rows = matched
                .clauses
                .iter()
                .map(|clause| Row::new(subjects, &clause.patterns));
            this.match_rows(matched, rows, destination)
        })
    }

    pub(crate) fn case(
        &mut self,
        scrutinee: &Expr,
        matched: &Match,
        destination: Destination,
    ) -> Tail {
        let patterns = matched
            .clauses
            .iter()
            .map(|clause| unwrap_newtypes(&clause.patterns[0]));
        if let Expr::Tuple(parts) = strip(self.tables, scrutinee)
            && let Some(columns) = patterns.clone().map(components).collect::<Option<Vec<_>>>()
        {
            // No clause needs the tuple itself, so its parts are matched as they are.
            let subjects = self.subjects(parts, columns.first().copied().unwrap_or(&[]));
            let rows = columns
                .into_iter()
                .map(|patterns| Row::new(&subjects, patterns));
            return self.at(matched.span, |this| {
                this.match_rows(matched, rows, destination)
            });
        }
        let first = matched
            .clauses
            .first()
            .map_or(&[][..], |clause| &clause.patterns);
        let subjects = self.subjects(std::slice::from_ref(scrutinee), first);
        self.match_clauses(matched, &subjects, destination)
    }

    /// Atoms for `exprs`. The one that the first clause starts by evaluating gets no thunk.
    fn subjects(&mut self, exprs: &[Expr], first_clause: &[Pattern]) -> Vec<Atom> {
        let is_name = |pattern| matches!(pattern, &Pattern::Wildcard | &Pattern::Bind(_));
        let first_test = first_clause.iter().position(|pattern| !is_name(pattern));
        let forced = first_test.filter(|&index| self.forces(&first_clause[index]));
        let subject = |(index, expr)| {
            let form = self.form(expr);
            let subject = self.subject(form, forced == Some(index));
            if !matches!(subject, Atom::Global(_)) || self.known_value(subject).is_some() {
                return subject;
            }
            // Only of a variable is it remembered that it has been evaluated.
            let var = self.code.var(Rep::Val);
            self.code
                .push(Stmt::bind(var, Op::Move(subject), self.site.pos));
            var.into()
        };
        exprs.iter().enumerate().map(subject).collect()
    }

    fn match_rows<'e>(
        &mut self,
        matched: &'e Match,
        rows: impl Iterator<Item = Row<'e>>,
        destination: Destination,
    ) -> Tail {
        let clauses = rows.zip(&matched.clauses);
        let clauses = clauses
            .map(|(row, clause)| Clause {
                row,
                rhs: &clause.rhs,
            })
            .collect();
        let failure = Failure::new(matched.span, Reason::Match(matched.kind));
        self.blocks(clauses, Otherwise::Raise(failure), destination)
    }

    /// See Note [Matching].
    fn blocks(
        &mut self,
        mut clauses: VecDeque<Clause>,
        otherwise: Otherwise,
        destination: Destination,
    ) -> Tail {
        while let Some(mut first) = clauses.pop_front() {
            let (subject, branches) = match self.next_test(&mut first.row) {
                Some((subject, Test::Force)) => {
                    self.pass_test(&mut first.row, subject, Test::Force, otherwise);
                    clauses.push_front(first);
                    continue;
                }
                Some((subject, test @ (Test::Constructor(_) | Test::Number { .. }))) => {
                    let subject = self.force(subject);
                    (subject, self.take_block(subject, first, test, &mut clauses))
                }
                _ => {
                    let only = |this: &mut Self, next| this.clause(first, next, destination);
                    match self.unless_last(clauses.is_empty(), otherwise, only) {
                        Some(tail) => return tail,
                        None => continue,
                    }
                }
            };
            let mut settled = Vec::new();
            let block = |this: &mut Self, next| {
                this.block(subject, branches, next, destination, &mut settled)
            };
            if let Some(tail) = self.unless_last(clauses.is_empty(), otherwise, block) {
                return tail;
            }
            settled
                .into_iter()
                .for_each(|tag| self.code.exclude_tag(subject, tag));
        }
        self.give_up(otherwise)
    }

    /// As `attempt`, but the last of several attempts gives up for all of them.
    fn unless_last(
        &mut self,
        is_last: bool,
        otherwise: Otherwise,
        emit: impl FnOnce(&mut Self, Otherwise) -> Tail,
    ) -> Option<Tail> {
        if is_last {
            Some(emit(self, otherwise))
        } else {
            self.attempt(emit)
        }
    }

    /// Takes from `clauses` those that form a block with `first`, and sorts them into branches.
    fn take_block<'e>(
        &mut self,
        subject: Atom,
        first: Clause<'e>,
        test: Test,
        clauses: &mut VecDeque<Clause<'e>>,
    ) -> Vec<Branch<'e>> {
        let (kind, value) = outcome(&test).expect("a block tests for a constructor or a number");
        let mut branches = vec![Branch {
            test,
            clauses: VecDeque::from([first]),
        }];
        let mut indices = FxHashMap::from_iter([(value, 0)]);
        while let Some(clause) = clauses.front_mut()
            && let Some((next_subject, test)) = self.next_test(&mut clause.row)
            && let Some((next_kind, value)) = outcome(&test)
            && (next_subject, next_kind) == (subject, kind)
        {
            let index = *indices.entry(value).or_insert_with(|| {
                branches.push(Branch {
                    test,
                    clauses: VecDeque::new(),
                });
                branches.len() - 1
            });
            branches[index].clauses.extend(clauses.pop_front());
        }
        branches
    }

    /// Adds to `settled` each tag for which the block cannot give up.
    fn block(
        &mut self,
        subject: Atom,
        mut branches: Vec<Branch>,
        otherwise: Otherwise,
        destination: Destination,
        settled: &mut Vec<u32>,
    ) -> Tail {
        if let [Branch { clauses, .. }] = &mut branches[..]
            && clauses.len() == 1
            && clauses[0].row.long_string().is_some()
        {
            let only = clauses.pop_front().expect("the branch has a clause");
            return self.clause(only, otherwise, destination);
        }
        let Test::Constructor(layout) = &branches[0].test else {
            return self.switch(subject, branches, otherwise, destination);
        };
        let possible =
            (layout.family_size as usize).saturating_sub(self.code.excluded_count(subject));
        let mut alts = Vec::with_capacity(branches.len());
        for Branch { test, clauses } in branches {
            let Test::Constructor(layout) = test else {
                unreachable!("a block has one kind")
            };
            if !self.code.is_excluded(subject, layout.con.tag) {
                let before = self.jumps_so_far(otherwise);
                alts.push(self.alternative(&layout, clauses, otherwise, destination));
                if self.jumps_so_far(otherwise) == before {
                    settled.push(layout.con.tag);
                }
            }
        }
        if alts.is_empty() {
            return self.give_up(otherwise);
        }
        let default = (alts.len() < possible).then(|| self.body(|this| this.give_up(otherwise)));
        Tail::Case(Box::new(Case {
            value: self.boxed(subject),
            alts,
            default,
            pos: self.site.pos,
        }))
    }

    fn jumps_so_far(&self, otherwise: Otherwise) -> u32 {
        if let Otherwise::Jump(label) = otherwise {
            self.code.jumps_to(label)
        } else {
            0
        }
    }

    fn alternative(
        &mut self,
        layout: &Layout,
        mut clauses: VecDeque<Clause>,
        otherwise: Otherwise,
        destination: Destination,
    ) -> Alt {
        let (fields, args) = self.field_vars(layout);
        clauses
            .iter_mut()
            .for_each(|clause| clause.row.advance(&args));
        let body = self.body(|this| this.blocks(clauses, otherwise, destination));
        Alt {
            con: layout.con,
            fields,
            body,
        }
    }

    fn switch(
        &mut self,
        subject: Atom,
        branches: Vec<Branch>,
        otherwise: Otherwise,
        destination: Destination,
    ) -> Tail {
        let value = self.force_as(subject, Rep::I64);
        let mut arms = Vec::with_capacity(branches.len());
        for Branch { test, mut clauses } in branches {
            let Test::Number { value, is_integer } = test else {
                unreachable!("a block has one kind")
            };
            clauses
                .iter_mut()
                .for_each(|clause| clause.row.advance(&[]));
            let body = self.body(|this| {
                if is_integer {
                    this.require_equal(Prim::IntegerEq, subject, Atom::BoxedInt(value), otherwise);
                }
                this.blocks(clauses, otherwise, destination)
            });
            arms.push((value, body));
        }
        let default = self.body(|this| this.give_up(otherwise));
        Tail::Switch(Box::new(Switch {
            value,
            arms,
            default,
        }))
    }

    /// Matches one clause on its own.
    fn clause(
        &mut self,
        mut clause: Clause,
        otherwise: Otherwise,
        destination: Destination,
    ) -> Tail {
        self.match_row(&mut clause.row, otherwise);
        self.rhs(clause.rhs, otherwise, destination)
    }

    pub(crate) fn rhs(
        &mut self,
        rhs: &Rhs,
        otherwise: Otherwise,
        destination: Destination,
    ) -> Tail {
        self.bind_groups(&rhs.bindings);
        for (index, alternative) in rhs.alternatives.iter().enumerate() {
            let is_last = index + 1 == rhs.alternatives.len();
            let tail = self.unless_last(is_last, otherwise, |this, next| {
                alternative
                    .guards
                    .iter()
                    .for_each(|guard| this.guard(guard, next));
                this.run_expr(&alternative.body, destination)
            });
            if let Some(tail) = tail {
                return tail;
            }
        }
        self.give_up(otherwise)
    }

    /// Goes on if `guard` holds.
    pub(crate) fn guard(&mut self, guard: &Qualifier, otherwise: Otherwise) {
        match guard {
            Qualifier::Test(test) => {
                let test = self.form(test);
                self.require(test, otherwise);
            }
            Qualifier::Bind(pattern, expr) => {
                let form = self.form(expr);
                self.match_form(form, pattern, otherwise);
            }
            Qualifier::Let(groups) => self.bind_groups(groups),
            Qualifier::Parallel(_) => unreachable!("only a comprehension has parallel branches"),
        }
    }
}

/// The kind of `test` and the outcome that passes it, if a block can share it.
fn outcome(test: &Test) -> Option<(Rep, i64)> {
    match test {
        Test::Constructor(layout) => Some((Rep::Val, layout.con.tag.into())),
        Test::Number { value, .. } => Some((Rep::I64, *value)),
        Test::Force | Test::Call => None,
    }
}

/// The patterns for the parts of a tuple, unless `pattern` needs the tuple as a whole.
fn components(pattern: &Pattern) -> Option<&[Pattern]> {
    match pattern {
        Pattern::Tuple(parts) => Some(parts),
        Pattern::Wildcard => Some(&[]),
        _ => None,
    }
}
