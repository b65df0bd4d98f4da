//! The solver of inclusion constraints.
//!
//! Each node holds a set of labels, which name the originators of objects, and
//! some [`Bits`] for what needs no label. Each pair of a label and a constraint
//! on its node is looked at once.
//!
//! Note [Widening]
//! A node holds a bounded number of labels, and takes no more at all once the
//! budget is spent. A label that does not fit *escapes*, and the node gets the
//! bit `UNKNOWN` or `UNKNOWN_THUNK`, which stands for every escaped value or
//! thunk. All that an escaped object holds or yields escapes too, and an escaped
//! function may be given anything. So the solver never fails, and its work is
//! linear in the number of constraints.
//!
//! In a whole program every constructor is built by code that we see. A field of
//! an unknown one then has only the bits that some escaped constructor of that
//! layout has there, so it can still be known to be evaluated. That ends once a
//! primitive that copies constructors is reached.

use crate::analysis::VersionId;
use crate::bits::Bits;
use crate::probe::Probe;
use lazyvm_fleet::{Con, ValueKind, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::collections::VecDeque;

/// The most labels in one node.
const CAPACITY: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(u32);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Watch(pub u32);

/// A run of nodes in [`Solver::nodes_of`].
#[derive(Clone, Copy)]
pub struct Span(u32, u32);

/// Where an object is built: a variable in one frame.
#[derive(Clone, Copy)]
pub struct Site {
    pub version: VersionId,
    /// `None` for the global itself.
    pub var: Option<Var>,
    /// The node of the frame's first variable.
    pub frame: Node,
}

#[derive(Clone, Copy)]
pub enum Origin {
    /// With the nodes of its `val` fields.
    Con(Con, Span),
    Fun {
        site: Site,
        params: Span,
        results: Span,
    },
    /// A function that has been given this many arguments.
    Partial(Label, u32),
    Thunk {
        site: Site,
        result: Node,
    },
    /// A reference or an array, with the node of its contents.
    Cell(Node, ValueKind),
}

/// What happens to everything that reaches a node.
#[derive(Clone, Copy)]
pub enum Constraint {
    Copy(Node),
    Eval(Node),
    /// Binds the `val` fields.
    Match(Con, Span),
    Call {
        args: Span,
        result: Node,
        pure: bool,
    },
    Read(Node),
    Write(Node),
    Probe(Probe, Node),
    /// Asks [`Solver::solve`] to report each change.
    Watch(Watch),
}

#[derive(Default)]
struct Set {
    labels: SmallVec<[Label; 4]>,
    bits: Bits,
    /// What the constraints have seen so far.
    sent_bits: Bits,
    sent_labels: u8,
    queued: bool,
    escapes: bool,
    /// It takes only bits.
    summary: bool,
    /// One more than the index of its latest constraint.
    latest: u32,
}

#[derive(Default)]
pub struct Solver {
    sets: Vec<Set>,
    origins: Vec<(Origin, bool)>,
    spans: Vec<Node>,
    /// Each with the link to the one before it on the same node.
    constraints: Vec<(Constraint, u32)>,
    queue: VecDeque<Node>,
    escaping: Vec<Label>,
    changed: Vec<Watch>,
    partials: FxHashMap<(Label, u32), Label>,
    /// The calls that pass their spare arguments to a function's result.
    overapplied: FxHashSet<(Node, u32)>,
    /// The first of the nodes for the fields of escaped constructors.
    escaped_fields: FxHashMap<Con, Node>,
    /// Objects may come from code that we do not see.
    open: bool,
    budget: usize,
}

impl Node {
    /// Always empty, and ignores what it is given. Stands for raw and unused values.
    pub const VOID: Node = Node(0);

    pub fn plus(self, offset: usize) -> Node {
        Node(self.0 + offset as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Label {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Span {
    pub fn len(self) -> usize {
        (self.1 - self.0) as usize
    }

    fn skip(self, count: usize) -> Span {
        Span(self.0 + count as u32, self.1)
    }
}

impl Solver {
    pub fn new(open: bool, budget: usize) -> Solver {
        Solver {
            sets: vec![Set::default()],
            open,
            budget,
            ..Solver::default()
        }
    }

    /// Makes consecutive nodes, and returns the first.
    pub fn new_nodes(&mut self, count: usize) -> Node {
        let first = self.sets.len();
        self.sets.resize_with(first + count, Set::default);
        Node(first as u32)
    }

    pub fn span(&mut self, nodes: impl IntoIterator<Item = Node>) -> Span {
        let start = self.spans.len() as u32;
        self.spans.extend(nodes);
        Span(start, self.spans.len() as u32)
    }

    pub fn new_label(&mut self, origin: Origin) -> Label {
        self.origins.push((origin, false));
        Label(self.origins.len() as u32 - 1)
    }

    pub fn node_count(&self) -> usize {
        self.sets.len()
    }

    pub fn all_labels(&self) -> impl ExactSizeIterator<Item = Label> + use<> {
        (0..self.origins.len() as u32).map(Label)
    }

    pub fn nodes_of(&self, span: Span) -> &[Node] {
        &self.spans[span.0 as usize..span.1 as usize]
    }

    pub fn labels(&self, node: Node) -> &[Label] {
        &self.sets[node.index()].labels
    }

    pub fn bits(&self, node: Node) -> Bits {
        self.sets[node.index()].bits
    }

    pub fn origin(&self, label: Label) -> Origin {
        self.origins[label.index()].0
    }

    pub fn has_escaped(&self, label: Label) -> bool {
        self.origins[label.index()].1
    }

    pub fn add_bits(&mut self, node: Node, bits: Bits) {
        let set = &mut self.sets[node.index()];
        if !set.bits.covers(bits) && node != Node::VOID {
            set.bits = set.bits | bits;
            self.enqueue(node);
        }
    }

    pub fn add_label(&mut self, node: Node, label: Label) {
        let set = &mut self.sets[node.index()];
        self.budget = self.budget.saturating_sub(1);
        if node == Node::VOID || set.labels.contains(&label) {
            return;
        }
        if set.labels.len() < CAPACITY && !set.summary && self.budget > 0 {
            set.labels.push(label);
            return self.enqueue(node);
        }
        // See Note [Widening].
        self.escape_label(label);
        let bits = match self.origin(label) {
            Origin::Thunk { .. } => Bits::UNKNOWN_THUNK,
            _ => Bits::UNKNOWN,
        };
        self.add_bits(node, bits);
    }

    fn enqueue(&mut self, node: Node) {
        if !std::mem::replace(&mut self.sets[node.index()].queued, true) {
            self.queue.push_back(node);
        }
    }

    pub fn copy(&mut self, from: Node, to: Node) {
        if from != to && to != Node::VOID {
            self.constrain(from, Constraint::Copy(to));
        }
    }

    pub fn constrain(&mut self, node: Node, constraint: Constraint) {
        if node == Node::VOID {
            return;
        }
        let set = &mut self.sets[node.index()];
        self.constraints.push((constraint, set.latest));
        set.latest = self.constraints.len() as u32;
        let (bits, labels) = (set.sent_bits, 0..set.sent_labels.into());
        self.apply(constraint, node, bits, labels);
    }

    /// Hands all that reaches a node to unknown code.
    pub fn escape(&mut self, node: Node) {
        if !std::mem::replace(&mut self.sets[node.index()].escapes, true) {
            self.escape_contents(node, 0);
        }
    }

    fn escape_contents(&mut self, node: Node, first: usize) {
        for at in first..self.labels(node).len() {
            self.escape_label(self.labels(node)[at]);
        }
    }

    fn escape_label(&mut self, label: Label) {
        if !std::mem::replace(&mut self.origins[label.index()].1, true) {
            self.escaping.push(label);
        }
    }

    /// Meets all constraints, and returns the watches whose nodes have changed.
    pub fn solve(&mut self) -> Vec<Watch> {
        loop {
            if let Some(label) = self.escaping.pop() {
                self.release(label);
            } else if let Some(node) = self.queue.pop_front() {
                self.send(node);
            } else {
                self.changed.sort_unstable();
                self.changed.dedup();
                return std::mem::take(&mut self.changed);
            }
        }
    }

    fn send(&mut self, node: Node) {
        let set = &mut self.sets[node.index()];
        let bits = set.bits.minus(set.sent_bits);
        let labels = set.sent_labels.into()..set.labels.len();
        (set.sent_bits, set.sent_labels, set.queued) = (set.bits, labels.end as u8, false);
        let mut link = set.latest;
        if set.escapes {
            self.escape_contents(node, labels.start);
        }
        while link != 0 {
            let constraint;
            (constraint, link) = self.constraints[link as usize - 1];
            self.apply(constraint, node, bits, labels.clone());
        }
    }

    fn apply(
        &mut self,
        constraint: Constraint,
        node: Node,
        bits: Bits,
        labels: std::ops::Range<usize>,
    ) {
        if bits != Bits::NONE {
            self.apply_to_bits(constraint, bits);
        }
        for at in labels {
            self.apply_to_label(constraint, self.labels(node)[at]);
        }
    }

    fn apply_to_bits(&mut self, constraint: Constraint, bits: Bits) {
        match constraint {
            Constraint::Copy(to) => self.add_bits(to, bits),
            Constraint::Eval(to) => self.add_bits(to, bits.evaluated()),
            Constraint::Watch(watch) => self.changed.push(watch),
            Constraint::Probe(probe, to) => self.add_bits(to, probe.on_bits(bits)),
            _ if !bits.covers(Bits::UNKNOWN) => {}
            Constraint::Match(con, fields) => {
                let first = self.escaped_fields(con);
                for at in 0..fields.len() {
                    self.copy(first.plus(at), self.nodes_of(fields)[at]);
                }
            }
            Constraint::Call { args, result, pure } => {
                self.escape_all(args);
                self.add_bits(result, if pure { Bits::UNKNOWN } else { Bits::ANYTHING });
            }
            Constraint::Read(to) => self.add_bits(to, Bits::ANYTHING),
            Constraint::Write(value) => self.escape(value),
        }
    }

    fn apply_to_label(&mut self, constraint: Constraint, label: Label) {
        match (constraint, self.origin(label)) {
            (Constraint::Eval(to), Origin::Thunk { result, .. }) => self.copy(result, to),
            (Constraint::Copy(to) | Constraint::Eval(to), _) => self.add_label(to, label),
            (Constraint::Match(con, fields), Origin::Con(own, stored)) if con == own => {
                self.copy_all(stored, fields);
            }
            (Constraint::Call { args, result, pure }, origin) => {
                let (function, given) = match origin {
                    Origin::Partial(function, given) => (function, given as usize),
                    _ => (label, 0),
                };
                self.call(function, given, args, result, pure);
            }
            (Constraint::Read(to), Origin::Cell(contents, _)) => self.copy(contents, to),
            (Constraint::Write(value), Origin::Cell(contents, _)) => self.copy(value, contents),
            (Constraint::Probe(probe, to), origin) => self.add_bits(to, probe.on_object(origin)),
            (Constraint::Watch(watch), _) => self.changed.push(watch),
            // Any other pairing is a fault, which yields nothing.
            _ => {}
        }
    }

    pub fn copy_all(&mut self, from: Span, to: Span) {
        for at in 0..from.len().min(to.len()) {
            self.copy(self.nodes_of(from)[at], self.nodes_of(to)[at]);
        }
    }

    fn escape_all(&mut self, span: Span) {
        for at in 0..span.len() {
            self.escape(self.nodes_of(span)[at]);
        }
    }

    /// Follows eval/apply.
    fn call(&mut self, function: Label, given: usize, args: Span, result: Node, pure: bool) {
        let Origin::Fun {
            params, results, ..
        } = self.origin(function)
        else {
            return;
        };
        let (params, returned) = (params.skip(given), self.nodes_of(results)[0]);
        self.copy_all(args, params);
        if args.len() < params.len() {
            let key = (function, (given + args.len()) as u32);
            let partial = match self.partials.get(&key) {
                Some(&partial) => partial,
                None => self.new_label(Origin::Partial(key.0, key.1)),
            };
            self.partials.insert(key, partial);
            self.add_label(result, partial);
        } else if args.len() == params.len() {
            self.copy(returned, result);
        } else {
            let args = args.skip(params.len());
            if self.overapplied.insert((returned, args.0)) {
                self.constrain(returned, Constraint::Call { args, result, pure });
            }
        }
    }

    /// Lets unknown code do all that it can with an object.
    fn release(&mut self, label: Label) {
        let (function, given) = match self.origin(label) {
            Origin::Con(con, fields) => {
                let first = self.escaped_fields(con);
                for at in 0..fields.len() {
                    self.copy(self.nodes_of(fields)[at], first.plus(at));
                }
                return;
            }
            Origin::Thunk { result, .. } => return self.escape(result),
            Origin::Cell(contents, _) => {
                self.add_bits(contents, Bits::ANYTHING);
                return self.escape(contents);
            }
            Origin::Fun { .. } => (label, 0),
            Origin::Partial(function, given) => (function, given as usize),
        };
        if let Origin::Fun {
            params, results, ..
        } = self.origin(function)
        {
            for at in given..params.len() {
                self.add_bits(self.nodes_of(params)[at], Bits::ANYTHING);
            }
            self.escape_all(results);
        }
    }

    /// From now on an unknown constructor may hold anything. See Note [Widening].
    pub fn open_up(&mut self) {
        if std::mem::replace(&mut self.open, true) {
            return;
        }
        for (con, first) in self.escaped_fields.clone() {
            (0..con.vals.into()).for_each(|at| self.add_bits(first.plus(at), Bits::ANYTHING));
        }
    }

    fn escaped_fields(&mut self, con: Con) -> Node {
        if let Some(&first) = self.escaped_fields.get(&con) {
            return first;
        }
        let first = self.new_nodes(con.vals.into());
        for at in 0..con.vals.into() {
            self.sets[first.plus(at).index()].summary = true;
            if self.open {
                self.add_bits(first.plus(at), Bits::ANYTHING);
            }
        }
        self.escaped_fields.insert(con, first);
        first
    }
}
