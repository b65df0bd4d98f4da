//! Tells Valgrind about guest stacks. Outside it, each request does nothing.
//!
//! Memcheck takes all that is below a stack pointer to be dead, but the runtime builds
//! frames there while it runs on the host's stack, and takes back a return address that was popped.

use std::ops::Range;

const RUNNING: usize = 0x1001;
const REGISTER_STACK: usize = 0x1501;
const FORGET_STACK: usize = 0x1502;
const MAKE_DEFINED: usize = 0x4d43_0002;

pub fn is_running() -> bool {
    request(RUNNING, 0, 0) != 0
}

pub fn make_writable(addresses: Range<usize>) {
    request(MAKE_DEFINED, addresses.start, addresses.len());
}

/// While this exists, a stack pointer in its range is no surprise.
pub struct KnownStack(usize);

impl KnownStack {
    pub fn new(addresses: Range<usize>) -> KnownStack {
        KnownStack(request(REGISTER_STACK, addresses.start, addresses.end - 1))
    }
}

impl Drop for KnownStack {
    fn drop(&mut self) {
        request(FORGET_STACK, self.0, 0);
    }
}

#[cfg(target_arch = "x86_64")]
fn request(code: usize, first: usize, second: usize) -> usize {
    let (words, mut answer) = ([code, first, second, 0, 0, 0], 0);
    // SAFETY: the rotations add up to two whole turns, so the sequence changes only the flags.
    unsafe {
        std::arch::asm!(
            "rol rdi, 3", "rol rdi, 13", "rol rdi, 61", "rol rdi, 51", "xchg rbx, rbx",
            in("rax") words.as_ptr(),
            inout("rdx") answer,
            options(nostack),
        );
    }
    answer
}

/// Without machine code, the processor's stack pointer is never in a guest stack.
#[cfg(not(target_arch = "x86_64"))]
fn request(_: usize, _: usize, _: usize) -> usize {
    0
}
