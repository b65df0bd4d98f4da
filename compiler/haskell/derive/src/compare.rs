//! Derives `Eq` and `Ord`.
//!
//! Only equal constructors with fields get code of their own. Every other pair is
//! decided by its tags, which keeps the code linear in the size of the type.

use lazyvm_syntax::ast::{Binding, Expr};
use lazyvm_syntax::{GlobalName, Local, known};

use crate::DataShape;
use crate::code::Code;

pub(crate) fn eq(code: &Code, data: &DataShape) -> Vec<Binding> {
    let fields = |left: &[Local], right: &[Local]| {
        code.all(
            left.iter()
                .zip(right)
                .map(|(&a, &b)| code.call(known::EQUAL, code.vars(&[a, b]))),
        )
    };
    vec![comparison(code, data, known::EQUAL, known::TRUE, fields)]
}

pub(crate) fn ord(code: &Code, data: &DataShape) -> Vec<Binding> {
    let compare = comparison(
        code,
        data,
        known::COMPARE,
        known::ORDERING_EQ,
        |left, right| {
            lexicographic(
                code,
                left,
                right,
                known::COMPARE,
                [known::ORDERING_LT, known::ORDERING_GT],
            )
        },
    );
    if data.constructors.is_empty() {
        return vec![compare];
    }
    // As in GHC, the other operators come from `<`, which shows when a field is NaN.
    let less = |a, b| code.call(known::LESS, code.vars(&[a, b]));
    vec![
        compare,
        comparison(code, data, known::LESS, known::FALSE, |left, right| {
            lexicographic(code, left, right, known::LESS, [known::TRUE, known::FALSE])
        }),
        code.method(known::LESS_EQUAL, ["a", "b"], |[a, b]| {
            code.call(known::NOT, [less(b, a)])
        }),
        code.method(known::GREATER, ["a", "b"], |[a, b]| less(b, a)),
        code.method(known::GREATER_EQUAL, ["a", "b"], |[a, b]| {
            code.call(known::NOT, [less(a, b)])
        }),
    ]
}

/// Defines `method`: by `fields` for equal constructors that have any, as `when_empty`
/// for a type with no constructors, and otherwise as `method` of the tags.
fn comparison(
    code: &Code,
    data: &DataShape,
    method: GlobalName,
    when_empty: GlobalName,
    fields: impl Fn(&[Local], &[Local]) -> Expr,
) -> Binding {
    code.method(method, ["a", "b"], |[a, b]| {
        if data.constructors.is_empty() {
            return code.var(when_empty);
        }
        let by_tags = || code.call(method, [code.tag(a), code.tag(b)]);
        let mut alts = Vec::new();
        for constructor in data
            .constructors
            .iter()
            .filter(|constructor| !constructor.fields.is_empty())
        {
            let (left_pat, left) = code.unpack(constructor, "a");
            let (right_pat, right) = code.unpack(constructor, "b");
            let mut inner = vec![(right_pat, fields(&left, &right))];
            if data.constructors.len() > 1 {
                inner.push((
                    code.wildcard(),
                    if method == known::EQUAL {
                        code.var(known::FALSE)
                    } else {
                        by_tags()
                    },
                ));
            }
            alts.push((left_pat, code.case(code.var(b), inner)));
        }
        if alts.is_empty() {
            return by_tags();
        }
        if alts.len() < data.constructors.len() {
            alts.push((code.wildcard(), by_tags()));
        }
        code.case(code.var(a), alts)
    })
}

/// The first fields that differ give `less` or `greater`. The last pair is a tail call of `method`.
fn lexicographic(
    code: &Code,
    left: &[Local],
    right: &[Local],
    method: GlobalName,
    [less, greater]: [GlobalName; 2],
) -> Expr {
    let mut pairs = left.iter().zip(right).map(|(&a, &b)| code.vars(&[a, b]));
    let last = code.call(
        method,
        pairs.next_back().expect("the constructor has fields"),
    );
    pairs.rfold(last, |rest, pair| {
        let alts = [
            (known::ORDERING_LT, code.var(less)),
            (known::ORDERING_EQ, rest),
            (known::ORDERING_GT, code.var(greater)),
        ];
        code.case(
            code.call(known::COMPARE, pair),
            alts.map(|(ordering, body)| (code.con_pat(ordering, &[]), body)),
        )
    })
}
