//! Cloning: gives a function a copy for each context in which it can lose other
//! evals, thunks, updates or checks, after Faxén's "Modular cloning".
//!
//! The analysis has already told the contexts apart. Each instance of a group gets
//! a list of *answers*, one for each place where a rewrite may apply, and one for
//! each mention of a function: the clone that it means. Instances whose answers
//! agree share a clone. Callees are settled first, so a function is also cloned
//! when all that differs is what it calls. The clones are no more than the
//! instances, whose budget thus bounds the growth of the code.

use crate::analysis::{Flow, Instances, Mention, VersionId};
use crate::eager::Eager;
use crate::probe::Probe;
use crate::sharing::Sharing;
use lazyvm_fleet::{Atom, Body, Global, GlobalId, Hints, Object, Op, Program, Stmt, Tail};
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

/// Adds the clones, and returns the global that each version now belongs to.
pub fn clone_functions(program: &mut Program, analyses: &Analyses) -> Vec<GlobalId> {
    let flow = analyses.flow;
    let mut homes: Vec<GlobalId> = flow.versions.iter().map(|version| version.global).collect();
    let mut names: FxHashSet<Arc<str>> = program.globals.iter().map(|g| g.name.clone()).collect();
    // Mentions are known by their addresses, so the globals may not move yet.
    let mut clones: Vec<Global> = Vec::new();
    for group in &flow.groups {
        // The first class keeps the originals, and so is rewritten last.
        for (index, class) in classes(program, analyses, group, &homes)
            .iter()
            .enumerate()
            .rev()
        {
            let first_clone = program.globals.len() + clones.len();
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
                    clones.push(clone);
                }
            }
        }
    }
    program.globals.append(&mut clones);
    homes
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
        ..Hints::default()
    };
    clone
}

/// The instance that roots mean is in the first class.
fn classes(
    program: &Program,
    analyses: &Analyses,
    group: &Instances,
    homes: &[GlobalId],
) -> Vec<Class> {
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
            let (version, def) = (first.plus(at), &program[member].def);
            def.all_atoms(&mut |atom| {
                if let Atom::Global(_) = atom {
                    let callee = analyses.flow.mentions.get(&Mention::new(version, atom));
                    class
                        .callees
                        .push(callee.map(|callee| homes[callee.index()].0));
                }
            });
            if let Some(body) = def.body().filter(|_| group.firsts.len() > 1) {
                body.all_bodies(&mut |body| answer(analyses, version, body, &mut class.rewrites));
            }
        }
        if !classes.iter_mut().any(|known| known.absorb(&class)) {
            classes.push(class);
        }
    }
    classes
}

/// Says what can be rewritten in the statements and the tail of one body.
fn answer(analyses: &Analyses, version: VersionId, body: &Body, answers: &mut Vec<Answer>) {
    let facts = analyses.flow.version(version);
    let eval = |atom: &Atom| {
        let var = atom.as_var().filter(|&var| facts.is_reached(var))?;
        Some(analyses.eager.fact(facts, var)?.evaluated.into())
    };
    for stmt in &body.stmts {
        match stmt {
            Stmt::Let { vars, op, .. } => match op {
                Op::Eval(atom) => answers.push(eval(atom)),
                Op::Prim(prim, args) if Probe::of(*prim).is_some() => {
                    let reached = vars.iter().any(|&var| facts.is_reached(var));
                    answers.push(
                        reached.then(|| match facts.outcome(*prim, args[0], vars[0]) {
                            Some(Atom::Int(kind)) => kind as u32,
                            Some(Atom::Con(truth)) => truth.tag,
                            _ => u32::MAX,
                        }),
                    );
                }
                _ => {}
            },
            _ => {
                let thunks = stmt
                    .bindings()
                    .iter()
                    .filter(|b| matches!(b.object, Object::Thunk(_)));
                for var in thunks.map(|binding| binding.var) {
                    let once = || {
                        analyses
                            .sharing
                            .is_some_and(|sharing| sharing.is_unshared(facts, var))
                    };
                    let answer = || {
                        if analyses.eager.goes(facts, var) {
                            2
                        } else {
                            once().into()
                        }
                    };
                    answers.push(facts.is_reached(var).then(answer));
                }
            }
        }
    }
    if let Tail::Eval(atom, _) = &body.tail {
        answers.push(eval(atom));
    }
}
