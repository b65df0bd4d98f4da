//! All that can go wrong.

use crate::Value;
use lazyvm_vm::Stop;
use std::fmt;

/// A result with lazyvm's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// Why something could not be compiled, made or called. An instance stays usable after each.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The program is wrong, or cannot be read. The text names the place and the cause.
    #[error("{0}")]
    Compile(String),
    /// The module exports nothing of this name.
    #[error("the module exports no `{name}`{}", .near.as_ref().map_or(String::new(), |near| format!("; did you mean `{near}`?")))]
    #[non_exhaustive]
    MissingExport {
        /// What was asked for.
        name: String,
        /// An export with a similar name.
        near: Option<String>,
    },
    /// The module imports a function that the host did not supply.
    #[error("{place}{}the program needs a host function `{name}`, and none was supplied", if .place.is_empty() { "" } else { ": " })]
    #[non_exhaustive]
    MissingHostFunction {
        /// The name that it must be given.
        name: String,
        /// Of the import, as `FILE:LINE:COLUMN`, or empty if that is not known.
        place: String,
    },
    /// A Rust value does not fit the guest's type, or the reverse.
    #[error("{0}")]
    Type(String),
    /// A [`Value`] was given to an instance other than its own.
    #[error("the value belongs to another instance")]
    WrongInstance,
    /// The guest raised an exception, and did not catch it.
    #[error("{0}")]
    Exception(Exception),
    /// A host function failed, and the guest did not catch that. See [`Error::host`].
    #[error("{0}")]
    Host(Box<dyn std::error::Error + Send + Sync>),
    /// A host function panicked, with this message. The guest cannot catch that.
    #[error("a host function panicked: {0}")]
    Panic(String),
    /// The guest asked to end the process with this status.
    #[error("the program exited with status {0}")]
    Exit(i32),
    /// The guest has more live data than its limit, or a value is too large to convert.
    #[error("heap exhausted")]
    HeapLimit,
    /// The guest's stack, or the part of the host's that the instance may use, is full.
    #[error("stack overflow")]
    StackLimit,
    /// The call took longer than its limit.
    #[error("timed out")]
    Timeout,
    /// The call used up its fuel.
    #[error("out of fuel")]
    OutOfFuel,
    /// An [`Interrupter`](crate::Interrupter) ended the call.
    #[error("interrupted")]
    Interrupted,
    /// The guest wanted something that it was not granted, and that cannot fail in the guest.
    #[error("{0}")]
    Denied(String),
    /// Fleet code used a value of the wrong kind, or met a limit of the machine.
    #[error("{0}")]
    Fault(String),
    /// What the guest wrote could not be delivered.
    #[error("cannot write output: {0}")]
    Output(String),
    /// The host asked for something that makes no sense.
    #[error("{0}")]
    Usage(String),
}

/// What a guest raised.
#[derive(Clone, Debug)]
pub struct Exception {
    pub(crate) message: String,
    pub(crate) trace: Box<str>,
    pub(crate) value: Value,
}

impl Exception {
    /// As the guest's language shows it.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The frames that it passed, newest first: a line for each, with its source position. The
    /// wording may change.
    pub fn trace(&self) -> &str {
        &self.trace
    }

    /// The value itself.
    pub fn value(&self) -> &Value {
        &self.value
    }
}

impl fmt::Display for Exception {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Error {
    /// An error for a host function to return. The guest can catch it, as an `IOException` in
    /// Haskell and as the bytes of its message in Fleet. If it does not, the caller gets it back.
    pub fn host(error: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Error {
        Error::Host(error.into())
    }

    pub(crate) fn compile(cause: impl fmt::Display) -> Error {
        Error::Compile(cause.to_string())
    }

    /// Says where in a value a mismatch is.
    pub(crate) fn within(self, part: impl fmt::Display) -> Error {
        const LONGEST: usize = 300;
        match self {
            Error::Type(cause) if cause.len() < LONGEST => Error::Type(format!("{part}: {cause}")),
            other => other,
        }
    }

    /// Not `From`, which would make the machine's types part of the API.
    pub(crate) fn stopped(stop: Stop) -> Error {
        match stop {
            Stop::Exit(status) => Error::Exit(status),
            Stop::Output(cause) => Error::Output(cause),
            Stop::HeapLimit => Error::HeapLimit,
            Stop::StackLimit => Error::StackLimit,
            Stop::Timeout => Error::Timeout,
            Stop::OutOfFuel => Error::OutOfFuel,
            Stop::Interrupted => Error::Interrupted,
            Stop::Denied(_) => Error::Denied(stop.to_string()),
            Stop::Uncaught(_) | Stop::Fault(_) | Stop::CodeLimit | Stop::Host => {
                Error::Fault(stop.to_string())
            }
        }
    }
}

impl serde::ser::Error for Error {
    fn custom<T: fmt::Display>(message: T) -> Error {
        Error::Type(message.to_string())
    }
}

impl serde::de::Error for Error {
    fn custom<T: fmt::Display>(message: T) -> Error {
        Error::Type(message.to_string())
    }
}
