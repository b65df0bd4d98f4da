//! Internal to lazyvm: the renamer, which decides what each name of a Haskell module means.
//!
//! It works in place. It resolves names and fixities, expands record wildcards, binds
//! implicit type variables, and sorts declarations into dependency groups. After an error
//! it leaves the name unresolved and goes on, so that independent errors come out together.
#![forbid(unsafe_code)]

mod bindings;
mod declarations;
mod entity;
mod exports;
mod expr;
mod families;
mod fixity;
mod globals;
mod graph;
mod imports;
mod pattern;
mod records;
mod scope;
mod stages;
mod sugar;
mod suggest;
mod template;
mod types;
mod unused;

use std::mem;
use std::rc::Rc;

use lazyvm_syntax::ast::{Fixity, Module, Quoted, Splice};
use lazyvm_syntax::{
    Diagnostic, Extension, Extensions, GlobalName, Ident, Local, LocalSupply, Name, Namespace,
    Span, Symbol, known,
};
use rustc_hash::{FxHashMap, FxHashSet};

pub use entity::{Entity, Exports, Sort, built_in_exports, built_in_fixity};
pub use graph::{Component, components};
pub use imports::implicit_import;
pub use suggest::nearest;
pub use template::Pending;

use globals::{Globals, Unresolved, qualifier_of};
use imports::Imported;
use scope::Scope;

/// Advice searches every name in scope, so only this many errors get any.
const MAX_ADVISED_ERRORS: usize = 50;

/// What a renamed module offers.
pub struct Renamed<'a> {
    pub exports: Vec<Entity>,
    /// What `main` means at its top level, if just one thing.
    pub main: Option<GlobalName>,
    /// The errors for variables and constructors that expressions leave unresolved. The rest of
    /// the module can still be type-checked, so that its errors come out with these.
    pub unbound: Vec<Diagnostic>,
    /// The place of each hole, such as `_` or `_x`, with the local variables that are in scope there.
    pub holes: Vec<(Span, Vec<Local>)>,
    /// Whether a type mentions a variable that is in scope only because no edition is named.
    /// See Note [The default edition].
    pub captures: bool,
    globals: Globals<'a>,
}

impl Renamed<'_> {
    /// Whether the module can name this value, under any qualifier.
    pub fn has_in_scope(&self, value: GlobalName) -> bool {
        self.globals
            .find_value(value.name, |entity| entity.name == value)
            .is_some()
    }

    /// Whether the module can name this type or class without a qualifier.
    pub fn has_type_in_scope(&self, ty: GlobalName) -> bool {
        let meanings = self.meanings(None, Namespace::Type, ty.name);
        meanings.iter().any(|entity| entity.name == ty)
    }

    /// All that a name could mean at the top level.
    pub fn meanings(
        &self,
        qualifier: Option<Symbol>,
        namespace: Namespace,
        name: Symbol,
    ) -> Vec<Rc<Entity>> {
        let meanings = self.globals.meanings(qualifier, (namespace, name));
        meanings.into_iter().map(|meaning| meaning.0).collect()
    }

    /// All that the module declares.
    pub fn declared(&self) -> impl Iterator<Item = GlobalName> {
        self.globals.own_entities().map(|it| it.name)
    }

    /// Each way to write each imported name.
    pub fn imported_names(&self) -> Vec<String> {
        let mut names = Vec::new();
        for import in &self.globals.imports {
            for entity in import.entities(self.globals.tables) {
                let (qualifier, name) = (import.qualifier, entity.name.name);
                names.extend((!import.only_qualified).then(|| name.to_string()));
                if known::prompt_number(qualifier).is_none() {
                    names.push(format!("{qualifier}.{name}"));
                }
            }
        }
        names
    }
}

