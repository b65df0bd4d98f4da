//! The types `Rep` and `Rep1` that describe a data type in `GHC.Generics`.

use super::instance::OpenInstance;
use crate::checker::Checker;
use crate::interface::DataConstructor;
use crate::ty::Type;
use lazyvm_core::{Field, Strictness};
use lazyvm_derive::balanced;
use lazyvm_syntax::ast::{Associativity, ConstructorStyle, Visibility};
use lazyvm_syntax::known::{self, module};
use lazyvm_syntax::{GlobalName, Span, Symbol};

fn generic(name: &str) -> Type {
    Type::Con(GlobalName::ty(module::GENERICS, Symbol::intern(name)))
}

fn promoted(name: &str) -> Type {
    Type::Con(GlobalName::value(module::GENERICS, Symbol::intern(name)))
}

fn string(text: &str) -> Type {
    Type::Con(known::type_literal(module::STRING_LITERAL, text))
}

fn boolean(value: bool) -> Type {
    Type::Con(if value { known::TRUE } else { known::FALSE })
}

/// `M1 sort meta inside`.
fn described(sort: &str, meta: Type, inside: Type) -> Type {
    generic("M1").apps([generic(sort), meta, inside])
}

/// The constructor of `URec` that holds a value of this type, and its index.
fn unboxed(ty: &Type) -> Option<(&'static str, Type)> {
    let (constructor, index) = match ty.head_name()? {
        known::ADDR_HASH => return Some(("UAddr", address())),
        known::INT_HASH => ("UInt", known::INT),
        known::WORD_HASH => ("UWord", known::WORD),
        known::CHAR_HASH => ("UChar", known::CHAR),
        known::FLOAT_HASH => ("UFloat", known::FLOAT),
        known::DOUBLE_HASH => ("UDouble", known::DOUBLE),
        _ => return None,
    };
    Some((constructor, Type::Con(index)))
}

/// `Ptr ()`.
fn address() -> Type {
    let pointer = GlobalName::ty(
        Symbol::intern("Lazyvm.Foreign.Pointer"),
        Symbol::intern("Ptr"),
    );
    Type::Con(pointer).app(Type::Con(known::UNIT_TYPE))
}

pub(super) fn unboxed_name(ty: &Type) -> Option<&'static str> {
    unboxed(ty).map(|it| it.0)
}

impl Checker<'_> {
    /// Declares the instance of `Rep`, or of `Rep1`. Returns what the conversions need.
    pub(super) fn declare_representation(
        &mut self,
        span: Span,
        instance: &OpenInstance,
        subject: &Type,
        is_higher: bool,
    ) -> Option<Vec<Type>> {
        let missing = self.missing_arguments(subject);
        let (data, arguments) = self.representation(&subject.clone().apps(missing.clone()))?;
        let (mut alternatives, mut premises) = (Vec::new(), Vec::new());
        for constructor in self.constructors(&data.constructors) {
            let (bindings, equalities) = constructor.match_result(&arguments);
            let is_plain = constructor.existentials(&bindings).next().is_none()
                && equalities.is_empty()
                && constructor.ty.context.is_empty();
            let (types, _) = constructor.signature(&self.complete_bindings(bindings));
            if !is_plain || types.iter().any(Type::has_forall) {
                let name = constructor.core.name.name;
                let what = "the existential, GADT or polymorphic constructor";
                self.error(
                    span,
                    format!("{what} `{name}` has no generic representation"),
                );
                return None;
            }
            let fields = constructor.core.fields.iter().zip(&types);
            let fields = fields.map(|(field, ty)| {
                described(
                    "S",
                    field_meta(field, ty),
                    field_type(ty, missing.last(), &mut premises),
                )
            });
            let product = balanced(fields.collect(), &|a, b| generic(":*:").apps([a, b]));
            alternatives.push(described(
                "C",
                constructor_meta(&constructor),
                product.unwrap_or_else(|| generic("U1")),
            ));
        }
        let name = subject.head_name()?;
        let (package, home) = lazyvm_syntax::split_package(name.module.as_str());
        let package = if home.starts_with("Lazyvm.") {
            "base"
        } else {
            // The name of an executable or a test suite has a `/`.
            package.filter(|it| !it.contains('/')).unwrap_or("main")
        };
        let meta = promoted("MetaData").apps([
            string(name.name.as_str()),
            string(home),
            string(package),
            boolean(data.newtype),
        ]);
        let sum = balanced(alternatives, &|a, b| generic(":+:").apps([a, b]));
        let value = described("D", meta, sum.unwrap_or_else(|| generic("V1")));
        let head = generic(if is_higher { "Rep1" } else { "Rep" }).app(subject.clone());
        let mut bound = instance.bound.clone();
        // A field that misplaces the parameter has been refused, but a family may still mention it.
        for variable in missing
            .into_iter()
            .filter(|it| value.any(&mut |part| part == it))
        {
            bound.push(variable, Visibility::Inferred);
        }
        self.add_equation(span, bound, &head, &value);
        Some(premises)
    }
}

fn constructor_meta(constructor: &DataConstructor) -> Type {
    let fixity = match constructor.style {
        ConstructorStyle::Infix => promoted("InfixI").apps([
            promoted(match constructor.fixity.associativity {
                Associativity::Left => "LeftAssociative",
                Associativity::Right => "RightAssociative",
                Associativity::None => "NotAssociative",
            }),
            Type::Con(known::type_literal(
                module::NUMBER_LITERAL,
                &constructor.fixity.precedence.to_string(),
            )),
        ]),
        _ => promoted("PrefixI"),
    };
    let is_record = constructor.core.fields.iter().any(|it| it.label.is_some());
    promoted("MetaCons").apps([
        string(constructor.core.name.name.as_str()),
        fixity,
        boolean(is_record),
    ])
}

fn field_meta(field: &Field, ty: &Type) -> Type {
    let label = field.label.map_or(Type::Con(known::NOTHING), |it| {
        Type::Con(known::JUST).app(string(known::field_label(it)))
    });
    let (written, decided) = match field.strictness == Strictness::Lazy || unboxed(ty).is_some() {
        true => ("NoSourceStrictness", "DecidedLazy"),
        false => ("SourceStrict", "DecidedStrict"),
    };
    promoted("MetaSel").apps([
        label,
        promoted("NoSourceUnpackedness"),
        promoted(written),
        promoted(decided),
    ])
}

fn field_type(ty: &Type, parameter: Option<&Type>, premises: &mut Vec<Type>) -> Type {
    match (ty, parameter.filter(|&it| ty.any(&mut |part| part == it))) {
        (_, Some(parameter)) if ty == parameter => generic("Par1"),
        (Type::App(app), Some(parameter)) if app.1 == *parameter => {
            generic("Rec1").app(app.0.clone())
        }
        (Type::App(app), Some(_)) => {
            premises.push(Type::Con(known::FUNCTOR).app(app.0.clone()));
            generic(":.:").apps([app.0.clone(), field_type(&app.1, parameter, premises)])
        }
        _ if let Some((_, index)) = unboxed(ty) => generic("URec").app(index),
        _ => generic("K1").apps([generic("R"), ty.clone()]),
    }
}
