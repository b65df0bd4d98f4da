//! Names for contents.

use serde::{Deserialize, Serialize};
use std::fmt;
use std::hash::Hash;
use xxhash_rust::xxh3::{Xxh3Default, xxh3_128};

/// A 128-bit hash. It guards against accidents, and not against forgery.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Key(pub(crate) [u8; 16]);

impl Key {
    /// The value must hash alike in every process: no addresses, and no interned indices.
    pub fn of(value: impl Hash) -> Key {
        let mut hasher = Xxh3Default::new();
        value.hash(&mut hasher);
        Key(hasher.digest128().to_be_bytes())
    }

    pub fn of_bytes(bytes: &[u8]) -> Key {
        Key(xxh3_128(bytes).to_be_bytes())
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:032x}", u128::from_be_bytes(self.0))
    }
}
