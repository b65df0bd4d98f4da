//! The one header word of an object.
//!
//! | Bits   | Meaning |
//! |--------|---------|
//! | 0..3   | [`Shape`] |
//! | 3..16  | a constructor's tag |
//! | 3..8   | otherwise: which kind of that shape |
//! | 8..16  | otherwise: arity, sign, frozen flag or watch flag |
//! | 16..27 | words that hold values, which come first |
//! | 27..32 | raw words |
//! | 32..64 | the [`Cell`] of a function or thunk, which also names its allocation site |
//!
//! Bytes have no counts of words. Their bits 16..32 count the words that they have lost by shrinking.
//!
//! Note [Shrunk bytes]
//! Compiled code may hold a length across a collection, and check an access against it. So bytes that
//! shrink get a smaller length, but keep their size: any length that they have had is within the object.
//!
//! Under the heap profiler, bits 32..64 of other objects hold a *stamp*, and bit 3 of a
//! thunk says that it is *followed*. See Note [Probes].
//!
//! Machine code checks an object's kind and size with one comparison of the low
//! 8, 16 or 32 bits.
//!
//! Note [Write barrier]
//! An old object that can change has its *watch* byte set. Whoever stores a value
//! in a watched object clears the byte and appends the object to the remembered
//! set, so each is there at most once. A store in an array also marks the card
//! of its element, so that a minor collection scans only what changed.

/// Offsets and sizes that machine code relies on.
pub mod layout {
    pub const WATCH_BYTE: i32 = 1;
    pub const CELL_OFFSET: i32 = 4;
    pub const SITE_OFFSET: i32 = 6;
    /// A bit of a thunk's first byte.
    pub const FOLLOWED: u8 = 8;
    pub const LENGTH_OFFSET: i32 = 8;
    pub const CONTENTS_OFFSET: i32 = 16;
    pub const CON_TAG_SHIFT: u32 = 3;
    pub const VALS_SHIFT: u32 = 16;
    pub const CARD_SHIFT: u32 = 7;
    pub const CARD_ELEMENTS: usize = 1 << CARD_SHIFT;
    pub const MAX_VALS: usize = 2047;
    pub const MAX_RAWS: usize = 31;
    /// Shorter integers are worked on in registers. See Note [Negations].
    pub const LEAST_SHARED_LIMBS: usize = 3;
    /// A top-level thunk: its header, its value, and its first header again, with
    /// which the collector resets it.
    pub const STATIC_THUNK_WORDS: usize = 3;

    #[inline]
    pub fn raw_words(bytes: usize) -> usize {
        2 + bytes.div_ceil(8)
    }

    pub fn array_words(elements: usize) -> usize {
        2 + elements + elements.div_ceil(CARD_ELEMENTS * 8)
    }
}

/// How the collector treats an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Shape {
    /// Only during a collection: the header is the address of the copy.
    Forwarded,
    Con,
    Function,
    /// Has at least one word after the header, where its result goes.
    Thunk,
    /// A thunk that selects a field of its one value. Bits 16..24 are the field,
    /// bits 24..32 the tag of the constructor, and bits 3..8 its number of fields
    /// if they are all values, or 0 if any constructor of that tag will do.
    Selector,
    /// A float, reference, MVar or negation.
    Fixed,
    /// A length in bytes and then those: bytes, or the limbs of a big integer.
    Raw,
    /// A length, the elements, and the cards.
    Array,
}

/// An entry cell: the place that holds the address of a closure's code, as an
/// offset in bytes from the machine's registers. A thunk's cell is also its state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cell(pub u32);

impl Cell {
    /// Evaluated: the first word is the value.
    pub const INDIRECTION: Cell = Cell(0);
    /// Its evaluation raised: the first word is the exception.
    pub const RAISED: Cell = Cell(8);
    /// Its evaluation was interrupted: the first word holds its frames.
    pub const FROZEN: Cell = Cell(16);
    /// It has the same value as its first word, which may be a thunk.
    pub const ALIAS: Cell = Cell(24);
    /// Under evaluation. Its variables are gone.
    pub const BLACKHOLE: Cell = Cell(32);

