//! Pattern synonyms: their types, matchers, builders and record fields.

use crate::checker::Checker;
use crate::constraint::Cause;
use crate::interface::{Entity, PatternSynonym};

use crate::report::plural;
use crate::term::{Binders, Signatures, can_fail};
use crate::ty::{Forall, Rigidity, Type};
use crate::written::{Bound, peel_context, peel_forall};
use lazyvm_core::{
    Binder, Clause, Declaration, Evidence, Expr, Match, MatchKind, Pattern, Pragmas, Rhs,
};
use lazyvm_names::components;
use lazyvm_syntax::ast::{self, BindingKind, ConstructorStyle, Direction, PatKind};
use lazyvm_syntax::{GlobalName, Ident, Name, Span};
use rustc_hash::FxHashMap;
use std::rc::Rc;

impl Checker<'_> {
    pub(super) fn declare_signed_pattern_synonyms(
        &mut self,
        bindings: &ast::Bindings,
        signatures: &Signatures,
    ) {
        for (span, synonym) in pattern_synonyms(bindings) {
            if let Some(signature) = signatures.types.get(&synonym.name.name) {
                let ty = self.synonym_signature(synonym, signature.written);
                let ty = ty.unwrap_or_else(|| self.any_synonym_type(synonym.params.len()));
                self.declare_pattern_synonym(span, synonym, ty);
            }
        }
    }

    /// A synonym's pattern cannot use the synonym, even through others.
    pub(super) fn check_synonym_cycles(&mut self, bindings: &ast::Bindings) {
        let synonyms: Vec<_> = pattern_synonyms(bindings)
            .map(|(_, synonym)| synonym)
            .collect();
        let index: FxHashMap<_, _> = synonyms.iter().map(|s| s.name.name).zip(0..).collect();
        let uses = |synonym: &&ast::PatternSynonym| {
            let mut names = Vec::new();
            constructors_in(&synonym.pat, &mut names);
            names
                .iter()
                .filter_map(|name| index.get(name).copied())
                .collect()
        };
        for component in components(&synonyms.iter().map(uses).collect::<Vec<_>>()) {
            if component.cyclic {
                let name = synonyms[component.nodes[0]].name;
                self.error(
                    name.span,
                    format!("the pattern synonym `{name}` expands to itself"),
                );
            }
        }
    }

    /// `forall u. Required => forall e. Provided => fields -> result`. A variable that no
    /// `forall` binds is universal if the result or the required context mentions it.
    fn synonym_signature(
        &mut self,
        synonym: &ast::PatternSynonym,
        signature: &ast::SigType,
    ) -> Option<Rc<Forall>> {
        self.attempt(|this| {
            this.check_signature_kind(signature, &Type::Star);
            this.settle_kinds();
        })?;
        let (outer, rest) = peel_forall(&signature.ty);
        let (required, rest) = peel_context(rest);
        let (inner, rest) = peel_forall(rest);
        let (provided, body) = peel_context(rest);
        let implicit = self.bound_variables(signature.implicit.iter().copied());
        let (outer, inner) = (self.bound_by(outer), self.bound_by(inner));
        let (required, provided, body) = self.attempt(|this| {
            (
                this.convert_context(required),
                this.convert_context(provided),
                this.convert(body),
            )
        })?;
        let (name, arity) = (synonym.name, synonym.params.len());
        let (fields, result) = body.split_functions(arity);
        if fields.len() < arity {
            let message = format!(
                "`{name}` has {}, but its type has fewer",
                plural(arity, "parameter")
            );
            self.error(signature.ty.span, message);
            return None;
        }
        let is_universal = |v: &Type| {
            required
                .iter()
                .chain([&result])
                .any(|ty| ty.any(&mut |part| part == v))
        };
        if inner.variables.iter().any(is_universal) {
            self.error(
                signature.ty.span,
                format!("the result of `{name}` mentions an existential variable"),
            );
            return None;
        }
        let (mut universals, mut existentials) = implicit.partition(is_universal);
        universals.extend(outer);
        existentials.extend(inner);
        Some(universals.forall(
            &required,
            &Type::Forall(existentials.forall(&provided, &body)),
        ))
    }

    /// A type under which the uses of a faulty synonym raise no more errors.
    fn any_synonym_type(&mut self, arity: usize) -> Rc<Forall> {
        let variables = self.fresh_types(arity + 1);
        let body = Type::functions(variables[1..].iter().cloned(), variables[0].clone());
        Bound::inferred(variables).forall(&[], &Type::Forall(Bound::default().forall(&[], &body)))
    }

    fn declare_pattern_synonym(
        &mut self,
        span: Span,
        written: &ast::PatternSynonym,
        ty: Rc<Forall>,
    ) {
        let field = |parameter: &Ident| GlobalName::value(self.module, parameter.symbol());
        let is_record = written.style == ConstructorStyle::Record;
        let synonym = Rc::new(PatternSynonym {
            ty,
            arity: written.params.len() as u32,
            fields: written
                .params
                .iter()
                .filter(|_| is_record)
                .map(field)
                .collect(),
            has_builder: matches!(written.direction, Direction::Both(_)),
        });
        let name = written.name.global();
        (0..synonym.fields.len())
            .for_each(|index| self.declare_synonym_field(span, name, &synonym, index));
        self.environment
            .declare(name, Entity::PatternSynonym(synonym));
    }

    fn declare_synonym_field(
        &mut self,
        span: Span,
        name: GlobalName,
        synonym: &PatternSynonym,
        index: usize,
    ) {
        let variables = self.rigid_variables(&synonym.ty.binders);
        let matched = synonym.matched(&variables);
        let (fields, result) = matched
            .body
            .open(&self.flexible_variables(&matched.binders))
            .split_functions(synonym.fields.len());
        let field = synonym.fields[index];
        if fields[index].any_variable(|variable| variable.is_flexible()) {
            return self.environment.declare(
                field,
                Entity::Field {
                    selector: None,
                    data: name,
                    constructors: Rc::default(),
                },
            );
        }
        let body = Type::function(result, fields[index].clone()).close(&variables);
        let selector = Some(Type::Forall(Rc::new(Forall {
            body,
            ..Forall::clone(&synonym.ty)
        })));
        self.environment.declare(
            field,
            Entity::Field {
                selector,
                data: name,
                constructors: Rc::default(),
            },
        );

        let dictionaries: Vec<_> = synonym
            .ty
            .context
            .iter()
            .map(|_| self.fresh_local())
            .collect();
        let required = dictionaries
            .iter()
            .map(|&d| self.tables.add_evidence(Evidence::Given(d)))
            .collect();
        let provided = matched.context.iter().map(|_| self.fresh_local()).collect();
        let value = self.fresh_local();
        let mut fields = vec![Pattern::Wildcard; fields.len()];
        fields[index] = Pattern::Bind(Binder::Local(value));
        let patterns = vec![Pattern::Synonym {
            name,
            required,
            provided,
            fields,
        }];
        let clauses = vec![Clause {
            patterns,
            rhs: Rhs::plain(Expr::Local(value)),
        }];
        let function = Match {
            span,
            kind: MatchKind::Function(field.name),
            arity: 1,
            clauses,
        };
        self.emit_value(
            span,
            field,
            Pragmas::default(),
            Expr::Match(Box::new(function)).abstracted(dictionaries),
        );
    }

    /// Checks the matching half. A synonym with a signature has been declared already.
    pub fn check_pattern_synonym(
        &mut self,
        span: Span,
        written: &ast::PatternSynonym,
        signature: Option<&ast::SigType>,
    ) {
        let name = written.name.global();
        let matcher = match (signature, self.entity(name)) {
            (Some(signature), Some(Entity::PatternSynonym(synonym))) => {
                self.check_matcher(span, written, &synonym, &outer_variables(signature))
            }
            _ => self.infer_matcher(span, written),
        };
        if !can_fail(&matcher.pattern) {
            self.declare_complete_alone(name);
        }
        self.output.push(Declaration::PatternSynonym(matcher));
    }

    fn check_matcher(
        &mut self,
        span: Span,
        written: &ast::PatternSynonym,
        synonym: &PatternSynonym,
        scoped: &[Ident],
    ) -> lazyvm_core::PatternSynonym {
        let mark = self.open_scope();
        let universals = self.rigid_variables(&synonym.ty.binders);
        self.alias_synonym_variables(scoped, synonym, &universals);
        let required = synonym
            .ty
            .context
            .iter()
            .map(|ty| self.give(ty.open(&universals)))
            .collect();
        let matched = synonym.matched(&universals);
        let arity = written.params.len();
        let pattern = self.check_pattern(
            &written.pat,
            &matched.body.split_functions(arity).1,
            Binders::Fresh,
        );

        let existentials = self.flexible_variables(&matched.binders);
        let types = matched.body.open(&existentials).split_functions(arity).0;
        let fields = written
            .params
            .iter()
            .zip(&types)
            .map(|(parameter, expected)| {
                let head = self.lookup(*parameter);
                self.subsume(head.origin, head.term, &head.ty, expected)
            });
        let fields = fields.collect();
        let origin = Cause::Signature.at(written.name.span);
        let provided = matched
            .context
            .iter()
            .map(|ty| self.want(origin, ty.open(&existentials)))
            .collect();
        self.close_scopes(mark);
        lazyvm_core::PatternSynonym {
            span,
            name: written.name.global(),
            required,
            pattern,
            provided,
            fields,
        }
    }

    /// The variables of an explicit outer `forall` are the last of the universal ones.
    fn alias_synonym_variables(
        &mut self,
        scoped: &[Ident],
        synonym: &PatternSynonym,
        universals: &[Type],
    ) {
        let first = synonym.ty.binders.len().saturating_sub(scoped.len());
        self.alias_type_variables(scoped.iter().copied(), &universals[first..]);
    }

    fn infer_matcher(
        &mut self,
        span: Span,
        written: &ast::PatternSynonym,
    ) -> lazyvm_core::PatternSynonym {
        let outer = self.open_scope();
        let (result, inner, first_given) =
            (self.fresh_type(), self.scope_mark(), self.givens.len());
        let pattern = self.check_pattern(&written.pat, &result, Binders::Fresh);
        let givens = self.givens[first_given..].to_vec();
        let heads: Vec<_> = written
            .params
            .iter()
            .map(|parameter| self.lookup(*parameter))
            .collect();
        self.close_scopes(inner);

        let body = Type::functions(heads.iter().map(|head| head.ty.clone()), result);
        let context: Vec<_> = givens.iter().map(|given| given.predicate.clone()).collect();
        let mentioned: Vec<_> = [body.clone()]
            .into_iter()
            .chain(context.iter().cloned())
            .collect();
        let generalised = self.generalise(&mentioned, false);
        self.close_scopes(outer);
        let mut existentials = Vec::new();
        for ty in &mentioned {
            ty.each_variable(|variable| {
                let ty = Type::Var(variable.clone());
                if matches!(variable.rigidity.get(), Rigidity::Existential(_))
                    && !existentials.contains(&ty)
                {
                    existentials.push(ty);
                }
            });
        }
        let matched = Type::Forall(Bound::inferred(existentials).forall(&context, &body));
        let universals = generalised.variables_in(mentioned.iter().chain(&generalised.context));
        let ty = Bound::inferred(universals).forall(&generalised.context, &matched);
        if Type::Forall(ty.clone()).any_variable(|_| true) {
            let message = format!(
                "the type of `{}` cannot be inferred here; give it a signature",
                written.name
            );
            self.error(written.name.span, message);
        }
        self.declare_pattern_synonym(span, written, ty);
        lazyvm_core::PatternSynonym {
            span,
            name: written.name.global(),
            required: generalised.dictionaries,
            pattern,
            provided: givens.iter().map(|given| given.evidence).collect(),
            fields: heads.into_iter().map(|head| head.term).collect(),
        }
    }

    pub(super) fn check_pattern_builders(
        &mut self,
        bindings: &ast::Bindings,
        signatures: &Signatures,
    ) {
        for (span, written) in pattern_synonyms(bindings) {
            let name = written.name.global();
            let (Direction::Both(clauses), Some(Entity::PatternSynonym(synonym))) =
                (&written.direction, self.entity(name))
            else {
                continue;
            };
            let mark = self.scope_mark();
            let builder = self.skolemise(&synonym.builder_type());
            if let Some(signature) = signatures.types.get(&written.name.name) {
                let universals = &builder.variables[..synonym.ty.binders.len()];
                self.alias_synonym_variables(
                    &outer_variables(signature.written),
                    &synonym,
                    universals,
                );
            }
            let value = self.check_clauses(span, written.name, clauses, &builder.body);
            self.close_scopes(mark);
            self.finish_declaration();
            self.emit_value(
                span,
                name,
                Pragmas::default(),
                value.abstracted(builder.dictionaries),
            );
        }
    }
}

