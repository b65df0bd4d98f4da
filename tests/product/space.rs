//! No pass makes space or work grow faster than at `-O0`. Each program of `tests/fixtures/space`
//! streams more data than the heap may hold, and would allocate many times over if it lost sharing.

use crate::harness::{Scratch, check_all, root};

const SIZE: &str = "400000";
const LIMITS: &str = "run --max-heap 5m --max-stack 1m --nursery 256k --stats-json stats.json";

/// What a run prints, and the bytes that it allocates.
fn measure(name: &str, flags: &str) -> Result<(String, u64), String> {
    let (scratch, source) = (
        Scratch::new(),
        root().join("tests/fixtures/space").join(name),
    );
    let options = LIMITS.split_whitespace().chain(flags.split_whitespace());
    let run = scratch.run_with(options.chain([source.to_str().unwrap(), SIZE]), None);
    if run.status != 0 {
        return Err(format!("{name} {flags}: {}", run.stderr));
    }
    let stats: serde_json::Value = serde_json::from_slice(&scratch.read("stats.json")).unwrap();
    Ok((
        run.text().into(),
        stats["allocated_bytes"].as_u64().unwrap(),
    ))
}

fn check(name: &str, modes: &[&str]) {
    let (expected, naive_bytes) = measure(name, "-O0 --tier baseline").unwrap();
    check_all(modes.to_vec(), |flags| match measure(name, flags) {
        Ok((output, bytes)) => (output != expected || bytes > 2 * naive_bytes).then(|| {
            format!("{name} {flags}: {bytes} bytes against {naive_bytes}, and {output:?}")
        }),
        Err(fault) => Some(fault),
    });
}

const USUAL: [&str; 2] = ["--jit-sync", "--tier opt"];

#[test]
fn append_shares_its_right_argument() {
    check(
        "append.hs",
        &[
            "--tier opt",
            "--tier opt --disable eval-elim",
            "--tier opt --disable inlining",
            "--tier opt --disable simplify",
        ],
    );
}

#[test]
fn a_left_fold_with_a_large_step_builds_no_chain() {
    let (output, _) = measure("large_step.hs", "--tier opt").unwrap();
    assert_eq!(output, "60217514\n");
}

#[test]
fn a_left_fold_over_lazy_tuples_builds_no_chain() {
    let (output, _) = measure("lazy_tuples.hs", "--tier opt").unwrap();
    assert_eq!(output, "(171428,399999)\n32\n");
}

#[test]
fn an_action_that_runs_twice_keeps_no_range() {
    for flags in USUAL {
        let (output, _) = measure("ranges.hs", flags).unwrap();
        assert_eq!(
            output, "80000200000\n80000200000\n160000400000\n",
            "{flags}"
        );
    }
}

#[test]
fn invariant_work_is_done_once() {
    let expected = "2000\n2000\n2000\n(8002000,160000,167998000)\n3\n8202000\n8002000\n4000\n";
    for flags in ["--tier interp", "--jit-sync", "--tier opt"] {
        // Any one line would take 16,000,000 steps if its work were done again in each round.
        let (output, _) = measure("invariant.hs", &format!("{flags} --fuel 4000000")).unwrap();
        assert_eq!(output, expected, "{flags}");
    }
    let unshared = measure("invariant.hs", "--fuel 4000000 --disable full-laziness");
    assert!(unshared.unwrap_err().contains("out of fuel"));
}

#[test]
fn a_long_invariant_list_streams() {
    check("invariant_stream.hs", &USUAL);
}

#[test]
fn strict_values_wait_for_the_work_before_them() {
    check("late.hs", &USUAL);
}

#[test]
fn lazy_pairs_stream() {
    check("selectors.hs", &USUAL);
}

#[test]
fn raised_arity_keeps_no_argument() {
    check("arity.hs", &USUAL);
}

#[test]
fn users_of_shared_work_keep_nothing_between_them() {
    for flags in USUAL {
        let (naive, _) = measure("escapes.hs", "-O0 --tier baseline").unwrap();
        assert_eq!(measure("escapes.hs", flags).unwrap().0, naive, "{flags}");
    }
}

#[test]
fn lists_with_readers_are_still_shared() {
    for flags in USUAL {
        // It would take over 8,000,000 steps if each user sifted the list again.
        let (output, _) = measure("escapes_shared.hs", &format!("{flags} --fuel 1000000")).unwrap();
        assert_eq!(output, "40000\n200\n", "{flags}");
    }
}

#[test]
fn long_constant_lists_stream() {
    check("streams.hs", &USUAL);
}

#[test]
fn two_users_of_a_costly_constant_list_keep_nothing_between_them() {
    check("readers.hs", &USUAL);
}

#[test]
fn tables_and_lists_that_define_themselves_are_made_once() {
    let expected = "12440\n12600\n12600\n10923\n";
    for flags in ["--tier interp", "--jit-sync", "--tier opt"] {
        let (output, bytes) = measure("knots.hs", flags).unwrap();
        assert_eq!(output, expected, "{flags}");
        // Any one line would allocate over 40 MB if its work were done again in each round.
        assert!(bytes < 20 << 20, "{flags}: {bytes} bytes");
    }
}

#[test]
fn work_stays_shared() {
    check("sharing.hs", &USUAL);
}
