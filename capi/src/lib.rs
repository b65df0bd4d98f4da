//! lazyvm for C, built on its public Rust API alone. `include/lazyvm.h` gives the contract of each
//! function, and that is all that their `unsafe` rests on.

mod callback;
mod config;
mod error;
mod float;
mod instance;
mod module;
mod raw;
mod read;
mod value;
