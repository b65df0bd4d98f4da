//! Where the compile cache is, and `lazyvm cache`.

use super::{Failure, grammar, print_out, setting};
use clap::ArgMatches;
use lazyvm_cache::{Cache, DEFAULT_LIMIT_BYTES, Usage};
use std::env;
use std::path::PathBuf;

const FOLDER: &str = "LAZYVM_CACHE";
const LIMIT: &str = "LAZYVM_CACHE_LIMIT";

/// The user's cache, if there is a place for one.
pub fn open() -> Result<Option<Cache>, Failure> {
    let limit_bytes = match setting(LIMIT) {
        Some(limit) => grammar::size(&limit.to_string_lossy()).map_err(|cause| Failure {
            status: 2,
            message: format!("lazyvm: {LIMIT}={}: {cause}", limit.display()),
        })? as u64,
        None => DEFAULT_LIMIT_BYTES,
    };
    Ok(
        folder()
            .and_then(|folder| Some(Cache::new(folder, Cache::this_build().ok()?, limit_bytes))),
    )
}

pub fn folder() -> Option<PathBuf> {
    // A program may change the working directory.
    let given = setting(FOLDER).and_then(|it| std::path::absolute(it).ok());
    given.or_else(|| {
        let caches = setting("XDG_CACHE_HOME").map(PathBuf::from);
        let caches = (caches.filter(|path| path.is_absolute()))
            .or_else(|| Some(env::home_dir()?.join(".cache")))?;
        Some(caches.join("lazyvm"))
    })
}

pub fn command(matches: &ArgMatches) -> Result<(), Failure> {
    let cache = open()?.ok_or(format!(
        "lazyvm: there is no cache, since there is no home folder; set {FOLDER}"
    ))?;
    let folder = cache.folder().display();
    let describe = |Usage { entries, bytes }| {
        let noun = if entries == 1 { "entry" } else { "entries" };
        format!("{entries} {noun}, {}", show_size(bytes))
    };
    let action = matches.get_one::<String>("ACTION").map(String::as_str);
    print_out(&if action == Some("clear") || matches.get_flag("clear") {
        let usage =
            (cache.clear()).map_err(|error| format!("lazyvm: cannot clear {folder}: {error}"))?;
        format!("removed {} from {folder}\n", describe(usage))
    } else {
        let usage =
            (cache.usage()).map_err(|error| format!("lazyvm: cannot read {folder}: {error}"))?;
        let limit = show_size(cache.limit_bytes());
        format!("{folder}\n{} of at most {limit}\n", describe(usage))
    })
}

fn show_size(bytes: u64) -> String {
    match bytes >> 20 {
        0 => format!("{} KB", bytes >> 10),
        _ => format!("{:.1} MB", bytes as f64 / f64::from(1 << 20)),
    }
}
