//! Runs probes for the interpreter. See Note [Probes].

use crate::base::Area;
use lazyvm_gc::{Cell, Header, Value, layout};
use lazyvm_lir::{Operand, Probe};

/// Where a row of counters has a site's.
pub fn counter(area: Area, row: u32, site: u64) -> *mut u64 {
    area.at(row + 8 * u32::from(site as u16))
}

/// Interprets a probe that has no result.
///
/// # Safety
/// It must be part of the running code, whose operands `read` gives.
#[inline(never)]
pub unsafe fn run_probe(area: Area, probe: Probe, read: impl Fn(Operand) -> u64) {
    let value = |reg| Value(read(Operand::Reg(reg)));
    // SAFETY: the caller's promise; each row has a word for every site.
    unsafe {
        match probe {
            Probe::GetSite(_) => unreachable!("it has a result"),
            Probe::SetSite(site) => area.set_site(read(site)),
            Probe::Tally { row, site, amount } => {
                *counter(area, row, read(site)) += u64::from(amount)
            }
            Probe::Stamp { object, site } => {
                let object = value(object).as_object().expect("it is new");
                let (label, _) = object.header().stamp().expect("it was built with a stamp");
                object.set_header(object.header().stamped(label, value(site).0 as u16));
            }
            Probe::Reuse { row, value: reg } => {
                if let Some(thunk) = value(reg).as_thunk()
                    && let header = thunk.header()
                    && header.is_followed()
                    && header.cell() == Cell::INDIRECTION
                {
                    thunk.set_header(Header(header.0 & !u64::from(layout::FOLLOWED)));
                    *counter(area, row, thunk.get(header.vals() + header.raws() - 1).0) += 1;
                }
            }
        }
    }
}
