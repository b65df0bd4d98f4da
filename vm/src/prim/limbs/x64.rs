//! The loops of [`portable`] in assembly, since no compiler keeps carries in the flags from one
//! round to the next. Those that multiply need `mulx` and ADX, and are chosen at run time.

use super::portable;
use std::arch::{asm, is_x86_feature_detected};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Runs a step for each of `$count` limbs, sixteen to a round. As in Duff's device, the first
/// round is entered in the middle, so the two kinds of step must be encoded in equally many bytes.
///
/// A step finds its limbs at offset `\at` from `rdi`, `rsi` and `r10`, and may use `rax`. Even and
/// odd steps pass a limb to each other in `r8` and `r9`. Those and the flags are zero before
/// `$first`, and `$last` leaves the result in `r8`.
///
/// # Safety
/// Each pointer that the steps use must be good for `$count` limbs, and that is not zero.
macro_rules! unrolled {
    ($count:expr, $out:expr, $a:expr, $b:expr, $factor:expr;
     first: $first:literal, even: $even:expr, odd: $odd:expr, last: $last:literal) => {{
        let (count, carry): (usize, u64);
        count = $count;
        let skipped = count.wrapping_neg() % 16;
        asm!(
            "imul $((3f - 2f) / 16), %r11, %r11",
            "lea 2f(%rip), %rax",
            "add %rax, %r11",
            "xor %r8d, %r8d",
            "xor %r9d, %r9d",
            $first,
            "notrack jmp *%r11",
            ".p2align 4",
            "2:",
            ".irp pair, -128, -112, -96, -80, -64, -48, -32, -16",
            ".irp at, \\pair", $even, ".endr",
            ".irp at, \\pair+8", $odd, ".endr",
            ".endr",
            // None of these touches the flags.
            "3: jrcxz 4f",
            "lea 128(%rdi), %rdi",
            "lea 128(%rsi), %rsi",
            "lea 128(%r10), %r10",
            "lea -1(%rcx), %rcx",
            "jmp 2b",
            "4:",
            $last,
            inout("rdi") $out.wrapping_add(16 - skipped) => _,
            inout("rsi") $a.wrapping_add(16 - skipped) => _,
            inout("r10") $b.wrapping_add(16 - skipped) => _,
            inout("rcx") (count - 1) / 16 => _,
            inout("r11") skipped => _,
            in("rdx") $factor,
            out("rax") _,
            out("r8") carry,
            out("r9") _,
            options(att_syntax, nostack),
        );
        carry
    }};
}

/// Adds or subtracts. `out` may be the same as `a`.
macro_rules! carry_chain {
    ($op:literal, $out:expr, $a:expr, $b:expr) => {
        !$b.is_empty()
            && 0 != unrolled!($b.len(), $out, $a, $b.as_ptr(), 0u64;
                first: "",
                even: carry_chain!($op),
                odd: carry_chain!($op),
                last: "setc %r8b")
    };
    ($op:literal) => {
        concat!("mov \\at(%rsi), %rax;", $op, " \\at(%r10), %rax; mov %rax, \\at(%rdi)")
    };
}

/// Multiplies by `rdx`. `$combine` sees each limb of the product in `rax` before it is stored. The
/// product's own carry is the overflow flag, which leaves the carry flag to it.
macro_rules! product_chain {
    ($out:expr, $a:expr, $factor:expr; $first:literal, $combine:literal, $last:literal) => {
        unrolled!($a.len(), $out.as_mut_ptr(), $a.as_ptr(), std::ptr::null::<u64>(), $factor;
            first: $first,
            even: product_chain!("%r8", "%r9", $combine),
            odd: product_chain!("%r9", "%r8", $combine),
            last: $last)
    };
    ($old:literal, $new:literal, $combine:literal) => {
        concat!(
            "mulx \\at(%rsi), %rax, ", $new, "; adox ", $old, ", %rax;",
            $combine, "; mov %rax, \\at(%rdi)"
        )
    };
}

#[inline]
pub fn add(out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    assert!(out.len() == b.len() && a.len() == b.len());
    // SAFETY: the rows are equally long.
    unsafe { carry_chain!("adc", out.as_mut_ptr(), a.as_ptr(), b) }
}

#[inline]
pub fn subtract(out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    assert!(out.len() == b.len() && a.len() == b.len());
    // SAFETY: the rows are equally long.
    unsafe { carry_chain!("sbb", out.as_mut_ptr(), a.as_ptr(), b) }
}

pub fn add_to(out: &mut [u64], b: &[u64]) -> bool {
    assert!(out.len() == b.len());
    let out = out.as_mut_ptr();
    // SAFETY: the rows are equally long.
    unsafe { carry_chain!("adc", out, out, b) }
}

pub fn subtract_from(out: &mut [u64], b: &[u64]) -> bool {
    assert!(out.len() == b.len());
    let out = out.as_mut_ptr();
    // SAFETY: the rows are equally long.
    unsafe { carry_chain!("sbb", out, out, b) }
}

/// Whether the processor is known to have `mulx` and ADX. Asking the standard library for each
/// row would slow a short product by a sixth.
static HAS_ADX: AtomicBool = AtomicBool::new(false);

/// Whether [`product_chain`] can run on these rows.
#[inline(always)]
fn suits(out: &[u64], a: &[u64]) -> bool {
    out.len() == a.len() && !a.is_empty() && HAS_ADX.load(Relaxed)
}

/// Runs a portable loop, and asks the processor whether the next row needs one.
#[cold]
#[inline(never)]
fn otherwise(
    out: &mut [u64],
    a: &[u64],
    factor: u64,
    row: fn(&mut [u64], &[u64], u64) -> u64,
) -> u64 {
    if is_x86_feature_detected!("adx") && is_x86_feature_detected!("bmi2") {
        HAS_ADX.store(true, Relaxed);
    }
    row(out, a, factor)
}

#[inline(always)]
pub fn multiply(out: &mut [u64], a: &[u64], factor: u64) -> u64 {
    if !suits(out, a) {
        return otherwise(out, a, factor, portable::multiply);
    }
    // SAFETY: `suits` has checked the rows and the processor.
    unsafe { product_chain!(out, a, factor; "", "", "adox %rcx, %r8") }
}

#[inline(always)]
pub fn add_multiple(out: &mut [u64], a: &[u64], factor: u64) -> u64 {
    if !suits(out, a) {
        return otherwise(out, a, factor, portable::add_multiple);
    }
    // SAFETY: `suits` has checked the rows and the processor.
    unsafe {
        product_chain!(out, a, factor; "", "adcx \\at(%rdi), %rax", "adox %rcx, %r8; adc %rcx, %r8")
    }
}

#[inline(always)]
pub fn subtract_multiple(out: &mut [u64], a: &[u64], factor: u64) -> u64 {
    if !suits(out, a) {
        return otherwise(out, a, factor, portable::subtract_multiple);
    }
    // `sbb` would change the overflow flag, so this adds the complement and one.
    // SAFETY: `suits` has checked the rows and the processor.
    unsafe {
        product_chain!(out, a, factor;
            "stc", "not %rax; adcx \\at(%rdi), %rax", "adox %rcx, %r8; sbb $-1, %r8")
    }
}
