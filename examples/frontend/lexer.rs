//! Source text to tokens.

/// Both count from 1.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub line: u32,
    pub column: u32,
}

pub type Failure = (Place, String);

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Int(i64),
    Name(String),
    /// A keyword or punctuation. A string is `"`, then `Text`s and `${ ... }`s, and `"`.
    Mark(&'static str),
    Text(String),
    End,
}

const KEYWORDS: [&str; 9] = [
    "let", "in", "rec", "if", "then", "else", "assert", "inherit", "or",
];
/// Each comes before those that it starts with.
const MARKS: [&str; 30] = [
    "...", "${", "++", "//", "==", "!=", "<=", ">=", "&&", "||", "+", "-", "*", "/", "<", ">", "!",
    "?", ".", ",", ":", ";", "=", "(", ")", "[", "]", "{", "}", "\"",
];

struct Lexer<'s> {
    rest: &'s str,
    place: Place,
}

pub fn tokens(source: &str) -> Result<Vec<(Token, Place)>, Failure> {
    let mut lexer = Lexer {
        rest: source.trim_start_matches('\u{feff}'),
        place: Place { line: 1, column: 1 },
    };
    // The strings and braces that are open.
    let (mut tokens, mut open) = (Vec::new(), Vec::new());
    loop {
        let is_in_string = open.last() == Some(&"\"");
        if !is_in_string {
            lexer.skip_space()?;
        }
        let place = lexer.place;
        let token = if is_in_string {
            lexer.in_string()?
        } else {
            lexer.token()?
        };
        match token {
            Token::Mark("\"") if is_in_string => _ = open.pop(),
            Token::Mark(mark @ ("\"" | "{" | "${")) => open.push(mark),
            Token::Mark("}") => _ = open.pop(),
            _ => {}
        }
        tokens.push((token.clone(), place));
        if token == Token::End {
            return Ok(tokens);
        }
    }
}

impl<'s> Lexer<'s> {
    fn take(&mut self, length: usize) -> &'s str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        for c in taken.chars() {
            self.place.line += u32::from(c == '\n');
            self.place.column = if c == '\n' { 1 } else { self.place.column + 1 };
        }
        taken
    }

    fn take_while(&mut self, fits: impl Fn(char) -> bool) -> &'s str {
        self.take(self.rest.find(|c| !fits(c)).unwrap_or(self.rest.len()))
    }

    fn skip_space(&mut self) -> Result<(), Failure> {
        loop {
            self.take_while(char::is_whitespace);
            if self.rest.starts_with('#') {
                self.take_while(|c| c != '\n');
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let end = comment
                    .find("*/")
                    .ok_or((self.place, "this comment has no end".into()))?;
                self.take(end + 4);
            } else {
                return Ok(());
            }
        }
    }

    fn token(&mut self) -> Result<Token, Failure> {
        let (place, Some(first)) = (self.place, self.rest.chars().next()) else {
            return Ok(Token::End);
        };
        if first.is_ascii_digit() {
            let number = self.take_while(|c| c.is_ascii_digit()).parse();
            return number
                .map(Token::Int)
                .or(Err((place, "this number is too large".into())));
        }
        if first.is_ascii_alphabetic() || first == '_' {
            let word = self.take_while(|c| c.is_ascii_alphanumeric() || "_'-".contains(c));
            let keyword = KEYWORDS.into_iter().find(|&keyword| keyword == word);
            return Ok(keyword.map_or(Token::Name(word.into()), Token::Mark));
        }
        let mark = MARKS.into_iter().find(|mark| self.rest.starts_with(mark));
        let mark = mark.ok_or((place, format!("unexpected {first:?}")))?;
        self.take(mark.len());
        Ok(Token::Mark(mark))
    }

    fn in_string(&mut self) -> Result<Token, Failure> {
        let mut text = String::new();
        while !self.rest.starts_with('"') && !self.rest.starts_with("${") {
            let is_escaped = self.rest.starts_with('\\');
            self.take(usize::from(is_escaped));
            let c = self
                .rest
                .chars()
                .next()
                .ok_or((self.place, "a string has no end".into()))?;
            self.take(c.len_utf8());
            text.push(match c {
                'n' if is_escaped => '\n',
                't' if is_escaped => '\t',
                'r' if is_escaped => '\r',
                _ => c,
            });
        }
        if text.is_empty() {
            self.token()
        } else {
            Ok(Token::Text(text))
        }
    }
}
