//! `lazyvm repl` and `lazyvm eval`.

mod commands;
mod complete;
mod heap;
mod input;
mod state;

use super::Failure;
use crate::Error;
use clap::ArgMatches;
use input::{Input, Line};
use state::State;
use std::io::Write;
use std::path::PathBuf;

pub fn eval(matches: &ArgMatches) -> Result<i32, Failure> {
    let file = matches.get_one::<PathBuf>("load");
    let mut state = State::new(matches, None)?;
    state.load(file.cloned())?;
    for text in matches.get_many::<String>("EXPR").expect("it is required") {
        match commands::obey(&mut state, text, 1) {
            Ok(Next::Prompt) => {}
            Ok(Next::Quit) => break,
            Err(Error::Exit(status)) => return Ok(status),
            Err(_) if super::process::was_interrupted() => return Ok(130),
            Err(error) => return Err(super::run::failure("<interactive>", error)),
        }
    }
    Ok(0)
}

pub enum Next {
    Prompt,
    Quit,
}

pub fn repl(matches: &ArgMatches) -> Result<i32, Failure> {
    let mut input = Input::open()?;
    let mut state = State::new(matches, input.for_guest())?;
    state.load(None)?;
    if input.is_terminal() {
        say(&format!(
            "lazyvm {}. Type :help for help.",
            env!("CARGO_PKG_VERSION")
        ));
    }
    if let Some(file) = matches.get_one::<PathBuf>("FILE") {
        _ = commands::load(&mut state, Some(file.clone())).map_err(complain);
    }
    let mut line_count = 0;
    while let Some(text) = read_input(&mut input, &state)? {
        let first_line = line_count + 1;
        line_count += text.lines().count().max(1);
        match commands::obey(&mut state, &text, first_line) {
            Ok(Next::Prompt) => {}
            Ok(Next::Quit) => break,
            Err(error) => complain(error),
        }
    }
    Ok(0)
}

/// One line, or several that belong together. None at the end.
fn read_input(input: &mut Input, state: &State) -> Result<Option<String>, Failure> {
    let (mut text, mut is_block) = (String::new(), false);
    loop {
        let prompt = if is_block || !text.is_empty() {
            "lazyvm| "
        } else {
            &state.prompt
        };
        let line = match input.read(prompt, state)? {
            Line::Text(line) => line,
            Line::Cancelled => return Ok(Some(String::new())),
            Line::End if is_block => return Err("lazyvm: the input ends inside `:{`".into()),
            Line::End => return Ok((!text.is_empty()).then_some(text)),
        };
        match line.trim() {
            ":{" if !is_block && text.is_empty() => is_block = true,
            ":}" if is_block => return Ok(Some(text)),
            "" if !is_block => return Ok(Some(text)),
            _ => {
                let continues =
                    is_block || !text.is_empty() || state.is_multiline && opens_block(&line);
                text += &line;
                if !continues {
                    return Ok(Some(text));
                }
                text.push('\n');
            }
        }
    }
}

/// Whether the line has a keyword whose block could go on.
fn opens_block(line: &str) -> bool {
    let mut words = line.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'');
    let lets = line
        .split_whitespace()
        .filter(|&word| word == "let")
        .count();
    !line.starts_with(':')
        && (lets > line.split_whitespace().filter(|&word| word == "in").count()
            || words.any(|word| ["where", "do", "of"].contains(&word)))
}

/// A reader that has gone away did not want it.
fn say(text: &str) {
    _ = writeln!(std::io::stdout(), "{text}");
}

fn complain(error: Error) {
    let message = match error {
        _ if super::process::was_interrupted() => "Interrupted.".into(),
        Error::Compile(_) | Error::Usage(_) => error.to_string(),
        Error::Exit(0) => "*** Exception: ExitSuccess".into(),
        Error::Exit(status) => format!("*** Exception: ExitFailure {status}"),
        _ => super::run::failure("*** Exception", error).message,
    };
    _ = writeln!(std::io::stderr(), "{}", message.trim_end());
}
