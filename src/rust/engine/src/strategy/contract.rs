//! What a strategy is given, and what it gives back.

use super::ledger::{Terms, Work};
use super::pattern::Pattern;
use crate::common::error::{Declined, Halt};
use crate::common::meter::{Budget, Meter};
use crate::common::text::{Span, Text};
use crate::engines::captures::Captures;

/// How often the automata may read one haystack, all together. Each match takes up to three passes.
const PASSES: u64 = 6;
const SPARE_BYTES: u64 = 4096;

/// One way to get nearer to the next match. All threads share the value, so what is dear to build
/// belongs in a `OnceCell`, and what changes in the [`State`](Self::State).
pub trait Strategy: Sized {
    /// What `rx_explain()` calls it.
    const TITLE: &'static str;

    /// What one thread keeps for it between searches.
    type State: Default + std::fmt::Debug;

    /// Says whether it applies to the pattern. This runs for every new pattern, so it must be cheap.
    fn new(pattern: &Pattern, wide: bool) -> Result<Self, Declined>;

    /// When it is taken up.
    fn terms(&self, pattern: &Pattern) -> Terms;

    /// Looks for the first match. None starts before `starts`, and a verdict may reach beyond them.
    /// It charges the meter as it goes, and should halt once it has spent the `budget`.
    fn find(
        &self,
        state: &mut Self::State,
        search: &mut Search,
        starts: Starts,
        budget: Budget,
    ) -> Result<Verdict, Halt>;

    /// What it does for this pattern, in a user's words. It may build what it needs to say so.
    fn describe(&self, pattern: &Pattern) -> Result<String, Declined>;

    /// Forgets what it has learnt about the haystack before.
    #[inline(always)]
    fn begin_haystack(_state: &mut Self::State) {}

    /// The bytes that it has built for all threads.
    fn memory_usage(&self) -> usize {
        0
    }

    /// Frees what is not worth keeping between calls, and gives the bytes that are left.
    fn trim(_state: &mut Self::State) -> usize {
        0
    }
}

/// How much the caller needs to know about each match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Want {
    /// Only that there is one. Of the span that is given, the end lies in some match, and no match
    /// lies wholly before that one.
    Existence,
    /// Where it is.
    Span,
    /// Where it and its groups are.
    Groups,
}

/// The starts that are to be tried next, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Starts {
    pub first: usize,
    pub last: usize,
}

impl Starts {
    pub fn only(start: usize) -> Self {
        Self { first: start, last: start }
    }
}

/// What a strategy has found out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The first match. If groups are wanted, they are in the captures.
    Match(Span),
    /// There is no match from here to the end of the haystack.
    NoMatch,
    /// No match starts before these, and they are for the next strategy to try.
    Try(Starts),
    /// No match starts before this byte, and the list is to begin again from there.
    NotBefore(usize),
    /// If any match is the first, it starts at the start of this span and lies within it. Its end and
    /// its groups are for POSIX's rules to settle.
    Unsettled(Span),
    /// This much work has settled nothing, and the strategies that are waiting should be called in.
    Stalled(Work),
}

/// The searching of one haystack with one pattern.
pub struct Search<'a, 'm> {
    pub pattern: &'a Pattern,
    pub haystack: Text<'a>,
    pub want: Want,
    /// Where `\G` holds.
    pub resume: usize,
    pub progress: &'a mut Progress,
    pub captures: &'a mut Captures,
    pub meter: &'a mut Meter<'m>,
}

/// What all the searches of one haystack have come to.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    /// The bytes that `strsplit` has cut off the front.
    pub dropped: usize,
    /// The bytes that automata have read. Bounding them keeps finding all the matches linear.
    pub automata_bytes: u64,
    /// The steps of this round that no choice of strategy would have saved.
    pub unavoidable_steps: u64,
}

impl Search<'_, '_> {
    /// The bytes in the haystack, with those that have been cut off.
    #[inline]
    pub fn whole_bytes(&self) -> usize {
        self.haystack.bytes.len() + self.progress.dropped
    }

    /// False once automata have read the haystack several times over, as they do for `a.*z|a`.
    #[inline]
    pub fn automata_may_read_on(&self) -> bool {
        self.progress.automata_bytes <= PASSES * self.whole_bytes() as u64 + SPARE_BYTES
    }

    /// Whether groups are wanted that the tagged DFA could place.
    #[inline]
    pub fn may_tag(&self) -> bool {
        self.want == Want::Groups && self.pattern.can_be_tagged()
    }
}
