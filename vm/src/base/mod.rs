//! What every other subject uses: the area, options, stops, interrupts and the reading of values.

#[allow(unsafe_code)]
mod area;
mod background;
mod clock;
#[allow(unsafe_code)]
mod integer;
mod interrupt;
mod options;
mod pool;
#[allow(unsafe_code)]
mod system;
#[allow(unsafe_code)]
pub mod valgrind;
#[allow(unsafe_code)]
mod value;

pub use area::{Area, AreaMemory};
pub use background::{Background, Worker, lock, spawn_idle};
pub use clock::{Alarm, Clock};
pub use integer::{Integer, build_integer, limbs_of};
pub use interrupt::{Interrupt, Interrupter, Reason};
pub use options::{Observing, Optimiser, Options, Settings, Stats, Stop, Tier};
pub use pool::Pool;
pub use system::{Limits, System, trim_allocator};
pub use value::Live;
