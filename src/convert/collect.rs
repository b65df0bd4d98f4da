//! From Rust to the guest: gathers the parts of a value, and then builds it.

use super::write::Writer;
use super::{mismatch, position_of, read, record, unwrapped, write};
use crate::{Error, Instance, Integer, Result};
use lazyvm_interface::{Data, Field, Shape, Sort, Storage, TypeId};
use lazyvm_vm::{Root, View};
use serde::ser::{self, Serialize};
use std::sync::Arc;

pub struct Collector<'i> {
    pub instance: &'i mut Instance,
    pub ty: TypeId,
    pub sink: Sink,
}

/// What the parts will make.
pub enum Sink {
    List(TypeId, Vec<Root>),
    Bytes(Vec<u8>),
    /// A constructor of which only the tag is known.
    Bare(u32, Vec<Root>),
    Fields(Fields),
    /// In these two, keys and values take turns.
    Tree([TypeId; 2], Vec<Root>),
    Pairs([TypeId; 2], Vec<Root>),
    /// A map for a datatype, until its first key.
    Undecided,
    /// A map whose one key names a constructor.
    Tagged(TypeId, usize, Option<Root>),
}

pub struct Fields {
    data: Arc<Data>,
    tag: usize,
    /// The fields of an open record that its type does not name. They come last.
    others: Vec<Field>,
    roots: Vec<Option<Root>>,
    /// Where the next one goes.
    next: usize,
}

pub fn construct(instance: &mut Instance, tag: u32, vals: &[Root], raws: &[u64]) -> Result<Root> {
    let made = instance
        .machine
        .new_con(tag, vals, raws)
        .map_err(Error::stopped)?;
    made.ok_or_else(|| Error::Type("the guest can hold no constructor so large".into()))
}

impl Fields {
    pub fn new(data: Arc<Data>, tag: usize) -> Fields {
        let roots = vec![None; data.constructors[tag].fields.len()];
        Fields {
            data,
            tag,
            others: Vec::new(),
            roots,
            next: 0,
        }
    }

    /// Fields without labels are taken in order.
    fn turn_to(&mut self, name: &str) -> Result<()> {
        let constructor = &self.data.constructors[self.tag];
        let labels = constructor
            .fields
            .iter()
            .filter_map(|field| field.label.as_deref());
        if self.data.sort == Sort::OpenRecord {
            self.next = position_of(name, labels).unwrap_or_else(|| {
                self.others.push(record::untyped(name));
                self.roots.push(None);
                self.roots.len() - 1
            });
        } else if labels.clone().next().is_some() {
            let unknown = || Error::Type(format!("`{}` has no field `{name}`", constructor.name));
            self.next = position_of(name, labels).ok_or_else(unknown)?;
        }
        Ok(())
    }

    fn push<T: Serialize + ?Sized>(&mut self, instance: &mut Instance, value: &T) -> Result<()> {
        let constructor = &self.data.constructors[self.tag];
        let Some(field) = (constructor.fields.iter().chain(&self.others)).nth(self.next) else {
            let (name, count) = (&constructor.name, self.roots.len());
            return Err(Error::Type(format!(
                "`{name}` has {count} fields, but is given more"
            )));
        };
        let root = write(instance, value, field.ty).map_err(|error| match &field.label {
            Some(label) => error.within(format_args!("field `{label}`")),
            None => error,
        })?;
        self.roots[self.next] = Some(root);
        self.next += 1;
        Ok(())
    }

    fn finish(self, instance: &mut Instance) -> Result<Root> {
        let constructor = &self.data.constructors[self.tag];
        let (mut vals, mut ints, mut floats) = (Vec::new(), Vec::new(), Vec::new());
        let fields = constructor.fields.iter().chain(&self.others);
        for (field, root) in fields.clone().zip(self.roots) {
            let is_optional =
                matches!(instance.shape(field.ty), Shape::Data(data) if data.sort == Sort::Maybe);
            let root = match (root, &field.label, &constructor.name) {
                (Some(root), ..) => root,
                (None, Some(_), _) if is_optional => instance.machine.unit(),
                (None, Some(label), name) => {
                    return Err(Error::Type(format!(
                        "the field `{label}` of `{name}` is missing"
                    )));
                }
                (None, None, name) => {
                    let (count, given) = (constructor.fields.len(), self.next);
                    return Err(Error::Type(format!(
                        "`{name}` has {count} fields, but is given {given}"
                    )));
                }
            };
            if self.data.sort == Sort::Newtype {
                return Ok(root);
            }
            if self.data.sort.is_tagged() {
                vals.push(root);
                continue;
            }
            let root = if field.storage == Storage::Lazy {
                root
            } else {
                instance.evaluate(root)?
            };
            match (field.storage, instance.machine.view(&root)) {
                (Storage::Lazy | Storage::Evaluated, _) => vals.push(root),
                (Storage::Float, View::Float(x)) => floats.push(x.to_bits()),
                (Storage::Int, _) => ints.push(read::<i64>(instance, root, TypeId::ANY)? as u64),
                (Storage::Float, _) => return Err(mismatch(instance, field.ty, "something else")),
            }
        }
        if self.data.sort.is_tagged() {
            return record::build(instance, fields, &vals);
        }
        ints.extend(floats);
        construct(instance, self.tag as u32, &vals, &ints)
    }
}

/// A key whose order in the guest is known without asking it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Number(Integer),
    Text(Vec<u8>),
}

