//! Reads the trees of declarations.

use super::reader::{Read, number, unknown};
use super::{Reader, Term};
use crate::ast::{
    Associativity, Binding, BindingKind, Bindings, ClassDecl, Clause, Constructor,
    ConstructorStyle, Convention, DataDecl, DefaultDecl, Deriving, DerivingDecl, Direction,
    Equation, FamilyDecl, FamilyInstances, Field, Fixity, FixityDecl, ForeignDecl,
    FunctionalDependency, InstanceDecl, InstanceHead, Module, ModuleName, Overlap, PatKind,
    PatternSynonym, Pragma, PragmaKind, Rhs, Role, Signature, Strategy, Type, TypeBinder, TypeDecl,
    TypeDeclKind, TypeKind,
};
use crate::parser::{constraints, constructor_application, invert};
use crate::{Extension, Ident, Namespace, Symbol};

/// The declarations of one block, by their sorts.
struct Block {
    module: Module,
    values: Vec<Binding>,
    types: Vec<TypeDecl>,
    default_signatures: Vec<Signature>,
}

/// The constructors of `Dec` that each sort of block may have.
const LOCAL: &str = "FunD ValD SigD InfixD PragmaD ImplicitParamBindD";
const INSTANCE: &str = "FunD ValD SigD PragmaD TySynInstD DataInstD NewtypeInstD";
const CLASS: &str =
    "FunD ValD SigD InfixD PragmaD DefaultSigD TySynInstD DataFamilyD OpenTypeFamilyD";

