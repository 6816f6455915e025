//! Searches the lines of files, as R's `readLines()` cuts them. It knows nothing else of R.
//!
//! The files are listed (`walk`, `zip`), opened (`open`), unpacked (`unpack`) and decoded (`decode`),
//! and cut into blocks of whole lines (`cut`). Any thread tidies a block (`block`) and finds its
//! lines or records (`sift`). The caller's thread then hands those to its [`Host`] in order
//! (`deliver`). Nothing is mapped into memory, so a file that shrinks just ends early. `time` reads
//! the dates and times in them, and `rewrite` writes files with their lines changed.

mod block;
mod cut;
mod decode;
mod deliver;
mod open;
mod problem;
mod request;
pub mod rewrite;
mod search;
mod sift;
mod slow;
mod source;
pub mod time;
mod unpack;
mod walk;
mod whole;
mod zip;

pub use decode::Decode;
pub use problem::{Excess, Notice, Problem};
pub use request::{Host, Line, Note, Request};
pub use search::search;
pub use source::{Origin, Source, Standing};
pub use walk::{Listed, list};
