//! Internal to lazyvm: values, object layout, allocation and a generational
//! copying collector. It knows nothing of Fleet, of frames or of code.

mod budget;
mod check;
mod collect;
mod header;
mod heap;
mod large;
mod mapping;
mod memo;
mod policy;
mod select;
mod value;

pub use collect::{Collection, Reach};
pub use header::{Cell, Header, Shape, layout};
pub use heap::{Config, Cursor, Heap, OutOfMemory, Spaces, Stats};
pub use mapping::Mapping;
pub use value::{Object, Value, tag};
