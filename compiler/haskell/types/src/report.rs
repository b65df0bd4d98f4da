//! Explains the constraints that the solver could not solve.
//!
//! One mistake often leaves several constraints behind. So a mismatch hides the missing instances
//! of its own declaration, and any other error hides ambiguity.

use crate::checker::Checker;
use crate::constraint::{Cause, Constraint, Equation, Wanted, arguments_of};
use crate::limit::MAX_REDUCTION_DEPTH;
use crate::print::Printer;
use crate::tagged::FieldMismatch;
use crate::ty::{Rigidity, Type};
use crate::unify::Mismatch;
use lazyvm_syntax::{Diagnostic, Span, known};
use rustc_hash::FxHashSet;

#[derive(Default)]
struct Findings {
    mismatches: Vec<Diagnostic>,
    /// Each has a key that its repeats share.
    missing: Vec<(u64, Diagnostic)>,
    ambiguous: Vec<(u64, Diagnostic)>,
}

impl Checker<'_> {
    /// Reports all that is still wanted. `declarations` are the module's, in source order.
    pub fn report_unsolved(&mut self, declarations: &[Span]) {
        let mut findings = Findings::default();
        let wanted = std::mem::take(&mut self.wanted);
        self.explain_all(wanted, &mut findings);
        self.errors.extend(findings.mismatches);

        let owner =
            |error: &Diagnostic| declarations.partition_point(|d| d.start <= error.span.start);
        let faulty: FxHashSet<_> = self.errors.iter().map(owner).collect();
        let mut reported = FxHashSet::default();
        findings.missing.sort_by_key(|(_, error)| error.span.start);
        for (key, error) in findings.missing {
            if !faulty.contains(&owner(&error)) && reported.insert((key, owner(&error))) {
                self.errors.push(error);
            }
        }
        if self.errors.is_empty() {
            findings
                .ambiguous
                .sort_by_key(|(_, error)| error.span.start);
            let distinct = findings
                .ambiguous
                .into_iter()
                .filter(|(key, _)| reported.insert((*key, 0)));
            self.errors.extend(distinct.map(|(_, error)| error));
        }
    }

    fn explain_all(&mut self, constraints: Vec<Constraint>, findings: &mut Findings) {
        for constraint in constraints {
            match constraint {
                Constraint::Equal(equation) => findings.mismatches.extend(self.explain(&equation)),
                Constraint::Class(wanted) => self.explain_class(&wanted, findings),
                Constraint::Implication(implication) => {
                    let mark = self.reopen_scope(implication.level, implication.givens);
                    self.explain_all(implication.wanted, findings);
                    self.close_scopes(mark);
                }
            }
        }
    }

    fn explain(
        &mut self,
        Equation {
            actual,
            expected,
            origin,
        }: &Equation,
    ) -> Option<Diagnostic> {
        self.place = origin.span;
        let mismatch = self.try_unify(actual, expected).err()?;
        let mismatch = self.original_obstacle(&mismatch).unwrap_or(mismatch);
        if let Mismatch::Stuck(call, other) = &mismatch
            && let Some(message) = custom_error(call).or_else(|| custom_error(other))
        {
            return Some(user_error(origin.span, &message));
        }
        // Nothing has said what the kind is, so any will do. See Note [Kinds].
        if let Mismatch::Stuck(Type::Call(call), _) = &mismatch
            && call.family.module == known::module::PRIM
        {
            return None;
        }
        let [actual, expected] = &[actual, expected].map(|ty| self.reduce_families(ty));
        let mut printer = Printer::default();
        let (expected_text, actual_text) = (printer.show(expected), printer.show(actual));
        let mut notes = Vec::new();
        let mut message = match origin.cause {
            Cause::Pattern => format!(
                "this pattern has type `{actual_text}`, but the value that it matches has type `{expected_text}`"
            ),
            Cause::Arity(count) if let Some(has) = fewer_parameters(expected, count) => format!(
                "this function has {}, but its type `{expected_text}` has {has}",
                plural(count, "parameter")
            ),
            Cause::Application(count) if let Some(has) = fewer_parameters(actual, count) => {
                format!(
                    "this is applied to {}, but its type `{actual_text}` takes {has}",
                    plural(count, "argument")
                )
            }
            Cause::Main => {
                format!("`main` must be an `IO` action, but it has type `{actual_text}`")
            }
            _ => format!("type mismatch: expected `{expected_text}`, found `{actual_text}`"),
        };
        match mismatch {
            Mismatch::Clash {
                actual: left,
                expected: right,
            } => {
                let (left_text, right_text) = (printer.show(&left), printer.show(&right));
                if let (Some(a), Some(b)) = (left.head_name(), right.head_name())
                    && a != b
                    && a.name == b.name
                {
                    notes.push(format!("`{a}` and `{b}` are different types"));
                } else if left != *actual
                    && !matches!(origin.cause, Cause::Arity(_) | Cause::Application(_))
                {
                    notes.push(format!("`{left_text}` does not match `{right_text}`"));
                }
                if let (Some(a), Some(b)) = (left.variable(), right.variable())
                    && a.name == b.name
                    && [&a, &b]
                        .iter()
                        .all(|v| v.rigidity.get() == Rigidity::Universal)
                {
                    notes.push(format!(
                        "two signatures each bind their own `{}`; an inner one shares an outer one's \
                         variable only with ScopedTypeVariables and an explicit `forall`",
                        a.name
                    ));
                } else {
                    notes.extend(
                        [left, right]
                            .iter()
                            .filter_map(|ty| rigidity_note(ty, &mut printer)),
                    );
                }
                let arity = |ty: &Type| ty.split_functions(usize::MAX).0.len();
                if matches!(origin.cause, Cause::Expression) && arity(actual) > arity(expected) {
                    notes.push("it may be applied to too few arguments".to_owned());
                }
            }
            Mismatch::Stuck(call, other) => {
                let (call_text, other_text) = (printer.show(&call), printer.show(&other));
                let cause = format!("the type family in `{call_text}` does not reduce");
                notes.push(format!("{cause}, so it does not match `{other_text}`"));
                if let (Type::Call(a), Type::Call(b)) = (&call, &other)
                    && a.family == b.family
                {
                    notes.push(format!(
                        "`{}` may give equal results for different arguments",
                        a.family.name
                    ));
                }
            }
            Mismatch::Field(field) => {
                (message, notes) = field.explain();
                notes.push(format!("expected `{expected_text}`, found `{actual_text}`"));
            }
            Mismatch::Infinite(variable, ty) => {
                let (variable, ty) = (printer.show(&variable), printer.show(&ty));
                message = format!("this would need the infinite type `{variable} = {ty}`");
                notes.push(format!("expected `{expected_text}`, found `{actual_text}`"));
            }
            Mismatch::Untouchable(variable) => {
                let variable = printer.show(&variable);
                notes.push(format!(
                    "`{variable}` cannot be inferred inside a match that refines types"
                ));
                notes.push("give the enclosing function or `case` a type signature".to_owned());
            }

            Mismatch::Escape(variable) => {
                notes.push(format!(
                    "`{}` would escape its scope",
                    printer.show(&variable)
                ));
                notes.extend(rigidity_note(&variable, &mut printer));
            }
            Mismatch::Polymorphic(ty) => notes.push(format!(
                "a type variable cannot stand for the polymorphic type `{}`",
                printer.show(&ty)
            )),
        }
        Some(Diagnostic {
            notes,
            ..Diagnostic::error(origin.span, message)
        })
    }

    /// If a variable was generalised because it could not be solved, the reason why not.
    fn original_obstacle(&self, mismatch: &Mismatch) -> Option<Mismatch> {
        let Mismatch::Clash { actual, expected } = mismatch else {
            return None;
        };
        [(actual, expected), (expected, actual)]
            .into_iter()
            .find_map(|(side, other)| {
                let variable = side
                    .variable()
                    .filter(|v| v.rigidity.get() == Rigidity::Generalised)?;
                self.admit(&variable, other).err()
            })
    }

    fn explain_class(&mut self, wanted: &Wanted, findings: &mut Findings) {
        let Wanted {
            predicate,
            origin,
            depth,
            ..
        } = wanted;
        self.place = origin.span;
        let mut printer = Printer::default();
        let (text, cause) = (printer.show(predicate), describe(origin.cause));
        let error = |message| Diagnostic::error(origin.span, message);
        let mut unknown = None;
        predicate.each_variable(|variable| {
            if variable.is_flexible() {
                unknown.get_or_insert(variable.clone());
            }
        });
        let rivals = self.applicable_instances(predicate);
        let diagnostic = if let Some(message) = custom_error(predicate) {
            user_error(origin.span, &message)
        } else if let Some([label, _]) = arguments_of(known::IMPLICIT_PARAMETER, predicate)
            && let Some(label) = label.literal(known::module::STRING_LITERAL)
        {
            error(format!(
                "the implicit parameter `?{label}` is not bound, and {cause} needs it"
            ))
        } else if *depth >= MAX_REDUCTION_DEPTH {
            error(format!(
                "the search for an instance does not end; {cause} needs it"
            ))
            .with_note(format!(
                "it was still looking for a `{}` at the limit of {MAX_REDUCTION_DEPTH} steps",
                predicate.head()
            ))
        } else if let Some(other) = self.dependency_conflict(predicate) {
            let other = printer.show(&other);
            error(format!(
                "{cause} needs `{text}`, but here the constraint must be `{other}`"
            ))
            .with_note("a functional dependency of the class allows only one of them")
        } else if let Some(variable) = unknown
            && (rivals.len() > 1 || self.may_be_solvable(predicate))
        {
            let name = printer.show(&Type::Var(variable.clone()));
            let error = error(format!(
                "the type `{name}` is ambiguous in `{text}`, which {cause} needs"
            ))
            .with_note(format!("add a type annotation that says what `{name}` is"));
            return findings.ambiguous.push((variable.id.into(), error));
        } else if let Some([from, to]) = arguments_of(known::COERCIBLE, predicate) {
            let (from, to) = (printer.show(&from), printer.show(&to));
            error(format!(
                "{cause} needs `{from}` and `{to}` to have the same representation"
            ))
        } else if rivals.len() > 1 {
            let mut error = error(format!(
                "instances overlap for `{text}`, which {cause} needs"
            ));
            for rival in rivals {
                let head = rival.head.open(&self.rigid_variables(&rival.binders));
                error.notes.push(format!("instance {head}"));
            }
            error
        } else {
            let mut error = error(format!("no instance for `{text}`, which {cause} needs"));
            error.notes.extend(self.advice(wanted, &text));
            error
        };
        findings.missing.push((predicate.fingerprint(), diagnostic));
    }

    fn advice(&self, wanted: &Wanted, text: &str) -> Option<String> {
        let subject = wanted.predicate.arguments().pop()?;
        match (subject.head(), wanted.origin.cause) {
            (Type::Var(_), Cause::Deriving) => {
                Some("a standalone `deriving instance` can state the context".to_owned())
            }
            (Type::Var(variable), _) if !variable.is_flexible() => {
                Some(match variable.rigidity.get() {
                    Rigidity::Existential(constructor) => {
                        format!(
                            "add `{text}` to the context of the constructor `{}`",
                            constructor.name
                        )
                    }
                    Rigidity::Instance => format!("add `{text}` to the context of the instance"),
                    _ => format!("add `{text}` to the context of the type signature"),
                })
            }
            (Type::Arrow, _) if wanted.predicate.head_name() == Some(known::NUM) => {
                Some("a function may be applied to too many arguments, or to too few".to_owned())
            }
            (Type::Arrow, Cause::Use(_)) => {
                Some("a function may be applied to too few arguments".to_owned())
            }
            _ => FieldMismatch::advice(&wanted.predicate),
        }
    }
}

