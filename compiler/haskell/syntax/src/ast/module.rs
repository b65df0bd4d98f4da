//! Modules, with their imports and exports.

use rustc_hash::FxHashMap;

use super::{
    Bindings, DefaultDecl, DerivingDecl, FamilyInstances, ForeignDecl, InstanceDecl, Quoted,
    Splice, TypeDecl,
};
use crate::{Extensions, Ident, LocalSupply, Span, Symbol};

/// A module, with its declarations sorted by sort and otherwise in source order.
#[derive(Clone, Debug)]
pub struct Module {
    /// `Main` if there is no header.
    pub name: ModuleName,
    /// Without a header, a module means `module Main (main)`; `exports` is then `None`.
    pub has_header: bool,
    pub extensions: Extensions,
    pub exports: Option<Vec<Export>>,
    /// As written: the implicit import of `Prelude` is not among them.
    pub imports: Vec<Import>,
    /// Data types, synonyms and classes. The parser makes at most one group; the renamer
    /// splits it into strongly connected components, each after those it uses.
    pub type_groups: Vec<Vec<TypeDecl>>,
    pub family_instances: FamilyInstances,
    pub instances: Vec<InstanceDecl>,
    pub derivings: Vec<DerivingDecl>,
    pub defaults: Vec<DefaultDecl>,
    pub foreigns: Vec<ForeignDecl>,
    /// Values and pattern synonyms, and all top-level fixity declarations.
    pub bindings: Bindings,
    /// Only before renaming: the splices that stand for declarations.
    pub splices: Vec<Splice>,
    /// Only before renaming: the code that each of the other splices has made, by its place.
    pub expansions: FxHashMap<Span, Quoted>,
    /// The source of this module's locals, for the renamer and every later phase.
    pub locals: LocalSupply,
}

impl Module {
    /// A module with no header, imports or declarations.
    pub fn new(name: ModuleName, extensions: Extensions) -> Module {
        Module {
            name,
            has_header: false,
            extensions,
            exports: None,
            imports: Vec::new(),
            type_groups: Vec::new(),
            family_instances: FamilyInstances::default(),
            instances: Vec::new(),
            derivings: Vec::new(),
            defaults: Vec::new(),
            foreigns: Vec::new(),
            bindings: Bindings::default(),
            splices: Vec::new(),
            expansions: FxHashMap::default(),
            locals: LocalSupply::default(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ModuleName {
    pub name: Symbol,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Import {
    pub span: Span,
    pub module: ModuleName,
    /// `import {-# SOURCE #-}`: it is of the module's `hs-boot` file.
    pub is_boot: bool,
    pub qualified: bool,
    pub alias: Option<Symbol>,
    /// Whether `items` lists what to leave out.
    pub hiding: bool,
    pub items: Option<Vec<Item>>,
}

#[derive(Clone, Debug)]
pub enum Export {
    /// `{-# YIELDING #-}`, only in the library. See Note [Yielding names].
    Yielding,
    Item(Item),
    Module(ModuleName),
}

/// An entry of an import or export list.
#[derive(Clone, Debug)]
pub enum Item {
    /// `x`, `(+)`, or `pattern P`.
    Value(Ident),
    /// `T`, `T(..)`, `T(A, f)`, `T(.., P)`, `type (+)`: a type or a class. In a
    /// `hiding` list a bare `T` also hides the data constructor `T`.
    Type {
        name: Ident,
        all: bool,
        children: Vec<Ident>,
    },
}
