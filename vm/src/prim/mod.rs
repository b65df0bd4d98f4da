//! Runs primitives: all of them for the interpreter, and for machine code those
//! that it does not do in line. Operands and results are in the registers' words.
//!
//! A primitive that needs much room is given it first. None then collects while it
//! holds a pointer. See Note [Allocation never collects].

mod con;
mod cost;
mod device;
mod float;
mod fs;
pub mod integer;
pub mod io;
mod limbs;
mod object;
mod stream;
mod text;

use crate::machine::{Machine, Step};
use crate::options::Stop;
use crate::thread::{EMPTY, ThreadId, Wait};
use lazyvm_fleet::{Kind, Prim, Raise, ValueKind, limits};
use lazyvm_gc::{Header, Object, OutOfMemory, Reach, Shape, Value};
use std::time::{Duration, Instant};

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

pub fn one(value: Value) -> Results {
    Ok([value.0, 0])
}

pub fn raw(n: i64) -> Results {
    Ok([n as u64, 0])
}

pub const NOTHING: Results = Ok([0, 0]);

fn header_of(value: Value) -> Option<Header> {
    // SAFETY: primitives see only live values.
    value.as_object().map(|object| unsafe { object.header() })
}

/// The contents, if the value is bytes. They are valid until the next collection.
pub fn bytes_of<'a>(value: Value) -> Option<&'a [u8]> {
    let object = value.as_object().filter(|_| has_kind(value, Kind::Bytes))?;
    // SAFETY: the object is live bytes.
    Some(unsafe { std::slice::from_raw_parts(object.contents(), object.length()) })
}

#[inline]
fn has_kind(value: Value, kind: Kind) -> bool {
    let is = |wanted| header_of(value).is_some_and(|header| header.is(wanted));
    match kind {
        Kind::I64 | Kind::F64 | Kind::Lazy => true,
        Kind::Value | Kind::Bool => value.as_thunk().is_none(),
        Kind::Integer => value.as_small().is_some() || is(Header::POSITIVE),
        Kind::Float => is(Header::FLOAT),
        Kind::Bytes => is(Header::BYTES),
        Kind::Array => is(Header::ARRAY),
        Kind::Ref => is(Header::REF),
        Kind::MVar => is(Header::MVAR),
    }
}

pub fn kind_of(value: Value) -> ValueKind {
    let kinds = [
        (Kind::Integer, ValueKind::Integer),
        (Kind::Float, ValueKind::Float),
        (Kind::Bytes, ValueKind::Bytes),
        (Kind::Array, ValueKind::Array),
        (Kind::Ref, ValueKind::Ref),
        (Kind::MVar, ValueKind::MVar),
    ];
    match header_of(value).map(Header::shape) {
        Some(Shape::Function) => ValueKind::Function,
        _ => kinds
            .iter()
            .find(|(kind, _)| has_kind(value, *kind))
            .map_or(ValueKind::Con, |found| found.1),
    }
}

impl Machine {
    pub(crate) fn primitive(&mut self, prim: Prim) -> Result<Step, Stop> {
        use Prim::*;
        if !prim
            .params()
            .iter()
            .enumerate()
            .all(|(index, &kind)| has_kind(self.area.value(index), kind))
        {
            return Err(self.fault_of_caller());
        }
        self.interrupt.check_stop()?;
        self.pay_for(prim)?;
        let (first, second) = (self.area.value(0), self.area.value(1));
        let results = match prim {
            MaskSet => return self.set_mask(first.0.min(2)),
            ThreadYield => return self.yield_thread(),
            ThreadThrow => return self.throw_to(ThreadId(self.int(0)), second),
            ThreadDelay => {
                let delay = Duration::from_micros(self.int(0).clamp(0, 1 << 52) as u64);
                return self.block(Wait::Until(Instant::now() + delay), &[]);
            }
            MVarTake | MVarRead | MVarPut => match self.try_mvar(prim, self.object(0), second) {
                Some(found) => one(found),
                None => {
                    return self.block(Wait::MVar(prim), &[first, second][..prim.params().len()]);
                }
            },
            SysCollect => return self.collect(&[], Reach::Constants).map(|()| Step::Return),
            SysKeepTrace => {
                self.keep_trace();
                NOTHING
            }
            CodeCompile => one(self.compile_code()?),
            CodeShow => one(self.show_code()?),
            SysExit => return Err(Stop::Exit(self.int(0) as i32)),
            AssertEvaluated if first.as_thunk().is_some() => return Err(self.fault_of_caller()),
            ConTag | ConField | ConReplace | ConInsert | ConRemove
                if kind_of(first) != lazyvm_fleet::ValueKind::Con =>
            {
                return Err(self.fault_of_caller());
            }
            _ => self.compute(prim, first, second),
        };
        match results {
            Ok(words) => {
                self.area.set_values(&words.map(Value));
                self.stamp_results(prim);
                self.collect_if_wanted(prim.results());
                Ok(Step::Return)
            }
            Err(Failure::Raise(raise)) => self.raise_own(raise),
            Err(Failure::Stop(stop)) => Err(stop),
        }
    }

