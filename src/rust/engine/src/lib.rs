//! The regular expression engine of the rsregex R package. It knows R's rules but not R.
//!
//! A pattern goes through these stages, each a module:
//! `dialect` (text to tree), `analysis` (facts and rewrites), `plan` (the choice of engine),
//! `engines` (searching), and `scan`, `iterate` and `replace` (one text, all its matches).
//!
//! ```
//! use rsregex_engine::{Meter, Options, Regex, Span, Text, Want};
//!
//! let regex = Regex::new(b"a|ab", Options::default()).unwrap();
//! let (mut searcher, mut meter) = (regex.searcher(), Meter::default());
//! let found = searcher.scan(Text::from_utf8("cab"), Want::Span, &mut meter).find(0);
//! assert_eq!(found, Ok(Some(Span { start: 1, end: 3 })));
//! ```

mod analysis;
mod cache;
mod charset;
mod dialect;
mod engines;
mod error;
mod iterate;
pub mod limits;
pub mod look;
mod meter;
mod plan;
mod regex;
mod replace;
mod scan;
mod set;
mod text;
pub mod tree;
mod unicode;

pub use cache::Cache;
pub use charset::CharSet;
pub use dialect::{
    Dialect, Encoding, IcuFlags, Locale, Options, Part, Pcre2, describe, escape, parse,
};
pub use error::{ErrorKind, SearchError, SyntaxError};
pub use iterate::Stepping;
pub use meter::Meter;
pub use plan::Strategy;
pub use regex::{Regex, Searcher};
pub use replace::{Output, Template, TemplateError};
pub use scan::{Scan, Want};
pub use set::{RegexSet, SetSearcher};
pub use text::{CharOffsets, Span, Text};
pub use unicode::case::Folding;
pub use unicode::classes::Named;
pub use unicode::locale::{ByteRules, ByteTraits};
pub use unicode::segment::needs_dictionary;