    /// Whether a thunk with this cell holds exactly one value, whatever its size.
    #[inline]
    pub fn is_finished(self) -> bool {
        self < Cell::BLACKHOLE
    }

    /// Whether a thunk with this cell only stands for its first word.
    #[inline]
    pub(crate) fn is_link(self) -> bool {
        self == Cell::INDIRECTION || self == Cell::ALIAS
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header(pub u64);

impl Header {
    pub const FLOAT: Header = Header::new(Shape::Fixed, 0, 0, 1);
    pub const REF: Header = Header::new(Shape::Fixed, 1, 1, 0);
    /// A reference, told from others by a raw word that is not used. See Note [Memo cells].
    pub const MEMO: Header = Header::new(Shape::Fixed, 1, 1, 1);
    /// What it holds, and then a raw word for the scheduler.
    pub const MVAR: Header = Header::new(Shape::Fixed, 2, 1, 1);
    pub const BYTES: Header = Header::new(Shape::Raw, 0, 0, 0);
    pub const FROZEN_BYTES: Header = Header::BYTES.with_flag(1);
    /// An integer too large for a value. Its top limb is not zero.
    pub const POSITIVE: Header = Header::new(Shape::Raw, 1, 0, 0);
    pub const NEGATIVE: Header = Header::POSITIVE.with_flag(1);
    /// The negation of the big integer that it holds.
    ///
    /// Note [Negations]
    /// The sign of a big integer is in its header, so `negate` and `abs` would have to copy the limbs.
    /// From [`layout::LEAST_SHARED_LIMBS`], they make one of these instead. It never holds another:
    /// negating it yields what it holds.
    pub const NEGATION: Header = Header::new(Shape::Fixed, 3, 1, 0);
    pub const ARRAY: Header = Header::new(Shape::Array, 0, 0, 0);

    const fn new(shape: Shape, tag: u32, vals: usize, raws: usize) -> Header {
        assert!(tag < 1 << 13 && vals <= layout::MAX_VALS && raws <= layout::MAX_RAWS);
        Header(shape as u64 | (tag as u64) << 3 | (vals as u64) << 16 | (raws as u64) << 27)
    }

    pub const fn con(tag: u32, vals: usize, raws: usize) -> Header {
        Header::new(Shape::Con, tag, vals, raws)
    }

    /// `arity` is 0 for a function that only known calls reach.
    pub const fn function(cell: Cell, arity: u8, vals: usize, raws: usize) -> Header {
        Header::new(Shape::Function, 0, vals, raws)
            .with_flag(arity)
            .with_cell(cell)
    }

    pub const fn thunk(cell: Cell, vals: usize, raws: usize) -> Header {
        assert!(vals + raws > 0);
        Header::new(Shape::Thunk, 0, vals, raws).with_cell(cell)
    }

    /// A selector of a field of constructors with the header `con`, if the bits allow.
    /// It must be `exact` if other constructors of the same tag may lead to a value.
    pub fn selector(cell: Cell, con: Header, field: usize, exact: bool) -> Option<Header> {
        let (con_tag, field) = (u8::try_from(con.con_tag()).ok()?, u8::try_from(field).ok()?);
        let count = match con.vals() {
            vals @ ..32 if con.raws() == 0 => vals as u64,
            _ if exact => return None,
            _ => 0,
        };
        let selection = count << 3 | u64::from(field) << 16 | u64::from(con_tag) << 24;
        Some(Header(Shape::Selector as u64 | selection).with_cell(cell))
    }

    #[inline]
    pub fn shape(self) -> Shape {
        match self.0 & 7 {
            0 => Shape::Forwarded,
            1 => Shape::Con,
            2 => Shape::Function,
            3 => Shape::Thunk,
            4 => Shape::Selector,
            5 => Shape::Fixed,
            6 => Shape::Raw,
            _ => Shape::Array,
        }
    }

    /// Whether both are of one kind, such as `BYTES` or `POSITIVE`, whatever their flags.
    #[inline]
    pub fn is(self, kind: Header) -> bool {
        self.0 as u8 == kind.0 as u8
    }

    #[inline]
    pub fn is_thunk(self) -> bool {
        matches!(self.shape(), Shape::Thunk | Shape::Selector)
    }

    /// Whether it is of a constructor, a function or a thunk that has not started. Those are most
    /// objects, and their headers say all that there is to say of them.
    #[inline(always)]
    pub(crate) fn is_plain(self) -> bool {
        let shape = self.0 & 7;
        (shape.wrapping_sub(Shape::Con as u64) < 2)
            | (shape == Shape::Thunk as u64) & (self.cell() > Cell::BLACKHOLE)
    }

    /// Whether its flag is the watch byte. See Note [Write barrier].
    #[inline(always)]
    pub(crate) fn can_change(self) -> bool {
        !matches!(self.shape(), Shape::Con | Shape::Function | Shape::Raw)
    }

    /// For an old copy that points to nothing young.
    #[inline(always)]
    pub(crate) fn watched(self) -> Header {
        Header(self.0 | u64::from(self.can_change()) << 8)
    }

    /// Whether it is of an updated thunk that is not followed.
    #[inline(always)]
    pub(crate) fn is_plain_indirection(self) -> bool {
        self.0 & 0xffff_ffff_0000_00ff == Shape::Thunk as u64
    }

    #[inline]
    pub fn con_tag(self) -> u32 {
        u32::from(self.0 as u16) >> layout::CON_TAG_SHIFT
    }

    /// The second byte: an arity, a sign, or the frozen or watch flag.
    #[inline]
    pub fn flag(self) -> u8 {
        (self.0 >> 8) as u8
    }

    #[inline]
    pub const fn with_flag(self, flag: u8) -> Header {
        Header(self.0 & !0xff00 | (flag as u64) << 8)
    }

    #[inline]
    pub fn vals(self) -> usize {
        (self.0 >> 16) as usize & layout::MAX_VALS
    }

    #[inline]
    pub fn raws(self) -> usize {
        (self.0 >> 27) as usize & layout::MAX_RAWS
    }

    /// Of bytes or limbs. See Note [Shrunk bytes].
    #[inline]
    pub(crate) fn slack_words(self) -> usize {
        usize::from((self.0 >> 16) as u16)
    }

    /// The count saturates only for a large object, whose block knows its own size.
    pub(crate) fn with_slack_words(self, words: usize) -> Header {
        Header(self.0 & !0xffff_0000 | (words.min(0xffff) as u64) << 16)
    }

    #[inline]
    pub fn cell(self) -> Cell {
        Cell((self.0 >> 32) as u32)
    }

    #[inline]
    pub const fn with_cell(self, cell: Cell) -> Header {
        Header(self.0 as u32 as u64 | (cell.0 as u64) << 32)
    }

    /// For an object with no cell. The label has 15 bits.
    pub fn stamped(self, label: u16, site: u16) -> Header {
        self.with_cell(Cell(u32::from(site) << 16 | u32::from(label << 1 | 1)))
    }

    /// The label and the site.
    #[inline]
    pub fn stamp(self) -> Option<(u16, u16)> {
        let Cell(bits) = self.cell();
        (bits & 1 == 1).then_some((bits as u16 >> 1, (bits >> 16) as u16))
    }

    /// For a thunk whose last word is its site, and not its first.
    pub fn followed(self) -> Header {
        Header(self.0 | u64::from(layout::FOLLOWED))
    }

    #[inline]
    pub fn is_followed(self) -> bool {
        self.0 as u8 == Shape::Thunk as u8 | layout::FOLLOWED
    }

    /// The field that this selector selects from an object, if that matches.
    #[inline]
    pub(crate) fn selected_field(self, object: Header) -> Option<usize> {
        let [shape, _, field, con_tag, ..] = self.0.to_le_bytes().map(usize::from);
        let count = shape >> 3;
        let matches = object.shape() == Shape::Con
            && object.con_tag() as usize == con_tag
            && field < object.vals()
            && (count == 0 || (object.vals(), object.raws()) == (count, 0));
        matches.then_some(field)
    }
}
