//! The state of checking one module.

use crate::constraint::{Constraint, Given, GivenDictionary, Scope};
use crate::environment::Environment;
use crate::family::Families;
use crate::interface::{Entity, Imports, Interface};
use crate::kind::Kinds;
use crate::polyrec::Recursion;
use crate::tagged::Records;
use crate::term::PrivateGroup;
use crate::ty::{Rigidity, Type, TypeBinder, Variable};
use crate::warn::Notes;
use lazyvm_core::{Declaration, EvidenceId, HoleId, Tables};
use lazyvm_names::Renamed;
use lazyvm_syntax::{
    Diagnostic, Extension, Extensions, GlobalName, Ident, Local, LocalId, LocalSupply, Name,
    SourceFile, Span, Symbol, ast, known,
};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub struct Checker<'a> {
    pub module: Symbol,
    pub renamed: &'a Renamed<'a>,
    pub file: &'a SourceFile,
    /// Whether it is a program's root, which no module imports.
    pub is_root: bool,
    extensions: Extensions,
    pub environment: Environment<'a>,
    pub declared_defaults: Option<Vec<Type>>,

    /// The variables that this module binds, at any depth. Names are unique, so none is removed
    /// unless its binding is to be checked again.
    pub values: FxHashMap<Name, Value>,
    /// The smallest [`Value::age`] among the variables used lately.
    pub oldest_used: u32,
    pub private_groups: Vec<PrivateGroup>,
    pub recursion: Recursion,
    pub type_variables: FxHashMap<LocalId, Type>,
    pub kinds: Kinds,
    pub families: Families,
    pub records: Records,

    /// True in a type application and in a partial signature.
    pub wildcards_allowed: bool,

    /// See Note [Levels].
    pub level: u32,
    /// Flexible variables of a smaller level are untouchable. See Note [Given equalities].
    pub touchable_level: u32,
    /// The variable that receives the type being inferred. It alone may have a higher rank.
    pub inferring: Option<u32>,
    /// Whether such a variable has been solved with a higher rank.
    pub has_higher_rank_solution: bool,
    pub scopes: Vec<Scope>,
    pub givens: Vec<Given>,
    /// Every dictionary variable so far.
    pub dictionaries: FxHashMap<Local, GivenDictionary>,
    /// The dictionary that a class has for a type constructor alone, as in `Num Int`.
    pub ground_instances: FxHashMap<(GlobalName, GlobalName), EvidenceId>,
    /// The variables that have a value only by a given equality.
    pub assumed: Vec<Rc<Variable>>,
    /// What the innermost scope wants.
    pub wanted: Vec<Constraint>,
    /// What finished declarations still want.
    pub postponed: Vec<Constraint>,
    pub next_variable: u32,
    /// The smallest identity among the variables solved lately, by which the solver sees progress.
    pub oldest_solved: u32,

    pub locals: LocalSupply,
    /// How many instances have been named after each class and types.
    pub instance_names: FxHashMap<String, u32>,
    pub tables: Tables,
    pub output: Vec<Declaration>,
    pub errors: Vec<Diagnostic>,
    /// Only if warnings are wanted.
    pub notes: Option<Notes>,
    /// The types of the names that are not in scope, by where they start.
    pub unbound_types: FxHashMap<u32, Type>,
    /// What was looked at last, for Note [Giving up].
    pub place: Span,
}

pub struct Value {
    pub ty: Type,
    /// Its uses so far, while its own group is being inferred.
    pub recursive_uses: Option<Vec<HoleId>>,
    /// Its group's position in [`Checker::private_groups`].
    pub private_group: Option<usize>,
    /// How many values were bound before it, or [`Value::CLOSED`].
    pub age: u32,
}

impl Value {
    /// The age of a value whose use does not stop `MonoLocalBinds` from generalising.
    pub const CLOSED: u32 = u32::MAX;
}

impl<'a> Checker<'a> {
    pub fn new(
        module: &ast::Module,
        renamed: &'a Renamed<'a>,
        file: &'a SourceFile,
        is_root: bool,
        imports: &'a dyn Imports,
    ) -> Self {
        Checker {
            module: module.name.name,
            renamed,
            file,
            is_root,
            extensions: module.extensions,
            environment: Environment::new(imports),
            declared_defaults: None,
            values: FxHashMap::default(),
            oldest_used: Value::CLOSED,
            private_groups: Vec::new(),
            recursion: Recursion::default(),
            type_variables: FxHashMap::default(),
            kinds: Kinds::default(),
            families: Families::default(),
            records: Records::default(),
            wildcards_allowed: false,
            level: 0,
            touchable_level: 0,
            inferring: None,
            has_higher_rank_solution: false,
            scopes: Vec::new(),
            givens: Vec::new(),
            dictionaries: FxHashMap::default(),
            ground_instances: FxHashMap::default(),
            assumed: Vec::new(),
            wanted: Vec::new(),
            postponed: Vec::new(),
            next_variable: 0,
            oldest_solved: u32::MAX,
            locals: module.locals.clone(),
            instance_names: FxHashMap::default(),
            tables: Tables::default(),
            output: Vec::new(),
            errors: Vec::new(),
            notes: None,
            unbound_types: FxHashMap::default(),
            place: module.name.span,
        }
    }

