//! Copies live objects into to-space.
//!
//! An object that survives its first collection stays young. It is promoted by
//! its second, or at once if an old object points to it.
//!
//! Invariants:
//! - A copy points into from-space only while it is on the stack or the list of those to scan.
//! - A copied object leaves its new address behind, preserving sharing.
//! - Indirections are skipped, never copied, unless the profiler follows them.
//! - An old object that still points to a young one is in the remembered set.
//!
//! For the one reduction done here, see Note [Selector thunks].
//!
//! Note [Collecting constants]
//! A top-level thunk is live while live code can reach it. A major collection of
//! a sizeable heap therefore *traces code*: it reports the cell of each closure
//! that it finds, and the machine answers with the static objects that this code
//! mentions. A static thunk that is never reached is reset to its unevaluated
//! state. Other collections skip that work, and keep every constant.

mod evacuate;

use crate::check::{Checker, Extent};
use crate::heap::SMALL_PAGES_BYTES;
use crate::policy::OLD_GROWTH;
use crate::select::Selectors;
use crate::{Cell, Header, Heap, Mapping, Object, OutOfMemory, Shape, Value, layout};
use rustc_hash::FxHashSet;
use std::time::Instant;

/// With less live data than this, constants are not worth tracing code for.
const TRACE_CODE_BYTES: usize = 2 << 20;
/// How much of the emptied semispace always stays resident for the next major collection.
const SPARE_KEPT_BYTES: usize = 2 * SMALL_PAGES_BYTES;

#[derive(Clone, Copy)]
pub(crate) struct Span {
    start: usize,
    size_bytes: usize,
}

impl Span {
    pub fn new(addresses: std::ops::Range<usize>) -> Span {
        Span {
            start: addresses.start,
            size_bytes: addresses.len(),
        }
    }

    #[inline(always)]
    pub fn contains(self, address: usize) -> bool {
        address.wrapping_sub(self.start) < self.size_bytes
    }
}

/// How far a collection must go. It may always go further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    Young,
    Old,
    /// See Note [Collecting constants].
    Constants,
}

/// A space that is being filled.
struct ToSpace {
    start: usize,
    next: usize,
}

impl ToSpace {
    fn at(start: usize) -> ToSpace {
        ToSpace { start, next: start }
    }
}

/// A collection in progress. The machine gives it every root: first those to
/// [`promote`](Collection::promote), then those to [`keep`](Collection::keep).
pub struct Collection<'h> {
    heap: &'h mut Heap,
    started: Instant,
    major: bool,
    traces_code: bool,
    young_from: Span,
    nursery: Span,
    /// Empty in a minor collection.
    old_from: Span,
    young_to: Span,
    /// See Note [Brief large objects].
    young_large: Span,
    young: ToSpace,
    old: ToSpace,
    /// Old objects that point to young ones. One may be here twice.
    remembered: Vec<Object>,
    /// Large and static objects that are reached but not yet scanned.
    unmoved: Vec<Object>,
    /// Copies whose values are yet to be visited. See Note [Order of copying].
    unscanned: Vec<Object>,
    reached_statics: FxHashSet<Object>,
    /// One bit for each cell.
    reached_cells: Vec<u64>,
    new_cells: Vec<Cell>,
    selectors: Selectors,
    promoting: bool,
    root_count: usize,
    /// Memo cells are put aside when they are reached. See Note [Memo cells].
    defers_memos: bool,
    empties_memos: bool,
    /// The size of the large objects that have been marked.
    marked_bytes: usize,
    /// What was copied for memo cells that were then emptied.
    dropped_bytes: usize,
}

impl Heap {
    pub fn major_is_due(&self) -> bool {
        self.old_bytes() - self.large.young_bytes() > self.policy.threshold_bytes
            || self.is_short_of_room()
    }

