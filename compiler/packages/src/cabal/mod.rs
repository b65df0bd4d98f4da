//! Descriptions of packages, from the text of a `.cabal` file or a `package.yaml` to components.

mod component;
pub(crate) mod condition;
mod fields;
mod hpack;
mod manifest;

pub(crate) use component::{Component, Dependency, Kind, Mixin};
pub(crate) use fields::{Field, Item, Place, parse, read_text, split_commas, words};
pub(crate) use manifest::{Flags, Manifest};
