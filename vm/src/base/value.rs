//! Reads values that are known to be live.

use lazyvm_fleet::{Kind, ValueKind};
use lazyvm_gc::{Cell, Header, Shape, Value};
use std::marker::PhantomData;

/// A value whose object, if it has one, can be read for as long as `'h` lasts. So can all that
/// the object holds.
#[derive(Clone, Copy)]
pub struct Live<'h>(Value, PhantomData<&'h ()>);

impl<'h> Live<'h> {
    /// # Safety
    /// `value` must be a value of a machine, and not a raw word. That machine must not have
    /// collected since it was last a root, and must neither collect nor end while this is in use.
    #[inline(always)]
    pub unsafe fn new(value: Value) -> Live<'h> {
        Live(value, PhantomData)
    }

    #[inline(always)]
    pub fn value(self) -> Value {
        self.0
    }

    /// None for a thunk, and for a value without an object.
    #[inline(always)]
    pub fn header(self) -> Option<Header> {
        // SAFETY: the object is live.
        self.0.as_object().map(|object| unsafe { object.header() })
    }

    /// The value, or else the cell that computes it.
    #[inline(always)]
    pub fn evaluated(self) -> Result<Live<'h>, Cell> {
        let Some(thunk) = self.0.as_thunk() else {
            return Ok(self);
        };
        // SAFETY: the thunk is live, and an indirection holds a value.
        unsafe {
            match thunk.header().cell() {
                Cell::INDIRECTION => Ok(Live::new(thunk.get(0))),
                cell => Err(cell),
            }
        }
    }

    /// The value of a thunk that has one, or else just this.
    #[inline(always)]
    pub fn peek(self) -> Live<'h> {
        self.evaluated().unwrap_or(self)
    }

    #[inline]
    pub fn has_kind(self, kind: Kind) -> bool {
        let is = |wanted| self.header().is_some_and(|header| header.is(wanted));
        match kind {
            Kind::I64 | Kind::F64 | Kind::Lazy => true,
            Kind::Value | Kind::Bool => self.0.as_thunk().is_none(),
            Kind::Integer => {
                self.0.as_small().is_some() || is(Header::POSITIVE) || is(Header::NEGATION)
            }
            Kind::Float => is(Header::FLOAT),
            Kind::Bytes => is(Header::BYTES),
            Kind::Array => is(Header::ARRAY),
            Kind::Ref => is(Header::REF),
            Kind::MVar => is(Header::MVAR),
        }
    }

    /// A thunk counts as a constructor.
    pub fn kind(self) -> ValueKind {
        let kinds = [
            (Kind::Integer, ValueKind::Integer),
            (Kind::Float, ValueKind::Float),
            (Kind::Bytes, ValueKind::Bytes),
            (Kind::Array, ValueKind::Array),
            (Kind::Ref, ValueKind::Ref),
            (Kind::MVar, ValueKind::MVar),
        ];
        match self.header().map(Header::shape) {
            Some(Shape::Function) => ValueKind::Function,
            _ => (kinds.iter().find(|(kind, _)| self.has_kind(*kind)))
                .map_or(ValueKind::Con, |found| found.1),
        }
    }

    /// The contents, if it is bytes. They must not be written while the slice is in use.
    #[inline]
    pub fn bytes(self) -> Option<&'h [u8]> {
        let object = self.0.as_object().filter(|_| self.has_kind(Kind::Bytes))?;
        // SAFETY: the object is live bytes.
        Some(unsafe { std::slice::from_raw_parts(object.contents(), object.length()) })
    }

    #[inline]
    pub fn float_bits(self) -> Option<u64> {
        let object = self.0.as_object().filter(|_| self.has_kind(Kind::Float))?;
        // SAFETY: a live float has its bits after its header.
        Some(unsafe { object.get(0) }.0)
    }

    /// The big integer that it holds, if it is a negation. See Note [Negations].
    #[inline(always)]
    pub fn negated(self) -> Option<Live<'h>> {
        let (object, header) = self.0.as_object().zip(self.header())?;
        // SAFETY: a live negation has a value after its header.
        (header.is(Header::NEGATION)).then(|| unsafe { Live::new(object.get(0)) })
    }

    /// How many elements an array has, or how many bytes.
    #[inline]
    pub fn length(self) -> Option<usize> {
        let has_length = self.has_kind(Kind::Array) || self.has_kind(Kind::Bytes);
        // SAFETY: the object is live, and of a kind that has a length.
        (self.0.as_object().filter(|_| has_length)).map(|object| unsafe { object.length() })
    }

    /// A `val` field of a constructor, or an element of an array.
    #[inline]
    pub fn field(self, index: usize) -> Option<Live<'h>> {
        let (object, header) = (self.0.as_object()?, self.header()?);
        let skipped = match header.shape() {
            Shape::Con if index < header.vals() => 0,
            Shape::Array if index < self.length()? => 1,
            _ => return None,
        };
        // SAFETY: the object is live, and has a value in this word.
        Some(unsafe { Live::new(object.get(skipped + index)) })
    }

    /// The bits of a constructor's `int` or `float` field, counting only those.
    pub fn raw_field(self, index: usize) -> Option<u64> {
        let raws = self.con_words().get(self.header()?.vals()..)?;
        raws.get(index).map(|word| word.0)
    }

    /// A constructor's `val` fields, and then its raw ones. Any other value has none.
    #[inline]
    pub fn con_words(self) -> &'h [Value] {
        match self.0.as_object().zip(self.header()) {
            // SAFETY: the object is a live constructor, whose header counts its words.
            Some((object, header)) if header.shape() == Shape::Con => unsafe {
                std::slice::from_raw_parts(object.slot(0), header.vals() + header.raws())
            },
            _ => &[],
        }
    }
}
