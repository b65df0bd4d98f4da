//! Guest threads, their scheduler, and MVars.
//!
//! Threads take turns on one host thread. One that is not running is either in
//! the run queue or waits for one thing; it has no state outside its [`Thread`].

use crate::interrupt::{Interrupt, Reason};
use crate::machine::{Machine, Step, own_exception};
use crate::options::Stop;
use crate::stack::Stack;
use crate::unwind::Pending;
use lazyvm_fleet::{Prim, Raise};
use lazyvm_gc::{Cell, Object, Value};
use lazyvm_lir::abi::cell;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::{Duration, Instant};

const TURN: Duration = Duration::from_millis(10);
/// What a thread takes besides its stack.
const THREAD_BYTES: usize = 512;
const MAIN: ThreadId = ThreadId(0);
/// Is running between one thread and the next.
const NOBODY: ThreadId = ThreadId(-1);
/// What an empty MVar holds. No constructor has this tag.
pub const EMPTY: Value = Value::nullary(u32::MAX);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ThreadId(pub i64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    /// To do this primitive, whose operands it holds.
    MVar(Prim),
    Until(Instant),
    /// For the thunk that it holds.
    Blackhole,
    /// For this thread to take the exception that it holds.
    Throw(ThreadId),
    /// For a later call from the host to end, and then to call this. See Note [Boundaries].
    Host(Cell),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    /// Will call this cell with what it holds.
    Ready(Cell),
    /// Will raise the last value that it holds, as an interruption of that call with the others.
    Interrupted(Cell),
    Waiting(Wait),
}

pub struct Thread {
    pub stack: Stack,
    /// The bytes of its stack in use. Stale while it runs.
    pub depth: usize,
    pub held: Vec<Value>,
    status: Status,
    mask: u64,
    /// The threads that wait to raise an exception in it.
    throwers: VecDeque<ThreadId>,
    /// It is in [`Threads::dirty`].
    dirty: bool,
}

impl Thread {
    fn is_interruptible(&self) -> bool {
        matches!(
            (self.status, self.mask),
            (Status::Ready(_), 0) | (Status::Waiting(_), 0 | 1)
        )
    }

    fn new(held: Vec<Value>, mask: u64) -> Thread {
        let status = Status::Ready(cell::RUN_ACTION);
        Thread {
            stack: Stack::new(),
            depth: 0,
            held,
            status,
            mask,
            throwers: VecDeque::new(),
            dirty: false,
        }
    }
}

pub struct Threads {
    running: (ThreadId, Thread),
    others: BTreeMap<ThreadId, Thread>,
    ready: VecDeque<ThreadId>,
    sleepers: BTreeSet<(Instant, ThreadId)>,
    on_blackholes: BTreeSet<ThreadId>,
    /// How many switches ago those were looked at.
    blackhole_age: usize,
    /// By the number in an MVar's raw word.
    on_mvars: FxHashMap<u64, VecDeque<ThreadId>>,
    /// The others that may hold young objects, and perhaps the running one and some that have ended.
    dirty: Vec<ThreadId>,
    at_boundaries: Vec<ThreadId>,
    /// A tick is on its way.
    is_ticking: bool,
    /// A tick has come since the running thread was switched to.
    has_seen_tick: bool,
    last_id: i64,
    last_mvar: u64,
    /// The user's interrupt waits for the main thread to be unmasked.
    main_interrupted: bool,
}

impl Threads {
    pub fn new() -> Threads {
        Threads {
            running: (MAIN, Thread::new(Vec::new(), 0)),
            others: BTreeMap::new(),
            ready: VecDeque::new(),
            sleepers: BTreeSet::new(),
            on_blackholes: BTreeSet::new(),
            blackhole_age: 0,
            on_mvars: FxHashMap::default(),
            dirty: Vec::new(),
            at_boundaries: Vec::new(),
            is_ticking: false,
            has_seen_tick: false,
            last_id: 0,
            last_mvar: 0,
            main_interrupted: false,
        }
    }

