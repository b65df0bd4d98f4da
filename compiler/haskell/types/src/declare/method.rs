//! The bodies of instances.

use super::instance::size;
use crate::checker::Checker;
use crate::constraint::{Cause, Given, Origin};
use crate::environment::InstanceId;
use crate::interface::Method;
use crate::solve::implied_superclass;
use crate::term::{placeholder, pragma_table};
use crate::ty::{Rigidity, Type};
use crate::written::scoped_variables;
use lazyvm_core::{Declaration, Evidence, EvidenceId, Expr, Instance, InstanceMethod, Pragmas};
use lazyvm_syntax::ast::{self, BindingKind};
use lazyvm_syntax::{GlobalName, Ident, Name, Span, known};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// An instance, seen from inside its body.
pub struct Inside {
    pub span: Span,
    pub variables: Vec<Type>,
    pub head: Type,
    pub methods: Rc<[Method]>,
    dictionary: EvidenceId,
}

/// The place, name and clauses of each method in the body of a class or instance.
pub fn definitions(body: &ast::Bindings) -> FxHashMap<Name, (Span, Ident, &[ast::Clause])> {
    let methods = body.iter().filter_map(|binding| match &binding.kind {
        BindingKind::Function { name, clauses } => {
            Some((name.name, (binding.span, *name, &clauses[..])))
        }
        _ => None,
    });
    methods.collect()
}

/// Of two signatures for one name, the later wins.
pub fn by_name<'s>(
    signatures: impl IntoIterator<Item = &'s ast::Signature>,
) -> FxHashMap<Name, &'s ast::Signature> {
    signatures
        .into_iter()
        .map(|signature| (signature.name.name, signature))
        .collect()
}

