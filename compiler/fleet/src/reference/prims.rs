//! The primitives that use the heap. Operands are checked against the table
//! first, so each row can rely on their kinds.

use super::machine::{Machine, Stepped, Stop};
use super::numbers;
use super::value::{Node, Value};
use crate::{Con, Kind, Prim, Raise, ValueKind, limits};
use dashu_int::IBig;
use std::ops::Range;
use std::rc::Rc;

const CHECKED: &str = "the kinds of operands have been checked";

impl<'p> Value<'p> {
    pub fn as_int(&self) -> i64 {
        match self {
            Value::Raw(bits) => *bits as i64,
            _ => unreachable!("{CHECKED}"),
        }
    }

    pub fn as_float(&self) -> f64 {
        match self {
            Value::Float(float) => *float,
            _ => f64::from_bits(self.as_int() as u64),
        }
    }

    pub fn as_integer(&self) -> &IBig {
        match self {
            Value::Integer(integer) => integer,
            _ => unreachable!("{CHECKED}"),
        }
    }

    /// A copy of `count` bytes.
    pub fn read_bytes(&self, offset: i64, count: i64) -> Result<Vec<u8>, Raise> {
        self.with_bytes(|bytes, _| Ok(bytes[range(offset, count, bytes.len())?].to_vec()))
    }

    pub(super) fn write_bytes(
        &self,
        offset: i64,
        count: i64,
        write: impl FnOnce(&mut [u8]),
    ) -> Result<(), Raise> {
        self.with_bytes(|bytes, is_mutable| {
            let range = range(offset, count, bytes.len())?;
            is_mutable
                .then(|| write(&mut bytes[range]))
                .ok_or(Raise::Index)
        })
    }

    fn with_bytes<T>(&self, work: impl FnOnce(&mut [u8], bool) -> T) -> T {
        let result = self.inspect(|node| match node {
            Node::Bytes { bytes, is_mutable } => Some(work(bytes, *is_mutable)),
            _ => None,
        });
        result.expect(CHECKED)
    }

