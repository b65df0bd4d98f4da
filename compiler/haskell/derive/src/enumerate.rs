//! Derives `Enum`, `Bounded` and `Ix`.
//!
//! An enumeration is handled through its tags, so its code has a fixed size.

use lazyvm_syntax::ast::{Binding, Expr, ExprKind, Pat, PatKind, Stmt};
use lazyvm_syntax::{GlobalName, Local, known};

use crate::code::Code;
use crate::{ConstructorShape, DataShape};

pub(crate) fn enumeration(code: &Code, data: &DataShape) -> Vec<Binding> {
    let last = data.constructors.len() - 1;
    let type_name = || code.string(data.name.name.as_str());
    let step = |method, end, failure, operator| {
        code.method(method, ["a"], |[a]| {
            let next = code.call(
                known::TAG_TO_CON,
                [code.call(operator, [code.tag(a), code.int(1)])],
            );
            code.conditional(
                code.call(known::EQUAL, [code.tag(a), code.int(end)]),
                code.call(known::ERROR, [code.call(failure, [type_name()])]),
                next,
            )
        })
    };
    vec![
        step(known::SUCC, last, known::BAD_SUCC, known::PLUS),
        step(known::PRED, 0, known::BAD_PRED, known::MINUS),
        code.method(known::FROM_ENUM, ["a"], |[a]| code.tag(a)),
        code.method(known::TO_ENUM, ["n"], |[n]| {
            let valid = between(code, code.int(0), || code.var(n), code.int(last));
            let message = code.call(
                known::BAD_TO_ENUM,
                [type_name(), code.int(last), code.var(n)],
            );
            let failure = code.call(known::ERROR, [message]);
            code.conditional(valid, code.call(known::TAG_TO_CON, [code.var(n)]), failure)
        }),
        code.method(known::ENUM_FROM, ["a"], |[a]| {
            from_tags(code, known::ENUM_FROM_TO, [code.tag(a), code.int(last)])
        }),
        code.method(known::ENUM_FROM_THEN, ["a", "b"], |[a, b]| {
            let end = code.conditional(
                code.call(known::GREATER, [code.tag(a), code.tag(b)]),
                code.int(0),
                code.int(last),
            );
            from_tags(
                code,
                known::ENUM_FROM_THEN_TO,
                [code.tag(a), code.tag(b), end],
            )
        }),
    ]
}

/// The constructors whose tags `range` lists.
fn from_tags(code: &Code, range: GlobalName, args: impl IntoIterator<Item = Expr>) -> Expr {
    code.call(
        known::MAP,
        [code.var(known::TAG_TO_CON), code.call(range, args)],
    )
}

fn between(code: &Code, low: Expr, value: impl Fn() -> Expr, high: Expr) -> Expr {
    code.all(
        [
            code.call(known::GREATER_EQUAL, [value(), low]),
            code.call(known::LESS_EQUAL, [value(), high]),
        ]
        .into_iter(),
    )
}

pub(crate) fn bounded(code: &Code, data: &DataShape) -> Vec<Binding> {
    let bound = |method, constructor: &ConstructorShape| {
        code.method(method, [], |[]| {
            code.call(
                constructor.name,
                constructor.fields.iter().map(|_| code.var(method)),
            )
        })
    };
    vec![
        bound(known::MIN_BOUND, &data.constructors[0]),
        bound(
            known::MAX_BOUND,
            &data.constructors[data.constructors.len() - 1],
        ),
    ]
}

pub(crate) fn ix(code: &Code, data: &DataShape) -> Vec<Binding> {
    if data.is_enumeration() {
        enumeration_ix(code)
    } else {
        product_ix(code, &data.constructors[0])
    }
}

fn enumeration_ix(code: &Code) -> Vec<Binding> {
    let method = |name, arity: usize, body: &dyn Fn([Local; 3]) -> Expr| {
        let [low, high, i] = ["l", "u", "i"].map(|name| code.fresh(name));
        let pats = [
            code.pat(PatKind::Tuple(code.binders(&[low, high]))),
            code.bind(i),
        ];
        code.matching_method(
            name,
            pats.into_iter().take(arity).collect(),
            body([low, high, i]),
        )
    };
    vec![
        method(known::RANGE, 1, &|[low, high, _]| {
            from_tags(code, known::ENUM_FROM_TO, [code.tag(low), code.tag(high)])
        }),
        method(known::UNSAFE_INDEX, 2, &|[low, _, i]| {
            code.call(known::MINUS, [code.tag(i), code.tag(low)])
        }),
        method(known::IN_RANGE, 2, &|[low, high, i]| {
            between(code, code.tag(low), || code.tag(i), code.tag(high))
        }),
    ]
}

/// One field of a product's lower bound, upper bound and index.
struct Dimension {
    low: Local,
    high: Local,
    index: Local,
}

impl Dimension {
    fn bounds(&self, code: &Code) -> Expr {
        code.expr(ExprKind::Tuple(code.vars(&[self.low, self.high])))
    }
}

/// The patterns for a pair of bounds and for an index, and what they bind.
fn dimensions(code: &Code, constructor: &ConstructorShape) -> ([Pat; 2], Vec<Dimension>) {
    let [(low_pat, lows), (high_pat, highs), (index_pat, indices)] =
        ["l", "u", "i"].map(|name| code.unpack(constructor, name));
    let dimensions = lows
        .into_iter()
        .zip(highs)
        .zip(indices)
        .map(|((low, high), index)| Dimension { low, high, index });
    (
        [code.pat(PatKind::Tuple(vec![low_pat, high_pat])), index_pat],
        dimensions.collect(),
    )
}

fn product_ix(code: &Code, constructor: &ConstructorShape) -> Vec<Binding> {
    let ([bounds, _], axes) = dimensions(code, constructor);
    let generators = axes.iter().map(|axis| {
        Stmt::Bind(
            code.bind(axis.index),
            code.call(known::RANGE, [axis.bounds(code)]),
        )
    });
    let element = code.call(
        constructor.name,
        axes.iter().map(|axis| code.var(axis.index)),
    );
    let range = code.matching_method(
        known::RANGE,
        vec![bounds],
        code.expr(ExprKind::Comprehension(
            Box::new(element),
            generators.collect(),
        )),
    );

    // Row-major order, by Horner's rule.
    let (pats, axes) = dimensions(code, constructor);
    let offset = |axis: &Dimension, value| {
        code.call(known::UNSAFE_INDEX, [axis.bounds(code), code.var(value)])
    };
    let position = axes[1..]
        .iter()
        .fold(offset(&axes[0], axes[0].index), |outer, axis| {
            let size = code.call(known::PLUS, [offset(axis, axis.high), code.int(1)]);
            code.call(
                known::PLUS,
                [
                    offset(axis, axis.index),
                    code.call(known::TIMES, [size, outer]),
                ],
            )
        });
    let unsafe_index = code.matching_method(known::UNSAFE_INDEX, pats.into(), position);

    let (pats, axes) = dimensions(code, constructor);
    let inside = code.all(
        axes.iter()
            .map(|axis| code.call(known::IN_RANGE, [axis.bounds(code), code.var(axis.index)])),
    );
    vec![
        range,
        unsafe_index,
        code.matching_method(known::IN_RANGE, pats.into(), inside),
    ]
}
