//! Families, and their instances. See Note [Families].

use super::data::{DataHead, Fixities};
use super::instance::{OpenInstance, is_smaller};
use crate::checker::Checker;
use crate::interface::{ClassPositions, Data, Entity, Family, Instance, ParameterNames};
use crate::kind::{result_kind, split_kind};
use crate::ty::{Rigidity, Type};
use crate::written::Bound;
use lazyvm_syntax::ast::{self, TypeDecl, TypeKind, Visibility};
use lazyvm_syntax::{Extension, GlobalName, Namespace, Span, known};
use std::rc::Rc;

const WILDCARD: &str = "_";

type Equation = ast::Equation<ast::Type>;

impl Checker<'_> {
    /// Without its equations, which may need the rest of its group.
    pub(super) fn declare_family(
        &mut self,
        declaration: &TypeDecl,
        family: &ast::FamilyDecl,
        class: Option<&TypeDecl>,
    ) {
        let position = |of: &TypeDecl, name| of.params.iter().position(|it| it.name.name == name);
        let (kind, parameters) = (
            self.declared_kind(declaration),
            ParameterNames::of(declaration),
        );
        let is_indexed_by_result = self.kinds.indexed.contains_key(&declaration.name.global());
        if let Some(class) = class.filter(|it| !it.params.is_empty())
            && (declaration.variables().iter()).all(|it| position(class, it.name.name).is_none())
            && class.kind_variables.is_empty()
        {
            let message = format!("`{}` has no parameter of its class", declaration.name);
            self.error(class.span, message);
        }
        let class_positions = class.map(|class| {
            let params = declaration.params.iter();
            (params.map(|it| position(class, it.name.name)))
                .chain(is_indexed_by_result.then_some(None))
                .collect()
        });
        let entity = if family.is_data {
            let (constructors, roles) = Default::default();
            Entity::Data(Rc::new(Data {
                kind,
                parameters,
                constructors,
                newtype: false,
                roles,
                is_family: true,
                class_positions,
            }))
        } else {
            Entity::Family(Rc::new(Family {
                kind,
                parameters,
                is_indexed_by_result,
                arity: declaration.params.len() as u32,
                equations: family.equations.as_ref().map(|_| Vec::new()),
                injective: family
                    .injective
                    .iter()
                    .filter_map(|it| position(declaration, it.name))
                    .collect(),
                class_positions,
                default: None,
            }))
        };
        self.environment.declare(declaration.name.global(), entity);
    }

    pub(super) fn close_family(&mut self, name: GlobalName, written: &[Equation]) {
        let mut equations = Vec::new();
        for equation in written {
            let Some(mut instance) = self.convert_equation(Bound::default(), equation) else {
                continue;
            };
            guard_applications(&mut instance);
            if instance.reference.class.name != name {
                self.error(
                    equation.span,
                    format!("this equation must be one of `{}`", name.name),
                );
                continue;
            }
            equations.push(Rc::new(instance));
        }
        for (index, instance) in equations.iter().enumerate() {
            self.check_injective(written[index].span, instance, &equations, Some(index));
        }
        self.amend_family(name, |family| family.equations = Some(equations));
    }

    pub(super) fn declare_family_defaults(&mut self, class: &ast::ClassDecl) {
        for equation in &class.family_defaults {
            let Some(instance) = self.convert_equation(Bound::default(), equation) else {
                continue;
            };
            let name = instance.reference.class.name;
            let mut arguments = instance.head.arguments();
            arguments.pop_if(|last| result_kind(last).is_some());
            let is_new_variable = |(index, it): (usize, &Type)| {
                matches!(it, Type::Bound { .. }) && !arguments[..index].contains(it)
            };
            if class.families.iter().all(|it| it.name.global() != name) {
                self.error(
                    equation.span,
                    format!("`{}` is not a family of this class", name.name),
                );
            } else if !arguments.iter().enumerate().all(is_new_variable) {
                self.error(
                    equation.left.span,
                    "the arguments of a default must be distinct variables".to_owned(),
                );
            } else if self.family(name).is_some_and(|it| it.default.is_some()) {
                self.error(equation.span, format!("`{}` has two defaults", name.name));
            } else {
                self.amend_family(name, |family| family.default = Some(Rc::new(instance)));
            }
        }
    }

    fn amend_family(&mut self, name: GlobalName, amend: impl FnOnce(&mut Family)) {
        if let Some(mut family) = self.family(name) {
            amend(Rc::make_mut(&mut family));
            self.environment.declare(name, Entity::Family(family));
        }
    }

    /// `outer` are the variables of the instance around it. `None` after an error.
    fn convert_equation(&mut self, mut bound: Bound, written: &Equation) -> Option<Instance> {
        bound.extend(self.bound_by(&written.forall));
        let family = written.left.spine().0;
        if let Some(kind) = self.kinds.results.get(&family.span.start) {
            // The equation is for any value of the variables in the kind of its result.
            kind.each_variable(|variable| {
                let variable = Type::Var(variable.clone());
                if !bound.variables.contains(&variable) {
                    bound.push(variable, Visibility::Inferred);
                }
            });
        }
        self.kinds.enclose(&bound);
        let (left, value) =
            self.attempt(|this| (this.convert(&written.left), this.convert(&written.right)))?;
        let is_family = match family.kind {
            TypeKind::Con(name) => self.family(name.global()).is_some(),
            _ => false,
        };
        let (Type::Call(call), true) = (&left, is_family) else {
            let message =
                "the left side must be a type family, with an argument for each parameter";
            self.error(written.left.span, message.to_owned());
            return None;
        };
        let head = call.as_head();
        self.attempt(|this| {
            this.check_patterns(written.left.span, &head);
            this.check_monotype(written.right.span, &value);
            let is_loose = |ty: &Type| {
                ty.variable()
                    .is_some_and(|it| value.mentions(&it) && !head.mentions(&it))
            };
            if let Some(loose) = bound
                .variables
                .iter()
                .find(|it| is_loose(it) && bound.projection_of(it).is_none())
            {
                this.error(
                    written.right.span,
                    format!("the left side does not mention `{loose}`"),
                );
            }
            let grows = |inner: Type| inner.has_own_call() || !is_smaller(&inner, &head);
            if value.any(&mut |part| matches!(part, Type::Call(it) if grows(it.as_head()))) {
                let what = "a family on the right that is nested, or no smaller than the left,";
                this.require(Extension::UndecidableInstances, written.span, what);
            }
        })?;
        Some(self.equation(bound, &head, &value))
    }

    /// Checks the head of an instance of a class or a family.
    pub(super) fn check_patterns(&mut self, span: Span, head: &Type) {
        self.check_monotype(span, head);
        if head.has_own_call() {
            self.error(
                span,
                format!("an instance cannot match on a type family, as `{head}` does"),
            );
        }
    }

    fn equation(&mut self, bound: Bound, head: &Type, value: &Type) -> Instance {
        let name = head.head_name().expect("a family is applied");
        let open = OpenInstance {
            bound,
            context: Vec::new(),
            head: head.clone(),
            overlap: None,
        };
        self.close_instance(
            name,
            lazyvm_core::ClassRef { name, slots: 0 },
            &open,
            Some(value),
        )
    }

    /// Declares an instance of an open family that the compiler has written.
    pub(super) fn add_equation(&mut self, span: Span, bound: Bound, head: &Type, value: &Type) {
        let instance = self.equation(bound, head, value);
        self.add_open_equation(span, instance);
    }

    fn add_open_equation(&mut self, span: Span, instance: Instance) {
        let (name, (head, _)) = (instance.reference.class.name, self.open_equation(&instance));
        let others = match instance.reference.head {
            None => self.instances_that_may_unify(name, &head),
            known => self.instances_that_may_match(name, known, &head),
        };
        if let Some(other) = others
            .iter()
            .find(|other| !self.are_compatible(&instance, other))
        {
            // Like GHC, it blames the first.
            let own = self
                .families
                .places
                .iter()
                .find(|it| Rc::ptr_eq(&it.0, other));
            let (span, other) = (own.map_or(span, |it| it.1), self.open_equation(other).0);
            return self.error(
                span,
                format!("the instances `{head}` and `{other}` conflict"),
            );
        }
        if self.family(name).is_some_and(|it| !it.injective.is_empty()) {
            let all = self.instances_that_may_unify(name, &Type::bound(0));
            self.check_injective(span, &instance, &all, None);
        }
        let id = self.environment.declare_instance(instance);
        self.families
            .places
            .push((self.environment.instance(id), span));
    }

    /// `index` is the place of `instance` among `others`, if they are a closed family's.
    fn check_injective(
        &mut self,
        span: Span,
        instance: &Instance,
        others: &[Rc<Instance>],
        index: Option<usize>,
    ) {
        let name = instance.reference.class.name;
        let Some(family) = self.family(name).filter(|it| !it.injective.is_empty()) else {
            return;
        };
        let mut later = (others.iter().enumerate()).skip(index.map_or(0, |index| index + 1));
        let is_injective = self.is_injective_alone(instance, &family.injective)
            && later.all(|(place, other)| {
                let earlier = &others[..index.map_or(0, |_| place)];
                self.are_injective(instance, other, &family.injective, earlier)
            });
        if !is_injective {
            let message = format!("this equation breaks the injectivity of `{}`", name.name);
            self.error(span, message);
        }
    }

    /// `class` is the instance that they are part of.
    pub(super) fn declare_family_instances<'d>(
        &mut self,
        class: Option<(Span, &OpenInstance)>,
        written: &'d ast::FamilyInstances,
        fixities: &Fixities,
    ) -> Vec<DataHead<'d>> {
        let outer = || class.map_or_else(Bound::default, |(_, it)| it.bound.clone());
        let mut defined = Vec::new();
        for equation in &written.types {
            let checked = self.attempt(|this| this.check_equation_kinds(equation));
            self.settle_kinds();
            if let Some((_, instance)) = class {
                self.fill_wildcards(equation, instance);
            }
            if let Some(instance) = checked.and_then(|()| self.convert_equation(outer(), equation))
            {
                defined.push(instance.reference.class.name);
                let placed = self.attempt(|this| {
                    if let Type::Call(call) = this.convert(&equation.left) {
                        let class = class.map(|it| it.1);
                        this.check_placement(equation.left.span, &call.as_head(), class);
                    }
                });
                if placed.is_some() {
                    self.add_open_equation(equation.span, instance);
                }
            }
        }
        if let Some((span, instance)) = class {
            self.apply_family_defaults(span, instance, &defined);
        }
        let data = written.data.iter();
        data.filter_map(|it| {
            let head = self.declare_data_instance(outer(), it, fixities)?;
            self.check_placement(it.left.span, &head.result, class.map(|it| it.1));
            Some(head)
        })
        .collect()
    }

    /// A wildcard in the place of a parameter of the class stands for the type of `instance`.
    fn fill_wildcards(&mut self, written: &Equation, instance: &OpenInstance) {
        let (family, arguments) = written.left.spine();
        let TypeKind::Con(family) = family.kind else {
            return;
        };
        let positions = self.class_positions(family.global()).unwrap_or_default();
        let types = instance.head.arguments();
        for (argument, position) in arguments.into_iter().zip(positions) {
            if let (TypeKind::Var(name), Some(position)) = (&argument.kind, position)
                && name.symbol().as_str() == WILDCARD
                && position < types.len()
            {
                self.alias_type_variables([*name], &types[position..]);
            }
        }
    }

    /// An associated family has its instances in those of its class, and at their types.
    fn check_placement(&mut self, span: Span, head: &Type, instance: Option<&OpenInstance>) {
        let family = head.head_name().expect("a family is applied");
        let name = family.name;
        let class = instance.and_then(|it| self.class_of(&it.head));
        let is_closed = self.family(family).is_some_and(|it| it.equations.is_some());
        let message = match (self.class_positions(family), class) {
            _ if is_closed => {
                format!("the family `{name}` is closed, so it cannot have more instances")
            }
            (None, None) => return,
            (Some(_), None) => {
                format!("an instance of `{name}` must be inside an instance of its class")
            }
            (Some(positions), Some((class, types))) if class.families.contains(&family) => {
                let is_wild = |ty: &Type| ty.any_variable(|it| it.name.as_str() == WILDCARD);
                let mut pairs = (head.arguments().into_iter().zip(positions))
                    .filter_map(|(ty, at)| Some((ty, &types[at?])));
                match pairs.find(|(ours, theirs)| ours != *theirs && !is_wild(ours)) {
                    Some((ours, theirs)) => {
                        format!("this has `{ours}` where the instance of the class has `{theirs}`")
                    }
                    None => return,
                }
            }
            _ => format!("`{name}` is not a family of this class"),
        };
        self.error(span, message);
    }

    /// `None` unless it is an associated family, of types or of data.
    fn class_positions(&mut self, family: GlobalName) -> Option<ClassPositions> {
        match self.entity(family)? {
            Entity::Family(family) => family.class_positions.clone(),
            Entity::Data(data) => data.class_positions.clone(),
            _ => None,
        }
    }

    /// Each family of the class at the types of `instance`, with the variables that this needs.
    pub(super) fn associated_heads(
        &mut self,
        instance: &OpenInstance,
    ) -> Vec<(Rc<Family>, Bound, Type)> {
        let Some((class, types)) = self.class_of(&instance.head) else {
            return Vec::new();
        };
        let head = |&name: &GlobalName| {
            let (family, mut bound) = (self.family(name)?, instance.bound.clone());
            let arguments =
                family
                    .class_positions
                    .iter()
                    .flatten()
                    .map(|position| match position {
                        Some(position) => types[*position].clone(),
                        None => {
                            let extra = self.new_variable(known::sym::ELEMENT, Rigidity::Universal);
                            bound.push(extra.clone(), Visibility::Specified);
                            extra
                        }
                    });
            let head = Type::Con(name).apps(arguments);
            Some((family, bound, head))
        };
        class.families.iter().filter_map(head).collect()
    }

    pub(super) fn apply_family_defaults(
        &mut self,
        span: Span,
        instance: &OpenInstance,
        defined: &[GlobalName],
    ) {
        for (family, bound, head) in self.associated_heads(instance) {
            if let Some(default) = &family.default
                && !defined.contains(&default.reference.class.name)
                && let Some(value) = self.value_at(default, &head)
            {
                self.add_equation(span, bound, &head, &value);
            }
        }
    }

    fn declare_data_instance<'d>(
        &mut self,
        mut bound: Bound,
        written: &'d ast::Equation<ast::DataDecl>,
        fixities: &Fixities,
    ) -> Option<DataHead<'d>> {
        let (span, data) = (written.left.span, &written.right);
        let kind = self.attempt(|this| {
            this.declare_binders(&written.forall);
            let kind = data
                .result_kind
                .as_ref()
                .map_or(Type::Star, |it| this.kind(it));
            this.check_kind(&written.left, &kind);
            this.check_data_result(span, &kind);
            this.check_data_kinds(data);
            kind
        });
        self.settle_kinds();
        let (kind, mut result) = (kind?, self.attempt(|this| this.convert(&written.left))?);
        if !result
            .head_name()
            .and_then(|it| self.data(it))
            .is_some_and(|it| it.is_family)
        {
            self.error(span, format!("`{}` is not a data family", result.head()));
            return None;
        }
        self.attempt(|this| this.check_patterns(span, &result))?;
        bound.extend(self.bound_by(&written.forall));
        // What occurs only in kinds is no parameter of the constructors.
        let (mut parameters, others) = bound.partition(|it| result.any(&mut |part| part == it));
        for other in &others.variables {
            if let Type::Var(variable) = other
                && let Some(path) = parameters.projection_of(other)
            {
                let names = written
                    .forall
                    .iter()
                    .map(|it| it.name)
                    .filter(|it| it.symbol() == variable.name);
                self.alias_type_variables(names, &[path]);
            }
        }
        let declared = parameters.variables.len();
        for _ in split_kind(&kind).0 {
            let extra = self.new_variable(known::sym::ELEMENT, Rigidity::Universal);
            parameters.push(extra.clone(), Visibility::Specified);
            result = result.app(extra);
        }
        let name = GlobalName {
            namespace: Namespace::Type,
            ..self.instance_name(&result)
        };
        self.add_equation(
            span,
            parameters.clone(),
            &result,
            &Type::Con(name).apps(parameters.variables.clone()),
        );
        let is_complete = parameters.variables.len() == declared;
        let head = DataHead {
            span: written.span,
            name,
            names: Default::default(),
            kind_variables: Bound::default(),
            kind: Type::Star,
            parameters,
            result,
            is_complete,
            data,
        };
        self.declare_data(&head, fixities);

        Some(head)
    }
}

/// The kind of `f a` does not tell that of `a`. So where a pattern applies a variable, the equation
/// is only for the kinds that it has, and a later one may be for the others.
fn guard_applications(equation: &mut Instance) {
    let (binders, mut applied) = (&equation.binders, Vec::new());
    equation.head.any(&mut |part| {
        if let (Type::App(_), Type::Bound { index, .. }) = (part, part.head()) {
            applied.push(index as usize);
        }
        false
    });
    let is_related = |kind: &Type| {
        kind.any(&mut |part| {
            matches!(part, Type::Bound { .. })
                && (applied.iter()).any(|&it| binders[it].kind.any(&mut |other| other == part))
        })
    };
    let related = (0..binders.len()).filter(|&it| is_related(&binders[it].kind));
    equation
        .guards
        .extend(related.chain(applied.iter().copied()));
    equation.guards.sort_unstable();
    equation.guards.dedup();
}
