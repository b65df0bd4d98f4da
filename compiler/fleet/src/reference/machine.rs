//! The evaluator's control: a loop over steps, with a stack of frames on the heap,
//! so a guest's recursion is bounded by fuel alone. Tail calls take no stack.

use super::host::Host;
use super::value::{Closure, Env, Node, Value};
use super::{Counts, Options, Outcome};
use crate::{
    Atom, Binding, Body, Call, Def, Effect, GlobalId, Object, Op, Prim, Program, Raise, Rep, Stmt,
    Tail, Var,
};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Why a step did not lead to another.
pub enum Stop<'p> {
    Raise(Value<'p>),
    End(Outcome),
}

pub type Stepped<'p, T> = Result<T, Stop<'p>>;

impl Stop<'_> {
    pub fn fault(cause: impl Into<String>) -> Self {
        Stop::End(Outcome::Fault(cause.into()))
    }

    pub fn unsupported(what: impl Into<String>) -> Self {
        Stop::End(Outcome::Unsupported(what.into()))
    }
}

impl From<Raise> for Stop<'_> {
    fn from(raise: Raise) -> Self {
        Stop::Raise(raise.into())
    }
}

enum Step<'p> {
    /// Runs a body from one of its statements.
    Run(&'p [Stmt], &'p Tail, Env<'p>),
    Eval(Value<'p>),
    Apply(Value<'p>, Vec<Value<'p>>),
    Return(Vec<Value<'p>>),
}

/// What to do with a result.
enum Frame<'p> {
    Bind(&'p [Var], &'p [Stmt], &'p Tail, Env<'p>),
    /// It is the value of this thunk, which is `None` if it is not to be updated.
    Update(Option<Value<'p>>),
    /// It is the result of a pure unknown call.
    RequireEvaluated,
    ApplyTo(Vec<Value<'p>>),
    Catch {
        handler: Value<'p>,
        mask: i64,
    },
}

pub struct Machine<'p> {
    program: &'p Program,
    globals: Vec<Value<'p>>,
    stack: Vec<Frame<'p>>,
    /// By the address of a closure's body.
    free_vars: FxHashMap<*const Body, Rc<[Var]>>,
    /// The global whose code ran last, for messages.
    running: Option<GlobalId>,
    fuel: u64,
    pub mask: i64,
    pub host: Host,
    pub counts: Counts,
}

fn enter<'p>(body: &'p Body, env: Env<'p>) -> Step<'p> {
    Step::Run(&body.stmts, &body.tail, env)
}

impl<'p> Machine<'p> {
    pub fn new(program: &'p Program, options: &Options) -> Self {
        let globals = program.globals.iter().map(|global| match &global.def {
            Def::Integer(integer) => Value::Integer(integer.clone()),
            _ => Value::new(Node::Blackhole),
        });
        let machine = Machine {
            program,
            globals: globals.collect(),
            stack: Vec::new(),
            free_vars: FxHashMap::default(),
            running: None,
            fuel: options.fuel,
            mask: 0,
            host: Host::new(options),
            counts: Counts::default(),
        };
        for id in program.ids() {
            let env = Env::new(id);
            machine.globals[id.index()].set(match &program[id].def {
                Def::Extern(_) => Node::Extern(id),
                Def::Fun(function) => Node::Function(Closure {
                    function,
                    env,
                    binder: None,
                    args: Vec::new(),
                }),
                Def::Thunk(body) => Node::Thunk {
                    body,
                    env,
                    once: false,
                },
                Def::Con(con, fields) => Node::Con(*con, machine.atoms(fields, &env)),
                Def::Bytes(bytes) => Node::Bytes {
                    bytes: bytes.to_vec(),
                    is_mutable: false,
                },
                Def::Integer(_) => continue,
            });
        }
        machine
    }

    pub fn run_action(&mut self, action: GlobalId) -> Stepped<'p, ()> {
        let action = self.global(action);
        self.finish(Step::Apply(action, vec![Value::UNIT]))
            .map(drop)
    }

    pub fn outcome(&mut self, stop: Stop<'p>) -> Outcome {
        /// An exception may be cyclic, as one that holds a class dictionary often is.
        const EXCEPTION_BYTES: usize = 2000;
        match (stop, self.running) {
            (Stop::Raise(exception), _) => {
                let mut text = String::new();
                if self.show(exception, EXCEPTION_BYTES, &mut text).is_err() {
                    text.push_str("...");
                }
                Outcome::Uncaught(text)
            }
            (Stop::End(Outcome::Fault(cause)), Some(id)) => {
                Outcome::Fault(format!("in `{}`: {cause}", self.program[id].name))
            }
            (Stop::End(outcome), _) => outcome,
        }
    }

    /// Evaluates and writes a value. Gives up once the text is `limit` bytes long.
    pub fn show(&mut self, value: Value<'p>, limit: usize, text: &mut String) -> Stepped<'p, ()> {
        enum Part<'p> {
            Field(Value<'p>, Rep),
            Text(&'static str),
        }
        let mut parts = vec![Part::Field(value, Rep::Val)];
        while let Some(part) = parts.pop() {
            if text.len() >= limit {
                return Err(Stop::End(Outcome::OutOfFuel));
            }
            let (value, rep) = match part {
                Part::Field(value, rep) => (self.finish(Step::Eval(value))?, rep),
                Part::Text(punctuation) => {
                    text.push_str(punctuation);
                    continue;
                }
            };
            text.push_str(&self.head(&value, rep));
            if let Some(con) = value.con().filter(|con| con.field_count() > 0) {
                let start = parts.len();
                for (field, rep) in value.fields().into_iter().zip(con.field_reps()) {
                    parts.push(Part::Text(if parts.len() == start { "(" } else { ", " }));
                    parts.push(Part::Field(field, rep));
                }
                parts.push(Part::Text(")"));
                parts[start..].reverse();
            }
        }
        Ok(())
    }

    /// An evaluated value as text, without its fields.
    fn head(&self, value: &Value<'p>, rep: Rep) -> String {
        if let Some(con) = value.con() {
            return match self.program.names.get(con.name) {
                None | Some("") => format!("#{}", con.tag),
                Some(name) => name.into(),
            };
        }
        match value {
            Value::Raw(bits) if rep == Rep::F64 => format!("{:?}", f64::from_bits(*bits)),
            Value::Raw(bits) => (*bits as i64).to_string(),
            Value::Integer(integer) => integer.to_string(),
            Value::Float(float) => format!("{float:?}"),
            _ => value
                .inspect(|node| match node {
                    Node::Bytes { bytes, .. } => Some(format!("\"{}\"", bytes.escape_ascii())),
                    _ => None,
                })
                .unwrap_or_else(|| format!("<{}>", value.kind_name())),
        }
    }

    pub fn burn(&mut self, steps: usize) -> Stepped<'p, ()> {
        self.counts.steps = self.counts.steps.saturating_add(steps as u64);
        match self.counts.steps <= self.fuel {
            true => Ok(()),
            false => Err(Stop::End(Outcome::OutOfFuel)),
        }
    }

    /// Steps until the stack is empty.
    fn finish(&mut self, mut step: Step<'p>) -> Stepped<'p, Value<'p>> {
        loop {
            self.burn(1)?;
            let next = match step {
                Step::Run(stmts, tail, env) => self.run(stmts, tail, env),
                Step::Eval(value) => self.eval(value),
                Step::Apply(function, args) => self.apply(function, args),
                Step::Return(mut results) => match self.stack.pop() {
                    Some(frame) => self.resume(frame, results),
                    None => return Ok(results.swap_remove(0)),
                },
            };
            step = match next {
                Err(Stop::Raise(exception)) => self.unwind(exception)?,
                other => other?,
            };
        }
    }

    fn resume(&mut self, frame: Frame<'p>, mut results: Vec<Value<'p>>) -> Stepped<'p, Step<'p>> {
        match frame {
            Frame::Bind(vars, stmts, tail, mut env) => {
                env.bind(vars, results);
                return Ok(Step::Run(stmts, tail, env));
            }
            Frame::ApplyTo(args) => return Ok(Step::Apply(results.swap_remove(0), args)),
            Frame::Update(_) if results[0].is_thunk() => {
                return Err(Stop::fault("a thunk yields a thunk"));
            }
            Frame::RequireEvaluated if results[0].is_thunk() => {
                return Err(Stop::fault("a pure unknown call yields a thunk"));
            }
            Frame::Update(Some(thunk)) => {
                self.counts.updates += 1;
                thunk.set(Node::Updated(results[0].clone()));
            }
            Frame::Update(None) | Frame::RequireEvaluated | Frame::Catch { .. } => {}
        }
        Ok(Step::Return(results))
    }

    fn unwind(&mut self, exception: Value<'p>) -> Stepped<'p, Step<'p>> {
        while let Some(frame) = self.stack.pop() {
            match frame {
                Frame::Update(Some(thunk)) => thunk.set(Node::Failed(exception.clone())),
                Frame::Catch { handler, mask } => {
                    self.mask = mask.max(1);
                    self.stack
                        .push(Frame::ApplyTo(vec![exception, Value::UNIT]));
                    return Ok(Step::Eval(handler));
                }
                _ => {}
            }
        }
        Err(Stop::Raise(exception))
    }

    fn eval(&mut self, value: Value<'p>) -> Stepped<'p, Step<'p>> {
        if !value.is_thunk() {
            return Ok(Step::Return(vec![value]));
        }
        let node = value
            .inspect(|node| Some(std::mem::take(node)))
            .unwrap_or_default();
        let step = match &node {
            Node::Updated(result) => Ok(Step::Return(vec![result.clone()])),
            Node::Failed(exception) => Err(Stop::Raise(exception.clone())),
            Node::Spent => Err(Stop::fault("a `once` thunk is evaluated twice")),
            Node::Extern(id) => Err(self.undefined(*id)),
            _ => Err(Raise::Loop.into()),
        };
        let Node::Thunk { body, env, once } = node else {
            value.set(node);
            return step;
        };
        if once {
            value.set(Node::Spent);
        }
        self.stack.push(Frame::Update((!once).then_some(value)));
        Ok(enter(body, env))
    }

    fn undefined(&self, id: GlobalId) -> Stop<'p> {
        Stop::unsupported(format!("the extern `{}`", self.program[id].name))
    }

    fn closure(&self, callee: &Value<'p>) -> Stepped<'p, Closure<'p>> {
        let closure = callee.inspect(|node| match node {
            Node::Function(closure) => Some(Ok(closure.clone())),
            Node::Extern(id) => Some(Err(self.undefined(*id))),
            _ => None,
        });
        closure.unwrap_or_else(|| {
            Err(Stop::fault(format!(
                "a call is given: {}",
                callee.kind_name()
            )))
        })
    }

    fn apply(&mut self, callee: Value<'p>, args: Vec<Value<'p>>) -> Stepped<'p, Step<'p>> {
        let mut closure = self.closure(&callee)?;
        let function = closure.function;
        closure.args.extend(args);
        if closure.args.len() < function.params.len() {
            closure.binder = None;
            return Ok(Step::Return(vec![Value::new(Node::Function(closure))]));
        }
        if closure.args.len() > function.params.len() {
            self.stack.push(Frame::ApplyTo(
                closure.args.split_off(function.params.len()),
            ));
        }
        closure.env.bind(&function.params, closure.args);
        Ok(enter(&function.body, closure.env))
    }

    /// See Note [Known and unknown calls].
    fn is_known(&self, call: &Call, callee: &Value<'p>, env: &Env<'p>) -> bool {
        let arity = match call.callee {
            Atom::Global(id) => self.program[id].def.arity(),
            // A variable is bound once in its global, so this is how it was bound.
            Atom::Var(var) => callee.inspect(|node| match node {
                Node::Function(f) if f.binder == Some(var) && f.env.owner == env.owner => {
                    Some(f.function.params.len())
                }
                _ => None,
            }),
            _ => None,
        };
        arity == Some(call.args.len())
    }

    /// `caller` is the frame that awaits the result, unless this is a tail call.
    fn call(
        &mut self,
        call: &Call,
        env: Env<'p>,
        caller: impl FnOnce(Env<'p>) -> Option<Frame<'p>>,
    ) -> Step<'p> {
        let (callee, args) = (self.atom(call.callee, &env), self.atoms(&call.args, &env));
        let is_known = self.is_known(call, &callee, &env);
        self.stack.extend(caller(env));
        self.counts.unknown_calls += u64::from(!is_known);
        let is_required = matches!(self.stack.last(), Some(Frame::RequireEvaluated));
        if !is_known && call.effect == Effect::Pure && !is_required {
            self.stack.push(Frame::RequireEvaluated);
        }
        Step::Apply(callee, args)
    }

    fn run(
        &mut self,
        mut stmts: &'p [Stmt],
        tail: &'p Tail,
        mut env: Env<'p>,
    ) -> Stepped<'p, Step<'p>> {
        self.running = Some(env.owner);
        while let Some(stmt) = stmts.split_off_first() {
            self.burn(1)?;
            env.joins
                .extend(stmt.joins().iter().map(|join| (join.label, join)));
            self.allocate(stmt.bindings(), &mut env);
            let Stmt::Let { vars, op, .. } = stmt else {
                continue;
            };
            let rest = |env| Frame::Bind(vars, stmts, tail, env);
            match op {
                Op::Move(atom) => env.bind(vars, [self.atom(*atom, &env)]),
                Op::Eval(atom) => {
                    self.counts.evals += 1;
                    let value = self.atom(*atom, &env);
                    self.stack.push(rest(env));
                    return Ok(Step::Eval(value));
                }
                Op::Call(call) => return Ok(self.call(call, env, |env| Some(rest(env)))),
                Op::Prim(Prim::Catch, args) => {
                    let (action, handler) = (self.atom(args[0], &env), self.atom(args[1], &env));
                    let (catch, run) = (
                        Frame::Catch {
                            handler,
                            mask: self.mask,
                        },
                        vec![Value::UNIT],
                    );
                    self.stack.extend([rest(env), catch, Frame::ApplyTo(run)]);
                    return Ok(Step::Eval(action));
                }
                Op::Prim(prim, args) => {
                    let results = self.prim(*prim, &self.atoms(args, &env))?;
                    env.bind(vars, results);
                }
            }
        }
        self.tail(tail, env)
    }

    fn tail(&mut self, tail: &'p Tail, mut env: Env<'p>) -> Stepped<'p, Step<'p>> {
        Ok(match tail {
            Tail::Return(atoms) => Step::Return(self.atoms(atoms, &env)),
            Tail::Eval(atom, _) => {
                self.counts.evals += 1;
                Step::Eval(self.atom(*atom, &env))
            }
            Tail::Call(call, _) => self.call(call, env, |_| None),
            Tail::Jump(label, args) => {
                let join = env.joins[label];
                env.bind(&join.params, self.atoms(args, &env));
                enter(&join.body, env)
            }
            Tail::Case(case) => {
                let value = self.atom(case.value, &env);
                let con = value.con();
                match (
                    case.alts.iter().find(|alt| Some(alt.con) == con),
                    &case.default,
                ) {
                    (Some(alt), _) => {
                        env.bind(&alt.fields, value.fields());
                        enter(&alt.body, env)
                    }
                    _ if value.is_thunk() => return Err(Stop::fault("a `case` is given: thunk")),
                    (None, Some(default)) => enter(default, env),
                    (None, None) => {
                        let found = self.head(&value, Rep::Val);
                        return Err(Stop::fault(format!("no alternative matches {found}")));
                    }
                }
            }
            Tail::Switch(switch) => {
                let number = self.atom(switch.value, &env).as_int();
                let arm = switch.arms.iter().find(|arm| arm.0 == number);
                enter(arm.map_or(&switch.default, |arm| &arm.1), env)
            }
            Tail::Raise(atom, ..) => return Err(Stop::Raise(self.atom(*atom, &env))),
            Tail::Unreachable => return Err(Stop::fault("`unreachable` is reached")),
        })
    }

    /// Binds every object before filling any, so that they can mention each other.
    fn allocate(&mut self, bindings: &'p [Binding], env: &mut Env<'p>) {
        env.vars.extend(
            bindings
                .iter()
                .map(|b| (b.var, Value::new(Node::Blackhole))),
        );
        for Binding { var, object, .. } in bindings {
            let node = match object {
                Object::Con(con, fields) => {
                    self.counts.constructors += 1;
                    Node::Con(*con, self.atoms(fields, env))
                }
                Object::Fun(function) => {
                    self.counts.closures += 1;
                    Node::Function(Closure {
                        function,
                        env: self.capture(&function.params, &function.body, env),
                        binder: Some(*var),
                        args: Vec::new(),
                    })
                }
                Object::Thunk(thunk) => {
                    self.counts.thunks += 1;
                    Node::Thunk {
                        body: &thunk.body,
                        env: self.capture(&[], &thunk.body, env),
                        once: thunk.once,
                    }
                }
            };
            env.vars[var].set(node);
        }
    }

    fn capture(&mut self, params: &[Var], body: &Body, env: &Env<'p>) -> Env<'p> {
        let free = self
            .free_vars
            .entry(body)
            .or_insert_with(|| body.free_vars(params).into());
        let mut captured = Env::new(env.owner);
        captured.bind(free, free.iter().map(|var| env.vars[var].clone()));
        captured
    }

    fn atoms(&self, atoms: &[Atom], env: &Env<'p>) -> Vec<Value<'p>> {
        atoms.iter().map(|&atom| self.atom(atom, env)).collect()
    }

    fn atom(&self, atom: Atom, env: &Env<'p>) -> Value<'p> {
        match atom {
            Atom::Var(var) => env.vars[&var].clone(),
            Atom::Global(id) => self.global(id),
            Atom::Int(int) => Value::int(int),
            Atom::Float(bits) => Value::Raw(bits),
            Atom::BoxedInt(int) => Value::Integer(int.into()),
            Atom::BoxedFloat(bits) => Value::Float(f64::from_bits(bits)),
            Atom::Con(con) => Value::Nullary(con),
        }
    }

    pub fn global(&self, id: GlobalId) -> Value<'p> {
        self.globals[id.index()].clone()
    }
}
