//! Objects that exist once in a run: the program's globals, and what their values hold.
//!
//! Invariants:
//! - A constant holds only constants and literals, and is never a reference.
//! - A constant thunk is evaluated either by a speculation or by the run. Once a global has been
//!   written that computes it, it is dynamic for good, so no work is done twice.
//! - The exception is a *repeatable* one: a dictionary, a string literal or a constant of the
//!   library. The run makes its own copy, which the optimiser knows what to do with.

use crate::code::CodeId;
use crate::machine::{Control, Exit};
use crate::report::{Cause, Why};
use crate::speculate::Allowance;
use crate::value::{ConstantId, Kind, LocalId, Node, Value, Values};
use crate::{Specialiser, Step, Stop};
use dashu_int::IBig;
use lazyvm_fleet::{Atom, Body, Def, Effect, GlobalId, Pos, Rep, Role, Tail};
use rustc_hash::{FxHashMap, FxHashSet};

/// Constants that wait for each other's values.
const MOST_NESTED: usize = 200;
/// The objects in the value of one constant, and the thunks that settling it may evaluate.
const MOST_OBJECTS: usize = 20_000;
const MOST_THUNKS: usize = 4_000;
/// How many constants one piece of code may yield. The first bounds the static part of an
/// endless list.
const MOST_UNSETTLED: usize = 32;
const MOST_SETTLED: usize = 2_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    Untried,
    Busy,
    /// The value of a repeatable thunk. Any other thunk is replaced by its value.
    Known(Value),
    Dynamic,
}

pub struct Constant {
    pub node: Node,
    pub progress: Progress,
    /// Why it is dynamic, if a speculation has found that out.
    pub cause: Option<Cause>,
    /// The global that stands for it in the residual program.
    pub global: Option<GlobalId>,
    /// The repeatable thunk that it is the value of.
    pub origin: Option<ConstantId>,
    pub is_repeatable: bool,
    pub is_dictionary: bool,
    /// It is one of finitely many, so a loop that walks such constants has finitely many states.
    pub is_finite: bool,
    /// It was given with `--static`.
    pub is_given: bool,
}

impl Constant {
    /// Whether a function may be specialised on it without end, and to some purpose.
    pub fn is_data(&self) -> bool {
        self.is_finite && !self.is_dictionary && matches!(self.node.kind, Kind::Con(_))
    }
}

#[derive(Default)]
pub struct Constants {
    all: Vec<Constant>,
    /// The constant that each new global stands for.
    pub of_global: FxHashMap<GlobalId, ConstantId>,
    integers: FxHashMap<ConstantId, IBig>,
    integer_ids: FxHashMap<IBig, ConstantId>,
    calls: FxHashMap<Values, ConstantId>,
    closed: FxHashMap<CodeId, Option<Value>>,
    /// For each thunk's code, how many of its values have not settled, and how many have.
    yields: FxHashMap<Kind, [usize; 2]>,
}

/// The value of an atom that is not a variable.
pub fn closed(atom: Atom) -> Value {
    match atom {
        Atom::Global(id) => Value::Constant(ConstantId(id.0)),
        _ => Value::Literal(atom),
    }
}

impl Constants {
    fn add(&mut self, node: Node) -> ConstantId {
        self.all.push(Constant {
            node,
            progress: Progress::Untried,
            cause: None,
            global: None,
            origin: None,
            is_repeatable: false,
            is_dictionary: false,
            is_finite: true,
            is_given: false,
        });
        ConstantId(self.all.len() as u32 - 1)
    }

    pub fn integer(&mut self, integer: IBig) -> Value {
        if let Some(&id) = self.integer_ids.get(&integer) {
            return Value::Constant(id);
        }
        let id = self.add(Node::new(Kind::Leaf, [], Pos::NONE));
        self[id].is_finite = false;
        self.integers.insert(id, integer.clone());
        self.integer_ids.insert(integer, id);
        Value::Constant(id)
    }
}

impl std::ops::Index<ConstantId> for Constants {
    type Output = Constant;

    fn index(&self, id: ConstantId) -> &Constant {
        &self.all[id.0 as usize]
    }
}

