//! Lowers top-level declarations: first the arity of each global, then the definitions.

use crate::Lowerer;
use crate::binding::{Scope, binders};
use crate::emit::Destination;
use crate::failure::{Failure, Otherwise, Reason};
use crate::form::Form;
use crate::globals::Entity;
use crate::record::selectors;
use lazyvm_core::{Binder, Binding, Class, Declaration, Expr, Inlining, Instance};
use lazyvm_core::{PatternSynonym, Pragmas};
use lazyvm_fleet::{Atom, GlobalId, Inline, Object, Role};
use lazyvm_syntax::{GlobalName, Local, Span, known};

fn global_name(binder: Binder) -> GlobalName {
    match binder {
        Binder::Global(name) => name,
        Binder::Local(local) => panic!("the top-level binder {local:?} is a local"),
    }
}

impl Lowerer<'_> {
    /// Makes the globals of `declaration` known, so that every call of them can be.
    pub(crate) fn announce(&mut self, declaration: &Declaration) {
        match declaration {
            Declaration::Binding(binding) => {
                let arity = match binding {
                    Binding::Value { value, pragmas, .. } => self.arity(value, (*pragmas).into()),
                    Binding::Pattern { .. } => 0,
                };
                for binder in binders(binding) {
                    self.declare(Entity::Value(global_name(binder)), arity);
                }
            }
            Declaration::Data(_, constructors) => {
                for selector in selectors(constructors) {
                    self.declare(Entity::Value(selector.name), 1);
                }
            }
            Declaration::Class(class) => {
                class
                    .methods
                    .iter()
                    .for_each(|&method| self.declare(Entity::Value(method), 1));
            }
            Declaration::Instance(Instance {
                instance,
                context,
                methods,
                ..
            }) => {
                self.declare(Entity::Value(instance.name), context.len());
                for method in methods {
                    let own = method
                        .value
                        .as_ref()
                        .map(|v| self.arity(v, method.pragmas.into()));
                    let entity = Entity::Method(instance.name, method.name.name);
                    self.declare(entity, context.len() + own.unwrap_or(0));
                }
            }
            Declaration::PatternSynonym(synonym) => {
                self.declare(Entity::Matcher(synonym.name), synonym.required.len() + 1);
            }
            Declaration::Foreign(foreign) => {
                self.declare(Entity::Value(foreign.name), crate::foreign::arity(foreign));
            }
        }
    }

    pub(crate) fn lower_declaration(&mut self, declaration: &Declaration) {
        match declaration {
            Declaration::Binding(Binding::Value {
                span,
                binder,
                pragmas,
                value,
            }) => {
                let name = global_name(*binder);
                let id = self.begin(Entity::Value(name));
                self.at(*span, |this| this.define_value(id, &[], value, *pragmas));
                self.program[id].hints.role = match name {
                    known::BUILD => Some(Role::Build),
                    known::FOLDR_LIST => Some(Role::Foldr),
                    _ if pragmas.is_phased && self.program[id].def.arity().is_some() => {
                        Some(Role::Phased)
                    }
                    _ => None,
                };
            }
            Declaration::Binding(binding) => {
                if let Some(&first) = binders(binding).first() {
                    self.begin(Entity::Value(global_name(first)));
                    self.bind_pattern(Scope::TopLevel, binding);
                }
            }
            Declaration::Data(span, constructors) => self.at(*span, |this| {
                // A constructor past Fleet's limits is reported here, rather than at a use.
                for constructor in constructors {
                    this.layout(constructor);
                }
                selectors(constructors)
                    .iter()
                    .for_each(|selector| this.define_selector(selector));
            }),
            Declaration::Class(class) => self.at(class.span, |this| this.define_class(class)),
            Declaration::Instance(instance) => self.at(instance.span, |this| {
                this.define_methods(instance);
                this.define_dictionary(instance);
            }),
            Declaration::PatternSynonym(synonym) => {
                self.at(synonym.span, |this| this.define_matcher(synonym));
            }
            Declaration::Foreign(foreign) => {
                self.at(foreign.span, |this| this.define_foreign(foreign))
            }
        }
    }

    fn define_value(&mut self, id: GlobalId, context: &[Local], value: &Expr, pragmas: Pragmas) {
        self.define(id, |this| {
            if context.len() + this.arity(value, pragmas.into()) > 0 {
                return this.lambda(context, value, pragmas.into());
            }
            let form = this.form(value);
            this.static_object(form)
        });
        let fusible = pragmas.fused.map(|name| self.global(Entity::Value(name)));
        let is_overloaded = !context.is_empty() || self.takes_dictionaries(value, pragmas.into());
        let hints = &mut self.program[id].hints;
        hints.fusible = fusible;
        hints.inline = match pragmas.inlining {
            Inlining::Unspecified if is_overloaded => Inline::Overloaded,
            Inlining::Unspecified => Inline::Auto,
            Inlining::Always => Inline::Always,
            Inlining::Never => Inline::Never,
        };
    }

    fn define_class(&mut self, Class { class, methods, .. }: &Class) {
        let superclasses = class.slots as usize - methods.len();
        for (index, &method) in (superclasses..).zip(methods) {
            let id = self.begin(Entity::Value(method));
            self.define(id, |this| {
                this.function(1, |this, args| {
                    let slot = this.dictionary_slot(*class, index, args[0]);
                    this.deliver(slot, Destination::Return)
                })
            });
        }
    }

    fn define_methods(
        &mut self,
        Instance {
            span,
            instance,
            context,
            methods,
            ..
        }: &Instance,
    ) {
        for method in methods {
            let id = self.begin(Entity::Method(instance.name, method.name.name));
            match &method.value {
                Some(value) => self.define_value(id, context, value, method.pragmas),
                None => self.define_missing(id, context, *span, method.name),
            }
        }
    }

    fn define_missing(&mut self, id: GlobalId, context: &[Local], span: Span, method: GlobalName) {
        let failure = Failure::new(span, Reason::MissingMethod(method.name));
        self.define(id, |this| {
            this.under_context(context, |_| Form::Fail(failure))
        });
    }

    fn define_dictionary(&mut self, declared: &Instance) {
        let Instance {
            instance,
            context,
            superclasses,
            methods,
            ..
        } = declared;
        let id = self.begin(Entity::Value(instance.name));
        self.define(id, |this| {
            this.under_context(context, |this| {
                let mut slots: Vec<_> =
                    superclasses.iter().copied().map(Form::Dictionary).collect();
                for method in methods {
                    let method = this.global(Entity::Method(instance.name, method.name.name));
                    let args = context
                        .iter()
                        .map(|&local| Form::Atom(this.local(local)))
                        .collect();
                    slots.push(Form::Atom(Atom::Global(method)).apply(this.site.span, args));
                }
                let layout = this.dictionary_layout(instance.class);
                this.construct_form(layout, slots)
            })
        });
        self.program[id].hints.dictionary = true;
    }

    /// The global that means `form`: a function of `context`, unless that is empty.
    fn under_context(
        &mut self,
        context: &[Local],
        form: impl FnOnce(&mut Self) -> Form<'static>,
    ) -> Object {
        if context.is_empty() {
            let form = form(self);
            return self.static_object(form);
        }
        self.function(context.len(), |this, args| {
            this.bind_dictionaries(context, args);
            let form = form(this);
            this.run(form, Destination::Return)
        })
    }

    fn define_matcher(&mut self, synonym: &PatternSynonym) {
        let PatternSynonym {
            name,
            required,
            pattern,
            provided,
            fields,
            ..
        } = synonym;
        let id = self.begin(Entity::Matcher(*name));
        self.define(id, |this| {
            this.function(required.len() + 1, |this, args| {
                this.bind_dictionaries(required, args);
                this.match_atom(
                    args[required.len()],
                    pattern,
                    Otherwise::Return(Atom::bool(false)),
                );
                let mut results: Vec<_> = provided
                    .iter()
                    .map(|&id| Form::Atom(this.dictionary(id)))
                    .collect();
                results.extend(fields.iter().map(|field| this.form(field)));
                let layout = this.synonym_layout(*name, results.len());
                this.run(this.construct_form(layout, results), Destination::Return)
            })
        });
    }
}
