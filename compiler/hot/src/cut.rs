//! Chooses roots among the hot cells, and cuts their unit.
//!
//! Most hot cells are hot because another calls them, or builds their closures. Once that one is a
//! root, the unit has private copies of them, of which the optimiser knows every use. So the roots
//! are the few cells that *cover* the rest. If old objects keep a covered cell hot, it is a root of
//! the next unit.

use crate::distil::RawCons;
use crate::entrance::{Entrance, Spot};
use crate::extent::{Extent, Warmth, does_io};
use crate::reify::Reifier;
use crate::{Closure, Snapshot, unspeculate};
use lazyvm_fleet::unit::{Cut, Home, Programs};
use lazyvm_fleet::{Atom, Body, Def, Op, Pass, Pos, Program, Rep, Stmt, Tail};
use lazyvm_gc::Cell;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::sync::Arc;

pub struct Candidate {
    pub entrance: Entrance,
    /// All that its calls are expected to have in common.
    pub seen: Snapshot,
    /// Its root must take every call.
    pub is_generic: bool,
    /// How often it has used up its count. It is 0 for a cell that only leads to hot code.
    pub hits: u32,
    /// It is a root even if another covers it.
    pub insists: bool,
}

impl Candidate {
    /// For a global function that has not been sampled.
    pub fn expected(entrance: Entrance) -> Candidate {
        Candidate {
            seen: Snapshot::blank(&entrance),
            is_generic: true,
            hits: 0,
            insists: false,
            entrance,
        }
    }

    /// Whether it has been called, and is not only expected to be.
    fn is_seen(&self) -> bool {
        self.seen.calls > 0
    }
}

#[derive(Clone)]
pub struct Root {
    pub entrance: Entrance,
    pub seen: Snapshot,
    /// The part of that which it is specialised on.
    pub snapshot: Snapshot,
    /// Of the unit's export.
    pub name: Arc<str>,
}

pub struct HotUnit {
    pub program: Program,
    pub roots: Vec<Root>,
    /// What each extern stands for.
    pub externs: FxHashMap<Arc<str>, Home>,
    /// The programs that it has code of.
    pub sources: Vec<u32>,
    /// The candidates that a root covers.
    pub covered: Vec<Cell>,
    /// The candidates that have more free variables than a function can take.
    pub refused: Vec<Cell>,
}

/// What a candidate would bring into a unit.
#[derive(Default)]
struct Footprint<'p> {
    /// The code that is not a whole global.
    bodies: Vec<&'p Body>,
    mentions: Vec<Home>,
    /// The warm globals that those lead to.
    globals: FxHashSet<Home>,
    spots: FxHashSet<(Home, Spot)>,
    /// Of the bodies and the globals, in statements.
    size: usize,
}

