//! Runs a command for a limited time.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::process::Command;
use std::time::{Duration, Instant};

pub struct Output {
    pub stdout: String,
    pub stderr: String,
    /// How it ended, unless that was with status 0.
    pub failure: Option<String>,
}

pub fn run(command: &mut Command, limit: Duration) -> io::Result<Output> {
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    let mut child = (command
        .stdout(stdout.try_clone()?)
        .stderr(stderr.try_clone()?))
    .spawn()
    .map_err(|error| {
        let program = command.get_program().display();
        io::Error::new(error.kind(), format!("cannot run {program}: {error}"))
    })?;
    let start = Instant::now();
    let failure = loop {
        if let Some(status) = child.try_wait()? {
            break (!status.success()).then(|| status.to_string());
        }
        if start.elapsed() > limit {
            child.kill()?;
            child.wait()?;
            break Some("did not end".into());
        }
        std::thread::sleep(Duration::from_millis(2));
    };
    Ok(Output {
        stdout: contents(stdout)?,
        stderr: contents(stderr)?,
        failure,
    })
}

fn contents(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
