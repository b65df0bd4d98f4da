//! The programs to measure: one file, a sweep over its argument, or a suite.

use super::usage;
use crate::cli::{Failure, run};
use clap::ArgMatches;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

const SUITE: &str = "suite.tsv";

#[derive(Clone)]
pub struct Program {
    pub name: String,
    pub file: PathBuf,
    pub args: Vec<OsString>,
    pub stdin: Option<PathBuf>,
    /// Without it, every run must print what the first did.
    pub expected: Option<PathBuf>,
    /// Its argument in a sweep.
    pub size: Option<f64>,
}

pub fn programs(matches: &ArgMatches) -> Result<Vec<Program>, Failure> {
    let (path, args) = (
        run::program_path(matches),
        Vec::from_iter(run::program_args(matches).cloned()),
    );
    let metadata = path
        .metadata()
        .map_err(|cause| format!("lazyvm: cannot read {}: {cause}", path.display()))?;
    let is_project = || lazyvm_packages::is_project(path) && !path.join(SUITE).exists();
    if metadata.is_dir() && !is_project() {
        return match args.is_empty()
            && !matches.contains_id("sweep")
            && !matches.contains_id("stdin")
        {
            true => suite(path, matches),
            false => Err(usage(
                "a suite has its own arguments and input, and options come before its folder",
            )),
        };
    }
    let program = Program {
        name: path
            .file_name()
            .unwrap_or(path.as_os_str())
            .to_string_lossy()
            .into(),
        file: path.into(),
        args,
        stdin: matches.get_one("stdin").cloned(),
        expected: None,
        size: None,
    };
    let Some(sizes) = matches.get_many::<u64>("sweep") else {
        return Ok(vec![program]);
    };
    if sizes.len() < 3 {
        return Err(usage("--sweep needs at least three sizes"));
    }
    let sized = |size: &u64| {
        let mut args = program.args.clone();
        args.extend((!args.iter().any(|arg| arg == "{}")).then(|| "{}".into()));
        args.iter_mut()
            .filter(|arg| *arg == "{}")
            .for_each(|arg| *arg = size.to_string().into());
        Program {
            args,
            size: Some(*size as f64),
            ..program.clone()
        }
    };
    Ok(sizes.map(sized).collect())
}

fn suite(folder: &Path, matches: &ArgMatches) -> Result<Vec<Program>, Failure> {
    let (table, size) = (
        folder.join(SUITE),
        matches.get_one::<String>("size").expect("it has a default"),
    );
    let text = std::fs::read_to_string(&table)
        .map_err(|cause| format!("lazyvm: cannot read {}: {cause}", table.display()))?;
    let mut lines = text
        .trim_start_matches('\u{feff}')
        .lines()
        .zip(1..)
        .filter(|line| !line.0.trim().is_empty());
    let head = Vec::from_iter(lines.next().map_or("", |line| line.0).split('\t'));
    let only = Vec::from_iter(matches.get_many::<String>("only").into_iter().flatten());
    let mut programs = Vec::new();
    for (line, number) in lines {
        let cell = |name: &str| {
            head.iter()
                .zip(line.split('\t'))
                .find(|it| *it.0 == name)
                .map(|it| it.1)
                .filter(|it| !["", "-"].contains(it))
        };
        let refuse =
            |cause: &str| Failure::from(format!("{}:{number}:1: {cause}", table.display()));
        let name = cell("name").ok_or_else(|| refuse("there is nothing in a column `name`"))?;
        if !only.is_empty()
            && !only
                .iter()
                .any(|it| *it == name || Some(it.as_str()) == cell("group"))
        {
            continue;
        }
        let files = [".hs", ".lhs", ".fleet", ".bc", "/Main.hs"]
            .map(|end| folder.join(format!("{name}{end}")));
        programs.push(Program {
            name: name.into(),
            file: files
                .into_iter()
                .find(|file| file.exists())
                .ok_or_else(|| refuse(&format!("there is no {name}.hs")))?,
            args: cell(&format!("{size}_args"))
                .unwrap_or_default()
                .split_whitespace()
                .map(OsString::from)
                .collect(),
            stdin: cell("stdin").map(|name| folder.join(name)),
            expected: Some(folder.join(format!("{name}.{size}.out"))).filter(|file| file.exists()),
            size: None,
        });
    }
    match programs.is_empty() {
        true => Err(usage(format!(
            "no program of {} is selected",
            table.display()
        ))),
        false => Ok(programs),
    }
}