    #[inline]
    pub fn running(&self) -> &Thread {
        &self.running.1
    }

    #[inline]
    pub fn running_mut(&mut self) -> &mut Thread {
        &mut self.running.1
    }

    #[inline]
    pub fn running_id(&self) -> ThreadId {
        self.running.0
    }

    pub fn running_is_main(&self) -> bool {
        self.running.0 == MAIN
    }

    pub fn is_running(&self) -> bool {
        self.running.0 != NOBODY
    }

    pub fn all(&self) -> impl Iterator<Item = &Thread> {
        self.others.values().chain([&self.running.1])
    }

    #[inline]
    pub fn wake_at_boundaries(&mut self) {
        while let Some(id) = self.at_boundaries.pop() {
            let thread = &self.others[&id];
            if let Status::Waiting(Wait::Host(cell)) = thread.status {
                self.wake(id, cell, &[thread.held[0]]);
            }
        }
    }

    pub fn is_alone(&self) -> bool {
        self.others.is_empty()
    }

    pub fn others_mut(&mut self) -> impl Iterator<Item = &mut Thread> {
        self.others.values_mut()
    }

    pub fn new_mvar_number(&mut self) -> u64 {
        self.last_mvar += 1;
        self.last_mvar
    }

    /// Visits each thread that may hold an object that this collection moves.
    pub fn visit_for_collection(&mut self, major: bool, mut f: impl FnMut(ThreadId, &mut Thread)) {
        for id in self.dirty.drain(..) {
            if let Some(thread) = self.others.get_mut(&id)
                && std::mem::take(&mut thread.dirty)
                && !major
            {
                f(id, thread);
            }
        }
        if major {
            self.others
                .iter_mut()
                .for_each(|(&id, thread)| f(id, thread));
        }
        self.running.1.dirty = false;
        f(self.running.0, &mut self.running.1);
    }

    /// A thread that is not running, to be changed.
    fn other(&mut self, id: ThreadId) -> &mut Thread {
        let thread = self.others.get_mut(&id).expect("the thread exists");
        if !std::mem::replace(&mut thread.dirty, true) {
            self.dirty.push(id);
        }
        thread
    }

    fn wake(&mut self, id: ThreadId, cell: Cell, held: &[Value]) {
        let thread = self.other(id);
        thread.status = Status::Ready(cell);
        thread.held.clear();
        thread.held.extend(held);
        self.ready.push_back(id);
    }

    /// Makes a thread that is not running raise an exception next.
    fn interrupt(&mut self, id: ThreadId, exception: Value) {
        let thread = self.other(id);
        let (status, first) = (thread.status, thread.held.first().copied());
        let retry = match status {
            Status::Ready(cell) | Status::Interrupted(cell) => cell,
            Status::Waiting(Wait::MVar(prim)) => cell::prim(prim),
            Status::Waiting(Wait::Blackhole) => cell::FORCE,
            Status::Waiting(Wait::Host(cell)) => cell,
            Status::Waiting(_) => cell::RETURN,
        };
        thread.status = Status::Interrupted(retry);
        thread.held.push(exception);
        let Status::Waiting(wait) = status else {
            return;
        };
        match wait {
            Wait::MVar(_) => self.leave_queue(
                first.and_then(Value::as_object).expect("it holds the MVar"),
                id,
            ),
            Wait::Until(time) => _ = self.sleepers.remove(&(time, id)),
            Wait::Blackhole => _ = self.on_blackholes.remove(&id),
            Wait::Host(_) => self.at_boundaries.retain(|&other| other != id),
            Wait::Throw(target) if target == self.running.0 => {
                self.running.1.throwers.retain(|&other| other != id)
            }
            Wait::Throw(target) => self.other(target).throwers.retain(|&other| other != id),
        }
        self.ready.push_back(id);
    }

    /// Delivers the user's interrupt, or leaves it for the main thread to take.
    pub fn interrupt_main(&mut self) {
        if self.others.get(&MAIN).is_some_and(Thread::is_interruptible) {
            self.interrupt(MAIN, own_exception(Raise::Interrupt));
        } else {
            self.main_interrupted = true;
        }
    }

