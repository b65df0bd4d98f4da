//! Modules and their top-level declarations.

use crate::Tables;
use crate::{Binding, ClassRef, Constructor, EvidenceId, Expr, InstanceRef, Pattern, Pragmas};
use lazyvm_syntax::{GlobalName, Local, Span, Symbol};
use std::sync::Arc;

#[derive(Debug)]
pub struct Module {
    pub name: Symbol,
    /// In any order.
    pub declarations: Vec<Declaration>,
    pub tables: Tables,
}

#[derive(Clone, Debug)]
pub enum Declaration {
    /// Default methods are ordinary bindings too, under names that the checker chooses.
    Binding(Binding),
    /// The constructors of one type. It defines a selector for each label, which takes
    /// the record and nothing else.
    Data(Span, Vec<Arc<Constructor>>),
    Class(Class),
    Instance(Instance),
    PatternSynonym(PatternSynonym),
    Foreign(Foreign),
}

/// It defines a selector for each method.
#[derive(Clone, Debug)]
pub struct Class {
    pub span: Span,
    pub class: ClassRef,
    /// They fill the last slots.
    pub methods: Vec<GlobalName>,
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub span: Span,
    pub instance: InstanceRef,
    /// In scope in `superclasses` and `methods`.
    pub context: Vec<Local>,
    pub superclasses: Vec<EvidenceId>,
    /// Every method of the class, in its order.
    pub methods: Vec<InstanceMethod>,
}

#[derive(Clone, Debug)]
pub struct InstanceMethod {
    pub name: GlobalName,
    pub pragmas: Pragmas,
    /// For a default, the default method applied to this instance's dictionary.
    /// `None` if there is neither a definition nor a default.
    pub value: Option<Expr>,
}

/// The matching half of a pattern synonym. Its builder is an ordinary [`Binding`] of `name`.
#[derive(Clone, Debug)]
pub struct PatternSynonym {
    pub span: Span,
    pub name: GlobalName,
    pub required: Vec<Local>,
    pub pattern: Pattern,
    /// What a match yields, in the scope of `pattern`: dictionaries, then fields.
    pub provided: Vec<EvidenceId>,
    pub fields: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub struct Foreign {
    pub span: Span,
    pub name: GlobalName,
    pub convention: Convention,
    /// The name of the primitive or the function.
    pub entity: String,
    pub effect: ForeignEffect,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convention {
    /// `foreign import prim`
    Prim,
    /// `foreign import fleet`
    Fleet,
    /// `foreign import host`, with the number of its parameters
    Host(usize),
}

/// The type of a foreign import's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ForeignEffect {
    Pure,
    /// `ST s a`
    State,
    /// `IO a`
    Io,
}
