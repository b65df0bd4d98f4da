//! What a checked module tells the modules that import it.
//!
//! Each entity and each instance stands alone, so that it can be stored apart and decoded only
//! when a program uses it. For the variables in their types, see Note [Locally nameless types].

use crate::kind::split_kind;
use crate::ty::{Forall, Type, TypeBinder};
use lazyvm_core::{ClassRef, Constructor, InstanceRef};
use lazyvm_syntax::GlobalName;
use lazyvm_syntax::ast::{ConstructorStyle, Fixity, Role, TypeDecl};
use serde::{Deserialize, Serialize};
use std::rc::Rc;
use std::sync::Arc;

/// Everything that a module declares, whether it exports it or not.
#[derive(Debug, Default)]
pub struct Interface {
    pub entities: Vec<(GlobalName, Entity)>,
    pub instances: Vec<Rc<Instance>>,
}

impl Interface {
    /// For the library. A program that was written for an older one may declare an instance that the
    /// library has since gained, and then its own is used. Those of the report's Prelude cannot be replaced.
    pub fn let_instances_yield(&mut self) {
        const CLASSES: &str = "Eq Ord Show Read Enum Bounded Num Real Integral Fractional Floating \
            RealFrac RealFloat Functor Monad";
        const TYPES: &str = "Bool Char Int Integer Float Double Ordering Maybe Either IO [] ()";
        let is_in =
            |names: &str, it: GlobalName| names.split(' ').any(|name| name == it.name.as_str());
        for instance in self.instances.iter_mut().filter(|it| it.value.is_none()) {
            let InstanceRef { class, head, .. } = instance.reference;
            let is_standard = is_in(CLASSES, class.name) && head.is_some_and(|it| is_in(TYPES, it));
            Rc::make_mut(instance).overlap.yields = !is_standard;
        }
    }
}

/// The interfaces of the modules checked before. The checker remembers each answer.
pub trait Imports {
    /// This must find the library's entities even if the module does not import them.
    fn entity(&self, name: GlobalName) -> Option<Entity>;

    /// The visible instances of `class` whose [`InstanceRef::head`] is `head`.
    fn instances(&self, class: GlobalName, head: Option<GlobalName>) -> Vec<Rc<Instance>>;

