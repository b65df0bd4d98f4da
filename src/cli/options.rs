//! From the options that commands share to an engine.

use super::progress::Display;
use super::{Failure, cache};
use crate::compile::Source;
use crate::{Engine, Optimise};
use clap::ArgMatches;
use lazyvm_fleet::Pass;
use std::path::{Path, PathBuf};

fn all<'m, T: Clone + Send + Sync + 'static>(
    matches: &'m ArgMatches,
    name: &str,
) -> impl Iterator<Item = &'m T> {
    matches
        .try_get_many::<T>(name)
        .into_iter()
        .flatten()
        .flatten()
}

/// It optimises as given, unless an option says not to.
pub fn engine(
    matches: &ArgMatches,
    optimise: Optimise,
    display: Option<&Display>,
) -> Result<Engine, Failure> {
    let is_naive = all::<String>(matches, "level").any(|level| level == "0");
    let mut engine = Engine::new().optimise(if is_naive { Optimise::Never } else { optimise });
    engine = all::<PathBuf>(matches, "include").fold(engine, Engine::include);
    engine = all::<String>(matches, "define").fold(engine, |engine, it| engine.define(it));
    for name in all::<String>(matches, "extension") {
        engine = engine.extension(name).map_err(|cause| Failure {
            status: 2,
            message: format!("lazyvm: -X{name}: {cause}"),
        })?;
    }
    // The rest is for work on lazyvm itself, or belongs to a terminal.
    engine.has_no_host = true;
    engine.haskell.reads_anywhere = true;
    engine.disabled = all::<String>(matches, "disable")
        .filter_map(|it| Pass::from_name(it))
        .collect();
    engine.haskell.progress = display.map(Display::listener);
    if !matches.get_flag("no-cache") {
        engine.haskell.cache = cache::open()?;
    }
    Ok(engine)
}

/// Prints the warnings that `-W` asks for, if the command has a Haskell file.
pub fn warn(matches: &ArgMatches) -> Result<(), Failure> {
    let mut names = all::<String>(matches, "warning").peekable();
    if names.peek().is_none() {
        return Ok(());
    }
    let path = Path::new(
        matches
            .get_raw("FILE")
            .into_iter()
            .flatten()
            .next()
            .expect("it is required"),
    );
    let mut warnings = lazyvm_haskell::Warnings::default();
    for name in names {
        warnings.set_by_name(name).map_err(|cause| Failure {
            status: 2,
            message: format!("lazyvm: {cause}"),
        })?;
    }
    if let Source::Haskell(_) = Source::of_file(path)? {
        let options = engine(matches, Optimise::Never, None)?.haskell;
        eprint!(
            "{}",
            lazyvm_haskell::warn(path, warnings, &options, lazyvm_stdlib::library())?
        );
    }
    Ok(())
}
