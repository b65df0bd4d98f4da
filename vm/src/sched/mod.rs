//! Guest threads, their scheduler, and what they wait for.
//!
//! Threads take turns on one host thread. One that is not running is either in
//! the run queue or waits for one thing; it has no state outside its [`Thread`].
//! The stack, the mask and the transaction of the one that is running are the [`Mutator`]'s.

#![allow(unsafe_code, reason = "MVars, blackholes and stacks are read in place")]

mod collect;
mod files;
mod mvar;
mod seeded;
mod switch;
mod watch;

pub use files::FileWait;
pub use switch::Sequel;

use crate::base::{Interrupt, Reason, Stop};
use crate::exec::{Frame, Mutator, Stack, Transaction, own_exception};
use lazyvm_fleet::{Prim, Raise};
use lazyvm_gc::{Cell, Value};
use lazyvm_lir::Duty;
use lazyvm_lir::abi::cell;
use rustc_hash::FxHashMap;
use std::collections::{BTreeSet, VecDeque};
use std::ops::{Index, IndexMut};
use std::time::{Duration, Instant};

const TURN: Duration = Duration::from_millis(10);
/// What a thread takes besides its stack.
const THREAD_BYTES: usize = 512;

/// What the guest calls a thread. It is never used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ThreadId(pub i64);

/// A thread's place in the [`Table`], which a later thread may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Seat(u32);

const MAIN: Seat = Seat(0);
/// Is running between one thread and the next.
const NOBODY: Seat = Seat(u32::MAX);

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
    /// To return to the primitive that it has put off. See Note [Waiting for files].
    File(FileWait),
    /// To run the transaction that it holds, once one of the variables after it has changed.
    Change,
}

impl Wait {
    /// Any evaluation may meet a blackhole, so under a mask that wait is no place for an exception.
    fn is_interruptible(self, mask: u64) -> bool {
        mask == 0 || mask == 1 && self != Wait::Blackhole
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Running,
    /// Will call this cell with what it holds.
    Ready(Cell),
    /// Will raise the last value that it holds, as an interruption of that call with the others.
    Interrupted(Cell),
    Waiting(Wait),
    Ended,
}

pub struct Thread {
    pub stack: Stack,
    /// The bytes of its stack in use, unless it is running.
    pub depth: usize,
    pub held: Vec<Value>,
    id: ThreadId,
    status: Status,
    mask: u64,
    transaction: Option<Box<Transaction>>,
    /// The threads that wait to raise an exception in it.
    throwers: VecDeque<Seat>,
    /// Those before and after it in the queue of an MVar.
    neighbours: [Seat; 2],
    /// The answer of `thread.handle`, once that has been asked.
    handle: Option<Value>,
    /// The guest has been told its number.
    is_named: bool,
    /// Its stack has room only for its frames. See Note [Parked stacks].
    is_parked: bool,
    /// Its seat is in [`Threads::dirty`].
    is_dirty: bool,
}

impl Thread {
    fn is_interruptible(&self) -> bool {
        match self.status {
            Status::Ready(_) => self.mask == 0,
            Status::Waiting(wait) => wait.is_interruptible(self.mask),
            _ => false,
        }
    }

    fn new(id: ThreadId, status: Status) -> Thread {
        Thread {
            stack: Stack::new(),
            depth: 0,
            held: Vec::new(),
            id,
            status,
            mask: 0,
            transaction: None,
            throwers: VecDeque::new(),
            neighbours: [NOBODY; 2],
            handle: None,
            is_named: false,
            is_parked: true,
            is_dirty: false,
        }
    }
}

struct Table(Vec<Thread>);

impl Table {
    fn seats(&self) -> impl Iterator<Item = Seat> + use<> {
        (0..self.0.len() as u32).map(Seat)
    }
}

impl Index<Seat> for Table {
    type Output = Thread;

