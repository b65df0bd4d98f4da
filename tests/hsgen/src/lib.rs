//! Internal to lazyvm: generates Haskell programs, compares ways of running them, and shrinks
//! those on which they disagree. It knows the front end only as a command, and by its bytecode.

#![forbid(unsafe_code)]

mod code;
pub mod compare;
mod generate;
pub mod ghc;
mod process;
pub mod refusal;
mod shrink;
mod table;
pub mod threads;
mod types;

pub use code::{Program, write_group};
pub use generate::{Fault, generate, generate_faulty};
pub use shrink::shrink;
