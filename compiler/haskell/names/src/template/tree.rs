//! Builds the expression for a quote's tree: its constructors, lists, literals and names.

use std::cell::RefCell;

use lazyvm_syntax::ast::{Alt, Arg, Expr, ExprKind, Literal, Pat, PatKind, Rhs, Stmt};
use lazyvm_syntax::template::OriginalName;
use lazyvm_syntax::{
    Diagnostic, GlobalName, IBig, Ident, Local, LocalSupply, Name, Namespace, Span, Symbol, known,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Free, Place, support};

pub(super) struct Tree<'a> {
    span: Span,
    home: Option<Symbol>,
    free: Option<&'a FxHashMap<Local, Free>>,
    /// In a cell so that calls of the builders can nest.
    state: RefCell<State<'a>>,
}

struct State<'a> {
    supply: &'a mut LocalSupply,
    holders: &'a mut FxHashMap<Name, Local>,
    /// The holders of the quote's own binders, as they were met.
    binders: Vec<Local>,
    met: FxHashSet<Local>,
    /// The variable for each tree that `lift` makes, and the variable that is lifted.
    lifted: Vec<(Local, Ident)>,
    errors: Vec<Diagnostic>,
}

impl<'a> Tree<'a> {
    pub fn new(
        span: Span,
        supply: &'a mut LocalSupply,
        holders: &'a mut FxHashMap<Name, Local>,
    ) -> Tree<'a> {
        let (binders, met, lifted, errors) = Default::default();
        let state = RefCell::new(State {
            supply,
            holders,
            binders,
            met,
            lifted,
            errors,
        });
        Tree {
            span,
            home: None,
            free: None,
            state,
        }
    }

    /// For the body of a quote that declares the names of `home`.
    pub fn inside(self, home: Option<Symbol>, free: &'a FxHashMap<Local, Free>) -> Tree<'a> {
        Tree {
            home,
            free: Some(free),
            ..self
        }
    }

    pub fn into_errors(self) -> Vec<Diagnostic> {
        self.state.into_inner().errors
    }

    pub fn unsupported(&self, span: Span, what: &str) -> Expr {
        let error = Diagnostic::error(span, format!("Template Haskell cannot quote {what}"));
        self.state.borrow_mut().errors.push(error);
        self.list([])
    }

    pub fn at(&self, kind: ExprKind) -> Expr {
        Expr {
            span: self.span,
            kind,
        }
    }

    pub fn bind(&self, local: Local) -> Pat {
        Pat {
            span: self.span,
            kind: PatKind::Var(Ident::new(local, self.span)),
        }
    }

    pub fn var(&self, name: impl Into<Name>) -> Expr {
        self.at(ExprKind::Var(Ident::new(name, self.span)))
    }

    fn apply<const N: usize>(&self, function: Expr, arguments: [Expr; N]) -> Expr {
        match N {
            0 => function,
            _ => self.at(ExprKind::App(
                Box::new(function),
                arguments.map(Arg::Value).into(),
            )),
        }
    }

    pub fn call<const N: usize>(&self, function: &str, arguments: [Expr; N]) -> Expr {
        self.apply(self.var(support(function)), arguments)
    }

    fn construct<const N: usize>(&self, name: GlobalName, fields: [Expr; N]) -> Expr {
        self.apply(self.at(ExprKind::Con(Ident::new(name, self.span))), fields)
    }

    /// A constructor of `Language.Haskell.TH.Syntax`.
    pub fn node<const N: usize>(&self, constructor: &str, fields: [Expr; N]) -> Expr {
        let name = GlobalName::value(known::module::TEMPLATE_TREE, Symbol::intern(constructor));
        self.construct(name, fields)
    }

    pub fn list(&self, elements: impl IntoIterator<Item = Expr>) -> Expr {
        let elements = Vec::from_iter(elements);
        match elements.is_empty() {
            true => self.construct(known::NIL, []),
            false => self.at(ExprKind::List(elements)),
        }
    }

    pub fn each<T>(&self, items: &[T], build: impl Fn(&Self, &T) -> Expr) -> Expr {
        self.list(items.iter().map(|item| build(self, item)))
    }

    pub fn maybe(&self, value: Option<Expr>) -> Expr {
        match value {
            Some(value) => self.construct(known::JUST, [value]),
            None => self.construct(known::NOTHING, []),
        }
    }

    pub fn tuple<const N: usize>(&self, parts: [Expr; N]) -> Expr {
        self.construct(known::tuple(Namespace::Value, N), parts)
    }

    pub fn constant(&self, literal: Literal) -> Expr {
        self.at(ExprKind::Lit(literal))
    }

    pub fn number(&self, value: impl Into<IBig>) -> Expr {
        self.constant(Literal::Integer(value.into()))
    }

    pub fn string(&self, text: &str) -> Expr {
        self.constant(Literal::String(text.as_bytes().into()))
    }

    /// The action of a quasi-quote.
    pub fn quasi_quote(&self, quoter: Expr, text: &str, place: Place) -> Expr {
        let field = match place {
            Place::Expr => "quoteExp",
            Place::Pat => "quotePat",
            Place::Type => "quoteType",
            Place::Declarations => "quoteDec",
        };
        let function = self.call(field, [quoter]);
        self.apply(function, [self.string(text)])
    }

    fn meaning(&self, name: Ident) -> Option<Free> {
        self.free?.get(&name.name.as_local()?).copied()
    }

    /// The tree that a splice has made, if `name` is its hole.
    pub fn filling(&self, name: Ident) -> Option<Expr> {
        matches!(self.meaning(name), Some(Free::Hole)).then(|| Expr {
            span: name.span,
            kind: ExprKind::Var(name),
        })
    }

    /// The tree of the value of `name`, if it is bound outside all quotes.
    pub fn lifted(&self, name: Ident) -> Option<Expr> {
        matches!(self.meaning(name), Some(Free::Outside)).then(|| {
            let state = &mut *self.state.borrow_mut();
            let tree = state.supply.fresh(known::sym::TEMPORARY);
            state.lifted.push((tree, name));
            self.var(tree)
        })
    }

    fn holder(&self, name: Name) -> Local {
        let State {
            holders, supply, ..
        } = &mut *self.state.borrow_mut();
        let spelling = || Symbol::intern(known::field_label(name.symbol()));
        *holders
            .entry(name)
            .or_insert_with(|| supply.fresh(spelling()))
    }

    /// Gives a parameter of a record pattern synonym the name of the field that it declares.
    pub fn share_with_field(&self, param: Ident) {
        if let Some(home) = self.home {
            let holder = self.holder(GlobalName::value(home, param.symbol()).into());
            self.state.borrow_mut().holders.insert(param.name, holder);
        }
    }

    /// Makes the name of one of the quote's own binders, unless that has been done.
    fn declare(&self, name: Name) -> Local {
        let holder = self.holder(name);
        let state = &mut *self.state.borrow_mut();
        if state.met.insert(holder) {
            state.binders.push(holder);
        }
        holder
    }

    /// The name of a binder that the source does not have.
    pub fn fresh_name(&self, spelling: Symbol) -> Expr {
        let local = self.state.borrow_mut().supply.fresh(spelling);
        self.name(Ident::new(local, self.span))
    }

    /// An expression of type `Name`.
    pub fn name(&self, name: Ident) -> Expr {
        let spelling = self.string(known::field_label(name.symbol()));
        let holder = match (name.name, self.meaning(name)) {
            (Name::Unresolved { .. }, _) => return self.call("dynamicName", [spelling]),
            (Name::Local(local), Some(Free::Outside | Free::Around)) => {
                return self.call("localName", [spelling, self.number(local.id.0)]);
            }
            (_, Some(Free::Quoted(original))) => self.holder(original.into()),
            (Name::Global(global), _) if !known::is_quote_module(global.module) => {
                let OriginalName {
                    package,
                    module,
                    name,
                } = OriginalName::of(global);
                return self.call(
                    OriginalName::maker(global),
                    [package, module, name].map(|it| self.string(it)),
                );
            }
            (Name::Global(global), _) if Some(global.module) != self.home => self.holder(name.name),
            _ => self.declare(name.name),
        };
        self.call("binderName", [self.var(holder)])
    }

    /// The statements that make the names of the binders, and lift the free variables.
    pub fn preparations(&self) -> Vec<Stmt> {
        let state = self.state.borrow();
        let binders = state.binders.iter().map(|&holder| {
            let action = self.call("newBinder", [self.string(holder.name.as_str())]);
            Stmt::Bind(self.bind(holder), action)
        });
        let lifted = state.lifted.iter().map(|&(tree, name)| {
            let here = |kind| Expr {
                span: name.span,
                kind,
            };
            let lift = here(ExprKind::Var(Ident::new(
                known::TEMPLATE_LIFT_METHOD,
                name.span,
            )));
            let call = ExprKind::App(Box::new(lift), vec![Arg::Value(here(ExprKind::Var(name)))]);
            Stmt::Bind(self.bind(tree), here(call))
        });
        binders.chain(lifted).collect()
    }

    /// The body of a typed quote, with the variables of enclosing quotes bound.
    pub fn witness(&self, body: Expr) -> Expr {
        let free = self.free.into_iter().flatten();
        let mut aliases = Vec::from_iter(free.filter_map(|(&alias, meaning)| match *meaning {
            Free::Quoted(original) if original != alias => Some((alias, original)),
            _ => None,
        }));
        aliases.sort();
        aliases.into_iter().fold(body, |body, (alias, original)| {
            let value = self.call("binderValue", [self.var(self.holder(original.into()))]);
            let alternative = Alt {
                span: self.span,
                pat: self.bind(alias),
                rhs: Rhs::plain(body),
            };
            self.at(ExprKind::Case(Box::new(value), vec![alternative]))
        })
    }

    /// A hole of a witness, whose splice has quoted the variables `passed`.
    pub fn typed_hole(&self, hole: Ident, passed: &[Local]) -> Expr {
        let links = passed.iter().map(|&variable| {
            self.call(
                "binderIs",
                [self.var(self.holder(variable.into())), self.var(variable)],
            )
        });
        self.call("holeValue", [self.var(hole.name), self.list(links)])
    }
}
