//! Runs a range of generated programs, and reports those on which two ways disagree.

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use lazyvm_hsgen::compare::{Finding, Judge, Verdict, Way, difference, ways};
use lazyvm_hsgen::refusal::{self, Agreement};
use lazyvm_hsgen::{Program, generate, generate_faulty, ghc, threads, write_group};
use std::collections::HashSet;
use std::io;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// How many programs share one start of GHC.
const GHC_BATCH: usize = 100;

fn command() -> Command {
    let flag = |name, help| {
        Arg::new(name)
            .long(name)
            .action(ArgAction::SetTrue)
            .help(help)
    };
    let path = |name, help| {
        Arg::new(name)
            .long(name)
            .value_parser(value_parser!(PathBuf))
            .help(help)
    };
    Command::new("hsgen")
        .about("Compares ways of running generated Haskell programs")
        .args([
            Arg::new("SEEDS")
                .required(true)
                .value_parser(seeds)
                .help("A range, as 0..100"),
            path("lazyvm", "The command to judge").default_value("target/release/lazyvm"),
            path("out", "The folder for programs with a finding").default_value("target/hsgen"),
            Arg::new("together")
                .long("together")
                .value_name("N")
                .value_parser(value_parser!(NonZeroUsize))
                .default_value("1")
                .help("Link this many programs into one, which is cheaper"),
            Arg::new("schedules")
                .long("schedules")
                .value_name("N")
                .value_parser(value_parser!(u64))
                .conflicts_with_all(["together", "ghc", "shrink"])
                .help("Generate concurrent programs, and run each under this many schedules"),
            flag("faulty", "Plant a fault in each program, and only check it")
                .conflicts_with_all(["together", "schedules", "shrink", "write"]),
            flag("ghc", "Compare with GHC too"),
            flag(
                "plain",
                "Run each only in the reference evaluator, to compare the front end with GHC",
            )
            .requires("ghc"),
            flag("shrink", "Shrink each program with a finding"),
            flag("write", "Only write the programs into the folder"),
        ])
}

fn seeds(text: &str) -> Result<Range<u64>, &'static str> {
    let ends = text.split_once("..");
    let range = ends.and_then(|(first, end)| Some(first.parse().ok()?..end.parse().ok()?));
    range.ok_or("expected two numbers, as in 0..100")
}

#[derive(Default)]
struct Counts {
    agreed: usize,
    agreed_with_ghc: usize,
    too_costly: usize,
    findings: usize,
}

fn main() -> ExitCode {
    match campaign(&command().get_matches()) {
        Ok(0) => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("hsgen: {error}");
            ExitCode::from(2)
        }
    }
}

/// Yields the number of findings.
fn campaign(matches: &ArgMatches) -> io::Result<usize> {
    let path = |name| matches.get_one::<PathBuf>(name).expect("it has a default");
    let seeds: &Range<u64> = matches.get_one("SEEDS").expect("it is required");
    if let Some(&schedules) = matches.get_one::<u64>("schedules") {
        let only_writes = matches.get_flag("write");
        return concurrent(path("lazyvm"), path("out"), seeds, schedules, only_writes);
    }
    if matches.get_flag("faulty") {
        return faulty(path("lazyvm"), path("out"), seeds, matches.get_flag("ghc"));
    }
    let together = usize::from(
        *matches
            .get_one::<NonZeroUsize>("together")
            .expect("it has a default"),
    );
    let mut campaign = Campaign {
        judge: Judge::new(path("lazyvm"))?,
        out: path("out"),
        shrinks: matches.get_flag("shrink"),
        agreed: Vec::new(),
        counts: Counts::default(),
    };
    for first in seeds.clone().step_by(together) {
        let programs: Vec<Program> = (first..seeds.end).take(together).map(generate).collect();
        if matches.get_flag("write") {
            println!("{}", campaign.save(&programs)?.display());
            continue;
        }
        let ways = match matches.get_flag("plain") {
            true => Vec::new(),
            false => ways(first),
        };
        campaign.compare(&programs, &ways)?;
        if !matches.get_flag("ghc") {
            campaign.agreed.clear();
        } else if campaign.agreed.len() >= GHC_BATCH {
            campaign.ask_ghc()?;
        }
    }
    campaign.ask_ghc()?;
    let Counts {
        agreed,
        agreed_with_ghc,
        too_costly,
        findings,
    } = campaign.counts;
    println!(
        "seeds {seeds:?}: {agreed} agreed, {agreed_with_ghc} with GHC too, {too_costly} too costly, {findings} findings"
    );
    Ok(findings)
}

