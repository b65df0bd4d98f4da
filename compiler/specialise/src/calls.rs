//! Calls: each is unfolded, or left to the run as a call of the original function.
//!
//! A function that loops is unfolded only if it has something static to work on. Otherwise the
//! optimiser does better with the call, since it can fuse it and shares its clones.

use crate::code::CodeId;
use crate::machine::{Control, Frame, Stack};
use crate::report::Why;
use crate::value::{Kind, Value, Values};
use crate::{Specialiser, Step};
use lazyvm_fleet::{Call, Effect, Op, Pos};
use rustc_hash::FxHashSet;

/// How many objects are searched for a static reference.
const SEARCH: usize = 200;

impl<'p> Specialiser<'p> {
    pub(crate) fn apply(
        &mut self,
        callee: Value,
        mut args: Values,
        effect: Effect,
        stack: &mut Stack<'p>,
    ) -> Step<Control<'p>> {
        let callee = self.resolve(callee);
        let code = match self.node(callee).map(|node| (node.kind, node.at)) {
            Some((Kind::Fun(code), _)) => code,
            Some((Kind::Partial, at)) => {
                if at != Pos::NONE {
                    self.here = at;
                }
                let given = self.fields(callee);
                args.insert_from_slice(0, &given[1..]);
                return Ok(Control::Apply(given[0], args, effect));
            }
            _ => return self.call_at_run_time(callee, &args, effect, stack),
        };
        let arity = self.codes[code].params().len();
        if args.len() < arity {
            args.insert(0, callee);
            let partial = self.allocate(Kind::Partial, args);
            return Ok(Control::Give(Values::from_slice(&[partial])));
        }
        if self.codes[code].binding.is_none()
            && let Some(next) = self.avoid_unfolding(code, callee, &args, effect, stack)?
        {
            return Ok(next);
        }
        if args.len() > arity {
            let rest = args.drain(arity..).collect();
            stack.push(Frame::Apply(rest, effect, self.here));
        }
        self.watch_promises(code, callee, &args)?;
        let activation = self.activate(code, callee, &args);
        let owner = self.effects[self.codes[code].owner.index()];
        let is_recursive = match self.codes[code].binding {
            Some(_) => self.codes[code].is_in_group,
            None => owner.is_recursive,
        };
        self.arrive(activation, &args, is_recursive)
    }

    /// What to do in place of unfolding a global function, if anything.
    fn avoid_unfolding(
        &mut self,
        code: CodeId,
        callee: Value,
        args: &[Value],
        effect: Effect,
        stack: &mut Stack<'p>,
    ) -> Step<Option<Control<'p>>> {
        let (owner, arity) = (self.codes[code].owner, self.codes[code].params().len());
        let summary = self.effects[owner.index()];
        if args.len() == arity
            && effect == Effect::Pure
            && let Some(constant) = self.repeatable_call(code, callee, args)
            && let Some(value) = self.force_constant(constant)?
        {
            return Ok(Some(Control::Give(Values::from_slice(&[value]))));
        }
        let is_dynamic = |&arg: &Value| matches!(self.resolve(arg), Value::Dynamic(_));
        let is_opaque = summary.is_too_large
            || summary.is_library && summary.does_io
            || self.program[owner].hints.dictionary && args.iter().any(is_dynamic);
        if !is_opaque {
            let may_loop = match summary.is_library {
                true => summary.loops,
                false => summary.is_recursive,
            };
            if !may_loop
                || self.speculation.is_active()
                || self.have_static_part(args, summary.is_library)
            {
                return Ok(None);
            }
            // A producer is best left whole unless something here takes its result apart.
            let is_consumed = stack.iter().any(|it| !matches!(it, Frame::Update(_)));
            if let Some(results) = self.try_call(code, callee, args, effect, is_consumed) {
                return Ok(Some(Control::Give(results)));
            }
        }
        self.call_at_run_time(callee, args, effect, stack).map(Some)
    }

    /// For the library, only data and references count.
    fn have_static_part(&mut self, args: &[Value], is_library: bool) -> bool {
        for &arg in args {
            self.settle(arg);
            let mut arg = self.resolve(arg);
            if let Value::Constant(id) = arg {
                if is_library && self.constants[id].is_repeatable {
                    continue;
                }
                let Ok(Some(value)) = self.force_constant(id) else {
                    continue;
                };
                arg = value;
            }
            let counts = match (arg, self.kind(arg)) {
                (Value::Dynamic(_), _) | (_, Some(Kind::Blackhole(_) | Kind::Test(_))) => false,
                (_, Some(Kind::Thunk(_))) => !is_library && self.try_eval(arg),
                _ if !is_library => true,
                (Value::Constant(id), Some(Kind::Con(_))) => self.constants[id].is_data(),
                (Value::Local(_), Some(Kind::Con(_))) => true,
                _ => false,
            };
            if counts {
                return true;
            }
        }
        self.reach_a_reference(args)
    }

    fn reach_a_reference(&mut self, values: &[Value]) -> bool {
        let (mut work, mut seen) = (values.to_vec(), FxHashSet::default());
        while let Some(value) = work.pop() {
            if let Value::Local(id) = value
                && seen.len() < SEARCH
                && seen.insert(id)
            {
                self.clock += 1;
                if matches!(self.heap[id].kind, Kind::Ref | Kind::Borrowed) {
                    return true;
                }
                work.extend_from_slice(&self.heap[id].fields);
            }
        }
        false
    }

    fn call_at_run_time(
        &mut self,
        callee: Value,
        args: &[Value],
        effect: Effect,
        stack: &[Frame],
    ) -> Step<Control<'p>> {
        let does_io = matches!(self.kind(callee), Some(Kind::Fun(code))
            if self.effects[self.codes[code].owner.index()].does_io);
        self.may_write(if does_io { Why::Io } else { Why::Late })?;
        let (callee, args) = (self.lift(callee)?, self.lift_all(args)?);
        let cause = match does_io {
            true => self.cause(Why::Io),
            false => {
                // The last argument of an action is only a token.
                let telling = args
                    .len()
                    .saturating_sub(usize::from(effect != Effect::Pure));
                self.cause_of(&[&[callee], &args[..telling]].concat(), Why::Late)
            }
        };
        self.note_dynamic(cause);
        let call = Op::Call(Call {
            callee,
            args,
            effect,
        });
        Ok(Control::Give(self.emit(call, &self.expected(stack), cause)))
    }
}
