//! What a stream reads or writes: a file, or something of the host's.

use super::stream::errno;
use std::fs::File;
use std::io::{IsTerminal, Read, Result, Seek, SeekFrom, Write};
use std::mem::ManuallyDrop;
use std::os::fd::{AsRawFd, FromRawFd, RawFd};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub enum Device {
    Opened(File),
    /// It belongs to the process, and is never closed.
    Standard(ManuallyDrop<File>),
    Reader(Box<dyn Read + Send>),
    Writer(Box<dyn Write + Send>),
}

/// The host's code runs inside the machine here, so a panic must go no further. It may also
/// claim to have done more than it was given.
fn guarded(most: usize, transfer: impl FnOnce() -> Result<usize>) -> Result<usize> {
    match catch_unwind(AssertUnwindSafe(transfer)) {
        Ok(Ok(count)) if count <= most => Ok(count),
        // There is no descriptor to wait for.
        Ok(Err(error)) if error.kind() == std::io::ErrorKind::WouldBlock => errno(libc::EIO),
        Ok(Err(error)) if error.raw_os_error().is_some() => Err(error),
        Ok(Err(error)) if error.kind() == std::io::ErrorKind::Interrupted => Err(error),
        _ => errno(libc::EIO),
    }
}

impl Device {
    pub fn standard(descriptor: RawFd) -> Device {
        assert!((0..3).contains(&descriptor));
        // SAFETY: these descriptors are open, and this one is never closed.
        Device::Standard(ManuallyDrop::new(unsafe { File::from_raw_fd(descriptor) }))
    }

    fn file(&self) -> Result<&File> {
        match self {
            Device::Opened(file) => Ok(file),
            Device::Standard(file) => Ok(file),
            _ => errno(libc::ESPIPE),
        }
    }

    pub fn duplicate(&self) -> Result<File> {
        self.file()?.try_clone()
    }

    /// Lets the reader of the process's output see its end. The descriptor stays taken, so that no
    /// file gets its number.
    pub fn end_standard_output() {
        if let Ok(nowhere) = File::options().write(true).open("/dev/null") {
            // SAFETY: `dup2` leaves the descriptor open, as all its users expect.
            unsafe { libc::dup2(nowhere.as_raw_fd(), libc::STDOUT_FILENO) };
        }
    }

    pub fn descriptor(&self) -> Option<RawFd> {
        self.file().ok().map(File::as_raw_fd)
    }

    pub fn is_terminal(&self) -> bool {
        self.file().is_ok_and(File::is_terminal)
    }

    /// Only a regular file has one.
    pub fn length(&self) -> Option<u64> {
        let metadata = self.file().and_then(File::metadata).ok()?;
        metadata.is_file().then_some(metadata.len())
    }

    pub fn set_length(&self, length: u64) -> Result<()> {
        self.file()?.set_len(length)
    }

    pub fn seek(&self, place: SeekFrom) -> Result<u64> {
        self.file()?.seek(place)
    }

    pub fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        match self {
            Device::Reader(reader) => guarded(buffer.len(), || reader.read(buffer)),
            _ => self.file().or(errno(libc::EBADF))?.read(buffer),
        }
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<usize> {
        match self {
            Device::Writer(writer) => guarded(bytes.len(), || {
                let count = writer.write(bytes)?;
                writer.flush().map(|()| count)
            }),
            _ => self.file().or(errno(libc::EBADF))?.write(bytes),
        }
    }
}
