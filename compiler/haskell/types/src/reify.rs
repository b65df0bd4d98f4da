//! Describes entities to a splice, as the trees of Template Haskell.

use crate::environment::methods_name;
use crate::info::{declared_kind, entity};
use crate::interface::{Class, Data, DataConstructor, Entity, Family, Imports, Instance};
use crate::ty::{Forall, Type, TypeBinder};
use lazyvm_core::Strictness;
use lazyvm_syntax::ast::{ConstructorStyle, Role, Visibility};
use lazyvm_syntax::known::{self, module};
use lazyvm_syntax::template::Term;
use lazyvm_syntax::{GlobalName, IBig, Namespace, Symbol};
use std::rc::Rc;

pub struct Reifier<'a> {
    imports: &'a dyn Imports,
    /// The number of the last unique name.
    last: &'a mut u64,
    /// The tree of each variable of each enclosing binder, innermost last.
    scopes: Vec<Vec<Term>>,
}

fn unit() -> Term {
    Term::new("()", [])
}

fn applied(head: Term, arguments: impl IntoIterator<Item = Term>) -> Term {
    (arguments.into_iter()).fold(head, |function, it| Term::new("AppT", [function, it]))
}

/// The name of a `VarT`.
fn name_of(variable: &Term) -> Term {
    variable.parts()[0].clone()
}

/// The type of a constructor, whose arrows are linear in GHC.
fn linear(ty: Term) -> Term {
    match ty.node() {
        ("ForallT", [binders, context, body]) => Term::new(
            "ForallT",
            [binders.clone(), context.clone(), linear(body.clone())],
        ),
        ("AppT", [function, result])
            if let [arrow, field] = function.parts()
                && arrow.node().0 == "ArrowT" =>
        {
            let [package, module] = [("PkgName", "ghc-prim"), ("ModName", "GHC.Types")]
                .map(|it| Term::new(it.0, [Term::string(it.1)]));
            let one = Term::name(
                "One",
                Term::new("NameG", [Term::new("DataName", []), package, module]),
            );
            applied(
                Term::new("MulArrowT", []),
                [
                    Term::new("PromotedT", [one]),
                    field.clone(),
                    linear(result.clone()),
                ],
            )
        }
        _ => ty,
    }
}

/// Inference leaves the kind of a term's type variable open. Then its arguments show how many it takes.
fn binder_kind(forall: &Forall, index: usize) -> Type {
    let binder = &forall.binders[index];
    let is_hidden = matches!(binder.kind, Type::Bound { depth: 0, index } if index as usize >= forall.binders.len());
    if !is_hidden || binder.visibility != Visibility::Inferred {
        return binder.kind.clone();
    }
    let mut arity = 0;
    for ty in forall.context.iter().chain([&forall.body]) {
        ty.any(&mut |part| {
            if part.head() == Type::bound(index) {
                arity = arity.max(part.arguments().len());
            }
            false
        });
    }
    Type::functions(std::iter::repeat_n(Type::Star, arity), Type::Star)
}

fn constructor_type(name: GlobalName) -> Term {
    let text = name.name.as_str();
    let literal = |sort, value| Term::new("LitT", [Term::new(sort, [value])]);
    let sized = |sort, size: usize| Term::new(sort, [Term::number(size)]);
    let is_type = name.namespace == Namespace::Type;
    match (name, name.module) {
        (known::LIST, _) => Term::new("ListT", []),
        (known::NIL, _) => Term::new("PromotedNilT", []),
        (known::CONS, _) => Term::new("PromotedConsT", []),
        (known::CONSTRAINT, _) => Term::new("ConstraintT", []),
        (known::EQUALITY, _) => Term::new("EqualityT", []),
        (_, module::NUMBER_LITERAL) => literal(
            "NumTyLit",
            Term::number(text.parse::<IBig>().unwrap_or_default()),
        ),
        (_, module::STRING_LITERAL) => literal("StrTyLit", Term::string(text)),
        (_, module::CHAR_LITERAL) => literal(
            "CharTyLit",
            Term::number(text.chars().next().map_or(0, u32::from)),
        ),
        _ if let Some(size) = known::tuple_arity(name) => {
            sized(if is_type { "TupleT" } else { "PromotedTupleT" }, size)
        }
        _ if let Some(size) = known::unboxed_tuple_arity(name) => sized("UnboxedTupleT", size),
        _ => Term::new(
            if is_type { "ConT" } else { "PromotedT" },
            [Term::global_name(name)],
        ),
    }
}

