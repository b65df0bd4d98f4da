//! How a run has ended.

use crate::base::{Stats, Stop};
use crate::observe::{Profile, Trace};

#[derive(Clone, Debug)]
pub struct Outcome {
    pub stop: Stop,
    pub stats: Stats,
    /// Of the exception that ended the run, if one did.
    pub trace: Trace,
    pub profile: Option<Box<Profile>>,
}

impl Outcome {
    pub fn without_stats(stop: Stop) -> Outcome {
        Outcome {
            stop,
            stats: Stats::default(),
            trace: Default::default(),
            profile: None,
        }
    }
}
