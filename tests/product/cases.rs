//! Runs the programs of `tests/cases` and `benches/programs`. The files beside a
//! case are described in `docs/testing.md`.

use crate::harness::{Scratch, check_all, files, root};
use std::path::{Path, PathBuf};

struct Case {
    source: PathBuf,
    stdout: PathBuf,
    stdin: Option<PathBuf>,
    args: String,
}

impl Case {
    fn beside(&self, extension: &str) -> Option<String> {
        std::fs::read_to_string(self.source.with_extension(extension)).ok()
    }

    fn rejection_fault(&self, lines: &str, flags: &str) -> Option<String> {
        let extensions = flags.split_whitespace().filter(|it| it.starts_with("-X"));
        let args = (["compile"].into_iter().chain(extensions)).chain([
            self.source.to_str()?,
            "-o",
            "out.bc",
        ]);
        let run = Scratch::new().run_with(args, None);
        let name = format!("{}:", self.source.file_name()?.display());
        let blamed = run
            .stderr
            .split(&name)
            .nth(1)
            .and_then(|rest| rest.split(':').next());
        let right = run.status == 1 && lines.split_whitespace().any(|line| Some(line) == blamed);
        (!right).then(|| format!("expected an error at line {lines}, got {run:?}"))
    }

    fn fault(&self, flags: &str) -> Option<String> {
        if let Some(lines) = self.beside("reject") {
            return self.rejection_fault(lines.trim(), flags);
        }
        self.run_fault(&self.source, flags)
    }

    /// `program` is the source, or bytecode that was made from it.
    fn run_fault(&self, program: &Path, flags: &str) -> Option<String> {
        let options = ["run", "--timeout", "300"]
            .into_iter()
            .chain(flags.split_whitespace());
        let args = options
            .chain([program.to_str().unwrap()])
            .chain(self.args.split_whitespace());
        let run = Scratch::new().run_with(args, self.stdin.as_deref());
        let number = |extension| {
            self.beside(extension)
                .map(|text| text.trim().parse::<i64>().unwrap())
        };
        let expected = std::fs::read(&self.stdout).unwrap();
        if i64::from(run.status) != number("exit").unwrap_or(0) {
            return Some(format!("exit status {}: {}", run.status, run.stderr));
        }
        if run.stdout != expected {
            let [want, got] = [&expected, &run.stdout].map(|bytes| String::from_utf8_lossy(bytes));
            return Some(format!(
                "wrong output: {:?}",
                want.lines().zip(got.lines()).find(|(a, b)| a != b)
            ));
        }
        if number("max-rss").is_some_and(|bound| run.peak_mb > bound) {
            return Some(format!("peak memory {} MB", run.peak_mb));
        }
        let needles = self.beside("stderr-has").unwrap_or_default();
        needles
            .lines()
            .find(|needle| !run.stderr.contains(needle))
            .map(|needle| format!("stderr lacks {needle:?}"))
    }
}

fn cases(folder: &str) -> Vec<Case> {
    let is_case = |path: &PathBuf| {
        path.extension()
            .is_some_and(|extension| extension == "hs" || extension == "lhs")
            && ["stdout", "reject"]
                .iter()
                .any(|extension| path.with_extension(extension).exists())
    };
    let sources = files(&root().join("tests/cases").join(folder))
        .into_iter()
        .filter(is_case);
    sources
        .map(|source| Case {
            stdout: source.with_extension("stdout"),
            stdin: Some(source.with_extension("stdin")).filter(|path| path.exists()),
            args: String::new(),
            source,
        })
        .collect()
}

/// The benchmark programs, whole and split into modules, at their small size.
fn benchmarks() -> Vec<Case> {
    let folder = root().join("benches/programs");
    let suite = std::fs::read_to_string(folder.join("suite.tsv")).unwrap();
    let rows = suite
        .lines()
        .skip(1)
        .map(|line| line.split('\t').collect::<Vec<_>>());
    let sources = rows.flat_map(|row| {
        let split = root().join(format!("benches/split/{}/Main.hs", row[0]));
        let sources = [folder.join(format!("{}.hs", row[0]))].into_iter();
        (sources.chain(split.exists().then_some(split))).map(move |source| (row.clone(), source))
    });
    sources
        .map(|(row, source)| Case {
            source,
            stdout: folder.join(format!("{}.small.out", row[0])),
            stdin: (row[4] != "-").then(|| folder.join(row[4])),
            args: row[2].into(),
        })
        .collect()
}

fn check(cases: Vec<Case>, flags: &str) {
    check_all(cases, |case| {
        case.fault(flags)
            .map(|fault| format!("{} {flags}: {fault}", case.source.display()))
    });
}

macro_rules! modes {
    ($($name:ident: $flags:literal,)*) => {$(
        #[test]
        fn $name() {
            let folders = "language extensions library runtime corners staging inference modern template";
            let folders = folders.split(' ').flat_map(cases);
            check(folders.chain(benchmarks()).collect(), $flags);
        }
    )*};
}

modes! {
    by_default: "",
    interpreted: "--tier interp",
    baseline: "--tier baseline",
    optimised: "--tier opt",
    with_facts_and_heap_checked: "--tier opt --check-facts --gc-stress",
    naive_with_early_tier_changes: "-O0 --jit-sync --jit-thresholds 1,2",
}

#[test]
fn rejections_blame_the_right_line() {
    check(cases("reject"), "");
}

/// Neither extension changes a program that does not use it. They reach only the front end, so
/// the programs that run long are just checked.
#[test]
fn with_tagged_records_and_polymorphic_recursion() {
    let flags = "-XTaggedRecords -XInferPolyRec";
    let folders = ["language", "extensions", "library", "reject"];
    check(folders.into_iter().flat_map(cases).collect(), flags);
    let long = ["flow", "stress"].into_iter().flat_map(cases).collect();
    check_all(long, |case: Case| {
        let args = ["check"].into_iter().chain(flags.split_whitespace());
        let run = Scratch::new().run_with(args.chain(case.source.to_str()), None);
        (run.status != 0).then_some(run.stderr)
    });
}

#[test]
fn runtime_cases_as_bytecode() {
    check_bytecode(
        "compile",
        Vec::from_iter(["runtime", "corners"].into_iter().flat_map(cases)),
    );
}

#[test]
fn flow_and_stress() {
    for flags in ["", "--tier opt"] {
        check(
            ["flow", "stress"].into_iter().flat_map(cases).collect(),
            flags,
        );
    }
}

#[test]
#[ignore = "it takes minutes"]
fn specialised() {
    let folders = [
        "language",
        "extensions",
        "library",
        "runtime",
        "corners",
        "staging",
        "inference",
        "modern",
        "template",
        "flow",
        "stress",
    ];
    check_bytecode(
        "specialise",
        folders
            .into_iter()
            .flat_map(cases)
            .chain(benchmarks())
            .collect(),
    );
}

/// Runs what a `command` makes of each case.
fn check_bytecode(command: &str, mut all: Vec<Case>) {
    all.retain(|case| case.beside("reject").is_none());
    check_all(all, |case| {
        let (scratch, source) = (Scratch::new(), case.source.to_str().unwrap());
        let run = scratch.run_with([command, source, "-o", "out.bc"], None);
        let fault = match run.status {
            0 => case.run_fault(&scratch.path("out.bc"), ""),
            _ => Some(run.stderr),
        };
        fault.map(|fault| format!("{source}: {fault}"))
    });
}
