//! What traces and profiles hold, in terms of the source.

use super::Point;
use crate::code::{Layout, Source};
use lazyvm_fleet::{Def, Place};
use lazyvm_lir::BlockId;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

/// An instruction of the program.
#[derive(Clone, Debug)]
pub struct Location {
    /// The global that it is part of.
    pub global: Arc<str>,
    /// Its own, and then the calls that it was inlined into.
    pub places: Vec<Place>,
    pub within: Within,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Within {
    Function,
    Constant,
    /// With where it was made.
    Thunk(Option<Place>),
}

impl Location {
    /// None for the machine's own code.
    pub(crate) fn of(layout: &Layout, (cell, pc): Point) -> Option<Location> {
        let info = layout.cell(cell);
        let (Source::Code(code, _), Some((unit, id))) = (&info.source, info.owner) else {
            return None;
        };
        let unit = layout.unit(unit);
        let (program, made) = (&unit.program, code.positions[0]);
        let within = match &program[id].def {
            Def::Thunk(_) if unit.cells[id.index()] == code.cell => Within::Constant,
            _ if code.starts_thunk(BlockId::ENTRY) => Within::Thunk(
                program
                    .users_place(made)
                    .or_else(|| program.places(made).next()),
            ),
            _ => Within::Function,
        };
        // What has no position of its own, such as a jump, belongs with what follows.
        let mut positions = code.positions[pc as usize..].iter();
        let pos = positions.find(|&&pos| program.positions.get(pos).is_some());
        Some(Location {
            global: code.name.clone(),
            places: pos.map_or(Vec::new(), |&pos| program.places(pos).collect()),
            within,
        })
    }

    /// Whether the user wrote it, or made its thunk.
    fn is_users(&self) -> bool {
        self.users_place().is_some()
            || matches!(&self.within, Within::Thunk(Some(made)) if !made.is_library())
    }

    pub fn users_place(&self) -> Option<&Place> {
        self.places.iter().find(|place| !place.is_library())
    }
}

/// A global's name without the numbers that the optimiser gives to its copies and parts.
pub fn source_name(global: &str) -> &str {
    let without_package = global.split_once(':').filter(|it| !it.0.contains('.'));
    let mut name = without_package.map_or(global, |it| it.1);
    while let Some((stem, number)) = name.rsplit_once('$')
        && number.parse::<u64>().is_ok()
    {
        name = stem;
    }
    name
}

/// The frames that an exception has passed, newest first.
#[derive(Clone, Debug, Default)]
pub struct Trace {
    /// Each stands once, with how often it was on the stack.
    pub frames: Vec<(Location, u64)>,
    /// How many more there were.
    pub omitted: u64,
}

/// Each line is indented, and ends with a newline.
impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // A trace with nothing of the user's is shown whole.
        let locations = || self.frames.iter().map(|frame| &frame.0);
        // The library's primitives have no places.
        let is_library = |it: &Location| {
            it.places.iter().any(Place::is_library) || it.global.starts_with("Lazyvm.Prim.")
        };
        let folds = locations().any(is_library) && locations().any(Location::is_users);
        let frames = (self.frames.iter()).skip_while(|frame| folds && !frame.0.is_users());
        let mut folded = 0;
        for (location, count) in frames {
            if folds && !location.is_users() {
                folded += count;
                continue;
            }
            write_folded(f, std::mem::take(&mut folded))?;
            let shown = |place: &&Place| !folds || !place.is_library();
            let mut places = Vec::from_iter(location.places.iter().filter(shown));
            if let (true, Within::Thunk(Some(made))) =
                (places.is_empty() && folds, &location.within)
            {
                places.push(made);
            }
            let Some((outermost, inlined)) = places.split_last() else {
                let times = if *count > 1 {
                    format!(" ({count} times)")
                } else {
                    String::new()
                };
                writeln!(f, "  in {}{times}", source_name(&location.global))?;
                continue;
            };
            for place in inlined {
                writeln!(f, "  at {place}, inlined")?;
            }
            let name = source_name(&location.global);
            match &location.within {
                Within::Function => write!(f, "  at {outermost}, in {name}"),
                Within::Constant => write!(f, "  at {outermost}, in a constant of {name}"),
                Within::Thunk(None) => write!(f, "  at {outermost}, in a thunk of {name}"),
                Within::Thunk(Some(made)) => {
                    write!(f, "  at {outermost}, in a thunk made at {made}")
                }
            }?;
            match count {
                1 => writeln!(f),
                _ => writeln!(f, " ({count} times)"),
            }?;
        }
        write_folded(f, folded)?;
        match self.omitted {
            0 => Ok(()),
            count => writeln!(f, "  and {count} more frames"),
        }
    }
}

