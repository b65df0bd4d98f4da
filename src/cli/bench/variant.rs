//! The ways to run a program that are compared, and how each is built.

use super::usage;
use crate::cli::options::words;
use crate::cli::{Failure, grammar};
use clap::ArgMatches;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub struct Variant {
    pub label: String,
    /// A program in place of the one that was named.
    pub other_file: Option<PathBuf>,
    pub is_ghc: bool,
    pub counts: bool,
    form: String,
    source_options: Vec<OsString>,
    pass_options: Vec<OsString>,
    machine_options: Vec<OsString>,
}

/// Ours comes first.
pub fn all(matches: &ArgMatches) -> Result<Vec<Variant>, Failure> {
    let variant = |label: &str, given: &ArgMatches| Variant {
        label: label.into(),
        other_file: None,
        is_ghc: false,
        counts: matches.get_flag("count"),
        form: given
            .get_one::<String>("form")
            .expect("it has a default")
            .clone(),
        source_options: words(given, grammar::source_options()),
        pass_options: words(given, grammar::pass_options()),
        machine_options: words(
            given,
            grammar::machine_options()
                .into_iter()
                .filter(|it| it.get_id() != "count"),
        ),
    };
    let mut variants = vec![variant("lazyvm", matches)];
    for against in matches.get_many::<String>("against").into_iter().flatten() {
        let ours = variant(against, matches);
        variants.push(if against == "ghc" {
            Command::new("ghc").arg("--version").output().map_err(|cause| {
                format!("lazyvm: cannot run ghc: {cause}\nInstall it with `apt-get install ghc`, or from https://www.haskell.org/ghcup/")
            })?;
            Variant { label: "ghc -O2".into(), is_ghc: true, counts: false, ..ours }
        } else if against.starts_with('-') {
            let own = [ours.source_options, ours.pass_options, ours.machine_options, vec!["--form".into(), ours.form.into()]];
            let line = ["bench".into()].into_iter().chain(own.concat()).chain(against.split_whitespace().map(OsString::from));
            let given = grammar::bench().try_get_matches_from(line.chain(["FILE".into()]));
            let cause = |error: clap::Error| error.to_string().lines().next().unwrap_or_default().replace("error: ", "");
            variant(against, &given.map_err(|error| usage(format!("--against '{against}': {}", cause(error))))?)
        } else if Path::new(against).is_file() {
            Variant { other_file: Some(against.into()), ..ours }
        } else {
            return Err(usage(format!("--against {against}: it is not `ghc`, a file, or options such as '--tier interp'")));
        });
    }
    Ok(variants)
}

impl Variant {
    /// What it takes to parse the main file.
    fn haskell_options(&self) -> lazyvm_haskell::Options {
        let mut options = lazyvm_haskell::Options::default();
        for pair in self.source_options.windows(2) {
            let value = pair[1].to_string_lossy();
            match pair[0].to_str() {
                Some("-i") => options.include.push(pair[1].clone().into()),
                Some("-D") => options.defines.push(value.into()),
                Some("-X") => _ = options.extensions.set_by_name(&value),
                _ => {}
            }
        }
        options
    }

    /// Compiles into an empty folder. Yields a command, to which ours adds more options and then
    /// the file, and the file.
    pub fn build(
        &self,
        file: &Path,
        folder: &Path,
    ) -> Result<(Vec<OsString>, Option<PathBuf>), String> {
        let has = |extension| file.extension().is_some_and(|it| it == extension);
        if self.is_ghc {
            if file.is_dir() {
                return Err("GHC needs the main file, not a project".into());
            }
            if has("bc") || has("fleet") {
                return Err("GHC needs the Haskell source".into());
            }
            let (binary, mut ghc) = (folder.join("program"), Command::new("ghc"));
            ghc.args(["-v0", "-w", "-O2", "-rtsopts", "-outputdir"])
                .arg(folder)
                .arg("-o")
                .arg(&binary);
            let beside = ["-i".into(), file.parent().unwrap_or(Path::new(".")).into()];
            let valued = Vec::from_iter(
                self.source_options
                    .iter()
                    .filter(|it| *it != "--no-cache" && *it != "--offline")
                    .chain(&beside),
            );
            // GHC wants each value joined to its letter, and takes `-i` alone to clear the path.
            let pairs = valued.chunks(2).filter(|pair| !pair[1].is_empty());
            for pair in pairs.filter(|pair| pair[0] != "--flag" && pair[0] != "--component") {
                if pair[0] == "--package" {
                    ghc.arg("-package").arg(pair[1]);
                    continue;
                }
                let joined = |letter: &OsStr| OsString::from_iter([letter, pair[1]]);
                ghc.arg(joined(pair[0]));
                ghc.args((pair[0] == "-i").then(|| joined("-I".as_ref())));
            }
            if let Some(name) = lazyvm_haskell::module_name(file, &self.haskell_options()) {
                ghc.arg("-main-is").arg(name);
            }
            if !has("hs") && !has("lhs") {
                ghc.args(["-x", "hs"]);
            }
            finish(ghc.arg(file))?;
            return Ok((vec![binary.into()], None));
        }
        let lazyvm = std::env::current_exe()
            .map_err(|cause| format!("cannot find lazyvm itself: {cause}"))?;
        let mut run = [
            &[lazyvm.clone().into(), "run".into()],
            &self.pass_options[..],
            &self.machine_options,
        ]
        .concat();
        if self.form == "source" || has("bc") {
            run.extend(self.source_options.iter().cloned());
            return Ok((run, Some(file.into())));
        }
        let (bytecode, mut compile) = (
            folder
                .join(file.file_stem().unwrap_or("program".as_ref()))
                .with_added_extension("bc"),
            Command::new(lazyvm),
        );
        compile
            .arg("compile")
            .args(&self.source_options)
            .arg("-o")
            .arg(&bytecode);
        match self.form == "naive" {
            true => compile.arg("-O0"),
            false => compile.args(&self.pass_options),
        };
        finish(compile.arg("--").arg(file))?;
        Ok((run, Some(bytecode)))
    }
}

fn finish(compiler: &mut Command) -> Result<(), String> {
    let output = compiler
        .stdin(Stdio::null())
        .output()
        .map_err(|cause| format!("cannot start its compiler: {cause}"))?;
    match output.status.success() {
        true => Ok(()),
        false => Err(format!(
            "it does not compile:\n{}",
            String::from_utf8_lossy(&output.stderr).trim()
        )),
    }
}
