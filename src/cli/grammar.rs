//! The grammar of the command line.

use clap::{Arg, ArgAction, Command, value_parser};
use lazyvm_fleet::Pass;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

const COLD: &str = "Start as a first `run` does, and leave the optimising to the JIT";

/// `lazyvm FILE` stands for `lazyvm run FILE`, unless a command has that name.
pub fn parse() -> clap::ArgMatches {
    let (command, mut words) = (command(), Vec::from_iter(std::env::args_os()));
    let is_file = |word: &OsString| {
        let bytes = word.as_encoded_bytes();
        let is_path = bytes.contains(&b'/') || bytes.contains(&b'.') || Path::new(word).is_file();
        is_path
            && !bytes.starts_with(b"-")
            && word != "help"
            && command.find_subcommand(word).is_none()
    };
    if words.get(1).is_some_and(is_file) {
        words.insert(1, "run".into());
    }
    command.get_matches_from(words)
}

pub fn command() -> Command {
    let file = || {
        Arg::new("FILE")
            .required(true)
            .value_parser(value_parser!(PathBuf))
            .help("A .hs, .lhs, .fleet or .bc file, or the folder of a Cabal project")
    };
    let run = running("run", "Run a program").args([
        flag(
            "perf-map",
            "Name machine code for Linux perf, in /tmp/perf-PID.map",
        ),
        warning(),
        watch(),
        flag("stats", "Print a summary on stderr"),
        option("stats-json", "OUT", "Write the summary as JSON")
            .value_parser(value_parser!(PathBuf)),
    ]);
    let profile = running(
        "profile",
        "Run a program, and report time, allocation, thunks and heap by source position",
    )
    .args([
        option(
            "only",
            "PART,...",
            "Record only these, which disturbs the program less",
        )
        .value_delimiter(',')
        .value_parser(["time", "heap", "thunks"]),
        path("json", "OUT", "Write the profile as JSON"),
        path(
            "html",
            "OUT",
            "Write it as one page, with charts and annotated source",
        ),
        path("folded", "OUT", "Write the stacks, for flame graph tools"),
        flag("cold", COLD),
    ]);
    let explain = running(
        "explain",
        "Run a program, and say what tier 2 removed from its hot code, what it kept, and why",
    )
    .args([
        flag("all", "Also for the code that is not hot"),
        flag("cold", COLD).conflicts_with_all(["all", "function"]),
        option(
            "function",
            "NAME",
            "Only for this function, with its Fleet and machine code",
        ),
    ]);
    let eval = Command::new("eval")
        .about("Evaluate Haskell expressions, or any other input of the REPL, in order")
        .arg(
            Arg::new("EXPR")
                .required(true)
                .num_args(1..)
                .allow_negative_numbers(true),
        )
        .arg(
            option("load", "FILE", "Load this file first")
                .short('l')
                .value_parser(value_parser!(PathBuf)),
        )
        .args(source_options())
        .args(machine_options());
    let repl = Command::new("repl")
        .about("Read and evaluate Haskell, line by line")
        .arg(
            Arg::new("FILE")
                .value_parser(value_parser!(PathBuf))
                .help("A file to load, or the folder of a Cabal project"),
        )
        .args(source_options())
        .args(machine_options());
    let library = || {
        flag(
            "library",
            "Take it as a module for a host: it keeps its exports, and needs no `main`",
        )
    };
    let compile = Command::new("compile")
        .arg(warning())
        .about("Write self-contained bytecode")
        .arg(file())
        .arg(library())
        .arg(
            option("output", "OUT.bc", "Where to write it")
                .short('o')
                .required(true)
                .value_parser(value_parser!(PathBuf)),
        )
        .args(source_options())
        .args(pass_options());
    let dis = Command::new("dis")
        .about("Print a program as Fleet text. Haskell is optimised first, as by `compile`")
        .arg(file())
        .arg(library())
        .arg(flag("no-positions", "Leave out source positions"))
        .args(source_options())
        .args(pass_options());
    let check = Command::new("check")
        .about("Check or verify a file or a project without running it")
        .arg(watch())
        .arg(warning())
        .arg(file())
        .arg(library())
        .args(source_options());
    let browse = Command::new("browse")
        .about("List the library's modules, or the names that one exports")
        .arg(Arg::new("MODULE"));
    let cache = Command::new("cache")
        .about("Show where the compile cache is and what it holds, or clear it")
        .arg(Arg::new("ACTION").value_parser(["show", "clear"]))
        .arg(flag("clear", "The same as `clear`").conflicts_with("ACTION"));
    let packages = Command::new("packages")
        .about("List the packages of the snapshot, or empty the store")
        .arg(flag("clear", "Delete every package from the store"))
        .arg(
            path(
                "pin",
                "ARCHIVE",
                "Print the snapshot's lines for these archives",
            )
            .num_args(1..),
        );
    Command::new("lazyvm")
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .version(env!("CARGO_PKG_VERSION"))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands([
            run,
            test(),
            eval,
            repl,
            bench(),
            profile,
            explain,
            compile,
            specialise().arg(file()),
            dis,
            check,
            browse,
            cache,
            packages,
        ])
}

