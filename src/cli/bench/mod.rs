//! `lazyvm bench`.

mod measure;
mod plan;
mod render;
mod results;
mod statistics;
mod variant;

use super::{Failure, print_out, run, write_whole};
use clap::ArgMatches;
use indicatif::{ProgressBar, ProgressStyle};
use results::Results;
use std::path::PathBuf;

/// The exit status for a program that has got slower than its baseline.
const REGRESSED: i32 = 3;

fn usage(message: impl std::fmt::Display) -> Failure {
    Failure {
        status: 2,
        message: format!("lazyvm: {message}"),
    }
}

pub fn command(matches: &ArgMatches) -> Result<i32, Failure> {
    let path = run::program_path(matches);
    let baseline = matches
        .get_one::<PathBuf>("baseline")
        .map(|path| Results::read(path))
        .transpose()?;
    let results = match path.extension().is_some_and(|it| it == "json") {
        true => Results::read(path)?,
        false => measure(matches)?,
    };
    let mut tables = render::tables(&results);
    let mut has_regressed = false;
    if let Some(baseline) = &baseline {
        let threshold = *matches
            .get_one::<f64>("threshold")
            .expect("it has a default");
        let table;
        (table, has_regressed) = render::against_baseline(&results, baseline, threshold);
        tables.push(table);
    }
    print_out(&Vec::from_iter(tables.iter().map(|table| table.text())).join("\n"))?;

    let failures = Vec::from_iter(
        results
            .entries
            .iter()
            .filter_map(|it| Some(format!("lazyvm: {}: {}", it.title(), it.failure.as_ref()?))),
    );
    let write = |option, text: &dyn Fn() -> String| match matches.get_one::<PathBuf>(option) {
        Some(path) => write_whole(path, text().as_bytes()),
        None => Ok(()),
    };
    // Saved results are a baseline, which a run with no timing at all must not replace.
    let has_timings = failures.len() < results.entries.len();
    let written = [
        if has_timings {
            write("json", &|| results.json())
        } else {
            Ok(())
        },
        write("markdown", &|| {
            Vec::from_iter(tables.iter().map(|table| table.markdown())).join("\n")
        }),
        write("html", &|| render::page(&results, &tables)),
    ];
    written.into_iter().collect::<Result<(), _>>()?;
    match failures.is_empty() {
        true => Ok(if has_regressed { REGRESSED } else { 0 }),
        false => Err(failures.join("\n").into()),
    }
}

fn measure(matches: &ArgMatches) -> Result<Results, Failure> {
    let (programs, variants) = (plan::programs(matches)?, variant::all(matches)?);
    let scratch = tempfile::tempdir()
        .map_err(|cause| format!("lazyvm: cannot make a temporary folder: {cause}"))?;
    let runs = *matches.get_one::<u64>("runs").expect("it has a default");
    let bar = ProgressBar::new(programs.len() as u64 * variants.len() as u64 * runs);
    let style = ProgressStyle::with_template("lazyvm: {elapsed} [{bar:24}] {wide_msg}");
    bar.set_style(style.expect("it is valid").progress_chars("=> "));
    let mut bench = measure::Bench::new(scratch.path(), runs, &bar);
    let entries = programs
        .iter()
        .flat_map(|program| bench.compare(program, &variants))
        .collect();
    bar.finish_and_clear();
    Ok(Results::new(entries))
}
