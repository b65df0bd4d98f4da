//! Top-level declarations, in the order in which they can be checked.
//!
//! Types come first, then the heads of instances, since every term may need any of them. An
//! error there ends the check, as it would only cause more. The bodies of instances and the
//! default methods come last, because no inferred type depends on them.

mod ccall;
mod class;
pub(crate) mod data;
mod deriving;
mod family;
mod generic;
mod group;
mod instance;
mod kinds;
mod method;
mod pattern_synonym;
mod role;
mod shape;

use crate::checker::Checker;
use crate::constraint::{Cause, Wanted};
use crate::interface::Entity;

use crate::ty::Type;
use lazyvm_core::{
    Binder, Binding, Convention, Declaration, Evidence, Expr, Foreign, ForeignEffect, Pragmas,
};
use lazyvm_syntax::ast::{self, TypeDeclKind};
use lazyvm_syntax::{Extension, GlobalName, Ident, Span, known};

impl Checker<'_> {
    pub fn check_declarations(&mut self, module: &ast::Module, main: Option<GlobalName>) {
        let (fixities, mut data_types) = (data::fixities(module), Vec::new());
        let has_foreign = !module.foreigns.is_empty();
        for group in &module.type_groups {
            data_types.extend(self.declare_type_group(group, &fixities, has_foreign));
        }
        if !self.errors.is_empty() {
            return;
        }
        data_types.extend(self.declare_family_instances(None, &module.family_instances, &fixities));
        let mut instances = Vec::new();
        for written in &module.instances {
            if let Some(open) = self.convert_instance_head(&written.head, None)
                && let Some(id) = self.add_instance(written.head.span, &open)
            {
                let class = Some((written.head.span, &open));
                data_types.extend(self.declare_family_instances(
                    class,
                    &written.families,
                    &fixities,
                ));
                instances.push((id, written));
            }
        }
        for declaration in module.type_groups.iter().flatten() {
            if let TypeDeclKind::Class(class) = &declaration.kind {
                self.check_method_types(class);
            }
        }
        for head in &data_types {
            self.check_constructor_types(head.data);
        }
        let derived = self.declare_derived(&data_types, &module.derivings);
        self.check_synonym_cycles(&module.bindings);
        if !self.errors.is_empty() {
            return;
        }
        self.declare_defaults(&module.defaults);
        self.declare_complete(&module.bindings.sufficient);
        module
            .foreigns
            .iter()
            .for_each(|foreign| self.declare_foreign(foreign));

        self.check_top_level_bindings(&module.bindings);
        self.forget_top_level_uses();
        for declaration in module.type_groups.iter().flatten() {
            if let TypeDeclKind::Class(class) = &declaration.kind {
                self.check_default_methods(declaration, class);
            }
        }
        for (id, instance) in instances {
            self.check_written_instance(id, instance);
        }
        derived
            .iter()
            .for_each(|derived| self.check_derived(derived));
        if let Some(main) = main {
            self.check_main(module, main);
        }

        self.wanted.append(&mut self.postponed);
        self.solve_with_defaults();
        if !self.wanted.is_empty() {
            self.report_unsolved(&declaration_spans(module));
        }
        self.complete_records();
    }

    fn check_top_level_bindings(&mut self, bindings: &ast::Bindings) {
        let signatures = self.declare_signatures(bindings);
        self.declare_signed_pattern_synonyms(bindings, &signatures);
        for group in &bindings.groups {
            let checked = self.check_group(group, &signatures);
            self.output
                .extend(checked.into_iter().map(Declaration::Binding));
            self.finish_declaration();
        }
        self.check_pattern_builders(bindings, &signatures);
    }

    pub fn emit_value(&mut self, span: Span, name: GlobalName, pragmas: Pragmas, value: Expr) {
        let binding = Binding::Value {
            span,
            binder: Binder::Global(name),
            pragmas,
            value,
        };
        self.output.push(Declaration::Binding(binding));
    }

    /// Defines the module's [`known::sym::ENTRY`] as `main` at the type `IO t`.
    fn check_main(&mut self, module: &ast::Module, main: GlobalName) {
        let defined = module
            .bindings
            .iter()
            .find_map(|binding| match &binding.kind {
                ast::BindingKind::Function { name, .. } if name.name == main.into() => {
                    Some(name.span)
                }
                _ => None,
            });
        let span = defined.unwrap_or(module.name.span);
        let head = self.lookup(Ident::new(main, span));
        let action = Type::Con(known::IO).app(self.fresh_type());
        let value = self.subsume(Cause::Main.at(span), head.term, &head.ty, &action);
        let entry = GlobalName::value(self.module, known::sym::ENTRY);
        self.emit_value(span, entry, Pragmas::default(), value);
    }

    fn declare_defaults(&mut self, declarations: &[ast::DefaultDecl]) {
        let Some((first, rest)) = declarations.split_first() else {
            return;
        };
        for extra in rest {
            self.error(
                extra.span,
                "a module can have only one `default` declaration".to_owned(),
            );
        }
        let extended = self.has(Extension::ExtendedDefaultRules);

        let mut types = Vec::new();
        for written in &first.types {
            let kind = if extended {
                self.fresh_kind()
            } else {
                Type::Star
            };
            let Some(ty) = self.closed_over_scope(written, &kind) else {
                continue;
            };
            let is_instance = |this: &mut Self, class| {
                let predicate = Type::Con(class).app(ty.clone());
                let evidence = this.tables.add_evidence(Evidence::Trivial);
                let origin = Cause::Signature.at(written.span);
                this.entails(&Wanted {
                    predicate,
                    evidence,
                    origin,
                    depth: 0,
                })
            };
            let strings = self.has(Extension::OverloadedStrings);
            if !(extended
                || is_instance(self, known::NUM)
                || strings && is_instance(self, known::IS_STRING))
            {
                self.error(
                    written.span,
                    format!("the default type `{ty}` is not an instance of `Num`"),
                );
            }
            types.push(ty);
        }
        self.declared_defaults = Some(types);
    }

    fn declare_foreign(&mut self, foreign: &ast::ForeignDecl) {
        let ty = self
            .signature(&foreign.ty)
            .unwrap_or_else(|| self.any_type());
        let body = if let Type::Forall(forall) = &ty {
            &forall.body
        } else {
            &ty
        };
        let (parameters, result) = body.split_functions(usize::MAX);
        let effect = match result.head_name() {
            Some(known::IO) => ForeignEffect::Io,
            Some(known::ST) => ForeignEffect::State,
            _ => ForeignEffect::Pure,
        };
        let mut entity = foreign.entity.to_string();
        if foreign.convention == ast::Convention::C {
            match self.declare_c_import(foreign, &ty) {
                Some(from_host) => entity = from_host,
                None => return,
            }
        }
        let convention = match foreign.convention {
            ast::Convention::Prim => Convention::Prim,
            ast::Convention::Fleet => Convention::Fleet,
            ast::Convention::Host | ast::Convention::C => {
                let has_context = matches!(&ty, Type::Forall(forall) if !forall.context.is_empty());
                if has_context || body.has_forall() || effect == ForeignEffect::State {
                    let message = "the type of a host function can have no context, no inner `forall`, and no `ST`";
                    self.error(foreign.span, message.to_owned());
                }
                Convention::Host(parameters.len())
            }
        };
        let (span, name) = (foreign.span, foreign.name.global());
        self.environment.declare(name, Entity::Variable(ty));
        self.output.push(Declaration::Foreign(Foreign {
            span,
            name,
            convention,
            entity,
            effect,
        }));
    }
}

/// The places of the pieces of a module whose errors are independent, in source order.
fn declaration_spans(module: &ast::Module) -> Vec<Span> {
    let types = module.type_groups.iter().flatten();
    let classes = types
        .clone()
        .filter_map(|declaration| match &declaration.kind {
            TypeDeclKind::Class(class) => Some(&class.body),
            _ => None,
        });
    let bodies = classes
        .chain(module.instances.iter().map(|i| &i.body))
        .chain([&module.bindings]);
    let mut spans: Vec<_> = (bodies
        .flat_map(ast::Bindings::iter)
        .map(|binding| binding.span))
    .chain(types.map(|declaration| declaration.span))
    .chain(module.instances.iter().map(|instance| instance.span))
    .chain(module.derivings.iter().map(|deriving| deriving.head.span))
    .chain(
        module
            .bindings
            .signatures
            .iter()
            .map(|signature| signature.name.span),
    )
    .collect();
    spans.sort_by_key(|span| span.start);
    spans
}
