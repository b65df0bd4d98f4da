//! The file system, the environment and the clocks.

use super::io::status;
use super::{NOTHING, Results, one, raw};
use crate::access::{Files, denied};
use crate::machine::Machine;
use crate::options::Stop;
use lazyvm_fleet::Prim;
use std::ffi::{CString, OsStr};
use std::io::{Error, ErrorKind, Result};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// The environment is outside the heap. Systems pass a new process far less than this.
const ENVIRONMENT_BYTES: usize = 8 << 20;

impl Machine {
    pub(super) fn system_prim(&mut self, prim: Prim) -> Results {
        let path = |index| Path::new(OsStr::from_bytes(self.bytes(index)));
        let admitted = || self.host.access.files.admit(path(1));
        match prim {
            Prim::IoErrorText => {
                let text = Error::from_raw_os_error(self.int(0).unsigned_abs() as i32).to_string();
                one(self.new_bytes(
                    text.split(" (os error")
                        .next()
                        .unwrap_or_default()
                        .as_bytes(),
                )?)
            }
            Prim::FsChange => {
                let changed = change(&self.host.access.files, self.int(0), path(1), path(2));
                raw(status(changed.map(|()| 0)))
            }
            Prim::FsStat => raw(status(admitted().and_then(|()| stat(self.int(0), path(1))))),
            Prim::FsNames => {
                let names = admitted().and_then(|()| names(self.int(0), path(1)));
                let bytes = self.new_bytes(names.as_deref().unwrap_or_default())?;
                Ok([
                    status(names.map(|names| names.len() as i64)) as u64,
                    bytes.0,
                ])
            }
            Prim::SysArgs => one(self.new_bytes(&terminated(self.host.access.args.clone()))?),
            Prim::SysEnv => {
                let entries = terminated(
                    self.environment()
                        .iter()
                        .map(|(name, value)| [&name[..], b"=", value].concat()),
                );
                one(self.new_bytes(&entries)?)
            }
            Prim::SysSetEnv => {
                let (name, value) = (self.bytes(0), self.bytes(1));
                let environment = self.environment();
                environment.retain(|entry| entry.0 != name);
                let held = environment
                    .iter()
                    .map(|entry| entry.0.len() + entry.1.len() + 64);
                if held.sum::<usize>() + name.len() + value.len() > ENVIRONMENT_BYTES {
                    return Err(Stop::HeapLimit.into());
                }
                environment.extend((!value.is_empty()).then(|| (name.to_vec(), value.to_vec())));
                NOTHING
            }
            _ if !self.host.access.clock => Err(Stop::Denied("the clock").into()),
            _ => {
                let clocks = [
                    libc::CLOCK_PROCESS_CPUTIME_ID,
                    libc::CLOCK_MONOTONIC,
                    libc::CLOCK_REALTIME,
                ];
                let mut time = libc::timespec {
                    tv_sec: 0,
                    tv_nsec: 0,
                };
                // SAFETY: the call writes only `time`.
                unsafe { libc::clock_gettime(clocks[self.int(0).clamp(0, 2) as usize], &mut time) };
                raw(time.tv_sec * 1_000_000_000 + time.tv_nsec)
            }
        }
    }

    fn environment(&mut self) -> &mut Vec<(Vec<u8>, Vec<u8>)> {
        (self.host.environment).get_or_insert_with(|| {
            self.host.access.environment.clone().unwrap_or_else(|| {
                let entries = std::env::vars_os();
                (entries.map(|(name, value)| (name.into_vec(), value.into_vec()))).collect()
            })
        })
    }
}

fn terminated(items: impl IntoIterator<Item = Vec<u8>>) -> Vec<u8> {
    items
        .into_iter()
        .flat_map(|item| item.into_iter().chain([0]))
        .collect()
}

fn change(files: &Files, action: i64, path: &Path, other: &Path) -> Result<()> {
    files.admit(path)?;
    match action {
        0 => std::fs::remove_file(path),
        1 => std::fs::create_dir(path),
        2 => std::fs::remove_dir(path),
        3 => (files.admit(other)).and_then(|()| std::fs::rename(path, other)),
        // The whole process would move.
        4 if !matches!(files, Files::All) => denied(),
        4 => std::env::set_current_dir(path),
        5 => std::fs::File::create_new(path).map(drop),
        _ => Err(ErrorKind::InvalidInput.into()),
    }
}

fn stat(question: i64, path: &Path) -> Result<i64> {
    let metadata = if question == 2 {
        path.symlink_metadata()?
    } else {
        path.metadata()?
    };
    Ok(match question {
        0 if metadata.is_file() => 0,
        0 if metadata.is_dir() => 1,
        0 => 2,
        1 => metadata.len() as i64,
        2 => metadata.is_symlink().into(),
        3 => {
            let path = CString::new(path.as_os_str().as_bytes())?;
            // SAFETY: the path is a C string.
            let allowed = |mode: &i32| unsafe { libc::access(path.as_ptr(), *mode) } == 0;
            [libc::R_OK, libc::W_OK, libc::X_OK]
                .into_iter()
                .filter(allowed)
                .map(i64::from)
                .sum()
        }
        4 => metadata
            .mtime()
            .saturating_mul(1_000_000_000)
            .saturating_add(metadata.mtime_nsec())
            .max(0),
        _ => return Err(ErrorKind::InvalidInput.into()),
    })
}

fn names(question: i64, path: &Path) -> Result<Vec<u8>> {
    if question != 0 {
        return Ok(path.canonicalize()?.into_os_string().into_vec());
    }
    let entries: Result<Vec<_>> = path
        .read_dir()?
        .map(|entry| Ok(entry?.file_name().into_vec()))
        .collect();
    Ok(terminated(entries?))
}
