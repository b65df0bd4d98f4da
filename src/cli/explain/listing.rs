//! Shows a function's Fleet and machine code, with the source that each part is from.

use super::survey;
use crate::cli::Failure;
use crate::cli::source::Sources;
use lazyvm_fleet::{GlobalId, Place, Program};
use lazyvm_vm::Profile;
use lazyvm_vm::report::source_name;

/// The module may be left out.
pub fn is_called(name: &str, wanted: &str) -> bool {
    name.strip_suffix(wanted)
        .is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
}

/// Its copies, and the globals that it has been inlined into.
pub fn globals(
    program: &Program,
    sources: &Sources,
    wanted: &str,
) -> Result<Vec<GlobalId>, Failure> {
    let is_wanted = |place: &Place| {
        sources
            .function(place)
            .is_some_and(|name| is_called(name, wanted))
    };
    let found = Vec::from_iter(program.ids().filter(|&id| {
        let body = program[id].def.body();
        body.is_some_and(|body| {
            is_called(source_name(&program[id].name), wanted)
                || survey::places(program, body).iter().any(is_wanted)
        })
    }));
    match found.is_empty() {
        true => Err(
            format!("lazyvm: the optimised program has no code of a function `{wanted}`").into(),
        ),
        false => Ok(found),
    }
}

/// Puts a line of source before each run of lines that come from it.
fn interleave(lines: impl Iterator<Item = (String, Option<Place>)>, sources: &Sources) -> String {
    let (mut text, mut last) = (String::new(), None);
    for (line, place) in lines {
        if let Some(Place {
            file, line: number, ..
        }) = place
            && last.replace((file.clone(), number)) != Some((file.clone(), number))
        {
            let indent = &line[..line.len() - line.trim_start().len()];
            text += &format!(
                "{indent}; {file}:{number}  {}\n",
                sources.excerpt(&file, number)
            );
        }
        text += &(line + "\n");
    }
    text
}

pub fn show(program: &Program, id: GlobalId, profile: &Profile, sources: &Sources) -> String {
    let name = &program[id].name;
    let fleet = lazyvm_fleet::print_lines(program, id)
        .into_iter()
        .map(|(line, pos)| (line, program.users_place(pos)));
    let mut text = format!("\nFleet of {name}\n{}", interleave(fleet, sources));
    let pieces = || {
        profile
            .code
            .iter()
            .filter(|code| code.start.global == *name)
    };
    let is_optimised = pieces().any(|code| code.is_optimised);
    for code in pieces().filter(|code| code.is_optimised == is_optimised) {
        let from = code
            .start
            .users_place()
            .map_or(String::new(), |place| format!(", from {place}"));
        let lines = code
            .lines
            .iter()
            .map(|(offset, line, place)| (format!("  {offset:04x}  {line}"), place.clone()));
        text += &format!(
            "\nTier {} of {name}{from}\n{}",
            1 + u8::from(is_optimised),
            interleave(lines, sources)
        );
    }
    text.extend(
        pieces()
            .next()
            .is_none()
            .then(|| format!("\n{name} did not run often enough to get machine code.\n")),
    );
    text
}
