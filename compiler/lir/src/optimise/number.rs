//! Value numbering and the elimination of checks, in one walk of the dominator tree.
//!
//! Each rewrite replaces an instruction by a value that it must yield, or by a cheaper one that
//! does the same, given what all paths to it have done. Using a load again keeps nothing alive
//! for longer, since the object that holds the field was live until the second load.

use super::explicit::FIRST_WORD;
use super::graph::{Dominators, Graph, Step, int, pair, prim_inst};
use super::induction::{Counter, Loops, outcome};
use super::known::{Available, Key, Known, Shape};
use super::ranges::{Comparison, Interval, Relation, Term};
use crate::{BlockId, Check, Form, Inst, Low, NewObject, ObjectKind, Operand, Pattern, Reg};
use lazyvm_fleet::{Class, Kind, Pass, PassSet, Prim, Rep};
use lazyvm_gc::{Header, Value, tag};

/// How many nodes before a join point are searched for a change of a flag.
const MOST_BETWEEN: usize = 64;
const SMALL: Interval = Interval::new(i64::MIN >> tag::SMALL_SHIFT, i64::MAX >> tag::SMALL_SHIFT);

/// What all the forward jumps to a join point so far pass for one parameter.
#[derive(Clone, Copy)]
struct Passed {
    shape: Shape,
    interval: Interval,
    /// If the parameter is one, and each jump starts it on the right side of its last value.
    counter: Option<Counter>,
}

#[derive(Clone, Default)]
struct Arrival {
    is_reached: bool,
    is_loop: bool,
    /// A flag may change between its immediate dominator and it.
    loses_flags: bool,
    counters: Vec<Option<Counter>>,
    passed: Vec<Passed>,
    /// Those of the heaviest way in.
    weight: f32,
    clock: Clock,
}

/// Each is a new number after each of its events.
#[derive(Clone, Copy, Default)]
struct Clock {
    /// Calls, across which a register has to be stored and loaded.
    stretch: u32,
    /// Whatever may change the heap.
    heap: u32,
    /// Whatever a read of a flag must wait for.
    flags: u32,
}

/// What becomes of an instruction.
enum Verdict {
    Keep,
    Drop,
    /// Its one result is this.
    Yields(Reg, Operand),
    Becomes(Inst),
}

struct Numbering {
    reuses: bool,
    drops_checks: bool,
    known: Known,
    /// For each register, the earlier one that stands for it.
    same: Vec<Option<Reg>>,
    /// For each register, the primitive that writes it.
    definitions: Vec<Option<(Prim, [Operand; 2])>>,
    arrivals: Vec<Arrival>,
    clock: Clock,
    ticks: u32,
    weight: f32,
}

pub fn number(graph: &mut Graph, passes: PassSet) {
    let dominators = graph.dominators();
    let mut this = Numbering {
        reuses: passes.has(Pass::ValueNumbering),
        drops_checks: passes.has(Pass::CheckElim),
        known: Known::new(graph.reg_count),
        same: vec![None; graph.reg_count],
        definitions: graph.definitions(),
        arrivals: vec![Arrival::default(); graph.nodes.len()],
        clock: Clock::default(),
        ticks: 0,
        weight: 0.0,
    };
    this.find_loops(graph, &dominators);
    this.find_steady_flags(graph, &dominators);
    this.arrivals[0].is_reached = true;
    let mut preorder = graph.order.clone();
    preorder.sort_unstable_by_key(|id| dominators.spans[id.index()].start);
    let (mut open, mut dead_end) = (Vec::new(), 0);
    for id in preorder {
        let (span, arrival) = (&dominators.spans[id.index()], &this.arrivals[id.index()]);
        // Where loops overlap, a back edge may be the only way in.
        if span.start < dead_end || !arrival.is_reached && !arrival.is_loop {
            dead_end = span.end.max(dead_end);
            continue;
        }
        while let Some((_, mark)) = open.pop_if(|(end, _)| *end <= span.start) {
            this.known.undo(mark);
        }
        open.push((span.end, this.known.mark()));
        this.enter(graph, id, dominators.parent[id.index()]);
        let mut steps = std::mem::take(&mut graph[id].steps);
        steps.retain_mut(|step| this.step(step));
        graph[id].steps = steps;
        this.leave(graph, id);
    }
    graph.reorder();
}