    /// Works on the elements of an array, or on the one place of a reference.
    fn with_places<T>(&self, work: impl FnOnce(&mut [Value<'p>]) -> T) -> T {
        let result = self.inspect(|node| match node {
            Node::Array(elements) => Some(work(elements)),
            Node::Ref(value) => Some(work(std::slice::from_mut(value))),
            _ => None,
        });
        result.expect(CHECKED)
    }

    fn read_places(&self, start: i64, count: i64) -> Result<Vec<Value<'p>>, Raise> {
        self.with_places(|places| Ok(places[range(start, count, places.len())?].to_vec()))
    }

    fn write_places(&self, start: i64, values: &[Value<'p>]) -> Result<(), Raise> {
        self.with_places(|places| {
            let range = range(start, values.len() as i64, places.len())?;
            places[range].clone_from_slice(values);
            Ok(())
        })
    }

    fn has_kind(&self, kind: Kind) -> bool {
        let wanted = match kind {
            Kind::I64 | Kind::F64 | Kind::Lazy => return true,
            Kind::Value => return !self.is_thunk(),
            Kind::Bool => {
                return matches!(self.con(), Some(con) if con == Con::FALSE || con == Con::TRUE);
            }
            Kind::Integer => ValueKind::Integer,
            Kind::Float => ValueKind::Float,
            Kind::Bytes => ValueKind::Bytes,
            Kind::Array => ValueKind::Array,
            Kind::Ref => ValueKind::Ref,
            Kind::MVar => ValueKind::MVar,
        };
        self.kind() == Some(wanted)
    }
}

fn range(start: i64, count: i64, length: usize) -> Result<Range<usize>, Raise> {
    let (start, count) = (size(start)?, size(count)?);
    (start + count <= length)
        .then_some(start..start + count)
        .ok_or(Raise::Index)
}

fn size(count: i64) -> Result<usize, Raise> {
    usize::try_from(count).map_err(|_| Raise::Index)
}

fn wrong_kind<'p>(prim: Prim, value: &Value) -> Stop<'p> {
    Stop::fault(format!("{} is given: {}", prim.name(), value.kind_name()))
}

impl<'p> Machine<'p> {
    /// Runs any primitive but `catch`, which needs the stack.
    pub fn prim(&mut self, prim: Prim, args: &[Value<'p>]) -> Stepped<'p, Vec<Value<'p>>> {
        if let Some((arg, _)) = args
            .iter()
            .zip(prim.params())
            .find(|(arg, kind)| !arg.has_kind(**kind))
        {
            return Err(wrong_kind(prim, arg));
        }
        if prim.is_scalar() {
            let word =
                prim.apply([0, 1].map(|i| args.get(i).map_or(0, |arg| arg.as_int() as u64)))?;
            let is_bool = prim.results() == [Kind::Bool];
            return Ok(vec![if is_bool {
                Value::bool(word != 0)
            } else {
                Value::Raw(word)
            }]);
        }
        match prim.name().split('.').next() {
            Some("int" | "float" | "integer" | "char") => {
                self.burn(numbers::cost(prim, args))?;
                numbers::run(prim, args)
            }
            Some("value" | "assert" | "con") => Ok(inspection(prim, args)?.into_iter().collect()),
            Some("ref" | "memo" | "array") => self.places(prim, args),
            Some("bytes") => Ok(self.bytes(prim, args)?.into_iter().collect()),
            Some("mask" | "thread" | "mvar") => self.threads(prim, args),
            Some("state") => Ok(prim.results().iter().map(|_| Value::Raw(0)).collect()),
            _ if prim == Prim::CodeCompile => Ok(vec![args[1].clone()]),
            _ => self.host.run(prim, args),
        }
    }

    fn places(&mut self, prim: Prim, args: &[Value<'p>]) -> Stepped<'p, Vec<Value<'p>>> {
        let int = |index: usize| args[index].as_int();
        match prim {
            Prim::RefNew => return Ok(vec![Value::new(Node::Ref(args[0].clone()))]),
            Prim::MemoNew => return Ok(vec![Value::new(Node::Ref(Value::UNIT))]),
            Prim::RefRead | Prim::MemoRead => return Ok(args[0].read_places(0, 1)?),
            Prim::RefWrite | Prim::MemoWrite => args[0].write_places(0, &args[1..])?,
            Prim::ArrayNew => {
                self.burn(size(int(0))?)?;
                return Ok(vec![Value::new(Node::Array(vec![
                    args[1].clone();
                    size(int(0))?
                ]))]);
            }
            Prim::ArrayLength => {
                return Ok(vec![Value::int(args[0].with_places(|p| p.len() as i64))]);
            }
            Prim::ArrayIndex | Prim::ArrayRead => return Ok(args[0].read_places(int(1), 1)?),
            Prim::ArrayWrite => args[0].write_places(int(1), &args[2..])?,
            Prim::ArrayCopy => {
                args[2].write_places(int(3), &args[0].read_places(int(1), int(4))?)?
            }
            _ => return Err(Stop::unsupported(prim.name())),
        }
        Ok(Vec::new())
    }

    fn bytes(&mut self, prim: Prim, args: &[Value<'p>]) -> Stepped<'p, Option<Value<'p>>> {
        let int = |index: usize| args[index].as_int();
        let read = |width| -> Result<_, Raise> {
            let bytes = args[0].read_bytes(int(1), width)?;
            Ok(Some(Value::Raw(
                bytes
                    .iter()
                    .rfold(0, |word, &byte| word << 8 | u64::from(byte)),
            )))
        };
        let write = |width| {
            let store =
                |bytes: &mut [u8]| bytes.copy_from_slice(&int(2).to_le_bytes()[..bytes.len()]);
            args[0].write_bytes(int(1), width, store).map(|()| None)
        };
        Ok(match prim {
            Prim::BytesNew => {
                self.burn(size(int(0))? / 8)?;
                Some(Value::bytes(vec![0; size(int(0))?]))
            }
            Prim::BytesReplicate => {
                self.burn(size(int(0))? / 8)?;
                Some(Value::bytes(vec![int(1) as u8; size(int(0))?]))
            }
            Prim::BytesLength => Some(Value::int(
                args[0].with_bytes(|bytes, _| bytes.len() as i64),
            )),
            Prim::BytesIndex8 | Prim::BytesRead8 | Prim::BytesReadFlag => read(1)?,
            Prim::BytesIndex16 | Prim::BytesRead16 => read(2)?,
            Prim::BytesIndex32 | Prim::BytesRead32 => read(4)?,
            Prim::BytesIndex64 | Prim::BytesRead64 => read(8)?,
            Prim::BytesWrite8 => write(1)?,
            Prim::BytesWrite16 => write(2)?,
            Prim::BytesWrite32 => write(4)?,
            Prim::BytesWrite64 => write(8)?,
            Prim::BytesCopy => {
                let source = args[0].read_bytes(int(1), int(4))?;
                args[2].write_bytes(int(3), int(4), |bytes| bytes.copy_from_slice(&source))?;
                None
            }
            Prim::BytesFill => {
                args[0].write_bytes(int(1), int(2), |bytes| bytes.fill(int(3) as u8))?;
                None
            }
            Prim::BytesShrink => {
                args[0].write_bytes(0, int(1), |_| {})?;
                args[0].set(Node::Bytes {
                    bytes: args[0].read_bytes(0, int(1))?,
                    is_mutable: true,
                });
                None
            }
            Prim::BytesCompare => {
                let (a, b) = (
                    args[0].read_bytes(int(1), int(4))?,
                    args[2].read_bytes(int(3), int(4))?,
                );
                Some(Value::int(a.cmp(&b) as i64))
            }
            Prim::BytesFind => {
                let found = args[0]
                    .read_bytes(int(1), int(2))?
                    .iter()
                    .position(|&b| b == int(3) as u8);
                Some(Value::int(found.map_or(-1, |at| int(1) + at as i64)))
            }
            Prim::BytesFindLast => {
                let bytes = args[0].read_bytes(int(1), int(2))?;
                let found = bytes.iter().rposition(|&b| b == int(3) as u8);
                Some(Value::int(found.map_or(-1, |at| int(1) + at as i64)))
            }
            Prim::BytesCount => {
                let mut bytes = args[0].read_bytes(int(1), int(2))?;
                bytes.retain(|&b| b == int(3) as u8);
                Some(Value::int(bytes.len() as i64))
            }
            Prim::BytesValidUtf8 => {
                let bytes = args[0].read_bytes(int(1), int(2))?;
                let valid = bytes.utf8_chunks().next().map_or("", |it| it.valid());
                Some(Value::int(int(1) + valid.len() as i64))
            }
            Prim::BytesJoin => {
                let mut bytes = args[0].read_bytes(int(1), int(2))?;
                bytes.extend(args[3].read_bytes(int(4), int(5))?);
                self.burn(bytes.len() / 8)?;
                Some(Value::bytes(bytes))
            }
            Prim::BytesFromLatin1 => {
                let bytes = args[0].read_bytes(int(1), int(2))?;
                self.burn(bytes.len() / 4)?;
                let text = String::from_iter(bytes.into_iter().map(char::from));
                Some(Value::bytes(text.into_bytes()))
            }
            Prim::BytesSearch => {
                let (a, b) = (
                    args[0].read_bytes(int(1), int(2))?,
                    args[3].read_bytes(int(4), int(5))?,
                );
                let found = (0..=a.len()).find(|&at| a[at..].starts_with(&b));
                Some(Value::int(found.map_or(-1, |at| int(1) + at as i64)))
            }
            _ => return Err(Stop::unsupported(prim.name())),
        })
    }

    /// With one thread, whatever would wait is a deadlock.
    fn threads(&mut self, prim: Prim, args: &[Value<'p>]) -> Stepped<'p, Vec<Value<'p>>> {
        let held = || {
            args[0].inspect(|node| match node {
                Node::MVar(held) => held.clone(),
                _ => None,
            })
        };
        let take = || held().inspect(|_| args[0].set(Node::MVar(None)));
        let put = || {
            held()
                .is_none()
                .then(|| args[0].set(Node::MVar(Some(args[1].clone()))))
        };
        let tried =
            |got: Option<Value<'p>>| vec![Value::bool(got.is_some()), got.unwrap_or(Value::UNIT)];
        Ok(match prim {
            Prim::MaskGet => vec![Value::int(self.mask)],
            Prim::MaskSet => {
                self.mask = args[0].as_int();
                Vec::new()
            }
            Prim::ThreadSelf => vec![Value::int(0)],
            Prim::ThreadYield | Prim::ThreadDelay => Vec::new(),
            Prim::MVarNew => vec![Value::new(Node::MVar(None))],
            Prim::MVarTake => vec![take().ok_or(Raise::Deadlock)?],
            Prim::MVarRead => vec![held().ok_or(Raise::Deadlock)?],
            Prim::MVarPut => put().map(|()| Vec::new()).ok_or(Raise::Deadlock)?,
            Prim::MVarTryTake => tried(take()),
            Prim::MVarTryRead => tried(held()),
            Prim::MVarTryPut => vec![Value::bool(put().is_some())],
            _ => return Err(Stop::unsupported(prim.name())),
        })
    }
}

/// Reads or copies the first operand, whose constructor is `con`.
fn with_fields<'p>(prim: Prim, mut con: Con, args: &[Value<'p>]) -> Result<Value<'p>, Raise> {
    let (mut fields, vals) = (args[0].fields(), usize::from(con.vals));
    let index = range(args[1].as_int(), (prim != Prim::ConInsert).into(), vals)?.start;
    let tag = |operand: usize| args[operand].as_int() as u32 & limits::TAG_WITH_FIELDS;
    match prim {
        Prim::ConField => return Ok(fields.swap_remove(index)),
        Prim::ConReplace => fields[index] = args[2].clone(),
        Prim::ConInsert if vals == limits::VAL_FIELDS => return Err(Raise::Index),
        Prim::ConInsert => {
            fields.insert(index, args[2].clone());
            (con.tag, con.vals) = (tag(3), con.vals + 1);
        }
        _ => {
            fields.remove(index);
            (con.tag, con.vals) = (tag(2), con.vals - 1);
        }
    }
    Ok(match fields.is_empty() {
        true => Value::Nullary(con),
        false => Value::new(Node::Con(con, fields)),
    })
}

fn inspection<'p>(prim: Prim, args: &[Value<'p>]) -> Stepped<'p, Option<Value<'p>>> {
    let value = &args[0];
    Ok(Some(match prim {
        Prim::ValueKind => Value::int(value.kind().expect(CHECKED) as i64),
        Prim::ValueSame => {
            Value::bool(matches!(args, [Value::Heap(a), Value::Heap(b)] if Rc::ptr_eq(a, b)))
        }
        Prim::ValuePeek => value
            .inspect(|node| match node {
                Node::Updated(result) => Some(result.clone()),
                _ => None,
            })
            .unwrap_or_else(|| value.clone()),
        Prim::ValueIsEvaluated => Value::bool(!value.is_thunk()),
        Prim::ValueIsSmall => {
            Value::bool(matches!(value, Value::Integer(n) if i64::try_from(n).is_ok()))
        }
        Prim::ValueIsFloat => Value::bool(matches!(value, Value::Float(_))),
        Prim::AssertEvaluated if value.is_thunk() => return Err(wrong_kind(prim, value)),
        Prim::AssertEvaluated | Prim::ValueTouch => return Ok(None),
        Prim::ConTag => Value::int(
            value
                .con()
                .ok_or_else(|| wrong_kind(prim, value))?
                .tag
                .into(),
        ),
        Prim::ConFromTag => Value::Nullary(Con::boxed(value.as_int() as u32 & limits::TAG, 0)),
        Prim::ConField | Prim::ConReplace | Prim::ConInsert | Prim::ConRemove => {
            let con = value.con().ok_or_else(|| wrong_kind(prim, value))?;
            with_fields(prim, con, args)?
        }
        _ => return Err(Stop::unsupported(prim.name())),
    }))
}
