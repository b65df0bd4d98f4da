//! What reports need of a program's source: its lines, and the function that each place is in.

use crate::compile::{Goal, Source};
use crate::{Engine, Optimise, Result};
use lazyvm_fleet::{Place, Pos, Program};
use lazyvm_vm::report::source_name;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

pub struct Sources {
    functions: FxHashMap<Place, Arc<str>>,
    /// The user's files that can still be read.
    pub files: BTreeMap<Arc<str>, Vec<String>>,
}

/// The program as it was written, or as it was stored.
pub fn unoptimised(engine: &Engine, path: &Path) -> Result<Program> {
    let engine = engine.clone().optimise(Optimise::Never);
    engine
        .read(Source::of_file(path)?, Goal::Entry, true)?
        .optimised()
}

/// Bytecode may name any file, so only source is shown.
fn read_lines(file: &str) -> Option<Vec<String>> {
    let path = Path::new(file);
    let extension = path.extension().map(|it| it.to_str().unwrap_or_default());
    let is_plain = path
        .metadata()
        .is_ok_and(|it| it.is_file() && it.len() <= lazyvm_fleet::limits::FILE_BYTES as u64);
    let bytes = is_plain.then(|| std::fs::read(path).ok())??;
    let is_source = extension.map_or(bytes.starts_with(b"#!"), |it| {
        ["hs", "lhs", "fleet"].contains(&it)
    });
    let text = String::from_utf8_lossy(&bytes);
    is_source.then(|| {
        text.trim_start_matches('\u{feff}')
            .lines()
            .map(String::from)
            .collect()
    })
}

impl Sources {
    pub fn of(mut program: Program) -> Sources {
        let (mut functions, mut files) = (FxHashMap::default(), BTreeMap::new());
        for id in program.ids() {
            let (name, mut positions) = (
                Arc::<str>::from(source_name(&program[id].name)),
                Vec::<Pos>::new(),
            );
            program[id]
                .def
                .all_positions_mut(&mut |pos| positions.push(*pos));
            for place in positions
                .into_iter()
                .filter_map(|pos| program.places(pos).last())
            {
                if !place.is_library() {
                    files
                        .entry(place.file.clone())
                        .or_insert_with(|| read_lines(&place.file));
                }
                functions.entry(place).or_insert_with(|| name.clone());
            }
        }
        let files = files
            .into_iter()
            .filter_map(|(name, lines)| Some((name, lines?)));
        Sources {
            functions,
            files: files.collect(),
        }
    }

    pub fn function(&self, place: &Place) -> Option<&str> {
        self.functions.get(place).map(|name| &**name)
    }

    fn line(&self, file: &str, line: u32) -> &str {
        let text = self
            .files
            .get(file)
            .and_then(|lines| lines.get((line as usize).checked_sub(1)?));
        text.map_or("", String::as_str)
    }

    /// The start of a line, without its indentation.
    pub fn excerpt(&self, file: &str, line: u32) -> String {
        shortened(self.line(file, line).trim(), 64)
    }

    /// The start of what stands at a place.
    pub fn expression(&self, place: &Place) -> String {
        let mut column = 1u32;
        let rest = (self.line(&place.file, place.line).chars()).skip_while(|&c| {
            let next = if c == '\t' {
                column.next_multiple_of(8) + 1
            } else {
                column + 1
            };
            std::mem::replace(&mut column, next) < place.column
        });
        shortened(&String::from_iter(rest), 20)
    }
}

fn shortened(text: &str, longest: usize) -> String {
    match text.char_indices().nth(longest) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}
