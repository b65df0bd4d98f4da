//! Source files, and places in them.
//!
//! A `Span` does not name its file: each module is compiled against one
//! `SourceFile`, which whoever holds the span also holds.

use std::fmt;

/// A range of bytes in `SourceFile::text`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span {
            start: start as u32,
            end: end as u32,
        }
    }

    /// The smallest span that covers both.
    pub fn to(self, other: Span) -> Span {
        Span {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
        }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.start, self.end)
    }
}

/// Both count from 1. Columns count characters, with tab stops 8 apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// The text of one module, as the lexer sees it.
#[derive(Clone, Debug, Hash)]
pub struct SourceFile {
    path: String,
    text: String,
    line_starts: Vec<u32>,
    /// The offset after each tab or wide character, and the column there. Between
    /// two of these a byte is a column, so no lookup scans a line.
    column_marks: Vec<(u32, u32)>,
    /// In order. Empty unless the preprocessor included another file.
    origins: Vec<Origin>,
}

/// Says that the text from `offset` on comes from `path`, starting at `line`.
#[derive(Clone, Debug, Hash)]
pub(crate) struct Origin {
    pub offset: u32,
    pub path: String,
    pub line: u32,
}

/// The column after `c`, which stands at `column`.
pub(crate) fn next_column(column: u32, c: char) -> u32 {
    if c == '\t' {
        (column - 1) / 8 * 8 + 9
    } else {
        column + 1
    }
}

impl SourceFile {
    pub fn new(path: impl Into<String>, text: impl Into<String>) -> SourceFile {
        let text = text.into();
        let mut line_starts = vec![0];
        let mut column_marks = Vec::new();
        let mut start = 0;
        for line in text.split_inclusive('\n') {
            if !line.is_ascii() || line.contains('\t') {
                let mut column = 1;
                for (offset, c) in line.char_indices() {
                    column = next_column(column, c);
                    if c == '\t' || !c.is_ascii() {
                        column_marks.push(((start + offset + c.len_utf8()) as u32, column));
                    }
                }
            }
            start += line.len();
            if line.ends_with('\n') {
                line_starts.push(start as u32);
            }
        }
        SourceFile {
            path: path.into(),
            text,
            line_starts,
            column_marks,
            origins: Vec::new(),
        }
    }

    pub(crate) fn with_origins(self, origins: Vec<Origin>) -> SourceFile {
        SourceFile { origins, ..self }
    }

    /// Names this file, and those that it includes, by their paths below `directory`.
    pub fn name_relative_to(&mut self, directory: &std::path::Path) {
        let included = self.origins.iter_mut().map(|origin| &mut origin.path);
        for path in included.chain([&mut self.path]) {
            if let Ok(relative) = std::path::Path::new(path).strip_prefix(directory) {
                *path = relative.to_string_lossy().into_owned();
            }
        }
    }

    fn origin(&self, offset: u32) -> Option<&Origin> {
        self.origins[..self
            .origins
            .partition_point(|origin| origin.offset <= offset)]
            .last()
    }

    /// The file that `span` was written in: this one, or one that it includes.
    pub fn path_at(&self, span: Span) -> &str {
        self.origin(span.start)
            .map_or(&self.path, |origin| &origin.path)
    }

    /// The number, in the text, of the line that holds `offset`.
    fn line_at(&self, offset: u32) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    pub fn path(&self) -> &str {
        &self.path
    }

    /// Its own path, and those of the files that it includes, perhaps more than once.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        std::iter::once(self.path()).chain(self.origins.iter().map(|it| it.path.as_str()))
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The source text under `span`.
    pub fn snippet(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or("")
    }

    /// Where `span` starts, as `FILE:LINE:COLUMN`.
    pub fn place(&self, span: Span) -> String {
        let Position { line, column } = self.position(span);
        format!("{}:{line}:{column}", self.path_at(span))
    }

    /// Where `span` starts.
    pub fn position(&self, span: Span) -> Position {
        self.position_at(span.start)
    }

    fn position_at(&self, offset: u32) -> Position {
        let line = self.line_at(offset);
        let line_start = self.line_starts[line - 1];
        let marks =
            &self.column_marks[..self.column_marks.partition_point(|mark| mark.0 <= offset)];
        let (from, column) = marks
            .last()
            .filter(|mark| mark.0 > line_start)
            .map_or((line_start, 1), |mark| *mark);
        let line = self.origin(offset).map_or(line as u32, |origin| {
            origin.line + (line - self.line_at(origin.offset)) as u32
        });
        Position {
            line,
            column: column + (offset - from),
        }
    }

    /// The line on which `span` starts, without its line end.
    pub(crate) fn line_around(&self, span: Span) -> Span {
        let line = self.line_at(span.start);
        let end = self
            .line_starts
            .get(line)
            .map_or(self.text.len() as u32, |next| next - 1);
        Span {
            start: self.line_starts[line - 1],
            end,
        }
    }

    /// `span` as GHC's run-time messages give it: `A.hs:3:1-14`, `A.hs:(3,1)-(4,9)`.
    pub fn describe(&self, span: Span) -> String {
        let (start, end) = (self.position_at(span.start), self.position_at(span.end));
        let (path, last) = (self.path_at(span), end.column - 1);
        if start.line != end.line {
            format!(
                "{path}:({},{})-({},{last})",
                start.line, start.column, end.line
            )
        } else if last <= start.column {
            format!("{path}:{}:{}", start.line, start.column)
        } else {
            format!("{path}:{}:{}-{last}", start.line, start.column)
        }
    }
}
