//! The values of specialisation time, and the static heap.
//!
//! Objects and stack frames have one form, so that one walk copies, compares or generalises a
//! whole state.

use crate::Specialiser;
use crate::code::{CodeId, PointId};
use lazyvm_fleet::{Atom, Con, Effect, Pos, Prim, Var};
use smallvec::SmallVec;
use std::hash::{Hash, Hasher};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// Neither a variable nor a global.
    Literal(Atom),
    /// A variable of the residual program.
    Dynamic(Var),
    Local(LocalId),
    Constant(ConstantId),
}

pub type Values = SmallVec<[Value; 3]>;

/// An object of the current block's heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LocalId(pub u32);

/// An object that exists once in a run of the program. The first ones are its globals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ConstantId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Con(Con),
    /// The fields of a closure are the free variables of its code.
    Fun(CodeId),
    Thunk(CodeId),
    /// A function, and too few arguments.
    Partial,
    Ref,
    /// The copy of a reference that a function got from its caller, and may only read.
    Borrowed,
    /// A thunk that is being evaluated.
    Blackhole(CodeId),
    /// A comparison of dynamic numbers. It is written where it is used, so that a memo point does
    /// not come between a test and its branch.
    Test(Prim),
    /// It has become its field.
    Moved,

    /// Only a constant: a delayed call that costs little to repeat, with its function first.
    Call,
    /// Only a constant: bytes, a large integer or an extern.
    Leaf,

    /// A frame that runs code, with the variables that are live there.
    At(PointId),
    /// A frame that yields its field.
    Give,
    /// A frame that waits for the results of a statement.
    Resume(PointId),
    /// A frame that waits for a function, with its arguments.
    Apply(Effect),
    /// A frame that waits for the value of its field.
    Update,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub kind: Kind,
    pub fields: Values,
    /// The variable that already holds this constructor, so that it is not built twice.
    pub twin: Option<Var>,
    /// The user's code that made it. For a reference, this names its region.
    /// It plays no part in equality.
    pub at: Pos,
}

impl Node {
    pub fn new(kind: Kind, fields: impl IntoIterator<Item = Value>, at: Pos) -> Node {
        Node {
            kind,
            fields: fields.into_iter().collect(),
            twin: None,
            at,
        }
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Node) -> bool {
        (self.kind, &self.fields, self.twin) == (other.kind, &other.fields, other.twin)
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.kind, &self.fields, self.twin).hash(state);
    }
}

#[derive(Default)]
pub struct Heap {
    nodes: Vec<Node>,
    /// What the nodes below `floor` were before they changed.
    trail: Vec<(LocalId, Node)>,
    /// The number of nodes when the innermost speculation began.
    floor: usize,
}

/// A moment that the heap can return to.
pub struct Mark {
    nodes: usize,
    trail: usize,
    outer_floor: usize,
}

impl Heap {
    pub fn of(nodes: Vec<Node>) -> Heap {
        Heap {
            nodes,
            ..Heap::default()
        }
    }

    pub fn add(&mut self, node: Node) -> LocalId {
        self.nodes.push(node);
        LocalId(self.nodes.len() as u32 - 1)
    }

    pub fn next_id(&self) -> LocalId {
        LocalId(self.nodes.len() as u32)
    }

    /// Whether it was there before the current speculation.
    pub fn is_old(&self, id: LocalId) -> bool {
        (id.0 as usize) < self.floor
    }

    pub fn change(&mut self, id: LocalId) -> &mut Node {
        if self.is_old(id) {
            self.trail.push((id, self[id].clone()));
        }
        &mut self.nodes[id.0 as usize]
    }

    pub fn replace(&mut self, id: LocalId, value: Value) {
        let node = self.change(id);
        *node = Node::new(Kind::Moved, [value], node.at);
    }

    pub fn mark(&mut self) -> Mark {
        Mark {
            nodes: self.nodes.len(),
            trail: self.trail.len(),
            outer_floor: std::mem::replace(&mut self.floor, self.nodes.len()),
        }
    }

    pub fn keep(&mut self, mark: Mark) {
        self.floor = mark.outer_floor;
        if self.floor == 0 {
            self.trail.clear();
        }
    }

    pub fn undo(&mut self, mark: Mark) {
        for (id, node) in self.trail.drain(mark.trail..).rev() {
            if let Some(place) = self.nodes.get_mut(id.0 as usize) {
                *place = node;
            }
        }
        self.nodes.truncate(mark.nodes);
        self.floor = mark.outer_floor;
    }
}

impl std::ops::Index<LocalId> for Heap {
    type Output = Node;

    fn index(&self, id: LocalId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl Specialiser<'_> {
    /// What a value has become, by being evaluated now or in the residual code.
    pub(crate) fn resolve(&self, mut value: Value) -> Value {
        loop {
            let next = match value {
                Value::Dynamic(var) => self.block.evaluation(var).map(Value::Dynamic),
                _ => (self.node(value))
                    .filter(|node| node.kind == Kind::Moved)
                    .map(|node| node.fields[0]),
            };
            match next {
                Some(next) if next != value => value = next,
                _ => return value,
            }
        }
    }

    pub(crate) fn node(&self, value: Value) -> Option<&Node> {
        match value {
            Value::Local(id) => Some(&self.heap[id]),
            Value::Constant(id) => Some(&self.constants[id].node),
            Value::Literal(_) | Value::Dynamic(_) => None,
        }
    }

    pub(crate) fn kind(&self, value: Value) -> Option<Kind> {
        match value {
            Value::Literal(Atom::Con(con)) => Some(Kind::Con(con)),
            _ => self.node(value).map(|node| node.kind),
        }
    }

    /// A copy of the fields.
    pub(crate) fn fields(&self, value: Value) -> Values {
        (self.node(value)).map_or_else(Values::new, |node| Values::from_slice(&node.fields))
    }

    pub(crate) fn allocate(&mut self, kind: Kind, fields: Values) -> Value {
        Value::Local(self.heap.add(Node {
            kind,
            fields,
            twin: None,
            at: self.here,
        }))
    }
}
