//! Specialisation on data.
//!
//! A recursive function that takes a constructor apart gets a clone that takes its fields. If
//! it takes *static* data apart it acts as an interpreter of that data, and the clone is
//! online partial evaluation: it also knows the other arguments to some depth, and is inlined,
//! so that what it returns is known in turn. Recursion on the same data with arguments of the
//! same shape comes back to the same clone, and becomes a loop over the parts that vary.

use super::Simplifier;
use super::calls::Application;
use super::env::{Value, Values};
use crate::clones::{Key, Pattern, Patterns};
use crate::unit::{Occurrence, Unit, Uses};
use crate::world::Stage;
use lazyvm_fleet::{Atom, Def, GlobalId, Inline, Pass, Rep};

/// The largest function that is copied for a constructor, and the most fields that it may gain.
const SHAPE_SIZE: u32 = 150;
const SHAPE_FIELDS: usize = 4;
/// The most constructors in the data that an interpreter is specialised on, and in each of the
/// shapes that it keeps track of.
const PROGRAM_NODES: u32 = 100;
const SHAPE_NODES: u32 = 12;
/// The most clones that may be waiting for one more.
const NESTING: usize = 24;

impl Simplifier<'_, '_> {
    /// The clone of an interpreter, or of a function that one calls, for all that is known of
    /// the arguments. It comes before inlining, which would put a loop in place of the recursion.
    pub(super) fn clone_interpreter(
        &mut self,
        function: GlobalId,
        call: &mut Application,
    ) -> Option<GlobalId> {
        if !self.may_clone(Pass::Specialise)
            || self.world.stage == Stage::Quick
            || !self.is_clonable(function)
        {
            return None;
        }
        let unit = self
            .world
            .template(function)
            .filter(|unit| unit.size <= SHAPE_SIZE)?;
        let arity = self.world.arity(function)?;
        if unit.self_mentions == 0
            && !self.world.is_recursive(function)
            && !self.world.is_active(function)
        {
            return None;
        }
        let cased = |index| {
            unit.param(index)
                .is_some_and(|param| param.has(Uses::CASED))
        };
        let inside = self.world.memory.is_interpreting(self.global);
        let takes_apart = |this: &mut Self, arg| {
            if inside {
                this.known_constructor(arg).is_some()
            } else {
                this.is_program(arg)
            }
        };
        let subject =
            (0..arity).find(|&index| cased(index) && takes_apart(self, call.args[index]))?;
        let pattern = |&arg: &Value| self.deep_pattern(arg, &mut { SHAPE_NODES });
        let mut patterns: Patterns = call.args[..arity].iter().map(pattern).collect();
        if self.world.active_clones().count() >= NESTING {
            return None;
        }
        // Back at the same data, this is a loop, and keeps only what did not change.
        let same = |key: &&Key| {
            key.function == function && key.args.get(subject) == Some(&patterns[subject])
        };
        if let Some(earlier) = self.world.active_clones().find(same) {
            patterns
                .iter_mut()
                .zip(&earlier.args)
                .for_each(|(pattern, earlier)| pattern.generalise(earlier));
        }
        if patterns.iter().all(|pattern| *pattern == Pattern::Any) {
            return None;
        }
        let clone = self.redirect(function, &patterns, &mut call.args, call.effect)?;
        self.world.memory.note_interpreting(self.global);
        self.world.memory.note_interpreting(clone);
        let inline = &mut self.world.program[clone].hints.inline;
        if matches!(inline, Inline::Auto | Inline::Overloaded) {
            *inline = Inline::Always;
        }
        Some(clone)
    }

    /// Adds to `patterns` the constructors among `args` that a recursive function takes apart.
    pub(super) fn constructor_patterns(
        &mut self,
        function: GlobalId,
        unit: &Unit,
        args: &[Value],
        patterns: &mut [Pattern],
    ) {
        let recursive = self.world.is_recursive(function) || self.world.is_active(function);
        if self.world.stage != Stage::Late || !recursive || unit.size > SHAPE_SIZE {
            return;
        }
        for (index, pattern) in patterns.iter_mut().enumerate() {
            if let Some(param) = unit.param(index).filter(|_| *pattern == Pattern::Any) {
                *pattern = self.shallow_pattern(args[index], param);
            }
        }
    }

    /// Whether a value is a small static tree. A mere list is left to loops.
    fn is_program(&mut self, value: Value) -> bool {
        let Some(root) = self.global_of(value) else {
            return false;
        };
        let (mut pending, mut kinds) = (vec![root], Vec::new());
        for _ in 0..PROGRAM_NODES {
            let Some(node) = pending.pop() else {
                return kinds.len() > 2;
            };
            let Def::Con(con, fields) = self.world.def(node) else {
                continue;
            };
            if !kinds.contains(&(*con, con.name)) {
                kinds.push((*con, con.name));
            }
            pending.extend(fields.iter().filter_map(|field| match field {
                Atom::Global(id) => Some(*id),
                _ => None,
            }));
        }
        false
    }

    fn shallow_pattern(&mut self, arg: Value, param: Occurrence) -> Pattern {
        // The clone builds the constructor again if it escapes. That is no loss only if the
        // caller would have built it, and recursion does not hand it on to be built once more.
        let fresh = self.delayed(arg).is_some() && !param.has(Uses::PASSED_ON);
        let built = self.delayed(arg).is_some() || self.global_of(arg).is_some();
        let pays = param.has(Uses::CASED) && (fresh || built && !param.has(Uses::ESCAPES));
        match self.known_constructor(arg) {
            Some((con, fields)) if pays && (1..=SHAPE_FIELDS).contains(&fields.len()) => {
                Pattern::Con(con, vec![Pattern::Any; fields.len()])
            }
            _ => Pattern::Any,
        }
    }

    /// Numbers are left out: a counter would ask for a clone at every step.
    fn deep_pattern(&mut self, arg: Value, room: &mut u32) -> Pattern {
        let Some((con, fields)) = self.known_constructor(arg).filter(|_| *room > 0) else {
            return Pattern::Any;
        };
        *room -= 1;
        if let Some(global) = self.global_of(arg).filter(|_| self.is_program(arg)) {
            return Pattern::Global(global);
        }
        let field = |(&field, rep): (&Value, Rep)| match rep {
            Rep::Val => self.deep_pattern(field, room),
            _ => Pattern::Any,
        };
        Pattern::Con(
            con,
            fields.iter().zip(con.field_reps()).map(field).collect(),
        )
    }

    /// Adds to `args` the parts of `value` that `pattern` leaves open.
    pub(super) fn open_parts(&mut self, pattern: &Pattern, value: Value, args: &mut Values) {
        match pattern {
            Pattern::Any => args.push(value),
            Pattern::Global(_) => {}
            Pattern::Con(_, patterns) => {
                let (_, fields) = self.known_constructor(value).expect("it matched");
                for (pattern, field) in patterns.iter().zip(fields) {
                    self.open_parts(pattern, field, args);
                }
            }
        }
    }
}
