//! Derives the conversions to and from a generic representation.

use lazyvm_syntax::ast::{Binding, Expr, Pat, PatKind};
use lazyvm_syntax::{GlobalName, Ident, Symbol, known};

use crate::code::Code;
use crate::{DataShape, FieldShape, Occurrence};

/// Joins `leaves` into a tree, as GHC does: the left half is the smaller.
pub fn balanced<T>(mut leaves: Vec<T>, join: &impl Fn(T, T) -> T) -> Option<T> {
    if leaves.len() <= 1 {
        return leaves.pop();
    }
    let right = leaves.split_off(leaves.len() / 2);
    Some(join(balanced(leaves, join)?, balanced(right, join)?))
}

/// Under how many type constructors the parameter is, each time as the last argument.
pub(crate) fn depth(occurrence: &Occurrence) -> Option<usize> {
    let last = match occurrence {
        Occurrence::Absent | Occurrence::Parameter => return Some(0),
        Occurrence::Applied(inner) => inner,
        Occurrence::Function(argument, result) if **argument == Occurrence::Absent => result,
        Occurrence::Tuple(parts)
            if let [others @ .., last] = &parts[..]
                && others.iter().all(|it| *it == Occurrence::Absent) =>
        {
            last
        }
        _ => return None,
    };
    Some(depth(last)? + 1)
}

fn name(text: &str) -> GlobalName {
    GlobalName::value(known::module::GENERICS, Symbol::intern(text))
}

/// The injections that lead to alternative `index` of `count`, innermost first.
fn path(mut index: usize, mut count: usize) -> Vec<&'static str> {
    let mut steps = Vec::new();
    while count > 1 {
        let half = count / 2;
        steps.push(if index < half { "L1" } else { "R1" });
        (index, count) = if index < half {
            (index, half)
        } else {
            (index - half, count - half)
        };
    }
    steps.reverse();
    steps
}

/// The constructor around a field, and how many compositions are around that.
fn wrapper(field: &FieldShape, is_higher: bool) -> (&'static str, usize) {
    match depth(&field.occurrence).filter(|_| is_higher && field.occurrence != Occurrence::Absent) {
        None => (field.unboxed.unwrap_or("K1"), 0),
        Some(0) => ("Par1", 0),
        Some(depth) => ("Rec1", depth - 1),
    }
}

pub(crate) fn conversions(code: &Code, data: &DataShape, is_higher: bool) -> Vec<Binding> {
    let pattern = |text: &str, parts: Vec<Pat>| {
        code.pat(PatKind::Con(Ident::new(name(text), code.span), parts))
    };
    let map = |function: Expr, value| code.call(known::FMAP, [function, value]);
    let (mut to_generic, mut from_generic) = (Vec::new(), Vec::new());
    for (index, constructor) in data.constructors.iter().enumerate() {
        let (own_pattern, fields) = code.unpack(constructor, "a");
        let (mut wrapped, mut patterns, mut unwrapped) = (Vec::new(), Vec::new(), Vec::new());
        for (field, local) in constructor.fields.iter().zip(fields) {
            let ((innermost, compositions), part) = (wrapper(field, is_higher), code.fresh("g"));
            let (mut wrap, mut unwrap) = (code.var(name(innermost)), code.var(name("unRec1")));
            for _ in 0..compositions {
                wrap = code.function(|x| code.call(name("Comp1"), [map(wrap, x)]));
                unwrap = code.function(|x| map(unwrap, code.call(name("unComp1"), [x])));
            }
            wrapped.push(code.call(name("M1"), [code.apply(wrap, [code.var(local)])]));
            let (inside, value) = match compositions {
                0 => (pattern(innermost, vec![code.bind(part)]), code.var(part)),
                _ => (code.bind(part), code.apply(unwrap, [code.var(part)])),
            };
            patterns.push(pattern("M1", vec![inside]));
            unwrapped.push(value);
        }
        let steps = || {
            ["M1"]
                .into_iter()
                .chain(path(index, data.constructors.len()))
        };
        let product = balanced(wrapped, &|a, b| code.call(name(":*:"), [a, b]));
        let product = product.unwrap_or_else(|| code.var(name("U1")));
        to_generic.push((
            own_pattern,
            steps().fold(product, |inner, step| code.call(name(step), [inner])),
        ));
        let product = balanced(patterns, &|a, b| pattern(":*:", vec![a, b]));
        let product = product.unwrap_or_else(|| pattern("U1", Vec::new()));
        let whole = steps().fold(product, |inner, step| pattern(step, vec![inner]));
        from_generic.push((whole, code.call(constructor.name, unwrapped)));
    }
    let [from, to] = if is_higher {
        ["from1", "to1"]
    } else {
        ["from", "to"]
    };
    let sum = code.fresh("x");
    vec![
        code.method(name(from), ["x"], |[x]| {
            code.call(name("M1"), [code.case(code.var(x), to_generic)])
        }),
        code.matching_method(
            name(to),
            vec![pattern("M1", vec![code.bind(sum)])],
            code.case(code.var(sum), from_generic),
        ),
    ]
}
