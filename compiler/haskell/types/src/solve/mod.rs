//! The constraint solver.
//!
//! It never reports an error. What it cannot solve stays wanted, since the rest of the module
//! may still settle it, and whatever is left at the end is reported.

mod builtin;
mod coercible;
mod defaulting;
mod generalise;
mod implied;
mod improve;
mod instances;
mod quantified;

pub use builtin::record;
pub use generalise::{Generalised, is_implicit};
pub use implied::implied_superclass;
pub use instances::instance_head;

use crate::checker::Checker;
use crate::constraint::{Constraint, Wanted, arguments_of};
use crate::limit::{Limit, MAX_REDUCTION_DEPTH, MAX_REDUCTIONS};
use crate::ty::Type;
use crate::unify::{Fit, fit};
use builtin::known_literal;
use lazyvm_core::{Evidence, EvidenceId};
use lazyvm_syntax::{GlobalName, known};
use rustc_hash::FxHashMap;

/// The constraints met while solving one. Meeting one again shares its dictionary,
/// which also ties the knot of an instance that depends on itself.
pub type Seen = Vec<(Type, EvidenceId)>;

impl Checker<'_> {
    /// Simplifies what the current scope wants, as far as possible.
    pub fn solve(&mut self) {
        for round in 0.. {
            let existing = self.next_variable;
            self.oldest_solved = u32::MAX;
            // Along a chain of dependencies, a round in the wrong direction gets one step further.
            self.solve_once(round >= 2 && round % 2 == 0);
            if self.wanted.is_empty() || self.oldest_solved >= existing {
                break;
            }
        }
    }

    /// Whether `predicate` holds outright. It must have no flexible variables.
    pub fn entails(&mut self, wanted: &Wanted) -> bool {
        let outer = std::mem::take(&mut self.wanted);
        self.want(wanted.origin, wanted.predicate.clone());
        self.solve();
        std::mem::replace(&mut self.wanted, outer).is_empty()
    }

    fn solve_once(&mut self, backwards: bool) {
        if backwards {
            self.wanted.reverse();
        }
        let (mut seen, mut first) = (Seen::new(), FxHashMap::default());
        for constraint in std::mem::take(&mut self.wanted) {
            match constraint {
                Constraint::Class(wanted) => match self.known_answer(&wanted, &mut first) {
                    Some(same) => self.tables.solve(wanted.evidence, Evidence::Same(same)),
                    None => {
                        seen.clear();
                        self.solve_class(wanted, &mut seen);
                    }
                },
                Constraint::Equal(equation) => {
                    self.unify(equation.origin, &equation.actual, &equation.expected);
                }
                Constraint::Implication(implication) => {
                    let mark = self.reopen_scope(implication.level, implication.givens);
                    self.wanted = implication.wanted;
                    self.solve_once(backwards);
                    self.close_scopes(mark);
                }
            }
        }
        if backwards {
            self.wanted.reverse();
        }
        self.improve_pairs();
    }

    /// Most constraints repeat a class at a plain type or at a variable. `first` has the first
    /// constraint of this scope for each class and variable, which stands for the rest.
    fn known_answer(
        &self,
        wanted: &Wanted,
        first: &mut FxHashMap<(GlobalName, u32), EvidenceId>,
    ) -> Option<EvidenceId> {
        let (class, argument) = wanted.predicate.as_unary()?;
        match argument {
            Type::Con(name) => self.ground_instances.get(&(class, name)).copied(),
            Type::Var(variable) => {
                let evidence = *first.entry((class, variable.id)).or_insert(wanted.evidence);
                (evidence != wanted.evidence).then_some(evidence)
            }
            _ => None,
        }
    }

    fn solve_class(&mut self, mut wanted: Wanted, seen: &mut Seen) {
        self.place = wanted.origin.span;
        wanted.predicate = self.normal_form(&wanted.predicate);
        let predicate = &wanted.predicate;
        match predicate.head_name() {
            Some(known::IMPLICIT_PARAMETER) => return self.solve_implicit(wanted),
            None if let Type::Forall(forall) = predicate.resolved() => {
                return self.solve_quantified(&wanted, &forall);
            }
            _ => {}
        }
        let given = self
            .givens
            .iter()
            .rev()
            .map(|given| (&given.predicate, given.evidence));
        let mut at_hand = given.chain(seen.iter().map(|(ty, evidence)| (ty, *evidence)));
        if let Some((_, evidence)) = at_hand.find(|(other, _)| *other == predicate) {
            return self.tables.solve(wanted.evidence, Evidence::Same(evidence));
        }
        if let Some([left, right]) = arguments_of(known::EQUALITY, predicate) {
            return self.unify(wanted.origin, &left, &right);
        }
        if wanted.depth < MAX_REDUCTION_DEPTH && self.improve(predicate) {
            return self.solve_class(
                Wanted {
                    depth: wanted.depth + 1,
                    ..wanted
                },
                seen,
            );
        }
        let may_be_given = self
            .givens
            .iter()
            .any(|given| fit(&given.predicate, predicate, &mut []) == Fit::Later);
        if !may_be_given && wanted.depth < MAX_REDUCTION_DEPTH {
            if let Some(evidence) = self.reduce_by_given(&wanted, seen) {
                return self.tables.solve(wanted.evidence, evidence);
            }
            if seen.len() == MAX_REDUCTIONS {
                Limit::Reductions.exceeded();
            }
            seen.push((predicate.clone(), wanted.evidence));
            if let Some(evidence) = self.reduce(&wanted, seen) {
                if let Some((class, Type::Con(name))) = predicate.as_unary()
                    && matches!(&evidence, Evidence::Instance(_, premises) if premises.is_empty())
                {
                    self.ground_instances.insert((class, name), wanted.evidence);
                }
                return self.tables.solve(wanted.evidence, evidence);
            }
        }
        self.wanted.push(Constraint::Class(wanted));
    }

    /// Solves a constraint by an instance, declared or built in.
    fn reduce(&mut self, wanted: &Wanted, seen: &mut Seen) -> Option<Evidence> {
        match wanted.predicate.head_name()? {
            known::COERCIBLE => self.reduce_coercible(wanted, seen),
            known::TYPEABLE => self.reduce_typeable(wanted, seen),
            known::KNOWN_NAT | known::KNOWN_SYMBOL | known::KNOWN_CHAR => {
                known_literal(&wanted.predicate).or_else(|| self.reduce_by_instance(wanted, seen))
            }
            known::WITH_DICT => self.reduce_with_dict(wanted),
            known::HAS_FIELD => {
                (self.reduce_field(wanted)).or_else(|| self.reduce_by_instance(wanted, seen))
            }
            known::HAS_CALL_STACK => Some(Evidence::Same(self.call_stack(wanted.origin))),
            name if known::tuple_arity(name).is_some() => self.reduce_tuple(wanted, seen),
            _ => {
                (self.reduce_by_instance(wanted, seen)).or_else(|| self.reduce_record(wanted, seen))
            }
        }
    }

    /// Wants, and tries to solve, a constraint that `parent` depends on.
    pub fn solve_premise(
        &mut self,
        parent: &Wanted,
        predicate: Type,
        seen: &mut Seen,
    ) -> EvidenceId {
        let evidence = self.tables.add_evidence(Evidence::Trivial);
        let (origin, depth) = (parent.origin, parent.depth + 1);
        self.solve_class(
            Wanted {
                predicate,
                evidence,
                origin,
                depth,
            },
            seen,
        );
        evidence
    }
}
