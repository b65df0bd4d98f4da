//! The `lazyvm` command.

mod cache;
mod cli;
mod load;
mod process;
mod progress;
mod report;
mod run;

use clap::ArgMatches;
use load::{Input, Purpose};
use progress::Display;
use std::io::Write;
use std::path::{Path, PathBuf};

/// What ends a command early.
pub struct Failure {
    pub status: i32,
    pub message: String,
}

impl<T: std::fmt::Display> From<T> for Failure {
    fn from(message: T) -> Failure {
        Failure {
            status: 1,
            message: message.to_string(),
        }
    }
}

fn main() {
    let matches = cli::command().get_matches();
    process::tune_allocator();
    process::survive_large_writes();
    process::block_ctrl_c();
    let work = || {
        process::unblock_ctrl_c();
        let status = dispatch(&matches).unwrap_or_else(|failure| {
            _ = writeln!(std::io::stderr(), "{}", failure.message.trim_end());
            failure.status
        });
        process::exit(status)
    };
    std::thread::scope(|scope| {
        if let Err(error) = lazyvm_fleet::spawn_deep(scope, work) {
            _ = writeln!(std::io::stderr(), "lazyvm: cannot start a thread: {error}");
            process::exit(1);
        }
        // This thread has nothing else to do while the other loads the program.
        if matches.subcommand_name() == Some("run") {
            lazyvm_vm::warm_up();
        }
    })
}

fn dispatch(matches: &ArgMatches) -> Result<i32, Failure> {
    let (command, matches) = matches.subcommand().expect("a command is required");
    let file = || matches.get_one::<PathBuf>("FILE").expect("it is required");
    let load = |form: fn(&mut Input) -> _| {
        let display = Display::start();
        form(&mut Input::load(
            file(),
            matches,
            Purpose::Write,
            display.as_ref(),
        )?)
    };
    match command {
        "run" => return run::run(matches),
        "compile" => {
            let program = load(Input::optimised)?;
            let output = matches
                .get_one::<PathBuf>("output")
                .expect("it is required");
            write_whole(output, &lazyvm_fleet::bytecode::encode(&program))?;
        }
        "dis" => {
            let program = load(|input| match input.is_haskell() {
                true => input.optimised(),
                false => input.quick(),
            })?;
            let print = if matches.get_flag("no-positions") {
                lazyvm_fleet::print_without_positions
            } else {
                lazyvm_fleet::print
            };
            print_out(&print(&program))?;
        }
        "browse" => {
            let library = lazyvm_stdlib::library();
            let names = match matches.get_one::<String>("MODULE") {
                Some(module) => library.exports(module).ok_or(format!(
                    "lazyvm: the library has no module {module}; `lazyvm browse` lists them"
                ))?,
                None => library.modules().collect(),
            };
            let mut lines: Vec<String> = names.iter().map(|name| format!("{name}\n")).collect();
            lines.sort_unstable();
            lines.dedup();
            print_out(&lines.concat())?;
        }
        "cache" => cache::command(matches)?,
        "check" => load::check(file(), matches)?,
        _ => unreachable!("clap knows only these commands"),
    }
    Ok(0)
}

pub fn print_out(text: &str) -> Result<(), Failure> {
    let mut stdout = std::io::stdout().lock();
    match stdout
        .write_all(text.as_bytes())
        .and_then(|()| stdout.flush())
    {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(format!("lazyvm: cannot write output: {error}").into())
        }
        _ => Ok(()),
    }
}

/// Writes a file so that a failure leaves any earlier one as it was.
pub fn write_whole(path: &Path, contents: &[u8]) -> Result<(), Failure> {
    // A link is followed, and a device or pipe is written in place.
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let result = if target.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        std::fs::write(&target, contents)
    } else {
        let partial = target.with_added_extension(format!("{}.partial", std::process::id()));
        let result =
            std::fs::write(&partial, contents).and_then(|()| std::fs::rename(&partial, &target));
        result.inspect_err(|_| _ = std::fs::remove_file(&partial))
    };
    result.map_err(|error| format!("lazyvm: cannot write {}: {error}", path.display()).into())
}
