//! Carries through `serde` the values that its data model lacks.
//!
//! Such a value goes as a newtype with a reserved name. Meanwhile the value itself waits in a
//! place of the thread's, from which the other side takes it at once.

use crate::{Function, Integer, LazyList, Value};
use serde::de::{self, Deserialize, Deserializer, Visitor};
use serde::ser::{self, Serialize, Serializer};
use std::cell::Cell;

pub const HANDLE: &str = "$lazyvm::Value";
pub const INTEGER: &str = "$lazyvm::Integer";

pub enum Special {
    Value(Value),
    Function(Function),
    List(LazyList),
    Integer(Integer),
}

thread_local! {
    static WAITING: Cell<Option<Special>> = const { Cell::new(None) };
}

const FOREIGN: &str = "this is a part of a lazyvm instance, and cannot pass through another format";

/// What another format finds inside the newtype.
struct Fallback;

impl Serialize for Fallback {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match Special::take() {
            Some(Special::Integer(n)) => serializer.collect_str(&n),
            _ => Err(ser::Error::custom(FOREIGN)),
        }
    }
}

impl Special {
    pub fn take() -> Option<Special> {
        WAITING.take()
    }

    pub fn serialize<S: Serializer>(self, serializer: S) -> Result<S::Ok, S::Error> {
        WAITING.set(Some(self));
        let result = serializer.serialize_newtype_struct(HANDLE, &Fallback);
        Special::take();
        result
    }

    pub fn visit<'de, V: Visitor<'de>>(self, visitor: V) -> crate::Result<V::Value> {
        WAITING.set(Some(self));
        let result = visitor.visit_unit();
        Special::take();
        result
    }

    pub fn value<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Value, D::Error> {
        match deserializer.deserialize_newtype_struct(HANDLE, Taker)? {
            Special::Value(value) => Ok(value),
            _ => Err(de::Error::custom(FOREIGN)),
        }
    }

    pub fn integer<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Integer, D::Error> {
        match deserializer.deserialize_newtype_struct(INTEGER, Taker)? {
            Special::Integer(n) => Ok(n),
            _ => Err(de::Error::custom(FOREIGN)),
        }
    }
}

struct Taker;

impl<'de> Visitor<'de> for Taker {
    type Value = Special;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a value of a lazyvm instance")
    }

    fn visit_unit<E: de::Error>(self) -> Result<Special, E> {
        Special::take().ok_or_else(|| E::custom(FOREIGN))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<Special, D::Error> {
        let text = String::deserialize(inner)?;
        text.parse()
            .map(Special::Integer)
            .map_err(de::Error::custom)
    }
}
