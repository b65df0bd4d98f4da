//! One buffered file.
//!
//! An operation that may take long fails as `Interrupted` every so often, and loses
//! nothing by it. The caller then looks for interrupts, and tries again.

use super::device::Device;
use std::io::{Error, ErrorKind, Result, SeekFrom};

const BUFFER_BYTES: usize = 16 << 10;
/// How much of one large write is buffered at a time.
const PIECE_BYTES: usize = 256 << 10;
const WAIT_MS: i32 = 10;
const END_OF_FILE: i64 = 0x110000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Buffering {
    None = 0,
    Line = 1,
    Block = 2,
}

pub struct Stream {
    device: Device,
    /// As 0, 1 or 2, if it is a standard stream.
    standard: Option<i64>,
    /// A write could wait for the reader past a deadline, so it first asks for room.
    wary: bool,
    buffering: Buffering,
    binary: bool,
    output: Vec<u8>,
    input: Vec<u8>,
    /// How much of `input` has been read.
    consumed: usize,
    /// The terminal's settings before the program changed them.
    terminal: Option<libc::termios>,
}

pub fn errno<T>(code: i32) -> Result<T> {
    Err(Error::from_raw_os_error(code))
}

fn first_buffering(device: &Device, standard: Option<i64>) -> Buffering {
    if standard == Some(2) {
        Buffering::None
    } else if device.is_terminal() {
        Buffering::Line
    } else {
        Buffering::Block
    }
}

impl Stream {
    pub fn new(device: Device, standard: Option<i64>, timed: bool) -> Stream {
        Stream {
            wary: timed && device.descriptor().is_some() && device.length().is_none(),
            buffering: first_buffering(&device, standard),
            device,
            standard,
            binary: false,
            output: Vec::new(),
            input: Vec::new(),
            consumed: 0,
            terminal: None,
        }
    }

    /// If this is interrupted, only a flush is left to do.
    pub fn put_char(&mut self, code: i64) -> Result<()> {
        match u32::try_from(code).ok().and_then(char::from_u32) {
            _ if self.binary || (0..0x80).contains(&code) => self.put(&[code as u8]),
            Some(c) => self.put(c.encode_utf8(&mut [0; 4]).as_bytes()),
            None => errno(libc::EILSEQ),
        }
    }

