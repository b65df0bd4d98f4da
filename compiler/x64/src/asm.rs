//! Collects instructions in pieces, and joins the pieces in a chosen order.
//!
//! Ordinary instructions are encoded as they come. What depends on the final
//! layout or frame size is kept as a mark between them: branches, which are
//! dropped, inverted or shortened, and the offsets that stack maps need.

use crate::common::{self, Arg};
use crate::regs::{AREA, indexed, is_float, low8, low16, low32};
use iced_x86::{Code as Op, Encoder, IcedError, Instruction, MemoryOperand, Register};
use lazyvm_gc::Cell;
use lazyvm_lir::Reg;
use rustc_hash::FxHashMap;

/// Encodes one instruction: `op!(asm, Add_r64_rm64, a, b)`.
macro_rules! op {
    ($asm:expr, $code:ident $(, $operand:expr)*) => { $crate::asm::op!($asm, (iced_x86::Code::$code) $(, $operand)*) };
    ($asm:expr, ($code:expr)) => { $asm.encode(Ok(iced_x86::Instruction::with($code))) };
    ($asm:expr, ($code:expr), $a:expr) => {{
        let (code, a) = ($code, $a);
        if !$asm.encode_common(code, a.into(), $crate::common::Arg::None) {
            $asm.encode(iced_x86::Instruction::with1(code, a))
        }
    }};
    ($asm:expr, ($code:expr), $a:expr, $b:expr) => {{
        let (code, a, b) = ($code, $a, $b);
        if !$asm.encode_common(code, a.into(), b.into()) {
            $asm.encode(iced_x86::Instruction::with2(code, a, b))
        }
    }};
    ($asm:expr, ($code:expr), $a:expr, $b:expr, $c:expr) => {{
        let instruction = iced_x86::Instruction::with3($code, $a, $b, $c);
        $asm.encode(instruction)
    }};
}
pub(crate) use op;

/// A condition, by its number in the instruction set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cond(u8);

impl Cond {
    pub const OVERFLOW: Cond = Cond(0);
    pub const BELOW: Cond = Cond(2);
    pub const ABOVE_EQUAL: Cond = Cond(3);
    pub const EQUAL: Cond = Cond(4);
    pub const NOT_EQUAL: Cond = Cond(5);
    pub const BELOW_EQUAL: Cond = Cond(6);
    pub const ABOVE: Cond = Cond(7);
    pub const SIGN: Cond = Cond(8);
    pub const LESS: Cond = Cond(12);
    pub const GREATER_EQUAL: Cond = Cond(13);
    pub const LESS_EQUAL: Cond = Cond(14);
    pub const GREATER: Cond = Cond(15);

    pub fn inverse(self) -> Cond {
        Cond(self.0 ^ 1)
    }

    /// The condition that holds with the operands of the comparison exchanged.
    pub fn mirrored(self) -> Cond {
        match self.0 {
            2 | 3 | 6 | 7 => Cond(self.0 ^ 5),
            12..=15 => Cond(self.0 ^ 3),
            _ => self,
        }
    }

    pub fn set(self) -> Op {
        Op::try_from(Op::Seto_rm8 as usize + usize::from(self.0))
            .expect("the sixteen forms are in order")
    }
}

/// The two-operand integer instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alu {
    Add,
    Sub,
    And,
    Or,
    Xor,
    Cmp,
}

impl Alu {
    /// The forms with a register or memory, an 8-bit and a 32-bit second operand.
    fn forms(self) -> [Op; 3] {
        match self {
            Alu::Add => [Op::Add_r64_rm64, Op::Add_rm64_imm8, Op::Add_rm64_imm32],
            Alu::Sub => [Op::Sub_r64_rm64, Op::Sub_rm64_imm8, Op::Sub_rm64_imm32],
            Alu::And => [Op::And_r64_rm64, Op::And_rm64_imm8, Op::And_rm64_imm32],
            Alu::Or => [Op::Or_r64_rm64, Op::Or_rm64_imm8, Op::Or_rm64_imm32],
            Alu::Xor => [Op::Xor_r64_rm64, Op::Xor_rm64_imm8, Op::Xor_rm64_imm32],
            Alu::Cmp => [Op::Cmp_r64_rm64, Op::Cmp_rm64_imm8, Op::Cmp_rm64_imm32],
        }
    }
}

