//! Drops the globals that nothing reaches.

use crate::{GlobalId, Program};

impl Program {
    /// Drops the globals that the entry and the exports reach through neither code
    /// nor `fusible` hints. The rest keep their order. Yields the new id of each old one.
    pub fn prune(&mut self) -> Vec<Option<GlobalId>> {
        let mut live = vec![false; self.globals.len()];
        let exports = self.ids().filter(|&id| self[id].exported);
        let mut work: Vec<GlobalId> = exports.chain(self.entry).collect();
        while let Some(id) = work.pop() {
            if !std::mem::replace(&mut live[id.index()], true) {
                self[id].references(&mut |used| work.push(used));
                work.extend(self[id].hints.fusible);
            }
        }

        let mut fresh = self.ids();
        let moved: Vec<_> = live
            .iter()
            .map(|&live| live.then(|| fresh.next())?)
            .collect();
        let mut live = live.into_iter();
        self.globals.retain(|_| live.next() == Some(true));
        if self.globals.len() < moved.len() {
            let mut renumber = |id: &mut GlobalId| *id = moved[id.index()].expect("it was reached");
            self.entry.iter_mut().for_each(&mut renumber);
            for global in &mut self.globals {
                global.def.all_globals_mut(&mut renumber);
                global.hints.fusible.iter_mut().for_each(&mut renumber);
            }
        }
        moved
    }
}
