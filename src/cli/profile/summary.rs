//! The tables of a profile, for the terminal and the page.

use super::costs::{Costs, by_site, ranked};
use crate::cli::table::{Table, bytes, duration, percent, printable};
use lazyvm_vm::report::Activity;
use std::time::Duration;

pub fn headline(costs: &Costs) -> String {
    let profile = costs.profile;
    let mut text = format!(
        "{} ran for {}",
        printable(&costs.program),
        duration(profile.time)
    );
    for (index, name) in Activity::NAMES.iter().enumerate() {
        let (time, all) = (
            profile.timeline.total(index).as_secs_f64(),
            profile.time.as_secs_f64(),
        );
        if time >= all / 100.0 {
            text += &format!(", {name} {}", percent(time, all));
        }
    }
    text
}

/// Those that have any rows, with at most `most` each.
pub fn tables(costs: &Costs, most: usize) -> Vec<Table> {
    let profile = costs.profile;
    let guest_time = profile
        .stacks
        .iter()
        .map(|stack| stack.1)
        .sum::<Duration>()
        .as_secs_f64();
    let time = |time: Duration| match profile.stacks.is_empty() {
        true => "-".into(),
        false => percent(time.as_secs_f64(), guest_time),
    };
    let size = |count: u64| {
        if profile.sites.is_empty() {
            "-".into()
        } else {
            bytes(count as f64)
        }
    };
    let functions = ranked(&costs.functions).into_iter().map(|(name, cost)| {
        vec![
            time(cost.time),
            time(cost.total_time.max(cost.time)),
            size(cost.allocated_bytes),
            name.clone(),
        ]
    });
    let lines = ranked(&costs.lines)
        .into_iter()
        .map(|((file, line), cost)| {
            vec![
                time(cost.time),
                size(cost.allocated_bytes),
                format!("{file}:{line}"),
                costs.sources.excerpt(file, *line),
            ]
        });
    let thunks = costs.thunk_sites().into_iter().map(|(number, site)| {
        let counts = [
            site.built,
            site.forced,
            site.built - site.forced,
            site.reused,
        ]
        .map(|it| it.to_string());
        counts
            .into_iter()
            .chain([costs.position(number), costs.excerpt(number)])
            .collect()
    });
    let peak = by_site(&profile.peak);
    let holders = peak.iter().map(|(site, count, kinds)| {
        vec![
            size(*count),
            kinds[0].kind.to_string(),
            costs.position(*site),
            costs.excerpt(*site),
        ]
    });
    let (peak_bytes, stack_bytes) = (size(profile.peak.bytes()), size(profile.peak.stack_bytes));
    let peak_title = format!(
        "The heap at its peak: {peak_bytes} after {}, with {stack_bytes} of stack",
        duration(profile.peak.time)
    );
    let mut tables = vec![
        Table::new(
            "Functions",
            &["time>", "with calls>", "allocated>", "function"],
            functions.take(most),
        ),
        Table::new(
            "Lines",
            &["time>", "allocated>", "line", "source"],
            lines.take(most),
        ),
        Table::new(
            "Thunks",
            &[
                "built>",
                "forced>",
                "never>",
                "more than once>",
                "site",
                "source",
            ],
            thunks.take(most),
        ),
        Table::new(
            peak_title,
            &["live>", "mostly", "site", "source"],
            holders.take(most),
        ),
    ];
    for (site, _, kinds) in peak.iter().take(1 + most / 10) {
        let steps = kinds[0].path.iter().enumerate();
        let steps = steps.map(|(index, step)| {
            vec![
                if index == 0 { "root" } else { "holds" }.into(),
                step.clone(),
            ]
        });
        tables.push(Table::new(
            format!("Why the data of {} is alive", costs.position(*site)),
            &["step", "what"],
            steps,
        ));
    }
    tables.retain(|table| !table.rows.is_empty());
    tables
}
