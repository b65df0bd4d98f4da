//! The simplifier: one sweep over one global, which reads analysed code and writes new code.
//!
//! The sweep is an abstract machine. It runs [`Code`] in a frame, which maps the variables
//! of the code being read to values, under a continuation that says what becomes of the
//! result. What it can decide, it does; what it cannot, it writes out. Inlining is a new frame.
//!
//! Note [Deferred objects]
//! An object with one use is not written where it is bound. Its variable maps to a
//! *deferred* value, which follows arguments into inlined bodies. If that meets an `eval`, a
//! `case` or a call, the object is never built. Otherwise it is built at the use, which moves
//! allocation into the branch that needs it. So nested wrappers unravel in one sweep, and
//! each piece of code is simplified once, in its final context.
//!
//! Note [Scopes]
//! Join points and local functions are written *after* the code that uses them, when all
//! their uses are known. A declaration leaves a placeholder and opens a scope, and the end of
//! the enclosing body closes its scopes in reverse order, each with the facts that held when
//! it was opened.

mod branches;
mod calls;
mod env;
mod facts;
mod functions;
mod fusion;
mod inline;
mod joins;
mod loops;
mod objects;
mod prims;
mod shapes;
mod specialise;
mod split;

pub use fusion::PRODUCER_SIZE;

use crate::unit::{Unit, Uses, Version};
use crate::world::World;
use env::{Deferred, Delayed, Frame, FrameId, Value, Values};
use facts::{Fact, Facts};
use functions::{Group, GroupId, Local, LocalId};
use joins::{JoinId, JoinPoint, Jump};
use lazyvm_fleet::var_atoms;
use lazyvm_fleet::{
    Atom, Body, Def, Effect, Function, GlobalId, Op, Pass, Pos, Prim, Rep, Stmt, Supply, Tail, Var,
    Vars, limits,
};
use rustc_hash::FxHashMap;

/// A flat chain of thunks or functions that are each used once becomes a nest. A sweep that
/// gets deeper than this is dropped. The rest of Fleet's limit is left to the other passes.
const MAX_NESTING: usize = limits::NESTING / 5 * 4;

pub struct Swept {
    pub def: Def,
    pub supply: Supply,
    pub versions: Vec<Version>,
    /// Something happened that another sweep may build on.
    pub changed: bool,
    /// A list function was given a thunk, which is a producer or may turn out to be one.
    pub may_fuse: bool,
}

/// Simplifies `input`, the definition of `global`. If that is a clone's stub, `unfold` is the
/// function that it calls. If it is `global` itself, its own calls are inlined once. Copied code may add `fuel` to the size.
pub fn sweep(
    world: &mut World,
    global: GlobalId,
    input: &Unit,
    unfold: Option<GlobalId>,
    fuel: u32,
) -> Swept {
    let is_constant = matches!(input.def, Def::Thunk(_));
    let unrolled = (unfold == Some(global)).then_some(input);
    let unfold = unfold.filter(|_| unrolled.is_none());
    let mut simplifier = Simplifier {
        unrolled,
        runs_once: is_constant || world.program.entry == Some(global),
        world,
        global,
        is_constant,
        input_size: input.size,
        unfold,
        fuel,
        // A stub has to be unfolded, and its template is small.
        levels_left: if unfold.is_some() {
            usize::MAX
        } else {
            MAX_NESTING
        },
        is_too_deep: false,
        changed: false,
        may_fuse: false,
        supply: Supply::default(),
        out: Vec::new(),
        closure: 0,
        closures: 0,
        frames: Vec::new(),
        slots: Vec::new(),
        sparse_slots: FxHashMap::default(),
        deferred: Vec::new(),
        conts: vec![Cont::Return, Cont::Dead],
        facts: Facts::default(),
        scopes: Vec::new(),
        joins: Vec::new(),
        jumps: Vec::new(),
        locals: Vec::new(),
        groups: Vec::new(),
        instances: Vec::new(),
        versions: Vec::new(),
    };
    let frame = simplifier.root_frame(input);
    let mut def = match &input.def {
        Def::Fun(function) => Def::Fun(simplifier.function(function, frame, &[], None)),
        Def::Thunk(body) => Def::Thunk(simplifier.block(|_| Step::run(body, frame, RETURN))),
        _ => unreachable!("only code is swept"),
    };
    if simplifier.is_too_deep {
        return Swept {
            def: input.def.clone(),
            supply: input.supply,
            versions: input.versions.clone(),
            changed: false,
            may_fuse: false,
        };
    }
    simplifier.patch_jumps(def.body_mut().expect("code has a body"));
    simplifier
        .versions
        .sort_by_key(|link| link.original.index());
    Swept {
        def,
        supply: simplifier.supply,
        versions: simplifier.versions,
        changed: simplifier.changed,
        may_fuse: simplifier.may_fuse,
    }
}

