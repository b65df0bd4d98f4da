//! The division of a root, and the conflicts that add to it. See Note [Binding times].
//!
//! A memo point that has too many similar versions is in a loop whose static part keeps
//! changing. The newest version is compared with the others, and the *slots* in which it differs
//! from the nearest become dynamic. Finite constants tell versions apart without making them
//! similar, so an interpreter gets a version for each part of its program.

use crate::code::{CodeId, PointId};
use crate::machine::{Activation, Control};
use crate::report::{Cause, Why};
use crate::roots::Daring;
use crate::state::State;
use crate::value::{Kind, Node, Value};
use crate::{Specialiser, Step, Stop};
use lazyvm_fleet::{Body, Pos, limits};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::BuildHasher;
use std::rc::Rc;

/// The frames and objects of one state.
const MOST_NODES: usize = 4_000;
/// Code that one block enters this often, with the same constants, is a loop.
const LOOP_ENTRIES: usize = 32;
/// How many earlier versions a new one is compared with.
const COMPARED: usize = 256;

/// A variable of a frame or a closure, a field, or what the references of a region hold.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Slot {
    holder: Kind,
    at: Pos,
    index: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Decision {
    Forget(Slot),
    /// Cut the stack above such frames. See Note [Memo points].
    Cut(Kind, Pos),
    /// The references of this region are not lent at a cut.
    Unlend(Pos),
    /// Dynamic code needs such thunks while they are being evaluated, so the run evaluates them.
    Delay(CodeId),
    /// This is a memo point, though it is no dynamic branch.
    Loop(Entry),
}

/// A function's or a join point's body, and a hash of the constants that it was given.
type Entry = (*const Body, u64);

/// Each decision has the place that led to it.
#[derive(Default)]
pub struct Division(FxHashMap<Decision, Pos>);

/// How often the current block has come to each entry, in order of first arrival.
#[derive(Default)]
pub struct Entries {
    indices: FxHashMap<Entry, usize>,
    counts: Vec<(Entry, usize, bool)>,
    /// The size at which the block is next looked at.
    checked_size: usize,
}

/// The states that have functions.
#[derive(Default)]
pub struct Versions {
    by_point: FxHashMap<u64, Vec<Rc<State>>>,
    by_likeness: FxHashMap<u64, Vec<Rc<State>>>,
}

impl Division {
    fn has(&self, decision: Decision) -> bool {
        self.0.contains_key(&decision)
    }

    fn decide(&mut self, decisions: impl IntoIterator<Item = Decision>, at: Pos) -> Stop {
        let before = self.0.len();
        decisions
            .into_iter()
            .for_each(|it| _ = self.0.entry(it).or_insert(at));
        match self.0.len() > before {
            true => Stop::Revised,
            false => Stop::TooLarge,
        }
    }

    pub fn is_delayed(&self, code: CodeId) -> bool {
        self.has(Decision::Delay(code))
    }

    pub fn delay(&mut self, code: CodeId) -> Stop {
        self.decide([Decision::Delay(code)], Pos::NONE)
    }

    pub fn lends(&self, region: Pos) -> bool {
        !self.has(Decision::Unlend(region))
    }

    pub fn unlend(&mut self, region: Pos) -> Stop {
        self.decide([Decision::Unlend(region)], region)
    }

    pub fn cuts_at(&self, frame: &Node) -> bool {
        self.has(Decision::Cut(frame.kind, frame.at))
    }
}

fn slot(holder: &Node, index: usize) -> Slot {
    Slot {
        holder: match holder.kind {
            Kind::Borrowed => Kind::Ref,
            kind => kind,
        },
        at: holder.at,
        index,
    }
}

impl<'p> Specialiser<'p> {
    /// Why the division makes a field dynamic, if it does. `held` is the kind of its value.
    pub(crate) fn reason_to_forget(
        &self,
        holder: &Node,
        index: usize,
        held: Option<Kind>,
    ) -> Option<Cause> {
        let at = *self
            .division
            .0
            .get(&Decision::Forget(slot(holder, index)))?;
        (self.may_forget(holder, index, held)).then(|| Cause::new(Why::Changes, at))
    }

    /// A known call must stay known: it may pass raw numbers, or yield a thunk.
    fn may_forget(&self, holder: &Node, index: usize, held: Option<Kind>) -> bool {
        let var = match holder.kind {
            Kind::Fun(code) | Kind::Thunk(code) => self.codes[code].free[index],
            Kind::At(point) | Kind::Resume(point) => self.codes[point].live[index],
            Kind::Partial => return index > 0,
            Kind::Give | Kind::Update => return false,
            _ => return true,
        };
        !matches!(held, Some(Kind::Fun(code))
            if self.codes[code].binding.is_some_and(|it| it.var == var))
    }

