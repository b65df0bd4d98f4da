//! The result of flow analysis, and where it keeps the nodes of each variable.
//!
//! A global is analysed once for each *version* of it (see Note [Contexts]). A
//! version has a *frame*, with one node for each variable, and a further frame for
//! each use of a local function that was split off. A fact about a variable is what
//! holds in all of its frames. In code that never runs, variables hold nothing.

use crate::constraints;
use crate::contexts::{Contexts, Variance};
use crate::facts::Operands;
use crate::solver::{Node, Solver};
use lazyvm_fleet::{Atom, Global, GlobalId, Op, Prim, Program, Rep, Stmt, Var};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VersionId(pub u32);

pub struct Version {
    pub global: GlobalId,
    /// The node of the first variable in each frame.
    pub frames: SmallVec<[Node; 1]>,
}

/// One occurrence of a global in one version of the code.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Mention(VersionId, *const Atom);

pub struct Flow {
    pub solver: Solver,
    pub versions: Vec<Version>,
    /// For each recursive group, callees first, the first version in each of its
    /// instances. The versions of the other members follow it.
    pub groups: Vec<Instances>,
    pub mentions: FxHashMap<Mention, VersionId>,
    pub layouts: Vec<Layout>,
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

impl Mention {
    /// An occurrence is known by its address, which holds until the code changes.
    pub fn new(version: VersionId, atom: &Atom) -> Mention {
        Mention(version, atom)
    }
}

impl Flow {
    pub fn analyse(program: &Program, variance: Variance) -> Flow {
        let flow = Flow {
            solver: Solver::default(),
            versions: Vec::new(),
            groups: Vec::new(),
            mentions: FxHashMap::default(),
            layouts: program.globals.iter().map(Layout::new).collect(),
            frames: Vec::new(),
        };
        let mut flow = constraints::solve(program, Contexts::new(program, flow, variance));
        flow.gather_frames();
        flow
    }

    /// Moves each version to the global that is now its code, of `globals` in all.
    pub fn rehome(&mut self, homes: &[GlobalId], globals: usize) {
        let originals = self.layouts.len();
        self.layouts.resize(globals, Layout::default());
        for (version, &home) in self.versions.iter_mut().zip(homes) {
            if home.index() >= originals {
                self.layouts[home.index()] = self.layouts[version.global.index()].clone();
            }
            version.global = home;
        }
        self.gather_frames();
    }

    fn gather_frames(&mut self) {
        self.frames = vec![SmallVec::new(); self.layouts.len()];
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

/// Which variables of a global have a node that is used.
#[derive(Clone, Default)]
pub struct Layout {
    /// How often each `val` is an operand. The result of a `value.kind` counts too.
    pub uses: Vec<u8>,
    pub may_be_thunk: bool,
}

impl Layout {
    fn new(global: &Global) -> Layout {
        let mut uses = vec![0u8; global.supply.vars as usize];
        let mut count = |atom: &Atom, raw: bool| match atom {
            Atom::Var(var) if raw || var.rep() == Rep::Val => {
                uses[var.index()] = uses[var.index()].saturating_add(1);
            }
            _ => {}
        };
        if let Some(body) = global.def.body() {
            body.all_bodies(&mut |body| {
                for stmt in &body.stmts {
                    stmt.atoms(&mut |atom| count(atom, false));
                    if let Stmt::Let { vars, op, .. } = stmt
                        && let Op::Prim(Prim::ValueKind, _) = op
                    {
                        count(&vars[0].into(), true);
                    }
                }
                body.tail.atoms(&mut |atom| count(atom, false));
            });
        }
        Layout {
            uses,
            may_be_thunk: global.def.may_be_thunk(),
        }
    }

    pub fn tracks(&self, var: Var) -> bool {
        self.uses.get(var.index()).is_some_and(|&uses| uses > 0)
    }

    pub fn node(&self, frame: Node, var: Var) -> Node {
        match self.tracks(var) {
            true => frame.plus(var.index()),
            false => Node::VOID,
        }
    }
}
