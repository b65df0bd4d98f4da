//! From the guest to Rust: chooses what a value is shown as, and evaluates no more than is asked for.

use super::open::{self, unexpected};
use super::parts::{List, Parts, Variant};
use super::special::{HANDLE, INTEGER, Special};
use super::{record, unwrapped};
use crate::{Error, Instance, Result, Value};
use lazyvm_interface::{Data, Shape, Sort, TypeId};
use lazyvm_vm::{Root, View};
use serde::de::value::SeqDeserializer;
use serde::de::{Deserializer, Visitor};
use std::sync::Arc;

pub struct Reader<'i> {
    pub instance: &'i mut Instance,
    pub root: Root,
    pub ty: TypeId,
}

type Names = &'static [&'static str];

impl<'i> Reader<'i> {
    pub fn of(instance: &'i mut Instance, Value { root, ty }: Value) -> Reader<'i> {
        Reader { instance, root, ty }
    }

    /// Under any newtypes.
    #[inline]
    fn evaluated(self) -> Result<Reader<'i>> {
        let Reader { instance, root, ty } = self;
        let (root, ty) = (instance.evaluate(root)?, unwrapped(instance, ty));
        Ok(Reader { instance, root, ty })
    }

    #[inline]
    fn shape(&self) -> &Shape {
        self.instance.shape(unwrapped(self.instance, self.ty))
    }

    fn is_untyped(&self) -> bool {
        matches!(self.shape(), Shape::Any)
    }

    fn refuse<T>(&self, visitor: &dyn serde::de::Expected) -> Result<T> {
        Err(match self.is_untyped() {
            true => unexpected(self.instance, &self.root, &visitor.to_string()),
            false => Error::Type(format!(
                "expected {visitor}, but got {}",
                self.instance.type_text(self.ty)
            )),
        })
    }

    /// The constructor, of a datatype or of none that is known.
    fn variant(self, wanted: &dyn serde::de::Expected) -> Result<Variant<'i>> {
        self.instance.check_depth()?;
        let (data, tag, fields) = match (
            self.instance.shape(self.ty).clone(),
            self.instance.machine.view(&self.root),
        ) {
            (Shape::Data(data), _) => {
                let (tag, fields) = open::open(self.instance, self.root, self.ty, &data)?;
                (Some(data), tag, fields)
            }
            (Shape::Any, View::Con { tag, .. }) => (
                None,
                tag as usize,
                open::bare_parts(self.instance, &self.root)?,
            ),
            _ => return self.refuse(wanted),
        };
        let (instance, names) = (self.instance, &[][..]);
        Ok(Variant {
            instance,
            data,
            tag,
            fields,
            names,
        })
    }

    /// The fields that an open record's type names, and those others that Rust asks for.
    fn open_record(self, data: &Data, names: Names) -> Result<Variant<'i>> {
        let Reader { instance, root, ty } = self.evaluated()?;
        instance.check_depth()?;
        let data = record::widened(instance, &root, data, names);
        Ok(Variant {
            fields: record::open(instance, &root, ty, &data)?,
            instance,
            data: Some(Arc::new(data)),
            tag: 0,
            names,
        })
    }

    /// The datatype, if it has one constructor and that has one field.
    fn wrapper(&self) -> Option<Arc<Data>> {
        match self.instance.shape(self.ty) {
            Shape::Data(data) if matches!(&data.constructors[..], [only] if only.fields.len() == 1) => {
                Some(data.clone())
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn integer<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match (
            self.instance.machine.as_small(&self.root),
            self.instance.shape(self.ty),
        ) {
            (Some(n), Shape::Int { signed: true, .. } | Shape::Any | Shape::Integer { .. }) => {
                visitor.visit_i64(n)
            }
            _ => super::with_context(self.any_integer(visitor), |error| error),
        }
    }

    #[inline(never)]
    fn any_integer<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let this = self.evaluated()?;
        match (
            this.instance.shape(this.ty),
            this.instance.machine.view(&this.root),
        ) {
            (
                Shape::Int { signed: true, .. } | Shape::Any | Shape::Integer { .. },
                View::Small(n),
            ) => visitor.visit_i64(n),
            (
                Shape::Int { .. } | Shape::Any | Shape::Integer { .. },
                View::Small(_) | View::Large,
            ) => {
                let n = open::integer(this.instance, &this.root, this.ty)?.0;
                match (
                    i64::try_from(&n),
                    u64::try_from(&n),
                    i128::try_from(&n),
                    u128::try_from(&n),
                ) {
                    (Ok(n), ..) => visitor.visit_i64(n),
                    (_, Ok(n), ..) => visitor.visit_u64(n),
                    (_, _, Ok(n), _) => visitor.visit_i128(n),
                    (.., Ok(n)) => visitor.visit_u128(n),
                    _ => Err(Error::Type(
                        "the integer is too large; take it as `lazyvm::Integer`".into(),
                    )),
                }
            }
            _ => this.refuse(&visitor),
        }
    }

    fn data<'de, V: Visitor<'de>>(self, sort: Sort, visitor: V) -> Result<V::Value> {
        let mut variant = self.variant(&visitor)?;
        let is_alone = variant
            .data
            .as_ref()
            .is_some_and(|data| data.constructors.len() == 1);
        match (sort, variant.tag, variant.fields.len()) {
            (Sort::Bool, tag @ (0 | 1), 0) => visitor.visit_bool(tag == 1),
            (Sort::Maybe, 0, 0) => visitor.visit_none(),
            (Sort::Maybe, 1, 1) => {
                visitor.visit_some(Reader::of(variant.instance, variant.fields.remove(0)))
            }
            (Sort::Tuple, 0, 0) => visitor.visit_unit(),
            _ if variant.data.is_none() => {
                let (tag, count, wanted) = (
                    variant.tag,
                    variant.fields.len(),
                    &visitor as &dyn serde::de::Expected,
                );
                Err(Error::Type(format!(
                    "expected {wanted}, but got a constructor of tag {tag} with {count} fields"
                )))
            }
            (_, _, 0) if !sort.is_tagged() => visitor.visit_str(variant.name()),
            _ if is_alone => variant.contents(visitor),
            _ => visitor.visit_map(variant.tagged()),
        }
    }

    /// For a Rust type that stands for one sort of datatype.
    fn sorted<'de, V: Visitor<'de>>(self, sort: Sort, visitor: V) -> Result<V::Value> {
        let this = self.evaluated()?;
        match this.shape() {
            Shape::Any => this.data(sort, visitor),
            Shape::Data(data) if data.sort == sort => this.data(sort, visitor),
            _ => this.refuse(&visitor),
        }
    }
}

