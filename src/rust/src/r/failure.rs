//! The ways a call can fail, worded for users. R raises them, in `R/conditions.R`.

use std::panic::Location;

use rsregex_engine::{Dialect, ErrorKind, SearchError, SyntaxError, Text};

pub type Fallible<T> = Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// R began an error or interrupt of its own, which goes on once Rust has cleaned up.
    Jump,
    /// No failure: an S4 method has given the answer, which the session holds.
    Answered,
    Error(Box<Error>),
}

#[derive(Debug)]
pub struct Error {
    /// The condition's classes below `rsregex_error`, the most specific first.
    pub classes: Vec<&'static str>,
    pub message: String,
    /// The element of the text that it concerns, from 1.
    pub element: Option<usize>,
    pub fault: Option<Fault>,
}

/// A mistake in this package's own code, as a report of it needs it.
#[derive(Debug)]
pub struct Fault {
    pub message: String,
    /// The file, line and column in the Rust source.
    pub place: String,
}

/// Characters of a long pattern that a message shows.
const SHOWN: usize = 72;

const FILE_ERROR: &str = "rsregex_file_error";

pub const FIX_ENCODING: &str = "declare its encoding with Encoding() or convert it with iconv()";

impl Failure {
    fn new(class: &'static str, message: String, element: Option<usize>) -> Self {
        Self::Error(Box::new(Error { classes: vec![class], message, element, fault: None }))
    }

    pub fn argument(message: impl Into<String>) -> Self {
        Self::new("rsregex_argument_error", message.into(), None)
    }

    pub fn invalid_argument(name: &str) -> Self {
        Self::argument(format!("invalid '{name}' argument"))
    }

    pub fn encoding(message: String, index: Option<usize>) -> Self {
        Self::new("rsregex_encoding_error", message, index.map(|index| index + 1))
    }

    pub fn file(message: String) -> Self {
        Self::new(FILE_ERROR, message, None)
    }

    pub fn binary_file(message: String) -> Self {
        let classes = vec!["rsregex_binary_file_error", FILE_ERROR];
        Self::Error(Box::new(Error { classes, message, element: None, fault: None }))
    }

    /// There is no room for `what`.
    pub fn memory(what: &str) -> Self {
        let message = format!("{what} needs more memory than is allowed or available");
        Self::new("rsregex_memory_limit_error", message, None)
    }

    pub fn too_many_patterns() -> Self {
        let message = "one call can take at most 10 million patterns".into();
        Self::new("rsregex_pattern_limit_error", message, None)
    }

    /// Something that the package's own code should have made impossible.
    #[track_caller]
    pub fn internal(message: &str) -> Self {
        Self::of_fault(Fault { message: message.into(), place: Location::caller().to_string() })
    }

    pub(super) fn of_fault(fault: Fault) -> Self {
        let Fault { message, place } = &fault;
        Self::Error(Box::new(Error {
            classes: vec!["rsregex_internal_error"],
            message: format!(
                "rsregex met an internal fault; please report this with the call that caused it: {message} (at {place})"
            ),
            element: None,
            fault: Some(fault),
        }))
    }

    /// A refused pattern, with a caret under the place.
    pub fn pattern(pattern: &[u8], is_utf8: bool, dialect: Dialect, error: &SyntaxError) -> Self {
        // Enough of the pattern for the message, whatever its length.
        let needed = &pattern[..pattern.len().min(4 * (error.at_char + SHOWN))];
        // R's strings cannot hold a zero byte, which a raw pattern can.
        let spelled = |c: char| match c != '\0' && (is_utf8 || c.is_ascii()) {
            true => c.into(),
            false => format!("<{:02x}>", u32::from(c)),
        };
        let shown: Vec<String> = Text::new(needed, is_utf8).chars().map(spelled).collect();
        let excerpt = |first: usize| {
            let end = shown.len().min(first + SHOWN);
            let before = if first > 0 { "..." } else { "" };
            let after = if end < shown.len() { "..." } else { "" };
            format!("{before}{}{after}", shown[first..end].concat())
        };
        let code = if dialect == Dialect::Icu {
            format!(" ({})", error.kind.icu_code())
        } else {
            String::new()
        };
        let mut message =
            format!("invalid regular expression '{}': {}{code}", excerpt(0), error.reason);
        if error.kind == ErrorKind::TooLarge {
            return Self::new("rsregex_pattern_limit_error", message, None);
        }
        let at = error.at_char.min(shown.len());
        let first = if shown.len() <= SHOWN { 0 } else { at.saturating_sub(SHOWN / 2) };
        let indent = shown[first..at].concat().chars().count() + if first > 0 { 3 } else { 0 };
        message += &format!(
            "\n  {}\n  {}^",
            excerpt(first).replace(char::is_control, " "),
            " ".repeat(indent)
        );
        Self::new("rsregex_pattern_error", message, None)
    }

    /// Adds which of several patterns the failure is about.
    pub fn about(mut self, pattern: &str) -> Self {
        if let Self::Error(error) = &mut self {
            let end = error.message.find("\n  ").unwrap_or(error.message.len());
            error.message.insert_str(end, &format!(" ({pattern})"));
        }
        self
    }

    /// A search of element `index`, from 0, that ended without an answer.
    pub fn search(error: SearchError, index: usize) -> Self {
        Self::search_of(error, &format!("element {}", index + 1), Some(index + 1))
    }

    /// The same for a text that is called `what`.
    pub fn search_of(error: SearchError, what: &str, element: Option<usize>) -> Self {
        let (class, message) = match error {
            SearchError::Interrupted => return Self::Jump,
            SearchError::WorkLimit => (
                "rsregex_work_limit_error",
                format!(
                    "matching {what} reached the work limit; simplify the pattern or raise options(rsregex.work_limit)"
                ),
            ),
            SearchError::Memory => (
                "rsregex_memory_limit_error",
                format!("matching {what} needs more memory than is allowed or available"),
            ),
            SearchError::ResultTooLong => (
                "rsregex_memory_limit_error",
                format!(
                    "the result for {what} is too long: R's strings hold at most 2^31 - 1 bytes"
                ),
            ),
            SearchError::TextTooLong => (
                "rsregex_memory_limit_error",
                format!(
                    "{what} is too long: in UTF-8 it has more than 2^31 - 1 bytes; try useBytes = TRUE"
                ),
            ),
            SearchError::EndlessRecursion => (
                "rsregex_match_error",
                format!("on {what} the pattern calls itself endlessly without consuming anything"),
            ),
            SearchError::ReversedMatch => (
                "rsregex_match_error",
                format!("on {what} \\K puts the start of the match after its end"),
            ),
        };
        Self::new(class, message, element)
    }
}

impl From<std::collections::TryReserveError> for Failure {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self::memory("the result")
    }
}
