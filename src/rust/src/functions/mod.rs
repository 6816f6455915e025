//! One module for each family of R functions. Each says what to note about one text, and how to
//! build R's result from the notes.

pub mod approximate;
pub mod cutter;
pub mod detect;
pub mod interleave;
pub mod locate;
pub mod many;
pub mod pattern;
pub mod pieces;
pub mod positions;
pub mod raw;
pub mod regmatches;
pub mod replace;
pub mod splice;
pub mod split;
pub mod stringi;
pub mod table;
