//! The spaces of the heap, and allocation in them.
//!
//! - The *young* mapping is a nursery between two survivor spaces. The nursery
//!   and the occupied survivor space are thus always one range of addresses.
//! - The *old* generation is a pair of semispaces.
//! - *Large* objects never move. To the write barrier they are old from birth.
//! - *Static* objects belong to the machine, and never move or die.
//!
//! Note [Allocation never collects]
//! The methods here always succeed or report that memory is exhausted; they
//! never move an object. The nursery has slack past its limit for that. Callers
//! make a few objects, and then ask [`Heap::wants_collection`] at a point where
//! they know their roots.

use crate::budget::Budget;
use crate::check::Checker;
use crate::large::LargeSpace;
use crate::policy::Policy;
use crate::{Cell, Header, Mapping, Object, Shape, Value, layout};
use std::ops::Range;
use std::ptr::NonNull;
use std::time::Duration;

const LARGE_WORDS: usize = 16 << 10;
const SLACK_BYTES: usize = 8 * LARGE_WORDS * 8;
/// A young space is an eighth of the limit within these bounds, or what the nursery needs.
const YOUNG_SPACE_BYTES: [usize; 2] = [4 << 20, 64 << 20];
/// More would leave the caches before it was used again. See Note [Brief large objects].
const MOST_YOUNG_LARGE_BYTES: usize = 1 << 20;
const FIRST_OLD_BYTES: usize = 512 << 20;
/// Small programs stay on small pages, which start sooner.
pub(crate) const SMALL_PAGES_BYTES: usize = 2 << 20;

#[derive(Clone, Debug)]
pub struct Config {
    /// The most live data that the heap may hold. See Note [Memory budget].
    pub max_bytes: usize,
    /// A fixed size for the nursery, which otherwise adapts.
    pub nursery_bytes: Option<usize>,
    /// Collect very often, and check the heap.
    pub stress: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory;

/// What the mutator changes as it runs. Machine code reads and writes it directly.
#[derive(Debug)]
#[repr(C)]
pub struct Cursor {
    /// The next free address in the nursery.
    pub next: usize,
    pub limit: usize,
    /// The next free entry of the remembered set. See Note [Write barrier].
    pub remembered: *mut Object,
}

#[derive(Clone, Debug, Default)]
pub struct Stats {
    pub allocated_bytes: u64,
    pub copied_bytes: u64,
    /// The most that any major collection found live.
    pub max_live_bytes: u64,
    pub minor_collections: u64,
    pub major_collections: u64,
    pub time: Duration,
}

/// The address space of a heap that has ended, for the next to use.
pub struct Spaces([Mapping; 4]);

pub struct Heap {
    pub(crate) cursor: NonNull<Cursor>,
    pub(crate) config: Config,
    pub(crate) policy: Policy,
    pub(crate) stats: Stats,
    pub(crate) young: Mapping,
    /// The objects that have survived one collection.
    pub(crate) survivors: Range<usize>,
    pub(crate) old: Mapping,
    pub(crate) old_next: usize,
    /// The other semispace.
    pub(crate) spare: Mapping,
    /// Whether the spaces have asked for huge pages, which splits their mappings.
    is_advised: bool,
    /// Has room for every old object, so that machine code appends without a check.
    pub(crate) remembered: Mapping,
    pub(crate) large: LargeSpace,
    /// What the last major collection found live.
    pub(crate) live_bytes: usize,
    pub(crate) memos: crate::memo::Memos,
    pub(crate) statics: Range<usize>,
    /// The static thunks that hold a value.
    pub(crate) constants: Vec<Object>,
    pub(crate) budget: Budget,
    pub(crate) checker: Option<Checker>,
}

/// An entry is half the size of the least object that needs one.
fn remembered_bytes(old_bytes: usize, space_bytes: usize) -> usize {
    old_bytes / 2 + 2 * space_bytes
}

impl Heap {
    /// # Safety
    /// `cursor` must be writable and outlive the heap. `statics` must be where
    /// all static objects are.
    pub unsafe fn new(
        config: Config,
        cursor: NonNull<Cursor>,
        statics: Range<usize>,
        recycled: Option<Spaces>,
    ) -> Result<Heap, OutOfMemory> {
        let policy = Policy::new(&config);
        let [least, most] = YOUNG_SPACE_BYTES;
        let space_bytes = (policy.largest_nursery_bytes + SLACK_BYTES)
            .max((config.max_bytes / 8).clamp(least, most))
            .next_multiple_of(SMALL_PAGES_BYTES);
        let old_bytes = FIRST_OLD_BYTES.min(config.max_bytes / 4) + 4 * space_bytes;
        let remembered_bytes = remembered_bytes(statics.len() + old_bytes, space_bytes);
        let fits = |Spaces([young, old, spare, remembered]): &Spaces| {
            young.size_bytes() == 3 * space_bytes
                && old.size_bytes().min(spare.size_bytes()) >= old_bytes
                && remembered.size_bytes() >= remembered_bytes
        };
        let [young, old, spare, remembered] = match recycled.filter(fits) {
            Some(Spaces(mappings)) => mappings,
            None => [
                Mapping::new(3 * space_bytes)?,
                Mapping::new(old_bytes)?,
                Mapping::new(old_bytes)?,
                Mapping::new(remembered_bytes)?,
            ],
        };
        let mut heap = Heap {
            checker: (config.stress).then(|| Checker::new(statics.clone(), old.start())),
            cursor,
            config,
            policy,
            stats: Stats::default(),
            survivors: young.start()..young.start(),
            young,
            old_next: old.start(),
            old,
            spare,
            is_advised: false,
            remembered,
            large: LargeSpace::default(),
            live_bytes: 0,
            memos: Default::default(),
            statics,
            constants: Vec::new(),
            budget: Budget::default(),
        };
        heap.cursor().remembered = heap.remembered.start() as *mut Object;
        heap.empty_nursery();
        Ok(heap)
    }

