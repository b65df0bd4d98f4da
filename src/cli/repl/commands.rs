//! The commands that start with a colon.

use super::state::State;
use super::{Next, say};
use crate::{Error, Result};
use std::path::PathBuf;

/// A prefix means the first that it fits.
pub const COMMANDS: [(&str, &str, &str); 16] = [
    ("type", "EXPR", "Show the type of an expression"),
    ("kind", "TYPE", "Show the kind of a type"),
    (
        "info",
        "NAME...",
        "Show the declarations, fixities and instances of names",
    ),
    (
        "doc",
        "NAME...",
        "Show the types and Haddock comments of names",
    ),
    (
        "load",
        "[FILE]",
        "Start again with a file, and all that its top level can name",
    ),
    (
        "reload",
        "",
        "Load the same file again, compiling what has changed",
    ),
    (
        "edit",
        "[FILE]",
        "Open a file in $VISUAL or $EDITOR, and then reload",
    ),
    (
        "module",
        "[+|-] MODULE...",
        "Import modules, or take their imports back",
    ),
    ("main", "[ARGS...]", "Run `main` with these arguments"),
    (
        "set",
        "OPTION...",
        "-XEXTENSION; +s to show time and allocation; +m to let blocks go on until an empty line; prompt TEXT",
    ),
    (
        "show",
        "imports|modules",
        "List what is imported, or loaded",
    ),
    (
        "sprint",
        "NAME...",
        "Show what has been evaluated of variables, and evaluate no more",
    ),
    ("unset", "OPTION...", "+s or +m"),
    (
        "browse",
        "[MODULE]",
        "List what a module exports, or the loaded file declares",
    ),
    ("help", "", "Show this"),
    ("quit", "", "Leave, as Ctrl-D does"),
];

const STATEMENTS: &str = "\
  EXPR                      Evaluate and show it, or run it if it is an action. `it` is the result
  PATTERN <- ACTION         Run an action, and name its result
  DECLARATION               Define or import, as in a module. A new name hides an old one
  :{ ... :}                 Enter several lines as one
  :! COMMAND                Run a shell command";

/// Does what an input says. Messages count its lines from `line`.
pub fn obey(state: &mut State, text: &str, line: usize) -> Result<Next> {
    crate::cli::process::forget_ctrl_c();
    let Some(command) = text.trim().strip_prefix(':') else {
        if !text.trim().is_empty() {
            state.enter(text, line)?;
        }
        return Ok(Next::Prompt);
    };
    if let Some(command) = command.strip_prefix('!') {
        let status = std::process::Command::new("sh")
            .args(["-c", command])
            .status();
        return status
            .map(|_| Next::Prompt)
            .map_err(|cause| Error::Usage(format!("cannot run sh: {cause}")));
    }
    let (word, rest) = command
        .split_once(char::is_whitespace)
        .unwrap_or((command, ""));
    let (word, rest) = (if word == "?" { "help" } else { word }, rest.trim());
    match COMMANDS
        .iter()
        .map(|it| it.0)
        .find(|name| !word.is_empty() && name.starts_with(word))
    {
        Some("type") => {
            let ty = state
                .session_mut()
                .show_type(rest, line)
                .map_err(Error::compile)?;
            say(&format!("{rest} :: {ty}"));
        }
        Some("kind") if !rest.is_empty() => {
            let kind = state.session_mut().show_kind(rest, line);
            say(&format!("{rest} :: {}", kind.map_err(Error::compile)?));
        }
        Some("info") if !rest.is_empty() => {
            for name in rest.split_whitespace() {
                say(&state.session().show_info(name).map_err(Error::compile)?);
            }
        }
        Some("doc") if !rest.is_empty() => {
            for name in rest.split_whitespace() {
                let text = (state.session()).show_documentation(name, lazyvm_stdlib::COMMENTS);
                say(&text.map_err(Error::compile)?);
            }
        }
        Some("sprint") if !rest.is_empty() => {
            for name in rest.split_whitespace() {
                say(&format!("{name} = {}", state.show_evaluated(name)?));
            }
        }
        Some("load") => load(state, source_file(rest))?,
        Some("reload") => load(state, state.file.clone())?,
        Some("edit") => edit(state, source_file(rest))?,
        Some("show") => show(state, rest)?,
        Some("module") => module(state, rest, line)?,
        Some("main") => main(state, rest, line)?,
        Some(name @ ("set" | "unset")) => set(state, rest, name == "set")?,
        Some("browse") => browse(state, rest.trim_start_matches('*'))?,
        Some("help") => {
            say(&format!("  {STATEMENTS}"));
            for (name, operands, help) in COMMANDS {
                say(&format!("  {:26}{help}", format!(":{name} {operands}")));
            }
        }
        Some("quit") => return Ok(Next::Quit),
        Some(name) => return Err(Error::Usage(format!("`:{name}` needs a name"))),
        None => {
            return Err(Error::Usage(format!(
                "there is no command `:{word}`; `:help` lists them"
            )));
        }
    }
    Ok(Next::Prompt)
}

