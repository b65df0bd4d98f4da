//! `lazyvm test`. Each suite is compiled and run in a process of its own, in its package's folder.

use super::{Failure, options, packages, process};
use crate::Optimise;
use clap::ArgMatches;
use lazyvm_packages::{Planner, Target};
use std::ffi::OsString;
use std::path::{Path, absolute};
use std::process::{Command, ExitStatus};
use std::sync::Arc;

/// The variables that may name paths, which must mean the same in another folder.
const PATHS: [&str; 3] = ["LAZYVM_CACHE", "LAZYVM_STORE", "LAZYVM_PACKAGES"];

pub fn command(matches: &ArgMatches) -> Result<i32, Failure> {
    let mut words = matches.get_many::<OsString>("FILE").into_iter().flatten();
    let folder = words.next().map_or(Path::new("."), Path::new);
    if !lazyvm_packages::is_project(folder) {
        let needed = "a folder with a .cabal file, a package.yaml or a cabal.project";
        return Err(format!("lazyvm: {} is not {needed}", folder.display()).into());
    }
    let mut options = options::engine(matches, Optimise::Never, None)?.haskell;
    // Each suite's own process gives the warnings.
    options.notify = None;
    let suites = Planner(Arc::new(packages::settings(matches))).tests(folder, &options)?;
    if suites.is_empty() {
        eprintln!(
            "lazyvm: the project in {} has no test suite",
            folder.display()
        );
    }
    let (arguments, mut passed, mut failed) = (Vec::from_iter(words), 0, 0);
    for suite in &suites {
        let name = &suite.name;
        if let Some(package) = &suite.needs_ghc_for {
            eprintln!("Test suite {name}: SKIPPED, since `{package}` needs GHC itself");
            continue;
        }
        eprintln!("Test suite {name}: RUNNING...");
        let status = run(suite, matches, &arguments);
        let status = status.map_err(|cause| format!("lazyvm: cannot run {name}: {cause}"))?;
        if status.success() {
            eprintln!("Test suite {name}: PASS");
            passed += 1;
        } else {
            eprintln!("Test suite {name}: FAIL ({status})");
            failed += 1;
        }
    }
    if suites.len() > 1 {
        eprintln!("{passed} of {} test suites passed", suites.len());
    }
    // If every suite was skipped, nothing has been shown.
    Ok(i32::from(failed > 0 || passed == 0 && !suites.is_empty()))
}

fn run(
    suite: &Target,
    matches: &ArgMatches,
    arguments: &[&OsString],
) -> std::io::Result<ExitStatus> {
    let mut command = Command::new(std::env::current_exe()?);
    command
        .arg("run")
        .args(passed_on(matches))
        .args(["--component", &suite.name, "."]);
    for name in PATHS {
        if let Some(paths) = super::setting(name) {
            let paths = std::env::split_paths(&paths).flat_map(absolute);
            command.env(
                name,
                std::env::join_paths(paths).map_err(std::io::Error::other)?,
            );
        }
    }
    process::die_with_parent(command.args(arguments).current_dir(&suite.folder)).status()
}

/// The options that were given, with their paths made absolute.
fn passed_on(matches: &ArgMatches) -> Vec<OsString> {
    let grammar = super::grammar::test();
    let own = grammar
        .get_arguments()
        .filter(|it| !it.is_positional() && it.get_id() != "component");
    let mut words = options::words(matches, own.cloned());
    for at in 1..words.len() {
        let is_folder = lazyvm_packages::names_folder(&words[at].to_string_lossy());
        if (words[at - 1] == "-i" || words[at - 1] == "--package" && is_folder)
            && let Ok(path) = absolute(&words[at])
        {
            words[at] = path.into();
        }
    }
    words
}