    /// Starts a collection, which is major if that is due or `reach` says so.
    ///
    /// # Safety
    /// Every object must be initialised. The caller must pass all roots, and
    /// finish the collection, before it uses any value again.
    pub unsafe fn collect(&mut self, reach: Reach) -> Result<Collection<'_>, OutOfMemory> {
        let started = Instant::now();
        let major = reach != Reach::Young || self.major_is_due();
        self.advise();
        self.widen_remembered()?;
        // SAFETY: the caller's promise.
        unsafe { self.check(major, false) };
        let (space_bytes, nursery_start) = (self.space_bytes(), self.nursery_start());
        let (from_start, to_start) = if self.survivors.start < nursery_start {
            (self.young.start(), nursery_start + space_bytes)
        } else {
            (nursery_start, self.young.start())
        };
        let old_used_bytes = self.old_next - self.old.start();
        let mut old_from = Span {
            start: 0,
            size_bytes: 0,
        };
        // Dead constants must never be what exhausts the heap.
        let is_tight = self.size_bytes() > self.max_bytes() / 2;
        let sizeable = self.live_bytes > TRACE_CODE_BYTES || is_tight;
        let traces_code = major && (reach == Reach::Constants || self.config.stress || sizeable);
        if major {
            self.widen_spare()?;
            old_from = Span {
                start: self.old.start(),
                size_bytes: old_used_bytes,
            };
            std::mem::swap(&mut self.old, &mut self.spare);
            self.old_next = self.old.start();
        }
        let young_from = Span {
            start: from_start,
            size_bytes: 2 * space_bytes,
        };
        let mut collection = Collection {
            started,
            major,
            traces_code,
            young_from,
            nursery: Span {
                start: nursery_start,
                size_bytes: space_bytes,
            },
            old_from,
            young_to: Span {
                start: to_start,
                size_bytes: space_bytes,
            },
            young_large: self.large.young_span(),
            young: ToSpace::at(to_start),
            old: ToSpace::at(self.old_next),
            remembered: Vec::new(),
            unmoved: Vec::new(),
            unscanned: Vec::new(),
            reached_statics: FxHashSet::default(),
            reached_cells: Vec::new(),
            new_cells: Vec::new(),
            selectors: Selectors::new([young_from, old_from]),
            promoting: true,
            root_count: 0,
            defers_memos: major,
            empties_memos: is_tight || reach == Reach::Constants,
            marked_bytes: 0,
            dropped_bytes: 0,
            heap: self,
        };
        // SAFETY: the caller's promise.
        unsafe { collection.scan_remembered() };
        Ok(collection)
    }

    /// Gives the spare semispace room for all that may survive, for one more minor
    /// collection, and to grow to its next threshold as far as the budget lets it.
    fn widen_spare(&mut self) -> Result<(), OutOfMemory> {
        let young_bytes = 2 * self.space_bytes();
        let least = self.old_next - self.old.start() + 2 * young_bytes;
        let most = least.max(self.budget_bytes() / 2 + 2 * young_bytes);
        let needed = (self.old_bytes() + young_bytes) * OLD_GROWTH + young_bytes;
        if self.spare.size_bytes() < needed.min(most) {
            // The old one goes first, in case address space is limited.
            self.spare = Mapping::EMPTY;
            self.spare = Mapping::new((2 * needed).min(most))?;
            if self.affords_huge_pages() {
                (self.spare).prefer_huge_pages(SMALL_PAGES_BYTES..usize::MAX);
            }
        }
        Ok(())
    }

    /// Runs the checker, if there is one, before a collection or once it is `done`.
    #[inline]
    unsafe fn check(&mut self, major: bool, done: bool) {
        let Some(mut checker) = self.checker.take() else {
            return;
        };
        let first = self.remembered.start() as *const usize;
        // SAFETY: an `Object` is an address, and the set is filled up to the cursor.
        unsafe {
            let end = self.cursor().remembered.cast::<usize>();
            let extent = Extent {
                nursery: self.nursery_start()..self.nursery_start() + self.nursery_used_bytes(),
                survivors: self.survivors.clone(),
                old: self.old.start()..self.old_next,
                large: self.large.objects().map(Object::address).collect(),
                large_bytes: self.large.size_bytes(),
                constants: std::slice::from_raw_parts(
                    self.constants.as_ptr().cast(),
                    self.constants.len(),
                ),
                remembered: std::slice::from_raw_parts(first, end.offset_from_unsigned(first)),
            };
            if done {
                checker.after(extent, major)
            } else {
                checker.before(extent, major)
            }
        }
        self.checker = Some(checker);
    }
}

