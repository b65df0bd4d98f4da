//! `--watch`: runs the command again whenever one of its sources is saved.
//!
//! The command itself runs in a child process, which is stopped if it is still running then.

use super::{Failure, options, packages, process};
use crate::Optimise;
use clap::ArgMatches;
use lazyvm_cache::Key;
use lazyvm_packages::{Planner, Settings};
use std::collections::{BTreeMap, BTreeSet};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::time::Duration;

const POLL: Duration = Duration::from_millis(100);

/// Changes when a file does, or when a folder gains or loses a source or a folder of modules.
fn stamp(path: &Path) -> Option<Key> {
    let path = Path::new(".").join(path);
    let file = path.metadata().ok()?;
    if file.is_file() {
        return Some(Key::of((
            file.ino(),
            file.len(),
            file.mtime(),
            file.mtime_nsec(),
        )));
    }
    let is_source = |it: &PathBuf| match it.extension() {
        Some(extension) => extension == "hs" || extension == "lhs",
        None => {
            it.is_dir()
                && it
                    .file_name()
                    .is_some_and(|it| it.as_encoded_bytes()[0].is_ascii_uppercase())
        }
    };
    let entries = path.read_dir().ok()?.flatten().map(|it| it.path());
    Some(Key::of(BTreeSet::from_iter(entries.filter(is_source))))
}

pub fn repeat(command: &str, matches: &ArgMatches) -> Result<i32, Failure> {
    // The first is ours: options come before the program's own arguments.
    let mut words = Vec::from_iter(std::env::args_os().skip(1));
    words.remove(
        words
            .iter()
            .position(|it| it == "--watch")
            .expect("it was given"),
    );
    let failure = |cause| format!("lazyvm: cannot run the command: {cause}");
    loop {
        let files = sources(command, matches)?;
        let mut child = Command::new(std::env::current_exe().map_err(failure)?);
        let mut child = process::die_with_parent(child.args(&words))
            .spawn()
            .map_err(failure)?;
        let mut is_running = true;
        while files.iter().all(|(path, old)| stamp(path) == *old) {
            if is_running && let Some(status) = child.try_wait().map_err(failure)? {
                eprintln!("lazyvm: ended with {status}; waiting for a change");
                is_running = false;
            }
            std::thread::sleep(POLL);
        }
        child.kill().and_then(|()| child.wait()).map_err(failure)?;
        // An editor may save in several steps.
        std::thread::sleep(POLL);
    }
}

/// The files that compiling reads or looks for, each as it was just before.
fn sources(command: &str, matches: &ArgMatches) -> Result<BTreeMap<PathBuf, Option<Key>>, Failure> {
    let path = matches
        .get_raw("FILE")
        .and_then(|mut it| it.next())
        .map_or(Path::new("."), Path::new);
    let seen = Arc::new(Mutex::new(BTreeMap::new()));
    let mut options = options::engine(matches, Optimise::Never, None)?.haskell;
    let (record, library) = (seen.clone(), lazyvm_stdlib::library());
    let is_project = path.is_dir();
    options.notify = None;
    options.watch = Some(Arc::new(move |path: &Path| {
        let mut seen = record.lock().expect("nothing fails under the lock");
        // A new file may be a module for hpack, or a spec for hspec-discover.
        let folder = path.parent().filter(|_| is_project);
        for path in folder.into_iter().chain([path]) {
            seen.entry(path.to_owned()).or_insert_with(|| stamp(path));
        }
    }));
    let settings = packages::settings(matches);
    let components = match command {
        "test" => {
            let suites = Planner(Arc::new(settings.clone())).tests(path, &options);
            suites
                .into_iter()
                .flatten()
                .map(|it| Some(it.name))
                .collect()
        }
        _ => vec![settings.component.clone()],
    };
    for component in components {
        options.packages = Some(Arc::new(Planner(Arc::new(Settings {
            component,
            ..settings.clone()
        }))));
        lazyvm_haskell::survey(path, command == "check", &options, library);
    }
    Ok(std::mem::take(
        &mut seen.lock().expect("nothing fails under the lock"),
    ))
}
