//! Derives `Functor`, `Foldable` and `Traversable`, by recursion on where the last
//! type parameter occurs in each field. `obstacle` has ruled out what they cannot do.

use lazyvm_syntax::ast::{Binding, Expr, ExprKind, PatKind};
use lazyvm_syntax::{Local, known};

use crate::code::Code;
use crate::{ConstructorShape, DataShape, Occurrence};

/// Why `occurrence` rules out an instance, if it does. Only `Functor` reaches inside functions.
pub(crate) fn obstacle(
    occurrence: &Occurrence,
    allow_functions: bool,
    covariant: bool,
) -> Option<&'static str> {
    let within = |inner, covariant| obstacle(inner, allow_functions, covariant);
    match occurrence {
        Occurrence::Absent => None,
        Occurrence::Parameter => (!covariant).then_some("in the argument of a function"),
        Occurrence::Applied(inner) => within(inner, covariant),
        Occurrence::Tuple(parts) => parts.iter().find_map(|part| within(part, covariant)),
        Occurrence::Function(arg, result) if allow_functions => {
            within(arg, !covariant).or_else(|| within(result, covariant))
        }
        Occurrence::Function(..) => Some("in a function type"),
        Occurrence::Misplaced => Some("as an argument of a type other than its last"),
    }
}

/// A field or a component of a tuple, and where the parameter is in it.
type Part<'a> = (&'a Occurrence, Local);

fn fields<'a>(constructor: &'a ConstructorShape, locals: &[Local]) -> Vec<Part<'a>> {
    constructor
        .fields
        .iter()
        .map(|field| &field.occurrence)
        .zip(locals.iter().copied())
        .collect()
}

/// The parts that hold the parameter.
fn holders<'a>(parts: &[Part<'a>]) -> impl DoubleEndedIterator<Item = Part<'a>> {
    parts
        .iter()
        .copied()
        .filter(|(occurrence, _)| !matches!(occurrence, Occurrence::Absent))
}

/// Whether no field holds the parameter. A fold or a traversal then does not force the value.
fn is_phantom(data: &DataShape) -> bool {
    let mut fields = data.constructors.iter().flat_map(|c| &c.fields);
    fields.all(|field| field.occurrence == Occurrence::Absent)
}

/// Applies the function `f`, which is a parameter of a method, throughout a value.
struct Walk<'a> {
    code: &'a Code<'a>,
    f: Local,
}

pub(crate) fn functor<'a>(code: &'a Code<'a>, data: &DataShape) -> Vec<Binding> {
    vec![code.method(known::FMAP, ["f", "t"], |[f, value]| {
        code.each_constructor(value, &data.constructors, |constructor, locals| {
            code.call(
                constructor.name,
                Walk { code, f }.map_parts(&fields(constructor, locals)),
            )
        })
    })]
}

pub(crate) fn foldable<'a>(code: &'a Code<'a>, data: &DataShape) -> Vec<Binding> {
    if is_phantom(data) {
        return vec![code.method(known::FOLD_MAP, ["f", "t"], |_| code.var(known::MEMPTY))];
    }
    vec![
        code.method(known::FOLDR, ["f", "z", "t"], |[f, zero, value]| {
            code.each_constructor(value, &data.constructors, |constructor, locals| {
                Walk { code, f }.foldr_parts(&fields(constructor, locals), code.var(zero))
            })
        }),
        code.method(known::FOLD_MAP, ["f", "t"], |[f, value]| {
            code.each_constructor(value, &data.constructors, |constructor, locals| {
                Walk { code, f }.fold_map_parts(&fields(constructor, locals))
            })
        }),
    ]
}

pub(crate) fn traversable<'a>(code: &'a Code<'a>, data: &DataShape) -> Vec<Binding> {
    vec![code.method(known::TRAVERSE, ["f", "t"], |[f, value]| {
        let walk = Walk { code, f };
        if is_phantom(data) {
            let copy = code.each_constructor(value, &data.constructors, |constructor, locals| {
                code.call(
                    constructor.name,
                    walk.map_parts(&fields(constructor, locals)),
                )
            });
            return code.call(known::PURE, [copy]);
        }
        code.each_constructor(value, &data.constructors, |constructor, locals| {
            walk.traverse_parts(&fields(constructor, locals), |parts| {
                code.call(constructor.name, parts)
            })
        })
    })]
}

