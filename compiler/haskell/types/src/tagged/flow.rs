//! Finds the shapes that a record can have, from the types alone.
//!
//! Note [The flow of rows]
//! A closed row has one shape. A row variable stands for the rows at which its binding is used, so
//! each use of a polymorphic value is an edge, from a row to a variable, and the least solution
//! gives every variable a set of shapes. A field variable is treated alike: it holds the shape with
//! one field if it may be present, and the empty shape if it may be absent.
//!
//! A set is *complete* if no other shape is possible. It is not for a value that another module may
//! use, nor for a variable that no binding of a value quantifies, such as an instance's or an
//! existential one. The shapes that were found are then a guess, and the code tests for them.
//!
//! A variable that is still flexible when the module is solved may be anything, and is `()` in the
//! module's interface. So it is `()` here.

use super::row::{Row, as_projection, is_nothing, is_row, present_type};
use crate::checker::Checker;
use crate::ty::{Forall, Type};
use crate::unify::fit;
use lazyvm_syntax::{Extension, Name, Symbol, known};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::rc::Rc;

/// A set with more shapes keeps those that it has, and is not complete.
const MAX_SHAPES: usize = 8;

/// The polymorphic values of the module, by the address of their types.
#[derive(Default)]
pub struct Schemes {
    uses: FxHashMap<*const Forall, Uses>,
    /// By the identity of a rigid variable, the binders that it stands for.
    binders: FxHashMap<u32, Vec<Binder>>,
}

struct Binder {
    scheme: Rc<Forall>,
    index: usize,
    /// Whether every use is in this module, and instantiates the scheme.
    is_private: bool,
}

struct Uses {
    /// It keeps the address taken.
    _scheme: Rc<Forall>,
    mentions: usize,
    instances: Vec<Vec<Type>>,
}

#[derive(Clone, PartialEq)]
pub struct Shapes {
    /// Each has its labels in alphabetical order.
    pub found: BTreeSet<Vec<Symbol>>,
    pub is_complete: bool,
}

impl Checker<'_> {
    /// Notes that the definition of `name`, whose type is `scheme`, was checked at `inner`.
    pub fn note_definition(&mut self, name: Name, scheme: &Type, inner: &Type) {
        let (true, Type::Forall(scheme)) = (self.has(Extension::TaggedRecords), scheme) else {
            return;
        };
        let mut variables = vec![None; scheme.binders.len()];
        fit(&scheme.body, inner, &mut variables);
        for (index, variable) in variables.iter().enumerate() {
            if let Some(variable) = variable.as_ref().and_then(Type::variable) {
                let binders = self.records.schemes.binders.entry(variable.id);
                binders.or_default().push(Binder {
                    scheme: scheme.clone(),
                    index,
                    is_private: self.is_root || matches!(name, Name::Local(_)),
                });
            }
        }
    }

    /// Notes a use of a value of this module, whose type is `ty`.
    pub fn note_mention(&mut self, ty: &Type) {
        if let (true, Type::Forall(scheme)) = (self.has(Extension::TaggedRecords), ty) {
            let uses = self.records.schemes.uses.entry(Rc::as_ptr(scheme));
            let uses = uses.or_insert_with(|| Uses {
                _scheme: scheme.clone(),
                mentions: 0,
                instances: Vec::new(),
            });
            uses.mentions += 1;
        }
    }

    pub fn note_instance(&mut self, scheme: &Forall, arguments: &[Type]) {
        if let Some(uses) = self
            .records
            .schemes
            .uses
            .get_mut(&std::ptr::from_ref(scheme))
        {
            uses.instances.push(arguments.to_vec());
        }
    }
}

impl Shapes {
    fn one(labels: Vec<Symbol>) -> Shapes {
        Shapes {
            found: BTreeSet::from([labels]),
            is_complete: true,
        }
    }

    fn none(is_complete: bool) -> Shapes {
        Shapes {
            found: BTreeSet::new(),
            is_complete,
        }
    }

    fn insert(&mut self, shape: Vec<Symbol>) {
        if self.found.len() < MAX_SHAPES {
            self.found.insert(shape);
        } else {
            self.is_complete &= self.found.contains(&shape);
        }
    }

    fn include(&mut self, other: Shapes) {
        self.is_complete &= other.is_complete;
        other.found.into_iter().for_each(|shape| self.insert(shape));
    }
}

