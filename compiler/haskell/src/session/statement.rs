//! Turns an input into modules. See Note [Prompt modules].

use lazyvm_syntax::ast::{
    Arg, Binding, BindingKind, Bindings, Clause, Expr, ExprKind, Import, Module, Pat, PatKind, Rhs,
    Stmt,
};
use lazyvm_syntax::{Diagnostic, GlobalName, Ident, Name, SourceFile, Span, Symbol, known};
use lazyvm_types::{Entity, Type};

use super::{Entry, FILE_NAME, Session, import_of};
use crate::Error;
use crate::interface::Interface;

/// Writes code that stands at the place of the input.
#[derive(Clone, Copy)]
pub(super) struct Writer(pub Span);

impl Writer {
    fn expr(self, kind: ExprKind) -> Expr {
        Expr { span: self.0, kind }
    }

    fn var(self, name: impl Into<Name>) -> Expr {
        self.expr(ExprKind::Var(Ident::new(name, self.0)))
    }

    fn call(self, function: GlobalName, argument: Expr) -> Expr {
        let argument = self.expr(ExprKind::Paren(Box::new(argument)));
        self.expr(ExprKind::App(
            Box::new(self.var(function)),
            vec![Arg::Value(argument)],
        ))
    }

    fn helper(self, name: &str, argument: Expr) -> Expr {
        let [module, name] = ["Lazyvm.Prompt", name].map(Symbol::intern);
        self.call(GlobalName::value(module, name), argument)
    }

    /// What the action of an earlier module has yielded.
    fn result_of(self, home: Symbol) -> Expr {
        self.helper(
            "result",
            self.var(GlobalName::value(home, known::sym::PERFORMED)),
        )
    }

    fn binding(self, kind: BindingKind) -> Binding {
        Binding {
            span: self.0,
            kind,
            uses: Vec::new(),
        }
    }

    pub fn define(self, name: Symbol, value: Expr) -> Binding {
        self.binding(BindingKind::Function {
            name: Ident::new(Name::unqualified(name), self.0),
            clauses: vec![Clause {
                span: self.0,
                pats: Vec::new(),
                rhs: Rhs::plain(value),
            }],
        })
    }

    fn perform(self, action: Expr) -> Binding {
        self.define(known::sym::PERFORMED, self.helper("perform", action))
    }
}

pub(super) fn with(empty: &Module, bindings: Vec<Binding>) -> Module {
    Module {
        bindings: Bindings::unsorted(bindings),
        ..empty.clone()
    }
}

fn action(home: Symbol) -> String {
    GlobalName::value(home, known::sym::PERFORMED).to_string()
}

pub(super) const VALUE: &str = "$value";

