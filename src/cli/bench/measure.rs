//! Runs the variants of one program in turn, as processes, and checks what they print.

use super::plan::Program;
use super::results::{Entry, Inside, Run};
use super::variant::Variant;
use crate::cli::process;
use indicatif::ProgressBar;
use std::collections::{BTreeMap, HashMap};
use std::ffi::OsString;
use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

/// GHC gets the best of these, each tried this often.
const NURSERIES: [&str; 3] = ["-A1m", "-A4m", "-A32m"];
const TRIALS: usize = 2;

type Built = (Vec<OsString>, Option<PathBuf>);

pub struct Bench<'b> {
    scratch: &'b Path,
    runs: u64,
    bar: &'b ProgressBar,
    /// By the variant's index and the source.
    built: HashMap<(usize, PathBuf), Result<Built, String>>,
}

/// One variant of one program, ready to run.
struct Subject<'p> {
    program: &'p Program,
    scratch: &'p Path,
    built: Built,
    nursery: Option<&'static str>,
    expected: Option<u64>,
    /// What to say if it prints something else.
    mismatch: String,
}

impl<'b> Bench<'b> {
    pub fn new(scratch: &'b Path, runs: u64, bar: &'b ProgressBar) -> Bench<'b> {
        Bench {
            scratch,
            runs,
            bar,
            built: HashMap::new(),
        }
    }

    pub fn compare(&mut self, program: &Program, variants: &[Variant]) -> Vec<Entry> {
        let (mut entries, mut subjects) = (Vec::new(), Vec::<Result<Subject, String>>::new());
        for (index, variant) in variants.iter().enumerate() {
            let args = program.args.iter().map(|arg| arg.to_string_lossy().into());
            let mut entry = Entry::new(
                program.name.clone(),
                args.collect(),
                program.size,
                variant.label.clone(),
            );
            self.bar.set_message(format!("preparing {}", entry.title()));
            let first = subjects.first().and_then(|it| it.as_ref().ok()?.expected);
            let subject = self.prepare(program, index, variant, first, &mut entry);
            subjects.push(subject);
            entries.push(entry);
        }
        for round in 0..self.runs as usize {
            // None always follows another, so neither drift nor a warm cache favours one.
            for index in (0..variants.len()).map(|index| (index + round) % variants.len()) {
                self.bar.set_message(entries[index].title());
                match subjects[index].as_mut().map(Subject::time) {
                    Ok(Ok(run)) => entries[index].runs.push(run),
                    Ok(Err(cause)) => subjects[index] = Err(cause),
                    Err(_) => {}
                }
                self.bar.inc(1);
            }
        }
        for (entry, cause) in entries
            .iter_mut()
            .zip(subjects)
            .filter_map(|(entry, it)| Some((entry, it.err()?)))
        {
            (entry.runs, entry.events, entry.failure) = (Vec::new(), None, Some(cause));
        }
        entries
    }

    /// Builds it, and makes the runs that are not timed. `first` is what the first variant printed.
    fn prepare<'p>(
        &mut self,
        program: &'p Program,
        index: usize,
        variant: &Variant,
        first: Option<u64>,
        entry: &mut Entry,
    ) -> Result<Subject<'p>, String>
    where
        'b: 'p,
    {
        let (file, folder) = (
            variant.other_file.as_ref().unwrap_or(&program.file),
            self.scratch.join(self.built.len().to_string()),
        );
        let built = self.built.entry((index, file.clone())).or_insert_with(|| {
            std::fs::create_dir(&folder)
                .map_err(|cause| format!("cannot make {}: {cause}", folder.display()))?;
            variant.build(file, &folder)
        });
        let (expected, mismatch) = match (&program.expected, first) {
            _ if variant.other_file.is_some() => (None, String::new()),
            (Some(file), _) => (
                Some(digest(file)?),
                format!("its output differs from {}", file.display()),
            ),
            (None, first) => (first, "its output differs from lazyvm's".into()),
        };
        let mut subject = Subject {
            program,
            scratch: self.scratch,
            built: built.clone()?,
            nursery: None,
            expected,
            mismatch,
        };
        subject.time()?;
        subject.mismatch = "its output changes between runs".into();
        if variant.is_ghc {
            let mut best = (f64::INFINITY, NURSERIES[0]);
            for nursery in NURSERIES.repeat(TRIALS) {
                subject.nursery = Some(nursery);
                let time = subject.time()?.wall_ms;
                best = if time < best.0 { (time, nursery) } else { best };
            }
            (subject.nursery, entry.nursery) = (Some(best.1), Some(best.1.into()));
        }
        if variant.counts {
            let events = subject
                .run(&["--count"])?
                .1
                .map(|mut stats| stats["events"].take());
            entry.events = events.and_then(|it| serde_json::from_value::<BTreeMap<_, _>>(it).ok());
        }
        Ok(subject)
    }
}

