//! Answers questions about what is in scope at the prompt.

use lazyvm_names::{Entity, Renamed, Sort};
use lazyvm_syntax::ast::{Associativity, ExprKind, Fixity, Stmt};
use lazyvm_syntax::{GlobalName, Namespace, Symbol, known};
use lazyvm_types::info;

use super::Session;
use super::statement::{VALUE, Writer, with};
use crate::Error;
use crate::environment::{Environment, is_public};
use crate::interface::Interface;

/// The synonym that is declared to find the kind of its right side.
const ASKED: &str = "It'";

impl Session<'_> {
    /// The type of an expression.
    pub fn show_type(&mut self, text: &str, line: usize) -> Result<String, Error> {
        let (file, empty, Some(Stmt::Expr(expr))) = self.parse(text, line)? else {
            return Err(Error::new("only an expression has a type".into()));
        };
        if matches!(expr.kind, ExprKind::Var(_) | ExprKind::Con(_))
            && let Some(declared) = self.declared_type(text.trim())
        {
            return Ok(declared);
        }
        let value = Symbol::intern(VALUE);
        let binding = Writer(expr.span).define(value, expr);
        let home = self.compile(&file, with(&empty, vec![binding]), &[])?;
        Ok(self.type_of(home, value).signature())
    }

    /// The type of a name, with the type variables that its author chose.
    fn declared_type(&self, text: &str) -> Option<String> {
        let (qualifier, name) = split_qualifier(without_brackets(text));
        let declared = self.in_scope(text, |renamed, environment| {
            match &renamed.meanings(qualifier, Namespace::Value, name)[..] {
                [entity] => info::declared_type(entity.name, environment),
                _ => None,
            }
        });
        Some(declared.ok()??.signature())
    }

    /// The kind of a type.
    pub fn show_kind(&mut self, text: &str, line: usize) -> Result<String, Error> {
        // A synonym or a family may be named without its arguments.
        let (qualifier, name) = split_qualifier(without_brackets(text));
        let declared = self.in_scope(text, |renamed, environment| {
            match &renamed.meanings(qualifier, Namespace::Type, name)[..] {
                [entity] => info::declared_kind(entity.name, environment),
                _ => None,
            }
        })?;
        if let Some(kind) = declared {
            return Ok(kind.signature());
        }
        // The type has a line to itself, since a message quotes its line.
        let declaration = format!("type {ASKED} =\n {text}");
        let (file, module, _) = self.parse(&declaration, line.saturating_sub(1))?;
        let home = self.compile(&file, module, &[])?;
        let front = self.front(home).expect("it has compiled");
        let name = GlobalName {
            module: home,
            namespace: Namespace::Type,
            name: Symbol::intern(ASKED),
        };
        match Interface::new(front.interface()).entity(name) {
            Some(lazyvm_types::Entity::Synonym(synonym)) => Ok(synonym.kind.signature()),
            _ => Err(Error::new("only a type has a kind".into())),
        }
    }

    /// What the top level of a loaded module declares or exports: each value with its type, and
    /// each type and class with its kind.
    pub fn browse(&self, module: &str) -> Option<Vec<String>> {
        let home = self.loaded.as_ref()?.home_of(Symbol::intern(module))?;
        let exports = Interface::new(self.front(home)?.interface()).exports();
        let lines = self.in_scope("", |_, environment| {
            let line = |entity: &Entity| info::summary(entity.name, environment);
            Vec::from_iter(exports.iter().filter_map(line))
        });
        let mut lines = lines.ok()?;
        lines.sort_unstable();
        Some(lines)
    }

    /// The declaration, fixity and instances of all that a name means.
    pub fn show_info(&self, text: &str) -> Result<String, Error> {
        let bare = without_brackets(text);
        let (qualifier, name) = split_qualifier(bare);
        let lines = self.in_scope(bare, |renamed, environment| {
            let meanings = [Namespace::Type, Namespace::Value]
                .map(|namespace| renamed.meanings(qualifier, namespace, name));
            Vec::from_iter(
                meanings
                    .iter()
                    .flatten()
                    .flat_map(|it| describe(it, renamed, environment)),
            )
        })?;
        match lines.is_empty() {
            true => Err(Error::new(format!("`{text}` is not in scope"))),
            false => Ok(lines.join("\n")),
        }
    }

    /// Every name that an input could use, with and without qualifiers.
    pub fn names(&self) -> Vec<String> {
        self.in_scope("", |renamed, _| renamed.imported_names())
            .unwrap_or_default()
    }

    /// Every module that an input could import.
    pub fn modules(&self) -> Vec<&'static str> {
        let library = self.library.modules().filter(|&name| is_public(name));
        let public = library.map(Symbol::as_str);
        public.chain(self.loaded_modules()).collect()
    }

    pub(super) fn in_scope<T>(
        &self,
        text: &str,
        look: impl FnOnce(&Renamed, &Environment) -> T,
    ) -> Result<T, Error> {
        let (file, mut module, _) = self.parse("", 1)?;
        module.imports.extend(self.implied_imports(text));
        let source = self.source(&file, &mut module, &[])?;
        let own = |home| Some(Interface::new(self.front(home)?.interface()));
        let interfaces = |home| own(home).or_else(|| self.library.interface(home));
        let environment = Environment::new(&interfaces, self.library, &source.homes);
        let renamed = lazyvm_names::rename(&mut module, source.home, &environment);
        Ok(look(
            &renamed.map_err(|errors| Error::in_file(&file, &errors))?,
            &environment,
        ))
    }
}

pub(super) fn without_brackets(text: &str) -> &str {
    (text.strip_prefix('(').and_then(|it| it.strip_suffix(')'))).unwrap_or(text)
}

pub(super) fn split_qualifier(text: &str) -> (Option<Symbol>, Symbol) {
    let mut rest = text;
    while let Some((part, after)) = rest.split_once('.')
        && part.starts_with(char::is_uppercase)
        && !after.is_empty()
    {
        rest = after;
    }
    let qualifier = text[..text.len() - rest.len()].strip_suffix('.');
    (qualifier.map(Symbol::intern), Symbol::intern(rest))
}

fn describe(entity: &Entity, renamed: &Renamed, environment: &Environment) -> Vec<String> {
    let (name, mut lines) = (entity.name, info::declaration(entity.name, environment));
    if known::prompt_number(name.module).is_none() && is_public(name.module) {
        lines.push(format!(
            "  -- defined in {}",
            lazyvm_syntax::split_package(name.module.as_str()).1
        ));
    }
    if entity.fixity != Fixity::default() {
        let keyword = match entity.fixity.associativity {
            Associativity::Left => "infixl",
            Associativity::Right => "infixr",
            _ => "infix",
        };
        let quote = if name.name.is_operator() { "" } else { "`" };
        lines.push(format!(
            "{keyword} {} {quote}{}{quote}",
            entity.fixity.precedence, name.name
        ));
    }
    if matches!(entity.sort, Sort::Type | Sort::Class) {
        let instances = environment.every_instance();
        let mut headings = Vec::from_iter(instances.iter().filter_map(|it| {
            info::instance_heading(it, name, &|ty| renamed.has_type_in_scope(ty))
        }));
        headings.sort();
        lines.extend(headings);
    }
    lines
}
