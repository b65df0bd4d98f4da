//! Derives `lift`, which quotes a value's constructor and lifts its fields.

use lazyvm_syntax::ast::{Binding, ExprKind, Quote};
use lazyvm_syntax::known;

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
