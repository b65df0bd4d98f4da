//! Internal to lazyvm: Fleet, a strict functional language with explicit
//! `eval` and `thunk`. Front ends produce it, the optimiser rewrites it, and
//! every tier runs it.

#![forbid(unsafe_code)]

mod builder;
pub mod bytecode;
mod ir;
mod link;
mod pass;
mod prim;
pub mod reference;
mod rename;
mod stack;
mod tables;
pub mod testing;
mod text;
pub mod unit;
mod verify;
pub mod visit;

pub use builder::Builder;
pub use bytecode::{Annotation, Archive};
pub use ir::*;
pub use link::{Archives, Importer, LinkError, Linker, Use};
pub use pass::{Pass, PassSet};
pub use prim::{Class, Kind, Prim, Raise, ValueKind};
pub use rename::{Renamer, var_atoms};
pub use stack::{spawn_deep, spawn_deep_alone, with_deep_stack, with_stack_for};
pub use tables::{LIBRARY_PREFIX, NameId, Names, Place, Pos, Position, Positions};
pub use text::{
    TextError, parse, parse_executable, parse_file, print, print_global, print_lines,
    print_without_positions,
};
pub use verify::{VerifyError, verify, verify_executable};
