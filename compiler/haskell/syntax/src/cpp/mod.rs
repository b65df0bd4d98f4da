//! A C preprocessor in the traditional style that GHC asks for.
//!
//! Invariants:
//! - A directive has its `#` in the first column. Other lines that start with `#`
//!   are Haskell (`#-}`, `#)`).
//! - Each input line makes one output line, so positions keep their line numbers.
//!   An `#include` inserts lines, and records their `Origin`.

mod condition;
mod macros;
mod predefined;

pub use predefined::{BUILT_IN_PACKAGES, GHC_VERSION};

use std::path::{Path, PathBuf};

use crate::source::Origin;
use crate::{Diagnostic, Fence, ParseOptions, SourceFile, Span};
use lazyvm_decode::{MAX_SOURCE_BYTES, decode};
use macros::{Macros, split_identifier, strip_comments};

const MAX_INCLUDE_DEPTH: usize = 200;

/// An error, with the file that it is in.
pub type Failure = Box<(SourceFile, Diagnostic)>;

/// Preprocesses `text`. Each of `defines` is `NAME` or `NAME=value`.
pub(crate) fn preprocess(
    path: &str,
    text: &str,
    defines: &[&str],
    options: ParseOptions,
) -> Result<SourceFile, Failure> {
    let mut cpp = Preprocessor {
        include: options.include,
        fence: options.fence,
        macros: Macros::default(),
        out: String::new(),
        origins: Vec::new(),
    };
    let given = defines.iter().map(|define| {
        let (name, value) = define.split_once('=').unwrap_or((define, "1"));
        format!("{name} {value}")
    });
    for definition in predefined::definitions(options.packages).chain(given) {
        cpp.macros
            .define(&definition)
            .map_err(|message| failure(path, text, Span::default(), message))?;
    }
    cpp.file(path, text, 0)?;
    Ok(SourceFile::new(path, cpp.out).with_origins(cpp.origins))
}

fn failure(path: &str, text: &str, span: Span, message: impl Into<String>) -> Failure {
    Box::new((
        SourceFile::new(path, text),
        Diagnostic::error(span, message),
    ))
}

struct Preprocessor<'a> {
    include: &'a [PathBuf],
    fence: Fence<'a>,
    macros: Macros,
    out: String,
    origins: Vec<Origin>,
}

/// An `#if` whose `#endif` is still to come.
struct Conditional {
    span: Span,
    /// Whether the current branch is being kept.
    active: bool,
    /// Whether no later branch may be kept.
    settled: bool,
    seen_else: bool,
}

/// Whether a line that starts with `rest` is a directive that we know.
pub(crate) fn is_directive(rest: &str) -> bool {
    let Some(line) = rest.strip_prefix('#') else {
        return false;
    };
    matches!(
        split_identifier(line.trim_start_matches([' ', '\t'])).0,
        "if" | "ifdef"
            | "ifndef"
            | "elif"
            | "else"
            | "endif"
            | "define"
            | "undef"
            | "include"
            | "error"
            | "warning"
            | "pragma"
    )
}

