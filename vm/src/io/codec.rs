//! Converts characters to and from an encoding other than strict UTF-8 and single bytes. All but
//! UTF-8 are the C library's.

use super::stream::errno;
use std::ffi::{CStr, CString};
use std::io::{Error, Result};

/// What the C library's two converters take, roughly.
const ICONV_BYTES: usize = 80 << 10;
/// More than any character takes, with the sequence that shifts to its set.
const MOST_BYTES: usize = 32;
const BYTE_ORDER_MARK: u32 = 0xFEFF;
/// A stray byte stands as this plus its value, as in the names of files.
const STRAY_BYTES: u32 = 0xDC00;
const CODES: &CStr = c"UTF-32LE";

/// What becomes of bytes or a character that the encoding lacks.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Recovery {
    Fail,
    Ignore,
    Replace,
    RoundTrip,
}

/// What the next bytes stand for.
pub enum Decoded {
    /// The character, if they are one, and how many they are.
    Some(Option<u32>, usize),
    Incomplete,
    Invalid,
}

pub struct Codec {
    /// None for UTF-8.
    converters: Option<(Iconv, Iconv)>,
    recovery: Recovery,
    /// The name of the little-endian form, if a byte order mark can choose that.
    reversed: Option<&'static CStr>,
    reads_mark: bool,
    writes_mark: bool,
}

impl Codec {
    /// `name` is as for Haskell's `mkTextEncoding`. Fails with `ENOENT` if there is no such encoding.
    pub fn new(name: &[u8]) -> Result<Codec> {
        let name = String::from_utf8_lossy(name).to_ascii_uppercase();
        let (name, suffix) = name.split_once("//").unwrap_or((&name, ""));
        let recovery = match suffix {
            "" => Recovery::Fail,
            "IGNORE" => Recovery::Ignore,
            "TRANSLIT" => Recovery::Replace,
            "ROUNDTRIP" => Recovery::RoundTrip,
            _ => return errno(libc::ENOENT),
        };
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_.:".contains(c);
        if name.is_empty() || !name.chars().all(is_plain) {
            return errno(libc::ENOENT);
        }
        let plain = name.replace('-', "");
        let (charset, reversed) = match plain.as_str() {
            "UTF8" | "UTF8BOM" => (None, None),
            "UTF16" => (Some(c"UTF-16BE".into()), Some(c"UTF-16LE")),
            "UTF32" => (Some(c"UTF-32BE".into()), Some(c"UTF-32LE")),
            _ => (Some(CString::new(name)?), None),
        };
        let open = |charset: CString| -> Result<_> {
            Ok((Iconv::new(CODES, &charset)?, Iconv::new(&charset, CODES)?))
        };
        let has_mark = reversed.is_some() || plain == "UTF8BOM";
        Ok(Codec {
            converters: charset.map(open).transpose()?,
            recovery,
            reversed,
            reads_mark: has_mark,
            writes_mark: has_mark,
        })
    }

    pub fn size_bytes(&self) -> usize {
        self.converters.as_ref().map_or(0, |_| ICONV_BYTES)
    }

    /// From characters of 32 bits each. This and [`Codec::decode_all`] give the C library all that is
    /// left, which is much quicker. It stops at a character that needs recovery.
    pub fn encode_all(mut self, mut codes: &[u8]) -> Result<Vec<u8>> {
        let (mut bytes, mut piece) = (Vec::new(), vec![0; codes.len() + MOST_BYTES]);
        while let Some((&code, rest)) = codes.split_first_chunk() {
            if let (Some((_, encoder)), false) = (&mut self.converters, self.writes_mark) {
                let (read, written, _) = encoder.convert(Some(codes), &mut piece[..codes.len()]);
                let shifted = encoder.convert(None, &mut piece[written..]).1;
                bytes.extend(&piece[..written + shifted]);
                if read > 0 {
                    codes = &codes[read..];
                    continue;
                }
            }
            self.encode(u32::from_le_bytes(code), &mut bytes)?;
            codes = rest;
        }
        Ok(bytes)
    }

    /// To characters of 32 bits each.
    pub fn decode_all(mut self, mut bytes: &[u8]) -> Result<Vec<u8>> {
        let (mut codes, mut piece) = (Vec::new(), vec![0; 4 * bytes.len()]);
        while !bytes.is_empty() {
            if let (Some((decoder, _)), false) = (&mut self.converters, self.reads_mark) {
                let (read, written, _) = decoder.convert(Some(bytes), &mut piece);
                codes.extend(&piece[..written]);
                bytes = &bytes[read..];
                if read > 0 {
                    continue;
                }
            }
            let Decoded::Some(code, length) = self.decode(bytes, true) else {
                return errno(libc::EILSEQ);
            };
            codes.extend(code.into_iter().flat_map(u32::to_le_bytes));
            bytes = &bytes[length..];
        }
        codes.extend(self.held_back().into_iter().flat_map(u32::to_le_bytes));
        Ok(codes)
    }

