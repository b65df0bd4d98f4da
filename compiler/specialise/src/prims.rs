//! Primitives. Those on static numbers, constant bytes and static references happen now. One
//! that would raise, and all I/O, is left to the run.

use crate::report::Why;
use crate::value::{Kind, Value, Values};
use crate::{Specialiser, Step};
use dashu_int::ops::BitTest;
use lazyvm_fleet::reference::{self, Number};
use lazyvm_fleet::{Atom, Class, Con, Op, Prim, Reps, ValueKind, limits};

/// Larger integers are computed at run time.
const INTEGER_BITS: usize = 1 << 14;

impl Specialiser<'_> {
    pub(crate) fn prim(&mut self, prim: Prim, mut args: Values) -> Step<Values> {
        args.iter_mut().for_each(|arg| *arg = self.resolve(*arg));
        let results = match prim {
            Prim::RefNew | Prim::RefRead | Prim::RefWrite => self.use_reference(prim, &args)?,
            _ if prim.class() >= Class::State => None,
            _ => (self.fold(prim, &args).map(|it| Values::from_slice(&[it])))
                .or_else(|| self.compute(prim, &args)),
        };
        if let Some(results) = results {
            return Ok(results);
        }
        let is_test = prim.results() == [lazyvm_fleet::Kind::Bool]
            && prim.class() <= Class::Costly
            && args.iter().all(|it| !matches!(it, Value::Local(_)))
            && !prim.params().contains(&lazyvm_fleet::Kind::Lazy);
        if is_test && !self.speculation.is_active() {
            return Ok(Values::from_slice(&[self.allocate(Kind::Test(prim), args)]));
        }
        let why = match prim.class() {
            Class::Io => Why::Io,
            Class::State => Why::Mutable,
            _ => Why::Late,
        };
        self.may_write(why)?;
        let atoms = self.lift_all(&args)?;
        let cause = self.cause_of(if why == Why::Io { &[] } else { &atoms }, why);
        self.note_dynamic(cause);
        let reps: Reps = prim.results().iter().map(|kind| kind.rep()).collect();
        let results = self.emit(Op::Prim(prim, atoms), &reps, cause);
        for (&result, &kind) in results.iter().zip(prim.results()) {
            if let (Value::Dynamic(var), false) = (result, kind == lazyvm_fleet::Kind::Lazy) {
                self.block.learn_evaluation(var, var);
            }
        }
        Ok(results)
    }

    fn use_reference(&mut self, prim: Prim, args: &Values) -> Step<Option<Values>> {
        if prim == Prim::RefNew {
            self.times.make_reference(self.here);
            let reference = self.allocate(Kind::Ref, args.clone());
            return Ok(Some(Values::from_slice(&[reference])));
        }
        let (Value::Local(id), Some(kind @ (Kind::Ref | Kind::Borrowed))) =
            (args[0], self.kind(args[0]))
        else {
            return Ok(None);
        };
        // A speculation runs out of turn, so it may use only the references that it made.
        Ok(match prim {
            _ if self.heap.is_old(id) => None,
            Prim::RefRead => Some(self.fields(args[0])),
            _ if kind == Kind::Borrowed => return Err(self.division.unlend(self.heap[id].at)),
            _ => {
                self.heap.change(id).fields[0] = args[1];
                Some(Values::new())
            }
        })
    }

    fn fold(&self, prim: Prim, args: &[Value]) -> Option<Value> {
        let first = *args.first()?;
        let int = |index: usize| match args[index] {
            Value::Literal(Atom::Int(number)) => Some(number),
            _ => None,
        };
        Some(Value::Literal(match (prim, first) {
            _ if prim.is_scalar() => {
                let word = |index: usize| match args.get(index) {
                    Some(Value::Literal(Atom::Int(number))) => Some(*number as u64),
                    Some(Value::Literal(Atom::Float(bits))) => Some(*bits),
                    Some(_) => None,
                    None => Some(0),
                };
                scalar(prim.apply([word(0)?, word(1)?]).ok()?, prim.results()[0])
            }
            (Prim::IntBox, _) => Atom::BoxedInt(int(0)?),
            (Prim::IntUnbox, Value::Literal(Atom::BoxedInt(number))) => Atom::Int(number),
            (Prim::ConFromTag, _) => Atom::Con(Con::boxed(int(0)? as u32 & limits::TAG, 0)),
            (Prim::ConTag, _) => match self.kind(first)? {
                Kind::Con(con) => Atom::Int(con.tag.into()),
                _ => return None,
            },
            // Nothing dynamic can be a reference that has not escaped. Other static objects may
            // be said to differ from their equals.
            (Prim::ValueSame, _) if args.iter().any(|&it| self.value_kind(it).is_some()) => {
                Atom::bool(first == args[1])
            }
            (Prim::ValueKind, _) => Atom::Int(self.value_kind(first)? as i64),
            (Prim::ValuePeek, _) => return self.value_kind(first).map(|_| first),
            (Prim::ValueIsEvaluated, _) => self.value_kind(first).map(|_| Atom::bool(true))?,
            (Prim::ValueIsSmall, Value::Literal(Atom::BoxedInt(_)))
            | (Prim::ValueIsFloat, Value::Literal(Atom::BoxedFloat(_))) => Atom::bool(true),
            (Prim::BytesLength, _) => Atom::Int(self.bytes(first)?.len() as i64),
            (Prim::BytesIndex8, _) => {
                let offset = usize::try_from(int(1)?).ok()?;
                Atom::Int((*self.bytes(first)?.get(offset)?).into())
            }
            _ => return None,
        }))
    }

    /// `None` unless it is static and evaluated.
    fn value_kind(&self, value: Value) -> Option<ValueKind> {
        Some(match (value, self.kind(value)) {
            (Value::Literal(Atom::BoxedInt(_)), _) => ValueKind::Integer,
            (Value::Literal(Atom::BoxedFloat(_)), _) => ValueKind::Float,
            (_, Some(Kind::Con(_))) => ValueKind::Con,
            (_, Some(Kind::Fun(_) | Kind::Partial)) => ValueKind::Function,
            (_, Some(Kind::Ref | Kind::Borrowed)) => ValueKind::Ref,
            _ => return None,
        })
    }

    /// The arithmetic that has no body in the table of primitives.
    fn compute(&mut self, prim: Prim, args: &[Value]) -> Option<Values> {
        let number = |&arg: &Value| match arg {
            Value::Literal(Atom::Int(number)) => Some(Number::Raw(number as u64)),
            Value::Literal(Atom::Float(bits)) => Some(Number::Raw(bits)),
            Value::Literal(Atom::BoxedInt(number)) => Some(Number::Integer(number.into())),
            Value::Literal(Atom::BoxedFloat(bits)) => Some(Number::Float(bits)),
            _ => self.large_integer(arg).cloned().map(Number::Integer),
        };
        let numbers: Vec<Number> = args.iter().map(number).collect::<Option<_>>()?;
        let results = reference::compute(prim, numbers, INTEGER_BITS / 64)?;
        let values = results.into_iter().zip(prim.results());
        let values = values.map(|(number, kind)| match number {
            Number::Raw(bits) => Value::Literal(scalar(bits, *kind)),
            Number::Float(bits) => Value::Literal(Atom::BoxedFloat(bits)),
            Number::Truth(truth) => Value::Literal(Atom::bool(truth)),
            Number::Integer(integer) => match i64::try_from(&integer) {
                Ok(small) => Value::Literal(Atom::BoxedInt(small)),
                Err(_) => {
                    self.clock += 16 + integer.bit_len() as u64 / 32;
                    self.constants.integer(integer)
                }
            },
        });
        Some(values.collect())
    }
}

fn scalar(word: u64, kind: lazyvm_fleet::Kind) -> Atom {
    match kind {
        lazyvm_fleet::Kind::I64 => Atom::Int(word as i64),
        lazyvm_fleet::Kind::F64 => Atom::Float(word),
        _ => Atom::bool(word != 0),
    }
}
