//! From the bytes of a source to blocks of whole lines, in UTF-8 or as they are.

pub mod codec;
pub mod cut;
mod decode;
pub mod open;
pub mod units;
