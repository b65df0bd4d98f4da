//! Frames, which map the variables and labels of the code being read to values, and the
//! rules for when an object may stay deferred. See Note [Deferred objects].

use super::facts::Fact;
use super::joins::JoinId;
use super::{Cont, ContId, Simplifier, Site};
use crate::arity;
use crate::size;
use crate::unit::{Count, Occurrence, Repeat, Unit, Uses};
use lazyvm_fleet::{
    Atom, Atoms, Body, Call, Con, Def, Function, GlobalId, Inline, Label, Op, Pass, Pos, Prim, Var,
};
use smallvec::SmallVec;

/// A deferred object of at most this size may be copied into several branches.
const COPY_SIZE: u32 = 10;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct FrameId(u32);

pub(super) struct Frame<'w> {
    pub unit: &'w Unit,
    slots: Slots,
    /// The call that this code is inlined into.
    inlined_at: Option<Site>,
    /// The global whose code this is, if it is copied in.
    copy_of: Option<GlobalId>,
    /// The number of inlinings that led here.
    pub depth: u32,
}

#[derive(Clone, Copy)]
enum Slots {
    /// One slot for each variable and then each label of the unit, from this index.
    Dense(u32),
    /// A copy of a local function, which sees the variables of this frame beneath its own.
    Over(FrameId),
}

#[derive(Clone, Copy)]
pub(super) enum Value {
    /// An atom of the code being written.
    Atom(Atom),
    Deferred(u32),
    Join(JoinId),
}

pub(super) type Values = SmallVec<[Value; 4]>;

pub(super) struct Deferred<'w> {
    what: Delayed<'w>,
    site: Site,
}

