//! The `lazyvm` command. It is in the library only so that it can reach the settings for work on
//! lazyvm itself, and is no part of the API.

mod bench;
mod cache;
mod explain;
mod grammar;
mod html;
mod options;
mod output;
mod packages;
#[expect(
    unsafe_code,
    reason = "it sets signal handlers, and waits for processes"
)]
mod process;
mod profile;
mod progress;
mod repl;
mod report;
mod run;
mod source;
mod specialise;
mod table;
mod test;
mod watch;

use crate::compile::{Goal, Input, Source};
use crate::{Error, Optimise};
use clap::ArgMatches;
use output::write_whole;
use progress::Display;
use std::io::Write;
use std::path::{Path, PathBuf};

/// What ends a command early.
struct Failure {
    status: i32,
    message: String,
}

impl<T: std::fmt::Display> From<T> for Failure {
    fn from(message: T) -> Failure {
        Failure {
            status: 1,
            message: message.to_string(),
        }
    }
}

impl Failure {
    /// Prints it, and yields its status.
    fn report(self) -> i32 {
        _ = writeln!(std::io::stderr(), "{}", self.message.trim_end());
        self.status
    }
}

pub fn main() {
    let matches = grammar::parse();
    process::tune_allocator();
    process::survive_large_writes();
    process::block_ctrl_c();
    let work = || {
        process::unblock_ctrl_c();
        process::populate_arena();
        let status = dispatch(&matches).unwrap_or_else(Failure::report);
        packages::close();
        process::exit(status)
    };
    std::thread::scope(|scope| {
        if let Err(error) = lazyvm_fleet::spawn_deep(scope, work) {
            _ = writeln!(std::io::stderr(), "lazyvm: cannot start a thread: {error}");
            process::exit(1);
        }
        // This thread has nothing else to do while the other loads the program.
        if matches
            .subcommand_name()
            .is_some_and(|name| ["run", "eval", "repl"].contains(&name))
        {
            lazyvm_vm::warm_up();
        }
    })
}

fn dispatch(matches: &ArgMatches) -> Result<i32, Failure> {
    let (command, matches) = matches.subcommand().expect("a command is required");
    let file = || matches.get_one::<PathBuf>("FILE").expect("it is required");
    let load = |form: fn(&mut Input) -> _| {
        let display = Display::start();
        let engine = options::engine(matches, Optimise::Ahead, display.as_ref())?;
        let goal = if matches.get_flag("library") {
            Goal::Exports
        } else {
            Goal::Entry
        };
        Ok::<_, Failure>(form(&mut engine.read(
            Source::of_file(file())?,
            goal,
            false,
        )?)?)
    };
    if matches
        .try_get_one("watch")
        .is_ok_and(|it| it == Some(&true))
    {
        return watch::repeat(command, matches);
    }
    match command {
        "run" => return run::run(matches),
        "test" => return test::command(matches),
        "bench" => return bench::command(matches),
        "profile" => return profile::command(matches),
        "explain" => return explain::command(matches),
        "eval" => return repl::eval(matches),
        "repl" => return repl::repl(matches),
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
        "browse" => print_out(&browse(
            matches.get_one::<String>("MODULE").map(String::as_str),
        )?)?,
        "specialise" => specialise::command(matches)?,
        "cache" => cache::command(matches)?,
        "packages" => packages::command(matches)?,
        "check" => check(file(), matches)?,
        _ => unreachable!("clap knows only these commands"),
    }
    Ok(0)
}

fn check(path: &Path, matches: &ArgMatches) -> Result<(), Failure> {
    let display = Display::start();
    let engine = options::engine(matches, Optimise::Never, display.as_ref())?;
    match (Source::of_file(path)?, matches.get_flag("library")) {
        (Source::Haskell(_), false) => {
            _ = lazyvm_haskell::check(path, &engine.haskell, lazyvm_stdlib::library())?
        }
        (source, true) => _ = engine.compile(source, Goal::Exports)?,
        (source, false) => _ = engine.read(source, Goal::Entry, false)?,
    }
    Ok(())
}

/// The library's modules, or the names that one exports, each on a line.
fn browse(module: Option<&str>) -> Result<String, Error> {
    let library = lazyvm_stdlib::library();
    let names = match module {
        Some(module) => library.exports(module).ok_or(Error::Usage(format!(
            "lazyvm: the library has no module {module}; `lazyvm browse` lists them"
        )))?,
        None => library.modules().collect(),
    };
    let mut lines: Vec<String> = names.iter().map(|name| format!("{name}\n")).collect();
    lines.sort_unstable();
    lines.dedup();
    Ok(lines.concat())
}

/// A variable of the environment, unless it is empty.
fn setting(name: &str) -> Option<std::ffi::OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

fn print_out(text: &str) -> Result<(), Failure> {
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
