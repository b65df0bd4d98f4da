//! What is known of integers on the way to a node: an interval for each, and bounds on their
//! differences. All bounds are on true integers, so a sum counts only where it cannot wrap.

use crate::{Operand, Reg};
use lazyvm_fleet::Prim;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// How many bounds one proof may chain, and how many of a term's latest it tries.
const DEPTH: usize = 3;
const BREADTH: usize = 4;
/// No object is larger.
const LONGEST: i64 = 1 << 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub least: i64,
    pub most: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Constant(i64),
    Reg(Reg),
    /// The length of an array or of bytes, divided by this scale and rounded down.
    Length(Reg, u8),
}

#[derive(Default)]
struct Facts {
    interval: Option<Interval>,
    /// It is at most each of these terms plus that number.
    bounds: SmallVec<[(Term, i64); 2]>,
    /// It is this term plus that number, with wrapping. The term is no sum itself.
    sum: Option<(Term, i64)>,
}

#[derive(Default)]
pub struct Ranges {
    facts: FxHashMap<Term, Facts>,
    /// For each change: the term, with its interval and its number of bounds before.
    log: Vec<(Term, Option<Interval>, usize)>,
}

impl Interval {
    pub const ALL: Interval = Interval::new(i64::MIN, i64::MAX);

    pub const fn new(least: i64, most: i64) -> Interval {
        Interval { least, most }
    }

    pub fn is_within(self, least: i64, most: i64) -> bool {
        least <= self.least && self.most <= most
    }

    pub fn hull(self, other: Interval) -> Interval {
        Interval::new(self.least.min(other.least), self.most.max(other.most))
    }

    fn meet(self, other: Interval) -> Interval {
        Interval::new(self.least.max(other.least), self.most.min(other.most))
    }

    /// None if some sum wraps.
    fn plus(self, n: i64) -> Option<Interval> {
        Some(Interval::new(
            self.least.checked_add(n)?,
            self.most.checked_add(n)?,
        ))
    }

    /// What a primitive can yield for operands in these intervals.
    pub fn of_result(prim: Prim, a: Interval, b: Interval) -> Option<Interval> {
        use Prim::*;
        let corners = |f: fn(i64, i64) -> Option<i64>| {
            let all = [
                (a.least, b.least),
                (a.least, b.most),
                (a.most, b.least),
                (a.most, b.most),
            ];
            let results = all.map(|(x, y)| f(x, y).map(|n| Interval::new(n, n)));
            results.into_iter().reduce(|x, y| Some(x?.hull(y?)))?
        };
        let is_shift = b.is_within(0, 63);
        match prim {
            IntAdd => corners(i64::checked_add),
            IntSub => corners(i64::checked_sub),
            IntMul => corners(i64::checked_mul),
            IntShl if is_shift => corners(|x, n| i64::try_from(i128::from(x) << n).ok()),
            IntShr if is_shift => corners(|x, n| Some(x >> n)),
            WordShr if is_shift && a.least >= 0 => corners(|x, n| Some(x >> n)),
            WordShr if b.is_within(1, 63) => Some(Interval::new(0, (u64::MAX >> b.least) as i64)),
            IntAnd => {
                let masks = [a, b].into_iter().filter(|it| it.least >= 0);
                Some(Interval::new(0, masks.map(|it| it.most).min()?))
            }
            IntOr | IntXor if a.least >= 0 && b.least >= 0 => {
                let zeros = (a.most | b.most | 1).leading_zeros();
                Some(Interval::new(0, (u64::MAX >> zeros) as i64))
            }
            IntMod | WordRem if b.least > 0 => Some(Interval::new(0, b.most - 1)),
            IntRem if b.least > 0 => Some(Interval::new(
                if a.least < 0 { 1 - b.most } else { 0 },
                b.most - 1,
            )),
            IntQuot if b.least > 0 => corners(i64::checked_div),
            IntDiv if b.least > 0 => corners(i64::checked_div_euclid),
            IntPopCount | IntClz | IntCtz => Some(Interval::new(0, 64)),
            _ => None,
        }
    }
}

