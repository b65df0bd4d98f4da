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
use std::rc::Rc;

/// The problem is exponential, so a match that needs more steps than this gets no warning.
const MAX_STEPS: u32 = 20_000;

#[derive(Clone)]
enum Shape {
    Any,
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
        Pattern::View(..)
        | Pattern::Overloaded { .. }
        | Pattern::Successor { .. }
        | Pattern::Synonym { .. } => Shape::Opaque,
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
        // Whether some pattern synonyms cover their type is not known.
        if !clauses
            .iter()
            .flat_map(|it| &it.patterns)
            .any(|it| matches!(it, Pattern::Synonym { .. }))
        {
            let (types, rows) = (
                types.iter().map(Type::zonked).collect(),
                places.iter().zip(clauses).map(row).collect(),
            );
            notes.matches.push(Matching {
                span,
                kind,
                types,
                rows,
            });
        }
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
        let named = [first]
            .into_iter()
            .chain(rows.iter().map(|row| &row[0]))
            .find_map(|it| match it {
                Shape::Constructor(name, _) => Some(*name),
                _ => None,
            });
        let constructors = match (first, named) {
            (Shape::Constructor(name, _), _) => Some(self.constructors(&[*name])),
            (Shape::Literal(_), _) => None,
            (_, Some(name)) => self.siblings(name),
            (_, None) => None,
        };
        let Some(constructors) = constructors else {
            let applies = |row: &&Vec<Shape>| match (&row[0], first) {
                (Shape::Literal(a), Shape::Literal(b)) => a == b,
                (shape, _) => matches!(shape, Shape::Any),
            };
            let rows = Vec::from_iter(rows.iter().filter(applies).map(|row| row[1..].to_vec()));
            return Some(
                [
                    vec![Shape::Any],
                    self.uncovered(&rows, rest, &types[1..], steps)?,
                ]
                .concat(),
            );
        };
        constructors.iter().find_map(|constructor| {
            let (name, arity) = (constructor.core.name, constructor.core.fields.len());
            let (fields, result) =
                constructor.signature(&self.rigid_variables(&constructor.ty.binders));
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
                    .then(|| [&vec![Shape::Any; arity], &row[1..]].concat()),
            };
            let rows = Vec::from_iter(rows.iter().filter_map(|row| inside(row, false)));
            let mut missed = self.uncovered(
                &rows,
                &inside(wanted, true)?,
                &[&fields, &types[1..]].concat(),
                steps,
            )?;
            let fields = missed.drain(..arity).collect();
            missed.insert(0, Shape::Constructor(name, fields));
            Some(missed)
        })
    }

    fn siblings(&mut self, name: GlobalName) -> Option<Vec<Rc<DataConstructor>>> {
        let Entity::Constructor(constructor) = self.entity(name)? else {
            return None;
        };
        let (_, result) = constructor.signature(&self.rigid_variables(&constructor.ty.binders));
        let (data, _) = self.representation(&result)?;
        Some(self.constructors(&data.constructors))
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
