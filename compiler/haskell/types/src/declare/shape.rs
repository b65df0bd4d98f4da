//! Describes a data type to the crate that writes derived methods.

use crate::checker::Checker;
use crate::interface::DataConstructor;
use crate::ty::Type;
use lazyvm_derive::{ConstructorShape, FieldShape, Occurrence};
use lazyvm_syntax::known;

impl Checker<'_> {
    pub(super) fn constructor_shape(&mut self, constructor: &DataConstructor) -> ConstructorShape {
        let (fields, result) =
            constructor.signature(&self.rigid_variables(&constructor.ty.binders));
        let parameter = result.arguments().pop();
        let shape = |(field, ty): (&lazyvm_core::Field, &Type)| FieldShape {
            label: field.label,
            unboxed: super::generic::unboxed_name(ty),
            occurrence: parameter
                .as_ref()
                .map_or(Occurrence::Absent, |p| occurrence(ty, p, &mut Vec::new())),
        };
        ConstructorShape {
            name: constructor.core.name,
            style: constructor.style,
            precedence: constructor.fixity.precedence,
            fields: constructor
                .core
                .fields
                .iter()
                .zip(&fields)
                .map(shape)
                .collect(),
        }
    }
}

/// Where `parameter` is in `ty`. The type constructors that a traversal must go through
/// to reach it are added to `containers`.
pub(super) fn occurrence(ty: &Type, parameter: &Type, containers: &mut Vec<Type>) -> Occurrence {
    let has_parameter = |ty: &Type| ty.any(&mut |part| part == parameter);
    let mut inside = |ty: &Type| occurrence(ty, parameter, containers);
    if ty == parameter {
        return Occurrence::Parameter;
    } else if !has_parameter(ty) {
        return Occurrence::Absent;
    } else if let Some((argument, result)) = ty.as_function() {
        return Occurrence::Function(Box::new(inside(&argument)), Box::new(inside(&result)));
    } else if ty.head_name().and_then(known::tuple_arity).is_some() {
        return Occurrence::Tuple(ty.arguments().iter().map(inside).collect());
    }
    match ty.resolved() {
        Type::Forall(forall) => inside(&forall.body),
        Type::App(app) if !has_parameter(&app.0) => {
            let element = inside(&app.1);
            // One that a field's own `forall` binds cannot be in an instance's context.
            if !app.0.any(&mut |part| matches!(part, Type::Bound { .. })) {
                containers.push(app.0.clone());
            }
            Occurrence::Applied(Box::new(element))
        }
        _ => Occurrence::Misplaced,
    }
}
