//! Kind inference for written types. It makes the variable that each binder stands for.

use crate::checker::Checker;
use crate::kind::{CONSTRAINT, split_kind};
use crate::print::Printer;
use crate::report::plural;
use crate::ty::{Forall, Rigidity, Type};
use lazyvm_syntax::ast::{self, TypeKind, Visibility};
use lazyvm_syntax::{Diagnostic, Extension, Ident, Name, Namespace, Span, known};

/// An argument in a written type, and the whole application up to it.
struct Argument<'t> {
    ty: &'t ast::Type,
    /// Whether it is written after `@`.
    is_kind: bool,
    whole: Span,
}

impl Checker<'_> {
    pub fn check_signature_kind(&mut self, signature: &ast::SigType, expected: &Type) {
        self.declare_type_variables(&signature.implicit, Rigidity::Universal);
        self.check_kind(&signature.ty, expected);
    }

    pub fn declare_type_variables(&mut self, names: &[Ident], rigidity: Rigidity) {
        for &name in names {
            let kind = self.fresh_kind();
            self.declare_type_variable(name, kind, rigidity);
        }
    }

    pub fn declare_binders(&mut self, binders: &[ast::TypeBinder]) {
        for binder in binders {
            let kind = match &binder.kind {
                Some(kind) => self.kind(kind),
                None => self.fresh_kind(),
            };
            self.declare_type_variable(binder.name, kind, Rigidity::Universal);
        }
    }

    pub fn declare_type_variable(&mut self, name: Ident, kind: Type, rigidity: Rigidity) -> Type {
        let ty = self.new_variable(name.symbol(), rigidity);
        if let Type::Var(variable) = &ty {
            variable.kind.get_or_init(|| kind.clone());
        }
        self.kinds.unsettled.push(kind);
        self.type_variables.insert(name.local().id, ty.clone());
        ty
    }

    /// What nothing has constrained is any kind under `PolyKinds`, and otherwise `Type`.
    pub fn settle_kinds(&mut self) {
        let generalise = self.has(Extension::PolyKinds);
        self.about_kinds(|this| {
            for kind in this.kinds.unsettled.drain(..) {
                kind.each_variable(|variable| {
                    match variable.is_flexible() && variable.level.get() == u32::MAX {
                        true if generalise => variable.rigidity.set(Rigidity::Generalised),
                        true => variable.solve(Type::Star),
                        false => {}
                    }
                });
            }
        });
    }

    pub fn check_context_kinds(&mut self, context: &[ast::Type]) {
        context
            .iter()
            .for_each(|predicate| self.check_kind(predicate, &CONSTRAINT));
    }

    pub fn check_kind(&mut self, ty: &ast::Type, expected: &Type) {
        self.place = ty.span;
        match (&ty.kind, expected.resolved()) {
            (TypeKind::Tuple(parts), Type::Con(known::CONSTRAINT)) => {
                return self.check_context_kinds(parts);
            }
            // `()` is also the empty constraint, the empty row and the absent field.
            (
                TypeKind::Con(name),
                Type::Con(known::CONSTRAINT | known::ROW_KIND | known::FIELD_KIND),
            ) if name.name == known::UNIT_TYPE.into() => {
                return;
            }
            (TypeKind::Forall(binders, body), Type::Con(known::CONSTRAINT)) => {
                self.require(
                    Extension::QuantifiedConstraints,
                    ty.span,
                    "a `forall` in a constraint",
                );
                self.declare_binders(binders);
                return self.check_kind(body, expected);
            }
            (TypeKind::Qualified(context, body), Type::Con(known::CONSTRAINT)) => {
                self.require(
                    Extension::QuantifiedConstraints,
                    ty.span,
                    "a `=>` in a constraint",
                );
                self.check_context_kinds(context);
                return self.check_kind(body, expected);
            }
            _ => {}
        }
        let actual = self.infer_kind(ty);
        if !self.unify_kinds(&actual, expected) {
            let actual = self.instantiate_kind(&actual);
            self.report_kind(ty.span, &actual, expected);
        }
    }

    pub fn report_kind(&mut self, span: Span, actual: &Type, expected: &Type) {
        let text = self.file.snippet(span);
        let missing = split_kind(actual)
            .0
            .len()
            .saturating_sub(split_kind(expected).0.len());
        let is_unknown = |kind: &Type| kind.variable().is_some_and(|it| it.is_flexible());
        let message = match (actual.resolved(), expected.resolved()) {
            _ if is_unknown(actual) || is_unknown(expected) => {
                format!("`{text}` would need an infinite kind")
            }
            _ if missing > 0 => format!("`{text}` needs {}", plural(missing, "more type argument")),
            (Type::Con(known::CONSTRAINT), Type::Star) => {
                format!("`{text}` is a constraint, not a type")
            }
            (Type::Star, Type::Con(known::CONSTRAINT)) => {
                format!("`{text}` is a type, not a constraint")
            }
            _ => format!("`{text}` has the wrong kind"),
        };
        let mut printer = Printer::default();
        let (expected, actual) = (printer.show(expected), printer.show(actual));
        let note = format!("expected the kind `{expected}`, found `{actual}`");
        self.errors
            .push(Diagnostic::error(span, message).with_note(note));
    }

    /// It may be a scheme.
    pub fn infer_kind(&mut self, ty: &ast::Type) -> Type {
        match &ty.kind {
            TypeKind::Var(name) => self.kind_of_name(*name),
            TypeKind::Con(_) | TypeKind::App(..) | TypeKind::KindApp(..) => {
                self.infer_application_kind(ty)
            }
            TypeKind::Fun(parameter, result) => {
                self.check_kind(parameter, &Type::Star);
                self.check_kind(result, &Type::Star);
                Type::Star
            }
            TypeKind::Tuple(parts) | TypeKind::UnboxedTuple(parts) => {
                let is_constraint = |this: &mut Self, part: &ast::Type| match part.spine().0.kind {
                    TypeKind::Con(name) | TypeKind::Var(name) => {
                        matches!(
                            split_kind(&this.kind_of_name(name)).1,
                            Type::Con(known::CONSTRAINT)
                        )
                    }
                    _ => false,
                };
                let constraints = parts.iter().any(|part| is_constraint(self, part));
                let kind = if constraints { CONSTRAINT } else { Type::Star };
                parts.iter().for_each(|part| self.check_kind(part, &kind));
                kind
            }
            TypeKind::Forall(binders, body) => {
                self.declare_binders(binders);
                self.infer_body_kind(body)
            }
            TypeKind::Qualified(context, body) => {
                self.check_context_kinds(context);
                self.infer_body_kind(body)
            }
            TypeKind::Annotated(inner, kind) => {
                let kind = self.kind(kind);
                self.check_kind(inner, &kind);
                kind
            }
            TypeKind::Wildcard => self.fresh_kind(),
            TypeKind::Infix(..) | TypeKind::Splice(_) | TypeKind::Promoted(_) => {
                unreachable!("the renamer resolves these")
            }
        }
    }

    /// That of what follows a `forall` or a context.
    fn infer_body_kind(&mut self, body: &ast::Type) -> Type {
        if !self.has(Extension::QuantifiedConstraints) {
            self.check_kind(body, &Type::Star);
            return Type::Star;
        }
        let kind = self.infer_kind(body);
        if kind == CONSTRAINT {
            return kind;
        }
        if !self.unify_kinds(&kind, &Type::Star) {
            self.report_kind(body.span, &kind, &Type::Star);
        }
        Type::Star
    }

    fn infer_application_kind(&mut self, ty: &ast::Type) -> Type {
        // The next argument is the last.
        let (mut head, mut arguments) = (ty, Vec::new());
        while let TypeKind::App(function, ty) | TypeKind::KindApp(function, ty) = &head.kind {
            let is_kind = matches!(head.kind, TypeKind::KindApp(..));
            arguments.push(Argument {
                ty,
                is_kind,
                whole: head.span,
            });
            head = function;
        }
        let visible = |arguments: &[Argument]| arguments.iter().filter(|it| !it.is_kind).count();
        // For a family that is indexed by its result: how many arguments follow the call.
        let mut after_call = None;
        let mut kind = match head.kind {
            TypeKind::Con(name) => {
                let kind = self.kind_of_name(name);
                if let (Type::Forall(_), Name::Global(name)) = (&kind, name.name) {
                    let arity = self.indexed_arity(name);
                    after_call = arity.and_then(|arity| visible(&arguments).checked_sub(arity));
                }
                kind
            }
            _ => self.infer_kind(head),
        };
        loop {
            let is_next_a_kind = arguments.last().is_some_and(|it| it.is_kind);
            if (after_call.take_if(|left| !is_next_a_kind && *left == visible(&arguments)))
                .is_some()
            {
                kind = self.instantiate_kind(&kind);
                self.kinds.results.insert(head.span.start, kind.clone());
                self.kinds.unsettled.push(kind.clone());
            }
            let Some(&Argument { ty, is_kind, whole }) = arguments.last() else {
                return kind;
            };
            if let Type::Forall(forall) = kind.resolved() {
                kind = self.apply_scheme(&forall, &mut arguments);
                continue;
            }
            arguments.pop();
            let (parameter, result) = match kind.as_function() {
                _ if is_kind => {
                    let head = self.file.snippet(head.span);
                    self.error(
                        ty.span,
                        format!("the kind of `{head}` has no variable left for this `@`"),
                    );
                    return self.fresh_kind();
                }
                Some(parts) => parts,
                None => {
                    let (parameter, result) = (self.fresh_kind(), self.fresh_kind());
                    if !self.unify_kinds(&kind, &Type::function(parameter.clone(), result.clone()))
                    {
                        let head = self.file.snippet(head.span);
                        self.error(
                            whole,
                            format!("`{head}` is applied to too many type arguments"),
                        );
                        return self.fresh_kind();
                    }
                    (parameter, result)
                }
            };
            self.check_kind(ty, &parameter);
            kind = result;
        }
    }

    /// The body of `forall`, at those of the next arguments that are for its binders.
    fn apply_scheme(&mut self, forall: &Forall, arguments: &mut Vec<Argument>) -> Type {
        let types = Vec::from_iter(forall.binders.iter().map(|_| self.fresh_kind()));
        let mut kinds = None;
        for (index, binder) in forall.binders.iter().enumerate() {
            let is_for_it = |argument: &mut Argument| match binder.visibility {
                Visibility::Inferred => false,
                Visibility::Specified => argument.is_kind,
                Visibility::Required => !argument.is_kind,
            };
            let Some(Argument { ty, .. }) = arguments.pop_if(is_for_it) else {
                continue;
            };
            let kinds = kinds.get_or_insert_with(|| self.binder_kinds(&forall.binders, &types));
            if let Some(given) = self.kind_at(ty, &kinds[index]) {
                self.unify_kinds(&types[index], &given);
            }
        }
        forall.body.open(&types)
    }

    fn kind_of_name(&mut self, name: Ident) -> Type {
        let kind = match name.name {
            Name::Global(global) => {
                let kind = self.kind_of_constructor(global);
                if kind.is_none() && global.namespace == Namespace::Value {
                    let message = format!("`{name}` cannot be used in a type here");
                    let note = "only a constructor of a data type that is declared earlier can be promoted";
                    self.errors
                        .push(Diagnostic::error(name.span, message).with_note(note));
                } else if let (Namespace::Value, Some(Type::Forall(it))) = (global.namespace, &kind)
                    && (it.context.iter()).any(|it| it.head_name() != Some(known::EQUALITY))
                {
                    let message = format!("`{name}` has a context, so it cannot be used in a type");
                    self.error(name.span, message);
                }
                kind
            }
            _ => match self.type_variables.get(&name.local().id).cloned() {
                Some(Type::Var(own)) => {
                    let current = Type::Var(own.clone()).variable();
                    (current.and_then(|it| it.kind.get().cloned()))
                        .or_else(|| own.kind.get().cloned())
                }
                ty => ty.and_then(|ty| self.kind_of(&ty)),
            },
        };
        kind.unwrap_or_else(|| self.fresh_kind())
    }

    /// The kind that an annotation writes.
    pub fn kind(&mut self, written: &ast::Type) -> Type {
        self.check_kind_extensions(written);
        self.kind_at(written, &Type::Star)
            .unwrap_or_else(|| self.fresh_kind())
    }

    fn kind_at(&mut self, written: &ast::Type, kind: &Type) -> Option<Type> {
        self.attempt(|this| this.check_kind(written, kind))?;
        if let TypeKind::Wildcard = written.kind {
            return Some(self.fresh_kind());
        }
        self.about_kinds(|this| this.attempt(|this| this.convert(written)))
    }

    fn check_kind_extensions(&mut self, written: &ast::Type) {
        match &written.kind {
            TypeKind::Var(_) => self.require(Extension::PolyKinds, written.span, "a kind variable"),
            TypeKind::Con(name)
                if name.global().module == self.module && self.data(name.global()).is_some() =>
            {
                self.require(
                    Extension::DataKinds,
                    written.span,
                    &format!("`{name}` as a kind"),
                )
            }
            TypeKind::Con(name)
                if name.global().module == self.module && self.entity(name.global()).is_none() =>
            {
                let message =
                    format!("`{name}` cannot be a kind in a declaration that it depends on");
                self.error(written.span, message)
            }
            TypeKind::App(function, _) => self.check_kind_extensions(function),
            TypeKind::Fun(from, to) => [from, to]
                .into_iter()
                .for_each(|it| self.check_kind_extensions(it)),
            _ => {}
        }
    }
}
