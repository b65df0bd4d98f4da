//! Checks the heap around each collection, for `--gc-stress`. A failure is a panic.
//!
//! It shares no code with the collector: it decodes headers from their bits, and
//! keeps its own record of where objects start. It checks that
//! - objects lie end to end, and every root and field is a well-formed value that
//!   points to the start of a live object, with the right tag;
//! - an indirection leads to no thunk, and a big integer has its one form;
//! - Note [Write barrier] holds, card by card.
//!
//! What a collection copied is always checked. The whole old generation is checked
//! before each major collection, and otherwise often enough to keep a run linear.
//! A missed barrier leaves a pointer to the young spaces, so it is found then.

use rustc_hash::FxHashSet;
use std::ops::Range;

/// Reads as a pointer to nowhere, so that a missed root fails at once.
const POISON: u8 = 0x81;
/// An old generation up to this size is checked before every collection.
const ALWAYS_CHECKED_BYTES: usize = 4 << 10;

/// The addresses of what the heap holds.
pub(crate) struct Extent<'h> {
    pub nursery: Range<usize>,
    pub survivors: Range<usize>,
    pub old: Range<usize>,
    pub large: Vec<usize>,
    pub large_bytes: usize,
    pub constants: &'h [usize],
    pub remembered: &'h [usize],
}

/// Objects that lie end to end.
#[derive(Default)]
struct Space {
    range: Range<usize>,
    /// One bit for each word.
    starts: Vec<u64>,
}

#[derive(Default)]
pub(crate) struct Checker {
    statics: Range<usize>,
    nursery: Range<usize>,
    survivors: Space,
    old: Space,
    large: FxHashSet<usize>,
    /// Allocated since the old generation was last checked.
    unchecked_bytes: usize,
}

/// What a header says.
struct Layout {
    size_words: usize,
    /// The words that hold values, counted from the header.
    values: Range<usize>,
    is_thunk: bool,
    is_array: bool,
    /// The watch byte, if the shape has one.
    watched: Option<bool>,
}

macro_rules! require {
    ($condition:expr, $($cause:tt)+) => {
        assert!($condition, "heap check: {}", format_args!($($cause)+))
    };
}

/// # Safety
/// There must be an object at `address`, with more than `index` words.
unsafe fn word(address: usize, index: usize) -> usize {
    // SAFETY: the caller's promise.
    unsafe { *(address as *const usize).add(index) }
}

/// # Safety
/// There must be an object at `address`.
unsafe fn layout(address: usize) -> Layout {
    // SAFETY: the caller's promise; each shape that reads `word` has those words.
    let word = |index| unsafe { word(address, index) };
    let header = word(0);
    let (shape, kind, flag, state) = (
        header & 7,
        header >> 3 & 31,
        header >> 8 & 255,
        header >> 32,
    );
    let (vals, raws) = (header >> 16 & 2047, header >> 27 & 31);
    let is_thunk = matches!(shape, 3 | 4);
    require!(shape != 0, "{address:#x} has no header");
    let is_stamped = state % 2 == 1 && !matches!(shape, 2..=4);
    require!(state % 8 == 0 || is_stamped, "{address:#x} has a bad cell");
    let (size_words, mut values) = match shape {
        4 => (2, 1..2),
        6 => (2 + word(1).div_ceil(8) + (header >> 16 & 0xffff), 0..0),
        7 => (2 + word(1) + word(1).div_ceil(1024), 2..2 + word(1)),
        _ => (1 + vals + raws, 1..1 + vals),
    };
    if is_thunk {
        require!(size_words > 1, "{address:#x} has no room for its value");
        require!(
            state != 0 || word(1) & 7 != 0,
            "{address:#x} is an indirection to a thunk"
        );
        values = match state {
            0..32 => 1..2,
            32 => 0..0,
            _ => values,
        };
    }
    if (shape, kind) == (6, 1) {
        let (limbs, top) = (word(1) / 8, word(size_words - 1));
        require!(
            word(1) % 8 == 0 && top != 0 && (limbs > 1 || top >= (1 << 61) + flag),
            "{address:#x} is a big integer that is not in its shortest form"
        );
    }
    Layout {
        size_words,
        values,
        is_thunk,
        is_array: shape == 7,
        watched: matches!(shape, 3 | 4 | 5 | 7).then_some(flag != 0),
    }
}

impl Space {
    fn at(start: usize) -> Space {
        Space {
            range: start..start,
            starts: Vec::new(),
        }
    }

    /// Takes in the objects up to `end`, and returns their addresses.
    unsafe fn extend(&mut self, end: usize) -> Vec<usize> {
        self.starts
            .resize((end - self.range.start).div_ceil(512), 0);
        let mut objects = Vec::new();
        while self.range.end < end {
            let index = self.range.len() / 8;
            self.starts[index / 64] |= 1 << (index % 64);
            objects.push(self.range.end);
            // SAFETY: objects lie end to end.
            self.range.end += 8 * unsafe { layout(self.range.end) }.size_words;
        }
        require!(self.range.end == end, "an object overruns its space");
        objects
    }

    fn has(&self, address: usize) -> bool {
        let index = address.wrapping_sub(self.range.start) / 8;
        self.range.contains(&address) && self.starts[index / 64] >> (index % 64) & 1 != 0
    }