impl<'a> Reifier<'a> {
    pub fn new(imports: &'a dyn Imports, last: &'a mut u64) -> Reifier<'a> {
        Reifier {
            imports,
            last,
            scopes: Vec::new(),
        }
    }

    pub fn entity(&self, name: GlobalName) -> Option<Entity> {
        entity(name, self.imports)
    }

    /// An `Info`.
    pub fn info(&mut self, name: GlobalName) -> Option<Term> {
        let named = Term::global_name(name);
        Some(match self.entity(name)? {
            Entity::Variable(_) | Entity::Field { .. } => {
                Term::new("VarI", [named, self.type_of(name)?, Term::maybe(None)])
            }
            Entity::Method { class, .. } => Term::new(
                "ClassOpI",
                [named, self.type_of(name)?, Term::global_name(class)],
            ),
            Entity::Constructor(it) => Term::new(
                "DataConI",
                [
                    named,
                    self.type_of(name)?,
                    Term::global_name(it.result().head_name()?),
                ],
            ),
            Entity::PatternSynonym(_) => Term::new("PatSynI", [named, self.type_of(name)?]),
            Entity::Data(data) if data.is_family => {
                let (_, binders, kind) = self.parameters(&data.kind, usize::MAX, &[]);
                let family = Term::new("DataFamilyD", [named, binders, Term::maybe(Some(kind))]);
                Term::new("FamilyI", [family, self.instances(name, None)])
            }
            Entity::Data(data) => Term::new("TyConI", [self.data(named, &data)]),
            Entity::Synonym(synonym) => {
                let (variables, binders, _) =
                    self.parameters(&synonym.kind, synonym.arity as usize, &[]);
                Term::new(
                    "TyConI",
                    [Term::new(
                        "TySynD",
                        [
                            named,
                            binders,
                            self.under(variables, |this| this.ty(&synonym.body)),
                        ],
                    )],
                )
            }
            Entity::Class(class) => Term::new(
                "ClassI",
                [self.class(name, &class), self.instances(name, None)],
            ),
            Entity::Family(family) => Term::new(
                "FamilyI",
                [self.family(named, &family), self.instances(name, None)],
            ),
            Entity::Methods(_) | Entity::Sufficient(_) => return None,
        })
    }

    /// The type of a value, or the kind of a type.
    pub fn type_of(&mut self, name: GlobalName) -> Option<Term> {
        let ty = match self.entity(name)? {
            Entity::Variable(ty) | Entity::Method { ty, .. } => ty,
            Entity::Field { selector, .. } => selector?,
            Entity::Constructor(it) => return Some(linear(self.ty(&Type::Forall(it.ty.clone())))),
            Entity::PatternSynonym(it) => it.builder_type(),
            _ => declared_kind(name, self.imports)?,
        };
        Some(self.ty(&ty))
    }

    pub fn roles(&self, name: GlobalName) -> Option<Term> {
        let Entity::Data(data) = self.entity(name)? else {
            return None;
        };
        let roles = (0..crate::kind::split_kind(&data.kind).0.len()).map(|index| {
            match data.roles.get(index) {
                Some(Role::Nominal) => "NominalR",
                Some(Role::Phantom) => "PhantomR",
                _ => "RepresentationalR",
            }
        });
        Some(Term::list(roles.map(|it| Term::new(it, []))))
    }

    pub fn strictness(&self, name: GlobalName) -> Option<Term> {
        let Entity::Constructor(constructor) = self.entity(name)? else {
            return None;
        };
        Some(Term::list(constructor.core.fields.iter().map(
            |field| match field.strictness {
                Strictness::Lazy => Term::new("DecidedLazy", []),
                _ => Term::new("DecidedStrict", []),
            },
        )))
    }

    /// Those of a class or a family: all, or those that may unify with some arguments.
    pub fn instances(&mut self, name: GlobalName, arguments: Option<&[Type]>) -> Term {
        let mut all = self.imports.all_instances(name);
        all.retain(|it| {
            arguments.is_none_or(|wanted| {
                it.head
                    .arguments()
                    .iter()
                    .zip(wanted)
                    .all(|(a, b)| may_unify(a, b))
            })
        });
        Term::list(all.iter().map(|it| self.instance(it)))
    }

    /// The type that a tree stands for, with a bound variable for each part that cannot be known.
    pub fn pattern(
        &self,
        term: &Term,
        resolve: &dyn Fn(&Term, Namespace) -> Option<GlobalName>,
    ) -> Type {
        let (mut head, mut arguments) = (term, Vec::new());
        while let ("AppT" | "SigT" | "ParensT", [inner, rest @ ..]) = head.node() {
            arguments.extend(
                rest.first()
                    .filter(|_| head.node().0 == "AppT")
                    .map(|it| self.pattern(it, resolve)),
            );
            head = inner;
        }
        arguments.reverse();
        let name = match head.node() {
            ("ConT", [name]) => resolve(name, Namespace::Type),
            ("PromotedT", [name]) => resolve(name, Namespace::Value),
            ("ListT", _) => Some(known::LIST),
            ("ArrowT", _) => Some(known::ARROW),
            ("TupleT", [Term::Number(size)]) => u8::try_from(size)
                .ok()
                .map(|it| known::tuple(Namespace::Type, it.into())),
            _ => None,
        };
        match name.map(|name| (name, self.entity(name))) {
            Some((_, Some(Entity::Synonym(it)))) if it.arity as usize <= arguments.len() => {
                let rest = arguments.split_off(it.arity as usize);
                it.body
                    .open_by(|index| arguments.get(index).cloned().unwrap_or(Type::bound(0)))
                    .apps(rest)
            }
            Some((name, _)) => Type::con(name).apps(arguments),
            None => Type::bound(0),
        }
    }

    fn variable(&mut self, spelling: Symbol) -> Term {
        *self.last += 1;
        Term::new(
            "VarT",
            [Term::name(
                spelling.as_str(),
                Term::new("NameU", [Term::number(*self.last)]),
            )],
        )
    }

    fn variables(&mut self, binders: &[TypeBinder]) -> Vec<Term> {
        binders.iter().map(|it| self.variable(it.name)).collect()
    }

    fn under<T>(&mut self, variables: Vec<Term>, describe: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.push(variables);
        let result = describe(self);
        self.scopes.pop();
        result
    }

    fn ty(&mut self, ty: &Type) -> Term {
        match ty {
            Type::Arrow => Term::new("ArrowT", []),
            Type::Star => Term::new("StarT", []),
            &Type::Con(name) => constructor_type(name),
            Type::App(app) => Term::new("AppT", [self.ty(&app.0), self.ty(&app.1)]),
            Type::Call(call) => self.ty(&call.as_head()),
            &Type::Bound { depth, index } => {
                let Some(scope) = self.scopes.len().checked_sub(depth as usize + 1) else {
                    return self.variable(known::sym::KIND_VARIABLE);
                };
                // A hidden kind variable is past the last binder. See Note [Kinds].
                while self.scopes[scope].len() <= index as usize {
                    let hidden = self.variable(known::sym::KIND_VARIABLE);
                    self.scopes[scope].push(hidden);
                }
                self.scopes[scope][index as usize].clone()
            }
            Type::Forall(forall) => {
                let variables = self.variables(&forall.binders);
                self.under(variables, |this| {
                    let body = this.ty(&forall.body);
                    this.quantified("ForallT", forall, 0..forall.binders.len(), body)
                })
            }
            Type::Var(_) => Term::new("WildCardT", []),
        }
    }

    fn context(&mut self, context: &[Type]) -> Term {
        let is_built_in =
            |part: &Type| matches!(part, Type::Call(call) if call.family.module == module::PRIM);
        Term::list(
            context
                .iter()
                .filter(|it| !it.any(&mut |part| is_built_in(part)))
                .map(|it| self.ty(it)),
        )
    }

    /// Puts `body` under the context of `forall`, which is the innermost scope, and these of its binders.
    fn quantified(
        &mut self,
        sort: &'static str,
        forall: &Forall,
        indices: impl Iterator<Item = usize>,
        body: Term,
    ) -> Term {
        let mut binders = Vec::from_iter(indices.map(|index| {
            let flag = match forall.binders[index].visibility {
                Visibility::Inferred => "InferredSpec",
                _ => "SpecifiedSpec",
            };
            Term::new(
                "KindedTV",
                [
                    name_of(&self.ty(&Type::bound(index))),
                    Term::new(flag, []),
                    self.ty(&binder_kind(forall, index)),
                ],
            )
        }));
        let context = self.context(&forall.context);
        if binders.is_empty() && context.parts().is_empty() {
            return body;
        }
        let hidden = self
            .scopes
            .last()
            .into_iter()
            .flatten()
            .skip(forall.binders.len());
        binders.splice(
            ..0,
            hidden.map(|it| {
                Term::new(
                    "KindedTV",
                    [
                        name_of(it),
                        Term::new("InferredSpec", []),
                        Term::new("StarT", []),
                    ],
                )
            }),
        );
        Term::new(sort, [Term::List(binders), context, body])
    }

    /// Up to `count` parameters of a kind, as variables and as a list of binders, and the kind that is left.
    fn parameters(
        &mut self,
        kind: &Type,
        count: usize,
        spellings: &[Symbol],
    ) -> (Vec<Term>, Term, Term) {
        let (outer, mut kind) = (self.scopes.len(), kind.clone());
        let (mut variables, mut binders) = (Vec::new(), Vec::new());
        loop {
            let mut found = Vec::new();
            if let Type::Forall(forall) = kind.clone() {
                let scope = self.variables(&forall.binders);
                let required = scope
                    .iter()
                    .zip(&forall.binders)
                    .filter(|it| it.1.visibility == Visibility::Required);
                found.extend(
                    required.map(|(variable, binder)| (variable.clone(), binder.kind.clone())),
                );
                self.scopes.push(scope);
                kind = forall.body.clone();
            } else if let Some((parameter, rest)) =
                kind.as_function().filter(|_| variables.len() < count)
            {
                let letter =
                    || Symbol::intern(&char::from(b'a' + (variables.len() % 26) as u8).to_string());
                found.push((
                    self.variable(
                        spellings
                            .get(variables.len())
                            .copied()
                            .unwrap_or_else(letter),
                    ),
                    parameter,
                ));
                kind = rest;
            } else {
                break;
            }
            for (variable, kind) in found {
                binders.push(Term::new(
                    "KindedTV",
                    [name_of(&variable), unit(), self.ty(&kind)],
                ));
                variables.push(variable);
            }
        }
        let rest = self.ty(&kind);
        self.scopes.truncate(outer);
        (variables, Term::List(binders), rest)
    }

    fn constructors(&self, data: &Data) -> Vec<Rc<DataConstructor>> {
        let constructor = |&name| match self.entity(name)? {
            Entity::Constructor(constructor) => Some(constructor),
            _ => None,
        };
        data.constructors.iter().filter_map(constructor).collect()
    }

    fn data(&mut self, name: Term, data: &Data) -> Term {
        let first = self.constructors(data).into_iter().next();
        let spelling = |constructor: &DataConstructor, ty: &Type| match *ty {
            Type::Bound { index, .. } => {
                constructor.ty.binders.get(index as usize).map(|it| it.name)
            }
            _ => None,
        };
        let spellings =
            first.map(|it| Vec::from_iter(it.indices().iter().map_while(|ty| spelling(&it, ty))));
        let (variables, binders, _) =
            self.parameters(&data.kind, usize::MAX, &spellings.unwrap_or_default());
        self.declaration(["DataD", "NewtypeD"], [name, binders], data, &variables)
    }

    /// The constructors are for `data` and for `newtype`, and `head` are their second and third fields.
    fn declaration(
        &mut self,
        sorts: [&'static str; 2],
        [first, second]: [Term; 2],
        data: &Data,
        parameters: &[Term],
    ) -> Term {
        let mut constructors = Vec::from_iter(
            self.constructors(data)
                .iter()
                .map(|it| self.constructor(it, parameters)),
        );
        let constructors = if data.newtype {
            constructors.remove(0)
        } else {
            Term::List(constructors)
        };
        Term::new(
            sorts[usize::from(data.newtype)],
            [
                Term::list([]),
                first,
                second,
                Term::maybe(None),
                constructors,
                Term::list([]),
            ],
        )
    }

    fn constructor(&mut self, constructor: &DataConstructor, parameters: &[Term]) -> Term {
        let (forall, core) = (&constructor.ty, &constructor.core);
        let markers = Vec::from_iter((0..parameters.len()).map(Type::bound));
        let (bindings, equalities) = constructor.match_result(&markers);
        let is_gadt = !equalities.is_empty();
        let mut variables = self.variables(&forall.binders);
        let mut bound = Vec::from_iter(0..variables.len());
        if !is_gadt {
            for (variable, binding) in variables.iter_mut().zip(&bindings) {
                if let Some(Type::Bound { index, .. }) = binding {
                    *variable = parameters[*index as usize].clone();
                }
            }
            bound = constructor.existentials(&bindings).collect();
        }
        self.under(variables, |this| {
            let (types, result) = forall.body.split_functions(core.fields.len());
            let mut fields = Vec::from_iter(core.fields.iter().zip(&types).map(|(field, ty)| {
                let strictness = if field.strictness == Strictness::Lazy {
                    "NoSourceStrictness"
                } else {
                    "SourceStrict"
                };
                let bang = Term::new(
                    "Bang",
                    ["NoSourceUnpackedness", strictness].map(|it| Term::new(it, [])),
                );
                match field.label {
                    Some(label) => Term::new(
                        "(,,)",
                        [
                            Term::global_name(GlobalName::value(core.name.module, label)),
                            bang,
                            this.ty(ty),
                        ],
                    ),
                    None => Term::new("(,)", [bang, this.ty(ty)]),
                }
            }));
            let name = Term::global_name(core.name);
            let is_record = core.fields.iter().any(|it| it.label.is_some());
            let plain = match is_gadt {
                true => Term::new(
                    if is_record { "RecGadtC" } else { "GadtC" },
                    [Term::list([name]), Term::List(fields), this.ty(&result)],
                ),
                false if constructor.style == ConstructorStyle::Infix => {
                    Term::new("InfixC", [fields.remove(0), name, fields.remove(0)])
                }
                false => Term::new(
                    if is_record { "RecC" } else { "NormalC" },
                    [name, Term::List(fields)],
                ),
            };
            this.quantified("ForallC", forall, bound.into_iter(), plain)
        })
    }

    fn class(&mut self, name: GlobalName, class: &Class) -> Term {
        let (variables, binders, _) = self.parameters(&class.kind, class.arity as usize, &[]);
        let names =
            |positions: &[usize]| Term::list(positions.iter().map(|&at| name_of(&variables[at])));
        let dependencies = Term::list(
            class
                .dependencies
                .iter()
                .map(|it| Term::new("FunDep", [names(&it.from), names(&it.to)])),
        );
        let mut members = Vec::new();
        for &family in &class.families {
            if let Some(Entity::Family(declared)) = self.entity(family) {
                members.push(self.family(Term::global_name(family), &declared));
            }
        }
        let own = applied(constructor_type(name), variables.iter().cloned());
        let specified = Term::list(binders.parts().iter().map(|it| {
            Term::new(
                "KindedTV",
                [
                    name_of(it),
                    Term::new("SpecifiedSpec", []),
                    it.parts()[2].clone(),
                ],
            )
        }));
        self.under(variables, |this| {
            if let Some(Entity::Methods(methods)) = this.imports.entity(methods_name(name)) {
                for method in methods.iter() {
                    let ty = Term::new(
                        "ForallT",
                        [
                            specified.clone(),
                            Term::list([own.clone()]),
                            this.ty(&method.ty),
                        ],
                    );
                    members.push(Term::new("SigD", [Term::global_name(method.name), ty]));
                }
            }
            Term::new(
                "ClassD",
                [
                    this.context(&class.superclasses),
                    Term::global_name(name),
                    binders,
                    dependencies,
                    Term::List(members),
                ],
            )
        })
    }

    fn family(&mut self, name: Term, family: &Family) -> Term {
        let (_, binders, kind) = self.parameters(&family.kind, family.arity as usize, &[]);
        let head = Term::new(
            "TypeFamilyHead",
            [
                name,
                binders,
                Term::new("KindSig", [kind]),
                Term::maybe(None),
            ],
        );
        match &family.equations {
            Some(all) => Term::new(
                "ClosedTypeFamilyD",
                [
                    head,
                    Term::list(all.iter().map(|it| self.instance(it).parts()[0].clone())),
                ],
            ),
            None => Term::new("OpenTypeFamilyD", [head]),
        }
    }

    fn instance(&mut self, instance: &Instance) -> Term {
        let variables = self.variables(&instance.binders);
        self.under(variables, |this| {
            let head = this.ty(&instance.head);
            let Some(value) = &instance.value else {
                return Term::new(
                    "InstanceD",
                    [
                        Term::maybe(None),
                        this.context(&instance.context),
                        head,
                        Term::list([]),
                    ],
                );
            };
            match value
                .head_name()
                .filter(|it| it.name.as_str().starts_with('$'))
                .and_then(|it| this.entity(it))
            {
                Some(Entity::Data(data)) => {
                    let parameters = Vec::from_iter(value.arguments().iter().map(|it| this.ty(it)));
                    this.declaration(
                        ["DataInstD", "NewtypeInstD"],
                        [Term::maybe(None), head],
                        &data,
                        &parameters,
                    )
                }
                _ => Term::new(
                    "TySynInstD",
                    [Term::new(
                        "TySynEqn",
                        [Term::maybe(None), head, this.ty(value)],
                    )],
                ),
            }
        })
    }
}

/// Each occurrence of a variable may stand for anything.
fn may_unify(a: &Type, b: &Type) -> bool {
    match (a, b) {
        (Type::Bound { .. }, _) | (_, Type::Bound { .. }) => true,
        (Type::App(a), Type::App(b)) => may_unify(&a.0, &b.0) && may_unify(&a.1, &b.1),
        _ => a == b,
    }
}
