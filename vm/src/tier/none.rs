//! Stands in for the tiers where there is no JIT.

use crate::area::Area;
use crate::frame::Returns;
use crate::machine::{Machine, Step};
use crate::options::{Stats, Stop, Tier};
use lazyvm_gc::Cell;

pub fn warm_up() {}

#[derive(Default)]
pub struct Compiler {}

#[derive(Default)]
pub struct Products {}

#[derive(Default)]
pub struct Record {
    pub stats: Stats,
}

#[derive(Default)]
pub struct Progress {
    pub replaces: Option<Cell>,
}

pub enum Jit {}

impl Jit {
    pub fn new(_: Area, _: Tier) -> Result<Option<Jit>, Stop> {
        Ok(None)
    }

    pub fn returns(&self) -> Returns {
        match *self {}
    }

    pub fn enter_runtime(&self) -> usize {
        match *self {}
    }

    pub fn indirection(&self) -> usize {
        match *self {}
    }

    pub fn largest_frame_bytes(&self) -> usize {
        match *self {}
    }
}

impl Machine {
    pub(crate) fn call_compiled(&mut self, _: Cell) -> Result<Option<Step>, Stop> {
        Ok(None)
    }

    pub(crate) fn free_machine_code(&mut self, _: &[Cell]) {}

    pub(crate) fn run_native(&mut self, _: usize) -> Result<(), Stop> {
        unreachable!("there is no machine code")
    }
}
