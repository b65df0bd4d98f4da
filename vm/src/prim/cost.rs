//! Prices the primitives whose cost grows with their operands, before they run.
//! So one that the limits cannot afford never starts.

use super::Primitives;
use crate::base::System;
use lazyvm_fleet::{Kind, Prim};

/// A primitive whose operands and result have at most this many words is free.
pub const FREE_WORDS: usize = 1024;
/// One unit of fuel buys this many operations on words.
const STEPS_PER_FUEL: usize = 8;
/// Above this length of the shorter factor, the big-integer crate multiplies by transform.
const TRANSFORM_LIMBS: usize = 4000;

/// In words. The counts saturate.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    /// What it adds to the heap.
    result: usize,
    /// What it needs outside the heap meanwhile.
    scratch: usize,
    steps: usize,
}

impl Cost {
    pub fn fuel(self) -> usize {
        self.steps / STEPS_PER_FUEL
    }

    /// What it adds to the heap, and what it needs outside the heap meanwhile.
    pub fn bytes(self, system: System) -> [usize; 2] {
        // The crate reserves four times the scratch space that it touches.
        let spread = if system.address_bytes.is_some() { 4 } else { 1 };
        [(self.result, 8), (self.scratch, 8 * spread)]
            .map(|(words, bytes)| words.saturating_mul(bytes))
    }

    fn making(words: usize) -> Cost {
        Cost {
            result: words,
            ..Cost::reading(words)
        }
    }

    fn reading(words: usize) -> Cost {
        Cost {
            steps: words,
            ..Cost::default()
        }
    }

    /// For the big-integer crate, which works on copies.
    fn copying(words: usize) -> Cost {
        Cost {
            scratch: words.saturating_mul(3),
            ..Cost::making(words)
        }
    }

    fn with_steps(self, steps: usize) -> Cost {
        Cost {
            steps: self.steps.saturating_add(steps),
            ..self
        }
    }

    /// Adds the work of multiplying numbers of these lengths, `times` over.
    fn multiplying(self, a: usize, b: usize, times: usize) -> Cost {
        let (short, long) = (a.min(b), a.max(b));
        let scratch = if short > TRANSFORM_LIMBS {
            12 * (long + short).min(3 * short).next_power_of_two()
        } else {
            8 * short
        };
        let passes = short.min(32 * (short + 1).ilog2() as usize);
        Cost {
            scratch: self.scratch + scratch,
            steps: (long.saturating_mul(passes * times)).saturating_add(self.steps),
            ..self
        }
    }
}

impl Primitives<'_> {
    /// None if the primitive is free. The kinds of its operands must have been checked.
    #[inline]
    pub fn price(&self, prim: Prim) -> Option<Cost> {
        self.cost(prim).filter(|cost| cost.steps > FREE_WORDS)
    }

    #[inline]
    fn cost(&self, prim: Prim) -> Option<Cost> {
        use Prim::*;
        // A count that is out of range raises an exception instead.
        let count = |index| usize::try_from(self.int(index)).unwrap_or(0);
        let within = |object, index| count(index).min(self.live(object).length().unwrap_or(0));
        Some(match prim {
            ArrayNew => Cost::making(count(0)),
            BytesNew => Cost::making(count(0) / 8),
            ArrayCopy => Cost::reading(within(0, 4)),
            BytesCopy | BytesCompare => Cost::reading(within(0, 4) / 8),
            BytesSearch => Cost::reading(within(3, 5) / 8),
            BytesFill => Cost::reading(within(0, 2) / 8),
            IoWrite => Cost::reading(within(1, 3) / 8),
            SysCollect => Cost::reading(self.heap.size_bytes() / 8),
            IntUnbox | IntegerBitLength => return None,
            _ if prim.params().first() == Some(&Kind::Integer) => return self.integer_cost(prim),
            _ => return None,
        })
    }

    fn integer_cost(&self, prim: Prim) -> Option<Cost> {
        use Prim::*;
        let limbs = |index| self.integer(index).limbs().len();
        let (a, b) = match prim.params() {
            [_, Kind::Integer] => (limbs(0), limbs(1)),
            _ => (limbs(0), 0),
        };
        let shifted = usize::try_from(self.int(1)).unwrap_or(0) / 64;
        Some(match prim {
            IntegerShl if a > 0 => Cost::copying(a + shifted),
            _ if a + b <= FREE_WORDS => return None,
            IntegerEq | IntegerNe | IntegerLt | IntegerLe => Cost::reading(a.min(b)),
            IntegerTestBit if !self.integer(0).negative => return None,
            IntegerPopCount | IntegerTestBit => Cost::reading(a),
            IntegerAdd | IntegerSub => Cost::making(a.max(b)),
            IntegerMul if a.min(b) <= super::integer::SCHOOLBOOK_LIMBS => {
                Cost::making(a + b).multiplying(a, b, 1)
            }
            IntegerMul => Cost::copying(a + b).multiplying(a, b, 1),
            IntegerQuot | IntegerRem | IntegerDiv | IntegerMod | IntegerQuotRem | IntegerDivMod => {
                Cost::copying(a.max(b))
                    .multiplying(b.div_ceil(2), a.saturating_sub(b).min(b) / 2, 1)
                    .with_steps(Cost::default().multiplying(b, a.saturating_sub(b), 4).steps)
            }
            IntegerGcd => Cost::copying(a.max(b))
                .multiplying(a.min(b) / 2, a.abs_diff(b).min(a.min(b)) / 2, 1)
                .with_steps(a.saturating_mul(b)),
            // A limb has under 20 digits.
            IntegerShow => Cost::copying(a * 5 / 2).multiplying(a / 2, a / 2, 64),
            _ => Cost::copying(a.max(b)),
        })
    }
}
