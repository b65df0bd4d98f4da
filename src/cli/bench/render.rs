//! Results as tables and plots.

use super::results::{Entry, Inside, Results, Run};
use super::statistics::{Ratio, Summary, geometric_mean, growth, median};
use crate::cli::html::{self, Chart, escape};
use crate::cli::table::{Table, bytes, percent, seconds};
use lazyvm_vm::Event;

fn typical(entry: &Entry, measure: impl Fn(&Run) -> f64) -> Option<f64> {
    median(entry.runs.iter().map(measure))
}

fn inside(entry: &Entry, measure: impl Fn(&Inside) -> f64) -> Option<f64> {
    median(
        entry
            .runs
            .iter()
            .filter_map(|run| run.inside.as_ref().map(&measure)),
    )
}

fn row(entry: &Entry, cells: impl IntoIterator<Item = String>) -> Vec<String> {
    let variant = entry
        .nursery
        .iter()
        .fold(entry.variant.clone(), |label, nursery| {
            format!("{label} {nursery}")
        });
    [entry.name(), variant].into_iter().chain(cells).collect()
}

fn ms(time: f64) -> String {
    seconds(time / 1000.0)
}

/// Those that have any rows.
pub fn tables(results: &Results) -> Vec<Table> {
    let times = results.entries.iter().map(|entry| {
        let (Some(cpu), Some(peak)) = (
            typical(entry, |it| it.cpu_ms),
            typical(entry, |it| it.peak_bytes as f64),
        ) else {
            return row(entry, ["failed".into()]);
        };
        let Summary {
            median,
            interval: [low, high],
            outliers,
        } = Summary::of(&entry.times());
        let outliers = format!("{outliers} of {}", entry.runs.len());
        row(
            entry,
            [
                seconds(median),
                format!("{} to {}", seconds(low), seconds(high)),
                outliers,
                ms(cpu),
                bytes(peak),
            ],
        )
    });
    let parts = results.entries.iter().filter_map(|entry| {
        let (compiler, collector) = (
            inside(entry, |it| it.compiler_ms)?,
            inside(entry, |it| it.collector_ms)?,
        );
        let cpu = typical(entry, |it| it.cpu_ms)?.max(compiler + collector);
        let phases = [
            inside(entry, |it| it.start_up_ms)?,
            inside(entry, |it| it.warm_up_ms)?,
            inside(entry, |it| it.steady_ms)?,
        ];
        let shares =
            [compiler, collector, cpu - compiler - collector].map(|part| percent(part, cpu));
        Some(row(
            entry,
            phases
                .map(ms)
                .into_iter()
                .chain(shares)
                .chain([bytes(inside(entry, |it| it.allocated_bytes as f64)?)]),
        ))
    });
    let heads = Event::NAMES.map(|name| format!("{name}>"));
    let events = results.entries.iter().filter_map(|entry| {
        let events = entry.events.as_ref()?;
        Some(row(
            entry,
            Event::NAMES.map(|name| events.get(name).map_or("-".into(), u64::to_string)),
        ))
    });
    let mut tables = vec![
        Table::new(
            "Time",
            &[
                "program",
                "variant",
                "median>",
                "95% interval>",
                "outliers>",
                "CPU>",
                "peak memory>",
            ],
            times,
        ),
        Table::new(
            "Inside lazyvm",
            &[
                "program",
                "variant",
                "start-up>",
                "warm-up>",
                "steady>",
                "compiler>",
                "collector>",
                "guest>",
                "allocated>",
            ],
            parts,
        ),
        Table::new(
            "Events",
            &Vec::from_iter(
                ["program", "variant"]
                    .into_iter()
                    .chain(heads.iter().map(String::as_str)),
            ),
            events,
        ),
        Table::new(
            "Growth",
            &["variant", "time", "allocation", "peak memory"],
            sweeps(results).iter().map(|sweep| fitted(sweep)),
        ),
    ];
    tables.extend(
        (1..results.programs().map(<[_]>::len).max().unwrap_or(0))
            .map(|index| comparison(results, index)),
    );
    tables.retain(|table| !table.rows.is_empty());
    tables
}

/// The ratio, its interval, and what it means.
fn judged(ratio: &Ratio) -> [String; 3] {
    let verdict = match (ratio.interval, ratio.is_real(), ratio.estimate < 1.0) {
        (None, ..) => "too few runs to tell from noise",
        (_, false, _) => "no difference: within the noise",
        (_, _, true) => "faster",
        _ => "slower",
    };
    let interval = ratio
        .interval
        .map_or("-".into(), |[low, high]| format!("{low:.2} to {high:.2}"));
    [format!("{:.2}", ratio.estimate), interval, verdict.into()]
}

