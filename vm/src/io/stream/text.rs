//! The text of a stream that has a [`Codec`].

use super::{BUFFER_BYTES, END_OF_FILE, PIECE_BYTES, Stream, errno};
use crate::io::codec::{Codec, Decoded};
use std::collections::VecDeque;
use std::io::{ErrorKind, Result};

pub struct Converter {
    pub codec: Codec,
    /// The characters at the start of the unread input, each with the bytes up to its end. They
    /// are kept since a codec has state, and can decode nothing twice.
    ahead: VecDeque<(u32, usize)>,
    /// How much of the unread input has been decoded, and how much of that is after those.
    decoded_bytes: usize,
    skipped_bytes: usize,
}

impl Converter {
    pub fn new(codec: Codec) -> Converter {
        Converter {
            codec,
            ahead: VecDeque::new(),
            decoded_bytes: 0,
            skipped_bytes: 0,
        }
    }

    pub fn size_bytes(&self) -> usize {
        self.codec.size_bytes() + self.ahead.capacity() * size_of::<(u32, usize)>()
    }

    /// For when the unread input has changed in another way.
    pub fn forget(&mut self) {
        self.ahead.clear();
        (self.decoded_bytes, self.skipped_bytes) = (0, 0);
    }

    fn push(&mut self, code: u32) {
        (self.ahead).push_back((code, std::mem::take(&mut self.skipped_bytes)));
    }
}

impl Stream {
    fn converter(&mut self) -> &mut Converter {
        self.converter.as_mut().expect("it has one")
    }

    /// Decodes one more character. False at the end of the file, or if it may not `wait` for input.
    fn decode_next(&mut self, wait: bool) -> Result<bool> {
        let mut is_at_end = false;
        loop {
            let converter = self.converter.as_mut().expect("it has one");
            let decoded = match &self.input[self.consumed + converter.decoded_bytes..] {
                [] if is_at_end => {
                    let last = converter.codec.held_back();
                    return Ok(last.map(|code| converter.push(code)).is_some());
                }
                [] => Decoded::Incomplete,
                bytes => converter.codec.decode(bytes, is_at_end),
            };
            match decoded {
                Decoded::Some(code, length) => {
                    converter.decoded_bytes += length;
                    converter.skipped_bytes += length;
                    if let Some(code) = code {
                        converter.push(code);
                        return Ok(true);
                    }
                }
                _ if !wait => return Ok(false),
                Decoded::Invalid => return errno(libc::EILSEQ),
                // An endless run of bytes that are ignored must not keep the thread.
                Decoded::Incomplete if converter.skipped_bytes >= BUFFER_BYTES => {
                    let skipped = std::mem::take(&mut converter.skipped_bytes);
                    match converter.ahead.back_mut() {
                        Some(last) => last.1 += skipped,
                        None => {
                            converter.decoded_bytes -= skipped;
                            self.consumed += skipped;
                        }
                    }
                    return Err(ErrorKind::Interrupted.into());
                }
                Decoded::Incomplete => is_at_end = !self.read_more()?,
            }
        }
    }

    fn take_decoded(&mut self) -> Option<u32> {
        let (code, length) = self.converter().ahead.pop_front()?;
        self.converter().decoded_bytes -= length;
        self.consumed += length;
        Some(code)
    }

    pub(super) fn convert_char(&mut self, peek: bool) -> Result<i64> {
        if self.converter().ahead.is_empty() {
            self.decode_next(true)?;
        }
        let code = match peek {
            true => self.converter().ahead.front().map(|it| it.0),
            false => self.take_decoded(),
        };
        Ok(code.map_or(END_OF_FILE, i64::from))
    }

    /// As UTF-8. A surrogate is replaced unless the caller `takes_surrogates`.
    pub(super) fn convert_text(
        &mut self,
        line: bool,
        takes_surrogates: bool,
        text: &mut Vec<u8>,
    ) -> Result<()> {
        // Nothing is decoded past a newline before that line has been taken.
        let has_line = |it: &Converter| it.ahead.back().is_some_and(|last| last.0 == 10);
        let mut has_more = true;
        while has_more && !(line && has_line(self.converter())) {
            let count = self.converter().ahead.len();
            has_more = self.decode_next(line || count == 0)?;
            if line && has_more && (count + 1).is_multiple_of(PIECE_BYTES) {
                return Err(ErrorKind::Interrupted.into());
            }
        }
        while let Some(code) = self.take_decoded() {
            match char::from_u32(code) {
                None if takes_surrogates => text.extend(
                    [0xED, 0x80 | (code >> 6 & 0x3F), 0x80 | (code & 0x3F)].map(|it| it as u8),
                ),
                c => {
                    let c = c.unwrap_or(char::REPLACEMENT_CHARACTER);
                    text.extend(c.encode_utf8(&mut [0; 4]).as_bytes())
                }
            }
        }
        Ok(())
    }
}
