//! The host's boundary: its calls of the guest, the guest's calls of it, and the values that it holds.

mod call;
mod deadline;
#[allow(unsafe_code)]
mod foreign;
#[allow(unsafe_code)]
mod handle;
mod outcome;
#[allow(unsafe_code)]
mod root;

pub use call::{Calls, Exit, Leaving};
pub use deadline::Watch;
pub use foreign::{Callee, Foreign, HostCall, Payload, Reply, Strictness};
pub use handle::{Roots, View};
pub use outcome::Outcome;
pub use root::Root;