impl Numbering {
    fn find_loops(&mut self, graph: &Graph, dominators: &Dominators) {
        let (jumpers, mut homes) = (graph.jumpers(), Vec::new());
        for &id in &graph.order {
            let is_back =
                |from: &BlockId| dominators.rank[from.index()] >= dominators.rank[id.index()];
            let edges = Vec::from_iter(jumpers[id.index()].iter().copied().filter(is_back));
            if edges.is_empty() {
                continue;
            }
            if homes.is_empty() {
                homes = vec![BlockId::ENTRY; graph.reg_count];
                for &id in &graph.order {
                    graph[id]
                        .params
                        .iter()
                        .for_each(|reg| homes[reg.index()] = id);
                    (graph[id].steps.iter())
                        .for_each(|it| it.inst.results(|reg| homes[reg.index()] = id));
                }
            }
            let loops = Loops {
                graph,
                dominators,
                definitions: &self.definitions,
                homes: &homes,
            };
            let counters =
                (0..graph[id].params.len()).map(|index| loops.counter(id, index, &edges));
            let arrival = &mut self.arrivals[id.index()];
            (arrival.is_loop, arrival.counters) = (true, counters.collect());
        }
    }

    fn find_steady_flags(&mut self, graph: &Graph, dominators: &Dominators) {
        let is_flag = |it: &Step| {
            matches!(
                it.inst,
                Inst::Prim {
                    prim: Prim::BytesReadFlag,
                    ..
                }
            )
        };
        if !graph.steps().any(is_flag) {
            return;
        }
        let before = graph.predecessors();
        for &join in graph.order.iter().filter(|&&id| graph[id].is_join) {
            let (mut between, mut next) = (vec![dominators.parent[join.index()], join], 1);
            let mut is_steady = true;
            while is_steady && let Some(&id) = between.get(next) {
                next += 1;
                for &from in &before[id.index()] {
                    is_steady &= between.len() < MOST_BETWEEN
                        && (from == between[0]
                            || !graph[from]
                                .steps
                                .iter()
                                .any(|it| it.inst.may_change_flags()));
                    if !between.contains(&from) {
                        between.push(from);
                    }
                }
            }
            self.arrivals[join.index()].loses_flags = !is_steady;
        }
    }

    fn tick(&mut self) -> u32 {
        self.ticks += 1;
        self.ticks
    }

    fn resolve(&self, reg: Reg) -> Reg {
        self.same[reg.index()].unwrap_or(reg)
    }

    fn term(&self, term: Term) -> Term {
        match term {
            Term::Reg(reg) => Term::Reg(self.resolve(reg)),
            other => other,
        }
    }

    /// Learns what the way into a node shows.
    fn enter(&mut self, graph: &Graph, id: BlockId, parent: BlockId) {
        let arrival = &mut self.arrivals[id.index()];
        let (passed, is_loop) = (std::mem::take(&mut arrival.passed), arrival.is_loop);
        (self.clock, self.weight) = (arrival.clock, graph[id].weight);
        if graph[id].is_join {
            self.clock.heap = self.tick();
            if self.arrivals[id.index()].loses_flags {
                self.clock.flags = self.clock.heap;
            }
            for (&param, passed) in graph[id].params.iter().zip(passed) {
                self.enter_param(param, passed, is_loop);
            }
        } else if id != BlockId::ENTRY
            && let Inst::Case { value, arms, .. } = graph[parent].exit()
        {
            self.enter_arm(*value, arms, id);
        }
    }

