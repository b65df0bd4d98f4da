//! Tells those who watch of new machine code.

use super::Promotion;
use crate::observe::{MachineCode, Placed};
use lazyvm_gc::Cell;
use lazyvm_x64::Compiled;
use std::io::Write;
use std::os::unix::fs::OpenOptionsExt;
use std::sync::Arc;

impl MachineCode for Compiled {
    fn size_bytes(&self) -> usize {
        self.bytes.len()
    }

    fn pc_at(&self, offset: u32) -> Option<u32> {
        self.pc_at(offset)
    }

    fn disassemble(&self) -> Vec<(u32, String)> {
        self.disassemble()
    }
}

impl Promotion<'_> {
    pub(super) fn note_placed(
        &mut self,
        cell: Cell,
        address: usize,
        compiled: &Arc<Compiled>,
        is_optimised: bool,
    ) {
        if let Some(warmth) = &mut self.observer.warmth {
            warmth.note_change();
        }
        let (code, entry) = self.mutator.loader.code(cell);
        if let Some(profiler) = &mut self.observer.profiler {
            let start = (code.cell, code.block(entry).range.start as u32);
            let code = compiled.clone();
            profiler.note_placed(
                address,
                Placed {
                    start,
                    code,
                    is_optimised,
                },
            );
        }
        if self.mutator.loader.image.options.observing.perf_map {
            let (size, tier) = (compiled.bytes.len(), 1 + u8::from(is_optimised));
            let name = code.name.replace('\n', " ");
            // `perf` looks nowhere else. Without the map, it only lacks the names.
            let mut options = std::fs::File::options();
            options
                .create(true)
                .append(true)
                .custom_flags(libc::O_NOFOLLOW);
            let file = options.open(format!("/tmp/perf-{}.map", std::process::id()));
            let line = format!("{address:x} {size:x} {name} [tier {tier}]\n");
            _ = file.and_then(|mut file| file.write_all(line.as_bytes()));
        }
    }
}
