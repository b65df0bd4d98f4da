//! Runs primitives: all of them for the interpreter, and for machine code those
//! that it does not do in line. Operands and results are in the registers' words.
//!
//! Those on threads are the scheduler's, and those on code values are `generated`'s.
//!
//! A primitive that needs much room is given it first. None then collects while it
//! holds a pointer. See Note [Allocation never collects].

mod con;
mod cost;
mod float;
mod integer;
mod io;
mod latin1;
mod limbs;
mod narrow;
#[allow(unsafe_code)]
mod object;
mod scan;
mod text;

pub use cost::Cost;
pub use io::Attempt;
pub use scan::Scan;

#[cfg(all(feature = "jit", target_arch = "x86_64"))]
pub use float::libm_function;

use crate::base::{Area, Integer, Live, Stop};
use lazyvm_fleet::{Kind, Prim, Raise, limits};
use lazyvm_gc::{Header, Heap, Object, OutOfMemory, Value};

/// Why a primitive has no results.
pub enum Failure {
    Raise(Raise),
    Stop(Stop),
}

impl From<Raise> for Failure {
    fn from(raise: Raise) -> Failure {
        Failure::Raise(raise)
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Failure::Stop(stop)
    }
}

impl From<OutOfMemory> for Failure {
    fn from(error: OutOfMemory) -> Failure {
        Failure::Stop(error.into())
    }
}

/// The results of a primitive. No row has more than two.
pub type Results = Result<[u64; 2], Failure>;

#[inline]
pub fn one(value: Value) -> Results {
    Ok([value.0, 0])
}

#[inline]
pub fn raw(n: i64) -> Results {
    Ok([n as u64, 0])
}

pub const NOTHING: Results = Ok([0, 0]);

/// Runs the primitive whose operands are in the registers. It borrows the heap and never collects,
/// so what it reads stays live.
pub struct Primitives<'h> {
    area: Area,
    heap: &'h mut Heap,
}

impl<'h> Primitives<'h> {
    #[inline]
    pub fn new(area: Area, heap: &'h mut Heap) -> Self {
        Primitives { area, heap }
    }

    /// Whether the operands have the kinds that `prim` declares.
    #[inline]
    pub fn has_operands_for(&self, prim: Prim) -> bool {
        let fits = |(index, &kind): (usize, &Kind)| {
            matches!(kind, Kind::I64 | Kind::F64) || self.live(index).has_kind(kind)
        };
        prim.params().iter().enumerate().all(fits)
    }

    /// The primitives that need only the heap.
    pub fn compute(&mut self, prim: Prim, first: Value, second: Value) -> Results {
        use Prim::*;
        let truth = |truth| one(Value::bool(truth));
        match prim {
            _ if prim.is_scalar() => {
                let result = prim.apply([first.0, second.0])?;
                if prim.results()[0] == Kind::Bool {
                    truth(result != 0)
                } else {
                    Ok([result, 0])
                }
            }
            IntBox | IntUnbox | IntegerAdd | IntegerSub | IntegerMul | IntegerQuot | IntegerRem
            | IntegerDiv | IntegerMod | IntegerQuotRem | IntegerDivMod | IntegerGcd | IntegerEq
            | IntegerNe | IntegerLt | IntegerLe | IntegerAnd | IntegerOr | IntegerXor
            | IntegerShl | IntegerShr | IntegerPopCount | IntegerBitLength | IntegerFromWord
            | IntegerShow | IntegerTestBit => self.integer_prim(prim),
            FloatBox | FloatUnbox | FloatAsinh | FloatAcosh | FloatAtanh | FloatAsinh32
            | FloatAcosh32 | FloatAtanh32 | FloatCbrt | FloatExp2 | FloatLog2 | FloatLog10
            | FloatErf | FloatErfc | FloatLGamma | FloatTGamma | FloatAtan2 | FloatHypot
            | FloatFmod | FloatDigits | FloatEncode | IntegerToFloat => {
                self.float_prim(prim, first, second)
            }
            CharCategory | CharUpper | CharLower | CharTitle => {
                raw(text::character(prim, self.int(0)))
            }

            ValueKind => raw(self.live(0).kind() as i64),
            ValueSame => truth(first == second),
            ValuePeek => one(self.live(0).peek().value()),
            ValueIsEvaluated => truth(first.as_thunk().is_none()),
            ValueIsSmall => truth(first.as_small().is_some()),
            ValueIsFloat => truth(self.live(0).has_kind(Kind::Float)),
            AssertEvaluated | SysBarrier | ValueTouch | StateUse => NOTHING,
            StateToken => raw(0),
            ConTag => raw(first
                .as_nullary()
                .or(self.live(0).header().map(Header::con_tag))
                .unwrap_or(0)
                .into()),
            ConFromTag => one(Value::nullary(first.0 as u32 & limits::TAG)),
            ConField | ConReplace | ConInsert | ConRemove => self.con_prim(prim),

            MaskGet => Ok([self.area.mask(), 0]),
            _ => self.object_prim(prim),
        }
    }

    /// An operand that the primitive declares to be a `val`.
    #[inline]
    #[allow(unsafe_code)]
    pub fn live(&self, index: usize) -> Live<'h> {
        // SAFETY: the verifier gives such an operand a value, and nothing collects during `'h`.
        unsafe { Live::new(self.area.value(index)) }
    }

    /// An operand whose kind has been checked to be that of an integer.
    #[inline]
    fn integer(&self, index: usize) -> Integer<'h> {
        Integer::of(self.live(index))
    }

    #[inline]
    fn int(&self, index: usize) -> i64 {
        self.area.word(index) as i64
    }

    /// An operand whose kind has been checked to be that of an object.
    #[inline]
    pub fn object(&self, index: usize) -> Object {
        self.area
            .value(index)
            .as_object()
            .expect("the operand's kind is checked")
    }

    /// An operand whose kind has been checked to be bytes.
    #[inline(always)]
    fn bytes(&self, index: usize) -> &'h [u8] {
        self.live(index)
            .bytes()
            .expect("the operand's kind is checked")
    }
}

/// The indices `start..start + count`, if they are all below `length`.
#[inline]
fn range(start: i64, count: i64, length: usize) -> Result<std::ops::Range<usize>, Raise> {
    let (start, count) = usize::try_from(start)
        .ok()
        .zip(usize::try_from(count).ok())
        .ok_or(Raise::Index)?;
    (start + count <= length)
        .then_some(start..start + count)
        .ok_or(Raise::Index)
}
