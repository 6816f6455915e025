//! Patterns that one engine runs from the first call, with nothing to earn.
//!
//! Applies to approximate patterns, to plain text, to a run of one class, and to a
//! pattern with one start and no choice, such as `^(\w+)=`. Not to
//! `a|bc` or `^(.*)=`. Never gives up. Benchmarks: `approximate-names`, `detect-fixed`,
//! `locate-all-words`,  `groups-nth-field`.

use super::contract::{Search, Want};
use super::explain::any_of;
use super::ledger::SWITCHED_OFF;
use super::pattern::Pattern;
use super::tuning::Admission;
use crate::common::error::{Declined, SearchError};
use crate::common::text::Span;
use crate::engines::approximate::Approximate;
use crate::engines::backtrack::OnePass;
use crate::engines::class_run::ClassRun;
use crate::engines::literal::Literal;

pub const NAME: &str = "direct";
pub const TITLE: &str = "A single pass";

#[derive(Debug)]
pub enum Direct {
    Approximate(Box<Approximate>),
    Literal(Box<Literal>),
    ClassRun(ClassRun),

    Anchored(OnePass),
}

/// What the searches of one haystack have learnt.
#[derive(Debug, Default)]
pub struct State {
    /// What the last approximate match cost.
    least_cost: u64,
}

fn is_switched_off(pattern: &Pattern) -> bool {
    pattern.observer().admission(NAME) == Some(Admission::Never)
}

impl Direct {
    pub fn new(pattern: &Pattern, wide: bool) -> Option<Self> {
        let Pattern { tree, facts, .. } = pattern;
        if facts.approximate {
            return Some(Self::Approximate(Box::new(Approximate::new(tree))));
        }
        if is_switched_off(pattern) || tree.rules.skip_crlf {
            return None;
        }
        match Literal::new(&tree.root, wide) {
            Some(literal) => Some(Self::Literal(Box::new(literal))),
            None => ClassRun::new(&tree.root, wide).map(Self::ClassRun),
        }
    }

    /// For a pattern that [`Self::new`] does not take.
    pub fn anchored(
        pattern: &Pattern,
        one_pass: impl FnOnce() -> Option<OnePass>,
    ) -> Result<Self, Declined> {
        if is_switched_off(pattern) {
            return Err(SWITCHED_OFF);
        }
        if !pattern.facts.anchored {
            return Err(Declined(
                "it is more than plain text or one class, and can start anywhere",
            ));
        }
        one_pass().map(Self::Anchored).ok_or(Declined("it has choices that may need a second try"))
    }

    #[inline(always)]
    pub fn find(
        &self,
        state: &mut State,
        search: &mut Search,
        from: usize,
    ) -> Result<Option<Span>, SearchError> {
        let haystack = search.haystack;
        match self {
            Self::Literal(literal) => literal.find(haystack, from, search.meter),
            Self::ClassRun(run) => run.find(haystack, from, search.meter),
            Self::Anchored(_) if from > 0 => Ok(None),
            Self::Anchored(one_pass) => {
                one_pass.find_at_start(haystack, search.captures, search.meter)
            }
            Self::Approximate(approximate) => find_approximate(approximate, state, search, from),
        }
    }

    /// Only a run can be long enough for reading it again and again to matter.
    pub fn find_at(
        &self,
        state: &mut State,
        search: &mut Search,
        start: usize,
    ) -> Result<Option<Span>, SearchError> {
        match self {
            Self::ClassRun(run) => run.find_at(search.haystack, start, search.meter),
            _ => Ok(self.find(state, search, start)?.filter(|span| span.start == start)),
        }
    }

    /// Why the pattern qualifies.
    pub fn reason(&self) -> &'static str {
        match self {
            Self::Approximate(_) => "it is approximate",
            Self::Literal(_) => "it is plain text",
            Self::ClassRun(_) => "it is one class",

            Self::Anchored(_) => "it has one start and no choice",
        }
    }

    pub fn describe(&self) -> String {
        match self {
            Self::Approximate(approximate) if approximate.is_bit_parallel() => {
                "counts the edits for the whole pattern at once, in a few machine words".into()
            }
            Self::Approximate(_) => "counts the edits along all paths through the pattern".into(),
            Self::Literal(literal) => {
                format!(
                    "looks for {}, many bytes at a time",
                    any_of([literal.needle()].into_iter())
                )
            }
            Self::ClassRun(_) => "looks for one class, many bytes at a time".into(),

            Self::Anchored(_) => "reads on from the start of the text, and never goes back".into(),
        }
    }

    pub fn memory_usage(&self) -> usize {
        match self {
            Self::Approximate(approximate) => approximate.memory_usage(),

            Self::Anchored(one_pass) => one_pass.memory_usage(),
            Self::Literal(_) | Self::ClassRun(_) => size_of::<Literal>(),
        }
    }
}

fn find_approximate(
    approximate: &Approximate,
    state: &mut State,
    search: &mut Search,
    from: usize,
) -> Result<Option<Span>, SearchError> {
    if search.want == Want::Existence {
        let is_match = approximate.is_match(search.haystack, search.meter)?;
        return Ok(is_match.then_some(Span { start: from, end: from }));
    }
    let slots = approximate.find(search.haystack, from, &mut state.least_cost, search.meter)?;
    search.captures.slots = slots.unwrap_or_default();
    Ok(search.captures.group(0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::strategy::testing::{extended, perl};

    #[test]
    fn plain_text_one_class_and_approximate_patterns_qualify() {
        assert!(matches!(Direct::new(&perl("cat"), false), Some(Direct::Literal(_))));
        assert!(matches!(Direct::new(&perl(r"\s+"), false), Some(Direct::ClassRun(_))));
        assert!(matches!(Direct::new(&extended("(cat){~1}"), false), Some(Direct::Approximate(_))));
    }

    #[test]
    fn a_choice_or_a_run_that_may_be_empty_does_not() {
        assert!(Direct::new(&perl("a|bc"), false).is_none());
        assert!(Direct::new(&perl(r"\s*"), false).is_none());
    }
}