impl Collection<'_> {
    #[inline]
    pub fn is_major(&self) -> bool {
        self.major
    }

    /// See Note [Collecting constants].
    #[inline]
    pub fn traces_code(&self) -> bool {
        self.traces_code
    }

    /// A root whose value is old afterwards, so that minor collections can skip it.
    ///
    /// # Safety
    /// `slot` must hold a value of this heap.
    #[inline]
    pub unsafe fn promote(&mut self, slot: *mut Value) {
        debug_assert!(self.promoting);
        self.root_count += 1;
        // SAFETY: the caller's promise.
        unsafe { self.root::<true>(slot) }
    }

    /// A root whose value may stay young.
    ///
    /// # Safety
    /// `slot` must hold a value of this heap.
    #[inline]
    pub unsafe fn keep(&mut self, slot: *mut Value) {
        if std::mem::take(&mut self.promoting) {
            // What old objects reach goes first, so that it is promoted, not remembered.
            self.drain();
        }
        self.root_count += 1;
        // SAFETY: the caller's promise.
        unsafe { self.root::<false>(slot) }
    }

    /// When the heap is being checked: panics if a root that minor collections skip is young.
    pub fn check_skipped(&self, value: Value) {
        let is_young = |checker: &Checker| checker.is_young(value.0 as usize);
        assert!(
            !self.heap.checker.as_ref().is_some_and(is_young),
            "heap check: a root that minor collections skip is young"
        );
    }

    /// Says that live code can reach this code.
    #[inline]
    pub fn reach_cell(&mut self, cell: Cell) {
        let (word, bit) = (cell.0 as usize / 8 / 64, 1 << (cell.0 / 8 % 64));
        if word >= self.reached_cells.len() {
            self.reached_cells.resize(word + 1, 0);
        }
        if self.reached_cells[word] & bit == 0 {
            self.reached_cells[word] |= bit;
            self.new_cells.push(cell);
        }
    }

    /// Whether code is being traced, and this code has been reached.
    pub fn has_reached_cell(&self, cell: Cell) -> bool {
        let word = self.reached_cells.get(cell.0 as usize / 8 / 64);
        word.is_some_and(|word| word >> (cell.0 / 8 % 64) & 1 != 0)
    }

    /// Whether code is being traced, and this static object has been reached.
    pub fn has_reached_static(&self, object: Object) -> bool {
        self.reached_statics.contains(&object)
    }

    /// Some live code that has not been reported yet, if code is being traced.
    pub fn next_cell(&mut self) -> Option<Cell> {
        if self.new_cells.is_empty() {
            self.drain();
        }
        self.new_cells.pop()
    }

    /// Where a small object now is, and whether it is old, if it has survived. Call
    /// this once all roots have been passed.
    ///
    /// # Safety
    /// The object must have been live before the collection, and be no thunk.
    pub unsafe fn fate(&mut self, object: Object) -> Option<(Object, bool)> {
        self.drain();
        let address = object.address();
        if !self.young_from.contains(address) && !self.old_from.contains(address) {
            return Some((object, true));
        }
        // SAFETY: from-space is intact until the collection is finished.
        let header = unsafe { object.header() };
        let is_old = !self.young_to.contains(header.0 as usize);
        (header.shape() == Shape::Forwarded).then_some((Object(header.0 as *mut u64), is_old))
    }

    /// Whether the roots so far keep a value alive. Static objects count as alive.
    ///
    /// # Safety
    /// The collection must be major, and the value must have been live before it.
    pub unsafe fn has_reached(&mut self, mut value: Value) -> bool {
        self.drain();
        let mut follows = true;
        // SAFETY: from-space is intact until the collection is finished. What is in no space and
        // is not static is large, and has a mark word before it.
        unsafe {
            while let Some(object) = value.as_pointer() {
                let address = object.address();
                if !self.young_from.contains(address) && !self.old_from.contains(address) {
                    return self.heap.statics.contains(&address)
                        || self.young_to.contains(address)
                        || self.heap.old.contains(address)
                        || *object.0.sub(1) != 0;
                }
                let header = object.header();
                let is_link = matches!(header.shape(), Shape::Thunk | Shape::Selector)
                    && header.cell().is_link();
                if !is_link || !std::mem::take(&mut follows) {
                    return header.shape() == Shape::Forwarded;
                }
                value = self.follow_chain(value);
            }
        }
        true
    }

    /// Traces what the memo cells hold, and empties some. Call this once all roots have been passed.
    pub fn settle_memos(&mut self) {
        self.drain();
        if !std::mem::take(&mut self.defers_memos) {
            return;
        }
        let live_bytes = self.reached_bytes();
        let mut room_bytes = self.heap.memos.allowance_bytes(live_bytes);
        for memo in std::mem::take(&mut self.heap.memos.waiting) {
            let before_bytes = self.reached_bytes();
            // SAFETY: it has been copied, and not scanned.
            unsafe {
                if self.empties_memos {
                    memo.set(0, Value::UNIT);
                }
                match self.young_to.contains(memo.address()) {
                    true => self.scan::<true, false>(memo),
                    false => self.scan::<true, true>(memo),
                };
                self.drain();
                let kept_bytes = self.reached_bytes() - before_bytes;
                if kept_bytes <= room_bytes {
                    room_bytes -= kept_bytes;
                } else {
                    memo.set(0, Value::UNIT);
                    self.dropped_bytes += kept_bytes;
                }
            }
        }
    }

    fn reached_bytes(&self) -> usize {
        self.young.next - self.young.start + self.old.next - self.old.start + self.marked_bytes
    }

    /// `stack_bytes` is what a major collection has to scan besides the heap.
    pub fn finish(mut self, stack_bytes: usize) -> Result<(), OutOfMemory> {
        self.settle_memos();
        self.remembered
            .sort_unstable_by_key(|object| object.address());
        self.remembered.dedup();
        let copied_bytes = self.young.next - self.young.start + self.old.next - self.old.start;
        let heap = &mut *self.heap;
        let nursery_used_bytes = heap.nursery_used_bytes();
        heap.survivors = self.young.start..self.young.next;
        heap.old_next = self.old.next;
        heap.stats.allocated_bytes += nursery_used_bytes as u64;
        heap.stats.copied_bytes += copied_bytes as u64;
        let entries = heap.remembered.start() as *mut Object;
        // SAFETY: the set has room for every old object, and each is here once.
        unsafe {
            entries.copy_from_nonoverlapping(self.remembered.as_ptr(), self.remembered.len());
            heap.cursor().remembered = entries.add(self.remembered.len());
        }
        let freed_bytes = heap.large.sweep(self.major, heap.max_bytes() / 64);
        heap.note_freed(freed_bytes);
        let mut result = Ok(());
        if self.major {
            self.reset_dead_constants();
            let heap = &mut *self.heap;
            let live_bytes = heap.old_bytes() + heap.survivors.len();
            heap.live_bytes = live_bytes;
            heap.stats.major_collections += 1;
            heap.stats.max_live_bytes = heap.stats.max_live_bytes.max(live_bytes as u64);
            // The next minor collection must fit, however deep the stack is.
            let room = heap.old.size_bytes() - 2 * heap.space_bytes() + heap.large.size_bytes();
            let needed_bytes = heap.old_bytes().saturating_sub(self.dropped_bytes);
            (heap.policy).measured(needed_bytes, stack_bytes, heap.config.max_bytes);
            heap.policy.threshold_bytes =
                (heap.policy.threshold_bytes + self.dropped_bytes).min(room);
            if heap.is_exhausted() {
                result = Err(OutOfMemory);
            }
            self.release_spare();
        } else {
            heap.stats.minor_collections += 1;
        }
        let heap = &mut *self.heap;
        // SAFETY: the collection is complete.
        unsafe { heap.check(self.major, true) };
        let work_bytes = copied_bytes + 16 * self.root_count;
        heap.policy.collected(work_bytes, heap.old_bytes());
        heap.empty_nursery();
        heap.stats.time += self.started.elapsed();
        result
    }

    fn reset_dead_constants(&mut self) {
        if self.traces_code {
            self.heap.constants.retain(|&thunk| {
                let live = self.reached_statics.contains(&thunk);
                if !live {
                    // SAFETY: see `layout::STATIC_THUNK_WORDS`.
                    unsafe {
                        let unevaluated = Header(thunk.get(1).0).with_flag(1);
                        thunk.set_header(unevaluated);
                        thunk.set(1, Value(unevaluated.0));
                    }
                }
                live
            });
        }
    }

    /// Gives back most of the emptied semispace. The next major collection will fill about as much
    /// of it as this one has copied, so that much stays, if it makes no new peak of memory.
    fn release_spare(&mut self) {
        let (heap, emptied_bytes) = (&mut *self.heap, self.old_from.size_bytes);
        let copied_bytes = self.old.next - self.old.start;
        let room_bytes = (emptied_bytes + copied_bytes).saturating_sub(heap.policy.threshold_bytes);
        let wanted_bytes = SPARE_KEPT_BYTES.max(copied_bytes.min(room_bytes));
        let kept_bytes = wanted_bytes.min(heap.max_bytes() / 64);
        let used_bytes = emptied_bytes.max(heap.max_bytes() / 64);
        heap.spare
            .release(kept_bytes..used_bytes + SMALL_PAGES_BYTES);
    }

    unsafe fn scan_remembered(&mut self) {
        let start = self.heap.remembered.start() as *mut Object;
        // SAFETY: the barrier and `finish` put only old objects in the set.
        unsafe {
            let count = self.heap.cursor().remembered.offset_from_unsigned(start);
            self.root_count += count;
            let entries = std::slice::from_raw_parts(start, count);
            for (index, &object) in entries.iter().enumerate() {
                if !self.major {
                    self.prefetch_entries(&entries[index..]);
                }
                // A static thunk is listed the first time that it is remembered. Its last
                // word then loses its watch flag, which resetting the thunk restores.
                if self.heap.statics.contains(&object.address())
                    && Header(object.get(1).0).flag() != 0
                {
                    object.set(1, Value(Header(object.get(1).0).with_flag(0).0));
                    self.heap.constants.push(object);
                }
                if self.major {
                    continue;
                }
                if object.header().shape() == Shape::Array {
                    self.scan_cards(object);
                } else {
                    self.scan::<false, true>(object);
                }
            }
            if 8 * count > self.heap.grace_bytes() {
                self.heap.remembered.release(0..8 * count);
            }
            if self.major && !self.traces_code {
                self.unmoved.extend_from_slice(&self.heap.constants);
            }
        }
    }

    /// Scans the marked cards of an old array, before anything is copied young.
    unsafe fn scan_cards(&mut self, array: Object) {
        // SAFETY: the caller passes a live array.
        unsafe {
            let length = array.length();
            // Most of a large array is clean, so cards are first tested many at a time.
            for (group, cards) in array.cards().chunks_mut(64).enumerate() {
                if cards.iter().fold(0, |any, card| any | card) == 0 {
                    continue;
                }
                for (card, index) in cards.iter_mut().zip(64 * group..) {
                    if std::mem::take(card) != 0 {
                        let first = index * layout::CARD_ELEMENTS;
                        for element in first..length.min(first + layout::CARD_ELEMENTS) {
                            self.visit::<false, true>(array.contents::<Value>().add(element));
                        }
                    }
                }
            }
            array.set_header(array.header().with_flag(1));
        }
    }

    #[inline(always)]
    unsafe fn root<const PROMOTE: bool>(&mut self, slot: *mut Value) {
        // SAFETY: the caller's promise.
        unsafe {
            if let Some(checker) = &self.heap.checker {
                checker.root((*slot).0 as usize);
            }
            if self.major {
                self.visit::<true, PROMOTE>(slot);
            } else {
                self.visit::<false, PROMOTE>(slot);
            }
        }
    }

    fn drain(&mut self) {
        // SAFETY: the spaces and `unmoved` hold only whole, live objects.
        unsafe {
            if self.major {
                self.drain_as::<true>()
            } else {
                self.drain_as::<false>()
            }
        }
    }

    unsafe fn drain_as<const MAJOR: bool>(&mut self) {
        // SAFETY: as in `drain`.
        unsafe {
            loop {
                if let Some(object) = self.unscanned.pop() {
                    match self.young_to.contains(object.address()) {
                        true => self.scan::<MAJOR, false>(object),
                        false => self.scan::<MAJOR, true>(object),
                    };
                } else if let Some(object) = self.unmoved.pop() {
                    self.scan_unmoved(object);
                } else {
                    return;
                }
            }
        }
    }

    #[inline(never)]
    unsafe fn scan_unmoved(&mut self, object: Object) {
        // SAFETY: as in `drain`.
        unsafe { self.scan::<true, true>(object) };
    }

    /// Visits an object's values, and returns its size in words.
    #[inline(always)]
    unsafe fn scan<const MAJOR: bool, const OLD: bool>(&mut self, object: Object) -> usize {
        // SAFETY: the caller passes a live object outside from-space.
        unsafe {
            let header = object.header();
            let is_con = header.shape() == Shape::Con;
            if MAJOR && header.is(Header::MEMO) && header.raws() != 0 && self.defers_memos {
                self.heap.memos.waiting.push(object);
                return object.size_words();
            }
            let ((first, count), size_words) = if is_con {
                (
                    (object.slot(0), header.vals()),
                    1 + header.vals() + header.raws(),
                )
            } else {
                (object.value_slots(), object.size_words())
            };
            let mut points_young = false;
            for index in 0..count {
                let slot = first.add(index);
                self.visit::<MAJOR, OLD>(slot);
                // An integer that looks like such an address costs one needless entry.
                points_young |= OLD && self.young_to.contains((*slot).0 as usize);
            }
            if points_young {
                self.remembered.push(object);
            }
            if !is_con {
                if MAJOR && self.traces_code && header.stamp().is_none() {
                    self.reach_cell(header.cell());
                }
                if OLD && header.can_change() {
                    object.set_header(header.with_flag((!points_young).into()));
                    if header.shape() == Shape::Array {
                        object.cards().fill(points_young.into());
                    }
                }
            }
            size_words
        }
    }
}
