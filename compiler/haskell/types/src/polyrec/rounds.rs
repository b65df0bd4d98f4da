//! Iterates a recursive group until its types are the ones that were assumed.
//!
//! Each variable starts as `forall a. a`. A round infers the bindings whose assumptions have
//! changed, callees first. Note [Lineage] stops a group that has no fixed point, and the limits
//! below stop whatever escapes that.
//!
//! Note [Nested groups]
//! Each round of a group visits the groups inside it. If they started afresh, the work would be
//! exponential in the depth. But a round only refines the types around them, so an inner group
//! starts from the types with which its last visit ended, and one round confirms them if nothing
//! has changed. In its first few visits an inner group also stops after one round, and has the
//! outermost group come again. All the levels then advance together.

use super::GroupId;
use super::lineage::{Lineage, Node};
use super::member::{Assumption, Inferred};
use super::refusal::{Advice, Refusal};
use crate::checker::{Checker, Value};
use crate::term::Signatures;
use crate::ty::Type;
use lazyvm_core::Binding;
use lazyvm_syntax::{Extension, Ident, ast};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// How often the type of one binding may change.
pub const MAX_CHANGES: usize = 100;
/// The parts of a type, with its context.
pub const MAX_PARTS: usize = 20_000;
/// How many [`compound_constraints`] one type may have, and how often it may gain some.
const MAX_COMPOUND: usize = 100;
const MAX_GROWTHS: usize = 8;
/// The type variables and parts of types that an outermost group may make, whatever its size.
const FUEL: usize = 1 << 20;
/// How many more it may make for each byte of its source.
const FUEL_PER_BYTE: usize = 32;
/// In how many visits an inner group stops after one round.
const SHORT_VISITS: usize = 4;

/// How a visit to a group ended.
pub enum Visit {
    /// With these types, after this many visits.
    Reached(Vec<Type>, usize),
    Refused(Ident, Refusal),
}

struct Group<'e> {
    /// In source order.
    members: Vec<Member<'e>>,
    /// The variables of the members, but for those of patterns that have signatures.
    names: Vec<Ident>,
    lineage: Lineage,
}

struct Member<'e> {
    binding: &'e ast::Binding,
    names: Vec<Ident>,
    changes: usize,
    /// How many [`compound_constraints`] it has, and how often that number has risen.
    compound: usize,
    growths: usize,
    last: Option<Inferred>,
}

