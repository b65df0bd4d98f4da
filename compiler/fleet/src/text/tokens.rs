//! A cursor over tokens, with the small phrases that declarations and bodies share.

use super::lexer::{Class, Token, is_reserved, tokenise};
use super::literal::{self, Number};
use super::{Mistake, Parsed};
use crate::{Rep, Reps, Signature, limits};
use std::borrow::Cow;

pub struct Tokens<'a> {
    tokens: Vec<Token<'a>>,
    /// The index of the next token. Never past the end marker.
    pub next: usize,
}

/// A variable being bound, with its representation if that is written.
pub struct Binder<'a> {
    pub name: &'a str,
    pub rep: Option<Rep>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Parsed<Self> {
        let tokens = tokenise(text)?;
        Ok(Tokens { tokens, next: 0 })
    }

    pub fn peek(&self) -> Token<'a> {
        self.tokens[self.next]
    }

    pub fn text_ahead(&self, distance: usize) -> &'a str {
        self.tokens.get(self.next + distance).map_or("", |t| t.text)
    }

    pub fn is_word_ahead(&self, distance: usize) -> bool {
        (self.tokens.get(self.next + distance)).is_some_and(|token| token.class == Class::Word)
    }

    pub fn at(&self, text: &str) -> bool {
        self.peek().text == text
    }

    /// Whether operands follow. They open on the line of what they are given to,
    /// because a statement may also start with a bracket.
    pub fn at_operands(&self) -> bool {
        self.at("(") && !self.peek().starts_line
    }

    pub fn take(&mut self) -> Token<'a> {
        let token = self.peek();
        self.next += usize::from(token.class != Class::End);
        token
    }

    /// Passes over one token, or over a whole bracketed group.
    pub fn skip(&mut self) {
        self.next = self.peek().after.min(self.tokens.len() - 1);
    }

    /// Passes over whatever precedes the next body, and over the body.
    pub fn skip_body(&mut self) -> Parsed<()> {
        while self.eat("@") {
            self.expect_class(Class::String, "a file name in quotes")?;
            self.line_and_column()?;
        }
        if !self.at("{") {
            return Err(self.expected("`{`"));
        }
        self.skip();
        Ok(())
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        self.next += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        match self.eat(text) {
            true => Ok(()),
            false => Err(self.expected(&format!("`{text}`"))),
        }
    }

    pub fn expect_class(&mut self, class: Class, what: &str) -> Parsed<Token<'a>> {
        match self.peek().class == class {
            true => Ok(self.take()),
            false => Err(self.expected(what)),
        }
    }

    pub fn expected(&self, what: &str) -> Mistake {
        let token = self.peek();
        let found = match token.class {
            Class::End => "the end of the file".into(),
            Class::String => "a string".into(),
            Class::Quoted => token.text.into(),
            Class::Word if is_reserved(token.text) => format!("the reserved word `{}`", token.text),
            _ => format!("`{}`", token.text),
        };
        Mistake::new(token.offset, format!("expected {what}, found {found}"))
    }

    /// Whether another item of a list follows, once `count` have been read after its `(`.
    pub fn more_items(&mut self, count: usize) -> Parsed<bool> {
        if count > 0 && !self.at(")") && !self.eat(",") {
            return Err(self.expected("`,` or `)`"));
        }
        Ok(!self.eat(")"))
    }

    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect("(")?;
        let mut items = Vec::new();
        while self.more_items(items.len())? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn top_level_name(&mut self) -> Parsed<Cow<'a, str>> {
        let token = self.peek();
        match token.class {
            Class::Word if !is_reserved(token.text) => Ok(self.take().text.into()),
            Class::Quoted => Ok(literal::unquote_text(self.take())?.into()),
            _ => Err(self.expected("a name")),
        }
    }

    pub fn string(&mut self, what: &str) -> Parsed<String> {
        literal::unquote_text(self.expect_class(Class::String, what)?)
    }

    /// An `int` literal.
    pub fn int(&mut self) -> Parsed<i64> {
        if self.peek().class == Class::Char {
            return Ok(literal::character(self.take())? as i64);
        }
        let token = self.expect_class(Class::Number, "a whole number")?;
        match literal::number(token)? {
            Number::Int(int) => Ok(int),
            _ => Err(Mistake::new(
                token.offset,
                "expected a whole number that fits 64 bits",
            )),
        }
    }

    pub fn natural(&mut self) -> Parsed<u32> {
        let offset = self.peek().offset;
        let cause = "expected a number from 0 to 4294967295";
        u32::try_from(self.int()?).map_err(|_| Mistake::new(offset, cause))
    }

    pub fn line_and_column(&mut self) -> Parsed<(u32, u32)> {
        self.expect(":")?;
        let line = self.natural()?;
        self.expect(":")?;
        Ok((line, self.natural()?))
    }

    pub fn rep(&mut self) -> Parsed<Rep> {
        let rep = match self.peek().text {
            "val" => Rep::Val,
            "int" => Rep::I64,
            "float" => Rep::F64,
            _ => return Err(self.expected("`val`, `int` or `float`")),
        };
        self.take();
        Ok(rep)
    }

    pub fn binder(&mut self) -> Parsed<Binder<'a>> {
        let Token { class, text, .. } = self.peek();
        if class != Class::Word || (is_reserved(text) && text != "_") {
            return Err(self.expected("a variable"));
        }
        self.take();
        let rep = self.eat(":").then(|| self.rep()).transpose()?;
        Ok(Binder { name: text, rep })
    }

    pub fn results(&mut self) -> Parsed<Reps> {
        Ok(if !self.eat("->") {
            Reps::from_slice(&[Rep::Val])
        } else if self.at("(") {
            // Each call binds this many variables, so the limit cannot wait for the verifier.
            let (offset, results) = (self.peek().offset, self.list(Self::rep)?);
            if results.len() > limits::RESULTS {
                let cause = format!("too many results: the limit is {}", limits::RESULTS);
                return Err(Mistake::new(offset, cause));
            }
            results.into()
        } else {
            Reps::from_slice(&[self.rep()?])
        })
    }

    /// Reads a function's parameters and results, for their representations only.
    pub fn signature(&mut self) -> Parsed<Signature> {
        let params = self.list(|tokens| Ok(tokens.binder()?.rep.unwrap_or(Rep::Val)))?;
        Ok(Signature {
            params: params.into(),
            results: self.results()?,
        })
    }
}
