//! `ImpredicativeTypes`, after Serrano and others, "A Quick Look at Impredicativity".
//!
//! A variable may stand for a polymorphic type, but inference never guesses one: it comes from the
//! expected result of a call, or from a look at the arguments that are themselves simple calls.

use crate::checker::Checker;
use crate::interface::Entity;
use crate::ty::Type;
use lazyvm_syntax::Extension;
use lazyvm_syntax::ast::{self, Arg, ExprKind};

/// How far into nested calls a look goes. Each is looked at again when it is checked.
const MAX_DEPTH: u32 = 8;

impl Checker<'_> {
    /// `ty`, with a `forall` that a variable stands for at its root.
    pub fn revealed(&self, ty: &Type) -> Type {
        match ty {
            Type::Var(_) if self.has(Extension::ImpredicativeTypes) => ty.resolved(),
            _ => ty.clone(),
        }
    }

    /// Learns what `argument` says of the polymorphic parts of `parameter`.
    pub fn quick_look(&mut self, argument: &ast::Expr, parameter: &Type) {
        self.look(argument, parameter, MAX_DEPTH);
    }

    fn look(&mut self, argument: &ast::Expr, parameter: &Type, depth: u32) {
        let Some(ty) = self.glimpse(argument, depth) else {
            return;
        };
        // A bare variable could as well stand for a more general type, unless the argument's is fixed.
        let is_guarded = parameter.variable().is_none() || !ty.any_variable(|it| it.is_flexible());
        if is_guarded && ty.has_forall() && !matches!(parameter.resolved(), Type::Forall(_)) {
            _ = self.try_unify(&ty, parameter);
        }
    }

    /// The type of a name that is applied to some values, at fresh variables.
    fn glimpse(&mut self, expr: &ast::Expr, depth: u32) -> Option<Type> {
        let depth = depth.checked_sub(1)?;
        let (head, arguments) = match &expr.kind {
            ExprKind::App(head, arguments) => {
                let values = arguments.iter().map(|it| {
                    if let Arg::Value(value) = it {
                        Some(value)
                    } else {
                        None
                    }
                });
                (&**head, values.collect::<Option<_>>()?)
            }
            ExprKind::BinOp(left, operator, right) => (&**operator, vec![&**left, &**right]),
            _ => (expr, Vec::new()),
        };
        let (ExprKind::Var(name) | ExprKind::Con(name)) = head.kind else {
            return None;
        };
        let mut ty = match self.values.get(&name.name) {
            Some(value) => value.ty.clone(),
            None => match self.entity(name.name.as_global()?)? {
                Entity::Variable(ty)
                | Entity::Method { ty, .. }
                | Entity::Field {
                    selector: Some(ty), ..
                } => ty,
                Entity::Constructor(constructor) => Type::Forall(constructor.ty.clone()),
                _ => return None,
            },
        };
        let mut arguments = arguments.into_iter();
        loop {
            if let Type::Forall(forall) = ty.resolved() {
                ty = forall.body.open(&self.flexible_variables(&forall.binders));
            } else if let Some(argument) = arguments.next() {
                let (parameter, result) = ty.as_function()?;
                self.look(argument, &parameter, depth);
                ty = result;
            } else {
                return Some(ty);
            }
        }
    }
}
