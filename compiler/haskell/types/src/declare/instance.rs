//! The heads of instances, and the rules that keep a set of instances coherent and terminating.

use crate::checker::Checker;
use crate::environment::InstanceId;
use crate::interface::{Class, Entity, Instance, Overlap};
use crate::kind::CONSTRAINT;
use crate::solve::instance_head;
use crate::ty::Type;
use crate::written::Bound;
use lazyvm_core::{ClassRef, InstanceRef};
use lazyvm_syntax::ast::{self, TypeKind};
use lazyvm_syntax::{Diagnostic, Extension, GlobalName, Span, known};
use rustc_hash::FxHashSet;

/// An instance whose variables are rigid.
pub struct OpenInstance {
    pub bound: Bound,
    pub context: Vec<Type>,
    pub head: Type,
    pub overlap: Option<ast::Overlap>,
}

impl Checker<'_> {
    /// `via` may share its variables. `None` after an error.
    pub(super) fn convert_instance_head(
        &mut self,
        written: &ast::InstanceHead,
        via: Option<&ast::Type>,
    ) -> Option<OpenInstance> {
        let class = ast::Type {
            span: written.class.span,
            kind: TypeKind::Con(written.class),
        };
        let head = written
            .args
            .iter()
            .fold(class, |function, argument| ast::Type {
                span: function.span.to(argument.span),
                kind: TypeKind::App(Box::new(function), Box::new(argument.clone())),
            });
        self.attempt(|this| {
            this.declare_binders(&written.forall);
            this.check_kind(&head, &CONSTRAINT);
            if let (Some(via), Some(subject)) = (via, written.args.last()) {
                let kind = this.infer_kind(subject);
                this.check_kind(via, &kind);
            }
            this.check_context_kinds(&written.context);
            this.settle_kinds();
        })?;
        self.attempt(|this| {
            let bound = this.bound_by(&written.forall);
            this.kinds.enclose(&bound);
            let any_form = this.has(Extension::UndecidableInstances);
            let (context, head) = (
                this.convert_predicates(&written.context, any_form),
                this.convert(&head),
            );
            let instance = OpenInstance {
                bound,
                context,
                head,
                overlap: written.overlap,
            };
            this.check_instance_form(written, &instance);
            instance
        })
    }

    fn check_instance_form(&mut self, written: &ast::InstanceHead, instance: &OpenInstance) {
        let (span, head) = (written.span, &instance.head);
        self.check_patterns(span, head);
        self.refuse_implicit(span, &instance.context);
        let arguments = head.arguments();
        if arguments.len() != 1 {
            let what = "an instance that does not have exactly one type";
            self.require(Extension::MultiParamTypeClasses, span, what);
        }
        for (ty, argument) in written.args.iter().zip(&arguments) {
            let parameters = argument.arguments();
            let distinct: FxHashSet<_> = parameters
                .iter()
                .filter_map(|ty| Some(ty.variable()?.id))
                .collect();
            if argument.head_name().is_none() || distinct.len() != parameters.len() {
                let what = format!(
                    "an instance for `{argument}`, which is not a type constructor applied to distinct variables,"
                );
                self.require(Extension::FlexibleInstances, ty.span, &what);
            } else if let TypeKind::Con(name) = ty.spine().0.kind
                && let Some(Entity::Synonym(_)) = self.entity(name.global())
            {
                self.require(
                    Extension::TypeSynonymInstances,
                    ty.span,
                    "an instance for a type synonym",
                );
            }
        }
        for predicate in &instance.context {
            let is_exempt = matches!(predicate, Type::Forall(_))
                || predicate.head_name() == Some(known::EQUALITY);
            if !is_exempt && (matches!(predicate, Type::Call(_)) || !is_smaller(predicate, head)) {
                let what = format!(
                    "the constraint `{predicate}`, which may be no smaller than the instance's head,"
                );
                self.require(Extension::UndecidableInstances, span, &what);
            }
        }
        let whole = instance.bound.clone().quantify(&instance.context, head);
        self.check_unambiguous(span, &whole);
        if let Some((class, _)) = self.class_of(head) {
            self.check_dependencies(span, &class, instance);
        }
    }

    /// `None` after an error.
    pub(super) fn add_instance(&mut self, span: Span, open: &OpenInstance) -> Option<InstanceId> {
        let head = &open.head;
        let class = self.class_of(head).map(|(class, _)| class);
        let built_in = [
            known::TYPEABLE,
            known::HAS_CALL_STACK,
            known::IMPLICIT_PARAMETER,
            known::WITH_DICT,
        ];
        let Some(class) = class.filter(|class| !built_in.contains(&class.reference.name)) else {
            self.error(
                span,
                format!(
                    "`{}` is not a class that can be given instances",
                    head.head()
                ),
            );
            return None;
        };
        let name = self.instance_name(head);
        let instance = self.close_instance(name, class.reference, open, None);
        self.attempt(|this| this.check_not_duplicate(span, &instance, head))?;
        Some(self.environment.declare_instance(instance))
    }

    /// An instance of a class, or with a `value` an equation of a family.
    pub(super) fn close_instance(
        &mut self,
        name: GlobalName,
        class: ClassRef,
        open: &OpenInstance,
        value: Option<&Type>,
    ) -> Instance {
        let OpenInstance {
            bound,
            context,
            head,
            overlap,
        } = open;
        let (binders, mut restricted) = (bound.binders(), Vec::new());
        self.kind_restricted(head, &mut restricted);
        let is_used = |variable: &Type| {
            context
                .iter()
                .chain(value)
                .any(|ty| ty.any(&mut |part| part == variable))
        };
        let names_used = |part: &Type| match part {
            Type::Bound { index, .. } => bound.variables.get(*index as usize).is_some_and(is_used),
            _ => false,
        };
        let is_guard = |&index: &usize| {
            let (variable, kind) = (&bound.variables[index], &binders[index].kind);
            restricted.contains(variable)
                || !matches!(kind, Type::Star) && kind.any(&mut { names_used })
        };
        Instance {
            reference: InstanceRef {
                name,
                class,
                head: instance_head(head),
            },
            guards: (0..binders.len()).filter(is_guard).collect(),
            binders,
            context: bound.close_all(context),
            head: head.close(&bound.variables),
            overlap: self.overlap(*overlap),
            value: value.map(|ty| ty.close(&bound.variables)),
        }
    }

    /// `$Show$Maybe`, with a number if the module has several such instances.
    pub(super) fn instance_name(&mut self, head: &Type) -> GlobalName {
        let parts = [head.clone()].into_iter().chain(head.arguments());
        let parts: Vec<_> = parts
            .map(|ty| {
                ty.head_name()
                    .filter(|&it| !known::is_type_literal(it))
                    .map_or("_", |name| name.name.as_str())
            })
            .collect();
        let stem = parts.join("$");
        let count = self.instance_names.entry(stem.clone()).or_default();
        *count += 1;
        match *count {
            1 => self.hidden_global(&stem),
            count => self.hidden_global(&format!("{stem}${count}")),
        }
    }

    fn overlap(&self, pragma: Option<ast::Overlap>) -> Overlap {
        use ast::Overlap::{Incoherent, Overlappable, Overlapping, Overlaps};
        let mode = pragma
            .or(self
                .has(Extension::IncoherentInstances)
                .then_some(Incoherent))
            .or(self
                .has(Extension::OverlappingInstances)
                .then_some(Overlaps));
        Overlap {
            overlapping: matches!(mode, Some(Overlapping | Overlaps | Incoherent)),
            overlappable: matches!(mode, Some(Overlappable | Overlaps | Incoherent)),
            incoherent: mode == Some(Incoherent),
            yields: false,
        }
    }

    fn check_not_duplicate(&mut self, span: Span, instance: &Instance, head: &Type) {
        let reference = instance.reference;
        for other in self.instances_that_may_match(reference.class.name, reference.head, head) {
            if !other.overlap.yields
                && self.is_instance_of(instance, &other)
                && self.is_instance_of(&other, instance)
            {
                let mut error =
                    Diagnostic::error(span, format!("there is already an instance `{head}`"));
                if other.reference.name.module != self.module {
                    error.notes.push(format!(
                        "the module `{}` declares it",
                        other.reference.name.module
                    ));
                }
                return self.errors.push(error);
            }
        }
    }

    /// Each dependency must hold within the instance, and between it and every other.
    fn check_dependencies(&mut self, span: Span, class: &Class, instance: &OpenInstance) {
        let (head, arguments) = (&instance.head, instance.head.arguments());
        for dependency in &class.dependencies {
            let mut fixed = FxHashSet::default();
            for &i in &dependency.from {
                self.each_determined(&arguments[i], &mut |id| _ = fixed.insert(id));
            }
            let covered = |fixed: &FxHashSet<u32>| {
                dependency
                    .to
                    .iter()
                    .all(|&i| !arguments[i].any_variable(|v| !fixed.contains(&v.id)))
            };
            if !covered(&fixed) {
                self.close_over_dependencies(&instance.context, &mut fixed);
                if covered(&fixed) {
                    let what =
                        "an instance that meets a functional dependency only through its context";
                    self.require(Extension::UndecidableInstances, span, what);
                } else {
                    self.error(
                        span,
                        format!("`{head}` breaks a functional dependency of its class"),
                    );
                }
            }
            for other in self.instances_that_may_determine(class, head) {
                let closed = head.close(&instance.bound.variables);
                let ours = closed
                    .open(&self.flexible_variables(&instance.bound.binders()))
                    .arguments();
                let other = other.head.open(&self.flexible_variables(&other.binders));
                let (shown, theirs) = (other.clone(), other.arguments());
                let mut agree = |at: &[usize]| {
                    at.iter()
                        .all(|&i| self.try_unify(&ours[i], &theirs[i]).is_ok())
                };
                if agree(&dependency.from) && !agree(&dependency.to) {
                    let message =
                        format!("`{head}` and `{shown}` together break a functional dependency");
                    return self.error(span, message);
                }
            }
        }
    }
}

fn count(ty: &Type, test: impl Fn(&Type) -> bool) -> usize {
    let mut count = 0;
    ty.any(&mut |part| {
        count += usize::from(test(part));
        false
    });
    count
}

/// Its constructors and variables.
pub(super) fn size(ty: &Type) -> usize {
    count(ty, |part| !matches!(part, Type::App(_)))
}

/// Paterson's conditions: fewer constructors and variables, and no variable more often.
pub(super) fn is_smaller(predicate: &Type, head: &Type) -> bool {
    let terminates = matches!(
        predicate.head_name(),
        Some(known::TYPEABLE | known::COERCIBLE)
    ) || !predicate.any_variable(|_| true);
    terminates
        || size(predicate) < size(head)
            && !predicate.any_variable(|variable| {
                let variable = Type::Var(variable.clone());
                count(predicate, |part| *part == variable) > count(head, |part| *part == variable)
            })
}
