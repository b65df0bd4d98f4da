//! Completes commands, file names, modules and the names that are in scope.

use super::commands::COMMANDS;
use lazyvm_haskell::Session;
use rustyline::completion::{Completer, FilenameCompleter, Pair};

pub struct Names {
    values: Vec<String>,
    modules: Vec<&'static str>,
}

impl Names {
    pub fn of(session: &Session) -> Names {
        Names {
            values: session.names(),
            modules: session.modules(),
        }
    }
}

impl Completer for Names {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..end];
        let rest = before.trim_end_matches(|c: char| c.is_alphanumeric() || "_'.".contains(c));
        let (start, word) = (rest.len(), &before[rest.len()..]);
        let is_command = |name: &str| {
            let first = rest
                .split_whitespace()
                .next()
                .and_then(|it| it.strip_prefix(':'));
            first.is_some_and(|typed| !typed.is_empty() && name.starts_with(typed))
        };
        let mut names: Vec<&str> = if rest.trim_start() == ":" {
            COMMANDS.iter().map(|command| command.0).collect()
        } else if is_command("load") || rest.starts_with(":!") || rest.matches('"').count() % 2 == 1
        {
            return FilenameCompleter::new().complete_path(line, end);
        } else if is_command("module")
            || is_command("browse")
            || rest.starts_with("import ") && !rest.contains('(')
        {
            self.modules.clone()
        } else {
            // A name with a qualifier is offered once some of that has been typed.
            let is_offered = |name: &&str| word.contains('.') || !name.contains('.');
            self.values
                .iter()
                .map(String::as_str)
                .filter(is_offered)
                .collect()
        };
        names.retain(|name| name.starts_with(word));
        names.sort_unstable();
        names.dedup();
        let pair = |name: &str| Pair {
            display: name.into(),
            replacement: name.into(),
        };
        Ok((start, names.into_iter().map(pair).collect()))
    }
}

impl rustyline::Helper for Names {}
impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::hint::Hinter for Names {
    type Hint = String;
}
