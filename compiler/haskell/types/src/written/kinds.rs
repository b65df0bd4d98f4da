//! Kind inference for written types. It records the kind of every type variable.

use crate::checker::Checker;
use crate::interface::Entity;
use crate::kind::Kind;
use crate::report::plural;
use lazyvm_syntax::ast::{self, TypeKind};
use lazyvm_syntax::{Diagnostic, Extension, Ident, Name, known};

impl Checker<'_> {
    pub fn check_signature_kind(&mut self, signature: &ast::SigType, expected: &Kind) {
        self.declare_kinds(&signature.implicit);
        self.check_kind(&signature.ty, expected);
    }

    pub fn declare_kinds(&mut self, variables: &[Ident]) {
        for variable in variables {
            self.declare_kind(variable.name, Kind::unknown());
        }
    }

    pub fn declare_binder_kinds(&mut self, binders: &[ast::TypeBinder]) -> Vec<Kind> {
        let declare = |binder: &ast::TypeBinder| {
            let kind = binder
                .kind
                .as_ref()
                .map_or_else(Kind::unknown, |kind| self.kind(kind));
            self.declare_kind(binder.name.name, kind.clone());
            kind
        };
        binders.iter().map(declare).collect()
    }

    pub fn declare_kind(&mut self, name: Name, kind: Kind) {
        self.unsettled_kinds.push(kind.clone());
        self.kinds.insert(name, kind);
    }

    /// Chooses a kind for everything that nothing has constrained.
    pub fn settle_kinds(&mut self) {
        let default = if self.has(Extension::PolyKinds) {
            Kind::Any
        } else {
            Kind::Type
        };
        for kind in self.unsettled_kinds.drain(..) {
            kind.settled(&default);
        }
    }

    /// The kind of a type variable, or of a type that is being declared, after it has settled.
    pub fn settled_kind(&self, name: Name) -> Kind {
        self.kinds
            .get(&name)
            .map_or(Kind::Any, |kind| kind.settled(&Kind::Type))
    }

    pub fn check_context_kinds(&mut self, context: &[ast::Type]) {
        context
            .iter()
            .for_each(|predicate| self.check_kind(predicate, &Kind::Constraint));
    }

    pub fn check_kind(&mut self, ty: &ast::Type, expected: &Kind) {
        self.place = ty.span;
        let wants_constraint = matches!(expected.resolved(), Kind::Constraint);
        match &ty.kind {
            TypeKind::Tuple(parts) if wants_constraint => return self.check_context_kinds(parts),
            // `()` is also the empty constraint, the empty row and the absent field.
            TypeKind::Con(name)
                if name.name == known::UNIT_TYPE.into()
                    && matches!(
                        expected.resolved(),
                        Kind::Constraint | Kind::Row | Kind::Field
                    ) =>
            {
                return;
            }
            _ => {}
        }
        let actual = self.infer_kind(ty);
        if actual.unify(expected) {
            return;
        }
        let text = self.file.snippet(ty.span);
        let missing = actual
            .split()
            .0
            .len()
            .saturating_sub(expected.split().0.len());
        let message = match (actual.resolved(), expected.resolved()) {
            (Kind::Unknown(_), _) | (_, Kind::Unknown(_)) => {
                format!("`{text}` would need an infinite kind")
            }
            _ if missing > 0 => format!("`{text}` needs {}", plural(missing, "more type argument")),
            (Kind::Constraint, Kind::Type) => format!("`{text}` is a constraint, not a type"),
            (Kind::Type, Kind::Constraint) => format!("`{text}` is a type, not a constraint"),
            _ => format!("`{text}` has the wrong kind"),
        };
        let note = format!("expected the kind `{expected}`, found `{actual}`");
        self.errors
            .push(Diagnostic::error(ty.span, message).with_note(note));
    }

    pub fn infer_kind(&mut self, ty: &ast::Type) -> Kind {
        match &ty.kind {
            TypeKind::Var(name) | TypeKind::Con(name) => self.kind_of_name(*name),
            TypeKind::App(function, argument) => {
                let kind = self.infer_kind(function);
                self.apply_kind(ty, &kind, argument)
            }
            TypeKind::Fun(parameter, result) => {
                self.check_kind(parameter, &Kind::Type);
                self.check_kind(result, &Kind::Type);
                Kind::Type
            }
            TypeKind::Tuple(parts) | TypeKind::UnboxedTuple(parts) => {
                let is_constraint = |this: &mut Self, part: &ast::Type| match part.spine().0.kind {
                    TypeKind::Con(name) | TypeKind::Var(name) => {
                        matches!(this.kind_of_name(name).split().1, Kind::Constraint)
                    }
                    _ => false,
                };
                let constraints = parts.iter().any(|part| is_constraint(self, part));
                let kind = if constraints {
                    Kind::Constraint
                } else {
                    Kind::Type
                };
                parts.iter().for_each(|part| self.check_kind(part, &kind));
                kind
            }
            TypeKind::Forall(binders, body) => {
                self.declare_binder_kinds(binders);
                self.check_kind(body, &Kind::Type);
                Kind::Type
            }
            TypeKind::Qualified(context, body) => {
                self.check_context_kinds(context);
                self.check_kind(body, &Kind::Type);
                Kind::Type
            }
            TypeKind::Annotated(inner, kind) => {
                let kind = self.kind(kind);
                self.check_kind(inner, &kind);
                kind
            }
            TypeKind::Wildcard => Kind::Any,
            TypeKind::Infix(..) => unreachable!("the renamer resolves operators"),
        }
    }

    /// The kind of `whole`, in which something of kind `function` is applied to `argument`.
    fn apply_kind(&mut self, whole: &ast::Type, function: &Kind, argument: &ast::Type) -> Kind {
        let (parameter, result) = match function.resolved() {
            Kind::Function(parts) => (*parts).clone(),
            Kind::Any => (Kind::Any, Kind::Any),
            _ => {
                let (parameter, result) = (Kind::unknown(), Kind::unknown());
                if !function.unify(&Kind::function(parameter.clone(), result.clone())) {
                    let head = self.file.snippet(whole.spine().0.span);
                    self.error(
                        whole.span,
                        format!("`{head}` is applied to too many type arguments"),
                    );
                    return Kind::Any;
                }
                (parameter, result)
            }
        };
        self.check_kind(argument, &parameter);
        result
    }

    pub fn kind_of_name(&mut self, name: Ident) -> Kind {
        if let Some(global) = name.name.as_global() {
            match self.entity(global) {
                Some(Entity::Data(data)) => return data.kind.clone(),
                Some(Entity::Synonym(synonym)) => return synonym.kind.clone(),
                Some(Entity::Class(class)) => return class.kind.clone(),
                _ => {}
            }
        }
        self.kinds.get(&name.name).cloned().unwrap_or(Kind::Any)
    }

    /// The kind that an annotation writes.
    pub fn kind(&mut self, written: &ast::Type) -> Kind {
        match &written.kind {
            TypeKind::Con(name) if name.name == known::TYPE.into() => Kind::Type,
            TypeKind::Con(name) if name.name == known::CONSTRAINT.into() => Kind::Constraint,
            TypeKind::Con(name) if name.name == known::ROW_KIND.into() => Kind::Row,
            TypeKind::Fun(from, to) => Kind::function(self.kind(from), self.kind(to)),
            TypeKind::Var(_) => {
                self.require(Extension::PolyKinds, written.span, "a kind variable");
                Kind::Any
            }
            _ => {
                let text = self.file.snippet(written.span);
                let message =
                    format!("`{text}` as a kind needs DataKinds, which lazyvm does not have");
                self.error(written.span, message);
                Kind::Any
            }
        }
    }
}