    fn queue_of(&mut self, mvar: Object) -> &mut VecDeque<ThreadId> {
        // SAFETY: an MVar's second word is its number.
        self.on_mvars.entry(unsafe { mvar.get(1) }.0).or_default()
    }

    fn leave_queue(&mut self, mvar: Object, id: ThreadId) {
        // Threads are mostly interrupted in the order in which they came, or its reverse.
        let queue = self.queue_of(mvar);
        let from_both_ends = (0..queue.len()).flat_map(|index| [index, queue.len() - 1 - index]);
        let place = { from_both_ends }.find(|&place| queue[place] == id);
        queue.remove(place.expect("it is in the queue"));
        if queue.is_empty() {
            // SAFETY: an MVar's second word is its number.
            self.on_mvars.remove(&unsafe { mvar.get(1) }.0);
        }
    }

    /// Readies the threads whose time has come or whose thunk is done.
    fn wake_due(&mut self) {
        while let Some(&(time, id)) = self.sleepers.first()
            && time <= Instant::now()
        {
            self.sleepers.pop_first();
            self.wake(id, cell::RETURN, &[]);
        }
        // Looking at them all on every switch would be quadratic in the number of threads.
        self.blackhole_age += 1;
        if self.blackhole_age < self.on_blackholes.len().min(self.ready.len()) {
            return;
        }
        self.blackhole_age = 0;
        for id in std::mem::take(&mut self.on_blackholes) {
            let thunk = self.others[&id].held[0];
            // SAFETY: what a thread holds is live.
            if thunk
                .as_thunk()
                .is_some_and(|thunk| unsafe { thunk.header() }.cell() == Cell::BLACKHOLE)
            {
                self.on_blackholes.insert(id);
            } else {
                self.wake(id, cell::FORCE, &[thunk]);
            }
        }
    }

    /// Waits until some thread can run. If none ever can, interrupts those that wait.
    fn next_ready(&mut self, interrupt: &Interrupt) -> Result<ThreadId, Stop> {
        loop {
            interrupt.check_stop()?;
            if interrupt.take(Reason::User) {
                self.interrupt_main();
            }
            self.wake_due();
            if let Some(id) = self.ready.pop_front() {
                return Ok(id);
            }
            if let Some(&(time, _)) = self.sleepers.first() {
                std::thread::sleep(time.saturating_duration_since(Instant::now()).min(TURN));
                continue;
            }
            // The main thread goes last, so that the others can finish before it ends the program.
            let stuck: Vec<_> = self
                .others
                .iter()
                .rev()
                .map(|(&id, thread)| (id, thread.status))
                .filter(|(_, status)| !matches!(status, Status::Waiting(Wait::Host(_))))
                .collect();
            for (id, status) in stuck {
                let raise = if status == Status::Waiting(Wait::Blackhole) {
                    Raise::Loop
                } else {
                    Raise::Deadlock
                };
                self.interrupt(id, own_exception(raise));
            }
        }
    }
}

impl Machine {
    pub(crate) fn fork(&mut self, action: Value) -> ThreadId {
        self.keep_ticking();
        self.threads.last_id += 1;
        self.heap.hold(THREAD_BYTES);
        let id = ThreadId(self.threads.last_id);
        self.threads
            .others
            .insert(id, Thread::new(Vec::new(), self.area.mask()));
        self.threads
            .wake(id, cell::RUN_ACTION, &[action, Value::UNIT]);
        id
    }

    pub(crate) fn yield_thread(&mut self) -> Result<Step, Stop> {
        self.threads.wake_due();
        if self.threads.ready.is_empty() {
            return Ok(Step::Return);
        }
        self.step_aside();
        self.switch()
    }

    /// Puts the running thread at the end of the queue.
    pub(crate) fn step_aside(&mut self) {
        self.threads.ready.push_back(self.threads.running.0);
        self.suspend(Status::Ready(cell::RETURN), &[]);
    }