impl Walk<'_> {
    fn open_tuple(
        &self,
        value: Expr,
        occurrences: &[Occurrence],
        body: impl FnOnce(&[Part]) -> Expr,
    ) -> Expr {
        let code = self.code;
        let locals = code.fresh_many("c", occurrences.len());
        let pat = code.pat(PatKind::Tuple(code.binders(&locals)));
        let parts: Vec<_> = occurrences.iter().zip(locals).collect();
        code.case(value, [(pat, body(&parts))])
    }

    /// `\x -> walk(occurrence, x)`, which for the parameter itself is just `f`.
    fn as_function(
        &self,
        occurrence: &Occurrence,
        walk: fn(&Self, &Occurrence, Expr) -> Expr,
    ) -> Expr {
        match occurrence {
            Occurrence::Parameter => self.code.var(self.f),
            _ => self.code.function(|x| walk(self, occurrence, x)),
        }
    }

    fn map(&self, occurrence: &Occurrence, value: Expr) -> Expr {
        let code = self.code;
        match occurrence {
            Occurrence::Absent => value,
            Occurrence::Parameter => code.call(self.f, [value]),
            Occurrence::Applied(inner) => {
                code.call(known::FMAP, [self.as_function(inner, Self::map), value])
            }
            Occurrence::Tuple(parts) => self.open_tuple(value, parts, |parts| {
                code.expr(ExprKind::Tuple(self.map_parts(parts)))
            }),
            Occurrence::Function(arg, result) => {
                code.function(|x| self.map(result, code.apply(value, [self.map(arg, x)])))
            }
            Occurrence::Misplaced => unreachable!("ruled out by `obstacle`"),
        }
    }

    fn map_parts(&self, parts: &[Part]) -> Vec<Expr> {
        parts
            .iter()
            .map(|&(occurrence, local)| self.map(occurrence, self.code.var(local)))
            .collect()
    }

    fn foldr(&self, occurrence: &Occurrence, value: Expr, rest: Expr) -> Expr {
        let code = self.code;
        match occurrence {
            Occurrence::Parameter => code.call(self.f, [value, rest]),
            Occurrence::Applied(inner) if **inner == Occurrence::Parameter => {
                code.call(known::FOLDR, [code.var(self.f), rest, value])
            }
            Occurrence::Applied(inner) => {
                let (x, z) = (code.fresh("x"), code.fresh("z"));
                code.call(
                    known::FOLDR,
                    [
                        code.lambda(&[x, z], self.foldr(inner, code.var(x), code.var(z))),
                        rest,
                        value,
                    ],
                )
            }
            Occurrence::Tuple(parts) => {
                self.open_tuple(value, parts, |parts| self.foldr_parts(parts, rest))
            }
            _ => unreachable!("ruled out by `obstacle` and `holders`"),
        }
    }

    fn foldr_parts(&self, parts: &[Part], rest: Expr) -> Expr {
        holders(parts).rfold(rest, |rest, (occurrence, local)| {
            self.foldr(occurrence, self.code.var(local), rest)
        })
    }

    fn fold_map(&self, occurrence: &Occurrence, value: Expr) -> Expr {
        match occurrence {
            Occurrence::Parameter => self.code.call(self.f, [value]),
            Occurrence::Applied(inner) => self.code.call(
                known::FOLD_MAP,
                [self.as_function(inner, Self::fold_map), value],
            ),
            Occurrence::Tuple(parts) => {
                self.open_tuple(value, parts, |parts| self.fold_map_parts(parts))
            }
            _ => unreachable!("ruled out by `obstacle` and `holders`"),
        }
    }

    fn fold_map_parts(&self, parts: &[Part]) -> Expr {
        let code = self.code;
        let summaries =
            holders(parts).map(|(occurrence, local)| self.fold_map(occurrence, code.var(local)));
        summaries
            .rev()
            .reduce(|rest, summary| code.call(known::MAPPEND, [summary, rest]))
            .unwrap_or_else(|| code.var(known::MEMPTY))
    }

    fn traverse(&self, occurrence: &Occurrence, value: Expr) -> Expr {
        let code = self.code;
        match occurrence {
            Occurrence::Parameter => code.call(self.f, [value]),
            Occurrence::Applied(inner) => code.call(
                known::TRAVERSE,
                [self.as_function(inner, Self::traverse), value],
            ),
            Occurrence::Tuple(parts) => self.open_tuple(value, parts, |parts| {
                self.traverse_parts(parts, |parts| code.expr(ExprKind::Tuple(parts)))
            }),
            _ => unreachable!("ruled out by `obstacle` and `holders`"),
        }
    }

    /// Runs the actions of `parts` from left to right, and gives their results to `rebuild`.
    fn traverse_parts(&self, parts: &[Part], rebuild: impl FnOnce(Vec<Expr>) -> Expr) -> Expr {
        let code = self.code;
        let renew = |&(occurrence, local): &Part| {
            if matches!(occurrence, Occurrence::Absent) {
                local
            } else {
                code.fresh("b")
            }
        };
        let renewed: Vec<Part> = parts.iter().map(|part| (part.0, renew(part))).collect();
        let rebuilt = rebuild(renewed.iter().map(|part| code.var(part.1)).collect());
        let mut actions =
            holders(parts).map(|(occurrence, local)| self.traverse(occurrence, code.var(local)));
        let Some(first) = actions.next() else {
            return code.call(known::PURE, [rebuilt]);
        };
        let combine = code.lambda(
            &holders(&renewed).map(|part| part.1).collect::<Vec<_>>(),
            rebuilt,
        );
        let Some(second) = actions.next() else {
            return code.call(known::FMAP, [combine, first]);
        };
        actions.fold(
            code.call(known::LIFT_A2, [combine, first, second]),
            |function, action| code.call(known::AP, [function, action]),
        )
    }
}
