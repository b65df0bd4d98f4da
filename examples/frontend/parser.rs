//! Tokens to a syntax tree.

use crate::lexer::{Failure, Place, Token, tokens};

/// The parser and the compiler both recurse this deep.
const MAX_DEPTH: usize = 300;

#[derive(Clone)]
pub struct Expr {
    pub kind: Kind,
    pub place: Place,
}

#[derive(Clone)]
pub enum Kind {
    Int(i64),
    Text(String),
    /// Strings to join.
    Interpolation(Vec<Expr>),
    Name(String),
    List(Vec<Expr>),
    Set {
        is_recursive: bool,
        bindings: Vec<Binding>,
    },
    Let(Vec<Binding>, Box<Expr>),
    Lambda(String, Box<Expr>),
    /// `{ a, b ? default, ... }: body`. The flag is for the dots.
    Unpack(Vec<(String, Option<Expr>)>, bool, Box<Expr>),
    Apply(Box<Expr>, Vec<Expr>),
    /// `set.a.b or default`. Each name is an expression for a string.
    Select(Box<Expr>, Vec<Expr>, Option<Box<Expr>>),
    If(Box<[Expr; 3]>),
    Assert(Box<[Expr; 2]>),
    Operator(&'static str, Box<[Expr; 2]>),
}

#[derive(Clone)]
pub struct Binding {
    pub name: Expr,
    pub value: Expr,
    /// `inherit x` means the `x` of outside.
    pub is_inherited: bool,
}

/// From the loosest. The flag says that they group to the right.
const OPERATORS: [(&[&str], bool); 10] = [
    (&["||"], false),
    (&["&&"], false),
    (&["==", "!="], false),
    (&["<", "<=", ">", ">="], false),
    (&["//"], true),
    (&[], false),
    (&["+", "-"], false),
    (&["*", "/"], false),
    (&["++"], true),
    (&["?"], false),
];
/// Where `!` is among them.
const NOT: usize = 5;

struct Parser {
    tokens: Vec<(Token, Place)>,
    next: usize,
    depth: usize,
}

type Parsed<T> = Result<T, Failure>;

pub fn parse(source: &str) -> Parsed<Expr> {
    let mut parser = Parser {
        tokens: tokens(source)?,
        next: 0,
        depth: 0,
    };
    let expr = parser.expr()?;
    match parser.peek(0) {
        Token::End => Ok(expr),
        _ => parser.unexpected("the end"),
    }
}

impl Place {
    fn has(self, kind: Kind) -> Expr {
        Expr { kind, place: self }
    }
}

impl Parser {
    fn peek(&self, distance: usize) -> &Token {
        self.tokens
            .get(self.next + distance)
            .map_or(&Token::End, |it| &it.0)
    }

    fn place(&self) -> Place {
        self.tokens[self.next].1
    }

    fn unexpected<T>(&self, wanted: &str) -> Parsed<T> {
        Err((self.place(), format!("syntax error: expected {wanted}")))
    }

    fn eat(&mut self, mark: &'static str) -> bool {
        let is_next = *self.peek(0) == Token::Mark(mark);
        self.next += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, mark: &'static str) -> Parsed<()> {
        if self.eat(mark) {
            Ok(())
        } else {
            self.unexpected(&format!("`{mark}`"))
        }
    }

    fn name(&mut self) -> Parsed<String> {
        let Token::Name(name) = self.peek(0).clone() else {
            return self.unexpected("a name");
        };
        self.next += 1;
        Ok(name)
    }

