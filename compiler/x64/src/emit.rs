//! Walks a code's blocks, each after its forward predecessors, and settles the
//! allocator's state where paths join. See Note [Allocation along paths].

use crate::asm::{Asm, Cond, Label, Note, PieceId, op};
use crate::check::Notes;
use crate::moves::{Location, place_location};
use crate::regs::{area, machine, mem};
use crate::state::{State, slot_memory};
use crate::{Compiled, layout};
use iced_x86::Register::{self, RAX};
use lazyvm_gc::{Cell, layout::CELL_OFFSET};
use lazyvm_lir::abi::SAVED_WORDS;
use lazyvm_lir::abi::{FrameMap, HEAT_OFFSET, Places, cell};
use lazyvm_lir::{
    BlockId, CLOSURE, Callee, Code, Duty, Inst, LiveSet, Operand, Optimised, Profile, Reg, Source,
};
use smallvec::SmallVec;

#[derive(Clone, Copy)]
pub enum Mode<'a> {
    /// See [`crate::Tier::Baseline`].
    Baseline { cell: Cell, profile_offset: u32 },
    /// For the code that this holds.
    Optimised(&'a Optimised),
}

pub struct BlockInfo {
    pub label: Label,
    piece: PieceId,
    /// The state on entry, once it is settled.
    pub state: Option<State>,
    /// The jumps here that wait for that.
    edges: Vec<Edge>,
    likeliest_successor: Option<BlockId>,
}

struct Edge {
    piece: PieceId,
    state: State,
    args: Box<[Operand]>,
    weight: u64,
}

pub struct Emitter<'a> {
    pub code: &'a Code,
    pub entry: BlockId,
    pub mode: Mode<'a>,
    pub asm: Asm,
    /// Where a call of this code starts.
    pub start: Label,
    pub blocks: Vec<BlockInfo>,
    pub weights: Vec<u64>,
    pub state: State,
    /// Registers that the current instruction is using.
    pub pinned: Vec<Register>,
    pub frame_words: usize,
    /// Each with whether the frame exists there.
    pub sites: Vec<(FrameMap, bool)>,
    pub block: BlockId,
    pub block_start: usize,
    pub pc: usize,
    /// For each instruction of the block, what it mentions that is dead after it.
    pub dying: Vec<SmallVec<[Reg; 4]>>,
    /// The previous instruction, an `eval` of this value, left its test to the current one.
    pub unforced: Option<Reg>,
    /// The previous instruction, a `value.peek`, left its work to the current one.
    pub unpeeked: bool,
    /// The previous instruction left its `Bool` in the flags.
    pub flags: Option<Cond>,
    /// Slow paths, which go after all blocks.
    cold: Vec<PieceId>,
    cold_depth: usize,
    /// The code that reports a fault, for each cell that an instruction may stand for.
    faults: SmallVec<[(Cell, Label); 2]>,
    /// Whether to fill [`Compiled::steps`], which needs notes.
    pub maps_steps: bool,
}

