//! The outline of a Cabal file: fields and sections, nested by indentation or by braces.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::version::{Cursor, MAX_NESTING};

#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub file: Arc<str>,
    pub line: usize,
    pub column: usize,
}

impl Place {
    pub fn start_of(path: &Path) -> Place {
        Place {
            file: path.to_string_lossy().into(),
            line: 1,
            column: 1,
        }
    }

    pub fn error(&self, message: impl fmt::Display) -> String {
        format!("{self}: error: {message}")
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// `name: value`, or the heading of a section with its arguments. The name is in lower case.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub name: String,
    pub value: String,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(crate) enum Item {
    Field(Field),
    Section(Field, Vec<Item>),
}

impl Item {
    pub fn field(&self) -> Option<&Field> {
        match self {
            Item::Field(field) => Some(field),
            Item::Section(..) => None,
        }
    }
}

/// Old descriptions have Latin-1 in the names of their authors.
pub(crate) fn read_text(path: &Path) -> Result<String, String> {
    let bytes = std::fs::read(path);
    let bytes = bytes.map_err(|cause| format!("error: cannot read {}: {cause}", path.display()))?;
    Ok(String::from_utf8_lossy(&bytes)
        .trim_start_matches('\u{feff}')
        .into())
}

/// `text` starts on the line of `start`.
pub(crate) fn parse(text: &str, start: &Place) -> Result<Vec<Item>, String> {
    let lines = text.lines().zip(start.line..).map(|(text, number)| Line {
        number,
        indent: text.chars().take_while(|c| c.is_whitespace()).count(),
        text: text.trim(),
    });
    let mut lines = Vec::from_iter(lines.filter(|it| !is_blank(it.text)));
    lines.reverse();
    let mut parser = Parser {
        lines,
        file: start.file.clone(),
        open_braces: 0,
    };
    let items = parser.items(None, 0)?;
    match parser.lines.last() {
        Some(&line) => Err(parser.place(line).error("this `}` closes nothing")),
        None => Ok(items),
    }
}

fn is_blank(text: &str) -> bool {
    text.is_empty() || text.starts_with("--")
}

#[derive(Clone, Copy)]
struct Line<'t> {
    number: usize,
    indent: usize,
    text: &'t str,
}

struct Parser<'t> {
    /// The next is the last.
    lines: Vec<Line<'t>>,
    file: Arc<str>,
    open_braces: usize,
}

impl<'t> Parser<'t> {
    fn place(&self, line: Line) -> Place {
        Place {
            file: self.file.clone(),
            line: line.number,
            column: line.indent + 1,
        }
    }

    /// Makes the rest of a line the next to be read.
    fn put_back(&mut self, line: Line<'t>, rest: &'t str) {
        let text = rest.trim();
        self.lines
            .extend((!is_blank(text)).then_some(Line { text, ..line }));
    }

    fn eat(&mut self, brace: char) -> bool {
        let line = self.lines.pop_if(|it| it.text.starts_with(brace));
        line.map(|line| self.put_back(line, &line.text[1..]))
            .is_some()
    }

    /// Those that are indented more than `outer`, up to a `}`.
    fn items(&mut self, outer: Option<usize>, depth: usize) -> Result<Vec<Item>, String> {
        let mut items = Vec::new();
        let is_inside = |it: &mut Line| Some(it.indent) > outer && !it.text.starts_with('}');
        while let Some(line) = self.lines.pop_if(is_inside) {
            let (mut cursor, place) = (Cursor(line.text), self.place(line));
            let name = cursor.name().to_lowercase();
            if name.is_empty() {
                return Err(place.error("expected a field, as `name: value`, or a section"));
            }
            if depth > MAX_NESTING {
                return Err(place.error(format!("sections nest deeper than {MAX_NESTING}")));
            }
            if cursor.eat(":") {
                let value = self.value(line, cursor.0.trim())?;
                items.push(Item::Field(Field { name, value, place }));
                continue;
            }
            let heading = cursor.0.split(" --").next().unwrap_or_default();
            let (arguments, rest) = heading.split_at(heading.find('{').unwrap_or(heading.len()));
            self.put_back(line, rest);
            let inner = if self.eat('{') {
                self.open_braces += 1;
                let inner = self.items(None, depth + 1)?;
                self.open_braces -= 1;
                if !self.eat('}') {
                    return Err(place.error("this section has no closing `}`"));
                }
                inner
            } else {
                self.items(Some(line.indent), depth + 1)?
            };
            let value = arguments.trim().trim_matches('"').to_owned();
            items.push(Item::Section(Field { name, value, place }, inner));
        }
        Ok(items)
    }

