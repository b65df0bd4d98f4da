//! Optimises a program, and compares what goes in with what comes out.

use super::reasons::RAISES;
use super::survey::{Found, Survey};
use lazyvm_fleet::{Pass, PassSet, Place, Program};
use lazyvm_opt::Options;
use std::collections::{BTreeMap, BTreeSet};

pub struct Verdict {
    pub place: Place,
    pub what: &'static str,
    pub is_kept: bool,
    pub why: String,
}

/// Evals and boxes are in the library's code until that is inlined. So what was removed is
/// judged against the program that the other passes make.
const REMOVERS: [Pass; 5] = [
    Pass::EvalElim,
    Pass::ThunkElim,
    Pass::Unboxing,
    Pass::Strictness,
    Pass::UpdateAvoidance,
];

/// Copies of the code may have several.
fn first(reasons: &BTreeSet<String>) -> &str {
    reasons.first().expect("each thing has a reason")
}

/// The verdicts are in the order of their places.
pub fn optimise(mut program: Program, options: Options) -> (Program, Vec<Verdict>) {
    let mut plain = program.clone();
    let (written, mut gone) = (Survey::of(&program), BTreeMap::new());
    if options.passes != PassSet::NONE {
        let passes = options.passes.minus(REMOVERS.into_iter().collect());
        lazyvm_opt::optimise(&mut plain, &Options { passes, ..options });
        let mut thunks = written.thunks.clone();
        lazyvm_opt::optimise_observed(&mut program, &options, &mut |step, _, program| {
            let before = std::mem::replace(&mut thunks, Survey::of(program).thunks);
            gone.extend(
                before
                    .into_keys()
                    .filter(|place| !thunks.contains_key(place))
                    .map(|place| (place, step.to_owned())),
            );
        });
    }
    let (plain, last) = (Survey::of(&plain), Survey::of(&program));

    let mut verdicts = Vec::new();
    let mut add = |place: &Place, what, is_kept, why: &str| {
        verdicts.push(Verdict {
            place: place.clone(),
            what,
            is_kept,
            why: why.into(),
        })
    };
    for (place, contents) in &written.contents {
        let mut copies = last
            .globals
            .iter()
            .filter(|(_, all)| !all.is_disjoint(contents))
            .peekable();
        let is_used = copies.peek().is_some();
        match gone.get(place).filter(|_| !last.thunks.contains_key(place)) {
            // Code that can raise keeps its position wherever it is inlined.
            Some(_)
                if !is_used
                    && plain
                        .thunks
                        .get(place)
                        .is_some_and(|why| why.contains(RAISES)) =>
            {
                add(
                    place,
                    "thunk",
                    false,
                    "it may raise, so it stayed a thunk until its value proved never to be needed",
                )
            }
            Some(_) if !is_used => add(
                place,
                "thunk",
                false,
                "it was folded into its uses, or has none",
            ),
            Some(step) => add(place, "thunk", false, why_gone(step)),
            None if copies.any(|(thunks, _)| !thunks.contains(place)) => add(
                place,
                "thunk",
                false,
                "in some copies of this code, where it is needed or is safe to compute at once",
            ),
            None => {}
        }
    }
    for (place, why) in &last.thunks {
        add(place, "thunk", true, first(why));
        match last.updates.contains(place) {
            true => add(
                place,
                "update",
                true,
                "shared: its value may be needed twice",
            ),
            false => add(place, "update", false, "it is forced at most once"),
        }
    }
    let mut compare = |what, before: &Found, after: &Found, why| {
        before
            .keys()
            .filter(|place| !after.contains_key(place))
            .for_each(|place| add(place, what, false, why));
        after
            .iter()
            .for_each(|(place, why)| add(place, what, true, first(why)));
    };
    compare(
        "eval",
        &plain.evals,
        &last.evals,
        "the value is known to be evaluated",
    );
    compare(
        "box",
        &plain.boxes,
        &last.boxes,
        "every use takes the bare number",
    );
    verdicts.sort_by(|a, b| a.place.cmp(&b.place));
    (program, verdicts)
}

/// By the step of the optimiser after which a thunk was no more.
fn why_gone(step: &str) -> &'static str {
    match step {
        "Demand" => "its value is always needed",
        "Flow" | "RunAhead" | "AvoidUpdates" => {
            "flow analysis shows that it is cheap and cannot fail, or is always needed"
        }
        _ if step.starts_with("Lift") => "it is now a top-level constant",
        _ => "it is cheap and cannot fail, or has moved to where it is needed",
    }
}
