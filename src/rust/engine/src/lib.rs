//! The regular expression engine of the rsregex R package. It knows R's rules but not R.
//!
//! A pattern goes through these stages, each a folder that imports only from those before it:
//! `common`, `unicode` and `tree` (what the rest is made of), `dialect` (text to tree), `analysis`
//! (facts and rewrites), `engines` (ways to search), `strategy` (the choice among them) and `search`
//! (compiled patterns, and all the matches of a text).
//!
//! ```
//! use rsregex_engine::{Meter, Options, Regex, Span, Text, Want};
//!
//! let regex = Regex::new(b"a|ab", Options::default()).unwrap();
//! let mut searcher = regex.searcher();
//! let mut meter = Meter::default();
//! let found = searcher.scan(Text::from_utf8("cab"), Want::Span, &mut meter).find(0);
//! assert_eq!(found, Ok(Some(Span { start: 1, end: 3 })));
//! ```

mod analysis;
mod common;
mod dialect;
mod engines;
mod search;
mod strategy;
pub mod tree;
mod unicode;

pub use common::charset::CharSet;
pub use common::error::{Declined, ErrorKind, SearchError, SyntaxError};
pub use common::limits;
pub use common::meter::Meter;
pub use common::text::{CharOffsets, Span, Text};
pub use dialect::{
    Dialect, Encoding, IcuFlags, Locale, Options, Part, Pcre2, Role, describe, escape, parse,
};
pub use search::cache::{Cache, Member};
pub use search::iterate::Stepping;
pub use search::regex::{Regex, Searcher};
pub use search::replace::{Output, Slip, Template, TemplateError};
pub use search::scan::Scan;
pub use search::set::{Filler, Gap, RegexSet, SetMatch, SetSearcher, Turned};
pub use search::sieve::{Sieve, Sifted};
pub use strategy::contract::Want;
pub use strategy::explain::Step;
pub use strategy::list::STRATEGIES;
pub use strategy::switchable;
pub use strategy::tuning::{Admission, Change, Event, Trace, Tuning};
pub use unicode::case::Folding;
pub use unicode::classes::Named;
pub use unicode::locale::{ByteRules, ByteTraits};
pub use unicode::segment::{needs_dictionary, words_away};
