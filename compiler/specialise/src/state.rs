//! A state is a copy of the stack, and of the static store that it reaches.
//!
//! Objects and variables are numbered in the order that a walk meets them. So two states are
//! equal when they have the same shape, sharing and cycles, whatever their addresses were.

use crate::Specialiser;
use crate::machine::{Activation, Control, Frame, Stack};
use crate::value::{Heap, Kind, LocalId, Node, Value};
use lazyvm_fleet::{Rep, Reps, Var, Vars};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(PartialEq, Eq, Hash)]
pub struct State {
    /// The frames, from the bottom, and then the objects.
    pub nodes: Vec<Node>,
    pub frames: usize,
    /// The dynamic values in it, which are the variables from 0 on.
    pub params: Vec<Rep>,
    pub results: Reps,
}

impl State {
    pub fn stack(&self) -> &[Node] {
        &self.nodes[..self.frames]
    }

    pub fn vars(&self) -> Vars {
        let params = self.params.iter().enumerate();
        params
            .map(|(index, &rep)| Var::new(index as u32, rep))
            .collect()
    }
}

impl<'p> Specialiser<'p> {
    pub(crate) fn freeze_activation(&mut self, activation: &Activation<'p>, waits: bool) -> Node {
        let Activation {
            code, body, next, ..
        } = *activation;
        let point = self.codes.point(code, body, next, waits);
        let kind = if waits { Kind::Resume } else { Kind::At };
        let live = self.codes[point]
            .live
            .iter()
            .map(|&var| activation.get(var));
        Node::new(kind(point), live, activation.at)
    }

    pub(crate) fn freeze(&mut self, frame: &Frame<'p>) -> Node {
        match frame {
            Frame::Resume(activation) => self.freeze_activation(activation, true),
            Frame::Apply(args, effect, at) => Node::new(Kind::Apply(*effect), args.clone(), *at),
            Frame::Update(id) => Node::new(Kind::Update, [Value::Local(*id)], self.heap[*id].at),
        }
    }

    /// The objects that some frames can get at, in the order of a walk. A thunk that only its
    /// update frame knows is not among them.
    pub(crate) fn reachable(&mut self, frames: &[Node]) -> Vec<LocalId> {
        let users = frames.iter().filter(|frame| frame.kind != Kind::Update);
        let mut work = Vec::from_iter(users.flat_map(|frame| frame.fields.iter().copied()));
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(value) = work.pop() {
            if let Value::Local(id) = self.resolve(value)
                && seen.insert(id)
            {
                found.push(id);
                work.extend_from_slice(&self.heap[id].fields);
            }
        }
        self.clock += (frames.len() + found.len()) as u64;
        found
    }

    /// The state of some frames, and the variables that its parameters stand for.
    /// The references that are `lent` become read-only copies.
    pub(crate) fn capture(
        &mut self,
        mut frames: Vec<Node>,
        lent: &FxHashSet<LocalId>,
        results: Reps,
    ) -> (State, Vec<Var>) {
        let live = FxHashSet::from_iter(self.reachable(&frames));
        frames.retain(|frame| {
            frame.kind != Kind::Update
                || matches!(frame.fields[0], Value::Local(thunk) if live.contains(&thunk))
        });
        let (count, mut nodes, mut vars) = (frames.len(), frames, Vec::new());
        let (mut ids, mut params) = (FxHashMap::default(), FxHashMap::default());
        let mut param = |var: Var| {
            *params.entry(var).or_insert_with(|| {
                vars.push(var);
                Var::new(vars.len() as u32 - 1, var.rep())
            })
        };
        let mut next = 0;
        while next < nodes.len() {
            nodes[next].twin = nodes[next].twin.map(&mut param);
            for index in 0..nodes[next].fields.len() {
                nodes[next].fields[index] = match self.resolve(nodes[next].fields[index]) {
                    Value::Dynamic(var) => Value::Dynamic(param(var)),
                    Value::Local(id) => Value::Local(*ids.entry(id).or_insert_with(|| {
                        let mut node = self.heap[id].clone();
                        if node.kind == Kind::Ref && lent.contains(&id) {
                            node.kind = Kind::Borrowed;
                        }
                        nodes.push(node);
                        LocalId(nodes.len() as u32 - 1)
                    })),
                    other => other,
                };
            }
            next += 1;
        }
        self.clock += 2 * nodes.len() as u64;
        let state = State {
            nodes,
            frames: count,
            params: vars.iter().map(|var| var.rep()).collect(),
            results,
        };
        (state, vars)
    }

    /// Puts the machine in a state, with a static store of its own.
    pub(crate) fn restore(&mut self, state: &State) -> (Control<'p>, Stack<'p>) {
        self.heap = Heap::of(state.nodes.clone());
        self.clock += state.nodes.len() as u64;
        let (top, below) = state.stack().split_last().expect("something runs");
        let frame = |node: &Node| match (node.kind, node.fields.first()) {
            (Kind::Apply(effect), _) => Frame::Apply(node.fields.clone(), effect, node.at),
            (Kind::Update, Some(&Value::Local(thunk))) => Frame::Update(thunk),
            _ => Frame::Resume(self.thaw(node)),
        };
        let stack = below.iter().map(frame).collect();
        (self.pos, self.here) = (top.at, top.at);
        match top.kind {
            Kind::Give => (Control::Give(top.fields.clone()), stack),
            _ => (Control::Run(self.thaw(top)), stack),
        }
    }

    fn thaw(&self, frame: &Node) -> Activation<'p> {
        let (Kind::At(point) | Kind::Resume(point)) = frame.kind else {
            unreachable!("{:?} is no activation", frame.kind)
        };
        let point = &self.codes[point];
        Activation {
            code: point.code,
            body: point.body,
            next: point.next,
            env: point
                .live
                .iter()
                .copied()
                .zip(frame.fields.clone())
                .collect(),
            at: frame.at,
        }
    }
}
