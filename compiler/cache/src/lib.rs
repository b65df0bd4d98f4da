//! Internal to lazyvm: the compile cache, a folder of files that are named by what made them.
//!
//! Invariants:
//! - An entry is written under another name and then renamed, so no reader sees half of one.
//! - An entry ends in a checksum of its contents and its name. One that fails is absent, so
//!   nothing needs to be synced, and no lock is needed to read or to write.
//! - A name covers the build of lazyvm, so entries have no format version.
//! - A failure is never an error: the caller then does the work itself.
#![forbid(unsafe_code)]

mod key;
mod space;

pub use key::Key;
pub use space::Usage;

use std::fs::{self, DirBuilder, File};
use std::io::{self, Read, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, SystemTime};

pub const DEFAULT_LIMIT_BYTES: u64 = 2 << 30;

/// The time of an entry's last use is kept only this exactly, so that most reads write nothing.
const FRESH: Duration = Duration::from_secs(3600);

const ENTRY: &str = "entry";
const PARTIAL: &str = "partial";

#[derive(Clone, Debug)]
pub struct Cache {
    folder: PathBuf,
    build: Key,
    limit_bytes: u64,
}

impl Cache {
    /// `build` stands for the code that makes and reads the entries.
    pub fn new(folder: PathBuf, build: Key, limit_bytes: u64) -> Cache {
        Cache {
            folder,
            build,
            limit_bytes,
        }
    }

    /// Stands for the running executable, without reading it.
    pub fn this_build() -> io::Result<Key> {
        // The link leads to the file that runs, even if another has taken its name.
        let file =
            fs::metadata("/proc/self/exe").or_else(|_| std::env::current_exe()?.metadata())?;
        Ok(Key::of((
            file.len(),
            file.mtime(),
            file.mtime_nsec(),
            file.ino(),
        )))
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn limit_bytes(&self) -> u64 {
        self.limit_bytes
    }

    pub fn get(&self, key: Key) -> Option<Vec<u8>> {
        let (name, path) = self.locate(key);
        // Opening a pipe would wait for ever.
        let metadata = fs::metadata(&path).ok()?;
        if !metadata.is_file() || metadata.len() > self.limit_bytes {
            return None;
        }
        let (mut file, mut bytes) = (File::open(path).ok()?, Vec::new());
        file.read_to_end(&mut bytes).ok()?;
        let (contents, sum) = bytes.split_last_chunk()?;
        if checksum(name, contents) != *sum {
            return None;
        }
        bytes.truncate(contents.len());
        if space::age(&metadata) > FRESH {
            _ = file.set_modified(SystemTime::now());
        }
        Some(bytes)
    }

    pub fn put(&self, key: Key, contents: &[u8]) {
        static WRITES: AtomicU64 = AtomicU64::new(0);
        let (name, path) = self.locate(key);
        let sum = checksum(name, contents);
        if self
            .make_room((contents.len() + sum.len()) as u64)
            .is_none()
        {
            return;
        }
        // Processes in different containers may have the same id.
        let count = WRITES.fetch_add(1, Ordering::Relaxed);
        let unique = Key::of((name, std::process::id(), count, SystemTime::now()));
        let partial = self.folder.join(format!("{unique}.{PARTIAL}"));
        let written = File::create_new(&partial).and_then(|mut file| {
            file.write_all(contents)?;
            file.write_all(&sum)?;
            fs::rename(&partial, path)
        });
        if written.is_err() {
            _ = fs::remove_file(partial);
        }
    }

    fn locate(&self, key: Key) -> (Key, PathBuf) {
        let name = Key::of((self.build, key));
        (name, self.folder.join(format!("{name}.{ENTRY}")))
    }

    /// What is in the folder is run without being verified, so it is the user's alone.
    fn create_folder(&self) -> io::Result<()> {
        let mut builder = DirBuilder::new();
        builder.recursive(true).mode(0o700).create(&self.folder)
    }
}

fn checksum(name: Key, contents: &[u8]) -> [u8; 16] {
    Key::of((name, Key::of_bytes(contents))).0
}
