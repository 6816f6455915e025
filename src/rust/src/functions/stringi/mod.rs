//! stringi's regex functions. They differ from base R's in how arguments recycle and in the shapes
//! of their results; searching, threads and the building of strings are shared.

pub mod call;
pub mod detect;
pub mod extract;
pub mod locate;
pub mod options;
pub mod replace;
mod simplify;
pub mod split;
pub mod trim;
pub mod utf8;
