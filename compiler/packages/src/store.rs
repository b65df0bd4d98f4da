//! The store: unpacked packages that all projects share.
//!
//! Invariants:
//! - An entry is a folder `NAME-VERSION-TAG`, which holds the package as `NAME-VERSION`.
//! - It is written under another name and then renamed, so it is whole if it is there at all, and no
//!   lock is needed. It never changes afterwards.

use std::fs::{self, DirBuilder};
use std::io;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use tempfile::TempDir;

use crate::tree::Tree;

const PARTIAL: &str = ".partial-";

/// A partial entry of this age belongs to a run that was killed.
const ABANDONED: Duration = Duration::from_secs(3600);

pub struct Store {
    folder: Option<PathBuf>,
    /// The entries that could not be kept, since the folder cannot be written.
    passing: Mutex<Vec<TempDir>>,
}

impl Store {
    /// With no folder, a package lasts until [`Store::close`].
    pub fn new(folder: Option<PathBuf>) -> Store {
        Store {
            folder,
            passing: Mutex::default(),
        }
    }

    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// Deletes what is not being kept.
    pub fn close(&self) {
        self.passing
            .lock()
            .expect("nothing fails under the lock")
            .clear();
    }

    /// The release and the tag of each entry.
    pub fn entries(&self) -> Vec<(String, String)> {
        let entries = self
            .folder
            .iter()
            .flat_map(fs::read_dir)
            .flatten()
            .flatten();
        let parts = entries.filter_map(|entry| {
            let name = entry.file_name().into_string().ok()?;
            let (release, tag) = name.rsplit_once('-')?;
            self.find(release, tag)
                .map(|_| (release.to_owned(), tag.to_owned()))
        });
        parts.collect()
    }

    /// Deletes every entry, and says how many there were. Other files stay.
    pub fn clear(&self) -> io::Result<usize> {
        let entries = self.entries();
        for (folder, (release, tag)) in self.folder.iter().cycle().zip(&entries) {
            // Half an entry must not be left under its name.
            let doomed = tempfile::Builder::new()
                .prefix(PARTIAL)
                .tempdir_in(folder)?;
            fs::rename(folder.join(format!("{release}-{tag}")), doomed.path())?;
            doomed.close()?;
        }
        Ok(entries.len())
    }

    /// The folder of the package.
    pub(crate) fn find(&self, release: &str, tag: &str) -> Option<PathBuf> {
        let folder = self
            .folder
            .as_ref()?
            .join(format!("{release}-{tag}/{release}"));
        folder.is_dir().then_some(folder)
    }

    pub(crate) fn add(&self, release: &str, tag: &str, tree: &Tree) -> io::Result<PathBuf> {
        let Some((folder, partial)) = self.start_entry() else {
            let passing = tempfile::tempdir()?;
            let folder = passing.path().join(release);
            tree.write(&folder)?;
            self.passing
                .lock()
                .expect("nothing fails under the lock")
                .push(passing);
            return Ok(folder);
        };
        tree.write(&partial.path().join(release))?;
        let renamed = fs::rename(partial.path(), folder.join(format!("{release}-{tag}")));
        // Another run may have been first.
        self.find(release, tag)
            .ok_or_else(|| renamed.err().unwrap_or(io::ErrorKind::NotFound.into()))
    }

    fn start_entry(&self) -> Option<(&Path, TempDir)> {
        let folder = self.folder()?;
        DirBuilder::new()
            .recursive(true)
            .mode(0o700)
            .create(folder)
            .ok()?;
        for entry in fs::read_dir(folder).ok()?.flatten() {
            let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
            if entry.file_name().to_string_lossy().starts_with(PARTIAL) && age() > Some(ABANDONED) {
                _ = fs::remove_dir_all(entry.path());
            }
        }
        Some((
            folder,
            tempfile::Builder::new()
                .prefix(PARTIAL)
                .tempdir_in(folder)
                .ok()?,
        ))
    }
}
