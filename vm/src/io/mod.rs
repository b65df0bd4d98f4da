//! I/O: what a program may reach, and its files. The buffers are the machine's, not the
//! guest's, so that they are flushed however the program ends.

mod access;
#[allow(unsafe_code)]
mod device;
#[allow(unsafe_code)]
pub mod fs;
#[allow(unsafe_code)]
mod stream;

pub use access::{Access, Channel, Files, denied};

use crate::base::{Interrupt, Stop, lock};
use device::Device;
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs::OpenOptions;
use std::io::{ErrorKind, Result};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use stream::{Stream, errno};

const STANDARD_STREAMS: i64 = 3;
/// How long after the deadline slow readers have to take what is buffered.
const LAST_FLUSH: Duration = Duration::from_millis(15);

type Ending = std::result::Result<(), Stop>;

#[derive(Default)]
struct Streams {
    open: BTreeMap<i64, Stream>,
    /// The standard streams until their first use, which takes calls to the system.
    unused: [Option<Channel>; STANDARD_STREAMS as usize],
    is_timed: bool,
}

/// What the program sees of the process.
pub struct Io {
    /// Without its streams.
    pub access: Access,
    files: Table,
    last_number: i64,
    /// Some stream may have output in its buffer.
    is_dirty: bool,
    /// With the program's changes, from when it is first needed.
    environment: Option<Vec<(Vec<u8>, Vec<u8>)>>,
}

enum Table {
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

impl Io {
    /// If it `is_timed`, no write waits past a deadline.
    pub fn new(mut access: Access, is_timed: bool) -> Io {
        Io {
            files: Table::Own(Streams {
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
        self.files = Table::Shared(shared.clone());
        shared
    }

    #[inline]
    fn streams<T>(&mut self, f: impl FnOnce(&mut Streams) -> T) -> T {
        let mut guard;
        f(match &mut self.files {
            Table::Own(streams) => streams,
            Table::Shared(shared) => {
                guard = lock(&shared.0);
                &mut guard
            }
        })
    }

    /// Uses one stream, which may leave output in its buffer.
    #[inline]
    pub fn with_stream<T>(
        &mut self,
        number: i64,
        f: impl FnOnce(&mut Stream) -> Result<T>,
    ) -> Result<T> {
        self.is_dirty = true;
        self.streams(|streams| f(streams.get(number)?))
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

    pub fn close(&mut self, number: i64) {
        self.streams(|streams| streams.open.remove(&number));
    }

    pub fn open(&mut self, path: &[u8], mode: i64) -> Result<i64> {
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
