//! Generates concurrent programs that check their own invariants, and runs each under many
//! schedules. A program prints `ok` or what was broken, and then a hash of the order of its events.
//! Most runs take less time than starting a process, so the machine runs in this one.

mod generate;

use crate::process;
use fastrand::Rng;
use lazyvm_fleet::{PassSet, bytecode, with_deep_stack};
use lazyvm_vm::{Access, Channel, Image, Machine, Options, Settings, Stop, Tier};
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

const TIME_LIMIT: Duration = Duration::from_secs(120);

/// Writes the program of a seed into a folder, and yields its main file. It takes the path of an
/// empty folder as its argument.
pub fn write(seed: u64, folder: &Path) -> io::Result<PathBuf> {
    let main = folder.join(format!("Threads{seed}.hs"));
    std::fs::write(folder.join("Support.hs"), include_str!("Support.hs"))?;
    std::fs::write(&main, generate::generate(seed))?;
    Ok(main)
}

/// The program of one seed. Its runs share what the JIT has made, so they repeat if their order does.
pub struct Trial {
    seed: u64,
    /// One stays in the interpreter, and one moves through the tiers.
    images: [Arc<Image>; 2],
    folder: tempfile::TempDir,
}

impl Trial {
    /// One seed in three is compiled with `-O0`. A program that does not compile is an error.
    pub fn new(lazyvm: &Path, seed: u64) -> io::Result<Trial> {
        let scratch = tempfile::tempdir()?;
        let (level, file) = (seed % 3, scratch.path().join("program.bc"));
        let mut compile = Command::new(lazyvm);
        (compile.args(["compile", "--no-cache", &format!("-O{level}")]))
            .arg(write(seed, scratch.path())?)
            .arg("-o")
            .arg(&file);
        let output = process::run(&mut compile, TIME_LIMIT)?;
        if let Some(failure) = output.failure {
            return Err(io::Error::other(format!("{failure}: {}", output.stderr)));
        }
        let bytes = std::fs::read(file)?;
        let program = with_deep_stack(|| bytecode::decode(&bytes)).map_err(io::Error::other)?;
        let (program, rng) = (Arc::new(program), &mut Rng::with_seed(!seed));
        let mut image = |tier| Image::new(program.clone(), options(tier, rng));
        Ok(Trial {
            seed,
            images: [
                image(Tier::Interpreter).map_err(io::Error::other)?,
                image(Tier::Auto).map_err(io::Error::other)?,
            ],
            folder: tempfile::tempdir()?,
        })
    }

    /// Yields the hash of the run's events, or what went wrong.
    pub fn run(&self, schedule: u64) -> io::Result<Result<String, String>> {
        let rng = &mut Rng::with_seed(self.seed << 32 ^ schedule);
        let settings = Settings {
            schedule: Some(schedule),
            gc_stress: rng.u32(0..32) == 0,
            nursery_bytes: (rng.u32(0..4) == 0).then(|| 1 << rng.u32(10..16)),
            timeout: Some(TIME_LIMIT),
            ..Settings::default()
        };
        let mut output = tempfile::tempfile()?;
        let writer = || io::Result::Ok(Channel::Writer(Box::new(output.try_clone()?)));
        let folder = self.folder.path().as_os_str().as_encoded_bytes();
        let access = Access {
            streams: [Channel::Denied, writer()?, writer()?],
            args: vec![b"program".into(), folder.into()],
            ..Access::of_process()
        };
        let image = self.images[usize::from(rng.u32(0..4) > 0)].clone();
        let mut machine = Machine::new(image, settings, access).map_err(io::Error::other)?;
        let exit = machine.start_entry();
        let (stop, mut text) = (machine.finish(exit).stop, String::new());
        output.rewind()?;
        output.read_to_string(&mut text)?;
        Ok(match (stop, text.strip_prefix("ok\n")) {
            (Stop::Exit(0), Some(hash)) => Ok(hash.trim().into()),
            (stop, _) => Err(format!("schedule {schedule}: {stop}: {}", text.trim())),
        })
    }
}

fn options(tier: Tier, rng: &mut Rng) -> Options {
    let check_facts = rng.u32(0..8) == 0;
    let passes = lazyvm_opt::Options {
        passes: PassSet::ALL,
        effort: lazyvm_opt::Effort::Full,
        check_facts,
        verify: check_facts,
    };
    Options {
        tier,
        optimiser: Some(Arc::new(move |unit| lazyvm_opt::optimise(unit, &passes))),
        jit_sync: true,
        thresholds: [1 << rng.u32(0..7), 1 << rng.u32(5..11)],
        check_facts,
        burns_fuel: true,
        ..Options::default()
    }
}
