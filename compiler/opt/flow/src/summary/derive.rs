//! Reads the scheme of a global off its code.

use super::{Branch, Mentions, Object, Rule, Run, Scheme, Shape, Slot, Term, Test};
use crate::bits::Bits;
use crate::copy::is_small;
use crate::probe::Probe;
use lazyvm_fleet::{self as fleet, Atom, Binding, Body, Call, Con, Def, Effect, Function, Global};
use lazyvm_fleet::{Kind, Op, Prim, Rep, Stmt, Tail, Var};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// The largest local function that is analysed apart at each use.
const SPLIT_FUNCTION: usize = 100;

/// How many uses as an integer are searched, which keeps the derivation linear.
const LATEST_INTEGERS: usize = 16;

type Terms = SmallVec<[Term; 8]>;

impl Scheme {
    pub fn of(global: &Global, mentions: &Mentions) -> Scheme {
        let (uses, labels) = (count_uses(global), global.supply.labels as usize);
        let mut deriver = Deriver {
            scheme: Scheme {
                head: Shape::Bits(Bits::NONE),
                tracked: uses.iter().map(|&uses| uses > 0).collect(),
                slots: global.supply.vars,
                rules: Vec::new(),
                terms: Vec::new(),
                objects: Vec::new(),
                tests: Vec::new(),
                branches: Vec::new(),
                joins: vec![Run::default(); labels],
            },
            mentions,
            uses,
            open: Vec::new(),
            integers: Vec::new(),
            results: Run::default(),
            join_params: vec![Run::default(); labels],
        };
        deriver.scheme.head = match &global.def {
            Def::Fun(function) => deriver.function(function),
            Def::Thunk(body) => deriver.thunk(body),
            Def::Con(con, args) => deriver.constructor(*con, args),
            Def::Extern(Some(_)) => Shape::Bits(Bits::UNKNOWN),
            Def::Extern(None) => Shape::Bits(Bits::ANYTHING),
            Def::Bytes(_) => Shape::Bits(Bits::OTHER),
            Def::Integer(_) => Shape::Bits(Bits::INTEGER),
        };
        deriver.scheme
    }
}

/// How often each `val` is an operand. The result of a `value.kind` counts too.
fn count_uses(global: &Global) -> Vec<u8> {
    let mut uses = vec![0u8; global.supply.vars as usize];
    let mut count = |atom: &Atom, raw: bool| match atom {
        Atom::Var(var) if raw || var.rep() == Rep::Val => {
            uses[var.index()] = uses[var.index()].saturating_add(1);
        }
        _ => {}
    };
    if let Some(body) = global.def.body() {
        body.all_bodies(&mut |body| {
            for stmt in &body.stmts {
                stmt.atoms(&mut |atom| count(atom, false));
                if let Stmt::Let { vars, op, .. } = stmt
                    && let Op::Prim(Prim::ValueKind, _) = op
                {
                    count(&vars[0].into(), true);
                }
            }
            body.tail.atoms(&mut |atom| count(atom, false));
        });
    }
    uses
}

struct Deriver<'a> {
    scheme: Scheme,
    mentions: &'a Mentions,
    uses: Vec<u8>,
    /// The rules of the bodies that are being read, outermost first.
    open: Vec<Rule>,
    /// The variables that a primitive has taken as integers on the way here.
    integers: Vec<Var>,
    /// The results of the closure that is being read.
    results: Run,
    join_params: Vec<Run>,
}