/// A file may be given in quotes, or as the name of its module.
fn source_file(text: &str) -> Option<PathBuf> {
    let text = text.trim_start_matches('*').trim_matches('"');
    let guesses = ["hs", "lhs"].map(|extension| format!("{}.{extension}", text.replace('.', "/")));
    let mut paths = std::iter::once(text)
        .chain(guesses.iter().map(String::as_str))
        .map(PathBuf::from);
    (!text.is_empty()).then(|| paths.find(|path| path.is_file()).unwrap_or(text.into()))
}

pub fn load(state: &mut State, file: Option<PathBuf>) -> Result<()> {
    let kept = |error| {
        Error::Compile(format!(
            "{error}\nFailed. What was defined before still is."
        ))
    };
    state.load(file).map_err(kept)?;
    say(&match &state.session().loaded_modules()[..] {
        [] => "Ok, no modules loaded.".into(),
        [one] => format!("Ok, loaded {one}."),
        several => format!("Ok, {} modules loaded.", several.len()),
    });
    Ok(())
}

fn edit(state: &mut State, file: Option<PathBuf>) -> Result<()> {
    let usage = |message: &str| Error::Usage(message.into());
    let file = (file.or(state.file.clone())).ok_or(usage("`:edit` needs a file"))?;
    let editor = ["VISUAL", "EDITOR"]
        .iter()
        .find_map(|name| std::env::var(name).ok().filter(|it| !it.is_empty()))
        .ok_or(usage("`:edit` needs $VISUAL or $EDITOR to be set"))?;
    // The variable may hold options too. The shell never reads the file's name.
    let status = std::process::Command::new("sh")
        .args(["-c", &format!("{editor} \"$1\""), "sh"])
        .arg(file)
        .status();
    match status {
        Ok(status) if !status.success() => Err(usage(&format!("`{editor}` failed"))),
        Ok(_) if state.file.is_some() => load(state, state.file.clone()),
        Ok(_) => Ok(()),
        Err(cause) => Err(usage(&format!("cannot run sh: {cause}"))),
    }
}

fn show(state: &State, subject: &str) -> Result<()> {
    match subject {
        "imports" => state.imports.iter().for_each(|it| say(it.trim_end())),
        "modules" => state.session().loaded_modules().into_iter().for_each(say),
        _ => return Err(Error::Usage("`:show` needs `imports` or `modules`".into())),
    }
    Ok(())
}

fn browse(state: &State, module: &str) -> Result<()> {
    let session = state.session();
    let module = match module {
        "" => {
            (session.loaded_modules().pop()).ok_or(Error::Usage("`:browse` needs a name".into()))?
        }
        named => named,
    };
    match session.browse(module) {
        Some(lines) => lines.iter().for_each(|line| say(line)),
        None => say(crate::cli::browse(Some(module))?.trim_end()),
    }
    Ok(())
}

fn module(state: &mut State, operands: &str, line: usize) -> Result<()> {
    let names = operands.trim_start_matches(['+', '-']).split_whitespace();
    for name in names.map(|name| name.trim_start_matches('*')) {
        if !operands.starts_with('-') {
            state.enter(&format!("import {name}"), line)?;
        } else if state.session_mut().forget_import(name) {
            let imports = |text: &String| {
                text.split([' ', '('])
                    .find(|it| it.starts_with(char::is_uppercase))
                    == Some(name)
            };
            state.imports.retain(|text| !imports(text));
        } else {
            return Err(Error::Usage(format!("`{name}` is not imported")));
        }
    }
    Ok(())
}

fn main(state: &mut State, operands: &str, line: usize) -> Result<()> {
    // Every other piece was in quotes.
    let pieces = operands.split('"').enumerate();
    let words = pieces.flat_map(|(index, piece)| match index % 2 {
        0 => piece.split_whitespace().collect(),
        _ => vec![piece],
    });
    let literals = words.map(|word| format!("\"{}\"", word.replace('\\', "\\\\")));
    let list = Vec::from_iter(literals).join(", ");
    state.enter(
        &format!("_ <- System.Environment.withArgs [{list}] main"),
        line,
    )
}

fn set(state: &mut State, operands: &str, is_on: bool) -> Result<()> {
    if let Some(prompt) = operands.strip_prefix("prompt ").filter(|_| is_on) {
        state.prompt = prompt.trim().trim_matches('"').into();
        return Ok(());
    }
    for option in operands.split_whitespace() {
        match (option, option.strip_prefix("-X")) {
            ("+s", _) => state.shows_time = is_on,
            ("+m", _) => state.is_multiline = is_on,
            (_, Some(name)) if is_on => state.set_extension(name)?,
            (_, Some(name)) => state.set_extension(&format!("No{name}"))?,
            _ => {
                return Err(Error::Usage(format!(
                    "there is no option `{option}`; `:help` lists them"
                )));
            }
        }
    }
    Ok(())
}
