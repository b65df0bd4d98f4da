//! Programs of extreme shapes run in every tier, or are refused by the name of a limit.
//! Anything quadratic in these sizes would take hours.

use lazyvm_fleet::{limits, parse_executable, with_deep_stack};
use lazyvm_vm::{Options, Outcome, Stop, Tier};

fn repeat(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

/// The body starts with `one`, a raw 1 that no tier knows, and ends with `exit`.
fn run(body: &str, tiers: &[Tier]) -> Vec<Outcome> {
    let text = format!(
        "fn exit(n: int) {{ sys.exit(n)  unreachable }}
         entry fn main(_) {{ one = int.unbox(box 1)\n{body} }}"
    );
    with_deep_stack(|| {
        let program = parse_executable("shape.fleet", &text).unwrap_or_else(|e| panic!("{e}"));
        let run = |&tier| {
            let options = Options {
                tier,
                ..Options::default()
            };
            lazyvm_vm::run(program.clone(), options, Default::default())
        };
        tiers.iter().map(run).collect()
    })
}

/// Also tells whether `main`, and not only `exit` and the machine's own code, was compiled.
#[track_caller]
fn exits_with(status: usize, body: &str) -> bool {
    let outcomes = run(body, &[Tier::Baseline, Tier::Optimised]);
    for outcome in &outcomes {
        assert_eq!(outcome.stop, Stop::Exit(status as i32));
    }
    outcomes[1].stats.optimised_functions > 2
}

#[test]
fn a_long_block_is_compiled() {
    let sums = "n = int.add(n, one)\n".repeat(100_000);
    assert!(exits_with(100_000, &format!("n = 0\n{sums} io exit(n)")));
}

#[test]
fn branches_nest_to_the_limit() {
    let depth = limits::NESTING - 1;
    let opening = "switch one { _ -> ".repeat(depth);
    assert!(exits_with(
        1,
        &format!("{opening} io exit(one) {}", "}".repeat(depth))
    ));
}

#[test]
fn closures_nest_to_the_limit() {
    let depth = limits::NESTING - 1;
    let (opening, closing) = ("eval thunk {".repeat(depth - 1), "}".repeat(depth - 1));
    let body = format!("t = thunk {{ {opening} box one {closing} }}  io exit(int.unbox(eval t))");
    assert_eq!(run(&body, &[Tier::Interpreter])[0].stop, Stop::Exit(1));
}

#[test]
fn a_switch_whose_many_arms_lead_back_to_it_is_compiled() {
    let arms = repeat(30_000, |n| format!("{n} -> jump next({})\n", n + 1));
    let body =
        format!("loop next(n: int) {{ switch n {{ {arms} _ -> io exit(n) }} }}  jump next(0)");
    assert!(exits_with(30_000, &body));
}

#[test]
fn loops_that_nest_deeply_stay_in_the_interpreter() {
    let depth = 30_000;
    let opening = repeat(depth, |n| format!("loop l{n}() {{\n"));
    let closing = repeat(depth - 1, |n| {
        let inner = depth - 1 - n;
        format!(
            "}} switch 0 {{ 0 -> jump l{inner}()  _ -> jump l{}() }}\n",
            inner - 1
        )
    });
    assert!(!exits_with(
        1,
        &format!("{opening} io exit(one) {closing} }} jump l0()")
    ));
}

#[test]
fn a_crowd_of_live_values_stays_in_the_interpreter() {
    let crowd = |count| {
        let values = repeat(count, |n| format!("x{n} = int.add(one, 1)\n"));
        let sums = repeat(count, |n| format!("n = int.add(n, x{n})\n"));
        exits_with(2 * count, &format!("{values} n = 0\n{sums} io exit(n)"))
    };
    assert!(crowd(1000));
    assert!(!crowd(50_000));
}

#[test]
fn a_wide_jump_that_shifts_its_values_is_compiled() {
    let count = 2000;
    let params = repeat(count, |n| format!("x{n}: int, "));
    let (first, shifted) = (
        repeat(count, |n| format!("{n}, ")),
        repeat(count - 1, |n| format!("x{}, ", n + 1)),
    );
    let body = format!(
        "loop next({params}) {{ switch x0 {{ 7 -> io exit(x1)  _ -> jump next({shifted} x0) }} }}
         jump next({first})"
    );
    assert!(exits_with(8, &body));
}

#[test]
fn a_large_recursive_group_runs() {
    let count = 100_000;
    let objects = repeat(count, |n| format!("c{n} = #0(c{}, {n})\n", (n + 1) % count));
    exits_with(
        5,
        &format!("rec {{ {objects} }}  case c5 {{ #0(_, n: int) -> io exit(n) }}"),
    );
}

#[test]
fn values_that_are_kept_across_too_much_code_are_refused() {
    let count = 9000;
    let values = repeat(count, |n| format!("x{n} = int.add(one, 1)\n"));
    let sums = repeat(count, |n| format!("one = int.add(one, x{n})\n"));
    for (opening, closing) in [("switch one { _ -> {", "}}"), ("eval thunk {", "}")] {
        let (opening, closing) = (opening.repeat(count), closing.repeat(count));
        let body = format!("{values} {opening} {sums} io exit(one) {closing}");
        let stop = run(&body, &[Tier::Auto]).remove(0).stop;
        assert!(stop.to_string().contains("the limit is 67108864"), "{stop}");
    }
}
