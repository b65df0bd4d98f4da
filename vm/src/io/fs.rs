//! The file system, the environment and the clocks.

use super::{Files, Io, denied};
use crate::base::Stop;
use std::io::{ErrorKind, Result};
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// The environment is outside the heap. Systems pass a new process far less than this.
const ENVIRONMENT_BYTES: usize = 8 << 20;

impl Io {
    pub fn environment(&mut self) -> &mut Vec<(Vec<u8>, Vec<u8>)> {
        (self.environment).get_or_insert_with(|| {
            self.access.environment.clone().unwrap_or_else(|| {
                let entries = std::env::vars_os();
                (entries.map(|(name, value)| (name.into_vec(), value.into_vec()))).collect()
            })
        })
    }

    /// Without a value, removes the variable.
    pub fn set_variable(
        &mut self,
        name: &[u8],
        value: Option<&[u8]>,
    ) -> std::result::Result<(), Stop> {
        let environment = self.environment();
        environment.retain(|entry| entry.0 != name);
        let held = environment
            .iter()
            .map(|entry| entry.0.len() + entry.1.len() + 64);
        if held.sum::<usize>() + name.len() + value.map_or(0, <[u8]>::len) > ENVIRONMENT_BYTES {
            return Err(Stop::HeapLimit);
        }
        environment.extend(value.map(|value| (name.to_vec(), value.to_vec())));
        Ok(())
    }
}

pub fn terminated(items: impl IntoIterator<Item = Vec<u8>>) -> Vec<u8> {
    items
        .into_iter()
        .flat_map(|item| item.into_iter().chain([0]))
        .collect()
}

pub fn change(files: &Files, action: i64, path: &Path, other: &Path) -> Result<()> {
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
        6 => {
            files.admit(other)?;
            std::fs::set_permissions(other, path.metadata()?.permissions())
        }
        _ => Err(ErrorKind::InvalidInput.into()),
    }
}

pub fn stat(question: i64, path: &Path) -> Result<i64> {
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
            let path = super::metadata::c_path(path)?;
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

pub fn names(question: i64, path: &Path) -> Result<Vec<u8>> {
    if question != 0 {
        return Ok(path.canonicalize()?.into_os_string().into_vec());
    }
    let entries: Result<Vec<_>> = path
        .read_dir()?
        .map(|entry| Ok(entry?.file_name().into_vec()))
        .collect();
    Ok(terminated(entries?))
}

/// Clock 0 is the processor time of the process, 1 is monotonic, and 2 is the time of day.
pub fn clock_ns(which: i64) -> i64 {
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
    unsafe { libc::clock_gettime(clocks[which.clamp(0, 2) as usize], &mut time) };
    time.tv_sec * 1_000_000_000 + time.tv_nsec
}
