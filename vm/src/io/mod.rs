//! I/O: what a program may reach, and its files. The buffers are the machine's, not the
//! guest's, so that they are flushed however the program ends.

mod access;
#[allow(unsafe_code)]
mod codec;
#[allow(unsafe_code)]
mod device;
#[allow(unsafe_code)]
pub mod fs;
#[allow(unsafe_code)]
pub mod metadata;
#[allow(unsafe_code)]
mod open;
#[allow(unsafe_code)]
mod process;
#[allow(unsafe_code)]
mod signals;
#[allow(unsafe_code)]
mod stream;
mod zone;

pub use access::{Access, Channel, Files, denied};
pub use codec::Codec;
pub use open::Opening;
pub use process::Spawning;

use crate::base::{Interrupt, Stop, lock};
use device::Device;
use lazyvm_gc::Heap;
use std::collections::BTreeMap;
use std::io::{ErrorKind, Result};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use stream::{Stream, errno};

const STANDARD_STREAMS: i64 = 3;
/// How long after the deadline slow readers have to take what is buffered.
const LAST_FLUSH: Duration = Duration::from_millis(15);
/// How long the last flush waits for a reader between looks at the deadline.
const WAIT_MS: i32 = 5;
/// The streams may take this much before they are charged to the heap.
const FREE_BYTES: usize = 256 << 10;

type Ending = std::result::Result<(), Stop>;

#[derive(Default)]
struct Streams {
    open: BTreeMap<i64, Stream>,
    /// The standard streams until their first use, which takes calls to the system.
    unused: [Option<Channel>; STANDARD_STREAMS as usize],
    is_timed: bool,
    /// What the open streams take, with their buffers.
    size_bytes: usize,
    /// Why output of a file that the collector closed could not be written.
    lost_output: Option<String>,
}

/// What the program sees of the process.
pub struct Io {
    /// Without its streams.
    pub access: Access,
    files: Table,
    last_number: i64,
    locks: open::Locks,
    owners: open::Owners,
    children: process::Children,
    signals: signals::Signals,
    zone: Option<Box<zone::Zone>>,
    /// What the streams take, and how much of that the heap has been charged.
    size_bytes: usize,
    charged_bytes: usize,
    /// A stream has been closed, or has used its device.
    has_news: bool,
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
            self.add(number, Stream::new(device, Some(number)));
        }
        self.open.get_mut(&number).map_or(errno(libc::EBADF), Ok)
    }

    fn add(&mut self, number: i64, stream: Stream) {
        self.size_bytes += stream.size_bytes();
        self.open.insert(number, stream);
    }

    /// Once `late` gives a stop, this waits for readers only briefly.
    fn flush_all(&mut self, late: impl Fn() -> Ending) -> Ending {
        let lost = self.lost_output.take().map(Stop::Output);
        let (mut result, mut late_since) = (lost.map_or(Ok(()), Err), None);
        // In rounds, so that one slow reader does not keep the others from their output.
        loop {
            let mut is_done = true;
            for stream in self.open.values_mut() {
                stream.may_block = !self.is_timed;
                let Err(error) = stream.flush() else { continue };
                match error.kind() {
                    ErrorKind::Interrupted => is_done = false,
                    ErrorKind::WouldBlock => {
                        stream.is_ready(libc::POLLOUT, WAIT_MS);
                        is_done = false
                    }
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
            locks: Default::default(),
            owners: Default::default(),
            children: Default::default(),
            signals: Default::default(),
            zone: None,
            size_bytes: 0,
            charged_bytes: 0,
            has_news: false,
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
        let streams = match &mut self.files {
            Table::Own(streams) => streams,
            Table::Shared(shared) => {
                guard = lock(&shared.0);
                &mut guard
            }
        };
        let result = f(streams);
        self.size_bytes = streams.size_bytes;
        result
    }

    /// Uses one stream, which may leave output in its buffer. If the thread `is_alone`, a write
    /// may wait in the system.
    #[inline]
    pub fn with_stream<T>(
        &mut self,
        number: i64,
        is_alone: bool,
        f: impl FnOnce(&mut Stream) -> Result<T>,
    ) -> Result<T> {
        self.is_dirty = true;
        let mut has_moved = false;
        let result = self.streams(|streams| {
            let may_block = is_alone && !streams.is_timed;
            let stream = streams.get(number)?;
            let old_bytes = stream.size_bytes();
            stream.may_block = may_block;
            let result = f(stream);
            has_moved = std::mem::take(&mut stream.has_moved);
            let new_bytes = stream.size_bytes();
            streams.size_bytes = streams.size_bytes + new_bytes - old_bytes;
            result
        });
        self.has_news |= has_moved;
        result
    }

    pub fn descriptor(&mut self, number: i64) -> Option<std::os::fd::RawFd> {
        self.streams(|streams| streams.open.get(&number)?.descriptor())
    }

    /// Charges the buffers to the heap. Tells whether, since it was last asked, a stream has been
    /// closed or has used its device.
    #[inline]
    pub fn take_news(&mut self, heap: &mut Heap) -> bool {
        let due_bytes = self.size_bytes.saturating_sub(FREE_BYTES);
        let charged_bytes = std::mem::replace(&mut self.charged_bytes, due_bytes);
        if due_bytes > charged_bytes {
            heap.hold(due_bytes - charged_bytes);
        } else if due_bytes < charged_bytes {
            heap.let_go(charged_bytes - due_bytes);
        }
        std::mem::take(&mut self.has_news)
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
        self.streams(|streams| {
            let closed = streams.open.remove(&number);
            streams.size_bytes -= closed.map_or(0, |stream| stream.size_bytes());
        });
        if number == 1 && self.access.owns_output {
            Device::end_standard_output();
        }
        self.locks.release(number);
        self.has_news = true;
    }
}
