//! Haskell values as the compiler and a splice pass them to each other.
//!
//! The text is words in prefix order: `Just/1` for a constructor and its arity, `#7` for a number or
//! a character, and `"104,105` for a string. `Lazyvm.Template.Wire` is the other side.

use std::fmt;

use super::OriginalName;
use crate::{GlobalName, IBig, MAX_NESTING, Namespace, Symbol};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Node(&'static str, Vec<Term>),
    List(Vec<Term>),
    Number(IBig),
    /// Code points, which may be surrogates.
    Text(Vec<u32>),
}

/// A level of a tree may become a few of the syntax.
const MAX_DEPTH: usize = MAX_NESTING / 4;

impl Term {
    pub fn parse(text: &str) -> Result<Term, String> {
        Term::read(&mut text.split(' '), 0)
    }

    fn read<'t>(words: &mut impl Iterator<Item = &'t str>, depth: usize) -> Result<Term, String> {
        if depth > MAX_DEPTH {
            return Err(format!(
                "its code is nested deeper than the limit of {MAX_DEPTH} levels"
            ));
        }
        let malformed = || "its answer is malformed".to_owned();
        let mut elements = Vec::new();
        loop {
            let word = words.next().ok_or_else(malformed)?;
            if word == "(:)/2" {
                elements.push(Term::read(words, depth + 1)?);
            } else if word == "[]/0" {
                return Ok(Term::List(elements));
            } else if let Some(digits) = word.strip_prefix('#') {
                return digits.parse().map(Term::Number).map_err(|_| malformed());
            } else if let Some(codes) = word.strip_prefix('"') {
                let codes = codes.split_terminator(',').map(str::parse);
                return codes
                    .collect::<Result<_, _>>()
                    .map(Term::Text)
                    .map_err(|_| malformed());
            } else {
                let (name, arity) = word.rsplit_once('/').ok_or_else(malformed)?;
                let fields = (0..arity.parse::<u8>().map_err(|_| malformed())?)
                    .map(|_| Term::read(words, depth + 1));
                return Ok(Term::Node(
                    Symbol::intern(name).as_str(),
                    fields.collect::<Result<_, _>>()?,
                ));
            }
        }
    }

    pub fn new<const N: usize>(constructor: &'static str, fields: [Term; N]) -> Term {
        Term::Node(constructor, fields.into())
    }

    pub fn list(elements: impl IntoIterator<Item = Term>) -> Term {
        Term::List(elements.into_iter().collect())
    }

    pub fn maybe(value: Option<Term>) -> Term {
        value.map_or(Term::new("Nothing", []), |value| Term::new("Just", [value]))
    }

    pub fn number(value: impl Into<IBig>) -> Term {
        Term::Number(value.into())
    }

    pub fn string(text: &str) -> Term {
        Term::Text(text.chars().map(u32::from).collect())
    }

    pub fn name(spelling: &str, flavour: Term) -> Term {
        Term::new(
            "Name",
            [Term::new("OccName", [Term::string(spelling)]), flavour],
        )
    }

    pub fn global_name(entity: GlobalName) -> Term {
        let OriginalName {
            package,
            module,
            name,
        } = OriginalName::of(entity);
        let space = match entity.namespace {
            Namespace::Type => "TcClsName",
            Namespace::Value if entity.name.is_constructor() => "DataName",
            Namespace::Value => "VarName",
        };
        let [package, module] = [("PkgName", package), ("ModName", module)]
            .map(|it| Term::new(it.0, [Term::string(it.1)]));
        Term::name(
            name,
            Term::new("NameG", [Term::new(space, []), package, module]),
        )
    }

    /// Its constructor and its fields. What is no constructor has an empty name.
    pub fn node(&self) -> (&'static str, &[Term]) {
        match self {
            Term::Node(constructor, fields) => (constructor, fields),
            _ => ("", &[]),
        }
    }

    /// The elements of a list, or the fields of a constructor: a `Maybe` has none or one.
    pub fn parts(&self) -> &[Term] {
        match self {
            Term::List(parts) | Term::Node(_, parts) => parts,
            _ => &[],
        }
    }

    /// Of a string, or of a newtype of one.
    pub fn text(&self) -> String {
        match self {
            Term::Text(codes) => (codes
                .iter()
                .map(|&code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)))
            .collect(),
            _ => self.parts().iter().map(Term::text).collect(),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Node(constructor, fields) => {
                write!(f, "{constructor}/{} ", fields.len())?;
                fields.iter().try_for_each(|field| field.fmt(f))
            }
            Term::List(elements) => {
                elements
                    .iter()
                    .try_for_each(|element| write!(f, "(:)/2 {element}"))?;
                f.write_str("[]/0 ")
            }
            Term::Number(value) => write!(f, "#{value} "),
            Term::Text(codes) => {
                f.write_str("\"")?;
                codes.iter().try_for_each(|code| write!(f, "{code},"))?;
                f.write_str(" ")
            }
        }
    }
}
