//! Reads and copies constructors whose tag and size the code does not know.

use super::{Primitives, Results, one, range};
use lazyvm_fleet::{Prim, Raise, limits};
use lazyvm_gc::{Header, Value};
use smallvec::SmallVec;

impl Primitives<'_> {
    /// The first operand has been checked to be a constructor.
    pub(super) fn con_prim(&mut self, prim: Prim) -> Results {
        let value = self.live(0);
        let header = value.header().unwrap_or(Header::con(0, 0, 0));
        let (vals, raws) = (header.vals(), header.raws());
        let words = value.con_words();
        let index = range(self.int(1), (prim != Prim::ConInsert).into(), vals)?.start;
        if prim == Prim::ConField {
            return one(words[index]);
        }
        let mut fields = SmallVec::<[Value; 16]>::from_slice(words);
        let tag = match prim {
            Prim::ConReplace => {
                fields[index] = self.area.value(2);
                header.con_tag()
            }
            Prim::ConInsert if vals == limits::VAL_FIELDS => return Err(Raise::Index.into()),
            Prim::ConInsert => {
                fields.insert(index, self.area.value(2));
                self.int(3) as u32 & limits::TAG_WITH_FIELDS
            }
            _ => {
                fields.remove(index);
                self.int(2) as u32 & limits::TAG_WITH_FIELDS
            }
        };
        if fields.is_empty() {
            return one(Value::nullary(tag));
        }
        let header = Header::con(tag, fields.len() - raws, raws);
        one(self.heap.new_object(header, &fields).value())
    }
}
