//! Cloning: gives a function a copy for each context in which it can lose other
//! evals, thunks, updates or checks, after Faxén's "Modular cloning".
//!
//! The analysis has gone down from the roots and told the contexts apart. Each instance of a
//! group gets a list of *answers*, one for each annotation (see Note [Summaries]), and one for
//! each mention of a function: the clone that it means. Instances whose answers
//! agree share a clone. Callees are settled first, so a function is also cloned
//! when all that differs is what it calls. The clones are no more than the
//! instances, whose budget thus bounds the growth of the code.

use crate::analysis::{Flow, Instances, VersionId};
use crate::eager::Eager;
use crate::facts::Operands;
use crate::sharing::Sharing;
use crate::summary::Annotation;
use lazyvm_fleet::{Atom, Global, GlobalId, Hints, Program, Role};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// `None` agrees with anything: the place is never reached.
type Answer = Option<u32>;

/// What the analyses say of each version.
pub struct Analyses<'a> {
    pub flow: &'a Flow,
    pub eager: &'a Eager<'a>,
    pub sharing: Option<&'a Sharing>,
}

/// Instances that can share their code.
struct Class {
    firsts: Vec<VersionId>,
    rewrites: Vec<Answer>,
    /// For each mention of a global, in order.
    callees: Vec<Answer>,
}

impl Class {
    fn absorb(&mut self, other: &Class) -> bool {
        let pairs = || {
            (self.rewrites.iter().zip(&other.rewrites))
                .chain(self.callees.iter().zip(&other.callees))
        };
        if pairs().any(|(a, b)| a.is_some() && b.is_some() && a != b) {
            return false;
        }
        let own = self.rewrites.iter_mut().chain(&mut self.callees);
        (own.zip(other.rewrites.iter().chain(&other.callees))).for_each(|(a, b)| *a = a.or(*b));
        self.firsts.extend(&other.firsts);
        true
    }
}

/// Adds the clones. Returns the global that each version now belongs to, and the original of
/// each clone.
pub fn clone_functions(program: &mut Program, analyses: &Analyses) -> [Vec<GlobalId>; 2] {
    let flow = analyses.flow;
    let mut homes: Vec<GlobalId> = flow.versions.iter().map(|version| version.global).collect();
    let mut names: FxHashSet<Arc<str>> = program.globals.iter().map(|g| g.name.clone()).collect();
    let mut originals = Vec::new();
    for group in &flow.groups {
        // The first class keeps the originals, and so is rewritten last.
        for (index, class) in classes(analyses, group, &homes).iter().enumerate().rev() {
            let first_clone = program.globals.len();
            let home = |at: usize| match index {
                0 => group.members[at],
                _ => GlobalId((first_clone + at) as u32),
            };
            let mut callees = class.callees.iter();
            let mut redirect = |atom: &mut Atom| {
                if let Atom::Global(id) = atom {
                    let member = || group.members.iter().position(|member| member == id);
                    *id = match callees.next() {
                        Some(&Some(callee)) => GlobalId(callee),
                        _ if index > 0 => member().map_or(*id, home),
                        _ => *id,
                    };
                }
            };
            for (at, &member) in group.members.iter().enumerate() {
                (class.firsts.iter()).for_each(|first| homes[first.plus(at).index()] = home(at));
                if index == 0 {
                    program[member].def.all_atoms_mut(&mut redirect);
                } else {
                    let mut clone = copy(&program[member], &mut names);
                    clone.def.all_atoms_mut(&mut redirect);
                    program.add(clone);
                    originals.push(member);
                }
            }
        }
    }
    [homes, originals]
}

fn copy(global: &Global, names: &mut FxHashSet<Arc<str>>) -> Global {
    let mut number = names.len();
    let name = loop {
        let name: Arc<str> = format!("{}$c{number}", global.name).into();
        number += 1;
        if names.insert(name.clone()) {
            break name;
        }
    };
    let mut clone = Global::new(name, global.def.clone(), global.supply);
    clone.hints = Hints {
        inline: global.hints.inline,
        role: global.hints.role.filter(|&role| role == Role::Unshared),
        ..Hints::default()
    };
    clone
}

/// The instance that roots mean is in the first class.
fn classes(analyses: &Analyses, group: &Instances, homes: &[GlobalId]) -> Vec<Class> {
    let others = group
        .firsts
        .iter()
        .filter(|&&first| Some(first) != group.common);
    let mut classes: Vec<Class> = Vec::new();
    for &first in group.common.iter().chain(others) {
        let mut class = Class {
            firsts: vec![first],
            rewrites: Vec::new(),
            callees: Vec::new(),
        };
        for (at, &member) in group.members.iter().enumerate() {
            let (flow, version) = (analyses.flow, first.plus(at));
            class.callees.extend(
                (0..flow.callees[member.index()].len() as u32).map(|number| {
                    let callee = flow.mentions.get(&(version, number))?;
                    Some(homes[callee.index()].0)
                }),
            );
            if group.firsts.len() > 1 {
                let annotations = flow.annotations[member.index()].0.iter();
                let facts = flow.version(version);
                (class.rewrites).extend(annotations.map(|it| answer(analyses, facts, it)));
            }
        }
        if !classes.iter_mut().any(|known| known.absorb(&class)) {
            classes.push(class);
        }
    }
    classes
}

/// The value of an annotation in one version.
fn answer(analyses: &Analyses, facts: Operands, annotation: &Annotation) -> Answer {
    let (Annotation::Eval(slot)
    | Annotation::Thunk(slot, _)
    | Annotation::Probe { result: slot, .. }) = *annotation;
    let var = Some(slot.var()).filter(|&var| facts.is_reached(var))?;
    Some(match *annotation {
        Annotation::Eval(_) => analyses.eager.fact(facts, var)?.evaluated.into(),
        Annotation::Probe { probe, operand, .. } => {
            match facts.outcome(probe, operand.var().into(), var) {
                Some(Atom::Int(kind)) => kind as u32,
                Some(Atom::Con(truth)) => truth.tag,
                _ => u32::MAX,
            }
        }
        Annotation::Thunk(..) if analyses.eager.goes(facts, var) => 2,
        Annotation::Thunk(..) => (analyses
            .sharing
            .is_some_and(|it| it.is_unshared(facts, var)))
        .into(),
    })
}
