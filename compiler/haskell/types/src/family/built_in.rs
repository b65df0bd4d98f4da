//! The families that the compiler computes: those on literals, and those of Note [Kinds].

use crate::checker::Checker;
use crate::limit::{Limit, MAX_LITERAL_LENGTH};
use crate::ty::{Call, Type};
use lazyvm_syntax::known::{self, module};
use lazyvm_syntax::{GlobalName, IBig, Namespace, Symbol};
use std::cmp::Ordering;

impl Type {
    /// The text of a literal of this sort.
    pub fn literal(&self, sort: Symbol) -> Option<&'static str> {
        match self.resolved() {
            Type::Con(name) if name.module == sort => Some(name.name.as_str()),
            _ => None,
        }
    }

    pub fn number(&self) -> Option<IBig> {
        self.literal(module::NUMBER_LITERAL)?.parse().ok()
    }

    pub fn character(&self) -> Option<char> {
        self.literal(module::CHAR_LITERAL)?.chars().next()
    }
}

fn literal(sort: Symbol, value: impl ToString) -> Type {
    let text = value.to_string();
    if text.len() > MAX_LITERAL_LENGTH {
        Limit::Digits.exceeded();
    }
    Type::Con(known::type_literal(sort, &text))
}

fn natural(value: IBig) -> Option<Type> {
    (value >= IBig::ZERO).then(|| literal(module::NUMBER_LITERAL, value))
}

fn text(ty: &Type) -> Option<&'static str> {
    ty.literal(module::STRING_LITERAL)
}

fn ordering(order: Ordering) -> Type {
    Type::Con(match order {
        Ordering::Less => known::ORDERING_LT,
        Ordering::Equal => known::ORDERING_EQ,
        Ordering::Greater => known::ORDERING_GT,
    })
}

impl Checker<'_> {
    pub(super) fn built_in_step(&mut self, call: &Call) -> Option<Type> {
        match (call.family, &call.arguments[..]) {
            (known::KIND_OF, [ty]) => self.kind_of(ty),
            (known::FUNCTION_OF, [ty]) if let Type::App(app) = ty.resolved() => Some(app.0.clone()),
            (known::ARGUMENT_OF, [ty]) if let Type::App(app) = ty.resolved() => Some(app.1.clone()),
            (
                GlobalName {
                    module: module::LITERAL,
                    name,
                    ..
                },
                [a],
            ) => unary(name.as_str(), a),
            (
                GlobalName {
                    module: module::LITERAL,
                    name,
                    ..
                },
                [a, b],
            ) => binary(name.as_str(), a, b),
            _ => None,
        }
    }
}

fn unary(family: &str, a: &Type) -> Option<Type> {
    match family {
        "Log2" => {
            let digits = a
                .number()
                .filter(|n| *n > IBig::ZERO)?
                .in_radix(2)
                .to_string();
            natural((digits.len() - 1).into())
        }
        "CharToNat" => natural(u32::from(a.character()?).into()),
        "NatToChar" => Some(literal(
            module::CHAR_LITERAL,
            char::from_u32(a.number()?.try_into().ok()?)?,
        )),
        "UnconsSymbol" => {
            let mut chars = text(a)?.chars();
            Some(chars.next().map_or(Type::Con(known::NOTHING), |first| {
                let parts = [
                    literal(module::CHAR_LITERAL, first),
                    literal(module::STRING_LITERAL, chars.as_str()),
                ];
                Type::Con(known::JUST).app(Type::Con(known::tuple(Namespace::Value, 2)).apps(parts))
            }))
        }
        _ => None,
    }
}

