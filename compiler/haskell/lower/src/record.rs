//! Lowers record selectors and updates.

use crate::Lowerer;
use crate::emit::Destination;
use crate::failure::{Failure, Reason};
use crate::form::Form;
use crate::globals::Entity;
use lazyvm_core::{Constructor, Expr};
use lazyvm_fleet::{Alt, Atom, Case, Rep, Tail};
use lazyvm_syntax::{GlobalName, Symbol};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A field's selector, and the constructors that have the field.
pub(crate) struct Selector {
    pub name: GlobalName,
    constructors: Vec<Arc<Constructor>>,
}

pub(crate) fn selectors(constructors: &[Arc<Constructor>]) -> Vec<Selector> {
    let mut selectors = Vec::new();
    let mut indices = FxHashMap::default();
    for constructor in constructors {
        for label in constructor.fields.iter().filter_map(|field| field.label) {
            let index = *indices.entry(label).or_insert_with(|| {
                let name = GlobalName::value(constructor.name.module, label);
                selectors.push(Selector {
                    name,
                    constructors: Vec::new(),
                });
                selectors.len() - 1
            });
            selectors[index].constructors.push(constructor.clone());
        }
    }
    selectors
}

/// Which argument of `constructor` the field `label` is.
fn position(constructor: &Constructor, label: Symbol) -> usize {
    let field = constructor
        .fields
        .iter()
        .position(|field| field.label == Some(label));
    constructor.dictionaries as usize + field.expect("the constructor has the field")
}

impl Lowerer<'_> {
    pub(crate) fn define_selector(&mut self, Selector { name, constructors }: &Selector) {
        let id = self.begin(Entity::Value(*name));
        self.define(id, |this| {
            this.function(1, |this, args| {
                if constructors[0].newtype {
                    return this.deliver(args[0], Destination::Return);
                }
                let reason = Reason::Selector(name.name);
                this.open_record(args[0], constructors, reason, |this, constructor, args| {
                    this.deliver(args[position(constructor, name.name)], Destination::Return)
                })
            })
        });
    }

    pub(crate) fn update(
        &mut self,
        record: &Expr,
        constructors: &[Arc<Constructor>],
        fields: &[(Symbol, Expr)],
        destination: Destination,
    ) -> Tail {
        if constructors[0].newtype {
            return self.run_expr(&fields[0].1, destination);
        }
        let record = self.form(record);
        let record = self.strict(record);
        // With one constructor each new field is used once, so a strict one needs no thunk.
        let mut values = Vec::new();
        for (label, expr) in fields {
            values.push((
                *label,
                expr,
                (constructors.len() > 1).then(|| self.delay_expr(expr)),
            ));
        }
        self.open_record(
            record,
            constructors,
            Reason::Update,
            |this, constructor, args| {
                let mut args: Vec<Form> = args.into_iter().map(Form::Atom).collect();
                for &(label, expr, shared) in &values {
                    args[position(constructor, label)] =
                        shared.map_or_else(|| this.form(expr), Form::Atom);
                }
                let layout = this.layout(constructor);
                this.run(this.construct_form(layout, args), destination)
            },
        )
    }

    /// Runs `emit` with the arguments of whichever of `constructors` built `record`.
    fn open_record(
        &mut self,
        record: Atom,
        constructors: &[Arc<Constructor>],
        reason: Reason,
        emit: impl Fn(&mut Self, &Constructor, Vec<Atom>) -> Tail,
    ) -> Tail {
        let value = self.force_as(record, Rep::Val);
        let mut alts = Vec::new();
        for constructor in constructors {
            let layout = self.layout(constructor);
            let (fields, args) = self.field_vars(&layout);
            let body = self.body(|this| emit(this, constructor, args));
            alts.push(Alt {
                con: layout.con,
                fields,
                body,
            });
        }
        let is_partial = alts.len() < constructors[0].family_size as usize;
        let failure = Failure::new(self.site.span, reason);
        let default = is_partial.then(|| self.body(|this| this.raise(failure)));
        Tail::Case(Box::new(Case {
            value,
            alts,
            default,
            pos: self.site.pos,
        }))
    }
}
