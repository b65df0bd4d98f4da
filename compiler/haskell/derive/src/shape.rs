//! What deriving needs to know about a data type, and the classes that it can derive.

use lazyvm_syntax::ast::ConstructorStyle;
use lazyvm_syntax::{GlobalName, Symbol, known};

/// A class whose instances the compiler can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Eq,
    Ord,
    Enum,
    Bounded,
    Ix,
    Show,
    Read,
    Functor,
    Foldable,
    Traversable,
    /// That of `Staging`.
    Lift,
    TemplateLift,
    Generic,
    Generic1,
    Data,
}

impl Class {
    /// The stock class of this name.
    pub fn from_name(name: GlobalName) -> Option<Class> {
        Some(match name {
            known::EQ => Class::Eq,
            known::ORD => Class::Ord,
            known::ENUM => Class::Enum,
            known::BOUNDED => Class::Bounded,
            known::IX => Class::Ix,
            known::SHOW => Class::Show,
            known::READ => Class::Read,
            known::FUNCTOR => Class::Functor,
            known::FOLDABLE => Class::Foldable,
            known::TRAVERSABLE => Class::Traversable,
            known::LIFT => Class::Lift,
            known::TEMPLATE_LIFT => Class::TemplateLift,
            known::GENERIC => Class::Generic,
            known::GENERIC1 => Class::Generic1,
            known::DATA => Class::Data,
            _ => return None,
        })
    }

    /// Whether the instance is for the type without its last parameter.
    pub fn is_functor_like(self) -> bool {
        matches!(self, Class::Functor | Class::Foldable | Class::Traversable)
    }
}

#[derive(Clone, Debug)]
pub struct DataShape {
    pub name: GlobalName,
    /// In declaration order.
    pub constructors: Vec<ConstructorShape>,
    /// How many parameters `Data` may cast over.
    pub casts: usize,
}

impl DataShape {
    /// Whether it has constructors, and none has a field.
    pub(crate) fn is_enumeration(&self) -> bool {
        !self.constructors.is_empty()
            && self
                .constructors
                .iter()
                .all(|constructor| constructor.fields.is_empty())
    }
}

#[derive(Clone, Debug)]
pub struct ConstructorShape {
    pub name: GlobalName,
    pub style: ConstructorStyle,
    /// The precedence of its fixity, which matters in the infix style.
    pub precedence: u8,
    pub fields: Vec<FieldShape>,
}

#[derive(Clone, Debug)]
pub struct FieldShape {
    pub label: Option<Symbol>,
    /// The constructor of `URec` for it, if it is an unboxed number.
    pub unboxed: Option<&'static str>,
    /// Read only for functor-like classes.
    pub occurrence: Occurrence,
}

/// Where the last type parameter occurs in a type, with synonyms expanded.
/// Every form but `Absent` contains the parameter somewhere.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Occurrence {
    Absent,
    /// The type is the parameter.
    Parameter,
    /// `f t`, where only `t` has the parameter. The instance needs the class of `f`.
    Applied(Box<Occurrence>),
    Tuple(Vec<Occurrence>),
    /// The argument and the result.
    Function(Box<Occurrence>, Box<Occurrence>),
    /// In an argument other than the last, which rules out deriving.
    Misplaced,
}