/// The message of a `TypeError` in `ty`.
pub fn custom_error(ty: &Type) -> Option<String> {
    let mut message = None;
    ty.any(&mut |part| {
        if let Type::Call(call) = part
            && call.family == known::TYPE_ERROR
        {
            message = call.arguments.first().map(error_message);
        }
        message.is_some()
    });
    message
}

/// Renders a promoted `ErrorMessage`.
fn error_message(message: &Type) -> String {
    let name = message.head_name().map_or("", |it| it.name.as_str());
    match (name, &message.arguments()[..]) {
        ("Text", [text]) if let Some(text) = text.literal(known::module::STRING_LITERAL) => {
            text.to_owned()
        }
        ("ShowType", [ty]) => ty.to_string(),
        (":<>:", [a, b]) => error_message(a) + &error_message(b),
        (":$$:", [a, b]) => error_message(a) + "\n" + &error_message(b),
        _ => message.to_string(),
    }
}

fn user_error(span: Span, message: &str) -> Diagnostic {
    let mut lines = message.lines().map(str::to_owned);
    let error = Diagnostic::error(span, lines.next().unwrap_or_default());
    Diagnostic {
        notes: lines.collect(),
        ..error
    }
}

/// How many parameters `ty` has, if that is fewer than `count`.
fn fewer_parameters(ty: &Type, count: usize) -> Option<String> {
    match ty.split_functions(count).0.len() {
        0 => Some("none".to_owned()),
        has => (has < count).then(|| format!("only {has}")),
    }
}

