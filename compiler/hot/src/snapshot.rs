//! Describes the arguments of a call, and what several calls have in common. See
//! Note [Specialising on the heap].
//!
//! Invariants:
//! - Nodes are in breadth-first order from the inputs.
//! - Only a [`Node::Object`] is mentioned more than once.

use crate::entrance::{Entrance, Spot};
use lazyvm_fleet::Rep;
use lazyvm_fleet::unit::Home;
use lazyvm_gc::{Cell, Header, Value, tag};
use lazyvm_lir::{ClosureOrigin, Code, Origin, Reg};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::VecDeque;
use std::iter::repeat_n;
use std::sync::Arc;

/// A snapshot follows no more objects than this, except for local functions.
const OBJECTS: usize = 192;
/// Nor more constructors than this from one input, so that data leaves room for closures.
const CONSTRUCTORS: usize = 48;
/// Nor any object with more words than this.
const WORDS: usize = 24;

/// Looks at the heap for a snapshot. Nothing moves meanwhile.
pub trait HeapReader {
    /// What a live value is. A thunk that has been evaluated stands for its value.
    fn inspect(&mut self, value: Value) -> Seen;
    /// The first words after the header of the object at an address that `inspect` gave.
    fn words(&self, address: usize, count: usize) -> SmallVec<[u64; 8]>;
    /// Objects keep their addresses while this stays the same.
    fn epoch(&self) -> u64;
}

pub enum Seen {
    /// Nothing is to be assumed of it.
    Lazy,
    /// An evaluated object that no code can be specialised on.
    Opaque(usize),
    Immediate(Value),
    Float(u64),
    Static(StaticObject),
    Con(usize, Header),
    /// A function, a partial application or a thunk that has not started.
    Closure(usize, Header, Closure),
}

#[derive(Clone, Copy, Debug)]
pub struct StaticObject {
    /// Tagged, in the area.
    pub offset: u32,
    pub home: Home,
    pub is_function: bool,
    /// It is a function that has been busy, a dictionary, or a record of functions.
    pub is_code: bool,
}

