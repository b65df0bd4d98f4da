//! Verified programs that are wrong on purpose. None may do worse than fault.

use crate::harness::{Scratch, TIERS};
use lazyvm_fleet::{Kind, Prim, parse_executable, reference, with_deep_stack};
use lazyvm_vm::{Options, Stop, Tier};

/// A value of each kind, and some of none.
const SAMPLES: [(&str, Kind); 11] = [
    ("box 5", Kind::Integer),
    ("int.box(9223372036854775807)", Kind::Integer),
    ("box 1.5", Kind::Float),
    ("bytes.new(9)", Kind::Bytes),
    ("array.new(9, #0)", Kind::Array),
    ("ref.new(#0)", Kind::Ref),
    ("mvar.new()", Kind::MVar),
    ("#6", Kind::Value),
    ("#0(#0, #0)", Kind::Value),
    ("fn(x) { return x }", Kind::Value),
    ("thunk { return #0 }", Kind::Lazy),
];

fn sample(kind: Kind) -> &'static str {
    match kind {
        Kind::I64 => "1",
        Kind::F64 => "1.0",
        _ => SAMPLES.iter().find(|sample| sample.1 == kind).unwrap().0,
    }
}

#[test]
fn every_primitive_faults_on_every_wrong_kind() {
    with_deep_stack(|| {
        for &prim in Prim::ALL {
            for (place, &wanted) in prim.params().iter().enumerate() {
                let is_wrong = |kind| match wanted {
                    Kind::I64 | Kind::F64 | Kind::Lazy => false,
                    Kind::Value => kind == Kind::Lazy,
                    _ => kind != wanted,
                };
                for (wrong, _) in SAMPLES.iter().filter(|sample| is_wrong(sample.1)) {
                    let mut operands: Vec<_> = prim.params().iter().copied().map(sample).collect();
                    operands[place] = wrong;
                    let call = format!("{}({})", prim.name(), operands.join(", "));
                    let text = format!("entry fn main(_) {{ {call}\n return #0 }}");
                    let program = parse_executable("wrong.fleet", &text).unwrap();
                    for tier in [Tier::Interpreter, Tier::Baseline, Tier::Optimised] {
                        let options = Options {
                            tier,
                            ..Options::default()
                        };
                        let stop =
                            lazyvm_vm::run(program.clone(), options, Default::default()).stop;
                        assert!(matches!(stop, Stop::Fault(_)), "{call}, {tier:?}: {stop:?}");
                    }
                }
            }
        }
    });
}

