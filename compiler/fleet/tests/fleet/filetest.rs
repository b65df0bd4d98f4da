use lazyvm_fleet::testing::filetest::run_text;
use lazyvm_fleet::{Atom, Program};

const SUBJECT: &str = "
fn unused(x) { x }
fn tenth(n: int) { #0(box int.quot(10, n), thunk { box 1 }) }
";

fn pass(name: &str, program: &mut Program) {
    match name {
        "prune" => drop(program.prune()),
        "miscompile" => program.globals[1].def.all_atoms_mut(&mut |atom| {
            if *atom == Atom::Int(10) {
                *atom = Atom::Int(20);
            }
        }),
        _ => program.globals[0].supply.vars = 0,
    }
}

fn run(directives: &str) -> Result<(), String> {
    run_text("t", &format!("{directives}{SUBJECT}"), pass)
}

#[test]
fn a_right_pass_passes() {
    let directives = "; pass: prune
        ; check-not: unused
        ; check: export fn tenth
        ; check: i* = int.quot(10, *)
        ; check-not: int.quot
        ; run: tenth(5) == #0(2, 1)
        ; run: tenth(0) == raise 2";
    assert_eq!(run(directives), Ok(()));
}

#[test]
fn each_failure_is_reported_at_its_directive() {
    for (directives, report) in [
        ("; pass: prune", "t: a test needs"),
        ("; check: tenth", "t: a test needs"),
        (
            "; pass: prune\n; check: tenth",
            "t:2: check: tenth\nis missing",
        ),
        (
            "; pass: miscompile\n; check: tenth\n; check: unused",
            "t:3: check: unused\nis missing",
        ),
        (
            "; pass: miscompile\n; check-not: unused\n; check: tenth",
            "t:2: check-not: unused\nis present",
        ),
        (
            "; pass: miscompile\n; check: tenth\n; check-not: thunk",
            "t:3: check-not: thunk\nis present",
        ),
        (
            "; pass: miscompile\n; run: tenth(5) == #0(2, 1)",
            "gives #0(4, 1)\n",
        ),
        (
            "; pass: miscompile\n; run: tenth(5) == #0(4, 1)",
            "gives #0(2, 1), before any pass",
        ),
        (
            "; pass: damage\n; check: tenth",
            "t:1: pass: damage\nthe result is invalid",
        ),
    ] {
        let failure = run(directives).unwrap_err();
        assert!(failure.contains(report), "{failure}");
    }
}
