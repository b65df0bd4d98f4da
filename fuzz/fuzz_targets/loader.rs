//! Any bytecode is refused, or runs in every tier without a crash.
//!
//! An input is a `.bc` file. Its header is made right, so that changes get past the
//! checksum, and what stood in place of the checksum chooses the settings. The guest
//! is confined: it reaches no file, process or environment, and its streams are memory.

#![no_main]

use fastrand::Rng;
use lazyvm_compare::{Setting, calls, confined, shorten_pauses, spoil};
use lazyvm_fleet::bytecode::{self, MAGIC, VERSION};
use lazyvm_fleet::{Program, verify_executable, with_deep_stack};
use lazyvm_vm::Tier;
use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};

const HEADER_BYTES: usize = 24;
const FUEL: u64 = 1000;
const MAX_BYTES: usize = 512 << 10;

fn load(bytes: &[u8]) -> Option<Program> {
    let payload = bytes.get(HEADER_BYTES..)?;
    let parts: [&[u8]; 5] = [
        &MAGIC,
        &VERSION.to_le_bytes(),
        &(payload.len() as u64).to_le_bytes(),
        &crc32fast::hash(payload).to_le_bytes(),
        payload,
    ];
    let program = bytecode::decode(&parts.concat()).ok()?;
    verify_executable(&program).is_ok().then_some(program)
}

fn run(bytes: &[u8]) {
    _ = bytecode::decode(bytes);
    let Some(mut program) = load(bytes) else {
        return;
    };
    shorten_pauses(&mut program);
    let mut random = Rng::with_seed(bytes[HEADER_BYTES - 1].into());
    let tiers = [
        Tier::Interpreter,
        Tier::Baseline,
        Tier::Optimised,
        Tier::Auto,
    ];
    let optimised = tiers[random.usize(..tiers.len())];
    for tier in tiers {
        let setting = Setting {
            jit_sync: true,
            fuel: Some(FUEL),
            max_bytes: MAX_BYTES,
            ..Setting::draw(&mut random, tier, tier == optimised, FUEL)
        };
        setting.run(&program, confined(std::io::sink()));
    }
}

fuzz_target!(|bytes: &[u8]| with_deep_stack(|| run(bytes)));

/// Most changes of bytes are refused, so some inputs are changed as programs, and some are new.
fn structured(bytes: &[u8], seed: u32) -> Option<Vec<u8>> {
    let mut random = Rng::with_seed(seed.into());
    let program = match random.bool() {
        true => calls::generate(random.u64(..)),
        false => {
            let mut program = load(bytes)?;
            spoil(&mut program, &mut random);
            program
        }
    };
    Some(bytecode::encode(&program))
}

fuzz_mutator!(
    |bytes: &mut [u8], size: usize, max_size: usize, seed: u32| {
        let encoded = seed
            .is_multiple_of(8)
            .then(|| with_deep_stack(|| structured(&bytes[..size], seed)));
        let Some(encoded) = encoded.flatten().filter(|it| it.len() <= max_size) else {
            return fuzzer_mutate(bytes, size, max_size);
        };
        bytes[..encoded.len()].copy_from_slice(&encoded);
        encoded.len()
    }
);