    /// All the visible instances of `class`. Few programs need this.
    fn all_instances(&self, class: GlobalName) -> Vec<Rc<Instance>>;
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Entity {
    Variable(Type),
    Method {
        ty: Type,
        class: GlobalName,
    },
    /// A record field. It has no selector if its type mentions an existential variable.
    Field {
        selector: Option<Type>,
        data: GlobalName,
        /// Those that have it. None for the field of a pattern synonym.
        constructors: Rc<[GlobalName]>,
    },
    Constructor(Rc<DataConstructor>),
    PatternSynonym(Rc<PatternSynonym>),
    Data(Rc<Data>),
    Synonym(Rc<Synonym>),
    Class(Rc<Class>),
    /// Those of a class. They are most of its size and only instances need them, so they stand
    /// apart, under a name that no source can spell.
    Methods(Rc<[Method]>),
    Family(Rc<Family>),
    /// What only warnings need, under a name that no source can spell: the sets of methods that
    /// suffice for a class, or the complete sets of patterns that have a certain one.
    Sufficient(Rc<[Vec<GlobalName>]>),
}

/// How a declaration spells its parameters. They are one text, since only a person needs them.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ParameterNames(Box<str>);

impl ParameterNames {
    pub(crate) fn of(declaration: &TypeDecl) -> ParameterNames {
        let names = declaration
            .params
            .iter()
            .map(|it| it.name.symbol().as_str());
        ParameterNames(Vec::from_iter(names).join(" ").into())
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.split_whitespace()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Data {
    pub kind: Type,
    pub parameters: ParameterNames,
    pub constructors: Vec<GlobalName>,
    pub newtype: bool,
    /// A parameter past the last of these is representational.
    pub roles: Vec<Role>,
    /// A data family has no constructors. The value of each of its instances is a type that no
    /// source can name, which has them, applied to the instance's variables.
    pub is_family: bool,
    pub class_positions: Option<ClassPositions>,
}

/// For each argument of an associated family, its position among those of the class, if any.
pub type ClassPositions = Vec<Option<usize>>;

/// A type family. See Note [Families].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Family {
    pub kind: Type,
    pub parameters: ParameterNames,
    pub arity: u32,
    /// Whether its calls have the kind of their result as one more argument. See Note [Kinds].
    pub is_indexed_by_result: bool,
    /// Those of a closed family.
    pub equations: Option<Vec<Rc<Instance>>>,
    /// The positions of the parameters that the result determines.
    pub injective: Vec<usize>,
    pub class_positions: Option<ClassPositions>,
    pub default: Option<Rc<Instance>>,
}

/// What a constructor of a data instance knows of that instance.
#[derive(Debug, Serialize, Deserialize)]
pub struct DataInstance {
    /// Its body is the family, applied.
    pub head: Rc<Forall>,
    /// What the constructor's result has for each variable of `head`, under its own binder.
    pub indices: Vec<Type>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct DataConstructor {
    pub core: Arc<Constructor>,
    /// Its body is the fields and the result. A match brings its context into scope.
    pub ty: Rc<Forall>,
    /// The part of the datatype's context that its fields mention, under the binder of `ty`.
    pub datatype_context: Vec<Type>,
    pub style: ConstructorStyle,
    /// For deriving.
    pub fixity: Fixity,
    pub instance: Option<DataInstance>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct PatternSynonym {
    /// What a match requires. Its body is always another `Forall`, of what the match provides,
    /// around the fields and the result.
    pub ty: Rc<Forall>,
    pub arity: u32,
    /// Those of a record pattern synonym.
    pub fields: Vec<GlobalName>,
    pub has_builder: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Synonym {
    pub kind: Type,
    pub parameters: ParameterNames,
    pub arity: u32,
    pub body: Type,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Class {
    pub reference: ClassRef,
    pub kind: Type,
    pub parameters: ParameterNames,
    pub arity: u32,
    pub superclasses: Vec<Type>,
    pub dependencies: Vec<Dependency>,
    /// Its associated families of types.
    pub families: Vec<GlobalName>,
}

/// A functional dependency, between positions of a class's parameters.
#[derive(Debug, Serialize, Deserialize)]
pub struct Dependency {
    pub from: Vec<usize>,
    pub to: Vec<usize>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Method {
    pub name: GlobalName,
    /// Without the class's own variables and constraint.
    pub ty: Type,
    /// The global that holds the default, and its type in the same form as `ty`.
    pub default: Option<(GlobalName, Type)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Instance {
    pub reference: InstanceRef,
    pub binders: Vec<TypeBinder>,
    pub context: Vec<Type>,
    /// The class applied to its arguments.
    pub head: Type,
    pub overlap: Overlap,
    /// The binders that match only types of their kinds. See Note [Kinds].
    pub guards: Vec<usize>,
    /// The right side, if this is an equation of a family.
    pub value: Option<Type>,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Overlap {
    /// It may be chosen over a more general instance.
    pub overlapping: bool,
    /// An instance with the same head may replace it. See [`crate::Interface::let_instances_yield`].
    pub yields: bool,
    /// A more specific instance may be chosen over it.
    pub overlappable: bool,
    pub incoherent: bool,
}

impl Entity {
    /// Whether code that was compiled against `promised`, of an `hs-boot` file, works with this.
    pub fn fulfils(&self, promised: &Entity) -> bool {
        match (self, promised) {
            (
                Entity::Variable(a)
                | Entity::Field {
                    selector: Some(a), ..
                },
                Entity::Variable(b),
            ) => a == b,
            (Entity::Method { ty: a, .. }, Entity::Method { ty: b, .. }) => a == b,
            (Entity::Field { selector: a, .. }, Entity::Field { selector: b, .. }) => a == b,
            (Entity::Constructor(a), Entity::Constructor(b)) => {
                a.core == b.core && Type::Forall(a.ty.clone()) == Type::Forall(b.ty.clone())
            }
            (Entity::Data(a), Entity::Data(b)) => {
                split_kind(&a.kind).0.len() == split_kind(&b.kind).0.len()
                    && (b.constructors.is_empty() || a.constructors == b.constructors)
            }
            (Entity::Synonym(a), Entity::Synonym(b)) => (a.arity, &a.body) == (b.arity, &b.body),
            (Entity::Class(a), Entity::Class(b)) => {
                (a.reference, &a.superclasses) == (b.reference, &b.superclasses)
            }
            (Entity::Family(a), Entity::Family(b)) => a.arity == b.arity,
            _ => false,
        }
    }
}

impl DataConstructor {
    /// The types of the fields and of the result, with `variables` for the binders.
    pub(crate) fn signature(&self, variables: &[Type]) -> (Vec<Type>, Type) {
        self.ty
            .body
            .open(variables)
            .split_functions(self.core.fields.len())
    }

    /// The result, under the constructor's binder.
    pub(crate) fn result(&self) -> Type {
        self.ty.body.split_functions(self.core.fields.len()).1
    }

    /// The binders that `bindings` leave open, except those that are only in the kinds of others.
    pub(crate) fn existentials(&self, bindings: &[Option<Type>]) -> impl Iterator<Item = usize> {
        let is_kind = |index: usize| {
            let mut kinds = self.ty.binders.iter().map(|binder| &binder.kind);
            kinds.any(|kind| kind.any(&mut |part| *part == Type::bound(index)))
        };
        (0..bindings.len()).filter(move |&index| bindings[index].is_none() && !is_kind(index))
    }

    /// The types of its fields in the datatype at `arguments`. `None` if it hides or refines a
    /// type, or holds a dictionary.
    pub(crate) fn plain_fields(&self, arguments: &[Type]) -> Option<Vec<Type>> {
        let (bindings, equalities) = self.match_result(arguments);
        let is_plain = self.existentials(&bindings).next().is_none()
            && equalities.is_empty()
            && self.ty.context.is_empty();
        let variables = bindings.into_iter().map(|ty| ty.unwrap_or(Type::Star));
        is_plain.then(|| self.signature(&Vec::from_iter(variables)).0)
    }

    /// The arguments of the result, or for a data instance the values of its variables.
    pub(crate) fn indices(&self) -> Vec<Type> {
        (self.instance.as_ref()).map_or_else(|| self.result().arguments(), |it| it.indices.clone())
    }

    /// Compares the result with the datatype at `arguments`. Returns the binders that this fixes,
    /// and each argument that the result refines, with the type, under the binder, that it equals.
    pub(crate) fn match_result(
        &self,
        arguments: &[Type],
    ) -> (Vec<Option<Type>>, Vec<(Type, Type)>) {
        let mut bindings = vec![None; self.ty.binders.len()];
        let mut equalities = Vec::new();
        for (argument, own) in arguments.iter().cloned().zip(self.indices()) {
            match own {
                Type::Bound { index, .. } if bindings[index as usize].is_none() => {
                    bindings[index as usize] = Some(argument);
                }
                _ => equalities.push((argument, own)),
            }
        }
        (bindings, equalities)
    }
}

impl PatternSynonym {
    /// What a match provides, at these universal variables.
    pub(crate) fn matched(&self, universals: &[Type]) -> Rc<Forall> {
        match self.ty.body.open(universals) {
            Type::Forall(matched) => matched,
            _ => unreachable!("a pattern synonym's type has two binders"),
        }
    }

    pub(crate) fn builder_type(&self) -> Type {
        Type::Forall(self.ty.clone())
    }
}
