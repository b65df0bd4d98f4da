//! Derives `Data`.

use lazyvm_syntax::ast::{Binding, ConstructorStyle, ExprKind, Literal, PatKind};
use lazyvm_syntax::{GlobalName, Symbol, known};

use crate::DataShape;
use crate::code::Code;

fn name(text: &str) -> GlobalName {
    GlobalName::value(known::module::DATA, Symbol::intern(text))
}

pub(crate) fn data(code: &Code, data: &DataShape) -> Vec<Binding> {
    let list = |elements: Vec<_>| match elements.is_empty() {
        true => code.var(known::NIL),
        false => code.expr(ExprKind::List(elements)),
    };
    let descriptions = data.constructors.iter().map(|constructor| {
        let labels = constructor.fields.iter().filter_map(|field| field.label);
        let is_infix = constructor.style == ConstructorStyle::Infix;
        let text = constructor.name.name;
        code.expr(ExprKind::Tuple(vec![
            code.string(if constructor.name == known::CONS {
                "(:)"
            } else {
                text.as_str()
            }),
            list(
                labels
                    .map(|label| code.string(known::field_label(label)))
                    .collect(),
            ),
            code.var(if is_infix { known::TRUE } else { known::FALSE }),
        ]))
    });
    let qualified = data.name.to_string();
    let description = [
        code.string(lazyvm_syntax::split_package(&qualified).1),
        list(descriptions.collect()),
    ];
    let mut methods = vec![
        code.method(name("gfoldl"), ["k", "z", "x"], |[k, z, x]| {
            code.each_constructor(x, &data.constructors, |constructor, fields| {
                let start = code.call(z, [code.var(constructor.name)]);
                fields.iter().fold(start, |so_far, &field| {
                    code.call(k, [so_far, code.var(field)])
                })
            })
        }),
        code.method(name("gunfold"), ["k", "z", "c"], |[k, z, c]| {
            let alternatives =
                data.constructors
                    .iter()
                    .zip(1_usize..)
                    .map(|(constructor, index)| {
                        let start = code.call(z, [code.var(constructor.name)]);
                        let built = constructor
                            .fields
                            .iter()
                            .fold(start, |so_far, _| code.call(k, [so_far]));
                        (
                            code.pat(PatKind::Lit(Literal::Integer(index.into()))),
                            built,
                        )
                    });
            code.case(code.call(name("constrIndex"), [code.var(c)]), alternatives)
        }),
        code.method(name("toConstr"), ["x"], |[x]| {
            let alternatives = data.constructors.iter().zip(1..);
            let index = code.case(
                code.var(x),
                alternatives.map(|(it, index)| (code.unpack(it, "a").0, code.int(index))),
            );
            code.call(
                name("indexConstr"),
                [code.call(name("dataTypeOf"), [code.var(x)]), index],
            )
        }),
        code.method(name("dataTypeOf"), [], |[]| {
            code.call(name("described"), description)
        }),
    ];
    if let count @ (1 | 2) = data.casts {
        let cast = name(&format!("castOver{count}"));
        methods.push(
            code.method(name(&format!("dataCast{count}")), ["f"], |[f]| {
                code.call(cast, [code.var(f)])
            }),
        );
    }
    methods
}
