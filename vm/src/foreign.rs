//! Calls from the guest to the host, and the closures that the host makes.
//!
//! While the host works, the call waits in a frame (Note [Calls that wait]). That keeps its
//! arguments, and lets it be made again if a stop ends it.

use crate::call::{Exit, Leaving};
use crate::frame::INTERPRETED_HEAD_WORDS;
use crate::interpret::evaluated;
use crate::layout::Source;
use crate::machine::{Machine, Step};
use crate::options::Stop;
use crate::retry;
use crate::root::Root;
use lazyvm_gc::{Cell, Collection, Header, Object, Value};
use lazyvm_lir::abi::cell;
use std::any::Any;
use std::sync::Arc;

/// What the host keeps with a closure.
pub type Payload = Arc<dyn Any + Send + Sync>;

/// Bit `n` asks for argument `n` to be evaluated before the call. That takes the guest's
/// stack, where the host's own evaluation would nest on the host's.
pub type Strictness = u64;

pub enum Callee {
    /// By its place among the program's externs.
    Import(usize),
    Closure(Payload),
}

/// The guest waits for a host function.
pub struct HostCall {
    pub callee: Callee,
    /// Of its arguments.
    pub count: usize,
    /// Tells it from every other call, of this machine or another.
    ticket: (u64, u64),
}

pub enum Reply {
    Return(Root),
    /// Return its value.
    Evaluate(Root),
    Raise(Root),
    Stop(Stop),
}

struct Closure {
    object: Object,
    strictness: Strictness,
    payload: Payload,
}

#[derive(Default)]
pub struct Foreign {
    imports: Option<Arc<[Strictness]>>,
    /// The calls that wait, each with the number of boundaries below it.
    waiting: Vec<(u64, usize)>,
    call_count: u64,
    /// A closure's one word is its index here.
    closures: Vec<Option<Closure>>,
    vacant: Vec<usize>,
    young: Vec<usize>,
    /// Dropping one runs the host's code, which must not happen inside the machine.
    dead: Vec<Payload>,
}

impl Foreign {
    /// Lets go of the closures that a collection did not reach.
    ///
    /// # Safety
    /// The collection must have had all its roots.
    pub unsafe fn sweep(&mut self, collection: &mut Collection) {
        if collection.is_major() {
            self.young = (0..self.closures.len()).collect();
        }
        self.young.retain(|&index| {
            let Some(closure) = &mut self.closures[index] else {
                return false;
            };
            // SAFETY: each collection that could move or free the object has come here.
            let Some((object, is_old)) = (unsafe { collection.fate(closure.object) }) else {
                self.dead
                    .extend(self.closures[index].take().map(|it| it.payload));
                self.vacant.push(index);
                return false;
            };
            closure.object = object;
            !is_old
        });
    }

    #[inline]
    pub fn drop_dead(&mut self) {
        self.dead.clear();
    }

    fn closure(&self, function: Value) -> &Closure {
        let object = function.as_object().expect("the closure is an object");
        // SAFETY: only `new_function` makes an object with this cell, and it is live.
        let index = unsafe { object.get(0) }.0 as usize;
        self.closures[index].as_ref().expect("the closure is live")
    }
}

impl Machine {
    /// There is one for each of the program's externs. Without this, none is strict.
    pub fn set_strictness(&mut self, imports: Arc<[Strictness]>) {
        self.foreign.imports = Some(imports);
    }

    /// A function whose calls come to the host. The payload is dropped once it is unreachable.
    ///
    /// # Panics
    /// Without parameters, or with more than Fleet allows.
    pub fn new_function(
        &mut self,
        arity: usize,
        strictness: Strictness,
        payload: Payload,
    ) -> Result<Root, Stop> {
        assert!((1..=lazyvm_fleet::limits::ARITY).contains(&arity));
        self.prepare_to_allocate()?;
        let foreign = &mut self.foreign;
        let index = foreign.vacant.pop().unwrap_or_else(|| {
            foreign.closures.push(None);
            foreign.closures.len() - 1
        });
        let header = Header::function(cell::HOST, arity as u8, 0, 1);
        let object = self.heap.new_object(header, &[Value(index as u64)]);
        foreign.young.push(index);
        foreign.closures[index] = Some(Closure {
            object,
            strictness,
            payload,
        });
        Ok(self.root(object.value()))
    }

