//! The trees that splices exchange with the compiler, and the syntax that they stand for.

mod declarations;
mod origin;
mod reader;
mod term;
mod terms;
mod types;

pub use origin::OriginalName;
pub use reader::{Reader, Spellings};
pub use term::Term;
