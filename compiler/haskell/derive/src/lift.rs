//! Derives `lift`, which quotes a value's constructor and lifts its fields.

use lazyvm_syntax::ast::{Binding, ExprKind, Quote};
use lazyvm_syntax::known;
use lazyvm_syntax::template::OriginalName;

use crate::DataShape;
use crate::code::Code;

pub(crate) fn lift(code: &Code, data: &DataShape) -> Vec<Binding> {
    vec![code.method(known::LIFT_METHOD, ["a"], |[value]| {
        code.each_constructor(value, &data.constructors, |constructor, fields| {
            let holes = code.fresh_many("h", fields.len());
            let lifted = |&field| code.call(known::LIFT_METHOD, [code.var(field)]);
            code.expr(ExprKind::Quote(Box::new(Quote {
                body: code.call(constructor.name, code.vars(&holes)),
                splices: holes.into_iter().zip(fields.iter().map(lifted)).collect(),
            })))
        })
    })]
}

/// The methods of Template Haskell's class.
pub(crate) fn template_lift(code: &Code, data: &DataShape) -> Vec<Binding> {
    let lifted = |value| code.call(known::TEMPLATE_LIFT_METHOD, [code.var(value)]);
    let untyped = code.method(known::TEMPLATE_LIFT_METHOD, ["a"], |[value]| {
        code.each_constructor(value, &data.constructors, |constructor, fields| {
            let OriginalName {
                package,
                module,
                name,
            } = OriginalName::of(constructor.name);
            let name = code.call(
                known::CONSTRUCTOR_NAME,
                [package, module, name].map(|it| code.string(it)),
            );
            let cons = |rest, &field| code.call(known::CONS, [lifted(field), rest]);
            code.call(
                known::LIFT_CONSTRUCTOR,
                [name, fields.iter().rfold(code.var(known::NIL), cons)],
            )
        })
    });
    let typed = code.method(known::TEMPLATE_LIFT_TYPED, ["a"], |[value]| {
        code.call(known::UNSAFE_CODE_COERCE, [lifted(value)])
    });
    vec![untyped, typed]
}
