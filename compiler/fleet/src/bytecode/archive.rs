//! A module or a library as one image, from which the linker decodes only what it reaches.
//!
//! An image is made and read by the same build of lazyvm, so it has no version
//! or checksum, its code is not verified again, and damage to it is a panic.
//!
//! It is a sequence of little-endian 32-bit words and of records:
//! - the passes;
//! - a hash table, as its size and its slots, each 0 or one more than a global's id, below some
//!   bits of its name's hash. Those spare a search from touching the pages of other globals;
//! - the five tables of a bytecode file, each as its count, where each record
//!   ends, and the records;
//! - a sixth such table, of each global's [`Annotation`]. It may be empty.

use super::decode::{self, Header, Tables};
use super::wire::Reader;
use super::{Decoded, encode};
use crate::{
    Con, Global, GlobalId, Hints, NameId, PassSet, Pos, Position, Prim, Program, Signature,
};

const INTACT: &str = "an archive is as `Archive::build` made it";

type Word = [u8; 4];

/// The part of a slot that holds an id.
const ID_MASK: u32 = 2 * crate::limits::GLOBALS as u32 - 1;

/// What the optimiser stores beside a global.
pub struct Annotation {
    /// Whether other modules may copy the definition.
    pub is_static: bool,
    pub summary: Vec<u8>,
}

#[derive(Clone, Copy)]
pub struct Archive<'a> {
    passes: PassSet,
    slots: &'a [Word],
    names: Table<'a>,
    positions: Table<'a>,
    prims: Table<'a>,
    cons: Table<'a>,
    globals: Table<'a>,
    annotations: Table<'a>,
}

impl<'a> Archive<'a> {
    /// The image of a verified program.
    pub fn build(program: &Program) -> Vec<u8> {
        let mut slots = vec![0; (2 * program.globals.len() + 1).next_power_of_two()];
        for id in program.ids() {
            let hash = crc32fast::hash(program[id].name.as_bytes());
            let free = probes(hash, slots.len()).find(|&slot| slots[slot] == 0);
            slots[free.expect("half of the slots stay free")] =
                (hash & !ID_MASK | (id.0 + 1)) as usize;
        }
        let mut image = program.passes.0.to_le_bytes().to_vec();
        put_words(&mut image, &slots);
        for table in encode::tables(program) {
            put_words(&mut image, &table.ends);
            image.extend(table.records.0);
        }
        put_words(&mut image, &[]);
        image
    }

    /// As [`Self::build`]. `annotate` sees each global with the variables that it will be decoded with.
    pub fn build_annotated(
        program: &Program,
        mut annotate: impl FnMut(GlobalId, &Global) -> Annotation,
    ) -> Vec<u8> {
        let mut image = Archive::build(program);
        let (archive, mut ends, mut records) = (Archive::new(&image), Vec::new(), Vec::new());
        for id in program.ids() {
            let annotation = annotate(id, &archive.global(id));
            records.push(annotation.is_static.into());
            records.extend(annotation.summary);
            ends.push(records.len());
        }
        image.truncate(image.len() - size_of::<Word>());
        put_words(&mut image, &ends);
        image.extend(records);
        image
    }

    /// Opens an image in place, in constant time.
    pub fn new(image: &'a [u8]) -> Archive<'a> {
        let mut rest = image;
        Archive {
            passes: PassSet(take_word(&mut rest)),
            slots: take_words(&mut rest),
            names: Table::take(&mut rest),
            positions: Table::take(&mut rest),
            prims: Table::take(&mut rest),
            cons: Table::take(&mut rest),
            globals: Table::take(&mut rest),
            annotations: Table::take(&mut rest),
        }
    }

    pub fn passes(&self) -> PassSet {
        self.passes
    }

    /// Whether it defines this name.
    pub fn contains(&self, name: &str) -> bool {
        self.definition(name).is_some()
    }

    /// The names of the definitions that are exported.
    pub fn exports(self) -> impl Iterator<Item = &'a str> {
        let headers =
            (0..self.globals.ends.len()).map(move |at| self.globals.read(at, Header::read));
        headers
            .filter(|header| header.exported && !header.is_extern())
            .map(|header| header.name)
    }

    /// Tells the archives of one link apart.
    pub(crate) fn address(&self) -> usize {
        self.slots.as_ptr().addr()
    }

