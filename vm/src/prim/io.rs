//! Buffered files. The buffers are the machine's, not the guest's, so that they
//! are flushed however the program ends.

use super::device::Device;
use super::stream::{Stream, errno};
use super::{Results, raw};
use crate::access::{Access, Channel, denied};
use crate::background::lock;
use crate::interrupt::{Interrupt, Reason};
use crate::machine::Machine;
use crate::options::Stop;
use lazyvm_fleet::{Prim, Raise};
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs::OpenOptions;
use std::io::{ErrorKind, Result};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

const STANDARD_STREAMS: i64 = 3;
/// How long after the deadline slow readers have to take what is buffered.
const LAST_FLUSH: Duration = Duration::from_millis(15);
/// A line that is being read is charged to the heap once it is this long.
const LONG_LINE_BYTES: usize = 64 << 10;

type Ending = std::result::Result<(), Stop>;

#[derive(Default)]
struct Streams {
    open: BTreeMap<i64, Stream>,
    /// The standard streams until their first use, which takes calls to the system.
    unused: [Option<Channel>; STANDARD_STREAMS as usize],
    is_timed: bool,
}

/// What the program sees of the process.
pub struct Host {
    /// Without its streams.
    pub access: Access,
    files: Files,
    last_number: i64,
    /// Some stream may have output in its buffer.
    is_dirty: bool,
    /// With the program's changes, from when it is first needed.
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

impl Streams {
    #[inline]
    fn get(&mut self, number: i64) -> Result<&mut Stream> {
        if let Some(channel) = self
            .unused
            .get_mut(number as usize)
            .filter(|it| it.is_some())
        {
            let device = match channel.take() {
                Some(Channel::Process) => Device::standard(number as i32),
                Some(Channel::Reader(reader)) => Device::Reader(reader),
                Some(Channel::Writer(writer)) => Device::Writer(writer),
                refusal => {
                    *channel = refusal;
                    return denied();
                }
            };
            (self.open).insert(number, Stream::new(device, Some(number), self.is_timed));
        }
        self.open.get_mut(&number).map_or(errno(libc::EBADF), Ok)
    }

    /// Once `late` gives a stop, this waits for readers only briefly.
    fn flush_all(&mut self, late: impl Fn() -> Ending) -> Ending {
        let (mut result, mut late_since) = (Ok(()), None);
        // In rounds, so that one slow reader does not keep the others from their output.
        loop {
            let mut is_done = true;
            for error in self.open.values_mut().filter_map(|it| it.flush().err()) {
                match error.kind() {
                    ErrorKind::Interrupted => is_done = false,
                    // A reader that has gone away did not want the rest.
                    ErrorKind::BrokenPipe => {}
                    _ => result = Err(Stop::Output(error.to_string())),
                }
            }
            if is_done {
                return result;
            }
            if late().is_err() && late_since.get_or_insert_with(Instant::now).elapsed() > LAST_FLUSH
            {
                return late();
            }
        }
    }

    fn close_all(&mut self, late: impl Fn() -> Ending) -> Ending {
        let result = self.flush_all(late);
        *self = Streams::default();
        result
    }
}

impl SharedFiles {
    /// Flushes and closes the files of a machine that is being abandoned, unless it is
    /// stuck in one of them.
    pub fn take_away(&self) {
        let started = Instant::now();
        while started.elapsed() < 2 * LAST_FLUSH {
            if let Ok(mut streams) = self.0.try_lock() {
                _ = streams.close_all(|| Err(Stop::Timeout));
                return;
            }
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

impl Host {
    /// If it `is_timed`, no write waits past a deadline.
    pub fn new(mut access: Access, is_timed: bool) -> Host {
        Host {
            files: Files::Own(Streams {
                unused: std::mem::take(&mut access.streams).map(Some),
                is_timed,
                ..Streams::default()
            }),
            access,
            last_number: STANDARD_STREAMS - 1,
            is_dirty: false,
            environment: None,
        }
    }

    pub fn share_files(&mut self) -> SharedFiles {
        let shared = SharedFiles(Arc::new(Mutex::new(self.streams(std::mem::take))));
        self.files = Files::Shared(shared.clone());
        shared
    }

    #[inline]
    fn streams<T>(&mut self, f: impl FnOnce(&mut Streams) -> T) -> T {
        let mut guard;
        f(match &mut self.files {
            Files::Own(streams) => streams,
            Files::Shared(shared) => {
                guard = lock(&shared.0);
                &mut guard
            }
        })
    }

    #[inline]
    pub fn flush_all(&mut self, interrupt: &Interrupt) -> Ending {
        if !std::mem::take(&mut self.is_dirty) {
            return Ok(());
        }
        self.streams(|streams| streams.flush_all(|| interrupt.check_stop()))
    }

    pub fn close_all(&mut self, interrupt: &Interrupt) -> Ending {
        self.streams(|streams| streams.close_all(|| interrupt.check_stop()))
    }

    fn close(&mut self, number: i64) {
        self.streams(|streams| streams.open.remove(&number));
    }

    fn open(&mut self, path: &[u8], mode: i64) -> Result<i64> {
        let path = Path::new(OsStr::from_bytes(path));
        self.access.files.admit(path)?;
        let file = OpenOptions::new()
            .read(mode == 0 || mode == 3)
            .write(mode != 0)
            .create(mode != 0)
            .truncate(mode == 1)
            .append(mode == 2)
            .open(path)?;
        if file.metadata()?.is_dir() {
            return errno(libc::EISDIR);
        }
        self.last_number += 1;
        let (number, device) = (self.last_number, Device::Opened(file));
        self.streams(|it| {
            it.open
                .insert(number, Stream::new(device, None, it.is_timed))
        });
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
        self.host.is_dirty = true;
        let (mut read, mut again) = (Vec::new(), false);
        let result = loop {
            let result = self.host.streams(|streams| {
                let stream = streams.get(number)?;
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
            self.interrupt.check_stop()?;
            if self.area.mask() < 2 && self.interrupt.take(Reason::User) {
                return Err(Raise::Interrupt.into());
            }
            // Only `io.read_text` gathers its result, and it has no operand that could move.
            if read.len() > LONG_LINE_BYTES {
                self.make_room(read.len(), read.len(), &[])?;
            }
        };
        if prim == IoClose {
            self.host.close(number);
        }
        let bytes = if prim.results().len() == 2 {
            self.new_bytes(&read)?.0
        } else {
            0
        };
        Ok([status(result) as u64, bytes])
    }
}
