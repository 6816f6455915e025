//! Facts about a tree, and rewrites that keep its meaning. Nothing here searches.

pub mod determinism;
pub mod ends;
pub mod facts;
pub mod frequency;
pub mod lines;
pub mod literals;
pub mod priority;

pub mod simplify;
pub mod stretch;
#[cfg(test)]
pub mod testing;
pub mod width;
pub mod window;
