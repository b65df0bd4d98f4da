//! Stands in for the tiers where there is no JIT.

use crate::base::{Area, Stats, Stop, Tier};
use crate::code::CodeImage;
use crate::exec::{Frames, Mutator, Step};
use crate::generated::Generated;
use crate::observe::Observer;
use lazyvm_gc::Cell;
use std::sync::Arc;

pub fn warm_up() {}

pub struct SharedTiers;

impl SharedTiers {
    pub fn new(_: &CodeImage) -> SharedTiers {
        SharedTiers
    }

    pub fn stats(&self) -> Stats {
        Stats::default()
    }
}

pub enum Jit {}

impl Jit {
    pub fn new(_: &Arc<SharedTiers>, _: Area, _: Tier) -> Result<Option<Jit>, Stop> {
        Ok(None)
    }

    pub fn new_frames(&self) -> Frames {
        match *self {}
    }

    pub fn enter_runtime(&self) -> usize {
        match *self {}
    }

    pub fn indirection(&self) -> usize {
        match *self {}
    }

    pub fn call(
        &mut self,
        _: Cell,
        _: &mut Mutator,
        _: &mut Generated,
        _: &mut Observer,
    ) -> Result<Option<Step>, Stop> {
        match *self {}
    }

    pub fn versions(&self, _: &Mutator) -> Vec<crate::observe::report::Version> {
        match *self {}
    }

    pub fn forget(&mut self, _: &mut Mutator, _: &[Cell]) {
        match *self {}
    }
}
