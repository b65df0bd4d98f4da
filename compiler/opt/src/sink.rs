//! Floats allocations and pure primitives inward, to the innermost body that holds all their
//! uses, so that paths which do not need them do not pay. Nothing enters a loop or a function.
//! Also puts a comparison right before its `case`, where the back end fuses the two.

use crate::{selectors, size};
use lazyvm_fleet::{Atom, Body, Class, Global, Kind, Object, Op, Prim, Stmt, Tail, Var};
use smallvec::SmallVec;

/// Uses that are further apart than this many bodies leave their statement where it is.
const SEARCH: u32 = 256;
/// A closure sinks at most this many bodies, so that a chain of them does not nest without end.
const CLOSURE_DROP: u32 = 4096;

pub fn sink(global: &mut Global) {
    let vars = global.supply.vars as usize;
    let Some(body) = global.def.body_mut() else {
        return;
    };
    let mut plan = Plan {
        blocks: Vec::new(),
        vars: vec![Usage::default(); vars],
        log: Vec::new(),
    };
    plan.body(body, None, Entry::Function);
    let mut arrivals = vec![Vec::new(); plan.blocks.len()];
    plan.carry_out(body, &mut arrivals);
    selectors::gather(body, &mut global.supply);
}

type BlockId = usize;

const ROOT: BlockId = 0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Entry {
    Branch,
    Thunk,
    /// A function or a loop.
    Function,
}

#[derive(Clone, Copy)]
struct Block {
    parent: BlockId,
    depth: u32,
    /// The innermost function or loop around it, and the innermost of those or a thunk.
    function: BlockId,
    closure: BlockId,
}

#[derive(Clone, Copy, Default)]
struct Usage {
    movable: bool,
    count: u32,
    /// The innermost body around all the uses seen.
    block: Option<BlockId>,
}

struct Plan {
    blocks: Vec<Block>,
    vars: Vec<Usage>,
    /// Each body's id and each statement's destination, in the reverse of program order.
    log: Vec<BlockId>,
}

impl Plan {
    fn body(&mut self, body: &mut Body, parent: Option<BlockId>, entry: Entry) {
        let id = self.blocks.len();
        let mut block = Block {
            parent: ROOT,
            depth: 0,
            function: id,
            closure: id,
        };
        if let Some(parent) = parent {
            let outer = self.blocks[parent];
            (block.parent, block.depth) = (parent, outer.depth + 1);
            match entry {
                Entry::Branch => (block.function, block.closure) = (outer.function, outer.closure),
                Entry::Thunk => block.function = outer.function,
                Entry::Function => {}
            }
        }
        self.blocks.push(block);
        for var in body.stmts.iter().flat_map(movable_vars) {
            self.vars[var.index()].movable = true;
        }
        for branch in body.tail.branch_list_mut().into_iter().rev() {
            self.body(branch, Some(id), Entry::Branch);
        }
        body.tail.atoms(&mut |&atom| self.mention(atom, id));
        for stmt in body.stmts.iter_mut().rev() {
            let destination = self.destination(stmt, id);
            stmt.atoms(&mut |&atom| self.mention(atom, destination));
            for (inner, entry) in children(stmt).into_iter().rev() {
                self.body(inner, Some(destination), entry);
            }
            self.log.push(destination);
        }
        self.log.push(id);
    }

    fn mention(&mut self, atom: Atom, block: BlockId) {
        let Some(var) = atom.as_var().filter(|var| self.vars[var.index()].movable) else {
            return;
        };
        let around = self.vars[var.index()]
            .block
            .map_or(block, |seen| self.common(seen, block));
        let usage = &mut self.vars[var.index()];
        (usage.block, usage.count) = (Some(around), usage.count + 1);
    }

    fn common(&self, mut a: BlockId, mut b: BlockId) -> BlockId {
        for _ in 0..SEARCH {
            if a == b || a == ROOT {
                return a;
            }
            let deeper = if self.blocks[a].depth > self.blocks[b].depth {
                &mut a
            } else {
                &mut b
            };
            *deeper = self.blocks[*deeper].parent;
        }
        ROOT
    }

    fn destination(&self, stmt: &Stmt, home: BlockId) -> BlockId {
        let uses = movable_vars(stmt)
            .into_iter()
            .filter_map(|var| self.vars[var.index()].block);
        let Some(mut block) = uses.reduce(|a, b| self.common(a, b)) else {
            return home;
        };
        let enters_thunks = match stmt {
            Stmt::Let { op, .. } => matches!(op, Op::Prim(Prim::IntBox | Prim::FloatBox, _)),
            _ => !(stmt.bindings().iter()).any(|b| {
                b.object
                    .body()
                    .is_some_and(|body| body.as_selector().is_some())
            }),
        };
        let depth = self.blocks[home].depth;
        if self.blocks[block].depth > depth + CLOSURE_DROP
            && stmt.bindings().iter().any(|b| b.object.body().is_some())
        {
            return home;
        }
        while self.blocks[block].depth > depth {
            let inner = self.blocks[block];
            let barrier = self.blocks[if enters_thunks {
                inner.function
            } else {
                inner.closure
            }];
            if barrier.depth <= depth {
                return block;
            }
            block = barrier.parent;
        }
        home
    }

    fn carry_out(&mut self, body: &mut Body, arrivals: &mut [Vec<Stmt>]) {
        let id = self.log.pop().expect("one entry for each body");
        let mut stmts = std::mem::take(&mut arrivals[id]);
        stmts.reserve(body.stmts.len());
        for mut stmt in body.stmts.drain(..) {
            let destination = self.log.pop().expect("one entry for each statement");
            stmt.children_mut(&mut |inner| self.carry_out(inner, arrivals));
            if destination == id {
                &mut stmts
            } else {
                &mut arrivals[destination]
            }
            .push(stmt);
        }
        body.stmts = stmts;
        body.tail
            .branches_mut(&mut |branch| self.carry_out(branch, arrivals));
        if let Tail::Case(case) = &body.tail
            && let Some(test) = case
                .value
                .as_var()
                .filter(|var| self.vars[var.index()].count == 1)
            && let Some(index) = body
                .stmts
                .iter()
                .rposition(|stmt| movable_vars(stmt)[..] == [test])
        {
            body.stmts[index..].rotate_left(1);
        }
    }
}

/// What a statement binds, if it may run later or not at all.
fn movable_vars(stmt: &Stmt) -> SmallVec<[Var; 4]> {
    match stmt {
        Stmt::Let {
            vars,
            op: Op::Prim(prim, args),
            ..
        } if size::class(*prim, args) <= Class::Costly && !prim.params().contains(&Kind::Lazy) => {
            vars.clone()
        }
        _ => stmt.bindings().iter().map(|binding| binding.var).collect(),
    }
}

fn children(stmt: &mut Stmt) -> SmallVec<[(&mut Body, Entry); 2]> {
    match stmt {
        Stmt::Join(join) => [(&mut join.body, Entry::Branch)].into_iter().collect(),
        Stmt::Loop(joins) => joins
            .iter_mut()
            .map(|join| (&mut join.body, Entry::Function))
            .collect(),
        _ => (stmt.bindings_mut().iter_mut())
            .filter_map(|binding| match &mut binding.object {
                Object::Con(..) => None,
                Object::Fun(function) => Some((&mut function.body, Entry::Function)),
                Object::Thunk(thunk) => Some((&mut thunk.body, Entry::Thunk)),
            })
            .collect(),
    }
}
