//! No damage to a bytecode file passes unseen.

use crate::harness::{Scratch, check_all};

#[test]
fn every_truncation_and_changed_bit_is_refused_with_a_message() {
    let scratch = Scratch::with("a.fleet", "entry fn main(x) { io.put_char(1, 'A')  x }");
    scratch.run("compile -O0 a.fleet -o a.bc").prints("");
    scratch.run("run a.bc").prints("A");
    let good = scratch.read("a.bc");
    let cut = (0..good.len()).map(|length| good[..length].to_vec());
    let flipped = (0..8 * good.len()).map(|bit| {
        let mut bytes = good.clone();
        bytes[bit / 8] ^= 1 << (bit % 8);
        bytes
    });
    check_all(cut.chain(flipped).collect(), |bytes| {
        let run = Scratch::with("bad.bc", &bytes).run("run bad.bc");
        let is_explained =
            run.stderr.starts_with("lazyvm: bad.bc: ") && run.stderr.contains("bytecode");
        (run.status != 1 || !run.stdout.is_empty() || !is_explained)
            .then(|| format!("{bytes:02x?}: {run:?}"))
    });
}
