//! A profile as one HTML page.

use super::costs::{Cost, Costs, Frame};
use super::summary;
use crate::cli::html::{Chart, escape, page};
use crate::cli::table::{bytes, duration, percent, seconds};
use lazyvm_vm::report::{Activity, Holding, source_name};
use std::collections::BTreeMap;
use std::time::Duration;

/// A click widens a frame, and all that it is inside.
const ZOOM: &str = "<script>document.querySelector('.flame').onclick = event => {
  document.querySelectorAll('.wide').forEach(it => it.classList.remove('wide'));
  for (let it = event.target; it != event.currentTarget; it = it.parentNode)
    if (it.style.width) it.classList.add('wide');
}</script>\n";
/// Browsers limit how deep elements nest.
const MOST_DEPTH: usize = 100;
const MOST_SERIES: usize = 7;

pub fn render(costs: &Costs) -> String {
    let mut body = format!("<p>{}</p>\n", escape(&summary::headline(costs)));
    if !costs.stacks.is_empty() {
        let stacks = Vec::from_iter(
            costs
                .stacks
                .iter()
                .map(|(frames, &time)| (&frames[..], time)),
        );
        let all = stacks.iter().map(|stack| stack.1).sum();
        body += &format!(
            "<h2>Time by call</h2><div class=flame><div style='width:100%'><b class=library>all</b>{}</div></div>\n{ZOOM}",
            flames(&stacks, 0, all, all)
        );
    }
    if !costs.profile.censuses.is_empty() {
        body += &heap(costs, "site", |holding| costs.position(holding.site));
        body += &heap(costs, "constructor", |holding| holding.kind.to_string());
    }
    if !costs.stacks.is_empty() {
        body += &timeline(costs);
    }
    body.extend(summary::tables(costs, 20).iter().map(|table| table.html()));
    body.extend(
        costs
            .sources
            .files
            .keys()
            .map(|file| annotated(costs, file)),
    );
    page(&format!("Profile of {}", costs.program), &body)
}

/// The frames at one depth of sorted stacks that agree above it, and whose caller took `parent`.
fn flames(
    stacks: &[(&[Frame], Duration)],
    depth: usize,
    parent: Duration,
    all: Duration,
) -> String {
    let mut html = String::from("<div class=calls>");
    for group in stacks.chunk_by(|a, b| a.0.get(depth) == b.0.get(depth)) {
        let time: Duration = group.iter().map(|stack| stack.1).sum();
        let Some((name, is_users)) = group[0]
            .0
            .get(depth)
            .filter(|_| depth < MOST_DEPTH && time > all / 1000)
        else {
            continue;
        };
        let (width, name, class) = (
            100.0 * time.div_duration_f64(parent),
            escape(name),
            if *is_users { "" } else { "library" },
        );
        let title = format!(
            "{name}: {}, {}",
            duration(time),
            percent(time.as_secs_f64(), all.as_secs_f64())
        );
        html += &format!(
            "<div style='width:{width:.3}%'><b class='{class}' title='{title}'>{name}</b>{}</div>",
            flames(group, depth + 1, time, all)
        );
    }
    html + "</div>"
}

fn heap(costs: &Costs, subject: &str, key: impl Fn(&Holding) -> String) -> String {
    let censuses = &costs.profile.censuses;
    let mut series = BTreeMap::new();
    for (index, census) in censuses.iter().enumerate() {
        for holding in &census.holdings {
            series
                .entry(key(holding))
                .or_insert_with(|| vec![0.0; censuses.len()])[index] += holding.bytes as f64;
        }
    }
    let mut series = Vec::from_iter(series);
    series.sort_by_cached_key(|it| std::cmp::Reverse(it.1.iter().sum::<f64>() as u64));
    let rest = series.split_off(series.len().min(MOST_SERIES));
    let others = (0..censuses.len()).map(|index| rest.iter().map(|it| it.1[index]).sum());
    series.extend((!rest.is_empty()).then(|| ("others".into(), others.collect())));
    series.push((
        "the stack".into(),
        censuses.iter().map(|it| it.stack_bytes as f64).collect(),
    ));
    let most = censuses
        .iter()
        .map(|it| it.bytes() + it.stack_bytes)
        .max()
        .unwrap_or(0);
    let mut chart = Chart::new(
        (costs.profile.time.as_secs_f64(), seconds),
        (most as f64, bytes),
    );
    chart.stack(
        &Vec::from_iter(censuses.iter().map(|it| it.time.as_secs_f64())),
        &series,
    );
    format!("<h2>Live heap by {subject}</h2>{}", chart.html())
}

fn timeline(costs: &Costs) -> String {
    let (profile, timeline) = (costs.profile, &costs.profile.timeline);
    let (slice, end) = (timeline.slice.as_secs_f64(), profile.time.as_secs_f64());
    let xs = Vec::from_iter(
        (0..timeline.slices.len())
            .flat_map(|index| [index, index + 1].map(|it| (it as f64 * slice).min(end))),
    );
    let series = Activity::NAMES.iter().enumerate().map(|(index, &name)| {
        let share = |times: &[Duration; _]| {
            times[index].div_duration_f64(timeline.slice.max(times.iter().sum()))
        };
        (
            name.into(),
            timeline
                .slices
                .iter()
                .flat_map(|times| [share(times); 2])
                .collect(),
        )
    });
    let mut chart = Chart::new((end, seconds), (1.0, |share| percent(share, 1.0)));
    chart.stack(&xs, &Vec::from_iter(series));
    for code in profile.code.iter().filter(|code| code.is_optimised) {
        chart.mark(
            code.time.as_secs_f64(),
            1,
            &format!("tier 2: {}", source_name(&code.start.global)),
        );
    }
    for collection in &profile.major_collections {
        chart.mark(
            collection.start.as_secs_f64(),
            0,
            &format!("a major collection of {}", duration(collection.time)),
        );
    }
    format!(
        "<h2>Tiers and collections</h2><p>Black ticks are new code of tier 2, and green ones major collections.</p>{}",
        chart.html()
    )
}

fn annotated(costs: &Costs, file: &std::sync::Arc<str>) -> String {
    let measures: [fn(&Cost) -> f64; 3] = [
        |it| it.time.as_secs_f64(),
        |it| it.allocated_bytes as f64,
        |it| it.peak_bytes as f64,
    ];
    let totals = measures.map(|measure| {
        costs
            .lines
            .values()
            .map(measure)
            .sum::<f64>()
            .max(f64::MIN_POSITIVE)
    });
    let mut html = format!("<h2>{}</h2><table class=source>", escape(file));
    html += "<tr><th class=n>time</th><th class=n>allocated</th><th class=n>at the peak</th><th class=n>line</th><th></th></tr>\n";
    for (text, number) in costs.sources.files[file].iter().zip(1..) {
        let cost = costs
            .lines
            .get(&(file.clone(), number))
            .copied()
            .unwrap_or_default();
        html += "<tr>";
        for ((measure, total), show) in measures.iter().zip(totals).zip([seconds, bytes, bytes]) {
            html += &match measure(&cost) {
                0.0 => "<td></td>".into(),
                value => format!(
                    "<td class=n style='background:rgba(255,114,92,{:.2})'>{}</td>",
                    0.8 * value / total,
                    show(value)
                ),
            };
        }
        html += &format!("<td class=n>{number}</td><td>{}</td></tr>\n", escape(text));
    }
    html + "</table>\n"
}
