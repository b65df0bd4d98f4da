//! Internal to lazyvm: the bytes of a Haskell or Fleet file to text.
//!
//! The text has no byte order mark, and its lines end in `\n`. Bytes that are not
//! UTF-8 become `STRAY_BYTE`, which the lexers accept only in comments.
#![forbid(unsafe_code)]

/// Stands for bytes that are not UTF-8. It is a noncharacter, so no valid token has it.
pub const STRAY_BYTE: char = '\u{FFFF}';

/// The largest source text, in bytes, before and after preprocessing.
pub const MAX_SOURCE_BYTES: usize = 256 << 20;

/// The text in `bytes`, or why there is none.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(format!(
            "this file is larger than the limit of {} MB",
            MAX_SOURCE_BYTES >> 20
        ));
    }
    if let Some(encoding) = wide_encoding(bytes) {
        return Err(format!(
            "this file is encoded as {encoding}; save it as UTF-8"
        ));
    }
    let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
    let text = match str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => with_stray_bytes(bytes),
    };
    Ok(if text.contains('\r') {
        with_plain_line_ends(&text)
    } else {
        text
    })
}

fn with_stray_bytes(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        if !chunk.invalid().is_empty() {
            text.push(STRAY_BYTE);
        }
    }
    text
}

/// Any number of CRs before an LF are part of that line end, since a file may have been converted
/// twice. Each other CR ends a line itself, as the Haskell report has it.
fn with_plain_line_ends(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let (line, end) = match line.strip_suffix('\n') {
            Some(line) => (line.trim_end_matches('\r'), "\n"),
            None => (line, ""),
        };
        plain.extend([&line.replace('\r', "\n"), end]);
    }
    plain
}

/// Recognises a wide encoding by its byte order mark, or by the zeros in ASCII text.
fn wide_encoding(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Some("UTF-32"),
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => Some("UTF-16"),
        [1..=255, 0, 0, 0, 1..=255, 0, 0, 0, ..] | [0, 0, 0, 1..=255, 0, 0, 0, 1..=255, ..] => {
            Some("UTF-32")
        }
        _ => {
            // The first characters may be of any script, but two in a row are soon ASCII.
            let is_ascii_pair =
                |units: &[u8]| matches!(units, [1..=127, 0, 1..=127, 0] | [0, 1..=127, 0, 1..=127]);
            let mut start = bytes.windows(4).step_by(2).take(64);
            start.any(is_ascii_pair).then_some("UTF-16")
        }
    }
}
