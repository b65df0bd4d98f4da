//! Counts what is live, and finds what keeps it so.
//!
//! The walk goes breadth first from the roots. Each object falls in a *group*: those of one kind
//! and site that were reached by way of one other group. Groups so form a small tree, in which a
//! list or a chain of thunks is one node, and the way up from a node is a path from a root.

use super::Point;
use super::report::{Census, Holding, Location, source_name};
use crate::code::{Layout, Static};
use crate::exec::Mutator;
use crate::sched::Threads;
use lazyvm_fleet::{Kind, Rep};
use lazyvm_gc::{Cell, Header, Object, Shape, Value};
use lazyvm_lir::abi::FrameMap;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

/// Past these, a new group hangs directly from its root.
const MOST_GROUPS: usize = 50_000;
const MOST_DEPTH: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Sort {
    Thunk,
    Function,
    Float,
    Integer,
    Bytes,
    Array,
    Mutable,
    Con(u16),
}

/// A site and a kind.
type Class = (u16, Sort);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Origin {
    /// By its offset in the area.
    Constant(u32),
    Frame(Point),
    Operand,
    /// With the index of the group that holds these.
    Objects(u32, Class),
}

#[derive(Clone, Copy)]
struct Group {
    origin: Origin,
    bytes: u64,
    count: u64,
}

pub struct Survey {
    pub time: Duration,
    stack_bytes: u64,
    /// The bytes, the count, and the largest group.
    classes: FxHashMap<Class, (u64, u64, u32)>,
    groups: Vec<Group>,
}

/// One bit for each word, in pieces of a megabyte of address space.
#[derive(Default)]
struct Marks {
    bits: Vec<u64>,
    starts: FxHashMap<usize, usize>,
    last: (usize, usize),
}

impl Marks {
    /// Tells whether it is new.
    #[inline]
    fn insert(&mut self, address: usize) -> bool {
        const PIECE_WORDS: usize = (1 << 20) / 8 / 64;
        let (piece, word) = (1 + (address >> 20), address / 8 / 64 % PIECE_WORDS);
        if self.last.0 != piece {
            let start = *self.starts.entry(piece).or_insert(self.bits.len());
            self.bits
                .resize(self.bits.len().max(start + PIECE_WORDS), 0);
            self.last = (piece, start);
        }
        let (bits, bit) = (&mut self.bits[self.last.1 + word], 1 << (address / 8 % 64));
        std::mem::replace(bits, *bits | bit) & bit == 0
    }
}

#[derive(Default)]
struct Walk {
    statics: Range<usize>,
    marks: Marks,
    groups: Vec<Group>,
    indices: FxHashMap<Origin, u32>,
    /// Each with the group that holds it.
    waiting: VecDeque<(Object, u32)>,
}

impl Walk {
    fn group(&mut self, origin: Origin) -> u32 {
        *self.indices.entry(origin).or_insert_with(|| {
            self.groups.push(Group {
                origin,
                bytes: 0,
                count: 0,
            });
            self.groups.len() as u32 - 1
        })
    }

    #[inline]
    fn reach(&mut self, value: Value, holder: u32) {
        if let Some(object) = value.as_pointer()
            && !self.statics.contains(&object.address())
            && self.marks.insert(object.address())
        {
            self.waiting.push_back((object, holder));
        }
    }

    /// A class that is already on the way to the root stays one group.
    fn group_under(&mut self, holder: u32, class: Class) -> u32 {
        let origin = Origin::Objects(holder, class);
        if let Some(&index) = self.indices.get(&origin) {
            return index;
        }
        let way = Vec::from_iter(way_up(&self.groups, holder));
        let is_same = |&index: &u32| matches!(self.groups[index as usize].origin, Origin::Objects(_, other) if other == class);
        let index = match way.iter().copied().find(is_same) {
            Some(index) => index,
            None if way.len() < MOST_DEPTH && self.groups.len() < MOST_GROUPS => self.group(origin),
            None => self.group(Origin::Objects(way[way.len() - 1], class)),
        };
        self.indices.insert(origin, index);
        index
    }

