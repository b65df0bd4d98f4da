//! Integers of any size.

use crate::Error;
use crate::convert::Special;
use dashu_int::IBig;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::fmt;

/// An integer of any size, as Haskell's `Integer`. It only carries one: for arithmetic, take its
/// text or its bytes to a crate of your choice. Other `serde` formats see a decimal string.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Integer(pub(crate) IBig);

impl Integer {
    /// From two's complement, least byte first.
    pub fn from_le_bytes(bytes: &[u8]) -> Integer {
        Integer(IBig::from_le_bytes(bytes))
    }

    /// In two's complement, least byte first.
    pub fn to_le_bytes(&self) -> Vec<u8> {
        self.0.to_le_bytes().into()
    }

    /// The same number, if it fits.
    pub fn to_i128(&self) -> Option<i128> {
        (&self.0).try_into().ok()
    }
}

impl From<i128> for Integer {
    fn from(n: i128) -> Integer {
        Integer(n.into())
    }
}

impl std::str::FromStr for Integer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Integer, Error> {
        (text.parse().map(Integer))
            .map_err(|_| Error::Type(format!("{text:?} is not a decimal integer")))
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Serialize for Integer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Special::Integer(self.clone()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Integer {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Integer, D::Error> {
        Special::integer(deserializer)
    }
}
