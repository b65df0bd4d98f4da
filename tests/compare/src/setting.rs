//! One way to optimise and run a program, drawn at random.

use fastrand::Rng;
use lazyvm_fleet::{PassSet, Program};
use lazyvm_opt::Effort;
use lazyvm_vm::{Access, Image, Machine, Optimiser, Options, Outcome, Settings, Tier};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Setting {
    pub tier: Tier,
    /// How the offline specialiser first rewrites the program.
    pub specialised: Option<lazyvm_specialise::Options>,
    /// What the optimiser does before the run.
    pub before: Option<lazyvm_opt::Options>,
    /// What it does to each unit of tier 2.
    pub in_units: Option<lazyvm_opt::Options>,
    pub back_end: PassSet,
    pub thresholds: [u32; 2],
    pub most_versions: u8,
    pub jit_sync: bool,
    pub nursery_bytes: Option<usize>,
    pub gc_stress: bool,
    /// This also checks the registers and stack maps of all machine code.
    pub check_facts: bool,
    pub count: bool,
    /// Runs under the heap profiler, which changes the code and the collector's work.
    pub probes: bool,
    pub fuel: Option<u64>,
    pub max_bytes: usize,
    /// Stop each time that it has burnt this much fuel, and go on. See Note [Stops].
    pub slice: Option<u64>,
}

fn one_in(random: &mut Rng, n: u32) -> bool {
    random.u32(..n) == 0
}

/// A number below `limit`, with each order of magnitude as likely as another.
fn any_scale(random: &mut Rng, limit: u64) -> u64 {
    let bits = random.u32(..=limit.max(1).ilog2());
    random.u64(..1 << bits)
}

fn some_of(random: &mut Rng, passes: PassSet) -> PassSet {
    // Out of eight, how often each pass is disabled.
    let odds = [0, 0, 0, 1, 1, 2, 4, 7][random.usize(..8)];
    passes.iter().filter(|_| random.u8(..8) >= odds).collect()
}

fn optimisation(random: &mut Rng) -> lazyvm_opt::Options {
    lazyvm_opt::Options {
        passes: some_of(random, PassSet::ALL),
        effort: [Effort::Quick, Effort::Full][usize::from(!one_in(random, 4))],
        check_facts: random.bool(),
        verify: one_in(random, 8),
    }
}

impl Setting {
    /// For a program that takes about this many steps in the reference evaluator. Sizes and
    /// thresholds are in proportion, so that a short run collects and changes tier too.
    pub fn draw(random: &mut Rng, tier: Tier, is_optimised: bool, steps: u64) -> Setting {
        let has_units = is_optimised && tier == Tier::Auto && random.bool();
        let is_before = is_optimised && (!has_units || one_in(random, 4));
        let jit_sync = !one_in(random, 64);
        let least_nursery_bytes = 8 + steps / 50;
        Setting {
            tier,
            before: is_before.then(|| optimisation(random)),
            in_units: has_units.then(|| optimisation(random)),
            back_end: some_of(random, PassSet::BACK_END),
            thresholds: [(); 2].map(|()| any_scale(random, 4 + steps / 100) as u32),
            most_versions: [0, 1, 1, 2, 6][random.usize(..5)],
            jit_sync,
            nursery_bytes: (!one_in(random, 8))
                .then(|| (least_nursery_bytes + 16 * any_scale(random, 8 + steps / 8)) as usize),
            gc_stress: one_in(random, 3),
            check_facts: !one_in(random, 8),
            count: one_in(random, 16),
            fuel: one_in(random, 16).then_some(u64::MAX),
            max_bytes: 256 << 20,
            probes: one_in(random, 8),
            slice: one_in(random, 6).then(|| 1 + steps / 500 + any_scale(random, steps)),
            // The program is closed, so it is the budget that leaves parts of it dynamic.
            specialised: one_in(random, 8).then(|| lazyvm_specialise::Options {
                marker: None,
                steps: 20 + any_scale(random, (4 * steps).min(100_000)),
                versions: random.usize(1..6),
            }),
        }
    }

    /// As [`Setting::draw`], for a run in which tier 2 soon makes units.
    pub fn draw_for_units(random: &mut Rng, steps: u64) -> Setting {
        Setting {
            in_units: Some(optimisation(random)),
            thresholds: [(); 2].map(|()| any_scale(random, 32) as u32),
            specialised: None,
            ..Setting::draw(random, Tier::Auto, true, steps)
        }
    }

    pub fn optimises(&self) -> bool {
        self.specialised.is_some() || self.before.is_some() || self.in_units.is_some()
    }

    /// Runs a verified executable.
    pub fn run(&self, program: &Program, access: Access) -> Outcome {
        let mut program = match &self.specialised {
            Some(options) => specialise(program, options),
            None => program.clone(),
        };
        let slice = self.slice.filter(|_| self.fuel.is_none());
        if slice.is_some() {
            crate::slices::delay_entry(&mut program);
        }
        if let Some(options) = &self.before {
            optimise(&mut program, options);
        }
        let options = Options {
            tier: self.tier,
            optimiser: (self.in_units)
                .map(|options| Arc::new(move |unit: &mut _| optimise(unit, &options)) as Optimiser),
            back_end: self.back_end,
            on_unit: None,
            jit_sync: self.jit_sync,
            thresholds: self.thresholds,
            most_versions: self.most_versions,
            count: self.count,
            check_facts: self.check_facts,
            burns_fuel: slice.is_some() || self.fuel.is_some(),
            observing: lazyvm_vm::Observing {
                heap: self.probes,
                thunks: self.probes,
                ..Default::default()
            },
        };
        let settings = Settings {
            gc_stress: self.gc_stress,
            nursery_bytes: self.nursery_bytes,
            max_heap_bytes: self.max_bytes,
            max_stack_bytes: self.max_bytes,
            fuel: self.fuel,
            timeout: None,
            schedule: None,
        };
        let slices = slice.zip(crate::slices::delayed_entry(&program));
        let machine = Image::new(Arc::new(program), options)
            .and_then(|image| Machine::new(image, settings, access));
        let mut machine = match machine {
            Ok(machine) => machine,
            Err(stop) => return Outcome::without_stats(stop),
        };
        let exit = match slices {
            Some((fuel, thunk)) => crate::slices::run(&mut machine, thunk, fuel),
            None => machine.start_entry(),
        };
        machine.finish(exit)
    }
}

fn specialise(program: &Program, options: &lazyvm_specialise::Options) -> Program {
    let result = lazyvm_specialise::specialise(program, options).expect("nothing is promised");
    if let Err(error) = lazyvm_fleet::verify(&result.program) {
        panic!("the specialiser broke the program: {error}");
    }
    result.program
}

fn optimise(program: &mut Program, options: &lazyvm_opt::Options) {
    lazyvm_opt::optimise(program, options);
    if let Err(error) = lazyvm_fleet::verify(program) {
        panic!("the optimiser broke the program: {error}");
    }
}
