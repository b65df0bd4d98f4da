//! What a seed stands for, and what each run of its programs must do.

use crate::child::Child;
use fastrand::Rng;
use lazyvm_compare::{Setting, spoil};
use lazyvm_fleet::Program;
use lazyvm_fleet::reference::{self, Outcome, Run};
use lazyvm_fleet::testing::{Size, generate_sized};
use lazyvm_vm::{Stats, Stop, Tier};

/// Of 10,000 programs, how many have each size.
pub const SIZES: [(Size, u32); 4] = [
    (Size::Tiny, 9_680),
    (Size::Small, 300),
    (Size::Medium, 19),
    (Size::Large, 1),
];
/// One seed in this many also stands for an ill-kinded program.
const ILL_KINDED: u32 = 10;
const TIERS: [Tier; 3] = [Tier::Interpreter, Tier::Baseline, Tier::Optimised];

/// A program, with what the reference evaluator made of it, and the ways to run it.
pub struct Trial {
    pub program: Program,
    pub is_ill_kinded: bool,
    pub fuel: u64,
    pub expected: Run,
    pub settings: Vec<Setting>,
}

/// Unlike the seed itself, this is not what the generator draws from.
fn random(seed: u64) -> Rng {
    Rng::with_seed(!seed)
}

pub fn size_of(seed: u64) -> Size {
    let mut lot = random(seed).u32(..SIZES.iter().map(|size| size.1).sum::<u32>());
    for (size, share) in SIZES {
        match lot.checked_sub(share) {
            Some(rest) => lot = rest,
            None => return size,
        }
    }
    unreachable!("the lot is below the sum of the shares")
}

/// The program of a seed, and perhaps a spoilt copy.
pub fn of_seed(seed: u64, size: Size) -> Vec<Trial> {
    let mut random = random(seed).fork();
    let mut good = Trial::new(generate_sized(seed, size), false, 100_000_000);
    assert_eq!(
        good.expected.outcome,
        Outcome::Exit(0),
        "the generator is wrong"
    );
    good.draw_settings(&mut random);
    if random.u32(..ILL_KINDED) != 0 {
        return vec![good];
    }
    let mut program = good.program.clone();
    spoil(&mut program, &mut random);
    let mut bad = Trial::new(program, true, 2 * good.expected.counts.steps + 500);
    bad.draw_settings(&mut random);
    vec![good, bad]
}

impl Trial {
    pub fn new(program: Program, is_ill_kinded: bool, fuel: u64) -> Trial {
        let options = reference::Options {
            fuel,
            ..Default::default()
        };
        Trial {
            expected: reference::run(&program, &options),
            program,
            is_ill_kinded,
            fuel,
            settings: Vec::new(),
        }
    }

    /// Adds a run that moves through the tiers, and one that stays in one. One of them is optimised.
    pub fn draw_settings(&mut self, random: &mut Rng) {
        let (fixed, is_optimised) = (TIERS[random.usize(..TIERS.len())], random.bool());
        for (tier, is_optimised) in [(Tier::Auto, !is_optimised), (fixed, is_optimised)] {
            let mut setting = Setting::draw(random, tier, is_optimised, self.expected.counts.steps);
            if self.is_ill_kinded {
                // The machine burns fuel more slowly than the reference evaluator.
                setting.fuel = Some(self.fuel);
                setting.max_bytes = (1 << 20) + 64 * self.fuel as usize;
            }
            self.settings.push(setting);
        }
    }

    /// # Panics
    /// If the run is wrong.
    pub fn check(&self, setting: &Setting, child: &mut Child) -> Stats {
        let (outcome, stdout) = child.capture(|| setting.run(&self.program));
        let [actual, expected] =
            [&stdout, &self.expected.stdout].map(|s| String::from_utf8_lossy(s));
        let stop = outcome.stop;
        match &self.expected.outcome {
            // A broken promise lets the optimiser change the result.
            _ if self.is_ill_kinded && setting.optimises() => {}
            &Outcome::Exit(status) => {
                assert_eq!(stop, Stop::Exit(status as i32), "it ends otherwise");
                assert_eq!(actual, expected, "the output differs");
            }
            Outcome::Uncaught(_) => {
                assert!(matches!(stop, Stop::Uncaught(_)), "it ends with: {stop}");
                assert_eq!(actual, expected, "the output before an exception differs");
            }
            // A collection can turn a thunk into its value, and so hide a fault.
            Outcome::Fault(_) => assert!(
                actual.starts_with(&*expected),
                "the output before a fault is {actual:?}, not {expected:?}"
            ),
            Outcome::OutOfFuel | Outcome::Unsupported(_) => {}
        }
        outcome.stats
    }
}
