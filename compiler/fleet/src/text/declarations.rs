//! Parses the top level, in two passes. The first reads every name and signature,
//! so that the second can resolve names, and infer what a call yields, in any order.

use super::body::BodyParser;
use super::lexer::{Class, Token};
use super::literal::{self, Number};
use super::tokens::Tokens;
use super::{Mistake, Parsed};
use crate::{
    Con, Cost, Def, Global, GlobalId, Hints, Inline, Pass, Program, Rep, Role, Signature, Supply,
    VerifyError, Yields, limits,
};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// Where each part of a program starts in its text.
#[derive(Default)]
pub struct Offsets {
    names: Vec<usize>,
    /// By global, body and statement, as the verifier counts them.
    statements: Vec<Vec<Vec<usize>>>,
}

impl Offsets {
    pub fn of(&self, error: &VerifyError) -> usize {
        match (&error.global, error.place) {
            (Some((id, _)), Some(at)) => self.statements[id.index()][at.body][at.statement],
            (Some((id, _)), None) => self.names[id.index()],
            (None, _) => 0,
        }
    }
}

#[derive(Clone, Copy)]
pub enum Meaning {
    Global(GlobalId),
    Con(Con),
}

/// What the first pass learns.
#[derive(Default)]
pub struct TopLevel<'a> {
    pub meanings: FxHashMap<Cow<'a, str>, Meaning>,
    /// By global.
    pub signatures: Vec<Option<Signature>>,
}

/// What the second pass has left to read of a global. Each part is a token's index.
struct Pending {
    definition: Option<(Form, usize)>,
    fusible: Option<usize>,
}

enum Form {
    Function { once: bool },
    Thunk,
    Con,
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    program: Program,
    top: TopLevel<'a>,
    pending: Vec<Pending>,
    offsets: Offsets,
}

/// The program is not yet verified.
pub fn parse(text: &str) -> Parsed<(Program, Offsets)> {
    let mut parser = Parser {
        tokens: Tokens::new(text)?,
        program: Program::default(),
        top: TopLevel::default(),
        pending: Vec::new(),
        offsets: Offsets::default(),
    };
    while parser.tokens.peek().class != Class::End {
        if parser.tokens.eat("data") {
            parser.data()?;
        } else if parser.tokens.eat("passes") {
            parser.passes()?;
        } else {
            parser.declare_global()?;
        }
    }
    for (id, pending) in parser
        .program
        .ids()
        .zip(std::mem::take(&mut parser.pending))
    {
        parser.define(id, pending)?;
    }
    Ok((parser.program, parser.offsets))
}

/// The nameless constructor with these fields.
pub fn con_with_fields(tag: u32, fields: &[Rep], offset: usize) -> Parsed<Con> {
    if !fields.is_sorted() {
        let cause = "a constructor's fields are ordered: vals, then ints, then floats";
        return Err(Mistake::new(offset, cause));
    }
    let count = |rep| fields.iter().filter(|&&field| field == rep).count();
    let too_many = |_| {
        let (vals, raws) = (limits::VAL_FIELDS, limits::RAW_FIELDS);
        let cause =
            format!("too many fields: the limit is {vals} vals, and {raws} ints and floats");
        Mistake::new(offset, cause)
    };
    Ok(Con {
        ints: count(Rep::I64).try_into().map_err(too_many)?,
        floats: count(Rep::F64).try_into().map_err(too_many)?,
        ..Con::boxed(tag, count(Rep::Val).try_into().map_err(too_many)?)
    })
}

/// The error for a name that means nothing, with the nearest of those that do.
pub fn undefined<'n>(token: Token, known: impl Iterator<Item = &'n str>) -> Mistake {
    const LONGEST_COMPARED: usize = 100;
    let name = token.text.trim_matches('`');
    let nearest = known
        .filter(|other| other.len().max(name.len()) <= LONGEST_COMPARED)
        .map(|other| (strsim::osa_distance(name, other), other))
        .min()
        .filter(|&(distance, _)| (1..=name.len() / 3).contains(&distance));
    let advice = nearest.map_or(String::new(), |(_, other)| {
        format!("; did you mean `{other}`?")
    });
    Mistake::new(token.offset, format!("`{name}` is not in scope{advice}"))
}