    fn value(&mut self, first: Line<'t>, start: &'t str) -> Result<String, String> {
        let mut parts = Vec::new();
        if start.is_empty() || start.starts_with('{') {
            self.put_back(first, start);
            if self.eat('{') {
                while let Some(line) = self.lines.pop() {
                    let (part, rest) = line.text.split_once('}').unzip();
                    parts.push(part.unwrap_or(line.text));
                    if let Some(rest) = rest {
                        self.put_back(line, rest);
                        return Ok(parts.join("\n"));
                    }
                }
                return Err(self.place(first).error("this field has no closing `}`"));
            }
        }
        let (mut line, mut open) = (
            Line {
                text: start,
                ..first
            },
            0,
        );
        loop {
            // Within braces, a field ends at the brace that closes them.
            let closes = |c| {
                open += i32::from(c == '{') - i32::from(c == '}');
                open < 0
            };
            if let Some(end) = line.text.find(closes).filter(|_| self.open_braces > 0) {
                parts.push(&line.text[..end]);
                self.put_back(line, &line.text[end..]);
                break;
            }
            parts.push(line.text);
            match self.lines.pop_if(|it| it.indent > first.indent) {
                Some(next) => line = next,
                None => break,
            }
        }
        Ok(parts.join("\n").trim().to_owned())
    }
}

/// The parts of a list, which may have spare commas. Those within brackets do not count.
pub(crate) fn split_commas(text: &str) -> impl Iterator<Item = &str> {
    let mut open = 0;
    let is_comma = move |c| {
        open += i32::from("({".contains(c)) - i32::from(")}".contains(c));
        c == ',' && open == 0
    };
    text.split(is_comma)
        .map(str::trim)
        .filter(|it| !it.is_empty())
}

/// The words between spaces and `separators`. One that starts with `"` runs to the next.
pub(crate) fn words(text: &str, separators: &str) -> Vec<String> {
    let is_separator = |c: char| c.is_whitespace() || separators.contains(c);
    let (mut words, mut chars) = (Vec::new(), text.chars());
    while let Some(first) = chars.find(|&c| !is_separator(c)) {
        let mut word = String::new();
        if first == '"' {
            while let Some(c) = chars.next().filter(|&c| c != '"') {
                word.extend(if c == '\\' { chars.next() } else { Some(c) });
            }
        } else {
            word.push(first);
            word.extend(chars.by_ref().take_while(|&c| !is_separator(c)));
        }
        words.push(word);
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outline(text: &str) -> Result<String, String> {
        fn show(items: &[Item]) -> String {
            let parts = items.iter().map(|item| match item {
                Item::Field(it) => format!("{}={}", it.name, it.value.replace('\n', "|")),
                Item::Section(it, inner) => format!("{}({})[{}]", it.name, it.value, show(inner)),
            });
            Vec::from_iter(parts).join(" ")
        }
        parse(text, &Place::start_of(Path::new("a.cabal"))).map(|items| show(&items))
    }

    #[test]
    fn indentation_and_braces_nest_alike() {
        let expected = "name=a library()[x=1|2 if(os(linux))[y=3] else()[y=a == {1, 2}]] z=4";
        for text in [
            "Name : a\r\nlibrary -- it\n  x:\n    1\n-- no\n\n   2\n  if os(linux)\n\t\t\ty: 3\n  else\n   y: a == {1, 2}\nz: 4",
            "name: a\nlibrary\n{\nx: 1\n 2\nif os(linux) { y: 3 } else {\n  y: a == {1, 2}\n    }\n}\nz: {\n4\n}",
        ] {
            assert_eq!(outline(text).unwrap().replace("4|", "4"), expected);
        }
    }

    #[test]
    fn errors_have_places() {
        let error = |text: &str| outline(text).unwrap_err();
        assert!(error("a: 1\nlibrary {\n b: 2").starts_with("a.cabal:2:1: error: this section"));
        assert!(error("a: 1\n}").starts_with("a.cabal:2:1: error: this `}`"));
        assert!(error("library\n  = 1").starts_with("a.cabal:2:3: error: expected a field"));
        assert!(error(&"if true {\n".repeat(100_000)).contains("nest deeper than 64"));
    }

    #[test]
    fn words_may_be_quoted() {
        let text = r#"a,b  "c d" -DV="1" "-DW=\"2\"""#;
        assert_eq!(
            words(text, ","),
            ["a", "b", "c d", "-DV=\"1\"", "-DW=\"2\""]
        );
    }
}
