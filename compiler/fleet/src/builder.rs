//! Builds Fleet from Rust, for the front end of another language.
//!
//! A statement method appends to the body that is being built and yields what it
//! binds. A body is built by a closure that appends statements and returns the
//! [`Tail`]. Variables, labels and the representations of results are worked out
//! here; mistakes are reported once, by [`Builder::finish`].

use crate::{
    Alt, Atom, Atoms, Binding, Body, Call, Case, Con, Def, Effect, Function, Global, GlobalId,
    Hints, Join, Label, Object, Op, Pos, Position, Prim, Program, Rep, Reps, Signature, Stmt,
    Supply, Switch, Tail, Thunk, Var, Vars, VerifyError, verify,
};
use dashu_int::IBig;
use rustc_hash::FxHashMap;

pub struct Builder {
    unit: String,
    program: Program,
    /// What a call of each global yields.
    signatures: Vec<Option<Signature>>,
    bytes: FxHashMap<Vec<u8>, Atom>,
    pos: Pos,
    /// The global that is being defined.
    open: Option<Definition>,
}

#[derive(Default)]
struct Definition {
    supply: Supply,
    /// Of the innermost body.
    stmts: Vec<Stmt>,
    /// Of local functions.
    results: FxHashMap<Var, Reps>,
}

fn atoms(vars: &[Var]) -> Vec<Atom> {
    vars.iter().copied().map(Atom::Var).collect()
}

impl Signature {
    pub fn new(params: &[Rep], results: &[Rep]) -> Signature {
        Signature {
            params: params.into(),
            results: results.into(),
        }
    }

    /// From `arity` vals to a val.
    pub fn uniform(arity: usize) -> Signature {
        Signature::new(&vec![Rep::Val; arity], &[Rep::Val])
    }
}

/// Globals. These methods may be called at any time, even in the middle of a body.
impl Builder {
    /// `unit` prefixes the names of literals, and so must differ between programs that are linked.
    pub fn new(unit: &str) -> Builder {
        Builder {
            unit: unit.into(),
            program: Program::default(),
            signatures: Vec::new(),
            bytes: FxHashMap::default(),
            pos: Pos::NONE,
            open: None,
        }
    }

    /// Verifies the program. Whatever was declared and not defined is an `Extern`.
    pub fn finish(self) -> Result<Program, VerifyError> {
        verify(&self.program)?;
        Ok(self.program)
    }

    /// Gives a constructor a name, for printing.
    pub fn named(&mut self, name: &str, con: Con) -> Con {
        let name = self.program.names.intern(name);
        Con { name, ..con }
    }

    /// Declares a thunk or a constructor.
    pub fn declare(&mut self, name: &str) -> GlobalId {
        self.add(name, Def::Extern(None))
    }

    pub fn declare_function(&mut self, name: &str, signature: Signature) -> GlobalId {
        self.add(name, Def::Extern(Some(signature)))
    }

    /// `build` is given the parameters.
    ///
    /// # Panics
    /// Unless `id` comes from [`Self::declare_function`].
    pub fn define_function(
        &mut self,
        id: GlobalId,
        build: impl FnOnce(&mut Self, &[Atom]) -> Tail,
    ) {
        let signature = self.signatures[id.index()].clone();
        let signature = signature.expect("the global is declared as a function");
        self.define(id, |b| Def::Fun(b.code(&signature, build)));
    }

    pub fn define_thunk(&mut self, id: GlobalId, build: impl FnOnce(&mut Self) -> Tail) {
        self.define(id, |b| Def::Thunk(b.body(build)));
    }

    pub fn define_con(&mut self, id: GlobalId, con: Con, fields: &[Atom]) {
        self.define(id, |_| Def::Con(con, fields.into()));
    }

    pub fn set_entry(&mut self, id: GlobalId) {
        self.program.entry = Some(id);
    }

    pub fn export(&mut self, id: GlobalId) {
        self.program[id].exported = true;
    }

    pub fn hints(&mut self, id: GlobalId) -> &mut Hints {
        &mut self.program[id].hints
    }

    /// Immutable bytes. Equal ones share a global.
    pub fn bytes(&mut self, bytes: &[u8]) -> Atom {
        if let Some(&atom) = self.bytes.get(bytes) {
            return atom;
        }
        let atom = self.literal(Def::Bytes(bytes.into()));
        self.bytes.insert(bytes.into(), atom);
        atom
    }

    /// A boxed integer of any size.
    pub fn integer(&mut self, integer: impl Into<IBig>) -> Atom {
        let integer = integer.into();
        match i64::try_from(&integer) {
            Ok(small) => Atom::BoxedInt(small),
            Err(_) => self.literal(Def::Integer(integer)),
        }
    }

