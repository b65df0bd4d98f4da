//! The evaluator's values. They are counted references, so cycles are never freed.

use crate::{Body, Con, Function, GlobalId, Join, Label, Raise, ValueKind, Var};
use dashu_int::IBig;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Clone)]
pub enum Value<'p> {
    /// An `i64` or an `f64`. The verifier has checked which.
    Raw(u64),
    Integer(IBig),
    Float(f64),
    Nullary(Con),
    Heap(Rc<Cell<'p>>),
}

pub struct Cell<'p>(pub RefCell<Node<'p>>);

#[derive(Default)]
pub enum Node<'p> {
    Con(Con, Vec<Value<'p>>),
    Function(Closure<'p>),
    Bytes {
        bytes: Vec<u8>,
        is_mutable: bool,
    },
    Array(Vec<Value<'p>>),
    Ref(Value<'p>),
    MVar(Option<Value<'p>>),
    Thunk {
        body: &'p Body,
        env: Env<'p>,
        once: bool,
    },
    #[default]
    Blackhole,
    Updated(Value<'p>),
    /// A thunk that raised this.
    Failed(Value<'p>),
    /// A `once` thunk that has been entered.
    Spent,
    Extern(GlobalId),
}

/// A function, and the arguments that it has been given so far.
#[derive(Clone)]
pub struct Closure<'p> {
    pub function: &'p Function,
    pub env: Env<'p>,
    /// The variable that it was bound to, unless it is a global.
    pub binder: Option<Var>,
    pub args: Vec<Value<'p>>,
}

/// What one activation of a function or thunk has bound.
#[derive(Clone)]
pub struct Env<'p> {
    /// The global whose code this is.
    pub owner: GlobalId,
    pub vars: FxHashMap<Var, Value<'p>>,
    pub joins: FxHashMap<Label, &'p Join>,
}

impl<'p> Env<'p> {
    pub fn new(owner: GlobalId) -> Self {
        Env {
            owner,
            vars: FxHashMap::default(),
            joins: FxHashMap::default(),
        }
    }

    pub fn bind(&mut self, vars: &[Var], values: impl IntoIterator<Item = Value<'p>>) {
        self.vars.extend(vars.iter().copied().zip(values));
    }
}

impl<'p> Value<'p> {
    pub const UNIT: Value<'p> = Value::Nullary(Con::FALSE);

    pub fn int(int: i64) -> Self {
        Value::Raw(int as u64)
    }

    pub fn bool(truth: bool) -> Self {
        Value::Nullary(if truth { Con::TRUE } else { Con::FALSE })
    }

    pub fn new(node: Node<'p>) -> Self {
        Value::Heap(Rc::new(Cell(RefCell::new(node))))
    }

    pub fn bytes(bytes: impl Into<Vec<u8>>) -> Self {
        Value::new(Node::Bytes {
            bytes: bytes.into(),
            is_mutable: true,
        })
    }

    /// Looks at the node, if this has one.
    pub fn inspect<T>(&self, look: impl FnOnce(&mut Node<'p>) -> Option<T>) -> Option<T> {
        match self {
            Value::Heap(cell) => look(&mut cell.0.borrow_mut()),
            _ => None,
        }
    }

    pub fn set(&self, node: Node<'p>) {
        self.inspect(|old| Some(std::mem::replace(old, node)));
    }

    pub fn con(&self) -> Option<Con> {
        match self {
            Value::Nullary(con) => Some(*con),
            _ => self.inspect(|node| match node {
                Node::Con(con, _) => Some(*con),
                _ => None,
            }),
        }
    }

    pub fn fields(&self) -> Vec<Value<'p>> {
        let fields = self.inspect(|node| match node {
            Node::Con(_, fields) => Some(fields.clone()),
            _ => None,
        });
        fields.unwrap_or_default()
    }

    /// The kind of a `val`. A thunk stays a thunk once it has been updated.
    pub fn kind(&self) -> Option<ValueKind> {
        match self {
            Value::Raw(_) => None,
            Value::Integer(_) => Some(ValueKind::Integer),
            Value::Float(_) => Some(ValueKind::Float),
            Value::Nullary(_) => Some(ValueKind::Con),
            Value::Heap(cell) => match *cell.0.borrow() {
                Node::Con(..) => Some(ValueKind::Con),
                Node::Function(_) => Some(ValueKind::Function),
                Node::Bytes { .. } => Some(ValueKind::Bytes),
                Node::Array(_) => Some(ValueKind::Array),
                Node::Ref(_) => Some(ValueKind::Ref),
                Node::MVar(_) => Some(ValueKind::MVar),
                _ => None,
            },
        }
    }

    pub fn is_thunk(&self) -> bool {
        matches!(self, Value::Heap(_)) && self.kind().is_none()
    }

    pub fn kind_name(&self) -> String {
        self.kind()
            .map_or("thunk".into(), |kind| format!("{kind:?}").to_lowercase())
    }
}

impl From<Raise> for Value<'_> {
    fn from(raise: Raise) -> Self {
        Value::Integer((raise as i64).into())
    }
}

impl<'p> Node<'p> {
    fn release_into(self, held: &mut Vec<Value<'p>>) {
        match self {
            Node::Con(_, values) | Node::Array(values) => held.extend(values),
            Node::Function(Closure { env, args, .. }) => {
                held.extend(env.vars.into_values().chain(args))
            }
            Node::Thunk { env, .. } => held.extend(env.vars.into_values()),
            Node::Ref(value) | Node::Updated(value) | Node::Failed(value) => held.push(value),
            Node::MVar(value) => held.extend(value),
            Node::Bytes { .. } | Node::Blackhole | Node::Spent | Node::Extern(_) => {}
        }
    }
}

/// Frees with a loop, because a guest's list can be longer than the host's stack is deep.
impl Drop for Cell<'_> {
    fn drop(&mut self) {
        let mut held = Vec::new();
        self.0.take().release_into(&mut held);
        while let Some(value) = held.pop() {
            if let Value::Heap(cell) = value
                && let Some(last) = Rc::into_inner(cell)
            {
                last.0.take().release_into(&mut held);
            }
        }
    }
}
