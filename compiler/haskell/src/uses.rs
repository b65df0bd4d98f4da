//! What one module has read in the interfaces of others.
//!
//! Note [Recompilation]
//! Compiling a module is a function of its text and of the answers to the questions that it
//! asks about other modules. So the questions are stored with the result, each with a hash of
//! its answer, and the result stands for as long as they get the same answers. They are asked
//! again in their first order, up to the first that differs. Each then concerns a module that a
//! fresh compile would reach too, and which is therefore finished. An answer may be that there
//! is no such name or instance. Staging does the same with the static parts that it imports.

use std::cell::RefCell;

use lazyvm_cache::Key;
use lazyvm_syntax::Symbol;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::table::{Table, from_bytes, to_bytes};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Question {
    Entry,
    /// All the entries whose keys start thus.
    Prefix,
}

type Use<'a> = (Symbol, Question, &'a [u8], Key);

#[derive(Default)]
pub(crate) struct Recorder(RefCell<Record>);

#[derive(Default)]
struct Record {
    asked: FxHashSet<(Symbol, Question, Vec<u8>)>,
    encoded: Vec<u8>,
}

impl Recorder {
    pub fn record(&self, home: Symbol, interface: Table, question: Question, key: &[u8]) {
        let mut record = self.0.borrow_mut();
        if record.asked.insert((home, question, key.to_vec())) {
            let used: Use = (home, question, key, answer(interface, question, key));
            record.encoded.extend(to_bytes(&used));
        }
    }

    /// The questions so far, as a list of [`Use`].
    pub fn encode(&self) -> Vec<u8> {
        let record = self.0.borrow();
        [&to_bytes(&record.asked.len())[..], &record.encoded].concat()
    }
}

/// Whether each of the encoded questions has the answer that it had.
pub(crate) fn still_hold<'a>(uses: &[u8], interface: impl Fn(Symbol) -> Option<Table<'a>>) -> bool {
    let uses: Vec<Use> = from_bytes(uses);
    uses.into_iter().all(|(home, question, key, expected)| {
        interface(home).is_some_and(|table| answer(table, question, key) == expected)
    })
}

fn answer(interface: Table, question: Question, key: &[u8]) -> Key {
    match question {
        Question::Entry => Key::of(interface.get(key)),
        Question::Prefix => Key::of(Vec::from_iter(interface.with_prefix(key))),
    }
}
