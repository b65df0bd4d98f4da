//! Opens and locks files, and closes those that the guest can no longer reach.

use super::Io;
use super::device::Device;
use super::stream::{Stream, errno};
use lazyvm_gc::{Collection, Object};
use rustc_hash::FxHashMap;
use std::ffi::OsStr;
use std::fs::OpenOptions;
use std::io::{ErrorKind, Result};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::Path;

const READ: i64 = 0;
const WRITE: i64 = 1;
const APPEND: i64 = 2;
const READ_WRITE: i64 = 3;
const NEW: i64 = 4;

/// The operands of `io.acquire`.
pub struct Opening<'a> {
    pub path: &'a [u8],
    pub mode: i64,
    pub permissions: u32,
    /// A reference. Without one the file takes no lock, and stays open until it is closed.
    pub owner: Option<Object>,
}

/// The device and the inode, which all names of a file share.
type Identity = (u64, u64);

/// A file has one writer or any number of readers. Without that rule, writing a file back before
/// its lazy contents had been read would silently empty it.
#[derive(Default)]
pub struct Locks {
    /// Whether it is being written, and how many streams have it.
    users: FxHashMap<Identity, (bool, usize)>,
    held: FxHashMap<i64, Identity>,
}

impl Locks {
    fn take(&mut self, number: i64, file: Identity, writes: bool) -> Result<()> {
        let (is_written, count) = self.users.entry(file).or_insert((writes, 0));
        if *count > 0 && (writes || *is_written) {
            return errno(libc::EBUSY);
        }
        *count += 1;
        self.held.insert(number, file);
        Ok(())
    }

    pub fn release(&mut self, number: i64) {
        if let Some(file) = self.held.remove(&number)
            && let Some((writes, count @ 2..)) = self.users.remove(&file)
        {
            self.users.insert(file, (writes, count - 1));
        }
    }
}

/// The objects that keep files open, with the files' numbers. They are no roots.
#[derive(Default)]
pub struct Owners {
    young: Vec<(Object, i64)>,
    old: Vec<(Object, i64)>,
    /// The files whose owners have died, and that have yet to be closed.
    orphans: Vec<i64>,
}

impl Io {
    /// Fails as `WouldBlock` where it would have to wait, as for the reader of a pipe.
    pub fn open(&mut self, opening: Opening) -> Result<i64> {
        let (path, mode) = (Path::new(OsStr::from_bytes(opening.path)), opening.mode);
        self.access.files.admit(path)?;
        let is_new = mode == NEW && opening.owner.is_some();
        let opened = OpenOptions::new()
            .read(mode == READ || mode == READ_WRITE || is_new)
            .write(mode != READ)
            .create(mode != READ)
            .create_new(is_new)
            .append(mode == APPEND)
            .mode(opening.permissions)
            .custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY)
            .open(path);
        let is_pipe = || path.metadata().is_ok_and(|it| it.file_type().is_fifo());
        let file = match opened {
            Err(error) if error.raw_os_error() == Some(libc::ENXIO) && is_pipe() => {
                return Err(ErrorKind::WouldBlock.into());
            }
            opened => opened?,
        };
        let (metadata, number) = (file.metadata()?, self.last_number + 1);
        if metadata.is_dir() {
            return errno(libc::EISDIR);
        }
        if metadata.is_file() && opening.owner.is_some() {
            (self.locks).take(number, (metadata.dev(), metadata.ino()), mode != READ)?;
        }
        // Only now, since a file that is locked must keep its contents.
        if metadata.is_file() && mode == WRITE {
            (file.set_len(0)).inspect_err(|_| self.locks.release(number))?;
        }
        self.last_number = number;
        (self.owners.young).extend(opening.owner.map(|owner| (owner, number)));
        self.streams(|it| it.add(number, Stream::new(Device::Opened(file), None)));
        Ok(number)
    }

    /// The operands are those of `io.duplicate`.
    pub fn duplicate(&mut self, file: i64, target: i64, owner: Object) -> Result<i64> {
        if target > self.last_number {
            return errno(libc::EBADF);
        }
        let copy = self.with_stream(file, false, Stream::duplicate)?;
        if target == file {
            return Ok(file);
        }
        if target < 0 {
            return Ok(self.add_owned(copy, owner));
        }
        self.close(target);
        self.streams(|streams| {
            streams.unused.get_mut(target as usize).map(Option::take);
            streams.add(target, copy)
        });
        Ok(target)
    }

    /// Yields its number.
    pub(super) fn add_owned(&mut self, stream: Stream, owner: Object) -> i64 {
        self.last_number += 1;
        let number = self.last_number;
        self.owners.young.push((owner, number));
        self.streams(|streams| streams.add(number, stream));
        number
    }

    /// Finds the files whose owners have died.
    ///
    /// # Safety
    /// Every collection of the owners' heap must come here, once it has had all its roots.
    pub unsafe fn sweep(&mut self, collection: &mut Collection) {
        let owners = &mut self.owners;
        if collection.is_major() {
            owners.young.append(&mut owners.old);
        }
        for (owner, number) in std::mem::take(&mut owners.young) {
            // SAFETY: the caller's promise. A reference is small, and is no thunk.
            match unsafe { collection.fate(owner) } {
                Some((owner, true)) => owners.old.push((owner, number)),
                Some((owner, false)) => owners.young.push((owner, number)),
                None => owners.orphans.push(number),
            }
        }
    }

    /// Flushes and closes those files. One whose reader is not ready waits for the next collection.
    pub fn close_unreachable(&mut self) {
        for number in std::mem::take(&mut self.owners.orphans) {
            if let Err(error) = self.with_stream(number, false, Stream::flush) {
                match error.kind() {
                    ErrorKind::WouldBlock | ErrorKind::Interrupted => {
                        self.owners.orphans.push(number);
                        continue;
                    }
                    ErrorKind::BrokenPipe => {}
                    // The guest has closed it.
                    _ if error.raw_os_error() == Some(libc::EBADF) => {}
                    _ => self.streams(|it| it.lost_output = Some(error.to_string())),
                }
            }
            self.close(number);
        }
    }
}
