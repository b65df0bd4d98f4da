//! Checks the heap after a collection, for `--gc-stress`.

use crate::{Heap, Object, Shape};
use std::ops::Range;

/// Reads as a pointer to nowhere, so that a missed root fails at once.
const POISON: u8 = 0x81;

impl Heap {
    /// Overwrites `garbage`, and panics if any object points to something that is
    /// not one. The old generation is checked often enough to keep a run linear.
    ///
    /// # Safety
    /// A collection must just have emptied the ranges in `garbage`.
    pub(crate) unsafe fn check(&mut self, garbage: [Range<usize>; 2], major: bool) {
        // SAFETY: the caller's promise; survivors and old objects lie end to end.
        unsafe {
            for range in garbage {
                self.unchecked_bytes += range.len();
                (range.start as *mut u8).write_bytes(POISON, range.len());
            }
            self.check_space(self.survivors.clone());
            if major || self.unchecked_bytes * 8 > self.old_bytes() {
                self.unchecked_bytes = 0;
                self.check_space(self.old.start()..self.old_next);
                let large = self
                    .large
                    .iter()
                    .map(|large| Object(large.memory.0.as_ptr().add(1)));
                for object in large.chain(self.constants.iter().copied()) {
                    self.check_object(object);
                }
            }
        }
    }

    unsafe fn check_space(&self, space: Range<usize>) {
        let mut address = space.start;
        while address < space.end {
            let object = Object(address as *mut u64);
            // SAFETY: as in `check`.
            unsafe {
                self.check_object(object);
                address += 8 * object.size_words();
            }
        }
        assert_eq!(
            address, space.end,
            "heap check: an object overruns its space"
        );
    }

    unsafe fn check_object(&self, object: Object) {
        // SAFETY: a target is read only once it is known to be in a live space.
        unsafe {
            assert_ne!(
                object.header().shape(),
                Shape::Forwarded,
                "heap check: {object:?} has no header"
            );
            let (first, count) = object.value_slots();
            for &value in std::slice::from_raw_parts(first, count) {
                let Some(target) = value.as_pointer() else {
                    continue;
                };
                let address = target.address();
                let live = self.survivors.contains(&address)
                    || (self.old.start()..self.old_next).contains(&address)
                    || self.statics.contains(&address)
                    || self
                        .large
                        .iter()
                        .any(|large| large.memory.0.as_ptr().add(1) == target.0);
                assert!(
                    live,
                    "heap check: {object:?} points to freed memory at {target:?}"
                );
                assert_eq!(
                    target.header().is_thunk(),
                    value.as_thunk().is_some(),
                    "heap check: {object:?} points to {target:?} with the wrong tag"
                );
            }
        }
    }
}