    fn enter_param(&mut self, param: Reg, passed: Passed, is_loop: bool) {
        let (own, Interval { least, most }) = (Term::Reg(param), passed.interval);
        match (param.rep(), passed.counter) {
            (Rep::Val, _) if !is_loop => self.known.learn(Operand::Reg(param), passed.shape),
            (Rep::I64, _) if !is_loop => self.known.ranges.narrow(own, passed.interval),
            (_, Some(Counter { rises, last })) => {
                let (last, ranges) = (last.map(|it| self.term(it)), &mut self.known.ranges);
                if rises {
                    ranges.narrow(own, Interval::new(least, i64::MAX));
                    last.into_iter().for_each(|last| ranges.learn(own, last, 0));
                } else {
                    ranges.narrow(own, Interval::new(i64::MIN, most));
                    last.into_iter().for_each(|last| ranges.learn(last, own, 0));
                }
            }
            _ => {}
        }
    }

    fn enter_arm(&mut self, value: Reg, arms: &[(Pattern, BlockId)], id: BlockId) {
        let (operand, own) = (Operand::Reg(value), Term::Reg(value));
        let pattern = arms.iter().find(|arm| arm.1 == id).map(|arm| arm.0);
        let equal = |n, holds| Comparison {
            a: own,
            b: Term::Constant(n),
            relation: Relation::Equal(holds),
        };
        match (pattern, arms) {
            (Some(Pattern::Bits(bits)), _) => {
                self.known.learn(operand, Shape::Word(bits as u64));
                if value.rep() == Rep::I64 {
                    self.known.ranges.assume(equal(bits, true));
                }
            }
            (Some(Pattern::Object(header)), _) => self.known.learn(operand, Shape::Con(header)),
            (Some(Pattern::Thunk | Pattern::Small), _) => unreachable!("a later pass makes these"),
            (None, _) if value.rep() == Rep::Val => self.known.learn(operand, Shape::Evaluated),
            (None, &[(Pattern::Bits(n), _)]) => self.known.ranges.assume(equal(n, false)),
            (None, _) => {}
        }
        let Some(((prim, args), truth)) = self.definitions[value.index()].zip(outcome(arms, id))
        else {
            return;
        };
        if prim.results() != [Kind::Bool] {
            return;
        }
        self.known.learn(operand, Shape::Word(Value::bool(truth).0));
        match (prim, Comparison::of(prim, args)) {
            (_, Some(comparison)) => self.known.ranges.assume(comparison.given(truth)),
            (Prim::ValueIsEvaluated, _) if truth => self.known.learn(args[0], Shape::Evaluated),
            (Prim::ValueIsSmall, _) if truth => self.known.learn(args[0], Shape::Small),
            (Prim::ValueIsFloat, _) if truth => {
                self.known.learn(args[0], Shape::Object(ObjectKind::Float))
            }
            _ => {}
        }
    }

    /// Tells the nodes that follow what is known at the end of this one.
    fn leave(&mut self, graph: &mut Graph, id: BlockId) {
        if let Inst::Jump { target, args } = graph[id].exit() {
            let counters = &self.arrivals[target.index()].counters;
            let passed = args.iter().enumerate().map(|(index, &arg)| {
                let starts_well = |counter: &Counter| match counter.last.map(|it| self.term(it)) {
                    Some(last) if counter.rises => self.known.ranges.proves(Term::of(arg), last, 0),
                    Some(last) => self.known.ranges.proves(last, Term::of(arg), 0),
                    None => true,
                };
                Passed {
                    shape: self.known.shape(arg),
                    interval: self.known.interval(arg),
                    counter: counters.get(index).copied().flatten().filter(starts_well),
                }
            });
            let (mut passed, target) = (Vec::from_iter(passed), *target);
            for (new, old) in passed.iter_mut().zip(&self.arrivals[target.index()].passed) {
                new.shape = new.shape.hull(old.shape);
                new.interval = new.interval.hull(old.interval);
                new.counter = new.counter.and(old.counter);
            }
            self.arrivals[target.index()].passed = passed;
            // It may be the arm that a case has been folded to.
            graph[target].is_join = true;
        }
        graph[id].exit().successors(|next| {
            let arrival = &mut self.arrivals[next.index()];
            if !std::mem::replace(&mut arrival.is_reached, true) || self.weight > arrival.weight {
                (arrival.weight, arrival.clock) = (self.weight, self.clock);
            }
        });
    }

