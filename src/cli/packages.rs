//! Where packages come from, as the options and the environment say, and `lazyvm packages`.

use super::options::all;
use super::{Failure, cache, print_out, setting};
use clap::ArgMatches;
use lazyvm_packages::{Settings, Store};
use std::path::{PathBuf, absolute};
use std::sync::{Arc, OnceLock};

const HACKAGE: &str = "https://hackage.haskell.org";

static STORE: OnceLock<Arc<Store>> = OnceLock::new();

fn store() -> &'static Arc<Store> {
    STORE.get_or_init(|| {
        let given = setting("LAZYVM_STORE").and_then(|it| absolute(it).ok());
        Arc::new(Store::new(
            given.or_else(|| Some(cache::folder()?.join("packages"))),
        ))
    })
}

/// Call it before the process ends.
pub fn close() {
    STORE.get().inspect(|store| store.close());
}

/// Its paths stay right if the working directory changes.
pub fn settings(matches: &ArgMatches) -> Settings {
    let is_offline =
        matches.get_flag("offline") || setting("LAZYVM_OFFLINE").is_some_and(|it| it != "0");
    let registry =
        setting("LAZYVM_REGISTRY").map_or(HACKAGE.into(), |it| it.to_string_lossy().into());
    let folders = setting("LAZYVM_PACKAGES").unwrap_or_default();
    let strings = |name| all::<String>(matches, name).cloned().collect();
    Settings {
        store: store().clone(),
        folders: std::env::split_paths(&folders).flat_map(absolute).collect(),
        registry: (!is_offline).then_some(registry),
        packages: strings("package"),
        flags: strings("flag"),
        extensions: strings("extension"),
        component: matches.get_one("component").cloned(),
    }
}

pub fn command(matches: &ArgMatches) -> Result<(), Failure> {
    if let Some(archives) = matches.get_many::<PathBuf>("pin") {
        let lines = archives.filter_map(|it| lazyvm_packages::pin(it).transpose());
        let lines = lines.map(|line| Ok(line? + "\n"));
        return print_out(&lines.collect::<Result<String, String>>()?);
    }
    if matches.get_flag("clear") {
        let folder = store()
            .folder()
            .ok_or("lazyvm: there is no store; set LAZYVM_STORE")?
            .display();
        let count = store()
            .clear()
            .map_err(|cause| format!("lazyvm: cannot clear {folder}: {cause}"))?;
        return print_out(&format!("removed {count} from {folder}\n"));
    }
    let stored = store().entries();
    let lines = lazyvm_packages::releases().map(|(name, version, is_built_in)| {
        let release = format!("{name}-{version}");
        match (is_built_in, stored.iter().any(|it| it.0 == release)) {
            (true, _) => format!("{release}\tbuilt in\n"),
            (false, true) => format!("{release}\tstored\n"),
            (false, false) => format!("{release}\n"),
        }
    });
    print_out(&String::from_iter(lines))
}
