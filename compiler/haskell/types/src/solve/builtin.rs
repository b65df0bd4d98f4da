//! The constraints that the compiler solves itself.
//!
//! They are library classes with one method each, so their evidence is an ordinary dictionary.

use super::Seen;
use crate::checker::Checker;
use crate::constraint::{Cause, Constraint, Origin, Wanted, arguments_of};
use crate::interface::Entity;
use crate::print::spelling;
use crate::ty::Type;
use lazyvm_core::{ClassRef, Evidence, EvidenceId, Expr};
use lazyvm_syntax::ast::Literal;
use lazyvm_syntax::template::OriginalName;
use lazyvm_syntax::{GlobalName, Local, Span, known};

const TYPEABLE: ClassRef = ClassRef {
    name: known::TYPEABLE,
    slots: 1,
};
const HAS_CALL_STACK: ClassRef = ClassRef {
    name: known::HAS_CALL_STACK,
    slots: 1,
};

/// For each sort of literal: its class, the method that gives its value, and the function from
/// that to its `TypeRep`.
const LITERALS: [[GlobalName; 3]; 3] = [
    [known::KNOWN_NAT, known::NAT_SING, known::NUMBER_TYPE_REP],
    [
        known::KNOWN_SYMBOL,
        known::SYMBOL_SING,
        known::STRING_TYPE_REP,
    ],
    [known::KNOWN_CHAR, known::CHAR_SING, known::CHAR_TYPE_REP],
];

/// `?callStack :: CallStack`, which is what `HasCallStack` stands for in GHC.
fn implicit_call_stack() -> Type {
    let label = known::type_literal(known::module::STRING_LITERAL, "callStack");
    Type::Con(known::IMPLICIT_PARAMETER).apps([label, known::CALL_STACK].map(Type::Con))
}

fn is_call_stack(predicate: &Type) -> bool {
    match predicate.head_name() {
        Some(known::IMPLICIT_PARAMETER) => *predicate == implicit_call_stack(),
        class => class == Some(known::HAS_CALL_STACK),
    }
}

