//! Buffered files. The buffers are the machine's, not the guest's, so that they
//! are flushed however the program ends.

use super::text::utf8_length;
use super::{Failure, Results, raw};
use crate::interrupt::Reason;
use crate::machine::Machine;
use crate::options::Stop;
use lazyvm_fleet::{Prim, Raise};
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs::{File, OpenOptions};
use std::io::{Error, ErrorKind, IsTerminal, Read, Result, Seek, SeekFrom, Write};
use std::mem::ManuallyDrop;
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::ffi::OsStrExt;

const BUFFER_BYTES: usize = 16 << 10;
const KEPT_INPUT_BYTES: usize = 2 << 20;
const WAIT_MS: i32 = 50;
const END_OF_FILE: i64 = 0x110000;
const STANDARD_STREAMS: i64 = 3;

/// What the program sees of the process.
pub struct Host {
    streams: BTreeMap<i64, Stream>,
    last_number: i64,
    /// Something outside has seen the program, other than through a stream that is open.
    pub seen: bool,
    pub args: Vec<Vec<u8>>,
    /// Read from the process when first needed. Changes stay here.
    pub environment: Option<Vec<(Vec<u8>, Vec<u8>)>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Buffering {
    None = 0,
    Line = 1,
    Block = 2,
}

struct Stream {
    /// The standard streams belong to the process, and are never closed.
    file: ManuallyDrop<File>,
    owned: bool,
    buffering: Buffering,
    binary: bool,
    output: Vec<u8>,
    input: Vec<u8>,
    /// How much of `input` has been read.
    consumed: usize,
    /// What was done with it cannot be undone. Until then, a standard stream keeps all its input.
    seen: bool,
    /// The terminal's settings before the program changed them.
    terminal: Option<libc::termios>,
}

/// A count, or a negated `errno`.
pub fn status(result: Result<i64>) -> i64 {
    result.unwrap_or_else(|error| -i64::from(error.raw_os_error().unwrap_or(libc::EINVAL)))
}

fn errno<T>(code: i32) -> Result<T> {
    Err(Error::from_raw_os_error(code))
}

impl Host {
    pub fn new(args: Vec<Vec<u8>>) -> Host {
        // SAFETY: these descriptors are open, and `Stream` closes only what it owns.
        let standard = |number: i64| {
            (
                number,
                Stream::new(unsafe { File::from_raw_fd(number as i32) }, false),
            )
        };
        let mut streams: BTreeMap<_, _> = (0..STANDARD_STREAMS).map(standard).collect();
        streams
            .entry(2)
            .and_modify(|stderr| stderr.buffering = Buffering::None);
        Host {
            streams,
            last_number: STANDARD_STREAMS - 1,
            seen: false,
            args,
            environment: None,
        }
    }

    /// A reader that has gone away is no error: it did not want the rest.
    pub fn flush_all(&mut self) -> Result<()> {
        let results: Vec<_> = self.streams.values_mut().map(Stream::flush).collect();
        results
            .into_iter()
            .filter(|result| !matches!(result, Err(error) if error.kind() == ErrorKind::BrokenPipe))
            .collect()
    }

    /// See Note [Starting again].
    pub fn can_rewind(&self) -> bool {
        !self.seen && self.streams.values().all(|stream| !stream.seen)
    }

    /// Goes back to how things were before the program started.
    pub fn rewind(&mut self) {
        let input = std::mem::take(&mut self.streams.get_mut(&0).expect("it is open").input);
        *self = Host::new(std::mem::take(&mut self.args));
        self.streams.get_mut(&0).expect("it is open").input = input;
    }