    /// # Safety
    /// All that is waiting must be live.
    unsafe fn finish(&mut self) {
        while let Some((object, holder)) = self.waiting.pop_front() {
            // SAFETY: a live object holds only live values.
            unsafe {
                let (header, mut group) = (object.header(), holder);
                // Only the profiler keeps an indirection.
                if !(header.is_thunk() && header.cell() == Cell::INDIRECTION) {
                    let (site, sort, size_words) = classify(object);
                    let held = match self.groups[holder as usize].origin {
                        Origin::Objects(_, class) => Some(class),
                        _ => None,
                    };
                    // What has no site belongs with what holds it.
                    let class = (site.or(held.map(|class| class.0)).unwrap_or(0), sort);
                    if held != Some(class) {
                        group = self.group_under(holder, class);
                    }
                    self.groups[group as usize].bytes += 8 * size_words as u64;
                    self.groups[group as usize].count += 1;
                }
                let (first, count) = object.value_slots();
                (0..count).for_each(|index| self.reach(*first.add(index), group));
            }
        }
    }
}

/// The object's site, its kind, and the words that it would have without the profiler.
///
/// # Safety
/// The object must be live.
#[inline]
unsafe fn classify(object: Object) -> (Option<u16>, Sort, usize) {
    // SAFETY: the caller passes a live object.
    let (header, size_words) = unsafe { (object.header(), object.size_words()) };
    let sort = match header.shape() {
        Shape::Con => Sort::Con(header.stamp().map_or(0, |stamp| stamp.0)),
        Shape::Function => Sort::Function,
        Shape::Array => Sort::Array,
        _ if header.is_thunk() => Sort::Thunk,
        _ if header.is(Header::FLOAT) => Sort::Float,
        _ if header.is(Header::POSITIVE) || header.is(Header::NEGATION) => Sort::Integer,
        _ if header.is(Header::BYTES) => Sort::Bytes,
        _ => Sort::Mutable,
    };
    if matches!(header.shape(), Shape::Function | Shape::Thunk) && header.raws() > 0 {
        // SAFETY: it is the object's last word.
        let site = unsafe { object.get(size_words - 2).0 };
        return (u16::try_from(site).ok(), sort, size_words - 1);
    }
    (header.stamp().map(|stamp| stamp.1), sort, size_words)
}

fn way_up(groups: &[Group], start: u32) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(start), |&index| match groups[index as usize].origin {
        Origin::Objects(holder, _) => Some(holder),
        _ => None,
    })
}

impl Survey {
    /// Just after a major collection, with the same roots.
    pub fn take(mutator: &mut Mutator, threads: &Threads, kinds: &[Kind]) -> Survey {
        let mut walk = Walk {
            statics: mutator.area.data(),
            ..Walk::default()
        };
        let mut stack_bytes = 0;
        // SAFETY: these are the collection's roots, and nothing has changed since.
        unsafe {
            for constant in mutator.heap.constants() {
                let root = walk.group(Origin::Constant(
                    (constant.address() - mutator.area.base) as u32,
                ));
                let (first, count) = constant.value_slots();
                (0..count).for_each(|index| walk.reach(*first.add(index), root));
            }
            // A constant is the better reason, however much longer its path is.
            walk.finish();
            let operand = walk.group(Origin::Operand);
            let others = threads
                .others()
                .map(|it| (&it.stack, it.depth, &it.held[..]));
            for (stack, depth, held) in
                others.chain([(&mutator.stack, mutator.stack_depth(), &[][..])])
            {
                stack_bytes += depth as u64;
                for frame in mutator.frames.walk(&mutator.loader, stack, depth) {
                    let root = match frame.map() {
                        map if map.next_pc == FrameMap::NOT_STARTED => operand,
                        map => walk.group(Origin::Frame((map.cell, map.pc))),
                    };
                    frame.values().for_each(|slot| walk.reach(*slot, root));
                }
                held.iter().for_each(|&value| walk.reach(value, operand));
            }
            let values = (0..kinds.len()).filter(|&index| kinds[index].rep() == Rep::Val);
            values.for_each(|index| walk.reach(mutator.area.value(index), operand));
            walk.finish();
        }
        let mut classes = FxHashMap::default();
        for (group, index) in walk.groups.iter().zip(0..) {
            if let Origin::Objects(_, class) = group.origin {
                let (bytes, count, largest) = classes.entry(class).or_insert((0, 0, index));
                (*bytes, *count) = (*bytes + group.bytes, *count + group.count);
                if group.bytes > walk.groups[*largest as usize].bytes {
                    *largest = index;
                }
            }
        }
        Survey {
            time: Duration::ZERO,
            stack_bytes,
            classes,
            groups: walk.groups,
        }
    }

