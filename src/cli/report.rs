//! The summary of a run, for `--stats` and `--stats-json`.

use lazyvm_vm::{Event, Stats};
use serde_json::{Value, json};
use std::fmt;
use std::time::Duration;

pub struct Report {
    pub wall_time: Duration,
    /// Before the program's first instruction.
    pub compile_time: Duration,
    pub modules_compiled: usize,
    pub stats: Stats,
    pub counted: bool,
}

fn ms(time: Duration) -> f64 {
    time.as_micros() as f64 / 1000.0
}

impl Report {
    fn events(&self) -> impl Iterator<Item = (&'static str, u64)> {
        Event::NAMES
            .into_iter()
            .zip(self.stats.events)
            .filter(|_| self.counted)
    }

    pub fn json(&self) -> Value {
        let (stats, heap, roots) = (&self.stats, &self.stats.heap, self.stats.roots);
        let mut json = json!({
            "wall_ms": ms(self.wall_time),
            "compile_ms": ms(self.compile_time),
            "jit_ms": ms(stats.jit_time),
            "warm_up_ms": ms(stats.warm_up_time),
            "gc_ms": ms(heap.time),
            "allocated_bytes": heap.allocated_bytes,
            "copied_bytes": heap.copied_bytes,
            "max_live_bytes": heap.max_live_bytes,
            "modules_compiled": self.modules_compiled,
            "collections": {"minor": heap.minor_collections, "major": heap.major_collections},
            "functions": {"baseline": stats.baseline_functions, "opt": stats.optimised_functions},
            "roots": {"all": roots.all, "loops": roots.loops, "closures": roots.closures, "later_versions": roots.later_versions, "last_versions": roots.last_versions},
        });
        if self.counted {
            json["events"] = self.events().collect();
        }
        json
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (stats, heap) = (&self.stats, &self.stats.heap);
        let mb = |bytes: u64| bytes as f64 / f64::from(1 << 20);
        writeln!(f, "wall          {:12.1} ms", ms(self.wall_time))?;
        writeln!(
            f,
            "compile       {:12.1} ms  {} modules",
            ms(self.compile_time),
            self.modules_compiled
        )?;
        writeln!(
            f,
            "jit           {:12.1} ms  {} baseline, {} optimised",
            ms(stats.jit_time),
            stats.baseline_functions,
            stats.optimised_functions
        )?;
        let roots = stats.roots;
        writeln!(
            f,
            "tier 2 roots  {:12}     {} loops, {} on closures, {} after a failed guard",
            roots.all, roots.loops, roots.closures, roots.later_versions
        )?;
        writeln!(
            f,
            "collector     {:12.1} ms  {} minor, {} major",
            ms(heap.time),
            heap.minor_collections,
            heap.major_collections
        )?;
        writeln!(f, "allocated     {:12.1} MB", mb(heap.allocated_bytes))?;
        writeln!(f, "copied        {:12.1} MB", mb(heap.copied_bytes))?;
        writeln!(f, "most live     {:12.1} MB", mb(heap.max_live_bytes))?;
        self.events()
            .try_for_each(|(name, count)| writeln!(f, "{name:14}{count:12}"))
    }
}