struct Simplifier<'w, 'a> {
    world: &'w mut World<'a>,
    global: GlobalId,
    is_constant: bool,
    /// The code being written runs at most once in the life of the program.
    runs_once: bool,
    input_size: u32,
    unfold: Option<GlobalId>,
    /// The definition of `global`, if that is to be inlined into itself.
    unrolled: Option<&'w Unit>,
    fuel: u32,
    /// How much deeper the code being written may nest. See [`MAX_NESTING`].
    levels_left: usize,
    is_too_deep: bool,
    changed: bool,
    may_fuse: bool,
    supply: Supply,
    /// The statements of all the bodies that are being written, outermost first.
    out: Vec<Stmt>,
    /// The number of the function or thunk that is being written, and the last one used.
    closure: u32,
    closures: u32,
    frames: Vec<Frame<'w>>,
    slots: Vec<Value>,
    sparse_slots: FxHashMap<(FrameId, u32), Value>,
    deferred: Vec<Deferred<'w>>,
    conts: Vec<Cont<'w>>,
    facts: Facts,
    scopes: Vec<Scope>,
    joins: Vec<JoinPoint<'w>>,
    jumps: Vec<Jump>,
    locals: Vec<Local<'w>>,
    groups: Vec<Group>,
    /// The open local copies of global functions.
    instances: Vec<(GlobalId, LocalId)>,
    versions: Vec<Version>,
}

/// What is left of a body that is being read.
#[derive(Clone, Copy)]
struct Code<'w> {
    stmts: &'w [Stmt],
    tail: &'w Tail,
    frame: FrameId,
}

/// Where an operation was read.
#[derive(Clone, Copy)]
struct Site {
    frame: FrameId,
    pos: Pos,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct ContId(u32);

const RETURN: ContId = ContId(0);
const DEAD: ContId = ContId(1);

/// What becomes of a result.
#[derive(Clone)]
enum Cont<'w> {
    /// It is the result of the function or thunk that is being written.
    Return,
    /// There is none: the code does not return.
    Dead,
    /// It is bound to `vars`, for `rest`. May be used only once.
    Bind {
        vars: &'w [Var],
        rest: Code<'w>,
        evaluated: bool,
        next: ContId,
    },
    /// It is called.
    Apply {
        args: Values,
        effect: Effect,
        site: Site,
        next: ContId,
    },
    /// It is a list, which `foldr` takes after `args`.
    Fold {
        foldr: GlobalId,
        args: Values,
        site: Site,
        next: ContId,
    },
    Jump(JoinId),
}

enum Step<'w> {
    Run(Code<'w>, ContId),
    /// The body that is being written ends thus.
    Done(Tail),
}

impl<'w> Code<'w> {
    fn new(body: &'w Body, frame: FrameId) -> Code<'w> {
        Code {
            stmts: &body.stmts,
            tail: &body.tail,
            frame,
        }
    }
}

impl<'w> Step<'w> {
    fn run(body: &'w Body, frame: FrameId, cont: ContId) -> Step<'w> {
        Step::Run(Code::new(body, frame), cont)
    }
}

/// See Note [Scopes].
struct Scope {
    declares: Declared,
    placeholder: usize,
    facts: usize,
}

enum Declared {
    Join(JoinId),
    Loop(Vec<JoinId>),
    Functions(GroupId),
}

/// Where a body that is being written began.
#[derive(Clone, Copy)]
struct Mark {
    out: usize,
    scopes: usize,
    facts: usize,
}

impl<'w> Simplifier<'w, '_> {
    fn enabled(&self, pass: Pass) -> bool {
        self.world.enabled(pass)
    }

    fn fresh(&mut self, rep: Rep) -> Var {
        self.facts.add_var();
        self.supply.var(rep)
    }

    fn push_cont(&mut self, cont: Cont<'w>) -> ContId {
        self.conts.push(cont);
        ContId(self.conts.len() as u32 - 1)
    }

    fn cont(&self, id: ContId) -> &Cont<'w> {
        &self.conts[id.0 as usize]
    }

    /// Writes one body, which starts with `first`.
    fn block(&mut self, first: impl FnOnce(&mut Self) -> Step<'w>) -> Body {
        let mark = self.mark();
        let step = first(self);
        let tail = self.finish(step, mark);
        self.take_body(mark, tail)
    }

