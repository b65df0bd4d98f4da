//! Puts code behind the cells of one instance.

use super::memory::CodeMemory;
use super::{Level, Progress, Promotion};
use crate::base::Stop;
use crate::code::Layout;
use crate::exec::Mutator;
use lazyvm_gc::Cell;
use lazyvm_x64::Compiled;
use std::sync::Arc;

/// A cell's place in the table, which is made if it is missing.
pub(super) fn progress_of<'p>(
    table: &'p mut Vec<Progress>,
    mutator: &mut Mutator,
    cell: Cell,
) -> &'p mut Progress {
    mutator.loader.entry_mut(cell);
    let index = mutator.area.entry_index(cell);
    table.resize_with(table.len().max(index + 1), Progress::default);
    &mut table[index]
}

impl Promotion<'_> {
    /// Sends new calls of a cell, or of what has replaced it, to another.
    pub(super) fn replace(&mut self, mut old: Cell, new: Cell) -> Result<(), Stop> {
        while let Some(next) = self.mutator.loader.entry(old).replacement {
            old = next;
        }
        self.mutator.loader.replace(old, new);
        let progress = progress_of(&mut self.jit.progress, self.mutator, old);
        // Calls of final code are direct. Only that of a thunk is ever replaced, for its update, or
        // that which another instance found hot, and which may as well stay.
        if progress.level == Level::Optimised
            && let (code, entry) = self.mutator.loader.code(old)
            && code.starts_thunk(entry)
            && code.duty == lazyvm_lir::Duty::None
        {
            let memory = self.jit.memory.as_mut().expect("it has machine code");
            memory.write(progress.address, &lazyvm_x64::jump_through(new))?;
        }
        Ok(())
    }

    /// Puts machine code of the image in memory, and behind its cell.
    #[allow(unsafe_code)]
    pub(super) fn place(
        &mut self,
        layout: &Layout,
        cell: Cell,
        compiled: &Arc<Compiled>,
        level: Level,
    ) -> Result<(), Stop> {
        let jit = &mut *self.jit;
        let memory = match &mut jit.memory {
            Some(memory) => memory,
            none => none.insert(CodeMemory::new(
                self.mutator.loader.image.system.code_bytes(),
            )?),
        };
        let address = memory.append(&compiled.bytes)?;
        let largest = &mut self.mutator.frames.largest_native_bytes;
        *largest = compiled.frame_bytes.max(*largest);
        for (offset, map) in &compiled.frames {
            // SAFETY: the record keeps the map until `Jit::forget`, and the instance keeps the record.
            unsafe {
                self.mutator
                    .frames
                    .add_native(address + *offset as usize, map)
            };
        }
        for &link in &compiled.links {
            let at = address + link.offset as usize;
            let target = (self.mutator.loader.entry(link.cell).replacement).unwrap_or(link.cell);
            match progress_of(&mut jit.progress, self.mutator, target) {
                Progress {
                    level: Level::Optimised,
                    address,
                    ..
                } => memory.write(at, &link.direct(at, *address))?,
                progress => progress.links.push((at, link)),
            }
        }
        let progress = progress_of(&mut jit.progress, self.mutator, cell);
        (progress.level, progress.address) = (level, address);
        if layout.cell(cell).is_transient {
            progress.placed.push((address, compiled.clone()));
        }
        for cell in [
            self.mutator.loader.entry(cell).replaces.unwrap_or(cell),
            cell,
        ] {
            self.mutator.area.set_code(cell, address);
            if level == Level::Optimised {
                for (at, link) in
                    std::mem::take(&mut progress_of(&mut jit.progress, self.mutator, cell).links)
                {
                    memory.write(at, &link.direct(at, address))?;
                }
            }
        }
        self.note_placed(cell, address, compiled, level == Level::Optimised);
        Ok(())
    }
}
