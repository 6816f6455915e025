//! The functions that replace base R's.

pub mod approximate;
pub mod detect;
pub mod locate;
pub mod raw;
pub mod regmatches;
pub mod replace;
pub mod splice;
pub mod split;
pub mod strcapture;
pub mod trim;
