//! Internal to lazyvm: Haskell modules to Fleet.
//!
//! This is the driver. It finds the modules of a program, takes each through the phases
//! (`syntax`, `names`, `types`, `lower`), keeps their interfaces, and links their code with
//! the library's. The library is compiled by the same means into an image, ahead of time.
#![forbid(unsafe_code)]

mod build;
mod environment;
mod error;
mod interface;
mod library;
mod program;
mod schedule;
mod sources;
mod table;

pub use error::Error;
pub use lazyvm_syntax::Extensions;
pub use library::{CompiledLibrary, Library};
pub use program::{Compiled, Options, check, compile};