    /// Rewrites an instruction, and tells whether it stays.
    fn step(&mut self, step: &mut Step) -> bool {
        step.inst.rename(|reg| self.resolve(reg));
        if self.reuses {
            step.inst.operands_mut(|operand| {
                if let Some(bits) = operand.as_reg().and_then(|reg| self.known.constant(reg)) {
                    *operand = Operand::Bits(bits, operand.rep());
                }
            });
        }
        match self.judge(&step.inst) {
            Verdict::Keep => {}
            Verdict::Drop => return false,
            Verdict::Yields(dst, Operand::Reg(reg)) => {
                self.same[dst.index()] = Some(reg);
                return false;
            }
            Verdict::Yields(dst, src) => {
                self.known.learn(Operand::Reg(dst), self.known.shape(src));
                if dst.rep() == Rep::I64 {
                    (self.known.ranges).narrow(Term::Reg(dst), self.known.interval(src));
                }
                self.definitions[dst.index()] = None;
                step.inst = Inst::Move { dst, src };
            }
            Verdict::Becomes(inst) => step.inst = inst,
        }
        if matches!(step.inst, Inst::Call { .. }) || step.source.entry_share > 0.125 {
            self.clock.stretch = self.tick();
        }
        if step.inst.has_effect() {
            self.clock.heap = self.tick();
        }
        if step.inst.may_change_flags() {
            self.clock.flags = self.tick();
        }
        if let Inst::Low(Low::Write { element, value }) = step.inst
            && !matches!(element.form, Form::Bytes { width: ..8, .. })
        {
            self.record(Key::Read(element, self.clock.heap), value);
        }
        true
    }

    fn record(&mut self, key: Key, value: Operand) {
        if matches!(value, Operand::Reg(_) | Operand::Bits(..)) {
            let (stretch, weight) = (self.clock.stretch, self.weight);
            self.known.record(
                key,
                Available {
                    value,
                    stretch,
                    weight,
                },
            );
        }
    }

    /// An earlier value for `dst`, if keeping that costs less than working it out again.
    fn reuse(&mut self, dst: Reg, key: Key, is_costly: bool) -> Option<Verdict> {
        let found = self.known.find(&key).filter(|found| {
            is_costly
                || found.value.as_reg().is_none()
                || found.stretch == self.clock.stretch
                || 2.0 * found.weight <= self.weight
        });
        match found.filter(|_| self.reuses) {
            Some(found) => return Some(Verdict::Yields(dst, found.value)),
            None => self.record(key, Operand::Reg(dst)),
        }
        None
    }

