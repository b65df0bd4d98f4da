//! Errors for C.

use crate::float::with_default_modes;
use crate::raw::Text;
use crate::value::Datum;
use lazyvm::{Error, Result};
use std::ffi::{CString, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub struct Failure {
    pub error: Error,
    message: CString,
}

/// Null on success.
pub type Status = Option<Box<Failure>>;

/// A panic here is our bug, but must not unwind into C.
pub fn status(work: impl FnOnce() -> Result<()>) -> Status {
    let panicked = |_| Err(Error::Panic("in lazyvm itself".into()));
    let error = with_default_modes(|| catch_unwind(AssertUnwindSafe(work)))
        .unwrap_or_else(panicked)
        .err()?;
    let message = CString::new(error.to_string().replace('\0', "\\0")).unwrap_or_default();
    Some(Box::new(Failure { error, message }))
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_error_new(message: Text) -> Status {
    status(|| Err(Error::host(message.os()?.to_string_lossy())))
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_error_get_kind(failure: Option<&Failure>) -> c_int {
    match failure.map(|failure| &failure.error) {
        None | Some(Error::Usage(_)) => 1,
        Some(Error::Compile(_)) => 2,
        Some(Error::MissingExport { .. }) => 3,
        Some(Error::MissingHostFunction { .. }) => 4,
        Some(Error::Type(_)) => 5,
        Some(Error::WrongInstance) => 6,
        Some(Error::Exception(_)) => 7,
        Some(Error::Host(_)) => 8,
        Some(Error::Exit(_)) => 9,
        Some(Error::HeapLimit) => 10,
        Some(Error::StackLimit) => 11,
        Some(Error::Timeout) => 12,
        Some(Error::OutOfFuel) => 13,
        Some(Error::Interrupted) => 14,
        Some(Error::Denied(_)) => 15,
        Some(Error::Fault(_)) => 16,
        Some(Error::Output(_)) => 17,
        Some(_) => 0,
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_error_message(failure: Option<&Failure>) -> *const c_char {
    failure
        .map_or(c"no error", |failure| &failure.message)
        .as_ptr()
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_error_exit_status(failure: Option<&Failure>) -> c_int {
    match failure.map(|failure| &failure.error) {
        Some(&Error::Exit(status)) => status,
        _ => 0,
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_error_exception(failure: Option<&Failure>) -> Option<Box<Datum>> {
    match &failure?.error {
        Error::Exception(exception) => Some(Datum::handle(exception.value().clone())),
        _ => None,
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_error_free(_: Status) {}
