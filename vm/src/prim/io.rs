//! Buffered files. The buffers are the machine's, not the guest's, so that they
//! are flushed however the program ends.

use super::stream::{Stream, errno};
use super::{Results, raw};
use crate::interrupt::{Interrupt, Reason};
use crate::machine::Machine;
use crate::options::Stop;
use lazyvm_fleet::{Prim, Raise};
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs::{File, OpenOptions};
use std::io::{ErrorKind, Result};
use std::os::fd::FromRawFd;
use std::os::unix::ffi::OsStrExt;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

const STANDARD_STREAMS: i64 = 3;
/// How long after the deadline slow readers have to take what is buffered.
const LAST_FLUSH: Duration = Duration::from_millis(15);
/// A line that is being read is charged to the heap once it is this long.
const LONG_LINE_BYTES: usize = 64 << 10;

type Streams = BTreeMap<i64, Stream>;

/// What the program sees of the process.
pub struct Host {
    files: Files,
    last_number: i64,
    /// Something outside has seen the program, other than through a stream that is open.
    pub seen: bool,
    pub args: Vec<Vec<u8>>,
    /// Read from the process when first needed. Changes stay here.
    pub environment: Option<Vec<(Vec<u8>, Vec<u8>)>>,
}

enum Files {
    Own(Streams),
    Shared(SharedFiles),
}

/// The files of a run that has a deadline. See Note [Deadlines].
#[derive(Clone)]
pub struct SharedFiles(Arc<Mutex<Streams>>);

/// A count, or a negated `errno`.
pub fn status(result: Result<i64>) -> i64 {
    result.unwrap_or_else(|error| -i64::from(error.raw_os_error().unwrap_or(libc::EINVAL)))
}

fn standard_stream(number: i64, timed: bool) -> (i64, Stream) {
    // SAFETY: these descriptors are open, and `Stream` closes only what it owns.
    let file = unsafe { File::from_raw_fd(number as i32) };
    (number, Stream::new(file, false, timed))
}

fn standard_streams(timed: bool) -> Streams {
    (0..STANDARD_STREAMS)
        .map(|number| standard_stream(number, timed))
        .collect()
}

/// Flushes and closes every file. Once `is_late`, it waits for readers only briefly.
fn close_all(streams: &mut Streams, is_late: impl Fn() -> bool) -> std::result::Result<(), Stop> {
    let (mut result, mut late_since) = (Ok(()), None);
    // In rounds, so that one slow reader does not keep the others from their output.
    loop {
        streams.retain(|_, stream| match stream.flush() {
            Err(error) if error.kind() == ErrorKind::Interrupted => true,
            // A reader that has gone away did not want the rest.
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                result = Err(Stop::Output(error.to_string()));
                false
            }
            _ => false,
        });
        if streams.is_empty() {
            return result;
        }
        if is_late() && late_since.get_or_insert_with(Instant::now).elapsed() > LAST_FLUSH {
            streams.clear();
            return Err(Stop::Timeout);
        }
    }
}

impl SharedFiles {
    /// Flushes and closes the files of a machine that is being abandoned, unless it is
    /// stuck in one of them.
    pub fn take_away(&self) {
        let started = Instant::now();
        while started.elapsed() < 2 * LAST_FLUSH {
            if let Ok(mut streams) = self.0.try_lock() {
                _ = close_all(&mut streams, || true);
                return;
            }
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

impl Host {
    pub fn new(args: Vec<Vec<u8>>) -> Host {
        Host {
            files: Files::Own(standard_streams(false)),
            last_number: STANDARD_STREAMS - 1,
            seen: false,
            args,
            environment: None,
        }
    }

    /// For a program that has not started.
    pub fn share_files(&mut self) -> SharedFiles {
        let shared = SharedFiles(Arc::new(Mutex::new(standard_streams(true))));
        self.files = Files::Shared(shared.clone());
        shared
    }

    fn is_timed(&self) -> bool {
        matches!(self.files, Files::Shared(_))
    }

    #[inline]
    fn streams<T>(&mut self, f: impl FnOnce(&mut Streams) -> T) -> T {
        let mut guard;
        f(match &mut self.files {
            Files::Own(streams) => streams,
            Files::Shared(shared) => {
                guard = shared.0.lock().unwrap_or_else(PoisonError::into_inner);
                &mut guard
            }
        })
    }

    pub fn close_all(&mut self, interrupt: &Interrupt) -> std::result::Result<(), Stop> {
        self.streams(|streams| close_all(streams, || interrupt.check_time().is_err()))
    }

    /// See Note [Starting again].
    pub fn can_rewind(&mut self) -> bool {
        !self.seen && self.streams(|streams| streams.values().all(|stream| !stream.seen))
    }

    /// Goes back to how things were before the program started.
    pub fn rewind(&mut self) {
        let timed = self.is_timed();
        self.streams(|streams| {
            // Files that have been taken away stay so.
            if let Some(mut stdin) = streams.remove(&0) {
                *streams = standard_streams(timed);
                streams.get_mut(&0).expect("it is open").input = std::mem::take(&mut stdin.input);
            }
        });
        (self.last_number, self.environment) = (STANDARD_STREAMS - 1, None);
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
        let (number, stream) = (self.last_number, Stream::new(file, true, self.is_timed()));
        self.streams(|streams| streams.insert(number, stream));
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
        let mut unwritten = if prim == IoWrite {
            self.slice(1, self.int(3))?
        } else {
            &[]
        };
        let (mut read, mut again) = (Vec::new(), false);
        let result = loop {
            let result = self.host.streams(|streams| {
                let Some(stream) = streams.get_mut(&number) else {
                    return errno(libc::EBADF);
                };
                match prim {
                    IoPutChar if !again => stream.put_char(second).map(|()| 0),
                    IoWrite => {
                        if again {
                            stream.flush()?;
                        }
                        stream.write(&mut unwritten).map(|()| 0)
                    }
                    IoPutChar | IoClose | IoFlush => stream.flush().map(|()| 0),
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
                }
            });
            match result {
                Err(error) if error.kind() == ErrorKind::Interrupted => again = true,
                _ => break result,
            }
            self.interrupt.check_time()?;
            if self.area.mask() < 2 && self.interrupt.take(Reason::User) {
                self.host.seen = true;
                return Err(Raise::Interrupt.into());
            }
            // Only `io.read_text` gathers its result, and it has no operand that could move.
            if read.len() > LONG_LINE_BYTES {
                self.make_room(read.len(), read.len(), &[])?;
            }
        };
        if prim == IoClose {
            let closed = self.host.streams(|streams| streams.remove(&number));
            self.host.seen |= closed.is_some_and(|stream| stream.seen || !stream.owned);
        }
        let bytes = if prim.results().len() == 2 {
            self.new_bytes(&read)?.0
        } else {
            0
        };
        Ok([status(result) as u64, bytes])
    }
}