#[derive(Clone, Debug)]
pub struct Closure {
    pub code: Arc<Code>,
    /// None for a partial application.
    pub home: Option<Home>,
    /// It has been called often.
    pub is_warm: bool,
    /// A dictionary function built it, which makes it cheap enough to build again.
    pub is_method: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    pub(crate) nodes: Vec<Node>,
    /// One for each parameter of the entrance.
    pub(crate) inputs: Vec<Edge>,
    /// Of the latest call.
    epoch: u64,
    /// The inputs that the code itself changes as it goes round.
    pub(crate) variables: Vec<bool>,
    /// How many calls it describes.
    pub(crate) calls: u32,
    /// It describes a top-level constant, and no call.
    pub(crate) is_constant: bool,
    /// Not every call need fit it.
    pub is_guarded: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub node: usize,
    /// The code itself says which function this is.
    pub is_certain: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Node {
    /// The code does not read it.
    Unused(Rep),
    Any,
    Evaluated(Identity),
    Number(Number),
    Nullary(u32),
    Static(StaticObject),
    Object(Object),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Number {
    /// `I64` or `F64`.
    pub rep: Rep,
    pub is_boxed: bool,
    pub bits: Option<u64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Object {
    pub header: Header,
    /// None for a constructor.
    pub closure: Option<Closure>,
    pub fields: Vec<Edge>,
    pub identity: Identity,
}

/// Tells an object that stays from a series of like ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Identity {
    address: usize,
    pub varies: bool,
}

impl Identity {
    fn of(address: usize) -> Identity {
        let varies = false;
        Identity { address, varies }
    }
}

impl StaticObject {
    pub(crate) fn is_thunk(self) -> bool {
        u64::from(self.offset) & tag::EVALUATED == 0
    }
}

impl Closure {
    pub(crate) fn origin(&self) -> Option<&ClosureOrigin> {
        match &self.code.origin {
            Origin::Closure(origin) => Some(origin),
            _ => None,
        }
    }

    /// For each word, its representation and whether it is a known function. None if it is wide.
    fn layout(&self) -> Option<SmallVec<[(Rep, bool); 8]>> {
        match &self.code.origin {
            Origin::Partial { held, .. } => Some(SmallVec::from_elem((Rep::Val, false), held + 1)),
            _ => {
                let captured = self.origin()?.captured.as_ref()?.iter();
                Some(captured.map(|it| (it.var.rep(), it.is_function)).collect())
            }
        }
    }
}

impl Node {
    pub fn as_object(&self) -> Option<&Object> {
        match self {
            Node::Object(object) => Some(object),
            _ => None,
        }
    }

    /// How a root takes it, if it is left open.
    pub fn leaf_rep(&self) -> Option<Rep> {
        match self {
            Node::Any | Node::Evaluated(_) => Some(Rep::Val),
            Node::Number(number) if number.bits.is_none() => Some(number.rep),
            _ => None,
        }
    }

    /// Whether knowing it may turn an unknown call that is often made into a known one.
    pub fn is_code(&self) -> bool {
        match self {
            Node::Static(object) => object.is_code,
            Node::Object(object) => {
                !object.header.is_thunk() && object.closure.as_ref().is_some_and(|it| it.is_warm)
            }
            _ => false,
        }
    }

    /// None unless it is evaluated.
    pub fn identity(&self) -> Option<Identity> {
        match self {
            Node::Unused(_) | Node::Any => None,
            Node::Evaluated(identity) => Some(*identity),
            Node::Object(object) => (!object.header.is_thunk()).then_some(object.identity),
            Node::Static(object) if object.is_thunk() => None,
            Node::Number(_) | Node::Nullary(_) | Node::Static(_) => Some(Identity {
                address: 0,
                varies: true,
            }),
        }
    }
}

struct Reader<'h, H> {
    heap: &'h mut H,
    nodes: Vec<Node>,
    by_address: FxHashMap<usize, usize>,
    /// The objects whose fields are not yet read, each with the input that led to it.
    unread: VecDeque<(usize, usize)>,
    /// For each input, how many constructors it has led to.
    constructors: Vec<usize>,
    /// For a constant, it follows every thunk that has not started, and not only those of dictionaries.
    is_constant: bool,
}

impl Snapshot {
    /// Describes one call, which has not begun. There is a word for each parameter.
    pub fn take(entrance: &Entrance, words: &[u64], heap: &mut impl HeapReader) -> Snapshot {
        let mut reader = Reader::new(heap, words.len(), false);
        let live = (entrance.code.block(entrance.block).origin.as_ref()).map(|it| &it.live);
        let mut inputs = Vec::new();
        for (index, (&param, &word)) in entrance.params().iter().zip(words).enumerate() {
            let variable = live.map(|live| live[index]);
            let is_read = entrance.reads(param) && !matches!(variable, Some(None));
            inputs.push(match (entrance.spot(), index) {
                (Spot::Closure(_), 0) => reader.own_closure(entrance, is_read.then_some(word)),
                (Spot::Global, 0) => reader.leaf(Node::Unused(Rep::Val)),
                _ if !is_read => reader.leaf(Node::Unused(param.rep())),
                _ => {
                    let is_certain = variable.flatten().is_some_and(|it| it.is_function);
                    reader.word(word, (param.rep(), is_certain), index)
                }
            });
        }
        Snapshot {
            variables: entrance.variables(),
            ..reader.finish(inputs)
        }
    }

