//! Internal to lazyvm: the machine that runs a verified Fleet program. It holds
//! the loader, the guest stacks, the interpreter, the primitives, the scheduler
//! and the policy that moves hot code up the tiers.
//!
//! An [`Image`] is a program with all the code that has been made of it, and threads
//! share it. A [`Machine`] is one instance: a heap, stacks and the program's constants.
//! Nothing here lets safe code corrupt memory, as long as the program verifies.
//!
//! Each module is one subject, and imports between them run one way. `docs/architecture.md` has the order.

#![deny(unsafe_code)]
#![cfg_attr(
    not(all(feature = "jit", target_arch = "x86_64")),
    allow(dead_code, unused_imports, reason = "much is there for machine code")
)]

mod base;
mod code;
mod exec;
mod generated;
mod host;
mod io;
mod machine;
mod observe;
mod prim;
mod sched;
#[cfg_attr(
    not(all(feature = "jit", target_arch = "x86_64")),
    path = "tier/none.rs"
)]
mod tier;

pub use base::{
    Interrupter, Observing, Optimiser, Options, Settings, Stats, Stop, Tier, spawn_idle,
};
pub use host::{Callee, Exit, HostCall, Outcome, Payload, Reply, Root, Strictness, View, Watch};
pub use io::{Access, Channel, Files};
pub use lazyvm_lir::abi::Event;
pub use machine::{Image, Machine, run};
pub use observe::{Profile, Trace, report};
pub use tier::warm_up;
