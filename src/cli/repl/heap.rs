//! Lets `:sprint` look at the values of an instance.

use lazyvm_haskell::{Heap, Seen};
use lazyvm_vm::{Machine, Root, View};

pub struct Values<'m>(pub &'m mut Machine);

impl Heap for Values<'_> {
    type Value = Root;

    fn look(&self, value: &Root) -> Seen {
        match self.0.view(value) {
            View::Float(x) => Seen::Float(x),
            View::Con { tag, .. } => Seen::Constructor(tag),
            _ => (self.0.integer(value)).map_or(Seen::Other, |n| Seen::Integer(n.to_string())),
        }
    }

    fn field(&mut self, value: &Root, index: usize) -> Option<Root> {
        self.0.field(value, index)
    }

    fn raw_field(&self, value: &Root, index: usize) -> Option<u64> {
        self.0.raw_field(value, index)
    }
}