impl Reader<'_> {
    pub(super) fn module(&self, list: &Term) -> Read<Module> {
        let Block {
            mut module, types, ..
        } = self.declarations(list, |it| {
            !matches!(it, "DefaultSigD" | "ImplicitParamBindD")
        })?;
        module.type_groups.push(types);
        Ok(module)
    }

    pub(super) fn local_bindings(&self, list: &Term) -> Read<Bindings> {
        let bindings = self.block_of(list, LOCAL)?.module.bindings;
        match bindings.implicit.is_empty() || bindings.groups.is_empty() {
            true => Ok(bindings),
            false => Err("one block cannot bind both implicit parameters and variables".to_owned()),
        }
    }

    fn block_of(&self, list: &Term, sorts: &str) -> Read<Block> {
        self.declarations(list, |sort| sorts.split(' ').any(|it| it == sort))
    }

    fn declarations(&self, list: &Term, is_allowed: impl Fn(&str) -> bool) -> Read<Block> {
        let module = Module::new(
            ModuleName {
                name: self.home,
                span: self.span,
            },
            self.extensions,
        );
        let (values, types, default_signatures) = Default::default();
        let mut block = Block {
            module,
            values,
            types,
            default_signatures,
        };
        // These are about declarations that may follow them.
        let is_annotation = |it: &&Term| matches!(it.node().0, "KiSigD" | "RoleAnnotD");
        let (annotations, others): (Vec<_>, Vec<_>) = list.parts().iter().partition(is_annotation);
        for term in others.into_iter().chain(annotations) {
            match is_allowed(term.node().0) {
                true => self.declaration(term, &mut block)?,
                false => return unknown(term),
            }
        }
        block.module.bindings.groups = Bindings::unsorted(std::mem::take(&mut block.values)).groups;
        Ok(block)
    }

    fn declaration(&self, term: &Term, block: &mut Block) -> Read<()> {
        let Block {
            module,
            values,
            types,
            default_signatures,
        } = block;
        let span = self.span;
        let mut bind = |kind| {
            values.push(Binding {
                span,
                kind,
                uses: Vec::new(),
            })
        };
        let signature = |name: Read<Ident>, ty| {
            Read::Ok(Signature {
                name: self.binder(name)?,
                ty: self.ty(ty)?.into(),
            })
        };
        let declared = |name, params, kind| {
            Read::Ok(TypeDecl::new(
                span,
                self.type_binder_name(name)?,
                self.type_binders(params)?,
                kind,
            ))
        };
        match term.node() {
            ("FunD", [name, clauses]) => bind(BindingKind::Function {
                name: self.value(name, false)?,
                clauses: self.clauses(clauses)?,
            }),
            ("ValD", [pat, body, local]) => bind(match (pat.node(), self.rhs(body, local)?) {
                (("VarP", [name]), rhs) => BindingKind::Function {
                    name: self.value(name, false)?,
                    clauses: vec![Clause {
                        span,
                        pats: Vec::new(),
                        rhs,
                    }],
                },
                (_, rhs) => BindingKind::Pattern {
                    pat: self.pat(pat)?,
                    rhs,
                },
            }),
            ("PatSynD", [name, params, direction, pat]) => bind(BindingKind::PatternSynonym(
                Box::new(self.pattern_synonym(name, params, direction, pat)?),
            )),
            ("SigD", [name, ty]) => module
                .bindings
                .signatures
                .push(signature(self.value(name, false), ty)?),
            ("PatSynSigD", [name, ty]) => module
                .bindings
                .signatures
                .push(signature(self.value(name, true), ty)?),
            ("DefaultSigD", [name, ty]) => {
                default_signatures.push(signature(self.value(name, false), ty)?)
            }
            ("ImplicitParamBindD", [name, value]) => module
                .bindings
                .implicit
                .push((Symbol::intern(&name.text()), self.expr(value)?)),
            ("InfixD", [fixity, name]) if let [precedence, direction] = fixity.parts() => {
                let associativity = match direction.node().0 {
                    "InfixL" => Associativity::Left,
                    "InfixR" => Associativity::Right,
                    _ => Associativity::None,
                };
                let precedence @ 0..=9 = number(precedence)? else {
                    return Err("a precedence must be from 0 to 9".to_owned());
                };
                let name = self.binder(self.name(Namespace::Value, name))?;
                module.bindings.fixities.push(FixityDecl {
                    name,
                    fixity: Fixity {
                        associativity,
                        precedence,
                    },
                });
            }
            ("PragmaD", [pragma]) => {
                if let ("InlineP", [name, inline, ..]) = pragma.node()
                    && let Ok(name) = self.variable_binder(name)
                {
                    let kind = match inline.node().0 {
                        "Inline" => Some(PragmaKind::Inline),
                        "NoInline" => Some(PragmaKind::NoInline),
                        _ => None,
                    };
                    module
                        .bindings
                        .pragmas
                        .extend(kind.map(|kind| Pragma { name, kind }));
                }
            }
            ("DataD" | "NewtypeD", [_, name, params, ..]) => types.push(declared(
                name,
                params,
                TypeDeclKind::Data(self.data(term)?),
            )?),
            ("TySynD", [name, params, ty]) => {
                types.push(declared(name, params, TypeDeclKind::Synonym(self.ty(ty)?))?)
            }
            ("ClassD", [context, name, params, dependencies, body]) => types.push(declared(
                name,
                params,
                TypeDeclKind::Class(self.class(context, dependencies, body)?),
            )?),
            ("DataFamilyD", [name, params, kind]) => {
                let family = FamilyDecl {
                    is_data: true,
                    result_kind: self.maybe(kind, Self::ty)?,
                    injective: Vec::new(),
                    equations: None,
                };
                types.push(declared(name, params, TypeDeclKind::Family(family))?);
            }
            ("OpenTypeFamilyD" | "ClosedTypeFamilyD", [head, equations @ ..])
                if let [name, params, result, injectivity] = head.parts() =>
            {
                let result_kind = match result.node() {
                    ("KindSig", [kind]) => Some(self.ty(kind)?),
                    ("TyVarSig", [binder]) => self.type_binder(binder)?.kind,
                    _ => None,
                };
                let determined = injectivity.parts().first().and_then(|it| it.parts().last());
                let injective = determined
                    .map_or(Ok(Vec::new()), |it| self.each(it, Self::type_binder_name))?;
                let equations = equations
                    .first()
                    .map(|it| self.each(it, Self::equation))
                    .transpose()?;
                types.push(declared(
                    name,
                    params,
                    TypeDeclKind::Family(FamilyDecl {
                        is_data: false,
                        result_kind,
                        injective,
                        equations,
                    }),
                )?);
            }
            ("TySynInstD", [equation]) => {
                module.family_instances.types.push(self.equation(equation)?)
            }
            ("DataInstD" | "NewtypeInstD", [_, forall, left, ..]) => module
                .family_instances
                .data
                .push(self.equated(forall, left, self.data(term)?)?),
            ("InstanceD", [overlap, context, head, body]) => {
                let overlap = overlap.parts().first().map(|it| match it.node().0 {
                    "Overlappable" => Overlap::Overlappable,
                    "Overlapping" => Overlap::Overlapping,
                    "Overlaps" => Overlap::Overlaps,
                    _ => Overlap::Incoherent,
                });
                let Module {
                    family_instances: families,
                    bindings: body,
                    ..
                } = self.members(body, INSTANCE)?.module;
                module.instances.push(InstanceDecl {
                    span,
                    head: InstanceHead {
                        overlap,
                        ..self.head(context, head)?
                    },
                    families,
                    body,
                });
            }
            ("StandaloneDerivD", [strategy, context, head]) => {
                let (strategy, via) = self.strategy(strategy)?;
                module.derivings.push(DerivingDecl {
                    strategy,
                    via,
                    head: self.head(context, head)?,
                });
            }
            ("DefaultD", [list]) => module.defaults.push(DefaultDecl {
                span,
                types: self.each(list, Self::ty)?,
            }),
            ("ForeignD", [import])
                if let ("ImportF", [convention, _, entity, name, ty]) = import.node() =>
            {
                if !matches!(convention.node().0, "CCall" | "CApi") {
                    return unknown(convention);
                }
                let Signature { name, ty } = signature(self.value(name, false), ty)?;
                module.foreigns.push(ForeignDecl {
                    span,
                    convention: Convention::C,
                    entity: Symbol::intern(&entity.text()),
                    name,
                    ty,
                });
            }
            (sort @ ("KiSigD" | "RoleAnnotD"), [name, about]) => {
                let name = self.type_binder_name(name)?;
                let subject = types.iter_mut().find(|it| it.name == name);
                let subject = subject.ok_or_else(|| {
                    format!("the `{sort}` for `{name}` has no declaration beside it")
                })?;
                let role = |role: &Term| match role.node().0 {
                    "NominalR" => Some(Role::Nominal),
                    "RepresentationalR" => Some(Role::Representational),
                    "PhantomR" => Some(Role::Phantom),
                    _ => None,
                };
                match sort {
                    "KiSigD" => subject.signature = Some(self.ty(about)?.into()),
                    _ => subject.roles = Some((span, about.parts().iter().map(role).collect())),
                }
            }
            _ => return unknown(term),
        }
        Ok(())
    }

    fn members(&self, list: &Term, sorts: &str) -> Read<Block> {
        let block = self.block_of(list, sorts)?;
        let is_pattern = |it: &Binding| matches!(it.kind, BindingKind::Pattern { .. });
        if block.module.bindings.iter().any(is_pattern) {
            return Err("a method cannot be defined by a pattern".to_owned());
        }
        Ok(block)
    }

    fn class(&self, context: &Term, dependencies: &Term, body: &Term) -> Read<ClassDecl> {
        let Block {
            mut module,
            types,
            default_signatures,
            ..
        } = self.members(body, CLASS)?;
        let FamilyInstances {
            types: family_defaults,
            ..
        } = module.family_instances;
        let dependencies = self.each(dependencies, |_, it| match it.parts() {
            [from, to] => Ok(FunctionalDependency {
                from: self.each(from, Self::type_binder_name)?,
                to: self.each(to, Self::type_binder_name)?,
            }),
            _ => unknown(it),
        })?;
        self.several(body, |_, _| Ok(()))?;
        Ok(ClassDecl {
            superclasses: self.context(context)?,
            dependencies,
            families: types,
            family_defaults,
            methods: std::mem::take(&mut module.bindings.signatures),
            default_signatures,
            body: module.bindings,
        })
    }

    fn head(&self, context: &Term, head: &Term) -> Read<InstanceHead> {
        let (mut forall, mut context, mut head) =
            (Vec::new(), self.context(context)?, self.ty(head)?);
        if let TypeKind::Forall(binders, body) = head.kind {
            (forall, head) = (binders, *body);
        }
        if let TypeKind::Qualified(more, body) = head.kind {
            context.extend(more.into_iter().flat_map(constraints));
            head = *body;
        }
        let (class, args) =
            constructor_application(head, "a class").map_err(|error| error.message)?;
        Ok(InstanceHead {
            span: self.span,
            overlap: None,
            forall,
            context,
            class,
            args,
        })
    }

    fn equated<T>(&self, forall: &Term, left: &Term, right: T) -> Read<Equation<T>> {
        let forall = self.maybe(forall, Self::type_binders)?.unwrap_or_default();
        Ok(Equation {
            span: self.span,
            forall,
            left: self.ty(left)?,
            right,
        })
    }

    fn equation(&self, term: &Term) -> Read<Equation<Type>> {
        let [forall, left, right] = term.parts() else {
            return unknown(term);
        };
        self.equated(forall, left, self.ty(right)?)
    }

    /// Of a `Maybe DerivStrategy`, with the type after `via`.
    fn strategy(&self, term: &Term) -> Read<(Option<Strategy>, Option<Type>)> {
        Ok(match term.parts().first().map(Term::node) {
            None => (None, None),
            Some(("ViaStrategy", [via])) => (Some(Strategy::Via), Some(self.ty(via)?)),
            Some(("NewtypeStrategy", _)) => (Some(Strategy::Newtype), None),
            Some(("AnyclassStrategy", _)) => (Some(Strategy::Anyclass), None),
            Some(_) => (Some(Strategy::Stock), None),
        })
    }

    /// Of a data type, a newtype, or an instance of either.
    fn data(&self, term: &Term) -> Read<DataDecl> {
        let (sort, [context, _, _, kind, alternatives, clauses]) = term.node() else {
            return unknown(term);
        };
        let is_newtype = sort.starts_with("Newtype");
        let alternatives = if is_newtype {
            std::slice::from_ref(alternatives)
        } else {
            alternatives.parts()
        };
        let mut constructors = Vec::new();
        for alternative in alternatives {
            constructors.extend(self.constructors(
                alternative,
                !is_newtype && self.extensions.has(Extension::StrictData),
            )?);
        }
        let has_one_field = |it: &Constructor| {
            matches!(&it.fields[..], [field] if !field.strict) && it.context.is_empty()
        };
        if is_newtype && !matches!(&constructors[..], [only] if has_one_field(only)) {
            return Err("a newtype has one constructor, with one lazy field".to_owned());
        }
        let mut deriving = Vec::new();
        for clause in clauses.parts() {
            let [strategy, classes] = clause.parts() else {
                return unknown(clause);
            };
            let (strategy, via) = self.strategy(strategy)?;
            deriving.extend(self.each(classes, |_, it| {
                Ok(Deriving {
                    strategy,
                    via: via.clone(),
                    class: self.ty(it)?.into(),
                })
            })?);
        }
        Ok(DataDecl {
            is_newtype,
            context: self.context(context)?,
            result_kind: self.maybe(kind, Self::ty)?,
            constructors,
            deriving,
        })
    }

    /// One for each name.
    fn constructors(&self, term: &Term, is_strict: bool) -> Read<Vec<Constructor>> {
        let field = |_: &Self, field: &Term| {
            let [name @ .., bang, ty] = field.parts() else {
                return unknown(field);
            };
            let strictness = bang.parts().last().map_or("", |it| it.node().0);
            Ok(Field {
                name: name
                    .first()
                    .map(|it| self.variable_binder(it))
                    .transpose()?,
                strict: strictness == "SourceStrict" || is_strict && strictness != "SourceLazy",
                ty: self.ty(ty)?,
            })
        };
        let one = std::slice::from_ref;
        let (names, fields, result) = match term.node() {
            ("NormalC" | "RecC", [name, fields]) => (one(name), self.several(fields, field)?, None),
            ("InfixC", [left, name, right]) => (
                one(name),
                vec![field(self, left)?, field(self, right)?],
                None,
            ),
            ("GadtC" | "RecGadtC", [names, fields, result]) => (
                names.parts(),
                self.several(fields, field)?,
                Some(self.ty(result)?),
            ),
            ("ForallC", [binders, context, inner]) => {
                let (binders, context): (Vec<TypeBinder>, _) =
                    (self.type_binders(binders)?, self.context(context)?);
                let mut all = self.constructors(inner, is_strict)?;
                for constructor in &mut all {
                    constructor.forall.splice(..0, binders.iter().cloned());
                    constructor.context.splice(..0, context.iter().cloned());
                }
                return Ok(all);
            }
            _ => return unknown(term),
        };
        let style = match term.node().0 {
            "InfixC" => ConstructorStyle::Infix,
            "RecC" | "RecGadtC" => ConstructorStyle::Record,
            _ => ConstructorStyle::Prefix,
        };
        let constructor = |name| {
            let (name, forall, context) =
                (self.binder(self.value(name, true))?, Vec::new(), Vec::new());
            Ok(Constructor {
                span: self.span,
                name,
                forall,
                context,
                style,
                fields: fields.clone(),
                result: result.clone(),
            })
        };
        names.iter().map(constructor).collect()
    }

    fn pattern_synonym(
        &self,
        name: &Term,
        params: &Term,
        direction: &Term,
        pat: &Term,
    ) -> Read<PatternSynonym> {
        let (style, params) = match params.node() {
            ("PrefixPatSyn", [names]) => (ConstructorStyle::Prefix, names),
            ("RecordPatSyn", [names]) => (ConstructorStyle::Record, names),
            _ => (ConstructorStyle::Infix, params),
        };
        let (span, params, pat) = (
            self.span,
            self.several(params, Self::variable_binder)?,
            self.pat(pat)?,
        );
        let direction = match direction.node() {
            ("ExplBidir", [clauses]) => Direction::Both(self.clauses(clauses)?),
            ("ImplBidir", _) => {
                let body = invert(&pat, &params.iter().map(|it| it.name).collect())
                    .map_err(|error| error.message)?;
                let pats = params
                    .iter()
                    .map(|&it| crate::ast::Pat {
                        span,
                        kind: PatKind::Var(it),
                    })
                    .collect();
                Direction::Both(vec![Clause {
                    span,
                    pats,
                    rhs: Rhs::plain(body),
                }])
            }
            _ => Direction::MatchOnly,
        };
        Ok(PatternSynonym {
            name: self.binder(self.value(name, true))?,
            style,
            params,
            pat,
            direction,
        })
    }
}
