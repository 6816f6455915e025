//! Skips to the starts that the next of a pattern's literals allows.
//!
//! Applies to any pattern of which every match holds one of a few literals or bytes, wherever in
//! the match they lie. Gives up when they turn out so common that stopping at each costs more than
//! searching without them did. Benchmarks: `detect-caseless`, `detect-lookaround`, `gap-lines`.

use super::plan::General;
use super::state::{Search, Starts, Verdict};
use crate::analysis::ends::Ends;
use crate::common::error::SearchError;

#[inline(always)]
pub fn find(search: &mut Search, plan: &General, starts: Starts) -> Result<Verdict, SearchError> {
    if plan.mark.is_some_and(|mark| starts.first == 0 && lacks_mark(search, plan, mark)) {
        return Ok(Verdict::NoMatch);
    }
    let lane = search.lane();
    let is_outdone = plan.ends != Ends::Anywhere && lane.dfa.is_active(plan.dfa_terms);
    if (is_outdone || !lane.landmarks.is_active(plan.landmark_terms)) && !search.uses_all() {
        return Ok(Verdict::Try(starts));
    }
    let Some(landmarks) = plan.landmarks(search.pattern) else {
        search.lane().landmarks.give_up();
        return Ok(Verdict::Try(starts));
    };
    // One far literal can serve many matches, and is not sought again for each.
    let progress = &mut search.memory.progress;
    let (dropped, from) = (progress.dropped, starts.first + progress.dropped);
    let allowed = match progress.landmark {
        Some((began, allowed)) if (began..=allowed.last).contains(&from) => allowed,
        _ => match landmarks.starts(search.text, starts.first, search.meter)? {
            Some((first, last)) => Starts { first: first + dropped, last: last + dropped },
            None => return Ok(Verdict::NoMatch),
        },
    };
    progress.landmark = Some((from, allowed));
    let allowed = Starts { first: allowed.first.max(from) - dropped, last: allowed.last - dropped };
    if allowed.first + dropped >= progress.past_marks {
        let Some(nearest) = landmarks.nearest_mark(
            search.text,
            allowed.first.min(search.text.bytes.len()),
            search.meter,
        )?
        else {
            return Ok(Verdict::NoMatch);
        };
        progress.past_marks = nearest + dropped + 1;
    }
    Ok(match allowed {
        _ if !plan.has_separate_starts => Verdict::Try(starts),
        Starts { first: 1.., .. } if search.pattern.facts.anchored => Verdict::NoMatch,
        Starts { first, last } if first > last => Verdict::NotBefore(first),
        allowed => Verdict::Try(allowed),
    })
}

/// Stands in until landmarks are built; under the work limit for good, so that it has no history.
fn lacks_mark(Search { pattern, text, memory, .. }: &Search, plan: &General, mark: u8) -> bool {
    let applies = plan.landmarks.get().is_none() || !pattern.facts.linear;
    applies && memory.progress.dropped == 0 && memchr::memchr(mark, text.bytes).is_none()
}
