//! The values that C makes. They wait here until a call gives them a type.

use crate::callback::{Callback, Data, Next, Release};
use crate::raw::{Text, slice};
use lazyvm::{Error, Function, Integer, LazyList, Result, Value};
use serde::ser::{Serialize, SerializeTuple, SerializeTupleVariant, Serializer};
use std::ffi::c_void;

/// Cloning and dropping recurse this deep.
const MAX_DEPTH: usize = 1000;

#[derive(Clone)]
pub enum Datum {
    Handle(Value),
    Int(i64),
    Integer(Integer),
    Double(f64),
    Bool(bool),
    Char(char),
    String(String),
    Bytes(Vec<u8>),
    /// With its depth.
    Compound(Form, Vec<Datum>, usize),
    Function(Function),
    LazyList(LazyList),
}

#[derive(Clone)]
pub enum Form {
    List,
    Tuple,
    Named(String),
    Tagged(u32),
}

type Made = Option<Box<Datum>>;

impl Datum {
    pub fn handle(value: Value) -> Box<Datum> {
        Box::new(Datum::Handle(value))
    }

    pub fn unit() -> Datum {
        Datum::Compound(Form::Tuple, Vec::new(), 1)
    }

    pub fn as_handle(&self) -> Result<&Value> {
        match self {
            Datum::Handle(value) => Ok(value),
            _ => Err(Error::Usage(
                "only a value that came from an instance can be used so".into(),
            )),
        }
    }
}

struct Tuple<'d>(&'d [Datum]);

impl Serialize for Tuple<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut tuple = serializer.serialize_tuple(self.0.len())?;
        self.0
            .iter()
            .try_for_each(|part| tuple.serialize_element(part))?;
        tuple.end()
    }
}

impl Serialize for Datum {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match self {
            Datum::Handle(value) => value.serialize(serializer),
            Datum::Int(n) => n.serialize(serializer),
            Datum::Integer(n) => n.serialize(serializer),
            Datum::Double(x) => x.serialize(serializer),
            Datum::Bool(truth) => truth.serialize(serializer),
            Datum::Char(c) => c.serialize(serializer),
            Datum::String(text) => text.serialize(serializer),
            Datum::Bytes(bytes) => serializer.serialize_bytes(bytes),
            Datum::Function(function) => function.serialize(serializer),
            Datum::LazyList(list) => list.serialize(serializer),
            Datum::Compound(Form::List, parts, _) => parts.serialize(serializer),
            Datum::Compound(Form::Tuple, parts, _) => Tuple(parts).serialize(serializer),
            // A variant's name must be static in serde, so this is written as JSON would be.
            Datum::Compound(Form::Named(name), fields, _) => match &fields[..] {
                [field] => serializer.collect_map([(name, field)]),
                _ => serializer.collect_map([(name, Tuple(fields))]),
            },
            Datum::Compound(Form::Tagged(tag), fields, _) => {
                let mut variant = serializer.serialize_tuple_variant("", *tag, "", fields.len())?;
                fields
                    .iter()
                    .try_for_each(|field| variant.serialize_field(field))?;
                variant.end()
            }
        }
    }
}

macro_rules! makers {
    ($($name:ident($($parameter:ident: $type:ty),*) => $datum:expr;)*) => {$(
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name($($parameter: $type),*) -> Made {
            Some(Box::new($datum))
        }
    )*};
}

// SAFETY, for each block below: the header's contract.
makers! {
    lazyvm_int(n: i64) => Datum::Int(n);
    lazyvm_integer(digits: Text) => Datum::Integer(digits.utf8().ok()?.parse().ok()?);
    lazyvm_double(x: f64) => Datum::Double(x);
    lazyvm_bool(truth: bool) => Datum::Bool(truth);
    lazyvm_char(code: u32) => Datum::Char(char::from_u32(code)?);
    lazyvm_string(text: *const u8, length: usize) => Datum::String(str::from_utf8(unsafe { slice(text, length) }.ok()?).ok()?.into());
    lazyvm_bytes(bytes: *const u8, length: usize) => Datum::Bytes(unsafe { slice(bytes, length) }.ok()?.into());
    lazyvm_list(parts: *const *mut Datum, count: usize) => unsafe { compound(Some(Form::List), parts, count) }?;
    lazyvm_tuple(parts: *const *mut Datum, count: usize) => unsafe { compound(Some(Form::Tuple), parts, count) }?;
    lazyvm_tagged(tag: u32, parts: *const *mut Datum, count: usize) => unsafe { compound(Some(Form::Tagged(tag)), parts, count) }?;
    lazyvm_constructor(name: Text, parts: *const *mut Datum, count: usize) =>
        unsafe { compound(name.utf8().ok().map(|name| Form::Named(name.into())), parts, count) }?;
    lazyvm_function(arity: usize, callback: Option<Callback>, data: *mut c_void, release: Release) =>
        Datum::Function(Data::new(data, release).function(arity, callback?));
    lazyvm_lazy_list(next: Option<Next>, data: *mut c_void, release: Release) =>
        Datum::LazyList(LazyList::new(Data::new(data, release).items(next?)));
    lazyvm_value_clone(datum: Option<&Datum>) => datum?.clone();
}

/// Takes all the parts, even if it fails.
unsafe fn compound(form: Option<Form>, parts: *const *mut Datum, count: usize) -> Option<Datum> {
    // SAFETY: the header's contract.
    let parts = Vec::from_iter(
        unsafe { slice(parts, count) }
            .ok()?
            .iter()
            .map(|&part| (!part.is_null()).then(|| *unsafe { Box::from_raw(part) })),
    );
    let parts: Vec<Datum> = parts.into_iter().collect::<Option<_>>()?;
    let depth_of = |part: &Datum| {
        if let Datum::Compound(.., depth) = part {
            *depth
        } else {
            0
        }
    };
    let depth = 1 + parts.iter().map(depth_of).max().unwrap_or(0);
    (depth <= MAX_DEPTH).then_some(Datum::Compound(form?, parts, depth))
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_value_free(_: Made) {}
