//! Defaulting: choosing a type for a variable that only standard classes constrain.

use crate::checker::Checker;
use crate::constraint::{Constraint, Wanted};
use crate::ty::{Type, Variable};
use lazyvm_syntax::{Extension, GlobalName, known};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::rc::Rc;

const NUMERIC: &[GlobalName] = &[
    known::NUM,
    known::REAL,
    known::INTEGRAL,
    known::FRACTIONAL,
    known::FLOATING,
    known::REAL_FRAC,
    known::REAL_FLOAT,
];

/// Besides the numeric classes, these make a variable defaultable under the extended rules.
const INTERACTIVE: &[GlobalName] = &[
    known::SHOW,
    known::EQ,
    known::ORD,
    known::FOLDABLE,
    known::TRAVERSABLE,
];

const STANDARD: &[GlobalName] = &[
    known::EQ,
    known::ORD,
    known::ENUM,
    known::BOUNDED,
    known::IX,
    known::SHOW,
    known::READ,
    known::SEMIGROUP,
    known::MONOID,
    known::IS_STRING,
];

/// The constraints of the form `C a` on one flexible variable, one for each class.
type Classes = Vec<(GlobalName, Wanted)>;

#[derive(Default)]
struct Ambiguities {
    simple: BTreeMap<u32, (Rc<Variable>, Classes)>,
    /// The variables that occur in a constraint of another form.
    entangled: FxHashSet<u32>,
}

impl Ambiguities {
    fn collect(&mut self, constraints: &[Constraint]) {
        for constraint in constraints {
            match constraint {
                Constraint::Class(wanted) => self.add(wanted),
                Constraint::Implication(implication) => self.collect(&implication.wanted),
                Constraint::Equal(_) => {}
            }
        }
    }

    fn add(&mut self, wanted: &Wanted) {
        if let Some((class, Type::Var(variable))) = wanted.predicate.as_unary() {
            if variable.is_flexible() {
                let (_, classes) = self
                    .simple
                    .entry(variable.id)
                    .or_insert((variable, Vec::new()));
                if classes.iter().all(|(other, _)| *other != class) {
                    classes.push((class, wanted.clone()));
                }
            }
        } else {
            wanted
                .predicate
                .each_variable(|variable| _ = self.entangled.insert(variable.id));
        }
    }
}

impl Checker<'_> {
    /// Solves all that the module wants, defaulting where it must.
    pub fn solve_with_defaults(&mut self) {
        loop {
            self.solve();
            let mut ambiguities = Ambiguities::default();
            ambiguities.collect(&self.wanted);
            let mut progress = false;
            for (variable, classes) in ambiguities.simple.values() {
                let entangled = ambiguities.entangled.contains(&variable.id);
                progress |=
                    self.is_defaultable(classes, entangled) && self.try_defaults(variable, classes);
            }
            if !progress {
                return;
            }
        }
    }

    fn is_defaultable(&self, classes: &[(GlobalName, Wanted)], entangled: bool) -> bool {
        let strings = self.has(Extension::OverloadedStrings);
        let numeric = |class| NUMERIC.contains(class) || (strings && *class == known::IS_STRING);
        let mut classes = classes.iter().map(|(class, _)| class);
        if self.has(Extension::ExtendedDefaultRules) {
            return classes.any(|class| numeric(class) || INTERACTIVE.contains(class));
        }
        !entangled
            && classes.clone().any(numeric)
            && classes.all(|class| numeric(class) || STANDARD.contains(class))
    }

    fn try_defaults(&mut self, variable: &Variable, classes: &[(GlobalName, Wanted)]) -> bool {
        for candidate in self.default_types() {
            variable.suppose(candidate);
            if classes.iter().all(|(_, wanted)| self.entails(wanted)) {
                return true;
            }
        }
        variable.retract();
        false
    }

    fn default_types(&self) -> Vec<Type> {
        if let Some(declared) = &self.declared_defaults {
            return declared.clone();
        }
        let mut types = Vec::new();
        if self.has(Extension::ExtendedDefaultRules) {
            types.extend([Type::tuple(Vec::new()), Type::Con(known::LIST)]);
        }
        types.extend([Type::Con(known::INTEGER), Type::Con(known::DOUBLE)]);
        if self.has(Extension::OverloadedStrings) {
            types.push(Type::string());
        }
        types
    }
}