    fn open(&mut self, path: &[u8], mode: i64) -> Result<i64> {
        self.seen |= mode != 0 || !std::fs::metadata(OsStr::from_bytes(path))?.is_file();
        let file = OpenOptions::new()
            .read(mode == 0 || mode == 3)
            .write(mode != 0)
            .create(mode != 0)
            .truncate(mode == 1)
            .append(mode == 2)
            .open(OsStr::from_bytes(path))?;
        if file.metadata()?.is_dir() {
            return errno(libc::EISDIR);
        }
        self.last_number += 1;
        self.streams
            .insert(self.last_number, Stream::new(file, true));
        Ok(self.last_number)
    }
}

impl Machine {
    pub(super) fn io_prim(&mut self, prim: Prim) -> Results {
        use Prim::*;
        let (number, second, third) = (self.int(0), self.int(1), self.int(2));
        if prim == IoOpen {
            return raw(status(self.host.open(self.bytes(0), second)));
        }
        let written = if prim == IoWrite {
            self.slice(1, self.int(3))?
        } else {
            &[]
        };
        let mut read = Vec::new();
        let result = loop {
            let Some(stream) = self.host.streams.get_mut(&number) else {
                break errno(libc::EBADF);
            };
            let result = match prim {
                IoPutChar => stream.put_char(second).map(|()| 0),
                IoWrite => stream.write(written).map(|()| 0),
                IoClose | IoFlush => stream.flush().map(|()| 0),
                IoGetChar => stream.get_char(second != 0),
                IoReadText => stream
                    .read_text(second != 0, &mut read)
                    .map(|()| read.len() as i64),
                IoRead => stream
                    .read(second.max(0) as usize, third != 0, &mut read)
                    .map(|()| read.len() as i64),
                IoSeek => stream.seek(second, third),
                IoGet => stream.get(second),
                _ => stream.set(second, third).map(|()| 0),
            };
            match result {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                _ => break result,
            }
            if self.interrupt.take(Reason::Timeout) {
                return Err(Failure::Stop(Stop::Timeout));
            }
            if self.area.mask() < 2 && self.interrupt.take(Reason::User) {
                return Err(Raise::Interrupt.into());
            }
        };
        if prim == IoClose {
            self.host.seen |= self
                .host
                .streams
                .remove(&number)
                .is_some_and(|stream| stream.seen || !stream.owned);
        }
        let bytes = if prim.results().len() == 2 {
            self.new_bytes(&read)?.0
        } else {
            0
        };
        Ok([status(result) as u64, bytes])
    }
}

impl Stream {
    fn new(file: File, owned: bool) -> Stream {
        Stream {
            buffering: if file.is_terminal() {
                Buffering::Line
            } else {
                Buffering::Block
            },
            file: ManuallyDrop::new(file),
            owned,
            binary: false,
            output: Vec::new(),
            input: Vec::new(),
            consumed: 0,
            seen: false,
            terminal: None,
        }
    }

    fn put_char(&mut self, code: i64) -> Result<()> {
        match u32::try_from(code).ok().and_then(char::from_u32) {
            _ if self.binary || (0..0x80).contains(&code) => self.write(&[code as u8]),
            Some(c) => self.write(c.encode_utf8(&mut [0; 4]).as_bytes()),
            None => errno(libc::EILSEQ),
        }
    }

    #[inline]
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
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

    fn flush(&mut self) -> Result<()> {
        self.seen |= !self.output.is_empty();
        let result = self.file.write_all(&self.output);
        self.output.clear();
        result
    }

    /// Gives unread input back to a file that can seek.
    fn unread(&mut self) {
        self.seen |= !self.owned;
        if self
            .file
            .seek(SeekFrom::Current(
                self.consumed as i64 - self.input.len() as i64,
            ))
            .is_ok()
        {
            self.input.truncate(self.consumed);
        }
    }

