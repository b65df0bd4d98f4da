//! Adds the heap profiler's probes, if it is on. See Note [Probes].

use super::{Linker, Lowering};
use crate::{CLOSURE, Counter, Inst, NewObject, Operand, Probe};
use lazyvm_fleet::{Binding, Kind, Object, Prim, Rep, Var};
use lazyvm_gc::{Header, Shape, layout};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Probes {
    /// The site of the current code, where it has no position of the user's.
    inherited: Option<Operand>,
    /// The offset of the site in each thunk that has room for one.
    offsets: FxHashMap<Var, i32>,
    /// For the objects that wait to be built.
    stamps: Vec<Probe>,
}

impl<L: Linker> Lowering<'_, '_, L> {
    fn own_site(&mut self) -> Option<Operand> {
        let site = self.linker.site(self.program.users_place(self.pos)?);
        Some(Operand::Bits(site.into(), Rep::I64))
    }

    fn site(&mut self) -> Option<Operand> {
        self.options.probing?;
        self.own_site().or(self.probes.inherited)
    }

    pub(super) fn inherit_site(&mut self) {
        if self.options.probing.is_some() {
            let site = self.reg(Rep::I64);
            self.push(Inst::Probe(Probe::GetSite(site)));
            self.probes.inherited = Some(Operand::Reg(site));
        }
    }

    pub(super) fn pass_site(&mut self) {
        if let Some(site) = self.site() {
            self.push(Inst::Probe(Probe::SetSite(site)));
        }
    }

    /// At the start of a thunk's code, while it still has its words.
    pub(super) fn probe_forcing(&mut self, thunk: Var) {
        let Some(offset_bytes) = self.probes.offsets.remove(&thunk) else {
            return self.inherit_site();
        };
        let site = self.own_site().unwrap_or_else(|| {
            let (dst, object) = (self.reg(Rep::I64), CLOSURE);
            self.push(Inst::Load {
                dst,
                object,
                offset_bytes,
            });
            Operand::Reg(dst)
        });
        self.probes.inherited = Some(site);
        self.tally(Counter::Forced, site, 1);
    }

    pub(super) fn probe_use(&mut self, value: Operand) {
        if let Some(probing) = self.options.probing.filter(|it| it.follows_thunks)
            && let Operand::Reg(value) = value
        {
            let row = probing.row(Counter::Reused);
            self.emit(Inst::Probe(Probe::Reuse { row, value }));
        }
    }

    /// The runtime stamps what it makes.
    pub(super) fn probe_prim(&mut self, prim: Prim, args: &[Operand]) {
        let is_made = |kind: &Kind| {
            matches!(
                kind,
                Kind::Integer | Kind::Bytes | Kind::Array | Kind::Ref | Kind::MVar
            )
        };
        if prim == Prim::ValuePeek {
            self.probe_use(args[0]);
        } else if prim != Prim::IntBox && prim.results().iter().any(is_made) {
            self.pass_site();
        }
    }

    pub(super) fn probe_new(&mut self, object: &mut NewObject, binding: Option<&Binding>) {
        let Some(site) = self.site() else { return };
        self.tally(
            Counter::AllocatedBytes,
            site,
            8 * object.size_words() as u32,
        );
        let label = match binding.map(|it| (it.var, &it.object)) {
            None => 0,
            Some((_, Object::Con(con, _))) => self
                .linker
                .label(self.program.names.get(con.name).unwrap_or_default()),
            Some((closure, _)) => return self.add_site_word(object, closure, site),
        };
        object.header = match site {
            Operand::Bits(site, _) => object.header.stamped(label, site as u16),
            _ => object.header.stamped(label, 0),
        };
        let stamp = |site| Probe::Stamp {
            object: object.dst,
            site,
        };
        self.probes.stamps.extend(site.as_reg().map(stamp));
    }

    /// A selector has no room for it, and nor has the widest of closures.
    fn add_site_word(&mut self, object: &mut NewObject, closure: Var, site: Operand) {
        let header = object.header;
        if header.shape() == Shape::Selector || header.raws() == layout::MAX_RAWS {
            return;
        }
        object.fields = object.fields.iter().copied().chain([site]).collect();
        let (cell, vals, raws) = (header.cell(), header.vals(), header.raws() + 1);
        if header.shape() == Shape::Function {
            object.header = Header::function(cell, header.flag(), vals, raws);
            return;
        }
        object.header = Header::thunk(cell, vals, raws);
        if self.options.probing.is_some_and(|it| it.follows_thunks) {
            object.header = object.header.followed();
        }
        self.probes
            .offsets
            .insert(closure, 8 * object.fields.len() as i32);
        self.tally(Counter::Built, site, 1);
    }

    pub(super) fn stamp_built(&mut self) {
        for stamp in std::mem::take(&mut self.probes.stamps) {
            self.push(Inst::Probe(stamp));
        }
    }

    fn tally(&mut self, counter: Counter, site: Operand, amount: u32) {
        let probing = self.options.probing.expect("there is a site");
        if !probing.follows_thunks && !matches!(counter, Counter::AllocatedBytes) {
            return;
        }
        let row = probing.row(counter);
        // No block ends with a probe, so the last instruction is of this one.
        match self.code.insts.last_mut() {
            Some(Inst::Probe(Probe::Tally {
                row: last_row,
                site: last_site,
                amount: sum,
            })) if (*last_row, *last_site) == (row, site) && *sum < 1 << 30 => *sum += amount,
            _ => self.push(Inst::Probe(Probe::Tally { row, site, amount })),
        }
    }
}