impl Deriver<'_> {
    fn var(&self, var: Var) -> Term {
        match self.scheme.tracks(var) {
            true => Term::Slot(Slot::of(var)),
            false => Term::Void,
        }
    }

    fn vars(&mut self, vars: &[Var]) -> Run {
        let terms: Terms = vars.iter().map(|&var| self.var(var)).collect();
        Run::add(&mut self.scheme.terms, terms)
    }

    fn atom(&self, atom: &Atom) -> Term {
        match *atom {
            Atom::Var(var) => self.var(var),
            Atom::Global(_) => Term::Mention(self.mentions.number(atom)),
            Atom::Int(_) | Atom::Float(_) => Term::Void,
            Atom::BoxedInt(_) => Term::Bits(Bits::INT),
            Atom::BoxedFloat(_) => Term::Bits(Bits::FLOAT),
            Atom::Con(con) => Term::Bits(Bits::nullary(con).unwrap_or(Bits::OTHER)),
        }
    }

    /// An atom that is handed on. What came from outside is an integer once it was used as one.
    fn passed(&self, atom: &Atom) -> Term {
        let mut latest = self.integers.iter().rev().take(LATEST_INTEGERS);
        match *atom {
            Atom::Var(var) if latest.any(|&it| it == var) && self.scheme.tracks(var) => {
                Term::Bits(Bits::INTEGER)
            }
            _ => self.atom(atom),
        }
    }

    fn atoms(&mut self, atoms: &[Atom]) -> Run {
        let terms: Terms = atoms.iter().map(|atom| self.passed(atom)).collect();
        Run::add(&mut self.scheme.terms, terms)
    }

    fn new_slot(&mut self) -> Slot {
        self.scheme.slots += 1;
        Slot(self.scheme.slots - 1)
    }

    fn copy(&mut self, from: Term, to: Term) {
        if from != Term::Void && to != Term::Void {
            self.open.push(Rule::Copy(from, to));
        }
    }

    fn copy_all(&mut self, atoms: &[Atom], to: Run) {
        for (at, atom) in atoms.iter().enumerate() {
            self.copy(self.passed(atom), to.of(&self.scheme.terms)[at]);
        }
    }

    fn function(&mut self, function: &Function) -> Shape {
        let params = self.vars(&function.params);
        let results = (function.results.iter()).map(|_| Term::Slot(self.new_slot()));
        let results: Terms = results.collect();
        let results = Run::add(&mut self.scheme.terms, results);
        let rules = self.closure(results, &function.body);
        Shape::Fun {
            params,
            results,
            rules,
        }
    }

    fn thunk(&mut self, body: &Body) -> Shape {
        let result = self.new_slot();
        let results = Run::add(&mut self.scheme.terms, [Term::Slot(result)]);
        let rules = self.closure(results, body);
        Shape::Thunk { result, rules }
    }

    fn constructor(&mut self, con: Con, args: &[Atom]) -> Shape {
        Shape::Con(con, self.atoms(&args[..con.vals.into()]))
    }

    fn closure(&mut self, results: Run, body: &Body) -> Run {
        let outer = std::mem::replace(&mut self.results, results);
        let rules = self.block(body);
        self.results = outer;
        rules
    }

    fn block(&mut self, body: &Body) -> Run {
        let start = self.open.len();
        self.body(body);
        Run::add(&mut self.scheme.rules, self.open.drain(start..))
    }

    fn body(&mut self, body: &Body) {
        let integers = self.integers.len();
        for stmt in &body.stmts {
            match stmt {
                Stmt::Let { vars, op, .. } => self.operation(vars, op),
                Stmt::Alloc(_) | Stmt::Rec(_) => self.objects(stmt.bindings()),
                Stmt::Join(_) | Stmt::Loop(_) => {
                    for join in stmt.joins() {
                        self.join_params[join.label.index()] = self.vars(&join.params);
                    }
                    for join in stmt.joins() {
                        self.scheme.joins[join.label.index()] = self.block(&join.body);
                    }
                }
            }
        }
        self.tail(&body.tail);
        self.integers.truncate(integers);
    }

    fn objects(&mut self, group: &[Binding]) {
        let objects = group.iter().map(|binding| Object {
            slot: Slot::of(binding.var),
            shape: match &binding.object {
                fleet::Object::Con(con, args) => self.constructor(*con, args),
                fleet::Object::Fun(function) => self.function(function),
                fleet::Object::Thunk(thunk) => self.thunk(&thunk.body),
            },
        });
        let objects: SmallVec<[Object; 1]> = objects.collect();
        let objects = Run::add(&mut self.scheme.objects, objects);
        let rule = match self.splits(group) {
            true => Rule::Split {
                functions: objects,
                captures: self.vars(&captures(group)),
            },
            false => Rule::Objects(objects),
        };
        self.open.push(rule);
    }

    /// Whether these are small functions that are used in several places.
    fn splits(&self, group: &[Binding]) -> bool {
        let uses = |binding: &Binding| usize::from(self.uses[binding.var.index()]);
        let mut outside: usize = group.iter().map(uses).sum();
        let small = |binding: &Binding| {
            matches!(&binding.object, fleet::Object::Fun(function)
                if is_small(&function.body, SPLIT_FUNCTION / group.len()))
        };
        if outside < 2 || !group.iter().all(small) {
            return false;
        }
        for body in group.iter().filter_map(|binding| binding.object.body()) {
            body.all_atoms(&mut |&atom| {
                outside = outside.saturating_sub(group.iter().any(|b| atom == b.var.into()).into());
            });
        }
        outside > 1
    }

    fn operation(&mut self, vars: &[Var], op: &Op) {
        match op {
            Op::Move(atom) => self.copy(self.atom(atom), self.var(vars[0])),
            Op::Eval(atom) => (self.open).push(Rule::Eval(self.atom(atom), self.var(vars[0]))),
            Op::Call(call) => {
                let results = self.vars(vars);
                self.call(call, results);
            }
            Op::Prim(prim, args) => {
                self.primitive(*prim, args, vars);
                for (arg, kind) in args.iter().zip(prim.params()) {
                    if let (Atom::Var(var), Kind::Integer) = (arg, kind) {
                        self.integers.push(*var);
                    }
                }
            }
        }
    }

    fn call(&mut self, call: &Call, results: Run) {
        let rule = Rule::Call {
            callee: self.atom(&call.callee),
            args: self.atoms(&call.args),
            results,
            // A known call of an extern may have several results, and thunks among them.
            pure: call.effect == Effect::Pure && matches!(call.callee, Atom::Var(_)),
        };
        self.open.push(rule);
    }

    fn primitive(&mut self, prim: Prim, args: &[Atom], vars: &[Var]) {
        let args: Terms = args.iter().map(|arg| self.atom(arg)).collect();
        let last = args.last().copied().unwrap_or(Term::Void);
        let to = vars.first().map_or(Term::Void, |&var| self.var(var));
        let write = |value, cell| Rule::Write { value, cell };
        match prim {
            Prim::RefNew | Prim::MemoNew | Prim::ArrayNew => {
                let (contents, is_array) = (self.new_slot(), prim == Prim::ArrayNew);
                let first = match prim {
                    Prim::MemoNew => self.atom(&Atom::UNIT),
                    _ => last,
                };
                self.copy(first, Term::Slot(contents));
                self.open.push(Rule::Cell {
                    contents,
                    is_array,
                    to,
                });
            }
            Prim::RefRead | Prim::MemoRead | Prim::ArrayRead | Prim::ArrayIndex => {
                self.open.push(Rule::Read(args[0], to))
            }
            Prim::RefWrite | Prim::MemoWrite | Prim::ArrayWrite => {
                self.open.push(write(last, args[0]))
            }
            Prim::ArrayCopy => {
                let moved = Term::Slot(self.new_slot());
                (self.open).extend([Rule::Read(args[0], moved), write(moved, args[2])]);
            }
            Prim::ValuePeek => self.open.push(Rule::Peek(last, to)),
            _ if let Some(probe) = Probe::of(prim) => self.open.push(Rule::Probe(probe, last, to)),
            Prim::ValueSame => self.copy(Term::Bits(Bits::BOOL), to),
            Prim::AssertEvaluated => {}
            _ => {
                // What these yield holds fields of their operand, which no rule follows.
                if let Prim::ConField | Prim::ConReplace | Prim::ConInsert | Prim::ConRemove = prim
                {
                    self.open.push(Rule::Escape(args[0]));
                    (self.open).extend((prim != Prim::ConField).then_some(Rule::AnyConstructor));
                }
                let lazy =
                    (args.iter().zip(prim.params())).filter(|(_, kind)| **kind == Kind::Lazy);
                self.open.extend(lazy.map(|(&arg, _)| Rule::Escape(arg)));
                for (&var, &kind) in vars.iter().zip(prim.results()) {
                    self.copy(Term::Bits(result_bits(prim, kind)), self.var(var));
                }
            }
        }
    }

    fn tail(&mut self, tail: &Tail) {
        match tail {
            Tail::Return(atoms) => self.copy_all(atoms, self.results),
            Tail::Eval(atom, _) => {
                let result = self.results.of(&self.scheme.terms)[0];
                self.open.push(Rule::Eval(self.atom(atom), result));
            }
            Tail::Call(call, _) => self.call(call, self.results),
            Tail::Jump(label, args) => {
                self.copy_all(args, self.join_params[label.index()]);
                self.open.push(Rule::Enter(label.0));
            }
            Tail::Case(case) => {
                let fields = case.alts.iter().map(|it| &it.fields[..it.con.vals.into()]);
                self.branch(tail, &case.value, fields);
            }
            Tail::Switch(switch) if self.atom(&switch.value) != Term::Void => {
                self.branch(tail, &switch.value, std::iter::empty());
            }
            Tail::Switch(_) => tail.branches(&mut |branch| self.body(branch)),
            Tail::Raise(atom, ..) => self.open.push(Rule::Escape(self.atom(atom))),
            Tail::Unreachable => {}
        }
    }

    fn branch<'v>(
        &mut self,
        tail: &Tail,
        value: &Atom,
        mut fields: impl Iterator<Item = &'v [Var]>,
    ) {
        let mut branches: SmallVec<[Branch; 4]> = SmallVec::new();
        tail.branches(&mut |body| {
            branches.push(Branch {
                fields: self.vars(fields.next().unwrap_or_default()),
                rules: self.block(body),
            })
        });
        let tests = Test::all_of(tail).into_iter().take(branches.len());
        self.scheme.tests.extend(tests);
        let branches = Run::add(&mut self.scheme.branches, branches);
        self.open.push(Rule::Branch(self.atom(value), branches));
    }
}

/// The free variables of a group of functions.
fn captures(group: &[Binding]) -> Vec<Var> {
    let mut seen: FxHashSet<Var> = group.iter().map(|binding| binding.var).collect();
    let free = group.iter().flat_map(|binding| match &binding.object {
        fleet::Object::Fun(function) => function.body.free_vars(&function.params),
        _ => Vec::new(),
    });
    free.filter(|&var| seen.insert(var)).collect()
}

fn result_bits(prim: Prim, kind: Kind) -> Bits {
    match kind {
        Kind::I64 | Kind::F64 => Bits::NONE,
        Kind::Integer if prim == Prim::IntBox => Bits::INT,
        Kind::Integer => Bits::INTEGER,
        Kind::Float => Bits::FLOAT,
        Kind::Bool => Bits::BOOL,
        Kind::Bytes | Kind::MVar => Bits::OTHER,
        Kind::Value if prim == Prim::ConFromTag => Bits::OTHER,
        Kind::Value | Kind::Array | Kind::Ref => Bits::UNKNOWN,
        Kind::Lazy => Bits::ANYTHING,
    }
}
