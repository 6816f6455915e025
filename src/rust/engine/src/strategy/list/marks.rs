//! Ends the search if the haystack lacks a byte that every match [needs](Stretch::needs).
//!
//! Applies to `\w+@\w+` and `cat_|dog_`, and not to `cat|dog`. How common a byte is cannot be guessed: most
//! texts are full of commas or slashes, or have none. A scan for one has nothing to build, so it serves a
//! pattern that is used once. Gives up when it saves nothing. Benchmark: `missing-mark`.

use once_cell::sync::OnceCell;

use crate::analysis::facts::is_unpredictable;
use crate::analysis::frequency::literal_share;
use crate::analysis::stretch::Stretch;
use crate::common::error::{Declined, Halt};
use crate::common::meter::{BYTES_PER_STEP, Budget};
use crate::strategy::contract::{Search, Starts, Strategy, Verdict};
use crate::strategy::explain::any_of;
use crate::strategy::ledger::Terms;
use crate::strategy::pattern::Pattern;
use crate::strategy::prices::marks_terms;
use crate::tree::Node;

/// Looking for more would cost the haystacks that have them all too much, and a short one most of all.
const MOST_MARKS: usize = 8;
const MOST_MARKS_IF_SHORT: usize = 2;
const SHORT_BYTES: usize = 1024;
/// What setting out for one costs, in steps.
const START_STEPS: usize = 2;

#[derive(Debug)]
pub struct LookForMarks {
    wide: bool,
    marks: OnceCell<Vec<u8>>,
}

/// The likeliest to be missing comes first.
fn choose_marks(root: &Node, wide: bool) -> Vec<u8> {
    if is_unpredictable(root) {
        return Vec::new();
    }
    let mut marks: Vec<u8> = Stretch::of(root, wide).needs.iter().collect();
    marks.sort_by_key(|&byte| {
        (!byte.is_ascii_punctuation(), literal_share(&[byte], wide).to_bits())
    });
    marks.truncate(MOST_MARKS);
    marks
}

impl LookForMarks {
    #[inline]
    fn marks(&self, pattern: &Pattern) -> Result<&[u8], Declined> {
        match &self.marks.get_or_init(|| choose_marks(&pattern.tree.root, self.wide))[..] {
            [] => Err(Declined("no one ASCII character is in every match")),
            marks => Ok(marks),
        }
    }
}

impl Strategy for LookForMarks {
    const TITLE: &'static str = "A quick look";
    /// Whether the haystack has been seen to have them.
    type State = bool;

    fn new(_: &Pattern, wide: bool) -> Result<Self, Declined> {
        Ok(Self { wide, marks: OnceCell::new() })
    }

    fn terms(&self, pattern: &Pattern) -> Terms {
        marks_terms(pattern)
    }

    #[inline(always)]
    fn find(
        &self,
        has_marks: &mut bool,
        search: &mut Search,
        starts: Starts,
        _: Budget,
    ) -> Result<Verdict, Halt> {
        if !*has_marks {
            let marks = self.marks(search.pattern)?;
            let rest = search.haystack.bytes.get(starts.first..).unwrap_or_default();
            let most = if rest.len() < SHORT_BYTES { MOST_MARKS_IF_SHORT } else { MOST_MARKS };
            for &byte in marks.iter().take(most) {
                let found = memchr::memchr2(byte, byte.to_ascii_uppercase(), rest);
                search.meter.charge(START_STEPS + found.unwrap_or(rest.len()) / BYTES_PER_STEP)?;
                if found.is_none() {
                    return Ok(Verdict::NoMatch);
                }
            }
            *has_marks = true;
        }
        Ok(Verdict::Try(starts))
    }

    fn describe(&self, pattern: &Pattern) -> Result<String, Declined> {
        let marks = self.marks(pattern)?;
        let shown = &marks[..marks.len().min(MOST_MARKS_IF_SHORT)];
        let case = if shown.iter().any(u8::is_ascii_lowercase) { ", in either case" } else { "" };
        Ok(format!("passes over a text that lacks {}{case}", any_of(shown.chunks(1))))
    }

    #[inline(always)]
    fn begin_haystack(has_marks: &mut bool) {
        *has_marks = false;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::strategy::testing::{declines, perl, verdict};

    fn passes(source: &str, haystack: &str) -> bool {
        verdict::<LookForMarks>(&perl(source), haystack).unwrap() != Verdict::NoMatch
    }

    #[test]
    fn a_haystack_must_have_each_byte_in_a_case_that_the_pattern_takes() {
        assert!(passes(r"\w+@\w+\.org", "gro.@"));
        assert!(!passes(r"\w+@\w+\.org", "me@org"));
        assert!(!passes(r"\w+@\w+\.ORG", &"me@work.org".repeat(100)));
        assert!(passes(r"(?i)\w+@\w+\.org", &"ME@WORK.ORG".repeat(100)));
    }

    #[test]
    fn only_what_all_branches_have_after_the_start_is_required() {
        assert!(!passes("cat_|dog_", "cat dog"));
        assert!(passes("cat_|dog_", "_"));
        assert!(declines::<LookForMarks>(&perl(r"(?<=@)\w")));
        assert!(declines::<LookForMarks>(&perl("cat|dog")));
        assert!(declines::<LookForMarks>(&perl("a(*ACCEPT)b")));
    }
}
