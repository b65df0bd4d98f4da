//! Weak pointers. One keeps its value and its finaliser for as long as something else keeps its
//! key. Only a major collection asks whether anything does. A stable name is the number of a weak
//! pointer that can be found by its key.

use lazyvm_gc::{Collection, Heap, Value};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

const WEAK_BYTES: usize = 96;

pub struct Weak {
    pub key: Value,
    pub value: Value,
    pub finaliser: Option<Value>,
    pub is_name: bool,
}

impl Weak {
    fn roots(&mut self) -> impl Iterator<Item = &mut Value> {
        [&mut self.key, &mut self.value]
            .into_iter()
            .chain(&mut self.finaliser)
    }
}

#[derive(Default)]
pub struct Weaks {
    all: BTreeMap<i64, Weak>,
    /// Those that may hold young objects, and some that have ended.
    young: Vec<i64>,
    /// Those that the collection in progress has not traced.
    doubtful: Vec<i64>,
    /// The stable names, by the addresses of their keys.
    names: FxHashMap<u64, i64>,
    last_number: i64,
}

impl Weaks {
    pub fn add(&mut self, heap: &mut Heap, weak: Weak) -> i64 {
        heap.hold(WEAK_BYTES);
        self.last_number += 1;
        self.all.insert(self.last_number, weak);
        self.young.push(self.last_number);
        self.last_number
    }

    pub fn name(&mut self, heap: &mut Heap, key: Value) -> i64 {
        if let Some(&number) = self.names.get(&key.0) {
            return number;
        }
        let weak = Weak {
            key,
            value: Value::UNIT,
            finaliser: None,
            is_name: true,
        };
        let number = self.add(heap, weak);
        self.names.insert(key.0, number);
        number
    }

    pub fn value(&self, number: i64) -> Option<Value> {
        self.all.get(&number).map(|weak| weak.value)
    }

    /// Ends a weak pointer, and yields the finaliser that is then due.
    pub fn end(&mut self, heap: &mut Heap, number: i64) -> Option<Value> {
        let weak = self.all.remove(&number)?;
        heap.let_go(WEAK_BYTES);
        if self.names.get(&weak.key.0) == Some(&number) {
            self.names.remove(&weak.key.0);
        }
        weak.finaliser
    }

    /// # Safety
    /// The collection must be of their heap, and have had no root to keep.
    pub unsafe fn promote(&mut self, collection: &mut Collection) {
        if collection.is_major() {
            self.young.clear();
            self.names.clear();
            self.doubtful.extend(self.all.keys());
        }
        for number in self.young.drain(..) {
            let Some(weak) = self.all.get_mut(&number) else {
                continue;
            };
            if self.names.get(&weak.key.0) == Some(&number) {
                self.names.remove(&weak.key.0);
            }
            // SAFETY: the caller's promise.
            weak.roots()
                .for_each(|slot| unsafe { collection.promote(slot) });
            if weak.is_name {
                // A thunk may have become an object that has a name already.
                self.names.entry(weak.key.0).or_insert(number);
            }
        }
    }

    /// Traces those whose keys have been reached, or else `all`. Tells whether there were any.
    ///
    /// # Safety
    /// It must be the collection that [`Weaks::promote`] was given.
    pub unsafe fn keep_reached(&mut self, collection: &mut Collection, all: bool) -> bool {
        let count = self.doubtful.len();
        self.doubtful.retain(|number| {
            let weak = self.all.get_mut(number).expect("no code has run");
            // SAFETY: the caller's promise. Its values have not been passed.
            unsafe {
                let is_live = all || collection.has_reached(weak.key);
                if is_live {
                    weak.roots().for_each(|slot| collection.keep(slot));
                    self.young.push(*number);
                    if weak.is_name {
                        let name = self.names.entry(weak.key.0).or_insert(*number);
                        *name = *number.min(name);
                    }
                }
                !is_live
            }
        });
        self.doubtful.reverse();
        self.doubtful.len() < count
    }

    /// Traces only the finalisers of the rest, and yields their numbers. Each must then be ended.
    ///
    /// # Safety
    /// As for [`Weaks::keep_reached`].
    pub unsafe fn keep_finalisers(&mut self, collection: &mut Collection) -> Vec<i64> {
        self.doubtful.sort_unstable();
        for number in &self.doubtful {
            if let Some(finaliser) = self
                .all
                .get_mut(number)
                .and_then(|it| it.finaliser.as_mut())
            {
                // SAFETY: the caller's promise.
                unsafe { collection.keep(finaliser) };
            }
        }
        std::mem::take(&mut self.doubtful)
    }
}