impl Term {
    pub const ZERO: Term = Term::Constant(0);

    pub fn of(operand: Operand) -> Term {
        match operand {
            Operand::Reg(reg) => Term::Reg(reg),
            Operand::Bits(bits, _) => Term::Constant(bits as i64),
            Operand::Static(_) | Operand::Absent => Term::ZERO,
        }
    }
}

impl Ranges {
    pub fn mark(&self) -> usize {
        self.log.len()
    }

    /// Forgets what has been learnt since a mark.
    pub fn undo(&mut self, mark: usize) {
        for (term, interval, count) in self.log.drain(mark..).rev() {
            let facts = self.facts.entry(term).or_default();
            facts.interval = interval;
            facts.bounds.truncate(count);
        }
    }

    fn change(&mut self, term: Term) -> &mut Facts {
        let facts = self.facts.entry(term).or_default();
        self.log.push((term, facts.interval, facts.bounds.len()));
        facts
    }

    fn own_interval(&self, term: Term) -> Interval {
        let widest = match term {
            Term::Constant(n) => return Interval::new(n, n),
            Term::Reg(_) => Interval::ALL,
            Term::Length(..) => Interval::new(0, LONGEST),
        };
        (self.facts.get(&term).and_then(|it| it.interval)).unwrap_or(widest)
    }

    fn sum(&self, term: Term) -> Option<(Term, i64)> {
        self.facts.get(&term)?.sum
    }

    /// As [`Ranges::sum`], if that cannot wrap.
    fn exact_sum(&self, term: Term) -> Option<(Term, i64)> {
        (self.sum(term)).filter(|&(base, n)| self.own_interval(base).plus(n).is_some())
    }

    pub fn interval(&self, term: Term) -> Interval {
        let own = self.own_interval(term);
        let derived = self
            .sum(term)
            .and_then(|(base, n)| self.own_interval(base).plus(n));
        // On a path that cannot be taken they may not overlap, and any answer will do.
        (derived
            .map(|it| it.meet(own))
            .filter(|it| it.least <= it.most))
        .unwrap_or(own)
    }

    /// For the instruction that writes `reg`.
    pub fn define_sum(&mut self, reg: Reg, term: Term, n: i64) {
        let (base, earlier) = self.sum(term).unwrap_or((term, 0));
        self.facts.entry(Term::Reg(reg)).or_default().sum = Some((base, earlier.wrapping_add(n)));
    }

    /// The object whose whole length this is.
    pub fn as_length(&self, term: Term) -> Option<Reg> {
        match self.sum(term)? {
            (Term::Length(object, 1), 0) => Some(object),
            _ => None,
        }
    }

    pub fn narrow(&mut self, term: Term, interval: Interval) {
        let old = self.interval(term);
        let new = old.meet(interval);
        if new == old || new.least > new.most {
            return;
        }
        self.change(term).interval = Some(new);
        if let Some((base, n)) = self.sum(term)
            && let Some(shifted) = n.checked_neg().and_then(|n| new.plus(n))
        {
            self.narrow(base, shifted);
        }
    }

    /// Learns that `a <= b + n`.
    pub fn learn(&mut self, a: Term, b: Term, n: i64) {
        let (least, most) = (self.interval(a).least, self.interval(b).most);
        self.narrow(a, Interval::new(i64::MIN, most.saturating_add(n)));
        self.narrow(b, Interval::new(least.saturating_sub(n), i64::MAX));
        if matches!(a, Term::Constant(_)) || matches!(b, Term::Constant(_)) {
            return;
        }
        self.change(a).bounds.push((b, n));
        if let Some((base, offset)) = self.exact_sum(a)
            && let Some(n) = n.checked_sub(offset)
        {
            self.change(base).bounds.push((b, n));
        }
    }

    /// Whether `a <= b + n` is known.
    pub fn proves(&self, a: Term, b: Term, n: i64) -> bool {
        let goal = self.exact_sum(b).unwrap_or((b, 0));
        self.search(a, n.into(), (b, self.interval(b).least), goal, DEPTH)
    }

