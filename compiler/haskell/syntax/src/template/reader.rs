//! Turns the tree that a splice has made into syntax, as the parser would have made it. This part has
//! the names.
//!
//! Note [Spliced names]
//! A name from `mkName` is as if it were written. A top-level entity gets a qualifier that no source
//! can spell, and that reaches it whatever is in scope. A name from `newName` gets a spelling that no
//! source can have, unless it is declared at the top level and its plain spelling is still free there.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{OriginalName, Term};
use crate::ast::Quoted;
use crate::lexer::is_name;
use crate::{Extensions, GlobalName, IBig, Ident, MAX_WIDTH, Name, Namespace, Span, Symbol, known};

/// The error is the cause.
pub(super) type Read<T> = Result<T, String>;

/// How the top level of one module spells the names that it declares.
#[derive(Default)]
pub struct Spellings {
    pub taken: FxHashSet<(Namespace, Symbol)>,
    pub(super) unique: FxHashMap<(Symbol, IBig), Symbol>,
}

pub struct Reader<'a> {
    /// That of the splice, which all its code gets.
    pub span: Span,
    pub home: Symbol,
    pub extensions: Extensions,
    pub spellings: &'a Spellings,
    /// Whether there is a module with this home.
    pub has_module: &'a dyn Fn(Symbol) -> bool,
}

pub(super) fn unknown<T>(term: &Term) -> Read<T> {
    Err(format!("lazyvm cannot splice `{}` here", term.node().0))
}

pub(super) fn number<T: TryFrom<IBig>>(term: &Term) -> Read<T> {
    match term {
        Term::Number(value) => {
            T::try_from(value.clone()).map_err(|_| format!("the number {value} is out of range"))
        }
        _ => unknown(term),
    }
}

/// The size of a tuple or a sum.
pub(super) fn width(term: &Term) -> Read<usize> {
    number(term).and_then(within_width)
}

fn within_width(count: usize) -> Read<usize> {
    match count <= MAX_WIDTH {
        true => Ok(count),
        false => Err(format!("it has more than the limit of {MAX_WIDTH} parts")),
    }
}

/// The entity that built-in syntax names.
fn built_in(namespace: Namespace, text: &str) -> Option<GlobalName> {
    let name = GlobalName {
        module: known::module::PRIM,
        namespace,
        name: Symbol::intern(text),
    };
    let commas = text.matches(',').count();
    let size = if commas == 0 { 0 } else { commas + 1 };
    let is_tuple = size <= MAX_WIDTH
        && [known::tuple, known::unboxed_tuple]
            .iter()
            .any(|it| it(namespace, size) == name);
    let is_special = [
        known::LIST,
        known::NIL,
        known::CONS,
        known::ARROW,
        known::EQUALITY,
    ]
    .contains(&name);
    (is_tuple || is_special).then_some(name)
}

impl Reader<'_> {
    /// Reads a `Made` of `Lazyvm.Template.Run`.
    pub fn code(&self, made: &Term) -> Read<Quoted> {
        match made.node() {
            ("MadeExp", [expr]) => self.expr(expr).map(Quoted::Expr),
            ("MadePat", [pat]) => self.pat(pat).map(Quoted::Pat),
            ("MadeType", [ty]) => self.ty(ty).map(Quoted::Type),
            ("MadeDecs", [all]) => self
                .module(all)
                .map(|it| Quoted::Declarations(Box::new(it))),
            _ => unknown(made),
        }
    }

    pub(super) fn each<T>(
        &self,
        list: &Term,
        read: impl Fn(&Self, &Term) -> Read<T>,
    ) -> Read<Vec<T>> {
        list.parts().iter().map(|it| read(self, it)).collect()
    }

    /// As `each`, for what one object or call must hold.
    pub(super) fn several<T>(
        &self,
        list: &Term,
        read: impl Fn(&Self, &Term) -> Read<T>,
    ) -> Read<Vec<T>> {
        within_width(list.parts().len())?;
        self.each(list, read)
    }

    /// As `each`, for what later phases nest.
    pub(super) fn chained<T>(
        &self,
        list: &Term,
        read: impl Fn(&Self, &Term) -> Read<T>,
    ) -> Read<Vec<T>> {
        match list.parts().len() <= crate::MAX_NESTING / 8 {
            true => self.each(list, read),
            false => Err("it has too many statements in one block".to_owned()),
        }
    }

    pub(super) fn maybe<T>(
        &self,
        value: &Term,
        read: impl Fn(&Self, &Term) -> Read<T>,
    ) -> Read<Option<T>> {
        value.parts().first().map(|it| read(self, it)).transpose()
    }

    /// An occurrence. See Note [Spliced names].
    pub fn name(&self, namespace: Namespace, term: &Term) -> Read<Ident> {
        let ("Name", [base, flavour]) = term.node() else {
            return unknown(term);
        };
        let text = base.text();
        let name = Symbol::intern(&text);
        let under = |qualifier, name| Name::Unresolved {
            qualifier: Some(qualifier),
            name,
        };
        let name = match flavour.node() {
            _ if let Some(built_in) = built_in(namespace, &text) => built_in.into(),
            _ if !is_name(&text) => return Err(format!("`{text}` is not a name")),
            ("NameQ", [module]) => under(Symbol::intern(&module.text()), name),
            ("NameU", [Term::Number(number)]) => {
                match self.spellings.unique.get(&(name, number.clone())) {
                    Some(&declared) => under(known::exact_qualifier(self.home), declared),
                    None => Name::unqualified(unique_spelling(name, number)),
                }
            }
            ("NameG", [_, package, module]) => {
                let (package, module) = (&*package.text(), &*module.text());
                let origin = OriginalName {
                    package,
                    module,
                    name: &text,
                };
                if origin == OriginalName::of(known::LIST) {
                    return Ok(self.ident(known::LIST));
                }
                let home = origin
                    .homes(namespace)
                    .find(|&it| it == self.home || (self.has_module)(it));
                let home = home.ok_or_else(|| {
                    format!("`{text}` is of `{module}`, and there is no such module")
                })?;
                under(known::exact_qualifier(home), name)
            }
            _ => Name::unqualified(name),
        };
        Ok(Ident::new(name, self.span))
    }

    /// The type or the constructor of tuples of one component.
    pub(super) fn solo(&self, spelling: &str) -> Ident {
        let qualifier = Some(known::exact_qualifier(Symbol::intern("Data.Tuple")));
        Ident::new(
            Name::Unresolved {
                qualifier,
                name: Symbol::intern(spelling),
            },
            self.span,
        )
    }

    pub(super) fn ident(&self, name: GlobalName) -> Ident {
        Ident::new(name, self.span)
    }

    /// A value that must be a constructor, or must not be one.
    pub(super) fn value(&self, term: &Term, is_constructor: bool) -> Read<Ident> {
        let name = self.name(Namespace::Value, term)?;
        match name.symbol().is_constructor() == is_constructor {
            true => Ok(name),
            false if is_constructor => Err(format!("`{name}` is not the name of a constructor")),
            false => Err(format!("`{name}` is not the name of a variable")),
        }
    }

    /// The name that a declaration or a pattern binds.
    pub(super) fn binder(&self, name: Read<Ident>) -> Read<Ident> {
        match name? {
            name @ Ident {
                name: Name::Global(_),
                ..
            } => Err(format!(
                "`{name}` is built-in syntax, and cannot be defined"
            )),
            name => Ok(Ident::new(Name::unqualified(name.symbol()), self.span)),
        }
    }

    pub(super) fn variable_binder(&self, term: &Term) -> Read<Ident> {
        self.binder(self.value(term, false))
    }

    pub(super) fn type_binder_name(&self, term: &Term) -> Read<Ident> {
        self.binder(self.name(Namespace::Type, term))
    }
}

