//! `lazyvm explain`. It reads what the optimiser did from the programs that it leaves, so
//! that no pass need keep a log.

mod listing;
mod reasons;
mod survey;
mod verdicts;
mod versions;

use super::progress::Display;
use super::source::{Sources, unoptimised};
use super::table::{Table, printable};
use super::{Failure, run};
use crate::compile::{Goal, Source};
use crate::{Module, Optimise};
use clap::ArgMatches;
use lazyvm_fleet::Program;
use lazyvm_vm::Profile;
use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::time::Instant;
use verdicts::Verdict;

pub fn command(matches: &ArgMatches) -> Result<i32, Failure> {
    let (started, path) = (Instant::now(), run::program_path(matches));
    let function = matches.get_one::<String>("function");
    let display = Display::start();
    let mut engine = run::engine(matches, display.as_ref())?;
    if matches.get_flag("cold") {
        (engine.haskell.cache, engine.code.observing.time) = (None, true);
        let (module, written) = (engine.load_program(path)?, unoptimised(&engine, path)?);
        drop(display);
        let (status, profile) = profiled(module, matches, started)?;
        let text = versions::show(&profile, &Sources::of(written));
        say(&text.unwrap_or_else(|| "\nNothing got hot enough for tier 2.\n".into()));
        return Ok(status);
    }
    if engine.optimise == Optimise::WhenHot {
        engine = engine.optimise(Optimise::Ahead);
    }
    let passes = engine
        .read(Source::of_file(path)?, Goal::Entry, true)?
        .options;
    let written = unoptimised(&engine, path)?;
    let sources = Sources::of(written.clone());
    let (program, verdicts) = verdicts::optimise(written, passes);
    lazyvm_fleet::verify(&program)?;
    drop(display);
    let shown = function
        .map(|name| listing::globals(&program, &sources, name))
        .transpose()?;

    // Probes would be in the machine code.
    let observing = &mut engine.code.observing;
    (observing.time, observing.thunks, observing.listings) =
        (true, shown.is_none(), shown.is_some());
    let module = Module::new(program.clone(), engine.tiering(), 0)?;
    let (status, profile) = profiled(module, matches, started)?;

    let hot = hot_functions(&program, &profile, &sources);
    let is_shown = |name: &str| match function {
        Some(wanted) => listing::is_called(name, wanted),
        None => matches.get_flag("all") || hot.contains(name),
    };
    let mut by_function = BTreeMap::<_, Vec<_>>::new();
    for verdict in &verdicts {
        let name = sources.function(&verdict.place).unwrap_or("(inlined)");
        if is_shown(name) {
            by_function.entry(name).or_default().push(verdict);
        }
    }
    let mut text = String::from_iter(by_function.iter().map(|(name, verdicts)| {
        let title = format!(
            "{name}{}",
            if hot.contains(name) {
                ", which is hot"
            } else {
                ""
            }
        );
        format!("\n{}", table(title, verdicts, &profile, &sources).text())
    }));
    if text.is_empty() && function.is_none() {
        text = match hot.is_empty() {
            true => "\nNone of your code got hot enough for tier 2. --all shows what was done to it all the same.\n",
            false => "\nThe hot code has no evals, thunks or boxes.\n",
        }.into();
    }
    text.extend(
        shown
            .iter()
            .flatten()
            .map(|&id| listing::show(&program, id, &profile, &sources)),
    );
    text.extend(versions::show(&profile, &sources).filter(|_| function.is_none()));
    say(&text);
    Ok(status)
}

fn profiled(
    module: Module,
    matches: &ArgMatches,
    started: Instant,
) -> Result<(i32, Box<Profile>), Failure> {
    let (status, outcome) = run::execute(module, matches, started.elapsed(), true)?;
    let profile = outcome.profile;
    Ok((
        status,
        profile.ok_or("lazyvm: the program did not stop, and so left no profile")?,
    ))
}

fn say(text: &str) {
    let lines = text.lines().map(|line| printable(line) + "\n");
    _ = std::io::stderr().write_all(String::from_iter(lines).as_bytes());
}

/// The user's functions that have some part in code that reached tier 2.
fn hot_functions<'s>(
    program: &Program,
    profile: &Profile,
    sources: &'s Sources,
) -> BTreeSet<&'s str> {
    let hot = BTreeSet::from_iter(
        profile
            .code
            .iter()
            .filter(|it| it.is_optimised)
            .map(|it| &it.start.global),
    );
    let globals = program
        .globals
        .iter()
        .filter(|global| hot.contains(&global.name));
    let places = globals
        .filter_map(|global| global.def.body())
        .flat_map(|body| survey::places(program, body));
    // Where the library's code is what is hot, it is so on behalf of its callers.
    let callers = profile
        .locations
        .iter()
        .filter(|_| !hot.is_empty())
        .filter_map(|it| it.users_place().cloned());
    places
        .chain(callers)
        .filter_map(|place| sources.function(&place))
        .collect()
}

fn table(title: String, verdicts: &[&Verdict], profile: &Profile, sources: &Sources) -> Table {
    let rows = verdicts.iter().filter_map(|verdict| {
        let (place, mut why) = (&verdict.place, verdict.why.clone());
        let site = profile
            .sites
            .iter()
            .find(|site| site.place.as_ref() == Some(place));
        match (verdict.what, verdict.is_kept, site) {
            ("update", _, Some(site)) if site.built == 0 => return None,
            ("thunk", true, Some(site)) if site.built == 0 => why += "; none was built in this run",
            ("thunk", true, Some(site)) => {
                why += &format!("; {} built, {} forced", site.built, site.forced)
            }
            ("update", true, Some(site)) => {
                why += &format!("; {} forced more than once", site.reused)
            }
            _ => {}
        }
        let fate = if verdict.is_kept { "kept" } else { "removed" };
        Some(vec![
            place.to_string(),
            sources.expression(place),
            format!("{} {fate}", verdict.what),
            why,
        ])
    });
    Table::new(title, &["position", "at", "what", "why"], rows)
}
