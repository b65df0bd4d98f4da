//! `lazyvm profile`.

mod costs;
mod json;
mod page;
mod summary;

use super::progress::Display;
use super::source::{Sources, unoptimised};
use super::{Failure, run, write_whole};
use crate::Optimise;
use clap::ArgMatches;
use costs::Costs;
use lazyvm_vm::Tier;
use std::io::Write;
use std::path::PathBuf;
use std::time::Instant;

pub fn command(matches: &ArgMatches) -> Result<i32, Failure> {
    let (started, path) = (Instant::now(), run::program_path(matches));
    let wants = |part: &str| {
        matches
            .get_many::<String>("only")
            .is_none_or(|mut all| all.any(|it| it == part))
    };
    let display = Display::start();
    let mut engine = run::engine(matches, display.as_ref())?;
    if matches.get_flag("cold") {
        engine.haskell.cache = None;
    } else if engine.code.tier == Tier::Auto && engine.optimise == Optimise::WhenHot {
        // This is the code that a later `run` starts in.
        engine = engine.optimise(Optimise::Ahead);
    }
    let observing = &mut engine.code.observing;
    (observing.time, observing.heap, observing.thunks) =
        (wants("time"), wants("heap"), wants("thunks"));
    let (module, sources) = (
        engine.load_program(path)?,
        Sources::of(unoptimised(&engine, path)?),
    );
    drop(display);

    let (status, outcome) = run::execute(module, matches, started.elapsed(), true)?;
    let profile = outcome
        .profile
        .ok_or("lazyvm: the program did not stop, and so left no profile")?;
    let costs = Costs::new(&profile, &sources, path.display().to_string());
    let tables = summary::tables(&costs, 5)
        .into_iter()
        .map(|table| format!("\n{}", table.text()));
    _ = write!(
        std::io::stderr(),
        "\n{}\n{}",
        summary::headline(&costs),
        String::from_iter(tables)
    );
    let write = |option, render: fn(&Costs) -> String| match matches.get_one::<PathBuf>(option) {
        Some(path) => write_whole(path, render(&costs).as_bytes()),
        None => Ok(()),
    };
    // One that fails does not lose the others.
    let written = [
        write("json", json::render),
        write("folded", |costs| costs.folded()),
        write("html", page::render),
    ];
    written
        .into_iter()
        .collect::<Result<(), _>>()
        .map(|()| status)
}
