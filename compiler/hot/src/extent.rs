//! Decides which globals a unit has copies of. The optimiser can do nothing about an extern, but its
//! time goes with the size of the unit, and the program is slow meanwhile. So a unit takes:
//! - all that has been busy;
//! - what has not, if that is small with all that it needs, as the rare cases of a busy function are;
//! - what always fails, so that the optimiser knows it, but nothing that only words the message.

use lazyvm_fleet::unit::{Home, Programs, UNIT_SIZE, may_copy};
use lazyvm_fleet::{Atom, Body, Def, Inline, Tail};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The most statements that an idle global and its idle callees may have, to be copied.
const IDLE_SIZE: usize = 600;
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
}

pub struct Extent<'p, P> {
    programs: &'p P,
    warmth: &'p Warmth,
    surveys: FxHashMap<Home, Rc<Survey>>,
    failures: FxHashMap<Home, bool>,
    wanted: FxHashMap<Home, bool>,
}

struct Survey {
    size: usize,
    may_copy: bool,
    mentions: Vec<Home>,
}

impl<'p, P: Programs> Extent<'p, P> {
    pub fn new(programs: &'p P, warmth: &'p Warmth) -> Self {
        Extent {
            programs,
            warmth,
            surveys: FxHashMap::default(),
            failures: FxHashMap::default(),
            wanted: FxHashMap::default(),
        }
    }

    /// The globals to copy for code that mentions `seeds`, nearest first. For `only_warm`, those
    /// that the code may have been using.
    pub fn members(&mut self, seeds: Vec<Home>, only_warm: bool) -> Vec<Home> {
        let (mut seen, mut members) = (FxHashSet::default(), Vec::new());
        // Of the idle globals and the warm ones, so that neither crowds the other out.
        let mut sizes = [0, 0];
        let mut pending = std::collections::VecDeque::from(seeds);
        while let Some(home) = pending.pop_front() {
            let is_warm = self.warmth.warm.contains(&home);
            let is_link = !matches!(self.programs.global(home).def, Def::Fun(_))
                || self.programs.global(home).hints.dictionary;
            if !seen.insert(home) || only_warm && !is_warm && !is_link || !self.is_wanted(home) {
                continue;
            }
            let (survey, size) = (self.survey(home), &mut sizes[usize::from(is_warm)]);
            if *size < UNIT_SIZE {
                *size += survey.size;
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
        match global.def.body() {
            Some(body) => self.mentions(home.program, body, &mut mentions),
            None => global.references(&mut |id| mentions.push(programs.home(home.program, id))),
        }
        mentions.extend((global.hints.fusible).map(|id| programs.home(home.program, id)));
        let is_failure = matches!(global.def, Def::Thunk(_))
            && global.hints.inline != Inline::Never
            && self.fails(home, FAILURE_DEPTH);
        let survey = Rc::new(Survey {
            size: global.def.body().map_or(1, Body::size),
            may_copy: is_failure || may_copy(programs.program(home.program), global),
            mentions,
        });
        self.surveys.entry(home).or_insert(survey).clone()
    }

    /// Whether it is copied whatever it mentions. The optimiser reads only the methods that it uses.
    fn is_free(&mut self, home: Home) -> bool {
        let global = self.programs.global(home);
        self.warmth.warm.contains(&home)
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
            if size > IDLE_SIZE {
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
        fails = fails
            && !body
                .stmts
                .iter()
                .any(|it| matches!(it, lazyvm_fleet::Stmt::Loop(_)));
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
