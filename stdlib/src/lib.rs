//! Internal to lazyvm: the Haskell library, compiled when lazyvm is built and embedded in it.
#![forbid(unsafe_code)]

use lazyvm_haskell::Library;

static IMAGE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/library.image"));

/// The Haddock comments of the library, as the text of `lazyvm_haskell::Comments`.
pub static COMMENTS: &str = include_str!(concat!(env!("OUT_DIR"), "/comments.txt"));

/// The embedded library. This decodes nothing.
pub fn library() -> Library<'static> {
    Library::new(IMAGE)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_image_has_interfaces_and_code() {
        let library = super::library();
        let exports = library.exports("Prelude").unwrap();
        assert!(exports.iter().any(|name| name.as_str() == "putStrLn"));
        assert!(library.naive().contains("Lazyvm.Top.runMain"));
        assert!(library.staged().contains("Lazyvm.Top.runMain"));
    }
}
