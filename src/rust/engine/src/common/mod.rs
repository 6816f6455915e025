//! What every stage shares: text, sets of characters and bytes, errors, limits and the meter.

pub mod byteset;
pub mod charset;
pub mod error;
pub mod limits;
pub mod meter;
pub mod text;
