//! Internal to lazyvm: the machine that runs a verified Fleet program. It holds
//! the loader, the guest stacks, the interpreter, the primitives, the scheduler
//! and the policy that moves hot code up the tiers.
//!
//! An [`Image`] is a program with all the code that has been made of it, and threads
//! share it. A [`Machine`] is one instance: a heap, stacks and the program's constants.
//! Nothing here lets safe code corrupt memory, as long as the program verifies.

#![cfg_attr(
    not(all(feature = "jit", target_arch = "x86_64")),
    allow(dead_code, reason = "much is there for machine code")
)]

mod access;
mod area;
mod background;
mod border;
mod call;
mod clock;
mod deadline;
mod foreign;
mod frame;
mod generated;
mod handle;
mod image;
mod interpret;
mod interrupt;
mod layout;
mod loader;
mod machine;
mod memory;
mod observe;
mod options;
mod pool;
mod prim;
mod recover;
mod retry;
mod root;
mod roots;
mod run;
mod stack;
mod system;
mod thread;
#[cfg_attr(
    not(all(feature = "jit", target_arch = "x86_64")),
    path = "tier/none.rs"
)]
mod tier;
mod unwind;
mod valgrind;

pub use access::{Access, Channel, Files};
pub use call::Exit;
pub use deadline::Watch;
pub use foreign::{Callee, HostCall, Payload, Reply, Strictness};
pub use handle::View;
pub use image::Image;
pub use interrupt::Interrupter;
pub use lazyvm_lir::abi::Event;
pub use machine::Machine;
pub use observe::{Observing, Profile, Trace, report};
pub use options::{Optimiser, Options, Outcome, Settings, Stats, Stop, Tier};
pub use root::Root;
pub use run::run;
pub use tier::warm_up;