pub fn test() -> Command {
    let folder = Arg::new("FILE")
        .value_name("FOLDER")
        .num_args(1..)
        .trailing_var_arg(true)
        .value_parser(value_parser!(OsString))
        .help("The project, which is here by default. Everything after it goes to each suite");
    Command::new("test")
        .about("Run the test suites of a Cabal project")
        .override_usage("lazyvm test [OPTIONS] [FOLDER [ARGS...]]")
        .args([folder, warning(), watch()])
        .args(source_options())
        .args(pass_options())
        .args(machine_options())
}

fn specialise() -> Command {
    let binding = |text: &str| match text.split_once('=') {
        Some((arg, expr)) if !arg.trim().is_empty() && !expr.trim().is_empty() => {
            Ok((arg.trim().to_owned(), expr.trim().to_owned()))
        }
        _ => Err("expected a parameter's name or position, `=`, and a Haskell expression"),
    };
    Command::new("specialise")
        .about("Do now all that needs only static data, and write bytecode for the rest")
        .args([
            path("output", "OUT.bc", "Where to write it")
                .short('o')
                .required_unless_present("show-binding-times"),
            option(
                "entry",
                "NAME",
                "Also specialise this function, and export the result under its name",
            ),
            Arg::new("static")
                .long("static")
                .value_name("ARG=EXPR")
                .action(ArgAction::Append)
                .requires("entry")
                .value_parser(binding)
                .help("A known argument of the entry, by its name or its position from 1"),
            flag(
                "show-binding-times",
                "Print the source, marked static or dynamic, with the reasons",
            ),
        ])
        .args(source_options())
        .args(pass_options())
}

/// A command that takes a program, its arguments, and the options that say how to run it.
fn running(name: &'static str, about: &'static str) -> Command {
    let file = Arg::new("FILE")
        .required(true)
        .num_args(1..)
        .trailing_var_arg(true)
        .value_parser(value_parser!(OsString))
        .help("A .hs, .lhs, .fleet or .bc file, or the folder of a Cabal project. Everything after it belongs to the program");
    Command::new(name)
        .about(about)
        .override_usage(format!("lazyvm {name} [OPTIONS] FILE [ARGS...]"))
        .arg(file)
        .args(source_options())
        .args(pass_options())
        .args(machine_options())
}

pub fn bench() -> Command {
    let percentage = |text: &str| {
        text.trim_end_matches('%')
            .parse()
            .ok()
            .filter(|it: &f64| *it >= 0.0)
            .ok_or("expected a percentage")
    };
    running("bench", "Benchmark a program, or a folder with a suite.tsv; or show results that were saved as .json").args([
        repeated_option("against", "OTHER", "Compare with `ghc`, another file, or more options, as '--tier interp'").allow_hyphen_values(true),
        option("runs", "N", "How many runs to time").value_parser(value_parser!(u64).range(1..=1000)).default_value("10"),
        option("form", "FORM", "What is run: optimised bytecode, bytecode that leaves all to the JIT, or the source")
            .value_parser(["bytecode", "naive", "source"])
            .default_value("bytecode"),
        path("stdin", "FILE", "The program's input"),
        option("sweep", "N,N,N...", "Run with each in place of the argument {}, or else as the last, and fit the growth")
            .value_delimiter(',')
            .value_parser(value_parser!(u64).range(1..)),
        repeated_option("only", "NAME", "Of a suite, only this program or group").value_delimiter(','),
        option("size", "SIZE", "Which arguments of a suite to use").default_value("normal"),
        path("json", "OUT", "Save the results"),
        path("markdown", "OUT", "Write the tables as Markdown"),
        path("html", "OUT", "Write them as one page, with plots"),
        path("baseline", "FILE", "Compare with saved results, and end with status 3 if it has got slower"),
        option("threshold", "PERCENT", "How much slower it may get").value_parser(percentage).default_value("5"),
    ])
}

fn path(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    option(name, value, help).value_parser(value_parser!(PathBuf))
}

fn flag(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name)
        .long(name)
        .action(ArgAction::SetTrue)
        .help(help)
}

fn option(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name)
        .long(name)
        .value_name(value)
        .help(help)
        .overrides_with(name)
}

