//! Decides which globals a unit has copies of. The optimiser can do nothing about an extern, but its
//! time goes with the size of the unit, and the program is slow meanwhile. So a unit takes:
//! - all that has been busy, or the nearest of it if it is optimised already;
//! - what has not, if that does no I/O and is small with all that it needs, as the rare cases of a busy function are;
//! - the value of each evaluated constant that is a number or a few closures;
//! - what always fails, so that the optimiser knows it, but nothing that only words the message.

use crate::Snapshot;
use crate::outline::Outliner;
use lazyvm_fleet::unit::{Home, Programs, UNIT_SIZE, may_copy};
use lazyvm_fleet::{Atom, Body, Class, Def, Inline, Op, Stmt, Tail};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use std::sync::Arc;

/// The most statements that an idle global and its idle callees may have, to be copied.
const IDLE_SIZE: usize = 300;
/// The most statements of optimised functions in a unit. It can well call the others as they are.
const OPTIMISED_SIZE: usize = 1000;
/// A global of up to this many statements is copied whatever it calls.
const TINY_SIZE: usize = 12;
/// How long a chain of calls is followed to see that it fails.
const FAILURE_DEPTH: u32 = 8;

/// The profile of whole globals.
#[derive(Clone, Default)]
pub struct Warmth {
    /// Some cell of each has left the interpreter.
    pub warm: FxHashSet<Home>,
    /// Some cell of each has used up its count in tier 1.
    pub hot: FxHashSet<Home>,
    /// The values of the top-level constants that have been looked at, if a unit can use them.
    pub constants: FxHashMap<Home, Option<Arc<Snapshot>>>,
}

pub struct Extent<'p, P> {
    programs: &'p P,
    warmth: &'p Warmth,
    surveys: FxHashMap<Home, Rc<Survey>>,
    failures: FxHashMap<Home, bool>,
    wanted: FxHashMap<Home, bool>,
    /// These, and all that they reach, do no I/O unless they fail.
    pure: FxHashSet<Home>,
    pub outliner: Outliner<'p, P>,
}

struct Survey {
    size: usize,
    may_copy: bool,
    does_io: bool,
    /// What the unit has in place of its code.
    value: Option<Arc<Snapshot>>,
    mentions: Vec<Home>,
}

pub fn does_io(body: &Body) -> bool {
    let is_io = |it: &Stmt| matches!(it, Stmt::Let { op: Op::Prim(prim, _), .. } if prim.class() == Class::Io);
    let mut does_io = false;
    body.all_bodies(&mut |body| does_io |= body.stmts.iter().any(is_io));
    does_io
}

impl<'p, P: Programs> Extent<'p, P> {
    pub fn new(programs: &'p P, warmth: &'p Warmth) -> Self {
        Extent {
            programs,
            warmth,
            surveys: FxHashMap::default(),
            failures: FxHashMap::default(),
            wanted: FxHashMap::default(),
            pure: FxHashSet::default(),
            outliner: Outliner::new(programs),
        }
    }

    /// The globals to copy for code that mentions `seeds`, nearest first. For `only_warm`, those
    /// that the code may have been using.
    pub fn members(&mut self, seeds: Vec<Home>, only_warm: bool) -> Vec<Home> {
        let (mut seen, mut members) = (FxHashSet::default(), Vec::new());
        // For the idle globals, the warm ones and the optimised ones, so that none crowds another out.
        let mut rooms = [UNIT_SIZE, UNIT_SIZE, OPTIMISED_SIZE];
        let mut pending = std::collections::VecDeque::from(seeds);
        while let Some(home) = pending.pop_front() {
            let is_warm = self.warmth.warm.contains(&home);
            let is_link = !matches!(self.programs.global(home).def, Def::Fun(_))
                || self.programs.global(home).hints.dictionary;
            if !seen.insert(home) || only_warm && !is_warm && !is_link || !self.is_wanted(home) {
                continue;
            }
            let is_optimised = self.programs.program(home.program).passes.is_full() && !is_link;
            let room = &mut rooms[if is_optimised {
                2
            } else {
                usize::from(is_warm)
            }];
            let survey = self.survey(home);
            if *room > 0 {
                *room = room.saturating_sub(survey.size);
                members.push(home);
                pending.extend(&survey.mentions);
            }
        }
        members
    }

    /// Adds the globals that a body of `program` may have a use for.
    pub fn mentions(&mut self, program: u32, body: &Body, mentions: &mut Vec<Home>) {
        let programs = self.programs;
        let home = |atom: &Atom| match atom {
            Atom::Global(id) => Some(programs.home(program, *id)),
            _ => None,
        };
        let has_joins = body.stmts.iter().any(|stmt| !stmt.joins().is_empty());
        if !has_joins && self.tail_fails(program, &body.tail, FAILURE_DEPTH) {
            let mut all = Vec::new();
            body.all_atoms(&mut |atom| all.extend(home(atom)));
            let warm = &self.warmth.warm;
            all.retain(|&it| warm.contains(&it) || self.fails(it, FAILURE_DEPTH));
            return mentions.append(&mut all);
        }
        for stmt in &body.stmts {
            stmt.atoms(&mut |atom| mentions.extend(home(atom)));
            stmt.children(&mut |child| self.mentions(program, child, mentions));
        }
        body.tail.atoms(&mut |atom| mentions.extend(home(atom)));
        (body.tail).branches(&mut |branch| self.mentions(program, branch, mentions));
    }