fn unique_spelling(base: Symbol, number: &IBig) -> Symbol {
    Symbol::intern(&format!("{base}`{number}"))
}

impl Spellings {
    /// Chooses the spellings of what a list of `Dec` declares at the top level.
    pub fn declare(&mut self, declarations: &Term) {
        let mut names = Vec::new();
        binders(declarations, false, &mut names);
        // A name that is not unique has no choice.
        names.sort_by_key(|(_, name)| name.parts().last().is_some_and(|it| it.node().0 == "NameU"));
        for (namespace, name) in names {
            let [base, flavour] = name.parts() else {
                continue;
            };
            let base = Symbol::intern(&base.text());
            // A program can see the spelling of a type or a constructor, so that must stay.
            let is_free = self.taken.insert((namespace, base)) || base.is_constructor();
            if let ("NameU", [Term::Number(number)]) = flavour.node() {
                let spelling = if is_free {
                    base
                } else {
                    unique_spelling(base, number)
                };
                self.unique
                    .entry((base, number.clone()))
                    .or_insert(spelling);
            }
        }
    }
}

/// Collects the names that a declaration, a constructor or a pattern binds.
fn binders<'t>(term: &'t Term, is_in_class: bool, found: &mut Vec<(Namespace, &'t Term)>) {
    use Namespace::{Type, Value};
    let (name, inner) = match term.node() {
        ("DataD" | "NewtypeD", [_, name, _, _, inner, _]) | ("TypeDataD", [name, _, _, inner]) => {
            (Some((Type, name)), Some(inner))
        }
        ("ClassD", [_, name, _, _, members]) => {
            members
                .parts()
                .iter()
                .for_each(|it| binders(it, true, found));
            (Some((Type, name)), None)
        }
        ("TySynD" | "DataFamilyD" | "TypeFamilyHead", [name, ..]) => (Some((Type, name)), None),
        ("InstanceD", [.., members]) => {
            let families = members
                .parts()
                .iter()
                .filter(|it| it.node().0.ends_with("InstD"));
            return families.for_each(|it| binders(it, false, found));
        }
        ("SigD", [name, _]) if is_in_class => (Some((Value, name)), None),
        ("FunD" | "NormalC" | "VarP", [name, ..])
        | ("InfixC", [_, name, _])
        | ("(,,)", [name, _, _])
        | ("ImportF", [_, _, _, name, _]) => (Some((Value, name)), None),
        ("RecC" | "AsP" | "PatSynD", [name, inner, ..]) => (Some((Value, name)), Some(inner)),
        ("GadtC" | "RecGadtC" | "RecordPatSyn", [names, rest @ ..]) => {
            found.extend(names.parts().iter().map(|name| (Value, name)));
            (None, rest.first())
        }
        ("ValD" | "OpenTypeFamilyD" | "ClosedTypeFamilyD" | "ForeignD" | "SigP", [inner, ..])
        | ("DataInstD" | "NewtypeInstD", [.., inner, _])
        | ("ForallC" | "ViewP", [.., inner]) => (None, Some(inner)),
        (other, _) if other.is_empty() || other == "(,)" || other.ends_with('P') => {
            return term.parts().iter().for_each(|it| binders(it, false, found));
        }
        _ => (None, None),
    };
    found.extend(name);
    inner.into_iter().for_each(|it| binders(it, false, found));
}
