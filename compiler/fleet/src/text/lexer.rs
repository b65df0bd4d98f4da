//! Splits text into tokens, and pairs the brackets, so that the parser can skip
//! a body in constant time while it looks ahead for declarations.

use super::{Mistake, Parsed};
use crate::Prim;
use lazyvm_decode::STRAY_BYTE;
use unicode_general_category::{GeneralCategory, get_general_category};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Word,
    /// A name in backquotes.
    Quoted,
    String,
    Char,
    Number,
    /// `#` and digits.
    Tag,
    Punctuation,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub class: Class,
    /// As written, with any quotes.
    pub text: &'a str,
    pub offset: usize,
    pub starts_line: bool,
    /// The index of the token after this one, or after its group if it opens one.
    pub after: usize,
}

/// Whether a word can be neither a variable nor, without backquotes, a top-level name.
pub fn is_reserved(word: &str) -> bool {
    const KEYWORDS: &[&str] = &[
        "_",
        "box",
        "case",
        "else",
        "eval",
        "fn",
        "if",
        "inf",
        "io",
        "join",
        "jump",
        "loop",
        "nan",
        "once",
        "raise",
        "rec",
        "return",
        "state",
        "switch",
        "thunk",
        "unreachable",
    ];
    KEYWORDS.contains(&word) || Prim::from_name(word).is_some()
}

/// Whether it is a word in ASCII, which every release reads without backquotes.
pub fn is_word(text: &str) -> bool {
    text.bytes().next().is_some_and(starts_word) && text.bytes().all(continues_word)
}

fn starts_word(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || matches!(byte, b'_' | b'$')
}

fn continues_word(byte: u8) -> bool {
    starts_word(byte) || byte.is_ascii_digit() || matches!(byte, b'.' | b'\'')
}

/// The last token is always of class `End`.
pub fn tokenise(text: &str) -> Parsed<Vec<Token<'_>>> {
    let bytes = text.as_bytes();
    let mut tokens: Vec<Token> = Vec::new();
    let mut open = Vec::new();
    let mut starts_line = true;
    let mut offset = code_start(text);
    loop {
        let (class, end) = match bytes.get(offset) {
            None => (Class::End, offset),
            Some(b';') => {
                offset = line_end(bytes, offset);
                continue;
            }
            Some(byte) if byte.is_ascii_whitespace() => {
                starts_line |= *byte == b'\n';
                offset += 1;
                continue;
            }
            Some(_) => scan(text, offset)?,
        };
        let token = Token {
            class,
            text: &text[offset..end],
            offset,
            starts_line,
            after: tokens.len() + 1,
        };
        tokens.push(token);
        match token.text {
            "(" | "[" | "{" => open.push(tokens.len() - 1),
            ")" | "]" | "}" => match open.pop().map(|index| &mut tokens[index]) {
                Some(opener) if closer(opener.text) == token.text => opener.after = token.after,
                Some(opener) => {
                    let (wanted, found) = (closer(opener.text), token.text);
                    let cause = format!("expected `{wanted}`, found `{found}`");
                    return Err(Mistake::new(offset, cause));
                }
                None => return Err(Mistake::new(offset, "this bracket closes nothing")),
            },
            _ => {}
        }
        if class == Class::End {
            return match open.pop() {
                Some(index) => Err(Mistake::new(
                    tokens[index].offset,
                    "this bracket is never closed",
                )),
                None => Ok(tokens),
            };
        }
        (offset, starts_line) = (end, false);
    }
}

/// Where the first byte that was not UTF-8 is, other than in a comment.
pub fn first_stray_byte(text: &str) -> Option<usize> {
    let (bytes, mut offset) = (text.as_bytes(), code_start(text));
    loop {
        let end = match text[offset..].chars().next()? {
            ';' => {
                offset = line_end(bytes, offset);
                continue;
            }
            other => scan(text, offset).map_or(offset + other.len_utf8(), |token| token.1),
        };
        if let Some(distance) = text[offset..end].find(STRAY_BYTE) {
            return Some(offset + distance);
        }
        // A quotation that is not closed is reported as such.
        if end == offset + 1 && matches!(bytes[offset], b'"' | b'\'' | b'`') {
            return None;
        }
        offset = end;
    }
}

/// Passes over a first line that starts with `#!`.
fn code_start(text: &str) -> usize {
    match text.starts_with("#!") {
        true => line_end(text.as_bytes(), 0),
        false => 0,
    }
}

fn line_end(bytes: &[u8], from: usize) -> usize {
    span(bytes, from, |byte| byte != b'\n')
}

fn word_end(text: &str, start: usize) -> usize {
    let continues = |c: char| match c.is_ascii() {
        true => continues_word(c as u8),
        // An accent may be saved as a character of its own.
        false => c.is_alphanumeric() || get_general_category(c) == GeneralCategory::NonspacingMark,
    };
    let length = text[start..].find(|c| !continues(c));
    length.map_or(text.len(), |length| start + length)
}

fn closer(opener: &str) -> &'static str {
    match opener {
        "(" => ")",
        "[" => "]",
        _ => "}",
    }
}

/// The class and the end of the token that starts at `start`.
fn scan(text: &str, start: usize) -> Parsed<(Class, usize)> {
    let bytes = text.as_bytes();
    Ok(match bytes[start..] {
        [b'-', b'>', ..] => (Class::Punctuation, start + 2),
        [
            b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b':' | b'=' | b'|' | b'@',
            ..,
        ] => (Class::Punctuation, start + 1),
        [b'`', ..] => (Class::Quoted, quotation_end(bytes, start)?),
        [b'"', ..] => (Class::String, quotation_end(bytes, start)?),
        [b'\'', ..] => (Class::Char, quotation_end(bytes, start)?),
        [b'#', b'0'..=b'9', ..] => (Class::Tag, span(bytes, start + 1, continues_word)),
        [b'0'..=b'9', ..] | [b'-', b'0'..=b'9' | b'i', ..] => {
            let end = span(bytes, start + 1, continues_word);
            match bytes[end - 1..] {
                [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
                    (Class::Number, span(bytes, end + 1, continues_word))
                }
                _ => (Class::Number, end),
            }
        }
        [first, ..] if starts_word(first) => (Class::Word, word_end(text, start)),
        _ if text[start..].starts_with(char::is_alphabetic) => (Class::Word, word_end(text, start)),
        _ => {
            let found = text[start..].chars().next().unwrap_or_default();
            return Err(Mistake::new(
                start,
                format!("unexpected character {found:?}"),
            ));
        }
    })
}

fn span(bytes: &[u8], from: usize, belongs: impl Fn(u8) -> bool) -> usize {
    from + bytes[from..].iter().take_while(|&&b| belongs(b)).count()
}

fn quotation_end(bytes: &[u8], start: usize) -> Parsed<usize> {
    let mut at = start + 1;
    loop {
        match bytes.get(at) {
            None | Some(b'\n') => {
                return Err(Mistake::new(
                    start,
                    "this quotation is not closed on its line",
                ));
            }
            Some(b'\\') => at += 2,
            Some(&byte) if byte == bytes[start] => return Ok(at + 1),
            Some(_) => at += 1,
        }
    }
}