    /// Whatever makes the tree deeper goes through here.
    fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        match self.depth > MAX_DEPTH {
            true => Err((
                self.place(),
                format!("this nests deeper than {MAX_DEPTH} levels"),
            )),
            false => Ok(()),
        }
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Parser) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        self.descend()?;
        let parsed = parse(self);
        self.depth = depth;
        parsed
    }

    fn until(&mut self, mark: &'static str) -> Parsed<Expr> {
        let expr = self.expr()?;
        self.expect(mark).map(|()| expr)
    }

    fn expr(&mut self) -> Parsed<Expr> {
        self.nested(|p| {
            let place = p.place();
            Ok(place.has(match [0, 1, 2].map(|distance| p.peek(distance)) {
                [Token::Name(_), Token::Mark(":"), _] => {
                    let name = p.name()?;
                    p.next += 1;
                    Kind::Lambda(name, p.expr()?.into())
                }
                [
                    Token::Mark("{"),
                    Token::Name(_),
                    Token::Mark("," | "?" | "}"),
                ]
                | [Token::Mark("{"), Token::Mark("..."), _]
                | [Token::Mark("{"), Token::Mark("}"), Token::Mark(":")] => p.unpack()?,
                _ => match () {
                    _ if p.eat("let") => Kind::Let(p.bindings("in")?, p.expr()?.into()),
                    _ if p.eat("if") => {
                        Kind::If([p.until("then")?, p.until("else")?, p.expr()?].into())
                    }
                    _ if p.eat("assert") => Kind::Assert([p.until(";")?, p.expr()?].into()),
                    _ => return p.operators(0),
                },
            }))
        })
    }

    fn unpack(&mut self) -> Parsed<Kind> {
        let mut formals = Vec::new();
        self.next += 1;
        while let Token::Name(_) = self.peek(0) {
            formals.push((
                self.name()?,
                self.eat("?").then(|| self.expr()).transpose()?,
            ));
            if !self.eat(",") {
                break;
            }
        }
        let is_open = self.eat("...");
        self.expect("}").and_then(|()| self.expect(":"))?;
        Ok(Kind::Unpack(formals, is_open, self.expr()?.into()))
    }

    fn bindings(&mut self, end: &'static str) -> Parsed<Vec<Binding>> {
        let mut bindings = Vec::new();
        while !self.eat(end) {
            if !self.eat("inherit") {
                let name = self.attribute()?;
                self.expect("=")?;
                let (value, is_inherited) = (self.until(";")?, false);
                bindings.push(Binding {
                    name,
                    value,
                    is_inherited,
                });
                continue;
            }
            let source = self.eat("(").then(|| self.until(")")).transpose()?;
            while !self.eat(";") {
                let (place, text) = (self.place(), self.name()?);
                let name = place.has(Kind::Text(text.clone()));
                let select =
                    |set: &Expr| Kind::Select(set.clone().into(), vec![name.clone()], None);
                let value = place.has(source.as_ref().map_or(Kind::Name(text), select));
                bindings.push(Binding {
                    name,
                    value,
                    is_inherited: source.is_none(),
                });
            }
        }
        Ok(bindings)
    }

    fn attribute(&mut self) -> Parsed<Expr> {
        match self.peek(0) {
            Token::Mark("\"") => self.atom(),
            Token::Mark("${") => self.expect("${").and_then(|()| self.until("}")),
            _ => Ok(self.place().has(Kind::Text(self.name()?))),
        }
    }

    /// Takes those from `level` on.
    fn operators(&mut self, level: usize) -> Parsed<Expr> {
        let place = self.place();
        let operator =
            |mark, place: Place, left, right| place.has(Kind::Operator(mark, [left, right].into()));
        let mut left = if self.eat("!") {
            let [yes, no] = ["false", "true"].map(|name| place.has(Kind::Name(name.into())));
            place.has(Kind::If(
                [self.nested(|p| p.operators(NOT))?, yes, no].into(),
            ))
        } else if self.eat("-") {
            operator(
                "-",
                place,
                place.has(Kind::Int(0)),
                self.nested(|p| p.operators(OPERATORS.len()))?,
            )
        } else {
            self.application()?
        };
        while let &Token::Mark(mark) = self.peek(0)
            && let Some(found) =
                (level..OPERATORS.len()).find(|&it| OPERATORS[it].0.contains(&mark))
        {
            let place = self.place();
            self.next += 1;
            self.descend()?;
            let right = match mark {
                "?" => self.attribute()?,
                _ => self.nested(|p| p.operators(found + usize::from(!OPERATORS[found].1)))?,
            };
            left = operator(mark, place, left, right);
        }
        Ok(left)
    }

    fn application(&mut self) -> Parsed<Expr> {
        let (function, mut arguments) = (self.selection()?, Vec::new());
        while let Token::Int(_) | Token::Name(_) | Token::Mark("(" | "[" | "{" | "\"" | "rec") =
            self.peek(0)
        {
            arguments.push(self.selection()?);
        }
        Ok(match arguments.is_empty() {
            true => function,
            false => function.place.has(Kind::Apply(function.into(), arguments)),
        })
    }

    fn selection(&mut self) -> Parsed<Expr> {
        let (set, mut path) = (self.nested(Parser::atom)?, Vec::new());
        let depth = self.depth;
        while self.eat(".") {
            self.descend()?;
            path.push(self.attribute()?);
        }
        let default = (!path.is_empty() && self.eat("or"))
            .then(|| self.selection())
            .transpose()?;
        self.depth = depth;
        Ok(match path.is_empty() {
            true => set,
            false => set
                .place
                .has(Kind::Select(set.into(), path, default.map(Box::new))),
        })
    }

    fn atom(&mut self) -> Parsed<Expr> {
        let (token, place) = self.tokens[self.next].clone();
        self.next += 1;
        let mut parts = Vec::new();
        Ok(place.has(match token {
            Token::Int(n) => Kind::Int(n),
            Token::Name(name) => Kind::Name(name),
            Token::Text(text) => Kind::Text(text),
            Token::Mark("(") => return self.until(")"),
            Token::Mark("${") => return self.until("}"),
            Token::Mark(mark @ ("{" | "rec")) => {
                let is_recursive = mark == "rec" && self.expect("{").map(|()| true)?;
                Kind::Set {
                    is_recursive,
                    bindings: self.bindings("}")?,
                }
            }
            Token::Mark("[") => {
                while !self.eat("]") {
                    parts.push(self.selection()?);
                }
                Kind::List(parts)
            }
            Token::Mark("\"") => {
                while !self.eat("\"") {
                    parts.push(self.atom()?);
                }
                match &parts[..] {
                    [] => Kind::Text(String::new()),
                    [
                        Expr {
                            kind: text @ Kind::Text(_),
                            ..
                        },
                    ] => text.clone(),
                    _ => Kind::Interpolation(parts),
                }
            }
            _ => return Err((place, "syntax error: expected an expression".into())),
        }))
    }
}
