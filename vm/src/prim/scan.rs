//! Scans ranges of bytes, with vectorised routines.
//!
//! Most scans stop long before the end of their range, so they cannot be priced beforehand. Each
//! says how far it went, and is paid for afterwards.

use super::Primitives;
use super::cost::Cost;
use lazyvm_fleet::{Prim, Raise};
use memchr::{memchr_iter, memmem, memrchr};

/// A search tries this many places of the needle's first byte before it builds a searcher, which
/// takes longer than finding a short field does.
const PLAIN_TRIES: usize = 4;

pub struct Scan {
    pub result: i64,
    /// None if it was free.
    pub cost: Option<Cost>,
}

impl Primitives<'_> {
    /// The kinds of the operands must have been checked.
    #[inline(always)]
    pub fn scan(&self, prim: Prim) -> Result<Scan, Raise> {
        let (bytes, byte) = (self.slice(0, self.int(2))?, self.int(3) as u8);
        let offset = |found: Option<usize>| found.map_or(-1, |at| self.int(1) + at as i64);
        let forward = |found: Option<usize>| (offset(found), found.unwrap_or(bytes.len()));
        let (result, read_bytes) = match prim {
            Prim::BytesFind => forward(memchr(byte, bytes)),
            Prim::BytesFindLast => {
                let found = memrchr(byte, bytes);
                (offset(found), bytes.len() - found.unwrap_or(0))
            }
            Prim::BytesSearch => {
                let needle = self.slice(3, self.int(5))?;
                let (result, read_bytes) = forward(search(bytes, needle));
                (result, read_bytes + needle.len())
            }
            Prim::BytesCount => (count(byte, bytes) as i64, bytes.len()),
            Prim::BytesValidUtf8 => forward(Some(valid_length(bytes))),
            _ => unreachable!("{} is not a scan", prim.name()),
        };
        let cost = Cost::of_scan(read_bytes);
        Ok(Scan { result, cost })
    }
}

/// The C library's takes half as long as the crate's over a line of text.
#[inline(always)]
#[allow(unsafe_code)]
fn memchr(byte: u8, bytes: &[u8]) -> Option<usize> {
    // SAFETY: it reads only this slice.
    let found = unsafe { libc::memchr(bytes.as_ptr().cast(), byte.into(), bytes.len()) };
    (!found.is_null()).then(|| found.addr() - bytes.as_ptr().addr())
}

#[inline(never)]
fn search(bytes: &[u8], needle: &[u8]) -> Option<usize> {
    let Some(&first) = needle.first() else {
        return Some(0);
    };
    let mut from = 0;
    for _ in 0..PLAIN_TRIES {
        from += memchr(first, &bytes[from..])?;
        if bytes[from..].starts_with(needle) {
            return Some(from);
        }
        from += 1;
    }
    memmem::find(&bytes[from..], needle).map(|at| from + at)
}

#[inline(never)]
fn count(byte: u8, bytes: &[u8]) -> usize {
    memchr_iter(byte, bytes).count()
}

#[inline(never)]
fn valid_length(bytes: &[u8]) -> usize {
    str::from_utf8(bytes).map_or_else(|error| error.valid_up_to(), str::len)
}
