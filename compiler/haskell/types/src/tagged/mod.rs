//! `TaggedRecords`: records that need no declaration, typed as in Berthomieu and le Moniès de
//! Sagazan, "A Calculus of Tagged Types".
//!
//! `row` has the types and `unify` their unification. `term` checks the syntax, and leaves a hole
//! for each use of a record. When the module is solved, `flow` finds the shapes that can reach each
//! hole, and `code` fills it with ordinary Core. So lowering knows nothing of these records.

mod code;
mod flow;
mod instances;
mod print;
mod report;
mod row;
mod term;
mod unify;

pub use print::Quantified;
pub use report::FieldMismatch;
pub use row::{Row, is_row, pattern_of, row_of, without_hidden_fields};
pub use unify::fit_rows;

use lazyvm_syntax::Symbol;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What the checker knows of the module's tagged records.
#[derive(Default)]
pub struct Records {
    /// Whether rows have been met. Until then no type has hidden fields that matter.
    pub in_use: bool,
    sites: Vec<code::Site>,
    schemes: flow::Schemes,
    /// By their labels, in alphabetical order.
    shapes: FxHashMap<Vec<Symbol>, Rc<code::Shape>>,
}
