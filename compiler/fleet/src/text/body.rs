//! Parses the definition of one global: resolves names, infers representations,
//! and flattens nested operands into statements, from left to right.
//!
//! What the verifier checks is left to it. The parser only records where each
//! statement starts, so that the verifier's errors get a line and a column.

use super::declarations::{Meaning, TopLevel, con_with_fields, undefined};
use super::lexer::{Class, Token, is_reserved};
use super::literal::{self, Number, PLAIN_NAN};
use super::tokens::{Binder, Tokens};
use super::{Mistake, Parsed};
use crate::{
    Alt, Atom, Atoms, Binding, Body, Call, Case, Con, Def, Effect, Function, Join, Label, Object,
    Op, Pos, Position, Prim, Program, Rep, Reps, Signature, Stmt, Supply, Switch, Tail, Thunk, Var,
    Vars, limits,
};
use rustc_hash::FxHashMap;

/// Names in nested scopes, where an inner one hides an outer one.
struct Scopes<'a, T> {
    visible: FxHashMap<&'a str, T>,
    hidden: Vec<(&'a str, Option<T>)>,
}

impl<'a, T> Scopes<'a, T> {
    fn new() -> Self {
        Scopes {
            visible: FxHashMap::default(),
            hidden: Vec::new(),
        }
    }

    fn bind(&mut self, name: &'a str, meaning: T) {
        self.hidden.push((name, self.visible.insert(name, meaning)));
    }

    fn mark(&self) -> usize {
        self.hidden.len()
    }

    fn close(&mut self, mark: usize) {
        for (name, outer) in self.hidden.drain(mark..).rev() {
            match outer {
                Some(meaning) => self.visible.insert(name, meaning),
                None => self.visible.remove(name),
            };
        }
    }
}

/// The statements of a body so far, and where each starts.
#[derive(Default)]
struct Block {
    stmts: Vec<Stmt>,
    offsets: Vec<usize>,
}

impl Block {
    fn push(&mut self, stmt: Stmt, offset: usize) {
        self.stmts.push(stmt);
        self.offsets.push(offset);
    }
}

/// An expression whose operands have been flattened, and that is not yet bound.
struct Expr {
    form: Form,
    pos: Pos,
    offset: usize,
}

enum Form {
    /// A bare atom is a move.
    Op(Op),
    Object(Object),
}

type Param<'a> = (&'a str, Var);

pub struct BodyParser<'a, 'p> {
    tokens: &'p mut Tokens<'a>,
    top: &'p TopLevel<'a>,
    /// For its tables of names and positions.
    program: &'p mut Program,
    supply: Supply,
    vars: Scopes<'a, Var>,
    labels: Scopes<'a, Label>,
    signatures: FxHashMap<Var, Signature>,
    offsets: Vec<Vec<usize>>,
    body_depth: usize,
    operand_depth: usize,
}

impl<'a, 'p> BodyParser<'a, 'p> {
    pub fn new(
        tokens: &'p mut Tokens<'a>,
        top: &'p TopLevel<'a>,
        program: &'p mut Program,
    ) -> Self {
        BodyParser {
            tokens,
            top,
            program,
            supply: Supply::default(),
            vars: Scopes::new(),
            labels: Scopes::new(),
            signatures: FxHashMap::default(),
            offsets: Vec::new(),
            body_depth: 0,
            operand_depth: 0,
        }
    }

    /// Also yields the offset of each statement of each body.
    pub fn finish(self) -> (Supply, Vec<Vec<usize>>) {
        (self.supply, self.offsets)
    }

    pub fn global_function(&mut self, once: bool) -> Parsed<Function> {
        let (params, results) = (self.params()?, self.tokens.results()?);
        self.function(&params, results, once)
    }

    pub fn global_con(&mut self) -> Parsed<Def> {
        let offset = self.tokens.peek().offset;
        match self.flat_object()? {
            (Object::Con(con, fields), _) => Ok(Def::Con(con, fields)),
            _ => Err(Mistake::new(offset, "expected a constructor")),
        }
    }

