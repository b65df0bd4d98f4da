//! What was measured, as it is saved. Users keep these files: every version must go on opening.

use crate::cli::Failure;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;

const FORMAT: &str = "lazyvm bench";
const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
pub struct Results {
    format: String,
    version: u64,
    lazyvm: String,
    /// Those of one program are together, and the first of them is ours.
    pub entries: Vec<Entry>,
}

/// One variant of one program.
#[derive(Default, Serialize, Deserialize)]
pub struct Entry {
    pub program: String,
    pub args: Vec<String>,
    /// Its argument in a sweep.
    pub size: Option<f64>,
    pub variant: String,
    /// The one that GHC was fastest with.
    pub nursery: Option<String>,
    pub failure: Option<String>,
    /// Empty if it failed.
    pub runs: Vec<Run>,
    pub events: Option<BTreeMap<String, u64>>,
}

#[derive(Serialize, Deserialize)]
pub struct Run {
    pub wall_ms: f64,
    pub cpu_ms: f64,
    pub peak_bytes: u64,
    pub inside: Option<Inside>,
}

/// What lazyvm knows of its own run. The first three add up to the wall time.
#[derive(Serialize, Deserialize)]
pub struct Inside {
    /// All that is before the first instruction or after the last.
    pub start_up_ms: f64,
    pub warm_up_ms: f64,
    pub steady_ms: f64,
    pub compiler_ms: f64,
    pub collector_ms: f64,
    pub allocated_bytes: u64,
    pub max_live_bytes: u64,
}

impl Inside {
    /// From the JSON of `--stats-json`.
    pub fn of(stats: &serde_json::Value, wall_ms: f64) -> Option<Inside> {
        let (ms, rounded) = (
            |key: &str| stats[key].as_f64(),
            |ms: f64| (ms.max(0.0) * 1000.0).round() / 1000.0,
        );
        let running_ms = ms("wall_ms")? - ms("compile_ms")?;
        Some(Inside {
            start_up_ms: rounded(wall_ms - running_ms),
            warm_up_ms: ms("warm_up_ms")?,
            steady_ms: rounded(running_ms - ms("warm_up_ms")?),
            compiler_ms: rounded(ms("compile_ms")? + ms("jit_ms")?),
            collector_ms: ms("gc_ms")?,
            allocated_bytes: stats["allocated_bytes"].as_u64()?,
            max_live_bytes: stats["max_live_bytes"].as_u64()?,
        })
    }
}

impl Entry {
    pub fn new(program: String, args: Vec<String>, size: Option<f64>, variant: String) -> Entry {
        Entry {
            program,
            args,
            size,
            variant,
            ..Entry::default()
        }
    }

    /// With its arguments.
    pub fn name(&self) -> String {
        [std::slice::from_ref(&self.program), &self.args]
            .concat()
            .join(" ")
    }

    pub fn title(&self) -> String {
        format!("{}, {}", self.name(), self.variant)
    }

    /// In seconds.
    pub fn times(&self) -> Vec<f64> {
        self.runs.iter().map(|run| run.wall_ms / 1000.0).collect()
    }
}

impl Results {
    pub fn new(entries: Vec<Entry>) -> Results {
        Results {
            format: FORMAT.into(),
            version: VERSION,
            lazyvm: env!("CARGO_PKG_VERSION").into(),
            entries,
        }
    }

    pub fn read(path: &Path) -> Result<Results, Failure> {
        let refuse = |cause: &dyn std::fmt::Display| {
            Failure::from(format!(
                "lazyvm: cannot read the results in {}: {cause}",
                path.display()
            ))
        };
        let bytes = std::fs::read(path).map_err(|cause| refuse(&cause))?;
        let json: serde_json::Value =
            serde_json::from_slice(&bytes).map_err(|cause| refuse(&cause))?;
        match (json["format"].as_str(), json["version"].as_u64()) {
            (Some(FORMAT), Some(VERSION)) => {
                serde_json::from_slice(&bytes).map_err(|cause| refuse(&cause))
            }
            (Some(FORMAT), Some(version @ VERSION..)) => Err(refuse(&format!(
                "they have version {version}, which is newer than this lazyvm"
            ))),
            _ => Err(refuse(&"`lazyvm bench --json` did not write them")),
        }
    }

    /// Each entry also gets a summary, for other readers. Ours works it out again from the runs.
    pub fn json(&self) -> String {
        let mut json = serde_json::json!(self);
        for (index, entry) in self
            .entries
            .iter()
            .enumerate()
            .filter(|it| !it.1.runs.is_empty())
        {
            let times = Vec::from_iter(entry.runs.iter().map(|run| run.wall_ms));
            let summary = super::statistics::Summary::of(&times);
            json["entries"][index]["summary"] = serde_json::json!({"median_ms": summary.median, "interval_ms": summary.interval, "outliers": summary.outliers});
        }
        format!("{json:#}\n")
    }

    /// The variants of each program.
    pub fn programs(&self) -> impl Iterator<Item = &[Entry]> {
        self.entries
            .chunk_by(|a, b| (&a.program, &a.args) == (&b.program, &b.args))
    }
}
