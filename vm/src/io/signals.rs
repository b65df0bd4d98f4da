//! Reports the process's signals to a guest, as bytes in a pipe that one of its threads reads.
//!
//! A signal's action belongs to the whole process, so only one instance at a time may have it.

use super::Io;
use super::stream::{Stream, errno};
use rustc_hash::FxHashMap;
use std::fs::File;
use std::io::{Error, Result};
use std::os::fd::AsRawFd;
use std::sync::atomic::{AtomicI32, Ordering::SeqCst};

/// The settings of `io.set` that start and stop reporting a signal to a file.
const REPORT: i64 = 7;
const RESTORE: i64 = 8;

/// Faults cannot be resumed, and the profiler needs its timer.
const RESERVED: [libc::c_int; 5] = [
    libc::SIGILL,
    libc::SIGBUS,
    libc::SIGFPE,
    libc::SIGSEGV,
    libc::SIGPROF,
];

const NOBODY: i32 = -1;

/// For each signal, the descriptor that hears of it.
static LISTENERS: [AtomicI32; 65] = [const { AtomicI32::new(NOBODY) }; 65];

/// The signals that an instance has taken.
#[derive(Default)]
pub struct Signals(FxHashMap<libc::c_int, Taken>);

/// Dropping it gives the signal its earlier action again.
struct Taken {
    signal: libc::c_int,
    earlier: libc::sigaction,
    _listener: File,
}

extern "C" fn report(signal: libc::c_int) {
    let byte = signal as u8;
    // SAFETY: `write` is safe in a handler, and the interrupted code gets its `errno` back.
    unsafe {
        let saved = *libc::__errno_location();
        let listener = LISTENERS[usize::from(byte)].load(SeqCst);
        libc::write(listener, (&raw const byte).cast(), 1);
        *libc::__errno_location() = saved;
    }
}

impl Taken {
    fn new(signal: libc::c_int, listener: File) -> Result<Self> {
        let slot = usize::try_from(signal).ok().and_then(|n| LISTENERS.get(n));
        let Some(slot) = slot.filter(|_| !RESERVED.contains(&signal)) else {
            return errno(libc::EINVAL);
        };
        let descriptor = listener.as_raw_fd();
        if (slot.compare_exchange(NOBODY, descriptor, SeqCst, SeqCst)).is_err() {
            return errno(libc::EBUSY);
        }
        // SAFETY: zeros are a valid `sigaction`, and the descriptor is open. It must not block,
        // since the thread that drains it may be the one that was interrupted.
        unsafe {
            libc::fcntl(descriptor, libc::F_SETFL, libc::O_NONBLOCK);
            let [mut action, mut earlier]: [libc::sigaction; 2] = std::mem::zeroed();
            action.sa_sigaction = report as *const () as usize;
            action.sa_flags = libc::SA_ONSTACK | libc::SA_RESTART;
            if libc::sigaction(signal, &action, &mut earlier) != 0 {
                slot.store(NOBODY, SeqCst);
                return Err(Error::last_os_error());
            }
            Ok(Self {
                signal,
                earlier,
                _listener: listener,
            })
        }
    }
}

impl Drop for Taken {
    fn drop(&mut self) {
        // SAFETY: the action came from the system.
        unsafe { libc::sigaction(self.signal, &self.earlier, std::ptr::null_mut()) };
        LISTENERS[self.signal as usize].store(NOBODY, SeqCst);
    }
}

impl Io {
    pub fn is_signal_setting(setting: i64) -> bool {
        matches!(setting, REPORT | RESTORE)
    }

    pub fn set_signal(&mut self, file: i64, setting: i64, signal: i64) -> Result<()> {
        self.admit_processes()?;
        let Ok(signal) = signal.try_into() else {
            return errno(libc::EINVAL);
        };
        if setting == RESTORE {
            self.signals.0.remove(&signal);
        } else if !self.signals.0.contains_key(&signal) {
            let listener = self.with_stream(file, false, Stream::lend)?;
            self.signals.0.insert(signal, Taken::new(signal, listener)?);
        }
        Ok(())
    }
}