    fn objects(&self) -> impl Iterator<Item = usize> {
        self.range.clone().step_by(8).filter(|&at| self.has(at))
    }
}

impl Checker {
    pub fn new(statics: Range<usize>, old_start: usize) -> Checker {
        Checker {
            statics,
            old: Space::at(old_start),
            ..Checker::default()
        }
    }

    /// Checks what the program has done since the last collection.
    ///
    /// # Safety
    /// `heap` must describe the heap that this checker has followed.
    pub unsafe fn before(&mut self, heap: Extent, major: bool) {
        self.nursery = heap.nursery.clone();
        self.large.extend(&heap.large);
        self.unchecked_bytes += heap.nursery.len();
        let old_bytes = heap.old.len() + heap.large_bytes;
        let whole = major || old_bytes <= ALWAYS_CHECKED_BYTES.max(8 * self.unchecked_bytes);
        let remembered = self.remembered(&heap);
        // SAFETY: the caller's promise.
        unsafe {
            self.survivors
                .objects()
                .for_each(|at| self.young_object(at));
            if whole {
                self.unchecked_bytes = 0;
                let unmoved = self.large.iter().chain(heap.constants).copied();
                (self.old.objects().chain(unmoved)).for_each(|at| self.old_object(at, &remembered));
            }
        }
    }

    /// Checks what a collection copied, and overwrites what it left.
    ///
    /// # Safety
    /// `heap` must describe the heap just after that collection.
    pub unsafe fn after(&mut self, heap: Extent, major: bool) {
        let mut garbage = vec![
            std::mem::take(&mut self.nursery),
            self.survivors.range.clone(),
        ];
        if major {
            garbage.push(std::mem::replace(&mut self.old, Space::at(heap.old.start)).range);
        }
        self.large = heap.large.iter().copied().collect();
        self.survivors = Space::at(heap.survivors.start);
        // SAFETY: the caller's promise.
        unsafe {
            for range in garbage.into_iter().filter(|range| !range.is_empty()) {
                (range.start as *mut u8).write_bytes(POISON, range.len());
            }
            let young = self.survivors.extend(heap.survivors.end);
            let mut old = self.old.extend(heap.old.end);
            if major {
                old.extend(self.large.iter().chain(heap.constants));
            }
            let remembered = self.remembered(&heap);
            young.into_iter().for_each(|at| self.young_object(at));
            old.into_iter()
                .for_each(|at| self.old_object(at, &remembered));
        }
    }

    /// Checks a root, between `before` and `after`. Its target may have been copied.
    pub fn root(&self, value: usize) {
        self.target(value, || "a root".into());
    }

    pub fn is_young(&self, value: usize) -> bool {
        value & 6 == 0 && (self.nursery.contains(&value) || self.survivors.range.contains(&value))
    }

    fn is_old(&self, address: usize) -> bool {
        self.old.has(address) || self.statics.contains(&address) || self.large.contains(&address)
    }

    /// The object that a value points to, if it is a pointer.
    fn target(&self, value: usize, holder: impl Fn() -> String) -> Option<usize> {
        match value & 7 {
            0 | 1 => {}
            2 | 4 | 6 => return None,
            _ => panic!(
                "heap check: {} holds {value:#x}, which is no value",
                holder()
            ),
        }
        // The nursery has gaps, so its objects are not found until they are copied.
        let address = value & !1;
        require!(
            self.nursery.contains(&address) || self.survivors.has(address) || self.is_old(address),
            "{} points to {address:#x}, where there is no object",
            holder()
        );
        Some(address)
    }

    fn remembered(&self, heap: &Extent) -> FxHashSet<usize> {
        let mut set = FxHashSet::default();
        for &address in heap.remembered {
            require!(
                self.is_old(address),
                "{address:#x} is remembered, but not old"
            );
            require!(set.insert(address), "{address:#x} is remembered twice");
        }
        set
    }

    unsafe fn field(&self, address: usize, index: usize) {
        // SAFETY: a target is read only once it is known to be in a live space.
        unsafe {
            let value = word(address, index);
            if let Some(target) = self.target(value, || format!("{address:#x}")) {
                require!(
                    layout(target).is_thunk == (value == target),
                    "{address:#x} points to {target:#x} with the wrong tag"
                );
            }
        }
    }

    unsafe fn young_object(&self, address: usize) {
        // SAFETY: the caller passes an object.
        unsafe {
            let layout = layout(address);
            require!(
                layout.watched != Some(true),
                "{address:#x} is young, but watched"
            );
            layout.values.for_each(|index| self.field(address, index));
        }
    }

    unsafe fn old_object(&self, address: usize, remembered: &FxHashSet<usize>) {
        // SAFETY: the caller passes an object, and an array's cards follow its elements.
        unsafe {
            let (layout, is_remembered) = (layout(address), remembered.contains(&address));
            require!(
                layout.watched != Some(is_remembered),
                "{address:#x} must be either watched or remembered"
            );
            let cards = (address + 8 * layout.values.end) as *const u8;
            for index in layout.values {
                if self.is_young(word(address, index)) {
                    require!(is_remembered, "a write barrier is missing on {address:#x}");
                    require!(
                        !layout.is_array || *cards.add((index - 2) / 128) != 0,
                        "a card mark is missing on element {} of {address:#x}",
                        index - 2
                    );
                }
                self.field(address, index);
            }
        }
    }
}
