//! Top-level entities and instances: the module's own, imported ones, and those built in.

use crate::checker::Checker;
use crate::instance_index::InstanceIndex;
use crate::interface::{
    Class, Data, DataConstructor, Entity, Imports, Instance, Interface, Method,
};
use crate::kind::{CONSTRAINT, split_kind};
use crate::ty::{Forall, Rigidity, Type, TypeBinder};
use lazyvm_core::{ClassRef, Constructor};
use lazyvm_syntax::ast::{Associativity, ConstructorStyle, Fixity, Visibility};
use lazyvm_syntax::{GlobalName, Namespace, Span, Symbol, known};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

pub struct Environment<'a> {
    imports: &'a dyn Imports,
    /// The module's own entities, and the others that it has asked for.
    entities: FxHashMap<GlobalName, Entity>,
    own_entities: Vec<GlobalName>,
    own_instances: Vec<Rc<Instance>>,
    /// Positions in `own_instances`.
    own_index: FxHashMap<Shelf, InstanceIndex<usize>>,
    imported_instances: FxHashMap<Shelf, InstanceIndex<Rc<Instance>>>,
    inherits_dependencies: FxHashMap<GlobalName, bool>,
}

/// A set of instances of one class.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shelf {
    All(GlobalName),
    WithHead(GlobalName, Option<GlobalName>),
}

/// One of the module's own instances.
#[derive(Clone, Copy)]
pub struct InstanceId(usize);

impl<'a> Environment<'a> {
    pub fn new(imports: &'a dyn Imports) -> Self {
        Environment {
            imports,
            entities: FxHashMap::default(),
            own_entities: Vec::new(),
            own_instances: Vec::new(),
            own_index: FxHashMap::default(),
            imported_instances: FxHashMap::default(),
            inherits_dependencies: FxHashMap::default(),
        }
    }

    pub fn into_interface(mut self) -> Interface {
        let own = self
            .own_entities
            .iter()
            .filter_map(|name| self.entities.remove_entry(name));
        Interface {
            entities: own.collect(),
            instances: self.own_instances,
        }
    }

    pub fn declare(&mut self, name: GlobalName, entity: Entity) {
        self.entities.insert(name, entity);
        self.own_entities.push(name);
    }

    pub fn declare_instance(&mut self, instance: Instance) -> InstanceId {
        let (class, head) = (instance.reference.class.name, instance.reference.head);
        for shelf in [Shelf::All(class), Shelf::WithHead(class, head)] {
            self.own_index
                .entry(shelf)
                .or_default()
                .insert(&instance.head, self.own_instances.len());
        }
        self.own_instances.push(Rc::new(instance));
        InstanceId(self.own_instances.len() - 1)
    }

    pub fn instance(&self, id: InstanceId) -> Rc<Instance> {
        self.own_instances[id.0].clone()
    }

    pub fn set_context(&mut self, id: InstanceId, context: Vec<Type>) {
        Rc::make_mut(&mut self.own_instances[id.0]).context = context;
    }

    /// Adds the instances on `shelf` that could unify with `predicate`, and perhaps others.
    fn collect(&mut self, shelf: Shelf, predicate: &Type, found: &mut Vec<Rc<Instance>>) {
        let imported = self.imported_instances.entry(shelf).or_insert_with(|| {
            let instances = match shelf {
                Shelf::All(class) => self.imports.all_instances(class),
                Shelf::WithHead(class, head) => self.imports.instances(class, head),
            };
            let mut index = InstanceIndex::default();
            for instance in instances {
                index.insert(&instance.head, instance.clone());
            }
            index
        });
        found.extend(imported.candidates(predicate).cloned());
        if let Some(own) = self.own_index.get(&shelf) {
            found.extend(
                own.candidates(predicate)
                    .map(|&index| self.own_instances[index].clone()),
            );
        }
    }
}