impl<'a> Emitter<'a> {
    pub fn new(code: &'a Code, entry: BlockId, mode: Mode<'a>, takes_notes: bool) -> Emitter<'a> {
        let mut asm = Asm::new(takes_notes);
        let blocks = (code.blocks.iter())
            .map(|_| BlockInfo {
                label: asm.new_label(),
                piece: asm.new_piece(),
                state: None,
                edges: Vec::new(),
                likeliest_successor: None,
            })
            .collect();
        Emitter {
            code,
            entry,
            mode,
            start: asm.here(),
            asm,
            blocks,
            weights: Vec::new(),
            state: State::default(),
            pinned: Vec::new(),
            frame_words: 0,
            sites: Vec::new(),
            block: entry,
            block_start: 0,
            pc: code.block(entry).range.start,
            dying: Vec::new(),
            unforced: None,
            unpeeked: false,
            flags: None,
            cold: Vec::new(),
            cold_depth: 0,
            faults: SmallVec::new(),
            maps_steps: false,
        }
    }

    pub fn optimising(&self) -> bool {
        matches!(self.mode, Mode::Optimised(_))
    }

    /// What the current instruction stands for, in optimised code.
    pub fn origin(&self) -> Option<Source> {
        match self.mode {
            Mode::Optimised(optimised) => Some(optimised.sources[self.pc]),
            Mode::Baseline { .. } => None,
        }
    }

    pub fn run(mut self) -> (Compiled, Notes) {
        let (code, optimising) = (self.code, self.optimising());
        let mut order = code.postorder(self.entry, |block| block.cell.is_some() && !optimising);
        order.reverse();
        let counts = match self.mode {
            Mode::Optimised(optimised) => optimised.counts.as_deref(),
            Mode::Baseline { .. } => None,
        };
        self.weights = layout::weights(code, &order, counts);
        for &id in &order {
            self.blocks[id.index()].likeliest_successor = self.heaviest_successor(code.exit(id));
        }
        self.prologue();
        let mut live = LiveSet::new(code);
        for &id in &order {
            self.block(id, &mut live);
        }
        let blocks = layout::arrange(code, &order, &self.weights)
            .into_iter()
            .map(|id| self.blocks[id.index()].piece);
        let pieces = std::iter::once(Asm::FIRST_PIECE)
            .chain(blocks)
            .chain(self.cold.iter().copied());
        let assembled = self.asm.assemble(pieces, 8 * self.frame_words);
        let mut sites: Vec<_> = self.sites.into_iter().map(Some).collect();
        let frames = assembled.sites.iter().map(|&(offset, number)| {
            let (mut map, framed) = sites[number as usize]
                .take()
                .expect("each site is marked once");
            map.size_words += if framed { self.frame_words as u32 } else { 0 };
            (offset, map)
        });
        let steps = assembled
            .notes
            .iter()
            .filter_map(|&(offset, note)| match note {
                Note::Step(pc) if self.maps_steps => Some((offset, pc)),
                _ => None,
            });
        let compiled = Compiled {
            steps: steps.collect(),
            frames: frames.collect(),
            bytes: assembled.bytes,
            code_bytes: assembled.code_bytes,
            links: if optimising {
                assembled.links
            } else {
                Vec::new()
            },
            frame_bytes: 8 * (self.frame_words + SAVED_WORDS + 3),
        };
        let labels = self.blocks.iter().map(|block| block.label);
        let notes = Notes {
            blocks: labels.filter(|_| !assembled.notes.is_empty()).collect(),
            list: assembled.notes,
            start: self.start,
            counted: match self.mode {
                Mode::Baseline { cell, .. } => Some(cell),
                Mode::Optimised(_) => None,
            },
        };
        (compiled, notes)
    }

    fn prologue(&mut self) {
        if let Mode::Baseline { cell, .. } = self.mode {
            let hot = self.slow_path(|this| this.leave_for(cell));
            op!(self.asm, Sub_rm32_imm8, area(HEAT_OFFSET + cell.0), 1);
            self.asm.jump_if(Cond::SIGN, hot);
        }
        let block = self.code.block(self.entry);
        self.receive(self.code.params_at(self.entry), |reg| {
            block.live_in.binary_search(&reg).is_ok()
        });
        let info = &mut self.blocks[self.entry.index()];
        info.state = Some(self.state.clone());
        self.asm.jump(info.label);
    }

    /// Takes arguments or results from their places. Every register must be free.
    pub fn receive(&mut self, regs: &[Reg], needed: impl Fn(Reg) -> bool) {
        let mut places = Places::default();
        for &reg in regs {
            match place_location(places.next(reg.rep())) {
                _ if !needed(reg) => {}
                Location::Register(register) => self.state.held.push((register, reg)),
                from => {
                    let slot = self.new_slot(reg);
                    self.move_to(Location::Memory(slot), from);
                }
            }
        }
    }

    fn block(&mut self, id: BlockId, live: &mut LiveSet) {
        let code = self.code;
        let range = code.block(id).range.clone();
        if self.blocks[id.index()].state.is_none() {
            self.settle(id);
        }
        let info = &mut self.blocks[id.index()];
        // Entered at an inner loop, the walk meets the outer loop's blocks out of order,
        // so a later block may jump back to any join point, not only to a loop header.
        let state = if code.block(id).is_loop || code.block(self.entry).is_loop {
            info.state.clone()
        } else {
            info.state.take()
        };
        self.state = state.expect("just settled");
        let label = info.label;
        self.asm.switch(info.piece);
        if self.is_busy_loop(id) {
            self.asm.align();
        }
        self.asm.bind(label);
        if let Mode::Baseline { profile_offset, .. } = self.mode {
            op!(
                self.asm,
                Inc_rm32,
                area(profile_offset + Profile::block_offset(id))
            );
        }

        live.start_after(code, id);
        self.dying.clear();
        for inst in code.insts[range.clone()].iter().rev() {
            let mut dying = SmallVec::new();
            let mut note = |reg| dying.extend((!live.contains(reg)).then_some(reg));
            inst.operands(|operand| operand.as_reg().into_iter().for_each(&mut note));
            inst.results(note);
            self.dying.push(dying);
            live.step_back(inst);
        }
        self.dying.reverse();
        (self.block, self.block_start) = (id, range.start);
        for pc in range {
            self.pc = pc;
            self.pinned.clear();
            self.asm.note(Note::Step(pc as u32));
            self.inst(&code.insts[pc]);
            self.release_dying();
        }
    }

    /// Whether a block starts a loop that turns often enough to repay the padding before it.
    fn is_busy_loop(&self, id: BlockId) -> bool {
        const TURNS: u64 = 8;
        let is_busy = self.weights[id.index()] > TURNS * self.weights[self.entry.index()];
        self.optimising() && self.code.block(id).is_loop && is_busy
    }

    fn inst(&mut self, inst: &'a Inst) {
        match inst {
            Inst::Move { dst, src } => {
                let register = self.vacant(*dst);
                self.move_to(Location::Register(register), self.state.location_of(*src));
                self.define(*dst, register);
            }
            Inst::Load {
                dst,
                object,
                offset_bytes,
            } => {
                let object = self.fetch(*object);
                let register = self.vacant_or(*dst, &[object]);
                self.asm.load(register, mem(object, *offset_bytes));
                self.define(*dst, register);
            }
            Inst::Blackhole => {
                // With no load before it, this alone is too short for `jump_through`.
                if self.pc == 0 && self.code.duty == Duty::None {
                    op!(self.asm, Nopw);
                }
                let thunk = self.fetch(CLOSURE);
                op!(
                    self.asm,
                    Mov_rm32_imm32,
                    mem(thunk, CELL_OFFSET),
                    Cell::BLACKHOLE.0
                );
            }
            Inst::Eval { dst, src } => self.eval(*dst, *src),
            Inst::Alloc {
                objects,
                size_words,
            } => self.allocate(objects, *size_words),
            Inst::Call { dsts, callee, args } => self.call(dsts, *callee, args),
            Inst::Prim { dsts, prim, args } => self.prim(dsts, *prim, args),
            Inst::Arity { dst, function } => self.arity(*dst, *function),
            Inst::Count(event) => op!(self.asm, Inc_rm64, machine::event(*event as usize)),
            Inst::Burn => {
                let retry = self.asm.here();
                let empty = self.slow_path(|this| {
                    this.call_runtime(cell::OUT_OF_FUEL);
                    this.asm.jump(retry);
                });
                op!(self.asm, Sub_rm64_imm8, machine::fuel(), 1);
                self.asm.jump_if(Cond::SIGN, empty);
            }
            Inst::Probe(probe) => self.probe(*probe),
            Inst::Low(low) => self.low(*low),
            Inst::Return(values) => self.ret(values),
            Inst::TailCall { callee, args } => self.tail_call(*callee, args),
            Inst::TailEval(value) => self.tail_eval(*value),
            Inst::Jump { target, args } => self.jump(*target, args),
            Inst::Case {
                value,
                arms,
                default,
            } => self.case(*value, arms, *default),
            Inst::Raise(value) => {
                self.store_operand(machine::word(0), *value);
                let passes_on =
                    self.pc > self.block_start && self.code.raises_again_at(self.pc - 1);
                self.call_runtime(if passes_on {
                    cell::RAISE_AGAIN
                } else {
                    cell::RAISE
                });
                op!(self.asm, Int3);
            }
            Inst::Fault => {
                let fault = self.fault();
                self.asm.jump(fault);
            }
        }
    }

    /// Emits code out of line, with a copy of the state, and returns its label.
    pub fn slow_path(&mut self, emit: impl FnOnce(&mut Self)) -> Label {
        if self.cold_depth == self.cold.len() {
            self.cold.push(self.asm.new_piece());
        }
        let piece = self.asm.switch(self.cold[self.cold_depth]);
        let (label, state) = (self.asm.here(), self.state.clone());
        if self.maps_steps {
            self.asm.note(Note::Step(self.pc as u32));
        }
        self.cold_depth += 1;
        emit(self);
        self.cold_depth -= 1;
        self.state = state;
        self.asm.switch(piece);
        label
    }

    /// Hands a call of `cell` to the runtime, which never returns here.
    fn leave_for(&mut self, cell: Cell) {
        self.asm.load_bits(RAX, cell.0.into());
        op!(self.asm, Jmp_rm64, machine::enter_runtime());
    }

    /// Code that reports a fault of the current instruction.
    pub fn fault(&mut self) -> Label {
        let own = (self.code.cell, self.pc as u32);
        let (cell, pc) = self.origin().map_or(own, |it| (it.cell, it.pc));
        let known = self.faults.iter().find(|it| it.0 == cell).map(|it| it.1);
        let common = known.unwrap_or_else(|| {
            let common = self.slow_path(|this| {
                // The runtime takes word 0 and word 1 from their registers.
                this.asm.mov(crate::regs::WORDS[1], RAX);
                this.asm.load_bits(crate::regs::WORDS[0], cell.0.into());
                this.leave_for(cell::FAULT);
            });
            self.faults.push((cell, common));
            common
        });
        self.slow_path(|this| {
            this.asm.load_bits(RAX, pc.into());
            this.asm.jump(common);
        })
    }

    pub fn likeliest_successor(&self, block: BlockId) -> Option<BlockId> {
        self.blocks[block.index()].likeliest_successor
    }

    fn heaviest_successor(&self, exit: &Inst) -> Option<BlockId> {
        let mut best: Option<BlockId> = None;
        exit.successors(|next| {
            if best.is_none_or(|best| self.weights[next.index()] > self.weights[best.index()]) {
                best = Some(next);
            }
        });
        best
    }

    /// Hands the current state to a block that only this one leads to.
    pub fn branch_to(&mut self, target: BlockId) -> Label {
        let mut state = self.state.clone();
        let live_in = &self.code.block(target).live_in;
        state.retain(|reg| live_in.binary_search(&reg).is_ok());
        let info = &mut self.blocks[target.index()];
        info.state = Some(state);
        info.label
    }

    /// What a jump with these arguments gives a register that is live at its target.
    fn passed(&self, target: BlockId, args: &[Operand], reg: Reg) -> Operand {
        let params = &self.code.block(target).params;
        // The parameters have consecutive numbers.
        let index = params
            .first()
            .and_then(|first| reg.index().checked_sub(first.index()));
        index
            .and_then(|index| args.get(index))
            .copied()
            .unwrap_or(Operand::Reg(reg))
    }

    fn jump(&mut self, target: BlockId, args: &[Operand]) {
        let block = self.code.block(target);
        if let Some(cell) = block.cell.filter(|_| !self.optimising()) {
            let args: Vec<_> = block
                .live_in
                .iter()
                .map(|&reg| self.passed(target, args, reg))
                .collect();
            self.tail_call(Callee::Known(cell), &args);
        } else if let Some(state) = self.blocks[target.index()].state.clone() {
            let is_ready = self.state.framed == state.framed
                && (self.moves_to(target, args, &state).iter()).all(|(to, from)| to == from);
            if is_ready {
                return self.poll_and_jump(self.blocks[target.index()].label);
            }
            self.poll();
            self.conform(target, args, &state);
        } else {
            let piece = self.blocks[self.block.index()].piece;
            let edge = Edge {
                piece,
                state: self.state.clone(),
                args: args.into(),
                weight: self.weights[self.block.index()],
            };
            self.blocks[target.index()].edges.push(edge);
        }
    }

    /// Chooses a join block's state to suit its likeliest edge, and finishes all its edges.
    fn settle(&mut self, id: BlockId) {
        let block = self.code.block(id);
        let edges = std::mem::take(&mut self.blocks[id.index()].edges);
        let best = edges
            .iter()
            .max_by_key(|edge| edge.weight)
            .expect("a block follows a predecessor");
        let mut state = State {
            slots: smallvec::smallvec![None; best.state.slots.len()],
            framed: best.state.framed,
            polled: !block.is_loop && edges.iter().all(|edge| edge.state.polled),
            ..State::default()
        };
        let (params, others): (Vec<Reg>, Vec<Reg>) = block
            .live_in
            .iter()
            .partition(|reg| block.params.contains(reg));
        for reg in others {
            let (register, slot) = (best.state.register_of(reg), best.state.slot_of(reg));
            state.held.extend(register.map(|register| (register, reg)));
            if let Some(slot) = slot
                && (register.is_none()
                    || edges
                        .iter()
                        .all(|edge| edge.state.slot_of(reg) == Some(slot)))
            {
                state.slots[slot] = Some(reg);
            }
        }
        let mut homeless = Vec::new();
        for reg in params {
            let register = best
                .state
                .location_of(self.passed(id, &best.args, reg))
                .as_register();
            match register.filter(|&register| state.owner(register).is_none()) {
                Some(register) => state.held.push((register, reg)),
                None => homeless.push(reg),
            }
        }
        for reg in homeless {
            match state.free_register(reg.rep()) {
                Some(register) => state.held.push((register, reg)),
                None => {
                    self.frame_words = self.frame_words.max(state.assign_slot(reg) + 1);
                    state.framed = true;
                }
            }
        }
        if block.is_loop {
            self.suit_loop(id, &mut state);
        }
        for edge in edges {
            self.asm.switch(edge.piece);
            self.state = edge.state;
            self.conform(id, &edge.args, &state);
        }
        self.blocks[id.index()].state = Some(state);
    }

    /// Moves loads and stores that a loop would repeat to before it. If the likely
    /// path round it makes a call, or never uses a value, that value belongs in the
    /// frame; otherwise it belongs in a register.
    fn suit_loop(&mut self, header: BlockId, state: &mut State) {
        const LONGEST_PATH: usize = 32;
        let code = self.code;
        let (mut used, mut calls) = (Vec::new(), false);
        let path = std::iter::successors(Some(header), |&id| {
            self.likeliest_successor(id).filter(|&next| next != header)
        });
        for inst in path
            .take(LONGEST_PATH)
            .flat_map(|id| &code.insts[code.block(id).range.clone()])
        {
            calls |= matches!(inst, Inst::Call { .. });
            inst.operands(|operand| used.extend(operand.as_reg()));
        }
        let block = code.block(header);
        let crowded = block.live_in.len() > crate::regs::WORDS.len() - 4;
        let invariants = || {
            block
                .live_in
                .iter()
                .copied()
                .filter(|reg| !block.params.contains(reg))
        };
        for reg in invariants().filter(|reg| calls || crowded && !used.contains(reg)) {
            state.held.retain(|held| held.1 != reg);
            if state.slot_of(reg).is_none() {
                self.frame_words = self.frame_words.max(state.assign_slot(reg) + 1);
                state.framed = true;
            }
        }
        for reg in invariants().filter(|reg| !calls && used.contains(reg)) {
            let roomy = state.held.len() < crate::regs::WORDS.len() - 3;
            if let Some(register) = state
                .free_register(reg.rep())
                .filter(|_| roomy && state.register_of(reg).is_none())
            {
                state.held.push((register, reg));
            }
        }
    }

    fn moves_to(
        &self,
        target: BlockId,
        args: &[Operand],
        wanted: &State,
    ) -> Vec<(Location, Location)> {
        let from = |reg| self.state.location_of(self.passed(target, args, reg));
        let mut moves: Vec<_> = wanted
            .held
            .iter()
            .map(|&(register, reg)| (Location::Register(register), from(reg)))
            .collect();
        for (slot, reg) in wanted
            .slots
            .iter()
            .enumerate()
            .filter_map(|(slot, reg)| Some((slot, (*reg)?)))
        {
            let present = self.state.slots.get(slot).copied().flatten();
            if present.map(Operand::Reg) != Some(self.passed(target, args, reg)) {
                moves.push((Location::Memory(slot_memory(slot)), from(reg)));
            }
        }
        moves
    }

    /// Moves values to where a join block has them, and jumps there.
    fn conform(&mut self, target: BlockId, args: &[Operand], wanted: &State) {
        let moves = self.moves_to(target, args, wanted);
        if wanted.framed {
            self.make_frame();
        }
        self.move_all(moves);
        if self.state.framed && !wanted.framed {
            self.asm.drop_frame();
        }
        self.asm.jump(self.blocks[target.index()].label);
    }
}