/// Stands for the contents of a file. To hold them would add to the peak memory of each child.
fn digest(file: &Path) -> Result<u64, String> {
    let hash = |mut source: File| {
        let (mut hasher, mut piece) = (DefaultHasher::new(), Vec::new());
        while (&mut source).take(1 << 16).read_to_end(&mut piece)? > 0 {
            hasher.write(&piece);
            piece.clear();
        }
        Ok(hasher.finish())
    };
    (File::open(file).and_then(hash))
        .map_err(|cause| format!("cannot read {}: {cause}", file.display()))
}

fn read(file: &Path) -> Result<Vec<u8>, String> {
    std::fs::read(file).map_err(|cause| format!("cannot read {}: {cause}", file.display()))
}

impl Subject<'_> {
    fn time(&mut self) -> Result<Run, String> {
        let (run, stats) = self.run(&[])?;
        Ok(Run {
            inside: stats.and_then(|it| Inside::of(&it, run.wall_ms)),
            ..run
        })
    }

    /// Also yields the statistics, for a run of ours.
    fn run(&mut self, options: &[&str]) -> Result<(Run, Option<serde_json::Value>), String> {
        let [out, err, stats] =
            ["stdout", "stderr", "stats.json"].map(|name| self.scratch.join(name));
        let ((words, file), program) = (&self.built, self.program);
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]);
        command.args(
            self.nursery
                .iter()
                .flat_map(|nursery| ["+RTS", nursery, "-RTS"]),
        );
        if let Some(file) = file {
            command
                .args(options)
                .arg("--stats-json")
                .arg(&stats)
                .arg("--")
                .arg(file);
        }
        let open = |path: &Path| {
            File::open(path).map_err(|cause| format!("cannot read {}: {cause}", path.display()))
        };
        let create = |path: &Path| {
            File::create(path).map_err(|cause| format!("cannot write {}: {cause}", path.display()))
        };
        let stdin = program
            .stdin
            .as_deref()
            .map(open)
            .transpose()?
            .map_or(Stdio::null(), Stdio::from);
        command
            .args(&program.args)
            .stdin(stdin)
            .stdout(create(&out)?)
            .stderr(create(&err)?);

        let started = Instant::now();
        let ended = process::spawn_apart(&mut command).and_then(process::wait_for);
        let wall_ms = started.elapsed().as_micros() as f64 / 1000.0;
        let (status, cpu_time, peak_bytes) =
            ended.map_err(|cause| format!("cannot run it: {cause}"))?;
        if !status.success() {
            let message = String::from_utf8_lossy(&read(&err)?)
                .lines()
                .take(10)
                .collect::<Vec<_>>()
                .join("\n");
            return Err(format!("it failed ({status})\n{message}").trim_end().into());
        }
        let output = digest(&out)?;
        if self.expected.is_some_and(|expected| expected != output) {
            return Err(self.mismatch.clone());
        }
        self.expected = Some(output);
        let stats = file
            .as_ref()
            .and_then(|_| serde_json::from_slice(&read(&stats).ok()?).ok());
        let cpu_ms = cpu_time.as_micros() as f64 / 1000.0;
        Ok((
            Run {
                wall_ms,
                cpu_ms,
                peak_bytes,
                inside: None,
            },
            stats,
        ))
    }
}
