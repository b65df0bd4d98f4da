//! What a seed stands for, and what each run of its programs must do.

use crate::child::Child;
use fastrand::Rng;
use lazyvm_compare::{Setting, phases, spoil};
use lazyvm_fleet::Program;
use lazyvm_fleet::reference::{self, Outcome, Run};
use lazyvm_fleet::testing::{Size, generate_sized};
use lazyvm_vm::{Access, Stats, Stop, Tier};

/// Of 100,000 programs, how many have each size.
pub const SIZES: [(Size, u32); 4] = [
    (Size::Tiny, 99_000),
    (Size::Small, 950),
    (Size::Medium, 48),
    (Size::Large, 2),
];
/// One seed in this many also stands for an ill-kinded program.
const ILL_KINDED: u32 = 10;
/// One tiny program in this many is made for tier 2.
const PHASED: u64 = 8;
const TIERS: [Tier; 4] = [
    Tier::Auto,
    Tier::Interpreter,
    Tier::Baseline,
    Tier::Optimised,
];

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

fn has_phases(seed: u64) -> bool {
    seed % PHASED == PHASED - 1
}

pub fn program_of(seed: u64, size: Size) -> Program {
    match size {
        Size::Tiny if has_phases(seed) => phases::generate(seed),
        _ => generate_sized(seed, size),
    }
}

/// The program of a seed, and perhaps a spoilt copy.
pub fn of_seed(seed: u64, size: Size) -> Vec<Trial> {
    let mut random = random(seed).fork();
    // A new tiny program costs little beside its run, and finds more than a second run would.
    let draw = |trial: &mut Trial, random: &mut Rng| match size {
        Size::Tiny if has_phases(seed) => trial.draw_jit_setting(random),
        Size::Tiny => trial.draw_setting(TIERS[random.usize(..5) % TIERS.len()], random),
        _ => trial.draw_settings(random),
    };
    let mut good = Trial::new(program_of(seed, size), false, 100_000_000);
    assert_eq!(
        good.expected.outcome,
        Outcome::Exit(0),
        "the generator is wrong"
    );
    draw(&mut good, &mut random);
    if random.u32(..ILL_KINDED) != 0 {
        return vec![good];
    }
    let mut program = good.program.clone();
    spoil(&mut program, &mut random);
    let mut bad = Trial::new(program, true, 2 * good.expected.counts.steps + 500);
    draw(&mut bad, &mut random);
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

    /// Adds a run in each tier, and two that move through them. All but the last may be optimised or not.
    pub fn draw_settings(&mut self, random: &mut Rng) {
        TIERS
            .iter()
            .for_each(|&tier| self.draw_setting(tier, random));
        self.draw_jit_setting(random);
    }

    fn draw_jit_setting(&mut self, random: &mut Rng) {
        self.add(Setting::draw_for_units(random, self.expected.counts.steps));
    }

    fn draw_setting(&mut self, tier: Tier, random: &mut Rng) {
        let is_optimised = random.bool();
        self.add(Setting::draw(
            random,
            tier,
            is_optimised,
            self.expected.counts.steps,
        ));
    }

    fn add(&mut self, mut setting: Setting) {
        if self.is_ill_kinded {
            // The machine burns fuel more slowly than the reference evaluator.
            setting.fuel = Some(self.fuel);
            setting.max_bytes = (1 << 20) + 64 * self.fuel as usize;
        }
        self.settings.push(setting);
    }

    /// # Panics
    /// If the run is wrong.
    pub fn check(&self, setting: &Setting, child: &mut Child) -> Stats {
        let (outcome, stdout) = child.capture(|| setting.run(&self.program, Access::of_process()));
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
