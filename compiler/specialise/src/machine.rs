//! Runs Fleet on static values. It is lazy as the real machine is, keeps the guest's stack in a
//! vector, and hands each operation that needs a run to `block`.

use crate::code::{CodeId, awaited, tail_pos};
use crate::report::Why;
use crate::value::{Kind, LocalId, Node, Value, Values};
use crate::{Specialiser, Step, Stop};
use lazyvm_fleet::{Atom, Binding, Body, Call, Case, Effect, Label, Object, Op, Pos, Rep, Reps};
use lazyvm_fleet::{Stmt, Tail, Var, Vars};

/// An environment that has grown past this, as in a loop, drops what is dead at the next jump.
const CROWDED: usize = 64;

/// A function or a thunk that is running.
pub struct Activation<'p> {
    pub code: CodeId,
    pub body: &'p Body,
    pub next: usize,
    /// Later entries hide earlier ones.
    pub env: Vec<(Var, Value)>,
    /// The nearest position of the user's.
    pub at: Pos,
}

pub enum Frame<'p> {
    Resume(Activation<'p>),
    Apply(Values, Effect, Pos),
    Update(LocalId),
}

pub type Stack<'p> = Vec<Frame<'p>>;

pub enum Control<'p> {
    Run(Activation<'p>),
    Eval(Value),
    Apply(Value, Values, Effect),
    /// Yields results to the top frame.
    Give(Values),
    /// The rest is a residual function's. See Note [Memo points].
    Memo(Activation<'p>),
    /// The block ends so.
    End(Tail),
}

pub enum Exit {
    Results(Values),
    /// Only in a speculation: all that is left to do is to evaluate a dynamic thunk.
    Delayed,
    Tail(Tail),
}

impl Activation<'_> {
    pub fn get(&self, var: Var) -> Value {
        let entry = self.env.iter().rfind(|entry| entry.0 == var);
        entry.expect("the program verifies").1
    }

    pub fn value(&self, atom: Atom) -> Value {
        match atom {
            Atom::Var(var) => self.get(var),
            _ => crate::constants::closed(atom),
        }
    }

    pub fn bind(&mut self, vars: &[Var], values: impl IntoIterator<Item = Value>) {
        self.env.extend(vars.iter().copied().zip(values));
    }

    fn values(&self, atoms: &[Atom]) -> Values {
        atoms.iter().map(|&atom| self.value(atom)).collect()
    }
}

impl<'p> Specialiser<'p> {
    /// Runs until the stack is empty, or the block ends.
    pub(crate) fn drive(&mut self, mut control: Control<'p>, mut stack: Stack<'p>) -> Step<Exit> {
        let stack = &mut stack;
        loop {
            self.spend(1)?;
            control = match control {
                Control::Run(activation) => self.execute(activation, stack)?,
                Control::Eval(value) => match self.eval(value, stack)? {
                    Some(next) => next,
                    None => return self.delay(value, stack),
                },
                Control::Apply(callee, args, effect) => self.apply(callee, args, effect, stack)?,
                Control::Give(values) => match stack.pop() {
                    Some(frame) => self.give(values, frame),
                    None => return Ok(Exit::Results(values)),
                },
                Control::Memo(activation) => self.memo_point(activation, stack)?,
                Control::End(tail) => return self.may_write(Why::Late).map(|()| Exit::Tail(tail)),
            }
        }
    }

    pub(crate) fn spend(&mut self, steps: usize) -> Step<()> {
        self.clock += steps as u64;
        match self.clock > self.deadline {
            true => Err(Stop::OutOfSteps),
            false => Ok(()),
        }
    }

    fn give(&mut self, values: Values, frame: Frame<'p>) -> Control<'p> {
        match frame {
            Frame::Resume(mut activation) => {
                activation.bind(awaited(activation.body, activation.next), values);
                Control::Run(activation)
            }
            Frame::Apply(args, effect, at) => {
                self.here = at;
                Control::Apply(values[0], args, effect)
            }
            // To yield a thunk is a fault, and this one could never be resolved.
            Frame::Update(thunk) if self.resolve(values[0]) == Value::Local(thunk) => {
                Control::End(Tail::Unreachable)
            }
            Frame::Update(thunk) => {
                self.heap.replace(thunk, values[0]);
                Control::Give(values)
            }
        }
    }

    /// The representations that the top frame waits for.
    pub(crate) fn expected(&self, stack: &[Frame]) -> Reps {
        match stack.last() {
            Some(Frame::Resume(it)) => awaited(it.body, it.next).iter().map(|v| v.rep()).collect(),
            Some(_) => Reps::from_slice(&[Rep::Val]),
            None => self.block.results.clone(),
        }
    }

    /// Starts the code of a closure.
    pub(crate) fn activate(&self, code: CodeId, closure: Value, args: &[Value]) -> Activation<'p> {
        let node = self.node(closure).expect("a closure is an object");
        let mut activation = Activation {
            code,
            body: self.codes[code].body,
            next: 0,
            env: Vec::with_capacity(node.fields.len() + args.len() + 6),
            at: if node.at == Pos::NONE {
                self.here
            } else {
                node.at
            },
        };
        activation.bind(&self.codes[code].free, node.fields.iter().copied());
        activation.bind(self.codes[code].params(), args.iter().copied());
        activation
    }