    /// Whether little of its address space was ever touched.
    pub fn has_stayed_small(&self) -> bool {
        self.policy.has_stayed_small
    }

    /// # Safety
    /// Neither the heap nor its objects may be used again.
    pub unsafe fn take_spaces(&mut self) -> Spaces {
        let spaces = [
            &mut self.young,
            &mut self.old,
            &mut self.spare,
            &mut self.remembered,
        ];
        Spaces(spaces.map(|space| std::mem::replace(space, Mapping::EMPTY)))
    }

    /// Says that the program will not come to rest. See Note [Idle heaps].
    pub fn expect_work(&mut self) {
        self.policy.grow_up();
        self.cursor().limit = self.nursery_start() + self.fit_nursery();
    }

    /// Says that the program has come to rest. See Note [Idle heaps].
    #[inline]
    pub fn note_idle(&mut self) {
        self.policy.busy_collections = 0;
    }

    /// Gives back all memory that holds nothing. Call it just after a major collection.
    pub fn shrink(&mut self) {
        self.policy.start_again();
        let (start, space_bytes) = (self.young.start(), self.space_bytes());
        for space in [0, space_bytes, 2 * space_bytes] {
            let used = (self.survivors.start == start + space).then(|| self.survivors.len());
            (self.young).release(space + used.unwrap_or(0)..space + space_bytes);
        }
        self.old
            .release(self.old_next - self.old.start()..usize::MAX);
        self.spare.release(0..usize::MAX);
        self.large.keep_spare(0);
        let entries = self.cursor().remembered as usize - self.remembered.start();
        self.remembered.release(entries..usize::MAX);
        self.empty_nursery();
    }

    /// Asks for huge pages beyond the start of each space, once the heap is in real use.
    pub(crate) fn advise(&mut self) {
        if self.is_advised || self.policy.is_small() || !self.affords_huge_pages() {
            return;
        }
        self.is_advised = true;
        let space_bytes = self.space_bytes();
        for space in [0, space_bytes, 2 * space_bytes] {
            (self.young).prefer_huge_pages(space + SMALL_PAGES_BYTES..space + space_bytes);
        }
        for space in [&self.old, &self.spare] {
            space.prefer_huge_pages(SMALL_PAGES_BYTES..usize::MAX);
        }
    }

    /// Makes room to remember every old object, and all that the next collection may promote.
    pub(crate) fn widen_remembered(&mut self) -> Result<(), OutOfMemory> {
        let old_bytes = self.old_next - self.old.start() + 16 * self.large.count();
        let needed = remembered_bytes(self.statics.len() + old_bytes, self.space_bytes());
        if needed > self.remembered.size_bytes() {
            let wider = Mapping::new(2 * needed)?;
            let (from, to) = (self.remembered.start(), wider.start());
            let cursor = self.cursor();
            let used_bytes = cursor.remembered as usize - from;
            // SAFETY: the new mapping is the larger.
            unsafe { (to as *mut u8).copy_from_nonoverlapping(from as *const u8, used_bytes) };
            cursor.remembered = (to + used_bytes) as *mut Object;
            self.remembered = wider;
        }
        Ok(())
    }

