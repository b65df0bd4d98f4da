//! A profile as JSON. `docs/profiling.md` describes it.

use super::costs::{Costs, by_site, ranked};
use lazyvm_vm::report::{Activity, Holding};
use serde_json::{Map, Value, json};
use std::time::Duration;

fn ms(time: Duration) -> f64 {
    time.as_micros() as f64 / 1000.0
}

pub fn render(costs: &Costs) -> String {
    let profile = costs.profile;
    let functions = ranked(&costs.functions).into_iter().map(|(name, cost)| {
        json!({"name": name, "time_ms": ms(cost.time), "total_time_ms": ms(cost.total_time.max(cost.time)), "allocated_bytes": cost.allocated_bytes})
    });
    let lines = ranked(&costs.lines).into_iter().map(|((file, line), cost)| {
        json!({"position": format!("{file}:{line}"), "time_ms": ms(cost.time), "allocated_bytes": cost.allocated_bytes})
    });
    let thunks = costs.thunk_sites().into_iter().map(|(number, site)| {
        json!({
            "position": costs.position(number), "built": site.built, "forced": site.forced,
            "never_forced": site.built - site.forced, "forced_more_than_once": site.reused,
        })
    });
    let peak = by_site(&profile.peak).into_iter().map(|(site, bytes, kinds)| {
        let kind = |it: &&Holding| json!({"kind": it.kind, "bytes": it.bytes, "objects": it.count});
        json!({"position": costs.position(site), "bytes": bytes, "path": kinds[0].path, "kinds": Value::from_iter(kinds.iter().map(kind))})
    });
    let censuses = profile.censuses.iter().map(|census| {
        let holding = |it: &Holding| json!({"position": costs.position(it.site), "kind": it.kind, "bytes": it.bytes});
        let live = Value::from_iter(census.holdings.iter().map(holding));
        json!({"at_ms": ms(census.time), "bytes": census.bytes(), "stack_bytes": census.stack_bytes, "live": live})
    });
    let activities = Activity::NAMES.iter().enumerate();
    let json = json!({
        "version": 1,
        "program": costs.program,
        "time_ms": ms(profile.time),
        "activities_ms": Map::from_iter(activities.map(|(index, &name)| (name.into(), ms(profile.timeline.total(index)).into()))),
        "functions": Value::from_iter(functions),
        "lines": Value::from_iter(lines),
        "thunks": Value::from_iter(thunks),
        "peak_heap": Value::from_iter(peak),
        "heap": Value::from_iter(censuses),
    });
    format!("{json:#}\n")
}
