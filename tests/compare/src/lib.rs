//! Internal to lazyvm: what the comparison of tiers and the fuzz targets share.

#![forbid(unsafe_code)]

pub mod calls;
mod confine;
mod edit;
pub mod phases;
mod setting;
mod shrink;
mod slices;
mod spoil;

pub use confine::{confined, shorten_pauses};
pub use setting::Setting;
pub use shrink::{shrink, size};
pub use spoil::spoil;