/// The variables of a synonym's signature that scope over its definition.
fn outer_variables(signature: &ast::SigType) -> Vec<Ident> {
    peel_forall(&signature.ty)
        .0
        .iter()
        .map(|binder| binder.name)
        .collect()
}

fn constructors_in(pattern: &ast::Pat, found: &mut Vec<Name>) {
    if let PatKind::Con(name, _) | PatKind::Record(name, _) = &pattern.kind {
        found.push(name.name);
    }
    match &pattern.kind {
        PatKind::Con(_, parts)
        | PatKind::Tuple(parts)
        | PatKind::UnboxedTuple(parts)
        | PatKind::List(parts) => {
            parts.iter().for_each(|part| constructors_in(part, found));
        }
        PatKind::Record(_, record) => record
            .fields
            .iter()
            .for_each(|field| constructors_in(&field.value, found)),
        PatKind::Tagged(record) => record.parts().for_each(|part| constructors_in(part, found)),
        PatKind::As(_, inner)
        | PatKind::Lazy(inner)
        | PatKind::Bang(inner)
        | PatKind::View(_, inner)
        | PatKind::Typed(inner, _) => {
            constructors_in(inner, found);
        }
        PatKind::Wildcard
        | PatKind::Var(_)
        | PatKind::Lit(_)
        | PatKind::Type(_)
        | PatKind::NPlusK(..)
        | PatKind::Splice(_)
        | PatKind::Infix(_) => {}
    }
}

fn pattern_synonyms(
    bindings: &ast::Bindings,
) -> impl Iterator<Item = (Span, &ast::PatternSynonym)> {
    bindings.iter().filter_map(|binding| match &binding.kind {
        BindingKind::PatternSynonym(synonym) => Some((binding.span, &**synonym)),
        _ => None,
    })
}
