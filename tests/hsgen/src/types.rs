//! Types, as the generator sees them.
//!
//! They say more than Haskell's. A list `[a]` is finite, while a `Stream a` may not be. A `Small`
//! is an `Int` that is safe as a count. `Act m a` is an action of the monad `m`. A name of one
//! letter, as `a`, stands for any type; with digits, as `t7`, it is a variable that is in scope.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Type {
    pub name: String,
    pub args: Vec<Type>,
}

/// The types that stand for the one-letter names of a row.
#[derive(Clone, Default)]
pub struct Choices(pub Vec<(String, Type)>);

impl Choices {
    pub fn get(&self, name: &str) -> Option<&Type> {
        let found = self.0.iter().find(|(key, _)| key == name);
        found.map(|(_, ty)| ty)
    }
}

impl Type {
    pub fn new(name: &str, args: impl Into<Vec<Type>>) -> Type {
        Type {
            name: name.into(),
            args: args.into(),
        }
    }

    pub fn named(name: &str) -> Type {
        Type::new(name, [])
    }

    pub fn function(params: &[Type], result: Type) -> Type {
        let arrow = |result, param: &Type| Type::new("->", [param.clone(), result]);
        params.iter().rev().fold(result, arrow)
    }

    pub fn parse(text: &str) -> Type {
        let spaced: String = (text.chars())
            .flat_map(|c| match "()[],".contains(c) {
                true => vec![' ', c, ' '],
                false => vec![c],
            })
            .collect();
        let mut tokens: Vec<&str> = spaced.split_whitespace().rev().collect();
        let ty = parse_function(&mut tokens);
        assert!(tokens.is_empty(), "bad type: {text}");
        ty
    }

    /// The text that [`Type::parse`] reads as this type.
    pub fn notation(&self) -> String {
        let args: Vec<String> = self.args.iter().map(Type::notation).collect();
        self.around(&args)
    }

    fn around(&self, args: &[String]) -> String {
        match self.name.as_str() {
            "[]" => format!("[{}]", args[0]),
            "->" => format!("({})", args.join(" -> ")),
            "," => format!("({})", args.join(", ")),
            name if args.is_empty() => name.into(),
            name => format!("({name} {})", args.join(" ")),
        }
    }

    pub fn is_wildcard(&self) -> bool {
        self.name.len() == 1 && self.is_variable()
    }

    pub fn is_variable(&self) -> bool {
        self.name.starts_with(char::is_lowercase)
    }

    /// The parameter and the result, if this is a function.
    pub fn as_function(&self) -> Option<(&Type, &Type)> {
        (self.name == "->").then(|| (&self.args[0], &self.args[1]))
    }

    /// What is left after no argument, after one, and so on.
    pub fn results(&self) -> impl Iterator<Item = &Type> {
        std::iter::successors(Some(self), |ty| Some(ty.as_function()?.1))
    }

    /// This type, and every type in it.
    pub fn parts(&self) -> Vec<&Type> {
        let inner = self.args.iter().flat_map(Type::parts);
        std::iter::once(self).chain(inner).collect()
    }

    /// Whether choices can be added that make this `target`.
    pub fn matches(&self, target: &Type, choices: &mut Choices) -> bool {
        if !self.is_wildcard() {
            return self.name == target.name
                && self.args.len() == target.args.len()
                && (self.args.iter().zip(&target.args)).all(|(a, b)| a.matches(b, choices));
        }
        if let Some(chosen) = choices.get(&self.name) {
            return chosen == target;
        }
        choices.0.push((self.name.clone(), target.clone()));
        true
    }

    pub fn with(&self, choices: &Choices) -> Type {
        choices.get(&self.name).cloned().unwrap_or_else(|| Type {
            name: self.name.clone(),
            args: self.args.iter().map(|arg| arg.with(choices)).collect(),
        })
    }
}

fn parse_function(tokens: &mut Vec<&str>) -> Type {
    let mut ty = parse_atom(tokens);
    while (tokens.last()).is_some_and(|token| !["->", ")", "]", ","].contains(token)) {
        ty.args.push(parse_atom(tokens));
    }
    match tokens.pop_if(|token| *token == "->") {
        Some(_) => Type::new("->", [ty, parse_function(tokens)]),
        None => ty,
    }
}

fn parse_atom(tokens: &mut Vec<&str>) -> Type {
    let opening = tokens.pop().expect("a type is cut short");
    if opening != "(" && opening != "[" {
        return Type::named(opening);
    }
    let mut parts = Vec::new();
    while (tokens.pop_if(|token| [")", "]"].contains(token))).is_none() {
        parts.push(parse_function(tokens));
        tokens.pop_if(|token| *token == ",");
    }
    match (opening, parts.len()) {
        ("[", _) => Type::new("[]", parts),
        (_, 0) => Type::named("()"),
        (_, 1) => parts.remove(0),
        _ => Type::new(",", parts),
    }
}

/// Writes the Haskell type, in brackets unless it is one word.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let args: Vec<String> = self.args.iter().map(Type::to_string).collect();
        match self.name.as_str() {
            "Small" => write!(f, "Int"),
            "Stream" => write!(f, "[{}]", args[0]),
            "Act" => write!(f, "({})", args.join(" ")),
            _ => f.write_str(&self.around(&args)),
        }
    }
}
