//! Copies code into a [`Graph`], and duplicates parts of it on the way.
//!
//! Each join point takes all that is live there as parameters, so any block can be copied with no
//! thought for the others. [`super::tidy`] then removes the parameters that are not needed.

use super::graph::{FIXED_REGS, Graph, ONCE, Step, prim_inst};
use super::plan::{Plan, final_call, passed, self_call};
use super::{Profiled, Source};
use crate::{BlockId, CLOSURE, Inst, Operand, Pattern, Reg, Regs};
use lazyvm_fleet::{Pass, PassSet, Prim, Rep};
use lazyvm_gc::Value;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::BTreeSet;

/// In instructions.
const LARGEST_DUPLICATED_JOIN: usize = 12;
/// Tail duplication may add this many instructions, and half as many as the code has.
const SPARE_INSTS: usize = 32;
const MOST_CALLEES: usize = 2;

/// Which copy of a loop a block is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Version {
    /// The peeled first round.
    First,
    /// The loop proper, and all that is in no copied loop.
    Steady,
    /// For when a float that is expected to be a single is not one.
    Double,
}

/// A block of one of the codes that are being copied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Site {
    instance: usize,
    version: Version,
    /// It is in the loop that the code is entered at, and has not left that yet. An outer loop comes
    /// back to another copy, which what is checked on the way there dominates.
    is_initial: bool,
    block: BlockId,
}

/// The subject, or one use of a callee.
struct Instance<'a> {
    plan: Plan<'a>,
    /// For a callee, the subject's call.
    call_pc: Option<usize>,
    /// For each of its registers, the graph's in the block that is being copied.
    regs: Vec<Reg>,
}

/// A block that is yet to be copied to the end of a node, with the registers for its `live_in`.
struct Task(BlockId, Site, SmallVec<[Reg; 8]>);

struct Builder<'a> {
    graph: Graph,
    passes: PassSet,
    callees: &'a [Profiled<'a>],
    instances: Vec<Instance<'a>>,
    tasks: Vec<Task>,
    joins: FxHashMap<Site, BlockId>,
    /// Join points wait in this order, so that each knows its weight when its turn comes.
    waiting: BTreeSet<(usize, u32, Version, u32, Site)>,
    spare_insts: usize,
    /// The weight of the busiest node so far.
    peak: f32,
    has_entered: bool,
}

pub fn build<'a>(
    subject: Profiled<'a>,
    entry: BlockId,
    callees: &'a [Profiled<'a>],
    passes: PassSet,
) -> Graph {
    let code = subject.code;
    let mut builder = Builder {
        graph: Graph {
            params: Vec::new(),
            nodes: Vec::with_capacity(2 * code.blocks.len()),
            reg_count: FIXED_REGS,
            order: Vec::new(),
        },
        passes,
        callees,
        instances: Vec::new(),
        tasks: Vec::new(),
        joins: FxHashMap::default(),
        waiting: BTreeSet::new(),
        spare_insts: SPARE_INSTS + code.insts.len() / 2,
        peak: ONCE,
        has_entered: false,
    };
    builder.add_instance(subject, entry, None);
    for &param in code.params_at(entry) {
        let reg = builder.param_for(0, param);
        builder.instances[0].regs[param.index()] = reg;
        builder.graph.params.push(reg);
    }
    let node = builder.graph.new_node(ONCE);
    let live = code.block(entry).live_in.iter();
    let values = live.map(|reg| Operand::Reg(builder.instances[0].regs[reg.index()]));
    let source = builder.source(0, entry, code.block(entry).range.start);
    builder.enter(node, 0, entry, values.collect(), source);
    while let Some(task) = builder.tasks.pop().or_else(|| builder.next_join()) {
        builder.copy(task);
    }
    builder.graph.reorder();
    builder.graph
}

impl<'a> Builder<'a> {
    fn add_instance(&mut self, subject: Profiled<'a>, entry: BlockId, call_pc: Option<usize>) {
        self.instances.push(Instance {
            plan: Plan::new(subject, entry, self.passes),
            call_pc,
            regs: vec![CLOSURE; subject.code.reg_count],
        });
    }

