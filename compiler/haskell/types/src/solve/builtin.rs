//! The constraints that the compiler solves itself.
//!
//! `Typeable` and `HasCallStack` are library classes with one method each, so their evidence is
//! an ordinary dictionary. `Coercible` needs none, since newtypes are erased.

use super::Seen;
use crate::checker::Checker;
use crate::constraint::{Cause, Origin, Wanted, arguments_of};
use crate::ty::Type;
use lazyvm_core::{ClassRef, Evidence, EvidenceId, Expr};
use lazyvm_syntax::ast::Literal;
use lazyvm_syntax::{GlobalName, Span, known};

const TYPEABLE: ClassRef = ClassRef {
    name: known::TYPEABLE,
    slots: 1,
};
const HAS_CALL_STACK: ClassRef = ClassRef {
    name: known::HAS_CALL_STACK,
    slots: 1,
};

impl Checker<'_> {
    /// The innermost given call stack, with this use pushed on it. It is never inferred,
    /// so a local function that calls `error` gains no parameter.
    pub fn call_stack(&mut self, Origin { span, cause }: Origin) -> EvidenceId {
        let mut givens = self.givens.iter().rev();
        let given = givens.find(|given| given.predicate.head_name() == Some(HAS_CALL_STACK.name));
        let mut stack = match given {
            Some(given) => select(span, known::CURRENT_CALL_STACK, given.evidence),
            None => Expr::Global(known::EMPTY_CALL_STACK),
        };
        if let Cause::Use(function) = cause
            && function != known::CURRENT_CALL_STACK.name
        {
            let start = self.file.position(span);
            let end = self.file.position(Span {
                start: span.end,
                end: span.end,
            });
            let names = [function.as_str(), self.module.as_str(), self.file.path()].map(string);
            let place = [start.line, start.column, end.line, end.column]
                .map(|number| Expr::Literal(Literal::IntHash(number.into())));
            let arguments = names.into_iter().chain(place).chain([stack]).collect();
            stack = Expr::Global(known::PUSH_CALL_SITE).apply(span, arguments);
        }
        self.tables
            .add_evidence(Evidence::Record(HAS_CALL_STACK, vec![stack]))
    }

    pub(super) fn reduce_typeable(&mut self, wanted: &Wanted, seen: &mut Seen) -> Option<Evidence> {
        let [ty] = arguments_of(known::TYPEABLE, &wanted.predicate)?;
        let span = wanted.origin.span;
        let representation = match ty.resolved() {
            Type::App(app) => {
                let parts = [&app.0, &app.1].map(|part| {
                    let predicate = Type::Con(known::TYPEABLE).app(part.clone());
                    let evidence = self.solve_premise(wanted, predicate, seen);
                    select(span, known::TYPE_REP_OF, evidence)
                });
                Expr::Global(known::APP_TYPE_REP).apply(span, parts.into())
            }
            ty => {
                let name = ty.head_name()?;
                let names = vec![string(name.module.as_str()), string(name.name.as_str())];
                Expr::Global(known::CON_TYPE_REP).apply(span, names)
            }
        };
        Some(Evidence::Record(TYPEABLE, vec![representation]))
    }

    pub(super) fn reduce_tuple(&mut self, wanted: &Wanted, seen: &mut Seen) -> Option<Evidence> {
        let (class, parts) = self.superclasses(&wanted.predicate)?;
        let parts = parts
            .into_iter()
            .map(|part| self.solve_premise(wanted, part, seen));
        Some(Evidence::Record(
            class,
            parts.map(Expr::Dictionary).collect(),
        ))
    }

    pub(super) fn reduce_coercible(
        &mut self,
        wanted: &Wanted,
        seen: &mut Seen,
    ) -> Option<Evidence> {
        let [from, to] = arguments_of(known::COERCIBLE, &wanted.predicate)?;
        let relate =
            |relation, a: &Type, b: &Type| Type::Con(relation).app(a.clone()).app(b.clone());
        let reversed = relate(known::COERCIBLE, &to, &from);
        if from == to || self.givens.iter().any(|given| given.predicate == reversed) {
            return Some(Evidence::Trivial);
        }
        let premises = if let Some(from) = self.unwrap_newtype(&from) {
            vec![relate(known::COERCIBLE, &from, &to)]
        } else if let Some(to) = self.unwrap_newtype(&to) {
            vec![relate(known::COERCIBLE, &from, &to)]
        } else if let (Type::Forall(a), Type::Forall(b)) = (&from, &to) {
            let variables = self.rigid_variables(&a.binders);
            let same = a.binders.len() == b.binders.len() && a.context.len() == b.context.len();
            same.then(|| {
                vec![relate(
                    known::COERCIBLE,
                    &a.body.open(&variables),
                    &b.body.open(&variables),
                )]
            })?
        } else if let Some(name) = from
            .head_name()
            .filter(|&name| to.head_name() == Some(name))
        {
            let pairs = from.arguments().into_iter().zip(to.arguments()).enumerate();
            let relations =
                pairs.filter_map(|(i, (a, b))| Some(relate(self.role(name, i)?, &a, &b)));
            relations.collect()
        } else if let (Type::App(a), Type::App(b)) = (from.resolved(), to.resolved())
            && from.head_name().and(to.head_name()).is_none()
            && [from.head(), to.head()]
                .iter()
                .all(|head| !head.any_variable(|v| v.is_flexible()))
        {
            vec![
                relate(known::COERCIBLE, &a.0, &b.0),
                relate(known::EQUALITY, &a.1, &b.1),
            ]
        } else {
            return None;
        };
        // A failure is easier to understand in terms of this constraint than of an equation.
        let equations = premises
            .iter()
            .filter_map(|ty| arguments_of(known::EQUALITY, ty));
        for [left, right] in equations {
            self.try_unify(&left, &right).ok()?;
        }
        for premise in premises {
            self.solve_premise(wanted, premise, seen);
        }
        Some(Evidence::Trivial)
    }

    /// The type of the field, if `ty` is a newtype whose constructor is in scope.
    /// Missing arguments are eta-reduced away.
    pub fn unwrap_newtype(&mut self, ty: &Type) -> Option<Type> {
        let data = self.data(ty.head_name()?).filter(|data| data.newtype)?;
        let constructor = self
            .constructors(&data.constructors)
            .pop()
            .filter(|c| self.is_visible(c.core.name))?;
        let (field, result) = constructor.ty.body.as_function()?;
        let mut arguments = ty.arguments();
        let missing = self.fresh_types(result.arguments().len().checked_sub(arguments.len())?);
        arguments.extend(missing.iter().cloned());
        let (bindings, _) = constructor.match_result(&arguments);
        let mut field = field.open(&self.complete_bindings(bindings));
        for parameter in missing.iter().rev() {
            let Type::App(app) = field.resolved() else {
                return None;
            };
            if app.1 != *parameter || app.0.any(&mut |part| part == parameter) {
                return None;
            }
            field = app.0.clone();
        }
        Some(field)
    }

    /// How two arguments at this position must be related for the applications to be coercible:
    /// not at all if no field uses the parameter, and by equality if a constructor constrains it.
    fn role(&mut self, name: GlobalName, position: usize) -> Option<GlobalName> {
        let constructors = self
            .data(name)
            .map(|data| self.constructors(&data.constructors))
            .unwrap_or_default();
        let mut used = constructors.is_empty();
        for constructor in constructors {
            let variables = self.rigid_variables(&constructor.ty.binders);
            let (fields, result) = constructor.signature(&variables);
            let Some(parameter) = result.arguments().get(position)?.variable() else {
                return Some(known::EQUALITY);
            };
            if constructor
                .ty
                .context
                .iter()
                .any(|ty| ty.open(&variables).mentions(&parameter))
            {
                return Some(known::EQUALITY);
            }
            used |= fields.iter().any(|field| field.mentions(&parameter));
        }
        used.then_some(known::COERCIBLE)
    }
}

fn select(span: Span, name: GlobalName, dictionary: EvidenceId) -> Expr {
    Expr::Method(name).apply(span, vec![Expr::Dictionary(dictionary)])
}

fn string(text: &str) -> Expr {
    Expr::Literal(Literal::String(text.as_bytes().into()))
}
