//! Shows as much of a value as has been evaluated, by walking the heap beside the value's type.

use lazyvm_core::{Constructor, Strictness};
use lazyvm_fleet::limits;
use lazyvm_syntax::{GlobalName, Namespace, known};
use lazyvm_types::{Imports, Type, info};

use super::Session;
use super::query::{split_qualifier, without_brackets};
use crate::Error;

/// A value may be cyclic, so no more parts than this are shown.
const MAX_PARTS: usize = 1000;

/// What a value is, without evaluating it.
pub enum Seen {
    /// In decimal.
    Integer(String),
    Float(f64),
    Constructor(u32),
    /// A thunk, or what has no notation.
    Other,
}

pub trait Heap {
    type Value;
    fn look(&self, value: &Self::Value) -> Seen;
    fn field(&mut self, value: &Self::Value, index: usize) -> Option<Self::Value>;
    /// The bits of an unboxed field, counting only those.
    fn raw_field(&self, value: &Self::Value, index: usize) -> Option<u64>;
}

impl Session<'_> {
    /// The variable that `text` names.
    pub fn variable(&self, text: &str) -> Result<GlobalName, Error> {
        let (qualifier, name) = split_qualifier(without_brackets(text));
        let found = self.in_scope(text, |renamed, environment| {
            let [entity] = &renamed.meanings(qualifier, Namespace::Value, name)[..] else {
                return None;
            };
            let declared = environment.entity(entity.name);
            matches!(declared, Some(lazyvm_types::Entity::Variable(_))).then_some(entity.name)
        })?;
        found.ok_or_else(|| Error::new(format!("`{text}` is not a variable that is in scope")))
    }

    /// `value` is that of the variable `name`. A part that has not been evaluated is `_`.
    pub fn show_evaluated<H: Heap>(
        &self,
        name: GlobalName,
        heap: &mut H,
        value: H::Value,
    ) -> Result<String, Error> {
        self.in_scope("", |_, imports| {
            let ty = info::declared_type(name, imports).unwrap_or(Type::Star);
            let mut walk = Walk {
                heap,
                imports,
                parts: 0,
            };
            walk.show(value, &ty).text
        })
    }
}

struct Walk<'a, H> {
    heap: &'a mut H,
    imports: &'a dyn Imports,
    parts: usize,
}

#[derive(Clone)]
struct Shown {
    text: String,
    is_atom: bool,
    character: Option<char>,
}

impl Shown {
    fn new(text: impl Into<String>, is_atom: bool) -> Shown {
        Shown {
            text: text.into(),
            is_atom,
            character: None,
        }
    }

    fn operand(&self) -> String {
        match self.is_atom {
            true => self.text.clone(),
            false => format!("({})", self.text),
        }
    }
}

fn number(text: String, ty: &Type) -> Shown {
    let character = text.parse().ok().and_then(char::from_u32);
    match character.filter(|_| ty.head_name() == Some(known::CHAR)) {
        Some(c) => Shown {
            character: Some(c),
            ..Shown::new(format!("{c:?}"), true)
        },
        None => Shown::new(&text, !text.starts_with('-')),
    }
}

fn integer(text: String, ty: &Type) -> Shown {
    match text.parse::<i64>() {
        Ok(bits) if ty.head_name() == Some(known::WORD) => number((bits as u64).to_string(), ty),
        _ => number(text, ty),
    }
}

fn float(value: f64, ty: &Type) -> Shown {
    match ty.head_name() {
        Some(known::FLOAT) => number(format!("{:?}", value as f32), ty),
        _ => number(format!("{value:?}"), ty),
    }
}

fn joined(parts: &[Shown], show: impl Fn(&Shown) -> String, separator: &str) -> String {
    Vec::from_iter(parts.iter().map(show)).join(separator)
}

