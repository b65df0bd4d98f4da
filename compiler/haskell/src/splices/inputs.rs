//! What the splices of a module have used, which the cache must see unchanged.

use std::collections::BTreeMap;
use std::path::Path;

use lazyvm_cache::Key;
use lazyvm_syntax::Symbol;
use serde::{Deserialize, Serialize};

use crate::front::Finished;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Inputs {
    /// The code of each module that has been run.
    modules: BTreeMap<Symbol, Key>,
    /// The contents of each file that `addDependentFile` has named.
    files: BTreeMap<String, Key>,
}

fn contents(path: &str) -> Key {
    Key::of(Path::new(path).is_file().then(|| std::fs::read(path).ok()))
}

impl Inputs {
    pub fn add_module(&mut self, home: Symbol, code: &[u8]) {
        self.modules
            .entry(home)
            .or_insert_with(|| Key::of_bytes(code));
    }

    pub fn add_file(&mut self, path: String) {
        self.files
            .entry(path)
            .or_insert_with_key(|path| contents(path));
    }

    pub fn has_files(&self) -> bool {
        !self.files.is_empty()
    }

    pub fn are_unchanged(&self, finished: &Finished) -> bool {
        let code = |home| finished(home).map(|it| Key::of_bytes(it.code()));
        self.modules
            .iter()
            .all(|(&home, &key)| code(home) == Some(key))
            && self.files.iter().all(|(path, &key)| contents(path) == key)
    }
}