/// Yields the number of findings.
fn faulty(lazyvm: &Path, out: &Path, seeds: &Range<u64>, asks_ghc: bool) -> io::Result<usize> {
    let (mut accepted, mut refused, mut elsewhere, mut findings) = (0, 0, 0, 0);
    for first in seeds.clone().step_by(GHC_BATCH) {
        let batch = Vec::from_iter((first..seeds.end).take(GHC_BATCH).map(generate_faulty));
        let verdicts = match asks_ghc {
            true => refusal::of_ghc(&Vec::from_iter(batch.iter().map(|it| &it.0)))?,
            false => Vec::new(),
        };
        for (index, (program, fault)) in batch.iter().enumerate() {
            let save = || std::fs::create_dir_all(out).and_then(|()| program.write(out));
            let (ours, theirs) = (refusal::of_lazyvm(lazyvm, program)?, verdicts.get(index));
            match refusal::agreement(*fault, &ours, theirs) {
                Agreement::Accepted => accepted += 1,
                Agreement::Refused => refused += 1,
                Agreement::RefusedElsewhere => {
                    let lines = theirs.map_or(&[][..], |it| &it.lines);
                    let file = save()?;
                    println!(
                        "{}: we blame {:?}, GHC {lines:?}",
                        file.display(),
                        ours.lines
                    );
                    elsewhere += 1;
                }
                Agreement::Finding(description) => {
                    println!("{}: {description}", save()?.display());
                    findings += 1;
                }
            }
        }
    }
    println!(
        "seeds {seeds:?}: {refused} refused, {elsewhere} more at another line, {accepted} harmless, {findings} findings"
    );
    Ok(findings)
}

/// Yields the number of programs with a finding.
fn concurrent(
    lazyvm: &Path,
    out: &Path,
    seeds: &Range<u64>,
    schedules: u64,
    only_writes: bool,
) -> io::Result<usize> {
    let save = |seed| std::fs::create_dir_all(out).and_then(|()| threads::write(seed, out));
    let (mut runs, mut orders, mut findings) = (0, 0, 0);
    for seed in seeds.clone() {
        if only_writes {
            println!("{}", save(seed)?.display());
            continue;
        }
        let (trial, mut hashes) = (threads::Trial::new(lazyvm, seed)?, HashSet::new());
        for schedule in 0..schedules {
            runs += 1;
            match trial.run(schedule)? {
                Ok(hash) => orders += usize::from(hashes.insert(hash)),
                Err(finding) => {
                    println!("{}: {finding}", save(seed)?.display());
                    findings += 1;
                    break;
                }
            }
        }
    }
    println!("seeds {seeds:?}: {runs} runs, {orders} orders of events, {findings} findings");
    Ok(findings)
}

struct Campaign<'a> {
    judge: Judge,
    out: &'a Path,
    shrinks: bool,
    /// The programs that GHC has yet to run, with their outputs.
    agreed: Vec<(Program, String)>,
    counts: Counts,
}

impl Campaign<'_> {
    fn compare(&mut self, programs: &[Program], ways: &[Way]) -> io::Result<()> {
        match self.judge.compare(programs, ways)? {
            Verdict::Agreed(outputs) => {
                self.counts.agreed += programs.len();
                self.agreed.extend(programs.iter().cloned().zip(outputs));
            }
            Verdict::TooCostly if programs.len() == 1 => self.counts.too_costly += 1,
            Verdict::Disagreed(finding) if programs.len() == 1 => self.report(programs, finding)?,
            verdict => {
                let before = self.counts.findings;
                programs
                    .chunks(1)
                    .try_for_each(|one| self.compare(one, ways))?;
                if let Verdict::Disagreed(finding) = verdict
                    && self.counts.findings == before
                {
                    self.report(programs, finding)?;
                }
            }
        }
        Ok(())
    }

    fn ask_ghc(&mut self) -> io::Result<()> {
        let agreed = std::mem::take(&mut self.agreed);
        if agreed.is_empty() {
            return Ok(());
        }
        let outputs = ghc::outputs(&Vec::from_iter(agreed.iter().map(|(program, _)| program)))?;
        for ((program, expected), got) in agreed.into_iter().zip(outputs) {
            let way = Way::Ghc;
            match difference(&expected, &got) {
                Some(description) => self.report(&[program], Finding { way, description })?,
                None => self.counts.agreed_with_ghc += 1,
            }
        }
        Ok(())
    }

    fn report(&mut self, programs: &[Program], finding: Finding) -> io::Result<()> {
        let (file, finding) = match programs {
            [program] if self.shrinks => {
                let (program, finding) = self.judge.shrink(program.clone(), finding);
                (self.save(&[program])?, finding)
            }
            _ => (self.save(programs)?, finding),
        };
        println!(
            "{}: {}: {}",
            file.display(),
            finding.way,
            finding.description
        );
        self.counts.findings += 1;
        Ok(())
    }

    fn save(&self, programs: &[Program]) -> io::Result<PathBuf> {
        std::fs::create_dir_all(self.out)?;
        write_group(programs, self.out)
    }
}
