//! Declaration groups: the part of a module that comes before a splice, and its types.

use std::rc::Rc;

use lazyvm_syntax::ast::{Bindings, FamilyInstances, Module, TypeDeclKind};
use lazyvm_syntax::{GlobalName, Span};
use lazyvm_types::{Entity, Imports, Instance, Interface};

use super::{Outcome, Splicer};

/// How much of some declarations is checked.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Depth {
    /// Data types and synonyms, without their instances.
    Types,
    All,
}

/// The last part of the module to be checked: where it ends, and what it declares.
pub(super) type Checked = Option<(u32, Depth, Rc<Interface>)>;

/// The imports of `module`, and its declarations that start before the offset `end`.
pub(super) fn before(module: &Module, end: u32) -> Module {
    fn kept<'m, T: Clone + 'm>(
        all: impl IntoIterator<Item = &'m T>,
        end: u32,
        span: fn(&T) -> Span,
    ) -> Vec<T> {
        all.into_iter()
            .filter(|it| span(it).start < end)
            .cloned()
            .collect()
    }
    let (values, families) = (&module.bindings, &module.family_instances);
    Module {
        imports: module.imports.clone(),
        type_groups: vec![kept(module.type_groups.iter().flatten(), end, |it| it.span)],
        family_instances: FamilyInstances {
            types: kept(&families.types, end, |it| it.span),
            data: kept(&families.data, end, |it| it.span),
        },
        instances: kept(&module.instances, end, |it| it.span),
        derivings: kept(&module.derivings, end, |it| it.head.span),
        defaults: kept(&module.defaults, end, |it| it.span),
        foreigns: kept(&module.foreigns, end, |it| it.span),
        bindings: Bindings {
            signatures: kept(&values.signatures, end, |it| it.name.span),
            fixities: kept(&values.fixities, end, |it| it.name.span),
            ..Bindings::unsorted(kept(values.iter(), end, |it| it.span))
        },
        expansions: module.expansions.clone(),
        ..Module::new(module.name, module.extensions)
    }
}

pub(super) fn append(module: &mut Module, more: Module) {
    module.type_groups.extend(more.type_groups);
    module
        .family_instances
        .types
        .extend(more.family_instances.types);
    module
        .family_instances
        .data
        .extend(more.family_instances.data);
    module.instances.extend(more.instances);
    module.derivings.extend(more.derivings);
    module.defaults.extend(more.defaults);
    module.foreigns.extend(more.foreigns);
    module.bindings.groups.extend(more.bindings.groups);
    module.bindings.signatures.extend(more.bindings.signatures);
    module.bindings.fixities.extend(more.bindings.fixities);
    module.bindings.pragmas.extend(more.bindings.pragmas);
}

fn keep_only_types(part: &mut Module) {
    for declaration in part.type_groups.iter_mut().flatten() {
        match &mut declaration.kind {
            TypeDeclKind::Data(data) => data.deriving.clear(),
            TypeDeclKind::Class(class) => class.body.groups.clear(),
            _ => {}
        }
    }
    part.bindings
        .fixities
        .retain(|it| it.name.symbol().is_constructor());
    part.bindings = Bindings {
        fixities: std::mem::take(&mut part.bindings.fixities),
        ..Bindings::default()
    };
    (part.instances, part.derivings, part.defaults, part.foreigns) = Default::default();
}

impl Splicer<'_, '_> {
    /// What the groups before that of the splice at `span` declare.
    pub(super) fn earlier(
        &mut self,
        module: &mut Module,
        span: Span,
        depth: Depth,
    ) -> Outcome<Rc<Interface>> {
        let boundary = self.boundaries.iter().rfind(|it| it.start <= span.start);
        let end = boundary.map_or(0, |it| if span.end <= it.end { it.start } else { it.end });
        if let Some((_, _, known)) = self
            .checked
            .as_ref()
            .filter(|it| it.0 == end && it.1 >= depth)
        {
            return Ok(known.clone());
        }
        let part = |module: &Module| {
            let mut part = before(module, end);
            if depth == Depth::Types {
                keep_only_types(&mut part);
            }
            part
        };
        self.run_all(module, &part, None)?;
        let (mut part, around) = (part(module), &self.around);
        let checked = lazyvm_names::rename(&mut part, around.source.home, around.environment)
            .and_then(|renamed| {
                lazyvm_types::check_module(
                    &part,
                    &renamed,
                    around.file,
                    None,
                    around.environment,
                    None,
                )
            });
        match checked {
            Ok((_, interface)) => Ok(self
                .checked
                .insert((end, depth, Rc::new(interface)))
                .2
                .clone()),
            Err(_) if depth == Depth::Types => self.earlier(module, span, Depth::All),
            Err(errors) => Err(errors),
        }
    }
}

/// The imports, and what earlier groups declare.
pub(super) struct Known<'a> {
    pub imports: &'a dyn Imports,
    pub own: Rc<Interface>,
}

impl Imports for Known<'_> {
    fn entity(&self, name: GlobalName) -> Option<Entity> {
        let own = self.own.entities.iter().find(|it| it.0 == name);
        own.map(|it| it.1.clone())
            .or_else(|| self.imports.entity(name))
    }

    fn instances(&self, class: GlobalName, head: Option<GlobalName>) -> Vec<Rc<Instance>> {
        let mut all = self.all_instances(class);
        all.retain(|it| it.reference.head == head);
        all
    }

    fn all_instances(&self, class: GlobalName) -> Vec<Rc<Instance>> {
        let own = self
            .own
            .instances
            .iter()
            .filter(|it| it.reference.class.name == class);
        own.cloned()
            .chain(self.imports.all_instances(class))
            .collect()
    }
}