impl std::ops::IndexMut<ConstantId> for Constants {
    fn index_mut(&mut self, id: ConstantId) -> &mut Constant {
        &mut self.all[id.0 as usize]
    }
}

impl<'p> Specialiser<'p> {
    pub(crate) fn add_globals(&mut self) {
        for id in self.program.ids() {
            let (global, summary) = (&self.program[id], self.effects[id.index()]);
            let (kind, fields) = match &global.def {
                Def::Fun(_) => (Kind::Fun(self.codes.global(id)), &[][..]),
                Def::Thunk(_) => (Kind::Thunk(self.codes.global(id)), &[][..]),
                Def::Con(con, fields) => (Kind::Con(*con), &fields[..]),
                _ => (Kind::Leaf, &[][..]),
            };
            let node = Node::new(kind, fields.iter().copied().map(closed), Pos::NONE);
            let constant = self.constants.add(node);
            if let Def::Integer(integer) = &global.def {
                self.constants.integers.insert(constant, integer.clone());
            }
            let is_literal = global
                .def
                .body()
                .is_some_and(|it| self.literal(it).is_some());
            // The promises that it makes must be kept by the code for its value.
            let is_entry = matches!(kind, Kind::Thunk(code) if self.is_marked(code));
            let constant = &mut self.constants[constant];
            constant.global = Some(id);
            constant.is_dictionary = global.hints.dictionary;
            constant.is_repeatable = matches!(kind, Kind::Thunk(_))
                && (summary.is_library || global.hints.dictionary || is_literal);
            // A second copy of the library's state would be seen.
            if is_entry
                || summary.is_too_large
                || summary.is_library && (summary.does_io || summary.makes_state)
                || global.hints.role == Some(Role::Memo)
                || matches!(global.def, Def::Extern(None))
            {
                constant.progress = Progress::Dynamic;
            }
        }
    }

