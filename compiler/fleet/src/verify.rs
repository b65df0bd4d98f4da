//! Checks every invariant that the syntax tree states, in time linear in the
//! program. The machine's memory safety rests on it: a tier trusts scopes,
//! representations, arities and table indices without looking again.
//!
//! Kinds are not checked here. They are checked at run time: see Note [Kinds].

use crate::{
    Atom, Binding, Body, Call, Case, Con, Def, Effect, Function, Global, GlobalId, Join, Kind,
    Label, Object, Op, PassSet, Pos, Program, Rep, Reps, Signature, Stmt, Switch, Tail, Var,
    limits,
};
use rustc_hash::FxHashSet;
use std::fmt;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VerifyError {
    /// The global at fault, unless the program as a whole is.
    pub global: Option<(GlobalId, Arc<str>)>,
    pub cause: String,
    pub(crate) place: Option<Place>,
}

/// A statement of a global. The parser turns it into a line and a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    /// Bodies are numbered in the order in which they open.
    pub body: usize,
    /// The tail counts as the last statement.
    pub statement: usize,
}

impl fmt::Display for VerifyError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.global {
            Some((_, name)) => write!(f, "in `{name}`: {}", self.cause),
            None => f.write_str(&self.cause),
        }
    }
}

impl std::error::Error for VerifyError {}

/// Checks a program, which may be one part of a larger one.
pub fn verify(program: &Program) -> Result<(), VerifyError> {
    tables(program).map_err(program_error)?;
    let mut names = FxHashSet::default();
    names.reserve(program.globals.len());
    let mut verifier = Verifier::new(program);
    for id in program.ids() {
        if !names.insert(&*program[id].name) {
            return Err(global_error(program, id, "two globals have this name"));
        }
        verifier.global(&program[id]).map_err(|cause| VerifyError {
            place: verifier.place,
            ..global_error(program, id, &cause)
        })?;
    }
    Ok(())
}

/// Checks a program that is about to run: it also has an entry, and no `Extern`.
pub fn verify_executable(program: &Program) -> Result<(), VerifyError> {
    verify(program)?;
    let is_extern = |&id: &GlobalId| matches!(program[id].def, Def::Extern(_));
    if let Some(id) = program.ids().find(is_extern) {
        let cause = "it is declared `extern`, and nothing defines it";
        return Err(global_error(program, id, cause));
    }
    let Some(entry) = program.entry else {
        let cause = "the program has no entry: mark one function `entry`";
        return Err(program_error(cause.into()));
    };
    match program[entry].def.signature() {
        Some(signature) if signature.is_uniform() && signature.params.len() == 1 => Ok(()),
        _ => {
            let cause = "the entry must be a function from one val to a val";
            Err(global_error(program, entry, cause))
        }
    }
}

fn program_error(cause: String) -> VerifyError {
    VerifyError {
        global: None,
        cause,
        place: None,
    }
}

fn global_error(program: &Program, id: GlobalId, cause: &str) -> VerifyError {
    VerifyError {
        global: Some((id, program[id].name.clone())),
        ..program_error(cause.into())
    }
}

type Checked<T = ()> = Result<T, String>;

macro_rules! require {
    ($condition:expr, $($cause:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($cause)+));
        }
    };
}

fn tables(program: &Program) -> Checked {
    at_most(program.globals.len(), limits::GLOBALS, "globals")?;
    let in_range = |id: GlobalId| id.index() < program.globals.len();
    require!(
        program.entry.is_none_or(in_range),
        "the entry is not a global"
    );
    let unknown_passes = program.passes.minus(PassSet::ALL);
    require!(
        unknown_passes == PassSet::NONE,
        "the program names an unknown pass"
    );
    let mut chain_lengths = vec![0];
    for position in program.positions.iter() {
        let file = program.names.get(position.file);
        require!(
            file.is_some(),
            "a position's file is not in the table of names"
        );
        let Some(&outer) = chain_lengths.get(position.inlined_at.0 as usize) else {
            return Err("a position is inlined at one that does not precede it".into());
        };
        at_most(outer + 1, limits::INLINING_CHAIN, "positions in one chain")?;
        chain_lengths.push(outer + 1);
    }
    Ok(())
}

