//! One-word values, and raw access to the objects that they point to.
//!
//! Note [Tags]
//! The low three bits of a value say what it is, so that each common question
//! is one `test` and no load:
//!
//! | Bits  | Value |
//! |-------|-------|
//! | `000` | pointer to a thunk, which may have been evaluated since |
//! | `001` | pointer to any other object |
//! | `x10` | 62-bit integer |
//! | `100` | constructor without fields |

use crate::{Cell, Header, Shape, layout};

/// The masks of Note [Tags].
pub mod tag {
    /// Zero in a thunk, and only there.
    pub const EVALUATED: u64 = 7;
    /// Set in a pointer to an evaluated object, and only there.
    pub const OBJECT: u64 = 1;
    /// Set in a small integer, and only there.
    pub const SMALL: u64 = 2;
    pub const SMALL_SHIFT: u32 = 2;
    pub const NULLARY: u64 = 4;
    pub const NULLARY_SHIFT: u32 = 3;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Value(pub u64);

impl Value {
    pub const UNIT: Value = Value::nullary(0);

    pub const fn nullary(con_tag: u32) -> Value {
        Value((con_tag as u64) << tag::NULLARY_SHIFT | tag::NULLARY)
    }

    pub const fn bool(truth: bool) -> Value {
        Value::nullary(truth as u32)
    }

    /// The integer, if it fits in a value.
    #[inline]
    pub fn small(n: i64) -> Option<Value> {
        n.checked_mul(1 << tag::SMALL_SHIFT)
            .map(|shifted| Value(shifted as u64 | tag::SMALL))
    }

    #[inline]
    pub fn as_small(self) -> Option<i64> {
        (self.0 & tag::SMALL != 0).then_some(self.0 as i64 >> tag::SMALL_SHIFT)
    }

    #[inline]
    pub fn as_nullary(self) -> Option<u32> {
        (self.0 & tag::EVALUATED == tag::NULLARY).then_some((self.0 >> tag::NULLARY_SHIFT) as u32)
    }

    #[inline]
    pub fn as_thunk(self) -> Option<Object> {
        (self.0 & tag::EVALUATED == 0).then_some(Object(self.0 as *mut u64))
    }

    /// The object, unless this is a thunk or no pointer at all.
    #[inline]
    pub fn as_object(self) -> Option<Object> {
        (self.0 & tag::OBJECT != 0).then_some(Object((self.0 ^ tag::OBJECT) as *mut u64))
    }

    #[inline]
    pub fn as_pointer(self) -> Option<Object> {
        (self.0 & (tag::SMALL | tag::NULLARY) == 0)
            .then_some(Object((self.0 & !tag::OBJECT) as *mut u64))
    }
}

/// The address of an object. A collection may move the object, which leaves
/// this dangling; the `unsafe` methods all require that none has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Object(pub *mut u64);

impl Object {
    #[inline]
    pub fn address(self) -> usize {
        self.0 as usize
    }

    /// The value that points here, for an object that is not a thunk.
    #[inline]
    pub fn value(self) -> Value {
        Value(self.0 as u64 | tag::OBJECT)
    }

    #[inline]
    pub fn thunk_value(self) -> Value {
        Value(self.0 as u64)
    }

    /// The address of a word after the header.
    #[inline]
    pub fn slot(self, index: usize) -> *mut Value {
        self.0.wrapping_add(1 + index).cast()
    }

    /// # Safety
    /// The object must be live.
    #[inline]
    pub unsafe fn header(self) -> Header {
        // SAFETY: the caller's promise.
        Header(unsafe { *self.0 })
    }

    /// # Safety
    /// The object must be live, and `header` must describe its contents.
    #[inline]
    pub unsafe fn set_header(self, header: Header) {
        // SAFETY: the caller's promise.
        unsafe { *self.0 = header.0 }
    }

    /// # Safety
    /// The object must be live, with more than `index` words after its header.
    #[inline]
    pub unsafe fn get(self, index: usize) -> Value {
        // SAFETY: the caller's promise.
        unsafe { *self.slot(index) }
    }

    /// # Safety
    /// As for [`Object::get`]. Storing a pointer in an object that is not new
    /// also needs [`crate::Heap::written`].
    #[inline]
    pub unsafe fn set(self, index: usize, value: Value) {
        // SAFETY: the caller's promise.
        unsafe { *self.slot(index) = value }
    }

    /// The elements of an array, or the bytes of bytes or of a big integer.
    ///
    /// # Safety
    /// The object must be live, and one of those.
    #[inline]
    pub unsafe fn length(self) -> usize {
        // SAFETY: those shapes keep their length in their first word.
        unsafe { self.get(0).0 as usize }
    }

    /// Where the elements or bytes that [`Object::length`] counts begin.
    #[inline]
    pub fn contents<T>(self) -> *mut T {
        self.slot(1).cast()
    }

    /// The cards of an array. See Note [Write barrier].
    ///
    /// # Safety
    /// The object must be a live array.
    #[inline]
    pub unsafe fn cards<'a>(self) -> &'a mut [u8] {
        // SAFETY: `layout::array_words` leaves this room after the elements.
        unsafe {
            let length = self.length();
            let cards = self.contents::<Value>().add(length).cast();
            std::slice::from_raw_parts_mut(cards, length.div_ceil(layout::CARD_ELEMENTS))
        }
    }

    /// The size, with the header.
    ///
    /// # Safety
    /// The object must be live.
    #[inline]
    pub unsafe fn size_words(self) -> usize {
        // SAFETY: the header says whether there is a length.
        unsafe {
            let header = self.header();
            match header.shape() {
                Shape::Selector => 2,
                Shape::Raw => layout::raw_words(self.length()) + header.slack_words(),
                Shape::Array => layout::array_words(self.length()),
                _ => 1 + header.vals() + header.raws(),
            }
        }
    }

    /// See Note [Shrunk bytes].
    ///
    /// # Safety
    /// The object must be live bytes, of at least this length.
    pub unsafe fn shrink(self, length: usize) {
        // SAFETY: the caller's promise.
        unsafe {
            let slack_words = self.size_words() - layout::raw_words(length);
            self.set_header(self.header().with_slack_words(slack_words));
            self.set(0, Value(length as u64));
        }
    }

    /// The first slot that holds a value, and how many follow it in all.
    ///
    /// # Safety
    /// The object must be live.
    #[inline]
    pub unsafe fn value_slots(self) -> (*mut Value, usize) {
        // SAFETY: the header says whether there is a length.
        let header = unsafe { self.header() };
        let count = match header.shape() {
            // SAFETY: as above.
            Shape::Array => return (self.contents(), unsafe { self.length() }),
            Shape::Thunk | Shape::Selector if header.cell() == Cell::BLACKHOLE => 0,
            Shape::Thunk if header.cell().is_finished() => 1,
            Shape::Selector => 1,
            Shape::Raw => 0,
            _ => header.vals(),
        };
        (self.slot(0), count)
    }
}