    /// If the system refuses the clock a thread, guest threads switch only when they wait.
    fn keep_ticking(&mut self) {
        if !std::mem::replace(&mut self.threads.is_ticking, true) {
            let clock = &self.loader.image.clock;
            clock.set(Instant::now() + TURN, &self.interrupt, Reason::Tick);
        }
    }

    /// Only its second tick stops a thread, so that one which has just begun has a whole turn.
    pub(crate) fn tick(&mut self) -> Result<Step, Stop> {
        self.threads.is_ticking = false;
        if !self.threads.is_alone() {
            self.keep_ticking();
        }
        match std::mem::replace(&mut self.threads.has_seen_tick, true) {
            true => self.yield_thread(),
            false => Ok(Step::Return),
        }
    }

    /// Makes the running thread wait, unless an exception is waiting for it to do so.
    pub(crate) fn block(&mut self, wait: Wait, held: &[Value]) -> Result<Step, Stop> {
        let id = self.threads.running.0;
        if wait == Wait::Blackhole && self.threads.is_alone() {
            return self.raise_own(Raise::Loop);
        }
        match wait {
            Wait::MVar(prim) => {
                // Readers go first, so that they see the next value whoever takes it.
                let queue = self
                    .threads
                    .queue_of(held[0].as_object().expect("it is an MVar"));
                if prim == Prim::MVarRead {
                    queue.push_front(id)
                } else {
                    queue.push_back(id)
                }
            }
            Wait::Until(time) => _ = self.threads.sleepers.insert((time, id)),
            Wait::Blackhole => _ = self.threads.on_blackholes.insert(id),
            Wait::Host(_) => self.threads.at_boundaries.push(id),
            Wait::Throw(target) => self.threads.other(target).throwers.push_back(id),
        }
        let thrown = (self.area.mask() < 2).then(|| self.take_thrown()).flatten();
        self.suspend(Status::Waiting(wait), held);
        thrown
            .into_iter()
            .for_each(|exception| self.threads.interrupt(id, exception));
        self.switch()
    }

    /// The exception of the first thread that waits to raise one here. That thread goes on.
    fn take_thrown(&mut self) -> Option<Value> {
        if self.threads.running_is_main() && std::mem::take(&mut self.threads.main_interrupted) {
            return Some(own_exception(Raise::Interrupt));
        }
        let thrower = self.threads.running.1.throwers.pop_front()?;
        let exception = self.threads.others[&thrower].held[0];
        self.threads.wake(thrower, cell::RETURN, &[]);
        Some(exception)
    }

    pub(crate) fn set_mask(&mut self, mask: u64) -> Result<Step, Stop> {
        self.area.set_mask(mask);
        match (mask == 0).then(|| self.take_thrown()).flatten() {
            Some(exception) => self.interrupt_with(exception, (cell::RETURN, Vec::new())),
            None => Ok(Step::Return),
        }
    }

    pub(crate) fn throw_to(&mut self, target: ThreadId, exception: Value) -> Result<Step, Stop> {
        if target == self.threads.running.0 {
            return self.interrupt_with(exception, (cell::RETURN, Vec::new()));
        }
        let Some(thread) = self.threads.others.get(&target) else {
            return Ok(Step::Return);
        };
        if !thread.is_interruptible() {
            return self.block(Wait::Throw(target), &[exception]);
        }
        self.threads.interrupt(target, exception);
        Ok(Step::Return)
    }

    pub(crate) fn end_thread(&mut self) -> Result<Step, Stop> {
        self.discard_running();
        self.switch()
    }

    /// It is never the main thread, whose oldest frame is a boundary.
    pub(crate) fn discard_running(&mut self) {
        while self.take_thrown().is_some() {}
        let threads = &mut self.threads;
        (self.heap).let_go(THREAD_BYTES + threads.running.1.stack.size_bytes());
        if threads.dirty.len() > 2 * threads.others.len() + 64 {
            threads.dirty.retain(|id| threads.others.contains_key(id));
        }
        threads.running = (NOBODY, Thread::new(Vec::new(), 0));
    }