    pub(crate) fn global_name(&self, id: GlobalId) -> &'a str {
        self.globals.read(id.index(), Reader::text)
    }

    /// The hints of a global, and its signature if it is a function.
    pub(crate) fn declaration(&self, id: GlobalId) -> (Hints, Option<Signature>) {
        self.globals.read(id.index(), |reader| {
            let header = Header::read(reader)?;
            Ok((header.hints, header.signature(reader)?))
        })
    }

    fn annotation(&self, id: GlobalId) -> Option<(&'a u8, &'a [u8])> {
        let is_annotated = !self.annotations.ends.is_empty();
        is_annotated.then(|| self.annotations.record(id.index()).split_first())?
    }

    pub(crate) fn is_static(&self, id: GlobalId) -> bool {
        self.annotation(id).is_some_and(|(&flag, _)| flag != 0)
    }

    pub(crate) fn summary(&self, id: GlobalId) -> &'a [u8] {
        self.annotation(id).map_or(&[], |(_, summary)| summary)
    }

    pub(crate) fn definition(&self, name: &str) -> Option<GlobalId> {
        let hash = crc32fast::hash(name.as_bytes());
        probes(hash, self.slots.len())
            .map(|slot| u32::from_le_bytes(self.slots[slot]))
            .take_while(|&slot| slot != 0)
            .filter(|slot| (slot ^ hash) & !ID_MASK == 0)
            .map(|slot| GlobalId((slot & ID_MASK) - 1))
            .find(|&id| self.globals.read(id.index(), Reader::bytes) == name.as_bytes())
            .filter(|&id| !self.is_extern(id))
    }

    pub(crate) fn is_extern(&self, id: GlobalId) -> bool {
        self.globals.read(id.index(), Header::read).is_extern()
    }

    /// Its globals, names and positions are numbered as in the archive.
    pub(crate) fn global(&self, id: GlobalId) -> Global {
        self.globals
            .read(id.index(), |reader| decode::global(reader, self))
    }

    pub(crate) fn name(&self, name: NameId) -> Option<&'a str> {
        Some(
            self.names
                .read((name.0 as usize).checked_sub(1)?, Reader::text),
        )
    }

    pub(crate) fn position(&self, pos: Pos) -> Option<Position> {
        Some(
            self.positions
                .read((pos.0 as usize).checked_sub(1)?, decode::position),
        )
    }
}

impl Tables for Archive<'_> {
    fn prim(&self, index: usize) -> Option<Prim> {
        Some(self.prims.read(index, decode::prim))
    }

    fn con(&self, index: usize) -> Option<Con> {
        Some(self.cons.read(index, decode::con))
    }
}

/// The slots in which a name may be, in order. Their number is a power of two.
fn probes(hash: u32, slots: usize) -> impl Iterator<Item = usize> {
    let first = hash as usize;
    (first..first + slots).map(move |slot| slot & (slots - 1))
}

#[derive(Clone, Copy)]
struct Table<'a> {
    ends: &'a [Word],
    records: &'a [u8],
}

impl<'a> Table<'a> {
    fn take(rest: &mut &'a [u8]) -> Table<'a> {
        let ends = take_words(rest);
        let records = rest.split_off(..last_end(ends)).expect(INTACT);
        Table { ends, records }
    }

    fn read<T>(&self, index: usize, decode: impl FnOnce(&mut Reader<'a>) -> Decoded<T>) -> T {
        decode(&mut Reader::new(self.record(index))).expect(INTACT)
    }

    fn record(&self, index: usize) -> &'a [u8] {
        &self.records[last_end(&self.ends[..index])..last_end(&self.ends[..=index])]
    }
}

fn last_end(ends: &[Word]) -> usize {
    ends.last()
        .map_or(0, |&end| u32::from_le_bytes(end) as usize)
}

fn put_words(image: &mut Vec<u8>, words: &[usize]) {
    for &word in [words.len()].iter().chain(words) {
        image.extend(
            u32::try_from(word)
                .expect("a library is under 4 GB")
                .to_le_bytes(),
        );
    }
}

fn take_word(rest: &mut &[u8]) -> u32 {
    let word;
    (word, *rest) = rest.split_first_chunk().expect(INTACT);
    u32::from_le_bytes(*word)
}

fn take_words<'a>(rest: &mut &'a [u8]) -> &'a [Word] {
    let size_bytes = take_word(rest) as usize * size_of::<Word>();
    rest.split_off(..size_bytes).expect(INTACT).as_chunks().0
}
