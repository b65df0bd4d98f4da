//! A virtual machine for lazy functional programs, as a library.
//!
//! An [`Engine`] compiles Haskell, Fleet text, bytecode or what a [`fleet::Builder`] has made into
//! a [`Module`], which threads share. An [`Instance`] of that has a heap of its own, and can reach
//! nothing that its [`InstanceBuilder`] has not granted.
//!
//! Arguments and results are any types that `serde` knows. A [`Value`] stays in the guest, and stays
//! lazy. The guides are `docs/embedding.md` and `docs/frontend.md` in the repository.
#![cfg_attr(feature = "haskell", doc = concat!("```\n", include_str!("../examples/embed.rs"), "```"))]
#![deny(missing_docs, unsafe_code)]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod compile;
mod convert;
mod engine;
mod error;
pub mod fleet;
mod function;
mod instance;
mod integer;
mod link;
mod module;
mod setup;
#[cfg(feature = "haskell")]
mod splice;
mod value;

pub use convert::Arguments;
pub use engine::{Engine, Optimise, Tier};
pub use error::{Error, Exception, Result};
pub use function::{Function, IntoFunction, LazyList};
pub use instance::{Instance, Interrupter, Stats};
pub use integer::Integer;
pub use module::Module;
pub use setup::InstanceBuilder;
pub use value::{Iter, Value, View};

#[cfg(all(doctest, feature = "haskell"))]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/embedding.md")]
#[doc = include_str!("../docs/frontend.md")]
struct Manual;
