//! From Rust to the guest: values without parts, and the choice of what is to hold those with.

use super::collect::{Collector, Fields, Sink};
use super::special::{HANDLE, Special};
use super::{EITHER, fits, mismatch, position_of, unwrapped};
use crate::{Error, Instance, Result};
use dashu_int::IBig;
use lazyvm_interface::{Data, Shape, Sort, TypeId};
use lazyvm_vm::Root;
use serde::ser::{Serialize, SerializeTuple, Serializer};
use std::sync::Arc;

pub struct Writer<'i> {
    pub instance: &'i mut Instance,
    pub ty: TypeId,
    /// The tag of the constructor whose fields are wanted, if that is settled.
    pub tag: Option<usize>,
}

impl<'i> Writer<'i> {
    #[inline]
    pub fn new(instance: &'i mut Instance, ty: TypeId) -> Writer<'i> {
        Writer {
            instance,
            ty,
            tag: None,
        }
    }

    #[inline]
    fn shape(&self) -> &Shape {
        self.instance.shape(unwrapped(self.instance, self.ty))
    }

    fn refuse<T>(&self, given: impl std::fmt::Display) -> Result<T> {
        Err(mismatch(self.instance, self.ty, given))
    }

    fn data(&self) -> Option<Arc<Data>> {
        match self.shape() {
            Shape::Data(data) => Some(data.clone()),
            _ => None,
        }
    }

    fn has_sort(&self, sort: Sort) -> bool {
        matches!(self.shape(), Shape::Any) || self.data().is_some_and(|data| data.sort == sort)
    }

    #[inline(always)]
    fn int(self, n: i128) -> Result<Root> {
        let is_wide = matches!(
            self.instance.shape(self.ty),
            Shape::Int {
                bits: 64,
                signed: true
            } | Shape::Integer { signed: true }
                | Shape::Any
        );
        match i64::try_from(n) {
            Ok(n) if is_wide && let Some(root) = self.instance.machine.try_small(n) => Ok(root),
            _ => super::with_context(self.any_int(n), |error| error),
        }
    }

    #[inline(never)]
    fn any_int(self, n: i128) -> Result<Root> {
        let (least, most) = match *self.shape() {
            Shape::Int { bits, signed: true } => (-1 << (bits - 1), (1 << (bits - 1)) - 1),
            Shape::Int { bits, .. } => (0, (1 << bits) - 1),
            Shape::Any | Shape::Integer { .. } => {
                return match i64::try_from(n) {
                    Ok(n @ 0..) => self.instance.machine.new_int(n).map_err(Error::stopped),
                    _ => self.big(&n.into()),
                };
            }
            Shape::Float { .. } => return self.serialize_f64(n as f64),
            _ => return self.refuse(format_args!("the integer {n}")),
        };
        match (least..=most).contains(&n) {
            true => self
                .instance
                .machine
                .new_int(n as i64)
                .map_err(Error::stopped),
            false => self.refuse(format_args!("{n}, which is out of its range")),
        }
    }

    fn big(self, n: &IBig) -> Result<Root> {
        match (self.shape(), i128::try_from(n)) {
            (Shape::Integer { signed: false }, _) if *n < IBig::ZERO => {
                self.refuse("a negative integer")
            }
            (Shape::Any | Shape::Integer { .. }, _) => {
                self.instance.machine.new_big(n).map_err(Error::stopped)
            }
            (_, Ok(n)) => self.int(n),
            _ => self.refuse("a huge integer"),
        }
    }

    pub fn slice(self, bytes: &[u8]) -> Result<Root> {
        let is_bare = matches!(self.shape(), Shape::Any);
        let machine = &mut self.instance.machine;
        let root = machine.new_text(bytes).map_err(Error::stopped)?;
        if is_bare {
            return Ok(root);
        }
        super::collect::construct(self.instance, 0, &[root], &[0, bytes.len() as u64])
    }

    fn special(self, special: Special) -> Result<Root> {
        let inner = unwrapped(self.instance, self.ty);
        match (special, self.shape()) {
            (Special::Value(value), _) => {
                self.instance.check_owner(&value)?;
                match fits(&self.instance.module.0.interface, value.ty, self.ty, &mut 0) {
                    true => Ok(value.root),
                    false => self.refuse(format_args!(
                        "a value of type {}",
                        self.instance.type_text(value.ty)
                    )),
                }
            }
            (Special::Function(function), _) => function.into_root(self.instance, inner),
            (Special::Integer(n), _) => self.big(&n.0),
            (Special::List(list), &Shape::List(element)) => list.into_root(self.instance, element),
            (Special::List(list), Shape::Any) => list.into_root(self.instance, TypeId::ANY),
            (Special::List(_), _) => self.refuse("a lazy list"),
        }
    }

    /// Settles the constructor. A variant with no name goes by its index, as all do in Fleet.
    pub fn choose(mut self, index: u32, variant: &str) -> Result<Writer<'i>> {
        // A newtype's constructor may be named too.
        while let Shape::Data(data) = self.instance.shape(self.ty) {
            let alias = EITHER
                .iter()
                .find(|pair| data.sort == Sort::Either && pair.1 == variant);
            let names = data.constructors.iter().map(|it| it.name.as_str());
            self.tag = match variant {
                "" => Some(index as usize).filter(|&tag| tag < data.constructors.len()),
                _ => position_of(alias.map_or(variant, |pair| pair.0), names),
            };
            let inner = unwrapped(self.instance, self.ty);
            if self.tag.is_some() || inner == self.ty || data.sort != Sort::Newtype {
                break;
            }
            self.ty = inner;
            if matches!(self.instance.shape(inner), Shape::Data(data) if data.sort == Sort::Newtype)
            {
                break;
            }
        }
        if matches!(self.shape(), Shape::Any) && self.tag.is_none() {
            self.tag = Some(index as usize);
        }
        match self.tag {
            Some(_) => Ok(self),
            None if variant.is_empty() => self.refuse(format_args!("a constructor of tag {index}")),
            None => self.refuse(format_args!("the constructor `{variant}`")),
        }
    }

