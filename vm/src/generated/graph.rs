//! Reads a code value out of the heap. See Note [Generated code].

use crate::interpret::evaluated;
use crate::layout::{Layout, Static, UnitId};
use crate::machine::Machine;
use crate::prim::integer::Integer;
use crate::prim::kind_of;
use dashu_int::IBig;
use lazyvm_fleet::{Atom, Con, Def, GlobalId, Role, ValueKind, with_stack_for};
use lazyvm_gc::{Shape, Value};
use rustc_hash::FxHashMap;

pub struct Graph {
    /// The first is the root.
    pub nodes: Vec<Node>,
    /// The values that Fleet cannot spell. They are valid until the next collection.
    pub constants: Vec<Value>,
    /// Of all the nodes, in statements.
    pub size: usize,
}

pub enum Node {
    /// The template has at least as many parameters as there are operands.
    Quote(GlobalId, Vec<Operand>),
    Integer(IBig),
    /// An index into [`Graph::constants`].
    Constant(usize),
}

#[derive(Clone, Copy)]
pub enum Operand {
    Node(usize),
    /// A literal, or a global of the first unit.
    Atom(Atom),
}

struct Reader<'m> {
    machine: &'m Machine,
    layout: &'m Layout,
    graph: Graph,
    /// The node for each object that has one.
    indices: FxHashMap<u64, usize>,
    /// The quotes whose operands are not yet read, with the list of those.
    unread: Vec<(usize, Value)>,
    template_sizes: FxHashMap<GlobalId, usize>,
}

impl Machine {
    /// None unless `code` is a quote, and evaluated throughout.
    pub(super) fn read_graph(&self, code: Value) -> Option<Graph> {
        let mut reader = Reader {
            machine: self,
            layout: &self.loader.image.layout.lock(),
            graph: Graph {
                nodes: Vec::new(),
                constants: Vec::new(),
                size: 0,
            },
            indices: FxHashMap::default(),
            unread: Vec::new(),
            template_sizes: FxHashMap::default(),
        };
        fields::<2>(code, 0)?;
        reader.code(code)?;
        while let Some((index, list)) = reader.unread.pop() {
            reader.operands(index, list)?;
        }
        Some(reader.graph)
    }
}

/// The first fields of a value, if it is an evaluated constructor with this tag.
fn fields<const N: usize>(value: Value, tag: u32) -> Option<[Value; N]> {
    let object = evaluated(value).ok()?.as_object()?;
    // SAFETY: the object is live, and its header says how many values it has.
    unsafe {
        let header = object.header();
        (header.shape() == Shape::Con && header.con_tag() == tag && header.vals() >= N)
            .then(|| std::array::from_fn(|index| object.get(index)))
    }
}

impl Reader<'_> {
    fn code(&mut self, code: Value) -> Option<Operand> {
        if let Some([value]) = fields(code, 1) {
            return Some(self.constant(evaluated(value).unwrap_or(value)));
        }
        let ([template, operands], key) = (fields(code, 0)?, evaluated(code).ok()?.0);
        if let Some(&index) = self.indices.get(&key) {
            return Some(Operand::Node(index));
        }
        let id = self.global(evaluated(template).ok()?)?;
        let global = &self.layout.unit(UnitId::FIRST).program[id];
        let (Def::Fun(function), Some(Role::Template)) = (&global.def, global.hints.role) else {
            return None;
        };
        let measure = || with_stack_for(global, || function.body.size());
        self.graph.size += *self.template_sizes.entry(id).or_insert_with(measure);
        let index = self.add(Node::Quote(id, Vec::new()));
        self.indices.insert(key, index);
        self.unread.push((index, operands));
        Some(Operand::Node(index))
    }

    /// The template's arity bounds the length of the list, even if that is cyclic.
    fn operands(&mut self, index: usize, mut list: Value) -> Option<()> {
        let Node::Quote(template, _) = self.graph.nodes[index] else {
            unreachable!("only quotes have operands")
        };
        let arity = self.layout.unit(UnitId::FIRST).program[template]
            .def
            .arity()?;
        let mut operands = Vec::new();
        while evaluated(list).ok()?.as_nullary().is_none() {
            let [first, rest] = fields(list, 1).filter(|_| operands.len() < arity)?;
            operands.push(self.code(first)?);
            list = rest;
        }
        self.graph.nodes[index] = Node::Quote(template, operands);
        Some(())
    }

    fn constant(&mut self, value: Value) -> Operand {
        if let Some(id) = self.global(value) {
            return Operand::Atom(Atom::Global(id));
        }
        let kind = value.as_thunk().is_none().then(|| kind_of(value));
        let node = match (kind, value.as_nullary(), value.as_object()) {
            (_, Some(tag), _) => return Operand::Atom(Atom::Con(Con::boxed(tag, 0))),
            (Some(ValueKind::Float), _, Some(object)) => {
                // SAFETY: a float is live, and has its bits after its header.
                return Operand::Atom(Atom::BoxedFloat(unsafe { object.get(0) }.0));
            }
            (Some(ValueKind::Integer), ..) => {
                let number = Integer::of(value).signed();
                if let Ok(number) = i64::try_from(&number) {
                    return Operand::Atom(Atom::BoxedInt(number));
                }
                self.graph.size += Integer::of(value).limbs().len() / 16;
                Node::Integer(number)
            }
            _ => {
                self.graph.constants.push(value);
                Node::Constant(self.graph.constants.len() - 1)
            }
        };
        Operand::Node(self.add(node))
    }

    fn add(&mut self, node: Node) -> usize {
        self.graph.nodes.push(node);
        self.graph.size += 1;
        self.graph.nodes.len() - 1
    }

    /// The global of the first unit that `value` is the static object of.
    fn global(&self, value: Value) -> Option<GlobalId> {
        let area = self.machine.area;
        (value.as_pointer()).filter(|object| area.data().contains(&object.address()))?;
        match self.layout.static_at((value.0 as usize - area.base) as u32) {
            Static::Global(UnitId::FIRST, id) => Some(id),
            _ => None,
        }
    }
}
