//! Record construction and update.

use super::placeholder;
use crate::checker::Checker;
use crate::constraint::Cause;
use crate::interface::{DataConstructor, Entity, PatternSynonym};
use crate::ty::Type;
use lazyvm_core::{Expr, Failure, Field, Strictness};
use lazyvm_syntax::ast::{self, ExprKind, PatKind};
use lazyvm_syntax::{GlobalName, Ident, Span, Warning, known};

use std::rc::Rc;

type FieldBinding = ast::FieldBinding<ast::Expr>;

impl Checker<'_> {
    pub fn infer_construction(
        &mut self,
        span: Span,
        name: Ident,
        bindings: &[FieldBinding],
    ) -> (Expr, Type) {
        let fields = match self.entity(name.global()) {
            Some(Entity::Constructor(constructor)) => constructor.core.fields.clone(),
            Some(Entity::PatternSynonym(synonym)) => {
                let label = |index| {
                    synonym
                        .fields
                        .get(index)
                        .map(|field: &GlobalName| field.name)
                };
                let field = |index| Field {
                    label: label(index),
                    strictness: Strictness::Lazy,
                };
                (0..synonym.arity as usize).map(field).collect()
            }
            _ => Vec::new(),
        };
        let head = self.lookup(name);
        let (constructor, ty) = self.apply(span, head, &[], None);
        let (types, result) = ty.split_functions(fields.len());
        let mut values = vec![None; fields.len()];
        for FieldBinding { field, value } in bindings {
            match fields
                .iter()
                .zip(&types)
                .position(|(f, _)| f.label == Some(field.symbol()))
            {
                Some(index) => values[index] = Some(self.check_polymorphic(value, &types[index])),
                None => self.error(field.span, format!("`{name}` has no field `{field}`")),
            }
        }
        let arguments = values.into_iter().zip(&fields).map(|(value, field)| {
            value.unwrap_or_else(|| {
                let label = field.label.unwrap_or(name.symbol());
                if field.strictness != Strictness::Lazy {
                    let which = field.label.map_or("a".to_owned(), |label| {
                        format!("`{}`, a", known::field_label(label))
                    });
                    self.error(
                        span,
                        format!("this leaves out {which} strict field of `{name}`"),
                    );
                }
                self.warn(Warning::MissingFields, span, || match field.label {
                    Some(label) => format!(
                        "this leaves out the field `{}` of `{name}`",
                        known::field_label(label)
                    ),
                    None => format!("this leaves out the fields of `{name}`"),
                });
                Expr::Fail(span, Failure::MissingField(label))
            })
        });
        (constructor.apply(span, arguments.collect()), result)
    }

    pub fn infer_update(
        &mut self,
        span: Span,
        record: &ast::Expr,
        bindings: &[FieldBinding],
        expected: Option<&Type>,
    ) -> (Expr, Type) {
        if let Some(ambiguous) = bindings
            .iter()
            .find(|it| it.field.name.as_global().is_none())
        {
            if let Some(chosen) = self.choose_fields(record, bindings, expected) {
                return self.infer_update(span, record, &chosen, None);
            }
            let message = format!(
                "several records have the field `{}`, and no annotation says which this is",
                ambiguous.field
            );
            self.error(ambiguous.field.span, message);
            return (placeholder(), self.fresh_type());
        }
        let owner = self.owner_of_fields(bindings);
        let holders = match owner.and_then(|owner| self.entity(owner)) {
            Some(Entity::Data(_)) => self.fewest_holders(bindings),
            Some(Entity::PatternSynonym(synonym)) if let Some(name) = owner => {
                let update = self.synonym_update(span, name, &synonym, record, bindings);
                return self.infer(&update);
            }
            _ => return (placeholder(), self.fresh_type()),
        };
        let mut constructors = self.constructors(&holders);
        constructors.retain(|c| {
            bindings
                .iter()
                .all(|binding| position(c, binding).is_some())
        });
        let Some((first, others)) = constructors.split_first() else {
            let names: Vec<_> = bindings
                .iter()
                .map(|binding| format!("`{}`", binding.field))
                .collect();
            self.error(
                span,
                format!("no constructor has all of the fields {}", names.join(", ")),
            );
            return (placeholder(), self.fresh_type());
        };
        let update = self.update_types(span, first, bindings);
        for other in others {
            // A GADT's constructors may have different results, and then only the first counts.
            let other = self.update_types(span, other, bindings);
            _ = self.try_unify(&other.before, &update.before);
            _ = self.try_unify(&other.after, &update.after);
        }
        let record = Box::new(self.check(record, &update.before));
        let fields = bindings.iter().zip(&update.fields);
        let fields = fields.map(|(b, ty)| (b.field.symbol(), self.check_polymorphic(&b.value, ty)));
        let constructors = constructors
            .iter()
            .map(|constructor| constructor.core.clone())
            .collect();
        (
            Expr::Update {
                span,
                record,
                constructors,
                fields: fields.collect(),
            },
            update.after,
        )
    }

    /// Resolves labels that several types have, by the type that the update or the record is known to have.
    fn choose_fields(
        &mut self,
        record: &ast::Expr,
        bindings: &[FieldBinding],
        expected: Option<&Type>,
    ) -> Option<Vec<FieldBinding>> {
        let ty = match &record.kind {
            _ if expected.is_some_and(|it| it.head_name().is_some()) => expected?.clone(),
            ExprKind::Typed(_, signature) => self.signature(signature)?,
            ExprKind::Var(name) => self.values.get(&name.name)?.ty.clone(),
            _ => return None,
        };
        let ty = if let Type::Forall(forall) = &ty {
            &forall.body
        } else {
            &ty
        };
        let (data, _) = self.representation(ty)?;
        let constructors = self.constructors(&data.constructors);
        let choose = |FieldBinding { field, value }: &FieldBinding| {
            let mut names = constructors
                .iter()
                .flat_map(|it| &it.core.fields)
                .filter_map(|it| it.label);
            let name =
                names.find(|&it| known::field_label(it) == known::field_label(field.symbol()))?;
            let name = GlobalName::value(constructors[0].core.name.module, name);
            Some(FieldBinding {
                field: Ident::new(name, field.span),
                value: value.clone(),
            })
        };
        bindings.iter().map(choose).collect()
    }

    /// The type or pattern synonym that has all these fields, or `None` after an error.
    fn owner_of_fields(&mut self, bindings: &[FieldBinding]) -> Option<GlobalName> {
        let mut owner = None;
        for FieldBinding { field, .. } in bindings {
            let entity = field.name.as_global().and_then(|name| self.entity(name));
            let Some(Entity::Field { data, .. }) = entity else {
                self.error(field.span, format!("`{field}` is not a record field"));
                return None;
            };
            let first = *owner.get_or_insert(data);
            if first != data {
                self.error(
                    field.span,
                    format!("`{field}` is not a field of `{}`", first.name),
                );
                return None;
            }
        }
        owner
    }

    /// The constructors that have the rarest of these fields.
    fn fewest_holders(&mut self, bindings: &[FieldBinding]) -> Rc<[GlobalName]> {
        let holders = |binding: &FieldBinding| match self.entity(binding.field.name.as_global()?)? {
            Entity::Field { constructors, .. } => Some(constructors),
            _ => None,
        };
        let all = bindings.iter().filter_map(holders);
        all.min_by_key(|holders| holders.len()).unwrap_or_default()
    }

    /// An update may change each type variable that only the updated fields mention.
    fn update_types(
        &mut self,
        span: Span,
        constructor: &DataConstructor,
        bindings: &[FieldBinding],
    ) -> Update {
        let updated: Vec<_> = bindings
            .iter()
            .filter_map(|b| position(constructor, b))
            .collect();
        let old = self.flexible_variables(&constructor.ty.binders);
        let (fields, before) = constructor.signature(&old);
        let mut kept: Vec<_> = constructor
            .ty
            .context
            .iter()
            .map(|ty| ty.open(&old))
            .collect();
        for (index, field) in fields.into_iter().enumerate() {
            match updated.iter().position(|&i| i == index) {
                None => kept.push(field),
                Some(binding) if field.any_variable(|variable| !before.mentions(variable)) => {
                    let field = bindings[binding].field;
                    let message =
                        format!("`{field}` has an existential type, so it cannot be updated");
                    self.error(field.span, message);
                }
                Some(_) => {}
            }
        }
        let renew =
            |variable: &Type| match kept.iter().any(|ty| ty.any(&mut |part| part == variable)) {
                true => variable.clone(),
                false => self.fresh_type(),
            };
        let new: Vec<_> = old.iter().map(renew).collect();
        self.want_datatype_context(Cause::Expression.at(span), constructor, &new);
        let (fields, after) = constructor.signature(&new);
        Update {
            before,
            after,
            fields: updated.into_iter().map(|i| fields[i].clone()).collect(),
        }
    }

    /// `r { b = e }` means `case r of P a _ -> P a e`.
    fn synonym_update(
        &mut self,
        span: Span,
        name: GlobalName,
        synonym: &PatternSynonym,
        record: &ast::Expr,
        bindings: &[FieldBinding],
    ) -> ast::Expr {
        let expr = |kind| ast::Expr { span, kind };
        let (mut patterns, mut arguments) = (Vec::new(), Vec::new());
        for field in &synonym.fields {
            let old = Ident::new(self.fresh_local(), span);
            let new = bindings
                .iter()
                .find(|binding| binding.field.symbol() == field.name);
            patterns.push(ast::Pat {
                span,
                kind: PatKind::Var(old),
            });
            arguments.push(ast::Arg::Value(
                new.map_or(expr(ExprKind::Var(old)), |b| b.value.clone()),
            ));
        }
        let name = Ident::new(name, span);
        let rebuilt = expr(ExprKind::App(
            Box::new(expr(ExprKind::Con(name))),
            arguments,
        ));
        let pat = ast::Pat {
            span,
            kind: PatKind::Con(name, patterns),
        };
        let alternative = ast::Alt {
            span,
            pat,
            rhs: ast::Rhs::plain(rebuilt),
        };
        expr(ExprKind::Case(Box::new(record.clone()), vec![alternative]))
    }
}

/// The types of a record before and after an update, and those of the new fields.
struct Update {
    before: Type,
    after: Type,
    fields: Vec<Type>,
}

fn position(constructor: &DataConstructor, binding: &FieldBinding) -> Option<usize> {
    constructor
        .core
        .fields
        .iter()
        .position(|field| field.label == Some(binding.field.symbol()))
}
