//! Types, kinds and constraints, which share one syntax.

use super::Splice;
use crate::{Ident, Span};

#[derive(Clone, Debug)]
pub struct Type {
    pub span: Span,
    pub kind: TypeKind,
}

/// Parentheses leave no trace. `[a]` is `known::LIST` applied to `a`, `()` is
/// `known::UNIT_TYPE`, and `*` is `known::TYPE`.
#[derive(Clone, Debug)]
pub enum TypeKind {
    Var(Ident),
    /// A type constructor, synonym, family, class or literal, or a promoted data constructor.
    Con(Ident),
    /// Only before renaming: `'Con`.
    Promoted(Ident),
    /// `type @kind`.
    KindApp(Box<Type>, Box<Type>),
    App(Box<Type>, Box<Type>),
    Fun(Box<Type>, Box<Type>),
    /// Two or more types, or constraints.
    Tuple(Vec<Type>),
    UnboxedTuple(Vec<Type>),
    Forall(Vec<TypeBinder>, Box<Type>),
    /// `context => type`.
    Qualified(Vec<Type>, Box<Type>),
    /// `(type :: kind)`.
    Annotated(Box<Type>, Box<Type>),
    /// `_`, as in `f @_` or a partial signature.
    Wildcard,
    /// Only before renaming, which turns `a op b` into `App(App(op, a), b)`. An
    /// operator is a `Con`, or a `Var` in backquotes.
    Infix(Box<Type>, Vec<(Type, Type)>),
    /// Only before renaming.
    Splice(Box<Splice>),
}

impl Type {
    pub fn has_wildcard(&self) -> bool {
        match &self.kind {
            TypeKind::Wildcard => true,
            TypeKind::Var(_) | TypeKind::Con(_) | TypeKind::Promoted(_) | TypeKind::Splice(_) => {
                false
            }
            TypeKind::App(a, b) | TypeKind::Fun(a, b) => a.has_wildcard() || b.has_wildcard(),
            TypeKind::Tuple(parts) | TypeKind::UnboxedTuple(parts) => {
                parts.iter().any(Type::has_wildcard)
            }
            TypeKind::Forall(_, inner)
            | TypeKind::Annotated(inner, _)
            | TypeKind::KindApp(inner, _) => inner.has_wildcard(),
            TypeKind::Qualified(context, body) => {
                context.iter().any(Type::has_wildcard) || body.has_wildcard()
            }
            TypeKind::Infix(first, rest) => {
                first.has_wildcard() || rest.iter().any(|(_, operand)| operand.has_wildcard())
            }
        }
    }

    /// The head of an application, and its visible arguments in order.
    pub fn spine(&self) -> (&Type, Vec<&Type>) {
        let (mut head, mut args) = (self, Vec::new());
        while let TypeKind::App(function, arg) | TypeKind::KindApp(function, arg) = &head.kind {
            args.extend(matches!(head.kind, TypeKind::App(..)).then_some(&**arg));
            head = function;
        }
        args.reverse();
        (head, args)
    }
}

/// `a` or `(a :: kind)`.
#[derive(Clone, Debug)]
pub struct TypeBinder {
    pub name: Ident,
    pub kind: Option<Type>,
    pub visibility: Visibility,
}

impl From<Ident> for TypeBinder {
    fn from(name: Ident) -> TypeBinder {
        TypeBinder {
            name,
            kind: None,
            visibility: Visibility::Specified,
        }
    }
}

/// How a use gives a quantified variable its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Visibility {
    /// `forall {a}.`, or a variable that inference made. No type application can name it.
    Inferred,
    /// `forall a.`
    Specified,
    /// `forall k ->`, in a kind.
    Required,
}

/// A type in a place that binds its free variables.
#[derive(Clone, Debug)]
pub struct SigType {
    /// Only after renaming: the variables of `ty` that were not in scope, in order of
    /// first occurrence. A signature quantifies over them. A pattern signature binds
    /// them, for the rest of the pattern's scope.
    ///
    /// Under `ScopedTypeVariables`, the binders of an outermost `Forall` in `ty`
    /// scope over the binding or expression that the signature is for.
    pub implicit: Vec<Ident>,
    pub ty: Type,
}

impl From<Type> for SigType {
    fn from(ty: Type) -> SigType {
        SigType {
            implicit: Vec::new(),
            ty,
        }
    }
}