fn key(instance: &mut Instance, root: Root, ty: TypeId) -> Result<Key> {
    match *instance.shape(ty) {
        Shape::Int { .. } | Shape::Integer { .. } => read(instance, root, ty).map(Key::Number),
        Shape::Char => read(instance, root, TypeId::ANY).map(Key::Number),
        Shape::Slice { .. } => read(instance, root, ty).map(Key::Text),
        Shape::List(element) if matches!(instance.shape(element), Shape::Char) => {
            read::<String>(instance, root, ty).map(|text| Key::Text(text.into()))
        }
        _ => Err(Error::Type(format!(
            "only the guest can order keys of type {}; pass a list, and use `fromList`",
            instance.type_text(ty)
        ))),
    }
}

fn tree(instance: &mut Instance, key_type: TypeId, parts: Vec<Root>) -> Result<Root> {
    fn balanced(instance: &mut Instance, entries: &[(Key, [Root; 2])]) -> Result<Root> {
        let (left, [(_, [key, value]), right @ ..]) = entries.split_at(entries.len() / 2) else {
            return Ok(instance.machine.unit());
        };
        let fields = [
            key.clone(),
            value.clone(),
            balanced(instance, left)?,
            balanced(instance, right)?,
        ];
        construct(instance, 1, &fields, &[entries.len() as u64])
    }
    let mut entries = Vec::new();
    for pair in parts.chunks_exact(2).rev() {
        let root = instance.evaluate(pair[0].clone())?;
        entries.push((
            key(instance, root.clone(), key_type)?,
            [root, pair[1].clone()],
        ));
    }
    // Of equal keys, the last that was given stays.
    entries.sort_by(|a, b| a.0.cmp(&b.0));
    entries.dedup_by(|a, b| a.0 == b.0);
    balanced(instance, &entries)
}

fn list(instance: &mut Instance, items: Vec<Root>) -> Result<Root> {
    let end = instance.machine.unit();
    (instance.machine.prepend(&end, items.into_iter().rev())).map_err(Error::stopped)
}

impl Collector<'_> {
    fn push<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let instance = &mut *self.instance;
        match &mut self.sink {
            Sink::List(ty, items) => {
                let item = write(instance, value, *ty);
                items.push(
                    item.map_err(|error| error.within(format_args!("element {}", items.len())))?,
                );
            }
            Sink::Bytes(bytes) => {
                let root = write(instance, value, TypeId::ANY)?;
                bytes.push(read(instance, root, TypeId::ANY)?);
            }
            Sink::Bare(_, fields) => fields.push(write(instance, value, TypeId::ANY)?),
            Sink::Fields(fields) => fields.push(instance, value)?,
            Sink::Tree(types, parts) | Sink::Pairs(types, parts) => {
                parts.push(write(instance, value, types[parts.len() % 2])?)
            }
            &mut Sink::Tagged(ty, tag, ref mut root @ None) => {
                let tag = Some(tag);
                *root = Some(Writer { instance, ty, tag }.contents(value)?)
            }
            Sink::Undecided | Sink::Tagged(..) => {
                return Err(mismatch(
                    instance,
                    self.ty,
                    "a map with more than the constructor",
                ));
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<Root> {
        let Collector { instance, ty, sink } = self;
        match sink {
            Sink::List(_, items) => list(instance, items),
            Sink::Bytes(bytes) => Writer::new(instance, ty).slice(&bytes),
            Sink::Bare(tag, fields) => construct(instance, tag, &fields, &[]),
            Sink::Fields(fields) => fields.finish(instance),
            Sink::Tree([key, _], parts) => tree(instance, key, parts),
            Sink::Pairs(_, parts) => {
                let pairs = parts
                    .chunks_exact(2)
                    .map(|pair| construct(instance, 0, pair, &[]));
                let pairs = pairs.collect::<Result<_>>()?;
                list(instance, pairs)
            }
            Sink::Tagged(.., Some(root)) => Ok(root),
            Sink::Undecided | Sink::Tagged(..) => match instance.shape(unwrapped(instance, ty)) {
                Shape::Data(data) if data.constructors.len() == 1 => {
                    Fields::new(data.clone(), 0).finish(instance)
                }
                _ => Err(mismatch(instance, ty, "an empty map")),
            },
        }
    }
}

macro_rules! in_order {
    ($($trait:ident $method:ident)*) => {$(
        impl ser::$trait for Collector<'_> {
            type Ok = Root;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.push(value)?;
                // A set is a map to nothing.
                if let Sink::Tree(_, parts) = &mut self.sink {
                    parts.push(self.instance.machine.unit());
                }
                Ok(())
            }

            fn end(self) -> Result<Root> {
                self.finish()
            }
        }
    )*};
}
in_order! {
    SerializeSeq serialize_element SerializeTuple serialize_element
    SerializeTupleStruct serialize_field SerializeTupleVariant serialize_field
}

macro_rules! by_name {
    ($($trait:ident)*) => {$(
        impl ser::$trait for Collector<'_> {
            type Ok = Root;
            type Error = Error;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
                if let Sink::Fields(fields) = &mut self.sink {
                    fields.turn_to(name)?;
                }
                self.push(value)
            }

            fn end(self) -> Result<Root> {
                self.finish()
            }
        }
    )*};
}
by_name!(SerializeStruct SerializeStructVariant);

impl ser::SerializeMap for Collector<'_> {
    type Ok = Root;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        if !matches!(self.sink, Sink::Undecided | Sink::Fields(_)) {
            return self.push(key);
        }
        let root = write(self.instance, key, TypeId::ANY)?;
        let name: String = read(self.instance, root, TypeId::ANY)?;
        if let Sink::Undecided = self.sink {
            self.sink = Writer::new(self.instance, self.ty).decide(&name)?;
        }
        match &mut self.sink {
            Sink::Fields(fields) => fields.turn_to(&name),
            _ => Ok(()),
        }
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.push(value)
    }

    fn end(self) -> Result<Root> {
        self.finish()
    }
}