    /// Describes the value of a top-level constant. None unless that is small, and is code or a
    /// number, and a unit could build all of it.
    pub fn of_constant(value: Value, heap: &mut impl HeapReader) -> Option<Snapshot> {
        /// Data of up to this many nodes is as good as a number.
        const NODES: usize = 8;
        let mut reader = Reader::new(heap, 1, true);
        let inputs = vec![reader.word(value.0, (Rep::Val, false), 0)];
        let all = reader.finish(inputs);
        let is_function = |it: &Object| it.closure.is_some() && !it.header.is_thunk();
        let objects = || all.nodes.iter().filter_map(Node::as_object);
        let is_wanted = objects().any(is_function)
            || all.nodes.len() <= NODES && objects().all(|it| it.closure.is_none());
        (is_wanted && all.closed(|it| it.closure.is_some() || it.header.raws() == 0)[0])
            .then_some(all)
    }

    /// Fits any call of a global function.
    pub(crate) fn blank(entrance: &Entrance) -> Snapshot {
        let node = |&param: &Reg| match param.rep() {
            rep if !entrance.reads(param) => Node::Unused(rep),
            Rep::Val => Node::Any,
            rep => Node::Number(Number {
                rep,
                is_boxed: false,
                bits: None,
            }),
        };
        let is_certain = false;
        Snapshot {
            nodes: entrance.params().iter().map(node).collect(),
            inputs: Vec::from_iter(
                (0..entrance.params().len()).map(|node| Edge { node, is_certain }),
            ),
            ..Snapshot::default()
        }
    }

    /// What is true of the calls of both. `later` is of the same entrance.
    pub(crate) fn meet(&self, later: &Snapshot) -> Snapshot {
        let is_comparable = self.epoch == later.epoch;
        let identity = |old: Identity, new: Identity| Identity {
            address: new.address,
            varies: old.varies || new.varies || is_comparable && old.address != new.address,
        };
        let mut met = Snapshot {
            epoch: later.epoch,
            variables: later.variables.clone(),
            calls: self.calls + later.calls,
            is_guarded: true,
            ..Snapshot::default()
        };
        let (mut pairs, mut unread) = (FxHashMap::default(), VecDeque::new());
        let mut edge = |nodes: &mut Vec<Node>, unread: &mut VecDeque<_>, a: &Edge, b: &Edge| {
            if let Some(&node) = pairs.get(&(a.node, b.node)) {
                return Edge { node, ..*a };
            }
            let node = nodes.len();
            nodes.push(match (&self.nodes[a.node], &later.nodes[b.node]) {
                (Node::Unused(rep), _) => Node::Unused(*rep),
                (Node::Number(x), Node::Number(y)) if x.rep == y.rep => Node::Number(Number {
                    bits: x.bits.filter(|_| x.bits == y.bits),
                    ..*x
                }),
                (Node::Nullary(x), Node::Nullary(y)) if x == y => Node::Nullary(*x),
                (Node::Static(x), Node::Static(y)) if x.offset == y.offset => Node::Static(*y),
                (Node::Object(x), Node::Object(y))
                    if x.header == y.header && (a.is_certain || pairs.len() < OBJECTS) =>
                {
                    pairs.insert((a.node, b.node), node);
                    unread.push_back((node, a.node, b.node));
                    Node::Object(Object {
                        header: y.header,
                        closure: y.closure.clone(),
                        fields: Vec::new(),
                        identity: identity(x.identity, y.identity),
                    })
                }
                (x, y) => (x.identity().zip(y.identity()))
                    .map_or(Node::Any, |(x, y)| Node::Evaluated(identity(x, y))),
            });
            Edge { node, ..*a }
        };
        let inputs = self.inputs.iter().zip(&later.inputs);
        met.inputs = (inputs.map(|(a, b)| edge(&mut met.nodes, &mut unread, a, b))).collect();
        while let Some((node, a, b)) = unread.pop_front() {
            let pairs = self.fields(a).iter().zip(later.fields(b));
            let fields = (pairs.map(|(a, b)| edge(&mut met.nodes, &mut unread, a, b))).collect();
            set_fields(&mut met.nodes[node], fields);
        }
        met
    }