impl Checker<'_> {
    /// The innermost given call stack, with this use pushed on it. It is never inferred,
    /// so a local function that calls `error` gains no parameter.
    pub fn call_stack(&mut self, Origin { span, cause }: Origin) -> EvidenceId {
        let mut givens = self.givens.iter().rev();
        let given = givens.find(|given| is_call_stack(&given.predicate));
        let mut stack = match given {
            // Both classes have one method, so either can be taken for the other.
            Some(given) => select(span, known::CURRENT_CALL_STACK, given.evidence),
            None => Expr::Global(known::EMPTY_CALL_STACK),
        };
        if let Cause::Use(function) = cause
            && function != known::CURRENT_CALL_STACK.name
            && function != known::IMPLICIT_VALUE.name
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
            ty if let Some(representation) = self.literal_type_rep(span, &ty) => representation,
            ty => {
                let name = ty.head_name()?;
                let home =
                    OriginalName::moved(name).map(|it| format!("{}:{}", it.package, it.module));
                let home = home.as_deref().unwrap_or(name.module.as_str());
                let names = vec![string(home), string(&spelling(name))];
                Expr::Global(known::CON_TYPE_REP).apply(span, names)
            }
        };
        Some(Evidence::Record(TYPEABLE, vec![representation]))
    }

    /// If `ty` is a literal, or a given constraint such as `KnownNat` has its value.
    fn literal_type_rep(&self, span: Span, ty: &Type) -> Option<Expr> {
        LITERALS.iter().find_map(|&[class, method, represent]| {
            let value = literal_value(class, ty).or_else(|| {
                let given = self.givens.iter().find(|given| {
                    arguments_of(class, &given.predicate).is_some_and(|[known]| known == *ty)
                })?;
                Some(select(span, method, given.evidence))
            })?;
            Some(Expr::Global(represent).apply(span, vec![value]))
        })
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

    /// The innermost binding of an implicit parameter is the one meant, whatever its type.
    pub(super) fn solve_implicit(&mut self, wanted: Wanted) {
        let label =
            |predicate| arguments_of(known::IMPLICIT_PARAMETER, predicate).map(|[label, _]| label);
        let stack = implicit_call_stack();
        let has_stack = || self.givens.iter().any(|it| is_call_stack(&it.predicate));
        if wanted.predicate == stack || label(&wanted.predicate) == label(&stack) && has_stack() {
            self.unify(wanted.origin, &stack, &wanted.predicate);
            let evidence = self.call_stack(wanted.origin);
            return self.tables.solve(wanted.evidence, Evidence::Same(evidence));
        }
        let mut givens = self.givens.iter().rev();
        match givens
            .find(|given| label(&given.predicate) == label(&wanted.predicate))
            .cloned()
        {
            Some(given) => {
                self.tables
                    .solve(wanted.evidence, Evidence::Same(given.evidence));
                self.unify(wanted.origin, &given.predicate, &wanted.predicate);
            }
            None => self.wanted.push(Constraint::Class(wanted)),
        }
    }

    /// `WithDict c m` holds if the class `c` has nothing but one method, of type `m`.
    pub(super) fn reduce_with_dict(&mut self, wanted: &Wanted) -> Option<Evidence> {
        let [predicate, ty] = arguments_of(known::WITH_DICT, &wanted.predicate)?;
        let (class, arguments) = self
            .class_of(&predicate)
            .filter(|it| it.0.reference.slots == 1)?;
        let method = self
            .methods(class.reference.name)
            .first()?
            .ty
            .open(&arguments);
        self.unify(wanted.origin, &ty, &method);
        let (span, value, user) = (wanted.origin.span, self.fresh_local(), self.fresh_local());
        let call = self.pass_method(span, class.reference.name, user, value);
        Some(record(known::WITH_DICT, call.lambda(span, &[value, user])))
    }

    /// Applies `user` to the dictionary of `class` whose one method is `value`.
    fn pass_method(&mut self, span: Span, class: GlobalName, user: Local, value: Local) -> Expr {
        let dictionary = self.tables.add_evidence(record(class, Expr::Local(value)));
        Expr::Local(user).apply(span, vec![Expr::Dictionary(dictionary)])
    }

    /// The class `C`, if `ty` is a newtype of some `C a => r`, and `C` has nothing but one method.
    pub(crate) fn sole_method_class(&mut self, ty: &Type) -> Option<GlobalName> {
        let Type::Forall(field) = self.unwrap_newtype(ty)? else {
            return None;
        };
        let [predicate] = &field.context[..] else {
            return None;
        };
        let class = self.class(predicate.head_name()?)?.reference;
        (class.slots == 1).then_some(class.name)
    }

    /// Makes `user`, which takes a dictionary of `class`, take its one method instead. In GHC the
    /// two are the same, and programs that are older than `withDict` say so with `unsafeCoerce`.
    pub(crate) fn taking_method(&mut self, span: Span, class: GlobalName, user: Expr) -> Expr {
        let (function, value) = (self.fresh_local(), self.fresh_local());
        let call = self.pass_method(span, class, function, value);
        call.lambda(span, &[function, value])
            .apply(span, vec![user])
    }

    /// `HasField "x" r a` holds if `r` has a field `x` that is in scope, and that has a plain type.
    pub(super) fn reduce_field(&mut self, wanted: &Wanted) -> Option<Evidence> {
        let [label, whole, part] = arguments_of(known::HAS_FIELD, &wanted.predicate)?;
        let label = label.literal(known::module::STRING_LITERAL)?;
        let (data, _) = self.representation(&whole)?;
        let field = self
            .constructors(&data.constructors)
            .iter()
            .find_map(|constructor| {
                let mut names = constructor
                    .core
                    .fields
                    .iter()
                    .filter_map(|field| field.label);
                let name = names.find(|&name| known::field_label(name) == label)?;
                Some(GlobalName::value(constructor.core.name.module, name))
            });
        let field = field.filter(|&field| self.is_visible(field))?;
        let Entity::Field {
            selector: Some(selector),
            ..
        } = self.entity(field)?
        else {
            return None;
        };
        let actual = self.instantiate(wanted.origin, &selector, &mut Vec::new());
        if actual.has_forall() {
            return None;
        }
        self.unify(wanted.origin, &actual, &Type::function(whole, part));
        Some(record(known::HAS_FIELD, Expr::Global(field)))
    }
}

/// The dictionary of a class with one method.
pub fn record(name: GlobalName, method: Expr) -> Evidence {
    Evidence::Record(ClassRef { name, slots: 1 }, vec![method])
}

/// `KnownNat`, `KnownSymbol` or `KnownChar` of a literal.
pub(super) fn known_literal(predicate: &Type) -> Option<Evidence> {
    let (class, ty) = predicate.as_unary()?;
    Some(record(class, literal_value(class, &ty)?))
}

fn literal_value(class: GlobalName, ty: &Type) -> Option<Expr> {
    Some(match class {
        known::KNOWN_NAT => Expr::Literal(Literal::Integer(ty.number()?)),
        known::KNOWN_CHAR => Expr::Literal(Literal::Char(ty.character()?.into())),
        _ => string(ty.literal(known::module::STRING_LITERAL)?),
    })
}

fn select(span: Span, name: GlobalName, dictionary: EvidenceId) -> Expr {
    Expr::Method(name).apply(span, vec![Expr::Dictionary(dictionary)])
}

fn string(text: &str) -> Expr {
    Expr::Literal(Literal::String(text.as_bytes().into()))
}
