//! Internal to lazyvm: Cabal projects, the snapshot and the store.
//!
//! It tells the driver which units a program has and what their imports mean. A package of the
//! snapshot is fetched and read only once an import leads to it.
//!
//! Every error is a `String` for the user.
#![forbid(unsafe_code)]

mod cabal;
mod catalogue;
mod generate;
mod hsc;
mod imports;
mod planner;
mod project;
mod registry;
mod resolver;
mod script;
mod snapshot;
mod store;
mod tree;
mod units;
mod version;

pub use planner::{Planner, Settings, Target, is_project};
pub use project::names_folder;
pub use snapshot::{pin, releases};
pub use store::Store;