impl Checker<'_> {
    pub(super) fn check_written_instance(&mut self, id: InstanceId, written: &ast::InstanceDecl) {
        self.check_instance(id, written.head.span, Cause::Superclass, |this, inside| {
            let names = written.head.forall.iter().map(|binder| binder.name);
            this.alias_type_variables(names, &inside.variables);
            this.check_methods(inside, &written.body)
        });
    }

    /// Emits an instance whose methods `methods` makes, with the instance's context given.
    pub(super) fn check_instance(
        &mut self,
        id: InstanceId,
        span: Span,
        cause: Cause,
        methods: impl FnOnce(&mut Self, &Inside) -> Vec<InstanceMethod>,
    ) {
        let instance = self.environment.instance(id);
        let Some(class) = self.class(instance.reference.class.name) else {
            return;
        };
        let mark = self.open_scope();
        let variables = self.new_variables(&instance.binders, Rigidity::Instance);
        let context: Vec<_> = instance
            .context
            .iter()
            .map(|ty| self.give(ty.open(&variables)))
            .collect();
        let given = context
            .iter()
            .map(|&local| self.tables.add_evidence(Evidence::Given(local)));
        let dictionary = Evidence::Instance(instance.reference, given.collect());
        let dictionary = self.tables.add_evidence(dictionary);

        let head = instance.head.open(&variables);
        let arguments = head.arguments();
        let large = (instance.context.iter().zip(&context))
            .filter(|(ty, _)| size(&ty.open(&variables)) >= size(&head));
        let circular = large.flat_map(|(_, local)| &self.dictionaries[local].superclasses);
        let circular = Vec::from_iter(circular.copied());
        let direct = (instance.context.iter().zip(&context)).map(|(ty, local)| Given {
            predicate: ty.open(&variables),
            evidence: self.dictionaries[local].evidence,
        });
        let direct = Vec::from_iter(direct.filter(|_| !circular.is_empty()));
        let superclasses = (class.superclasses.iter())
            .map(|ty| {
                let (origin, predicate) = (cause.at(span), ty.open(&arguments));
                let implied = implied_superclass(class.reference.name, &predicate);
                self.want_superclass(origin, predicate, implied, &circular, &direct)
            })
            .collect();
        let inside = Inside {
            span,
            variables,
            head,
            methods: self.methods(class.reference.name),
            dictionary,
        };
        let methods = methods(self, &inside);
        self.close_scopes(mark);
        self.finish_declaration();
        let instance = Instance {
            span,
            instance: instance.reference,
            context,
            superclasses,
            methods,
        };
        self.output.push(Declaration::Instance(instance));
    }

    /// A constraint that is no smaller than the instance's head may have got its own superclasses
    /// from this instance. So the givens that may be `circular` are used only if nothing else will do.
    /// `direct` is the context itself, of which a part may be known so far only as one of those.
    /// For what is `implied`, see Note [Implied instances].
    fn want_superclass(
        &mut self,
        origin: Origin,
        predicate: Type,
        implied: Option<Type>,
        circular: &[EvidenceId],
        direct: &[Given],
    ) -> EvidenceId {
        let is_tried = !circular.is_empty() || implied.is_some();
        if is_tried && predicate.head_name() != Some(known::EQUALITY) {
            let (givens, outer) = (self.givens.clone(), std::mem::take(&mut self.wanted));
            self.givens.retain(|it| !circular.contains(&it.evidence));
            self.givens.extend_from_slice(direct);
            let evidence = self.want(origin, predicate.clone());
            self.solve();
            self.givens = givens;
            if std::mem::replace(&mut self.wanted, outer).is_empty() {
                return evidence;
            }
        }
        self.want(origin, implied.unwrap_or(predicate))
    }

    pub(super) fn check_methods(
        &mut self,
        inside: &Inside,
        body: &ast::Bindings,
    ) -> Vec<InstanceMethod> {
        let pragmas = pragma_table(&body.pragmas);
        let arguments = inside.head.arguments();
        let (definitions, signatures) = (definitions(body), by_name(&body.signatures));
        if let Some(class) = inside.head.head_name() {
            let is_defined = |method: GlobalName| definitions.contains_key(&method.into());
            self.warn_of_missing_methods(inside.span, class, &inside.methods, is_defined);
        }
        let check = |method: &Method| {
            let value = match definitions.get(&method.name.into()).copied() {
                Some((span, name, clauses)) => {
                    let signature = signatures.get(&name.name).copied();
                    Some(self.check_method(
                        span,
                        name,
                        clauses,
                        signature,
                        &method.ty.open(&arguments),
                    ))
                }
                None => self.default_method(inside, method, &arguments),
            };
            let pragmas: Pragmas = pragmas
                .get(&method.name.into())
                .copied()
                .unwrap_or_default();
            InstanceMethod {
                name: method.name,
                pragmas,
                value,
            }
        };
        inside.methods.iter().map(check).collect()
    }

    fn check_method(
        &mut self,
        span: Span,
        name: Ident,
        clauses: &[ast::Clause],
        signature: Option<&ast::Signature>,
        expected: &Type,
    ) -> Expr {
        let check = |this: &mut Self, body: &Type| this.check_clauses(span, name, clauses, body);
        let Some(signature) = signature else {
            return self.under_signature(expected, &[], check);
        };
        let Some(declared) = self.signature(&signature.ty) else {
            return placeholder();
        };
        let value = self.under_signature(&declared, &scoped_variables(&signature.ty), check);
        self.convert_method(
            Cause::Signature.at(signature.ty.ty.span),
            value,
            &declared,
            expected,
        )
    }

    fn default_method(
        &mut self,
        inside: &Inside,
        method: &Method,
        arguments: &[Type],
    ) -> Option<Expr> {
        let (global, ty) = method.default.as_ref()?;
        let value =
            Expr::Global(*global).apply(inside.span, vec![Expr::Dictionary(inside.dictionary)]);
        if *ty == method.ty {
            return Some(value);
        }
        let origin = Cause::DefaultMethod(method.name.name).at(inside.span);
        Some(self.convert_method(
            origin,
            value,
            &ty.open(arguments),
            &method.ty.open(arguments),
        ))
    }

    fn convert_method(
        &mut self,
        origin: Origin,
        value: Expr,
        actual: &Type,
        expected: &Type,
    ) -> Expr {
        if actual == expected {
            value
        } else {
            self.subsume(origin, value, actual, expected)
        }
    }
}
