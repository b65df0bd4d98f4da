//! Compares what `lazyvm check` and GHC make of programs with a planted fault.

use crate::generate::Fault;
use crate::{Program, process};
use std::collections::HashMap;
use std::io;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

const TIME_LIMIT: Duration = Duration::from_secs(600);

/// A compiler's complaints about one program. There are none if it accepts that.
#[derive(Clone, Default)]
pub struct Complaints {
    pub lines: Vec<usize>,
    pub text: String,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Agreement {
    Accepted,
    Refused,
    /// Both refuse it, but GHC blames no line that we do.
    RefusedElsewhere,
    Finding(String),
}

/// Without GHC's verdict, a doubtful fault may have either.
pub fn agreement(fault: Fault, ours: &Complaints, theirs: Option<&Complaints>) -> Agreement {
    let is_refused = !ours.text.is_empty();
    match theirs.map(|it| (it, !it.lines.is_empty())) {
        _ if is_refused && ours.lines.is_empty() => {
            Agreement::Finding(format!("no place is blamed: {}", ours.text))
        }
        Some((_, false)) if fault == Fault::Sure => {
            Agreement::Finding("the generator is wrong: GHC accepts it".into())
        }
        Some((_, false)) if is_refused => {
            Agreement::Finding(format!("only GHC accepts it\n{}", ours.text))
        }
        Some((theirs, true)) if !is_refused => {
            Agreement::Finding(format!("only GHC refuses it\n{}", theirs.text))
        }
        None if !is_refused && fault == Fault::Sure => Agreement::Finding("it is accepted".into()),
        Some((theirs, true)) if !ours.lines.iter().any(|it| theirs.lines.contains(it)) => {
            Agreement::RefusedElsewhere
        }
        _ if is_refused => Agreement::Refused,
        _ => Agreement::Accepted,
    }
}

/// The name of the program and the line, from `NAME.hs:LINE:COLUMN`.
fn place(text: &str) -> Option<(&str, usize)> {
    let (name, rest) = text.split_once(".hs:")?;
    Some((name, rest.split(':').next()?.parse().ok()?))
}

pub fn of_lazyvm(lazyvm: &Path, program: &Program) -> io::Result<Complaints> {
    let folder = tempfile::tempdir()?;
    let mut command = Command::new(lazyvm);
    (command.arg("check").arg(program.write(folder.path())?))
        .env("LAZYVM_CACHE", folder.path().join("cache"));
    let output = process::run(&mut command, TIME_LIMIT)?;
    let places = output.stderr.lines().filter_map(place);
    Ok(Complaints {
        lines: places.map(|(_, line)| line).collect(),
        text: (output.failure).map_or(String::new(), |how| format!("{how}: {}", output.stderr)),
    })
}

/// Each program must be one module. They share one start of GHC.
pub fn of_ghc(programs: &[&Program]) -> io::Result<Vec<Complaints>> {
    let folder = tempfile::tempdir()?;
    let mut command = Command::new("ghc");
    (command.args("--make -fno-code -fkeep-going -v0 -w +RTS -A32m -RTS".split(' ')))
        .current_dir(folder.path())
        .env("LC_ALL", "C.UTF-8");
    for program in programs {
        for (name, text) in program.files_as(&program.name) {
            std::fs::write(folder.path().join(&name), text)?;
            command.arg(name);
        }
    }
    let output = process::run(&mut command, TIME_LIMIT)?;
    let mut all = HashMap::<&str, Complaints>::new();
    for message in output.stderr.trim().split("\n\n") {
        let Some((name, line)) = place(message.trim()).filter(|_| message.contains(": error"))
        else {
            continue;
        };
        let complaints = all.entry(name).or_default();
        complaints.lines.push(line);
        complaints.text += message;
    }
    if all.is_empty() && output.failure.is_some() {
        return Err(io::Error::other(format!("GHC failed: {}", output.stderr)));
    }
    let of = |program: &&Program| all.remove(&*program.name).unwrap_or_default();
    Ok(programs.iter().map(of).collect())
}
