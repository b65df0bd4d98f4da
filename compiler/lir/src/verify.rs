//! Checks the invariants that [`Code`] states, on which the interpreter and the back end count.

use crate::abi::ARGUMENTS;
use crate::{Block, BlockId, Callee, Check, Code, Duty, Form, Inst, Low, Operand, Reg, SingleOp};
use lazyvm_fleet::{Kind, Rep};
use rustc_hash::FxHashMap;

type Checked = Result<(), String>;

fn require(holds: bool, cause: &str) -> Checked {
    holds.then_some(()).ok_or_else(|| cause.into())
}

fn agree(given: impl IntoIterator<Item = Rep>, wanted: impl IntoIterator<Item = Rep>) -> Checked {
    require(given.into_iter().eq(wanted), "the representations differ")
}

fn reps(operands: &[Operand]) -> impl Iterator<Item = Rep> {
    operands.iter().map(|it| it.rep())
}

impl Code {
    /// The error names the block and the instruction.
    pub fn verify(&self) -> Checked {
        require(
            self.positions.len() == self.insts.len(),
            "an instruction has no position",
        )?;
        for (block, id) in self.blocks.iter().zip((0..).map(BlockId)) {
            self.form(block).map_err(|cause| format!("{id}: {cause}"))?;
        }
        let mut entries = vec![0; self.blocks.len()];
        for id in self.postorder(BlockId::ENTRY, |_| false) {
            self.exit(id).successors(|next| entries[next.index()] += 1);
            self.data(id).map_err(|cause| format!("{id}: {cause}"))?;
        }
        let is_shared = |(block, &count): (&Block, &u32)| !block.is_join && count > 1;
        require(
            entries[0] == 0 && !self.blocks.iter().zip(&entries).any(is_shared),
            "a block that is no join point has another predecessor",
        )?;
        self.singles()
    }

    /// Checks that no register is both a single and a double. Code that has any singles is
    /// optimised, so it writes each register in one place.
    fn singles(&self) -> Checked {
        if !(self.insts.iter()).any(|inst| matches!(inst, Inst::Low(_))) {
            return Ok(());
        }
        let mut passed = FxHashMap::<Reg, Vec<Reg>>::default();
        let mut claims = Vec::from_iter(self.params.iter().map(|&reg| (reg, false)));
        for inst in &self.insts {
            let takes_singles = match *inst {
                Inst::Jump { target, ref args } => {
                    let pairs = self.block(target).params.iter().zip(args);
                    for (&param, arg) in pairs.filter_map(|it| Some((it.0, it.1.as_reg()?))) {
                        passed.entry(param).or_default().push(arg);
                        passed.entry(arg).or_default().push(param);
                    }
                    continue;
                }
                Inst::Low(Low::Single { op, .. }) => op.takes_singles(),
                Inst::Low(Low::Write { element, value }) => element.holds_single(value.rep()),
                _ => false,
            };
            let yields_single = matches!(inst, Inst::Low(low) if low.yields_single());
            inst.operands(|it| claims.extend(it.as_reg().map(|reg| (reg, takes_singles))));
            inst.results(|reg| claims.push((reg, yields_single)));
        }
        claims.retain(|claim| claim.0.rep() == Rep::F64);
        let mut singles = FxHashMap::default();
        while let Some((reg, is_single)) = claims.pop() {
            match singles.insert(reg, is_single) {
                None => claims.extend(
                    passed
                        .get(&reg)
                        .into_iter()
                        .flatten()
                        .map(|&it| (it, is_single)),
                ),
                Some(earlier) if earlier == is_single => {}
                Some(_) => return Err(format!("{reg:?} is both a single and a double")),
            }
        }
        Ok(())
    }

