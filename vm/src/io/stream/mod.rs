//! One buffered file.
//!
//! An operation fails as `WouldBlock` where it would have to wait, and one that takes long fails
//! as `Interrupted` every so often. It loses nothing by either. See Note [Waiting for files].

mod text;

use super::codec::Codec;
use super::device::Device;
use std::io::{Error, ErrorKind, Result, SeekFrom};
use std::os::fd::RawFd;

const BUFFER_BYTES: usize = 16 << 10;
/// How much of one large write is buffered at a time.
const PIECE_BYTES: usize = 64 << 10;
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
    /// It is a pipe, a terminal or the like, which may not be ready.
    is_slow: bool,
    /// Nothing else wants this thread meanwhile, so a write may wait in the system.
    pub may_block: bool,
    /// Bytes have gone to or from the device since this was last cleared.
    pub has_moved: bool,
    /// What the last operation that would block was waiting for, as for `poll`.
    events: libc::c_short,
    buffering: Buffering,
    binary: bool,
    /// None for strict UTF-8 and in binary mode.
    converter: Option<Box<text::Converter>>,
    output: Vec<u8>,
    input: Vec<u8>,
    /// How much of `input` has been read.
    consumed: usize,
    /// The unread input has no newline before this place.
    searched: usize,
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
    pub fn new(device: Device, standard: Option<i64>) -> Stream {
        Stream {
            is_slow: device.descriptor().is_some() && device.length().is_none(),
            may_block: false,
            has_moved: false,
            events: 0,
            buffering: first_buffering(&device, standard),
            device,
            standard,
            binary: false,
            converter: None,
            output: Vec::new(),
            input: Vec::new(),
            consumed: 0,
            searched: 0,
            terminal: None,
        }
    }

    #[inline]
    pub fn size_bytes(&self) -> usize {
        let converter_bytes = self.converter.as_ref().map_or(0, |it| it.size_bytes());
        2 * size_of::<Stream>() + self.input.capacity() + self.output.capacity() + converter_bytes
    }

    pub fn descriptor(&self) -> Option<RawFd> {
        self.device.descriptor()
    }

    /// What the last operation that would block was waiting for.
    pub fn awaited(&self) -> Option<(RawFd, libc::c_short)> {
        Some((self.descriptor()?, self.events))
    }

    /// The length of the line that is being gathered, if it is long.
    pub fn line_bytes(&self) -> usize {
        Some(self.input.len() - self.consumed)
            .filter(|&it| it > PIECE_BYTES)
            .unwrap_or(0)
    }

    fn would_block<T>(&mut self, events: libc::c_short) -> Result<T> {
        self.events = events;
        Err(ErrorKind::WouldBlock.into())
    }

    /// Goes before a write, so that the buffer does not grow while the device is not ready.
    #[inline]
    pub fn flush_if_full(&mut self) -> Result<()> {
        match self.output.len() >= BUFFER_BYTES {
            true => self.flush(),
            false => Ok(()),
        }
    }

    /// If this is interrupted, only a flush is left to do.
    pub fn put_char(&mut self, code: i64) -> Result<()> {
        if let Some(converter) = &mut self.converter {
            let mut bytes = Vec::new();
            (converter.codec).encode(code.try_into().unwrap_or(u32::MAX), &mut bytes)?;
            return self.put(&bytes);
        }
        match u32::try_from(code).ok().and_then(char::from_u32) {
            _ if self.binary || (0..0x80).contains(&code) => self.put(&[code as u8]),
            Some(c) => self.put(c.encode_utf8(&mut [0; 4]).as_bytes()),
            None => errno(libc::EILSEQ),
        }
    }

    /// Takes what it writes from `rest`. If this is interrupted and that is empty, only a flush is left.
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
            let is_wary = self.is_slow && !self.may_block;
            if is_wary {
                // A pipe that is ready takes this much without waiting.
                if !self.is_ready(libc::POLLOUT, 0) {
                    break self.would_block(libc::POLLOUT);
                }
                rest = &rest[..rest.len().min(libc::PIPE_BUF)];
            }
            match self.device.write(rest) {
                Ok(0) => break errno(libc::EIO),
                Ok(count) => {
                    let is_short = count < rest.len();
                    (written, self.has_moved) = (written + count, true);
                    if written == self.output.len() {
                        break Ok(());
                    }
                    // A signal may be what cut it short.
                    if is_short {
                        break Err(ErrorKind::Interrupted.into());
                    }
                }
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    break self.would_block(libc::POLLOUT);
                }
                Err(error) => break Err(error),
            }
        };
        match result.as_ref().map_err(Error::kind) {
            Err(ErrorKind::Interrupted | ErrorKind::WouldBlock) => _ = self.output.drain(..written),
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
            self.searched = 0;
            self.forget_decoded();
        }
    }

    /// The unread input. It is shorter than `wanted` only at the end of the file.
    fn fill(&mut self, wanted: usize) -> Result<&[u8]> {
        while self.input.len() - self.consumed < wanted && self.read_more()? {}
        Ok(&self.input[self.consumed..])
    }

    /// Adds to the unread input. False at the end of the file.
    fn read_more(&mut self) -> Result<bool> {
        self.flush()?;
        if self.is_slow && !self.is_ready(libc::POLLIN, 0) {
            return self.would_block(libc::POLLIN);
        }
        self.drop_consumed();
        let kept = self.input.len();
        if self.input.capacity() < kept + BUFFER_BYTES {
            self.input.reserve_exact(BUFFER_BYTES + kept / 8);
        }
        self.input.resize(kept + BUFFER_BYTES, 0);
        let result = self.device.read(&mut self.input[kept..]);
        let count = *result.as_ref().unwrap_or(&0);
        self.input.truncate(kept + count);
        self.has_moved |= count > 0;
        match result {
            Err(error) if error.kind() == ErrorKind::WouldBlock => self.would_block(libc::POLLIN),
            result => result.map(|count| count > 0),
        }
    }

    fn forget_decoded(&mut self) {
        self.converter.iter_mut().for_each(|it| it.forget());
    }

    pub fn set_codec(&mut self, codec: Codec) {
        (self.binary, self.converter) = (false, Some(Box::new(text::Converter::new(codec))));
    }

    /// Another stream on a copy of the descriptor, which goes on where the guest has read to.
    pub fn duplicate(&mut self) -> Result<Stream> {
        self.unread();
        let mut copy = Stream::new(Device::Opened(self.device.duplicate()?), None);
        copy.buffering = self.buffering;
        Ok(copy)
    }

    /// A descriptor for another process. A reader or writer of the host's has none.
    pub fn lend(&mut self) -> Result<std::fs::File> {
        self.unread();
        self.device
            .duplicate()
            .or_else(|error| match self.descriptor() {
                Some(_) => Err(error),
                None => errno(libc::ENOTSUP),
            })
    }

    fn drop_consumed(&mut self) {
        self.searched = self.searched.saturating_sub(self.consumed);
        self.input.drain(..std::mem::take(&mut self.consumed));
    }

    /// Where the next line ends in the input. None of it is consumed until all of it is there.
    fn fill_line(&mut self) -> Result<usize> {
        loop {
            let from = self.searched.max(self.consumed);
            if let Some(place) = self.input[from..].iter().position(|&byte| byte == b'\n') {
                return Ok(from + place + 1);
            }
            self.searched = self.input.len();
            if !self.read_more()? {
                return Ok(self.input.len());
            }
            if self.line_bytes() > 0 {
                return Err(ErrorKind::Interrupted.into());
            }
        }
    }

    /// Whether a read or a write would return at once, after waiting up to this long.
    pub fn is_ready(&self, events: libc::c_short, wait_ms: i32) -> bool {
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
        if self.converter.is_some() {
            return self.convert_char(peek);
        }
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

    pub fn read_text(
        &mut self,
        line: bool,
        takes_surrogates: bool,
        text: &mut Vec<u8>,
    ) -> Result<()> {
        if self.converter.is_some() {
            return self.convert_text(line, takes_surrogates, text);
        }
        let end = match line {
            true => self.fill_line()?,
            // This makes sure that a whole, valid character is at hand.
            false => self.get_char(true).map(|_| self.input.len())?,
        };
        let at_hand = &self.input[self.consumed..end];
        if self.binary {
            *text = String::from_iter(at_hand.iter().map(|&byte| char::from(byte))).into_bytes();
            self.consumed = end;
        } else {
            let valid = at_hand.utf8_chunks().next().map_or("", |it| it.valid());
            self.consumed += valid.len();
            if line && self.consumed < end {
                return errno(libc::EILSEQ);
            }
            text.extend(valid.as_bytes());
        }
        if self.input.capacity() > 2 * PIECE_BYTES {
            self.drop_consumed();
            self.input.shrink_to_fit();
        }
        Ok(())
    }

    pub fn read(&mut self, most: usize, line: bool) -> Result<&[u8]> {
        let at_hand = self.fill(most.min(1))?;
        let count = through_newline(&at_hand[..at_hand.len().min(most)], line).len();
        self.consumed += count;
        self.forget_decoded();
        Ok(&self.input[self.consumed - count..self.consumed])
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
            1 => (self.binary, self.converter) = (value != 0, None),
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
