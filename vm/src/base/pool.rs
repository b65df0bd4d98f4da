//! Keeps the pieces of an address range that have been given back, for use again.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// Neighbours are merged, so what it wastes does not grow with the number of pieces it has seen.
#[derive(Default)]
pub struct Pool {
    /// The end of each piece, by its start.
    pieces: BTreeMap<usize, usize>,
    /// The length and the start of each.
    by_length: BTreeSet<(usize, usize)>,
}

impl Pool {
    /// The start of `length` free units, from the shortest piece that has so many.
    pub fn take(&mut self, length: usize) -> Option<usize> {
        let &(whole, start) = self.by_length.range((length, 0)..).next()?;
        self.remove(start..start + whole);
        if whole > length {
            self.insert(start + length..start + whole);
        }
        Some(start)
    }

    pub fn give(&mut self, mut piece: Range<usize>) {
        let before = self.pieces.range(..piece.start).next_back();
        if let Some((&start, &end)) = before.filter(|(_, end)| **end == piece.start) {
            self.remove(start..end);
            piece.start = start;
        }
        if let Some(&end) = self.pieces.get(&piece.end) {
            self.remove(piece.end..end);
            piece.end = end;
        }
        self.insert(piece);
    }

    pub fn has(&self, unit: usize) -> bool {
        (self.pieces.range(..=unit).next_back()).is_some_and(|(_, &end)| unit < end)
    }

    fn insert(&mut self, piece: Range<usize>) {
        self.pieces.insert(piece.start, piece.end);
        self.by_length.insert((piece.len(), piece.start));
    }

    fn remove(&mut self, piece: Range<usize>) {
        self.pieces.remove(&piece.start);
        self.by_length.remove(&(piece.len(), piece.start));
    }
}

#[cfg(test)]
mod tests {
    use super::Pool;

    #[test]
    fn merges_neighbours_and_takes_the_best_fit() {
        let mut pool = Pool::default();
        for piece in [0..10, 20..30, 50..55, 10..20] {
            pool.give(piece);
        }
        assert_eq!(pool.take(31), None);
        assert_eq!(pool.take(4), Some(50));
        assert!(pool.has(54) && !pool.has(53) && !pool.has(55));
        assert_eq!(pool.take(30), Some(0));
        assert_eq!(pool.take(2), None);
    }
}
