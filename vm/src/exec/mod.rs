//! Execution and frames: the running thread's stack, its transaction, the interpreter, and unwinding.

#![allow(unsafe_code, reason = "every part reads or writes frames")]

mod frame;
mod interpret;
mod memory;
mod mutator;
mod probe;
mod retry;
mod roots;
mod stack;
mod transaction;
mod unwind;

pub use frame::{Frame, Frames, INTERPRETED_HEAD_WORDS, Returns};
pub use interpret::quick_prim;
pub use mutator::{Mutator, Step};
pub use probe::counter;
pub use retry::{arity_of, retry_frame_bytes};
pub use roots::Tracer;
pub use stack::Stack;
pub use transaction::{MARK, TVar, Transaction};
pub use unwind::{Cause, Landing, Pending, describe, own_exception};
