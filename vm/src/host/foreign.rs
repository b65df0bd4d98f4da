//! Calls from the guest to the host, and the closures that the host makes.
//!
//! While the host works, the call waits in a frame (Note [Calls that wait]). That keeps its
//! arguments, and lets it be made again if a stop ends it.

use super::{Calls, Leaving, Root};
use crate::base::{Live, Stop};
use crate::code::Source;
use crate::exec::{INTERPRETED_HEAD_WORDS, Mutator, Step, arity_of, retry_frame_bytes};
use lazyvm_gc::{Cell, Collection, Header, Heap, Object, Value};
use lazyvm_lir::abi::cell;
use std::any::Any;
use std::sync::Arc;

/// So many new closures of the host bring on a collection, however large the nursery is.
const CLOSURES_PER_COLLECTION: usize = 512;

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
    /// No other machine of the process has it.
    machine: u64,
    pub imports: Option<Arc<[Strictness]>>,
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
    pub fn new(machine: u64) -> Foreign {
        Foreign {
            machine,
            ..Foreign::default()
        }
    }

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
        // SAFETY: only `new_closure` makes an object with this cell, and it is live.
        let index = unsafe { object.get(0) }.0 as usize;
        self.closures[index].as_ref().expect("the closure is live")
    }

    pub fn new_closure(
        &mut self,
        heap: &mut Heap,
        arity: usize,
        strictness: Strictness,
        payload: Payload,
    ) -> Value {
        let index = self.vacant.pop().unwrap_or_else(|| {
            self.closures.push(None);
            self.closures.len() - 1
        });
        let header = Header::function(cell::HOST, arity as u8, 0, 1);
        let object = heap.new_object(header, &[Value(index as u64)]);
        self.young.push(index);
        // What a closure owns is not in the heap, and only a collection lets go of it.
        if self.young.len().is_multiple_of(CLOSURES_PER_COLLECTION) {
            heap.use_allowance(usize::MAX);
        }
        self.closures[index] = Some(Closure {
            object,
            strictness,
            payload,
        });
        object.value()
    }

    pub fn call_closure(&self, mutator: &mut Mutator, calls: &mut Calls) -> Result<Step, Stop> {
        let function = mutator.area.value(0);
        let strictness = self.closure(function).strictness;
        // SAFETY: the first word is the closure that was called.
        let arity = arity_of(unsafe { Live::new(function) });
        self.call_host(mutator, calls, cell::HOST, arity, strictness)
    }

    #[inline]
    pub fn call_import(
        &self,
        mutator: &mut Mutator,
        calls: &mut Calls,
        cell: Cell,
        number: u32,
        arity: u8,
    ) -> Result<Step, Stop> {
        let imports = self.imports.as_deref().unwrap_or_default();
        let strictness = imports.get(number as usize).copied().unwrap_or(0);
        // A known call passes no closure.
        mutator.area.set_word(0, Value::UNIT.0);
        self.call_host(mutator, calls, cell, arity.into(), strictness)
    }

    #[inline]
    fn call_host(
        &self,
        mutator: &mut Mutator,
        calls: &mut Calls,
        cell: Cell,
        arity: usize,
        strictness: Strictness,
    ) -> Result<Step, Stop> {
        mutator.interrupt.check_stop()?;
        let frame_bytes = retry_frame_bytes(1 + arity);
        if mutator.area.sp().saturating_sub(frame_bytes) < mutator.stack_limit() {
            mutator.reserve_stack(frame_bytes)?;
        }
        // SAFETY: there is room, and a host function takes only values.
        unsafe { mutator.put_off(cell, 1 + arity, true) };
        for index in (0..arity.min(64)).filter(|index| strictness >> index & 1 != 0) {
            // SAFETY: as above, and nothing has collected.
            let value = unsafe { Live::new(mutator.area.value(1 + index)) };
            if value.evaluated().is_err() {
                return Ok(mutator.force(value));
            }
        }
        calls.leaving = Leaving::Host(cell, arity);
        Ok(Step::Leave)
    }

    #[inline(always)]
    pub fn host_call(
        &mut self,
        mutator: &Mutator,
        calls: &Calls,
        cell: Cell,
        count: usize,
    ) -> HostCall {
        self.call_count += 1;
        (self.waiting).push((self.call_count, calls.count()));
        HostCall {
            callee: match mutator.loader.entry(cell).source {
                Source::Import { number, .. } => Callee::Import(number as usize),
                _ => Callee::Closure(self.closure(mutator.area.value(0)).payload.clone()),
            },
            count,
            ticket: (self.machine, self.call_count),
        }
    }

    /// Whether the call's frame is at the top of the stack. If so, so is no other's.
    #[inline]
    fn waits_for(&self, calls: &Calls, call: &HostCall) -> bool {
        call.ticket.0 == self.machine
            && self.waiting.last() == Some(&(call.ticket.1, calls.count()))
    }

    /// None if the machine is broken.
    ///
    /// # Panics
    /// Unless the guest waits for this call before any other, and it has that argument.
    #[inline(always)]
    pub fn argument<'m>(
        &self,
        mutator: &'m Mutator,
        calls: &Calls,
        call: &HostCall,
        index: usize,
    ) -> Option<Live<'m>> {
        assert!(self.waits_for(calls, call) && index < call.count);
        let words = mutator.area.sp() as *const Value;
        // SAFETY: the call's frame is at the top of the stack, and holds only values.
        (mutator.broken.is_none())
            .then(|| unsafe { Live::new(*words.add(INTERPRETED_HEAD_WORDS + 1 + index)) })
    }

    /// # Panics
    /// Unless the guest waits for this call before any other.
    #[inline(always)]
    pub fn end_call(&mut self, calls: &Calls, call: &HostCall) {
        assert!(
            self.waits_for(calls, call),
            "the guest waits for another call"
        );
        self.waiting.pop();
    }
}