/// Runs each primitive of arrays and bytes on every mix of extreme offsets and counts,
/// between neighbours that an overrun would damage.
#[test]
fn offsets_and_counts_are_checked() {
    let mut text = String::from(
        "const frozen = \"123456789\"
         fn edge(i: int) -> int {
           switch i { 0 -> 0  1 -> 1  2 -> 2  3 -> 8  4 -> 9  5 -> 10  6 -> -1  7 -> 4294967297
                      8 -> 2305843009213693952  9 -> 9223372036854775807  _ -> -9223372036854775808 }
         }
         fn failed(e, _) { io.put_char(1, int.add('0', int.unbox(e)))  return #0 }\n",
    );
    let mut main = String::new();
    let accesses = |prim: &&Prim| {
        matches!(prim.params(), [Kind::Array | Kind::Bytes, Kind::I64, ..])
            && ![Prim::IoOpen, Prim::IoAcquire].contains(prim)
    };
    for (number, prim) in Prim::ALL.iter().filter(accesses).enumerate() {
        let mut choices = 1;
        let operands = prim.params().iter().map(|kind| match kind {
            Kind::I64 => {
                choices *= 11;
                format!("edge(int.rem(int.quot(i, {}), 11))", choices / 11)
            }
            Kind::Lazy => "box i".into(),
            _ => "object".into(),
        });
        let operands = operands.collect::<Vec<_>>().join(", ");
        text += &format!(
            "fn try{number}(object) {{
               loop next(i: int) {{
                 catch(fn(_) {{ {}({operands})  io.put_char(1, '.')  return #0 }}, failed)
                 if int.lt(i, {choices}) {{ jump next(int.add(i, 1)) }} else {{ return #0 }}
               }}
               jump next(0)
             }}\n",
            prim.name()
        );
        let objects: &[&str] = match prim.params()[0] {
            Kind::Array => &["array.new(9, #0)", "array.new(0, #0)"],
            _ => &["bytes.new(9)", "bytes.new(0)", "frozen"],
        };
        objects
            .iter()
            .for_each(|object| main += &format!("io try{number}({object})\n"));
    }
    text += &format!("entry fn main(_) {{ {main} return #0 }}");
    let expected = with_deep_stack(|| {
        let program = parse_executable("edges.fleet", &text).unwrap();
        String::from_utf8(reference::run(&program, &reference::Options::default()).stdout).unwrap()
    });
    assert!(expected.contains('.') && expected.matches('4').count() > 5000);
    let scratch = Scratch::with("edges.fleet", text);
    for tier in TIERS {
        scratch
            .run(&format!("run -O0 --gc-stress --tier {tier} edges.fleet"))
            .prints(&expected);
    }
}

#[test]
fn false_once_marks_end_in_a_message() {
    let programs = [
        // An indirection to itself would hold the collector for ever.
        (
            "rec { t = thunk { return eval o }  o = once thunk { return t } }  eval t  sys.collect()",
            "a thunk was found",
        ),
        // These would spin without a poll.
        (
            "rec { o = once thunk { return eval o } }  eval o",
            "<<loop>>",
        ),
        (
            "rec { o = once thunk { return o } }  eval eval o",
            "<<loop>>",
        ),
    ];
    for (body, message) in programs {
        let scratch = Scratch::with(
            "false.fleet",
            format!("passes(\"update-avoidance\") entry fn main(_) {{ {body}\n return #0 }}"),
        );
        for tier in TIERS {
            scratch
                .run(&format!("run -O0 --timeout 60 --tier {tier} false.fleet"))
                .fails(1, message);
        }
    }
}

#[test]
fn what_the_optimiser_breaks_is_not_run() {
    let text = "fn step(n: int) -> int { return int.add(n, 1) }
        entry fn main(_) {
          loop next(n: int) { if int.lt(n, 9000) { jump next(step(n)) } else { sys.exit(7)  return #0 } }
          jump next(0)
        }";
    // It verifies, but its callers would take a float for an integer.
    let other = "export fn step(n: int) -> float { return 1.0 }";
    with_deep_stack(|| {
        let broken = lazyvm_fleet::parse("other.fleet", other).unwrap();
        let options = Options {
            jit_sync: true,
            optimiser: Some(std::sync::Arc::new(move |unit: &mut _| {
                *unit = broken.clone()
            })),
            ..Options::default()
        };
        let program = parse_executable("loop.fleet", text).unwrap();
        let settings = lazyvm_vm::Settings {
            fuel: Some(100_000),
            ..Default::default()
        };
        assert_eq!(
            lazyvm_vm::run(program, options, settings).stop,
            Stop::Exit(7)
        );
    });
}

/// The kernel ends any process that asks for a page that is both.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn no_page_is_writable_and_executable() {
    use libc::*;
    use std::os::unix::process::{CommandExt, ExitStatusExt};
    const BOTH: u32 = (PROT_WRITE | PROT_EXEC) as u32;
    let run = |tier: &str, offend: bool| {
        let scratch = Scratch::new();
        let mut command = scratch.command();
        let program = crate::harness::root().join("tests/cases/stress/enter_inner_loop.hs");
        command.args(["run", "--tier", tier]).arg(program);
        let guard = move || {
            let op = |code: u32, k: u32, jt, jf| sock_filter {
                code: code as u16,
                jt,
                jf,
                k,
            };
            let (load, equal) = (BPF_LD | BPF_W | BPF_ABS, BPF_JMP | BPF_JEQ | BPF_K);
            let mut filter = [
                op(load, 0, 0, 0),
                op(equal, SYS_mmap as u32, 2, 0),
                op(equal, SYS_mprotect as u32, 1, 0),
                op(equal, SYS_pkey_mprotect as u32, 0, 4),
                // The third argument.
                op(load, 32, 0, 0),
                op(BPF_ALU | BPF_AND | BPF_K, BOTH, 0, 0),
                op(equal, BOTH, 0, 1),
                op(BPF_RET, SECCOMP_RET_KILL_PROCESS, 0, 0),
                op(BPF_RET, SECCOMP_RET_ALLOW, 0, 0),
            ];
            let program = sock_fprog {
                len: filter.len() as u16,
                filter: filter.as_mut_ptr(),
            };
            // SAFETY: these are system calls on live data, in the child.
            unsafe {
                setrlimit(
                    RLIMIT_CORE,
                    &rlimit {
                        rlim_cur: 0,
                        rlim_max: 0,
                    },
                );
                if prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0
                    || prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) != 0
                {
                    return Err(std::io::Error::last_os_error());
                }
                if offend {
                    mmap(
                        std::ptr::null_mut(),
                        1,
                        BOTH as i32,
                        MAP_PRIVATE | MAP_ANONYMOUS,
                        -1,
                        0,
                    );
                }
            }
            Ok(())
        };
        // SAFETY: `guard` only makes system calls.
        unsafe { command.pre_exec(guard) }.output().unwrap().status
    };
    assert_eq!(run("interp", true).signal(), Some(SIGSYS));
    for tier in ["auto", "baseline", "opt"] {
        assert_eq!(run(tier, false).code(), Some(0), "{tier}");
    }
}