impl<'a> Parser<'a> {
    fn declare(&mut self, name: Cow<'a, str>, offset: usize, meaning: Meaning) -> Parsed<()> {
        match self.top.meanings.insert(name.clone(), meaning) {
            Some(_) => Err(Mistake::new(offset, format!("`{name}` is declared twice"))),
            None => Ok(()),
        }
    }

    fn data(&mut self) -> Parsed<()> {
        let mut tag = 0;
        loop {
            let offset = self.tokens.peek().offset;
            let name = self.tokens.top_level_name()?;
            let fields = match self.tokens.at("(") {
                true => self.tokens.list(Tokens::rep)?,
                false => Vec::new(),
            };
            if self.tokens.eat("=") {
                tag = self.tokens.natural()?;
            }
            let mut con = con_with_fields(tag, &fields, offset)?;
            con.name = match self.tokens.eat("as") {
                true => self
                    .program
                    .names
                    .intern(&self.tokens.string("a name in quotes")?),
                false => self.program.names.intern(&name),
            };
            self.declare(name, offset, Meaning::Con(con))?;
            if !self.tokens.eat("|") {
                return Ok(());
            }
            tag = tag.saturating_add(1);
        }
    }

    fn passes(&mut self) -> Parsed<()> {
        let passes = self.tokens.list(|tokens| {
            let offset = tokens.peek().offset;
            let name = tokens.string("the name of a pass in quotes")?;
            Pass::from_name(&name)
                .ok_or_else(|| Mistake::new(offset, format!("there is no pass called `{name}`")))
        })?;
        self.program.passes = self.program.passes.union(passes.into_iter().collect());
        Ok(())
    }

    /// Also yields the index of the name in a `fusible` hint.
    fn hints(&mut self) -> Parsed<(Hints, Option<usize>)> {
        let (mut hints, mut fusible) = (Hints::default(), None);
        while self.tokens.eat("[") {
            let token = self.tokens.expect_class(Class::Word, "a hint")?;
            match token.text {
                "inline" => hints.inline = Inline::Always,
                "noinline" => hints.inline = Inline::Never,
                "overloaded" => hints.inline = Inline::Overloaded,
                "dictionary" => hints.dictionary = true,
                "cheap" => hints.cost = Cost::Cheap,
                "costly" => hints.cost = Cost::Costly,
                "list" => hints.yields = Yields::List,
                "endless" => hints.yields = Yields::Endless,
                "tree" => hints.yields = Yields::Tree,
                "unshared" => hints.role = Some(Role::Unshared),
                "phased" => hints.role = Some(Role::Phased),
                "rules" => hints.role = Some(Role::Rules),
                "build" => hints.role = Some(Role::Build),
                "foldr" => hints.role = Some(Role::Foldr),
                "one_shot" => hints.role = Some(Role::OneShot),
                "memo" => hints.role = Some(Role::Memo),
                "template" => hints.role = Some(Role::Template),
                "fusible" => {
                    self.tokens.expect("(")?;
                    fusible = Some(self.tokens.next);
                    self.tokens.top_level_name()?;
                    self.tokens.expect(")")?;
                }
                other => {
                    let cause = format!("there is no hint called `{other}`");
                    return Err(Mistake::new(token.offset, cause));
                }
            }
            self.tokens.expect("]")?;
        }
        Ok((hints, fusible))
    }