    pub fn stats(&self) -> Stats {
        let mut stats = self.stats.clone();
        stats.allocated_bytes += self.nursery_used_bytes() as u64;
        stats
    }

    /// What has survived a collection, and has not been found dead since.
    pub fn kept_bytes(&self) -> usize {
        self.old_bytes() + self.survivors.len()
    }

    /// Has the next collection come within this many bytes. Call it just after one.
    pub fn hasten(&mut self, bytes: usize) {
        let cursor = self.cursor();
        cursor.limit = cursor.limit.min(cursor.next + bytes);
    }

    /// The static thunks that held a value at the last collection.
    pub fn constants(&self) -> &[Object] {
        &self.constants
    }

    /// What a major collection has to look at, at most.
    pub fn size_bytes(&self) -> usize {
        self.resident_bytes() + self.nursery_used_bytes() + self.survivors.len()
    }

    /// Room for `words` in the nursery, or `None` if a collection must come first.
    #[inline]
    pub fn try_bump(&mut self, words: usize) -> Option<Object> {
        let cursor = self.cursor();
        let start = cursor.next;
        (start + words * 8 <= cursor.limit).then(|| {
            cursor.next += words * 8;
            Object(start as *mut u64)
        })
    }

    /// Makes sure that `try_bump(words)` succeeds. Call it just after a collection.
    pub fn make_room(&mut self, words: usize) -> Result<(), OutOfMemory> {
        let end = self.nursery_start() + self.space_bytes() - SLACK_BYTES;
        let cursor = self.cursor();
        let needed = cursor.next + words * 8;
        if needed > end {
            return Err(OutOfMemory);
        }
        cursor.limit = cursor.limit.max(needed);
        Ok(())
    }

    /// See Note [Allocation never collects].
    #[inline]
    pub fn wants_collection(&mut self) -> bool {
        let cursor = self.cursor();
        cursor.next > cursor.limit
    }

    /// A new object of fixed size, whose words after the header are `fields`.
    #[inline]
    pub fn new_object(&mut self, header: Header, fields: &[Value]) -> Object {
        assert_eq!(fields.len(), header.vals() + header.raws());
        let object = self.bump(1 + fields.len());
        // SAFETY: `bump` made room for the header and the fields.
        unsafe {
            object.set_header(header);
            object
                .slot(0)
                .copy_from_nonoverlapping(fields.as_ptr(), fields.len());
        }
        object
    }

    /// New bytes or limbs. Their contents are unspecified unless `zeroed`.
    #[inline(always)]
    pub fn new_raw(
        &mut self,
        header: Header,
        bytes: usize,
        zeroed: bool,
    ) -> Result<Object, OutOfMemory> {
        let words = layout::raw_words(bytes);
        let within_limit = (words < LARGE_WORDS)
            .then(|| self.try_bump(words))
            .flatten();
        let object = match within_limit.or_else(|| self.try_slack(words)) {
            Some(object) if zeroed => {
                // SAFETY: there is this much room.
                unsafe { object.0.write_bytes(0, words) };
                object
            }
            Some(object) => object,
            None => self.allocate_large(Shape::Raw, words, zeroed)?,
        };
        // SAFETY: there is room for the header and the length.
        unsafe {
            object.set_header(header);
            object.set(0, Value(bytes as u64));
        }
        Ok(object)
    }

    pub fn new_array(&mut self, length: usize, element: Value) -> Result<Object, OutOfMemory> {
        if length > self.config.max_bytes / 8 {
            return Err(OutOfMemory);
        }
        let words = layout::array_words(length);
        let large = !self.fits_nursery(words);
        let array = if large {
            self.allocate_large(Shape::Array, words, false)?
        } else {
            self.bump(words)
        };
        // SAFETY: there is room for the header, the length, the elements and the cards.
        unsafe {
            array.set_header(Header::ARRAY.with_flag(large.into()));
            array.set(0, Value(length as u64));
            std::slice::from_raw_parts_mut(array.contents(), length).fill(element);
            array.cards().fill(0);
            if element.as_pointer().is_some() {
                self.elements_written(array, 0..length);
            }
        }
        Ok(array)
    }

