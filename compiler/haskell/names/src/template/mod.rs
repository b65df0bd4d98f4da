//! Renames the quotes of Template Haskell, and replaces each by the code that builds its tree.
//!
//! Note [Template quotes]
//! The body of a quote is renamed like other code, and its splices are moved out, leaving holes.
//! It then becomes an action that makes a name for each binder, runs the splices, and builds the
//! tree: `[| \x -> $s x n |]` is
//!
//! ```haskell
//! do { x' <- newBinder "x"; h <- s; n' <- lift n; finish (LamE [VarP (binderName x')] ..) }
//! ```
//!
//! A typed quote also keeps its body, as a *witness* that is type-checked and never run. There
//! `x' :: Binder t` stands for `x :: t`. A quote inside a splice reaches `x` only through `x'`, and
//! the hole of that splice equates their types. So the type checker knows nothing of quotes.

mod declarations;
mod splices;
mod terms;
mod tree;
mod types;

use std::mem;

use lazyvm_syntax::ast::{
    Expr, ExprKind, Module, Pat, PatKind, Quoted, Splice, SpliceKind, Stmt, Sugar, TypeKind,
};
use lazyvm_syntax::{
    Diagnostic, Extension, Extensions, GlobalName, Ident, Local, Name, Namespace, Span, Symbol,
    known,
};
use rustc_hash::FxHashMap;

use crate::Renamer;
use crate::globals::{Unresolved, qualifier_of};
use crate::scope::Entry;
use crate::stages::Context;
pub use splices::Pending;
pub(crate) use splices::Search;
use tree::Tree;

/// What a splice stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    Expr,
    Pat,
    Type,
    Declarations,
}

#[derive(Default)]
pub(crate) struct Quotes {
    /// The quotes around this place, outermost first. A splice has left all but perhaps the last.
    open: Vec<OpenQuote>,
    /// For each binder of a quote, the variable that holds its name at run time.
    holders: FxHashMap<Name, Local>,
    /// That of the operand around this place, if its splice is outside all quotes.
    running: Option<Context>,
}

pub(crate) struct OpenQuote {
    is_typed: bool,
    is_left: bool,
    context: Context,
    outer: Context,
    outer_extensions: Extensions,
    /// The module of the names that it declares, if it holds declarations.
    home: Option<Symbol>,
    /// Each hole, and the action that fills it.
    splices: Vec<(Local, Expr)>,
    /// What the body's free variables and holes mean.
    free: FxHashMap<Local, Free>,
    /// Its variables that the current splice has quoted.
    passed: Vec<Local>,
}

#[derive(Clone, Copy)]
enum Free {
    /// A variable that is bound outside all quotes. In an expression, its value is lifted.
    Outside,
    /// A variable that is bound around the splice that is being run.
    Around,
    /// The stand-in for a variable of an enclosing quote.
    Quoted(Local),
    Hole,
}

/// The extensions that the renamer expands. An untyped quote leaves that to where it is spliced.
const EXPANDED: [Extension; 4] = [
    Extension::ApplicativeDo,
    Extension::MonadComprehensions,
    Extension::OverloadedLists,
    Extension::RebindableSyntax,
];

