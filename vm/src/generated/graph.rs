//! Reads a code value out of the heap. See Note [Generated code].

use super::{STATEMENT_BYTES, UNIT_BYTES};
use crate::base::{Area, Integer, Live};
use crate::code::{Layout, Static, UnitId};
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
    area: Area,
    layout: &'m Layout,
    graph: Graph,
    /// The node for each object that has one.
    indices: FxHashMap<u64, usize>,
    /// The quotes whose operands are not yet read, with the list of those.
    unread: Vec<(usize, Live<'m>)>,
    template_sizes: FxHashMap<GlobalId, usize>,
}

impl Graph {
    /// An estimate of what compiling it takes.
    pub fn size_bytes(&self) -> usize {
        UNIT_BYTES + STATEMENT_BYTES * self.size
    }

    /// None unless `code` is a quote, and evaluated throughout.
    pub fn read(area: Area, layout: &Layout, code: Live) -> Option<Graph> {
        let mut reader = Reader {
            area,
            layout,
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
fn fields<const N: usize>(value: Live, tag: u32) -> Option<[Live; N]> {
    let value = value.evaluated().ok()?;
    let header = value.header()?;
    (header.shape() == Shape::Con && header.con_tag() == tag && header.vals() >= N)
        .then(|| std::array::from_fn(|index| value.field(index).expect("it has so many")))
}

impl<'m> Reader<'m> {
    fn code(&mut self, code: Live<'m>) -> Option<Operand> {
        if let Some([value]) = fields(code, 1) {
            return Some(self.constant(value.peek()));
        }
        let ([template, operands], key) = (fields(code, 0)?, code.evaluated().ok()?.value().0);
        if let Some(&index) = self.indices.get(&key) {
            return Some(Operand::Node(index));
        }
        let id = self.global(template.evaluated().ok()?.value())?;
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
    fn operands(&mut self, index: usize, mut list: Live<'m>) -> Option<()> {
        let Node::Quote(template, _) = self.graph.nodes[index] else {
            unreachable!("only quotes have operands")
        };
        let arity = self.layout.unit(UnitId::FIRST).program[template]
            .def
            .arity()?;
        let mut operands = Vec::new();
        while list.evaluated().ok()?.value().as_nullary().is_none() {
            let [first, rest] = fields(list, 1).filter(|_| operands.len() < arity)?;
            operands.push(self.code(first)?);
            list = rest;
        }
        self.graph.nodes[index] = Node::Quote(template, operands);
        Some(())
    }

    fn constant(&mut self, live: Live) -> Operand {
        let value = live.value();
        if let Some(id) = self.global(value) {
            return Operand::Atom(Atom::Global(id));
        }
        let kind = value.as_thunk().is_none().then(|| live.kind());
        let node = match (kind, value.as_nullary(), live.float_bits()) {
            (_, Some(tag), _) => return Operand::Atom(Atom::Con(Con::boxed(tag, 0))),
            (_, _, Some(bits)) => return Operand::Atom(Atom::BoxedFloat(bits)),
            (Some(ValueKind::Integer), ..) => {
                let number = Integer::of(live).signed();
                if let Ok(number) = i64::try_from(&number) {
                    return Operand::Atom(Atom::BoxedInt(number));
                }
                self.graph.size += Integer::of(live).limbs().len() / 16;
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
        let area = self.area;
        (value.as_pointer()).filter(|object| area.data().contains(&object.address()))?;
        match self.layout.static_at((value.0 as usize - area.base) as u32) {
            Static::Global(UnitId::FIRST, id) => Some(id),
            _ => None,
        }
    }
}
