//! Ends the search if the rest of the haystack lacks a byte that every match holds.
//!
//! Applies to `\w+@\w+` and `[a-z]+/[a-z]+`, and not to `\w+|@`. It has nothing to build, so it
//! serves a pattern that is used once. How common a byte is cannot be guessed: most haystacks are
//! full of a comma or a slash, or have none. Gives up when it saves nothing. Benchmark: `missing-mark`.

use crate::analysis::required::{frequency, required_bytes};
use crate::common::byteset::ByteSet;
use crate::common::error::{Declined, Halt};
use crate::common::meter::{BYTES_PER_STEP, Budget};
use crate::strategy::contract::{Search, Starts, Strategy, Verdict};
use crate::strategy::explain::any_of;
use crate::strategy::ledger::Terms;
use crate::strategy::pattern::Pattern;
use crate::strategy::prices::required_bytes_terms;

/// The two that are most likely to be missing. Looking for more costs the haystacks that match too much.
#[derive(Debug)]
pub struct RequiredBytes {
    rarest: u8,
    second: Option<u8>,
}

impl RequiredBytes {
    #[inline(always)]
    fn bytes(&self) -> impl Iterator<Item = u8> {
        std::iter::once(self.rarest).chain(self.second)
    }
}

/// Punctuation is the most likely to be missing.
fn rarest(bytes: ByteSet) -> Option<u8> {
    // One number, with the byte at its end. valgrind takes `min_by_key` on bytes for a fault.
    let rank = |byte: u8| {
        let frequency = u64::from((frequency(byte, false) as f32).to_bits());
        u64::from(!byte.is_ascii_punctuation()) << 40 | frequency << 8 | u64::from(byte)
    };
    let least = bytes.iter().map(rank).fold(u64::MAX, u64::min);
    (least < u64::MAX).then_some(least as u8)
}

impl Strategy for RequiredBytes {
    const TITLE: &'static str = "A quick look";
    /// Every start before this one, in the whole haystack, has the bytes after it.
    type State = usize;

    fn new(pattern: &Pattern, _wide: bool) -> Result<Self, Declined> {
        let required = required_bytes(&pattern.tree, &pattern.facts);
        let first = rarest(required).ok_or(Declined("no one ASCII character is in every match"))?;
        Ok(Self { rarest: first, second: rarest(required & !ByteSet::single(first)) })
    }

    fn terms(&self, pattern: &Pattern) -> Terms {
        required_bytes_terms(pattern)
    }

    #[inline(never)]
    fn find(
        &self,
        checked_to: &mut usize,
        search: &mut Search,
        starts: Starts,
        _: Budget,
    ) -> Result<Verdict, Halt> {
        let from = starts.first + search.progress.dropped;
        if from < *checked_to {
            return Ok(Verdict::Try(starts));
        }
        let rest = search.haystack.bytes.get(starts.first..).unwrap_or_default();
        let mut nearest = rest.len();
        for byte in self.bytes() {
            let found = memchr::memchr(byte, rest);
            search.meter.charge(2 + found.unwrap_or(rest.len()) / BYTES_PER_STEP)?;
            let Some(distance) = found else { return Ok(Verdict::NoMatch) };
            nearest = nearest.min(distance);
        }
        *checked_to = from + nearest + 1;
        Ok(Verdict::Try(starts))
    }

    fn describe(&self, _: &Pattern) -> Result<String, Declined> {
        let bytes: Vec<u8> = self.bytes().collect();
        Ok(format!("passes over a text that lacks {}", any_of(bytes.chunks(1))))
    }

    #[inline(always)]
    fn begin_haystack(checked_to: &mut usize) {
        *checked_to = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::strategy::testing::{declines, perl, verdict};

    #[test]
    fn a_haystack_must_have_both_bytes() {
        let pattern = perl(r"\w+@\w+\.org");
        assert_eq!(verdict::<RequiredBytes>(&pattern, "me@work"), Ok(Verdict::NoMatch));
        assert!(matches!(verdict::<RequiredBytes>(&pattern, "a.b@"), Ok(Verdict::Try(_))));
    }

    #[test]
    fn a_byte_in_one_branch_is_not_required() {
        assert!(declines::<RequiredBytes>(&perl(r"\w+|@")));
    }
}