    pub fn at(self, time: Duration) -> Survey {
        Survey { time, ..self }
    }

    pub fn bytes(&self) -> u64 {
        self.classes.values().map(|class| class.0).sum()
    }

    pub fn without_paths(&self) -> Survey {
        Survey {
            classes: self.classes.clone(),
            groups: Vec::new(),
            ..*self
        }
    }

    pub fn census(&self, layout: &Layout) -> Census {
        let mut classes = Vec::from_iter(&self.classes);
        classes.sort_by_key(|&(class, totals)| (std::cmp::Reverse(totals.0), class));
        let holding = |(&(site, sort), &(bytes, count, largest)): (&Class, &(u64, u64, u32))| {
            let way = (!self.groups.is_empty())
                .then(|| way_up(&self.groups, largest))
                .into_iter()
                .flatten();
            let mut path = Vec::from_iter(
                way.map(|index| describe(layout, self.groups[index as usize].origin)),
            );
            path.reverse();
            Holding {
                site: layout.sites.places.get(site).map_or(0, |_| site.into()),
                kind: name(layout, sort),
                bytes,
                count,
                path,
            }
        };
        Census {
            time: self.time,
            stack_bytes: self.stack_bytes,
            holdings: classes.into_iter().map(holding).collect(),
        }
    }
}

fn name(layout: &Layout, sort: Sort) -> Arc<str> {
    Arc::from(match sort {
        Sort::Thunk => "thunk",
        Sort::Function => "function",
        Sort::Float => "float",
        Sort::Integer => "big integer",
        Sort::Bytes => "bytes",
        Sort::Array => "array",
        Sort::Mutable => "reference",
        Sort::Con(label) => match layout.sites.labels.get(label) {
            Some(name) if name.starts_with(':') => return format!("({name})").into(),
            Some(name) if !name.is_empty() => source_name(name),
            _ => "constructor",
        },
    })
}

fn describe(layout: &Layout, origin: Origin) -> String {
    match origin {
        Origin::Constant(offset) => match layout.static_at(offset) {
            Static::Global(unit, id) => {
                let global = &layout.unit(unit).program[id].name;
                let part = if source_name(global).len() < global.len() {
                    " in"
                } else {
                    ""
                };
                format!("the top-level constant{part} {}", source_name(global))
            }
            Static::Number(_) => unreachable!("a number is no thunk"),
        },
        Origin::Frame(point) => match Location::of(layout, point) {
            Some(location) => {
                let place = location.users_place().or(location.places.first());
                let at = place.map_or(String::new(), |place| format!(" at {place}"));
                format!(
                    "a variable that {} still needs{at}",
                    source_name(&location.global)
                )
            }
            None => "a call that waits".into(),
        },
        Origin::Operand => "an operand of the running code".into(),
        Origin::Objects(_, (site, sort)) => match layout.sites.places.get(site) {
            Some(place) => format!("{} from {place}", name(layout, sort)),
            None => format!("{} from the library", name(layout, sort)),
        },
    }
}
