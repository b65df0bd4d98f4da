//! The builder's methods that branch. Each yields the result of the branch that is taken.

use super::block::{Block, Choice, Item};
use super::{Atom, Builder};
use lazyvm_fleet::{Kind, Rep};

/// Branching.
impl Builder {
    /// Branches on a truth value. `build` is called for `true`, and then for `false`. Any other value is a fault.
    pub fn branch(
        &mut self,
        truth: Atom,
        mut build: impl FnMut(&mut Builder, bool) -> Atom,
    ) -> Atom {
        self.alternatives(truth, &[(1, 0), (0, 0)], false, |b, index, _| {
            build(b, index == Some(0))
        })
    }

    /// Branches on a constructor, given as its tag and its number of fields. `build` is called with the
    /// index and the fields of each, and then with `None` for any other value, of any kind.
    pub fn case(
        &mut self,
        value: Atom,
        constructors: &[(u32, usize)],
        build: impl FnMut(&mut Builder, Option<usize>, &[Atom]) -> Atom,
    ) -> Atom {
        self.alternatives(value, constructors, true, build)
    }

    /// Branches on an integer. `build` is called with each of `numbers`, and then with `None` for the others.
    pub fn switch(
        &mut self,
        value: Atom,
        numbers: &[i64],
        mut build: impl FnMut(&mut Builder, Option<i64>) -> Atom,
    ) -> Atom {
        let value = self.operand_of_kind(Kind::I64, value);
        let mut arm = |number| self.block(0, |b, _| build(b, number)).1;
        let arms = Vec::from_iter(numbers.iter().map(|&number| (number, arm(Some(number)))));
        let default = arm(None);
        let is_evaluated = all_evaluated(arms.iter().map(|arm| &arm.1).chain([&default]));
        self.choose(Choice::Switch(value, arms, default), is_evaluated)
    }

    fn alternatives(
        &mut self,
        value: Atom,
        constructors: &[(u32, usize)],
        has_default: bool,
        mut build: impl FnMut(&mut Builder, Option<usize>, &[Atom]) -> Atom,
    ) -> Atom {
        let value = self.operand_of_kind(Kind::Value, value);
        let alts = Vec::from_iter(
            constructors
                .iter()
                .enumerate()
                .map(|(index, &(tag, count))| {
                    let (fields, block) =
                        self.block(count, |b, fields| build(b, Some(index), fields));
                    (self.con(tag, count), fields, block)
                }),
        );
        let default = has_default.then(|| self.block(0, |b, _| build(b, None, &[])).1);
        let is_evaluated = all_evaluated(alts.iter().map(|alt| &alt.2).chain(&default));
        self.choose(Choice::Case(value, alts, default, self.pos), is_evaluated)
    }

    fn choose(&mut self, choice: Choice, is_evaluated: bool) -> Atom {
        let var = self.supply.var(Rep::Val);
        self.push(Item::Choice(var, choice));
        self.local(var, is_evaluated)
    }
}

fn all_evaluated<'b>(mut blocks: impl Iterator<Item = &'b Block>) -> bool {
    blocks.all(|block| block.is_evaluated)
}
