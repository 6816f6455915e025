//! Skips to the starts that the next of a pattern's required literals allows.
//!
//! Applies to any pattern of which every match holds one of a few literals or bytes, wherever in
//! the match they lie: to `\w+\s+Holmes`, and not to `\w*`. Gives up when they turn out so common
//! that stopping at each costs more than searching without them did.
//! Benchmarks: `detect-caseless`,  `gap-lines`.

use once_cell::sync::OnceCell;

use super::window;
use crate::common::error::{Declined, Halt};
use crate::common::meter::Budget;
use crate::engines::prefilter::Prefilter;
use crate::strategy::contract::{Search, Starts, Strategy, Verdict};
use crate::strategy::explain::any_of;
use crate::strategy::ledger::Terms;
use crate::strategy::pattern::Pattern;
use crate::strategy::prices::prefilter_terms;

#[derive(Debug)]
pub struct SkipToLiterals {
    wide: bool,
    has_separate_starts: bool,
    prefilter: OnceCell<Result<Box<Prefilter>, Declined>>,
}

/// The last literal that was found. One that is far away can serve many matches, and is not sought
/// again for each. Positions count from the start of the whole haystack.
#[derive(Clone, Copy, Debug)]
pub struct Sighting {
    sought_from: usize,
    allowed: Starts,
}

impl SkipToLiterals {
    #[inline]
    fn prefilter(&self, pattern: &Pattern) -> Result<&Prefilter, Declined> {
        let build = || {
            if window::tests_every_literal(pattern, self.wide) {
                return Err(Declined("testing many starts at once is quicker"));
            }
            let prefilter = Prefilter::new(&pattern.tree.root, self.wide).map(Box::new);
            prefilter.ok_or(Declined("no short list of texts has one in every match"))
        };
        self.prefilter.get_or_init(build).as_deref().map_err(|reason| *reason)
    }
}

impl Strategy for SkipToLiterals {
    const TITLE: &'static str = "Skipping ahead";
    type State = Option<Sighting>;

    fn new(pattern: &Pattern, wide: bool) -> Result<Self, Declined> {
        let has_separate_starts = pattern.has_separate_starts();
        Ok(Self { wide, has_separate_starts, prefilter: OnceCell::new() })
    }

    fn terms(&self, pattern: &Pattern) -> Terms {
        prefilter_terms(pattern)
    }

    #[inline(always)]
    fn find(
        &self,
        last: &mut Option<Sighting>,
        search: &mut Search,
        starts: Starts,
        _: Budget,
    ) -> Result<Verdict, Halt> {
        let prefilter = self.prefilter(search.pattern)?;
        let dropped = search.progress.dropped;
        let from = starts.first + dropped;
        let allowed = match *last {
            Some(last) if (last.sought_from..=last.allowed.last).contains(&from) => last.allowed,
            _ => match prefilter.starts(search.haystack, starts.first, search.meter)? {
                Some(found) => {
                    Starts { first: found.start() + dropped, last: found.end() + dropped }
                }
                None => return Ok(Verdict::NoMatch),
            },
        };
        *last = Some(Sighting { sought_from: from, allowed });
        let first = allowed.first.max(from) - dropped;
        let last = allowed.last - dropped;
        Ok(if !self.has_separate_starts {
            Verdict::Try(starts)
        } else if first > 0 && search.pattern.facts.anchored {
            Verdict::NoMatch
        } else if first > last {
            Verdict::NotBefore(first)
        } else {
            Verdict::Try(Starts { first, last })
        })
    }

    fn describe(&self, pattern: &Pattern) -> Result<String, Declined> {
        let literals = any_of(self.prefilter(pattern)?.literals());
        Ok(format!("goes straight to {literals}, unless that proves too common"))
    }

    #[inline(always)]
    fn begin_haystack(last: &mut Option<Sighting>) {
        *last = None;
    }

    fn memory_usage(&self) -> usize {
        self.prefilter
            .get()
            .and_then(|built| built.as_deref().ok())
            .map_or(0, Prefilter::memory_usage)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::strategy::testing::{declines, perl, verdict};

    #[test]
    fn a_literal_inside_the_match_narrows_the_starts() {
        let pattern = perl(r"\w+\s+Holmes");
        let found = verdict::<SkipToLiterals>(&pattern, "said Mr Holmes");
        assert_eq!(found, Ok(Verdict::Try(Starts { first: 5, last: 6 })));
        assert_eq!(verdict::<SkipToLiterals>(&pattern, "said Watson"), Ok(Verdict::NoMatch));
    }

    #[test]
    fn a_pattern_that_can_match_nothing_has_none() {
        assert!(declines::<SkipToLiterals>(&perl(r"\w*")));
    }
}