fn write_folded(f: &mut fmt::Formatter, count: u64) -> fmt::Result {
    match count {
        0 => Ok(()),
        1 => writeln!(f, "  in the library"),
        _ => writeln!(f, "  in the library ({count} frames)"),
    }
}

#[derive(Clone, Debug)]
pub struct Profile {
    /// From the first instruction to the last. Other times are since the first too.
    pub time: Duration,
    pub locations: Vec<Location>,
    /// Indices of locations, newest first, with the processor time of the guest there.
    pub stacks: Vec<(Vec<usize>, Duration)>,
    pub timeline: Timeline,
    pub major_collections: Vec<Collection>,
    pub code: Vec<Listing>,
    /// In the order in which tier 2 made them.
    pub versions: Vec<Version>,
    /// By number. The first has what no place of the user's asked for.
    pub sites: Vec<Site>,
    pub censuses: Vec<Census>,
    /// Of the largest census.
    pub peak: Census,
}

#[derive(Clone, Copy, Debug)]
pub enum Activity {
    Interpreter,
    Baseline,
    Optimised,
    /// Primitives, and moving between tiers.
    Runtime,
    Collector,
    Compiler,
    Profiler,
}

impl Activity {
    /// In the order of the variants.
    pub const NAMES: [&str; 7] = [
        "interpreter",
        "tier 1",
        "tier 2",
        "runtime",
        "collector",
        "compiler",
        "profiler",
    ];
}

/// What the guest's thread did in each slice of the run.
#[derive(Clone, Debug)]
pub struct Timeline {
    pub slice: Duration,
    pub slices: Vec<[Duration; Activity::NAMES.len()]>,
}

impl Default for Timeline {
    fn default() -> Timeline {
        Timeline {
            slice: Duration::from_millis(2),
            slices: Vec::new(),
        }
    }
}

impl Timeline {
    const MOST_SLICES: u32 = 256;

    pub(super) fn add(&mut self, end: Duration, activity: Activity, time: Duration) {
        while end >= self.slice * Timeline::MOST_SLICES {
            let sum = |pair: &[[Duration; _]]| {
                std::array::from_fn(|index| pair.iter().map(|it| it[index]).sum())
            };
            (self.slices, self.slice) = (self.slices.chunks(2).map(sum).collect(), self.slice * 2);
        }
        let index = |time: Duration| (time.as_nanos() / self.slice.as_nanos()) as u32;
        let start = end.saturating_sub(time);
        let (first, last) = (index(start), index(end));
        self.slices
            .resize(self.slices.len().max(last as usize + 1), Default::default());
        for index in first..=last {
            let overlap = end.min(self.slice * (index + 1)) - start.max(self.slice * index);
            self.slices[index as usize][activity as usize] += overlap;
        }
    }

    pub fn total(&self, activity: usize) -> Duration {
        self.slices.iter().map(|slice| slice[activity]).sum()
    }
}

#[derive(Clone, Debug)]
pub struct Collection {
    pub start: Duration,
    pub time: Duration,
}

/// A root of tier 2: optimised code for some calls of a function, a thunk or a loop.
#[derive(Clone, Debug)]
pub struct Version {
    pub start: Location,
    pub is_loop: bool,
    /// How many guards a call has failed to get here.
    pub failed_guards: u8,
    /// What its guard tests for.
    pub closures: Vec<Location>,
    pub globals: Vec<Arc<str>>,
    pub constant_count: usize,
    pub fate: GuardFate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GuardFate {
    /// It takes every call.
    Unguarded,
    Held,
    /// Too seldom for the calls that did not fit to get hot.
    FailedAtTimes,
    /// Those calls have code of their own.
    FailedOften,
}

/// A piece of machine code.
#[derive(Clone, Debug)]
pub struct Listing {
    pub start: Location,
    pub is_optimised: bool,
    pub time: Duration,
    /// If they were asked for: each instruction's offset, text and place.
    pub lines: Vec<(u32, String, Option<Place>)>,
}

#[derive(Clone, Debug)]
pub struct Site {
    pub place: Option<Place>,
    pub allocated_bytes: u64,
    pub built: u64,
    pub forced: u64,
    /// The thunks whose value was needed more than once.
    pub reused: u64,
}

#[derive(Clone, Debug, Default)]
pub struct Census {
    pub time: Duration,
    pub stack_bytes: u64,
    /// Largest first.
    pub holdings: Vec<Holding>,
}

impl Census {
    pub fn bytes(&self) -> u64 {
        self.holdings.iter().map(|holding| holding.bytes).sum()
    }
}

/// The live objects of one kind from one site.
#[derive(Clone, Debug)]
pub struct Holding {
    pub site: usize,
    /// A constructor's name, or a word such as `thunk`.
    pub kind: Arc<str>,
    pub bytes: u64,
    pub count: u64,
    /// At the peak: a root, and then the objects through which it holds most of these.
    pub path: Vec<String>,
}
