//! Which files compiling may read.

use std::io::{Error, ErrorKind, Result};
use std::path::{Component, Path, PathBuf};

/// The folders that a source may reach through `import` and `#include`.
#[derive(Clone, Copy, Debug, Default)]
pub enum Fence<'a> {
    #[default]
    Open,
    /// What lies below these folders, once links are followed.
    Around(&'a [PathBuf]),
}

impl Fence<'_> {
    /// Where a path leads. All that is outside gives the same error, whether it exists or not.
    pub fn resolve(self, path: &Path) -> Result<PathBuf> {
        let Fence::Around(folders) = self else {
            return Ok(path.to_owned());
        };
        let real = |path: &Path| Path::new(".").join(path).canonicalize().ok();
        let folders = Vec::from_iter(folders.iter().map(|it| (it, real(it))));
        let any = |test: &dyn Fn(&Path) -> bool| {
            (folders.iter()).any(|(_, folder)| folder.as_deref().is_some_and(test))
        };
        // `secret/../granted/file` would tell whether `secret` exists.
        let is_detour = |part: &Path| {
            part.components().next_back() == Some(Component::ParentDir)
                && !folders.iter().any(|(given, _)| given.starts_with(part))
                && !(part.parent().and_then(real)).is_some_and(|left| {
                    any(&|folder| left.starts_with(folder) || folder.starts_with(&left))
                })
        };
        real(path)
            .filter(|target| any(&|folder| target.starts_with(folder)))
            .filter(|_| !path.ancestors().any(is_detour))
            .ok_or_else(|| Error::new(ErrorKind::NotFound, "no included folder has such a file"))
    }

    pub fn has_file(self, path: &Path) -> bool {
        self.resolve(path).is_ok_and(|target| target.is_file())
    }

    pub fn read(self, path: &Path) -> Result<Vec<u8>> {
        std::fs::read(self.resolve(path)?)
    }
}