/// The second operand of an integer instruction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    Reg(Register),
    Mem(MemoryOperand),
    Imm(i32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Label(u32);

impl Label {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What the checker is told of a place in the code. See Note [Checking machine code].
#[derive(Clone, Copy, Debug)]
pub enum Note {
    Label(Label),
    /// The next instruction branches to this label.
    Branch(Label),
    /// A jump was dropped, since its label is at this same offset.
    FallsTo(Label),
    /// The LIR instruction with this index starts.
    Step(u32),
    /// A result is in this register, or in the flags if that is `Register::None`.
    Define(Reg, Register),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PieceId(u32);

/// A call or jump through a cell that can become direct, once that cell has its final code.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub offset: u32,
    pub cell: Cell,
    is_jump: bool,
}

impl Link {
    pub const BYTES: usize = 9;

    /// The direct form, for a link that lies at `address`. A call returns to the same place.
    pub fn direct(&self, address: usize, target: usize) -> [u8; Link::BYTES] {
        let displacement = |end: usize| (target.wrapping_sub(address + end) as u32).to_le_bytes();
        if self.is_jump {
            let [a, b, c, d] = displacement(5);
            [0xe9, a, b, c, d, 0xcc, 0xcc, 0xcc, 0xcc]
        } else {
            let [a, b, c, d] = displacement(9);
            [0x0f, 0x1f, 0x40, 0x00, 0xe8, a, b, c, d]
        }
    }
}

/// Code must lie at a multiple of this. The processor fetches and caches instructions in such
/// windows, so the speed of a short loop depends on where it starts in one.
pub const ALIGNMENT: usize = 64;

/// The instructions that do nothing, of each length from one byte.
const NOPS: [&[u8]; 8] = [
    &[0x90],
    &[0x66, 0x90],
    &[0x0f, 0x1f, 0x00],
    &[0x0f, 0x1f, 0x40, 0x00],
    &[0x0f, 0x1f, 0x44, 0x00, 0x00],
    &[0x66, 0x0f, 0x1f, 0x44, 0x00, 0x00],
    &[0x0f, 0x1f, 0x80, 0x00, 0x00, 0x00, 0x00],
    &[0x0f, 0x1f, 0x84, 0x00, 0x00, 0x00, 0x00, 0x00],
];

#[derive(Clone, Copy, Debug)]
enum Mark {
    Label(Label),
    Jump {
        cond: Option<Cond>,
        target: Label,
        /// Where that leads, if all that is there is another jump.
        end: Label,
        near: bool,
    },
    Call(Label),
    /// Makes (-1) or drops (1) the frame.
    Frame(i32),
    Site(u32),
    /// The four bytes before are the distance to the constant of this number.
    Constant(u32),
    Link {
        cell: Cell,
        is_jump: bool,
    },
    Dropped(Label),
    Note(Note),
    /// Pads to a multiple of [`ALIGNMENT`].
    Align,
}

#[derive(Default)]
struct Piece {
    bytes: Vec<u8>,
    /// Each with the number of bytes before it.
    marks: Vec<(u32, Mark)>,
}

pub struct Asm {
    encoder: Encoder,
    /// All that has been emitted, in the order in which it was.
    all: Piece,
    /// For each stretch of that: its piece, its first byte and its first mark.
    stretches: Vec<(PieceId, usize, usize)>,
    piece_count: u32,
    label_count: u32,
    /// The number of each word that is to lie after the code.
    constants: FxHashMap<u64, u32>,
    takes_notes: bool,
}

pub struct Assembled {
    pub bytes: Vec<u8>,
    pub code_bytes: usize,
    /// The offset of each site, with its number.
    pub sites: Vec<(u32, u32)>,
    pub links: Vec<Link>,
    /// Empty unless they were asked for.
    pub notes: Vec<(u32, Note)>,
    labels: Vec<u32>,
}

impl Assembled {
    pub fn offset_of(&self, label: Label) -> usize {
        self.labels[label.0 as usize] as usize
    }
}

impl Asm {
    pub const FIRST_PIECE: PieceId = PieceId(0);

    pub fn new(takes_notes: bool) -> Asm {
        Asm {
            encoder: Encoder::new(64),
            all: Piece {
                bytes: Vec::with_capacity(1024),
                marks: Vec::with_capacity(256),
            },
            stretches: vec![(Asm::FIRST_PIECE, 0, 0)],
            piece_count: 1,
            label_count: 0,
            constants: FxHashMap::default(),
            takes_notes,
        }
    }

    pub fn new_piece(&mut self) -> PieceId {
        self.piece_count += 1;
        PieceId(self.piece_count - 1)
    }

    /// Goes on at the end of `piece`, and returns the piece that it leaves.
    pub fn switch(&mut self, piece: PieceId) -> PieceId {
        let left = self.stretches[self.stretches.len() - 1].0;
        (self.stretches).push((piece, self.all.bytes.len(), self.all.marks.len()));
        left
    }

    pub fn encode_common(&mut self, op: Op, first: Arg, second: Arg) -> bool {
        common::encode(&mut self.all.bytes, op, first, second)
    }

    pub fn encode(&mut self, instruction: Result<Instruction, IcedError>) {
        const EXISTS: &str = "the back end selects only instructions that exist";
        let instruction = instruction.expect(EXISTS);
        self.encoder.set_buffer(std::mem::take(&mut self.all.bytes));
        self.encoder.encode(&instruction, 0).expect(EXISTS);
        self.all.bytes = self.encoder.take_buffer();
        if instruction.memory_base() == Register::RIP {
            self.mark(Mark::Constant(instruction.memory_displacement32()));
        }
    }

    /// A word in memory, for an instruction that has no immediate operand.
    pub fn constant(&mut self, bits: u64) -> MemoryOperand {
        let next = self.constants.len() as u32;
        let number = *self.constants.entry(bits).or_insert(next);
        MemoryOperand::with_base_displ(Register::RIP, number.into())
    }

    fn mark(&mut self, mark: Mark) {
        self.all.marks.push((self.all.bytes.len() as u32, mark));
    }

    pub fn note(&mut self, note: Note) {
        if self.takes_notes {
            self.mark(Mark::Note(note));
        }
    }

    pub fn new_label(&mut self) -> Label {
        self.label_count += 1;
        Label(self.label_count - 1)
    }

    pub fn bind(&mut self, label: Label) {
        self.mark(Mark::Label(label));
    }

    pub fn align(&mut self) {
        self.mark(Mark::Align);
    }

    pub fn here(&mut self) -> Label {
        let label = self.new_label();
        self.bind(label);
        label
    }

    pub fn jump(&mut self, target: Label) {
        self.mark(Mark::Jump {
            cond: None,
            target,
            end: target,
            near: false,
        });
    }

    pub fn jump_if(&mut self, cond: Cond, target: Label) {
        self.mark(Mark::Jump {
            cond: Some(cond),
            target,
            end: target,
            near: false,
        });
    }

    pub fn call(&mut self, target: Label) {
        self.mark(Mark::Call(target));
    }

    pub fn make_frame(&mut self) {
        self.mark(Mark::Frame(-1));
    }

    pub fn drop_frame(&mut self) {
        self.mark(Mark::Frame(1));
    }

    /// Notes that this place is the return address of a site.
    pub fn site(&mut self, number: usize) {
        self.mark(Mark::Site(number as u32));
    }

    /// Calls or jumps through a cell, as a [`Link`].
    pub fn through_cell(&mut self, cell: Cell, is_jump: bool) {
        self.mark(Mark::Link { cell, is_jump });
        op!(self, Mov_r32_imm32, Register::EAX, cell.0);
        self.through_eax(is_jump);
    }

    /// Calls or jumps through the cell in `eax`.
    pub fn through_eax(&mut self, is_jump: bool) {
        op!(
            self,
            (if is_jump { Op::Jmp_rm64 } else { Op::Call_rm64 }),
            indexed(AREA, Register::RAX, 1, 0)
        );
    }

    /// Copies between registers of either class.
    pub fn mov(&mut self, to: Register, from: Register) {
        match (is_float(to), is_float(from)) {
            _ if to == from => {}
            (false, false) => op!(self, Mov_r64_rm64, to, from),
            (true, true) => op!(self, Movaps_xmm_xmmm128, to, from),
            (true, false) => op!(self, Movq_xmm_rm64, to, from),
            (false, true) => op!(self, Movq_rm64_xmm, to, from),
        }
    }

    pub fn load(&mut self, to: Register, from: MemoryOperand) {
        op!(
            self,
            (if is_float(to) {
                Op::Movsd_xmm_xmmm64
            } else {
                Op::Mov_r64_rm64
            }),
            to,
            from
        );
    }

    pub fn store(&mut self, to: MemoryOperand, from: Register) {
        op!(
            self,
            (if is_float(from) {
                Op::Movsd_xmmm64_xmm
            } else {
                Op::Mov_rm64_r64
            }),
            to,
            from
        );
    }

    /// Loads some bytes, with zeros above them.
    pub fn load_part(&mut self, to: Register, from: MemoryOperand, width_bytes: u8) {
        match width_bytes {
            1 => op!(self, Movzx_r32_rm8, low32(to), from),
            2 => op!(self, Movzx_r32_rm16, low32(to), from),
            4 if is_float(to) => op!(self, Movss_xmm_xmmm32, to, from),
            4 => op!(self, Mov_r32_rm32, low32(to), from),
            _ => self.load(to, from),
        }
    }

    /// Stores the low bytes of a register.
    pub fn store_part(&mut self, to: MemoryOperand, from: Register, width_bytes: u8) {
        match width_bytes {
            1 => op!(self, Mov_rm8_r8, to, low8(from)),
            2 => op!(self, Mov_rm16_r16, to, low16(from)),
            4 if is_float(from) => op!(self, Movss_xmmm32_xmm, to, from),
            4 => op!(self, Mov_rm32_r32, to, low32(from)),
            _ => self.store(to, from),
        }
    }

    pub fn lea(&mut self, to: Register, address: MemoryOperand) {
        op!(self, Lea_r64_m, to, address);
    }

    /// Leaves the flags alone.
    pub fn load_bits(&mut self, to: Register, bits: u64) {
        if is_float(to) && bits == 0 {
            op!(self, Xorps_xmm_xmmm128, to, to);
        } else if is_float(to) {
            let constant = self.constant(bits);
            self.load(to, constant);
        } else if let Ok(low) = u32::try_from(bits) {
            op!(self, Mov_r32_imm32, low32(to), low);
        } else if let Ok(low) = i32::try_from(bits as i64) {
            op!(self, Mov_rm64_imm32, to, low);
        } else {
            op!(self, Mov_r64_imm64, to, bits);
        }
    }

    /// May use `rdx`.
    pub fn store_bits(&mut self, to: MemoryOperand, bits: u64) {
        if let Ok(low) = i32::try_from(bits as i64) {
            op!(self, Mov_rm64_imm32, to, low);
        } else {
            self.load_bits(Register::RDX, bits);
            self.store(to, Register::RDX);
        }
    }

    pub fn alu(&mut self, alu: Alu, to: Register, source: Source) {
        let [general, short, long] = alu.forms();
        match source {
            Source::Reg(register) => op!(self, (general), to, register),
            Source::Mem(memory) => op!(self, (general), to, memory),
            Source::Imm(0) if alu == Alu::Cmp => op!(self, Test_rm64_r64, to, to),
            Source::Imm(n) => op!(
                self,
                (if i8::try_from(n).is_ok() { short } else { long }),
                to,
                n
            ),
        }
    }

    /// Joins the pieces in this order.
    pub fn assemble(
        mut self,
        order: impl IntoIterator<Item = PieceId>,
        frame_bytes: usize,
    ) -> Assembled {
        self.switch(Asm::FIRST_PIECE);
        let mut ranks = vec![None; self.piece_count as usize];
        (order.into_iter().zip(0_u32..)).for_each(|(id, rank)| ranks[id.0 as usize] = Some(rank));
        let ranked = self.stretches.iter().zip(0..self.stretches.len() - 1);
        let mut ranked =
            Vec::from_iter(ranked.filter_map(|(it, index)| Some((ranks[it.0.0 as usize]?, index))));
        ranked.sort_unstable();
        let emitted = std::mem::take(&mut self.all);
        let mut all = Piece {
            bytes: Vec::with_capacity(emitted.bytes.len()),
            marks: Vec::with_capacity(emitted.marks.len()),
        };
        for (_, index) in ranked {
            let ((_, byte, mark), end) = (self.stretches[index], self.stretches[index + 1]);
            let shift = all.bytes.len().wrapping_sub(byte) as u32;
            let marks = emitted.marks[mark..end.2].iter();
            (all.marks).extend(marks.map(|&(offset, mark)| (offset.wrapping_add(shift), mark)));
            all.bytes.extend(&emitted.bytes[byte..end.1]);
        }
        all.fall_through();
        all.thread_jumps(self.label_count);
        let frame = [
            Op::Sub_rm64_imm8,
            Op::Add_rm64_imm8,
            Op::Sub_rm64_imm32,
            Op::Add_rm64_imm32,
        ];
        let frame = [0, 1].map(|form| {
            if frame_bytes > 0 {
                op!(
                    self,
                    (frame[form + if frame_bytes < 128 { 0 } else { 2 }]),
                    Register::RSP,
                    frame_bytes as i32
                );
            }
            std::mem::take(&mut self.all.bytes)
        });
        let labels = all.relax(self.label_count, frame[0].len() as u32);
        all.finish(labels, &frame, &self.constants, self.takes_notes)
    }
}

impl Mark {
    fn note(self) -> Option<Note> {
        match self {
            Mark::Label(label) => Some(Note::Label(label)),
            Mark::Jump { target, .. } => Some(Note::Branch(target)),
            Mark::Dropped(target) => Some(Note::FallsTo(target)),
            Mark::Note(note) => Some(note),
            _ => None,
        }
    }

    /// For a mark at offset `here` of the finished code.
    fn size_bytes(self, here: u32, frame_size_bytes: u32) -> u32 {
        match self {
            Mark::Align => here.next_multiple_of(ALIGNMENT as u32) - here,
            Mark::Jump { near: false, .. } => 2,
            Mark::Jump { cond: Some(_), .. } => 6,
            Mark::Jump { .. } | Mark::Call(_) => 5,
            Mark::Frame(_) => frame_size_bytes,
            _ => 0,
        }
    }
}

impl Piece {
    /// Drops each jump to the next instruction, and inverts each branch over a jump.
    fn fall_through(&mut self) {
        for index in 0..self.marks.len() {
            let (
                offset,
                Mark::Jump {
                    cond: None, target, ..
                },
            ) = self.marks[index]
            else {
                continue;
            };
            let is_next = |marks: &[(u32, Mark)], label| {
                (marks[index + 1..].iter())
                    .filter(|&&(at, mark)| {
                        at != offset || !matches!(mark, Mark::Note(_) | Mark::Align)
                    })
                    .map_while(|&(at, mark)| match mark {
                        Mark::Label(found) if at == offset => Some(found),
                        _ => None,
                    })
                    .any(|found| found == label)
            };
            if is_next(&self.marks, target) {
                self.marks[index].1 = Mark::Dropped(target);
            } else if let Some(&(
                at,
                Mark::Jump {
                    cond: Some(cond),
                    target: over,
                    ..
                },
            )) = self.marks[..index].last()
                && at == offset
                && is_next(&self.marks, over)
            {
                self.marks[index - 1].1 = Mark::Jump {
                    cond: Some(cond.inverse()),
                    target,
                    end: target,
                    near: false,
                };
                self.marks[index].1 = Mark::Dropped(over);
            }
        }
    }

    /// Sends each jump that leads to another straight to the end of that.
    fn thread_jumps(&mut self, label_count: u32) {
        const LONGEST_CHAIN: usize = 4;
        let mut onward = vec![None; label_count as usize];
        let mut jump = None;
        for &(offset, mark) in self.marks.iter().rev() {
            match mark {
                Mark::Jump {
                    cond: None, target, ..
                } => jump = Some((offset, target)),
                // A call of the code must pass its first bytes, which may be overwritten.
                Mark::Label(label) if offset > 0 => {
                    onward[label.index()] = jump.filter(|it| it.0 == offset).map(|it| it.1)
                }
                Mark::Note(_) | Mark::Dropped(_) => {}
                _ => jump = None,
            }
        }
        for (_, mark) in &mut self.marks {
            if let Mark::Jump { end, .. } = mark {
                let chain = std::iter::successors(Some(*end), |label| onward[label.index()]);
                *end = chain.take(LONGEST_CHAIN).last().unwrap_or(*end);
            }
        }
    }

    /// Lengthens jumps until all reach, and returns the offsets of the labels.
    fn relax(&mut self, label_count: u32, frame_size_bytes: u32) -> Vec<u32> {
        /// Each round may lengthen just one jump, so after this many all are lengthened.
        const PATIENT_ROUNDS: u32 = 16;
        let (mut labels, mut round) = (vec![0; label_count as usize], 0);
        loop {
            round += 1;
            let mut added = 0;
            for &(offset, mark) in &self.marks {
                if let Mark::Label(label) = mark {
                    labels[label.0 as usize] = offset + added;
                }
                added += mark.size_bytes(offset + added, frame_size_bytes);
            }
            let (mut added, mut changed) = (0, false);
            for (offset, mark) in &mut self.marks {
                added += mark.size_bytes(*offset + added, frame_size_bytes);
                if let Mark::Jump {
                    end: target,
                    near: near @ false,
                    ..
                } = mark
                {
                    *near = i8::try_from(
                        i64::from(labels[target.0 as usize]) - i64::from(*offset + added),
                    )
                    .is_err()
                        || round > PATIENT_ROUNDS;
                    changed |= *near;
                }
            }
            if !changed {
                return labels;
            }
        }
    }

    fn finish(
        self,
        labels: Vec<u32>,
        frame: &[Vec<u8>; 2],
        constants: &FxHashMap<u64, u32>,
        takes_notes: bool,
    ) -> Assembled {
        let mut bytes = Vec::with_capacity(self.bytes.len() + 4 * self.marks.len());
        let (mut sites, mut links, mut copied) = (Vec::new(), Vec::new(), 0);
        let (mut notes, mut uses) = (Vec::new(), Vec::new());
        for (offset, mark) in self.marks {
            bytes.extend(&self.bytes[copied..offset as usize]);
            copied = offset as usize;
            let here = bytes.len() as u32;
            if takes_notes {
                notes.extend(mark.note().map(|note| (here, note)));
            }
            let mut branch = |opcode: &[u8], target: Label, width: usize| {
                let end = here + (opcode.len() + width) as u32;
                bytes.extend(opcode);
                bytes.extend(&labels[target.0 as usize].wrapping_sub(end).to_le_bytes()[..width]);
            };
            match mark {
                Mark::Jump {
                    cond: None,
                    end: target,
                    near: false,
                    ..
                } => branch(&[0xeb], target, 1),
                Mark::Jump {
                    cond: None,
                    end: target,
                    near: true,
                    ..
                } => branch(&[0xe9], target, 4),
                Mark::Jump {
                    cond: Some(cond),
                    end: target,
                    near: false,
                    ..
                } => branch(&[0x70 + cond.0], target, 1),
                Mark::Jump {
                    cond: Some(cond),
                    end: target,
                    near: true,
                    ..
                } => branch(&[0x0f, 0x80 + cond.0], target, 4),
                Mark::Call(target) => branch(&[0xe8], target, 4),
                Mark::Frame(direction) => bytes.extend(&frame[usize::from(direction > 0)]),
                Mark::Constant(number) => uses.push((here as usize, number as usize)),
                Mark::Site(number) => sites.push((here, number)),
                Mark::Link { cell, is_jump } => links.push(Link {
                    offset: here,
                    cell,
                    is_jump,
                }),
                Mark::Align => {
                    let mut missing = mark.size_bytes(here, 0) as usize;
                    while let Some(nop) = NOPS[..missing.min(NOPS.len())].last() {
                        bytes.extend(*nop);
                        missing -= nop.len();
                    }
                }
                Mark::Label(_) | Mark::Dropped(_) | Mark::Note(_) => {}
            }
        }
        bytes.extend(&self.bytes[copied..]);
        let (code_bytes, pool) = (bytes.len(), bytes.len().next_multiple_of(8));
        if !constants.is_empty() {
            bytes.resize(pool + 8 * constants.len(), 0xcc);
        }
        for (bits, &number) in constants {
            bytes[pool + 8 * number as usize..][..8].copy_from_slice(&bits.to_le_bytes());
        }
        for (end, number) in uses {
            let distance = (pool + 8 * number - end) as u32;
            bytes[end - 4..end].copy_from_slice(&distance.to_le_bytes());
        }
        Assembled {
            bytes,
            code_bytes,
            sites,
            links,
            notes,
            labels,
        }
    }
}
