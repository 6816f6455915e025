//! From the paths that the user gave to the unpacked bytes of each file.

pub mod globs;
mod origin;
pub mod slow;
pub mod unpack;
pub mod walk;
pub mod zip;

pub use origin::{Origin, Source, Standing, Stored};