    pub fn body(&mut self, params: &[Param<'a>]) -> Parsed<Body> {
        self.tokens.expect("{")?;
        let body = self.scoped(params, Self::statements)?;
        self.tokens.expect("}")?;
        Ok(body)
    }

    /// What follows a pattern: a body, or a tail alone.
    fn arm(&mut self, params: &[Param<'a>]) -> Parsed<Body> {
        self.tokens.expect("->")?;
        if self.tokens.at("{") {
            return self.body(params);
        }
        self.scoped(params, |parser, block| {
            match parser.keyword_tail(block)? {
                Some(tail) => Ok(tail),
                None => {
                    let expr = parser.expr(block)?;
                    Ok(parser.expr_tail(expr, block))
                }
            }
        })
    }

    /// Opens a body. `contents` fills the block, and yields the tail and its offset.
    fn scoped(
        &mut self,
        params: &[Param<'a>],
        contents: fn(&mut Self, &mut Block) -> Parsed<(Tail, usize)>,
    ) -> Parsed<Body> {
        self.body_depth += 1;
        self.check_depth(self.body_depth)?;
        let (number, vars, labels) = (self.offsets.len(), self.vars.mark(), self.labels.mark());
        self.offsets.push(Vec::new());
        params
            .iter()
            .for_each(|&(name, var)| self.vars.bind(name, var));
        let mut block = Block::default();
        let (tail, offset) = contents(self, &mut block)?;
        block.offsets.push(offset);
        self.offsets[number] = block.offsets;
        self.vars.close(vars);
        self.labels.close(labels);
        self.body_depth -= 1;
        let stmts = block.stmts;
        Ok(Body { stmts, tail })
    }

    fn check_depth(&self, depth: usize) -> Parsed<()> {
        if depth <= limits::NESTING {
            return Ok(());
        }
        let cause = format!(
            "this is nested too deeply: the limit is {}",
            limits::NESTING
        );
        Err(Mistake::new(self.tokens.peek().offset, cause))
    }

    fn statements(&mut self, block: &mut Block) -> Parsed<(Tail, usize)> {
        loop {
            let Token { text, offset, .. } = self.tokens.peek();
            if text == "}" {
                let wanted = "`return`, `jump` or another way to end the body";
                return Err(self.tokens.expected(wanted));
            } else if matches!(self.tokens.text_ahead(1), "=" | "," | ":") {
                self.assignment(block)?;
            } else if self.tokens.eat("rec") {
                block.push(self.rec()?, offset);
            } else if self.tokens.eat("join") {
                block.push(self.plain_join()?, offset);
            } else if self.tokens.eat("loop") {
                block.push(self.loop_joins()?, offset);
            } else if let Some(tail) = self.keyword_tail(block)? {
                return Ok(tail);
            } else {
                let expr = self.expr(block)?;
                if self.tokens.at("}") {
                    return Ok(self.expr_tail(expr, block));
                }
                if let Form::Op(Op::Move(_)) | Form::Object(_) = expr.form {
                    return Err(Mistake::new(
                        offset,
                        "this value is neither named nor returned",
                    ));
                }
                self.bind_fresh(expr, block);
            }
        }
    }

    fn assignment(&mut self, block: &mut Block) -> Parsed<()> {
        let offset = self.tokens.peek().offset;
        let mut binders = vec![self.tokens.binder()?];
        while self.tokens.eat(",") {
            binders.push(self.tokens.binder()?);
        }
        self.tokens.expect("=")?;
        let mut expr = self.expr(block)?;
        if let Form::Op(Op::Move(_)) = expr.form {
            expr.pos = self.pos()?;
        }
        let reps = self.results(&expr, binders.len())?;
        let params = self.fresh(&binders, reps);
        params
            .iter()
            .for_each(|&(name, var)| self.vars.bind(name, var));
        self.bind(vars_of(&params), Expr { offset, ..expr }, block);
        Ok(())
    }

    /// A variable for each binder. One with no annotation takes its place in `reps`, or else `val`.
    fn fresh(
        &mut self,
        binders: &[Binder<'a>],
        reps: impl IntoIterator<Item = Rep>,
    ) -> Vec<Param<'a>> {
        let reps = reps.into_iter().chain(std::iter::repeat(Rep::Val));
        (binders.iter().zip(reps))
            .map(|(binder, rep)| (binder.name, self.supply.var(binder.rep.unwrap_or(rep))))
            .collect()
    }

    fn params(&mut self) -> Parsed<Vec<Param<'a>>> {
        let binders = self.tokens.list(Tokens::binder)?;
        Ok(self.fresh(&binders, []))
    }

    fn rec(&mut self) -> Parsed<Stmt> {
        self.tokens.expect("{")?;
        let start = self.tokens.next;
        let mut vars = Vec::new();
        while !self.tokens.at("}") {
            if self.tokens.text_ahead(1) != "=" {
                self.tokens.skip();
                continue;
            }
            let var = self.supply.var(Rep::Val);
            self.vars.bind(self.tokens.binder()?.name, var);
            vars.push(var);
            self.tokens.expect("=")?;
            self.tokens.eat("once");
            if self.tokens.eat("fn") {
                self.signatures.insert(var, self.tokens.signature()?);
            }
        }
        self.tokens.next = start;
        let mut bindings = Vec::new();
        for var in vars {
            self.tokens.binder()?;
            self.tokens.expect("=")?;
            let (object, pos) = self.flat_object()?;
            bindings.push(Binding { var, object, pos });
        }
        self.tokens.expect("}")?;
        Ok(Stmt::Rec(bindings))
    }

    /// An object where no statement can precede it.
    fn flat_object(&mut self) -> Parsed<(Object, Pos)> {
        let mut block = Block::default();
        let Expr { form, pos, offset } = self.expr(&mut block)?;
        match (form, block.offsets.first()) {
            (Form::Object(object), None) => Ok((object, pos)),
            (Form::Object(_), Some(&offset)) => Err(Mistake::new(
                offset,
                "in a `rec` or a `const`, a field is a name or a literal",
            )),
            (Form::Op(_), _) => Err(Mistake::new(
                offset,
                "expected a function, a thunk or a constructor with fields",
            )),
        }
    }

    fn label_name(&mut self) -> Parsed<Token<'a>> {
        self.tokens
            .expect_class(Class::Word, "the name of a join point")
    }

    fn join(&mut self, label: Label) -> Parsed<Join> {
        let params = self.params()?;
        Ok(Join {
            label,
            params: vars_of(&params),
            body: self.body(&params)?,
        })
    }

    fn plain_join(&mut self) -> Parsed<Stmt> {
        let (name, label) = (self.label_name()?.text, self.supply.label());
        let join = self.join(label)?;
        self.labels.bind(name, label);
        Ok(Stmt::Join(join))
    }

    fn loop_joins(&mut self) -> Parsed<Stmt> {
        let mut starts = Vec::new();
        loop {
            let (name, label) = (self.label_name()?.text, self.supply.label());
            self.labels.bind(name, label);
            starts.push((label, self.tokens.next));
            self.tokens.list(Tokens::binder)?;
            self.tokens.skip_body()?;
            // `and` is not reserved, so it may also start a statement.
            let is_name = self.tokens.is_word_ahead(1);
            if !(is_name && self.tokens.eat("and")) {
                break;
            }
        }
        let mut joins = Vec::new();
        for (label, start) in starts {
            self.tokens.next = start;
            joins.push(self.join(label)?);
        }
        Ok(Stmt::Loop(joins))
    }

    /// A tail that starts with a keyword, and its offset.
    fn keyword_tail(&mut self, block: &mut Block) -> Parsed<Option<(Tail, usize)>> {
        let Token { text, offset, .. } = self.tokens.peek();
        let rest: fn(&mut Self, &mut Block) -> Parsed<Tail> = match text {
            "return" => Self::return_tail,
            "jump" => Self::jump,
            "case" => Self::case,
            "switch" => Self::switch,
            "if" => Self::conditional,
            "raise" => Self::raise,
            "unreachable" => |_, _| Ok(Tail::Unreachable),
            _ => return Ok(None),
        };
        self.tokens.take();
        Ok(Some((rest(self, block)?, offset)))
    }

    fn return_tail(&mut self, block: &mut Block) -> Parsed<Tail> {
        if self.tokens.at("}") {
            return Ok(Tail::Return(Atoms::new()));
        }
        let first = self.expr(block)?;
        if !self.tokens.at(",") {
            return Ok(self.expr_tail(first, block).0);
        }
        let mut atoms = Atoms::from_slice(&[self.atom(first, block)?]);
        while self.tokens.eat(",") {
            atoms.push(self.operand(block)?);
        }
        Ok(Tail::Return(atoms))
    }

    fn expr_tail(&mut self, expr: Expr, block: &mut Block) -> (Tail, usize) {
        let offset = expr.offset;
        let tail = match expr.form {
            Form::Op(Op::Move(atom)) => Tail::Return(Atoms::from_slice(&[atom])),
            Form::Op(Op::Eval(atom)) => Tail::Eval(atom, expr.pos),
            Form::Op(Op::Call(call)) => Tail::Call(call, expr.pos),
            _ => Tail::Return(self.bind_fresh(expr, block)),
        };
        (tail, offset)
    }

    fn jump(&mut self, block: &mut Block) -> Parsed<Tail> {
        let name = self.label_name()?;
        let Some(&label) = self.labels.visible.get(name.text) else {
            return Err(undefined(name, self.labels.visible.keys().copied()));
        };
        Ok(Tail::Jump(label, self.operands(block)?))
    }

    fn raise(&mut self, block: &mut Block) -> Parsed<Tail> {
        let effect = self.effect();
        Ok(Tail::Raise(self.operand(block)?, effect, self.pos()?))
    }

    fn case(&mut self, block: &mut Block) -> Parsed<Tail> {
        let (value, pos) = (self.operand(block)?, self.pos()?);
        self.tokens.expect("{")?;
        let mut alts = Vec::new();
        while !self.tokens.at("}") && !self.tokens.at("_") {
            let (con, fields) = self.pattern()?;
            alts.push(Alt {
                con,
                fields: vars_of(&fields),
                body: self.arm(&fields)?,
            });
        }
        let default = self.tokens.eat("_").then(|| self.arm(&[])).transpose()?;
        self.tokens.expect("}")?;
        Ok(Tail::Case(Box::new(Case {
            value,
            alts,
            default,
            pos,
        })))
    }

    fn pattern(&mut self) -> Parsed<(Con, Vec<Param<'a>>)> {
        let token = self.tokens.peek();
        let declared = match token.class {
            Class::Tag => {
                self.tokens.take();
                None
            }
            Class::Word | Class::Quoted => match self.top_level()? {
                Meaning::Con(con) => Some(con),
                Meaning::Global(_) => {
                    return Err(Mistake::new(
                        token.offset,
                        "this global is not a constructor",
                    ));
                }
            },
            _ => return Err(self.tokens.expected("a constructor or `_`")),
        };
        let binders = match self.tokens.at("(") {
            true => self.tokens.list(Tokens::binder)?,
            false => Vec::new(),
        };
        let fields = self.fresh(&binders, declared.into_iter().flat_map(Con::field_reps));
        let con = match declared {
            Some(con) => con,
            None => nameless(token, fields.iter().map(|(_, var)| var.rep()))?,
        };
        Ok((con, fields))
    }

    fn conditional(&mut self, block: &mut Block) -> Parsed<Tail> {
        let (value, pos) = (self.operand(block)?, self.pos()?);
        let yes = self.body(&[])?;
        self.tokens.expect("else")?;
        let no = match self.tokens.at("if") {
            true => self.scoped(&[], Self::statements)?,
            false => self.body(&[])?,
        };
        Ok(Tail::branch(value, yes, no, pos))
    }

    fn switch(&mut self, block: &mut Block) -> Parsed<Tail> {
        let value = self.operand(block)?;
        self.tokens.expect("{")?;
        let mut arms = Vec::new();
        while !self.tokens.eat("_") {
            if self.tokens.at("}") {
                return Err(self.tokens.expected("a last arm for `_`"));
            }
            arms.push((self.tokens.int()?, self.arm(&[])?));
        }
        let default = self.arm(&[])?;
        self.tokens.expect("}")?;
        Ok(Tail::Switch(Box::new(Switch {
            value,
            arms,
            default,
        })))
    }

    fn effect(&mut self) -> Effect {
        if self.tokens.eat("io") {
            Effect::Io
        } else if self.tokens.eat("state") {
            Effect::State
        } else {
            Effect::Pure
        }
    }

    /// A chain of positions, innermost first, which may be empty.
    fn pos(&mut self) -> Parsed<Pos> {
        let mut chain = Vec::new();
        while self.tokens.eat("@") {
            let file = self.tokens.string("a file name in quotes")?;
            chain.push((
                self.program.names.intern(&file),
                self.tokens.line_and_column()?,
            ));
        }
        Ok(chain
            .iter()
            .rfold(Pos::NONE, |inlined_at, &(file, (line, column))| {
                self.program.positions.intern(Position {
                    file,
                    line,
                    column,
                    inlined_at,
                })
            }))
    }

    fn operands(&mut self, block: &mut Block) -> Parsed<Atoms> {
        self.tokens.expect("(")?;
        let mut atoms = Atoms::new();
        while self.tokens.more_items(atoms.len())? {
            atoms.push(self.operand(block)?);
        }
        Ok(atoms)
    }

    fn operand(&mut self, block: &mut Block) -> Parsed<Atom> {
        self.operand_depth += 1;
        self.check_depth(self.operand_depth)?;
        let expr = self.expr(block)?;
        self.operand_depth -= 1;
        self.atom(expr, block)
    }

    fn atom(&mut self, expr: Expr, block: &mut Block) -> Parsed<Atom> {
        if let Form::Op(Op::Move(atom)) = expr.form {
            return Ok(atom);
        }
        self.results(&expr, 1)?;
        Ok(self.bind_fresh(expr, block)[0])
    }

    fn expr(&mut self, block: &mut Block) -> Parsed<Expr> {
        let offset = self.tokens.peek().offset;
        let (form, pos) = if let "once" | "fn" | "thunk" = self.tokens.peek().text {
            self.closure()?
        } else {
            match self.operation(block)? {
                // A position after an atom belongs to what the atom is an operand of.
                form @ Form::Op(Op::Move(_)) => (form, Pos::NONE),
                form => (form, self.pos()?),
            }
        };
        Ok(Expr { form, pos, offset })
    }

    fn closure(&mut self) -> Parsed<(Form, Pos)> {
        let once = self.tokens.eat("once");
        if self.tokens.eat("thunk") {
            let (pos, body) = (self.pos()?, self.body(&[])?);
            return Ok((
                Form::Object(Object::Thunk(Box::new(Thunk { body, once }))),
                pos,
            ));
        }
        self.tokens.expect("fn")?;
        let (params, results, pos) = (self.params()?, self.tokens.results()?, self.pos()?);
        let function = self.function(&params, results, once)?;
        Ok((Form::Object(Object::Fun(Box::new(function))), pos))
    }

    fn function(
        &mut self,
        params: &[Param<'a>],
        results: Reps,
        one_shot: bool,
    ) -> Parsed<Function> {
        Ok(Function {
            params: vars_of(params),
            results,
            body: self.body(params)?,
            one_shot,
        })
    }

    fn operation(&mut self, block: &mut Block) -> Parsed<Form> {
        let token = self.tokens.peek();
        if self.tokens.eat("eval") {
            return Ok(Form::Op(Op::Eval(self.operand(block)?)));
        }
        if self.tokens.eat("box") {
            return Ok(Form::Op(boxed(self.operand(block)?, token)?));
        }
        if let Some(prim) = Prim::from_name(token.text) {
            self.tokens.take();
            return Ok(Form::Op(Op::Prim(prim, self.operands(block)?)));
        }
        let effect = self.effect();
        let head = self.tokens.peek();
        let callee = self.primary(block)?;
        if effect == Effect::Pure && !self.tokens.at_operands() {
            return Ok(Form::Op(Op::Move(callee)));
        }
        let args = self.operands(block)?;
        Ok(match callee {
            Atom::Con(con) if head.text != "(" && effect == Effect::Pure => {
                let con = match head.class {
                    Class::Tag => nameless(head, args.iter().map(|arg| arg.rep()))?,
                    _ => con,
                };
                Form::Object(Object::Con(con, args))
            }
            _ => Form::Op(Op::Call(Call {
                callee,
                args,
                effect,
            })),
        })
    }

    /// A name, a literal, or an expression in brackets.
    fn primary(&mut self, block: &mut Block) -> Parsed<Atom> {
        let token = self.tokens.peek();
        if self.tokens.eat("(") {
            let atom = self.operand(block)?;
            self.tokens.expect(")")?;
            return Ok(atom);
        }
        if self.tokens.eat("inf") {
            return Ok(Atom::Float(f64::INFINITY.to_bits()));
        }
        if self.tokens.eat("nan") {
            return self.nan();
        }
        match token.class {
            Class::Char => Ok(Atom::Int(self.tokens.int()?)),
            Class::Tag => Ok(Atom::Con(nameless(self.tokens.take(), [].into_iter())?)),
            Class::Number => match literal::number(self.tokens.take())? {
                Number::Int(int) => Ok(Atom::Int(int)),
                Number::Float(bits) => Ok(Atom::Float(bits)),
                Number::Big(_) => {
                    let cause =
                        "an integer beyond 64 bits needs a global: `const NAME = box DIGITS`";
                    Err(Mistake::new(token.offset, cause))
                }
            },
            Class::String => {
                let cause = "a string needs a global: `const NAME = \"TEXT\"`";
                Err(Mistake::new(token.offset, cause))
            }
            Class::Word | Class::Quoted if !is_reserved(token.text) => {
                if let Some(&var) = self.vars.visible.get(token.text) {
                    self.tokens.take();
                    return Ok(var.into());
                }
                Ok(match self.top_level()? {
                    Meaning::Global(id) => Atom::Global(id),
                    Meaning::Con(con) => Atom::Con(con),
                })
            }
            _ => Err(self.tokens.expected("an expression")),
        }
    }

    fn nan(&mut self) -> Parsed<Atom> {
        if !self.tokens.at_operands() {
            return Ok(Atom::Float(PLAIN_NAN));
        }
        let offset = self.tokens.peek().offset;
        match self.tokens.list(Tokens::int)?[..] {
            [bits] if f64::from_bits(bits as u64).is_nan() => Ok(Atom::Float(bits as u64)),
            _ => Err(Mistake::new(offset, "expected the 64 bits of a NaN")),
        }
    }

    fn top_level(&mut self) -> Parsed<Meaning> {
        let token = self.tokens.peek();
        let name = self.tokens.top_level_name()?;
        self.top.meanings.get(&name).copied().ok_or_else(|| {
            let known = (self.top.meanings.keys().map(|name| &**name))
                .chain(self.vars.visible.keys().copied())
                .chain(Prim::ALL.iter().map(|prim| prim.name()));
            undefined(token, known)
        })
    }

    /// What an expression yields, which must be `wanted` results.
    fn results(&self, expr: &Expr, wanted: usize) -> Parsed<Reps> {
        let reps = self.result_reps(&expr.form);
        if reps.len() == wanted {
            return Ok(reps);
        }
        let (count, plural) = (reps.len(), if reps.len() == 1 { "" } else { "s" });
        let cause = format!("this has {count} result{plural}, but is used for {wanted}");
        Err(Mistake::new(expr.offset, cause))
    }

    fn result_reps(&self, form: &Form) -> Reps {
        let signature = match form {
            Form::Op(Op::Move(atom)) => return Reps::from_slice(&[atom.rep()]),
            Form::Op(Op::Prim(prim, _)) => return prim.results().iter().map(|k| k.rep()).collect(),
            Form::Op(Op::Call(call)) => match call.callee {
                Atom::Var(var) => self.signatures.get(&var),
                Atom::Global(id) => self.top.signatures[id.index()].as_ref(),
                _ => None,
            },
            Form::Op(Op::Eval(_)) | Form::Object(_) => None,
        };
        // A function that can be called with another number of arguments yields one `val` anyway.
        signature.map_or_else(|| Reps::from_slice(&[Rep::Val]), |s| s.results.clone())
    }

    fn bind_fresh(&mut self, expr: Expr, block: &mut Block) -> Atoms {
        let reps = self.result_reps(&expr.form);
        let vars: Vars = reps.iter().map(|&rep| self.supply.var(rep)).collect();
        self.bind(vars.clone(), expr, block);
        vars.into_iter().map(Atom::Var).collect()
    }

    fn bind(&mut self, vars: Vars, Expr { form, pos, offset }: Expr, block: &mut Block) {
        let stmt = match form {
            Form::Op(op) => Stmt::Let { vars, op, pos },
            Form::Object(object) => {
                let var = vars[0];
                if let Object::Fun(function) = &object {
                    self.signatures.insert(var, function.signature());
                }
                Stmt::Alloc(Binding { var, object, pos })
            }
        };
        block.push(stmt, offset);
    }
}

fn vars_of(params: &[Param]) -> Vars {
    params.iter().map(|&(_, var)| var).collect()
}

/// The constructor that is written `#TAG`.
fn nameless(token: Token, fields: impl Iterator<Item = Rep>) -> Parsed<Con> {
    let tag = token.text[1..].parse();
    let tag = tag.map_err(|_| Mistake::new(token.offset, "expected a tag after `#`"))?;
    con_with_fields(tag, &fields.collect::<Reps>(), token.offset)
}

fn boxed(atom: Atom, keyword: Token) -> Parsed<Op> {
    Ok(match (atom, atom.rep()) {
        (Atom::Int(int), _) => Op::Move(Atom::BoxedInt(int)),
        (Atom::Float(bits), _) => Op::Move(Atom::BoxedFloat(bits)),
        (_, Rep::I64) => Op::Prim(Prim::IntBox, Atoms::from_slice(&[atom])),
        (_, Rep::F64) => Op::Prim(Prim::FloatBox, Atoms::from_slice(&[atom])),
        (_, Rep::Val) => {
            let cause = "the operand of `box` must be int or float, but is val";
            return Err(Mistake::new(keyword.offset, cause));
        }
    })
}