    /// The unread input. It is shorter than `wanted` only at the end of the file.
    /// A long wait fails as `Interrupted`, so that the caller can look for interrupts.
    fn fill(&mut self, wanted: usize) -> Result<&[u8]> {
        while self.input.len() - self.consumed < wanted {
            self.flush()?;
            if !self.has_input(WAIT_MS) {
                return Err(ErrorKind::Interrupted.into());
            }
            self.seen |= self.input.len() > KEPT_INPUT_BYTES;
            if self.seen || self.owned {
                self.input.drain(..std::mem::take(&mut self.consumed));
            }
            let kept = self.input.len();
            self.input.resize(kept + BUFFER_BYTES, 0);
            let result = self.file.read(&mut self.input[kept..]);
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

    /// Whether a read would return at once, after waiting up to this long.
    fn has_input(&self, wait_ms: i32) -> bool {
        let mut request = libc::pollfd {
            fd: self.file.as_raw_fd(),
            events: libc::POLLIN,
            revents: 0,
        };
        // SAFETY: there is one request.
        unsafe { libc::poll(&mut request, 1, wait_ms) > 0 }
    }

    fn get_char(&mut self, peek: bool) -> Result<i64> {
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

    fn read_text(&mut self, line: bool, text: &mut Vec<u8>) -> Result<()> {
        // This makes sure that a whole, valid character is at hand.
        while self.get_char(true)? != END_OF_FILE {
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
            if !line || text.ends_with(b"\n") {
                break;
            }
        }
        Ok(())
    }

    fn read(&mut self, most: usize, line: bool, bytes: &mut Vec<u8>) -> Result<()> {
        let at_hand = self.fill(most.min(1))?;
        bytes.extend(through_newline(&at_hand[..at_hand.len().min(most)], line));
        self.consumed += bytes.len();
        Ok(())
    }

    fn seek(&mut self, offset: i64, from: i64) -> Result<i64> {
        self.flush()?;
        self.unread();
        let place = match from {
            0 => SeekFrom::Start(offset as u64),
            1 => SeekFrom::Current(offset),
            _ => SeekFrom::End(offset),
        };
        Ok(self.file.seek(place)? as i64)
    }

    fn get(&mut self, setting: i64) -> Result<i64> {
        Ok(match setting {
            0 => self.buffering as i64,
            1 => self.binary.into(),
            2 => self
                .terminal_settings()
                .is_some_and(|terminal| terminal.c_lflag & libc::ECHO != 0)
                .into(),
            3 => {
                self.flush()?;
                let metadata = self.file.metadata()?;
                return if metadata.is_file() {
                    Ok(metadata.len() as i64)
                } else {
                    errno(libc::EINVAL)
                };
            }
            4 => self.file.is_terminal().into(),
            5 => (self.consumed < self.input.len() || self.has_input(0)).into(),
            6 => self.file.metadata()?.is_file().into(),
            _ => return errno(libc::EINVAL),
        })
    }

    fn set(&mut self, setting: i64, value: i64) -> Result<()> {
        self.flush()?;
        match setting {
            0 => {
                self.buffering = [Buffering::None, Buffering::Line, Buffering::Block]
                    [value.clamp(0, 2) as usize];
                if self.file.as_raw_fd() == libc::STDIN_FILENO {
                    self.set_terminal_flag(libc::ICANON, self.buffering != Buffering::None);
                }
            }
            1 => self.binary = value != 0,
            2 => self.set_terminal_flag(libc::ECHO, value != 0),
            3 => {
                self.seen = true;
                self.file.set_len(value as u64)?;
            }
            _ => return errno(libc::EINVAL),
        }
        Ok(())
    }

    fn terminal_settings(&self) -> Option<libc::termios> {
        let mut settings = std::mem::MaybeUninit::uninit();
        // SAFETY: `tcgetattr` fills the settings if it succeeds.
        unsafe {
            (libc::tcgetattr(self.file.as_raw_fd(), settings.as_mut_ptr()) == 0)
                .then(|| settings.assume_init())
        }
    }

    fn set_terminal_flag(&mut self, flag: libc::tcflag_t, on: bool) {
        let Some(mut settings) = self.terminal_settings() else {
            return;
        };
        self.terminal.get_or_insert(settings);
        self.seen = true;
        settings.c_lflag = if on {
            settings.c_lflag | flag
        } else {
            settings.c_lflag & !flag
        };
        (settings.c_cc[libc::VMIN], settings.c_cc[libc::VTIME]) = (1, 0);
        // SAFETY: the settings are initialised.
        unsafe { libc::tcsetattr(self.file.as_raw_fd(), libc::TCSANOW, &settings) };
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
        // SAFETY: the settings are initialised, and the file is not used again.
        unsafe {
            if let Some(settings) = &self.terminal {
                libc::tcsetattr(self.file.as_raw_fd(), libc::TCSANOW, settings);
            }
            if self.owned {
                ManuallyDrop::drop(&mut self.file);
            }
        }
    }
}