    fn judge(&mut self, inst: &Inst) -> Verdict {
        let is_evaluated = |it| self.drops_checks && self.known.shape(it).is_evaluated();
        match *inst {
            Inst::Move { dst, src } => Verdict::Yields(dst, src),
            Inst::Eval { dst, src } if is_evaluated(src) => Verdict::Yields(dst, src),
            // The thunk keeps its value alive anyway, which a top-level one need not.
            Inst::Eval {
                dst,
                src: Operand::Reg(thunk),
            } => (self.reuse(dst, Key::Eval(thunk), false)).unwrap_or(Verdict::Keep),
            Inst::TailEval(src) if is_evaluated(src) => {
                Verdict::Becomes(Inst::Return([src].into()))
            }
            Inst::Load {
                dst,
                object,
                offset_bytes,
            } => {
                let shape = self.known.shape(Operand::Reg(object));
                if matches!(shape, Shape::Object(ObjectKind::Array | ObjectKind::Bytes))
                    && dst.rep() == Rep::I64
                {
                    self.known
                        .ranges
                        .define_sum(dst, Term::Length(object, 1), 0);
                }
                (self.reuse(dst, Key::Load(object, offset_bytes, dst.rep()), false))
                    .unwrap_or(Verdict::Keep)
            }
            Inst::Alloc { ref objects, .. } => {
                objects.iter().for_each(|object| self.note_new(object));
                Verdict::Keep
            }
            Inst::Prim {
                prim: Prim::AssertEvaluated,
                ref args,
                ..
            } => {
                if is_evaluated(args[0]) {
                    return Verdict::Drop;
                }
                self.known.learn(args[0], Shape::Evaluated);
                Verdict::Keep
            }
            Inst::Prim {
                ref dsts,
                prim,
                ref args,
            } => match (&dsts[..], pair(args)) {
                (&[dst], Some(args)) => self.prim(dst, prim, args),
                _ => Verdict::Keep,
            },
            Inst::Low(Low::Check(check)) if self.holds(check) && self.drops_checks => Verdict::Drop,
            Inst::Low(Low::Check(check)) => {
                self.note_check(check);
                Verdict::Keep
            }
            Inst::Low(Low::Read { dst, element }) => {
                if let Form::Bytes {
                    width: width @ ..8, ..
                } = element.form
                {
                    let most = (1 << (8 * width)) - 1;
                    self.known
                        .ranges
                        .narrow(Term::Reg(dst), Interval::new(0, most));
                }
                (self.reuse(dst, Key::Read(element, self.clock.heap), false))
                    .unwrap_or(Verdict::Keep)
            }
            Inst::Case {
                value,
                ref arms,
                default,
            } if self.reuses => {
                let pattern = match self.known.shape(Operand::Reg(value)) {
                    Shape::Word(bits) => Pattern::Bits(bits as i64),
                    Shape::Con(header) => Pattern::Object(header),
                    _ => return Verdict::Keep,
                };
                let arm = arms.iter().find(|arm| arm.0 == pattern).map(|arm| arm.1);
                let args = Box::default();
                (arm.or(default)).map_or(Verdict::Keep, |target| {
                    Verdict::Becomes(Inst::Jump { target, args })
                })
            }
            _ => Verdict::Keep,
        }
    }

    fn note_new(
        &mut self,
        NewObject {
            dst,
            header,
            fields,
        }: &NewObject,
    ) {
        let shape = match header.shape() {
            lazyvm_gc::Shape::Con => Shape::Con(header.0 as u32),
            _ if header.is(Header::FLOAT) => Shape::Object(ObjectKind::Float),
            _ if header.is_thunk() => return,
            _ => Shape::Evaluated,
        };
        self.known.learn(Operand::Reg(*dst), shape);
        for (&field, offset_bytes) in fields.iter().zip((FIRST_WORD..).step_by(8)) {
            self.record(Key::Load(*dst, offset_bytes, field.rep()), field);
        }
    }

    fn holds(&self, check: Check) -> bool {
        let ranges = &self.known.ranges;
        match check {
            Check::Kind(value, kind) => {
                self.known.shape(Operand::Reg(value)) == Shape::Object(kind)
            }
            _ if self.known.find(&Key::Check(check)).is_some() => true,
            Check::Writable(_) => false,
            Check::Bounds {
                object,
                index,
                scale,
                reach,
            } => {
                let product = Key::Prim(Prim::IntMul, [index, int(scale.into())]);
                if let Some(offset) = self.known.find(&product).map(|it| Term::of(it.value))
                    && ranges.interval(offset).least >= 0
                    && ranges.proves(offset, Term::Length(object, 1), -1 - i64::from(reach))
                {
                    return true;
                }
                let (index, length) = (Term::of(index), Term::Length(object, scale));
                let range = ranges.interval(index);
                let last = i128::from(range.most) * i128::from(scale) + i128::from(reach);
                range.least >= 0
                    && (ranges.proves(index, length, -1 - i64::from(reach / scale))
                        || last < ranges.interval(Term::Length(object, 1)).least.into())
            }
        }
    }

    fn note_check(&mut self, check: Check) {
        match check {
            Check::Kind(value, kind) => {
                return self.known.learn(Operand::Reg(value), Shape::Object(kind));
            }
            Check::Writable(_) => {}
            Check::Bounds {
                object,
                index,
                scale,
                reach,
            } => {
                let (index, ranges) = (Term::of(index), &mut self.known.ranges);
                // Otherwise an index far out of range may have wrapped into it.
                if (scale, reach) == (1, 0) || ranges.interval(index).is_within(0, 1 << 56) {
                    ranges.learn(Term::ZERO, index, 0);
                    if scale == 1 || reach == scale - 1 {
                        ranges.learn(
                            index,
                            Term::Length(object, scale),
                            -1 - i64::from(reach / scale),
                        );
                    }
                }
            }
        }
        self.record(Key::Check(check), int(0));
    }