    #[inline]
    fn index(&self, seat: Seat) -> &Thread {
        &self.0[seat.0 as usize]
    }
}

impl IndexMut<Seat> for Table {
    #[inline]
    fn index_mut(&mut self, seat: Seat) -> &mut Thread {
        &mut self.0[seat.0 as usize]
    }
}

pub struct Threads {
    table: Table,
    vacant: Vec<Seat>,
    /// Of all but the main thread.
    seats: FxHashMap<ThreadId, Seat>,
    running: Seat,
    /// What the next parked thread will run on. It is empty while one does.
    spare_stack: Stack,
    ready: VecDeque<Seat>,
    sleepers: BTreeSet<(Instant, ThreadId)>,
    on_blackholes: BTreeSet<ThreadId>,
    /// How many switches ago those were looked at.
    blackhole_age: usize,
    files: files::Waiters,
    watchers: watch::Watchers,
    at_boundaries: Vec<Seat>,
    /// The seats whose threads may hold young objects.
    dirty: Vec<Seat>,
    /// How many threads the last major collection found a use for.
    live_count: usize,
    seeded: Option<seeded::Seeded>,
    /// A tick is on its way.
    is_ticking: bool,
    /// A tick has come since the running thread was switched to.
    has_seen_tick: bool,
    last_id: i64,
    /// The user's interrupt waits for the main thread to be unmasked.
    main_interrupted: bool,
}

impl Threads {
    pub fn new(schedule: Option<u64>) -> Threads {
        Threads {
            table: Table(vec![Thread::new(ThreadId(0), Status::Running)]),
            vacant: Vec::new(),
            seats: FxHashMap::default(),
            running: MAIN,
            spare_stack: Stack::new(),
            ready: VecDeque::new(),
            sleepers: BTreeSet::new(),
            on_blackholes: BTreeSet::new(),
            blackhole_age: 0,
            files: Default::default(),
            watchers: Default::default(),
            at_boundaries: Vec::new(),
            dirty: Vec::new(),
            live_count: 0,
            seeded: schedule.map(seeded::Seeded::new),
            is_ticking: false,
            has_seen_tick: false,
            last_id: 0,
            main_interrupted: false,
        }
    }

    /// It is negative between one thread and the next.
    #[inline]
    pub fn running_id(&self) -> ThreadId {
        (self.table.0.get(self.running.0 as usize)).map_or(ThreadId(-1), |thread| thread.id)
    }

    pub fn is_running(&self) -> bool {
        self.running != NOBODY
    }

    /// None if the thread has ended.
    fn find(&self, id: ThreadId) -> Option<Seat> {
        match id {
            ThreadId(0) => Some(MAIN),
            _ => self.seats.get(&id).copied(),
        }
    }

    fn seat(&self, id: ThreadId) -> Seat {
        self.find(id).expect("the thread exists")
    }

    /// The result of `thread.status`.
    pub fn status_code(&self, id: ThreadId) -> i64 {
        match self
            .find(id)
            .map_or(Status::Ended, |seat| self.table[seat].status)
        {
            Status::Running | Status::Ready(_) | Status::Interrupted(_) => 0,
            Status::Ended => 1,
            Status::Waiting(Wait::MVar(_)) => 2,
            Status::Waiting(Wait::Blackhole) => 3,
            Status::Waiting(Wait::Throw(_)) => 4,
            Status::Waiting(Wait::Change) => 5,
            Status::Waiting(Wait::Host(_)) => 6,
            Status::Waiting(Wait::Until(_) | Wait::File(_)) => 7,
        }
    }

    /// Those that have not ended, in order.
    pub fn list(&self) -> BTreeSet<ThreadId> {
        self.seats.keys().copied().chain([ThreadId(0)]).collect()
    }

    /// All but the running one.
    pub fn others(&self) -> impl Iterator<Item = &Thread> {
        (self.table.0.iter()).filter(|it| !matches!(it.status, Status::Running | Status::Ended))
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
        while let Some(seat) = self.at_boundaries.pop() {
            let thread = &self.table[seat];
            if let Status::Waiting(Wait::Host(cell)) = thread.status {
                self.wake(seat, cell, &[thread.held[0]]);
            }
        }
    }

    #[inline]
    pub fn is_alone(&self) -> bool {
        self.seats.is_empty()
    }

    /// Takes from each stack what it is far from needing. The running thread's may
    /// move, and its limit must be set again.
    pub fn shrink_stacks(&mut self, mutator: &mut Mutator, most_spare: usize) {
        mutator.shrink_stack(most_spare);
        let shrink = |it: &mut Thread| it.stack.shrink(it.depth, it.depth.min(most_spare));
        let freed_bytes: usize = self.table.0.iter_mut().map(shrink).sum();
        (mutator.heap).let_go(freed_bytes + self.spare_stack.shrink(0, 0));
    }

    /// A thread that is about to be given values.
    #[inline]
    fn touch(&mut self, seat: Seat) -> &mut Thread {
        let thread = &mut self.table[seat];
        if !std::mem::replace(&mut thread.is_dirty, true) {
            self.dirty.push(seat);
        }
        thread
    }

    #[inline(always)]
    fn wake(&mut self, seat: Seat, cell: Cell, held: &[Value]) {
        let thread = self.touch(seat);
        thread.status = Status::Ready(cell);
        thread.held.clear();
        held.iter().for_each(|&value| thread.held.push(value));
        self.ready.push_back(seat);
    }