impl<'p> Footprint<'p> {
    fn of<P: Programs>(candidate: &Candidate, extent: &mut Extent<'p, P>) -> Option<Footprint<'p>> {
        let (mut this, entrance) = (Footprint::default(), &candidate.entrance);
        let snapshot = candidate.seen.distil(candidate.is_generic, None)?;
        this.spots.insert((entrance.home, entrance.spot()));
        for body in extent.outliner.parts(entrance) {
            this.add(entrance.home, body, extent);
        }
        this.add_closures(&snapshot, extent);
        this.mentions.extend(snapshot.statics().map(|it| it.home));
        for home in extent.members(this.mentions.clone(), true) {
            match extent.value(home) {
                Some(value) => this.add_closures(&value, extent),
                None => {
                    this.globals.insert(home);
                    this.size += extent.size(home);
                }
            }
        }
        Some(this)
    }

    fn add_closures<P: Programs>(&mut self, snapshot: &Snapshot, extent: &mut Extent<'p, P>) {
        for (home, var, body) in extent.outliner.closures(snapshot) {
            if self.spots.insert((home, Spot::Closure(var))) {
                self.add(home, body, extent);
            }
        }
    }

    fn add<P: Programs>(&mut self, home: Home, body: &'p Body, extent: &mut Extent<P>) {
        self.bodies.push(body);
        self.size += body.size();
        extent.mentions(home.program, body, &mut self.mentions);
        body.all_bodies(&mut |body| {
            for stmt in &body.stmts {
                let closures = stmt.bindings().iter().map(|it| Spot::Closure(it.var));
                let loops = stmt.joins().iter().map(|it| Spot::Loop(it.label));
                (self.spots).extend(closures.chain(loops).map(|spot| (home, spot)));
            }
        });
    }

    fn covers(&self, entrance: &Entrance) -> bool {
        self.globals.contains(&entrance.home)
            || self.spots.contains(&(entrance.home, entrance.spot()))
    }

    fn is_hot(&self, warmth: &Warmth) -> bool {
        let mut homes = self.globals.iter().chain(self.spots.iter().map(|it| &it.0));
        homes.any(|home| warmth.hot.contains(home))
    }
}

/// Yields the roots, and the cells that they cover.
fn choose<'p>(
    mut all: Vec<(Footprint<'p>, Candidate)>,
) -> (Vec<(Footprint<'p>, Candidate)>, Vec<Cell>) {
    let entrances = Vec::from_iter(all.iter().map(|it| it.1.entrance.clone()));
    all.sort_by_cached_key(|(footprint, it)| {
        let covered = entrances.iter().filter(|it| footprint.covers(it)).count();
        let (is_global, is_thunk) = (it.entrance.spot() == Spot::Global, it.entrance.is_thunk());
        Reverse((covered, !is_thunk, is_global, it.hits))
    });
    let (mut chosen, mut covered) = (Vec::<(Footprint, Candidate)>::new(), Vec::new());
    for (footprint, mut it) in all {
        let covers =
            |root: &(Footprint, Candidate)| root.1.is_seen() && root.0.covers(&it.entrance);
        if it.is_seen() && chosen.iter().any(covers) {
            // The unit has such a function anyway, and an entry to it costs next to nothing.
            if it.entrance.spot() == Spot::Global && it.seen.prize() == 0 {
                it.is_generic = true;
            } else if !it.insists {
                covered.push(it.entrance.cell);
                continue;
            }
        }
        chosen.push((footprint, it));
    }
    (chosen, covered)
}

/// A candidate that only leads to hot code may bring in `outer_size` statements that have been busy.
/// It must do no I/O itself: such code is on the stack because it forced a thunk, and did not make it.
/// This recurses as deep as the programs nest.
pub fn cut<P: Programs>(
    programs: &P,
    warmth: &Warmth,
    candidates: Vec<Candidate>,
    outer_size: usize,
) -> HotUnit {
    let mut extent = Extent::new(programs, warmth);
    let (mut all, mut refused) = (Vec::new(), Vec::new());
    for candidate in candidates {
        match Footprint::of(&candidate, &mut extent) {
            None => refused.push(candidate.entrance.cell),
            Some(it)
                if candidate.hits > 0
                    || it.is_hot(warmth) && it.size <= outer_size && !does_io(it.bodies[0]) =>
            {
                all.push((it, candidate))
            }
            Some(_) => {}
        }
    }
    let (chosen, covered) = choose(all);

    let seeds = chosen
        .iter()
        .flat_map(|it| &it.0.mentions)
        .copied()
        .collect();
    let mut members = extent.members(seeds, false);
    let entrances = chosen.iter().map(|it| &it.1.entrance);
    let functions = entrances.filter(|it| it.spot() == Spot::Global && !it.is_thunk());
    members.extend(functions.map(|it| it.home));
    let (mut cut, mut cons, mut copied) =
        (Cut::new(programs), RawCons::default(), FxHashSet::default());
    let (mut externs, mut sources) = (FxHashMap::default(), Vec::new());
    for &home in members.iter().filter(|&&home| copied.insert(home)) {
        if extent.is_failing_constant(home) {
            externs.insert(stand_in(&mut cut, home), home);
        } else if let Some(value) = extent.value(home) {
            Reifier::new(&mut cut, &mut extent.outliner, &cons).define_constant(home, &value);
            for (home, _, body) in extent.outliner.closures(&value) {
                cons.note_body(body);
                sources.push(home.program);
            }
        } else {
            cut.copy(home);
            cons.note_def(&programs.global(home).def);
        }
    }
    (chosen.iter().flat_map(|it| &it.0.bodies)).for_each(|body| cons.note_body(body));
    let parts = chosen.iter().flat_map(|it| &it.0.spots).map(|it| it.0);
    sources.extend(parts.chain(members).map(|home| home.program));
    sources.sort_unstable();
    sources.dedup();

    let mut roots = Vec::new();
    for (
        footprint,
        Candidate {
            entrance,
            seen,
            is_generic,
            ..
        },
    ) in chosen
    {
        // With fewer constructors to follow, it may fit where it did not, and bring in more code.
        let is_known = |it: &Closure| {
            (it.home.zip(it.origin()))
                .is_none_or(|(home, it)| footprint.spots.contains(&(home, Spot::Closure(it.var))))
        };
        let special = seen
            .distil(is_generic, Some(&cons))
            .filter(|it| it.closures().all(is_known));
        let Some(snapshot) = special.or_else(|| seen.distil(true, Some(&cons))) else {
            refused.push(entrance.cell);
            continue;
        };
        let id = Reifier::new(&mut cut, &mut extent.outliner, &cons).add_root(&entrance, &snapshot);
        let name = cut.unit[id].name.clone();
        roots.push(Root {
            entrance,
            seen,
            snapshot,
            name,
        });
    }
    if (sources.iter()).any(|&it| programs.program(it).passes.has(Pass::ThunkElim)) {
        let bodies = cut
            .unit
            .globals
            .iter_mut()
            .filter_map(|it| it.def.body_mut());
        bodies.for_each(unspeculate::unspeculate);
    }
    externs.extend(cut.externs());
    HotUnit {
        program: cut.unit,
        roots,
        externs,
        sources,
        covered,
        refused,
    }
}

/// Has the unit reach a constant that always fails through one that shows the optimiser so. Yields
/// the name of the extern.
fn stand_in<P: Programs>(cut: &mut Cut<P>, home: Home) -> Arc<str> {
    let id = cut.mention(home);
    let original = cut.add(cut.unit[id].clone());
    let (global, op) = (&mut cut.unit[id], Op::Eval(Atom::Global(original)));
    global.def = Def::Thunk(Body {
        stmts: vec![Stmt::bind(global.supply.var(Rep::Val), op, Pos::NONE)],
        tail: Tail::Unreachable,
    });
    cut.unit[original].name.clone()
}
