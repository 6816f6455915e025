//! Errors as data: the caller words them for its users.

/// Why a pattern was refused.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// The family of mistake.
    pub kind: ErrorKind,
    /// What is wrong, as a clause.
    pub reason: &'static str,
    /// Where, in characters from the start of the pattern.
    pub at_char: usize,
}

/// Families of malformed patterns, as fine as ICU's error codes need them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// A construct that the dialect does not have.
    Syntax,
    /// A group left open, or closed without being opened.
    Parenthesis,
    /// A bracket expression left open.
    Bracket,
    /// A range that runs backwards or ends in a class.
    Range,
    /// An unknown or incomplete backslash sequence.
    Escape,
    /// An unknown inline flag.
    Flag,
    /// Malformed braces.
    Interval,
    /// Bounds in the wrong order.
    BoundOrder,
    /// A number above its limit.
    Number,
    /// A reference to a group that does not exist.
    Reference,
    /// A malformed, repeated or unknown group name.
    GroupName,
    /// A malformed or unknown property or class name.
    Property,
    /// An unknown character name.
    CharacterName,
    /// A look-behind of unbounded length.
    LookBehind,
    /// Syntax that the dialect reserves but does not implement.
    Unimplemented,
    /// A pattern past one of the [limits](crate::limits).
    TooLarge,
}

impl ErrorKind {
    /// The status code that ICU gives for this mistake.
    pub fn icu_code(self) -> &'static str {
        match self {
            Self::Syntax => "U_REGEX_RULE_SYNTAX",
            Self::Parenthesis => "U_REGEX_MISMATCHED_PAREN",
            Self::Bracket => "U_REGEX_MISSING_CLOSE_BRACKET",
            Self::Range => "U_REGEX_INVALID_RANGE",
            Self::Escape => "U_REGEX_BAD_ESCAPE_SEQUENCE",
            Self::Flag => "U_REGEX_INVALID_FLAG",
            Self::Interval => "U_REGEX_BAD_INTERVAL",
            Self::BoundOrder => "U_REGEX_MAX_LT_MIN",
            Self::Number => "U_REGEX_NUMBER_TOO_BIG",
            Self::Reference => "U_REGEX_INVALID_BACK_REF",
            Self::GroupName => "U_REGEX_INVALID_CAPTURE_GROUP_NAME",
            Self::Property => "U_REGEX_PROPERTY_SYNTAX",
            Self::CharacterName => "U_ILLEGAL_CHAR_FOUND",
            Self::LookBehind => "U_REGEX_LOOK_BEHIND_LIMIT",
            Self::Unimplemented => "U_REGEX_UNIMPLEMENTED",
            Self::TooLarge => "U_REGEX_PATTERN_TOO_BIG",
        }
    }

    pub(crate) fn at(self, at_char: usize, reason: &'static str) -> SyntaxError {
        SyntaxError { kind: self, reason, at_char }
    }
}

/// Why a search ended without an answer. It never stands for "no match".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
// Beside a single byte, a `Result` is copied in odd pieces, which stalls the loads that follow.
#[repr(usize)]
pub enum SearchError {
    /// The [`Meter`](crate::Meter)'s callback asked for a stop.
    Interrupted,
    /// A pattern with no linear-time guarantee used up its steps.
    WorkLimit,
    /// The search needs more memory than is allowed or available.
    Memory,
    /// A recursion called itself without consuming anything.
    EndlessRecursion,
    /// `\K` in an assertion put the start of a match after its end.
    ReversedMatch,
    /// Decoding made a text longer than a [`Text`](crate::Text) may be.
    TextTooLong,
    /// A replacement grew past the largest string that R can hold.
    ResultTooLong,
}

impl From<std::collections::TryReserveError> for SearchError {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self::Memory
    }
}

/// Why a way of searching cannot run a pattern: a clause that a user can read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Declined(pub &'static str);

/// Why one way of searching stopped with no answer. Unless it has failed, another takes over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// Building it has shown that it cannot run this pattern.
    Declined(Declined),
    /// It took more steps than it was allowed.
    OverBudget,
    /// The whole search is over.
    Failed(SearchError),
}

impl From<Declined> for Halt {
    fn from(reason: Declined) -> Self {
        Self::Declined(reason)
    }
}

impl From<SearchError> for Halt {
    fn from(error: SearchError) -> Self {
        Self::Failed(error)
    }
}
