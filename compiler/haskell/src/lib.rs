//! Internal to lazyvm: Haskell modules to Fleet.
//!
//! This is the driver. It finds the modules of a program, takes each through the phases
//! (`syntax`, `names`, `types`, `lower`) and stages it, unless the cache has the result, and
//! links their code with the library's. The library is compiled by the same means into an
//! image, ahead of time.
#![forbid(unsafe_code)]

mod boot;
mod border;
mod descriptions;
mod environment;
mod error;
mod front;
mod graph;
mod haddock;
mod interface;
mod library;
mod missing;
mod modules;
mod outline;
mod program;
mod records;
mod rules;
mod schedule;
mod session;
mod sources;
mod splices;
mod staging;
mod table;
mod units;
mod uses;

pub use error::Error;
pub use haddock::Comments;
pub use lazyvm_syntax::{BUILT_IN_PACKAGES, Extension, Extensions, GHC_VERSION, Warnings};
pub use library::{CompiledLibrary, Library};
pub use outline::{Definition, module_name, outline};
pub use program::{Build, Notify, Options, Progress, Root, Watch, check, survey};
pub use session::{Entry, Heap, Partial, Seen, Session, apply_partly};
pub use splices::{EXCHANGE, Evaluator, Guest};
pub use units::{Generated, Packages, Plan, Provider, Purpose, Resolver, Start, Unit};
