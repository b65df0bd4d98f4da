//! The evaluator's arithmetic, for a pass that computes with constants of any size.

use super::numbers;
use super::value::Value;
use crate::{Con, Kind, Prim};
use dashu_int::IBig;

/// An operand or a result. Floats are held as their bits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Number {
    /// An `i64` or an `f64`.
    Raw(u64),
    Integer(IBig),
    Float(u64),
    Truth(bool),
}

/// The results of a primitive on numbers that has no body in the table. `None` if it raises,
/// works on more than `most_words`, or might give another answer in the machine.
pub fn compute(prim: Prim, operands: Vec<Number>, most_words: usize) -> Option<Vec<Number>> {
    let operand = |(number, &kind): (Number, &Kind)| match (number, kind) {
        (Number::Raw(bits), Kind::I64 | Kind::F64) => Some(Value::Raw(bits)),
        (Number::Integer(integer), Kind::Integer) => Some(Value::Integer(integer)),
        (Number::Float(bits), Kind::Float) => Some(Value::Float(f64::from_bits(bits))),
        _ => None,
    };
    let operands = operands.into_iter().zip(prim.params()).map(operand);
    let operands: Vec<Value> = operands.collect::<Option<_>>()?;
    if prim.calls_libm() || numbers::cost(prim, &operands) > most_words {
        return None;
    }
    let result = |value| match value {
        Value::Raw(bits) => Some(Number::Raw(bits)),
        Value::Integer(integer) => Some(Number::Integer(integer)),
        Value::Float(float) => Some(Number::Float(float.to_bits())),
        Value::Nullary(con) => Some(Number::Truth(con == Con::TRUE)),
        Value::Heap(_) => None,
    };
    let results = numbers::run(prim, &operands).ok()?;
    results.into_iter().map(result).collect()
}