impl Checker<'_> {
    /// The Core of the group, or `None` after refusing it.
    pub(super) fn infer_by_rounds(
        &mut self,
        id: GroupId,
        bindings: &[&ast::Binding],
        signatures: &Signatures,
    ) -> Option<Vec<Binding>> {
        let mut group = self.gather(bindings, signatures);
        let (earlier, visits) = match self.recursion.visits.remove(&id) {
            Some(Visit::Refused(name, why)) => return self.refuse(id, &group.names, name, why),
            Some(Visit::Reached(schemes, visits)) => (schemes, visits),
            None => (group.names.iter().map(|_| self.any_type()).collect(), 0),
        };
        let is_outermost = !self.recursion.is_iterating();
        if is_outermost {
            let bytes = bindings
                .iter()
                .map(|b| (b.span.end - b.span.start) as usize);
            self.recursion.fuel = FUEL + FUEL_PER_BYTE * bytes.sum::<usize>();
        }
        for (&name, scheme) in group.names.iter().zip(earlier) {
            self.assume(name, &scheme, &mut group.lineage);
        }
        self.recursion.uses.push(Vec::new());
        let is_short = !is_outermost && visits < SHORT_VISITS;
        let outcome = self.iterate(&mut group, signatures, is_short);
        self.recursion.uses.pop();
        let assumptions: Vec<_> = (group.names.iter())
            .filter_map(|name| self.recursion.assumptions.remove(&name.name))
            .collect();
        if let Err((name, why)) = outcome {
            return self.refuse(id, &group.names, name, why);
        }
        let schemes = assumptions.iter().map(|a| a.scheme.clone()).collect();
        (self.recursion.visits).insert(id, Visit::Reached(schemes, visits + 1));
        self.conclude(id, group, &assumptions)
    }

    fn gather<'e>(&self, bindings: &[&'e ast::Binding], signatures: &Signatures) -> Group<'e> {
        let member = |&binding: &&'e ast::Binding| {
            let mut names = Vec::new();
            self.each_binder(binding, &mut |name| names.push(name));
            Member {
                binding,
                names,
                changes: 0,
                compound: 0,
                growths: 0,
                last: None,
            }
        };
        let members: Vec<_> = bindings.iter().map(member).collect();
        let names = (members.iter().flat_map(|member| &member.names))
            .filter(|name| !signatures.types.contains_key(&name.name));
        Group {
            names: names.copied().collect(),
            members,
            lineage: Lineage::default(),
        }
    }

    /// The free variables of `scheme` are from a round that is over, so new ones replace them.
    fn assume(&mut self, name: Ident, scheme: &Type, lineage: &mut Lineage) {
        let mut fresh = FxHashMap::default();
        let scheme = scheme.replace_variables(|variable, _| {
            let entry = fresh.entry(variable.id);
            Some(entry.or_insert_with(|| self.fresh_type()).clone())
        });
        let quantified = match &scheme {
            Type::Forall(forall) => forall.binders.len(),
            _ => 0,
        };
        let assumption = Assumption {
            scheme,
            nodes: lineage.new_nodes(quantified),
            depth: self.recursion.uses.len(),
        };
        self.recursion.assumptions.insert(name.name, assumption);
        // Its uses take their types from the assumption.
        self.bind_value(name.name, Type::tuple(Vec::new())).age = Value::CLOSED;
    }

    fn iterate(
        &mut self,
        group: &mut Group,
        signatures: &Signatures,
        is_short: bool,
    ) -> Result<(), (Ident, Refusal)> {
        let (order, users) = schedule(&group.members);
        let is_outermost = self.recursion.uses.len() == 1;
        let mut stale: BTreeSet<_> = (0..order.len()).collect();
        for round in 1usize.. {
            let mut next = 0;
            while let Some(&turn) = stale.range(next..).next() {
                stale.remove(&turn);
                next = turn + 1;
                let member = &mut group.members[order[turn]];
                if self.advance(member, signatures, &mut group.lineage)? {
                    stale.extend(&users[turn]);
                }
                if is_outermost && std::mem::take(&mut self.recursion.is_unsettled) {
                    stale.insert(turn);
                }
            }
            if stale.is_empty() {
                break;
            }
            // A search takes time for the whole group, and a round may be as short as one binding.
            if round.is_power_of_two() {
                let infinite = group.lineage.infinite();
                let is_infinite = |name: &&Ident| {
                    let nodes = &self.recursion.assumptions[&name.name].nodes;
                    nodes.iter().any(|node| infinite.contains(node))
                };
                if !infinite.is_empty() {
                    let name = group.names.iter().find(is_infinite);
                    return Err((*name.unwrap_or(&group.names[0]), Refusal::Infinite));
                }
            }
            if is_short {
                self.recursion.is_unsettled = true;
                break;
            }
        }
        Ok(())
    }

    /// Infers a member again, and returns whether its type changed.
    fn advance(
        &mut self,
        member: &mut Member,
        signatures: &Signatures,
        lineage: &mut Lineage,
    ) -> Result<bool, (Ident, Refusal)> {
        if self.recursion.fuel == 0 {
            return Err((member.names[0], Refusal::Work));
        }
        let (fuel, first) = (self.recursion.fuel, self.next_variable);
        let inferred = self.infer_member(member.binding, &member.names, signatures, lineage);
        // The inner groups have paid for their share of the variables.
        let left = fuel.saturating_sub((self.next_variable - first) as usize);
        self.recursion.fuel = self.recursion.fuel.min(left);
        let is_changed = !inferred.changed.is_empty();
        member.changes += usize::from(is_changed);
        for &name in &inferred.changed {
            let scheme = &self.recursion.assumptions[&name.name].scheme;
            let mut parts = 0;
            let is_large = scheme.any(&mut |_| {
                parts += 1;
                parts > MAX_PARTS
            });
            let compound = compound_constraints(scheme);
            member.growths += usize::from(compound.len() > member.compound);
            member.compound = compound.len();
            if let Some(example) = compound.first()
                && (is_large || member.growths > MAX_GROWTHS || compound.len() > MAX_COMPOUND)
            {
                return Err((name, Refusal::constraints(scheme, example)));
            } else if is_large {
                return Err((name, Refusal::Size));
            } else if member.changes > MAX_CHANGES {
                return Err((name, Refusal::Changes));
            }
            self.recursion.fuel = self.recursion.fuel.saturating_sub(parts);
        }
        member.last = Some(inferred);
        Ok(is_changed)
    }

    /// Takes up what the last round of each member left, and binds the group's variables.
    fn conclude(
        &mut self,
        id: GroupId,
        group: Group,
        assumptions: &[Assumption],
    ) -> Option<Vec<Binding>> {
        let mut last: Vec<_> = group.members.into_iter().filter_map(|m| m.last).collect();
        let links: Vec<_> = last.iter().flat_map(|m| &m.links).copied().collect();
        let growing = group.lineage.growing(&links);
        let variables = || group.names.iter().copied().zip(assumptions);
        let outside = variables().find(|(_, assumption)| returns_any(assumption, &growing));
        let specialised: FxHashSet<_> = last.iter().flat_map(|m| &m.specialised).collect();
        let example = outside
            .or_else(|| variables().find(|(name, _)| specialised.contains(&name.name)))
            .or_else(|| variables().next());
        if !self.has(Extension::InferPolyRec) {
            if let Some((name, assumption)) = example {
                let advice = Advice::new(name, &assumption.scheme, outside.is_none());
                self.recursion.survey.advice.insert(id, advice);
            }
        } else if let Some((name, assumption)) = outside {
            let why = Refusal::ReturnsLarger(assumption.scheme.clone());
            return self.refuse(id, &group.names, name, why);
        }

        let errors = self.errors.len();
        self.errors
            .extend(last.iter_mut().flat_map(|m| m.errors.drain(..)));
        for member in &last {
            for (name, ty, scheme) in &member.found {
                if self.errors.len() == errors {
                    self.check_inferred(*name, &member.generalised, ty, scheme);
                }
            }
        }
        let is_faulty = self.errors.len() > errors;
        let is_closed = last.iter().all(|member| member.is_closed);
        for (name, assumption) in variables() {
            let scheme = match is_faulty {
                true => self.any_type(),
                false => assumption.scheme.clone(),
            };
            self.bind_let_value(name.name, scheme, is_closed || is_faulty);
        }
        let take_up = |member: Inferred| {
            self.wanted.extend(member.wanted);
            member.binding
        };
        Some(last.into_iter().map(take_up).collect())
    }

    fn refuse(
        &mut self,
        id: GroupId,
        names: &[Ident],
        name: Ident,
        why: Refusal,
    ) -> Option<Vec<Binding>> {
        self.errors.push(why.error(name));
        if let Refusal::Infinite = why {
            self.recursion.survey.infinite.insert(name.span.start, id);
        }
        self.recursion.visits.insert(id, Visit::Refused(name, why));
        self.recursion.survey.shapes.remove(&id);
        for name in names {
            let any = self.any_type();
            self.bind_let_value(name.name, any, true);
        }
        None
    }
}

