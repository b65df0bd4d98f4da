//! References, arrays and bytes.

use super::{NOTHING, Primitives, Results, one, range, raw};
use lazyvm_fleet::{Prim, Raise};
use lazyvm_gc::{Header, OutOfMemory, Value};

impl<'h> Primitives<'h> {
    pub(super) fn object_prim(&mut self, prim: Prim) -> Results {
        use Prim::*;
        let value = |index| self.area.value(index);
        let count = || usize::try_from(self.int(0)).map_err(|_| Raise::Index);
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
                ArrayNew => one(self.heap.new_array(count()?, value(1))?.value()),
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
                ArrayCopy => {
                    let (from, to) = (self.object(0), self.object(2));
                    let source = range(self.int(1), self.int(4), from.length())?;
                    let target = range(self.int(3), self.int(4), to.length())?;
                    to.contents::<Value>()
                        .add(target.start)
                        .copy_from(from.contents::<Value>().add(source.start), source.len());
                    self.heap.elements_written(to, target);
                    NOTHING
                }
                BytesNew => one(self.heap.new_raw(Header::BYTES, count()?, true)?.value()),
                BytesIndex8 | BytesRead8 => self.read_bytes(1),
                BytesIndex16 | BytesRead16 => self.read_bytes(2),
                BytesIndex32 | BytesRead32 => self.read_bytes(4),
                BytesIndex64 | BytesRead64 => self.read_bytes(8),
                BytesWrite8 => self.write_bytes(1),
                BytesWrite16 => self.write_bytes(2),
                BytesWrite32 => self.write_bytes(4),
                BytesWrite64 => self.write_bytes(8),
                BytesCopy => {
                    let source = range(self.int(1), self.int(4), self.object(0).length())?;
                    self.writable(2, self.int(4))?.copy_from(
                        self.object(0).contents::<u8>().add(source.start),
                        source.len(),
                    );
                    NOTHING
                }
                BytesFill => {
                    self.writable(0, self.int(2))?
                        .write_bytes(self.int(3) as u8, self.int(2) as usize);
                    NOTHING
                }
                BytesCompare => {
                    raw(self.slice(0, self.int(4))?.cmp(self.slice(2, self.int(4))?) as i64)
                }
                BytesFind | BytesSearch => {
                    let slice = self.slice(0, self.int(2))?;
                    let found = match prim {
                        BytesFind => memchr::memchr(self.int(3) as u8, slice),
                        _ => memchr::memmem::find(slice, self.slice(3, self.int(5))?),
                    };
                    raw(found.map_or(-1, |at| self.int(1) + at as i64))
                }
                _ => unreachable!("{} is handled elsewhere", prim.name()),
            }
        }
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
    pub(super) fn slice(&self, operand: usize, count: i64) -> Result<&'h [u8], Raise> {
        let bytes = self.bytes(operand);
        Ok(&bytes[range(self.int(operand + 1), count, bytes.len())?])
    }

    /// As [`Primitives::slice`], to write.
    fn writable(&self, operand: usize, count: i64) -> Result<*mut u8, Raise> {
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