    /// The datatype whose fields are about to come, and the tag. A newtype counts if `names_it`.
    fn constructor(&self, names_it: impl Fn(&Data) -> bool) -> Option<(Arc<Data>, usize)> {
        match (self.instance.shape(self.ty), self.tag) {
            (Shape::Data(data), Some(tag)) => Some((data.clone(), tag)),
            (Shape::Data(data), None) if data.sort == Sort::Newtype && names_it(data) => {
                Some((data.clone(), 0))
            }
            _ => self
                .data()
                .filter(|data| data.constructors.len() == 1)
                .map(|data| (data, 0)),
        }
    }

    fn collect(self, sink: Sink) -> Result<Collector<'i>> {
        self.instance.check_depth()?;
        let Writer { instance, ty, .. } = self;
        Ok(Collector { instance, ty, sink })
    }

    fn sequence(self, is_tuple: bool) -> Result<Collector<'i>> {
        let sink = match (self.constructor(|_| false), self.shape()) {
            (Some((data, tag)), _) => Sink::Fields(Fields::new(data, tag)),
            (_, Shape::Any) if is_tuple => Sink::Bare(self.tag.unwrap_or(0) as u32, Vec::new()),
            (_, Shape::Any) => Sink::List(TypeId::ANY, Vec::new()),
            (_, &Shape::List(element)) => Sink::List(element, Vec::new()),
            (_, &Shape::Tree { key, value: None }) => Sink::Tree([key, TypeId::ANY], Vec::new()),
            (_, Shape::Slice { is_text: false }) => Sink::Bytes(Vec::new()),
            _ => return self.refuse(if is_tuple { "a tuple" } else { "a sequence" }),
        };
        self.collect(sink)
    }

    fn record(self, field_count: Option<usize>) -> Result<Collector<'i>> {
        let is_record =
            |data: &Data| field_count == Some(1) && data.constructors[0].fields[0].label.is_some();
        match (self.constructor(is_record), self.shape()) {
            (Some((data, tag)), _) => self.collect(Sink::Fields(Fields::new(data, tag))),
            (_, Shape::Any) => self.sequence(true),
            _ => self.refuse("a struct"),
        }
    }

    fn single<T: Serialize + ?Sized>(self, value: &T) -> Result<Root> {
        let mut collector = self.sequence(true)?;
        collector.serialize_element(value)?;
        collector.end()
    }
}

