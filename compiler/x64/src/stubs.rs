//! The routines that join machine code to the runtime.
//!
//! The runtime has one entry, its *service routine*, which runs on the host's
//! stack: `extern "C" fn(machine, cell) -> usize`. It may move the guest's stack
//! and change its pointer. It yields an [`answer`], or an address to jump to.

use crate::asm::{Alu, Asm, Cond, Label, Source, op};
use crate::object::{CONTENTS, FIELD, HEADER};
use crate::regs::{AREA, FLOAT_ARGUMENTS, FLOATS, HEAP, WORDS, indexed, machine, mem};
use iced_x86::Register::{self, *};
use lazyvm_gc::{Header, layout, tag};
use lazyvm_lir::abi::{Helpers, SAVED_WORDS, answer, cell};

const _: () = assert!(SAVED_WORDS == WORDS.len() + FLOATS.len());

/// The stubs as bytes, with the offset of each.
pub struct Stubs {
    pub bytes: Vec<u8>,
    /// `extern "C" fn(area, answer)`: does as if the service routine had given that
    /// answer, and runs machine code until one is [`answer::LEAVE`].
    pub enter: usize,
    pub helpers: Helpers,
    /// The code of [`lazyvm_gc::Cell::INDIRECTION`].
    pub indirection: usize,
    /// The return addresses in the two kinds of preserving frame.
    pub preserved_returns: [usize; 2],
    /// Distinct return addresses for the runtime's own frames. Returning to one asks
    /// for [`cell::RETURN`], with that address back on the stack.
    pub runtime_returns: [usize; 4],
}

impl Stubs {
    pub fn generate() -> Stubs {
        const HOST_SAVED: [Register; 6] = [RBX, RBP, R12, R13, R14, R15];
        let mut asm = Asm::new(false);
        let (leave, jump) = (asm.new_label(), asm.new_label());

        let enter_runtime = asm.here();
        arguments(|register, memory| asm.store(memory, register));
        call_service(&mut asm);
        let answered = asm.here();
        asm.alu(Alu::Cmp, RAX, Source::Imm(answer::LEAVE as i32));
        asm.jump_if(Cond::EQUAL, leave);
        asm.load(RSP, machine::sp());
        asm.load(HEAP, machine::heap_next());
        arguments(|register, memory| asm.load(register, memory));
        asm.jump_if(Cond::ABOVE, jump);
        op!(asm, Retnq);
        asm.bind(jump);
        op!(asm, Jmp_rm64, RAX);

        let enter = asm.here();
        HOST_SAVED
            .iter()
            .for_each(|&register| op!(asm, Push_r64, register));
        // One more word aligns the host's stack for calls.
        op!(asm, Push_r64, RAX);
        asm.mov(AREA, RDI);
        asm.store(machine::host_sp(), RSP);
        asm.mov(RAX, RSI);
        asm.jump(answered);
        asm.bind(leave);
        op!(asm, Pop_r64, RAX);
        HOST_SAVED
            .iter()
            .rev()
            .for_each(|&register| op!(asm, Pop_r64, register));
        // The guest's own return has used up the processor's prediction for this one, and `ret`
        // would put out those of all the host's frames too.
        op!(asm, Pop_r64, RAX);
        op!(asm, Jmp_rm64, RAX);

        // A frame that has preserved its registers takes no results in them.
        let serve = asm.here();
        asm.load(RBX, mem(RSP, 0));
        call_service(&mut asm);
        asm.alu(Alu::Cmp, RAX, Source::Imm(answer::RETURN as i32));
        asm.jump_if(Cond::NOT_EQUAL, answered);
        asm.load(RDX, machine::sp());
        asm.alu(Alu::Cmp, RBX, Source::Mem(mem(RDX, 0)));
        asm.jump_if(Cond::NOT_EQUAL, answered);
        asm.mov(RSP, RDX);
        asm.load(HEAP, machine::heap_next());
        op!(asm, Retnq);

        let preserving = [false, true].map(|floats| preserving_call(&mut asm, serve, floats));
        let runtime_returns = [(); 4].map(|()| {
            let label = asm.here();
            asm.alu(Alu::Sub, RSP, Source::Imm(8));
            asm.load_bits(RAX, cell::RETURN.0.into());
            asm.jump(enter_runtime);
            label
        });

        let indirection = asm.here();
        asm.load(WORDS[0], mem(WORDS[0], 8));
        op!(asm, Retnq);

        let remember = asm.here();
        op!(asm, Mov_rm8_imm8, mem(RAX, layout::WATCH_BYTE), 0);
        asm.load(RDX, machine::remembered());
        asm.store(mem(RDX, 0), RAX);
        asm.alu(Alu::Add, RDX, Source::Imm(8));
        asm.store(machine::remembered(), RDX);
        op!(asm, Retnq);

        let call_leaf = asm.here();
        switch_to_host(&mut asm);
        asm.load(RDX, machine::leaves());
        op!(asm, Call_rm64, indexed(RDX, RAX, 1, 0));
        asm.load(RSP, machine::sp());
        asm.load(HEAP, machine::heap_next());
        op!(asm, Retnq);

        let unbox_big = unbox_big(&mut asm);

        let assembled = asm.assemble([Asm::FIRST_PIECE], 0);
        let at = |label| assembled.offset_of(label);
        Stubs {
            enter: at(enter),
            helpers: Helpers {
                enter_runtime: at(enter_runtime),
                preserve_words: at(preserving[0].0),
                preserve_all: at(preserving[1].0),
                remember: at(remember),
                call_leaf: at(call_leaf),
                unbox_big: at(unbox_big),
            },
            indirection: at(indirection),
            preserved_returns: preserving.map(|labels| at(labels.1)),
            runtime_returns: runtime_returns.map(at),
            bytes: assembled.bytes,
        }
    }
}

