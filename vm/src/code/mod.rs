//! Loaded code: the cells and static objects of a program, its LIR, and what one instance has linked.

mod border;
mod image;
mod layout;
#[allow(unsafe_code)]
mod loader;
mod sites;

pub use border::{optimised, statement_count};
pub use image::{CodeImage, SharedLayout};
pub use layout::{Layout, Source, Sources, Static, UnitId, is_static_number};
pub use loader::Loader;
pub use sites::Sites;
