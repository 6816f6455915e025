//! Building R's results from what searches have noted.

pub mod cut;
pub mod cutter;
pub mod growing;
pub mod interleave;
pub mod marks;
pub mod origins;
pub mod positions;
pub mod spread;
pub mod table;
pub mod text;
pub mod vectors;
