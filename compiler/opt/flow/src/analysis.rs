//! The result of flow analysis, and where it keeps the nodes of each variable.
//!
//! A global is analysed once for each *version* of it (see Note [Contexts]). A
//! version has a *frame*, with one node for each variable, and a further frame for
//! each use of a local function that was split off. A fact about a variable is what
//! holds in all of its frames. In code that never runs, variables hold nothing.

use crate::constraints;
use crate::contexts::{Contexts, Laws, Variance};
use crate::facts::Operands;
use crate::solver::{Node, Solver};
use crate::summary::{Annotations, Mentions, Scheme, Summary};
use lazyvm_fleet::{Global, GlobalId, Program};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VersionId(pub u32);

pub struct Version {
    pub global: GlobalId,
    /// The node of the first variable in each frame.
    pub frames: SmallVec<[Node; 1]>,
}

pub struct Flow {
    pub solver: Solver,
    pub versions: Vec<Version>,
    /// For each recursive group, callees first, the first version in each of its
    /// instances. The versions of the other members follow it.
    pub groups: Vec<Instances>,
    /// The version that a mention in a version means, if it could have had one of its own.
    pub mentions: FxHashMap<(VersionId, u32), VersionId>,
    /// For each global: its summary, and the index of the global at each of its mentions.
    pub schemes: Vec<Rc<Scheme>>,
    pub annotations: Vec<Rc<Annotations>>,
    pub callees: Vec<Vec<u32>>,
    /// The frames of all versions of each global.
    frames: Vec<SmallVec<[Node; 2]>>,
}

pub struct Instances {
    pub members: Vec<GlobalId>,
    pub firsts: Vec<VersionId>,
    /// The one that roots mean, and all mentions that have none of their own.
    pub common: Option<VersionId>,
}

impl VersionId {
    pub fn plus(self, offset: usize) -> VersionId {
        VersionId(self.0 + offset as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Flow {
    /// Analyses code as it stands. It has no annotations until [`Flow::annotate`].
    pub fn analyse(program: &Program, variance: Variance) -> Flow {
        let scheme = |global| Rc::new(Scheme::of(global, &Mentions::of(global)));
        let schemes = program.globals.iter().map(scheme).collect();
        Flow::solve(program, schemes, variance, Laws::Spent)
    }

    /// Analyses a program that has just been linked, from one summary for each global.
    pub fn from_summaries(program: &Program, summaries: impl Iterator<Item = Summary>) -> Flow {
        let parts = |summary: Summary| (Rc::new(summary.scheme), Rc::new(summary.annotations));
        let (schemes, annotations) = summaries.map(parts).unzip();
        Flow {
            annotations,
            ..Flow::solve(program, schemes, Variance::Poly, Laws::Pending)
        }
    }

    fn solve(program: &Program, schemes: Vec<Rc<Scheme>>, variance: Variance, laws: Laws) -> Flow {
        let flow = Flow {
            solver: Solver::default(),
            versions: Vec::new(),
            groups: Vec::new(),
            mentions: FxHashMap::default(),
            schemes,
            annotations: Vec::new(),
            callees: program.globals.iter().map(callees).collect(),
            frames: Vec::new(),
        };
        let mut flow = constraints::solve(Contexts::new(program, flow, variance, laws));
        flow.gather_frames();
        flow
    }

    /// Finds the annotations of the code as it now is.
    pub fn annotate(&mut self, program: &Program) {
        let annotations = |global| Rc::new(Annotations::of(global, &Mentions::of(global)));
        self.annotations = program.globals.iter().map(annotations).collect();
        self.callees = program.globals.iter().map(callees).collect();
    }

    /// Moves each version to the global that is now its code. `originals` has the global that
    /// each new one is a clone of.
    pub fn rehome(&mut self, homes: &[GlobalId], originals: &[GlobalId]) {
        for original in originals.iter().map(|id| id.index()) {
            self.schemes.push(self.schemes[original].clone());
            self.annotations.push(self.annotations[original].clone());
            self.callees.push(self.callees[original].clone());
        }
        (self.versions.iter_mut().zip(homes)).for_each(|(version, &home)| version.global = home);
        self.gather_frames();
    }

    fn gather_frames(&mut self) {
        self.frames = vec![SmallVec::new(); self.schemes.len()];
        for version in &self.versions {
            self.frames[version.global.index()].extend_from_slice(&version.frames);
        }
    }

    pub fn global(&self, version: VersionId) -> GlobalId {
        self.versions[version.index()].global
    }

    /// What holds in every version of a global.
    pub fn operands(&self, global: GlobalId) -> Operands<'_> {
        Operands {
            flow: self,
            global,
            frames: self.frames.get(global.index()).map_or(&[], |frames| frames),
        }
    }

    /// What holds in each global that a root reaches.
    pub fn reached(&self) -> impl Iterator<Item = Operands<'_>> {
        let all = (0..self.frames.len() as u32).map(|id| self.operands(GlobalId(id)));
        all.filter(|operands| !operands.frames.is_empty())
    }

    pub fn version(&self, id: VersionId) -> Operands<'_> {
        let Version { global, frames } = &self.versions[id.index()];
        Operands {
            flow: self,
            global: *global,
            frames,
        }
    }

    /// The node of the global whose variables start at `frame`.
    pub fn owner(frame: Node) -> Node {
        Node(frame.0 - 1)
    }
}

fn callees(global: &Global) -> Vec<u32> {
    let mut ids = Vec::new();
    global.references(&mut |id| ids.push(id.0));
    ids
}