impl Session<'_> {
    pub(super) fn parse(
        &self,
        text: &str,
        line: usize,
    ) -> Result<(SourceFile, Module, Option<Stmt>), Error> {
        let file = SourceFile::new(FILE_NAME, "\n".repeat(line.saturating_sub(1)) + text);
        match lazyvm_syntax::parse_prompt(&file, self.extensions) {
            Ok((mut module, statement)) => {
                module.imports.extend(self.implied_imports(text));
                Ok((file, module, statement))
            }
            Err(errors) => Err(Error::in_file(&file, &errors)),
        }
    }

    /// Any module's names may be written in full, with no import.
    pub(super) fn implied_imports(&self, text: &str) -> Vec<Import> {
        let mut names = lazyvm_syntax::qualifiers(text, self.extensions);
        names.retain(|&name| {
            let is_alias = self.scope.iter().any(|it| it.alias == Some(name));
            name != known::sym::PRELUDE && !is_alias && self.home(name).is_some()
        });
        let import = |name| Import {
            qualified: true,
            ..import_of(name)
        };
        names.into_iter().map(import).collect()
    }

    /// Compiles declarations, imports or a statement. Messages count lines from `line`.
    pub fn enter(&mut self, text: &str, line: usize) -> Result<Entry, Error> {
        // See Note [The default edition]. A capture alone is no reason to try again here: the
        // prompt's defaulting would take the `a` of `typeOf (undefined :: a)` for `()`.
        self.entry(text, line).or_else(|error| {
            let usual = self.extensions;
            if usual == usual.named() {
                return Err(error);
            }
            self.extensions = usual.named();
            let older = self.entry(text, line);
            self.extensions = usual;
            older.or(Err(error))
        })
    }

    fn entry(&mut self, text: &str, line: usize) -> Result<Entry, Error> {
        let (file, mut module, statement) = self.parse(text, line)?;
        match statement {
            Some(Stmt::Expr(expr)) => return self.expression(&file, &module, expr),
            Some(Stmt::Bind(pat, expr)) => return self.bind(&file, &module, pat, expr),
            Some(Stmt::Let(bindings)) if bindings.implicit.is_empty() => module.bindings = bindings,
            Some(_) => {
                let error = Diagnostic::error(
                    Span::default(),
                    "this statement can only be part of a block",
                );
                return Err(Error::in_file(&file, &[error]));
            }
            None => {}
        }
        let mut imports = module.imports.clone();
        let home = self.compile(&file, module, &[])?;
        self.inputs.insert(home.as_str(), text.into());
        imports.push(import_of(home));
        Ok(Entry {
            actions: Vec::new(),
            imports,
        })
    }

    pub(super) fn type_of(&self, home: Symbol, name: Symbol) -> Type {
        let front = self.front(home).expect("it has compiled");
        match Interface::new(front.interface()).entity(GlobalName::value(home, name)) {
            Some(Entity::Variable(ty)) => ty,
            _ => unreachable!("{home} defines {name}"),
        }
    }

    /// An action is run, and its result shown if it can be. Any other value is shown.
    fn expression(
        &mut self,
        file: &SourceFile,
        empty: &Module,
        expr: Expr,
    ) -> Result<Entry, Error> {
        let (w, [it, value]) = (Writer(expr.span), ["it", VALUE].map(Symbol::intern));
        let print = |value| w.perform(w.helper("print", value));
        let Ok(first) = self.compile(file, with(empty, vec![w.perform(expr.clone())]), &[]) else {
            let first =
                self.compile(file, with(empty, vec![w.define(value, expr.clone())]), &[])?;
            let named = w.var(GlobalName::value(first, value));
            // An overloaded value is computed anew at each use, and best with its types known.
            let shown = match self.type_of(first, value) {
                Type::Forall(forall) if !forall.context.is_empty() => expr,
                _ => named.clone(),
            };
            let printer = self.compile(file, with(empty, vec![print(shown)]), &[first])?;
            let last = self.compile(file, with(empty, vec![w.define(it, named)]), &[first])?;
            return Ok(Entry {
                actions: vec![action(printer)],
                imports: vec![import_of(last)],
            });
        };
        let mut actions = vec![action(first)];
        let result = self.type_of(first, known::sym::PERFORMED).arguments().pop();
        if result.and_then(|ty| ty.head_name()) != Some(known::UNIT_TYPE) {
            let printer =
                self.compile(file, with(empty, vec![print(w.result_of(first))]), &[first]);
            actions.extend(printer.map(action));
        }
        let last = with(empty, vec![w.define(it, w.result_of(first))]);
        let imports = vec![import_of(self.compile(file, last, &[first])?)];
        Ok(Entry { actions, imports })
    }

    fn bind(
        &mut self,
        file: &SourceFile,
        empty: &Module,
        pat: Pat,
        expr: Expr,
    ) -> Result<Entry, Error> {
        let (w, mut names) = (Writer(pat.span.to(expr.span)), Vec::new());
        pat.for_each_binder(&mut |name| names.push(name));
        // With two more, it is a tuple however few the names are.
        let unit = || w.expr(ExprKind::Con(Ident::new(known::UNIT, w.0)));
        let values = names
            .iter()
            .map(|name| w.var(name.name))
            .chain([unit(), unit()]);
        let result = w.call(known::PURE, w.expr(ExprKind::Tuple(values.collect())));
        let block = w.expr(ExprKind::Do(vec![Stmt::Bind(pat, expr)], Box::new(result)));
        let first = self.compile(file, with(empty, vec![w.perform(block)]), &[])?;

        let pattern = |kind| Pat { span: w.0, kind };
        let parts =
            (names.into_iter().map(PatKind::Var)).chain([PatKind::Wildcard, PatKind::Wildcard]);
        let binding = w.binding(BindingKind::Pattern {
            pat: pattern(PatKind::Tuple(parts.map(pattern).collect())),
            rhs: Rhs::plain(w.result_of(first)),
        });
        let last = self.compile(file, with(empty, vec![binding]), &[first])?;
        Ok(Entry {
            actions: vec![action(first)],
            imports: vec![import_of(last)],
        })
    }
}
