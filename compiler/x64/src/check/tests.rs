//! The checker accepts what the back end makes, and refuses it once it is damaged.

use super::{Notes, check};
use crate::Compiled;
use crate::emit::{Emitter, Mode};
use iced_x86::{Code as Op, Decoder, DecoderOptions, Instruction, Register};
use lazyvm_fleet::testing::{Size, generate_sized};
use lazyvm_fleet::{Atom, GlobalId, PassSet};
use lazyvm_gc::Cell;
use lazyvm_lir::abi::{DATA_OFFSET, FrameMap, cell};
use lazyvm_lir::{BlockId, Code, Inst, Linker, LowerError, Profiled};

struct Unloaded(u32);

impl Linker for Unloaded {
    fn global(&self, id: GlobalId) -> u32 {
        DATA_OFFSET + 8 * id.0 + 1
    }

    fn cell_of(&self, id: GlobalId) -> Cell {
        Cell(cell::FIRST_FREE.0 + 8 * id.0)
    }

    fn boxed(&mut self, _: Atom) -> Result<u32, LowerError> {
        Ok(2 * DATA_OFFSET + 1)
    }

    fn new_cell(&mut self) -> Result<Cell, LowerError> {
        self.0 += 1;
        Ok(self.cell_of(GlobalId(self.0)))
    }
}

struct Sample<'a> {
    code: &'a Code,
    compiled: Compiled,
    notes: Notes,
}

impl Sample<'_> {
    fn is_accepted(&self) -> bool {
        check(self.code, BlockId::ENTRY, &self.compiled, &self.notes).is_ok()
    }
}

fn each_sample(mut test: impl FnMut(&mut Sample)) {
    let baseline = Mode::Baseline {
        cell: lazyvm_lir::abi::cell::FIRST_FREE,
        profile_offset: DATA_OFFSET,
    };
    for seed in 0..8 {
        let program = generate_sized(seed, Size::Small);
        let mut linker = Unloaded(program.globals.len() as u32);
        for id in program.ids().filter(|&id| program[id].def.body().is_some()) {
            for code in &lazyvm_lir::lower(&program, id, &mut linker, Default::default()).unwrap() {
                let subject = Profiled {
                    code,
                    profile: None,
                };
                let optimised =
                    lazyvm_lir::optimise(subject, BlockId::ENTRY, &[], PassSet::BACK_END);
                let (code, mode) = match seed % 2 {
                    0 => (code, baseline),
                    _ => (&optimised.code, Mode::Optimised(&optimised)),
                };
                let (compiled, notes) = Emitter::new(code, BlockId::ENTRY, mode, true).run();
                check(code, BlockId::ENTRY, &compiled, &notes).unwrap();
                test(&mut Sample {
                    code,
                    compiled,
                    notes,
                });
            }
        }
    }
}

#[test]
fn a_changed_stack_map_is_refused() {
    let changes: [fn(&mut FrameMap) -> Option<()>; 6] = [
        |map| map.vals.get(1..).map(Box::from).map(|rest| map.vals = rest),
        |map| map.vals.last_mut().map(|slot| *slot += 1),
        |map| {
            let unnamed = (0..).find(|slot| !map.vals.contains(slot));
            unnamed.map(|slot| map.vals = [&map.vals[..], &[slot]].concat().into())
        },
        |map| {
            map.size_words
                .checked_add(1)
                .map(|size| map.size_words = size)
        },
        |map| map.next_pc.checked_add(1).map(|pc| map.next_pc = pc),
        |map| map.duty.pinned().first().map(|_| map.pinned[0] += 1),
    ];
    let (mut refused, mut accepted) = (0, 0);
    each_sample(|sample| {
        for index in (0..sample.compiled.frames.len()).step_by(3) {
            let original = sample.compiled.frames[index].1.clone();
            // A check that raises never reads its registers again, so it needs no second copy of a value.
            let is_check = matches!(sample.code.insts[original.pc as usize], Inst::Low(_));
            for change in &changes[usize::from(is_check)..] {
                if change(&mut sample.compiled.frames[index].1).is_some() {
                    *(if sample.is_accepted() {
                        &mut accepted
                    } else {
                        &mut refused
                    }) += 1;
                }
                sample.compiled.frames[index].1 = original.clone();
            }
        }
    });
    // A slot that is added may hold a good copy of a live value.
    assert!(
        refused > 1000 && refused > 500 * accepted,
        "{refused} refused, {accepted} accepted"
    );
}

/// Flips bits in one byte of each instruction that `byte_of` picks, one instruction at a time.
/// Some such changes are harmless, and some only exchange two operands of one primitive.
fn assert_nearly_all_refused(bits: u8, byte_of: impl Fn(&Instruction) -> Option<usize>) {
    let (mut refused, mut accepted) = (0, 0);
    each_sample(|sample| {
        let decoder = Decoder::new(
            64,
            &sample.compiled.bytes[..sample.compiled.code_bytes],
            DecoderOptions::NONE,
        );
        let places = decoder
            .into_iter()
            .filter_map(|i| Some(i.ip() as usize + byte_of(&i)?));
        for at in places.step_by(3).collect::<Vec<_>>() {
            sample.compiled.bytes[at] ^= bits;
            *(if sample.is_accepted() {
                &mut accepted
            } else {
                &mut refused
            }) += 1;
            sample.compiled.bytes[at] ^= bits;
        }
    });
    assert!(
        refused > 50 && refused > 8 * accepted,
        "{refused} refused, {accepted} accepted"
    );
}

#[test]
fn a_spill_or_reload_of_the_wrong_slot_is_refused() {
    assert_nearly_all_refused(8, |i| {
        (i.memory_base() == Register::RSP && i.memory_displ_size() == 1).then(|| i.len() - 1)
    });
}

#[test]
fn a_copy_of_the_wrong_register_is_refused() {
    assert_nearly_all_refused(1, |i| {
        (i.code() == Op::Mov_r64_rm64 && crate::regs::WORDS.contains(&i.op1_register()))
            .then(|| i.len() - 1)
    });
}