    fn original(&self, value: Value) -> Option<&'p Def> {
        let Value::Constant(id) = value else {
            return None;
        };
        Some(&self.program.globals.get(id.0 as usize)?.def)
    }

    pub(crate) fn bytes(&self, value: Value) -> Option<&'p [u8]> {
        match self.original(value)? {
            Def::Bytes(bytes) => Some(bytes),
            _ => None,
        }
    }

    pub(crate) fn large_integer(&self, value: Value) -> Option<&IBig> {
        match value {
            Value::Constant(id) => self.constants.integers.get(&id),
            _ => None,
        }
    }

    /// Whether it is an extern that may be of any kind.
    pub(crate) fn is_foreign(&self, value: Value) -> bool {
        matches!(self.original(value), Some(Def::Extern(None)))
    }

    /// The function and the bytes, if all that a body does is to decode a literal.
    fn literal(&self, body: &Body) -> Option<Values> {
        let Tail::Call(call, _) = &body.tail else {
            return None;
        };
        let ([], Atom::Global(function), &[bytes @ Atom::Global(_)]) =
            (&body.stmts[..], call.callee, &call.args[..])
        else {
            return None;
        };
        (self.effects[function.index()].is_library
            && call.effect == Effect::Pure
            && self.program[function].def.arity() == Some(1)
            && self.bytes(closed(bytes)).is_some())
        .then(|| Values::from_slice(&[call.callee, bytes].map(closed)))
    }

    /// The constant for a pure call that makes a dictionary or decodes a literal.
    pub(crate) fn repeatable_call(
        &mut self,
        code: CodeId,
        callee: Value,
        args: &[Value],
    ) -> Option<ConstantId> {
        let owner = self.codes[code].owner;
        let is_dictionary = self.program[owner].hints.dictionary;
        let is_literal = matches!(*args, [bytes] if self.bytes(bytes).is_some())
            && self.effects[owner.index()].is_library;
        if !(is_dictionary || is_literal) || self.codes[code].results() != [Rep::Val] {
            return None;
        }
        let call = std::iter::once(callee).chain(args.iter().map(|&arg| self.resolve(arg)));
        let call: Values = call.collect();
        let is_closed = |it: &Value| matches!(it, Value::Constant(_) | Value::Literal(_));
        (call.iter().all(is_closed)).then(|| self.delayed_call(call, is_dictionary))
    }

    fn delayed_call(&mut self, call: Values, is_dictionary: bool) -> ConstantId {
        if let Some(&id) = self.constants.calls.get(&call) {
            return id;
        }
        let id = (self.constants).add(Node::new(Kind::Call, call.clone(), Pos::NONE));
        self.constants[id].is_repeatable = true;
        self.constants[id].is_dictionary = is_dictionary;
        self.constants.calls.insert(call, id);
        id
    }

    /// A constant for all the thunks of code with no free variable, if their value is a
    /// literal, a declared static argument, or finite data with no thunk left in it.
    pub(crate) fn closed_thunk(&mut self, code: CodeId) -> Option<Value> {
        if let Some(&known) = self.constants.closed.get(&code) {
            return known;
        }
        self.constants.closed.insert(code, None);
        let node = Node::new(Kind::Thunk(code), [], self.here);
        let id = if let Some(call) = self.literal(self.codes[code].body) {
            self.delayed_call(call, false)
        } else if self.is_marked(code) {
            let id = self.constants.add(node);
            self.constants[id].is_given = true;
            id
        } else {
            let id = self.constants.add(node);
            let allowance = Allowance {
                thunks: MOST_THUNKS,
                ..self.local_allowance()
            };
            self.evaluate(id, allowance, true).ok()?;
            let parts = &self.constants.all[id.0 as usize..];
            if parts.iter().any(|it| is_pending(it) && !it.is_repeatable) {
                return None;
            }
            id
        };
        (self.constants.closed).insert(code, Some(Value::Constant(id)));
        Some(Value::Constant(id))
    }

    fn constant_allowance(&self) -> Allowance {
        Allowance {
            steps: self.step_limit(),
            thunks: MOST_THUNKS,
        }
    }

    /// The value, or `None` if only a run can find it.
    pub(crate) fn force_constant(&mut self, id: ConstantId) -> Step<Option<Value>> {
        let constant = &self.constants[id];
        let is_nested = self.speculation.is_active();
        match constant.progress {
            Progress::Dynamic if !matches!(constant.node.kind, Kind::Fun(_)) => return Ok(None),
            Progress::Known(value) => return Ok(Some(value)),
            _ if !is_pending(constant) => return Ok(Some(self.resolve(Value::Constant(id)))),
            Progress::Busy => return Err(Stop::Busy),
            _ if self.speculation.depth > MOST_NESTED => return Err(Stop::Busy),
            _ => {}
        }
        match self.evaluate(id, self.constant_allowance(), false) {
            Ok(value) => Ok(Some(value)),
            Err(Stop::Busy) if is_nested => Err(Stop::Busy),
            Err(_) => {
                self.constants[id].progress = Progress::Dynamic;
                Ok(None)
            }
        }
    }

    /// Gives a thunk that the residual program mentions its last chance to be static.
    pub(crate) fn decide(&mut self, id: ConstantId) {
        let constant = &self.constants[id];
        if is_pending(constant)
            && constant.progress == Progress::Untried
            && !constant.is_repeatable
            && self.evaluate(id, self.constant_allowance(), true).is_err()
        {
            self.constants[id].progress = Progress::Dynamic;
        }
    }

    fn evaluate(&mut self, id: ConstantId, allowance: Allowance, must_settle: bool) -> Step<Value> {
        let (kind, thunk) = (self.constants[id].node.kind, Value::Constant(id));
        let [unsettled, settled] = self
            .constants
            .yields
            .get(&kind)
            .copied()
            .unwrap_or_default();
        let is_spent = unsettled >= MOST_UNSETTLED || settled >= MOST_SETTLED;
        if kind != Kind::Call && (is_spent || must_settle && unsettled > 0)
            || self.speculation.depth > MOST_NESTED
        {
            return Err(Stop::OutOfSteps);
        }
        self.constants[id].progress = Progress::Busy;
        let (mark, first) = (self.heap.mark(), self.heap.next_id());
        let outcome = self.attempt(allowance.steps, |this| {
            this.here = Pos::NONE;
            let call = this.fields(thunk);
            let start = match (kind, call.first().and_then(|&it| this.kind(it))) {
                (Kind::Thunk(code), _) => this.activate(code, thunk, &[]),
                (_, Some(Kind::Fun(code))) => this.activate(code, call[0], &call[1..]),
                _ => return Err(Stop::Dynamic),
            };
            let Exit::Results(values) = this.drive(Control::Run(start), Vec::new())? else {
                return Err(Stop::Dynamic);
            };
            // The methods of a dictionary wait until they are used.
            let is_settled = this.constants[id].is_dictionary
                || (unsettled == 0 || kind == Kind::Call)
                    && (this.attempt(allowance.steps, |it| {
                        it.settle_parts(&values, first, allowance)
                    }))
                    .is_ok();
            if must_settle && !is_settled {
                return Err(Stop::OutOfSteps);
            }
            Ok((this.promote(values[0], is_settled, id)?, is_settled))
        });
        self.heap.undo(mark);
        self.constants[id].progress = Progress::Untried;
        self.constants[id].cause = match (&outcome, kind) {
            (Err(Stop::OutOfSteps), Kind::Thunk(code)) => {
                Some(Cause::new(Why::Slow, self.codes[code].pos()))
            }
            (Err(_), _) => Some(self.speculation.obstacle).filter(|it| it.at != Pos::NONE),
            _ => None,
        };
        let (value, is_settled) = outcome?;
        self.constants.yields.entry(kind).or_default()[usize::from(is_settled)] += 1;
        let constant = &mut self.constants[id];
        match constant.is_repeatable {
            true => constant.progress = Progress::Known(value),
            false => constant.node = Node::new(Kind::Moved, [value], constant.node.at),
        }
        Ok(value)
    }

    /// Copies the value of `thunk` from the heap, and makes each object in it a constant.
    fn promote(&mut self, value: Value, is_finite: bool, thunk: ConstantId) -> Step<Value> {
        let first = self.constants.all.len();
        let (mut order, mut ids) = (Vec::<LocalId>::new(), FxHashMap::default());
        let mut rename = |value: Value, order: &mut Vec<LocalId>| match self.resolve(value) {
            Value::Local(id) => Value::Constant(*ids.entry(id).or_insert_with(|| {
                order.push(id);
                ConstantId((first + order.len() - 1) as u32)
            })),
            other => other,
        };
        let (result, mut nodes) = (rename(value, &mut order), Vec::new());
        let mut held = FxHashSet::default();
        while let Some(&id) = order.get(nodes.len()) {
            let mut node = self.heap[id].clone();
            // The collector does not reduce selectors that are globals, so one part of a shared
            // thunk's value would keep the others alive.
            let captured = node
                .fields
                .iter()
                .filter(|_| matches!(node.kind, Kind::Thunk(_)));
            let shares = captured.map(|&it| self.resolve(it)).any(|it| {
                matches!((it, self.kind(it)), (Value::Local(_), Some(Kind::Thunk(_))))
                    && !held.insert(it)
            });
            if node.kind == Kind::Ref || shares || nodes.len() > MOST_OBJECTS {
                self.speculation.obstacle = Cause::new(Why::Late, node.at);
                return Err(Stop::Dynamic);
            }
            (node.fields.iter_mut()).for_each(|field| *field = rename(*field, &mut order));
            nodes.push(node);
        }
        self.clock += nodes.len() as u64;
        for node in nodes {
            let id = self.constants.add(node);
            self.constants[id].is_finite = is_finite;
            if result == Value::Constant(id) && self.constants[thunk].is_repeatable {
                self.constants[id].origin = Some(thunk);
                self.constants[id].is_dictionary = self.constants[thunk].is_dictionary;
            } else if result == Value::Constant(id)
                && matches!(self.constants[id].node.kind, Kind::Con(_))
                && self.original(Value::Constant(thunk)).is_some()
            {
                // Data keeps the name of the constant that it is the value of.
                self.constants[id].global = self.constants[thunk].global;
            }
        }
        Ok(result)
    }
}

/// Whether it is a thunk that has not been replaced by a value.
fn is_pending(constant: &Constant) -> bool {
    matches!(constant.node.kind, Kind::Thunk(_) | Kind::Call)
}