    pub(crate) fn come_to(&mut self, pos: Pos, activation: &mut Activation) {
        if self.is_users[pos.0 as usize] {
            activation.at = pos;
            self.times.visit(pos);
        }
        (self.pos, self.here) = (pos, activation.at);
    }

    fn execute(&mut self, mut this: Activation<'p>, stack: &mut Stack<'p>) -> Step<Control<'p>> {
        while let Some(stmt) = this.body.stmts.get(this.next) {
            this.next += 1;
            self.clock += 1;
            let Stmt::Let { vars, op, pos } = stmt else {
                self.allocate_all(stmt, &mut this);
                continue;
            };
            self.come_to(*pos, &mut this);
            let next = match op {
                Op::Move(atom) => {
                    this.bind(vars, [this.value(*atom)]);
                    continue;
                }
                Op::Prim(prim, args) => {
                    let results = self.prim(*prim, this.values(args))?;
                    this.bind(vars, results);
                    continue;
                }
                Op::Eval(atom) => Control::Eval(this.value(*atom)),
                Op::Call(call) => start_call(call, &this),
            };
            stack.push(Frame::Resume(this));
            return Ok(next);
        }
        self.come_to(tail_pos(&this.body.tail), &mut this);
        Ok(match &this.body.tail {
            Tail::Return(atoms) => Control::Give(this.values(atoms)),
            Tail::Eval(atom, _) => Control::Eval(this.value(*atom)),
            Tail::Call(call, _) => start_call(call, &this),
            Tail::Jump(label, args) => self.jump(*label, this.values(args), this)?,
            Tail::Case(case) => self.case(case, this)?,
            Tail::Switch(switch) => match self.resolve(this.value(switch.value)) {
                Value::Literal(Atom::Int(number)) => {
                    let arm = switch.arms.iter().find(|arm| arm.0 == number);
                    enter(arm.map_or(&switch.default, |arm| &arm.1), this)
                }
                _ => Control::Memo(this),
            },
            Tail::Raise(atom, effect, _) => {
                self.may_write(Why::Raises)?;
                self.note_dynamic(self.cause(Why::Raises));
                let exception = self.lift(this.value(*atom))?;
                Control::End(Tail::Raise(exception, *effect, self.residual_pos()))
            }
            Tail::Unreachable => Control::End(Tail::Unreachable),
        })
    }

    fn allocate_all(&mut self, stmt: &'p Stmt, this: &mut Activation<'p>) {
        let (first, is_group) = (self.heap.next_id().0, matches!(stmt, Stmt::Rec(_)));
        if is_group {
            let ids = (first..).map(|id| Value::Local(LocalId(id)));
            (this.env).extend(stmt.bindings().iter().map(|it| it.var).zip(ids));
        }
        for binding in stmt.bindings() {
            self.come_to(binding.pos, this);
            let (kind, fields) = self.object(binding, is_group, this);
            let shared = match kind {
                Kind::Thunk(code) if !is_group && fields.is_empty() => self.closed_thunk(code),
                _ => None,
            };
            let value = shared.unwrap_or_else(|| self.allocate(kind, fields));
            if !is_group {
                this.env.push((binding.var, value));
            }
        }
    }

    fn object(&mut self, binding: &'p Binding, is_group: bool, of: &Activation) -> (Kind, Values) {
        let kind = match &binding.object {
            Object::Con(con, fields) => return (Kind::Con(*con), of.values(fields)),
            Object::Fun(_) => Kind::Fun,
            Object::Thunk(_) => Kind::Thunk,
        };
        let code = (self.codes).closure(self.codes[of.code].owner, binding, is_group);
        let captured = self.codes[code].free.iter().map(|&var| of.get(var));
        (kind(code), captured.collect())
    }

    fn jump(&mut self, label: Label, args: Values, mut this: Activation<'p>) -> Step<Control<'p>> {
        let join = self.codes.join(self.codes[this.code].owner, label);
        this.bind(&join.params, args.iter().copied());
        (this.body, this.next) = (&join.body, 0);
        if this.env.len() > CROWDED {
            let point = self.codes.point(this.code, this.body, 0, false);
            let live = self.codes[point].live.iter();
            this.env = live.map(|&var| (var, this.get(var))).collect();
        }
        self.arrive(this, &args, false)
    }

    fn case(&mut self, case: &'p Case, mut this: Activation<'p>) -> Step<Control<'p>> {
        let value = self.resolve(this.value(case.value));
        if let Value::Dynamic(var) = value {
            let ([alt], None) = (&case.alts[..], &case.default) else {
                return Ok(Control::Memo(this));
            };
            self.may_write(Why::Late)?;
            let (cause, pos) = (self.block.cause(var), self.residual_pos());
            self.note_dynamic(cause);
            let fields = alt.fields.iter().map(|it| self.block.var(it.rep(), cause));
            let fields: Vars = fields.collect();
            this.bind(&alt.fields, fields.iter().copied().map(Value::Dynamic));
            self.block.open(var.into(), alt.con, fields, pos);
            return Ok(enter(&alt.body, this));
        }
        let kind = self.kind(value);
        let alt = case.alts.iter().find(|it| kind == Some(Kind::Con(it.con)));
        Ok(match (alt, &case.default) {
            (Some(alt), _) => {
                this.bind(&alt.fields, self.fields(value));
                enter(&alt.body, this)
            }
            _ if self.is_foreign(value) || matches!(kind, Some(Kind::Test(_))) => {
                Control::Memo(this)
            }
            (None, Some(default)) => enter(default, this),
            (None, None) => Control::End(Tail::Unreachable),
        })
    }

    /// `None` if a speculation has met a thunk that only a run can evaluate.
    fn eval(&mut self, value: Value, stack: &mut Stack<'p>) -> Step<Option<Control<'p>>> {
        let mut value = self.resolve(value);
        let known = match (value, self.kind(value)) {
            (Value::Constant(id), _) => self.force_constant(id)?,
            (Value::Dynamic(var), _) => self.block.evaluation(var).map(Value::Dynamic),
            (Value::Local(id), Some(Kind::Thunk(code))) => {
                if self.speculation.is_active() || !self.division.is_delayed(code) {
                    let activation = self.activate(code, value, &[]);
                    let node = self.heap.change(id);
                    *node = Node::new(Kind::Blackhole(code), [], node.at);
                    stack.push(Frame::Update(id));
                    return Ok(Some(Control::Run(activation)));
                }
                value = self
                    .lift_to_var(value, self.cause(Why::Cyclic))
                    .map(Value::Dynamic)?;
                None
            }
            (_, Some(Kind::Blackhole(_))) if self.speculation.is_active() => {
                return Err(Stop::Dynamic);
            }
            (_, Some(Kind::Blackhole(code))) => return Err(self.division.delay(code)),
            _ => Some(value),
        };
        if known.is_none() && self.speculation.is_active() {
            if let Value::Constant(id) = value {
                self.speculation.obstacle =
                    self.cause_of_constant(id).unwrap_or(self.cause(Why::Late));
            }
            return Ok(None);
        }
        let result = match known {
            Some(result) => result,
            None => self.eval_at_run_time(value)?,
        };
        Ok(Some(Control::Give(Values::from_slice(&[result]))))
    }

    fn eval_at_run_time(&mut self, value: Value) -> Step<Value> {
        let atom = self.lift(value)?;
        let cause = self.cause_of(&[atom], Why::Late);
        self.note_dynamic(cause);
        let result = self.emit(Op::Eval(atom), &[Rep::Val], cause)[0];
        if let Value::Dynamic(evaluated) = result {
            (self.block).learn_evaluation(atom.as_var().unwrap_or(evaluated), evaluated);
        }
        Ok(result)
    }

    /// Thunks that would only pass on the value of another become that other.
    fn delay(&mut self, value: Value, stack: &[Frame]) -> Step<Exit> {
        let value = self.resolve(value);
        for frame in stack {
            match frame {
                Frame::Update(thunk) => self.heap.replace(*thunk, value),
                _ => return Err(Stop::Dynamic),
            }
        }
        Ok(Exit::Delayed)
    }
}

fn start_call<'p>(call: &Call, this: &Activation) -> Control<'p> {
    Control::Apply(
        this.value(call.callee),
        this.values(&call.args),
        call.effect,
    )
}

pub fn enter<'p>(body: &'p Body, mut this: Activation<'p>) -> Control<'p> {
    (this.body, this.next) = (body, 0);
    Control::Run(this)
}
