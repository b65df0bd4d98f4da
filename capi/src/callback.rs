//! C's callbacks as Rust's closures, iterators and streams.

use crate::error::Status;
use crate::value::Datum;
use lazyvm::{Function, Instance};
use std::ffi::c_void;
use std::io;

pub type Release = Option<extern "C" fn(*mut c_void)>;
pub type Callback =
    extern "C" fn(*mut c_void, &mut Instance, *const &Datum, &mut Option<Box<Datum>>) -> Status;
pub type Next = extern "C" fn(*mut c_void) -> Option<Box<Datum>>;
pub type Transfer = extern "C" fn(*mut c_void, *mut u8, usize) -> isize;

/// A callback's data. Make it before anything can fail, so that it is always released.
pub struct Data(*mut c_void, Release);

// SAFETY: the header says on which threads a callback runs.
unsafe impl Send for Data {}
// SAFETY: as above.
unsafe impl Sync for Data {}

impl Data {
    pub fn new(pointer: *mut c_void, release: Release) -> Data {
        Data(pointer, release)
    }

    fn pointer(&self) -> *mut c_void {
        self.0
    }

    pub fn function(self, arity: usize, callback: Callback) -> Function {
        Function::with_arity(arity, move |instance, arguments| {
            let arguments = Vec::from_iter(arguments.into_iter().map(Datum::handle));
            let (pointers, mut result) = (Vec::from_iter(arguments.iter().map(|it| &**it)), None);
            match callback(self.pointer(), instance, pointers.as_ptr(), &mut result) {
                Some(failure) => Err(failure.error),
                None => Ok(result.map_or_else(Datum::unit, |result| *result)),
            }
        })
    }

    pub fn items(self, next: Next) -> impl Iterator<Item = Box<Datum>> + Send {
        std::iter::from_fn(move || next(self.pointer()))
    }
}

impl Drop for Data {
    fn drop(&mut self) {
        self.1.inspect(|release| release(self.0));
    }
}

pub struct Stream(pub Data, pub Transfer);

impl Stream {
    fn transfer(&self, bytes: *mut u8, length: usize) -> io::Result<usize> {
        usize::try_from(self.1(self.0.pointer(), bytes, length))
            .map_err(|_| io::ErrorKind::Other.into())
    }
}

impl io::Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.transfer(buffer.as_mut_ptr(), buffer.len())
    }
}

impl io::Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.transfer(bytes.as_ptr().cast_mut(), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
