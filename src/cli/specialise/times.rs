//! `--show-binding-times`: the source, with a mark under each operation.

use super::Parameter;
use crate::Engine;
use crate::cli::source::Sources;
use lazyvm_fleet::{Place, Program};
use lazyvm_specialise::{BindingTime, Cause, Why};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::fmt::Write;

const LEGEND: &str = "\
S  static: done by the specialiser
D  dynamic: left to the run, in at least one use
Code with no mark is never reached.
";

/// What is known of one line.
#[derive(Default)]
struct Line {
    /// By column, whether the operation there is dynamic.
    marks: BTreeMap<u32, bool>,
    notes: Vec<String>,
}

pub fn render(times: &[BindingTime], program: &Program, engine: &Engine) -> String {
    let mut times = Vec::from_iter(
        times
            .iter()
            .filter_map(|it| Some((program.users_place(it.pos)?, it))),
    );
    times.sort_by(|a, b| a.0.cmp(&b.0));
    let (mut files, mut reasons) = (BTreeMap::new(), FxHashMap::default());
    for (Place { file, line, column }, time) in times {
        let lines: &mut BTreeMap<u32, Line> = files.entry(file).or_default();
        let line = lines.entry(line).or_default();
        *line.marks.entry(column).or_default() |= time.dynamic.is_some();
        let reason = (time.dynamic).map(|it| {
            reasons
                .entry(it)
                .or_insert_with(|| reason(it, program, engine))
        });
        let note = match (time.is_region, reason) {
            (true, None) => "static reference".into(),
            (true, Some(reason)) => format!("dynamic reference: {reason}"),
            (false, Some(reason)) => format!("dynamic: {reason}"),
            (false, None) => continue,
        };
        if !line.notes.contains(&note) {
            line.notes.push(note);
        }
    }

    let (sources, mut text) = (Sources::of(program.clone()), String::from(LEGEND));
    for (file, lines) in files.iter().filter(|file| !file.0.starts_with('<')) {
        _ = writeln!(text, "\n{file}");
        let source = sources.files.get(file).map_or(&[][..], |it| it);
        // Bytecode may have outlived its source.
        let numbers = (1..=source.len() as u32).chain(
            lines
                .keys()
                .copied()
                .filter(|&it| it as usize > source.len()),
        );
        for number in numbers {
            let code = source.get((number as usize).wrapping_sub(1));
            let code = code.map_or(String::new(), |it| expand_tabs(it));
            _ = writeln!(text, "{}", format!("{number:5} | {code}").trim_end());
            if let Some(line) = lines.get(&number) {
                line.write(&mut text);
            }
        }
    }
    text
}

impl Line {
    fn write(&self, text: &mut String) {
        const WIDEST: usize = 4_096;
        let mut marks = String::new();
        for (&column, &is_dynamic) in &self.marks {
            let gap = (column as usize)
                .min(WIDEST)
                .saturating_sub(marks.len() + 1);
            marks += &" ".repeat(gap);
            marks.push(if is_dynamic { 'D' } else { 'S' });
        }
        _ = writeln!(text, "      | {marks}");
        (self.notes.iter()).for_each(|note| _ = writeln!(text, "      = {note}"));
    }
}

/// Columns count a tab as Haskell does.
fn expand_tabs(line: &str) -> String {
    line.chars().fold(String::new(), |mut text, c| {
        match c {
            '\t' => text += &" ".repeat(8 - text.chars().count() % 8),
            _ => text.push(c),
        }
        text
    })
}

fn reason(cause: Cause, program: &Program, engine: &Engine) -> String {
    let at = (program.users_place(cause.at)).map_or(String::new(), |it| format!(" at {it}"));
    match cause.why {
        Why::Parameter(global, index) => {
            let parameter = Parameter {
                global,
                is_local: false,
                pos: cause.at,
                index,
                arity: program[global].def.arity().unwrap_or_default(),
            };
            match parameter.names(program, engine) {
                _ if program[global].name.ends_with("$specialised") => {
                    "depends on an argument of the entry that --static does not give".into()
                }
                [function, argument] => format!("depends on {argument} of {function}"),
            }
        }
        Why::Argument => {
            format!("depends on an argument of the function{at}, which dynamic code calls")
        }
        Why::Io => format!("depends on the I/O{at}"),
        Why::Mutable => format!("depends on the array or MVar{at}"),
        Why::Raises => format!("an exception is raised{at}"),
        Why::Changes => format!("depends on a value that keeps changing in the loop{at}"),
        Why::Escapes => format!("an object escapes to dynamic code{at}"),
        Why::Written => {
            format!("the dynamic recursion{at} changes a reference that its caller needs")
        }
        Why::Cyclic => format!("dynamic code needs the value{at} while it is being computed"),
        Why::Budget => format!("the code{at} is too large to specialise"),
        Why::Slow => format!("the constant{at} does not end within the budget"),
        Why::Late => format!("the computation{at} may fail, be long, or need the run's own data"),
    }
}
