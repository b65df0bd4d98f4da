//! Runs the optimiser on one Fleet file, to study what it does.

use lazyvm_fleet::{Pass, PassSet, Program, bytecode, reference};
use lazyvm_opt::{Effort, Options};
use std::error::Error;
use std::io::Write;
use std::process::ExitCode;
use std::time::Duration;

const USAGE: &str = "usage: fleetopt IN [-o OUT] [--quick] [--disable PASS,..] [--check-facts] \
[--verify] [--time] [--after N] [-- ARGS]
IN and OUT are .fleet text or .bc bytecode. Without OUT, prints the text.
--time lists the steps, and --after N takes the program as step N left it.
With `--`, runs the result in the reference evaluator and reports its counts.";

struct Request {
    input: String,
    output: Option<String>,
    options: Options,
    time: bool,
    after: Option<usize>,
    run: Option<Vec<String>>,
}

fn main() -> ExitCode {
    let outcome =
        lazyvm_fleet::with_deep_stack(|| request().and_then(run).map_err(|e| e.to_string()));
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("fleetopt: {message}");
            ExitCode::FAILURE
        }
    }
}

fn request() -> Result<Request, Box<dyn Error>> {
    let mut options = Options {
        passes: PassSet::ALL,
        effort: Effort::Full,
        check_facts: false,
        verify: false,
    };
    let (mut input, mut output, mut time, mut after) = (None, None, false, None);
    let mut run = None;
    let mut args = std::env::args().skip(1);
    while let Some(arg) = args.next() {
        match arg.as_str() {
            "-o" => output = Some(args.next().ok_or(USAGE)?),
            "--" => {
                run = Some(
                    std::iter::once("main".into())
                        .chain(args.by_ref())
                        .collect(),
                )
            }
            "--quick" => options.effort = Effort::Quick,
            "--check-facts" => options.check_facts = true,
            "--verify" => options.verify = true,
            "--time" => time = true,
            "--after" => after = Some(args.next().ok_or(USAGE)?.parse()?),
            "--disable" => {
                for name in args.next().ok_or(USAGE)?.split(',') {
                    let pass = Pass::from_name(name).ok_or(format!("no pass is named {name}"))?;
                    options.passes = options.passes.minus(PassSet::NONE.with(pass));
                }
            }
            _ if input.is_none() && !arg.starts_with('-') => input = Some(arg),
            _ => return Err(USAGE.into()),
        }
    }
    Ok(Request {
        input: input.ok_or(USAGE)?,
        output,
        options,
        time,
        after,
        run,
    })
}

fn run(request: Request) -> Result<(), Box<dyn Error>> {
    let bytes = std::fs::read(&request.input)?;
    let mut program = match request.input.ends_with(".bc") {
        true => bytecode::decode(&bytes)?,
        false => lazyvm_fleet::parse(&request.input, std::str::from_utf8(&bytes)?)?,
    };
    let report = |step: usize, name: &str, time: Duration, program: &Program| {
        if request.time {
            let size: usize = program
                .globals
                .iter()
                .filter_map(|g| Some(g.def.body()?.size()))
                .sum();
            let (ms, globals) = (time.as_secs_f64() * 1e3, program.globals.len());
            eprintln!("{step:2} {name:16} {ms:8.2} ms {globals:6} globals {size:8} statements");
        }
    };
    report(0, "input", Duration::ZERO, &program);
    let (mut step, mut total, mut wanted) = (0, Duration::ZERO, None);
    lazyvm_opt::optimise_observed(
        &mut program,
        &request.options,
        &mut |name, time, program| {
            (step, total) = (step + 1, total + time);
            report(step, name, time, program);
            if request.after == Some(step) {
                wanted = Some(program.clone());
            }
        },
    );
    report(step, "total", total, &program);
    let program = wanted.unwrap_or(program);
    if let Some(args) = request.run {
        let stdin = std::io::read_to_string(std::io::stdin())?.into_bytes();
        let run = reference::run(
            &program,
            &reference::Options {
                args,
                stdin,
                fuel: u64::MAX,
            },
        );
        eprintln!("{:?} {:?}", run.outcome, run.counts);
        return Ok(std::io::stdout().write_all(&run.stdout)?);
    }
    match &request.output {
        Some(path) if path.ends_with(".bc") => std::fs::write(path, bytecode::encode(&program))?,
        Some(path) => std::fs::write(path, lazyvm_fleet::print(&program))?,
        None => std::io::stdout()
            .write_all(lazyvm_fleet::print_without_positions(&program).as_bytes())?,
    }
    Ok(())
}