    /// Takes what it writes from `rest`. If this is interrupted, flush and then go on.
    #[inline]
    pub fn write(&mut self, rest: &mut &[u8]) -> Result<()> {
        let piece;
        (piece, *rest) = rest.split_at(rest.len().min(PIECE_BYTES));
        self.put(piece)?;
        if rest.is_empty() {
            Ok(())
        } else {
            Err(ErrorKind::Interrupted.into())
        }
    }

    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        if self.consumed < self.input.len() {
            self.unread();
        }
        self.output.extend_from_slice(bytes);
        let due = match self.buffering {
            Buffering::None => true,
            Buffering::Line => bytes.contains(&b'\n'),
            Buffering::Block => false,
        };
        if due || self.output.len() >= BUFFER_BYTES {
            self.flush()
        } else {
            Ok(())
        }
    }

    /// What cannot be written is dropped, so that it is one error and not many.
    pub fn flush(&mut self) -> Result<()> {
        if self.output.is_empty() {
            return Ok(());
        }
        let mut written = 0;
        let result = loop {
            let mut rest = &self.output[written..];
            if self.wary {
                if !self.is_ready(libc::POLLOUT, WAIT_MS) {
                    break Err(ErrorKind::Interrupted.into());
                }
                rest = &rest[..rest.len().min(libc::PIPE_BUF)];
            }
            match self.device.write(rest) {
                Ok(0) => break errno(libc::EIO),
                Ok(count) if written + count == self.output.len() => break Ok(()),
                Ok(count) if count == rest.len() => written += count,
                // A signal may be what cut it short.
                Ok(count) => {
                    written += count;
                    break Err(ErrorKind::Interrupted.into());
                }
                // Another process may have made a shared pipe or terminal non-blocking.
                Err(error)
                    if error.kind() == ErrorKind::WouldBlock
                        && self.device.descriptor().is_some() =>
                {
                    self.wary = true
                }
                Err(error) => break Err(error),
            }
        };
        match &result {
            Err(error) if error.kind() == ErrorKind::Interrupted => {
                _ = self.output.drain(..written)
            }
            _ => self.output.clear(),
        }
        result
    }

    /// Gives unread input back to a file that can seek.
    fn unread(&mut self) {
        if self
            .device
            .seek(SeekFrom::Current(
                self.consumed as i64 - self.input.len() as i64,
            ))
            .is_ok()
        {
            self.input.truncate(self.consumed);
        }
    }

    /// The unread input. It is shorter than `wanted` only at the end of the file.
    fn fill(&mut self, wanted: usize) -> Result<&[u8]> {
        while self.input.len() - self.consumed < wanted {
            self.flush()?;
            if !self.is_ready(libc::POLLIN, WAIT_MS) {
                return Err(ErrorKind::Interrupted.into());
            }
            self.input.drain(..std::mem::take(&mut self.consumed));
            let kept = self.input.len();
            self.input.resize(kept + BUFFER_BYTES, 0);
            let result = self.device.read(&mut self.input[kept..]);
            self.input
                .truncate(kept + result.as_ref().map_or(0, |&count| count));
            match result {
                Ok(0) => break,
                Ok(_) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(&self.input[self.consumed..])
    }

    /// Whether a read or a write would return at once, after waiting up to this long.
    fn is_ready(&self, events: libc::c_short, wait_ms: i32) -> bool {
        let Some(fd) = self.device.descriptor() else {
            return true;
        };
        let mut request = libc::pollfd {
            fd,
            events,
            revents: 0,
        };
        // SAFETY: there is one request.
        unsafe { libc::poll(&mut request, 1, wait_ms) > 0 }
    }

    pub fn get_char(&mut self, peek: bool) -> Result<i64> {
        let Some(&first) = self.fill(1)?.first() else {
            return Ok(END_OF_FILE);
        };
        let (code, length) = if self.binary {
            (first.into(), 1)
        } else {
            let length = utf8_length(first);
            let text = self
                .fill(length)?
                .get(..length)
                .and_then(|bytes| str::from_utf8(bytes).ok());
            let Some(c) = text.and_then(|text| text.chars().next()) else {
                return errno(libc::EILSEQ);
            };
            (u32::from(c), length)
        };
        self.consumed += if peek { 0 } else { length };
        Ok(code.into())
    }

    pub fn read_text(&mut self, line: bool, text: &mut Vec<u8>) -> Result<()> {
        // This makes sure that a whole, valid character is at hand.
        if self.get_char(true)? != END_OF_FILE {
            let at_hand = through_newline(&self.input[self.consumed..], line);
            if self.binary {
                text.extend(
                    at_hand
                        .iter()
                        .map(|&byte| char::from(byte))
                        .collect::<String>()
                        .bytes(),
                );
                self.consumed += at_hand.len();
            } else {
                let valid = at_hand
                    .utf8_chunks()
                    .next()
                    .map_or("", |chunk| chunk.valid());
                text.extend(valid.as_bytes());
                self.consumed += valid.len();
            }
            if line && !text.ends_with(b"\n") {
                return Err(ErrorKind::Interrupted.into());
            }
        }
        Ok(())
    }

    pub fn read(&mut self, most: usize, line: bool, bytes: &mut Vec<u8>) -> Result<()> {
        let at_hand = self.fill(most.min(1))?;
        bytes.extend(through_newline(&at_hand[..at_hand.len().min(most)], line));
        self.consumed += bytes.len();
        Ok(())
    }

    pub fn seek(&mut self, offset: i64, from: i64) -> Result<i64> {
        self.flush()?;
        self.unread();
        let place = match from {
            0 => SeekFrom::Start(offset as u64),
            1 => SeekFrom::Current(offset),
            _ => SeekFrom::End(offset),
        };
        Ok(self.device.seek(place)? as i64)
    }

    pub fn get(&mut self, setting: i64) -> Result<i64> {
        Ok(match setting {
            0 => self.buffering as i64,
            1 => self.binary.into(),
            2 => self
                .terminal_settings()
                .is_some_and(|terminal| terminal.c_lflag & libc::ECHO != 0)
                .into(),
            3 => {
                self.flush()?;
                return (self.device.length()).map_or(errno(libc::EINVAL), |it| Ok(it as i64));
            }
            4 => self.device.is_terminal().into(),
            5 => (self.consumed < self.input.len() || self.is_ready(libc::POLLIN, 0)).into(),
            6 => self.device.length().is_some().into(),
            _ => return errno(libc::EINVAL),
        })
    }

    pub fn set(&mut self, setting: i64, value: i64) -> Result<()> {
        self.flush()?;
        match setting {
            0 => {
                self.buffering = [Buffering::None, Buffering::Line, Buffering::Block]
                    [value.clamp(0, 2) as usize];
                if self.standard == Some(0) {
                    self.set_terminal_flag(libc::ICANON, self.buffering != Buffering::None);
                }
            }
            1 => self.binary = value != 0,
            2 => self.set_terminal_flag(libc::ECHO, value != 0),
            3 => {
                self.device.set_length(value as u64)?;
            }
            _ => return errno(libc::EINVAL),
        }
        Ok(())
    }

    fn terminal_settings(&self) -> Option<libc::termios> {
        let mut settings = std::mem::MaybeUninit::uninit();
        // SAFETY: `tcgetattr` fills the settings if it succeeds.
        unsafe {
            (libc::tcgetattr(self.device.descriptor()?, settings.as_mut_ptr()) == 0)
                .then(|| settings.assume_init())
        }
    }

    fn set_terminal_flag(&mut self, flag: libc::tcflag_t, on: bool) {
        let Some(mut settings) = self.terminal_settings() else {
            return;
        };
        self.terminal.get_or_insert(settings);
        settings.c_lflag = if on {
            settings.c_lflag | flag
        } else {
            settings.c_lflag & !flag
        };
        (settings.c_cc[libc::VMIN], settings.c_cc[libc::VTIME]) = (1, 0);
        self.set_terminal(&settings);
    }

    fn set_terminal(&self, settings: &libc::termios) {
        if let Some(fd) = self.device.descriptor() {
            // SAFETY: the settings are initialised.
            unsafe { libc::tcsetattr(fd, libc::TCSANOW, settings) };
        }
    }
}

fn through_newline(bytes: &[u8], line: bool) -> &[u8] {
    let end = line
        .then(|| bytes.iter().position(|&byte| byte == b'\n'))
        .flatten();
    end.map_or(bytes, |end| &bytes[..=end])
}

impl Drop for Stream {
    fn drop(&mut self) {
        self.terminal
            .inspect(|settings| self.set_terminal(settings));
    }
}

/// How many bytes the character that starts with this one has.
fn utf8_length(first: u8) -> usize {
    (first.leading_ones() as usize).clamp(1, 4)
}
