//! Derives `Show` and `Read`, with the text and the precedences of GHC's instances.

use lazyvm_syntax::ast::{Binding, ConstructorStyle, Expr, ExprKind};
use lazyvm_syntax::{GlobalName, Local, Symbol, known};

use crate::code::Code;
use crate::{ConstructorShape, DataShape, FieldShape};

/// The precedence of function application.
const APPLICATION: usize = 10;

fn label(field: &FieldShape) -> Symbol {
    Symbol::intern(known::field_label(
        field.label.expect("the fields of a record have labels"),
    ))
}

pub(crate) fn show(code: &Code, data: &DataShape) -> Vec<Binding> {
    vec![
        code.method(known::SHOWS_PREC, ["d", "a"], |[context, value]| {
            code.each_constructor(value, &data.constructors, |constructor, fields| {
                show_constructor(code, context, constructor, fields)
            })
        }),
    ]
}

fn show_constructor(
    code: &Code,
    context: Local,
    constructor: &ConstructorShape,
    fields: &[Local],
) -> Expr {
    let name = constructor.name.name;
    if fields.is_empty() {
        return code.call(known::SHOW_STRING, [code.string(&prefix_form(name))]);
    }
    let (precedence, field_precedence, ending) = match constructor.style {
        ConstructorStyle::Prefix => (APPLICATION, APPLICATION + 1, ""),
        ConstructorStyle::Infix => (
            constructor.precedence.into(),
            usize::from(constructor.precedence) + 1,
            "",
        ),
        ConstructorStyle::Record => (APPLICATION, 0, "}"),
    };
    let text_before = |index: usize| match (constructor.style, index) {
        (ConstructorStyle::Prefix, 0) => format!("{} ", prefix_form(name)),
        (ConstructorStyle::Prefix, _) => " ".to_owned(),
        (ConstructorStyle::Infix, 0) => String::new(),
        (ConstructorStyle::Infix, _) if name.is_operator() => format!(" {name} "),
        (ConstructorStyle::Infix, _) => format!(" `{name}` "),
        (ConstructorStyle::Record, 0) => format!(
            "{} {{{} = ",
            prefix_form(name),
            prefix_form(label(&constructor.fields[0]))
        ),
        (ConstructorStyle::Record, _) => {
            format!(", {} = ", prefix_form(label(&constructor.fields[index])))
        }
    };
    let prepend = |text: &str, rest| {
        if text.is_empty() {
            rest
        } else {
            code.call(known::SHOW_STRING, [code.string(text), rest])
        }
    };
    // Saturated calls on the rest of the output leave no closures for `.` to build.
    let body = code.function(|rest| {
        fields
            .iter()
            .enumerate()
            .rfold(prepend(ending, rest), |rest, (index, &field)| {
                prepend(
                    &text_before(index),
                    code.call(
                        known::SHOWS_PREC,
                        [code.int(field_precedence), code.var(field), rest],
                    ),
                )
            })
    });
    code.call(
        known::SHOW_PAREN,
        [
            code.call(known::GREATER, [code.var(context), code.int(precedence)]),
            body,
        ],
    )
}

fn prefix_form(name: Symbol) -> String {
    if name.is_operator() {
        format!("({name})")
    } else {
        name.to_string()
    }
}

pub(crate) fn read(code: &Code, data: &DataShape) -> Vec<Binding> {
    let parsers: Vec<_> = data
        .constructors
        .iter()
        .map(|constructor| read_constructor(code, constructor))
        .collect();
    let parsers = if parsers.is_empty() {
        code.var(known::NIL)
    } else {
        code.expr(ExprKind::List(parsers))
    };
    vec![
        code.method(known::READ_PREC, [], |[]| {
            code.call(known::READ_ALTERNATIVES, [parsers])
        }),
        code.method(known::READ_LIST, [], |[]| {
            code.var(known::READ_LIST_DEFAULT)
        }),
        code.method(known::READ_LIST_PREC, [], |[]| {
            code.var(known::READ_LIST_PREC_DEFAULT)
        }),
    ]
}

/// One thing that the parser of a constructor reads.
enum Step {
    /// A function that expects a lexeme, and the lexeme's text.
    Lexeme(GlobalName, &'static str),
    /// A parser, and the local for its result.
    Field(GlobalName, Local),
}

fn read_constructor(code: &Code, constructor: &ConstructorShape) -> Expr {
    let name = constructor.name.name;
    let fields = code.fresh_many("a", constructor.fields.len());
    let argument = |&field: &Local| Step::Field(known::READ_ARGUMENT, field);
    let mut steps = Vec::new();
    let precedence = match constructor.style {
        // `readAlternatives` takes the parentheses of an operator.
        _ if fields.is_empty() => {
            steps.extend(lexemes(name));
            None
        }
        ConstructorStyle::Prefix => {
            steps.extend(prefix_lexemes(name));
            steps.extend(fields.iter().map(argument));
            Some(APPLICATION)
        }
        ConstructorStyle::Infix => {
            steps.push(argument(&fields[0]));
            steps.extend(if name.is_operator() {
                lexemes(name)
            } else {
                enclosed("`", name, "`")
            });
            steps.push(argument(&fields[1]));
            Some(constructor.precedence.into())
        }
        ConstructorStyle::Record => {
            steps.extend(prefix_lexemes(name));
            for (index, (shape, &field)) in constructor.fields.iter().zip(&fields).enumerate() {
                steps.push(punctuation(if index == 0 { "{" } else { "," }));
                steps.extend(prefix_lexemes(label(shape)));
                steps.extend([
                    punctuation("="),
                    Step::Field(known::READ_FIELD_VALUE, field),
                ]);
            }
            steps.push(punctuation("}"));
            Some(APPLICATION + 1)
        }
    };
    let result = code.call(
        known::PURE,
        [code.call(constructor.name, code.vars(&fields))],
    );
    let parser = steps.into_iter().rfold(result, |rest, step| match step {
        Step::Lexeme(expect, text) => {
            code.call(known::THEN, [code.call(expect, [code.string(text)]), rest])
        }
        Step::Field(parser, field) => {
            code.call(known::BIND, [code.var(parser), code.lambda(&[field], rest)])
        }
    });
    match precedence {
        Some(precedence) => code.call(known::READ_AT_PREC, [code.int(precedence), parser]),
        None => parser,
    }
}

fn punctuation(text: &'static str) -> Step {
    Step::Lexeme(known::EXPECT_PUNC, text)
}

/// How `lex` splits `name`: it knows nothing of `MagicHash`.
fn lexemes(name: Symbol) -> Vec<Step> {
    let text = name.as_str();
    if name.is_operator() {
        return vec![Step::Lexeme(known::EXPECT_SYMBOL, text)];
    }
    let (word, hashes) = text.split_at(text.trim_end_matches('#').len());
    let hashes = (!hashes.is_empty()).then_some(Step::Lexeme(known::EXPECT_SYMBOL, hashes));
    [Step::Lexeme(known::EXPECT_IDENT, word)]
        .into_iter()
        .chain(hashes)
        .collect()
}

fn prefix_lexemes(name: Symbol) -> Vec<Step> {
    if name.is_operator() {
        enclosed("(", name, ")")
    } else {
        lexemes(name)
    }
}

fn enclosed(open: &'static str, name: Symbol, close: &'static str) -> Vec<Step> {
    [punctuation(open)]
        .into_iter()
        .chain(lexemes(name))
        .chain([punctuation(close)])
        .collect()
}