impl Checker<'_> {
    pub fn entity(&mut self, name: GlobalName) -> Option<Entity> {
        let environment = &mut self.environment;
        if let Some(entity) = environment.entities.get(&name) {
            return Some(entity.clone());
        }
        let entity = match name.module {
            module if module == self.module => None,
            known::module::PRIM => built_in(name).or_else(|| environment.imports.entity(name)),
            known::module::ROW => built_in(name),
            _ => environment.imports.entity(name),
        }?;
        environment.entities.insert(name, entity.clone());
        Some(entity)
    }

    /// Reports an entity that is in scope, or that the compiler knows, but that has no type yet.
    pub fn report_missing(&mut self, span: Span, name: GlobalName) {
        let message = match name.module == self.module {
            true => format!("`{}` is defined in terms of itself", name.name),
            false => format!("this needs `{name}`, which the library does not define"),
        };
        self.error(span, message);
    }

    pub fn class(&mut self, name: GlobalName) -> Option<Rc<Class>> {
        let Entity::Class(class) = self.entity(name)? else {
            return None;
        };
        Some(class)
    }

    pub fn methods(&mut self, class: GlobalName) -> Rc<[Method]> {
        match self.entity(methods_name(class)) {
            Some(Entity::Methods(methods)) => methods,
            _ => Rc::default(),
        }
    }

    pub fn data(&mut self, name: GlobalName) -> Option<Rc<Data>> {
        let Entity::Data(data) = self.entity(name)? else {
            return None;
        };
        Some(data)
    }

    /// The data type or data instance that `ty` is, and what its parameters stand for.
    pub fn representation(&mut self, ty: &Type) -> Option<(Rc<Data>, Vec<Type>)> {
        let data = self.data(ty.head_name()?)?;
        if !data.is_family {
            return Some((data, ty.arguments()));
        }
        let instance = self.open_step(ty)?;
        Some((self.data(instance.head_name()?)?, instance.arguments()))
    }

    /// A variable for each argument that `ty` lacks, if it is a data type.
    pub fn missing_arguments(&mut self, ty: &Type) -> Vec<Type> {
        let data = ty.head_name().and_then(|name| self.data(name));
        let kind = match &data {
            Some(data) if data.is_family => self.kind_of(ty).map(|kind| (kind, 0)),
            Some(data) => Some((data.kind.clone(), ty.arguments().len())),
            None => None,
        };
        let count = kind.map_or(0, |(kind, given)| {
            split_kind(&kind).0.len().saturating_sub(given)
        });
        (0..count)
            .map(|_| self.new_variable(known::sym::ELEMENT, Rigidity::Universal))
            .collect()
    }

    pub fn constructors(&mut self, names: &[GlobalName]) -> Vec<Rc<DataConstructor>> {
        let entities = names.iter().filter_map(|&name| self.entity(name));
        let constructor = |entity| {
            if let Entity::Constructor(c) = entity {
                Some(c)
            } else {
                None
            }
        };
        entities.filter_map(constructor).collect()
    }

    /// Whether the module may see inside values that this constructor builds.
    pub fn is_visible(&self, constructor: GlobalName) -> bool {
        constructor.module == known::module::PRIM || self.renamed.has_in_scope(constructor)
    }

    /// The class of a predicate, and its arguments.
    pub fn class_of(&mut self, predicate: &Type) -> Option<(Rc<Class>, Vec<Type>)> {
        let (class, arguments) = (self.class(predicate.head_name()?)?, predicate.arguments());
        (arguments.len() == class.arity as usize).then_some((class, arguments))
    }

    /// The layout of a predicate's dictionary, and the predicates whose dictionaries come first
    /// in it. A tuple of constraints is a class with those superclasses.
    pub fn superclasses(&mut self, predicate: &Type) -> Option<(ClassRef, Vec<Type>)> {
        let name = predicate.head_name()?;
        if let Some(arity) = known::tuple_arity(name) {
            return Some((
                ClassRef {
                    name,
                    slots: arity as u32,
                },
                predicate.arguments(),
            ));
        }
        let (class, arguments) = self.class_of(predicate)?;
        Some((
            class.reference,
            class
                .superclasses
                .iter()
                .map(|ty| ty.open(&arguments))
                .collect(),
        ))
    }

    /// `predicate`, then all that it implies.
    pub fn with_superclasses(&mut self, predicate: &Type) -> Vec<Type> {
        let mut implied = vec![predicate.clone()];
        let mut next = 0;
        while let Some(predicate) = implied.get(next).cloned() {
            for superclass in self
                .superclasses(&predicate)
                .into_iter()
                .flat_map(|(_, all)| all)
            {
                if !implied.contains(&superclass) {
                    implied.push(superclass);
                }
            }
            next += 1;
        }
        implied
    }

    /// Whether a class or one of its ancestors has a functional dependency or an equality.
    pub fn inherits_dependencies(&mut self, name: GlobalName) -> bool {
        if let Some(&answer) = self.environment.inherits_dependencies.get(&name) {
            return answer;
        }
        let Some(class) = self.class(name) else {
            return false;
        };
        let mut parents = class.superclasses.iter().filter_map(Type::head_name);
        let answer = !class.dependencies.is_empty()
            || parents
                .any(|parent| parent == known::EQUALITY || self.inherits_dependencies(parent));
        self.environment.inherits_dependencies.insert(name, answer);
        answer
    }

    /// The instances that may match `predicate`, whose last argument has this head.
    pub fn instances_that_may_match(
        &mut self,
        class: GlobalName,
        head: Option<GlobalName>,
        predicate: &Type,
    ) -> Vec<Rc<Instance>> {
        let mut found = Vec::new();
        self.environment
            .collect(Shelf::WithHead(class, head), predicate, &mut found);
        if head.is_some() {
            self.environment
                .collect(Shelf::WithHead(class, None), predicate, &mut found);
        }
        found
    }

    /// The instances that may unify with `predicate`, whatever its last argument is.
    pub fn instances_that_may_unify(
        &mut self,
        class: GlobalName,
        predicate: &Type,
    ) -> Vec<Rc<Instance>> {
        let mut found = Vec::new();
        self.environment
            .collect(Shelf::All(class), predicate, &mut found);
        found
    }
}

