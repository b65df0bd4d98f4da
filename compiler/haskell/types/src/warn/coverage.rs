//! Finds the values that a match misses and the clauses that it never reaches, by Maranget's
//! "Warnings for pattern matching". A constructor whose result cannot be the type at hand is left out.

use crate::checker::Checker;
use crate::family::suppose_equal;
use crate::info::prefix_name;
use crate::interface::{DataConstructor, Entity};
use crate::ty::Type;
use lazyvm_core::{Clause, Expr, MatchKind, Pattern, Qualifier};
use lazyvm_syntax::ast::Literal;
use lazyvm_syntax::{Diagnostic, GlobalName, Namespace, Span, Warning, known};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// The problem is exponential, so a match that needs more steps than this gets no warning.
const MAX_STEPS: u32 = 20_000;

#[derive(Clone)]
enum Shape {
    Any,
    /// Or a pattern synonym.
    Constructor(GlobalName, Rc<[Shape]>),
    Literal(Literal),
    /// It may fail for reasons that cannot be seen.
    Opaque,
}

pub struct Matching {
    span: Span,
    kind: MatchKind,
    types: Vec<Type>,
    /// Each clause's place and patterns, and whether its guards can all fail.
    rows: Vec<(Span, Vec<Shape>, bool)>,
}

fn shape(pattern: &Pattern) -> Shape {
    let all = |patterns: &[Pattern]| patterns.iter().map(shape).collect();
    match pattern {
        Pattern::Wildcard | Pattern::Bind(_) | Pattern::Lazy(..) => Shape::Any,
        Pattern::As(_, inner) | Pattern::Bang(inner) => shape(inner),
        Pattern::Constructor {
            constructor,
            fields,
            ..
        } => Shape::Constructor(constructor.name, all(fields)),
        Pattern::Record {
            constructor,
            fields,
            ..
        } => {
            let mut shapes = vec![Shape::Any; constructor.fields.len()];
            fields
                .iter()
                .for_each(|(index, field)| shapes[*index as usize] = shape(field));
            Shape::Constructor(constructor.name, shapes.into())
        }
        Pattern::Tuple(parts) if parts.len() == 1 => shape(&parts[0]),
        Pattern::Tuple(parts) => {
            Shape::Constructor(known::tuple(Namespace::Value, parts.len()), all(parts))
        }
        Pattern::Literal(Literal::String(text)) if text.is_empty() => {
            shape(&Pattern::List(Vec::new()))
        }
        Pattern::List(elements) => elements
            .iter()
            .rfold(Shape::Constructor(known::NIL, Rc::default()), |rest, it| {
                Shape::Constructor(known::CONS, [shape(it), rest].into())
            }),
        Pattern::Literal(literal)
        | Pattern::Overloaded {
            literal,
            negated: false,
            ..
        } => Shape::Literal(literal.clone()),
        Pattern::View(_, inner) if is_total(inner) => Shape::Any,
        Pattern::Synonym { name, fields, .. } => Shape::Constructor(*name, all(fields)),
        Pattern::View(..) | Pattern::Overloaded { .. } | Pattern::Successor { .. } => Shape::Opaque,
    }
}

fn is_total(pattern: &Pattern) -> bool {
    !crate::term::can_fail(pattern)
}

fn may_fall_through(clause: &Clause) -> bool {
    let always_holds = |guard: &Qualifier| match guard {
        Qualifier::Test(Expr::Global(known::OTHERWISE)) | Qualifier::Let(_) => true,
        Qualifier::Test(Expr::Constructor(constructor)) => constructor.name == known::TRUE,
        Qualifier::Bind(pattern, _) => is_total(pattern),
        _ => false,
    };
    !clause
        .rhs
        .alternatives
        .iter()
        .any(|it| it.guards.iter().all(always_holds))
}

