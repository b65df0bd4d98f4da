//! The trees of types.

use lazyvm_syntax::ast::{Expr, Literal, Type, TypeBinder, TypeKind, Visibility};
use lazyvm_syntax::known::{self, module};
use lazyvm_syntax::{IBig, Ident, Name, Namespace};

use super::tree::Tree;

impl Tree<'_> {
    pub fn ty(&self, ty: &Type) -> Expr {
        let tuple =
            |name, parts: &[Type]| self.applied(self.node(name, [self.number(parts.len())]), parts);
        match &ty.kind {
            &TypeKind::Var(name) => {
                (self.filling(name)).unwrap_or_else(|| self.node("VarT", [self.name(name)]))
            }
            &TypeKind::Con(name) => self.type_constructor(name),
            TypeKind::App(..) if let Some(notation) = self.type_notation(ty) => notation,
            TypeKind::App(function, arg) => self.node("AppT", [self.ty(function), self.ty(arg)]),
            TypeKind::KindApp(function, kind) => {
                self.node("AppKindT", [self.ty(function), self.ty(kind)])
            }
            TypeKind::Fun(from, to) => self.applied(self.node("ArrowT", []), [&**from, &**to]),
            TypeKind::Tuple(parts) => tuple("TupleT", parts),
            TypeKind::UnboxedTuple(parts) => tuple("UnboxedTupleT", parts),
            TypeKind::Forall(binders, body)
                if binders
                    .iter()
                    .any(|it| it.visibility == Visibility::Required) =>
            {
                self.node("ForallVisT", [self.parameters(binders), self.ty(body)])
            }
            TypeKind::Forall(..) | TypeKind::Qualified(..) => {
                self.quantified(ty, |body| self.ty(body))
            }
            TypeKind::Annotated(inner, kind) => self.node("SigT", [self.ty(inner), self.ty(kind)]),
            TypeKind::Wildcard => self.node("WildCardT", []),
            TypeKind::Promoted(_) | TypeKind::Infix(..) | TypeKind::Splice(_) => {
                unreachable!("the body has been renamed")
            }
        }
    }

    pub fn applied<'t>(&self, head: Expr, args: impl IntoIterator<Item = &'t Type>) -> Expr {
        (args.into_iter()).fold(head, |function, arg| {
            self.node("AppT", [function, self.ty(arg)])
        })
    }

    /// The syntax that an application stands for, if the parser has made it.
    fn type_notation(&self, ty: &Type) -> Option<Expr> {
        let TypeKind::App(function, last) = &ty.kind else {
            return None;
        };
        let is = |ty: &Type, wanted| matches!(ty.kind, TypeKind::Con(name) if name.name == Name::Global(wanted));
        match &function.kind {
            _ if is(function, known::LIST) && function.span.end >= last.span.end => {
                Some(self.applied(self.node("ListT", []), [&**last]))
            }
            TypeKind::App(class, label)
                if is(class, known::IMPLICIT_PARAMETER)
                    && let TypeKind::Con(label) = label.kind =>
            {
                Some(self.node(
                    "ImplicitParamT",
                    [self.string(label.symbol().as_str()), self.ty(last)],
                ))
            }
            _ => None,
        }
    }

    fn type_constructor(&self, name: Ident) -> Expr {
        let global = name.global();
        let text = global.name.as_str();
        let literal = |sort, value| self.node("LitT", [self.node(sort, [value])]);
        match (global, global.module) {
            (known::TYPE, _) => self.node("StarT", []),
            (known::CONSTRAINT, _) => self.node("ConstraintT", []),
            (known::ARROW, _) => self.node("ArrowT", []),
            (known::EQUALITY, _) => self.node("EqualityT", []),
            (known::UNIT_TYPE, _) => self.node("TupleT", [self.number(0)]),
            (known::NIL, _) => self.node("PromotedNilT", []),
            (known::CONS, _) => self.node("PromotedConsT", []),
            (_, module::NUMBER_LITERAL) => literal(
                "NumTyLit",
                self.number(text.parse::<IBig>().expect("it is a number")),
            ),
            (_, module::STRING_LITERAL) => literal("StrTyLit", self.string(text)),
            (_, module::CHAR_LITERAL) => {
                let code = text.chars().next().expect("it is a character").into();
                literal("CharTyLit", self.constant(Literal::Char(code)))
            }
            _ if let Some((arity, None)) = known::unboxed_sum_shape(global) => {
                self.node("UnboxedSumT", [self.number(arity)])
            }
            _ if global.namespace == Namespace::Type => self.node("ConT", [self.name(name)]),
            _ if let Some(arity @ 2..) = known::tuple_arity(global) => {
                self.node("PromotedTupleT", [self.number(arity)])
            }
            _ => self.node("PromotedT", [self.name(name)]),
        }
    }

    /// `ForallT`, with the variables and the context that `ty` starts with, and what `rest` makes of the rest.
    fn quantified(&self, ty: &Type, rest: impl FnOnce(&Type) -> Expr) -> Expr {
        let (binders, ty) = match &ty.kind {
            TypeKind::Forall(binders, body) => (&binders[..], &**body),
            _ => (&[][..], ty),
        };
        let (context, ty) = match &ty.kind {
            TypeKind::Qualified(context, body) => (&context[..], &**body),
            _ => (&[][..], ty),
        };
        self.node(
            "ForallT",
            [
                self.specified(binders),
                self.each(context, Self::ty),
                rest(ty),
            ],
        )
    }

    /// That of a pattern synonym always has both its quantifiers.
    pub fn synonym_type(&self, ty: &Type) -> Expr {
        self.quantified(ty, |inner| self.quantified(inner, |body| self.ty(body)))
    }

    fn type_binder(&self, binder: &TypeBinder, flag: Expr) -> Expr {
        match &binder.kind {
            Some(kind) => self.node("KindedTV", [self.name(binder.name), flag, self.ty(kind)]),
            None => self.node("PlainTV", [self.name(binder.name), flag]),
        }
    }

    /// A list of `TyVarBndr ()`.
    pub fn parameters(&self, binders: &[TypeBinder]) -> Expr {
        self.each(binders, |_, binder| {
            self.type_binder(binder, self.tuple([]))
        })
    }

    /// A list of `TyVarBndr Specificity`.
    pub fn specified(&self, binders: &[TypeBinder]) -> Expr {
        self.each(binders, |_, binder| {
            let flag = match binder.visibility {
                Visibility::Inferred => "InferredSpec",
                _ => "SpecifiedSpec",
            };
            self.type_binder(binder, self.node(flag, []))
        })
    }
}
