//! C's pointers as Rust's types. A pointer that may be null comes as an `Option` of a reference or a box.

use lazyvm::{Error, Result};
use std::ffi::{CStr, OsStr, c_char};
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;

/// Where a result goes. What it held before is not read.
pub type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

pub fn required<T>(pointer: Option<T>) -> Result<T> {
    pointer.ok_or_else(|| Error::Usage("a pointer is null".into()))
}

/// Does the work only if its result has a place.
pub fn put<T>(out: Out<T>, work: impl FnOnce() -> Result<T>) -> Result<()> {
    let out = required(out)?;
    out.write(work()?);
    Ok(())
}

/// A C string, which is valid during the call that was given it.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Text<'a>(*const c_char, std::marker::PhantomData<&'a c_char>);

impl<'a> Text<'a> {
    pub fn os(self) -> Result<&'a OsStr> {
        required((!self.0.is_null()).then_some(()))?;
        // SAFETY: only C makes one, of a string that ends with a zero.
        Ok(OsStr::from_bytes(
            unsafe { CStr::from_ptr(self.0) }.to_bytes(),
        ))
    }

    pub fn utf8(self) -> Result<&'a str> {
        (self.os()?.to_str()).ok_or_else(|| Error::Usage("a string is not UTF-8".into()))
    }
}

/// # Safety
/// Unless it is null, `start` must lead to `count` values that outlive the result.
pub unsafe fn slice<'a, T>(start: *const T, count: usize) -> Result<&'a [T]> {
    match count {
        0 => Ok(&[]),
        // SAFETY: the caller's promise.
        _ => required(
            (!start.is_null()).then(|| unsafe { std::slice::from_raw_parts(start, count) }),
        ),
    }
}

#[repr(C)]
pub struct Buffer {
    data: *mut u8,
    length: usize,
}

impl<T: Into<Vec<u8>>> From<T> for Buffer {
    fn from(contents: T) -> Buffer {
        let mut bytes = contents.into();
        let length = bytes.len();
        bytes.push(0);
        let data = Box::into_raw(bytes.into_boxed_slice()).cast();
        Buffer { data, length }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn lazyvm_buffer_free(buffer: Buffer) {
    if !buffer.data.is_null() {
        // SAFETY: `Buffer::from` made it, with one byte more.
        drop(unsafe {
            Box::from_raw(std::ptr::slice_from_raw_parts_mut(
                buffer.data,
                buffer.length + 1,
            ))
        });
    }
}