    /// Sets the source position of what is built from now on. Something with a body
    /// gets the position that held before its body was built.
    pub fn at(&mut self, file: &str, line: u32, column: u32) {
        self.pos = self.program.positions.intern(Position {
            file: self.program.names.intern(file),
            line,
            column,
            inlined_at: Pos::NONE,
        });
    }

    fn add(&mut self, name: &str, def: Def) -> GlobalId {
        self.signatures.push(def.signature());
        self.program.add(Global::new(name, def, Supply::default()))
    }

    fn literal(&mut self, def: Def) -> Atom {
        let name = format!("{}.literal${}", self.unit, self.program.globals.len());
        Atom::Global(self.add(&name, def))
    }

    fn define(&mut self, id: GlobalId, build: impl FnOnce(&mut Self) -> Def) {
        let outer = self.open.replace(Definition::default());
        self.program[id].def = build(self);
        self.program[id].supply = self.open().supply;
        self.open = outer;
    }
}

/// Statements.
///
/// # Panics
/// Each panics unless a global is being defined.
impl Builder {
    /// Binds all the results of an operation.
    pub fn op(&mut self, op: Op) -> Vec<Atom> {
        let reps = match &op {
            Op::Move(atom) => Some(Reps::from_slice(&[atom.rep()])),
            Op::Eval(_) => None,
            Op::Prim(prim, _) => Some(prim.results().iter().map(|kind| kind.rep()).collect()),
            Op::Call(call) => match call.callee {
                Atom::Var(var) => self.open().results.get(&var).cloned(),
                Atom::Global(id) => self.signatures[id.index()]
                    .as_ref()
                    .map(|s| s.results.clone()),
                _ => None,
            },
        };
        let (vars, pos) = (self.vars(reps.as_deref().unwrap_or(&[Rep::Val])), self.pos);
        let results = atoms(&vars);
        self.push(Stmt::Let { vars, op, pos });
        results
    }

    pub fn eval(&mut self, value: Atom) -> Atom {
        self.first_result(Op::Eval(value))
    }

    /// Yields the first result, or unit if there is none. [`Self::op`] yields them all.
    pub fn prim(&mut self, prim: Prim, operands: &[Atom]) -> Atom {
        self.first_result(Op::Prim(prim, operands.into()))
    }

    /// Yields the first result, or unit if there is none. [`Self::op`] yields them all.
    pub fn call(&mut self, effect: Effect, callee: impl Into<Atom>, args: &[Atom]) -> Atom {
        self.first_result(Op::Call(Call::new(effect, callee.into(), args)))
    }

    /// A constructor, with or without fields.
    pub fn construct(&mut self, con: Con, fields: &[Atom]) -> Atom {
        match fields {
            [] => Atom::Con(con),
            _ => self.alloc(Object::Con(con, fields.into())),
        }
    }

    pub fn thunk(&mut self, build: impl FnOnce(&mut Self) -> Tail) -> Atom {
        let object = self.thunk_object(build);
        self.alloc(object)
    }

    /// A closure. `build` is given the parameters.
    pub fn function(
        &mut self,
        signature: &Signature,
        build: impl FnOnce(&mut Self, &[Atom]) -> Tail,
    ) -> Atom {
        let object = self.function_object(signature, build);
        self.alloc(object)
    }

    pub fn alloc(&mut self, object: Object) -> Atom {
        let (var, pos) = (self.open().supply.var(Rep::Val), self.pos);
        if let Object::Fun(function) = &object {
            self.open().results.insert(var, function.results.clone());
        }
        self.push(Stmt::Alloc(Binding { var, object, pos }));
        var.into()
    }

    /// Objects that may mention each other: one for each of `signatures`, which has
    /// `None` for all but functions. `build` is given an index, and all of the objects.
    pub fn rec(
        &mut self,
        signatures: &[Option<Signature>],
        mut build: impl FnMut(&mut Self, usize, &[Atom]) -> Object,
    ) -> Vec<Atom> {
        let (vars, pos) = (self.vars(&vec![Rep::Val; signatures.len()]), self.pos);
        for (&var, signature) in vars.iter().zip(signatures) {
            self.open()
                .results
                .extend(signature.as_ref().map(|s| (var, s.results.clone())));
        }
        let group = atoms(&vars);
        let bindings = (vars.iter().enumerate())
            .map(|(index, &var)| {
                let object = build(self, index, &group);
                Binding { var, object, pos }
            })
            .collect();
        self.push(Stmt::Rec(bindings));
        group
    }

    /// A join point. `build` is given the parameters.
    pub fn join(
        &mut self,
        params: &[Rep],
        build: impl FnOnce(&mut Self, &[Atom]) -> Tail,
    ) -> Label {
        let label = self.open().supply.label();
        let (params, body) = self.body_with(params, build);
        self.push(Stmt::Join(Join {
            label,
            params,
            body,
        }));
        label
    }

