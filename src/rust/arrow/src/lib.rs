//! Columns of strings in Arrow's memory, by its C data interface. It knows nothing of R.
//!
//! `foreign` holds all the `unsafe`: it turns the interface's pointers into slices, and lends our own
//! buffers out. `column` checks every offset and index in those slices before a string is read, and
//! `builder` makes a new column. The arrow-rs crates do the same for every type, but would more than
//! double the package's tarball, and need a newer Rust than ours.

#![deny(unsafe_code)]

mod builder;
mod column;
#[allow(unsafe_code)]
mod foreign;

pub use builder::{Builder, Built};
pub use column::{Buffers, Chunk, Column, Layout, Malformed};
pub use foreign::{Array, has_lent};