/// Renames `module`, whose declarations get `home` as the module of their names.
/// That becomes its name: the two differ when it shadows a library module.
pub fn rename<'a>(
    module: &mut Module,
    home: Symbol,
    tables: &'a dyn Exports,
) -> Result<Renamed<'a>, Vec<Diagnostic>> {
    let mut renamer = Renamer::new(module, home, tables)?;
    let types = renamer.declare_all(module);
    renamer.rename_declarations(module, types);
    let exports = renamer.exports(module.exports.as_deref());
    let main = renamer
        .globals
        .resolve(None, (Namespace::Value, known::sym::MAIN))
        .ok()
        .map(|entity| entity.name);
    module.locals = renamer.supply;
    module.name.name = home;

    let mut errors = renamer.errors;
    let unrun = renamer.search.pending.iter();
    errors.extend(unrun.map(|it| Diagnostic::error(it.span, "a splice cannot be run here")));
    let can_be_checked = errors.len() == renamer.unbound;
    // The parser copies a type for each name of `f, g :: T`, and with it any error.
    errors.sort_by_key(|error| error.span);
    errors
        .dedup_by(|later, earlier| later.span == earlier.span && later.message == earlier.message);
    if can_be_checked {
        Ok(Renamed {
            exports,
            main,
            unbound: errors,
            holes: renamer.holes,
            captures: renamer.captures,
            globals: renamer.globals,
        })
    } else {
        Err(errors)
    }
}

/// Renames the operand of `declaration` in the scope of `module`, or else those of all the splices
/// in `module` that have not been run. Also yields that scope. What is left of `module` is of no use.
pub fn find_splices<'a>(
    module: &mut Module,
    home: Symbol,
    tables: &'a dyn Exports,
    declaration: Option<&Splice>,
) -> Result<(Renamed<'a>, Vec<Pending>), Vec<Diagnostic>> {
    let mut renamer = Renamer::new(module, home, tables)?;
    let types = renamer.declare_all(module);
    match declaration {
        Some(splice) => {
            renamer.search = Default::default();
            renamer.expansion_of(splice, template::Place::Declarations);
        }
        None => renamer.rename_declarations(module, types),
    }
    (module.locals, module.name.name) = (renamer.supply, home);
    let (exports, main, unbound, holes, captures) = Default::default();
    let scope = Renamed {
        exports,
        main,
        unbound,
        holes,
        captures,
        globals: renamer.globals,
    };
    match renamer.search.errors.is_empty() {
        true => Ok((scope, renamer.search.pending)),
        false => Err(renamer.search.errors),
    }
}

struct Renamer<'a> {
    extensions: Extensions,
    globals: Globals<'a>,
    values: Scope,
    type_variables: Scope,
    stages: stages::Stages,
    quotes: template::Quotes,
    /// As [`Module::expansions`].
    expansions: FxHashMap<Span, Quoted>,
    search: template::Search,
    /// Within a type that binds its free variables: those met so far.
    implicit: Option<FxHashMap<Symbol, Ident>>,
    supply: LocalSupply,
    /// For the top level and each enclosing set of local bindings: those of its binders
    /// that its current binding has mentioned.
    uses: Vec<Vec<Name>>,
    /// The module's own types and classes that the current declaration has mentioned.
    type_uses: Vec<Symbol>,
    /// Names reported for having a signature, fixity or pragma but no definition. Their uses need no second error.
    undefined: FxHashSet<Symbol>,
    /// How many of the errors are those of [`Renamed::unbound`].
    unbound: usize,
    holes: Vec<(Span, Vec<Local>)>,
    /// Whether a copy of some code is being renamed, only to see which variables it uses.
    is_probing: bool,
    /// The type variables in scope that Haskell 2010 would not have in scope.
    capturable: Vec<Local>,
    captures: bool,
    errors: Vec<Diagnostic>,
}

