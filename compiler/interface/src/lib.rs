//! Internal to lazyvm: the names and types that a program shares with its host.
//!
//! Fleet has no types, so a typed front end leaves this in its program, as the bytes of one
//! exported constant. It is stored in `.bc` files: fields and variants keep their order, and new
//! variants come last. Like a hint, a wrong one gives wrong results but no unsafety.

#![forbid(unsafe_code)]

pub mod record;

use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The name of the constant.
pub const GLOBAL: &str = "$interface";
/// Its first byte.
pub const VERSION: u8 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Interface {
    /// Starts with [`TypeId::ANY`].
    pub types: Vec<Type>,
    pub exports: Vec<Item>,
    /// Each global is an extern. It takes all the parameters of its type, and runs the action
    /// that this may end in.
    pub imports: Vec<Item>,
    pub exceptions: Option<Exceptions>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Item {
    /// As the host knows it.
    pub name: String,
    pub global: String,
    pub ty: TypeId,
    /// As `FILE:LINE:COLUMN`, or empty.
    pub place: String,
}

/// Two exported globals, through which the host deals with the language's exceptions.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Exceptions {
    /// From what was raised, to `#0(status)` for a wish to exit or `#1(message)`.
    pub explain: String,
    /// From a message, to what the guest can catch. Both messages are lists of characters.
    pub make: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TypeId(pub u32);

impl TypeId {
    pub const ANY: TypeId = TypeId(0);
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Type {
    /// As a user writes it.
    pub text: String,
    /// Two types are the same if their heads and their arguments are.
    pub head: String,
    pub arguments: Vec<TypeId>,
    pub shape: Shape,
}

/// How the values of a type are laid out.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Shape {
    /// Nothing is known.
    Any,
    /// The host can only pass it on.
    Opaque,
    /// It needs dictionaries, which a host cannot give.
    Constrained,
    /// An unsigned one of 64 bits has the bits of a signed one.
    Int {
        bits: u8,
        signed: bool,
    },
    Integer {
        signed: bool,
    },
    Char,
    Float {
        single: bool,
    },
    /// `#0(bytes, from: int, to: int)`.
    Slice {
        is_text: bool,
    },
    /// `#0`, or `#1(head, tail)`.
    List(TypeId),
    /// `#0`, or a balanced `#1(key, value, left, right, size: int)`. A set's values are `#0`.
    Tree {
        key: TypeId,
        value: Option<TypeId>,
    },
    Function(TypeId, TypeId),
    /// A function of one ignored argument, whose result may be a thunk.
    Action(TypeId),
    Data(Arc<Data>),
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Data {
    pub sort: Sort,
    /// By tag.
    pub constructors: Vec<Constructor>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Sort {
    Plain,
    /// Its one constructor is not there at run time.
    Newtype,
    /// Of any size, 0 included.
    Tuple,
    Bool,
    Maybe,
    Either,
    /// A tagged record, which has just the fields of its one constructor. See [`record`].
    Record,
    /// A tagged record that may have more.
    OpenRecord,
}

impl Sort {
    pub fn is_tagged(self) -> bool {
        matches!(self, Sort::Record | Sort::OpenRecord)
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Constructor {
    pub name: String,
    /// In the order of the source. An object has them sorted by representation, as Fleet demands.
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Field {
    pub label: Option<String>,
    pub ty: TypeId,
    pub storage: Storage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Storage {
    Lazy,
    Evaluated,
    Int,
    Float,
}

impl Default for Interface {
    fn default() -> Interface {
        let mut interface = Interface {
            types: Vec::new(),
            exports: Vec::new(),
            imports: Vec::new(),
            exceptions: None,
        };
        interface.add("any value", Shape::Any);
        interface
    }
}

impl Interface {
    /// Adds a type that equals no other.
    pub fn add(&mut self, text: &str, shape: Shape) -> TypeId {
        self.types.push(Type {
            text: text.into(),
            head: text.into(),
            arguments: Vec::new(),
            shape,
        });
        TypeId(self.types.len() as u32 - 1)
    }

    pub fn encode(&self) -> Vec<u8> {
        postcard::to_extend(self, vec![VERSION]).expect("memory takes any value")
    }

    /// Any bytes may be given. Every type that the result mentions is in it.
    pub fn decode(bytes: &[u8]) -> Result<Interface, String> {
        match bytes.split_first() {
            Some((&newer, _)) if newer > VERSION => Err(format!(
                "its types have format version {newer}, which is newer than this lazyvm reads ({VERSION})"
            )),
            Some((&VERSION, rest))
                if let Ok(interface) = postcard::from_bytes::<Interface>(rest)
                    && interface.is_sound() =>
            {
                Ok(interface)
            }
            _ => Err(format!("its constant `{GLOBAL}` is damaged")),
        }
    }

    fn is_sound(&self) -> bool {
        let exists = |ty: &TypeId| (ty.0 as usize) < self.types.len();
        let is_sound = |shape: &Shape| match shape {
            Shape::Int { bits, .. } => (1..=64).contains(bits),
            Shape::List(ty) | Shape::Action(ty) => exists(ty),
            Shape::Function(parameter, result) => exists(parameter) && exists(result),
            Shape::Tree { key, value } => exists(key) && value.iter().all(exists),
            Shape::Data(data) => data.is_sound(&exists),
            _ => true,
        };
        matches!(self.types.first().map(|ty| &ty.shape), Some(Shape::Any))
            && (self.types.iter()).all(|ty| ty.arguments.iter().all(exists) && is_sound(&ty.shape))
            && (self.exports.iter().chain(&self.imports)).all(|item| exists(&item.ty))
    }
}

impl std::ops::Index<TypeId> for Interface {
    type Output = Type;

    #[inline]
    fn index(&self, ty: TypeId) -> &Type {
        &self.types[ty.0 as usize]
    }
}

impl Data {
    fn is_sound(&self, exists: &dyn Fn(&TypeId) -> bool) -> bool {
        let counts = Vec::from_iter(self.constructors.iter().map(|it| it.fields.len()));
        let mut fields = self.constructors.iter().flat_map(|it| &it.fields);
        fields.all(|field| exists(&field.ty))
            && match self.sort {
                Sort::Plain => true,
                Sort::Newtype => counts == [1],
                Sort::Tuple | Sort::Record | Sort::OpenRecord => counts.len() == 1,
                Sort::Bool => counts == [0, 0],
                Sort::Maybe => counts == [0, 1],
                Sort::Either => counts == [1, 1],
            }
    }
}
