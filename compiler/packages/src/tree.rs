//! The files of a package, read whole from an archive or a folder before any is written.
//!
//! Invariant: every path is relative and has only plain names, and there are no links. A link that
//! stays in the package becomes a copy of what it leads to.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};

use flate2::read::MultiGzDecoder;
use sha2::{Digest, Sha256};
use tar::EntryType;

/// The most that a package may unpack to.
pub(crate) const MAX_BYTES: u64 = 128 << 20;
/// The least that a file counts for, so that the limit also bounds their number.
const BLOCK_BYTES: u64 = 4096;
/// How many links may lead to each other.
const MAX_HOPS: usize = 8;

#[derive(Default)]
pub(crate) struct Tree {
    files: BTreeMap<PathBuf, Vec<u8>>,
    size_bytes: u64,
}

/// Each with where it leads, from the top of the package.
type Links = Vec<(PathBuf, PathBuf)>;

fn refusal(message: String) -> io::Error {
    io::Error::other(message)
}

impl Tree {
    /// A `.tar.gz` file in which everything is in one folder.
    pub fn of_archive(bytes: &[u8]) -> io::Result<Tree> {
        // Headers are read whole too, and may be as large as they like.
        let mut archive = tar::Archive::new(MultiGzDecoder::new(bytes).take(2 * MAX_BYTES));
        let (mut tree, mut links, mut top) = (Tree::default(), Links::new(), None);
        for entry in archive.entries()? {
            let mut entry = entry?;
            let (kind, name) = (entry.header().entry_type(), entry.path()?.into_owned());
            if kind == EntryType::XGlobalHeader {
                continue;
            }
            let leaves = || refusal(format!("`{}` leaves the package's folder", name.display()));
            let path = below_top(&name, &mut top).ok_or_else(leaves)?;
            tree.count(entry.size())?;
            match kind {
                EntryType::Directory => {}
                _ if path.as_os_str().is_empty() => return Err(leaves()),
                EntryType::Regular | EntryType::Continuous => {
                    let mut contents = Vec::new();
                    entry.read_to_end(&mut contents)?;
                    tree.files.insert(path, contents);
                }
                EntryType::Symlink => {
                    links.push(link(path, &entry.link_name()?.unwrap_or_default())?)
                }
                EntryType::Link => {
                    let target = below_top(&entry.link_name()?.unwrap_or_default(), &mut top);
                    links.push((path, target.ok_or_else(leaves)?));
                }
                _ => return Err(refusal(format!("`{}` is not a plain file", name.display()))),
            }
        }
        // Only its end shows that the archive is whole.
        let mut rest = archive.into_inner();
        io::copy(&mut rest, &mut io::sink())?;
        tree.count(if rest.limit() == 0 { MAX_BYTES } else { 0 })?;
        tree.copy_links(&links)
    }

    pub fn of_folder(top: &Path) -> io::Result<Tree> {
        let (mut tree, mut links, mut pending) =
            (Tree::default(), Links::new(), vec![PathBuf::new()]);
        while let Some(folder) = pending.pop() {
            for entry in fs::read_dir(top.join(&folder))? {
                let entry = entry?;
                let (path, metadata) = (folder.join(entry.file_name()), entry.metadata()?);
                tree.count(metadata.len())?;
                if metadata.is_dir() {
                    pending.push(path);
                } else if metadata.is_symlink() {
                    links.push(link(path, &fs::read_link(entry.path())?)?);
                } else if metadata.is_file() {
                    tree.files.insert(path, fs::read(entry.path())?);
                }
            }
        }
        tree.copy_links(&links)
    }

    fn count(&mut self, size_bytes: u64) -> io::Result<()> {
        self.size_bytes = self.size_bytes.saturating_add(size_bytes.max(BLOCK_BYTES));
        match self.size_bytes > MAX_BYTES {
            true => Err(refusal(format!(
                "it unpacks to more than the limit of {} MB",
                MAX_BYTES >> 20
            ))),
            false => Ok(()),
        }
    }

    fn copy_links(mut self, links: &Links) -> io::Result<Tree> {
        for (path, target) in links.iter().cycle().take(links.len() * MAX_HOPS) {
            let copies = self.below(target).map(|(it, _)| {
                let rest = it.strip_prefix(target).expect("it is below");
                (it.clone(), PathBuf::from_iter(path.iter().chain(rest)))
            });
            // A link to a folder that holds it would never end.
            for (original, copy) in Vec::from_iter(copies.filter(|_| !path.starts_with(target))) {
                if !self.files.contains_key(&copy) {
                    self.count(self.files[&original].len() as u64)?;
                    self.files.insert(copy, self.files[&original].clone());
                }
            }
        }
        Ok(self)
    }

    fn below<'t>(&'t self, path: &'t Path) -> impl Iterator<Item = (&'t PathBuf, &'t Vec<u8>)> {
        (self.files.range(path.to_owned()..)).take_while(move |it| it.0.starts_with(path))
    }

    /// The SHA-256 of the paths and contents of the files below `folder`, in order.
    pub fn hash(&self, folder: &Path) -> String {
        let mut hasher = Sha256::new();
        for (path, contents) in self.below(folder) {
            for part in [path.as_os_str().as_bytes(), contents] {
                hasher.update((part.len() as u64).to_le_bytes());
                hasher.update(part);
            }
        }
        hasher
            .finalize()
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect()
    }

    /// The path and text of its `.cabal` file.
    pub fn description(&self) -> Option<(&Path, String)> {
        let is_it = |path: &Path| {
            path.iter().count() == 1 && path.extension().is_some_and(|it| it == "cabal")
        };
        let (path, bytes) = self.files.iter().find(|it| is_it(it.0))?;
        Some((
            path,
            String::from_utf8_lossy(bytes)
                .trim_start_matches('\u{feff}')
                .into(),
        ))
    }

    pub fn write(&self, folder: &Path) -> io::Result<()> {
        let mut made = None;
        for (path, contents) in &self.files {
            if made.replace(path.parent()) != Some(path.parent()) {
                fs::create_dir_all(folder.join(path.parent().expect("it has a name")))?;
            }
            fs::write(folder.join(path), contents)?;
        }
        Ok(())
    }
}

/// A path of an archive without its first name, which must be the same each time.
fn below_top(path: &Path, top: &mut Option<PathBuf>) -> Option<PathBuf> {
    let mut names = path.components().filter(|it| *it != Component::CurDir);
    if !names.clone().all(|it| matches!(it, Component::Normal(_))) {
        return None;
    }
    let is_inside = names.next().is_none_or(|first| {
        top.get_or_insert_with(|| first.as_os_str().into()) == first.as_os_str()
    });
    is_inside.then(|| names.collect())
}

fn link(path: PathBuf, target: &Path) -> io::Result<(PathBuf, PathBuf)> {
    let mut resolved = path.parent().expect("it has a name").to_owned();
    for part in target.components() {
        match part {
            Component::Normal(name) => resolved.push(name),
            Component::CurDir => {}
            Component::ParentDir if resolved.pop() => {}
            _ => {
                let (path, target) = (path.display(), target.display());
                return Err(refusal(format!(
                    "the link `{path}` to `{target}` leaves the package's folder"
                )));
            }
        }
    }
    Ok((path, resolved))
}
