//! Runs programs in GHC's interpreter, many to one start.

use crate::{Program, process};
use std::fs::File;
use std::io;
use std::process::Command;
use std::time::Duration;

const END: &str = "-- end of program --";
pub(crate) const REFUSED: &str = "GHC refuses it";

/// What each program prints. If GHC refuses one, it is the complaint.
pub fn outputs(programs: &[&Program]) -> io::Result<Vec<String>> {
    let folder = tempfile::tempdir()?;
    let mut script = String::new();
    for program in programs {
        let main = program.write(folder.path())?;
        script += &format!(":load {main:?}\nmain\n:!echo '{END}'; echo '{END}' >&2\n");
    }
    let path = folder.path().join("script");
    std::fs::write(&path, script)?;
    let mut command = Command::new("ghc");
    command
        .args([
            "--interactive",
            "-v0",
            "-w",
            "-ignore-dot-ghci",
            "+RTS",
            "-A16m",
        ])
        .current_dir(folder.path())
        .env("LC_ALL", "C.UTF-8")
        .stdin(File::open(path)?);
    let limit = Duration::from_secs(60 + 2 * programs.len() as u64);
    let output = process::run(&mut command, limit)?;
    let end = format!("{END}\n");
    let parts = output.stdout.split(&end).zip(output.stderr.split(&end));
    let outputs = parts.map(|(stdout, stderr)| match stderr.contains(": error:") {
        true => format!("{REFUSED}\n{stderr}"),
        false => stdout.into(),
    });
    let mut outputs: Vec<String> = outputs.collect();
    outputs.pop();
    match programs.get(outputs.len()) {
        Some(last) => Err(io::Error::other(format!("GHC stopped at {}", last.name))),
        None => Ok(outputs),
    }
}
