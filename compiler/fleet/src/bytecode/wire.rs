//! The numbers, lists and codes that records are made of.

use super::{DecodeError, Decoded};
use crate::{Cost, Effect, Inline, Rep, Role, Yields};

/// Defines codes that are part of the format, and so never change.
macro_rules! codes {
    ($($group:ident { $($name:ident = $code:literal),+ })+) => {
        $(pub mod $group { $(pub const $name: u8 = $code;)+ })+
    };
}

codes! {
    def { EXTERN = 0, EXTERN_FUN = 1, FUN = 2, THUNK = 3, CON = 4, BYTES = 5, INTEGER = 6 }
    stmt { MOVE = 0, EVAL = 1, CALL = 2, PRIM = 3, ALLOC = 4, REC = 5, JOIN = 6, LOOP = 7 }
    object { CON = 0, FUN = 1, THUNK = 2 }
    tail { RETURN = 0, EVAL = 1, CALL = 2, JUMP = 3, CASE = 4, SWITCH = 5, RAISE = 6, UNREACHABLE = 7 }
    atom { VAR = 0, GLOBAL = 1, CON = 2, INT = 3, BOXED_INT = 4, FLOAT = 5, BOXED_FLOAT = 6 }
}

/// An atom's code takes the low bits of a number, and its index the rest.
pub const ATOM_CODE_BITS: u32 = 3;

/// A type with few values, each of which is written as its place in `ALL`.
pub trait Choice: Copy + PartialEq + 'static {
    const ALL: &[Self];
}

impl Choice for bool {
    const ALL: &[bool] = &[false, true];
}

impl Choice for (bool, Cost) {
    const ALL: &[Self] = &[
        (false, Cost::Unknown),
        (true, Cost::Unknown),
        (false, Cost::Cheap),
        (true, Cost::Cheap),
        (false, Cost::Costly),
        (true, Cost::Costly),
    ];
}

impl Choice for Rep {
    const ALL: &[Rep] = &[Rep::Val, Rep::I64, Rep::F64];
}

impl Choice for Effect {
    const ALL: &[Effect] = &[Effect::Pure, Effect::State, Effect::Io];
}

impl Choice for (Inline, Yields) {
    const ALL: &[Self] = &[
        (Inline::Auto, Yields::Other),
        (Inline::Always, Yields::Other),
        (Inline::Never, Yields::Other),
        (Inline::Auto, Yields::List),
        (Inline::Always, Yields::List),
        (Inline::Never, Yields::List),
        (Inline::Auto, Yields::Endless),
        (Inline::Always, Yields::Endless),
        (Inline::Never, Yields::Endless),
        (Inline::Auto, Yields::Tree),
        (Inline::Always, Yields::Tree),
        (Inline::Never, Yields::Tree),
        (Inline::Overloaded, Yields::Other),
        (Inline::Overloaded, Yields::List),
        (Inline::Overloaded, Yields::Endless),
        (Inline::Overloaded, Yields::Tree),
    ];
}

impl Choice for Option<Role> {
    const ALL: &[Self] = &[
        None,
        Some(Role::Build),
        Some(Role::Foldr),
        Some(Role::OneShot),
        Some(Role::Memo),
        Some(Role::Template),
        Some(Role::Unshared),
        Some(Role::Phased),
        Some(Role::Rules),
    ];
}

#[derive(Default)]
pub struct Writer(pub Vec<u8>);

impl Writer {
    pub fn byte(&mut self, byte: u8) {
        self.0.push(byte);
    }

    /// LEB128.
    pub fn number(&mut self, number: impl Into<u64>) {
        let mut number: u64 = number.into();
        while number >= 0x80 {
            self.byte(number as u8 | 0x80);
            number >>= 7;
        }
        self.byte(number as u8);
    }

    /// Zigzag, so that small negative numbers are short too.
    pub fn signed(&mut self, number: i64) {
        self.number((number << 1 ^ number >> 63) as u64);
    }

    pub fn count(&mut self, count: usize) {
        self.number(count as u64);
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.count(bytes.len());
        self.0.extend(bytes);
    }

    pub fn choice<T: Choice>(&mut self, value: T) {
        let place = T::ALL.iter().position(|&other| other == value);
        self.byte(place.expect("every value is listed") as u8);
    }

    pub fn reps(&mut self, reps: impl ExactSizeIterator<Item = Rep>) {
        self.count(reps.len());
        reps.for_each(|rep| self.choice(rep));
    }
}

pub struct Reader<'a> {
    rest: &'a [u8],
    /// How many more list items the input can claim. Each item has a byte of its
    /// own, so honest counts add up to less than the input's length, even when
    /// lists nest. That makes it safe to allocate for a list before reading it.
    items_left: usize,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Reader {
            rest: bytes,
            items_left: bytes.len(),
        }
    }

    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    pub fn array<const N: usize>(&mut self) -> Decoded<[u8; N]> {
        let Some((array, rest)) = self.rest.split_first_chunk() else {
            return Err(DecodeError::Truncated);
        };
        self.rest = rest;
        Ok(*array)
    }

    pub fn byte(&mut self) -> Decoded<u8> {
        match self.rest.split_off_first() {
            Some(&byte) => Ok(byte),
            None => Err(DecodeError::Truncated),
        }
    }

    pub fn number<T: TryFrom<u64>>(&mut self) -> Decoded<T> {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = self.byte()?;
            if shift == 63 && byte > 1 {
                return Err(TOO_LARGE);
            }
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return T::try_from(number).map_err(|_| TOO_LARGE);
            }
            shift += 7;
        }
    }

    pub fn signed(&mut self) -> Decoded<i64> {
        let zigzag: u64 = self.number()?;
        Ok((zigzag >> 1) as i64 ^ -(zigzag as i64 & 1))
    }

    /// The length of a list.
    pub fn count(&mut self) -> Decoded<usize> {
        let count = self.number()?;
        let Some(left) = self.items_left.checked_sub(count) else {
            return Err(DecodeError::Damaged("its lists are longer than the file"));
        };
        self.items_left = left;
        Ok(count)
    }

    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Decoded<T>) -> Decoded<Vec<T>> {
        (0..self.count()?).map(|_| item(self)).collect()
    }

    pub fn bytes(&mut self) -> Decoded<&'a [u8]> {
        let length: usize = self.number()?;
        self.rest.split_off(..length).ok_or(DecodeError::Truncated)
    }

    pub fn text(&mut self) -> Decoded<&'a str> {
        str::from_utf8(self.bytes()?).map_err(|_| DecodeError::Damaged("a name is not UTF-8"))
    }

    pub fn choice<T: Choice>(&mut self) -> Decoded<T> {
        T::ALL
            .get(usize::from(self.byte()?))
            .copied()
            .ok_or(UNKNOWN_CODE)
    }
}

pub const TOO_LARGE: DecodeError = DecodeError::Damaged("a number is too large");
pub const UNKNOWN_CODE: DecodeError = DecodeError::Damaged("a code means nothing");
