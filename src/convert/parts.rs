//! From the guest to Rust: hands the parts of a value to `serde`, one by one.

use super::read::Reader;
use super::{EITHER, open, position_of};
use crate::{Error, Instance, Result, Value};
use lazyvm_interface::{Data, Sort, TypeId};
use lazyvm_vm::Root;
use serde::de::value::{StrDeserializer, U32Deserializer};
use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor,
};
use std::sync::Arc;

/// Values that are at hand. As a map, they take turns as keys and values, unless there are labels.
pub struct Parts<'i> {
    instance: &'i mut Instance,
    values: std::vec::IntoIter<Value>,
    labels: Option<std::vec::IntoIter<String>>,
    /// Of the value that comes next.
    label: Option<String>,
}

impl<'i> Parts<'i> {
    pub fn new(instance: &'i mut Instance, values: Vec<Value>) -> Parts<'i> {
        Parts {
            instance,
            values: values.into_iter(),
            labels: None,
            label: None,
        }
    }

    pub fn visit_in_order<'de, V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let count = self.values.len();
        let result = visitor.visit_seq(&mut self)?;
        match self.values.len() {
            0 => Ok(result),
            left => Err(Error::Type(format!(
                "expected {} parts, but got {count}",
                count - left
            ))),
        }
    }
}

impl<'de> SeqAccess<'de> for Parts<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let read = |value| seed.deserialize(Reader::of(self.instance, value));
        self.values.next().map(read).transpose()
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.values.len())
    }
}

impl<'de> MapAccess<'de> for Parts<'_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(labels) = &mut self.labels else {
            return self.next_element_seed(seed);
        };
        self.label = labels.next();
        (self
            .label
            .as_deref()
            .map(|label| seed.deserialize(StrDeserializer::new(label))))
        .transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        match (self.next_element_seed(seed), &self.label) {
            (Err(error), Some(label)) => Err(error.within(format_args!("field `{label}`"))),
            (value, _) => value?.ok_or_else(no_key),
        }
    }
}

fn no_key() -> Error {
    Error::Usage("a value was asked for without its key".into())
}

/// A list, of which only the rest is kept. As a map, its elements are pairs.
pub struct List<'i> {
    instance: &'i mut Instance,
    rest: Option<Root>,
    element: TypeId,
    /// The second half of the last pair.
    value: Option<Value>,
}

impl<'i> List<'i> {
    pub fn new(instance: &'i mut Instance, list: Root, element: TypeId) -> List<'i> {
        List {
            instance,
            rest: Some(list),
            element,
            value: None,
        }
    }

    pub fn visit_whole<'de, V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let result = visitor.visit_seq(&mut self)?;
        match self.advance()? {
            None => Ok(result),
            Some(_) => Err(Error::Type("the list is too long".into())),
        }
    }

    fn advance(&mut self) -> Result<Option<Value>> {
        let cell = self
            .rest
            .take()
            .map(|rest| open::uncons(self.instance, rest));
        Ok(cell.transpose()?.flatten().map(|(root, rest)| {
            self.rest = Some(rest);
            Value {
                root,
                ty: self.element,
            }
        }))
    }
}

impl<'de> SeqAccess<'de> for List<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let element = self.advance()?;
        element
            .map(|value| seed.deserialize(Reader::of(self.instance, value)))
            .transpose()
    }
}

impl<'de> MapAccess<'de> for List<'_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some((key, value)) = self.next_element::<(Value, Value)>()? else {
            return Ok(None);
        };
        self.value = Some(value);
        seed.deserialize(Reader::of(self.instance, key)).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        seed.deserialize(Reader::of(
            self.instance,
            self.value.take().ok_or_else(no_key)?,
        ))
    }
}

/// A constructor that has been opened. As a deserializer, it is its contents.
pub struct Variant<'i> {
    pub instance: &'i mut Instance,
    pub data: Option<Arc<Data>>,
    pub tag: usize,
    pub fields: Vec<Value>,
    /// How Rust spells what comes next: the variants, or the fields.
    pub names: &'static [&'static str],
}

impl<'i> Variant<'i> {
    pub fn name(&self) -> &str {
        self.data
            .as_ref()
            .map_or("", |data| &data.constructors[self.tag].name)
    }

    fn in_rust<'n>(&self, name: &'n str) -> &'n str {
        position_of(name, self.names.iter().copied()).map_or(name, |place| self.names[place])
    }

    fn labels(&self) -> Option<Vec<String>> {
        let fields = &self.data.as_ref()?.constructors[self.tag].fields;
        let labels = fields
            .iter()
            .map(|it| Some(self.in_rust(it.label.as_deref()?).to_owned()));
        labels.collect()
    }

    pub fn in_order<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        Parts::new(self.instance, self.fields).visit_in_order(visitor)
    }

    /// The fields by their labels if they have any, and otherwise in order.
    pub fn contents<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.labels() {
            None => self.in_order(visitor),
            Some(labels) => visitor.visit_map(Parts {
                labels: Some(labels.into_iter()),
                ..Parts::new(self.instance, self.fields)
            }),
        }
    }

    /// As a map from its name to its contents.
    pub fn tagged(self) -> Tagged<'i> {
        Tagged(Some(self))
    }

    fn wrong_count<T>(&self, wanted: usize) -> Result<T> {
        let (name, count) = (self.name(), self.fields.len());
        Err(Error::Type(format!(
            "expected {wanted} fields, but the constructor {name} has {count}"
        )))
    }
}

impl<'de> EnumAccess<'de> for Variant<'_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        let name = match self.data.as_ref().map(|data| data.sort) {
            None => {
                return Ok((
                    seed.deserialize(U32Deserializer::<Error>::new(self.tag as u32))?,
                    self,
                ));
            }
            Some(Sort::Either) if self.names.contains(&EITHER[self.tag].1) => EITHER[self.tag].1,
            Some(_) => self.in_rust(self.name()),
        };
        Ok((seed.deserialize(StrDeserializer::<Error>::new(name))?, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        if self.fields.is_empty() {
            Ok(())
        } else {
            self.wrong_count(0)
        }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<S::Value> {
        match self.fields.len() {
            1 => seed.deserialize(Reader::of(self.instance, self.fields.remove(0))),
            _ => self.wrong_count(1),
        }
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.in_order(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        Variant { names, ..self }.contents(visitor)
    }
}

impl<'de> Deserializer<'de> for Variant<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.contents(visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

/// A constructor as formats such as JSON write it.
pub struct Tagged<'i>(Option<Variant<'i>>);

impl<'de> MapAccess<'de> for Tagged<'_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        (self
            .0
            .as_ref()
            .map(|variant| seed.deserialize(StrDeserializer::new(variant.name()))))
        .transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        match self.0.take().ok_or_else(no_key)? {
            variant if variant.fields.len() == 1 && variant.labels().is_none() => {
                variant.newtype_variant_seed(seed)
            }
            variant => seed.deserialize(variant),
        }
    }
}
