//! What is known on the way to a node: what each register can hold, and what has been computed.

use super::ranges::{Interval, Ranges, Term};
use crate::{Check, Element, ObjectKind, Operand, Reg};
use lazyvm_fleet::{Prim, Rep};
use lazyvm_gc::{Value, tag};
use rustc_hash::FxHashMap;

/// What a `val` or an `f64` is. A collection changes none of this.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    #[default]
    Unknown,
    Evaluated,
    Small,
    /// Exactly these bits, which are no pointer.
    Word(u64),
    /// A constructor whose header has these low bits.
    Con(u32),
    Object(ObjectKind),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Prim(Prim, [Operand; 2]),
    Load(Reg, i32, Rep),
    Eval(Reg),
    /// With the number of the heap's state.
    Read(Element, u32),
    /// With the number of the flags' state.
    Flag([Operand; 2], u32),
    Check(Check),
}

#[derive(Clone, Copy, Debug)]
pub struct Available {
    pub value: Operand,
    /// The number of the stretch between two calls in which it was computed.
    pub stretch: u32,
    /// That of its node.
    pub weight: f32,
}

pub struct Known {
    shapes: Vec<Shape>,
    shape_log: Vec<(Reg, Shape)>,
    computed: FxHashMap<Key, Available>,
    computed_log: Vec<(Key, Option<Available>)>,
    pub ranges: Ranges,
}

#[derive(Clone, Copy)]
pub struct Mark([usize; 3]);

impl Shape {
    pub fn is_evaluated(self) -> bool {
        self != Shape::Unknown
    }

    pub fn is_small(self) -> bool {
        match self {
            Shape::Word(bits) => Value(bits).as_small().is_some(),
            other => other == Shape::Small,
        }
    }

    /// What is true of a `val` that has either shape.
    pub fn hull(self, other: Shape) -> Shape {
        match (self, other) {
            _ if self == other => self,
            (Shape::Unknown, _) | (_, Shape::Unknown) => Shape::Unknown,
            _ if self.is_small() && other.is_small() => Shape::Small,
            _ => Shape::Evaluated,
        }
    }
}

impl Known {
    pub fn new(reg_count: usize) -> Known {
        Known {
            shapes: vec![Shape::Unknown; reg_count],
            shape_log: Vec::new(),
            computed: FxHashMap::default(),
            computed_log: Vec::new(),
            ranges: Ranges::default(),
        }
    }

    pub fn mark(&self) -> Mark {
        Mark([
            self.shape_log.len(),
            self.computed_log.len(),
            self.ranges.mark(),
        ])
    }

    /// Forgets what has been learnt since a mark.
    pub fn undo(&mut self, Mark([shapes, computed, ranges]): Mark) {
        for (reg, shape) in self.shape_log.drain(shapes..).rev() {
            self.shapes[reg.index()] = shape;
        }
        for (key, before) in self.computed_log.drain(computed..).rev() {
            match before {
                Some(available) => self.computed.insert(key, available),
                None => self.computed.remove(&key),
            };
        }
        self.ranges.undo(ranges);
    }

    pub fn shape(&self, operand: Operand) -> Shape {
        match operand {
            Operand::Reg(reg) => self.shapes[reg.index()],
            Operand::Bits(bits, _) => Shape::Word(bits),
            Operand::Static(offset) if u64::from(offset) & tag::OBJECT != 0 => Shape::Evaluated,
            Operand::Static(_) | Operand::Absent => Shape::Unknown,
        }
    }

    /// Takes note of a shape, unless a better one is known.
    pub fn learn(&mut self, operand: Operand, shape: Shape) {
        let Operand::Reg(reg) = operand else { return };
        let old = self.shapes[reg.index()];
        let is_better = match old {
            Shape::Unknown | Shape::Evaluated => shape != Shape::Unknown,
            _ => matches!(shape, Shape::Word(_)),
        };
        if is_better && old != shape {
            self.shape_log.push((reg, old));
            self.shapes[reg.index()] = shape;
        }
    }

    pub fn interval(&self, operand: Operand) -> Interval {
        self.ranges.interval(Term::of(operand))
    }

    /// The bits of a register, if only one value is possible.
    pub fn constant(&self, reg: Reg) -> Option<u64> {
        match self.shapes[reg.index()] {
            Shape::Word(bits) => Some(bits),
            _ => None,
        }
    }

    pub fn find(&self, key: &Key) -> Option<Available> {
        self.computed.get(key).copied()
    }

    pub fn record(&mut self, key: Key, available: Available) {
        let before = self.computed.insert(key, available);
        self.computed_log.push((key, before));
    }
}
