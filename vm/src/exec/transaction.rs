//! The log of the memory transaction that a thread is in.
//!
//! Note [Transactions]
//! A transaction holds no lock. It logs each variable once, with the value that it found and the
//! value that it will leave, and changes no variable until it commits. Threads take turns, so a
//! log can go out of date only while its thread is not running. The scheduler checks the log when
//! it switches back, and if a variable has changed, unwinds the thread and starts the transaction
//! again. So running code never sees two states at once, and a commit has nothing to check.
//!
//! The transaction and each part that may be undone are *levels*. Each has a `catch` frame whose
//! handler is [`MARK`], at which the unwinder ends that level. An asynchronous exception passes
//! them all. A thunk that it interrupts is frozen without the frames of the transaction, and
//! begins that anew if it is needed again.
//!
//! A variable is an array. The guest can write to it, so nothing in it is trusted.

use lazyvm_gc::{Heap, Object, OutOfMemory, Value};

/// The handler of a level's frame. No constructor has this tag.
pub const MARK: Value = Value::nullary(u32::MAX - 1);
/// A log that has grown past this many entries gives its memory back when it ends.
const KEPT_ENTRIES: usize = 1024;

/// A transactional variable, which is live.
#[derive(Clone, Copy)]
pub struct TVar(Object);

impl TVar {
    const VALUE: usize = 0;
    /// Where it is in the log of the transaction that last used it.
    const PLACE: usize = 1;
    /// Names it to the scheduler, once a thread has waited for it. Until then it is 0.
    const NUMBER: usize = 2;
    const LENGTH: usize = 3;

    pub fn allocate(heap: &mut Heap, value: Value) -> Result<Value, OutOfMemory> {
        let var = TVar(heap.new_array(TVar::LENGTH, value)?);
        var.set_integer(TVar::PLACE, 0);
        var.set_integer(TVar::NUMBER, 0);
        Ok(var.0.value())
    }

    /// # Safety
    /// It must be a live array, and nothing may collect while the result is in use.
    #[inline]
    pub unsafe fn of(array: Object) -> Option<TVar> {
        // SAFETY: the caller's promise.
        (unsafe { array.length() } == TVar::LENGTH).then_some(TVar(array))
    }

    pub fn value(self) -> Value {
        self.0.value()
    }

    #[inline]
    fn get(self, index: usize) -> Value {
        // SAFETY: the array is live, and has each of our indices.
        unsafe { *self.0.contents::<Value>().add(index) }
    }

    #[inline]
    fn integer(self, index: usize) -> usize {
        self.get(index).as_small().unwrap_or(0) as usize
    }

    #[inline]
    fn set_integer(self, index: usize, integer: usize) {
        let integer = Value::small(integer as i64).expect("it counts something");
        // SAFETY: as in `get`. An integer needs no write barrier.
        unsafe { *self.0.contents::<Value>().add(index) = integer }
    }

    /// Its number for the scheduler. If it has none, it gets the one after `last`.
    pub fn number(self, last: &mut usize) -> usize {
        if self.integer(TVar::NUMBER) == 0 {
            *last += 1;
            self.set_integer(TVar::NUMBER, *last);
        }
        self.integer(TVar::NUMBER)
    }
}

struct Entry {
    var: Value,
    found: Value,
    value: Value,
    /// The innermost level that has saved an earlier `value`, or 0.
    level: usize,
}

impl Entry {
    #[inline]
    fn var(&self) -> TVar {
        TVar(self.var.as_object().expect("a variable is an array"))
    }
}

/// What an entry was before a level first wrote to it.
struct Undo {
    place: usize,
    value: Value,
    level: usize,
}

#[derive(Clone, Copy)]
pub struct Level {
    /// The action of the outermost level, and the handler of any other.
    pub code: Value,
    pub mask: u64,
    /// Of the stack, when it began.
    depth: usize,
    undo_count: usize,
}

#[derive(Default)]
pub struct Transaction {
    levels: Vec<Level>,
    entries: Vec<Entry>,
    undos: Vec<Undo>,
    /// A variable has changed since it was read, and the transaction has yet to start again.
    is_stale: bool,
}

impl Transaction {
    /// It is 0 outside a transaction.
    #[inline]
    pub fn level_count(&self) -> usize {
        self.levels.len()
    }