    /// The write barrier. See Note [Write barrier].
    ///
    /// # Safety
    /// `object` must be a live thunk, reference, MVar or array.
    #[inline]
    pub unsafe fn written(&mut self, object: Object) {
        // SAFETY: those shapes have a watch byte, and the set has room for every old object.
        unsafe {
            let header = object.header();
            if header.flag() != 0 {
                object.set_header(header.with_flag(0));
                let cursor = self.cursor();
                cursor.remembered.write(object);
                cursor.remembered = cursor.remembered.add(1);
            }
        }
    }

    /// The write barrier for some elements of an array.
    ///
    /// # Safety
    /// `array` must be a live array that has those elements.
    #[inline]
    pub unsafe fn elements_written(&mut self, array: Object, elements: Range<usize>) {
        let cards =
            elements.start / layout::CARD_ELEMENTS..elements.end.div_ceil(layout::CARD_ELEMENTS);
        // SAFETY: the caller's promise.
        unsafe {
            array.cards()[cards].fill(1);
            self.written(array);
        }
    }

    /// Ends the evaluation of a thunk: `state` says what `outcome` is.
    ///
    /// # Safety
    /// `thunk` must be a live thunk. The outcome of an indirection must not be one.
    #[inline]
    pub unsafe fn update(&mut self, thunk: Object, state: Cell, outcome: Value) {
        debug_assert!(state.is_finished());
        // SAFETY: every thunk has a word after its header.
        unsafe {
            thunk.set(0, outcome);
            thunk.set_header(thunk.header().with_cell(state));
            self.written(thunk);
        }
    }

    /// Bytes and arrays that do not are made as large objects, so any number can be
    /// made between two collections.
    #[inline]
    fn fits_nursery(&self, words: usize) -> bool {
        words < LARGE_WORDS && self.nursery_used_bytes() + SLACK_BYTES / 2 < self.space_bytes()
    }

    #[inline(never)]
    fn try_slack(&mut self, words: usize) -> Option<Object> {
        self.fits_nursery(words).then(|| self.bump(words))
    }

    #[inline]
    fn bump(&mut self, words: usize) -> Object {
        let end = self.nursery_start() + self.space_bytes();
        let cursor = self.cursor();
        let start = cursor.next;
        cursor.next += words * 8;
        assert!(
            cursor.next + 64 <= end,
            "allocation went past the nursery's slack"
        );
        Object(start as *mut u64)
    }

    /// Room for an object that never moves.
    #[cold]
    fn allocate_large(
        &mut self,
        shape: Shape,
        words: usize,
        zeroed: bool,
    ) -> Result<Object, OutOfMemory> {
        if words > self.config.max_bytes / 8
            || self.resident_bytes() + 8 * words > self.budget_bytes()
        {
            return Err(OutOfMemory);
        }
        self.widen_remembered()?;
        let size_bytes = 8 * words;
        let object = self.large.allocate(shape, size_bytes, zeroed)?;
        self.stats.allocated_bytes += size_bytes as u64;
        // Large objects use up the nursery's allowance, so that they too bring on a collection.
        self.use_allowance(match self.large.young_bytes() > MOST_YOUNG_LARGE_BYTES {
            true => usize::MAX,
            false => size_bytes,
        });
        Ok(object)
    }

    /// Brings the next collection nearer, as if this much had been allocated.
    pub fn use_allowance(&mut self, bytes: usize) {
        let floor = self.nursery_start() - 1;
        let cursor = self.cursor();
        cursor.limit = cursor.limit.saturating_sub(bytes).max(floor);
    }

    #[inline]
    pub(crate) fn cursor(&mut self) -> &mut Cursor {
        // SAFETY: `new`'s contract. Machine code does not run while Rust does.
        unsafe { self.cursor.as_mut() }
    }

    #[inline]
    pub(crate) fn space_bytes(&self) -> usize {
        self.young.size_bytes() / 3
    }

    #[inline]
    pub(crate) fn nursery_start(&self) -> usize {
        self.young.start() + self.space_bytes()
    }

    pub(crate) fn nursery_used_bytes(&self) -> usize {
        // SAFETY: `new`'s contract.
        unsafe { self.cursor.as_ref() }.next - self.nursery_start()
    }

    pub(crate) fn old_bytes(&self) -> usize {
        self.old_next - self.old.start() + self.large.size_bytes()
    }

    pub(crate) fn empty_nursery(&mut self) {
        let start = self.nursery_start();
        let limit = start + self.fit_nursery();
        let cursor = self.cursor();
        (cursor.next, cursor.limit) = (start, limit);
    }
}