pub fn source_options() -> [Arg; 8] {
    let repeated = |name, letter, value, help| {
        Arg::new(name)
            .short(letter)
            .value_name(value)
            .action(ArgAction::Append)
            .help(help)
    };
    [
        repeated(
            "include",
            'i',
            "DIR",
            "Look for modules and #include files here too",
        )
        .value_delimiter(':')
        .value_parser(value_parser!(PathBuf)),
        repeated("extension", 'X', "NAME", "Switch a Haskell extension on"),
        repeated("define", 'D', "NAME[=VALUE]", "Define a macro for CPP"),
        flag("no-cache", "Neither read nor write the compile cache"),
        repeated_option(
            "package",
            "NAME[-VERSION]",
            "Make a package available, or the one in a folder such as ./lib",
        ),
        repeated_option(
            "flag",
            "[PACKAGE:][-]FLAG",
            "Switch a Cabal flag on, or off",
        )
        .allow_hyphen_values(true),
        option(
            "component",
            "NAME",
            "Which executable, library or test suite of a project is meant",
        ),
        flag("offline", "Never download a package"),
    ]
}

fn repeated_option(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name)
        .long(name)
        .value_name(value)
        .help(help)
        .action(ArgAction::Append)
}

fn watch() -> Arg {
    flag("watch", "Do it again whenever a source is saved")
}

fn warning() -> Arg {
    let help = "Print warnings: `all`, `error`, or one by its name";
    Arg::new("warning")
        .short('W')
        .value_name("NAME")
        .action(ArgAction::Append)
        .help(help)
}

pub fn machine_options() -> Vec<Arg> {
    vec![
        option("tier", "TIER", "Run everything in one tier")
            .value_parser(["auto", "interp", "baseline", "opt"])
            .default_value("auto"),
        flag(
            "count",
            "Count evals, thunks, updates and other events exactly",
        ),
        flag(
            "jit-sync",
            "Compile on the running thread, so that a run repeats exactly",
        ),
        option(
            "nursery",
            "SIZE",
            "Fix the size of the nursery, as 512k or 4m",
        )
        .value_parser(size),
        option(
            "jit-thresholds",
            "A,B",
            "Move code to tier 1 after A calls, and to tier 2 after B more",
        )
        .value_parser(thresholds),
        flag(
            "check-facts",
            "Assert every fact of the analyses at run time",
        ),
        flag("gc-stress", "Collect very often, and check the heap"),
        option(
            "max-heap",
            "SIZE",
            "Limit live data [default: a third of memory]",
        )
        .value_parser(size),
        option(
            "max-stack",
            "SIZE",
            "Limit each thread's stack [default: a sixth of memory]",
        )
        .value_parser(size),
        option(
            "fuel",
            "N",
            "Stop the program once it has entered this many functions, thunks and loops",
        )
        .value_parser(value_parser!(u64)),
        option(
            "schedule",
            "SEED",
            "Switch threads at random and simulate timers, the same way for the same seed",
        )
        .value_parser(value_parser!(u64))
        .conflicts_with("fuel"),
        option("timeout", "SECONDS", "Stop the program after this long").value_parser(seconds),
    ]
}

pub fn pass_options() -> [Arg; 2] {
    [
        Arg::new("level")
            .short('O')
            .value_name("LEVEL")
            .value_parser(["0", "1", "2"])
            .overrides_with("level")
            .help("-O0 runs no optimisation pass"),
        Arg::new("disable")
            .long("disable")
            .value_name("PASS,...")
            .value_delimiter(',')
            .action(ArgAction::Append)
            .value_parser(Pass::ALL.iter().map(|pass| pass.name()).collect::<Vec<_>>())
            .help("Switch passes off everywhere, library code included"),
    ]
}

pub fn size(text: &str) -> Result<usize, String> {
    let lower = text.to_ascii_lowercase();
    let (digits, shift) = [("k", 10), ("m", 20), ("g", 30)]
        .into_iter()
        .find_map(|(suffix, shift)| Some((lower.strip_suffix(suffix)?, shift)))
        .unwrap_or((&lower, 0));
    let bytes = digits
        .parse::<usize>()
        .ok()
        .and_then(|n| n.checked_mul(1 << shift));
    bytes
        .filter(|bytes| (1..=1 << 40).contains(bytes))
        .ok_or_else(|| "expected a size such as 512k, 64m or 2g, up to 1024g".into())
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or_else(|| "expected a number of seconds above zero".into())
}

fn thresholds(text: &str) -> Result<[u32; 2], String> {
    let calls = |text: &str| text.parse().ok().filter(|&calls| calls <= 100_000_000);
    let pair = text
        .split_once(',')
        .and_then(|(a, b)| Some([calls(a)?, calls(b)?]));
    pair.ok_or_else(|| "expected two counts of calls, such as 120,1500".into())
}
