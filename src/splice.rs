//! Runs the splices of Template Haskell for the front end, as ordinary guests.

use crate::{Engine, Module};
use lazyvm_haskell::{EXCHANGE, Evaluator};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// How long the splices of one batch may take in all, when the source may be anyone's.
const CONFINED_TIME: Duration = Duration::from_secs(10);

/// Splices have all the access of the process if they are `trusted`, and otherwise none.
pub fn evaluator(trusted: bool) -> Evaluator {
    Arc::new(move |program| {
        lazyvm_fleet::verify(&program).map_err(|cause| cause.to_string())?;
        let instance =
            Module::new(program, Engine::new().tiering(), 0).and_then(|module| match trusted {
                true => module.instance().allow_all().build(),
                false => module.instantiate(),
            });
        let mut instance = instance.map_err(|cause| cause.to_string())?;
        let started = Instant::now();
        Ok(Box::new(move |message| {
            if !trusted {
                let left = CONFINED_TIME
                    .checked_sub(started.elapsed())
                    .ok_or("timed out")?;
                instance.set_timeout(Some(left));
            }
            (instance.call(EXCHANGE, (message,))).map_err(|cause| cause.to_string())
        }))
    })
}
