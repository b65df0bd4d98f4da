//! Internal to lazyvm: the Haskell library, compiled when lazyvm is built and embedded in it.
#![forbid(unsafe_code)]

use lazyvm_haskell::Library;

static IMAGE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/library.image"));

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
