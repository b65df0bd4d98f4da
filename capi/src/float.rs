//! Keeps the host's floating-point modes from Rust and from the guest, which assume the defaults.
//! A library built with `-ffast-math`, for one, has the whole process flush small numbers to zero.

/// Runs `work` with rounding to nearest, subnormal numbers, and no traps.
#[cfg(target_arch = "x86_64")]
#[inline]
pub fn with_default_modes<T>(work: impl FnOnce() -> T) -> T {
    use std::arch::asm;
    const DEFAULT: u32 = 0x1F80;
    /// The bits of MXCSR that only record what has happened.
    const FLAGS: u32 = 0x3F;
    // SAFETY: it is given only the default, or what the register held before.
    let set = |modes: u32| unsafe { asm!("ldmxcsr [{}]", in(reg) &modes, options(nostack)) };
    let mut theirs = 0_u32;
    // SAFETY: it writes only `theirs`.
    unsafe { asm!("stmxcsr [{}]", in(reg) &mut theirs, options(nostack, preserves_flags)) };
    let differs = theirs & !FLAGS != DEFAULT;
    if differs {
        set(DEFAULT);
    }
    let result = work();
    if differs {
        set(theirs);
    }
    result
}

#[cfg(not(target_arch = "x86_64"))]
pub fn with_default_modes<T>(work: impl FnOnce() -> T) -> T {
    work()
}
