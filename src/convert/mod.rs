//! Converts between Rust's values and the guest's, through `serde`.
//!
//! The guest's type leads. Where none is known, as in Fleet, the Rust type does, and the layouts
//! are those that Haskell would have. Types are only hints: every object is checked as it is read.

mod arguments;
mod collect;
mod open;
mod parts;
mod read;
mod record;
mod special;
mod write;

pub(crate) use arguments::for_each_arity;
pub use arguments::{Arguments, Call, Roots};
pub use open::{element_type, open, uncons, view};
pub use special::Special;

use crate::{Error, Instance, Result};
use lazyvm_interface::{Interface, Shape, Sort, TypeId};
use lazyvm_vm::Root;
use serde::Serialize;
use serde::de::DeserializeOwned;

#[inline(always)]
pub fn read<T: DeserializeOwned>(instance: &mut Instance, root: Root, ty: TypeId) -> Result<T> {
    T::deserialize(read::Reader { instance, root, ty })
}

#[inline(always)]
pub fn write<T: Serialize + ?Sized>(
    instance: &mut Instance,
    value: &T,
    ty: TypeId,
) -> Result<Root> {
    match value.serialize(write::Writer::new(instance, ty)) {
        Ok(root) => Ok(root),
        Err(error) => with_context(write_as_just(instance, value, ty, error), |error| error),
    }
}

/// Formats such as JSON leave `Just` out. A value that is refused outright has had no effect.
#[cold]
fn write_as_just<T: Serialize + ?Sized>(
    instance: &mut Instance,
    value: &T,
    ty: TypeId,
    error: Error,
) -> Result<Root> {
    let is_maybe = matches!(instance.shape(unwrapped(instance, ty)), Shape::Data(data) if data.sort == Sort::Maybe);
    match is_maybe
        && error
            .to_string()
            .starts_with(&mismatch(instance, ty, "").to_string())
    {
        true => serde::Serializer::serialize_some(write::Writer::new(instance, ty), value),
        false => Err(error),
    }
}

/// As `map_err`. That would copy the whole result just after its parts were stored, which
/// stalls the processor for longer than the rest of a small call takes.
#[inline(always)]
pub fn with_context<T>(result: Result<T>, add: impl FnOnce(Error) -> Error) -> Result<T> {
    match result {
        Ok(value) => Ok(value),
        Err(error) => {
            std::hint::cold_path();
            Err(add(error))
        }
    }
}

#[cold]
pub fn mismatch(instance: &Instance, ty: TypeId, given: impl std::fmt::Display) -> Error {
    Error::Type(format!(
        "expected {}, but got {given}",
        instance.type_text(ty)
    ))
}

/// The type under any newtypes. One may wrap itself, so this gives up in the end.
#[inline]
fn unwrapped(instance: &Instance, mut ty: TypeId) -> TypeId {
    for _ in 0..64 {
        match instance.shape(ty) {
            Shape::Data(data) if data.sort == Sort::Newtype => {
                ty = data.constructors[0].fields[0].ty
            }
            _ => break,
        }
    }
    ty
}

/// Whether two types may be the same.
fn fits(interface: &Interface, a: TypeId, b: TypeId, steps: &mut u32) -> bool {
    *steps += 1;
    let (left, right) = (&interface[a], &interface[b]);
    if let (Shape::Data(left), Shape::Data(right)) = (&left.shape, &right.shape)
        && left.sort.is_tagged()
        && right.sort.is_tagged()
    {
        return a == b
            || *steps > 200
            || record::fits(left, right, |a, b| fits(interface, a, b, steps));
    }
    let mut pairs = left.arguments.iter().zip(&right.arguments);
    a == b
        || a == TypeId::ANY
        || b == TypeId::ANY
        || *steps > 200
        || left.head == right.head && pairs.all(|(&a, &b)| fits(interface, a, b, steps))
}

/// Rust writes `first_name` where Haskell writes `firstName`.
fn is_same_name(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars()
            .filter(|&c| c != '_')
            .flat_map(char::to_lowercase)
    }
    letters(a).eq(letters(b))
}

/// The place of a name among others. An exact match comes first.
fn position_of<'n>(name: &str, mut names: impl Iterator<Item = &'n str> + Clone) -> Option<usize> {
    (names.clone().position(|other| other == name))
        .or_else(|| names.position(|other| is_same_name(name, other)))
}

/// Haskell's names for the variants of a `Result`.
const EITHER: [(&str, &str); 2] = [("Left", "Err"), ("Right", "Ok")];