    /// Goes on at the start of a function or a join point.
    pub(crate) fn arrive(
        &mut self,
        activation: Activation<'p>,
        args: &[Value],
        is_recursive: bool,
    ) -> Step<Control<'p>> {
        if self.speculation.is_active() {
            return Ok(Control::Run(activation));
        }
        let constants = args.iter().filter_map(|&arg| match self.resolve(arg) {
            Value::Constant(id) if self.tells_apart(Value::Constant(id)) => Some(id.0),
            _ => None,
        });
        let constants = constants.fold(0, |hash, id| FxBuildHasher.hash_one((hash, id)));
        let entry: Entry = (activation.body, constants);
        if self.division.has(Decision::Loop(entry)) {
            return Ok(Control::Memo(activation));
        }
        let Entries {
            indices, counts, ..
        } = &mut self.block.entries;
        let index = *indices.entry(entry).or_insert_with(|| {
            counts.push((entry, 0, is_recursive));
            counts.len() - 1
        });
        counts[index].1 += 1;
        self.check_block_size()?;
        Ok(Control::Run(activation))
    }

    /// Stops a loop that is being unrolled into too much code.
    pub(crate) fn check_block_size(&mut self) -> Step<()> {
        let limit = self.limits().block_size;
        if self.block.size < self.block.entries.checked_size + limit {
            return Ok(());
        }
        self.block.entries.checked_size = self.block.size;
        match self.find_loop(self.block.size < 8 * limit) {
            Stop::TooLarge if self.pass.size + self.block.size <= self.limits().root_size => Ok(()),
            stop => Err(stop),
        }
    }

    /// Makes a memo point of the outermost loop that the current block has run.
    pub(crate) fn find_loop(&mut self, must_be_recursive: bool) -> Stop {
        let counts = &self.block.entries.counts;
        let loops = || {
            counts
                .iter()
                .filter(|it| it.1 >= LOOP_ENTRIES.min(self.limits().versions + 8))
        };
        let other = loops().find(|_| !must_be_recursive);
        let found = loops().find(|it| it.2).or(other);
        self.division
            .decide(found.map(|it| Decision::Loop(it.0)), self.here)
    }

    fn tells_apart(&self, value: Value) -> bool {
        self.root.daring != Daring::Careful
            && matches!(value, Value::Constant(id) if self.constants[id].is_finite)
    }

    /// Lets a new state have a function, or else revises the division.
    pub(crate) fn admit(&mut self, state: &Rc<State>, code: CodeId) -> Step<()> {
        self.check_promises()?;
        let top = state.nodes[state.frames - 1].kind;
        let point: (Option<PointId>, CodeId) = match top {
            Kind::At(point) => (Some(point), code),
            _ => (None, code),
        };
        let mut tags = Vec::from_iter(state.nodes.iter().map(|it| FxBuildHasher.hash_one(it.kind)));
        let fields = state.nodes.iter().flat_map(|node| &node.fields);
        tags.extend(
            (fields.filter(|&&it| self.tells_apart(it))).map(|it| FxBuildHasher.hash_one(it)),
        );
        tags.sort_unstable();
        tags.dedup();
        let lineage = self.pass.promises.lineage;
        let [here, alike] = [&[][..], &tags].map(|it| FxBuildHasher.hash_one((point, lineage, it)));

        let (limits, versions) = (self.limits(), &self.pass.versions);
        let all = versions.by_point.get(&here).map_or(&[][..], |it| it);
        let similar = versions.by_likeness.get(&alike).map_or(&[][..], |it| it);
        let smaller = similar
            .iter()
            .filter(|it| it.nodes.len() <= state.nodes.len());
        let is_too_large = state.nodes.len() > MOST_NODES || state.params.len() > limits::ARITY;
        let is_crowded = all.len() >= limits.versions_of_point;
        let mut decisions = Vec::new();
        if is_too_large || is_crowded || smaller.count() >= limits.versions {
            decisions = self.blame(state, similar);
            self.clock += (state.nodes.len() * all.len().min(COMPARED)) as u64;
        }
        if decisions.is_empty() && (is_too_large || is_crowded) {
            decisions = self.blame(state, all);
            if decisions.is_empty() && is_too_large {
                decisions.extend(self.growing_frame(state, &[]));
            }
            if decisions.is_empty() {
                let mut frames = state.stack().iter().rev().skip(1).filter(|_| is_crowded);
                decisions.extend(frames.next().map(|it| Decision::Cut(it.kind, it.at)));
            }
            if decisions.is_empty() {
                return Err(self.find_loop(false));
            }
        }
        if !decisions.is_empty() {
            return Err(self.division.decide(decisions, self.here));
        }
        let versions = &mut self.pass.versions;
        versions
            .by_point
            .entry(here)
            .or_default()
            .push(state.clone());
        versions
            .by_likeness
            .entry(alike)
            .or_default()
            .push(state.clone());
        Ok(())
    }

    /// The fewest decisions that would make a state like one of the others. Of equally few,
    /// those that would serve for the most: a counter, rather than a program counter.
    fn blame(&self, state: &State, others: &[Rc<State>]) -> Vec<Decision> {
        let mut votes: Vec<(Vec<Decision>, usize)> = Vec::new();
        for other in others.iter().rev().take(COMPARED) {
            let kinds = |state: &State| Vec::from_iter(state.stack().iter().map(|it| it.kind));
            let decisions = match kinds(other) == kinds(state) {
                true => self.differences(other, state),
                false => Vec::from_iter(self.growing_frame(state, other.stack())),
            };
            match votes.iter_mut().find(|vote| vote.0 == decisions) {
                Some(vote) => vote.1 += 1,
                None if decisions.is_empty() => {}
                None => votes.push((decisions, 1)),
            }
        }
        let best = votes
            .into_iter()
            .min_by_key(|it| (it.0.len(), std::cmp::Reverse(it.1)));
        best.map_or_else(Vec::new, |vote| vote.0)
    }

    /// The topmost frame that a state has several of, and more than a shorter stack had.
    fn growing_frame(&self, state: &State, earlier: &[Node]) -> Option<Decision> {
        let mut counts: FxHashMap<(Kind, Pos), [usize; 2]> = FxHashMap::default();
        for (side, stack) in [earlier, state.stack()].into_iter().enumerate() {
            (stack.iter()).for_each(|it| counts.entry((it.kind, it.at)).or_default()[side] += 1);
        }
        let grows = |frame: &&Node| {
            let [before, now] = counts[&(frame.kind, frame.at)];
            earlier.len() < state.frames && now > before.max(1)
        };
        let frame = state.stack().iter().rev().skip(1).find(grows)?;
        Some(Decision::Cut(frame.kind, frame.at))
    }

    /// The slots in which two states with the same frames differ.
    fn differences(&self, old: &State, new: &State) -> Vec<Decision> {
        let kind = |state: &State, value| match value {
            Value::Local(id) => Some(state.nodes[id.0 as usize].kind),
            _ => self.kind(value),
        };
        let decision = |(holder, index): (usize, usize)| {
            let holder = &new.nodes[holder];
            let decision = Decision::Forget(slot(holder, index));
            let is_allowed = self.may_forget(holder, index, kind(new, holder.fields[index]));
            (is_allowed && !self.division.has(decision)).then_some(decision)
        };
        // For each object of `new` that has been met, the slot that led to it.
        let mut parents: FxHashMap<usize, (usize, usize)> = FxHashMap::default();
        let mut work = Vec::from_iter((0..new.frames).map(|frame| (frame, frame)));
        let mut found = Vec::new();
        while let Some((before, holder)) = work.pop() {
            let pairs = old.nodes[before]
                .fields
                .iter()
                .zip(&new.nodes[holder].fields);
            for (index, (&a, &b)) in pairs.enumerate() {
                match (a, b) {
                    (Value::Dynamic(_), Value::Dynamic(_)) => {}
                    (Value::Local(x), Value::Local(y)) if kind(old, a) == kind(new, b) => {
                        parents.entry(y.0 as usize).or_insert_with(|| {
                            work.push((x.0 as usize, y.0 as usize));
                            (holder, index)
                        });
                    }
                    _ if a == b && !matches!(a, Value::Local(_)) => {}
                    _ => {
                        let grows = new.nodes.len() > old.nodes.len();
                        let chain = chain_links(new, holder, &parents)
                            .into_iter()
                            .filter(|_| grows);
                        let blamed = chain.chain([(holder, index)]).find_map(decision);
                        found.extend(blamed.filter(|it| !found.contains(it)));
                    }
                }
            }
        }
        found
    }
}

/// The slots, outermost first, that hold a closure or a reference with another of its kind on
/// the way down to `object`. Such a chain is cut at its head, and not where it happens to end.
fn chain_links(
    state: &State,
    mut object: usize,
    parents: &FxHashMap<usize, (usize, usize)>,
) -> Vec<(usize, usize)> {
    let (mut below, mut links) = (FxHashSet::default(), Vec::new());
    while let Some(&parent) = parents.get(&object) {
        let node = &state.nodes[object];
        if !matches!(node.kind, Kind::Con(_)) && !below.insert((node.kind, node.at)) {
            links.push(parent);
        }
        object = parent.0;
    }
    links.reverse();
    links
}
