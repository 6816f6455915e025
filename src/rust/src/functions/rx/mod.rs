//! This package's own functions.

pub mod attach;
pub mod extract;
pub mod files;
pub mod locate;
pub mod many;
pub mod pattern;
pub mod replace;
pub mod rewrite;
pub mod swapped;
pub mod trace;