    pub(crate) fn fields(&self, node: usize) -> &[Edge] {
        self.nodes[node].as_object().map_or(&[], |it| &it.fields)
    }

    /// How many of its nodes are [code](Node::is_code).
    pub(crate) fn code_count(&self) -> usize {
        self.nodes.iter().filter(|node| node.is_code()).count()
    }

    pub(crate) fn closures(&self) -> impl Iterator<Item = &Closure> {
        (self.nodes.iter()).filter_map(|node| node.as_object()?.closure.as_ref())
    }

    pub fn statics(&self) -> impl Iterator<Item = StaticObject> {
        self.nodes.iter().filter_map(|node| match node {
            Node::Static(object) => Some(*object),
            _ => None,
        })
    }

    pub fn has_closures(&self) -> bool {
        self.closures().next().is_some()
    }

    /// The cells of the closures that a guard would test for.
    pub fn tested_cells(&self) -> impl Iterator<Item = Cell> {
        let fields = (0..self.nodes.len()).flat_map(|node| self.fields(node));
        let tested = self.inputs.iter().chain(fields).filter(|it| !it.is_certain);
        tested.filter_map(|it| Some(self.nodes[it.node].as_object()?.closure.as_ref()?.code.cell))
    }

    /// How many numbers and other data it knows the values of.
    pub fn constant_count(&self) -> usize {
        let is_constant = |node: &&Node| match node {
            Node::Number(number) => number.bits.is_some(),
            Node::Static(object) => !object.is_code,
            _ => matches!(node, Node::Nullary(_)),
        };
        self.nodes.iter().filter(is_constant).count()
    }

    /// For each node, whether it leads to no leaf, and only to objects that `admits`.
    pub(crate) fn closed(&self, admits: impl Fn(&Object) -> bool) -> Vec<bool> {
        let is_whole = |node: &Node| node.as_object().map_or(node.leaf_rep().is_none(), &admits);
        let mut closed = Vec::from_iter(self.nodes.iter().map(is_whole));
        self.spread(&mut closed, false, |_| true);
        closed
    }

    /// Gives `mark` to each object that `admits`, if one of its fields has it, until none is left.
    pub(crate) fn spread(&self, marks: &mut [bool], mark: bool, admits: impl Fn(&Object) -> bool) {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (index, node) in self.nodes.iter().enumerate().rev() {
                if let Node::Object(object) = node
                    && marks[index] != mark
                    && object.fields.iter().any(|edge| marks[edge.node] == mark)
                    && admits(object)
                {
                    (marks[index], has_changed) = (mark, true);
                }
            }
        }
    }
}

pub(crate) fn set_fields(node: &mut Node, fields: Vec<Edge>) {
    if let Node::Object(object) = node {
        object.fields = fields;
    }
}

impl<'h, H: HeapReader> Reader<'h, H> {
    fn new(heap: &'h mut H, input_count: usize, is_constant: bool) -> Self {
        Reader {
            heap,
            nodes: Vec::new(),
            by_address: FxHashMap::default(),
            unread: VecDeque::new(),
            constructors: vec![0; input_count],
            is_constant,
        }
    }

    fn finish(mut self, inputs: Vec<Edge>) -> Snapshot {
        while let Some((node, input)) = self.unread.pop_front() {
            self.fields(node, input);
        }
        Snapshot {
            epoch: self.heap.epoch(),
            nodes: self.nodes,
            inputs,
            variables: Vec::new(),
            is_constant: self.is_constant,
            calls: 1,
            is_guarded: true,
        }
    }

    fn leaf(&mut self, node: Node) -> Edge {
        self.nodes.push(node);
        Edge {
            node: self.nodes.len() - 1,
            is_certain: false,
        }
    }

