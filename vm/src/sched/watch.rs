//! The threads whose transactions have retried. See Note [Transactions].

#![deny(unsafe_code)]

use super::{Seat, Sequel, Threads, Wait};
use crate::base::Stop;
use crate::exec::Mutator;
use lazyvm_fleet::Prim;
use lazyvm_gc::Value;
use lazyvm_lir::abi::cell;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Watchers {
    /// By the number of a variable and then by ticket, so that they wake in the order they came.
    seats: BTreeMap<(usize, u64), Seat>,
    /// The ticket of each thread, and the numbers of its variables.
    tickets: FxHashMap<Seat, (u64, Vec<usize>)>,
    last_ticket: u64,
    last_number: usize,
}

impl Threads {
    /// Ends the running thread's transaction, and runs it again once a variable in its log changes.
    pub fn await_change(&mut self, mutator: &mut Mutator, action: Value) -> Result<Sequel, Stop> {
        let watchers = &mut self.watchers;
        watchers.last_ticket += 1;
        let (mut held, mut numbers) = (vec![action], Vec::new());
        for var in mutator.transaction.vars() {
            let number = var.number(&mut watchers.last_number);
            (watchers.seats).insert((number, watchers.last_ticket), self.running);
            numbers.push(number);
            held.push(var.value());
        }
        (watchers.tickets).insert(self.running, (watchers.last_ticket, numbers));
        mutator.transaction.clear();
        self.block(mutator, Wait::Change, &held)
    }

    /// A commit has changed the variable with this number.
    pub fn wake_watchers(&mut self, number: usize) {
        let tickets = (number, 0)..=(number, u64::MAX);
        while let Some((_, &seat)) = self.watchers.seats.range(tickets.clone()).next() {
            self.stop_watching(seat);
            let action = self.table[seat].held[0];
            self.wake(seat, cell::prim(Prim::StmAtomically), &[action]);
        }
    }

    /// Leaves the thread holding only its transaction.
    pub(super) fn stop_watching(&mut self, seat: Seat) {
        let (ticket, numbers) = self.watchers.tickets.remove(&seat).expect("it watches");
        for number in numbers {
            self.watchers.seats.remove(&(number, ticket));
        }
        self.table[seat].held.truncate(1);
    }
}