impl<H: Heap> Walk<'_, H> {
    fn show(&mut self, value: H::Value, ty: &Type) -> Shown {
        self.parts += 1;
        let seen = self.heap.look(&value);
        let constructors = match ty {
            _ if self.parts > MAX_PARTS => return Shown::new("...", true),
            _ if matches!(seen, Seen::Other) => return Shown::new("_", true),
            Type::Forall(forall) => return self.show(value, &forall.body),
            _ => info::constructors(ty, self.imports),
        };
        let (constructor, fields) = match (seen, &constructors[..]) {
            (_, [(constructor, types)]) if constructor.newtype => {
                (constructor, vec![self.show(value, &types[0])])
            }
            (Seen::Integer(text), _) => return integer(text, ty),
            (Seen::Float(value), _) => return float(value, ty),
            (Seen::Constructor(_), _) if let Some((known::LIST, element)) = ty.as_unary() => {
                return self.list(value, &element);
            }
            (Seen::Constructor(tag), all) if let Some((it, types)) = all.get(tag as usize) => {
                (it, self.fields(&value, it, types))
            }
            _ => return Shown::new("_", true),
        };
        let name = info::prefix_name(constructor.name.name);
        match &fields[..] {
            [] => Shown::new(name, true),
            _ if known::tuple_arity(constructor.name).is_some() => {
                let parts = joined(&fields, |it| it.text.clone(), ",");
                Shown::new(format!("({parts})"), true)
            }
            _ => {
                let parts = joined(&fields, Shown::operand, " ");
                Shown::new(format!("{name} {parts}"), false)
            }
        }
    }

    /// An object has its pointers first, then its unboxed integers, and then its unboxed floats.
    fn fields(&mut self, value: &H::Value, of: &Constructor, types: &[Type]) -> Vec<Shown> {
        let is_raw = |it: &Strictness| !matches!(it, Strictness::Lazy | Strictness::Strict);
        let mut stored = Vec::from_iter(of.fields.iter().map(|field| field.strictness));
        let no_room = (stored.iter_mut().filter(|it| is_raw(it))).skip(limits::RAW_FIELDS);
        no_room.for_each(|it| *it = Strictness::Strict);
        let integers = stored.iter().filter(|&&it| it == Strictness::UnboxedInt);
        let (mut pointers, mut floats) = (of.dictionaries as usize.., integers.count()..);
        let mut integers = 0..;
        let mut field = |(strictness, ty): (Strictness, &Type)| match strictness {
            Strictness::UnboxedInt => {
                let bits = self.heap.raw_field(value, integers.next()?)?;
                Some(integer((bits as i64).to_string(), ty))
            }
            Strictness::UnboxedFloat => {
                let bits = self.heap.raw_field(value, floats.next()?)?;
                Some(float(f64::from_bits(bits), ty))
            }
            _ => (self.heap.field(value, pointers.next()?)).map(|it| self.show(it, ty)),
        };
        let shown = stored.into_iter().zip(types).map(&mut field);
        Vec::from_iter(shown.map(|it| it.unwrap_or(Shown::new("_", true))))
    }

    fn list(&mut self, mut value: H::Value, element: &Type) -> Shown {
        let mut items = Vec::new();
        while let Seen::Constructor(1) = self.heap.look(&value)
            && self.parts < MAX_PARTS
            && let [Some(first), Some(rest)] = [0, 1].map(|index| self.heap.field(&value, index))
        {
            items.push(self.show(first, element));
            value = rest;
        }
        let text: Option<String> = items.iter().map(|it| it.character).collect();
        let end = match (self.heap.look(&value), text) {
            (Seen::Constructor(0), Some(text)) if !text.is_empty() => {
                return Shown::new(format!("{text:?}"), true);
            }
            (Seen::Constructor(0), _) => {
                let items = joined(&items, |it| it.text.clone(), ",");
                return Shown::new(format!("[{items}]"), true);
            }
            (Seen::Constructor(_), _) => "...",
            _ => "_",
        };
        items.push(Shown::new(end, true));
        Shown::new(joined(&items, Shown::operand, " : "), false)
    }
}