macro_rules! forward {
    ($to:ident: $($method:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.$to(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = Error;

    forward! {
        integer: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }
    forward!(deserialize_f64: deserialize_f32);
    forward!(deserialize_string: deserialize_str deserialize_identifier);
    forward!(deserialize_byte_buf: deserialize_bytes);

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self
            .wrapper()
            .is_some_and(|data| data.constructors[0].fields[0].label.is_some())
        {
            return self.variant(&visitor)?.contents(visitor);
        }
        let this = self.evaluated()?;
        let is_char = |ty| matches!(this.instance.shape(ty), Shape::Char);
        match (this.shape(), this.instance.machine.view(&this.root)) {
            (Shape::Data(data), _) => {
                let sort = data.sort;
                this.data(sort, visitor)
            }
            (&Shape::List(element), _) if is_char(element) => this.deserialize_string(visitor),
            (Shape::List(_) | Shape::Tree { value: None, .. }, _)
            | (Shape::Any, View::Array(_)) => this.deserialize_seq(visitor),
            (Shape::Tree { .. }, _) => this.deserialize_map(visitor),
            (Shape::Slice { is_text: true }, _) => this.deserialize_string(visitor),
            (Shape::Any, View::Bytes(bytes)) if str::from_utf8(bytes).is_ok() => {
                this.deserialize_string(visitor)
            }
            (Shape::Slice { .. }, _) | (Shape::Any, View::Bytes(_)) => {
                this.deserialize_byte_buf(visitor)
            }
            (Shape::Char, _) => this.deserialize_char(visitor),
            (_, View::Float(_)) => this.deserialize_f64(visitor),
            _ => this.integer(visitor),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.sorted(Sort::Bool, visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.sorted(Sort::Maybe, visitor)
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let this = self.evaluated()?;
        let is_unit =
            |data: &Data| matches!(&data.constructors[..], [only] if only.fields.is_empty());
        match (this.shape(), this.instance.machine.view(&this.root)) {
            (Shape::Data(data), _) if is_unit(data) => visitor.visit_unit(),
            (
                Shape::Any,
                View::Con {
                    tag: 0,
                    vals: 0,
                    raws: 0,
                },
            ) => visitor.visit_unit(),
            _ => this.refuse(&visitor),
        }
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let this = self.evaluated()?;
        match (this.shape(), this.instance.machine.view(&this.root)) {
            (Shape::Float { .. } | Shape::Any, View::Float(x)) => visitor.visit_f64(x),
            _ => this.integer(visitor),
        }
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let this = self.evaluated()?;
        match (this.shape(), this.instance.machine.view(&this.root)) {
            (Shape::Char | Shape::Any, View::Small(code))
                if let Some(c) = open::character(code) =>
            {
                visitor.visit_char(c)
            }
            _ => this.refuse(&visitor),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let this = self.evaluated()?;
        let holds_chars = |ty| {
            matches!(
                this.instance.shape(unwrapped(this.instance, ty)),
                Shape::Char | Shape::Any
            )
        };
        let is_slice = match (this.shape(), this.instance.machine.view(&this.root)) {
            (Shape::Slice { .. }, _) => true,
            (Shape::Any, View::Bytes(_)) => false,
            (&Shape::List(element), _) if !holds_chars(element) => return this.refuse(&visitor),
            (Shape::List(_), _) | (Shape::Any, View::Con { .. }) => {
                return visitor.visit_string(open::string(this.instance, this.root)?);
            }
            _ => return this.refuse(&visitor),
        };
        let text = String::from_utf8(open::bytes(this.instance, &this.root, is_slice)?);
        visitor.visit_string(text.map_err(|_| Error::Type("the bytes are not UTF-8".into()))?)
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let this = self.evaluated()?;
        match (this.shape(), this.instance.machine.view(&this.root)) {
            (Shape::Slice { .. }, _) | (Shape::Any, View::Bytes(_)) => {
                let is_slice = !this.is_untyped();
                visitor.visit_byte_buf(open::bytes(this.instance, &this.root, is_slice)?)
            }
            _ => this.deserialize_seq(visitor),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_unit(visitor)
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if name == HANDLE {
            let Reader { root, ty, .. } = self;
            return Special::Value(Value { root, ty }).visit(visitor);
        }
        if name == INTEGER {
            let this = self.evaluated()?;
            return match this.shape() {
                Shape::Int { .. } | Shape::Integer { .. } | Shape::Any => {
                    Special::Integer(open::integer(this.instance, &this.root, this.ty)?)
                        .visit(visitor)
                }
                _ => this.refuse(&"an integer"),
            };
        }
        self.instance.check_depth()?;
        if self
            .wrapper()
            .is_some_and(|data| data.constructors[0].name == name)
        {
            let mut variant = self.variant(&visitor)?;
            return visitor
                .visit_newtype_struct(Reader::of(variant.instance, variant.fields.remove(0)));
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let this = self.evaluated()?;
        this.instance.check_depth()?;
        let element = match (this.shape(), this.instance.machine.view(&this.root)) {
            (&Shape::List(element), _) => element,
            (Shape::Any, View::Con { .. }) => TypeId::ANY,
            (Shape::Any, View::Array(_)) => {
                let elements = open::bare_parts(this.instance, &this.root)?;
                return Parts::new(this.instance, elements).visit_in_order(visitor);
            }
            (&Shape::Tree { key, value: None }, _) => {
                let keys = open::entries(this.instance, this.root, key, None)?;
                return Parts::new(this.instance, keys).visit_in_order(visitor);
            }
            (Shape::Slice { .. }, _) | (Shape::Any, View::Bytes(_)) => {
                let is_slice = !this.is_untyped();
                let bytes = open::bytes(this.instance, &this.root, is_slice)?;
                return SeqDeserializer::new(bytes.into_iter()).deserialize_any(visitor);
            }
            _ => return this.refuse(&visitor),
        };
        List::new(this.instance, this.root, element).visit_whole(visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        let this = self.evaluated()?;
        match (this.shape(), this.instance.machine.view(&this.root)) {
            (Shape::Data(data), _) if data.constructors.len() == 1 => {
                this.variant(&visitor)?.in_order(visitor)
            }
            (Shape::Any, View::Con { tag: 0, .. }) => this.variant(&visitor)?.in_order(visitor),
            _ => this.deserialize_seq(visitor),
        }
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let this = self.evaluated()?;
        this.instance.check_depth()?;
        match *this.shape() {
            Shape::Tree {
                key,
                value: value @ Some(_),
            } => {
                let parts = open::entries(this.instance, this.root, key, value)?;
                visitor.visit_map(Parts::new(this.instance, parts))
            }
            Shape::List(pair) => visitor.visit_map(List::new(this.instance, this.root, pair)),
            Shape::Any => visitor.visit_map(List::new(this.instance, this.root, TypeId::ANY)),
            Shape::Data(_) => this.deserialize_any(visitor),
            _ => this.refuse(&visitor),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        names: Names,
        visitor: V,
    ) -> Result<V::Value> {
        let this = match self.wrapper() {
            Some(data) if names.len() == 1 && data.constructors[0].fields[0].label.is_some() => {
                self
            }
            _ => self.evaluated()?,
        };
        if matches!(this.instance.shape(this.ty), Shape::Data(data) if data.constructors.len() != 1)
        {
            return this.refuse(&visitor);
        }
        if let Shape::Data(data) = this.instance.shape(this.ty)
            && data.sort == Sort::OpenRecord
        {
            let data = data.clone();
            return this.open_record(&data, names)?.contents(visitor);
        }
        Variant {
            names,
            ..this.variant(&visitor)?
        }
        .contents(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        names: Names,
        visitor: V,
    ) -> Result<V::Value> {
        let this = match self.wrapper() {
            Some(data) if names.contains(&data.constructors[0].name.as_str()) => self,
            _ => self.evaluated()?,
        };
        let variant = Variant {
            names,
            ..this.variant(&visitor)?
        };
        visitor.visit_enum(variant)
    }

    /// What nobody wants is not evaluated.
    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }
}