fn at_most(count: usize, limit: usize, what: &str) -> Checked {
    require!(count <= limit, "too many {what}: the limit is {limit}");
    Ok(())
}

fn signature_limits(params: usize, results: usize) -> Checked {
    at_most(params, limits::ARITY, "parameters")?;
    at_most(results, limits::RESULTS, "results")
}

/// Checks that two lists of representations are equal. `noun` is what each item is to `owner`.
fn agree(
    noun: &str,
    owner: &str,
    expected: impl IntoIterator<Item = Rep>,
    found: impl ExactSizeIterator<Item = Rep>,
) -> Checked {
    let (mut expected, count) = (expected.into_iter(), found.len());
    let mut paired = 0;
    for (found, expected) in found.zip(&mut expected) {
        paired += 1;
        require!(
            found == expected,
            "{noun} {paired} of {owner} must be {expected}, but is {found}"
        );
    }
    let wanted = paired + expected.count();
    let plural = if wanted == 1 { "" } else { "s" };
    require!(
        wanted == count,
        "{owner} has {wanted} {noun}{plural}, but {count} found here"
    );
    Ok(())
}

fn reps_of(vars: &[Var]) -> impl ExactSizeIterator<Item = Rep> {
    vars.iter().map(|var| var.rep())
}

/// The state of a variable or label. It never returns to `Unbound`.
#[derive(Clone, Copy)]
enum Scope<T> {
    Unbound,
    Open(T),
    Closed,
}

/// What a variable or global is known to be.
#[derive(Clone, Copy)]
enum Known<'a> {
    Function(&'a Function),
    Extern(&'a Signature),
    Nothing,
}

impl Known<'_> {
    fn signature(self) -> Option<Signature> {
        match self {
            Known::Function(function) => Some(function.signature()),
            Known::Extern(signature) => Some(signature.clone()),
            Known::Nothing => None,
        }
    }
}

/// The function or thunk whose body is being checked.
#[derive(Clone, Copy)]
struct Owner<'a> {
    /// The number of closures around it. Two owners of one depth are never in scope together.
    depth: usize,
    results: &'a [Rep],
}