/// Ours over each program's variant of this index.
fn comparison(results: &Results, index: usize) -> Table {
    let (mut rows, mut columns, mut label) = (Vec::new(), [const { Vec::new() }; 2], "");
    for entries in results.programs().filter(|entries| entries.len() > index) {
        let (ours, theirs) = (&entries[0], &entries[index]);
        let Some(ratio) = Ratio::of(&ours.times(), &theirs.times()) else {
            continue;
        };
        let cpu = |entry| typical(entry, |it| it.cpu_ms).unwrap_or(f64::NAN);
        let [estimate, interval, verdict] = judged(&ratio);
        columns[0].push(ratio.estimate);
        columns[1].push(cpu(ours) / cpu(theirs));
        rows.push(vec![
            ours.name(),
            estimate,
            format!("{:.2}", cpu(ours) / cpu(theirs)),
            interval,
            verdict,
        ]);
        label = &theirs.variant;
    }
    if rows.len() > 1 {
        let means = columns.map(|column| format!("{:.2}", geometric_mean(&column)));
        rows.push(["geometric mean".into()].into_iter().chain(means).collect());
    }
    Table::new(
        format!("lazyvm's time over that of {label}"),
        &["program", "ratio>", "of CPU>", "99% interval>", "lazyvm is"],
        rows,
    )
}

/// Also tells whether any is surely slower, and by more than `threshold` percent.
pub fn against_baseline(results: &Results, baseline: &Results, threshold: f64) -> (Table, bool) {
    let mut has_regressed = false;
    let rows = results.programs().map(|entries| {
        let entry = &entries[0];
        let earlier = baseline
            .entries
            .iter()
            .find(|it| it.title() == entry.title());
        let Some(ratio) = earlier.and_then(|earlier| Ratio::of(&entry.times(), &earlier.times()))
        else {
            return vec![
                entry.name(),
                "-".into(),
                "-".into(),
                "not timed in both".into(),
            ];
        };
        let [estimate, interval, mut verdict] = judged(&ratio);
        // With too few runs to judge the noise, the threshold alone decides.
        if (ratio.is_real() || ratio.interval.is_none()) && ratio.estimate > 1.0 + threshold / 100.0
        {
            (has_regressed, verdict) = (true, format!("a regression of over {threshold}%"));
        }
        vec![entry.name(), estimate, interval, verdict]
    });
    let table = Table::new(
        "Time over the baseline's",
        &["program", "ratio>", "99% interval>", "it is"],
        rows,
    );
    (table, has_regressed)
}

/// For each variant, its entries that have a size and were timed.
fn sweeps(results: &Results) -> Vec<Vec<&Entry>> {
    let count = results.programs().map(<[_]>::len).max().unwrap_or(0);
    let is_swept = |entry: &&Entry| entry.size.is_some() && !entry.runs.is_empty();
    let sweep = |index| {
        Vec::from_iter(
            results
                .programs()
                .filter_map(|entries| entries.get(index))
                .filter(is_swept),
        )
    };
    (0..count)
        .map(sweep)
        .filter(|sweep| !sweep.is_empty())
        .collect()
}

type Measure = fn(&Entry) -> Option<f64>;
const TIME: Measure = |entry| median(entry.times());
const ALLOCATION: Measure = |entry| inside(entry, |it| it.allocated_bytes as f64);
const MEMORY: Measure = |entry| typical(entry, |it| it.peak_bytes as f64);

fn points(sweep: &[&Entry], measure: Measure) -> Vec<(f64, f64)> {
    sweep
        .iter()
        .filter_map(|entry| entry.size.zip(measure(entry)))
        .collect()
}

fn fitted(sweep: &[&Entry]) -> Vec<String> {
    let fits = [TIME, ALLOCATION, MEMORY].map(|measure| growth(&points(sweep, measure)));
    [sweep[0].variant.clone()].into_iter().chain(fits).collect()
}

fn plot(title: &str, lines: Vec<(&str, Vec<(f64, f64)>)>, show: fn(f64) -> String) -> String {
    let (x, y) = lines
        .iter()
        .flat_map(|line| &line.1)
        .fold((0.0, 0.0), |most, it| (it.0.max(most.0), it.1.max(most.1)));
    let mut chart = Chart::new(
        (x, |n| format!("{}", (n * 100.0).round() / 100.0)),
        (y * 1.05, show),
    );
    lines
        .iter()
        .for_each(|(name, points)| chart.line(name, points));
    format!("<h2>{}</h2>{}", escape(title), chart.html())
}

pub fn page(results: &Results, tables: &[Table]) -> String {
    let (mut body, sweeps) = (
        String::from_iter(tables.iter().map(Table::html)),
        sweeps(results),
    );
    if !sweeps.is_empty() {
        let lines = |measure| {
            sweeps
                .iter()
                .map(|sweep| (&*sweep[0].variant, points(sweep, measure)))
                .collect()
        };
        body += &(plot("Time by size", lines(TIME), seconds)
            + &plot("Peak memory by size", lines(MEMORY), bytes));
    }
    for entries in results.programs() {
        let lines = entries.iter().map(|entry| {
            (
                &*entry.variant,
                (1..).map(f64::from).zip(entry.times()).collect(),
            )
        });
        body += &plot(
            &format!("Each run of {}", entries[0].name()),
            lines.collect(),
            seconds,
        );
    }
    html::page("Benchmark results", &body)
}