fn binary(family: &str, a: &Type, b: &Type) -> Option<Type> {
    let is = |ty: &Type, digits| ty.literal(module::NUMBER_LITERAL) == Some(digits);
    let numbers = || a.number().zip(b.number());
    match family {
        "+" if is(a, "0") => Some(b.clone()),
        "+" | "-" if is(b, "0") => Some(a.clone()),
        "*" if is(a, "1") || is(b, "0") => Some(b.clone()),
        "*" if is(a, "0") => Some(a.clone()),
        "*" | "^" | "Div" if is(b, "1") => Some(a.clone()),
        "^" if is(b, "0") || is(a, "1") => natural(IBig::ONE),
        "Mod" if is(b, "1") => natural(IBig::ZERO),
        "Div" | "Mod" if is(b, "0") => None,
        "+" => numbers().and_then(|(a, b)| natural(a + b)),
        "-" => numbers().and_then(|(a, b)| natural(a - b)),
        "*" => numbers().and_then(|(a, b)| natural(a * b)),
        "Div" => numbers().and_then(|(a, b)| natural(a / b)),
        "Mod" => numbers().and_then(|(a, b)| natural(a % b)),
        "^" => {
            let (base, exponent) = numbers()?;
            let digits = base.to_string().len();
            match usize::try_from(exponent) {
                Ok(n) if n.saturating_mul(digits) <= 4 * MAX_LITERAL_LENGTH => natural(base.pow(n)),
                _ => Limit::Digits.exceeded(),
            }
        }
        "CmpNat" | "CmpSymbol" | "CmpChar" | "Compare" if a == b => Some(ordering(Ordering::Equal)),
        "CmpNat" | "CmpSymbol" | "CmpChar" | "Compare" => (numbers().map(|(a, b)| a.cmp(&b)))
            .or_else(|| Some(text(a)?.cmp(text(b)?)))
            .or_else(|| Some(a.character()?.cmp(&b.character()?)))
            .map(ordering),
        "AppendSymbol" if text(a) == Some("") => Some(b.clone()),
        "AppendSymbol" if text(b) == Some("") => Some(a.clone()),
        "AppendSymbol" => Some(literal(
            module::STRING_LITERAL,
            [text(a)?, text(b)?].concat(),
        )),
        "ConsSymbol" => Some(literal(
            module::STRING_LITERAL,
            format!("{}{}", a.character()?, text(b)?),
        )),
        _ => None,
    }
}

/// What some arguments of `call` must be for it to be `result`.
pub(super) fn implied_arguments(call: &Call, result: &Type) -> Vec<(Type, Type)> {
    let (module::LITERAL, [a, b]) = (call.family.module, &call.arguments[..]) else {
        return Vec::new();
    };
    let family = call.family.name.as_str();
    let sides = [(a, b), (b, a)].into_iter();
    let solved = |solve: &dyn Fn(IBig, IBig) -> Option<Type>| {
        let solve = |(known, unknown): (&Type, &Type)| {
            Some((unknown.clone(), solve(result.number()?, known.number()?)?))
        };
        sides.clone().filter_map(solve).collect()
    };
    let string = |rest: &str| literal(module::STRING_LITERAL, rest);
    match (family, result) {
        ("+" | "AppendSymbol", Type::Call(other)) if other.family == call.family => {
            match &other.arguments[..] {
                [c, d] if a == c => vec![(b.clone(), d.clone())],
                [c, d] if b == d => vec![(a.clone(), c.clone())],
                _ => Vec::new(),
            }
        }
        ("+", _) if result.number() == Some(IBig::ZERO) => {
            vec![(a.clone(), result.clone()), (b.clone(), result.clone())]
        }
        ("+", _) => solved(&|sum, known| natural(sum - known)),
        ("*", _) => solved(&|product, known| {
            (known != IBig::ZERO && &product % &known == IBig::ZERO)
                .then(|| natural(product / known))?
        }),
        ("-", _) => Vec::from_iter((|| {
            Some((a.clone(), natural(result.number()? + b.number()?)?))
        })()),
        ("AppendSymbol", _) if let Some(whole) = text(result) => {
            let suffix = text(a)
                .and_then(|it| whole.strip_prefix(it))
                .map(|it| (b.clone(), string(it)));
            let prefix = text(b)
                .and_then(|it| whole.strip_suffix(it))
                .map(|it| (a.clone(), string(it)));
            suffix.into_iter().chain(prefix).collect()
        }
        ("ConsSymbol", _)
            if let Some(whole) = text(result)
                && let Some(first) = whole.chars().next() =>
        {
            let rest = string(&whole[first.len_utf8()..]);
            vec![
                (a.clone(), literal(module::CHAR_LITERAL, first)),
                (b.clone(), rest),
            ]
        }
        ("CmpNat" | "CmpSymbol" | "CmpChar" | "Compare", Type::Con(known::ORDERING_EQ)) => {
            vec![(a.clone(), b.clone())]
        }
        _ => Vec::new(),
    }
}
