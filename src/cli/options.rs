//! From the options that commands share to an engine.

use super::progress::{self, Display};
use super::{Failure, cache, packages};
use crate::{Engine, Optimise};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches};
use lazyvm_fleet::Pass;
use lazyvm_haskell::Warnings;
use lazyvm_packages::Planner;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

pub fn all<'m, T: Clone + Send + Sync + 'static>(
    matches: &'m ArgMatches,
    name: &str,
) -> impl Iterator<Item = &'m T> {
    matches
        .try_get_many::<T>(name)
        .into_iter()
        .flatten()
        .flatten()
}

/// Those of these options that were given, as words again.
pub fn words(matches: &ArgMatches, options: impl IntoIterator<Item = Arg>) -> Vec<OsString> {
    let mut words = Vec::new();
    for option in options {
        let id = option.get_id().as_str();
        if matches.value_source(id) != Some(ValueSource::CommandLine) {
            continue;
        }
        let short = || format!("-{}", option.get_short().expect("it has a name"));
        let name = OsString::from(
            option
                .get_long()
                .map_or_else(short, |long| format!("--{long}")),
        );
        match option.get_action().takes_values() {
            true => words.extend(
                matches
                    .get_raw(id)
                    .into_iter()
                    .flatten()
                    .flat_map(|value| [name.clone(), value.into()]),
            ),
            false => words.push(name),
        }
    }
    words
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
    engine.haskell.evaluator = Some(crate::splice::evaluator(true));
    engine.disabled = all::<String>(matches, "disable")
        .filter_map(|it| Pass::from_name(it))
        .collect();
    engine.haskell.progress = display.map(Display::listener);
    if !matches.get_flag("no-cache") {
        engine.haskell.cache = cache::open()?;
    }
    engine.haskell.warnings = warnings(matches)?;
    engine.haskell.notify = Some(progress::notifier(display));
    let planner = Planner(Arc::new(packages::settings(matches)));
    engine.haskell.packages = Some(Arc::new(planner));
    Ok(engine)
}

/// Those that `-W` asks for.
fn warnings(matches: &ArgMatches) -> Result<Option<Warnings>, Failure> {
    let mut warnings = None::<Warnings>;
    for name in all::<String>(matches, "warning") {
        let set = warnings.get_or_insert_default().set_by_name(name);
        set.map_err(|cause| Failure {
            status: 2,
            message: format!("lazyvm: {cause}"),
        })?;
    }
    Ok(warnings)
}
