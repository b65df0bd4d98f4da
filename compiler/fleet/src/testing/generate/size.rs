//! How much code a generated program has, and how long it runs.

/// Each takes some five to twenty times as long to check as the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    Tiny,
    Small,
    Medium,
    /// Has every feature, and loops that are hot enough to change tier at the usual thresholds.
    Large,
}

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub data_types: usize,
    /// The number of global functions is in this range.
    pub functions: (usize, usize),
    /// For each part of `main`, whether it is built around a loop or a recursion.
    pub parts: &'static [bool],
    /// The steps that such a part may take.
    pub hot_budget: u64,
    pub cold_budget: u64,
    /// Below this many bodies, only the simplest code is made.
    pub depth: usize,
    /// As it is once a global has computed this many values.
    pub code: u32,
    /// The most fields, parameters, results or constructors.
    pub width: usize,
    /// A power of two, for the arrays that the budget can pay for.
    pub array_length: u64,
    pub has_pipeline: bool,
    pub has_kernel: bool,
    pub has_invariants: bool,
    /// Whether it asks for major collections. One that runs long has them anyway.
    pub collects: bool,
}

const LARGE: Shape = Shape {
    data_types: 4,
    functions: (3, 9),
    parts: &[false, true, false, true, false],
    hot_budget: 400_000,
    cold_budget: 4_000,
    depth: 4,
    code: u32::MAX,
    width: usize::MAX,
    array_length: 4096,
    has_pipeline: true,
    has_kernel: true,
    has_invariants: true,
    collects: false,
};

impl Size {
    pub(super) fn shape(self, random: &mut fastrand::Rng) -> Shape {
        let mut one_in = |n: u32| random.u32(..n) == 0;
        match self {
            Size::Tiny => Shape {
                data_types: if one_in(3) { 2 } else { 1 },
                functions: (0, 2),
                parts: if one_in(2) { &[true] } else { &[false] },
                hot_budget: 800,
                cold_budget: 800,
                code: 8,
                width: if one_in(32) { usize::MAX } else { 3 },
                array_length: 256,
                has_pipeline: one_in(64),
                collects: one_in(4),
                has_kernel: one_in(3),
                has_invariants: one_in(8),
                ..LARGE
            },
            Size::Small => Shape {
                data_types: 2,
                functions: (1, 3),
                parts: if one_in(2) { &[true] } else { &[false, true] },
                hot_budget: 3_000,
                cold_budget: 1_000,
                code: 24,
                width: if one_in(4) { usize::MAX } else { 4 },
                array_length: 512,
                has_pipeline: one_in(8),
                collects: one_in(2),
                ..LARGE
            },
            Size::Medium => Shape {
                functions: (2, 5),
                parts: &[false, true],
                hot_budget: 40_000,
                code: 100,
                // So long an array is a large object, which never moves.
                array_length: if one_in(2) { 1 << 14 } else { 1024 },
                has_pipeline: one_in(2),
                collects: one_in(2),
                ..LARGE
            },
            Size::Large => LARGE,
        }
    }
}
