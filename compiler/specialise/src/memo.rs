//! Gives each state that the machine meets one residual function.
//!
//! Note [Memo points]
//! A block ends at a dynamic branch, or at the head of a loop that the division names. Its state
//! includes the stack, so the function for that state does all that remains to be done: each
//! branch goes on with its own copy of the static store, and the call is a tail call. Branches
//! join again at the next memo point where their states are equal.
//!
//! A recursion would make the stack grow for ever, so the division *cuts* it at a frame. The
//! frames above become an ordinary call, whose result is dynamic. A thunk that both sides can
//! reach is lifted first. A reference that both can reach is *lent*: the callee gets a copy to
//! read. If it writes that or lets it escape, the region is lifted at every cut from then on.

use crate::block::Block;
use crate::code::{CodeId, tail_pos};
use crate::division::Versions;
use crate::machine::{Activation, Control, Exit, Stack, enter};
use crate::report::{Cause, Why};
use crate::state::State;
use crate::value::{Kind, LocalId, Node, Value, Values};
use crate::{Specialiser, Step};
use lazyvm_fleet::{Alt, Atom, Atoms, Body, Call, Case, Con, Def, Effect, Function, GlobalId, Op};
use lazyvm_fleet::{Inline, Rep, Reps, Supply, Switch, Tail, Var, Vars};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::rc::Rc;

/// One pass over a root. See Note [Binding times].
#[derive(Default)]
pub struct Pass {
    functions: FxHashMap<Rc<State>, GlobalId>,
    pub data: FxHashMap<(Con, Atoms), GlobalId>,
    pub tasks: VecDeque<Task>,
    /// The globals that it has added.
    pub made: Vec<GlobalId>,
    pub size: usize,
    pub versions: Versions,
    pub promises: crate::promises::Promises,
    pub times: crate::report::Times,
}

/// A residual function that has yet to be written.
pub struct Task {
    pub global: GlobalId,
    pub state: Rc<State>,
    /// Why each parameter is dynamic.
    pub causes: Vec<Cause>,
    pub lineage: u64,
}

