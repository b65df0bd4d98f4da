//! The bytes of a file to text.
//!
//! The text has no byte order mark, and its lines end in `\n`. Bytes that are not
//! UTF-8 become `STRAY_BYTE`, which the lexer accepts only in comments.

/// Stands for bytes that are not UTF-8. It is a noncharacter, so no valid token has it.
pub(crate) const STRAY_BYTE: char = '\u{FFFF}';

/// The largest source text, in bytes, before and after preprocessing.
pub const MAX_SOURCE_BYTES: usize = 256 << 20;

/// The text in `bytes`, or why there is none.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, String> {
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
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        if !chunk.invalid().is_empty() {
            text.push(STRAY_BYTE);
        }
    }
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n")
    } else {
        text
    })
}

/// Recognises a wide encoding by its byte order mark, or by the zeros in ASCII text.
fn wide_encoding(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Some("UTF-32"),
        [0xFF, 0xFE, ..]
        | [0xFE, 0xFF, ..]
        | [1..=255, 0, 1..=255, 0, ..]
        | [0, 1..=255, 0, 1..=255, ..] => Some("UTF-16"),
        _ => None,
    }
}
