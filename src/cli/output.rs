//! Writes the files that options name.

use super::Failure;
use std::fs::{File, Metadata, OpenOptions};
use std::io::{Result, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// Writes a file so that a failure leaves any earlier one as it was.
pub fn write_whole(path: &Path, contents: &[u8]) -> std::result::Result<(), Failure> {
    write(path, contents)
        .map_err(|error| format!("lazyvm: cannot write {}: {error}", path.display()).into())
}

fn write(path: &Path, contents: &[u8]) -> Result<()> {
    let old = path.metadata().ok();
    if let Some(mut stream) = old.as_ref().and_then(standard_stream) {
        return stream.write_all(contents);
    }
    let Some(target) = follow_links(path) else {
        return (OpenOptions::new().append(true).open(path)?).write_all(contents);
    };
    // A device or a pipe cannot be replaced, and a file with other names would lose them.
    if (old.as_ref()).is_some_and(|old| !old.is_file() || old.nlink() > 1) {
        return std::fs::write(target, contents);
    }
    let partial = target.with_added_extension(format!("{}.partial", std::process::id()));
    write_like(&partial, old, contents)
        .and_then(|()| std::fs::rename(&partial, &target))
        .inspect_err(|_| _ = std::fs::remove_file(&partial))
}

/// Our output or error stream, if it goes to this file.
fn standard_stream(file: &Metadata) -> Option<File> {
    let is_same = |it: Metadata| (it.dev(), it.ino()) == (file.dev(), file.ino());
    [std::io::stdout().as_fd(), std::io::stderr().as_fd()]
        .into_iter()
        .filter_map(|descriptor| descriptor.try_clone_to_owned().ok().map(File::from))
        .find(|stream| stream.metadata().is_ok_and(is_same))
}

/// Where a path leads, which need not exist. None if it names a descriptor, as `/dev/fd/3` does,
/// or if its links never end.
fn follow_links(path: &Path) -> Option<PathBuf> {
    let descriptors = Path::new("/dev/fd").canonicalize().ok();
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let folder = path.parent().unwrap_or(Path::new(""));
        if descriptors.is_some() && folder.canonicalize().ok() == descriptors {
            return None;
        }
        match path.read_link() {
            Ok(next) => path = folder.join(next),
            Err(_) => return Some(path),
        }
    }
    None
}

/// Makes a file with the mode of the `old` one, and its owner as far as we may.
fn write_like(path: &Path, old: Option<Metadata>, contents: &[u8]) -> Result<()> {
    _ = std::fs::remove_file(path);
    let mode = if old.is_some() { 0o600 } else { 0o666 };
    let mut file = (OpenOptions::new().write(true).create_new(true).mode(mode)).open(path)?;
    file.write_all(contents)?;
    old.map_or(Ok(()), |old| {
        _ = fchown(&file, Some(old.uid()), None);
        _ = fchown(&file, None, Some(old.gid()));
        file.set_permissions(old.permissions())
    })
}
