//! Patterns.
//!
//! A match on a constructor with existential variables, equalities or a context opens a scope,
//! and leaves it open. The caller closes it after checking what the pattern scopes over.

use super::binder;
use super::expression::LiteralType;
use crate::checker::Checker;
use crate::constraint::{Cause, Given, Origin};
use crate::declare::data::is_primitive;
use crate::interface::{DataConstructor, Entity, PatternSynonym};
use crate::report::plural;
use crate::ty::{Rigidity, Type};
use lazyvm_core::{Evidence, Expr, Pattern};
use lazyvm_syntax::ast::{self, Literal, PatKind};
use lazyvm_syntax::{
    Extension, GlobalName, IBig, Ident, Local, Name, Span, Symbol, Warning, known,
};
use rustc_hash::FxHashMap;

/// Where the variables of a pattern get their types.
#[derive(Clone, Copy)]
pub enum Binders<'b> {
    /// From the pattern.
    Fresh,
    /// They belong to a binding group, and have these types already.
    Group(&'b FxHashMap<Name, Type>),
}

#[derive(Clone, Copy)]
enum Fields<'p> {
    Positional(&'p [ast::Pat]),
    Named(&'p [ast::FieldBinding<ast::Pat>]),
}

impl Checker<'_> {
    /// `ty` may be polymorphic.
    pub fn check_pattern(&mut self, pattern: &ast::Pat, ty: &Type, binders: Binders) -> Pattern {
        let span = pattern.span;
        self.place = span;
        let ty = &self.revealed(ty);
        let origin = Cause::Pattern.at(span);
        match &pattern.kind {
            PatKind::Type(_) => {
                self.error(
                    span,
                    "a type in a pattern must be for a variable of a data constructor".to_owned(),
                );
                Pattern::Wildcard
            }
            PatKind::Wildcard => self.strict_if_unlifted(Pattern::Wildcard, ty),
            PatKind::Var(name) => {
                self.bind_pattern_variable(*name, ty, binders);
                self.strict_if_unlifted(Pattern::Bind(binder(name.name)), ty)
            }
            PatKind::As(name, inner) => {
                self.bind_pattern_variable(*name, ty, binders);
                Pattern::As(
                    binder(name.name),
                    Box::new(self.check_pattern(inner, ty, binders)),
                )
            }
            PatKind::Bang(inner) => Pattern::Bang(Box::new(self.check_pattern(inner, ty, binders))),
            PatKind::Lazy(inner) => {
                let depth = self.scopes.len();
                let checked = self.check_pattern(inner, ty, binders);
                if self.scopes.len() > depth {
                    let message = "a lazy pattern cannot match an existential or GADT constructor";
                    self.error(span, message.to_owned());
                }
                Pattern::Lazy(inner.span, Box::new(checked))
            }
            PatKind::Typed(inner, signature) => {
                let written = self.pattern_signature(signature);
                if matches!(ty, Type::Forall(_)) && *ty != written {
                    let whole = self.fresh_local();
                    let view = self.subsume(origin, Expr::Local(whole), ty, &written);
                    let inner = self.check_pattern(inner, &written, binders);
                    return Pattern::View(Box::new(view.lambda(span, &[whole])), Box::new(inner));
                }
                self.unify(origin, &written, ty);
                self.check_pattern(inner, &written, binders)
            }
            PatKind::View(function, inner) => {
                let (view, function_type) = self.infer(function);
                let (parameter, result) = self.split_function(
                    Cause::Application(1).at(function.span),
                    [].iter(),
                    &function_type,
                );
                let whole = self.fresh_local();
                let view = match self.subsume(origin, Expr::Local(whole), ty, &parameter) {
                    Expr::Local(_) => view,
                    argument => view.apply(span, vec![argument]).lambda(span, &[whole]),
                };
                Pattern::View(
                    Box::new(view),
                    Box::new(self.check_pattern(inner, &result, binders)),
                )
            }
            _ if matches!(ty, Type::Forall(_)) => {
                let mut dictionaries = Vec::new();
                let ty = self.instantiate(origin, ty, &mut dictionaries);
                let whole = self.fresh_local();
                let view = Expr::Local(whole)
                    .apply(span, dictionaries)
                    .lambda(span, &[whole]);
                Pattern::View(
                    Box::new(view),
                    Box::new(self.check_pattern(pattern, &ty, binders)),
                )
            }
            PatKind::Lit(literal) => self.check_literal_pattern(span, literal, ty),
            PatKind::NPlusK(name, k) => {
                self.bind_pattern_variable(*name, ty, binders);
                let [_, num, ord] = [known::INTEGRAL, known::NUM, known::ORD]
                    .map(|class| self.want_class(origin, class, ty));
                let k = Literal::Integer((**k).clone());
                Pattern::Successor {
                    binder: binder(name.name),
                    k,
                    num,
                    ord,
                }
            }
            PatKind::Tuple(parts) | PatKind::UnboxedTuple(parts) => {
                let types = self.fresh_types(parts.len());
                let boxed = matches!(pattern.kind, PatKind::Tuple(_));
                let tuple = if boxed {
                    Type::tuple
                } else {
                    Type::unboxed_tuple
                };
                self.unify(origin, &tuple(types.clone()), ty);
                let parts = parts.iter().zip(&types);
                Pattern::Tuple(
                    parts
                        .map(|(part, ty)| self.check_pattern(part, ty, binders))
                        .collect(),
                )
            }
            PatKind::List(elements) => {
                let ty = self.element_type(origin, ty);
                Pattern::List(
                    elements
                        .iter()
                        .map(|p| self.check_pattern(p, &ty, binders))
                        .collect(),
                )
            }
            PatKind::Con(name, fields) => self.check_constructor_pattern(
                origin,
                *name,
                Fields::Positional(fields),
                ty,
                binders,
            ),
            PatKind::Record(name, record) => self.check_constructor_pattern(
                origin,
                *name,
                Fields::Named(&record.fields),
                ty,
                binders,
            ),
            PatKind::Tagged(record) => self.check_tagged_pattern(origin, record, ty, binders),
            PatKind::Infix(_) | PatKind::Splice(_) => {
                unreachable!("the renamer resolves operators and splices")
            }
        }
    }

    fn bind_pattern_variable(&mut self, name: Ident, ty: &Type, binders: Binders) {
        match binders {
            Binders::Fresh => {
                self.note_binder(name, Warning::UnusedMatches);
                self.bind_value(name.name, ty.clone());
            }
            // A polymorphic field keeps its type, unless a signature or recursion has given one.
            Binders::Group(_)
                if ty.has_forall()
                    && !self.values.contains_key(&name.name)
                    && !ty
                        .any_variable(|v| matches!(v.rigidity.get(), Rigidity::Existential(_))) =>
            {
                self.bind_value(name.name, ty.clone());
            }
            Binders::Group(types) => {
                let origin = Cause::Expression.at(name.span);
                let mut dictionaries = Vec::new();
                let ty = self.instantiate(origin, ty, &mut dictionaries);
                if !dictionaries.is_empty() {
                    let message = format!(
                        "`{name}` is an overloaded field, so it cannot be recursive or have a signature"
                    );
                    self.error(name.span, message);
                }
                self.unify(origin, &ty, &types[&name.name]);
            }
        }
    }

    /// Whether a value of this type is never a thunk: `Int#`, an unboxed tuple and the like.
    pub fn is_unlifted(&self, ty: &Type) -> bool {
        (self.has(Extension::MagicHash) || self.has(Extension::UnboxedSums))
            && ty.head_name().is_some_and(|name| {
                is_primitive(name)
                    || known::unboxed_tuple_arity(name).is_some()
                    || known::unboxed_sum_shape(name).is_some()
            })
    }

    fn strict_if_unlifted(&self, pattern: Pattern, ty: &Type) -> Pattern {
        if self.is_unlifted(ty) {
            Pattern::Bang(Box::new(pattern))
        } else {
            pattern
        }
    }

    fn check_literal_pattern(&mut self, span: Span, literal: &Literal, ty: &Type) -> Pattern {
        let class = match self.literal_type(literal) {
            LiteralType::Overloaded(class) => class,
            LiteralType::Fixed(actual) => {
                self.unify(Cause::Pattern.at(span), &actual, ty);
                return Pattern::Literal(literal.clone());
            }
        };
        let mut literal = literal.clone();
        let mut negated = false;
        let number = match &mut literal {
            Literal::Integer(number) => Some(number),
            Literal::Fraction(fraction) => Some(&mut fraction.mantissa),
            _ => None,
        };
        if let Some(number) = number.filter(|number| **number < IBig::ZERO) {
            *number = -&*number;
            negated = true;
        }
        let [class, eq] =
            [class, known::EQ].map(|c| self.want_class(Cause::Literal.at(span), c, ty));
        Pattern::Overloaded {
            literal,
            negated,
            class,
            eq,
        }
    }

    fn check_constructor_pattern(
        &mut self,
        origin: Origin,
        name: Ident,
        fields: Fields,
        ty: &Type,
        binders: Binders,
    ) -> Pattern {
        match self.entity(name.global()) {
            Some(Entity::Constructor(constructor)) => {
                let (dictionaries, variables) = self.open_constructor(origin, &constructor, ty);
                let (types, _) = constructor.signature(&variables);
                let fields = self.bind_type_arguments(&constructor, &variables, fields);
                let constructor = constructor.core.clone();
                let position = |label| {
                    constructor
                        .fields
                        .iter()
                        .position(|f| f.label == Some(label))
                };
                let checked =
                    self.check_fields(origin.span, name, fields, &types, position, binders);
                match fields {
                    Fields::Named(_) => Pattern::Record {
                        constructor,
                        dictionaries,
                        fields: checked,
                    },
                    Fields::Positional(_) => {
                        let fields = checked.into_iter().map(|(_, field)| field).collect();
                        Pattern::Constructor {
                            constructor,
                            dictionaries,
                            fields,
                        }
                    }
                }
            }
            Some(Entity::PatternSynonym(synonym)) => {
                self.check_synonym_pattern(origin, name, &synonym, fields, ty, binders)
            }
            _ => {
                self.report_missing(name.span, name.global());
                self.check_fields(origin.span, name, fields, &[], |_| None, binders);
                Pattern::Wildcard
            }
        }
    }

    /// Matches the `@type`s at the start of `fields` with the constructor's variables. Returns the rest.
    fn bind_type_arguments<'p>(
        &mut self,
        constructor: &DataConstructor,
        variables: &[Type],
        fields: Fields<'p>,
    ) -> Fields<'p> {
        let Fields::Positional(mut patterns) = fields else {
            return fields;
        };
        let binders = constructor.ty.binders.iter().zip(variables);
        for (_, variable) in binders.filter(|(it, _)| it.visibility == ast::Visibility::Specified) {
            let [
                ast::Pat {
                    span,
                    kind: PatKind::Type(signature),
                },
                rest @ ..,
            ] = patterns
            else {
                break;
            };
            self.wildcards_allowed = true;
            let kind = self.fresh_kind();
            let written = self.flexible_type(&signature.implicit, &signature.ty, &kind);
            self.wildcards_allowed = false;
            self.unify(Cause::Pattern.at(*span), &written, variable);
            patterns = rest;
        }
        Fields::Positional(patterns)
    }

    /// Matches a value of type `scrutinee`, and returns the constructor's dictionaries and what its
    /// variables stand for.
    fn open_constructor(
        &mut self,
        origin: Origin,
        constructor: &DataConstructor,
        scrutinee: &Type,
    ) -> (Vec<Local>, Vec<Type>) {
        let result = constructor.result();
        let arguments = if let Some(instance) = &constructor.instance {
            // A match cannot tell the instances of a family apart, so the scrutinee must be this one.
            let arguments = self.flexible_variables(&instance.head.binders);
            self.unify(origin, &instance.head.body.open(&arguments), scrutinee);
            arguments
        } else if scrutinee.head_name() == result.head_name()
            && scrutinee.arguments().len() == result.arguments().len()
        {
            scrutinee.arguments()
        } else {
            let arguments = self.fresh_types(result.arguments().len());
            self.unify(origin, &result.head().apps(arguments.clone()), scrutinee);
            arguments
        };
        let (bindings, equalities) = constructor.match_result(&arguments);
        let context = &constructor.ty.context;
        if constructor.existentials(&bindings).next().is_some()
            || !equalities.is_empty()
            || !context.is_empty()
        {
            self.open_scope();
        }
        let hidden = Rigidity::Existential(constructor.core.name);
        let types = self.complete_variables(&constructor.ty.binders, bindings, hidden);
        self.want_datatype_context(origin, constructor, &types);
        let is_refined = !equalities.is_empty();
        for (argument, index) in equalities {
            let index = index.open(&types);
            // This finds the hidden variables in the kinds of the existentials. See Note [Kinds].
            if constructor
                .ty
                .binders
                .iter()
                .any(|it| !matches!(it.kind, Type::Star | Type::Con(_)))
                && let Some(known) = self
                    .kind_of(&argument)
                    .filter(|it| !it.any_variable(|v| v.is_flexible()))
                && let Some(own) = self.kind_of(&index)
            {
                self.unify_kinds(&own, &known);
            }
            let predicate = Type::equality(argument, index);
            let evidence = self.tables.add_evidence(Evidence::Trivial);
            self.give_with_superclasses(Given {
                predicate,
                evidence,
            });
        }
        if is_refined {
            self.refine_givens();
        }
        let dictionaries = context
            .iter()
            .map(|ty| self.give(ty.open(&types)))
            .collect();
        (dictionaries, types)
    }

    fn check_synonym_pattern(
        &mut self,
        origin: Origin,
        name: Ident,
        synonym: &PatternSynonym,
        fields: Fields,
        scrutinee: &Type,
        binders: Binders,
    ) -> Pattern {
        let universals = self.flexible_variables(&synonym.ty.binders);
        let context = synonym.ty.context.iter();
        let required = context
            .map(|ty| self.want(origin, ty.open(&universals)))
            .collect();
        let matched = synonym.matched(&universals);
        let arity = synonym.arity as usize;
        self.unify(origin, &matched.body.split_functions(arity).1, scrutinee);
        if !matched.binders.is_empty() || !matched.context.is_empty() {
            self.open_scope();
        }
        let global: GlobalName = name.global();
        let existentials = self.new_variables(&matched.binders, Rigidity::Existential(global));
        let provided = matched
            .context
            .iter()
            .map(|ty| self.give(ty.open(&existentials)))
            .collect();
        let types = matched.body.open(&existentials).split_functions(arity).0;
        let position = |label| synonym.fields.iter().position(|field| field.name == label);
        let mut patterns = vec![Pattern::Wildcard; arity];
        for (index, field) in
            self.check_fields(origin.span, name, fields, &types, position, binders)
        {
            patterns[index as usize] = field;
        }
        Pattern::Synonym {
            name: global,
            required,
            provided,
            fields: patterns,
        }
    }

    /// Checks each field, even one in excess, so that its variables are bound.
    fn check_fields(
        &mut self,
        span: Span,
        name: Ident,
        fields: Fields,
        types: &[Type],
        position: impl Fn(Symbol) -> Option<usize>,
        binders: Binders,
    ) -> Vec<(u32, Pattern)> {
        let mut placed = Vec::new();
        match fields {
            Fields::Positional(patterns) => {
                if patterns.len() != types.len() {
                    let (needed, given) = (plural(types.len(), "field"), patterns.len());
                    let message =
                        format!("`{name}` has {needed}, but this pattern gives it {given}");
                    self.error(span, message);
                }
                let position = |index| (patterns.len() == types.len()).then_some(index);
                placed.extend(
                    patterns
                        .iter()
                        .enumerate()
                        .map(|(i, pattern)| (position(i), pattern)),
                );
            }
            Fields::Named(bindings) => {
                for ast::FieldBinding { field, value } in bindings {
                    let index = position(field.symbol());
                    if index.is_none() {
                        self.error(field.span, format!("`{name}` has no field `{field}`"));
                    }
                    placed.push((index, value));
                }
            }
        }
        let check = |(index, pattern): (Option<usize>, _)| {
            let ty = index.map_or_else(|| self.fresh_type(), |index| types[index].clone());
            let checked = self.check_pattern(pattern, &ty, binders);
            Some((index? as u32, checked))
        };
        placed.into_iter().filter_map(check).collect()
    }
}
