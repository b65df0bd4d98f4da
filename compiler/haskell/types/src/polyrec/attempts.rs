//! Chooses the recursive groups that are polymorphic inside themselves.
//!
//! Note [Polymorphic only where needed]
//! A more general type can change what a Haskell program means. A literal that had its type from
//! a recursive call would default, or be ambiguous, and an overloaded value would be rebuilt at
//! each recursive use. Whether the usual type is good enough shows only when the whole module is
//! solved. So a module is first checked as if there were no extension, and that stands if it
//! passes. If not, it is checked again from the start, with these groups chosen:
//!
//! 1. The innermost group around each error.
//! 2. If errors remain, every group, to learn which would get a more general type.
//! 3. Those that would, and those around the errors so far.
//! 4. The same without each of those that would, which stays out if that brings no new error.
//!
//! A module without the extension goes through the same attempts once it has failed, and they
//! decide which of its errors get the advice to use it.

use super::refusal::Advice;
use super::{Choice, GroupId, Recursion, Survey};
use lazyvm_syntax::{Diagnostic, Extension, Span, ast};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;

/// How many groups the last step may try to leave out. Each takes a check of the whole module.
const MAX_TRIALS: usize = 8;

type Outcome<T> = Result<T, Vec<Diagnostic>>;

/// Calls `check`, which checks `module` from the start, as often as it takes.
pub fn check_as_needed<T>(
    module: &ast::Module,
    check: impl Fn(Recursion) -> (Outcome<T>, Survey),
) -> Outcome<T> {
    let (mut errors, usual) = match check(Recursion::default()) {
        (Err(errors), survey) if !survey.places.is_empty() && !survey.gave_up => (errors, survey),
        (outcome, _) => return outcome,
    };
    let groups = Regions::new(usual.places);
    let (outcome, survey) = retry(&groups, &errors, |choice| {
        check(Recursion {
            choice,
            ..Recursion::default()
        })
    });
    if module.extensions.has(Extension::InferPolyRec) {
        return outcome.map_err(|last| with_causes(last, &groups, &survey, &errors));
    }
    if !survey.gave_up {
        let remaining = outcome.err().unwrap_or_default();
        advise(module, &groups, &survey, &remaining, &mut errors);
    }
    Err(errors)
}

fn retry<T>(
    groups: &Regions<GroupId>,
    errors: &[Diagnostic],
    attempt: impl Fn(Choice) -> (Outcome<T>, Survey),
) -> (Outcome<T>, Survey) {
    let mut chosen: FxHashSet<_> = (errors.iter())
        .filter_map(|error| groups.around(error.span).next())
        .collect();
    let first = attempt(Choice::Only(chosen.clone()));
    let (Err(errors), survey) = &first else {
        return first;
    };
    if groups.labels().all(|id| chosen.contains(&id)) {
        return first;
    }
    let widest = attempt(Choice::All);
    let before = chosen.len();
    chosen.extend(errors.iter().flat_map(|error| groups.around(error.span)));
    let is_narrow = |id: &GroupId| {
        let general = widest.1.shapes.get(id);
        general.is_some() && general != survey.shapes.get(id)
    };
    let narrow = Vec::from_iter((groups.labels()).filter(|id| is_narrow(id) && chosen.insert(*id)));
    let mut last = match chosen.len() > before {
        true => attempt(Choice::Only(chosen.clone())),
        false => first,
    };
    for id in narrow.iter().take(MAX_TRIALS) {
        let mut fewer = chosen.clone();
        fewer.remove(id);
        let trial = attempt(Choice::Only(fewer.clone()));
        if places(&trial.0).is_subset(&places(&last.0)) {
            (chosen, last) = (fewer, trial);
        }
    }
    match last.0.is_err() && widest.0.is_ok() {
        true => widest,
        false => last,
    }
}

/// Where the errors are.
fn places<T>(outcome: &Outcome<T>) -> FxHashSet<u32> {
    let errors = outcome.as_ref().err().into_iter().flatten();
    errors.map(|error| error.span.start).collect()
}

/// An infinite type usually comes from a slip, and the usual errors know where that is.
fn with_causes(
    mut errors: Vec<Diagnostic>,
    groups: &Regions<GroupId>,
    survey: &Survey,
    usual: &[Diagnostic],
) -> Vec<Diagnostic> {
    let group_of = |error: &Diagnostic| groups.around(error.span).next();
    let first: FxHashMap<_, _> = usual.iter().rev().map(|it| (group_of(it), it)).collect();
    for error in &mut errors {
        if let Some(&id) = survey.infinite.get(&error.span.start)
            && let Some(cause) = first.get(&Some(id))
        {
            let role = format!("without InferPolyRec: {}", cause.message);
            error.related.push((cause.span, role));
        }
    }
    errors
}

/// Advises on each error of a top-level group in which the extension would leave none.
fn advise(
    module: &ast::Module,
    groups: &Regions<GroupId>,
    survey: &Survey,
    remaining: &[Diagnostic],
    errors: &mut [Diagnostic],
) {
    let top_level = module.bindings.groups.iter().enumerate();
    let places = top_level.flat_map(|(i, group)| group.bindings.iter().map(move |b| (b.span, i)));
    let top_level = Regions::new(places.collect());
    let owner = |error: &Diagnostic| top_level.around(error.span).next();
    let faulty: FxHashSet<_> = remaining.iter().map(owner).collect();
    for error in errors {
        if faulty.contains(&owner(error)) {
            continue;
        }
        let mut around = groups.around(error.span);
        if let Some(advice) = around.find_map(|id| survey.advice.get(&id)) {
            error.notes.extend(advice.notes());
        } else if remaining.is_empty() {
            // It comes from using a group whose usual type is too narrow.
            error.notes.extend(Advice::one_of(survey.advice.values()));
        }
    }
}

/// Labelled pieces of the source, of which any two are apart or one is inside the other.
struct Regions<L> {
    /// In order of their starts.
    regions: Vec<Region<L>>,
}

struct Region<L> {
    span: Span,
    label: L,
    parent: Option<usize>,
}

impl<L: Copy> Regions<L> {
    fn new(mut places: Vec<(Span, L)>) -> Regions<L> {
        places.sort_by_key(|(span, _)| (span.start, Reverse(span.end)));
        let mut all = Regions {
            regions: Vec::new(),
        };
        for (span, label) in places {
            let parent = all.innermost(span);
            all.regions.push(Region {
                span,
                label,
                parent,
            });
        }
        all
    }

    fn labels(&self) -> impl Iterator<Item = L> {
        self.regions.iter().map(|region| region.label)
    }

    /// The labels of those in which `span` starts, innermost first.
    fn around(&self, span: Span) -> impl Iterator<Item = L> {
        self.outwards(self.innermost(span))
            .map(|index| self.regions[index].label)
    }

    fn innermost(&self, span: Span) -> Option<usize> {
        let started = (self.regions).partition_point(|region| region.span.start <= span.start);
        self.outwards(started.checked_sub(1))
            .find(|&index| span.start < self.regions[index].span.end)
    }

    fn outwards(&self, from: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(from, |&index| self.regions[index].parent)
    }
}
