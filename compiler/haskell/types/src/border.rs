//! Describes types to a host, which converts its own values to and from them.

use crate::environment::built_in;
use crate::interface::{DataConstructor, Entity, Imports};
use crate::print::Printer;
use crate::tagged::{Row, row_of};
use crate::ty::Type;
use lazyvm_core::Strictness;
use lazyvm_interface::{Constructor, Data, Field, Interface, Shape, Sort, Storage, TypeId};
use lazyvm_syntax::{GlobalName, Symbol, known};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A datatype that recurses at ever larger arguments has endlessly many types inside it. Those
/// with more parts than this are opaque.
const MAX_PARTS: usize = 200;
const MAX_TYPES: usize = 20_000;
/// Fleet holds no more unboxed fields.
const MAX_UNBOXED: usize = 31;

pub struct Border<'a> {
    imports: &'a dyn Imports,
    is_library: &'a dyn Fn(GlobalName) -> bool,
    pub interface: Interface,
    ids: FxHashMap<(GlobalName, Vec<u32>), TypeId>,
    /// The datatypes whose constructors are yet to be described.
    pending: Vec<(TypeId, GlobalName, Vec<Type>)>,
}

impl<'a> Border<'a> {
    pub fn new(imports: &'a dyn Imports, is_library: &'a dyn Fn(GlobalName) -> bool) -> Border<'a> {
        Border {
            imports,
            is_library,
            interface: Interface::default(),
            ids: FxHashMap::default(),
            pending: Vec::new(),
        }
    }

    /// Adds the type of a top-level variable, with all that its values can hold.
    pub fn add(&mut self, ty: &Type) -> TypeId {
        let id = self.id(ty);
        while let Some((id, name, arguments)) = self.pending.pop() {
            if let Some(data) = self.data(name, &arguments) {
                self.interface.types[id.0 as usize].shape = Shape::Data(Arc::new(data));
            }
        }
        id
    }

    fn id(&mut self, ty: &Type) -> TypeId {
        if let Type::Forall(forall) = ty {
            return match forall.context.is_empty() {
                true => self.id(&forall.body),
                false => self
                    .interface
                    .add(&Printer::signature(ty), Shape::Constrained),
            };
        }
        if let Some(row) = row_of(ty) {
            return self.record(ty, &Row::of(&row));
        }
        if let Type::Call(_) = ty.head() {
            return self.interface.add(&ty.to_string(), Shape::Opaque);
        }
        // A variable stands for any type, whatever binds it.
        let Some(name) = ty.head_name() else {
            return TypeId::ANY;
        };
        let arguments = ty.arguments();
        let ids = Vec::from_iter(arguments.iter().map(|argument| self.id(argument)));
        let key = (name, Vec::from_iter(ids.iter().map(|id| id.0)));
        if let Some(&id) = self.ids.get(&key) {
            return id;
        }
        let shape = self.shape(name, &ids);
        let id = (self.interface).add(&ty.to_string(), shape.clone().unwrap_or(Shape::Opaque));
        let described = &mut self.interface.types[id.0 as usize];
        (described.head, described.arguments) = (name.to_string(), ids);
        self.ids.insert(key, id);
        let mut parts = 0;
        let is_huge = ty.any(&mut |_| {
            parts += 1;
            parts > MAX_PARTS
        });
        if shape.is_none() && !is_huge && self.interface.types.len() < MAX_TYPES {
            self.pending.push((id, name, arguments));
        }
        id
    }

    fn record(&mut self, ty: &Type, row: &Row) -> TypeId {
        let field = |(label, ty): (Symbol, Type)| Field {
            label: Some(label.to_string()),
            ty: self.id(&ty),
            storage: Storage::Lazy,
        };
        let fields = Vec::from_iter(row.present_fields().map(field));
        let sort = match row.is_closed() && fields.len() == row.fields.len() {
            true => Sort::Record,
            false => Sort::OpenRecord,
        };
        // The labels are part of what tells two such types apart.
        let labels = Vec::from_iter(fields.iter().filter_map(|field| field.label.as_deref()));
        let head = Symbol::intern(&format!("{sort:?} {}", labels.join(" ")));
        let key = (
            known::label(head),
            fields.iter().map(|it| it.ty.0).collect(),
        );
        *self.ids.entry(key).or_insert_with(|| {
            let name = known::REC.name.to_string();
            let constructors = vec![Constructor { name, fields }];
            let shape = Shape::Data(Arc::new(Data { sort, constructors }));
            self.interface.add(&ty.to_string(), shape)
        })
    }

    /// None for a datatype that is described by its constructors.
    fn shape(&self, name: GlobalName, arguments: &[TypeId]) -> Option<Shape> {
        if !(self.is_library)(name) || known::tuple_arity(name).is_some() {
            return None;
        }
        if let Some(number) = self.inside_c_number(name) {
            return self.shape(number, &[]);
        }
        let sized = |prefix| name.name.as_str().strip_prefix(prefix)?.parse().ok();
        let int = |bits, signed| Shape::Int { bits, signed };
        Some(match (name.name.as_str(), arguments) {
            ("->", &[parameter, result]) => Shape::Function(parameter, result),
            ("[]", &[element]) => Shape::List(element),
            ("IO", &[result]) => Shape::Action(result),
            ("Int", []) => int(64, true),
            ("Word", []) => int(64, false),
            _ if let Some(bits) = sized("Int") => int(bits, true),
            _ if let Some(bits) = sized("Word") => int(bits, false),
            ("Integer", []) => Shape::Integer { signed: true },
            ("Natural", []) => Shape::Integer { signed: false },
            ("Char", []) => Shape::Char,
            ("Double", []) => Shape::Float { single: false },
            ("Float", []) => Shape::Float { single: true },
            ("Text", []) if name.module.as_str() == "Lazyvm.Text.Type" => {
                Shape::Slice { is_text: true }
            }
            ("ByteString", []) if name.module.as_str() == "Lazyvm.ByteString.Type" => {
                Shape::Slice { is_text: false }
            }
            ("Map", &[key, value]) => Shape::Tree {
                key,
                value: Some(value),
            },
            ("Set", &[key]) => Shape::Tree { key, value: None },
            ("Bool" | "Maybe" | "Either" | "Ordering" | "NonEmpty" | "Identity" | "Complex", _) => {
                return None;
            }
            ("Tree", _) if name.module.as_str() == "Data.Tree" => return None,
            // The rest of the library has invariants that a host could break.
            _ => Shape::Opaque,
        })
    }

    /// The type that a number of C, such as `CInt`, wraps.
    fn inside_c_number(&self, name: GlobalName) -> Option<GlobalName> {
        let ("Foreign.C.Types" | "System.Posix.Types") = name.module.as_str() else {
            return None;
        };
        match self.entity(GlobalName::value(name.module, name.name))? {
            Entity::Constructor(it) => it.ty.body.as_function()?.0.head_name(),
            _ => None,
        }
    }

    fn entity(&self, name: GlobalName) -> Option<Entity> {
        match name.module {
            known::module::PRIM => built_in(name),
            _ => self.imports.entity(name),
        }
    }

    fn data(&mut self, name: GlobalName, arguments: &[Type]) -> Option<Data> {
        let Entity::Data(data) = self.entity(name)? else {
            return None;
        };
        if data.is_family {
            return None;
        }
        let constructor = |&name: &GlobalName| match self.entity(name)? {
            Entity::Constructor(constructor) => self.constructor(&constructor, arguments),
            _ => None,
        };
        let constructors = data.constructors.iter().map(constructor);
        Some(Data {
            constructors: constructors.collect::<Option<_>>()?,
            sort: match name {
                _ if data.newtype => Sort::Newtype,
                _ if known::tuple_arity(name).is_some() => Sort::Tuple,
                known::BOOL => Sort::Bool,
                known::MAYBE => Sort::Maybe,
                _ if (self.is_library)(name) && name.name.as_str() == "Either" => Sort::Either,
                _ => Sort::Plain,
            },
        })
    }

    /// None if it hides or refines a type, or holds a dictionary.
    fn constructor(
        &mut self,
        declared: &DataConstructor,
        arguments: &[Type],
    ) -> Option<Constructor> {
        let types = declared.plain_fields(arguments)?;
        let fields =
            Vec::from_iter(
                declared
                    .core
                    .fields
                    .iter()
                    .zip(&types)
                    .map(|(field, ty)| Field {
                        label: field.label.map(|label| label.to_string()),
                        ty: self.id(ty),
                        storage: match field.strictness {
                            Strictness::Lazy => Storage::Lazy,
                            Strictness::Strict => Storage::Evaluated,
                            Strictness::UnboxedInt => Storage::Int,
                            Strictness::UnboxedFloat => Storage::Float,
                        },
                    }),
            );
        let is_unboxed = |field: &&Field| matches!(field.storage, Storage::Int | Storage::Float);
        (fields.iter().filter(is_unboxed).count() <= MAX_UNBOXED).then(|| Constructor {
            name: declared.core.name.name.to_string(),
            fields,
        })
    }
}
