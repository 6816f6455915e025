//! Reads backwards from the end of the text with a DFA.
//!
//! Applies, in place of the DFA that reads forwards, where every match touches an end: `\s+$` and
//! `^\s+|\s+$`, but not `a$|b`. It is earned and gives up as that one does.
//! Benchmark: `replace-trim`.

use super::automata;
use super::plan::General;
use super::state::{Search, Starts, Verdict, Want};
use crate::analysis::ends::Ends;
use crate::common::error::SearchError;
use crate::common::text::Span;
use crate::engines::automata::lower::Ending;

/// The longest line break, before which `$` holds too.
const BREAK_BYTES: usize = 3;

#[inline(always)]
pub fn find(search: &mut Search, plan: &General, starts: Starts) -> Result<Verdict, SearchError> {
    if plan.ends == Ends::Anywhere || !automata::are_active(search, plan) {
        return Ok(Verdict::Try(starts));
    }
    if plan.ends == Ends::Either && starts.first == 0 && plan.quick.can_start(search.text) {
        return Ok(Verdict::Try(Starts { first: 0, last: 0 }));
    }
    let (end, wants_groups) = (search.text.bytes.len(), search.want == Want::Groups);
    automata::attempt(search, plan, starts, |run, ending| {
        let first_end = if ending == Ending::Open {
            end
        } else {
            starts.first.max(end.saturating_sub(BREAK_BYTES))
        };
        let mut earliest = None;
        for end in first_end..=end {
            match run.earliest_start(starts.first, end)? {
                Ok(start) => earliest = earliest.into_iter().chain(start).min(),
                Err(gave_up) => return Ok(Err(gave_up)),
            }
        }
        Ok(Ok(match earliest {
            None => Verdict::NoMatch,
            Some(start) if run.automata.fidelity.exact && !wants_groups => {
                Verdict::Match(Span { start, end })
            }
            Some(first) => Verdict::Try(Starts { first, ..starts }),
        }))
    })
}