impl<'a> Renamer<'a> {
    fn new(
        module: &mut Module,
        home: Symbol,
        tables: &'a dyn Exports,
    ) -> Result<Renamer<'a>, Vec<Diagnostic>> {
        let mut errors = Vec::new();
        let implicit = implicit_import(module);
        let imports = implicit
            .iter()
            .chain(&module.imports)
            .map(|it| Imported::new(it, tables, &mut errors))
            .collect();
        if !errors.is_empty() {
            return Err(errors);
        }
        Ok(Renamer {
            extensions: module.extensions,
            globals: Globals::new(module.name.name, home, tables, imports),
            values: Scope::default(),
            type_variables: Scope::default(),
            stages: Default::default(),
            quotes: Default::default(),
            implicit: None,
            supply: mem::take(&mut module.locals),
            uses: vec![Vec::new()],
            type_uses: Vec::new(),
            undefined: FxHashSet::default(),
            unbound: 0,
            holes: Vec::new(),
            is_probing: false,
            capturable: Vec::new(),
            captures: false,
            expansions: mem::take(&mut module.expansions),
            search: Default::default(),
            errors,
        })
    }

    /// Runs `rename`, then forgets the variables and type variables that it bound.
    fn scoped(&mut self, rename: impl FnOnce(&mut Self)) {
        let (values, type_variables) = (self.values.mark(), self.type_variables.mark());
        rename(self);
        self.values.leave(values);
        self.type_variables.leave(type_variables);
    }

    /// Resolves an occurrence of a variable or constructor, and returns its fixity.
    fn value(&mut self, name: &mut Ident) -> Fixity {
        if let Name::Global(built_in) = name.name {
            return entity::built_in_fixity(built_in);
        }
        if let Name::Unresolved {
            qualifier: None,
            name: symbol,
        } = name.name
            && let Some(&entry) = self.values.get(symbol)
        {
            if entry.context != self.values.context {
                match self.extensions.has(Extension::Staging) {
                    true => self.wrong_stage(*name, entry),
                    false => self.cross_stage(name, entry),
                }
                return entry.fixity;
            }
            name.name = entry.local.into();
            if let Some(level) = entry.level {
                self.uses[level].push(name.name);
            }
            return entry.fixity;
        }
        self.global(Namespace::Value, name)
            .map(|entity| entity.fixity)
            .unwrap_or_default()
    }

    /// Resolves an occurrence of a top-level entity, and notes the dependency on it.
    fn global(&mut self, namespace: Namespace, name: &mut Ident) -> Option<Rc<Entity>> {
        let entity = self.lookup(namespace, *name)?;
        name.name = entity.name.into();
        if entity.name.module == self.globals.home {
            self.check_stage_restriction(*name);
            match namespace {
                Namespace::Value => self.uses[0].push(name.name),
                Namespace::Type => self.type_uses.push(entity.name.name),
            }
        }
        Some(entity)
    }

    /// The top-level entity that `name` means. Reports it if there is not exactly one.
    fn lookup(&mut self, namespace: Namespace, name: Ident) -> Option<Rc<Entity>> {
        let error = match self
            .globals
            .resolve_fully(qualifier_of(name.name), (namespace, name.symbol()))
        {
            Ok(entity) => return Some(entity),
            Err(Unresolved::Ambiguous(meanings)) => self.globals.ambiguous(name, &meanings),
            Err(Unresolved::Unknown)
                if namespace == Namespace::Value && self.is_explained(name) =>
            {
                return None;
            }
            Err(Unresolved::Unknown) => {
                let mut error = suggest::not_in_scope(name, namespace);
                if namespace == Namespace::Value
                    && name.symbol().as_str().starts_with('_')
                    && self.worth_advice()
                {
                    self.holes.push((name.span, self.values.visible()));
                }
                if self.worth_advice() {
                    let locals = self
                        .values
                        .names()
                        .filter(|_| namespace == Namespace::Value);
                    error.notes = self.globals.advice(name, namespace, locals);
                }
                error
            }
        };
        self.errors.push(error);
        None
    }

    /// Whether another error accounts for a value that is not in scope.
    fn is_explained(&self, name: Ident) -> bool {
        self.undefined.contains(&name.symbol())
            || !name.symbol().is_constructor() && self.is_under_unknown_wildcard()
    }

    fn worth_advice(&self) -> bool {
        self.errors.len() < MAX_ADVISED_ERRORS
    }
}
