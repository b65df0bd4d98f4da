//! Keeps the cache within its limit.
//!
//! Note [The ledger]
//! Listing the folder at every write would be slow. Instead each writer first appends one byte
//! to a ledger for each block that it is about to use. Appends are atomic, so the ledger's
//! length bounds the space in use, even if writers race or are killed. Whoever takes it past
//! the limit deletes the entries that have gone unused for longest, and sets it right.

use crate::{Cache, ENTRY, FRESH, PARTIAL};
use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

const LEDGER: &str = "lazyvm.ledger";
const BLOCK_BYTES: u64 = 4096;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    pub entries: usize,
    /// In whole blocks, as a disk holds them.
    pub bytes: u64,
}

struct Stored {
    path: PathBuf,
    blocks: u64,
    age: Duration,
    is_partial: bool,
}

impl Cache {
    pub fn usage(&self) -> io::Result<Usage> {
        Ok(usage(&self.list()?))
    }

    /// Deletes every entry, of any build, and says what they were. Other files stay.
    pub fn clear(&self) -> io::Result<Usage> {
        let stored = self.list()?;
        let paths = stored.iter().map(|it| it.path.clone());
        for path in paths.chain([self.folder.join(LEDGER)]) {
            match fs::remove_file(path) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
                _ => {}
            }
        }
        Ok(usage(&stored))
    }

    /// Accounts for a new entry, if it may be written. See Note [The ledger].
    pub(crate) fn make_room(&self, size_bytes: u64) -> Option<()> {
        let (blocks, limit) = (
            size_bytes.div_ceil(BLOCK_BYTES),
            self.limit_bytes / BLOCK_BYTES,
        );
        if blocks > limit / 2 {
            return None;
        }
        let path = self.folder.join(LEDGER);
        match fs::metadata(&path) {
            Ok(metadata) => metadata.is_file().then_some(())?,
            Err(_) => self.create_folder().ok()?,
        }
        let mut ledger = File::options().append(true).create(true).open(path).ok()?;
        ledger.write_all(&vec![0; blocks as usize]).ok()?;
        let used = ledger.metadata().ok()?.len();
        // A new ledger may stand in for one that was lost.
        if (used > limit || used == blocks) && ledger.try_lock().is_ok() {
            let kept = self.trim(if used > limit {
                limit / 2
            } else {
                limit - blocks
            });
            let meanwhile = ledger.metadata().ok()?.len().saturating_sub(used);
            ledger.set_len(kept.ok()? + blocks + meanwhile).ok()?;
        }
        Some(())
    }

    /// Keeps the entries that were used last, up to `room` blocks. Returns how many blocks stay.
    fn trim(&self, room: u64) -> io::Result<u64> {
        let mut stored = self.list()?;
        stored.sort_by_key(|it| it.age);
        let (mut seen, mut kept) = (0, 0);
        for it in stored {
            seen += it.blocks;
            let abandoned = it.is_partial && it.age > FRESH;
            if !(seen > room || abandoned) || fs::remove_file(it.path).is_err() {
                kept += it.blocks;
            }
        }
        Ok(kept)
    }

    /// The files that have our kind of name. The folder may hold others.
    fn list(&self) -> io::Result<Vec<Stored>> {
        let files = match fs::read_dir(&self.folder) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            files => files?,
        };
        let ours = files.flatten().filter_map(|file| {
            let name = file.file_name();
            let (key, kind) = name.to_str()?.split_once('.')?;
            let is_key = key.len() == 32 && key.bytes().all(|byte| byte.is_ascii_hexdigit());
            let metadata = file.metadata().ok().filter(|it| !it.is_dir())?;
            (is_key && [ENTRY, PARTIAL].contains(&kind)).then(|| Stored {
                path: file.path(),
                blocks: metadata.len().div_ceil(BLOCK_BYTES),
                age: age(&metadata),
                is_partial: kind == PARTIAL,
            })
        });
        Ok(ours.collect())
    }
}

fn usage(stored: &[Stored]) -> Usage {
    Usage {
        entries: stored.iter().filter(|it| !it.is_partial).count(),
        bytes: stored.iter().map(|it| it.blocks * BLOCK_BYTES).sum(),
    }
}

pub(crate) fn age(metadata: &Metadata) -> Duration {
    let elapsed = metadata.modified().ok().and_then(|it| it.elapsed().ok());
    elapsed.unwrap_or_default()
}