impl Renamer<'_> {
    pub(crate) fn open_quote(&mut self) -> Option<&mut OpenQuote> {
        self.quotes.open.last_mut().filter(|quote| !quote.is_left)
    }

    fn tree(&mut self, span: Span) -> Tree<'_> {
        Tree::new(span, &mut self.supply, &mut self.quotes.holders)
    }

    /// Renames `expr` if it is a quote or a splice, and returns whether it was.
    #[inline]
    pub(crate) fn template_expr(&mut self, expr: &mut Expr) -> bool {
        let is_template = matches!(&expr.kind, ExprKind::Sugar(it) if matches!(**it, Sugar::Quote(_) | Sugar::Splice(_)));
        if is_template {
            self.replace_template(expr);
        }
        is_template
    }

    #[inline(never)]
    fn replace_template(&mut self, expr: &mut Expr) {
        if let ExprKind::Sugar(sugar) = mem::replace(&mut expr.kind, ExprKind::List(Vec::new())) {
            expr.kind = match *sugar {
                Sugar::Quote(quoted) => self.template_quote(expr.span, quoted),
                Sugar::Splice(splice) => self.expression_splice(splice),
                _ => unreachable!("the caller has matched it"),
            };
        }
    }

    /// See Note [Template quotes].
    fn template_quote(&mut self, span: Span, mut quoted: Quoted) -> ExprKind {
        if self.open_quote().is_some() {
            let message = "a quote cannot be inside another, unless a splice is between them";
            self.errors.push(Diagnostic::error(span, message));
            return ExprKind::List(Vec::new());
        }
        if let Quoted::Name(namespace, name) = quoted {
            return self.name_quote(namespace, name).kind;
        }
        let (errors, unbound) = (self.errors.len(), self.unbound);
        self.enter_quote(matches!(quoted, Quoted::Typed(_)));
        self.scoped(|this| match &mut quoted {
            Quoted::Expr(expr) | Quoted::Typed(expr) => this.expr(expr),
            Quoted::Pat(pat) => this.patterns(std::slice::from_mut(pat)),
            Quoted::Type(ty) => this.ty(ty),
            Quoted::Declarations(module) => this.quoted_declarations(module),
            Quoted::Name(..) => {}
        });
        let quote = self.quotes.open.pop().expect("it is open");
        self.switch_context(quote.outer);
        self.extensions = quote.outer_extensions;
        if self.errors.len() - errors > self.unbound - unbound {
            return ExprKind::List(Vec::new());
        }

        let is_run = self.quotes.running.is_some();
        let tree = self.tree(span).inside(quote.home, &quote.free);
        let built = match &quoted {
            Quoted::Expr(expr) | Quoted::Typed(expr) => tree.expr(expr),
            Quoted::Pat(pat) => tree.pat(pat),
            Quoted::Type(ty) => tree.ty(ty),
            Quoted::Declarations(module) => tree.module(module),
            Quoted::Name(..) => unreachable!("it has no body"),
        };
        let splices = quote.splices.into_iter();
        let mut stmts = tree.preparations();
        stmts.extend(splices.map(|(hole, action)| Stmt::Bind(tree.bind(hole), action)));
        let block = |last| tree.at(ExprKind::Do(stmts, Box::new(last)));
        let action = match quoted {
            Quoted::Typed(body) => {
                let last = match is_run {
                    true => tree.call("finishUnchecked", [built]),
                    false => tree.call("finishTyped", [tree.witness(body), built]),
                };
                tree.call("typedCode", [block(last)])
            }
            _ => block(tree.call("finish", [built])),
        };
        let errors = tree.into_errors();
        self.errors.extend(errors);
        action.kind
    }

    fn enter_quote(&mut self, is_typed: bool) {
        let context = self.stages.new_context(1);
        let outer = self.switch_context(context);
        self.quotes.open.push(OpenQuote {
            is_typed,
            is_left: false,
            context,
            outer,
            outer_extensions: self.extensions,
            home: None,
            splices: Vec::new(),
            free: FxHashMap::default(),
            passed: Vec::new(),
        });
        if !is_typed {
            EXPANDED
                .into_iter()
                .for_each(|it| self.extensions.disable(it));
        }
    }

    fn name_quote(&mut self, namespace: Namespace, mut name: Ident) -> Expr {
        let scope = match namespace {
            Namespace::Value => &self.values,
            Namespace::Type => &self.type_variables,
        };
        let entry = match name.name {
            Name::Unresolved {
                qualifier: None,
                name,
            } => scope.get(name).copied(),
            _ => None,
        };
        let mut free = FxHashMap::default();
        match entry {
            Some(entry) => {
                name.name = entry.local.into();
                if entry.context.stage == 0 {
                    free.insert(entry.local, Free::Outside);
                }
            }
            None if name.name.as_global().is_some() => {}
            None => {
                let running = self.quotes.running.take();
                self.global(namespace, &mut name);
                self.quotes.running = running;
            }
        }
        self.tree(name.span).inside(None, &free).name(name)
    }

    fn quoted_declarations(&mut self, module: &mut Module) {
        let home = known::quote_module(self.supply.fresh(known::sym::TEMPORARY).id);
        self.open_quote().expect("it is open").home = Some(home);
        let (outer, type_uses) = (
            self.globals.enter_quote(home),
            mem::take(&mut self.type_uses),
        );
        let types = self.declare_all(module);
        let declared = self.globals.own_entities().map(|it| it.name);
        let shadowing = declared.filter(|it| it.module == home && it.namespace == Namespace::Value);
        let hidden = self.values.hide(shadowing.map(|it| it.name));
        self.uses.push(Vec::new());
        self.rename_declarations(module, types);
        self.uses.pop();
        self.values.reveal(hidden);
        self.globals.leave_quote(outer);
        self.type_uses = type_uses;
    }

    fn expression_splice(&mut self, splice: Splice) -> ExprKind {
        if self.open_quote().is_none() {
            return self.spliced_expr(&splice);
        }
        let is_typed = splice.kind == SpliceKind::Typed;
        let hole = self.hole(splice, Place::Expr);
        let passed = self.open_quote().map(|quote| mem::take(&mut quote.passed));
        match passed.filter(|_| is_typed) {
            Some(passed) => self.tree(hole.span).typed_hole(hole, &passed).kind,
            None => ExprKind::Var(hole),
        }
    }

    /// Replaces a splice by its code, which is yet to be renamed. Returns false if it has left a hole.
    pub(crate) fn pattern_splice(&mut self, pat: &mut Pat) -> bool {
        let PatKind::Splice(splice) = mem::replace(&mut pat.kind, PatKind::Wildcard) else {
            unreachable!("the caller has matched it")
        };
        if self.open_quote().is_some() {
            pat.kind = PatKind::Var(self.hole(*splice, Place::Pat));
            return false;
        }
        if let Some(Quoted::Pat(code)) = self.expansion_of(&splice, Place::Pat) {
            *pat = code;
        }
        true
    }

    pub(crate) fn type_splice(&mut self, splice: Splice) -> TypeKind {
        if self.open_quote().is_some() {
            return TypeKind::Var(self.hole(splice, Place::Type));
        }
        let Some(Quoted::Type(mut ty)) = self.expansion_of(&splice, Place::Type) else {
            return TypeKind::Wildcard;
        };
        self.ty(&mut ty);
        ty.kind
    }

    /// Moves the operand of a splice to its quote, and returns the variable that stands for it.
    fn hole(&mut self, splice: Splice, place: Place) -> Ident {
        let Splice {
            span,
            kind,
            mut operand,
        } = splice;
        let hole = self.supply.fresh(known::sym::TEMPORARY);
        let is_typed = kind == SpliceKind::Typed;
        let refusal = match self.open_quote().is_some_and(|quote| quote.is_typed) {
            _ if is_typed && place != Place::Expr => {
                Some("only an expression can be a typed splice")
            }
            true if !is_typed => Some("a typed quote can hold only typed splices, `$$`"),
            false if is_typed => Some("an untyped quote can hold only untyped splices, `$`"),
            _ => None,
        };
        if let Some(message) = refusal {
            self.errors.push(Diagnostic::error(span, message));
            return Ident::new(hole, span);
        }

        let quote = self.open_quote().expect("checked above");
        quote.is_left = true;
        let (outer, extensions) = (quote.outer, quote.outer_extensions);
        let inner = self.switch_context(outer);
        let extensions = mem::replace(&mut self.extensions, extensions);
        let implicit = self.implicit.take();
        self.expr(&mut operand);
        (self.implicit, self.extensions) = (implicit, extensions);
        self.switch_context(inner);

        let tree = self.tree(span);
        let action = match kind {
            SpliceKind::Untyped => operand,
            SpliceKind::Typed => tree.call("typedSplice", [operand]),
            SpliceKind::Quasi(text) => tree.quasi_quote(operand, &text, place),
        };
        let quote = self.quotes.open.last_mut().expect("it is still open");
        quote.is_left = false;
        quote
            .splices
            .extend((!self.is_probing).then_some((hole, action)));
        quote.free.insert(hole, Free::Hole);
        Ident::new(hole, span)
    }

    /// Resolves a variable that is bound on the other side of a bracket.
    pub(crate) fn cross_stage(&mut self, name: &mut Ident, entry: Entry) {
        let is_around = self
            .quotes
            .running
            .is_some_and(|it| it != entry.context && entry.context.stage == 0);
        if is_around && self.open_quote().is_none() {
            return self.check_stage_restriction(*name);
        }
        if self.open_quote().is_none() {
            let message = format!(
                "`{name}` is bound inside a quote, so it has no value yet in a splice of that quote"
            );
            let error = Diagnostic::error(name.span, message)
                .with_note(format!("to pass it on as code, write `[| {name} |]`"))
                .with_related(entry.span, format!("`{name}` is bound here"));
            return self.errors.push(error);
        }
        let mut binders = self.quotes.open.iter_mut();
        let (local, meaning) = match binders.find(|it| it.context == entry.context) {
            Some(binder) => {
                binder.passed.push(entry.local);
                (
                    self.supply.fresh(entry.local.name),
                    Free::Quoted(entry.local),
                )
            }
            None if is_around => (entry.local, Free::Around),
            None => (entry.local, Free::Outside),
        };
        if let Some(level) = entry.level {
            self.uses[level].push(entry.local.into());
        }
        name.name = local.into();
        self.open_quote()
            .expect("checked above")
            .free
            .insert(local, meaning);
    }

    /// Notes a type variable of a quote that is bound outside it. Returns whether there is a quote.
    pub(crate) fn cross_type_stage(&mut self, entry: Entry) -> bool {
        let Some(quote) = self.open_quote() else {
            return false;
        };
        if entry.context.stage == 0 {
            quote.free.insert(entry.local, Free::Outside);
        } else if entry.context != quote.context {
            quote.free.insert(entry.local, Free::Quoted(entry.local));
        }
        true
    }

    /// Whether an untyped quote may leave this name for the place of its splice to resolve.
    pub(crate) fn stays_unbound(&mut self, name: Ident) -> bool {
        let key = (Namespace::Value, name.symbol());
        self.open_quote().is_some_and(|quote| !quote.is_typed)
            && name.name == Name::unqualified(key.1)
            && self.values.get(key.1).is_none()
            && matches!(
                self.globals.resolve_fully(qualifier_of(name.name), key),
                Err(Unresolved::Unknown)
            )
    }
}

/// A function of the library that the code of quotes calls.
fn support(name: &str) -> GlobalName {
    GlobalName::value(known::module::TEMPLATE_QUOTE, Symbol::intern(name))
}