    /// The primitives that neither wait nor switch threads.
    fn compute(&mut self, prim: Prim, first: Value, second: Value) -> Results {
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
            | IntegerShow => self.integer_prim(prim, first, second),
            FloatBox | FloatUnbox | FloatAsinh | FloatAcosh | FloatAtanh | FloatDigits
            | FloatEncode | IntegerToFloat => self.float_prim(prim, first, second),
            CharCategory | CharUpper | CharLower | CharTitle => {
                raw(text::character(prim, self.int(0)))
            }

            ValueKind => raw(kind_of(first) as i64),
            ValueSame => truth(first == second),
            ValuePeek => one(crate::interpret::evaluated(first).unwrap_or(first)),
            ValueIsEvaluated => truth(first.as_thunk().is_none()),
            ValueIsSmall => truth(first.as_small().is_some()),
            ValueIsFloat => truth(has_kind(first, Kind::Float)),
            AssertEvaluated => NOTHING,
            ConTag => raw(first
                .as_nullary()
                .or(header_of(first).map(Header::con_tag))
                .unwrap_or(0)
                .into()),
            ConFromTag => one(Value::nullary(first.0 as u32 & limits::TAG)),
            ConField | ConReplace | ConInsert | ConRemove => self.con_prim(prim),

            MaskGet => Ok([self.area.mask(), 0]),
            ThreadFork => raw(self.fork(first).0),
            ThreadSelf => raw(self.threads.running_id().0),
            MVarNew => one(self
                .heap
                .new_object(
                    Header::MVAR,
                    &[EMPTY, Value(self.threads.new_mvar_number())],
                )
                .value()),
            MVarTryTake | MVarTryRead | MVarTryPut => {
                let waiting = if prim == MVarTryTake {
                    MVarTake
                } else if prim == MVarTryRead {
                    MVarRead
                } else {
                    MVarPut
                };
                let found = self.try_mvar(waiting, self.object(0), second);
                Ok([
                    Value::bool(found.is_some()).0,
                    found.unwrap_or(Value::UNIT).0,
                ])
            }

            IoOpen | IoClose | IoPutChar | IoWrite | IoFlush | IoGetChar | IoReadText | IoRead
            | IoSeek | IoGet | IoSet => self.io_prim(prim),
            IoErrorText | FsChange | FsStat | FsNames | SysArgs | SysEnv | SysSetEnv | SysClock => {
                self.system_prim(prim)
            }
            _ => self.object_prim(prim),
        }
    }

    fn int(&self, index: usize) -> i64 {
        self.area.word(index) as i64
    }

    /// An operand whose kind has been checked to be that of an object.
    fn object(&self, index: usize) -> Object {
        self.area
            .value(index)
            .as_object()
            .expect("the operand's kind is checked")
    }

    /// An operand whose kind has been checked to be bytes.
    fn bytes<'a>(&self, index: usize) -> &'a [u8] {
        bytes_of(self.area.value(index)).expect("the operand's kind is checked")
    }

    pub(crate) fn new_bytes(&mut self, contents: &[u8]) -> Result<Value, OutOfMemory> {
        let object = self.heap.new_raw(Header::BYTES, contents.len(), false)?;
        // SAFETY: the object has room for exactly these bytes.
        unsafe {
            object
                .contents::<u8>()
                .copy_from_nonoverlapping(contents.as_ptr(), contents.len())
        };
        Ok(object.value())
    }

    /// The fault of the primitive that the top frame is waiting for.
    #[cold]
    fn fault_of_caller(&mut self) -> Stop {
        let sp = self.area.sp();
        let frame = self.frame_at(sp).expect("a primitive has a caller");
        self.fault(frame.map().cell, frame.map().pc as usize)
    }
}

/// The indices `start..start + count`, if they are all below `length`.
fn range(start: i64, count: i64, length: usize) -> Result<std::ops::Range<usize>, Raise> {
    let (start, count) = usize::try_from(start)
        .ok()
        .zip(usize::try_from(count).ok())
        .ok_or(Raise::Index)?;
    (start + count <= length)
        .then_some(start..start + count)
        .ok_or(Raise::Index)
}
