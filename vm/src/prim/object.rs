//! References, arrays and bytes.

use super::cost::FREE_WORDS;
use super::{NOTHING, Primitives, Results, latin1, one, range, raw};
use lazyvm_fleet::{Kind, Prim, Raise};
use lazyvm_gc::{Header, OutOfMemory, Value};

impl<'h> Primitives<'h> {
    pub(super) fn object_prim(&mut self, prim: Prim) -> Results {
        use Prim::*;
        let value = |index| self.area.value(index);
        // SAFETY: the operands' kinds are checked, and each range is checked against a length.
        unsafe {
            match prim {
                RefNew => one(self.heap.new_object(Header::REF, &[value(0)]).value()),
                MemoNew => one(self
                    .heap
                    .new_object(Header::MEMO, &[Value::UNIT; 2])
                    .value()),
                RefRead => one(self.object(0).get(0)),
                RefWrite => {
                    self.object(0).set(0, value(1));
                    self.heap.written(self.object(0));
                    NOTHING
                }
                ArrayNew => self.new_array(),
                ArrayLength | BytesLength => raw(self.object(0).length() as i64),
                ArrayIndex | ArrayRead | ArrayWrite => {
                    let array = self.object(0);
                    let elements = range(self.int(1), 1, array.length())?;
                    let element = array.contents::<Value>().add(elements.start);
                    if prim == ArrayWrite {
                        *element = value(2);
                        self.heap.elements_written(array, elements);
                    }
                    one(*element)
                }
                ArrayCopy => self.copy_elements(),
                BytesNew => self.zero_bytes(),
                BytesReplicate => self.replicate_byte(),
                BytesIndex8 | BytesRead8 | BytesReadFlag => self.read_bytes(1),
                BytesIndex16 | BytesRead16 => self.read_bytes(2),
                BytesIndex32 | BytesRead32 => self.read_bytes(4),
                BytesIndex64 | BytesRead64 => self.read_bytes(8),
                BytesWrite8 => self.write_bytes(1),
                BytesWrite16 => self.write_bytes(2),
                BytesWrite32 => self.write_bytes(4),
                BytesWrite64 => self.write_bytes(8),
                BytesCopy => self.copy_bytes(),
                BytesFill => self.fill_bytes(),
                BytesShrink => {
                    let bytes = self.object(0);
                    let length = range(0, self.int(1), bytes.length())?.end;
                    if bytes.header().flag() == Header::FROZEN_BYTES.flag() {
                        return Err(Raise::Index.into());
                    }
                    bytes.shrink(length);
                    NOTHING
                }
                BytesCompare => self.compare_bytes(),
                BytesJoin => self.join_bytes(),
                BytesFromLatin1 => self.convert_latin1(),
                _ => unreachable!("{} is handled elsewhere", prim.name()),
            }
        }
    }

