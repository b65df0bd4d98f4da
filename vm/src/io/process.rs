//! Starts other processes, and keeps them until they have been waited for.

use super::device::Device;
use super::stream::{Stream, errno};
use super::{Io, denied};
use lazyvm_gc::Object;
use rustc_hash::FxHashMap;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{ErrorKind, Result};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};

const NEW_GROUP: i64 = 1;
const NEW_SESSION: i64 = 2;
const SIGNALLED: i64 = 256;
const RUNNING: i64 = 512;

/// The operands of `process.spawn`.
pub struct Spawning<'a> {
    pub command: &'a [u8],
    pub environment: &'a [u8],
    pub files: [i64; 3],
    pub flags: i64,
}

#[derive(Default)]
pub struct Children(FxHashMap<i64, Child>);

impl Drop for Children {
    /// Those that still run go on alone.
    fn drop(&mut self) {
        self.0.values_mut().for_each(|child| _ = child.try_wait());
    }
}

fn entries(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let ended = bytes.split_inclusive(|&byte| byte == 0);
    ended.filter_map(|entry| entry.strip_suffix(&[0]))
}

impl Io {
    pub(super) fn admit_processes(&self) -> Result<()> {
        if self.access.processes {
            Ok(())
        } else {
            denied()
        }
    }

    /// Yields the number of the end to read. The end to write has the next.
    pub fn pipe(&mut self, owners: [Object; 2]) -> Result<i64> {
        self.admit_processes()?;
        let (reader, writer) = std::io::pipe()?;
        for (end, owner) in [OwnedFd::from(reader), writer.into()]
            .into_iter()
            .zip(owners)
        {
            self.add_owned(Stream::new(Device::Opened(File::from(end)), None), owner);
        }
        Ok(self.last_number - 1)
    }

    fn lend(&mut self, number: i64) -> Result<Stdio> {
        if number < 0 {
            return Ok(Stdio::null());
        }
        match self.with_stream(number, false, Stream::lend) {
            // The guest has closed one of its standard streams.
            Err(error) if number < 3 && error.raw_os_error() == Some(libc::EBADF) => {
                Ok(Stdio::null())
            }
            file => file.map(Stdio::from),
        }
    }

    pub fn spawn(&mut self, spawning: Spawning) -> Result<i64> {
        self.admit_processes()?;
        let mut words = entries(spawning.command).map(OsStr::from_bytes);
        let (Some(folder), Some(program), Some(name)) = (words.next(), words.next(), words.next())
        else {
            return Err(ErrorKind::InvalidInput.into());
        };
        let variables = entries(spawning.environment).filter_map(|entry| {
            let (name, value) = entry.split_at(memchr::memchr(b'=', entry)?);
            Some((OsStr::from_bytes(name), OsStr::from_bytes(&value[1..])))
        });
        let mut command = Command::new(program);
        command.arg0(name).args(words).env_clear().envs(variables);
        if !folder.is_empty() {
            command.current_dir(folder);
        }
        let [input, output, errors] = spawning.files.map(|number| self.lend(number));
        command.stdin(input?).stdout(output?).stderr(errors?);
        if spawning.flags & NEW_SESSION != 0 {
            // SAFETY: `setsid` is safe between `fork` and `exec`. A new child leads no group, so it succeeds.
            unsafe {
                command.pre_exec(|| {
                    libc::setsid();
                    Ok(())
                })
            };
        } else if spawning.flags & NEW_GROUP != 0 {
            command.process_group(0);
        }
        let child = command.spawn()?;
        let id = child.id().into();
        self.children.0.insert(id, child);
        Ok(id)
    }

    pub fn child_status(&mut self, id: i64) -> Result<i64> {
        let Some(child) = self.children.0.get_mut(&id) else {
            return errno(libc::ECHILD);
        };
        let Some(status) = child.try_wait()? else {
            return Ok(RUNNING);
        };
        self.children.0.remove(&id);
        let signalled = || SIGNALLED + i64::from(status.signal().unwrap_or(0));
        Ok(status.code().map_or_else(signalled, i64::from))
    }

    pub fn signal(&self, id: i64, signal: i64) -> Result<i64> {
        self.admit_processes()?;
        let (Ok(id), Ok(signal)) = (id.try_into(), signal.try_into()) else {
            return errno(libc::EINVAL);
        };
        // Another thread might take our own signal late, after its handler has gone. Ctrl-C is left to
        // the one thread that does not block it.
        let is_own = id == std::process::id() as libc::pid_t && signal != libc::SIGINT;
        // SAFETY: neither call has a precondition.
        match unsafe {
            if is_own {
                libc::raise(signal)
            } else {
                libc::kill(id, signal)
            }
        } {
            0 => Ok(0),
            _ => Err(std::io::Error::last_os_error()),
        }
    }

    pub fn identity(&self, question: i64) -> Result<i64> {
        self.admit_processes()?;
        Ok(i64::from(match question {
            0 => std::process::id(),
            1 => std::os::unix::process::parent_id(),
            2..6 => {
                let calls = [libc::getuid, libc::geteuid, libc::getgid, libc::getegid];
                // SAFETY: none of them has a precondition.
                unsafe { calls[question as usize - 2]() }
            }
            _ => return errno(libc::EINVAL),
        }))
    }
}