fn spelled(shape: &Shape) -> String {
    let Shape::Constructor(name, fields) = shape else {
        return "_".to_owned();
    };
    match &Vec::from_iter(fields.iter().map(spelled))[..] {
        [] => prefix_name(name.name),
        [left, right] if name.name.is_operator() => format!("({left} {} {right})", name.name),
        fields if known::tuple_arity(*name).is_some() => format!("({})", fields.join(", ")),
        fields => format!("({} {})", prefix_name(name.name), fields.join(" ")),
    }
}

impl Checker<'_> {
    /// `places` are those of the clauses.
    pub fn note_match(
        &mut self,
        span: Span,
        kind: MatchKind,
        types: &[Type],
        places: &[Span],
        clauses: &[Clause],
    ) {
        let Some(notes) = &mut self.notes else { return };
        let row = |(&place, clause): (&Span, &Clause)| {
            (
                place,
                clause.patterns.iter().map(shape).collect(),
                may_fall_through(clause),
            )
        };
        notes.matches.push(Matching {
            span,
            kind,
            types: types.iter().map(Type::zonked).collect(),
            rows: places.iter().zip(clauses).map(row).collect(),
        });
    }

    pub(super) fn check_coverage(
        &mut self,
        matching: &Matching,
        found: &mut Vec<(Warning, Diagnostic)>,
    ) {
        let (mut covered, mut steps) = (Vec::new(), 0);
        for (place, row, may_fall_through) in &matching.rows {
            if !covered.is_empty()
                && self
                    .uncovered(&covered, row, &matching.types, &mut steps)
                    .is_none()
                && steps < MAX_STEPS
            {
                found.push((
                    Warning::OverlappingPatterns,
                    Diagnostic::error(*place, "this pattern is redundant"),
                ));
            }
            covered.extend((!may_fall_through).then(|| row.clone()));
        }
        if let ([], [ty]) = (&matching.rows[..], &matching.types[..])
            && self.has_no_values(ty)
        {
            return;
        }
        let anything = vec![Shape::Any; matching.types.len()];
        if let Some(missed) = self.uncovered(&covered, &anything, &matching.types, &mut steps) {
            let (warning, subject) = match matching.kind {
                MatchKind::Function(name) => (
                    Warning::IncompletePatterns,
                    format!("the clauses of `{name}` do"),
                ),
                MatchKind::Lambda => (
                    Warning::IncompleteUniPatterns,
                    "the patterns of this lambda do".to_owned(),
                ),
                _ => (
                    Warning::IncompletePatterns,
                    "these alternatives do".to_owned(),
                ),
            };
            let note = match Vec::from_iter(missed.iter().map(spelled)).join(" ") {
                text if text.is_empty() => "every guard may fail".to_owned(),
                text => format!("nothing is sure to match `{text}`"),
            };
            found.push((
                warning,
                Diagnostic::error(matching.span, format!("{subject} not cover every case"))
                    .with_note(note),
            ));
        }
    }

    /// Values of `types` that `wanted` may match, and that none of `rows` does.
    fn uncovered(
        &mut self,
        rows: &[Vec<Shape>],
        wanted: &[Shape],
        types: &[Type],
        steps: &mut u32,
    ) -> Option<Vec<Shape>> {
        *steps += 1;
        if *steps >= MAX_STEPS {
            return None;
        }
        let Some((first, rest)) = wanted.split_first() else {
            return rows.is_empty().then(Vec::new);
        };
        let sets = match first {
            Shape::Constructor(name, _) => vec![vec![*name]],
            Shape::Literal(_) => Vec::new(),
            _ => self.complete_sets(rows),
        };
        // The rows cover the type if they cover any one complete set.
        let mut missed = None;
        for set in &sets {
            let mut members = set.iter();
            let found =
                members.find_map(|&it| self.uncovered_by(it, rows, wanted, types, steps))?;
            missed.get_or_insert(found);
        }
        missed.or_else(|| {
            let applies = |row: &&Vec<Shape>| match (&row[0], first) {
                (Shape::Literal(a), Shape::Literal(b)) => a == b,
                (shape, _) => matches!(shape, Shape::Any),
            };
            let rows = Vec::from_iter(rows.iter().filter(applies).map(|row| row[1..].to_vec()));
            let rest = self.uncovered(&rows, rest, &types[1..], steps)?;
            Some([vec![Shape::Any], rest].concat())
        })
    }

    /// As [`Checker::uncovered`], among the values that start with this constructor or synonym.
    fn uncovered_by(
        &mut self,
        name: GlobalName,
        rows: &[Vec<Shape>],
        wanted: &[Shape],
        types: &[Type],
        steps: &mut u32,
    ) -> Option<Vec<Shape>> {
        let (fields, result) = self.pattern_types(name)?;
        // While it lasts, the other types know what this constructor implies.
        let trial = suppose_equal(&result, &self.reduce_families(&types[0]));
        if trial.is_none() && known::tuple_arity(name).is_none() {
            return None;
        }
        let inside = |row: &[Shape], is_wanted: bool| match &row[0] {
            Shape::Constructor(other, fields) => {
                (*other == name).then(|| [fields, &row[1..]].concat())
            }
            shape => (is_wanted || matches!(shape, Shape::Any))
                .then(|| [&vec![Shape::Any; fields.len()], &row[1..]].concat()),
        };
        let rows = Vec::from_iter(rows.iter().filter_map(|row| inside(row, false)));
        let types = [&fields, &types[1..]].concat();
        let mut missed = self.uncovered(&rows, &inside(wanted, true)?, &types, steps)?;
        let fields = missed.drain(..fields.len()).collect();
        missed.insert(0, Shape::Constructor(name, fields));
        Some(missed)
    }

    /// Those of the fields and the result of a constructor or a pattern synonym.
    fn pattern_types(&mut self, name: GlobalName) -> Option<(Vec<Type>, Type)> {
        match self.entity(name)? {
            Entity::Constructor(it) => Some(it.signature(&self.rigid_variables(&it.ty.binders))),
            Entity::PatternSynonym(it) => {
                let matched = it.matched(&self.rigid_variables(&it.ty.binders));
                let body = matched.body.open(&self.rigid_variables(&matched.binders));
                Some(body.split_functions(it.arity as usize))
            }
            _ => None,
        }
    }

    /// The sets of patterns that cover a type, and of which the first column has a member.
    fn complete_sets(&mut self, rows: &[Vec<Shape>]) -> Vec<Vec<GlobalName>> {
        let (mut seen, mut sets) = (FxHashSet::default(), Vec::new());
        let mut has_siblings = false;
        for row in rows {
            let Shape::Constructor(name, _) = row[0] else {
                continue;
            };
            if !has_siblings && let Some(siblings) = self.siblings(name) {
                sets.insert(0, siblings);
                has_siblings = true;
            }
            if seen.insert(name) {
                for set in self.sufficient_sets(name) {
                    sets.extend((!sets.contains(&set)).then_some(set));
                }
            }
        }
        sets
    }

    fn siblings(&mut self, name: GlobalName) -> Option<Vec<GlobalName>> {
        self.constructors(&[name]).first()?;
        let (_, result) = self.pattern_types(name)?;
        Some(self.representation(&result)?.0.constructors.clone())
    }

    /// Whether no constructor can make a `ty`, and the runtime does not provide its values.
    fn has_no_values(&mut self, ty: &Type) -> bool {
        let Some((data, _)) = self.representation(ty) else {
            return false;
        };
        let constructors = self.constructors(&data.constructors);
        let is_impossible = |it: &Rc<DataConstructor>| {
            let (_, result) = it.signature(&self.rigid_variables(&it.ty.binders));
            suppose_equal(&result, ty).is_none()
        };
        ty.head_name()
            .is_some_and(|it| it.module != known::module::BASE)
            && constructors.iter().all(is_impossible)
    }
}
