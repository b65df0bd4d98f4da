//! Numbers the places and constructors that the heap profiler tells apart. See Note [Probes].

use lazyvm_fleet::Place;
use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::sync::Arc;

#[derive(Default)]
pub struct Sites {
    pub places: Numbering<Place>,
    pub labels: Numbering<Arc<str>>,
}

/// Numbers things from 1. Those that come too late for a number share 0.
pub struct Numbering<T> {
    things: Vec<T>,
    numbers: FxHashMap<T, u16>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Numbering {
            things: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    pub fn number(&mut self, thing: T, most: u16) -> u16 {
        *self.numbers.entry(thing).or_insert_with_key(|thing| {
            if self.things.len() == most.into() {
                return 0;
            }
            self.things.push(thing.clone());
            self.things.len() as u16
        })
    }

    pub fn last_number(&self) -> u16 {
        self.things.len() as u16
    }

    pub fn get(&self, number: u16) -> Option<&T> {
        self.things.get(usize::from(number).checked_sub(1)?)
    }
}