    fn prim(&mut self, dst: Reg, prim: Prim, args: [Operand; 2]) -> Verdict {
        self.definitions[dst.index()] = Some((prim, args));
        if let Some(value) = self.fold(prim, args) {
            return Verdict::Yields(dst, value);
        }
        if prim == Prim::BytesReadFlag {
            let key = Key::Flag(args, self.clock.flags);
            return self.reuse(dst, key, true).unwrap_or(Verdict::Keep);
        }
        let key = Key::Prim(prim, args);
        let is_repeatable =
            prim.is_scalar() || matches!(prim, Prim::IntBox | Prim::IntUnbox | Prim::ConTag);
        if is_repeatable && prim.results() == [Kind::Bool] {
            // A comparison is cheaper to repeat than to keep, unless a branch has shown its outcome.
            let earlier = self.known.find(&key).and_then(|it| it.value.as_reg());
            match earlier
                .and_then(|reg| self.known.constant(reg))
                .filter(|_| self.reuses)
            {
                Some(bits) => return Verdict::Yields(dst, Operand::Bits(bits, Rep::Val)),
                None => self.record(key, Operand::Reg(dst)),
            }
        } else if is_repeatable {
            let is_costly = prim.class() == Class::Raises || crate::abi::is_leaf(prim);
            if let Some(verdict) = self.reuse(dst, key, is_costly) {
                return verdict;
            }
        }
        self.note_result(dst, prim, args);
        self.cheapen(dst, prim, args)
            .map_or(Verdict::Keep, Verdict::Becomes)
    }

    /// The result, if it is a constant or an operand.
    fn fold(&self, prim: Prim, args: [Operand; 2]) -> Option<Operand> {
        use Operand::Bits;
        use Prim::*;
        let truth = |holds| Some(Operand::value(Value::bool(holds)));
        let shape = self.known.shape(args[0]);
        if self.drops_checks {
            match prim {
                ValuePeek if shape.is_evaluated() => return Some(args[0]),
                ValueIsEvaluated if shape.is_evaluated() => return truth(true),
                ValueIsSmall if shape.is_small() => return truth(true),
                ValueIsFloat if shape == Shape::Object(ObjectKind::Float) => return truth(true),
                _ => {}
            }
            let comparison = Comparison::of(prim, args);
            if let Some(holds) = comparison.and_then(|it| self.known.ranges.decide(it)) {
                return truth(holds);
            }
        }
        match (prim, args) {
            _ if !self.reuses => None,
            (IntBox, [Bits(n, _), _]) => Value::small(n as i64).map(Operand::value),
            (IntUnbox, [Bits(bits, _), _]) => Value(bits).as_small().map(int),
            (_, [Bits(a, _), second @ (Bits(..) | Operand::Absent)]) if prim.is_scalar() => {
                let b = if let Bits(b, _) = second { b } else { 0 };
                match (prim.apply([a, b]).ok()?, prim.results()[0]) {
                    (word, Kind::Bool) => truth(word != 0),
                    (word, kind) => Some(Bits(word, kind.rep())),
                }
            }
            (IntAdd | IntSub | IntOr | IntXor | IntShl | IntShr | WordShr, [x, Bits(0, _)])
            | (IntAdd | IntOr | IntXor, [Bits(0, _), x])
            | (IntMul, [x, Bits(1, _)] | [Bits(1, _), x]) => Some(x),
            (IntShl | IntShr | WordShr | IntAnd | IntMul, [zero @ Bits(0, _), _]) => Some(zero),
            (IntAnd, [x, Bits(mask, _)]) => {
                let is_low = mask.checked_add(1).is_some_and(u64::is_power_of_two);
                (is_low && self.known.interval(x).is_within(0, mask as i64)).then_some(x)
            }
            _ => None,
        }
    }

