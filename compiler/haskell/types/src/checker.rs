//! The state of checking one module.

use crate::constraint::{Constraint, Given, GivenDictionary, Scope};
use crate::environment::Environment;
use crate::interface::{Entity, Imports, Interface};
use crate::kind::Kind;
use crate::polyrec::Recursion;
use crate::tagged::Records;
use crate::term::PrivateGroup;
use crate::ty::{Rigidity, Type, TypeBinder, Variable};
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
    /// The kinds of type variables, and of the declarations whose kinds are being inferred.
    pub kinds: FxHashMap<Name, Kind>,
    /// The kinds that may still have unknowns.
    pub unsettled_kinds: Vec<Kind>,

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
            kinds: FxHashMap::default(),
            unsettled_kinds: Vec::new(),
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
        self.errors
            .splice(..0, self.renamed.unbound.iter().cloned());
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
        binders
            .iter()
            .map(|binder| self.new_variable(binder.name, rigidity))
            .collect()
    }

    pub fn flexible_variables(&mut self, binders: &[TypeBinder]) -> Vec<Type> {
        self.new_variables(binders, Rigidity::Flexible)
    }

    pub fn rigid_variables(&mut self, binders: &[TypeBinder]) -> Vec<Type> {
        self.new_variables(binders, Rigidity::Universal)
    }
}
