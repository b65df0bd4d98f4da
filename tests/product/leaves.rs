//! What a leaf declines is left to the runtime, with its operands intact. See Note [Leaves].

use crate::harness::{Scratch, TIERS};

/// Prints the integer that `body` yields or raises, with `kept` live across it.
fn program(body: &str) -> Scratch {
    let text = format!(
        "const frozen = \"abc\"
         fn handler(raised, _) {{ return eval raised }}
         [noinline] fn attempt(kept: int, _) {{ b = bytes.new(8)  box int.add(kept, {body}) }}
         entry fn main(_) {{
           digits = integer.show(eval catch(fn(token) {{ return io attempt(100, token) }}, handler))
           io.write(1, digits, 0, bytes.length(digits))
           return #0
         }}"
    );
    Scratch::with("leaf.fleet", text)
}

#[test]
fn a_range_is_checked_and_a_long_one_is_served() {
    let index_error = "4";
    for (body, expected) in [
        ("bytes.find(b, 3, 5, 0)", "103"),
        ("bytes.find(b, 3, 6, 0)", index_error),
        ("bytes.compare(b, 0, frozen, 0, 3)", "99"),
        ("bytes.compare(b, 0, frozen, 1, 3)", index_error),
        ("bytes.length(bytes.replicate(0, 7))", "100"),
        ("bytes.length(bytes.replicate(-1, 7))", index_error),
        (
            "bytes.count(bytes.replicate(200000, 263), 0, 200000, 7)",
            "200100",
        ),
        ("bytes.length(bytes.from_latin1(b, 8, 0))", "100"),
        ("bytes.length(bytes.from_latin1(b, 8, 1))", index_error),
        (
            "bytes.valid_utf8(bytes.from_latin1(bytes.replicate(100000, 233), 0, 100000), 0, 200000)",
            "200100",
        ),
        ("io.read_into(0, b, 2, 6)", "100"),
        ("io.read_into(0, b, 2, 7)", index_error),
        ("io.read_into(0, frozen, 0, 1)", index_error),
    ] {
        let scratch = program(body);
        for tier in TIERS {
            (scratch.run(&format!("run -O0 --check-facts --tier {tier} leaf.fleet")))
                .prints(expected);
        }
    }
}

#[test]
fn long_bytes_are_paid_for_before_they_are_made() {
    let scratch = program("bytes.length(bytes.replicate(80000000, 1))");
    for tier in TIERS {
        (scratch.run(&format!("run -O0 --fuel 100000 --tier {tier} leaf.fleet")))
            .fails(124, "out of fuel");
    }
}
