//! Reads backwards from the end of the text with a DFA.
//!
//! Applies, in place of the DFA that reads forwards, where every match touches an end: `\s+$` and
//! `^\s+|\s+$`, but not `a$|b`. It is earned and gives up as that one does.
//! Benchmark: `replace-trim`.

use super::plan::General;
use super::{Search, Starts, Verdict, Want, backtrack, dfa};
use crate::analysis::facts::is_anchored;
use crate::engines::automata::lower::Ending;
use crate::tree::Node;
use crate::tree::look::Look;
use crate::{SearchError, Span};

/// The longest line break, before which `$` holds too.
const BREAK_BYTES: usize = 3;

/// Where in the text a pattern can match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ends {
    Anywhere,
    /// Only at the far end.
    Far,
    /// At either end.
    Either,
}

impl Ends {
    pub fn of(root: &Node) -> Self {
        match root {
            _ if is_anchored(root) => Self::Anywhere,
            _ if touches_end(root, false) => Self::Far,
            _ if touches_end(root, true) => Self::Either,
            _ => Self::Anywhere,
        }
    }
}

fn touches_end(node: &Node, start_counts: bool) -> bool {
    match node {
        _ if start_counts && is_anchored(node) => true,
        Node::Look(look) => matches!(look, Look::End | Look::LastLineEnd(_)),
        Node::Concat(parts) => parts.last().is_some_and(|last| touches_end(last, false)),
        Node::Alternate(branches) => {
            branches.iter().all(|branch| touches_end(branch, start_counts))
        }
        Node::Group(_, inner) => touches_end(inner, start_counts),
        _ => false,
    }
}

#[inline(always)]
pub fn find(
    search: &mut Search,
    plan: &General,
    starts: Starts,
    resume: usize,
) -> Result<Verdict, SearchError> {
    if plan.ends == Ends::Anywhere || !dfa::is_active(search, plan) {
        return Ok(Verdict::Try(starts));
    }
    if plan.ends == Ends::Either && starts.first == 0 && plan.quick.can_start(search.text) {
        match backtrack::find(search, plan, Starts { first: 0, last: 0 }, resume)? {
            Verdict::NotBefore(1..) => {}
            settled => return Ok(settled),
        }
    }
    let (end, wants_groups) = (search.text.bytes.len(), search.want == Want::Groups);
    dfa::attempt(search, plan, starts, |run, ending| {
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
