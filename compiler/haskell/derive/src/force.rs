//! Derives `rnf`, which evaluates every field in order.

use lazyvm_syntax::ast::Binding;
use lazyvm_syntax::known;

use crate::DataShape;
use crate::code::Code;

pub(crate) fn normal_form(code: &Code, data: &DataShape) -> Vec<Binding> {
    vec![code.method(known::RNF, ["a"], |[value]| {
        code.each_constructor(value, &data.constructors, |_, fields| {
            let mut forced = fields
                .iter()
                .map(|&field| code.call(known::RNF, [code.var(field)]));
            // The last field is a tail call, so a long list needs no stack.
            let last = forced.next_back().unwrap_or_else(|| code.var(known::UNIT));
            forced.rfold(last, |rest, field| code.call(known::SEQ, [field, rest]))
        })
    })]
}
