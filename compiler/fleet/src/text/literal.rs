//! Numbers and quotations, read and written side by side so that they agree.

use super::lexer::Token;
use super::{Mistake, Parsed};
use dashu_int::IBig;
use std::fmt::Write;

/// The NaN that is written `nan`. Any other is written with its bits.
pub const PLAIN_NAN: u64 = 0x7ff8 << 48;

pub enum Number {
    Int(i64),
    /// Does not fit an `i64`.
    Big(IBig),
    Float(u64),
}

pub fn number(token: Token) -> Parsed<Number> {
    let text = token.text;
    let digits = text.strip_prefix('-').unwrap_or(text);
    let number = if let Some(hex) = text.strip_prefix("0x") {
        let bits = u64::from_str_radix(hex, 16).ok();
        bits.map(|bits| Number::Int(bits as i64))
    } else if digits.bytes().all(|byte| byte.is_ascii_digit()) {
        let small = text.parse().ok().map(Number::Int);
        small.or_else(|| text.parse().ok().map(Number::Big))
    } else {
        let float = text.parse::<f64>().ok();
        float.map(|float| Number::Float(float.to_bits()))
    };
    number.ok_or_else(|| Mistake::new(token.offset, format!("`{text}` is not a number")))
}

pub fn float_text(bits: u64) -> String {
    match f64::from_bits(bits) {
        _ if bits == PLAIN_NAN => "nan".into(),
        float if float.is_nan() => format!("nan({bits:#x})"),
        float => format!("{float:?}"),
    }
}

/// The bytes between a token's quotes.
pub fn unquote(token: Token) -> Parsed<Vec<u8>> {
    let inside = &token.text[1..token.text.len() - 1];
    let mut bytes = Vec::with_capacity(inside.len());
    let mut rest = inside;
    while let Some((plain, escaped)) = rest.split_once('\\') {
        bytes.extend(plain.as_bytes());
        rest = escape(escaped, &mut bytes).ok_or_else(|| {
            let cause = r#"the escapes are \n \r \t \\ \" \' \` \xHH and \u{H...}"#;
            Mistake::new(token.offset + inside.len() - escaped.len(), cause)
        })?;
    }
    bytes.extend(rest.as_bytes());
    Ok(bytes)
}

/// Decodes the escape whose backslash precedes `text`, and yields what follows it.
fn escape<'a>(text: &'a str, bytes: &mut Vec<u8>) -> Option<&'a str> {
    let hex = |digits: &str| {
        u32::from_str_radix(digits, 16)
            .ok()
            .filter(|_| !digits.starts_with('+'))
    };
    let (letter, mut rest) = text.split_at_checked(1)?;
    match letter {
        "n" => bytes.push(b'\n'),
        "r" => bytes.push(b'\r'),
        "t" => bytes.push(b'\t'),
        "\\" | "\"" | "'" | "`" => bytes.extend(letter.as_bytes()),
        "x" => {
            let digits;
            (digits, rest) = rest.split_at_checked(2)?;
            bytes.push(hex(digits)? as u8);
        }
        "u" => {
            let digits;
            (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            let c = char::from_u32(hex(digits)?)?;
            bytes.extend(c.encode_utf8(&mut [0; 4]).as_bytes());
        }
        _ => return None,
    }
    Some(rest)
}

pub fn unquote_text(token: Token) -> Parsed<String> {
    String::from_utf8(unquote(token)?)
        .map_err(|_| Mistake::new(token.offset, "this must be valid UTF-8"))
}

pub fn character(token: Token) -> Parsed<char> {
    (unquote_text(token)?.parse())
        .map_err(|_| Mistake::new(token.offset, "expected one character between the quotes"))
}

pub fn quote(bytes: &[u8], mark: char) -> String {
    let mut text = String::from(mark);
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\n' | '\r' | '\t' | '\\' => text.extend(c.escape_default()),
                _ if c == mark => text.extend(['\\', c]),
                _ if c == ' ' || c.is_ascii_graphic() || c.is_alphanumeric() => text.push(c),
                _ => text.extend(c.escape_unicode()),
            }
        }
        for byte in chunk.invalid() {
            _ = write!(text, "\\x{byte:02x}");
        }
    }
    text.push(mark);
    text
}