    fn form(&self, block: &Block) -> Checked {
        let insts = self.insts.get(block.range.clone()).unwrap_or_default();
        let (exit, others) = insts.split_last().ok_or("it has no instructions")?;
        require(
            exit.leaves() && !others.iter().any(Inst::leaves),
            "it must leave at its end alone",
        )?;
        require(
            block.is_join || block.params.is_empty(),
            "only a join point has parameters",
        )?;
        require(
            block.live_in.is_sorted(),
            "its live registers are not sorted",
        )?;
        let is_loop = block.is_loop && block.live_in.len() <= ARGUMENTS;
        require(is_loop || block.cell.is_none(), "only a loop has a cell")?;
        let mut is_fit = true;
        exit.successors(|next| {
            let is_join = self.blocks.get(next.index()).map(|it| it.is_join);
            is_fit &= is_join == Some(matches!(exit, Inst::Jump { .. }));
        });
        require(
            is_fit,
            "a jump must lead to a join point, and a case must not",
        )
    }

    /// Follows the registers through a block that can be reached.
    fn data(&self, id: BlockId) -> Checked {
        let block = self.block(id);
        let given = match id {
            BlockId::ENTRY => &self.params[..],
            _ => &block.live_in,
        };
        let mut held: FxHashMap<usize, Reg> = given.iter().map(|&reg| (reg.index(), reg)).collect();
        let has = |held: &FxHashMap<usize, Reg>, reg: &Reg| held.get(&reg.index()) == Some(reg);
        let mut needed = block.live_in.iter().chain(self.duty.pinned());
        require(
            needed.all(|reg| has(&held, reg)),
            "a live register has no value",
        )?;
        for inst in &self.insts[block.range.clone()] {
            let (mut is_new, mut is_known) = (true, true);
            // The objects of one group may hold each other.
            let reads_first = !matches!(inst, Inst::Alloc { .. });
            let mut read = |held: &_| {
                inst.operands(|it| is_known &= it.as_reg().is_none_or(|it| has(held, &it)))
            };
            reads_first.then(|| read(&held));
            inst.results(|reg| {
                is_new &= reg.index() < self.reg_count && held.insert(reg.index(), reg).is_none()
            });
            (!reads_first).then(|| read(&held));
            inst.successors(|next| {
                let Block {
                    live_in, params, ..
                } = self.block(next);
                is_known &= live_in
                    .iter()
                    .all(|reg| params.binary_search(reg).is_ok() || has(&held, reg));
            });
            (require(is_known, "a register has no value"))
                .and_then(|()| require(is_new, "a register is written twice, or is out of range"))
                .and_then(|()| self.types(inst))
                .map_err(|cause| format!("{inst}: {cause}"))?;
        }
        Ok(())
    }

    fn types(&self, inst: &Inst) -> Checked {
        let vals = |count| std::iter::repeat_n(Rep::Val, count);
        match inst {
            Inst::Move { dst, src } => agree([src.rep()], [dst.rep()]),
            Inst::Load { object, .. } => agree([object.rep()], vals(1)),
            Inst::Eval { dst, src } => agree([src.rep(), dst.rep()], vals(2)),
            Inst::Arity { dst, function } => {
                agree([function.rep(), dst.rep()], [Rep::Val, Rep::I64])
            }
            Inst::TailEval(value) | Inst::Raise(value) => agree([value.rep()], vals(1)),
            Inst::Alloc {
                objects,
                size_words,
            } => {
                let sum: usize = objects.iter().map(|it| it.size_words()).sum();
                require(sum == *size_words, "the size is not that of the objects")?;
                objects.iter().try_for_each(|object| {
                    let (header, fields) = (object.header, &object.fields);
                    let (val_count, count) = match header.shape() {
                        lazyvm_gc::Shape::Selector => (1, 1),
                        _ => (header.vals(), header.vals() + header.raws()),
                    };
                    let is_fit = |(index, it): (usize, &Operand)| {
                        *it == Operand::Absent || (it.rep() == Rep::Val) == (index < val_count)
                    };
                    require(
                        count == fields.len() && fields.iter().enumerate().all(is_fit),
                        "the header does not describe the fields",
                    )
                })
            }
            Inst::Call {
                callee: Callee::Unknown,
                args,
                ..
            }
            | Inst::TailCall {
                callee: Callee::Unknown,
                args,
            } => agree(reps(args), vals(args.len().max(2))),
            Inst::Prim { dsts, prim, args } => {
                let of = |kinds: &'static [Kind]| kinds.iter().map(|kind| kind.rep());
                agree(reps(args), of(prim.params()))?;
                agree(dsts.iter().map(|it| it.rep()), of(prim.results()))
            }
            Inst::Return(values) if self.duty == Duty::Update => agree(reps(values), vals(1)),
            Inst::Jump { target, args } => agree(
                reps(args),
                self.block(*target).params.iter().map(|it| it.rep()),
            ),
            Inst::Case { arms, .. } => require(
                arms.is_sorted_by(|a, b| a.0 < b.0),
                "the arms are not sorted",
            ),
            Inst::Low(low) => low_types(*low),
            _ => Ok(()),
        }
    }
}

