//! Runs tests of passes that are written as Fleet files, with directives in comments.
//!
//! | Directive | Meaning |
//! |---|---|
//! | `; pass: TEXT` | Gives `TEXT` and the program to the caller. The result must verify |
//! | `; check: PATTERN` | The printed result has this, after what the previous `check` matched |
//! | `; check-not: PATTERN` | It does not have this between the neighbouring `check`s |
//! | `; run: BODY == VALUE` | The reference evaluator gives this, before and after the passes |
//!
//! A pattern is plain text, in which `*` matches anything within a line. A value
//! is as [`reference::show`] writes it, or `raise` and such a value. The passes do
//! not see the code of a `run`: the globals that it mentions are exported instead.

use crate::reference::{self, Outcome};
use crate::{Def, Linker, Program, parse, print_without_positions, verify, with_deep_stack};
use std::fmt::Write;
use std::ops::Range;
use std::path::Path;

const FUEL: u64 = 20_000_000;

/// Runs every `.fleet` file in a directory.
///
/// # Panics
/// With all of the failures, or if there is no such file.
pub fn run_directory(directory: impl AsRef<Path>, mut pass: impl FnMut(&str, &mut Program) + Send) {
    run_each(directory.as_ref(), |file, text| {
        run_text(file, text, &mut pass)
    });
}

/// As [`run_directory`], for passes on another form than Fleet: `show` yields that as text. Its
/// files have one `pass`, and no `run`.
pub fn show_directory(directory: impl AsRef<Path>, show: impl Fn(&str, &Program) -> String + Sync) {
    run_each(directory.as_ref(), |file, text| {
        let directives = directives(text);
        let pass = directives.iter().find(|it| it.keyword == "pass");
        let pass = pass.ok_or_else(|| format!("{file}: a test needs a `pass`"))?;
        let shown = show(
            pass.text,
            &parse(file, text).map_err(|error| error.to_string())?,
        );
        check(file, &shown, &directives).map_err(|failure| format!("{failure}\n\n{shown}"))
    });
}

fn run_each(directory: &Path, mut test: impl FnMut(&str, &str) -> Result<(), String> + Send) {
    let entries =
        std::fs::read_dir(directory).unwrap_or_else(|e| panic!("{}: {e}", directory.display()));
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| {
        path.extension()
            .is_some_and(|extension| extension == "fleet")
    });
    paths.sort();
    assert!(!paths.is_empty(), "{} has no tests", directory.display());
    let failures: Vec<String> = with_deep_stack(|| {
        let run = |path: &std::path::PathBuf| {
            let file = path.display().to_string();
            let text = std::fs::read_to_string(path).map_err(|error| format!("{file}: {error}"))?;
            test(&file, &text)
        };
        paths.iter().map(run).filter_map(Result::err).collect()
    });
    let (failed, total) = (failures.len(), paths.len());
    assert!(
        failed == 0,
        "{}\n{failed} of {total} file tests failed",
        failures.join("\n")
    );
}

/// Runs one test, and describes its first failure.
pub fn run_text(
    file: &str,
    text: &str,
    mut pass: impl FnMut(&str, &mut Program),
) -> Result<(), String> {
    let directives = directives(text);
    let of = |keyword| directives.iter().filter(move |d| d.keyword == keyword);
    if of("pass").count() == 0 || of("pass").count() == directives.len() {
        return Err(format!(
            "{file}: a test needs a `pass`, and a `check` or a `run`"
        ));
    }
    let runs: Vec<_> = of("run").collect();
    let (mut program, driver) = split(file, text, &runs)?;
    let run_all = |program: &Program| {
        let mut runs = runs.iter();
        runs.try_for_each(|run| {
            run.evaluate(program, &driver)
                .map_err(|cause| run.locate(file, &cause))
        })
    };
    run_all(&program).map_err(|failure| format!("{failure}, before any pass"))?;

    let passed = of("pass").try_for_each(|directive| {
        pass(directive.text, &mut program);
        verify(&program)
            .map_err(|error| directive.locate(file, &format!("the result is invalid: {error}")))
    });
    let printed = print_without_positions(&program);
    passed
        .and_then(|()| run_all(&program))
        .and_then(|()| check(file, &printed, &directives))
        .map_err(|failure| format!("{failure}\n\n{printed}"))
}

