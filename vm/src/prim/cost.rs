//! Prices the primitives whose cost grows with their operands, before they run.
//! So one that the limits cannot afford never starts.

use super::Primitives;
use super::integer::{and_limbs, shares_limbs};
use super::limbs::low_zeros;
use lazyvm_fleet::{Kind, Prim};

/// A primitive whose operands and result have at most this many words is free.
pub const FREE_WORDS: usize = 1024;
/// One unit of fuel buys this many operations on words.
const STEPS_PER_FUEL: usize = 8;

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
    pub fn bytes(self) -> [usize; 2] {
        [self.result, self.scratch].map(|words| words.saturating_mul(8))
    }

    /// Of a scan that has read this many bytes. None if it was free.
    #[inline]
    pub(super) fn of_scan(bytes: usize) -> Option<Cost> {
        (bytes / 8 > FREE_WORDS).then(|| Cost::reading(bytes / 8))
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

    fn with_scratch(self, words: usize) -> Cost {
        Cost {
            scratch: self.scratch.saturating_add(words),
            ..self
        }
    }

    /// Adds the work of multiplying numbers of these lengths, `times` over. It is the same on every
    /// processor, so that fuel is too, and its space is that of the method that needs most.
    fn multiplying(self, a: usize, b: usize, times: usize) -> Cost {
        let (short, long) = (a.min(b), a.max(b));
        let passes = short.min(16 * (short + 1).ilog2() as usize);
        Cost {
            steps: (long.saturating_mul(passes * times)).saturating_add(self.steps),
            ..self.with_scratch(9 * (long + short).min(5 * short))
        }
    }

    /// Adds the work of dividing numbers of these lengths, which is done on shifted copies.
    fn dividing(self, a: usize, b: usize) -> Cost {
        (self.with_scratch(2 * a + b)).multiplying((a + 1).saturating_sub(b), b, 4)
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
            BytesNew | BytesReplicate => Cost::making(count(0) / 8),
            ArrayCopy => Cost::reading(within(0, 4)),
            BytesCopy | BytesCompare => Cost::reading(within(0, 4) / 8),
            BytesJoin => Cost::making((within(0, 2) + within(3, 5)) / 8),
            BytesFromLatin1 => Cost::making(within(0, 2) / 4),
            BytesFill => Cost::reading(within(0, 2) / 8),
            IoWrite => Cost::reading(within(1, 3) / 8),
            // A byte takes a call of the C library, and may become a character or shift to another set.
            IoEncode | IoDecode => {
                let length = self.live(1).length().unwrap_or(0);
                Cost::making(length).with_scratch(2 * length)
            }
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
        // Negation carries through the zeros at the bottom.
        let carried = || match self.integer(0) {
            n if n.negative => low_zeros(&n.limbs()[..a.min(shifted)]),
            _ => 0,
        };
        let (short, long) = (a.min(b), a.max(b));
        Some(match prim {
            IntegerShl if a > 0 => Cost::making(a + shifted),
            _ if a + b <= FREE_WORDS => return None,
            IntegerShr => Cost::making(a.saturating_sub(shifted) + carried()),
            IntegerTestBit => Cost::reading(carried()),
            IntegerEq | IntegerNe | IntegerLt | IntegerLe if a != b => return None,
            IntegerSub if shares_limbs(&self.integer(0), &self.integer(1)) => return None,
            IntegerAnd => Cost::making(long.min(and_limbs(&self.integer(0), &self.integer(1)))),
            IntegerAdd | IntegerSub | IntegerOr | IntegerXor => Cost::making(long),
            IntegerMul => Cost::making(a + b).multiplying(a, b, 1),
            IntegerQuot | IntegerRem | IntegerDiv | IntegerMod | IntegerQuotRem | IntegerDivMod => {
                Cost::making(long).dividing(a, b)
            }
            // These two multiply at each level of a recursion that halves the length.
            IntegerGcd => (Cost::making(long).with_scratch(long + short))
                .dividing(long, short)
                .multiplying(short, short, 2 * (short + 1).ilog2() as usize),
            // A limb has under 20 digits.
            IntegerShow => (Cost::making(a * 5 / 2).with_scratch(6 * a)).multiplying(
                a / 2,
                a / 2,
                a.ilog2() as usize,
            ),
            _ => Cost::reading(a),
        })
    }
}