    fn search(&self, a: Term, n: i128, b: (Term, i64), goal: (Term, i64), depth: usize) -> bool {
        let sum = self.exact_sum(a);
        let (base, offset) = sum.unwrap_or((a, 0));
        if a == b.0 && n >= 0
            || base == goal.0 && i128::from(offset) <= i128::from(goal.1) + n
            || i128::from(self.interval(a).most) <= i128::from(b.1) + n
        {
            return true;
        }
        let through = |(term, offset): (Term, i64)| {
            let bounds = self.facts.get(&term).map_or(&[][..], |it| &it.bounds);
            bounds.iter().rev().take(BREADTH).any(|&(next, step)| {
                self.search(
                    next,
                    n - i128::from(offset) - i128::from(step),
                    b,
                    goal,
                    depth - 1,
                )
            })
        };
        depth > 0 && (through((a, 0)) || sum.is_some_and(through))
    }

    /// The outcome of a comparison, if it is known.
    pub fn decide(&self, comparison: Comparison) -> Option<bool> {
        let Comparison { a, b, .. } = comparison;
        match comparison.relation {
            Relation::AtMost { unsigned: true, .. } if !self.are_natural(a, b) => None,
            Relation::AtMost { slack, .. } if self.proves(a, b, slack) => Some(true),
            Relation::AtMost { slack, .. } => self.proves(b, a, -1 - slack).then_some(false),
            Relation::Equal(wanted) => {
                (self.proves(a, b, -1) || self.proves(b, a, -1)).then_some(!wanted)
            }
        }
    }

    fn are_natural(&self, a: Term, b: Term) -> bool {
        self.interval(a).least >= 0 && self.interval(b).least >= 0
    }

    /// Learns that a comparison holds.
    pub fn assume(&mut self, Comparison { a, b, relation }: Comparison) {
        match relation {
            Relation::AtMost { unsigned: true, .. } if self.interval(b).least < 0 => {}
            Relation::AtMost { slack, unsigned } => {
                if unsigned {
                    self.learn(Term::ZERO, a, 0);
                }
                self.learn(a, b, slack);
            }
            Relation::Equal(true) => {
                self.learn(a, b, 0);
                self.learn(b, a, 0);
            }
            Relation::Equal(false) if self.proves(a, b, 0) => self.learn(a, b, -1),
            Relation::Equal(false) if self.proves(b, a, 0) => self.learn(b, a, -1),
            Relation::Equal(false) => {}
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    pub a: Term,
    pub b: Term,
    pub relation: Relation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `a <= b + slack`, where the slack is 0 or -1.
    AtMost { slack: i64, unsigned: bool },
    /// Whether they are equal.
    Equal(bool),
}

impl Comparison {
    pub fn of(prim: Prim, args: [Operand; 2]) -> Option<Comparison> {
        use Prim::*;
        let [x, y] = args.map(Term::of);
        let at_most = |slack| Relation::AtMost {
            slack,
            unsigned: matches!(prim, WordLt | WordLe),
        };
        let (a, b, relation) = match prim {
            IntEq | IntNe => (x, y, Relation::Equal(prim == IntEq)),
            IntLt | WordLt => (x, y, at_most(-1)),
            IntLe | WordLe => (x, y, at_most(0)),
            IntGt => (y, x, at_most(-1)),
            IntGe => (y, x, at_most(0)),
            _ => return None,
        };
        Some(Comparison { a, b, relation })
    }

    /// What holds if its outcome is this.
    pub fn given(self, outcome: bool) -> Comparison {
        let relation = match self.relation {
            _ if outcome => return self,
            Relation::AtMost { slack, unsigned } => Relation::AtMost {
                slack: -1 - slack,
                unsigned,
            },
            Relation::Equal(wanted) => Relation::Equal(!wanted),
        };
        Comparison {
            a: self.b,
            b: self.a,
            relation,
        }
    }
}
