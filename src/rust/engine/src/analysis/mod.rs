//! Facts about a tree, and rewrites that keep its meaning. Nothing here searches.

pub mod ends;
pub mod facts;
pub mod lines;
pub mod priority;
pub mod simplify;
pub mod stretch;
pub mod width;
