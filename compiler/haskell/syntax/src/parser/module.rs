//! Parses a module: its header, its imports and its top-level declarations.

use super::binding::BindingsBuilder;
use super::family::Annotation;
use super::{Context, Parse, Parser, fail, unsupported};
use crate::ast::{
    Convention, DefaultDecl, Export, ForeignDecl, Import, Item, Literal, Module, ModuleName,
    TypeDecl,
};
use crate::known::sym;
use crate::lexer::{PragmaKeyword, Tok};
use crate::{Diagnostic, Extension, Ident, MAX_ERRORS, Span, Symbol};

/// A module whose declarations are being collected.
struct TopLevel {
    module: Module,
    types: Vec<TypeDecl>,
    annotations: Vec<(Ident, Annotation)>,
    values: BindingsBuilder,
    past_imports: bool,
}

impl TopLevel {
    fn new(module: Module) -> TopLevel {
        TopLevel {
            module,
            types: Vec::new(),
            annotations: Vec::new(),
            values: BindingsBuilder::default(),
            past_imports: false,
        }
    }
}

impl Parser<'_> {
    pub(super) fn module(&mut self) -> Parse<Module> {
        let module = self
            .header()
            .map_err(|error| self.missing_extension(0).map_or(error, Box::new))?;
        let mut top = TopLevel::new(module);
        self.block(|p| p.recovering_declaration(&mut top))?;
        if self.tok != Tok::EndOfFile && self.errors.is_empty() {
            return Err(self.unexpected("a declaration that lines up with the first one"));
        }
        Ok(self.finish(top))
    }

    /// The inside of `[d| |]`.
    pub(super) fn quoted_declarations(&mut self) -> Parse<Module> {
        let name = ModuleName {
            name: sym::MAIN_MODULE,
            span: self.span(),
        };
        let mut top = TopLevel::new(Module::new(name, self.extensions));
        top.past_imports = true;
        self.quoted_block(|p| p.declaration(&mut top))?;
        Ok(self.finish(top))
    }

    fn finish(&mut self, mut top: TopLevel) -> Module {
        if self.errors.is_empty() {
            self.attach(top.annotations, &mut top.types);
        }
        let type_groups = if top.types.is_empty() {
            Vec::new()
        } else {
            vec![top.types]
        };
        Module {
            type_groups,
            bindings: top.values.finish(),
            ..top.module
        }
    }

    /// The module as its header describes it, with no declarations.
    pub(super) fn header(&mut self) -> Parse<Module> {
        let mut name = ModuleName {
            name: sym::MAIN_MODULE,
            span: Span::default(),
        };
        let mut exports = None;
        let has_header = self.eat(Tok::Module);
        if has_header {
            name = self.module_name()?;
            if self.tok == Tok::OpenParen {
                exports = Some(self.entity_list(|p| {
                    Ok(if p.eat(Tok::Module) {
                        Export::Module(p.module_name()?)
                    } else if p.library && p.eat(Tok::Pragma(PragmaKeyword::Yielding)) {
                        p.expect(Tok::ClosePragma, "`#-}`")?;
                        Export::Yielding
                    } else {
                        Export::Item(p.item()?)
                    })
                })?);
            }
            self.expect(Tok::Where, "`where`")?;
        }
        Ok(Module {
            has_header,
            exports,
            ..Module::new(name, self.extensions)
        })
    }

    /// Parses a declaration, or records why that fails and moves on to the next.
    fn recovering_declaration(&mut self, top: &mut TopLevel) -> Parse<()> {
        let start = self.index;
        let error = match self.declaration(top) {
            Ok(())
                if matches!(
                    self.tok,
                    Tok::NextItem | Tok::EndOfBlock | Tok::Semicolon | Tok::CloseBrace
                ) =>
            {
                return Ok(());
            }
            Ok(()) => self.unexpected("the end of the declaration"),
            Err(error) => error,
        };
        let error = self.missing_extension(start).unwrap_or(*error);
        // Between explicit braces, nothing shows where the next declaration starts.
        if self.errors.len() >= MAX_ERRORS || matches!(self.contexts[0], Context::Explicit) {
            return Err(Box::new(error));
        }
        let advises_pragma =
            |error: &Diagnostic| error.notes.iter().any(|note| note.contains("LANGUAGE"));
        let repeats = |earlier: &Diagnostic| {
            earlier.span.start == error.span.start
                || advises_pragma(&error) && earlier.notes.first() == error.notes.first()
        };
        if !self.errors.iter().any(repeats) {
            self.errors.push(error);
        }
        self.skip_top_level_item(start);
        Ok(())
    }

    fn declaration(&mut self, top: &mut TopLevel) -> Parse<()> {
        if self.tok == Tok::Import {
            if top.past_imports {
                return fail(
                    self.span(),
                    "an import must come before all other declarations",
                );
            }
            top.module.imports.push(self.import()?);
            return Ok(());
        }
        top.past_imports = true;
        match self.tok {
            Tok::Data | Tok::Type if self.peek(1) == Tok::VarId(sym::FAMILY) => {
                top.types.push(self.family_declaration()?)
            }
            Tok::Data | Tok::Newtype | Tok::Type if self.peek(1) == Tok::Instance => {
                self.family_instance(&mut top.module.family_instances)?
            }
            Tok::Type if self.peek(1) == Tok::Data => {
                return unsupported(self.span(), "`type data`", "TypeData");
            }
            Tok::Type if self.at_annotation() => top.annotations.push(self.annotation()?),
            Tok::Data | Tok::Newtype => top.types.push(self.data_declaration()?),
            Tok::Type => top.types.push(self.type_synonym()?),
            Tok::Class => top.types.push(self.class_declaration()?),
            Tok::Instance => top.module.instances.push(self.instance_declaration()?),
            Tok::Deriving => top.module.derivings.push(self.standalone_deriving()?),
            Tok::Default => top.module.defaults.push(self.default_declaration()?),
            Tok::Foreign => top.module.foreigns.push(self.foreign_import()?),
            Tok::VarId(sym::PATTERN) if self.has(Extension::PatternSynonyms) => {
                self.pattern_synonym(&mut top.values)?
            }
            Tok::Pragma(PragmaKeyword::Rules) => self.rules(&mut top.values)?,
            Tok::Pragma(_) | Tok::Infix | Tok::Infixl | Tok::Infixr => {
                return self.value_declaration(&mut top.values);
            }
            Tok::VarSym(symbol) if symbol.as_str() == "$" => {
                return Err(Box::new(Diagnostic::needs_extension(
                    self.span(),
                    "a splice",
                    Extension::TemplateHaskell,
                )));
            }
            _ if self.at_declaration_splice() => {
                top.module.splices.push(self.declaration_splice()?)
            }
            tok if !tok.starts_atom() && tok != Tok::VarSym(sym::MINUS) => {
                return Err(self.unexpected("a declaration"));
            }
            _ if !self
                .ahead()
                .any(|tok| matches!(tok, Tok::Equals | Tok::DoubleColon | Tok::Bar)) =>
            {
                if self.peek(1) == Tok::ConSym(sym::COLON) {
                    let colon = self.tokens[self.index + 1].span;
                    return fail(colon, "parse error: a type signature is written with `::`");
                }
                let start = self.span();
                self.expr()?;
                let error = Diagnostic::error(
                    self.span_from(start),
                    "parse error: expected a declaration, but this is an expression",
                );
                return Err(Box::new(error.with_note(
                    "a definition needs `=`, and a line that continues one must be indented",
                )));
            }
            _ => return self.value_declaration(&mut top.values),
        }
        top.values.in_function = false;
        Ok(())
    }

    fn import(&mut self) -> Parse<Import> {
        let start = self.bump();
        let is_boot = self.eat(Tok::Pragma(PragmaKeyword::Source));
        if is_boot {
            self.expect(Tok::ClosePragma, "`#-}`")?;
        }
        self.eat_word(sym::SAFE);
        let mut qualified = self.eat_word(sym::QUALIFIED);
        let mut package = None;
        if matches!(self.tok, Tok::Literal(id) if matches!(self.literal(id), Literal::String(_))) {
            let span = self.bump();
            let name = self.file.snippet(span).trim_matches('"');
            if !name.chars().all(|c| c.is_alphanumeric() || c == '-') {
                return fail(span, "this is not the name of a package");
            }
            package = Some(name.to_owned());
            self.require(
                Extension::PackageImports,
                span,
                "a package name in an import",
            );
        }
        let mut module = self.module_name()?;
        if !qualified && self.tok == Tok::VarId(sym::QUALIFIED) {
            let span = self.bump();
            self.require(
                Extension::ImportQualifiedPost,
                span,
                "`qualified` after the module's name",
            );
            qualified = true;
        }
        let mut alias = if self.eat_word(sym::AS) {
            Some(self.module_name()?.name)
        } else {
            None
        };
        if let Some(package) = package {
            alias.get_or_insert(module.name);
            module.name = Symbol::intern(&format!("{package}:{}", module.name));
        }
        let hiding = self.eat_word(sym::HIDING);
        let items = if hiding || self.tok == Tok::OpenParen {
            Some(self.entity_list(Self::item)?)
        } else {
            None
        };
        Ok(Import {
            span: self.span_from(start),
            module,
            is_boot,
            qualified,
            alias,
            hiding,
            items,
        })
    }

    /// The parentheses of an import or export list, which may have spare commas.
    fn entity_list<T>(&mut self, entity: fn(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        if self.tok != Tok::OpenParen {
            return Err(self.unexpected("`(`"));
        }
        let entries = self.bracketed(|p| {
            if matches!(p.tok, Tok::Comma | Tok::CloseParen) {
                Ok(None)
            } else {
                entity(p).map(Some)
            }
        })?;
        Ok(entries.into_iter().flatten().collect())
    }

    fn item(&mut self) -> Parse<Item> {
        let start = self.span();
        if !matches!(self.peek(1), Tok::Comma | Tok::CloseParen) && self.eat_word(sym::PATTERN) {
            self.require(
                Extension::PatternSynonyms,
                start,
                "`pattern` in a list of names",
            );
            return Ok(Item::Value(self.constructor()?));
        }
        if self.eat(Tok::Type) {
            self.require(
                Extension::ExplicitNamespaces,
                start,
                "`type` in a list of names",
            );
        } else if self
            .next_prefix_name()
            .is_some_and(|next| !next.is_constructor)
        {
            return Ok(Item::Value(self.variable()?));
        }
        let name = self.prefix_name()?;
        let (mut all, mut children) = (false, Vec::new());
        if self.tok == Tok::OpenParen {
            self.bracketed(|p| {
                if p.eat(Tok::DotDot) {
                    all = true;
                } else {
                    p.eat(Tok::Type);
                    children.push(p.prefix_name()?);
                }
                Ok(())
            })?;
        }
        Ok(Item::Type {
            name,
            all,
            children,
        })
    }

    fn default_declaration(&mut self) -> Parse<DefaultDecl> {
        let start = self.bump();
        if self.tok != Tok::OpenParen {
            return Err(self.unexpected("`(`"));
        }
        let types = self.bracketed(Self::ty)?;
        Ok(DefaultDecl {
            span: self.span_from(start),
            types,
        })
    }

    fn foreign_import(&mut self) -> Parse<ForeignDecl> {
        let start = self.bump();
        let written = |distance: usize| {
            self.tokens
                .get(self.index + distance)
                .map_or("", |token| self.file.snippet(token.span))
        };
        let convention = match (self.tok, written(1)) {
            (Tok::Import, "prim") if self.library => Convention::Prim,
            (Tok::Import, "fleet") if self.library => Convention::Fleet,
            (Tok::Import, "host") => Convention::Host,
            (Tok::Import, "ccall" | "capi") => Convention::C,
            (_, convention) => {
                return fail(
                    start,
                    format!(
                        "lazyvm does not support `foreign {} {convention}`: it imports only with `ccall`, `capi` and `host`",
                        written(0)
                    ),
                );
            }
        };
        let has_safety = convention == Convention::C
            && matches!(written(2), "safe" | "unsafe" | "interruptible")
            && self.peek(3) != Tok::DoubleColon;
        self.index += 2 + usize::from(has_safety);
        self.refresh();
        let entity = match self.tok {
            Tok::Literal(id) if let Literal::String(bytes) = self.literal(id) => {
                self.bump();
                Some(Symbol::intern(&String::from_utf8_lossy(bytes)))
            }
            _ => None,
        };
        let name = self.variable_binder()?;
        let entity = entity.unwrap_or(name.symbol());
        self.expect(Tok::DoubleColon, "`::`")?;
        let ty = self.ty()?.into();
        Ok(ForeignDecl {
            span: self.span_from(start),
            convention,
            entity,
            name,
            ty,
        })
    }
}