/// The constraints of `scheme` that are on more than the plain variables of its type. There are
/// only so many others, so a context that grows for ever grows by these.
fn compound_constraints(scheme: &Type) -> Vec<&Type> {
    let Type::Forall(forall) = scheme else {
        return Vec::new();
    };
    // The variables of the type are numbered before those that only the context mentions.
    let mut in_type = 0;
    forall.body.any(&mut |part| {
        if let Type::Bound { index, .. } = part {
            in_type = in_type.max(index + 1);
        }
        false
    });
    let is_plain = |ty: &Type| matches!(ty, Type::Bound { index, .. } if *index < in_type);
    let context = forall.context.iter();
    Vec::from_iter(context.filter(|predicate| !predicate.arguments().iter().all(is_plain)))
}

/// Whether the result of a function, after all its parameters, mentions one of `nodes`.
fn returns_any(assumption: &Assumption, nodes: &FxHashSet<Node>) -> bool {
    let Type::Forall(forall) = &assumption.scheme else {
        return false;
    };
    let (_, result) = forall.body.split_functions(usize::MAX);
    !nodes.is_empty()
        && !result.has_forall()
        && result.any(&mut |part| {
            matches!(part, Type::Bound { index, .. } if nodes.contains(&assumption.nodes[*index as usize]))
        })
}

/// The members in the order of their turns in a round, each after those that it uses as far as
/// cycles allow; and for each turn, the turns of the members that use it.
fn schedule(members: &[Member]) -> (Vec<usize>, Vec<Vec<usize>>) {
    let mut owners = FxHashMap::default();
    for (index, member) in members.iter().enumerate() {
        owners.extend(member.names.iter().map(|name| (name.name, index)));
    }
    let callees = |index: usize| {
        let uses = members[index].binding.uses.iter();
        uses.filter_map(|name| owners.get(name).copied())
    };
    let (mut order, mut turns) = (Vec::new(), vec![0; members.len()]);
    let (mut is_seen, mut path) = (vec![false; members.len()], Vec::new());
    for root in 0..members.len() {
        let mut next = Some(root);
        loop {
            if let Some(index) = next.filter(|&index| !is_seen[index]) {
                is_seen[index] = true;
                path.push((index, callees(index)));
            }
            let Some((index, rest)) = path.last_mut() else {
                break;
            };
            next = rest.next();
            if next.is_none() {
                turns[*index] = order.len();
                order.push(*index);
                path.pop();
            }
        }
    }
    let mut users = vec![Vec::new(); members.len()];
    for (turn, &index) in order.iter().enumerate() {
        callees(index).for_each(|callee| users[turns[callee]].push(turn));
    }
    (order, users)
}