    /// Runs `write` for the body of a new function or thunk.
    fn in_closure<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        self.closures += 1;
        let outer = std::mem::replace(&mut self.closure, self.closures);
        let written = write(self);
        self.closure = outer;
        written
    }

    /// Runs `write` for code that `repeats`, or else runs as often as the code around it.
    fn repeatedly<T>(&mut self, repeats: bool, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.runs_once;
        self.runs_once &= !repeats;
        let written = write(self);
        self.runs_once = outer;
        written
    }

    fn mark(&self) -> Mark {
        Mark {
            out: self.out.len(),
            scopes: self.scopes.len(),
            facts: self.facts.mark(),
        }
    }

    /// Runs `write` one level deeper, unless that is too deep.
    fn deeper<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.levels_left == 0 {
            self.is_too_deep = true;
            return None;
        }
        self.levels_left -= 1;
        let written = write(self);
        self.levels_left += 1;
        Some(written)
    }

    /// Runs the machine to the end of the body that began at `mark`, and closes its scopes.
    fn finish(&mut self, step: Step<'w>, mark: Mark) -> Tail {
        let tail = self.deeper(|this| {
            let mut step = step;
            let tail = loop {
                match step {
                    Step::Run(code, cont) => step = this.run(code, cont),
                    Step::Done(tail) => break tail,
                }
            };
            this.close_scopes(mark);
            tail
        });
        self.scopes.truncate(mark.scopes);
        self.facts.undo(mark.facts);
        tail.unwrap_or(Tail::Unreachable)
    }

    fn close_scopes(&mut self, mark: Mark) {
        // The placeholders that become no join point or several, from last to first.
        let mut resized = Vec::new();
        while self.scopes.len() > mark.scopes {
            let scope = self.scopes.pop().expect("just checked");
            self.facts.undo(scope.facts);
            self.out[scope.placeholder] = match scope.declares {
                Declared::Join(join) => match <[_; 1]>::try_from(self.close_join(join)) {
                    Ok([only]) => Stmt::Join(only),
                    Err(joins) => {
                        resized.push((scope.placeholder, joins));
                        continue;
                    }
                },
                Declared::Loop(joins) => self.repeatedly(true, |this| this.close_loop(&joins)),
                Declared::Functions(group) => self.close_group(group),
            };
        }
        // Making room for them all at once moves each statement only once.
        let Some(&(first, _)) = resized.last() else {
            return;
        };
        for (index, stmt) in (first..).zip(self.out.split_off(first)) {
            match resized.pop_if(|(placeholder, _)| *placeholder == index) {
                Some((_, joins)) => self.out.extend(joins.into_iter().map(Stmt::Join)),
                None => self.out.push(stmt),
            }
        }
    }

    fn open_scope(&mut self, declares: Declared) {
        self.scopes.push(Scope {
            declares,
            placeholder: self.out.len(),
            facts: self.facts.mark(),
        });
        self.out.push(Stmt::Loop(Vec::new()));
    }

    /// Takes the statements since `mark`. A call or `eval` whose results are only returned
    /// becomes the tail: this is the one place that makes tail calls.
    fn take_body(&mut self, mark: Mark, mut tail: Tail) -> Body {
        if let (Tail::Return(atoms), [.., Stmt::Let { vars, op, .. }]) =
            (&tail, &self.out[mark.out..])
            && matches!(op, Op::Call(_) | Op::Eval(_))
            && vars
                .iter()
                .map(|&var| Atom::Var(var))
                .eq(atoms.iter().copied())
        {
            tail = match self.out.pop() {
                Some(Stmt::Let {
                    op: Op::Call(call),
                    pos,
                    ..
                }) => Tail::Call(call, pos),
                Some(Stmt::Let {
                    op: Op::Eval(atom),
                    pos,
                    ..
                }) => Tail::Eval(atom, pos),
                _ => unreachable!("just matched"),
            };
        }
        Body {
            stmts: self.out.drain(mark.out..).collect(),
            tail,
        }
    }

    /// Reads statements until one needs the continuation.
    fn run(&mut self, code: Code<'w>, mut cont: ContId) -> Step<'w> {
        let frame = code.frame;
        for (index, stmt) in code.stmts.iter().enumerate() {
            match stmt {
                Stmt::Alloc(binding) => self.allocate(binding, frame, cont),
                Stmt::Rec(group) => self.declare_group(group, frame),
                Stmt::Join(join) => cont = self.declare_join(join, frame, cont),
                Stmt::Loop(joins) => {
                    if index + 1 == code.stmts.len() {
                        self.build_invariants(joins, code);
                    }
                    cont = self.declare_loop(joins, frame, cont)
                }
                Stmt::Let { vars, op, pos } => {
                    let site = self.site(frame, *pos);
                    if !self.simple_let(vars, op, site, cont) {
                        let rest = Code {
                            stmts: &code.stmts[index + 1..],
                            ..code
                        };
                        let bind = Cont::Bind {
                            vars,
                            rest,
                            evaluated: false,
                            next: cont,
                        };
                        let cont = self.push_cont(bind);
                        return self.operation(op, site, cont);
                    }
                }
            }
        }
        self.tail(code.tail, frame, cont)
    }

    /// Handles a `let` that needs no continuation of its own. Yields whether this is one.
    fn simple_let(&mut self, vars: &'w [Var], op: &'w Op, site: Site, cont: ContId) -> bool {
        let frame = site.frame;
        let value = match op {
            Op::Move(atom) => self.lookup(frame, *atom),
            Op::Prim(prim @ (Prim::IntBox | Prim::FloatBox), args) => {
                self.defer(Delayed::Box(*prim, args[0]), site)
            }
            // Its loop or function has been inlined away. `()` stands for a cell that is always empty.
            Op::Prim(Prim::MemoNew, _) if self.occurrence(frame, vars[0]).is_local() => {
                self.changed = true;
                Value::Atom(Atom::UNIT)
            }
            Op::Prim(prim, args) => {
                let args = self.lookup_all(frame, args);
                let results = self.prim(*prim, &args, site);
                for (&var, atom) in vars.iter().zip(results) {
                    self.set(frame, var, Value::Atom(atom));
                }
                return true;
            }
            Op::Call(call) if self.is_partial(call, frame) => {
                self.defer(Delayed::Partial(call), site)
            }
            _ if self.is_next_callee(vars, frame) => {
                let callee = self.defer(Delayed::Callee(op), site);
                self.set(frame, vars[0], callee);
                return true;
            }
            Op::Eval(atom) => match self.lookup(frame, *atom) {
                Value::Atom(atom) if self.never_yields(atom) => return false,
                Value::Atom(atom) => Value::Atom(self.eval_atom(atom, site.pos)),
                _ => return false,
            },
            Op::Call(_) => return false,
        };
        self.bind(frame, vars[0], value, cont);
        true
    }

    fn is_next_callee(&self, vars: &[Var], frame: FrameId) -> bool {
        matches!(vars, [var] if self.occurrence(frame, *var).has(Uses::NEXT_CALLEE))
            && self.enabled(Pass::Simplify)
    }

    fn operation(&mut self, op: &'w Op, site: Site, cont: ContId) -> Step<'w> {
        match op {
            Op::Eval(atom) => self.eval(self.lookup(site.frame, *atom), site.pos, cont),
            Op::Call(call) => self.read_call(call, site, cont),
            _ => unreachable!("a simple let"),
        }
    }

    fn tail(&mut self, tail: &'w Tail, frame: FrameId, cont: ContId) -> Step<'w> {
        match tail {
            Tail::Return(atoms) => self.result(&self.lookup_all(frame, atoms), cont),
            Tail::Eval(atom, pos) => {
                let pos = self.site(frame, *pos).pos;
                self.eval(self.lookup(frame, *atom), pos, cont)
            }
            Tail::Call(call, pos) => {
                let site = self.site(frame, *pos);
                self.read_call(call, site, cont)
            }
            Tail::Jump(label, args) => self.jump(
                self.join_at(frame, *label),
                &self.lookup_all(frame, args),
                cont,
            ),
            Tail::Case(case) => self.case(case, frame, cont, None),
            Tail::Switch(switch) => self.switch(switch, frame, cont, None),
            Tail::Raise(atom, effect, pos) => {
                let atom = self.atom(self.lookup(frame, *atom));
                Step::Done(Tail::Raise(atom, *effect, self.site(frame, *pos).pos))
            }
            Tail::Unreachable => Step::Done(Tail::Unreachable),
        }
    }

    /// Hands results to a continuation.
    fn result(&mut self, values: &[Value], cont: ContId) -> Step<'w> {
        match self.cont(cont).clone() {
            Cont::Return => Step::Done(Tail::Return(self.atoms(values))),
            Cont::Dead => Step::Done(Tail::Unreachable),
            Cont::Bind {
                vars,
                rest,
                evaluated,
                next,
            } => {
                if let (true, [Value::Atom(atom)]) = (evaluated, values) {
                    self.facts.note_evaluated(*atom);
                }
                for (&var, &value) in vars.iter().zip(values) {
                    self.bind(rest.frame, var, value, next);
                }
                Step::Run(rest, next)
            }
            Cont::Apply {
                args,
                effect,
                site,
                next,
            } => self.call(values[0], args, effect, site, next),
            Cont::Fold {
                foldr,
                mut args,
                site,
                next,
            } => {
                args.push(Value::Atom(self.atom(values[0])));
                self.write_call(Atom::Global(foldr), &args, Effect::Pure, site, next)
            }
            Cont::Jump(join) => self.jump(join, values, self.joins[join.index()].cont),
        }
    }

    fn eval(&mut self, value: Value, pos: Pos, cont: ContId) -> Step<'w> {
        let value = match (value, self.delayed(value)) {
            (_, Some((Delayed::Thunk(body), site))) => {
                if let Cont::Bind { evaluated, .. } = &mut self.conts[cont.0 as usize] {
                    *evaluated = true;
                }
                self.changed = true;
                return Step::run(body, site.frame, cont);
            }
            (Value::Atom(atom), _) => {
                let value = self.eval_atom(atom, pos);
                if cont != RETURN && self.never_yields(atom) {
                    return Step::Done(Tail::Unreachable);
                }
                Value::Atom(value)
            }
            (_, Some((Delayed::Fold(rest), _))) => return self.resume_fold(rest, cont),
            _ if self.enabled(Pass::EvalElim) => value,
            _ => {
                let atom = self.atom(value);
                Value::Atom(self.eval_atom(atom, pos))
            }
        };
        self.result(&[value], cont)
    }

    fn eval_atom(&mut self, atom: Atom, pos: Pos) -> Atom {
        let atom = self.resolve(atom);
        let earlier = match atom {
            Atom::Global(global) => self.facts.value_of(global, self.closure),
            _ => None,
        };
        let known = earlier.or(Some(atom).filter(|&atom| self.is_evaluated(atom)));
        if let Some(known) = known.filter(|_| self.enabled(Pass::EvalElim)) {
            self.assert_evaluated(known, pos);
            return known;
        }
        let var = self.fresh(Rep::Val);
        let operand = self.atom(Value::Atom(atom));
        self.out.push(Stmt::bind(var, Op::Eval(operand), pos));
        if let Some(known) = known {
            return known;
        }
        self.facts.define(var, Fact::Evaluated);
        match atom {
            Atom::Var(source) => self.facts.refine(source, Fact::Same(var.into())),
            Atom::Global(global) => self.facts.note_value_of(global, self.closure, var),
            _ => {}
        }
        var.into()
    }

    /// Under `--check-facts`, checks a variable that is evaluated by inference only.
    fn assert_evaluated(&mut self, atom: Atom, pos: Pos) {
        if let Atom::Var(var) = atom
            && self.world.options.check_facts
            && matches!(self.facts.of(var), Fact::Evaluated)
        {
            let op = Op::Prim(Prim::AssertEvaluated, var_atoms(&[var]));
            self.out.push(Stmt::Let {
                vars: Vars::new(),
                op,
                pos,
            });
        }
    }

    /// Writes a function. It leaves out the parameters that are `fixed`, and takes further
    /// ones if its result is to be `applied`.
    fn function(
        &mut self,
        function: &'w Function,
        frame: FrameId,
        fixed: &[Option<Atom>],
        applied: Option<(usize, Effect)>,
    ) -> Function {
        let mut params = Vars::new();
        for (index, &param) in function.params.iter().enumerate() {
            let atom = fixed.get(index).copied().flatten().unwrap_or_else(|| {
                params.push(self.fresh(param.rep()));
                params[params.len() - 1].into()
            });
            self.set(frame, param, Value::Atom(atom));
        }
        let site = self.site(frame, Pos::NONE);
        let cont = applied.map_or(RETURN, |(count, effect)| {
            self.apply_fresh(count, effect, site, &mut params)
        });
        let body = self.in_closure(|this| this.block(|_| Step::run(&function.body, frame, cont)));
        Function {
            params,
            results: function.results.clone(),
            body,
            one_shot: function.one_shot,
        }
    }

    /// The continuation that applies a function's result to `count` new `params` of its own.
    fn apply_fresh(
        &mut self,
        count: usize,
        effect: Effect,
        site: Site,
        params: &mut Vars,
    ) -> ContId {
        let fresh: Vars = (0..count).map(|_| self.fresh(Rep::Val)).collect();
        let args = fresh.iter().map(|&var| Value::Atom(var.into())).collect();
        params.extend(fresh);
        self.push_cont(Cont::Apply {
            args,
            effect,
            site,
            next: RETURN,
        })
    }
}