macro_rules! ints {
    ($($method:ident $type:ty)*) => {$(
        #[inline]
        fn $method(self, n: $type) -> Result<Root> {
            self.int(n.into())
        }
    )*};
}

impl<'i> Serializer for Writer<'i> {
    type Ok = Root;
    type Error = Error;
    type SerializeSeq = Collector<'i>;
    type SerializeTuple = Collector<'i>;
    type SerializeTupleStruct = Collector<'i>;
    type SerializeTupleVariant = Collector<'i>;
    type SerializeMap = Collector<'i>;
    type SerializeStruct = Collector<'i>;
    type SerializeStructVariant = Collector<'i>;

    ints! {
        serialize_i8 i8 serialize_i16 i16 serialize_i32 i32 serialize_i64 i64 serialize_i128 i128
        serialize_u8 u8 serialize_u16 u16 serialize_u32 u32 serialize_u64 u64
    }

    fn serialize_u128(self, n: u128) -> Result<Root> {
        self.big(&n.into())
    }

    fn serialize_bool(self, truth: bool) -> Result<Root> {
        match self.has_sort(Sort::Bool) {
            true => Ok(self.instance.machine.nullary(truth.into())),
            false => self.refuse("a bool"),
        }
    }

    fn serialize_f32(self, x: f32) -> Result<Root> {
        self.serialize_f64(x.into())
    }

    fn serialize_f64(self, x: f64) -> Result<Root> {
        let x = match self.shape() {
            Shape::Float { single: true } => f64::from(x as f32),
            Shape::Float { .. } | Shape::Any => x,
            _ => return self.refuse(format_args!("the float {x:?}")),
        };
        self.instance.machine.new_float(x).map_err(Error::stopped)
    }

    fn serialize_char(self, c: char) -> Result<Root> {
        match self.shape() {
            Shape::Char | Shape::Any => Ok(self.instance.machine.small(c as i32)),
            _ => self.refuse("a character"),
        }
    }