    fn note_result(&mut self, dst: Reg, prim: Prim, args: [Operand; 2]) {
        use Prim::*;
        let (result, own) = (Operand::Reg(dst), Term::Reg(dst));
        let [a, b] = args.map(Term::of);
        let kind = prim.results()[0];
        if kind == Kind::I64 {
            let ranges = &mut self.known.ranges;
            match (prim, a, b) {
                (IntAdd, term, Term::Constant(n)) | (IntAdd, Term::Constant(n), term) => {
                    ranges.define_sum(dst, term, n)
                }
                (IntSub, term, Term::Constant(n)) => ranges.define_sum(dst, term, n.wrapping_neg()),
                (IntShr | WordShr, _, Term::Constant(n @ 1..=3))
                | (IntQuot | IntDiv, _, Term::Constant(n @ (2 | 4 | 8))) => {
                    let scale = if matches!(prim, IntShr | WordShr) {
                        1 << n
                    } else {
                        n
                    };
                    if let Some(object) = ranges.as_length(a) {
                        ranges.define_sum(dst, Term::Length(object, scale as u8), 0);
                    }
                }
                (IntMod | IntRem, ..) if ranges.interval(b).least > 0 => ranges.learn(own, b, -1),
                _ => {}
            }
            if let Some(interval) =
                Interval::of_result(prim, ranges.interval(a), ranges.interval(b))
            {
                ranges.narrow(own, interval);
            }
        } else if kind.rep() == Rep::Val && kind != Kind::Lazy && prim.class() < Class::Raises {
            let is_small = prim == IntBox
                && self
                    .known
                    .interval(args[0])
                    .is_within(SMALL.least, SMALL.most);
            self.known.learn(
                result,
                if is_small {
                    Shape::Small
                } else {
                    Shape::Evaluated
                },
            );
        }
        match prim {
            IntBox => self.record(Key::Prim(IntUnbox, [result, Operand::Absent]), args[0]),
            IntUnbox if self.known.shape(args[0]).is_small() => {
                self.known.ranges.narrow(own, SMALL)
            }
            IntUnbox => self.known.learn(args[0], Shape::Evaluated),
            RefNew => self.known.learn(result, Shape::Object(ObjectKind::Ref)),
            ArrayNew | BytesNew => {
                let kind = ObjectKind::of(kind).expect("both yield an object");
                self.known.learn(result, Shape::Object(kind));
                self.known.ranges.learn(a, Term::Length(dst, 1), 0);
                self.record(Key::Check(Check::Writable(dst)), int(0));
            }
            _ => {}
        }
    }

    /// An instruction that does the same without a check, or without a division.
    fn cheapen(&self, dst: Reg, prim: Prim, args: [Operand; 2]) -> Option<Inst> {
        use Prim::*;
        let src = args[0].as_reg().filter(|_| self.drops_checks)?;
        let is_natural = || self.known.interval(args[0]).least >= 0;
        Some(match (prim, args[1]) {
            (IntBox, _) if self.known.shape(Operand::Reg(dst)).is_small() => {
                Inst::Low(Low::Tag { dst, src })
            }
            (IntUnbox, _) if self.known.shape(args[0]).is_small() => {
                Inst::Low(Low::Untag { dst, src })
            }
            (IntQuot | IntRem | IntDiv | IntMod, Operand::Bits(n, _))
                if n as i64 > 0 && (matches!(prim, IntDiv | IntMod) || is_natural()) =>
            {
                // Rounding down takes fewer steps than rounding toward zero.
                match (matches!(prim, IntQuot | IntDiv), n.is_power_of_two()) {
                    (true, true) => prim_inst(dst, IntShr, &[args[0], int(n.ilog2().into())]),
                    (false, true) => prim_inst(dst, IntAnd, &[args[0], int(n as i64 - 1)]),
                    (true, false) => prim_inst(dst, IntDiv, &args),
                    (false, false) => prim_inst(dst, IntMod, &args),
                }
            }
            (WordToFloat, _) if is_natural() => prim_inst(dst, IntToFloat, &args[..1]),
            _ => return None,
        })
    }
}