    fn survey(&mut self, home: Home) -> Rc<Survey> {
        if let Some(survey) = self.surveys.get(&home) {
            return survey.clone();
        }
        let (programs, mut mentions) = (self.programs, Vec::new());
        let global = programs.global(home);
        let may_copy = may_copy(programs.program(home.program), global);
        let value = self.warmth.constants.get(&home).cloned().flatten();
        // Other instances share the unit, and a thunk in the value will be evaluated once more.
        let value = value.filter(|_| self.is_pure(home));
        let is_failure = self.is_failing_constant(home);
        match (&value, global.def.body()) {
            _ if is_failure => {}
            (Some(value), _) => {
                for (home, _, body) in self.outliner.closures(value) {
                    self.mentions(home.program, body, &mut mentions);
                }
                mentions.extend(value.statics().map(|it| it.home));
            }
            (_, Some(body)) => self.mentions(home.program, body, &mut mentions),
            _ => global.references(&mut |id| mentions.push(programs.home(home.program, id))),
        }
        mentions.extend((global.hints.fusible).map(|id| programs.home(home.program, id)));
        let survey = Rc::new(Survey {
            size: global.def.body().map_or(1, Body::size),
            may_copy: is_failure || value.is_some() || may_copy,
            does_io: global.def.body().is_some_and(does_io),
            value,
            mentions,
        });
        self.surveys.entry(home).or_insert(survey).clone()
    }

    pub fn size(&mut self, home: Home) -> usize {
        self.survey(home).size
    }

    /// The value that stands for a constant, if any does.
    pub fn value(&mut self, home: Home) -> Option<Arc<Snapshot>> {
        self.survey(home).value.clone()
    }

    fn is_pure(&mut self, root: Home) -> bool {
        let (mut pending, mut seen, programs) = (vec![root], FxHashSet::default(), self.programs);
        while let Some(home) = pending.pop() {
            if self.pure.contains(&home) || !seen.insert(home) || self.fails(home, FAILURE_DEPTH) {
                continue;
            }
            let global = programs.global(home);
            if matches!(global.def, Def::Extern(_)) || global.def.body().is_some_and(does_io) {
                return false;
            }
            global.references(&mut |id| pending.push(programs.home(home.program, id)));
        }
        self.pure.extend(seen);
        true
    }

    pub fn is_failing_constant(&mut self, home: Home) -> bool {
        matches!(self.programs.global(home).def, Def::Thunk(_)) && self.fails(home, FAILURE_DEPTH)
    }

    /// Whether it is copied whatever it mentions. The optimiser reads only the methods that it uses.
    fn is_free(&mut self, home: Home) -> bool {
        let global = self.programs.global(home);
        self.warmth.warm.contains(&home)
            || self.survey(home).value.is_some()
            || global.hints.dictionary
            || global.hints.role.is_some()
            || self.fails(home, FAILURE_DEPTH)
    }

    fn is_wanted(&mut self, home: Home) -> bool {
        if let Some(&is_wanted) = self.wanted.get(&home) {
            return is_wanted;
        }
        let (survey, hints) = (self.survey(home), self.programs.global(home).hints);
        let is_wanted = survey.may_copy
            && (self.is_free(home)
                || survey.size <= TINY_SIZE
                || hints.inline == Inline::Always
                || self.is_small_with_callees(home));
        self.wanted.insert(home, is_wanted);
        is_wanted
    }

    fn is_small_with_callees(&mut self, root: Home) -> bool {
        let (mut pending, mut seen, mut size) = (vec![root], FxHashSet::default(), 0);
        while let Some(home) = pending.pop() {
            if !seen.insert(home) || self.is_free(home) {
                continue;
            }
            let survey = self.survey(home);
            if survey.may_copy {
                size += survey.size;
                pending.extend(&survey.mentions);
            }
            if size > IDLE_SIZE || survey.does_io {
                return false;
            }
        }
        true
    }

    /// Whether calling or evaluating a global surely raises or faults.
    fn fails(&mut self, home: Home, depth: u32) -> bool {
        if let Some(&fails) = self.failures.get(&home) {
            return fails;
        }
        let body = self.programs.global(home).def.body().filter(|_| depth > 0);
        // While it is being looked at, it is taken to return.
        self.failures.insert(home, false);
        let fails = body.is_some_and(|body| self.body_fails(home.program, body, depth - 1));
        self.failures.insert(home, fails);
        fails
    }

    fn body_fails(&mut self, program: u32, body: &Body, depth: u32) -> bool {
        let mut joins = body.stmts.iter().flat_map(|stmt| stmt.joins());
        let mut fails = match body.tail {
            Tail::Jump(..) | Tail::Case(_) | Tail::Switch(_) => true,
            _ => self.tail_fails(program, &body.tail, depth),
        };
        fails = fails && !body.stmts.iter().any(|it| matches!(it, Stmt::Loop(_)));
        (body.tail).branches(&mut |it| fails = fails && self.body_fails(program, it, depth));
        fails && joins.all(|join| self.body_fails(program, &join.body, depth))
    }

    fn tail_fails(&mut self, program: u32, tail: &Tail, depth: u32) -> bool {
        let (id, count) = match tail {
            Tail::Raise(..) | Tail::Unreachable => return true,
            Tail::Eval(Atom::Global(id), _) => (*id, None),
            Tail::Call(call, _) => match call.callee {
                Atom::Global(id) => (id, Some(call.args.len())),
                _ => return false,
            },
            _ => return false,
        };
        let home = self.programs.home(program, id);
        self.programs.global(home).def.arity() <= count && self.fails(home, depth)
    }
}