    fn serialize_str(self, text: &str) -> Result<Root> {
        let shape_of = |ty| self.instance.shape(unwrapped(self.instance, ty));
        match self.shape() {
            Shape::Any | Shape::Slice { .. } => self.slice(text.as_bytes()),
            &Shape::List(element) if matches!(shape_of(element), Shape::Char | Shape::Any) => self
                .instance
                .machine
                .new_string(text)
                .map_err(Error::stopped),
            Shape::Char if let Ok(c) = text.parse() => self.serialize_char(c),
            // Formats such as JSON have no other way to write a constructor without fields.
            Shape::Data(data)
                if data.sort == Sort::Plain
                    && let Some(tag) = data.constructors.iter().position(|it| it.name == text) =>
            {
                self.serialize_unit_variant("", tag as u32, "")
            }
            _ => self.refuse("a string"),
        }
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Root> {
        match self.shape() {
            Shape::Any | Shape::Slice { is_text: false } => self.slice(bytes),
            Shape::List(_) => self.collect_seq(bytes),
            _ => self.refuse("bytes"),
        }
    }

    fn serialize_none(self) -> Result<Root> {
        match self.has_sort(Sort::Maybe) {
            true => Ok(self.instance.machine.unit()),
            false => self.refuse("`None`"),
        }
    }

    fn serialize_some<T: Serialize + ?Sized>(mut self, value: &T) -> Result<Root> {
        if !self.has_sort(Sort::Maybe) {
            return self.refuse("an `Option`");
        }
        self.ty = unwrapped(self.instance, self.ty);
        self.choose(1, "")?.single(value)
    }

    #[inline]
    fn serialize_unit(self) -> Result<Root> {
        match self.shape() {
            Shape::Any => Ok(self.instance.machine.nullary(self.tag.unwrap_or(0) as u32)),
            Shape::Data(data) if data.sort == Sort::Maybe && self.tag.is_none() => {
                self.serialize_none()
            }
            Shape::Data(data) if data.sort.is_tagged() => self.sequence(true)?.end(),
            Shape::Data(data)
                if data.constructors.len() == 1 && data.constructors[0].fields.is_empty() =>
            {
                Ok(self.instance.machine.unit())
            }
            _ if self.tag.is_some() => self.sequence(true)?.end(),
            _ => self.refuse("`()`"),
        }
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<Root> {
        self.serialize_unit()
    }

    fn serialize_unit_variant(
        self,
        _: &'static str,
        index: u32,
        variant: &'static str,
    ) -> Result<Root> {
        self.choose(index, variant)?.sequence(true)?.end()
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<Root> {
        if name == HANDLE
            && let Some(special) = Special::take()
        {
            return self.special(special);
        }
        match self.instance.shape(self.ty) {
            Shape::Data(data) if matches!(&data.constructors[..], [only] if only.name == name && only.fields.len() == 1) => {
                self.choose(0, "")?.single(value)
            }
            _ => {
                self.instance.check_depth()?;
                value.serialize(self)
            }
        }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        index: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<Root> {
        self.choose(index, variant)?.single(value)
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Collector<'i>> {
        self.sequence(false)
    }

    fn serialize_tuple(self, _: usize) -> Result<Collector<'i>> {
        self.sequence(true)
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Collector<'i>> {
        self.sequence(true)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        index: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Collector<'i>> {
        self.choose(index, variant)?.sequence(true)
    }

    fn serialize_map(self, length: Option<usize>) -> Result<Collector<'i>> {
        let pair = |ty| match self.instance.shape(ty) {
            Shape::Data(data) if data.sort == Sort::Tuple => match &data.constructors[0].fields[..]
            {
                [key, value] => Some([key.ty, value.ty]),
                _ => None,
            },
            shape => matches!(shape, Shape::Any).then_some([TypeId::ANY; 2]),
        };
        let sink = match (self.shape(), self.instance.shape(self.ty)) {
            (_, Shape::Data(_)) if self.tag.is_some() => return self.record(length),
            (
                &Shape::Tree {
                    key,
                    value: Some(value),
                },
                _,
            ) => Sink::Tree([key, value], Vec::new()),
            (&Shape::List(element), _) if let Some(types) = pair(element) => {
                Sink::Pairs(types, Vec::new())
            }
            (Shape::Any, _) => Sink::Pairs([TypeId::ANY; 2], Vec::new()),
            (Shape::Data(_), _) | (_, Shape::Data(_)) => Sink::Undecided,
            _ => return self.refuse("a map"),
        };
        self.collect(sink)
    }

    fn serialize_struct(self, _: &'static str, count: usize) -> Result<Collector<'i>> {
        self.record(Some(count))
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        index: u32,
        variant: &'static str,
        count: usize,
    ) -> Result<Collector<'i>> {
        self.choose(index, variant)?.record(Some(count))
    }
}

impl Writer<'_> {
    /// What a map with this first key stands for: a constructor and its contents, or a record.
    pub fn decide(self, key: &str) -> Result<Sink> {
        let has_label = |data: &Data| {
            data.constructors[0].fields.iter().any(|it| {
                it.label
                    .as_deref()
                    .is_some_and(|label| super::is_same_name(label, key))
            })
        };
        let is_named = |data: &Data| data.constructors[0].name == key;
        match self.constructor(|data| has_label(data) || is_named(data)) {
            Some((data, tag)) if !is_named(&data) => Ok(Sink::Fields(Fields::new(data, tag))),
            _ => {
                let Writer { ty, tag, .. } = self.choose(u32::MAX, key)?;
                Ok(Sink::Tagged(ty, tag.expect("it is chosen"), None))
            }
        }
    }

    /// The contents of the chosen constructor: a sequence or a map of its fields, or its only one.
    pub fn contents<T: Serialize + ?Sized>(self, value: &T) -> Result<Root> {
        match self.constructor(|_| true) {
            Some((data, tag)) if matches!(&data.constructors[tag].fields[..], [only] if only.label.is_none()) => {
                self.single(value)
            }
            Some((data, tag)) if data.constructors[tag].fields.len() == 1 => {
                let Writer { instance, ty, tag } = self;
                match value.serialize(Writer { instance, ty, tag }) {
                    Err(Error::Type(_)) => Writer { instance, ty, tag }.single(value),
                    as_record => as_record,
                }
            }
            _ => value.serialize(self),
        }
    }
}