    /// Decodes the start of `bytes`, which the next call must not be given again. If they `are_all`,
    /// no more will come.
    pub fn decode(&mut self, bytes: &[u8], are_all: bool) -> Decoded {
        if self.reads_mark
            && let Some(name) = self.reversed
        {
            let mark = &[0xFF, 0xFE, 0, 0][..if name == CODES { 4 } else { 2 }];
            if bytes.starts_with(mark)
                && let (Some((decoder, _)), Ok(other)) =
                    (&mut self.converters, Iconv::new(CODES, name))
            {
                *decoder = other;
            }
        }
        match self.decode_strictly(bytes) {
            Decoded::Some(code, length) => {
                let is_mark = std::mem::take(&mut self.reads_mark) && code == Some(BYTE_ORDER_MARK);
                Decoded::Some(code.filter(|_| !is_mark), length)
            }
            Decoded::Incomplete if !are_all => Decoded::Incomplete,
            _ => match (self.recovery, u32::from(bytes[0])) {
                (Recovery::Fail, _) => Decoded::Invalid,
                (Recovery::Ignore, _) => Decoded::Some(None, 1),
                (Recovery::Replace, _) => {
                    Decoded::Some(Some(char::REPLACEMENT_CHARACTER.into()), 1)
                }
                (Recovery::RoundTrip, byte @ ..0x80) => Decoded::Some(Some(byte), 1),
                (Recovery::RoundTrip, byte) => Decoded::Some(Some(STRAY_BYTES + byte), 1),
            },
        }
    }

    fn decode_strictly(&mut self, bytes: &[u8]) -> Decoded {
        let Some((decoder, _)) = &mut self.converters else {
            let start = &bytes[..bytes.len().min(4)];
            let first = start
                .utf8_chunks()
                .next()
                .and_then(|it| it.valid().chars().next());
            return match (first, str::from_utf8(start)) {
                (Some(c), _) => Decoded::Some(Some(c.into()), c.len_utf8()),
                (_, Err(error)) if error.error_len().is_some() => Decoded::Invalid,
                _ => Decoded::Incomplete,
            };
        };
        let mut code = [0; 4];
        match decoder.convert(Some(&bytes[..bytes.len().min(MOST_BYTES)]), &mut code) {
            (length, 4, _) => Decoded::Some(Some(u32::from_le_bytes(code)), length),
            (length @ 1.., ..) => Decoded::Some(None, length),
            (.., libc::EINVAL) => Decoded::Incomplete,
            _ => Decoded::Invalid,
        }
    }

    /// At the end of the file: a character that was held back in case an accent followed.
    pub fn held_back(&mut self) -> Option<u32> {
        let mut code = [0; 4];
        let (_, written, _) = self.converters.as_mut()?.0.convert(None, &mut code);
        (written == 4).then_some(u32::from_le_bytes(code))
    }

    /// Adds a character to `output`, or fails with `EILSEQ`.
    pub fn encode(&mut self, code: u32, output: &mut Vec<u8>) -> Result<()> {
        if std::mem::take(&mut self.writes_mark) {
            self.encode_strictly(BYTE_ORDER_MARK, output);
        }
        let is_written = self.encode_strictly(code, output)
            || match (self.recovery, code.wrapping_sub(STRAY_BYTES)) {
                (Recovery::Ignore, _) => true,
                (Recovery::Replace, _) => self.encode_strictly('?'.into(), output),
                (Recovery::RoundTrip, byte @ 0x80..=0xFF) => {
                    output.push(byte as u8);
                    true
                }
                _ => false,
            };
        if is_written {
            Ok(())
        } else {
            errno(libc::EILSEQ)
        }
    }

    fn encode_strictly(&mut self, code: u32, output: &mut Vec<u8>) -> bool {
        let (Some(c), mut bytes) = (char::from_u32(code), [0; MOST_BYTES]) else {
            return false;
        };
        let (read, written) = match &mut self.converters {
            None => (4, c.encode_utf8(&mut bytes).len()),
            Some((_, encoder)) => {
                let (read, written, _) = encoder.convert(Some(&code.to_le_bytes()), &mut bytes);
                // This leaves nothing in the converter that closing the file would lose.
                (
                    read,
                    written + encoder.convert(None, &mut bytes[written..]).1,
                )
            }
        };
        output.extend(&bytes[..written]);
        read == 4
    }
}

struct Iconv(libc::iconv_t);

// SAFETY: a descriptor may be used by any one thread at a time.
unsafe impl Send for Iconv {}

impl Iconv {
    fn new(to: &CStr, from: &CStr) -> Result<Iconv> {
        // SAFETY: both are C strings.
        match unsafe { libc::iconv_open(to.as_ptr(), from.as_ptr()) } {
            failure if failure as isize == -1 => errno(libc::ENOENT),
            descriptor => Ok(Iconv(descriptor)),
        }
    }

    /// Yields the bytes read, the bytes written, and the `errno` that ended it or 0. Without
    /// input, it writes what it holds and returns to its first state.
    fn convert(&mut self, input: Option<&[u8]>, output: &mut [u8]) -> (usize, usize, i32) {
        let length = input.map_or(0, <[u8]>::len);
        let mut from = input.map_or(std::ptr::null(), <[u8]>::as_ptr) as *mut libc::c_char;
        let (mut to, mut unread, mut room) = (output.as_mut_ptr().cast(), length, output.len());
        // SAFETY: each pointer comes with its length, and `iconv` does not write to its input.
        let status = unsafe { libc::iconv(self.0, &mut from, &mut unread, &mut to, &mut room) };
        let error = (status == usize::MAX).then(Error::last_os_error);
        let errno = error.and_then(|it| it.raw_os_error()).unwrap_or(0);
        (length - unread, output.len() - room, errno)
    }
}

impl Drop for Iconv {
    fn drop(&mut self) {
        // SAFETY: it is open, and is not used again.
        unsafe { libc::iconv_close(self.0) };
    }
}
