//! Reads lines from a terminal, with editing and history, or from a pipe.

use super::complete::Names;
use super::state::State;
use crate::cli::Failure;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};
use std::collections::VecDeque;
use std::io::{BufRead, ErrorKind, IsTerminal, Read, Write};
use std::path::PathBuf;

pub enum Input {
    /// With the file that keeps the history, if there is a place for one, and the lines of a paste
    /// that have yet to be taken.
    Terminal(
        Box<Editor<Names, FileHistory>>,
        Option<PathBuf>,
        VecDeque<String>,
    ),
    Pipe,
}

pub enum Line {
    Text(String),
    /// By Ctrl-C.
    Cancelled,
    End,
}

/// Standard input, a line at a time, so that a guest takes none of what is meant for the prompt.
#[derive(Clone)]
pub struct SharedInput;

impl Read for SharedInput {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let mut stdin = std::io::stdin().lock();
        let at_hand = stdin.fill_buf()?;
        let line = at_hand
            .split_inclusive(|&byte| byte == b'\n')
            .next()
            .unwrap_or_default();
        let count = line.len().min(buffer.len());
        buffer[..count].copy_from_slice(&line[..count]);
        stdin.consume(count);
        Ok(count)
    }
}

fn history_file() -> Option<PathBuf> {
    let states = std::env::var_os("XDG_STATE_HOME")
        .map(PathBuf::from)
        .filter(|it| it.is_absolute());
    let folder = states
        .or_else(|| Some(std::env::home_dir()?.join(".local/state")))?
        .join("lazyvm");
    std::fs::create_dir_all(&folder)
        .ok()
        .map(|()| folder.join("history"))
}

fn unreadable(cause: impl std::fmt::Display) -> Failure {
    format!("lazyvm: cannot read the input: {cause}").into()
}

impl Input {
    pub fn open() -> Result<Input, Failure> {
        if !std::io::stdin().is_terminal() {
            return Ok(Input::Pipe);
        }
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .max_history_size(1000);
        let config = config.map_err(unreadable)?.auto_add_history(true).build();
        let (mut editor, history) = (
            Editor::with_config(config).map_err(unreadable)?,
            history_file(),
        );
        // Without its history, the prompt still works.
        history
            .iter()
            .for_each(|file| _ = editor.load_history(file));
        Ok(Input::Terminal(Box::new(editor), history, VecDeque::new()))
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self, Input::Terminal(..))
    }

    pub fn for_guest(&self) -> Option<SharedInput> {
        (!self.is_terminal()).then_some(SharedInput)
    }

    pub fn read(&mut self, prompt: &str, state: &State) -> Result<Line, Failure> {
        let Input::Terminal(editor, history, pasted) = self else {
            let mut bytes = Vec::new();
            return Ok(
                match std::io::stdin()
                    .lock()
                    .read_until(b'\n', &mut bytes)
                    .map_err(unreadable)?
                {
                    0 => Line::End,
                    _ => {
                        let text = String::from_utf8_lossy(&bytes);
                        Line::Text(
                            text.trim_start_matches('\u{feff}')
                                .trim_end_matches(['\r', '\n'])
                                .into(),
                        )
                    }
                },
            );
        };
        if crate::cli::process::was_interrupted() {
            pasted.clear();
        }
        if let Some(line) = pasted.pop_front() {
            return Ok(Line::Text(line));
        }
        editor.set_helper(Some(Names::of(state.session())));
        let line = editor.readline(prompt);
        history
            .iter()
            .for_each(|file| _ = editor.append_history(file));
        match line {
            Ok(text) => {
                pasted.extend(text.lines().map(String::from));
                Ok(Line::Text(pasted.pop_front().unwrap_or_default()))
            }
            Err(ReadlineError::Io(cause)) if cause.kind() == ErrorKind::InvalidData => {
                _ = writeln!(std::io::stderr(), "lazyvm: the line is not UTF-8");
                Ok(Line::Cancelled)
            }
            Err(ReadlineError::Interrupted) => Ok(Line::Cancelled),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(cause) => Err(unreadable(cause)),
        }
    }
}
