//! Internal to lazyvm: the Haskell library, compiled when lazyvm is built and embedded in it.
#![forbid(unsafe_code)]

use lazyvm_haskell::Library;

static IMAGE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/library.image"));

/// The embedded library. This decodes nothing.
pub fn library() -> Library<'static> {
    Library::new(IMAGE)
}