/// Where the [`Entity::Methods`] of `class` are.
pub fn methods_name(class: GlobalName) -> GlobalName {
    GlobalName::ty(
        class.module,
        Symbol::intern(&format!("$methods${}", class.name)),
    )
}

pub fn built_in(name: GlobalName) -> Option<Entity> {
    let data = |arity, parameter: Type, result, constructors| {
        let is_polymorphic = matches!(parameter, Type::Bound { .. });
        let mut kind = Type::functions(std::iter::repeat_n(parameter, arity), result);
        if is_polymorphic {
            let binders = vec![TypeBinder::plain(
                known::sym::KIND_VARIABLE,
                Visibility::Inferred,
            )];
            kind = Type::Forall(Rc::new(Forall {
                binders,
                context: Vec::new(),
                body: kind,
            }));
        }
        Entity::Data(Rc::new(Data {
            kind,
            parameters: Default::default(),
            constructors,
            newtype: false,
            roles: Vec::new(),
            is_family: false,
            class_positions: None,
        }))
    };
    let field = || Type::Con(known::FIELD_KIND);
    let row = Type::Con(known::ROW_KIND);
    let row_to_row = || Type::function(row.clone(), row.clone());
    let element = Type::bound(0);
    let list = Type::list(element.clone());
    Some(match name {
        known::TYPE | known::CONSTRAINT | known::ROW_KIND => {
            data(0, Type::Star, Type::Star, Vec::new())
        }
        known::ARROW => data(2, Type::Star, Type::Star, Vec::new()),
        known::REC => data(1, row, Type::Star, Vec::new()),
        known::PRESENT_FIELD => data(1, Type::Star, field(), Vec::new()),
        known::PATTERNED_ROW => data(1, Type::Star, row_to_row(), Vec::new()),
        known::FIELD_OF => data(2, element, field(), Vec::new()),
        _ if name.module == known::module::ROW => data(1, field(), row_to_row(), Vec::new()),
        known::EQUALITY | known::COERCIBLE => data(2, element, CONSTRAINT, Vec::new()),
        known::LIST => data(1, Type::Star, Type::Star, vec![known::NIL, known::CONS]),
        known::NIL => built_in_constructor(Constructor::plain(name, 0, 2, 0), 1, Vec::new(), list),
        known::CONS => {
            let fields = vec![element, list.clone()];
            built_in_constructor(Constructor::plain(name, 1, 2, 2), 1, fields, list)
        }
        _ if let Some((arity, alternative)) = known::unboxed_sum_shape(name) => match alternative {
            None => data(
                arity,
                Type::Star,
                Type::Star,
                (0..arity)
                    .map(|it| known::unboxed_sum(arity, Some(it)))
                    .collect(),
            ),
            Some(index) => {
                let result =
                    Type::Con(known::unboxed_sum(arity, None)).apps((0..arity).map(Type::bound));
                let core = Constructor::plain(name, index as u32, arity as u32, 1);
                built_in_constructor(core, arity, vec![Type::bound(index)], result)
            }
        },
        _ => {
            let arity = known::tuple_arity(name).or_else(|| known::unboxed_tuple_arity(name))?;
            if name.namespace == Namespace::Type {
                let constructor = GlobalName::value(name.module, name.name);
                return Some(data(arity, Type::Star, Type::Star, vec![constructor]));
            }
            let fields: Vec<_> = (0..arity).map(Type::bound).collect();
            let result = Type::Con(GlobalName::ty(name.module, name.name)).apps(fields.clone());
            built_in_constructor(Constructor::plain(name, 0, 1, arity), arity, fields, result)
        }
    })
}

fn built_in_constructor(
    core: Constructor,
    binders: usize,
    fields: Vec<Type>,
    result: Type,
) -> Entity {
    let binder = TypeBinder::plain(known::sym::ELEMENT, Visibility::Specified);
    let body = Type::functions(fields.into_iter(), result);
    let (style, fixity) = match core.name {
        known::CONS => (
            ConstructorStyle::Infix,
            Fixity {
                associativity: Associativity::Right,
                precedence: 5,
            },
        ),
        _ => (ConstructorStyle::Prefix, Fixity::default()),
    };
    Entity::Constructor(Rc::new(DataConstructor {
        core: Arc::new(core),
        ty: Rc::new(Forall {
            binders: vec![binder; binders],
            context: Vec::new(),
            body,
        }),
        datatype_context: Vec::new(),
        style,
        fixity,
        instance: None,
    }))
}
