//! Chooses roots among the hot cells, and cuts their unit.
//!
//! Most hot cells are hot because another calls them, or builds their closures. Once that one is a
//! root, the unit has private copies of them, of which the optimiser knows every use. So the roots
//! are the few cells that *cover* the rest. If old objects keep a covered cell hot, it is a root of
//! the next unit.

use crate::entrance::{Entrance, Spot};
use crate::extent::{Extent, Warmth};
use crate::outline::Outliner;
use crate::{Snapshot, reify, unspeculate};
use lazyvm_fleet::unit::{Cut, Home, Programs};
use lazyvm_fleet::{Body, Pass, Program};
use lazyvm_gc::Cell;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::sync::Arc;

pub struct Candidate {
    pub entrance: Entrance,
    /// It has been [distilled](Snapshot::distil).
    pub snapshot: Snapshot,
    /// How often it has used up its count. It is 0 for a cell that only leads to hot code.
    pub hits: u32,
    /// It is a root even if another covers it.
    pub insists: bool,
}

pub struct Root {
    pub entrance: Entrance,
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
}

/// What a candidate would bring into a unit.
#[derive(Default)]
struct Footprint {
    mentions: Vec<Home>,
    /// The warm globals that those lead to.
    globals: FxHashSet<Home>,
    spots: FxHashSet<(Home, Spot)>,
}

impl Footprint {
    fn of<'p, P: Programs>(
        candidate: &Candidate,
        outliner: &mut Outliner<'p, P>,
        extent: &mut Extent<'p, P>,
    ) -> Footprint {
        let (mut this, entrance) = (Footprint::default(), &candidate.entrance);
        this.spots.insert((entrance.home, entrance.spot()));
        for body in outliner.parts(entrance) {
            this.add(entrance.home, body, extent);
        }
        for closure in candidate.snapshot.closures() {
            if let Some((home, origin)) = closure.home.zip(closure.origin())
                && this.spots.insert((home, Spot::Closure(origin.var)))
            {
                let body = outliner.object(home, origin.var).body();
                this.add(home, body.expect("a closure has code"), extent);
            }
        }
        (this.mentions).extend(candidate.snapshot.statics().map(|it| it.home));
        this.globals
            .extend(extent.members(this.mentions.clone(), true));
        this
    }

    fn add<P: Programs>(&mut self, home: Home, body: &Body, extent: &mut Extent<P>) {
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

/// This recurses as deep as the programs nest.
pub fn cut<P: Programs>(programs: &P, warmth: &Warmth, candidates: Vec<Candidate>) -> HotUnit {
    let (mut outliner, mut extent) = (Outliner::new(programs), Extent::new(programs, warmth));
    let footprint = |it: Candidate| (Footprint::of(&it, &mut outliner, &mut extent), it);
    let mut all = Vec::from_iter(candidates.into_iter().map(footprint));
    all.retain(|(footprint, candidate)| candidate.hits > 0 || footprint.is_hot(warmth));
    let entrances = Vec::from_iter(all.iter().map(|it| it.1.entrance.clone()));
    all.sort_by_cached_key(|(footprint, it)| {
        let covered = entrances.iter().filter(|it| footprint.covers(it)).count();
        let (is_global, is_thunk) = (it.entrance.spot() == Spot::Global, it.entrance.is_thunk());
        Reverse((covered, !is_thunk, is_global, it.hits))
    });

    let (mut cut, mut chosen) = (Cut::new(programs), Vec::<Footprint>::new());
    let (mut roots, mut covered) = (Vec::new(), Vec::new());
    for (footprint, candidate) in all {
        let Candidate {
            entrance, snapshot, ..
        } = candidate;
        if !candidate.insists && chosen.iter().any(|root| root.covers(&entrance)) {
            covered.push(entrance.cell);
            continue;
        }
        let id = reify::add_root(&mut cut, &mut outliner, &entrance, &snapshot);
        roots.push(Root {
            entrance,
            snapshot,
            name: cut.unit[id].name.clone(),
        });
        chosen.push(footprint);
    }

    let is_function = |it: &&Root| it.entrance.spot() == Spot::Global && !it.entrance.is_thunk();
    let own = Vec::from_iter(roots.iter().filter(is_function).map(|it| it.entrance.home));
    let seeds = chosen.iter().flat_map(|it| &it.mentions).copied().collect();
    let mut members = extent.members(seeds, false);
    members.retain(|home| !own.contains(home));
    members.extend(own);
    for &home in &members {
        cut.copy(home);
    }
    let parts = chosen.iter().flat_map(|it| &it.spots).map(|it| it.0);
    let mut sources = Vec::from_iter(parts.chain(members).map(|home| home.program));
    sources.sort_unstable();
    sources.dedup();
    if (sources.iter()).any(|&it| programs.program(it).passes.has(Pass::ThunkElim)) {
        let bodies = cut
            .unit
            .globals
            .iter_mut()
            .filter_map(|it| it.def.body_mut());
        bodies.for_each(unspeculate::unspeculate);
    }
    HotUnit {
        externs: cut.externs(),
        program: cut.unit,
        roots,
        sources,
        covered,
    }
}
