//! Maps from bytes to bytes that are searched where they lie, with nothing decoded first.
//!
//! Layout, in little-endian `u32`s: the count `n`, then `2n + 1` offsets, then all the keys
//! in increasing order, then all the values. Item `i` runs from offset `i` to offset `i + 1`.
//! The keys lie together so that a search touches few pages.
//!
//! Invariant: a table is only ever read by the compiler that wrote it, and the cache checks what
//! it reads, so damage is a bug.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

const WORD_BYTES: usize = size_of::<u32>();

pub(crate) fn encode(entries: &BTreeMap<Vec<u8>, impl AsRef<[u8]>>) -> Vec<u8> {
    let items = || {
        entries
            .keys()
            .map(Vec::as_slice)
            .chain(entries.values().map(AsRef::as_ref))
    };
    let word = |value: usize| {
        u32::try_from(value)
            .expect("a table is under 4 GB")
            .to_le_bytes()
    };
    let mut offset = (2 * entries.len() + 2) * WORD_BYTES;
    let mut bytes = [word(entries.len()), word(offset)].concat();
    for item in items() {
        offset += item.len();
        bytes.extend(word(offset));
    }
    items().for_each(|item| bytes.extend_from_slice(item));
    bytes
}

/// A table of a few named parts.
pub(crate) fn of_sections<const N: usize>(sections: [(&str, &[u8]); N]) -> Vec<u8> {
    encode(&sections.map(|(name, bytes)| (name.into(), bytes)).into())
}

pub(crate) fn to_bytes(value: &(impl Serialize + ?Sized)) -> Vec<u8> {
    postcard::to_stdvec(value).expect("it is plain data")
}

pub(crate) fn from_bytes<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> T {
    postcard::from_bytes(bytes).expect("this compiler wrote it")
}

#[derive(Clone, Copy)]
pub(crate) struct Table<'a>(pub &'a [u8]);

impl<'a> Table<'a> {
    pub fn get(self, key: &[u8]) -> Option<&'a [u8]> {
        let index = self.first_from(key);
        (index < self.len() && self.item(index) == key).then(|| self.item(self.len() + index))
    }

    pub fn section(self, name: &str) -> &'a [u8] {
        self.get(name.as_bytes()).expect("it has this section")
    }

    /// The keys that start with `prefix`, in order, with their values.
    pub fn with_prefix(self, prefix: &[u8]) -> impl Iterator<Item = (&'a [u8], &'a [u8])> {
        let entries = (self.first_from(prefix)..self.len())
            .map(move |at| (self.item(at), self.item(self.len() + at)));
        entries.take_while(move |(key, _)| key.starts_with(prefix))
    }

    /// The index of the first key that is not less than `key`.
    fn first_from(self, key: &[u8]) -> usize {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            if self.item(middle) < key {
                low = middle + 1
            } else {
                high = middle
            }
        }
        low
    }

    fn len(self) -> usize {
        self.word(0)
    }

    fn item(self, index: usize) -> &'a [u8] {
        &self.0[self.word(index + 1)..self.word(index + 2)]
    }

    fn word(self, index: usize) -> usize {
        let bytes = self.0[index * WORD_BYTES..]
            .first_chunk()
            .expect("the table has this word");
        u32::from_le_bytes(*bytes) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_keys_and_prefixes() {
        let entries = [("", "none"), ("ab", "1"), ("abc", ""), ("b", "22")];
        let bytes = encode(&entries.map(|(key, value)| (key.into(), value)).into());
        let table = Table(&bytes);
        for (key, value) in entries {
            assert_eq!(table.get(key.as_bytes()), Some(value.as_bytes()));
        }
        assert_eq!(table.get(b"a"), None);
        assert_eq!(table.get(b"c"), None);
        assert_eq!(
            table
                .with_prefix(b"a")
                .map(|entry| entry.0)
                .collect::<Vec<_>>(),
            [&b"ab"[..], b"abc"]
        );
    }

    #[test]
    fn an_empty_table_has_nothing() {
        let bytes = encode(&BTreeMap::<_, Vec<u8>>::new());
        assert_eq!(Table(&bytes).get(b""), None);
    }
}
