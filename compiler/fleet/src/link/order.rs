//! Puts the globals that are used together side by side, so that reading them touches few pages.

use crate::{GlobalId, Pos, Position, Positions, Program};
use rustc_hash::FxHashMap;

impl Program {
    /// Moves all that `roots` reach to the front, with its positions.
    pub fn put_first(&mut self, roots: impl IntoIterator<Item = GlobalId>) {
        let mut is_first = vec![false; self.globals.len()];
        let mut work = Vec::from_iter(roots);
        while let Some(id) = work.pop() {
            if !std::mem::replace(&mut is_first[id.index()], true) {
                self[id].references(&mut |used| work.push(used));
                work.extend(self[id].hints.fusible);
            }
        }
        let mut old = Vec::from_iter(self.ids().zip(std::mem::take(&mut self.globals)));
        old.sort_by_key(|it| !is_first[it.0.index()]);
        let mut moved = vec![GlobalId(0); old.len()];
        (old.iter().zip(0..)).for_each(|(it, index)| moved[it.0.index()] = GlobalId(index));
        let mut renumber = |id: &mut GlobalId| *id = moved[id.index()];
        self.entry.iter_mut().for_each(&mut renumber);
        let (positions, mut known) = (std::mem::take(&mut self.positions), FxHashMap::default());
        for (_, mut global) in old {
            global.def.all_globals_mut(&mut renumber);
            global.hints.fusible.iter_mut().for_each(&mut renumber);
            (global.def).all_positions_mut(&mut |pos| {
                *pos = *(known.entry(*pos))
                    .or_insert_with(|| copy(*pos, &positions, &mut self.positions))
            });
            self.globals.push(global);
        }
    }
}

fn copy(pos: Pos, from: &Positions, to: &mut Positions) -> Pos {
    let chain = Vec::from_iter(std::iter::successors(from.get(pos), |it| {
        from.get(it.inlined_at)
    }));
    (chain.into_iter().rev()).fold(Pos::NONE, |inlined_at, it| {
        to.intern(Position { inlined_at, ..it })
    })
}