/// Solves the variables on demand. See Note [The flow of rows].
pub struct Flow<'s> {
    schemes: &'s Schemes,
    values: FxHashMap<u32, Shapes>,
    /// By variable, those whose values were computed from its own.
    readers: FxHashMap<u32, FxHashSet<u32>>,
    stale: BTreeSet<u32>,
}

impl<'s> Flow<'s> {
    pub fn new(schemes: &'s Schemes) -> Flow<'s> {
        Flow {
            schemes,
            values: FxHashMap::default(),
            readers: FxHashMap::default(),
            stale: BTreeSet::new(),
        }
    }

    pub fn shapes(&mut self, row: &Type) -> Shapes {
        let shapes = self.evaluate(row, None);
        if self.stale.is_empty() {
            return shapes;
        }
        while let Some(variable) = self.stale.pop_last() {
            let mut value = self.values[&variable].clone();
            value.include(self.arriving(variable));
            if value != self.values[&variable] {
                self.values.insert(variable, value);
                (self.stale).extend(self.readers.get(&variable).into_iter().flatten());
            }
        }
        self.evaluate(row, None)
    }

    /// What the uses of its binding give a variable, as things stand.
    fn arriving(&mut self, variable: u32) -> Shapes {
        let schemes = self.schemes;
        let Some(binders) = schemes.binders.get(&variable) else {
            return Shapes::none(false);
        };
        let mut shapes = Shapes::none(binders.iter().all(|binder| binder.is_private));
        for binder in binders {
            if let Some(uses) = schemes.uses.get(&Rc::as_ptr(&binder.scheme)) {
                shapes.is_complete &= uses.instances.len() >= uses.mentions;
                for instance in &uses.instances {
                    shapes.include(self.evaluate(&instance[binder.index], Some(variable)));
                }
            }
        }
        shapes
    }

    /// The shapes of a row or a field, for the sake of the variable `reader`.
    fn evaluate(&mut self, ty: &Type, reader: Option<u32>) -> Shapes {
        let some_field = || vec![known::sym::FIELD_VARIABLE];
        match &ty.resolved() {
            Type::Var(variable) if !variable.is_flexible() => {
                self.readers.entry(variable.id).or_default().extend(reader);
                let value = self.values.entry(variable.id).or_insert_with(|| {
                    self.stale.insert(variable.id);
                    Shapes::none(true)
                });
                value.clone()
            }
            Type::Var(_) => Shapes::one(Vec::new()),
            ty if is_nothing(ty) => Shapes::one(Vec::new()),
            ty if is_row(ty) => self.evaluate_row(&Row::of(ty), reader),
            ty if present_type(ty).is_some() => Shapes::one(some_field()),
            ty if let Some((label, row)) = as_projection(ty) => {
                let Shapes { found, is_complete } = self.evaluate(&row, reader);
                let field = |shape: &Vec<Symbol>| match shape.contains(&label) {
                    true => some_field(),
                    false => Vec::new(),
                };
                let found = found.iter().map(field).collect();
                Shapes { found, is_complete }
            }
            _ => Shapes::none(false),
        }
    }

    fn evaluate_row(&mut self, row: &Row, reader: Option<u32>) -> Shapes {
        let inner = self.evaluate(&row.rest, reader);
        let mut is_complete = inner.is_complete && row.pattern.is_none();
        let mut shapes = Vec::from_iter(inner.found);
        for shape in &mut shapes {
            shape.retain(|&label| row.listed(label).is_none());
        }
        for (label, field) in &row.fields {
            if present_type(field).is_some() {
                shapes.iter_mut().for_each(|shape| shape.push(*label));
                continue;
            }
            let choices = self.evaluate(field, reader);
            let with_choice = |shape: &Vec<Symbol>, choice: &Vec<Symbol>| {
                Vec::from_iter(shape.iter().copied().chain(choice.first().map(|_| *label)))
            };
            shapes = (shapes.iter())
                .flat_map(|shape| choices.found.iter().map(|it| with_choice(shape, it)))
                .collect();
            is_complete &= choices.is_complete && shapes.len() <= MAX_SHAPES;
            shapes.truncate(MAX_SHAPES);
        }
        shapes.iter_mut().for_each(|shape| shape.sort());
        let found = shapes.into_iter().collect();
        Shapes { found, is_complete }
    }
}
