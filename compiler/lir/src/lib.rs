//! Internal to lazyvm: LIR, the form of Fleet that the interpreter runs and the
//! back end compiles. Closures are converted, objects have their headers, and
//! control flow is a graph of blocks over numbered registers. Since every tier
//! starts from the same LIR, they agree on layout and on what they count.

#![forbid(unsafe_code)]

pub mod abi;
mod allowance;
mod builtin;
mod captures;
mod code;
mod live;
mod low;
mod lower;
mod optimise;
mod origin;
mod print;
mod probe;
mod profile;
mod verify;

pub use builtin::{application_code, apply_codes, assemble, catch_code, run_code};
pub use code::*;
pub use live::LiveSet;
pub use low::{Check, Element, Form, Low, ObjectKind, SingleOp};
pub use lower::{Linker, LowerError, Options, Refusal, con_header, lower};
pub use optimise::{Optimised, Profiled, Source, optimise, wanted_callees};
pub use origin::{ClosureOrigin, LoopOrigin, Origin, Variable};
pub use probe::{Counter, Probe, Probing};
pub use profile::Profile;
