//! The trees of declarations, which are put back in the order of the source.

use lazyvm_syntax::ast::{
    Associativity, Binding, BindingKind, Bindings, ClassDecl, Constructor, ConstructorStyle,
    Convention, DataDecl, Direction, Equation, Expr, FamilyDecl, FamilyInstances, Field,
    ForeignDecl, InstanceDecl, InstanceHead, Module, Overlap, PatternSynonym, PragmaKind, Role,
    Signature, Strategy, Type, TypeDecl, TypeDeclKind,
};
use lazyvm_syntax::{Ident, Span, Symbol};

use super::tree::Tree;
use crate::bindings::for_each_binder;

/// Declarations, each with its place.
type Placed = Vec<(Span, Expr)>;

impl Tree<'_> {
    pub fn module(&self, module: &Module) -> Expr {
        let mut all = Placed::new();
        self.bindings(&module.bindings, &mut all);
        for decl in module.type_groups.iter().flatten() {
            self.type_declaration(decl, &mut all);
        }
        self.family_instances(&module.family_instances, &mut all);
        all.extend(
            module
                .instances
                .iter()
                .map(|it| (it.span, self.instance(it))),
        );
        all.extend(module.foreigns.iter().map(|it| (it.span, self.foreign(it))));
        for deriving in &module.derivings {
            let strategy = self.strategy(deriving.strategy, deriving.via.as_ref());
            let [context, head] = self.head(&deriving.head);
            all.push((
                deriving.head.span,
                self.node("StandaloneDerivD", [strategy, context, head]),
            ));
        }
        for default in &module.defaults {
            all.push((
                default.span,
                self.node("DefaultD", [self.each(&default.types, Self::ty)]),
            ));
        }
        for splice in &module.splices {
            self.unsupported(splice.span, "a splice of declarations");
        }
        self.in_order(all)
    }

    fn in_order(&self, mut all: Placed) -> Expr {
        all.sort_by_key(|it| it.0.start);
        self.list(all.into_iter().map(|it| it.1))
    }

    /// Those of a `let` or a `where`.
    pub fn local(&self, bindings: &Bindings) -> Expr {
        let mut all = Placed::new();
        self.bindings(bindings, &mut all);
        self.in_order(all)
    }

    fn bindings(&self, bindings: &Bindings, all: &mut Placed) {
        let mut sorted = Vec::from_iter(bindings.iter());
        sorted.sort_by_key(|it| it.span.start);
        for binding in &sorted {
            if let BindingKind::PatternSynonym(synonym) = &binding.kind
                && synonym.style == ConstructorStyle::Record
            {
                synonym
                    .params
                    .iter()
                    .for_each(|&it| self.share_with_field(it));
            }
        }
        // Their names are made first, and in order.
        sorted
            .iter()
            .for_each(|it| for_each_binder(it, |name| drop(self.name(name))));
        for signature in &bindings.signatures {
            all.push(match signature.name.symbol().is_constructor() {
                true => (
                    signature.name.span,
                    self.node(
                        "PatSynSigD",
                        [
                            self.name(signature.name),
                            self.synonym_type(&signature.ty.ty),
                        ],
                    ),
                ),
                false => self.declared("SigD", signature),
            });
        }
        all.extend(sorted.into_iter().map(|it| (it.span, self.binding(it))));
        for declared in &bindings.fixities {
            let direction = match declared.fixity.associativity {
                Associativity::Left => "InfixL",
                Associativity::Right => "InfixR",
                Associativity::None => "InfixN",
            };
            let fixity = self.node(
                "Fixity",
                [
                    self.number(declared.fixity.precedence),
                    self.node(direction, []),
                ],
            );
            all.push((
                declared.name.span,
                self.node("InfixD", [fixity, self.name(declared.name)]),
            ));
        }
        for pragma in &bindings.pragmas {
            let inline = match pragma.kind {
                PragmaKind::Inline => "Inline",
                PragmaKind::NoInline => "NoInline",
                _ => continue,
            };
            let [inline, sort, phases] =
                [inline, "FunLike", "AllPhases"].map(|it| self.node(it, []));
            let tree = self.node("InlineP", [self.name(pragma.name), inline, sort, phases]);
            all.push((pragma.name.span, self.node("PragmaD", [tree])));
        }
        for (name, value) in &bindings.implicit {
            all.push((
                value.span,
                self.node(
                    "ImplicitParamBindD",
                    [self.string(name.as_str()), self.expr(value)],
                ),
            ));
        }
    }

    fn declared(&self, constructor: &str, signature: &Signature) -> (Span, Expr) {
        let fields = [self.name(signature.name), self.ty(&signature.ty.ty)];
        (signature.name.span, self.node(constructor, fields))
    }

    fn binding(&self, binding: &Binding) -> Expr {
        match &binding.kind {
            BindingKind::Function { name, clauses } if clauses[0].pats.is_empty() => self.with_rhs(
                "ValD",
                self.node("VarP", [self.name(*name)]),
                &clauses[0].rhs,
            ),
            BindingKind::Function { name, clauses } => {
                self.node("FunD", [self.name(*name), self.each(clauses, Self::clause)])
            }
            BindingKind::Pattern { pat, rhs } => self.with_rhs("ValD", self.pat(pat), rhs),
            BindingKind::PatternSynonym(synonym) => self.pattern_synonym(synonym),
        }
    }

    fn names(&self, names: &[Ident]) -> Expr {
        self.each(names, |_, &name| self.name(name))
    }

    fn pattern_synonym(&self, synonym: &PatternSynonym) -> Expr {
        let params = match (synonym.style, &synonym.params[..]) {
            (ConstructorStyle::Infix, &[left, right]) => {
                self.node("InfixPatSyn", [self.name(left), self.name(right)])
            }
            (ConstructorStyle::Record, params) => self.node("RecordPatSyn", [self.names(params)]),
            (_, params) => self.node("PrefixPatSyn", [self.names(params)]),
        };
        let direction = match &synonym.direction {
            Direction::MatchOnly => self.node("Unidir", []),
            // The parser has made this clause out of the pattern.
            Direction::Both(clauses)
                if clauses
                    .first()
                    .is_some_and(|it| it.span.start < synonym.pat.span.end) =>
            {
                self.node("ImplBidir", [])
            }
            Direction::Both(clauses) => self.node("ExplBidir", [self.each(clauses, Self::clause)]),
        };
        self.node(
            "PatSynD",
            [
                self.name(synonym.name),
                params,
                direction,
                self.pat(&synonym.pat),
            ],
        )
    }

    fn type_declaration(&self, decl: &TypeDecl, all: &mut Placed) {
        let name = || self.name(decl.name);
        let (declared, params) = (name(), self.parameters(&decl.params));
        let tree = match &decl.kind {
            TypeDeclKind::Data(data) => self.data(["DataD", "NewtypeD"], [declared, params], data),
            TypeDeclKind::Synonym(ty) => self.node("TySynD", [declared, params, self.ty(ty)]),
            TypeDeclKind::Class(class) => self.class(declared, params, class),
            TypeDeclKind::Family(family) => self.family(declared, params, family),
        };
        all.push((decl.span, tree));
        if let Some(kind) = &decl.signature {
            all.push((
                kind.ty.span,
                self.node("KiSigD", [name(), self.ty(&kind.ty)]),
            ));
        }
        if let Some((span, roles)) = &decl.roles {
            let roles = self.each(roles, |_, role| {
                let role = match role {
                    Some(Role::Nominal) => "NominalR",
                    Some(Role::Representational) => "RepresentationalR",
                    Some(Role::Phantom) => "PhantomR",
                    None => "InferR",
                };
                self.node(role, [])
            });
            all.push((*span, self.node("RoleAnnotD", [name(), roles])));
        }
    }

    /// The constructors are for `data` and for `newtype`, and `head` are their second and third fields.
    fn data(&self, constructors: [&str; 2], [first, second]: [Expr; 2], data: &DataDecl) -> Expr {
        let context = self.each(&data.context, Self::ty);
        let kind = self.maybe(data.result_kind.as_ref().map(|it| self.ty(it)));
        let alternatives = match data.is_newtype {
            true => self.constructor(&data.constructors[0]),
            false => self.each(&data.constructors, Self::constructor),
        };
        let clauses = data
            .deriving
            .chunk_by(|a, b| a.strategy == b.strategy && a.via.is_none());
        let clauses = self.list(clauses.map(|classes| {
            let strategy = self.strategy(classes[0].strategy, classes[0].via.as_ref());
            self.node(
                "DerivClause",
                [strategy, self.each(classes, |_, it| self.ty(&it.class.ty))],
            )
        }));
        self.node(
            constructors[usize::from(data.is_newtype)],
            [context, first, second, kind, alternatives, clauses],
        )
    }

    fn strategy(&self, strategy: Option<Strategy>, via: Option<&Type>) -> Expr {
        self.maybe(strategy.map(|strategy| match (strategy, via) {
            (_, Some(via)) => self.node("ViaStrategy", [self.ty(via)]),
            (Strategy::Newtype, _) => self.node("NewtypeStrategy", []),
            (Strategy::Anyclass, _) => self.node("AnyclassStrategy", []),
            _ => self.node("StockStrategy", []),
        }))
    }

    fn constructor(&self, constructor: &Constructor) -> Expr {
        let Constructor {
            name,
            forall,
            context,
            fields,
            ..
        } = constructor;
        let name = self.name(*name);
        let all = || self.each(fields, Self::field);
        let plain = match (&constructor.result, constructor.style, &fields[..]) {
            (Some(result), ConstructorStyle::Record, _) => {
                self.node("RecGadtC", [self.list([name]), all(), self.ty(result)])
            }
            (Some(result), ..) => self.node("GadtC", [self.list([name]), all(), self.ty(result)]),
            (None, ConstructorStyle::Record, _) => self.node("RecC", [name, all()]),
            (None, ConstructorStyle::Infix, [left, right]) => {
                self.node("InfixC", [self.field(left), name, self.field(right)])
            }
            (None, ..) => self.node("NormalC", [name, all()]),
        };
        // The renamer has added the free variables, each at its first occurrence.
        let types = context
            .iter()
            .chain(fields.iter().map(|it| &it.ty))
            .chain(&constructor.result);
        let body = types.map(|it| it.span.start).min().unwrap_or(u32::MAX);
        let forall = &forall[..forall.partition_point(|it| it.name.span.start < body)];
        match forall.is_empty() && context.is_empty() {
            true => plain,
            false => self.node(
                "ForallC",
                [self.specified(forall), self.each(context, Self::ty), plain],
            ),
        }
    }

    fn field(&self, field: &Field) -> Expr {
        let strictness = if field.strict {
            "SourceStrict"
        } else {
            "NoSourceStrictness"
        };
        let bang = self.node(
            "Bang",
            ["NoSourceUnpackedness", strictness].map(|it| self.node(it, [])),
        );
        match field.name {
            Some(name) => self.tuple([self.name(name), bang, self.ty(&field.ty)]),
            None => self.tuple([bang, self.ty(&field.ty)]),
        }
    }

    fn class(&self, name: Expr, params: Expr, class: &ClassDecl) -> Expr {
        let mut body = Placed::new();
        class
            .families
            .iter()
            .for_each(|it| self.type_declaration(it, &mut body));
        body.extend(
            class
                .family_defaults
                .iter()
                .map(|it| self.type_instance(it)),
        );
        body.extend(class.methods.iter().map(|it| self.declared("SigD", it)));
        body.extend(
            class
                .default_signatures
                .iter()
                .map(|it| self.declared("DefaultSigD", it)),
        );
        self.bindings(&class.body, &mut body);
        let dependencies = self.each(&class.dependencies, |_, it| {
            self.node("FunDep", [self.names(&it.from), self.names(&it.to)])
        });
        let context = self.each(&class.superclasses, Self::ty);
        self.node(
            "ClassD",
            [context, name, params, dependencies, self.in_order(body)],
        )
    }

    fn family(&self, name: Expr, params: Expr, family: &FamilyDecl) -> Expr {
        let kind = family.result_kind.as_ref().map(|it| self.ty(it));
        if family.is_data {
            return self.node("DataFamilyD", [name, params, self.maybe(kind)]);
        }
        let (result, injectivity) = match (kind, &family.injective[..]) {
            (None, []) => (self.node("NoSig", []), None),
            (Some(kind), []) => (self.node("KindSig", [kind]), None),
            (kind, determined) => {
                // The syntax tree does not keep the name of the result.
                let result = self.fresh_name(Symbol::intern("result"));
                let binder = match kind {
                    Some(kind) => self.node("KindedTV", [result.clone(), self.tuple([]), kind]),
                    None => self.node("PlainTV", [result.clone(), self.tuple([])]),
                };
                (
                    self.node("TyVarSig", [binder]),
                    Some(self.node("InjectivityAnn", [result, self.names(determined)])),
                )
            }
        };
        let head = self.node(
            "TypeFamilyHead",
            [name, params, result, self.maybe(injectivity)],
        );
        match &family.equations {
            Some(equations) => self.node(
                "ClosedTypeFamilyD",
                [head, self.each(equations, Self::equation)],
            ),
            None => self.node("OpenTypeFamilyD", [head]),
        }
    }

    fn equation(&self, equation: &Equation<Type>) -> Expr {
        self.node(
            "TySynEqn",
            [
                self.maybe(None),
                self.ty(&equation.left),
                self.ty(&equation.right),
            ],
        )
    }

    fn type_instance(&self, equation: &Equation<Type>) -> (Span, Expr) {
        (
            equation.span,
            self.node("TySynInstD", [self.equation(equation)]),
        )
    }

    fn family_instances(&self, instances: &FamilyInstances, all: &mut Placed) {
        all.extend(instances.types.iter().map(|it| self.type_instance(it)));
        all.extend(instances.data.iter().map(|it| {
            let head = [self.maybe(None), self.ty(&it.left)];
            (
                it.span,
                self.data(["DataInstD", "NewtypeInstD"], head, &it.right),
            )
        }));
    }

    /// The context, and the class with its arguments.
    fn head(&self, head: &InstanceHead) -> [Expr; 2] {
        let class = self.node("ConT", [self.name(head.class)]);
        [
            self.each(&head.context, Self::ty),
            self.applied(class, &head.args),
        ]
    }

    fn instance(&self, instance: &InstanceDecl) -> Expr {
        let overlap = instance.head.overlap.map(|overlap| match overlap {
            Overlap::Overlappable => "Overlappable",
            Overlap::Overlapping => "Overlapping",
            Overlap::Overlaps => "Overlaps",
            Overlap::Incoherent => "Incoherent",
        });
        let overlap = self.maybe(overlap.map(|it| self.node(it, [])));
        let [context, head] = self.head(&instance.head);
        let mut body = Placed::new();
        self.family_instances(&instance.families, &mut body);
        self.bindings(&instance.body, &mut body);
        self.node("InstanceD", [overlap, context, head, self.in_order(body)])
    }

    fn foreign(&self, foreign: &ForeignDecl) -> Expr {
        if foreign.convention != Convention::C {
            return self.unsupported(foreign.span, "an import from the host");
        }
        let [convention, safety] = ["CCall", "Safe"].map(|it| self.node(it, []));
        let (entity, name) = (
            self.string(foreign.entity.as_str()),
            self.name(foreign.name),
        );
        self.node(
            "ForeignD",
            [self.node(
                "ImportF",
                [convention, safety, entity, name, self.ty(&foreign.ty.ty)],
            )],
        )
    }
}