    pub(crate) fn call_closure(&mut self) -> Result<Step, Stop> {
        let function = self.area.value(0);
        let strictness = self.foreign.closure(function).strictness;
        self.call_host(cell::HOST, arity_of(function), strictness)
    }

    #[inline]
    pub(crate) fn call_import(&mut self, cell: Cell, number: u32, arity: u8) -> Result<Step, Stop> {
        let imports = self.foreign.imports.as_deref().unwrap_or_default();
        let strictness = imports.get(number as usize).copied().unwrap_or(0);
        // A known call passes no closure.
        self.area.set_word(0, Value::UNIT.0);
        self.call_host(cell, arity.into(), strictness)
    }

    #[inline]
    fn call_host(
        &mut self,
        cell: Cell,
        arity: usize,
        strictness: Strictness,
    ) -> Result<Step, Stop> {
        self.interrupt.check_stop()?;
        let frame_bytes = retry::frame_bytes(1 + arity);
        if self.area.sp().saturating_sub(frame_bytes) < self.stack_limit() {
            self.reserve_stack(frame_bytes)?;
        }
        // SAFETY: there is room, and a host function takes only values.
        unsafe { self.put_off(cell, 1 + arity, true) };
        for index in (0..arity.min(64)).filter(|index| strictness >> index & 1 != 0) {
            let value = self.area.value(1 + index);
            if evaluated(value).is_err() {
                return Ok(self.force(value));
            }
        }
        self.leaving = Leaving::Host(cell, arity);
        Ok(Step::Leave)
    }

    #[inline(always)]
    pub(crate) fn host_call(&mut self, cell: Cell, count: usize) -> HostCall {
        let foreign = &mut self.foreign;
        foreign.call_count += 1;
        (foreign.waiting).push((foreign.call_count, self.boundaries.len()));
        HostCall {
            callee: match self.loader.entry(cell).source {
                Source::Import { number, .. } => Callee::Import(number as usize),
                _ => Callee::Closure(foreign.closure(self.area.value(0)).payload.clone()),
            },
            count,
            ticket: (self.id, foreign.call_count),
        }
    }

    /// Whether the call's frame is at the top of the stack. If so, so is no other's.
    #[inline]
    fn waits_for(&self, call: &HostCall) -> bool {
        call.ticket.0 == self.id
            && self.foreign.waiting.last() == Some(&(call.ticket.1, self.boundaries.len()))
    }

    /// # Panics
    /// Unless the guest waits for this call before any other, and it has that argument.
    #[inline(always)]
    pub fn argument(&mut self, call: &HostCall, index: usize) -> Root {
        assert!(self.waits_for(call) && index < call.count);
        if self.broken.is_some() {
            return self.unit();
        }
        let words = self.area.sp() as *const Value;
        // SAFETY: the call's frame is at the top of the stack.
        self.root(unsafe { *words.add(INTERPRETED_HEAD_WORDS + 1 + index) })
    }

    /// Answers the call in `exit`, and puts the next exit in its place, which saves a copy.
    ///
    /// # Panics
    /// Unless the guest waits for that call before any other.
    #[inline(always)]
    pub fn resume(&mut self, exit: &mut Exit, reply: Reply) {
        let Exit::Host(call) = exit else {
            panic!("the guest waits for no call")
        };
        assert!(self.waits_for(call), "the guest waits for another call");
        self.foreign.waiting.pop();
        if let Some(stop) = self.broken.clone() {
            *exit = self.stopped(stop);
            return;
        }
        let (Reply::Return(root) | Reply::Evaluate(root) | Reply::Raise(root)) = &reply else {
            let Reply::Stop(stop) = reply else {
                unreachable!("it is none of the others")
            };
            self.unfinished = None;
            *exit = self.stopped(stop);
            return;
        };
        let value = self.value_of(root);
        self.leave_frame(retry::frame_bytes(1 + call.count));
        self.area.set_word(0, value.0);
        let step = match reply {
            Reply::Evaluate(_) => self.force(value),
            Reply::Raise(_) => Step::Call(cell::RAISE),
            _ => Step::Return,
        };
        drop(reply);
        match self.execute(step) {
            Ok(Leaving::Host(cell, count)) => *exit = Exit::Host(self.host_call(cell, count)),
            other => *exit = self.exit_for(other),
        }
    }
}

pub fn arity_of(function: Value) -> usize {
    let object = function.as_object().expect("the closure is an object");
    // SAFETY: the closure of a call is live.
    unsafe { object.header() }.flag().into()
}