    fn declare_global(&mut self) -> Parsed<()> {
        let id = GlobalId(self.program.globals.len() as u32);
        let (hints, fusible) = self.hints()?;
        let exported = self.tokens.eat("export");
        let start = self.tokens.peek().offset;
        if self.tokens.eat("entry") && self.program.entry.replace(id).is_some() {
            return Err(Mistake::new(start, "the program already has an entry"));
        }
        let once = self.tokens.eat("once");
        let keyword = match self.tokens.peek().text {
            "fn" => "fn",
            _ if once => return Err(self.tokens.expected("`fn`")),
            keyword @ ("thunk" | "const" | "extern") => keyword,
            _ => {
                return Err(self
                    .tokens
                    .expected("`fn`, `thunk`, `const`, `extern` or `data`"));
            }
        };
        self.tokens.take();
        let is_extern_function = keyword == "extern" && self.tokens.eat("fn");
        let offset = self.tokens.peek().offset;
        let name = self.tokens.top_level_name()?;

        let (mut def, mut definition, mut signature) = (Def::Extern(None), None, None);
        match keyword {
            "fn" => {
                definition = Some((Form::Function { once }, self.tokens.next));
                signature = Some(self.tokens.signature()?);
                self.tokens.skip_body()?;
            }
            "thunk" => {
                definition = Some((Form::Thunk, self.tokens.next));
                self.tokens.skip_body()?;
            }
            "const" => {
                self.tokens.expect("=")?;
                let start = self.tokens.next;
                match self.constant()? {
                    Some(literal) => def = literal,
                    None => definition = Some((Form::Con, start)),
                }
            }
            _ if is_extern_function => {
                let params = self.tokens.list(Tokens::rep)?.into();
                let results = self.tokens.results()?;
                signature = Some(Signature { params, results });
                def = Def::Extern(signature.clone());
            }
            _ => {}
        }

        self.program.add(Global {
            exported,
            hints,
            ..Global::new(&*name, def, Supply::default())
        });
        self.top.signatures.push(signature);
        self.pending.push(Pending {
            definition,
            fusible,
        });
        self.offsets.names.push(offset);
        self.declare(name, offset, Meaning::Global(id))
    }

    /// Reads bytes or an integer. Skips a constructor, whose fields may be declared later.
    fn constant(&mut self) -> Parsed<Option<Def>> {
        let token = self.tokens.peek();
        if token.class == Class::String {
            return Ok(Some(Def::Bytes(
                literal::unquote(self.tokens.take())?.into(),
            )));
        }
        if self.tokens.eat("box") {
            match literal::number(self.tokens.expect_class(Class::Number, "a whole number")?)? {
                Number::Big(integer) => return Ok(Some(Def::Integer(integer))),
                Number::Int(_) | Number::Float(_) => {}
            }
        } else if self.tokens.text_ahead(1) == "(" {
            self.tokens.take();
            self.tokens.skip();
            return Ok(None);
        }
        let cause =
            "a `const` is a string, a constructor with fields, or a boxed integer beyond 64 bits";
        Err(Mistake::new(token.offset, cause))
    }

    fn define(&mut self, id: GlobalId, pending: Pending) -> Parsed<()> {
        if let Some(index) = pending.fusible {
            self.tokens.next = index;
            let token = self.tokens.peek();
            let name = self.tokens.top_level_name()?;
            let Some(&Meaning::Global(target)) = self.top.meanings.get(&name) else {
                return Err(undefined(
                    token,
                    self.top.meanings.keys().map(|name| &**name),
                ));
            };
            self.program[id].hints.fusible = Some(target);
        }
        let mut statements = Vec::new();
        if let Some((form, index)) = pending.definition {
            self.tokens.next = index;
            let mut parser = BodyParser::new(&mut self.tokens, &self.top, &mut self.program);
            let def = match form {
                Form::Function { once } => Def::Fun(parser.global_function(once)?),
                Form::Thunk => Def::Thunk(parser.body(&[])?),
                Form::Con => parser.global_con()?,
            };
            let supply;
            (supply, statements) = parser.finish();
            self.program[id].def = def;
            self.program[id].supply = supply;
        }
        self.offsets.statements.push(statements);
        Ok(())
    }
}
