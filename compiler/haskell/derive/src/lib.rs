//! Internal to lazyvm: derived Haskell instances.
//!
//! From the shape of a data type, this writes the methods of an instance as renamed
//! syntax, linear in the size of the type. The type checker infers the instance's
//! context, and checks the methods like any others.
#![forbid(unsafe_code)]

mod code;
mod compare;
mod data;
mod enumerate;
mod functor;
mod generic;
mod lift;
mod shape;
#[cfg(test)]
mod tests;
mod text;

use lazyvm_syntax::ast::Bindings;
use lazyvm_syntax::{Diagnostic, LocalSupply, Span};

use code::Code;
pub use generic::balanced;
pub use shape::{Class, ConstructorShape, DataShape, FieldShape, Occurrence};

/// The body of the instance of `class` for `data`, or why there can be none.
/// All its syntax is placed at `span`.
pub fn derive(
    class: Class,
    data: &DataShape,
    span: Span,
    locals: &mut LocalSupply,
) -> Result<Bindings, Diagnostic> {
    if let Some(cause) = obstacle(class, data) {
        return Err(Diagnostic::error(
            span,
            format!(
                "cannot derive `{class:?}` for `{}`: {cause}",
                data.name.name
            ),
        ));
    }
    let code = &Code::new(span, locals);
    Ok(Bindings::unsorted(match class {
        Class::Eq => compare::eq(code, data),
        Class::Ord => compare::ord(code, data),
        Class::Enum => enumerate::enumeration(code, data),
        Class::Bounded => enumerate::bounded(code, data),
        Class::Ix => enumerate::ix(code, data),
        Class::Show => text::show(code, data),
        Class::Read => text::read(code, data),
        Class::Functor => functor::functor(code, data),
        Class::Foldable => functor::foldable(code, data),
        Class::Traversable => functor::traversable(code, data),
        Class::Lift => lift::lift(code, data),
        Class::TemplateLift => lift::template_lift(code, data),
        Class::Generic => generic::conversions(code, data, false),
        Class::Generic1 => generic::conversions(code, data, true),
        Class::Data => data::data(code, data),
    }))
}

/// Why `data` cannot derive `class`, if it cannot.
fn obstacle(class: Class, data: &DataShape) -> Option<String> {
    match class {
        Class::Enum if !data.is_enumeration() => {
            Some("it must have one or more constructors, all without fields".to_owned())
        }
        Class::Bounded | Class::Ix if !data.is_enumeration() && data.constructors.len() != 1 => {
            Some(
                "it must have exactly one constructor, or only constructors without fields"
                    .to_owned(),
            )
        }
        Class::Generic1 => data.constructors.iter().find_map(|constructor| {
            let mut fields = constructor.fields.iter();
            let name = constructor.name.name;
            let place = "in an argument that is not the last";
            let is_misplaced = fields.any(|field| generic::depth(&field.occurrence).is_none());
            is_misplaced
                .then(|| format!("the constructor `{name}` uses the last type parameter {place}"))
        }),
        _ if class.is_functor_like() => data.constructors.iter().find_map(|constructor| {
            let mut occurrences = constructor.fields.iter().map(|field| &field.occurrence);
            let place = occurrences.find_map(|occurrence| {
                functor::obstacle(occurrence, class == Class::Functor, true)
            })?;
            Some(format!(
                "the constructor `{}` uses the last type parameter {place}",
                constructor.name.name
            ))
        }),
        _ => None,
    }
}
