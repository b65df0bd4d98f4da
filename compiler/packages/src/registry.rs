//! Downloads from Hackage, or from a mirror of it.

use lazyvm_haskell::Options;

use crate::version::Version;

pub(crate) struct Registry<'a> {
    pub url: &'a str,
    pub options: &'a Options,
}

impl Registry<'_> {
    pub fn archive(&self, _release: &str) -> Result<Vec<u8>, String> {
        let _ = self.options;
        Err(format!("this lazyvm cannot download from {}", self.url))
    }

    pub fn versions(&self, _name: &str) -> Result<Vec<Version>, String> {
        Err(format!("this lazyvm cannot download from {}", self.url))
    }
}