/// Code that has been passed over, and not yet read.
#[derive(Clone, Copy)]
pub(super) enum Delayed<'w> {
    Thunk(&'w Body),
    Fun(&'w Function),
    Con(Con, &'w [Atom]),
    Box(Prim, Atom),
    /// A call of a known function with too few arguments.
    Partial(&'w Call),
    /// An operation whose result is about to be called. It waits for the arguments.
    Callee(&'w Op),
    /// A thunk that folds the rest of a literal list. The continuation holds all its arguments.
    Fold(ContId),
}

impl<'w> Simplifier<'w, '_> {
    pub(super) fn root_frame(&mut self, unit: &'w Unit) -> FrameId {
        let slots = self.dense_slots(unit);
        self.push_frame(Frame {
            unit,
            slots,
            inlined_at: None,
            copy_of: None,
            depth: 0,
        })
    }

    /// A frame for a copy of the definition of `global`.
    pub(super) fn global_frame(&mut self, global: GlobalId, unit: &'w Unit, call: Site) -> FrameId {
        let slots = self.dense_slots(unit);
        let depth = self.frame(call.frame).depth + 1;
        self.push_frame(Frame {
            unit,
            slots,
            inlined_at: Some(call),
            copy_of: Some(global),
            depth,
        })
    }

    /// A frame for a copy of a function that was declared in `outer`.
    pub(super) fn local_frame(&mut self, outer: FrameId, call: Site) -> FrameId {
        self.push_frame(Frame {
            unit: self.frame(outer).unit,
            slots: Slots::Over(outer),
            inlined_at: Some(call),
            copy_of: None,
            depth: self.frame(call.frame).depth + 1,
        })
    }

    fn dense_slots(&mut self, unit: &Unit) -> Slots {
        let base = self.slots.len();
        let count = (unit.supply.vars + unit.supply.labels) as usize;
        self.slots.resize(base + count, Value::Atom(Atom::UNIT));
        Slots::Dense(base as u32)
    }

    fn push_frame(&mut self, frame: Frame<'w>) -> FrameId {
        self.frames.push(frame);
        FrameId(self.frames.len() as u32 - 1)
    }

    pub(super) fn frame(&self, id: FrameId) -> &Frame<'w> {
        &self.frames[id.0 as usize]
    }

    /// Whether the code of `frame` comes from, or by way of, the definition of `global`.
    pub(super) fn is_within(&self, frame: FrameId, global: GlobalId) -> bool {
        let callers = |frame: &&Frame<'w>| Some(self.frame(frame.inlined_at?.frame));
        global == self.global
            || std::iter::successors(Some(self.frame(frame)), callers)
                .any(|f| f.copy_of == Some(global))
    }

    pub(super) fn site(&mut self, frame: FrameId, pos: Pos) -> Site {
        let pos = match self.frame(frame).inlined_at {
            Some(call) => {
                let program = &mut self.world.program;
                program.positions.inlined(&program.names, pos, call.pos)
            }
            None => pos,
        };
        Site { frame, pos }
    }

    pub(super) fn occurrence(&self, frame: FrameId, var: Var) -> Occurrence {
        self.frame(frame).unit.occurrence(var)
    }

    fn slot(&self, mut frame: FrameId, index: u32) -> Value {
        loop {
            match self.frame(frame).slots {
                Slots::Dense(base) => return self.slots[(base + index) as usize],
                Slots::Over(outer) => match self.sparse_slots.get(&(frame, index)) {
                    Some(&value) => return value,
                    None => frame = outer,
                },
            }
        }
    }

    fn set_slot(&mut self, frame: FrameId, index: u32, value: Value) {
        match self.frame(frame).slots {
            Slots::Dense(base) => self.slots[(base + index) as usize] = value,
            Slots::Over(_) => drop(self.sparse_slots.insert((frame, index), value)),
        }
    }

    pub(super) fn set(&mut self, frame: FrameId, var: Var, value: Value) {
        self.set_slot(frame, var.index() as u32, value);
    }

    pub(super) fn set_join(&mut self, frame: FrameId, label: Label, join: JoinId) {
        self.set_slot(
            frame,
            self.frame(frame).unit.supply.vars + label.0,
            Value::Join(join),
        );
    }

    pub(super) fn join_at(&self, frame: FrameId, label: Label) -> JoinId {
        match self.slot(frame, self.frame(frame).unit.supply.vars + label.0) {
            Value::Join(join) => join,
            _ => unreachable!("a label is declared before its jumps"),
        }
    }

    pub(super) fn lookup(&self, frame: FrameId, atom: Atom) -> Value {
        match atom {
            Atom::Var(var) => self.slot(frame, var.index() as u32),
            _ => Value::Atom(atom),
        }
    }

    pub(super) fn lookup_all(&self, frame: FrameId, atoms: &[Atom]) -> Values {
        atoms.iter().map(|&atom| self.lookup(frame, atom)).collect()
    }

    pub(super) fn defer(&mut self, what: Delayed<'w>, site: Site) -> Value {
        self.deferred.push(Deferred { what, site });
        Value::Deferred(self.deferred.len() as u32 - 1)
    }

    pub(super) fn delayed(&self, value: Value) -> Option<(Delayed<'w>, Site)> {
        let Value::Deferred(index) = value else {
            return None;
        };
        let deferred = &self.deferred[index as usize];
        Some((deferred.what, deferred.site))
    }

    /// Binds a variable whose scope runs under `cont`. A deferred object is built now,
    /// unless it may wait for the variable's use.
    pub(super) fn bind(&mut self, frame: FrameId, var: Var, mut value: Value, cont: ContId) {
        if let Some((what, site)) = self.delayed(value) {
            let occurrence = self.occurrence(frame, var);
            if occurrence.is_dead() {
                value = Value::Atom(Atom::UNIT);
            } else if !self.may_wait(value, what, occurrence, cont) {
                let atom = self.build(what, site);
                if matches!(what, Delayed::Fun(_)) {
                    self.note_calls(atom, occurrence);
                }
                value = Value::Atom(atom);
            }
        }
        self.set(frame, var, value);
    }

    fn may_wait(
        &mut self,
        value: Value,
        what: Delayed<'w>,
        occurrence: Occurrence,
        cont: ContId,
    ) -> bool {
        let once = occurrence.count == Count::Once;
        match what {
            Delayed::Fun(_) if !self.enabled(Pass::Inlining) => return false,
            // However often its one call runs, inlining it there repeats nothing.
            Delayed::Fun(function)
                if once
                    && !occurrence.has(Uses::OPERAND)
                    && usize::from(occurrence.applied) >= function.params.len() =>
            {
                return true;
            }
            // Inside another closure it would hold on to all that it selects from.
            Delayed::Thunk(body)
                if occurrence.has(Uses::CAPTURED) && body.as_selector().is_some() =>
            {
                return false;
            }
            _ => {}
        }
        let runs_once = match occurrence.repeat {
            Repeat::No => true,
            Repeat::UnlessApplied(args) => self.pending_args(cont) >= args.into(),
            Repeat::Yes => false,
        };
        self.enabled(Pass::Simplify)
            && (runs_once || once && occurrence.applied > 0 && self.only_builds_function(value))
            && (once || occurrence.count == Count::PerBranch && self.may_copy(value))
    }

    /// Whether a thunk does so little to get its function that each call may do it again.
    /// See Note [Raising arity].
    fn only_builds_function(&self, value: Value) -> bool {
        let Some((Delayed::Thunk(body), site)) = self.delayed(value) else {
            return false;
        };
        let free = std::cell::OnceCell::new();
        let free = || free.get_or_init(|| body.free_vars(&[]));
        let callee = |atom: Atom| match atom {
            Atom::Var(var) if !free().contains(&var) => None,
            _ => match self.lookup(site.frame, atom) {
                Value::Atom(Atom::Global(id)) => match self.world.def(id) {
                    Def::Fun(function) if self.world.hints(id).inline != Inline::Never => {
                        Some(function)
                    }
                    _ => None,
                },
                Value::Atom(atom) => self.local_of(atom).map(|local| self.local(local).function),
                _ => None,
            },
        };
        // What the thunk defers was to be built once, and must not move with it.
        arity::is_quick(body, &callee)
            && (free().iter())
                .all(|&var| matches!(self.lookup(site.frame, var.into()), Value::Atom(_)))
    }

    /// The number of arguments that a result under `cont` is applied to at once.
    pub(super) fn pending_args(&self, mut cont: ContId) -> usize {
        let mut count = 0;
        while let Cont::Apply { args, next, .. } = self.cont(cont) {
            count += args.len();
            cont = *next;
        }
        count
    }

    /// Whether a value is small enough to be read again in each of several branches.
    pub(super) fn may_copy(&mut self, value: Value) -> bool {
        let mut room = COPY_SIZE;
        self.value_fits(value, &mut room, true).is_some() && self.spend(COPY_SIZE - room)
    }

    /// Takes `size` from the fuel, if there is that much.
    pub(super) fn spend(&mut self, size: u32) -> bool {
        self.fuel
            .checked_sub(size)
            .map(|left| self.fuel = left)
            .is_some()
    }

    /// Takes the size of `body` from `room`, if it fits. The deferred objects that it
    /// mentions count as part of it if `with_deferred`, and otherwise rule it out.
    pub(super) fn body_fits(
        &self,
        body: &Body,
        frame: FrameId,
        room: &mut u32,
        with_deferred: bool,
    ) -> Option<()> {
        let mut fits = Some(());
        let mut atoms: SmallVec<[Atom; 8]> = SmallVec::new();
        for stmt in &body.stmts {
            *room = room.checked_sub(size::of_stmt(stmt))?;
            stmt.atoms(&mut |&atom| atoms.push(atom));
            stmt.children(&mut |inner| {
                fits = fits.and_then(|()| self.body_fits(inner, frame, room, with_deferred))
            });
            fits?;
        }
        *room = room.checked_sub(size::of_tail(&body.tail))?;
        body.tail.atoms(&mut |&atom| atoms.push(atom));
        body.tail.branches(&mut |inner| {
            fits = fits.and_then(|()| self.body_fits(inner, frame, room, with_deferred))
        });
        fits?;
        self.atoms_fit(&atoms, frame, room, with_deferred)
    }

    fn atoms_fit(
        &self,
        atoms: &[Atom],
        frame: FrameId,
        room: &mut u32,
        with_deferred: bool,
    ) -> Option<()> {
        (atoms.iter())
            .try_for_each(|&atom| self.value_fits(self.lookup(frame, atom), room, with_deferred))
    }

    fn value_fits(&self, value: Value, room: &mut u32, with_deferred: bool) -> Option<()> {
        let Some((what, Site { frame, .. })) = self.delayed(value) else {
            return Some(());
        };
        *room = room.checked_sub(1).filter(|_| with_deferred)?;
        match what {
            Delayed::Thunk(body) | Delayed::Fun(Function { body, .. }) => {
                self.body_fits(body, frame, room, true)
            }
            Delayed::Con(_, fields) => {
                *room = room.checked_sub(size::of_con(fields.len()))?;
                self.atoms_fit(fields, frame, room, true)
            }
            Delayed::Partial(call) => {
                self.atoms_fit(&[call.callee], frame, room, true)?;
                self.atoms_fit(&call.args, frame, room, true)
            }
            Delayed::Box(..) => Some(()),
            Delayed::Callee(_) | Delayed::Fold(_) => None,
        }
    }

    /// The best known name for the value of an atom.
    pub(super) fn resolve(&mut self, atom: Atom) -> Atom {
        match atom {
            Atom::Var(var) => match self.facts.of(var) {
                Fact::Same(other) => {
                    self.changed = true;
                    self.resolve(other)
                }
                _ => atom,
            },
            Atom::Global(global) => self.world.resolve(global),
            _ => atom,
        }
    }

    /// An atom for a value. This is where a deferred object is built.
    pub(super) fn pin(&mut self, value: Value) -> Atom {
        match (value, self.delayed(value)) {
            (Value::Atom(atom), _) => self.resolve(atom),
            (_, Some((what, site))) => self.build(what, site),
            _ => unreachable!("a join point is not an operand"),
        }
    }

    /// The atom to write for a value. A local function that it names will be written too.
    pub(super) fn atom(&mut self, value: Value) -> Atom {
        let atom = self.pin(value);
        if let Some(local) = self.local_of(atom) {
            self.want(local);
        }
        atom
    }

    pub(super) fn atoms(&mut self, values: &[Value]) -> Atoms {
        values.iter().map(|&value| self.atom(value)).collect()
    }
}