    /// The final types of the variables that `bindings` define.
    pub fn top_level_values(&mut self, bindings: &ast::Bindings) -> Vec<(GlobalName, Entity)> {
        let mut names = Vec::new();
        if self.errors.is_empty() {
            for binding in bindings.iter() {
                self.each_binder(binding, &mut |name| names.push(name));
            }
        }
        let entity = |name: Ident| {
            self.place = name.span;
            // A restricted binding may leave a variable that nothing constrains.
            let ty = self
                .values
                .get(&name.name)?
                .ty
                .replace_variables(|_, _| Some(Type::Con(known::UNIT_TYPE)));
            Some((name.global(), Entity::Variable(ty)))
        };
        names.into_iter().filter_map(entity).collect()
    }

    pub fn finish(
        mut self,
        values: Vec<(GlobalName, Entity)>,
    ) -> Result<(lazyvm_core::Module, Interface), Vec<Diagnostic>> {
        let unbound = self.renamed.unbound.iter().cloned();
        let unbound = Vec::from_iter(unbound.map(|error| self.describe_hole(error)));
        self.errors.splice(..0, unbound);
        if !self.errors.is_empty() {
            self.errors.sort_by_key(|error| error.span.start);
            self.errors.dedup_by_key(|error| error.span.start);
            return Err(self.errors);
        }
        let mut interface = self.environment.into_interface();
        interface.entities.extend(values);
        interface
            .entities
            .sort_by_cached_key(|(name, _)| (name.namespace, name.name.as_str()));
        let (name, declarations, tables) = (self.module, self.output, self.tables);
        Ok((
            lazyvm_core::Module {
                name,
                declarations,
                tables,
            },
            interface,
        ))
    }

    pub fn has(&self, extension: Extension) -> bool {
        self.extensions.has(extension)
    }

    pub fn error(&mut self, span: Span, message: String) {
        self.errors.push(Diagnostic::error(span, message));
    }

    /// Reports `what` unless `extension` is on.
    pub fn require(&mut self, extension: Extension, span: Span, what: &str) {
        if !self.has(extension) {
            self.errors
                .push(Diagnostic::needs_extension(span, what, extension));
        }
    }

    /// The result of `check`, unless it reported an error.
    pub fn attempt<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let before = self.errors.len();
        let result = check(self);
        (self.errors.len() == before).then_some(result)
    }

    /// Solves what a top-level declaration wants, and sets the rest aside until the module ends.
    pub fn finish_declaration(&mut self) {
        self.solve();
        self.postponed.append(&mut self.wanted);
    }

    pub fn bind_value(&mut self, name: Name, ty: Type) -> &mut Value {
        let age = if matches!(name, Name::Global(_)) {
            Value::CLOSED
        } else {
            self.current_age()
        };
        let value = Value {
            ty,
            recursive_uses: None,
            private_group: None,
            age,
        };
        self.recursion.note_bound(name);
        self.values.entry(name).insert_entry(value).into_mut()
    }

    pub fn current_age(&self) -> u32 {
        self.values.len() as u32
    }

    pub fn fresh_local(&mut self) -> Local {
        self.locals.fresh(known::sym::TEMPORARY)
    }

    /// A value of this module that the source cannot name. `text` must be unique in the module.
    pub fn hidden_global(&self, text: &str) -> GlobalName {
        GlobalName::value(self.module, Symbol::intern(&format!("${text}")))
    }

    pub fn new_variable(&mut self, name: Symbol, rigidity: Rigidity) -> Type {
        self.next_variable += 1;
        Type::Var(Rc::new(Variable::new(
            self.next_variable - 1,
            name,
            rigidity,
            self.level,
        )))
    }

    pub fn fresh_type(&mut self) -> Type {
        self.new_variable(known::sym::TEMPORARY, Rigidity::Flexible)
    }

    pub fn fresh_types(&mut self, count: usize) -> Vec<Type> {
        (0..count).map(|_| self.fresh_type()).collect()
    }

    pub fn new_variables(&mut self, binders: &[TypeBinder], rigidity: Rigidity) -> Vec<Type> {
        let variables = Vec::from_iter(
            binders
                .iter()
                .map(|it| self.new_variable(it.name, rigidity)),
        );
        if rigidity != Rigidity::Flexible {
            self.set_kinds(binders, &variables, 0);
        }
        variables
    }

    /// What `binders` stand for: their `bindings`, and a new rigid variable for each that has none.
    pub fn complete_variables(
        &mut self,
        binders: &[TypeBinder],
        bindings: Vec<Option<Type>>,
        rigidity: Rigidity,
    ) -> Vec<Type> {
        let first_new = self.next_variable;
        let complete = |(ty, binder): (Option<Type>, &TypeBinder)| {
            ty.unwrap_or_else(|| self.new_variable(binder.name, rigidity))
        };
        let types = Vec::from_iter(bindings.into_iter().zip(binders).map(complete));
        if self.next_variable > first_new {
            self.set_kinds(binders, &types, first_new);
        }
        types
    }

    /// Gives the kinds of their binders to those of `types` that are variables from `first` on.
    fn set_kinds(&mut self, binders: &[TypeBinder], types: &[Type], first: u32) {
        for (ty, kind) in types.iter().zip(self.binder_kinds(binders, types)) {
            if let Type::Var(variable) = ty
                && variable.id >= first
            {
                variable.kind.get_or_init(|| kind);
            }
        }
    }

    pub fn flexible_variables(&mut self, binders: &[TypeBinder]) -> Vec<Type> {
        self.new_variables(binders, Rigidity::Flexible)
    }

    pub fn rigid_variables(&mut self, binders: &[TypeBinder]) -> Vec<Type> {
        self.new_variables(binders, Rigidity::Universal)
    }
}
