//! Makes one unit of tier 2, and has its guards replace the cells of its roots.

use super::record::{Record, Store};
use super::report::Noted;
use crate::base::{Options, Stop};
use crate::code::{Layout, Sources, UnitId, optimised, statement_count};
use lazyvm_fleet::Program;
use lazyvm_gc::Cell;
use lazyvm_hot::{Candidate, HotUnit, Root, Targets, Warmth};

pub struct UnitJob {
    pub options: Options,
    pub sources: Sources,
    pub warmth: Warmth,
    pub candidates: Vec<Candidate>,
    /// How much code a candidate may bring that only leads to hot code.
    pub outer_size: usize,
    /// If the candidates are transient.
    pub family: Option<UnitId>,
}

/// What a job has made for generated code, which belongs to one instance.
pub struct Private {
    pub family: UnitId,
    /// With its number of statements.
    pub unit: Option<(UnitId, usize)>,
    pub replaced: Vec<(Cell, Cell)>,
}

struct Installer<'s> {
    layout: &'s mut Layout,
    record: &'s mut Record,
    job: UnitJob,
    unit: Option<(UnitId, usize)>,
    replaced: Vec<(Cell, Cell)>,
}

impl UnitJob {
    /// Memory safety rests on the verifier alone. What does not verify is dropped, and the code
    /// stays as it was. This recurses as deep as the code nests.
    pub fn run(mut self, store: &Store) -> Option<Private> {
        let candidates = std::mem::take(&mut self.candidates);
        let mut unit = lazyvm_hot::cut(&self.sources, &self.warmth, candidates, self.outer_size);
        let optimiser = self.options.optimiser.as_ref().expect("there is a job");
        let program = Some(std::mem::take(&mut unit.program)).filter(|_| !unit.roots.is_empty());
        let program = program.filter(|it| match lazyvm_fleet::verify(it) {
            Err(error) if self.options.check_facts => {
                panic!("the unit is wrong: {error}")
            }
            result => result.is_ok(),
        });
        let program = program.and_then(|it| optimised(it, optimiser));
        let (family, on_unit) = (self.family, self.options.on_unit.clone());
        let (mut layout, mut record) = store.lock();
        let mut installer = Installer {
            layout: &mut layout,
            record: &mut record,
            job: self,
            unit: None,
            replaced: Vec::new(),
        };
        let is_installed = program.is_some_and(|it| installer.install(it, &unit).is_ok());
        let Installer {
            unit: loaded,
            replaced,
            job,
            ..
        } = installer;
        for cell in (unit.roots.iter().map(|it| it.entrance.cell)).chain(unit.refused) {
            record.products(cell).is_settled = true;
        }
        for &cell in &unit.covered {
            let times = &mut record.products(cell).times_covered;
            *times = times.saturating_add(1);
        }
        record.is_optimising &= family.is_some();
        drop((layout, record, job));
        on_unit.filter(|_| is_installed).inspect(|tell| tell());
        family.map(|family| Private {
            family,
            unit: loaded,
            replaced,
        })
    }
}

impl Installer<'_> {
    /// It fails if there is no room. Each replacement that it has made by then is sound.
    fn install(&mut self, program: Program, hot: &HotUnit) -> Result<(), Stop> {
        let sources = hot.sources.iter().map(|&program| UnitId::of(program));
        let generation = sources.clone().map(|it| self.layout.unit(it).generation);
        let generation = generation.max().unwrap_or(0).saturating_add(1);
        for source in sources {
            let replaced = match self.layout.unit(source).family {
                Some(_) => &mut self.replaced,
                None => &mut self.record.replaced,
            };
            (self.layout).share_thunks(source, &mut |old, new| replaced.push((old, new)))?;
        }
        let size = statement_count(&program);
        let lineage = (generation, self.job.family);
        let unit = self.layout.load_derived(program, &hot.externs, lineage)?;
        self.unit = Some((unit, size));
        if self.job.family.is_none() {
            self.record.optimised_size += size;
        }
        (hot.roots.iter()).try_for_each(|root| self.enter(unit, root))
    }

    fn enter(&mut self, unit: UnitId, root: &Root) -> Result<(), Stop> {
        let (cell, loaded) = (root.entrance.cell, self.layout.unit(unit));
        let export = loaded.program.find(&root.name).ok_or(Stop::CodeLimit)?;
        let targets = Targets {
            root: loaded.cells[export.index()],
            guard: self.layout.new_cell(Some(unit))?,
            fallback: (root.snapshot.is_guarded.then(|| self.layout.alias(cell))).transpose()?,
        };
        let guard = lazyvm_hot::guard(root, targets, self.layout.lowering());
        self.layout.define(vec![guard], Some((unit, export)));
        let info = self.layout.cell_mut(targets.guard);
        (info.is_guard, info.fallback) = (true, targets.fallback);
        let failed_guards = self.record.products(cell).failed_guards;
        if let Some(fallback) = targets.fallback {
            let products = self.record.products(fallback);
            (products.failed_guards, products.unfit) = (failed_guards + 1, Some(root.seen.clone()));
        }
        let counts = &mut self.record.stats.roots;
        counts.all += 1;
        counts.loops += usize::from(root.entrance.is_loop());
        counts.closures += usize::from(root.snapshot.tested_cells().next().is_some());
        counts.later_versions += usize::from(failed_guards > 0);
        counts.last_versions += usize::from(failed_guards >= self.job.options.most_versions.max(1));
        if self.job.options.observing.profiles() {
            let (root, fallback) = (root.clone(), targets.fallback);
            self.record.noted.push(Noted {
                root,
                failed_guards,
                fallback,
            });
        }
        match self.job.family {
            Some(_) => self.replaced.push((cell, targets.guard)),
            None => self.record.replaced.push((cell, targets.guard)),
        }
        Ok(())
    }
}
