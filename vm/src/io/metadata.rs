//! Reads and changes what the file system keeps about a file: its mode, times, owner and links.

use super::{Files, denied};
use std::ffi::CString;
use std::fs::{File, Permissions};
use std::io::{Error, ErrorKind, Result};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::Path;

/// The operands are those of `fs.describe`.
pub fn describe(files: &Files, question: i64, path: &Path) -> Result<Vec<u8>> {
    files.admit(path)?;
    let it = match question {
        0 => path.metadata()?,
        1 => path.symlink_metadata()?,
        2 => return Ok(path.read_link()?.into_os_string().into_vec()),
        _ => return Err(ErrorKind::InvalidInput.into()),
    };
    let (mode, user, group) = (it.mode().into(), it.uid().into(), it.gid().into());
    let plain = [
        it.dev(),
        it.ino(),
        mode,
        it.nlink(),
        user,
        group,
        it.rdev(),
        it.size(),
    ];
    let times = [
        [it.atime(), it.atime_nsec()],
        [it.mtime(), it.mtime_nsec()],
        [it.ctime(), it.ctime_nsec()],
    ];
    let times = times.into_iter().flatten().map(|number| number as u64);
    let numbers = (plain.into_iter().chain(times)).chain([it.blksize(), it.blocks()]);
    Ok(numbers.flat_map(u64::to_le_bytes).collect())
}

/// The operands are those of `fs.alter`.
pub fn alter(
    files: &Files,
    action: i64,
    path: &Path,
    other: &Path,
    [a, b]: [i64; 2],
) -> Result<i64> {
    files.admit(path)?;
    let mode = a as u32 & 0o7777;
    // These could mislead the host, or give a file powers that the guest lacks.
    let is_privileged = action >= 6 || action <= 1 && mode > 0o777;
    if is_privileged && !matches!(files, Files::All) {
        return denied();
    }
    match action {
        0 => std::fs::set_permissions(path, Permissions::from_mode(mode)),
        1 => std::fs::DirBuilder::new().mode(mode).create(path),
        2 | 3 => {
            let mut times = [libc::timespec {
                tv_sec: 0,
                tv_nsec: libc::UTIME_OMIT,
            }; 2];
            let time = &mut times[action as usize - 2];
            (time.tv_sec, time.tv_nsec) = (a, if b < 0 { libc::UTIME_NOW } else { b });
            let path = c_path(path)?;
            // SAFETY: the path is a C string, and there are two times.
            checked(unsafe { libc::utimensat(libc::AT_FDCWD, path.as_ptr(), times.as_ptr(), 0) })
        }
        4 => {
            let length = a.try_into().map_err(|_| ErrorKind::InvalidInput)?;
            let flags = libc::O_NONBLOCK | libc::O_NOCTTY;
            (File::options().write(true).custom_flags(flags).open(path)?).set_len(length)
        }
        5 => (files.admit(other)).and_then(|()| std::fs::hard_link(other, path)),
        6 => std::os::unix::fs::symlink(other, path),
        7 => std::os::unix::fs::chown(path, a.try_into().ok(), b.try_into().ok()),
        8 => {
            let path = c_path(path)?;
            // SAFETY: the path is a C string.
            checked(unsafe { libc::mkfifo(path.as_ptr(), mode) })
        }
        // SAFETY: `umask` has no precondition.
        9 => return Ok(unsafe { libc::umask(mode & 0o777) }.into()),
        _ => Err(ErrorKind::InvalidInput.into()),
    }?;
    Ok(0)
}

pub fn c_path(path: &Path) -> Result<CString> {
    Ok(CString::new(path.as_os_str().as_bytes())?)
}

fn checked(status: libc::c_int) -> Result<()> {
    match status {
        0 => Ok(()),
        _ => Err(Error::last_os_error()),
    }
}
