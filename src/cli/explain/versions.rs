//! Shows what tier 2 optimised while the program ran, what it specialised that on, and which guards failed.

use crate::cli::source::Sources;
use crate::cli::table::Table;
use lazyvm_vm::Profile;
use lazyvm_vm::report::{GuardFate, Location, Version, Within, source_name};

/// So many closures and globals are named for one version.
const NAMED: usize = 4;

/// None if tier 2 made no unit.
pub fn show(profile: &Profile, sources: &Sources) -> Option<String> {
    let row = |version: &Version| {
        let kind = match version.start.within {
            _ if version.is_loop => "a loop in ",
            Within::Thunk(_) => "a thunk in ",
            _ => "",
        };
        let fate = match version.fate {
            GuardFate::Unguarded => "none",
            GuardFate::Held => "held",
            GuardFate::FailedAtTimes => "failed at times",
            GuardFate::FailedOften => "failed often",
        };
        vec![
            version
                .start
                .users_place()
                .map(ToString::to_string)
                .unwrap_or_default(),
            format!("{kind}{}", function(&version.start, sources)),
            (version.failed_guards + 1).to_string(),
            fate.into(),
            assumptions(version, sources),
        ]
    };
    let (title, headings) = (
        "Optimised while it ran",
        ["position", "code", "version", "guard", "specialised on"],
    );
    let table = Table::new(
        title.to_owned(),
        &headings,
        profile.versions.iter().map(row),
    );
    (!profile.versions.is_empty()).then(|| format!("\n{}", table.text()))
}

fn function<'a>(location: &'a Location, sources: &'a Sources) -> &'a str {
    let own = location.users_place().and_then(|it| sources.function(it));
    own.unwrap_or_else(|| source_name(&location.global))
}

fn assumptions(version: &Version, sources: &Sources) -> String {
    let closure = |it: &Location| match it.users_place() {
        Some(place) => format!("the closure at {place}"),
        None => format!("a closure of {}", function(it, sources)),
    };
    let globals = version.globals.iter().map(|it| source_name(it).to_owned());
    let mut parts = Vec::new();
    for part in version.closures.iter().map(closure).chain(globals) {
        if !parts.contains(&part) {
            parts.push(part);
        }
    }
    let more = parts.split_off(NAMED.min(parts.len())).len();
    parts.extend((more > 0).then(|| format!("{more} more")));
    parts.extend(match version.constant_count {
        0 => None,
        1 => Some("1 constant".into()),
        count => Some(format!("{count} constants")),
    });
    if parts.is_empty() && version.fate != GuardFate::Unguarded {
        return "the kinds of its arguments".into();
    }
    parts.join(", ")
}
