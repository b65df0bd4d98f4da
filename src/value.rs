//! Handles on the guest's values, and ways to look at them.

use crate::convert::{self, Special};
use crate::{Error, Instance, Integer, Result};
use lazyvm_interface::{Shape, TypeId};
use lazyvm_vm::Root;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::marker::PhantomData;

/// A value of one [`Instance`], which may not have been computed yet. It is kept for as long as a
/// clone of this is. It can be an argument or a result, alone or inside any other.
#[derive(Clone, Debug)]
pub struct Value {
    pub(crate) root: Root,
    pub(crate) ty: TypeId,
}

/// The outermost layer of a value. What is inside stays lazy.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum View {
    /// An integer that fits.
    Int(i64),
    /// Any other integer.
    Big(Integer),
    /// A `Double` or a `Float`.
    Float(f64),
    /// In Haskell. Fleet's characters are integers.
    Char(char),
    /// Fleet's bytes, a strict `ByteString`, or a strict `Text` as UTF-8.
    Bytes(Vec<u8>),
    /// A constructor. Lists, tuples and `String`s are made of these too.
    #[non_exhaustive]
    Constructor {
        /// Its place in its type, from 0.
        tag: u32,
        /// Empty in Fleet.
        name: String,
        /// In the order of their declaration.
        fields: Vec<Value>,
    },
    /// An array of Fleet's, with the elements that it has now.
    Array(Vec<Value>),
    /// A function or an action, for [`Instance::apply`].
    Function,
    /// Something that only the guest can look into.
    Opaque,
}

/// The elements of a guest's list, each computed when it is asked for. It ends after an error.
/// The list's past elements are not kept.
pub struct Iter<'i, T> {
    instance: &'i mut Instance,
    rest: Value,
    has_failed: bool,
    element: PhantomData<fn() -> T>,
}

impl Instance {
    /// Converts a value, and evaluates it as far as `T` needs.
    pub fn get<T: DeserializeOwned>(&mut self, value: &Value) -> Result<T> {
        self.check_owner(value)?;
        self.turn(|this| convert::read(this, value.root.clone(), value.ty))
    }

    /// Evaluates a value to its outermost layer, as `seq` does.
    pub fn force(&mut self, value: &Value) -> Result<()> {
        self.check_owner(value)?;
        self.turn(|this| this.evaluate(value.root.clone()).map(drop))
    }

    /// Whether forcing a value would do nothing.
    pub fn is_evaluated(&self, value: &Value) -> Result<bool> {
        self.check_owner(value)?;
        Ok(!matches!(
            self.machine.view(&value.root),
            lazyvm_vm::View::Thunk
        ))
    }

    /// A value's type as its language writes it, as far as that is known.
    pub fn type_of(&self, value: &Value) -> Result<&str> {
        self.check_owner(value)?;
        Ok(self.type_text(value.ty))
    }

    /// Forces a value, and looks inside.
    pub fn view(&mut self, value: &Value) -> Result<View> {
        self.check_owner(value)?;
        self.turn(|this| convert::view(this, value.root.clone(), value.ty))
    }

    /// Forces a Haskell record, and converts one of its fields. The others are not evaluated.
    pub fn field<T: DeserializeOwned>(&mut self, record: &Value, label: &str) -> Result<T> {
        let missing = |this: &Self| {
            Error::Type(format!(
                "this {} has no field `{label}`",
                this.type_text(record.ty)
            ))
        };
        self.check_owner(record)?;
        let Shape::Data(data) = self.shape(record.ty).clone() else {
            return Err(missing(self));
        };
        self.turn(|this| {
            let (tag, mut fields) = convert::open(this, record.root.clone(), record.ty, &data)?;
            let mut labels = data.constructors[tag]
                .fields
                .iter()
                .map(|it| it.label.as_deref());
            let place = labels
                .position(|it| it == Some(label))
                .ok_or_else(|| missing(this))?;
            let Value { root, ty } = fields.swap_remove(place);
            convert::read(this, root, ty)
        })
    }

    /// Walks a list, which may be endless. Each step is a call of its own.
    pub fn iter<T: DeserializeOwned>(&mut self, list: Value) -> Iter<'_, T> {
        Iter {
            instance: self,
            rest: list,
            has_failed: false,
            element: PhantomData,
        }
    }
}

impl<T> Iter<'_, T> {
    /// The part of the list that has not been yielded. After an error, it starts at the element that failed.
    pub fn into_rest(self) -> Value {
        self.rest
    }

    /// For using elements that are [`Value`]s on the way.
    pub fn instance(&mut self) -> &mut Instance {
        self.instance
    }
}

impl<T: DeserializeOwned> Iterator for Iter<'_, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        let rest = Some(&mut self.rest).filter(|_| !self.has_failed)?;
        let step = |instance: &mut Instance| {
            instance.check_owner(rest)?;
            let element = convert::element_type(instance, rest.ty)?;
            let Some((head, tail)) = convert::uncons(instance, rest.root.clone())? else {
                return Ok(None);
            };
            let item = convert::read(instance, head, element)?;
            rest.root = tail;
            Ok(Some(item))
        };
        let item = self.instance.turn(step);
        self.has_failed = item.is_err();
        item.transpose()
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        Special::Value(self.clone()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Value, D::Error> {
        Special::value(deserializer)
    }
}
