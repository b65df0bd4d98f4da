//! How a tagged record is stored. The front end, its library and the host all build such records.
//!
//! Note [Tagged records]
//! A label is known at run time by its *key*, a hash of its text, so modules need not agree on
//! anything. A record is a constructor that holds a description and then its fields, which are
//! lazy and sorted by key:
//!
//! ```text
//! #tag(#0(keys, digest: int), field, field, ...)
//! ```
//!
//! `keys` is bytes: eight for each field, little-endian, and perhaps one to spare. `digest` is the
//! exclusive or of the keys, and `tag` its low eight bits. All of that follows from the set of
//! labels, the record's *shape*. So code that knows the shape loads a field at a fixed offset,
//! whoever built the record, and other code searches the keys. No hidden field is stored.

/// How many tags there are. The collector reduces selectors only for so many.
pub const TAGS: u32 = 256;
/// An alternative of a `case` names every field. With more, that is too much code at each use.
pub const MAX_MATCHED_FIELDS: usize = 128;

/// It is small enough to need no box. Bytecode holds keys, so they can never change.
pub fn key(label: &str) -> i64 {
    let step = |hash: u64, byte: u8| {
        let hash = (hash ^ u64::from(byte)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (hash ^ hash >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) ^ hash >> 32
    };
    (label.bytes().chain([0]).fold(1, step) >> 3) as i64
}

/// Where the record with these `keys` has the field of `label`, counting its description.
pub fn place(keys: &[u8], label: &str) -> Option<usize> {
    let (wanted, keys) = (key(label), keys.as_chunks().0);
    let index = keys.binary_search_by_key(&wanted, |&bytes| i64::from_le_bytes(bytes));
    Some(index.ok()? + 1)
}

/// The shape of the records that have some labels.
pub struct Layout {
    /// Each key, with the position of its label among those given. They are sorted.
    keys: Vec<(i64, usize)>,
}

impl Layout {
    pub fn new<'l>(labels: impl Iterator<Item = &'l str>) -> Layout {
        let mut keys = Vec::from_iter(labels.map(key).zip(0..));
        keys.sort_unstable();
        Layout { keys }
    }

    /// They must be sorted.
    pub fn of_keys(keys: &[i64]) -> Layout {
        let keys = keys.iter().copied().zip(0..).collect();
        Layout { keys }
    }

    /// The positions of two labels that have one key.
    pub fn collision(&self) -> Option<[usize; 2]> {
        let pair = self.keys.windows(2).find(|pair| pair[0].0 == pair[1].0)?;
        Some([pair[0].1, pair[1].1])
    }

    /// The positions of the labels, in the order of their fields.
    pub fn order(&self) -> impl Iterator<Item = usize> {
        self.keys.iter().map(|entry| entry.1)
    }

    pub fn key_bytes(&self) -> Vec<u8> {
        Vec::from_iter(self.keys.iter().flat_map(|entry| entry.0.to_le_bytes()))
    }

    pub fn digest(&self) -> i64 {
        self.keys.iter().fold(0, |digest, entry| digest ^ entry.0)
    }

    pub fn tag(&self) -> u32 {
        self.digest() as u32 % TAGS
    }
}