    /// Makes a thread that is not running raise an exception next.
    fn interrupt(&mut self, seat: Seat, exception: Value) {
        let Thread { id, status, .. } = self.table[seat];
        let retry = match status {
            Status::Ready(cell) | Status::Interrupted(cell) => cell,
            Status::Waiting(Wait::MVar(prim)) => cell::prim(prim),
            Status::Waiting(Wait::Change) => cell::prim(Prim::StmAtomically),
            Status::Waiting(Wait::Blackhole) => cell::FORCE,
            Status::Waiting(Wait::Host(cell)) => cell,
            Status::Waiting(_) => cell::RETURN,
            Status::Running | Status::Ended => unreachable!("it is suspended"),
        };
        if let Status::Waiting(wait) = status {
            match wait {
                Wait::MVar(_) => self.leave_queue(seat),
                Wait::Until(time) => _ = self.sleepers.remove(&(time, id)),
                Wait::Blackhole => _ = self.on_blackholes.remove(&id),
                Wait::Host(_) => self.at_boundaries.retain(|&other| other != seat),
                Wait::File(file) => self.files.remove(file, seat),
                Wait::Change => self.stop_watching(seat),
                Wait::Throw(target) => {
                    let target = self.seat(target);
                    self.table[target].throwers.retain(|&other| other != seat)
                }
            }
            self.ready.push_back(seat);
        }
        let thread = self.touch(seat);
        thread.status = Status::Interrupted(retry);
        thread.held.push(exception);
    }

    /// Delivers the user's interrupt, or leaves it for the main thread to take.
    pub fn interrupt_main(&mut self) {
        if self.table[MAIN].is_interruptible() {
            self.interrupt(MAIN, own_exception(Raise::Interrupt));
        } else {
            self.main_interrupted = true;
        }
    }

    /// Readies the threads whose time has come or whose thunk is done.
    #[inline]
    fn wake_due(&mut self) {
        while let Some(&(time, id)) = self.sleepers.first()
            && time <= self.now()
        {
            self.sleepers.pop_first();
            self.wake(self.seat(id), cell::RETURN, &[]);
        }
        if !self.on_blackholes.is_empty() {
            self.wake_from_blackholes();
        }
    }

    fn wake_from_blackholes(&mut self) {
        // Looking at them all on every switch would be quadratic in the number of threads.
        self.blackhole_age += 1;
        if self.blackhole_age < self.on_blackholes.len().min(self.ready.len()) {
            return;
        }
        self.blackhole_age = 0;
        for id in std::mem::take(&mut self.on_blackholes) {
            let seat = self.seat(id);
            let thunk = self.table[seat].held[0];
            // SAFETY: what a thread holds is live.
            if thunk
                .as_thunk()
                .is_some_and(|thunk| unsafe { thunk.header() }.cell() == Cell::BLACKHOLE)
            {
                self.on_blackholes.insert(id);
            } else {
                self.wake(seat, cell::FORCE, &[thunk]);
            }
        }
    }

    /// Waits until some thread can run.
    #[inline(always)]
    fn next_ready(&mut self, interrupt: &Interrupt) -> Result<Seat, Stop> {
        loop {
            interrupt.check_stop()?;
            if interrupt.take(Reason::User) {
                self.interrupt_main();
            }
            self.wake_due();
            match self.take_ready() {
                Some(seat) => return Ok(seat),
                None => self.idle(),
            }
        }
    }

    /// Waits a little for a timer or a file. With neither to come, interrupts the threads that wait.
    #[cold]
    fn idle(&mut self) {
        let alarm = self.sleepers.first();
        if let (Some(seeded), Some(&(time, _))) = (&mut self.seeded, alarm) {
            seeded.skip_to(time);
            return self.poll_files(Duration::ZERO);
        }
        let pause = alarm.map(|(time, _)| time.saturating_duration_since(Instant::now()));
        if pause.is_some() || !self.files.is_empty() {
            return self.poll_files(pause.unwrap_or(TURN).min(TURN));
        }
        let is_stuck = |&seat: &Seat| {
            let status = self.table[seat].status;
            matches!(status, Status::Waiting(wait) if !matches!(wait, Wait::Host(_)))
        };
        self.tell_stuck(self.table.seats().filter(is_stuck).collect());
    }

    /// Interrupts waiting threads that nothing could wake.
    fn tell_stuck(&mut self, mut stuck: Vec<Seat>) {
        // The main thread goes last, so that the others can finish before it ends the program.
        stuck.sort_unstable_by_key(|&seat| std::cmp::Reverse(self.table[seat].id));
        for seat in stuck {
            let raise = match self.table[seat].status {
                Status::Waiting(Wait::Blackhole) => Raise::Loop,
                Status::Waiting(Wait::Change) => Raise::StuckTransaction,
                _ => Raise::Deadlock,
            };
            self.interrupt(seat, own_exception(raise));
        }
    }
}