fn rigidity_note(ty: &Type, printer: &mut Printer) -> Option<String> {
    let rigidity = ty.variable()?.rigidity.get();
    let name = printer.show(ty);
    match rigidity {
        Rigidity::Flexible | Rigidity::Generalised => None,
        Rigidity::Universal | Rigidity::Instance => Some(format!(
            "`{name}` is a rigid type variable: the code must work for every `{name}`"
        )),
        Rigidity::Existential(constructor) => Some(format!(
            "`{name}` is a type that the constructor `{}` hides",
            constructor.name
        )),
    }
}

fn describe(cause: Cause) -> String {
    match cause {
        Cause::Use(name) => return format!("this use of `{name}`"),
        Cause::DefaultMethod(name) => return format!("the default for `{name}`"),
        Cause::Expression | Cause::Arity(_) | Cause::Application(_) => "this expression",
        Cause::Pattern => "this pattern",
        Cause::Literal => "this literal",
        Cause::Statement => "this `do` statement",
        Cause::FailablePattern => "a `do` pattern that can fail",
        Cause::Signature => "this type signature",
        Cause::Superclass => "this instance's superclass",
        Cause::Deriving => "the derived instance",
        Cause::Main => "`main`",
    }
    .to_owned()
}

/// "1 field", "2 fields".
pub fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