fn low_types(low: Low) -> Checked {
    use Rep::{F64, I64, Val};
    let mut given = Vec::new();
    low.operands(|it| given.extend((it != Operand::Absent).then(|| it.rep())));
    given.extend(low.result().map(|reg| reg.rep()));
    let last = given.last().copied();
    let wanted: &[Rep] = match low {
        Low::Check(Check::Kind(..) | Check::Writable(_)) => &[Val],
        Low::Check(Check::Bounds { .. }) => &[Val, I64],
        Low::Read { element, .. } | Low::Write { element, .. } => match element.form {
            Form::Ref => &[Val, Val],
            Form::Array => &[Val, I64, Val],
            Form::Bytes { width: 4 | 8, .. } if last == Some(F64) => &[Val, I64, F64],
            Form::Bytes { .. } => &[Val, I64, I64],
        },
        Low::Tag { .. } => &[I64, Val],
        Low::Untag { .. } => &[Val, I64],
        Low::RotateLeft { .. } => &[I64, I64],
        Low::Single { op, .. } => match op {
            SingleOp::Like(prim) => {
                return agree(
                    given,
                    prim.params()
                        .iter()
                        .chain(prim.results())
                        .map(|it| it.rep()),
                );
            }
            SingleOp::Copy | SingleOp::Narrow | SingleOp::Widen => &[F64, F64],
            SingleOp::FromBits => &[I64, F64],
            SingleOp::ToBits => &[F64, I64],
        },
    };
    agree(given, wanted.iter().copied())
}

#[cfg(test)]
mod tests {
    use crate::{Code, Duty, Inst, Operand, Reg, assemble};
    use lazyvm_fleet::Rep;
    use lazyvm_gc::Cell;

    fn code(change: impl FnOnce(&mut [Inst])) -> Code {
        let [param, value] = [0, 1].map(|index| Reg::new(index, Rep::Val));
        let (dst, src) = (value, Operand::Reg(param));
        let result = Inst::Return([Operand::Reg(value)].into());
        let body = vec![Inst::Eval { dst, src }, result];
        let mut code = assemble("force", Cell(8), [param].into(), Duty::None, vec![body]);
        change(&mut code.insts);
        code
    }

    #[test]
    fn an_error_names_the_block_the_instruction_and_the_cause() {
        assert_eq!(code(|_| {}).verify(), Ok(()));
        let eval = |dst, src| Inst::Eval {
            dst: Reg::new(dst, Rep::Val),
            src,
        };
        let register = |index| Operand::Reg(Reg::new(index, Rep::Val));
        for (wrong, cause) in [
            (eval(1, register(1)), "a register has no value"),
            (eval(0, register(0)), "a register is written twice"),
            (eval(1, Operand::Bits(0, Rep::I64)), "the representations"),
        ] {
            let expected = format!("b0: {wrong}: {cause}");
            let error = code(|insts| insts[0] = wrong).verify().unwrap_err();
            assert!(error.starts_with(&expected), "{error}");
        }
        let error = code(|insts| insts.swap(0, 1)).verify().unwrap_err();
        assert_eq!(error, "b0: it must leave at its end alone");
    }
}