    /// The closure that is being entered. It has no `word` if it captures nothing.
    fn own_closure(&mut self, entrance: &Entrance, word: Option<u64>) -> Edge {
        let header = match entrance.is_thunk() {
            true => Header::thunk(entrance.code.cell, 1, 0),
            false => Header::function(entrance.code.cell, 0, 0, 0),
        };
        let closure = Closure {
            code: entrance.code.clone(),
            home: Some(entrance.home),
            is_warm: true,
            is_method: false,
        };
        let address = word.map_or(0, |word| (word & !tag::OBJECT) as usize);
        Edge {
            is_certain: true,
            ..self.object(address, header, Some(closure), 0)
        }
    }

    fn word(&mut self, word: u64, (rep, is_certain): (Rep, bool), input: usize) -> Edge {
        let number = |rep, is_boxed, bits| {
            Node::Number(Number {
                rep,
                is_boxed,
                bits: Some(bits),
            })
        };
        if rep != Rep::Val {
            return self.leaf(number(rep, false, word));
        }
        let (address, header, closure) = match self.heap.inspect(Value(word)) {
            Seen::Lazy => return self.leaf(Node::Any),
            Seen::Opaque(address) => return self.leaf(Node::Evaluated(Identity::of(address))),
            Seen::Float(bits) => return self.leaf(number(Rep::F64, true, bits)),
            Seen::Static(object) => return self.leaf(Node::Static(object)),
            Seen::Immediate(value) => {
                let small = value.as_small().map(|n| number(Rep::I64, true, n as u64));
                let nullary = value.as_nullary().map(Node::Nullary);
                return self.leaf(small.or(nullary).unwrap_or(Node::Any));
            }
            Seen::Con(address, header) => (address, header.with_cell(Cell(0)), None),
            // The flag of a thunk belongs to the collector.
            Seen::Closure(address, header, closure) if header.is_thunk() => {
                (address, header.with_flag(0), Some(closure))
            }
            Seen::Closure(address, header, closure) => (address, header, Some(closure)),
        };
        if let Some(&node) = self.by_address.get(&address) {
            return Edge { node, is_certain };
        }
        let has_room = self.by_address.len() < OBJECTS && header.vals() + header.raws() <= WORDS;
        let is_followed = match &closure {
            None => has_room && self.constructors[input] < CONSTRUCTORS,
            Some(closure) if header.is_thunk() && !closure.is_method && !self.is_constant => false,
            Some(closure) => (has_room || is_certain) && closure.layout().is_some(),
        };
        if !is_followed {
            return self.leaf(match header.is_thunk() {
                true => Node::Any,
                false => Node::Evaluated(Identity::of(address)),
            });
        }
        self.constructors[input] += usize::from(closure.is_none());
        Edge {
            is_certain,
            ..self.object(address, header, closure, input)
        }
    }

    fn object(
        &mut self,
        address: usize,
        header: Header,
        closure: Option<Closure>,
        input: usize,
    ) -> Edge {
        // A thunk that is being entered is not a value to build again.
        if !self.nodes.is_empty() || !header.is_thunk() {
            self.by_address.insert(address, self.nodes.len());
        }
        self.unread.push_back((self.nodes.len(), input));
        self.leaf(Node::Object(Object {
            header,
            closure,
            fields: Vec::new(),
            identity: Identity::of(address),
        }))
    }

    fn fields(&mut self, node: usize, input: usize) {
        let object = self.nodes[node].as_object().expect("only objects wait");
        let layout = match &object.closure {
            Some(closure) => closure.layout().expect("wide closures are not followed"),
            // A header does not say which raw fields are floats. See `distil::RawCons`.
            None => repeat_n((Rep::Val, false), object.header.vals())
                .chain(repeat_n((Rep::I64, false), object.header.raws()))
                .collect(),
        };
        let words = self.heap.words(object.identity.address, layout.len());
        let fields = (words.into_iter().zip(layout)).map(|(word, it)| self.word(word, it, input));
        let fields = fields.collect();
        set_fields(&mut self.nodes[node], fields);
    }
}
