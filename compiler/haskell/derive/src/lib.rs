//! Internal to lazyvm: derived Haskell instances.
#![forbid(unsafe_code)]

mod shape;

pub use shape::{Class, ConstructorShape, DataShape, FieldShape, Occurrence};