struct Directive<'a> {
    line: usize,
    keyword: &'a str,
    text: &'a str,
}

fn directives(text: &str) -> Vec<Directive<'_>> {
    let lines = (1..).zip(text.lines());
    let directives = lines.filter_map(|(line, text)| {
        let (keyword, text) = text
            .trim()
            .strip_prefix(';')?
            .trim_start()
            .split_once(':')?;
        let text = text.trim();
        matches!(keyword, "pass" | "check" | "check-not" | "run").then_some(Directive {
            line,
            keyword,
            text,
        })
    });
    directives.collect()
}

impl Directive<'_> {
    fn locate(&self, file: &str, cause: &str) -> String {
        format!(
            "{file}:{}: {}: {}\n{cause}",
            self.line, self.keyword, self.text
        )
    }

    fn global_name(&self) -> String {
        format!("run on line {}", self.line)
    }

    fn body_and_value(&self) -> (&str, &str) {
        self.text.split_once(" == ").unwrap_or((self.text, ""))
    }

    fn evaluate(&self, program: &Program, driver: &Program) -> Result<(), String> {
        let name = self.global_name();
        let linker = Linker::new().programs([program.clone(), driver.clone()]);
        let linked = linker
            .entry(&name)
            .allow_undefined()
            .link()
            .map_err(|e| e.to_string())?;
        let found = match reference::show(&linked, linked.entry.expect("it was named"), FUEL) {
            Ok(value) => value,
            Err(Outcome::Uncaught(exception)) => format!("raise {exception}"),
            Err(outcome) => return Err(format!("ends with {outcome:?}")),
        };
        if found == self.body_and_value().1 {
            Ok(())
        } else {
            Err(format!("gives {found}"))
        }
    }
}

/// The program under test, and a driver with a thunk for each run, which links against it.
fn split(file: &str, text: &str, runs: &[&Directive]) -> Result<(Program, Program), String> {
    let mut text = text.to_string();
    for run in runs {
        let (name, body) = (run.global_name(), run.body_and_value().0);
        // A known call may yield a thunk, which the body of a thunk may not.
        _ = write!(
            text,
            "\nthunk `{name}` {{ $run = fn() {{ {body} }}  eval $run() }}"
        );
    }
    let mut program = parse(file, &text).map_err(|error| error.to_string())?;
    let mut driver = program.clone();
    let count = program.globals.len() - runs.len();
    for run in program.globals.split_off(count) {
        run.references(&mut |id| program[id].exported = true);
    }
    for global in &mut driver.globals[..count] {
        global.def = Def::Extern(global.def.signature());
    }
    Ok((program, driver))
}

fn check(file: &str, printed: &str, directives: &[Directive]) -> Result<(), String> {
    let mut rest = printed;
    let mut forbidden = Vec::new();
    let assert_absent = |forbidden: &[&Directive], text| {
        let present = forbidden
            .iter()
            .find(|directive| find(directive.text, text).is_some());
        present.map_or(
            Ok(()),
            |directive| Err(directive.locate(file, "is present")),
        )
    };
    for directive in directives {
        match directive.keyword {
            "check" => {
                let found = find(directive.text, rest)
                    .ok_or_else(|| directive.locate(file, "is missing"))?;
                assert_absent(&std::mem::take(&mut forbidden), &rest[..found.start])?;
                rest = &rest[found.end..];
            }
            "check-not" => forbidden.push(directive),
            _ => {}
        }
    }
    assert_absent(&forbidden, rest)
}

fn find(pattern: &str, text: &str) -> Option<Range<usize>> {
    let mut offset = 0;
    text.split_inclusive('\n').find_map(|line| {
        let line_start = offset;
        offset += line.len();
        let (mut start, mut end) = (None, 0);
        for piece in pattern.split('*') {
            let at = end + line[end..].find(piece)?;
            start.get_or_insert(at);
            end = at + piece.len();
        }
        Some(line_start + start?..line_start + end)
    })
}