/// See [`Helpers::unbox_big`].
fn unbox_big(asm: &mut Asm) -> Label {
    let is_kind = |asm: &mut Asm, kind: Header| {
        op!(asm, Cmp_rm8_imm8, mem(RAX, HEADER), i32::from(kind.0 as u8))
    };
    let (entry, negation, wrong) = (asm.here(), asm.new_label(), asm.new_label());
    op!(asm, Test_AL_imm8, AL, tag::OBJECT as i32);
    asm.jump_if(Cond::EQUAL, wrong);
    is_kind(asm, Header::POSITIVE);
    asm.jump_if(Cond::NOT_EQUAL, negation);
    op!(
        asm,
        Movzx_r32_rm8,
        EDX,
        mem(RAX, HEADER + layout::WATCH_BYTE)
    );
    // `rdx` is 1 to negate the lowest limb, and otherwise 0.
    let signed = asm.here();
    asm.load(RAX, mem(RAX, CONTENTS));
    op!(asm, Neg_rm64, RDX);
    asm.alu(Alu::Xor, RAX, Source::Reg(RDX));
    asm.alu(Alu::Sub, RAX, Source::Reg(RDX));
    op!(asm, Xor_r32_rm32, EDX, EDX);
    op!(asm, Retnq);

    asm.bind(negation);
    is_kind(asm, Header::NEGATION);
    asm.jump_if(Cond::NOT_EQUAL, wrong);
    asm.load(RAX, mem(RAX, FIELD));
    op!(
        asm,
        Movzx_r32_rm8,
        EDX,
        mem(RAX, HEADER + layout::WATCH_BYTE)
    );
    asm.alu(Alu::Xor, RDX, Source::Imm(1));
    asm.jump(signed);

    asm.bind(wrong);
    asm.alu(Alu::Or, RAX, Source::Imm(1));
    op!(asm, Retnq);
    entry
}

/// Goes over to the host's stack, with the machine as the first argument of a C function.
fn switch_to_host(asm: &mut Asm) {
    asm.store(machine::sp(), RSP);
    asm.store(machine::heap_next(), HEAP);
    asm.load(RSP, machine::host_sp());
    asm.load(RDI, machine::this());
}

/// Leaves the stack pointer at the host's stack, and the answer in `rax`.
fn call_service(asm: &mut Asm) {
    switch_to_host(asm);
    op!(asm, Mov_r32_rm32, ESI, EAX);
    op!(asm, Call_rm64, machine::service());
}

/// Visits the registers that carry arguments, each with its place in memory.
fn arguments(mut f: impl FnMut(Register, iced_x86::MemoryOperand)) {
    for (index, &register) in WORDS.iter().enumerate() {
        f(register, machine::word(index));
    }
    for (index, &register) in FLOATS[..FLOAT_ARGUMENTS].iter().enumerate() {
        f(register, machine::float(index));
    }
}

/// Returns the routine's label and that of its inner return address.
fn preserving_call(asm: &mut Asm, serve: Label, floats: bool) -> (Label, Label) {
    let saved = || {
        WORDS
            .iter()
            .chain(if floats { &FLOATS[..] } else { &[] })
            .zip(0..)
    };
    let size = Source::Imm(8 * SAVED_WORDS as i32);
    let entry = asm.here();
    asm.alu(Alu::Sub, RSP, size);
    saved().for_each(|(&register, slot)| asm.store(mem(RSP, 8 * slot), register));
    asm.call(serve);
    let inner = asm.here();
    saved().for_each(|(&register, slot)| asm.load(register, mem(RSP, 8 * slot)));
    asm.alu(Alu::Add, RSP, size);
    op!(asm, Retnq);
    (entry, inner)
}