struct Verifier<'a> {
    program: &'a Program,
    vars: Vec<Scope<(Var, Known<'a>)>>,
    /// The parameters of each join point, and the depth of its owner.
    labels: Vec<Scope<(&'a [Var], usize)>>,
    open_vars: Vec<Var>,
    owner: Owner<'a>,
    nesting: usize,
    bodies_opened: usize,
    place: Option<Place>,
}

impl<'a> Verifier<'a> {
    fn new(program: &'a Program) -> Self {
        Verifier {
            program,
            vars: Vec::new(),
            labels: Vec::new(),
            open_vars: Vec::new(),
            owner: Owner {
                depth: 0,
                results: &[],
            },
            nesting: 0,
            bodies_opened: 0,
            place: None,
        }
    }

    fn global(&mut self, global: &'a Global) -> Checked {
        self.place = None;
        at_most(global.supply.vars as usize, limits::BINDERS, "variables")?;
        at_most(
            global.supply.labels as usize,
            limits::BINDERS,
            "join points",
        )?;
        self.vars.clear();
        self.vars
            .resize(global.supply.vars as usize, Scope::Unbound);
        self.labels.clear();
        self.labels
            .resize(global.supply.labels as usize, Scope::Unbound);
        self.bodies_opened = 0;
        if let Some(fusible) = global.hints.fusible {
            self.known(Atom::Global(fusible))?;
        }
        match &global.def {
            Def::Extern(Some(Signature { params, results })) => {
                signature_limits(params.len(), results.len())
            }
            Def::Fun(function) => self.function(function),
            Def::Thunk(body) => self.closure(&[], &[Rep::Val], body),
            Def::Con(con, fields) => self.construction(*con, fields),
            Def::Integer(integer) if i64::try_from(integer).is_ok() => Err(format!(
                "{integer} fits 64 bits, so it is an operand (`box {integer}`) and not a global"
            )),
            Def::Extern(None) | Def::Bytes(_) | Def::Integer(_) => Ok(()),
        }
    }

    fn function(&mut self, function: &'a Function) -> Checked {
        signature_limits(function.params.len(), function.results.len())?;
        self.closure(&function.params, &function.results, &function.body)
    }

    fn closure(&mut self, params: &[Var], results: &'a [Rep], body: &'a Body) -> Checked {
        let outer = self.owner;
        self.owner = Owner {
            depth: outer.depth + 1,
            results,
        };
        self.body(params, body)?;
        self.owner = outer;
        Ok(())
    }

    fn body(&mut self, params: &[Var], body: &'a Body) -> Checked {
        self.nesting += 1;
        at_most(self.nesting, limits::NESTING, "bodies inside bodies")?;
        let (outer_place, outer_vars) = (self.place, self.open_vars.len());
        let number = self.bodies_opened;
        self.bodies_opened += 1;
        let place = |statement| Place {
            body: number,
            statement,
        };

        self.bind_all(params)?;
        for (index, stmt) in body.stmts.iter().enumerate() {
            self.place = Some(place(index));
            self.stmt(stmt)?;
        }
        self.place = Some(place(body.stmts.len()));
        self.tail(&body.tail)?;

        for var in self.open_vars.drain(outer_vars..) {
            self.vars[var.index()] = Scope::Closed;
        }
        for join in body.stmts.iter().flat_map(Stmt::joins) {
            self.labels[join.label.index()] = Scope::Closed;
        }
        self.place = outer_place;
        self.nesting -= 1;
        Ok(())
    }

    fn stmt(&mut self, stmt: &'a Stmt) -> Checked {
        match stmt {
            Stmt::Let { vars, op, pos } => {
                self.pos(*pos)?;
                let results = self.op(op)?;
                agree("result", "the operation", results, reps_of(vars))?;
                self.bind_all(vars)
            }
            Stmt::Alloc(binding) => {
                self.object(binding)?;
                self.bind_object(binding)
            }
            Stmt::Rec(bindings) => {
                bindings.iter().try_for_each(|b| self.bind_object(b))?;
                bindings.iter().try_for_each(|b| self.object(b))
            }
            Stmt::Join(join) => {
                self.body(&join.params, &join.body)?;
                self.bind_label(join)
            }
            Stmt::Loop(joins) => {
                joins.iter().try_for_each(|j| self.bind_label(j))?;
                joins.iter().try_for_each(|j| self.body(&j.params, &j.body))
            }
        }
    }

    /// Yields the representations of the results.
    fn op(&self, op: &Op) -> Checked<Reps> {
        let rep = match op {
            Op::Move(atom) => {
                self.operand(*atom)?;
                atom.rep()
            }
            Op::Eval(atom) => {
                self.sole_operand("`eval`", Rep::Val, *atom)?;
                Rep::Val
            }
            Op::Call(call) => return self.call(call),
            Op::Prim(prim, args) => {
                let params = prim.params().iter().map(|kind| kind.rep());
                self.operands("operand", prim.name(), params, args)?;
                return Ok(prim.results().iter().copied().map(Kind::rep).collect());
            }
        };
        Ok(Reps::from_slice(&[rep]))
    }

    /// See Note [Known and unknown calls].
    fn call(&self, Call { callee, args, .. }: &Call) -> Checked<Reps> {
        at_most(args.len(), limits::ARITY, "arguments")?;
        match self.known(*callee)?.signature() {
            Some(signature) if signature.params.len() == args.len() || !signature.is_uniform() => {
                self.operands("argument", "the callee", signature.params, args)?;
                Ok(signature.results)
            }
            _ => {
                let rep = callee.rep();
                require!(rep == Rep::Val, "a callee must be val, but is {rep}");
                require!(!args.is_empty(), "an unknown call needs an argument");
                let vals = std::iter::repeat_n(Rep::Val, args.len());
                self.operands("argument", "an unknown call", vals, args)?;
                Ok(Reps::from_slice(&[Rep::Val]))
            }
        }
    }

    fn object(&mut self, binding: &'a Binding) -> Checked {
        self.pos(binding.pos)?;
        match &binding.object {
            Object::Con(con, fields) => self.construction(*con, fields),
            Object::Fun(function) => self.function(function),
            Object::Thunk(thunk) => self.closure(&[], &[Rep::Val], &thunk.body),
        }
    }

    fn construction(&self, con: Con, fields: &[Atom]) -> Checked {
        self.con(con)?;
        self.operands("field", "the constructor", con.field_reps(), fields)?;
        require!(
            !fields.is_empty(),
            "a constructor without fields is an operand and not an object"
        );
        Ok(())
    }

    fn tail(&mut self, tail: &'a Tail) -> Checked {
        const OWNER: &str = "the enclosing function or thunk";
        let results = self.owner.results.iter().copied();
        match tail {
            Tail::Return(atoms) => self.operands("result", OWNER, results, atoms),
            Tail::Eval(atom, pos) => {
                self.pos(*pos)?;
                self.sole_operand("`eval`", Rep::Val, *atom)?;
                agree("result", OWNER, results, [Rep::Val].into_iter())
            }
            Tail::Call(call, pos) => {
                self.pos(*pos)?;
                agree("result", OWNER, results, self.call(call)?.into_iter())
            }
            Tail::Jump(label, args) => self.jump(*label, args),
            Tail::Case(case) => self.case(case),
            Tail::Switch(switch) => self.switch(switch),
            Tail::Raise(atom, effect, pos) => {
                self.pos(*pos)?;
                require!(*effect != Effect::State, "a `raise` is either pure or `io`");
                self.sole_operand("`raise`", Rep::Val, *atom)
            }
            Tail::Unreachable => Ok(()),
        }
    }

    fn jump(&self, label: Label, args: &[Atom]) -> Checked {
        let Some(&Scope::Open((params, depth))) = self.labels.get(label.index()) else {
            return Err(format!("join point j{} is not in scope", label.0));
        };
        require!(
            depth == self.owner.depth,
            "a jump cannot leave its function or thunk"
        );
        self.operands("argument", "the join point", reps_of(params), args)
    }

    fn case(&mut self, case: &'a Case) -> Checked {
        self.pos(case.pos)?;
        self.sole_operand("`case`", Rep::Val, case.value)?;
        let mut seen = FxHashSet::default();
        for alt in &case.alts {
            self.con(alt.con)?;
            let tag = alt.con.tag;
            require!(
                case.alts.len() == 1 || seen.insert(alt.con),
                "two alternatives match one constructor, of tag {tag}"
            );
            let fields = reps_of(&alt.fields);
            agree("field", "the constructor", alt.con.field_reps(), fields)?;
            self.body(&alt.fields, &alt.body)?;
        }
        case.default
            .iter()
            .try_for_each(|body| self.body(&[], body))
    }

    fn switch(&mut self, switch: &'a Switch) -> Checked {
        self.sole_operand("`switch`", Rep::I64, switch.value)?;
        let mut seen = FxHashSet::default();
        for (number, body) in &switch.arms {
            require!(seen.insert(*number), "two arms match the number {number}");
            self.body(&[], body)?;
        }
        self.body(&[], &switch.default)
    }

    fn operands(
        &self,
        noun: &str,
        owner: &str,
        expected: impl IntoIterator<Item = Rep>,
        atoms: &[Atom],
    ) -> Checked {
        atoms.iter().try_for_each(|&atom| self.operand(atom))?;
        agree(noun, owner, expected, atoms.iter().map(|atom| atom.rep()))
    }

    fn sole_operand(&self, owner: &str, expected: Rep, atom: Atom) -> Checked {
        let found = atom.rep();
        require!(
            found == expected,
            "the operand of {owner} must be {expected}, but is {found}"
        );
        self.operand(atom)
    }

    /// Checks an atom that is used as a value.
    fn operand(&self, atom: Atom) -> Checked {
        if self.known(atom)?.signature().is_none_or(|s| s.is_uniform()) {
            return Ok(());
        }
        let what = match atom {
            Atom::Global(id) => format!("`{}`", self.program[id].name),
            _ => "a local function".into(),
        };
        Err(format!(
            "{what} is used as a value, which only a function from one or more vals to one val can be"
        ))
    }

    /// Checks that an atom refers to something, and tells what.
    fn known(&self, atom: Atom) -> Checked<Known<'a>> {
        match atom {
            Atom::Var(var) => match self.vars.get(var.index()) {
                Some(&Scope::Open((bound, known))) if bound == var => Ok(known),
                Some(Scope::Open((bound, _))) => Err(format!("{bound:?} is used as {var:?}")),
                _ => Err(format!("{var:?} is not in scope")),
            },
            Atom::Global(id) => match self.program.globals.get(id.index()).map(|g| &g.def) {
                Some(Def::Fun(function)) => Ok(Known::Function(function)),
                Some(Def::Extern(Some(signature))) => Ok(Known::Extern(signature)),
                Some(_) => Ok(Known::Nothing),
                None => Err(format!("there is no global number {}", id.0)),
            },
            Atom::Con(con) => {
                self.con(con)?;
                require!(
                    con.field_count() == 0,
                    "a constructor with fields is used without them"
                );
                Ok(Known::Nothing)
            }
            Atom::Int(_) | Atom::Float(_) | Atom::BoxedInt(_) | Atom::BoxedFloat(_) => {
                Ok(Known::Nothing)
            }
        }
    }

    fn con(&self, con: Con) -> Checked {
        let (limit, which) = match con.field_count() {
            0 => (limits::TAG, "without"),
            _ => (limits::TAG_WITH_FIELDS, "with"),
        };
        let tag = con.tag;
        require!(
            tag <= limit,
            "tag {tag} is too large: the limit for a constructor {which} fields is {limit}"
        );
        at_most(con.vals.into(), limits::VAL_FIELDS, "val fields")?;
        let raw_fields = usize::from(con.ints) + usize::from(con.floats);
        at_most(raw_fields, limits::RAW_FIELDS, "int and float fields")?;
        require!(
            self.program.names.get(con.name).is_some(),
            "a constructor's name is not in the table of names"
        );
        Ok(())
    }

    fn pos(&self, pos: Pos) -> Checked {
        require!(
            pos == Pos::NONE || self.program.positions.get(pos).is_some(),
            "there is no position number {}",
            pos.0
        );
        Ok(())
    }

    fn bind_all(&mut self, vars: &[Var]) -> Checked {
        vars.iter()
            .try_for_each(|&var| self.bind(var, Known::Nothing))
    }

    fn bind_object(&mut self, binding: &'a Binding) -> Checked {
        let rep = binding.var.rep();
        require!(rep == Rep::Val, "an object is val, but is bound as {rep}");
        match &binding.object {
            Object::Fun(function) => self.bind(binding.var, Known::Function(function)),
            _ => self.bind(binding.var, Known::Nothing),
        }
    }

    fn bind(&mut self, var: Var, known: Known<'a>) -> Checked {
        match self.vars.get_mut(var.index()) {
            Some(scope @ Scope::Unbound) => *scope = Scope::Open((var, known)),
            Some(_) => return Err(format!("{var:?} is bound twice")),
            None => return Err(format!("{var:?} is beyond the supply of variables")),
        }
        self.open_vars.push(var);
        Ok(())
    }

    fn bind_label(&mut self, join: &'a Join) -> Checked {
        let number = join.label.0;
        match self.labels.get_mut(join.label.index()) {
            Some(scope @ Scope::Unbound) => *scope = Scope::Open((&join.params, self.owner.depth)),
            Some(_) => return Err(format!("join point j{number} is declared twice")),
            None => return Err(format!("j{number} is beyond the supply of labels")),
        }
        Ok(())
    }
}