    /// For machine code: the result of a primitive on a range of elements or bytes, if that is free
    /// and goes well. Otherwise it does nothing, and leaves the primitive to the general path.
    #[inline(always)]
    pub fn quick_object_prim(&mut self, prim: Prim) -> Option<[u64; 2]> {
        use Prim::*;
        let has_room = !self.heap.wants_collection();
        let is = |kind, index| self.live(index).has_kind(kind);
        let are = |kind, first, second| is(kind, first) && is(kind, second);
        let is_free = |count, per_word| self.area.word(count) <= FREE_WORDS as u64 * per_word;
        match prim {
            ArrayNew if has_room && is_free(0, 1) => self.new_array().ok(),
            ArrayCopy if are(Kind::Array, 0, 2) && is_free(4, 1) => self.copy_elements().ok(),
            BytesNew if has_room && is_free(0, 8) => self.zero_bytes().ok(),
            BytesReplicate if has_room && is_free(0, 8) => self.replicate_byte().ok(),
            BytesCopy if are(Kind::Bytes, 0, 2) && is_free(4, 8) => self.copy_bytes().ok(),
            BytesFill if is(Kind::Bytes, 0) && is_free(2, 8) => self.fill_bytes().ok(),
            BytesCompare if are(Kind::Bytes, 0, 2) && is_free(4, 8) => self.compare_bytes().ok(),
            BytesJoin if has_room && are(Kind::Bytes, 0, 3) && is_free(2, 4) && is_free(5, 4) => {
                self.join_bytes().ok()
            }
            BytesFromLatin1 if has_room && is(Kind::Bytes, 0) && is_free(2, 4) => {
                self.convert_latin1().ok()
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn size(&self) -> Result<usize, Raise> {
        usize::try_from(self.int(0)).map_err(|_| Raise::Index)
    }

    #[inline(always)]
    fn new_array(&mut self) -> Results {
        one((self.heap.new_array(self.size()?, self.area.value(1))?).value())
    }

    #[inline(always)]
    fn copy_elements(&mut self) -> Results {
        let (from, to) = (self.object(0), self.object(2));
        // SAFETY: the operands are live arrays, and each range is checked against a length.
        unsafe {
            let source = range(self.int(1), self.int(4), from.length())?;
            let target = range(self.int(3), self.int(4), to.length())?;
            to.contents::<Value>()
                .add(target.start)
                .copy_from(from.contents::<Value>().add(source.start), source.len());
            self.heap.elements_written(to, target);
        }
        NOTHING
    }

    #[inline(always)]
    fn zero_bytes(&mut self) -> Results {
        one((self.heap.new_raw(Header::BYTES, self.size()?, true)?).value())
    }

    #[inline(always)]
    fn replicate_byte(&mut self) -> Results {
        let (size, byte) = (self.size()?, self.int(1) as u8);
        // Fresh pages are zero already.
        let object = self.heap.new_raw(Header::BYTES, size, byte == 0)?;
        if byte != 0 {
            // SAFETY: the object has room for these bytes.
            unsafe { object.contents::<u8>().write_bytes(byte, size) };
        }
        one(object.value())
    }

    #[inline(always)]
    fn copy_bytes(&mut self) -> Results {
        let from = self.object(0);
        // SAFETY: the operands are live bytes, and each range is checked against a length.
        unsafe {
            let source = range(self.int(1), self.int(4), from.length())?;
            self.writable(2, self.int(4))?
                .copy_from(from.contents::<u8>().add(source.start), source.len());
        }
        NOTHING
    }

    #[inline(always)]
    fn fill_bytes(&mut self) -> Results {
        let target = self.writable(0, self.int(2))?;
        // SAFETY: `writable` checked that there is room for these bytes.
        unsafe { target.write_bytes(self.int(3) as u8, self.int(2) as usize) };
        NOTHING
    }

    #[inline(always)]
    fn compare_bytes(&self) -> Results {
        raw(self.slice(0, self.int(4))?.cmp(self.slice(2, self.int(4))?) as i64)
    }

    #[inline(always)]
    fn join_bytes(&mut self) -> Results {
        let (a, b) = (self.slice(0, self.int(2))?, self.slice(3, self.int(5))?);
        let object = self.heap.new_raw(Header::BYTES, a.len() + b.len(), false)?;
        let target = object.contents::<u8>();
        // SAFETY: the new object has room for both, and allocating has moved neither.
        unsafe {
            target.copy_from_nonoverlapping(a.as_ptr(), a.len());
            (target.add(a.len())).copy_from_nonoverlapping(b.as_ptr(), b.len());
        }
        one(object.value())
    }

    fn convert_latin1(&mut self) -> Results {
        let text = self.slice(0, self.int(2))?;
        let length = latin1::utf8_length(text);
        let room = length + latin1::SLACK_BYTES;
        let object = self.heap.new_raw(Header::BYTES, room, false)?;
        // SAFETY: the new object has this much room, and allocating has not moved the text. Nothing
        // walks the nursery or the large objects by size, so an object may shrink.
        unsafe {
            latin1::to_utf8(
                text,
                std::slice::from_raw_parts_mut(object.contents(), room),
            );
            object.set(0, Value(length as u64));
        }
        one(object.value())
    }

    pub fn new_bytes(&mut self, contents: &[u8]) -> Result<Value, OutOfMemory> {
        let object = self.heap.new_raw(Header::BYTES, contents.len(), false)?;
        // SAFETY: the object has room for exactly these bytes.
        unsafe {
            object
                .contents::<u8>()
                .copy_from_nonoverlapping(contents.as_ptr(), contents.len())
        };
        Ok(object.value())
    }

    /// `count` bytes of one operand, at the offset in the next.
    #[inline(always)]
    pub(super) fn slice(&self, operand: usize, count: i64) -> Result<&'h [u8], Raise> {
        let bytes = self.bytes(operand);
        Ok(&bytes[range(self.int(operand + 1), count, bytes.len())?])
    }

    /// Replaces as many bytes as `contents` has.
    pub(super) fn store(&mut self, operand: usize, contents: &[u8]) -> Result<(), Raise> {
        let target = self.writable(operand, contents.len() as i64)?;
        // SAFETY: `writable` checked that there is room for these bytes.
        unsafe { target.copy_from(contents.as_ptr(), contents.len()) };
        Ok(())
    }

    /// As [`Primitives::slice`], to write.
    #[inline(always)]
    pub(super) fn writable(&self, operand: usize, count: i64) -> Result<*mut u8, Raise> {
        let object = self.object(operand);
        // SAFETY: the operand is live bytes.
        let (header, length) = unsafe { (object.header(), object.length()) };
        let start = range(self.int(operand + 1), count, length)?.start;
        (header.flag() != Header::FROZEN_BYTES.flag())
            .then(|| object.contents::<u8>().wrapping_add(start))
            .ok_or(Raise::Index)
    }

    fn read_bytes(&self, count: usize) -> Results {
        let mut word = [0; 8];
        word[..count].copy_from_slice(self.slice(0, count as i64)?);
        raw(i64::from_le_bytes(word))
    }

    fn write_bytes(&self, count: usize) -> Results {
        // SAFETY: `writable` checked that there is room for these bytes.
        unsafe {
            self.writable(0, count as i64)?
                .copy_from(self.int(2).to_le_bytes().as_ptr(), count)
        };
        NOTHING
    }
}
