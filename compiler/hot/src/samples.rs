//! The value profile of one cell. Calls that bring different code are kept apart, as the targets
//! of a polymorphic inline cache are.

use crate::Snapshot;

/// How many sorts of call are kept apart.
const SORTS: usize = 4;

#[derive(Default)]
pub struct Samples {
    sorts: Vec<Snapshot>,
}

/// Whether `general` knows nearly as much code as `special`.
fn is_near(general: &Snapshot, special: &Snapshot) -> bool {
    4 * general.code_count() > 3 * special.code_count() || special.code_count() == 0
}

impl Samples {
    pub fn calls(&self) -> u32 {
        self.sorts.iter().map(|sort| sort.calls).sum()
    }

    pub fn add(&mut self, call: Snapshot) {
        let meets = self.sorts.iter().map(|sort| sort.meet(&call)).enumerate();
        match meets.max_by_key(|(_, met)| met.code_count()) {
            Some((index, met))
                if self.sorts.len() == SORTS
                    || is_near(&met, &call) && is_near(&met, &self.sorts[index]) =>
            {
                self.sorts[index] = met
            }
            _ => self.sorts.push(call),
        }
    }

    /// What the next version of the cell should expect. These calls did not fit `earlier`. If they
    /// differ from it only in data, that data is not constant after all.
    /// None if there has been no call.
    pub fn expectation(&self, earlier: Option<&Snapshot>) -> Option<Snapshot> {
        let (first, others) = self.sorts.split_first()?;
        let all = others.iter().fold(first.clone(), |all, it| all.meet(it));
        let worth = |sort: &Snapshot| sort.calls as usize * sort.prize();
        let common = (self.sorts.iter()).filter(|it| it.calls >= 2 && 5 * it.calls >= all.calls);
        let best =
            common.filter(|sort| sort.prize() > 2 * all.prize() || worth(sort) > worth(&all));
        let best = best.max_by_key(|sort| worth(sort)).unwrap_or(&all);
        let general = earlier.map(|earlier| earlier.meet(best));
        general
            .filter(|general| general.code_count() >= best.code_count())
            .or_else(|| Some(best.clone()))
    }
}