    /// Join points that may jump to each other: one for each list of parameters.
    /// `build` is given an index, all of the labels, and that join point's parameters.
    pub fn loops(
        &mut self,
        params: &[&[Rep]],
        mut build: impl FnMut(&mut Self, usize, &[Label], &[Atom]) -> Tail,
    ) -> Vec<Label> {
        let labels: Vec<Label> = params.iter().map(|_| self.open().supply.label()).collect();
        let joins = (labels.iter().enumerate())
            .map(|(index, &label)| {
                let (params, body) =
                    self.body_with(params[index], |b, args| build(b, index, &labels, args));
                Join {
                    label,
                    params,
                    body,
                }
            })
            .collect();
        self.push(Stmt::Loop(joins));
        labels
    }

    fn open(&mut self) -> &mut Definition {
        self.open
            .as_mut()
            .expect("code is built inside a definition")
    }

    fn push(&mut self, stmt: Stmt) {
        self.open().stmts.push(stmt);
    }

    fn vars(&mut self, reps: &[Rep]) -> Vars {
        reps.iter()
            .map(|&rep| self.open().supply.var(rep))
            .collect()
    }

    fn first_result(&mut self, op: Op) -> Atom {
        self.op(op).first().copied().unwrap_or(Atom::UNIT)
    }
}

/// Parts of statements and tails. These append nothing to the current body.
impl Builder {
    pub fn body(&mut self, build: impl FnOnce(&mut Self) -> Tail) -> Body {
        let (outer, pos) = (std::mem::take(&mut self.open().stmts), self.pos);
        let tail = build(self);
        self.pos = pos;
        let stmts = std::mem::replace(&mut self.open().stmts, outer);
        Body { stmts, tail }
    }

    /// `build` is given the fields.
    pub fn alt(&mut self, con: Con, build: impl FnOnce(&mut Self, &[Atom]) -> Tail) -> Alt {
        let (fields, body) = self.body_with(&con.field_reps().collect::<Reps>(), build);
        Alt { con, fields, body }
    }

    pub fn thunk_object(&mut self, build: impl FnOnce(&mut Self) -> Tail) -> Object {
        let body = self.body(build);
        Object::Thunk(Box::new(Thunk { body, once: false }))
    }

    pub fn function_object(
        &mut self,
        signature: &Signature,
        build: impl FnOnce(&mut Self, &[Atom]) -> Tail,
    ) -> Object {
        Object::Fun(Box::new(self.code(signature, build)))
    }

    fn code(
        &mut self,
        signature: &Signature,
        build: impl FnOnce(&mut Self, &[Atom]) -> Tail,
    ) -> Function {
        let (params, body) = self.body_with(&signature.params, build);
        Function {
            results: signature.results.clone(),
            ..Function::new(params, body)
        }
    }

    fn body_with(
        &mut self,
        params: &[Rep],
        build: impl FnOnce(&mut Self, &[Atom]) -> Tail,
    ) -> (Vars, Body) {
        let params = self.vars(params);
        let body = self.body(|b| build(b, &atoms(&params)));
        (params, body)
    }
}

/// Tails.
impl Builder {
    pub fn ret(&self, results: &[Atom]) -> Tail {
        Tail::Return(Atoms::from_slice(results))
    }

    pub fn tail_eval(&self, value: Atom) -> Tail {
        Tail::Eval(value, self.pos)
    }

    pub fn tail_call(&self, effect: Effect, callee: impl Into<Atom>, args: &[Atom]) -> Tail {
        Tail::Call(Call::new(effect, callee.into(), args), self.pos)
    }

    pub fn jump(&self, label: Label, args: &[Atom]) -> Tail {
        Tail::Jump(label, args.into())
    }

    pub fn raise(&self, effect: Effect, exception: Atom) -> Tail {
        Tail::Raise(exception, effect, self.pos)
    }

    pub fn case(&self, value: Atom, alts: Vec<Alt>, default: Option<Body>) -> Tail {
        Tail::Case(Box::new(Case {
            value,
            alts,
            default,
            pos: self.pos,
        }))
    }

    pub fn branch(&self, truth: Atom, yes: Body, no: Body) -> Tail {
        Tail::branch(truth, yes, no, self.pos)
    }

    pub fn switch(&self, value: Atom, arms: Vec<(i64, Body)>, default: Body) -> Tail {
        Tail::Switch(Box::new(Switch {
            value,
            arms,
            default,
        }))
    }
}

impl Call {
    pub fn new(effect: Effect, callee: Atom, args: &[Atom]) -> Call {
        Call {
            callee,
            args: args.into(),
            effect,
        }
    }
}

impl From<GlobalId> for Atom {
    fn from(id: GlobalId) -> Atom {
        Atom::Global(id)
    }
}
