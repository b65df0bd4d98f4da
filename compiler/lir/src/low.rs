//! The instructions that only tier 2's [optimiser](crate::optimise) makes, and that the
//! interpreter never sees. They are parts of primitives: a check without its access, or an access
//! without its checks.
//!
//! A *single* is a 32-bit float in the low half of an `f64` register. Only [`Low::Single`], an
//! access of four bytes and a jump may use one.

use crate::{Operand, Reg};
use lazyvm_fleet::{Kind, Prim, Rep};
use std::fmt::{Display, Formatter, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Low {
    Check(Check),
    /// An `f64` result of four bytes is a single.
    Read {
        dst: Reg,
        element: Element,
    },
    /// It has the write barrier if it stores a `val`.
    Write {
        element: Element,
        value: Operand,
    },
    /// Boxes an integer that is known to be small.
    Tag {
        dst: Reg,
        src: Reg,
    },
    /// Unboxes one.
    Untag {
        dst: Reg,
        src: Reg,
    },
    RotateLeft {
        dst: Reg,
        src: Reg,
        bits: u8,
    },
    /// An operation with one operand has [`Operand::Absent`] as its second.
    Single {
        dst: Reg,
        op: SingleOp,
        args: [Operand; 2],
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Check {
    /// Faults unless the value is an object of this kind.
    Kind(Reg, ObjectKind),
    /// Raises an index error if the bytes are frozen.
    Writable(Reg),
    /// Raises an index error unless `index * scale + reach`, which wraps and has no sign, is below
    /// the length of the array or bytes.
    Bounds {
        object: Reg,
        index: Operand,
        scale: u8,
        reach: u8,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ObjectKind {
    Float,
    Bytes,
    Array,
    Ref,
}

/// A place in an object that can change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Element {
    pub object: Reg,
    /// Absent for a reference.
    pub index: Operand,
    pub form: Form,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Ref,
    Array,
    /// `width` bytes at the offset `index * scale`.
    Bytes {
        width: u8,
        scale: u8,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SingleOp {
    /// The arithmetic or the comparison of this primitive, on singles.
    Like(Prim),
    Copy,
    /// From a double.
    Narrow,
    /// To a double.
    Widen,
    FromBits,
    ToBits,
}

impl ObjectKind {
    pub fn of(kind: Kind) -> Option<ObjectKind> {
        match kind {
            Kind::Float => Some(ObjectKind::Float),
            Kind::Bytes => Some(ObjectKind::Bytes),
            Kind::Array => Some(ObjectKind::Array),
            Kind::Ref => Some(ObjectKind::Ref),
            _ => None,
        }
    }
}

impl SingleOp {
    pub fn takes_singles(self) -> bool {
        !matches!(self, SingleOp::Narrow | SingleOp::FromBits)
    }

    pub fn yields_single(self) -> bool {
        match self {
            SingleOp::Like(prim) => prim.results()[0] == Kind::F64,
            SingleOp::Copy | SingleOp::Narrow | SingleOp::FromBits => true,
            SingleOp::Widen | SingleOp::ToBits => false,
        }
    }
}

impl Low {
    /// Visits what it reads: first where a register is required, and then the rest.
    pub(crate) fn parts(
        &mut self,
        mut register: impl FnMut(&mut Reg),
        mut operand: impl FnMut(&mut Operand),
    ) {
        match self {
            Low::Check(Check::Kind(src, _) | Check::Writable(src))
            | Low::Tag { src, .. }
            | Low::Untag { src, .. }
            | Low::RotateLeft { src, .. } => register(src),
            Low::Check(Check::Bounds { object, index, .. })
            | Low::Read {
                element: Element { object, index, .. },
                ..
            } => {
                register(object);
                operand(index);
            }
            Low::Write { element, value } => {
                register(&mut element.object);
                operand(&mut element.index);
                operand(value);
            }
            Low::Single { args, .. } => args.iter_mut().for_each(operand),
        }
    }

    pub fn operands(mut self, mut f: impl FnMut(Operand)) {
        self.parts(|reg| f(Operand::Reg(*reg)), |_| {});
        self.parts(|_| {}, |operand| f(*operand));
    }

    pub(crate) fn result_mut(&mut self) -> Option<&mut Reg> {
        match self {
            Low::Check(_) | Low::Write { .. } => None,
            Low::Read { dst, .. }
            | Low::Tag { dst, .. }
            | Low::Untag { dst, .. }
            | Low::RotateLeft { dst, .. }
            | Low::Single { dst, .. } => Some(dst),
        }
    }

    pub fn result(mut self) -> Option<Reg> {
        self.result_mut().copied()
    }

    pub(crate) fn yields_single(self) -> bool {
        match self {
            Low::Read { dst, element } => element.holds_single(dst.rep()),
            Low::Single { op, .. } => op.yields_single(),
            _ => false,
        }
    }
}

impl Element {
    /// Whether what is read or written with this representation is a single.
    pub(crate) fn holds_single(self, rep: Rep) -> bool {
        rep == Rep::F64 && matches!(self.form, Form::Bytes { width: 4, .. })
    }
}

impl Display for Element {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let Element { object, index, .. } = self;
        match self.form {
            Form::Ref => write!(f, "ref {object:?}"),
            Form::Array => write!(f, "array {object:?}[{index}]"),
            Form::Bytes { width, scale } => {
                write!(f, "bytes{} {object:?}[{index} * {scale}]", 8 * width)
            }
        }
    }
}

impl Display for Low {
    fn fmt(&self, f: &mut Formatter) -> Result {
        if let Some(dst) = self.result() {
            write!(f, "{dst:?} = ")?;
        }
        match *self {
            Low::Check(Check::Kind(value, kind)) => write!(f, "check kind {value:?}: {kind:?}"),
            Low::Check(Check::Writable(bytes)) => write!(f, "check writable {bytes:?}"),
            Low::Check(Check::Bounds {
                object,
                index,
                scale,
                reach,
            }) => write!(f, "check bounds {object:?}[{index} * {scale} + {reach}]"),
            Low::Read { element, .. } => write!(f, "read {element}"),
            Low::Write { element, value } => write!(f, "write {element}, {value}"),
            Low::Tag { src, .. } => write!(f, "tag {src:?}"),
            Low::Untag { src, .. } => write!(f, "untag {src:?}"),
            Low::RotateLeft { src, bits, .. } => write!(f, "rotate {src:?}, {bits}"),
            Low::Single { op, args, .. } => {
                match op {
                    SingleOp::Like(prim) => write!(f, "single {}", prim.name())?,
                    _ => write!(f, "single {op:?}")?,
                }
                let show = |operand| match operand {
                    Operand::Bits(bits, Rep::F64) if op.takes_singles() => {
                        format!("{:?}", f32::from_bits(bits as u32))
                    }
                    _ => operand.to_string(),
                };
                match args.map(show) {
                    [first, _] if args[1] == Operand::Absent => write!(f, "({first})"),
                    [first, second] => write!(f, "({first}, {second})"),
                }
            }
        }
    }
}