impl<'p> Specialiser<'p> {
    pub(crate) fn memo_point(
        &mut self,
        top: Activation<'p>,
        stack: &mut Stack<'p>,
    ) -> Step<Control<'p>> {
        self.may_write(Why::Late)?;
        let mut frames = Vec::from_iter(stack.iter().map(|frame| self.freeze(frame)));
        let mut cut =
            (frames.iter().rposition(|it| self.division.cuts_at(it))).map_or(0, |at| at + 1);
        while cut > 0 && frames.get(cut).is_some_and(|it| it.kind == Kind::Update) {
            cut += 1;
        }
        frames.push(self.freeze_activation(&top, false));
        let mut callee = frames.split_off(cut);
        stack.truncate(cut);
        self.prepare(&mut callee, false)?;
        let lent = self.separate(&frames, &callee)?;
        let results = self.expected(stack);
        let call = self.call_for(callee, &lent, results.clone(), top.code)?;
        let cause = self.cause_of(&call.args, Why::Late);
        Ok(Control::Give(self.emit(Op::Call(call), &results, cause)))
    }

    /// The call that is the body of a lifted closure.
    pub(crate) fn call_for_closure(&mut self, mut frames: Vec<Node>, code: CodeId) -> Step<Call> {
        self.prepare(&mut frames, true)?;
        let results = Reps::from_slice(&[Rep::Val]);
        self.call_for(frames, &FxHashSet::default(), results, code)
    }

    /// Brings all that some frames reach into line with the division. If they `run_later`,
    /// no thunk or reference stays static. See Note [Lifting].
    fn prepare(&mut self, frames: &mut [Node], run_later: bool) -> Step<()> {
        let mut work = Vec::new();
        for frame in frames.iter_mut().filter(|it| it.kind != Kind::Update) {
            frame.fields = self.prepare_fields(frame, run_later)?;
            work.extend_from_slice(&frame.fields);
        }
        let mut seen = FxHashSet::default();
        while let Some(value) = work.pop() {
            if let Value::Local(id) = self.resolve(value)
                && seen.insert(id)
            {
                self.spend(1)?;
                let node = self.heap[id].clone();
                let fields = self.prepare_fields(&node, run_later)?;
                work.extend_from_slice(&fields);
                // It may have been lifted or evaluated meanwhile, as a part of its own fields.
                if self.heap[id].kind == node.kind {
                    self.heap.change(id).fields = fields;
                }
            }
        }
        Ok(())
    }

    fn prepare_fields(&mut self, holder: &Node, run_later: bool) -> Step<Values> {
        let mut fields = holder.fields.clone();
        for (index, field) in fields.iter_mut().enumerate() {
            self.settle(*field);
            let value = self.resolve(*field);
            let kind = self.kind(value);
            if let Some(cause) = self.reason_to_forget(holder, index, kind)
                && !matches!(kind, Some(Kind::Blackhole(_)))
            {
                *field = Value::Dynamic(self.lift_to_var(value, cause)?);
            } else if run_later && self.has_state(value) || self.is_dynamic_selector(value) {
                self.lift(value)?;
            }
        }
        Ok(fields)
    }

    fn has_state(&self, value: Value) -> bool {
        matches!(value, Value::Local(id)
            if !matches!(self.heap[id].kind, Kind::Con(_) | Kind::Fun(_) | Kind::Partial | Kind::Test(_)))
    }

    /// The collector can reduce such a thunk only if it is built. See Note [Selector thunks].
    fn is_dynamic_selector(&self, value: Value) -> bool {
        matches!(self.as_selector(value), Some((_, Value::Dynamic(_), ..)))
    }

    /// Lifts what the two sides of a cut must not both own, and yields what is lent.
    fn separate(&mut self, caller: &[Node], callee: &[Node]) -> Step<FxHashSet<LocalId>> {
        let mut held = FxHashSet::from_iter(self.reachable(caller));
        let updates = caller.iter().filter(|frame| frame.kind == Kind::Update);
        held.extend(updates.filter_map(|frame| match frame.fields[0] {
            Value::Local(thunk) => Some(thunk),
            _ => None,
        }));
        if held.is_empty() {
            return Ok(held);
        }
        let running = callee.iter().filter(|frame| frame.kind == Kind::Update);
        let mut used = Vec::from_iter(running.map(|frame| frame.fields[0]));
        used.extend(self.reachable(callee).into_iter().map(Value::Local));
        for value in used {
            let Value::Local(id) = value else { continue };
            let node = &self.heap[id];
            let must_lift = match node.kind {
                Kind::Ref | Kind::Borrowed => !self.division.lends(node.at),
                Kind::Thunk(_) | Kind::Blackhole(_) | Kind::Moved => true,
                _ => false,
            };
            if must_lift && held.contains(&id) {
                if node.kind == Kind::Ref {
                    self.note_dynamic_reference(node.at, self.cause(Why::Written));
                }
                self.lift(value)?;
            }
        }
        Ok(held)
    }

    fn call_for(
        &mut self,
        frames: Vec<Node>,
        lent: &FxHashSet<LocalId>,
        results: Reps,
        code: CodeId,
    ) -> Step<Call> {
        let (state, vars) = self.capture(frames, lent, results);
        let global = match self.pass.functions.get(&state) {
            Some(&global) => {
                // Paths that have joined stay joined, or the optimiser would copy what follows.
                if self.stands_at_branch(&state) {
                    self.globals[global.index()].hints.inline = Inline::Never;
                }
                global
            }
            None => {
                let state = Rc::new(state);
                self.admit(&state, code)?;
                let global = self.add_residual(Def::Extern(None));
                self.pass.functions.insert(state.clone(), global);
                self.pass.tasks.push_back(Task {
                    global,
                    state,
                    causes: vars.iter().map(|&var| self.block.cause(var)).collect(),
                    lineage: self.pass.promises.lineage,
                });
                global
            }
        };
        Ok(Call {
            callee: Atom::Global(global),
            args: vars.into_iter().map(Atom::Var).collect(),
            // `effects::mark_calls` sets it.
            effect: Effect::Pure,
        })
    }

    pub(crate) fn write_function(&mut self, task: &Task) -> Step<(Function, Supply)> {
        self.block = Block::new(task.causes.clone(), task.state.results.clone());
        let (control, stack) = self.start(task);
        let body = match control {
            Control::Run(top) if let Some(operand) = self.tested(&top) => {
                let value = self.lift(operand)?;
                let mut body = self.block.finish(Tail::Unreachable);
                body.tail = self.write_branch(task, top, value)?;
                body
            }
            _ => self.write_block(control, stack)?,
        };
        let function = Function {
            results: task.state.results.clone(),
            ..Function::new(task.state.vars(), body)
        };
        Ok((function, self.block.supply))
    }

    fn start(&mut self, task: &Task) -> (Control<'p>, Stack<'p>) {
        self.pass.promises.lineage = task.lineage;
        self.deadline = self.clock + self.step_limit() / 4 + task.state.nodes.len() as u64;
        self.restore(&task.state)
    }

    fn stands_at_branch(&self, state: &State) -> bool {
        matches!(state.nodes[state.frames - 1].kind, Kind::At(point) if {
            let point = &self.codes[point];
            point.next == point.body.stmts.len()
                && matches!(point.body.tail, Tail::Case(_) | Tail::Switch(_))
        })
    }

    /// The operand, if an activation stands at a dynamic branch.
    fn tested(&self, top: &Activation) -> Option<Value> {
        let operand = match &top.body.tail {
            _ if top.next < top.body.stmts.len() => return None,
            Tail::Case(case) => case.value,
            Tail::Switch(switch) => switch.value,
            _ => return None,
        };
        let value = top.value(operand);
        let is_test = matches!(self.kind(value), Some(Kind::Test(_)));
        (is_test || matches!(value, Value::Dynamic(_)) || self.is_foreign(value)).then_some(value)
    }

    fn write_branch(&mut self, task: &Task, mut top: Activation<'p>, value: Atom) -> Step<Tail> {
        self.come_to(tail_pos(&top.body.tail), &mut top);
        let (cause, pos) = (self.cause_of(&[value], Why::Io), self.residual_pos());
        self.note_dynamic(cause);
        let mut arm = |bound: &[Var], body: &'p Body| {
            let (Control::Run(mut top), stack) = self.start(task) else {
                unreachable!("it stands at a branch")
            };
            let fields: Vars = bound
                .iter()
                .map(|it| self.block.var(it.rep(), cause))
                .collect();
            top.bind(bound, fields.iter().copied().map(Value::Dynamic));
            Ok((fields, self.write_block(enter(body, top), stack)?))
        };
        Ok(match &top.body.tail {
            Tail::Case(case) => {
                let alts = case.alts.iter().map(|alt| {
                    let (con, (fields, body)) = (alt.con, arm(&alt.fields, &alt.body)?);
                    Ok(Alt { con, fields, body })
                });
                let alts = alts.collect::<Step<_>>()?;
                let default = case.default.as_ref().map(|body| arm(&[], body));
                Tail::Case(Box::new(Case {
                    value,
                    alts,
                    default: default.transpose()?.map(|it| it.1),
                    pos,
                }))
            }
            Tail::Switch(switch) => {
                let arms =
                    (switch.arms.iter()).map(|(number, body)| Ok((*number, arm(&[], body)?.1)));
                Tail::Switch(Box::new(Switch {
                    value,
                    arms: arms.collect::<Step<_>>()?,
                    default: arm(&[], &switch.default)?.1,
                }))
            }
            _ => unreachable!("it stands at a branch"),
        })
    }

    fn write_block(&mut self, control: Control<'p>, stack: Stack<'p>) -> Step<Body> {
        let tail = match self.drive(control, stack)? {
            Exit::Results(values) => Tail::Return(self.lift_all(&values)?),
            Exit::Tail(tail) => tail,
            Exit::Delayed => unreachable!("this is no speculation"),
        };
        self.check_block_size()?;
        self.pass.size += self.block.size + 1;
        Ok(self.block.finish(tail))
    }
}
