//! Searches and rewrites the lines of files, as R's `readLines()` cuts them. It knows nothing else of R.
//!
//! Each folder imports only from those before it:
//!
//! - `source` lists the files, and gives their unpacked bytes.
//! - `text` finds their encoding, and cuts them into blocks of whole lines.
//! - `drive` reads ahead, has any thread work on a block, and hands the blocks back in order.
//! - [`search`] and [`rewrite`] are its two tasks.
//!
//! Nothing is mapped into memory, so a file that shrinks just ends early.

mod drive;
mod problem;
pub mod rewrite;
pub mod search;
mod source;
mod text;

pub use drive::request::{Host, Request};
pub use problem::{Excess, Notice, Problem};
pub use source::globs::Globs;
pub use source::walk::{Listed, Listing, list};
pub use source::{Origin, Source, Standing};
pub use text::codec::Codec;
pub use text::open::is_packed_or_wide;
