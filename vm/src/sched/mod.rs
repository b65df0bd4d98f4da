//! Guest threads, their scheduler, and MVars.
//!
//! Threads take turns on one host thread. One that is not running is either in
//! the run queue or waits for one thing; it has no state outside its [`Thread`].
//! The stack and the mask of the one that is running are the [`Mutator`]'s.

#![allow(unsafe_code, reason = "MVars, blackholes and stacks are read in place")]

mod switch;

pub use switch::Sequel;

use crate::base::{Interrupt, Reason, Stop};
use crate::exec::{Frame, Mutator, Stack, own_exception};
use lazyvm_fleet::{Prim, Raise};
use lazyvm_gc::{Cell, Header, Heap, Object, Value};
use lazyvm_lir::Duty;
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
const EMPTY: Value = Value::nullary(u32::MAX);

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

/// A thread that is not running.
pub struct Thread {
    pub stack: Stack,
    /// The bytes of its stack in use.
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

    fn new(mask: u64) -> Thread {
        let status = Status::Ready(cell::RUN_ACTION);
        Thread {
            stack: Stack::new(),
            depth: 0,
            held: Vec::new(),
            status,
            mask,
            throwers: VecDeque::new(),
            dirty: false,
        }
    }
}

struct Running {
    id: ThreadId,
    /// These are as in [`Thread`].
    throwers: VecDeque<ThreadId>,
    dirty: bool,
}

impl Running {
    fn new(id: ThreadId) -> Running {
        Running {
            id,
            throwers: VecDeque::new(),
            dirty: false,
        }
    }
}

pub struct Threads {
    running: Running,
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
            running: Running::new(MAIN),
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
    pub fn running_id(&self) -> ThreadId {
        self.running.id
    }

    fn running_is_main(&self) -> bool {
        self.running.id == MAIN
    }

    pub fn is_running(&self) -> bool {
        self.running.id != NOBODY
    }

    /// All but the running one.
    pub fn others(&self) -> impl Iterator<Item = &Thread> {
        self.others.values()
    }

    /// Whether any thread is.
    pub fn is_evaluating(&self, mutator: &mut Mutator, thunk: Value) -> bool {
        let updates = |frame: Frame| frame.map().duty == Duty::Update && frame.pinned(0) == thunk;
        let Mutator { frames, loader, .. } = mutator;
        // SAFETY: a thread that is not running knows its depth.
        self.others()
            .any(|it| unsafe { frames.walk(loader, &it.stack, it.depth) }.any(updates))
            || mutator.walk().any(updates)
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

    /// Takes from each stack what it is far from needing. The running thread's may
    /// move, and its limit must be set again.
    pub fn shrink_stacks(&mut self, mutator: &mut Mutator, most_spare: usize) {
        mutator.shrink_stack(most_spare);
        let shrink = |it: &mut Thread| it.stack.shrink(it.depth, it.depth.min(most_spare));
        mutator
            .heap
            .let_go(self.others.values_mut().map(shrink).sum());
    }

    pub fn new_mvar(&mut self, heap: &mut Heap) -> Value {
        self.last_mvar += 1;
        heap.new_object(Header::MVAR, &[EMPTY, Value(self.last_mvar)])
            .value()
    }

    /// Visits each thread, but the running one, that may hold an object that this collection moves.
    pub fn visit_for_collection(&mut self, major: bool, mut f: impl FnMut(&mut Thread)) {
        for id in self.dirty.drain(..) {
            if let Some(thread) = self.others.get_mut(&id)
                && std::mem::take(&mut thread.dirty)
                && !major
            {
                f(thread);
            }
        }
        if major {
            self.others.values_mut().for_each(f);
        }
        self.running.dirty = false;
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
            Wait::Throw(target) if target == self.running.id => {
                self.running.throwers.retain(|&other| other != id)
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

    /// Does an MVar primitive if it need not wait, and returns what the MVar held.
    /// Then serves the threads that this lets go on.
    pub fn try_mvar(
        &mut self,
        heap: &mut Heap,
        prim: Prim,
        mvar: Object,
        new: Value,
    ) -> Option<Value> {
        let found = change_mvar(heap, prim, mvar, new)?;
        // SAFETY: an MVar's second word is its number.
        let number = unsafe { mvar.get(1) }.0;
        while let Some(queue) = self.on_mvars.get(&number) {
            let Some(&id) = queue.front() else {
                self.on_mvars.remove(&number);
                break;
            };
            let thread = &self.others[&id];
            let Status::Waiting(Wait::MVar(prim)) = thread.status else {
                unreachable!("it is in an MVar's queue")
            };
            let Some(result) = change_mvar(heap, prim, mvar, thread.held[thread.held.len() - 1])
            else {
                break;
            };
            self.queue_of(mvar).pop_front();
            self.wake(id, cell::RETURN, &[result]);
        }
        Some(found)
    }
}

fn change_mvar(heap: &mut Heap, prim: Prim, mvar: Object, new: Value) -> Option<Value> {
    // SAFETY: the object is a live MVar.
    unsafe {
        let found = mvar.get(0);
        if (found == EMPTY) != (prim == Prim::MVarPut) {
            return None;
        }
        if prim != Prim::MVarRead {
            mvar.set(0, if prim == Prim::MVarPut { new } else { EMPTY });
            heap.written(mvar);
        }
        Some(found)
    }
}