    fn subject(&self, instance: usize) -> Profiled<'a> {
        self.instances[instance].plan.subject
    }

    fn is_fixed(&self, instance: usize, reg: Reg) -> bool {
        instance == 0 && (reg == CLOSURE || self.subject(0).code.duty.pinned().contains(&reg))
    }

    fn param_for(&mut self, instance: usize, reg: Reg) -> Reg {
        match self.is_fixed(instance, reg) {
            true => reg,
            false => self.graph.new_reg(reg.rep()),
        }
    }

    fn source(&self, instance: usize, block: BlockId, pc: usize) -> Source {
        let Profiled { code, profile } = self.subject(instance);
        Source {
            cell: code.cell,
            pc: pc as u32,
            call_pc: self.instances[instance].call_pc.map(|pc| pc as u32),
            entry_share: profile.map_or(0.0, |it| {
                it.entries(pc) as f32 / it.block(block).max(1) as f32
            }),
            steady_target: profile.and_then(|it| it.steady_target(pc)),
        }
    }

    fn push(&mut self, node: BlockId, inst: Inst, source: Source) {
        self.graph[node].steps.push(Step { inst, source });
    }

    fn next_join(&mut self) -> Option<Task> {
        let site = self.waiting.pop_first()?.4;
        let (node, plan) = (self.joins[&site], &self.instances[site.instance].plan);
        if let Some(found) = plan
            .loops
            .get(&site.block)
            .filter(|_| site.version != Version::First)
        {
            self.graph[node].weight *= found.turns;
            self.graph[node].turns = found.turns;
        }
        self.peak = self.peak.max(self.graph[node].weight);
        let mut params = self.graph[node].params.iter().copied();
        let live = plan.subject.code.block(site.block).live_in.iter();
        let values = live.filter_map(|&reg| match self.is_fixed(site.instance, reg) {
            true => Some(reg),
            false => params.next(),
        });
        Some(Task(node, site, values.collect()))
    }

    /// A copy of an instruction, with new registers for its results.
    fn renamed(&mut self, instance: usize, inst: &Inst) -> Inst {
        let (mut inst, regs) = (inst.clone(), &mut self.instances[instance].regs);
        inst.results_mut(|reg| {
            let new = self.graph.new_reg(reg.rep());
            regs[std::mem::replace(reg, new).index()] = new;
        });
        inst.rename(|reg| regs[reg.index()]);
        inst
    }

    fn operand(&self, instance: usize, operand: Operand) -> Operand {
        let regs = &self.instances[instance].regs;
        (operand.as_reg()).map_or(operand, |reg| Operand::Reg(regs[reg.index()]))
    }

    fn copy(&mut self, Task(node, site, values): Task) {
        let (instance, code) = (site.instance, self.subject(site.instance).code);
        let block = code.block(site.block);
        for (reg, value) in block.live_in.iter().zip(values) {
            self.instances[instance].regs[reg.index()] = value;
        }
        self.graph[node].steps.reserve(block.range.len());
        for pc in block.range.clone() {
            let (inst, source) = (&code.insts[pc], self.source(instance, site.block, pc));
            if instance == 0 && self.write_in_line(node, pc, source) {
                return;
            }
            let is_loop = || {
                self.instances[instance]
                    .plan
                    .loops
                    .contains_key(&BlockId::ENTRY)
            };
            match (inst, self_call(code, inst).filter(|_| is_loop())) {
                (Inst::Jump { target, args }, _) => self.jump(node, site, *target, args, source),
                (_, Some(args)) => self.jump(node, site, BlockId::ENTRY, args, source),
                (Inst::Case { .. }, _) => self.case(node, site, inst, source),
                _ => match (
                    self.renamed(instance, inst),
                    self.instances[instance].call_pc,
                ) {
                    (inst, Some(call_pc)) if inst.leaves() => {
                        self.leave_callee(node, inst, source, call_pc)
                    }
                    (inst, _) => self.push(node, inst, source),
                },
            }
        }
    }

    fn case(&mut self, node: BlockId, site: Site, inst: &Inst, source: Source) {
        let subject = self.subject(site.instance);
        // An arm that has never run keeps a little, so that what is below it stays in proportion.
        let count = |arm| subject.count(arm) + 0.01;
        let mut total = 0.0;
        inst.successors(|arm| total += count(arm));
        let mut inst = self.renamed(site.instance, inst);
        let Inst::Case { arms, default, .. } = &mut inst else {
            unreachable!("the instruction is a case")
        };
        for arm in arms.iter_mut().map(|arm| &mut arm.1).chain(default) {
            let block = *arm;
            *arm = (self.graph).new_node(self.graph[node].weight * count(block) / total);
            let Instance { plan, regs, .. } = &self.instances[site.instance];
            if plan.owner[block.index()] == plan.owner[site.block.index()] {
                let values = subject.code.block(block).live_in.iter();
                let values = values.map(|reg| regs[reg.index()]).collect();
                self.tasks.push(Task(*arm, Site { block, ..site }, values));
            } else {
                // All copies of a loop share its exits.
                self.jump(*arm, site, block, &[], source);
            }
        }
        self.push(node, inst, source);
    }

    fn jump(&mut self, node: BlockId, from: Site, block: BlockId, args: &[Operand], at: Source) {
        let (instance, code) = (from.instance, self.subject(from.instance).code);
        let live = code.block(block).live_in.iter();
        let values = live.map(|&reg| self.operand(instance, passed(code, block, args, reg)));
        let (values, plan) = (Vec::from_iter(values), &self.instances[instance].plan);
        let owner = plan.owner[block.index()];
        let version = match from.version {
            _ if owner.is_none() => Version::Steady,
            _ if owner != plan.owner[from.block.index()] => {
                return self.enter(node, instance, block, values, at);
            }
            Version::First if owner == Some(block) => Version::Steady,
            same => same,
        };
        let site = Site {
            instance,
            version,
            is_initial: from.is_initial && owner.is_some(),
            block,
        };
        let size = plan.tree_sizes[block.index()];
        let duplicates = self.passes.has(Pass::TailDuplication)
            // What a peeled round checks after a join must dominate the loop.
            && version != Version::First
            && !code.block(block).is_loop
            && !plan.loops.contains_key(&block)
            && size <= LARGEST_DUPLICATED_JOIN.min(self.spare_insts)
            && 8.0 * self.graph[node].weight >= self.peak;
        if duplicates {
            self.spare_insts -= size;
            self.go_on(node, site, values, at);
        } else {
            self.jump_to(node, site, values, at);
        }
    }

    /// Goes to an entry, or to the header of a loop from outside.
    fn enter(
        &mut self,
        mut node: BlockId,
        instance: usize,
        block: BlockId,
        mut values: Vec<Operand>,
        at: Source,
    ) {
        let plan = &self.instances[instance].plan;
        let is_initial =
            !std::mem::replace(&mut self.has_entered, true) && plan.owner[block.index()].is_some();
        let site = |version| Site {
            instance,
            version,
            is_initial,
            block,
        };
        let Some(found) = plan
            .loops
            .get(&block)
            .filter(|_| plan.owner[block.index()].is_some())
        else {
            return match block {
                BlockId::ENTRY => self.go_on(node, site(Version::Steady), values, at),
                _ => self.jump_to(node, site(Version::Steady), values, at),
            };
        };
        let version = [Version::Steady, Version::First][usize::from(found.is_peeled)];
        let live = plan.subject.code.block(block).live_in.iter();
        let singles = live.map(|reg| found.singles.contains(reg));
        // Where a float equals its narrowed self, the loop takes that, which is a single for all to see.
        for (index, _) in Vec::from_iter(singles.enumerate().filter(|it| it.1)) {
            let [narrow, value] = [Rep::F64, Rep::Val].map(|rep| self.graph.new_reg(rep));
            self.push(
                node,
                prim_inst(narrow, Prim::FloatNarrow, &[values[index]]),
                at,
            );
            let both = [Operand::Reg(narrow), values[index]];
            self.push(node, prim_inst(value, Prim::FloatEq, &both), at);
            let [exact, other] = [self.graph[node].weight, 0.0].map(|it| self.graph.new_node(it));
            let arms = [(Pattern::Bits(Value::bool(true).0 as i64), exact)].into();
            let default = Some(other);
            self.push(
                node,
                Inst::Case {
                    value,
                    arms,
                    default,
                },
                at,
            );
            self.jump_to(other, site(Version::Double), values.clone(), at);
            (node, values[index]) = (exact, Operand::Reg(narrow));
        }
        self.jump_to(node, site(version), values, at);
    }

    /// Goes on with a block in the same node.
    fn go_on(&mut self, node: BlockId, site: Site, values: Vec<Operand>, at: Source) {
        let regs = values.into_iter().map(|src| {
            src.as_reg().unwrap_or_else(|| {
                let dst = self.graph.new_reg(src.rep());
                self.push(node, Inst::Move { dst, src }, at);
                dst
            })
        });
        let task = Task(node, site, regs.collect());
        self.tasks.push(task);
    }

    fn jump_to(&mut self, node: BlockId, site: Site, values: Vec<Operand>, at: Source) {
        let live = &self.subject(site.instance).code.block(site.block).live_in;
        let passed = live.iter().zip(values);
        let passed = passed.filter(|it| !self.is_fixed(site.instance, *it.0));
        let args: Box<[Operand]> = passed.map(|it| it.1).collect();
        let target = *self.joins.entry(site).or_insert_with(|| {
            let target = self.graph.new_node(0.0);
            let params = args
                .iter()
                .map(|arg| self.graph.new_reg(arg.rep()))
                .collect();
            (self.graph[target].params, self.graph[target].is_join) = (params, true);
            let plan = &self.instances[site.instance].plan;
            let header = plan.owner[site.block.index()].unwrap_or(site.block);
            let [outer, inner] = [header, site.block].map(|id| plan.rank[id.index()]);
            (self.waiting).insert((site.instance, outer, site.version, inner, site));
            target
        });
        if self.graph[target].steps.is_empty() && target != node {
            self.graph[target].weight += self.graph[node].weight;
        }
        self.push(node, Inst::Jump { target, args }, at);
    }

    /// Goes on with the callee of the subject's instruction, if that is to be written in line.
    fn write_in_line(&mut self, node: BlockId, pc: usize, at: Source) -> bool {
        if self.callees.is_empty()
            || !self.passes.has(Pass::TailInlining)
            || self.instances.len() > MOST_CALLEES
            || 4.0 * self.graph[node].weight < ONCE
        {
            return false;
        }
        let Some((cell, args)) = final_call(self.subject(0).code, pc) else {
            return false;
        };
        let Some(&callee) =
            (self.callees.iter()).find(|it| it.code.cell == cell && it.fits_in_line())
        else {
            return false;
        };
        let live = callee.code.blocks[0].live_in.iter();
        let values =
            live.map(|&reg| self.operand(0, passed(callee.code, BlockId::ENTRY, args, reg)));
        let values = values.collect();
        self.add_instance(callee, BlockId::ENTRY, Some(pc));
        self.spare_insts += callee.code.insts.len() / 2;
        self.enter(node, self.instances.len() - 1, BlockId::ENTRY, values, at);
        true
    }

    /// Ends a path through a callee with what follows the subject's call.
    fn leave_callee(&mut self, node: BlockId, exit: Inst, at: Source, call_pc: usize) {
        let code = self.subject(0).code;
        let Inst::Call { dsts, .. } = &code.insts[call_pc] else {
            return self.push(node, exit, at);
        };
        let dst = self.graph.new_reg(Rep::Val);
        let (result, inst) = match exit {
            Inst::Return(values) => match values[0] {
                Operand::Reg(reg) => (reg, None),
                src => (dst, Some((Inst::Move { dst, src }, false))),
            },
            Inst::TailEval(src) => (dst, Some((Inst::Eval { dst, src }, true))),
            Inst::TailCall { callee, args } => {
                let dsts = Regs::from_slice(&[dst]);
                (dst, Some((Inst::Call { dsts, callee, args }, true)))
            }
            _ => return self.push(node, exit, at),
        };
        // While that waits, the callee would have had no frame.
        let outer = |pc: usize| Source {
            cell: code.cell,
            pc: pc as u32,
            call_pc: None,
            ..at
        };
        if let Some((inst, waits)) = inst {
            self.push(node, inst, if waits { outer(call_pc) } else { at });
        }
        self.instances[0].regs[dsts[0].index()] = result;
        for pc in call_pc + 1.. {
            let inst = self.renamed(0, &code.insts[pc]);
            self.push(node, inst, outer(pc));
            if code.insts[pc].leaves() {
                break;
            }
        }
    }
}
