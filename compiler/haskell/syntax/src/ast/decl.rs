//! Declarations that occur only at the top level.

use super::{Bindings, SigType, Signature, Type, TypeBinder};
use crate::{Ident, Span, Symbol};

#[derive(Clone, Debug)]
pub struct TypeDecl {
    pub span: Span,
    pub name: Ident,
    pub params: Vec<TypeBinder>,
    /// Only after renaming: the variables that the kinds in its head mention and nothing binds.
    pub kind_variables: Vec<TypeBinder>,
    /// `type T :: K`.
    pub signature: Option<SigType>,
    /// `type role T nominal _`.
    pub roles: Option<(Span, Vec<Option<Role>>)>,
    pub kind: TypeDeclKind,
}

impl TypeDecl {
    pub fn new(span: Span, name: Ident, params: Vec<TypeBinder>, kind: TypeDeclKind) -> TypeDecl {
        TypeDecl {
            span,
            name,
            params,
            kind_variables: Vec::new(),
            signature: None,
            roles: None,
            kind,
        }
    }

    /// All the variables that its head binds.
    pub fn variables(&self) -> Vec<TypeBinder> {
        [&self.kind_variables[..], &self.params].concat()
    }

    /// This declaration, and then the families that it has as a class.
    pub fn with_families(&self) -> impl Iterator<Item = &TypeDecl> {
        let families = match &self.kind {
            TypeDeclKind::Class(class) => &class.families[..],
            _ => &[],
        };
        std::iter::once(self).chain(families)
    }
}

/// How the arguments for a parameter must be related for `coerce`. A later role asks for more.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
pub enum Role {
    Phantom,
    Representational,
    Nominal,
}

/// `type family` or `data family`.
#[derive(Clone, Debug)]
pub struct FamilyDecl {
    pub is_data: bool,
    pub result_kind: Option<Type>,
    /// The parameters that the result determines.
    pub injective: Vec<Ident>,
    /// Those of a closed family.
    pub equations: Option<Vec<Equation<Type>>>,
}

/// `forall variables. left = right`, where `left` applies a family.
#[derive(Clone, Debug)]
pub struct Equation<T> {
    pub span: Span,
    /// The renamer adds the free variables, and one for each wildcard. The variables of an
    /// enclosing instance are not among them.
    pub forall: Vec<TypeBinder>,
    pub left: Type,
    pub right: T,
}

/// The instances of families at the top level, or in the instance of a class.
#[derive(Clone, Debug, Default)]
pub struct FamilyInstances {
    pub types: Vec<Equation<Type>>,
    pub data: Vec<Equation<DataDecl>>,
}

#[derive(Clone, Debug)]
pub enum TypeDeclKind {
    Data(DataDecl),
    Synonym(Type),
    Class(ClassDecl),
    Family(FamilyDecl),
}

/// A `data` or `newtype` declaration, in either syntax.
#[derive(Clone, Debug)]
pub struct DataDecl {
    /// The parser checks that a newtype has one constructor with one lazy field.
    pub is_newtype: bool,
    /// `data Eq a => Set a`.
    pub context: Vec<Type>,
    /// The `K` of `data T a :: K`.
    pub result_kind: Option<Type>,
    pub constructors: Vec<Constructor>,
    /// The classes of all its `deriving` clauses.
    pub deriving: Vec<Deriving>,
}

/// One data constructor. The parser copies `A, B :: T` for each name.
#[derive(Clone, Debug)]
pub struct Constructor {
    pub span: Span,
    pub name: Ident,
    /// The variables of its `forall`. A GADT-style constructor does not see the
    /// parameters of its type; if it has no `forall`, the renamer puts its free
    /// variables here, in order of first occurrence.
    pub forall: Vec<TypeBinder>,
    pub context: Vec<Type>,
    pub style: ConstructorStyle,
    pub fields: Vec<Field>,
    /// The result type of a GADT-style constructor.
    pub result: Option<Type>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum ConstructorStyle {
    Prefix,
    /// Declared between its two fields.
    Infix,
    /// Declared with braces: every field has a name.
    Record,
}

/// One field. The parser copies `x, y :: T` for each name.
#[derive(Clone, Debug)]
pub struct Field {
    pub name: Option<Ident>,
    /// The parser has applied `StrictData` and `~`.
    pub strict: bool,
    pub ty: Type,
}

/// One class of a `deriving` clause.
#[derive(Clone, Debug)]
pub struct Deriving {
    pub strategy: Option<Strategy>,
    /// The type after `via`. Its free variables are among those of `class`.
    pub via: Option<Type>,
    /// The class without its last argument: `Eq`, `MonadState s`. The parameters
    /// of the data type are in scope.
    pub class: SigType,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    Stock,
    Newtype,
    Anyclass,
    Via,
}

#[derive(Clone, Debug)]
pub struct ClassDecl {
    pub superclasses: Vec<Type>,
    pub dependencies: Vec<FunctionalDependency>,
    /// After renaming, they share the variables that they spell as the class does.
    pub families: Vec<TypeDecl>,
    pub family_defaults: Vec<Equation<Type>>,
    /// The class's parameters are in scope, so they are not among the `implicit` variables.
    pub methods: Vec<Signature>,
    /// `default m :: T`.
    pub default_signatures: Vec<Signature>,
    /// Default methods, their pragmas, and fixities. It has no signatures, and
    /// is as `InstanceDecl::body` otherwise.
    pub body: Bindings,
}

#[derive(Clone, Debug)]
pub struct FunctionalDependency {
    pub from: Vec<Ident>,
    pub to: Vec<Ident>,
}

/// `forall a. Context => Class types`.
#[derive(Clone, Debug)]
pub struct InstanceHead {
    pub span: Span,
    pub overlap: Option<Overlap>,
    /// The variables of its `forall`. If it has none, the renamer puts its free
    /// variables here, in order of first occurrence.
    pub forall: Vec<TypeBinder>,
    pub context: Vec<Type>,
    pub class: Ident,
    pub args: Vec<Type>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Overlap {
    Overlappable,
    Overlapping,
    Overlaps,
    Incoherent,
}

#[derive(Clone, Debug)]
pub struct InstanceDecl {
    pub span: Span,
    pub head: InstanceHead,
    pub families: FamilyInstances,
    /// Only `BindingKind::Function`s, in at most one group that the renamer does not
    /// split. Their names, and those of signatures and pragmas, resolve to the methods.
    pub body: Bindings,
}

/// `deriving instance ...`.
#[derive(Clone, Debug)]
pub struct DerivingDecl {
    pub strategy: Option<Strategy>,
    pub via: Option<Type>,
    pub head: InstanceHead,
}

/// `default (Int, Double)`.
#[derive(Clone, Debug)]
pub struct DefaultDecl {
    pub span: Span,
    pub types: Vec<Type>,
}

/// `foreign import prim "int.add" addInt :: T`. Outside the library, only `host` and C's are allowed.
#[derive(Clone, Debug)]
pub struct ForeignDecl {
    pub span: Span,
    pub convention: Convention,
    pub entity: Symbol,
    pub name: Ident,
    pub ty: SigType,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convention {
    /// A row of Fleet's table of primitives.
    Prim,
    /// A function written in Fleet.
    Fleet,
    /// A function that the embedding program supplies.
    Host,
    /// A function of C: the library's own version of it, or else one that the host supplies.
    C,
}