    #[inline]
    pub fn is_stale(&self) -> bool {
        self.is_stale
    }

    #[inline]
    pub fn begin_level(&mut self, code: Value, mask: u64, depth: usize) {
        self.levels.push(Level {
            code,
            mask,
            depth,
            undo_count: self.undos.len(),
        });
    }

    #[inline]
    fn place_of(&mut self, var: TVar) -> usize {
        let place = var.integer(TVar::PLACE);
        if (self.entries.get(place)).is_some_and(|entry| entry.var == var.value()) {
            return place;
        }
        let found = var.get(TVar::VALUE);
        var.set_integer(TVar::PLACE, self.entries.len());
        self.entries.push(Entry {
            var: var.value(),
            found,
            value: found,
            level: 0,
        });
        self.entries.len() - 1
    }

    #[inline]
    pub fn read(&mut self, var: TVar) -> Value {
        let place = self.place_of(var);
        self.entries[place].value
    }

    /// There must be a level.
    #[inline]
    pub fn write(&mut self, var: TVar, value: Value) {
        let (place, level) = (self.place_of(var), self.levels.len() - 1);
        let entry = &mut self.entries[place];
        if entry.level != level {
            self.undos.push(Undo {
                place,
                value: entry.value,
                level: entry.level,
            });
        }
        (entry.value, entry.level) = (value, level);
    }

    /// Ends the innermost level, and undoes its writes. Its reads still count.
    pub fn abandon_level(&mut self) -> Option<Level> {
        let level = self.levels.pop()?;
        for undo in self.undos.drain(level.undo_count..).rev() {
            let entry = &mut self.entries[undo.place];
            (entry.value, entry.level) = (undo.value, undo.level);
        }
        Some(level)
    }

    /// Ends the levels that began at this depth of the stack or deeper.
    pub fn cut(&mut self, depth: usize) {
        while self.levels.last().is_some_and(|it| it.depth >= depth) {
            self.abandon_level();
        }
        if self.levels.is_empty() {
            self.clear();
        }
    }

    /// Ends the innermost level, which is not the outermost. Its writes become its parent's.
    pub fn merge_level(&mut self) {
        let first = self.levels.pop().expect("there is a level").undo_count;
        let (parent, mut kept) = (self.levels.len() - 1, first);
        for index in first..self.undos.len() {
            self.entries[self.undos[index].place].level = parent;
            if self.undos[index].level != parent {
                self.undos.swap(kept, index);
                kept += 1;
            }
        }
        self.undos.truncate(kept);
    }

    /// Makes the writes, and gives `changed` the number of each such variable that has one.
    #[inline]
    pub fn commit(&mut self, heap: &mut Heap, mut changed: impl FnMut(usize)) {
        for entry in self.entries.iter().filter(|it| it.value != it.found) {
            let var = entry.var();
            // SAFETY: the log is a root, so the array is live.
            unsafe {
                *var.0.contents::<Value>().add(TVar::VALUE) = entry.value;
                heap.elements_written(var.0, TVar::VALUE..TVar::VALUE + 1);
            }
            match var.integer(TVar::NUMBER) {
                0 => {}
                number => changed(number),
            }
        }
        self.clear();
    }

    #[inline]
    pub fn clear(&mut self) {
        if self.entries.capacity() > KEPT_ENTRIES {
            *self = Transaction::default();
        }
        self.levels.clear();
        self.entries.clear();
        self.undos.clear();
        self.is_stale = false;
    }

    /// For when other threads have run, which may have used the same variables.
    pub fn validate(&mut self) {
        for (place, entry) in self.entries.iter().enumerate() {
            entry.var().set_integer(TVar::PLACE, place);
            self.is_stale |= entry.var().get(TVar::VALUE) != entry.found;
        }
    }

    pub fn vars(&self) -> impl Iterator<Item = TVar> {
        self.entries.iter().map(Entry::var)
    }

    pub fn roots(&mut self) -> impl Iterator<Item = &mut Value> {
        let entries = self.entries.iter_mut();
        (entries.flat_map(|it| [&mut it.var, &mut it.found, &mut it.value]))
            .chain(self.undos.iter_mut().map(|it| &mut it.value))
            .chain(self.levels.iter_mut().map(|it| &mut it.code))
    }
}