impl Preprocessor<'_> {
    fn file(&mut self, path: &str, source: &str, depth: usize) -> Result<(), Failure> {
        let text = strip_comments(source);
        let mut conditionals: Vec<Conditional> = Vec::new();
        let (mut rest, mut line) = (text.as_str(), 1);
        while !rest.is_empty() {
            let start = text.len() - rest.len();
            let active = conditionals
                .last()
                .is_none_or(|conditional| conditional.active);
            let piece;
            (piece, rest) = rest.split_at(piece_length(rest));
            let span = Span::new(start, start + piece.trim_end().len());
            let fail = |message: String| failure(path, &text, span, message);
            let line_ends = piece.matches('\n').count();
            self.macros.line = line;
            path.clone_into(&mut self.macros.path);
            if !is_directive(piece) {
                if active {
                    self.macros
                        .expand_lines(&splice(piece), &mut self.out)
                        .map_err(|(offset, message)| {
                            // Splicing has moved what follows it.
                            let at = start + offset.min(piece.find("\\\n").unwrap_or(offset));
                            failure(path, &text, Span::new(at, at + 1), message)
                        })?;
                } else {
                    self.out.extend(std::iter::repeat_n('\n', line_ends));
                }
                line += line_ends;
                continue;
            }
            self.out.extend(std::iter::repeat_n('\n', line_ends));
            line += line_ends;
            let joined = piece[1..].replace("\\\n", "");
            let (name, operand) = split_identifier(joined.trim());
            let operand = operand.trim_start();
            match name {
                "if" | "ifdef" | "ifndef" | "elif" | "else" | "endif" => {
                    self.conditional(&mut conditionals, name, operand, span)
                        .map_err(fail)?;
                }
                _ if !active => {}
                "define" => self.macros.define(operand).map_err(fail)?,
                "undef" => self.macros.undefine(split_identifier(operand).0),
                "error" => return Err(fail(format!("#error {operand}"))),
                "include" => {
                    let (included, contents) =
                        self.find_include(path, operand, depth).map_err(fail)?;
                    self.continue_from(&included, 1);
                    self.file(&included, &contents, depth + 1)?;
                    self.continue_from(path, line);
                }
                _ => {}
            }
        }
        match conditionals.last() {
            Some(open) => Err(failure(
                path,
                &text,
                open.span,
                "this conditional has no `#endif`",
            )),
            None => Ok(()),
        }
    }

    fn continue_from(&mut self, path: &str, line: usize) {
        self.out.push('\n');
        self.origins.push(Origin {
            offset: self.out.len() as u32,
            path: path.to_owned(),
            line: line as u32,
        });
    }

    fn conditional(
        &mut self,
        open: &mut Vec<Conditional>,
        name: &str,
        operand: &str,
        span: Span,
    ) -> Result<(), String> {
        if name.starts_with("if") {
            let skipped = open.last().is_some_and(|outer| !outer.active);
            open.push(Conditional {
                span,
                active: false,
                settled: skipped,
                seen_else: false,
            });
        }
        let Some(current) = open.last_mut() else {
            return Err(format!("this `#{name}` has no `#if`"));
        };
        if name == "endif" {
            open.pop();
            return Ok(());
        }
        if current.seen_else {
            return Err(format!("this `#{name}` comes after `#else`"));
        }
        current.seen_else = name == "else";
        current.active = !current.settled
            && match name {
                "ifdef" => self.macros.is_defined(split_identifier(operand).0),
                "ifndef" => !self.macros.is_defined(split_identifier(operand).0),
                "else" => true,
                _ => condition::evaluate(operand, &mut self.macros)?,
            };
        current.settled |= current.active;
        Ok(())
    }

    /// The path and text of the file that `#include operand` names.
    fn find_include(
        &mut self,
        from: &str,
        operand: &str,
        depth: usize,
    ) -> Result<(String, String), String> {
        if depth >= MAX_INCLUDE_DEPTH {
            return Err(format!(
                "includes are nested deeper than the limit of {MAX_INCLUDE_DEPTH}"
            ));
        }
        let name = operand
            .strip_prefix(['"', '<'])
            .and_then(|rest| rest.split(['"', '>']).next());
        let name = name.ok_or("`#include` needs a file name in quotes")?;
        let beside = Path::new(from).with_file_name(name);
        if matches!(self.fence, Fence::Around([])) {
            return Err("this source may not `#include` a file".into());
        }
        let elsewhere = self.include.iter().map(|directory| directory.join(name));
        // Like GHC, look in the working directory last.
        let path = std::iter::once(beside.clone())
            .chain(elsewhere)
            .chain([PathBuf::from(name)])
            .find(|path| self.fence.resolve(path).is_ok_and(|it| it.exists()))
            .unwrap_or(beside);
        let text = match self.fence.read(&path) {
            Ok(bytes) => {
                decode(&bytes).map_err(|cause| format!("cannot include `{name}`: {cause}"))?
            }
            Err(cause) => predefined::header(name)
                .ok_or_else(|| format!("cannot include `{name}`: {cause}"))?,
        };
        if self.out.len() + text.len() > MAX_SOURCE_BYTES {
            return Err(format!(
                "the included files are larger than the limit of {} MB",
                MAX_SOURCE_BYTES >> 20
            ));
        }
        Ok((path.to_string_lossy().into_owned(), text))
    }
}

/// Joins each line that ends in a backslash to the next. Empty lines follow, to keep the count.
/// A plain gap in a string is left as it is, though GHC's preprocessor would break it.
fn splice(text: &str) -> String {
    let (mut spliced, mut owed) = (String::with_capacity(text.len()), 0);
    let mut lines = text.split_inclusive('\n');
    while let Some(line) = lines.next() {
        let is_gap = |start: &str| {
            (start.len() - start.trim_end_matches('\\').len()).is_multiple_of(2)
                && (lines.clone().next()).is_some_and(|next| next.trim_start().starts_with('\\'))
        };
        let start = line.strip_suffix("\\\n").filter(|start| !is_gap(start));
        spliced.push_str(start.unwrap_or(line));
        match start {
            Some(_) => owed += 1,
            None => spliced.extend(std::iter::repeat_n('\n', std::mem::take(&mut owed))),
        }
    }
    spliced + &"\n".repeat(owed)
}

/// The length of the directive that `text` starts with, or of all before its first directive.
fn piece_length(text: &str) -> usize {
    let mut ends = text.match_indices('\n').map(|(offset, _)| offset + 1);
    let end = if is_directive(text) {
        ends.find(|&end| !text[..end].ends_with("\\\n"))
    } else {
        ends.find(|&end| is_directive(&text[end..]))
    };
    end.unwrap_or(text.len())
}