    /// Moves the running thread to the others.
    fn suspend(&mut self, status: Status, held: &[Value]) {
        let (id, mut thread) = std::mem::replace(
            &mut self.threads.running,
            (NOBODY, Thread::new(Vec::new(), 0)),
        );
        (thread.depth, thread.mask, thread.status) = (
            thread.stack.base() - self.area.sp(),
            self.area.mask(),
            status,
        );
        thread.held.extend(held);
        self.threads.others.insert(id, thread);
        self.threads.other(id);
    }

    /// Makes a thread run at once, whatever it waits for. Yields what it was about to do.
    pub(crate) fn seize(&mut self, id: ThreadId) -> Pending {
        if !matches!(self.threads.others[&id].status, Status::Interrupted(_)) {
            self.threads.interrupt(id, Value::UNIT);
        }
        self.threads.ready.retain(|&other| other != id);
        let (Status::Interrupted(cell), mut held) = self.take_up(id) else {
            unreachable!("it has been interrupted")
        };
        held.pop();
        (cell, held)
    }

    /// Makes a thread that is in no queue the running one.
    fn take_up(&mut self, id: ThreadId) -> (Status, Vec<Value>) {
        let mut thread = self
            .threads
            .others
            .remove(&id)
            .expect("a ready thread exists");
        let (status, depth, held) = (
            thread.status,
            thread.depth,
            std::mem::take(&mut thread.held),
        );
        self.area.set_mask(thread.mask);
        self.area.set_sp(thread.stack.base() - depth);
        self.threads.running = (id, thread);
        self.threads.has_seen_tick = false;
        (status, held)
    }

    /// Replaces the running thread, which has been suspended or has ended.
    fn switch(&mut self) -> Result<Step, Stop> {
        let id = self.threads.next_ready(&self.interrupt)?;
        let (status, mut held) = self.take_up(id);
        let made_room = match self.stack_depth() {
            0 => self.start_stack(),
            _ => self.reserve_stack(0),
        };
        made_room.inspect_err(|stop| self.broken = Some(stop.clone()))?;
        match status {
            Status::Interrupted(cell) => {
                let exception = held.pop().expect("it holds the exception");
                self.interrupt_with(exception, (cell, held))
            }
            Status::Ready(cell) => {
                self.area.set_values(&held);
                Ok(Step::Call(cell))
            }
            Status::Waiting(_) => unreachable!("a ready thread does not wait"),
        }
    }

    /// Does an MVar primitive if it need not wait, and returns what the MVar held.
    /// Then serves the threads that this lets go on.
    pub(crate) fn try_mvar(&mut self, prim: Prim, mvar: Object, new: Value) -> Option<Value> {
        let found = self.change_mvar(prim, mvar, new)?;
        // SAFETY: an MVar's second word is its number.
        let number = unsafe { mvar.get(1) }.0;
        while let Some(queue) = self.threads.on_mvars.get(&number) {
            let Some(&id) = queue.front() else {
                self.threads.on_mvars.remove(&number);
                break;
            };
            let thread = &self.threads.others[&id];
            let Status::Waiting(Wait::MVar(prim)) = thread.status else {
                unreachable!("it is in an MVar's queue")
            };
            let Some(result) = self.change_mvar(prim, mvar, thread.held[thread.held.len() - 1])
            else {
                break;
            };
            self.threads.queue_of(mvar).pop_front();
            self.threads.wake(id, cell::RETURN, &[result]);
        }
        Some(found)
    }

    fn change_mvar(&mut self, prim: Prim, mvar: Object, new: Value) -> Option<Value> {
        // SAFETY: the object is a live MVar.
        unsafe {
            let found = mvar.get(0);
            if (found == EMPTY) != (prim == Prim::MVarPut) {
                return None;
            }
            if prim != Prim::MVarRead {
                mvar.set(0, if prim == Prim::MVarPut { new } else { EMPTY });
                self.heap.written(mvar);
            }
            Some(found)
        }
    }
}
