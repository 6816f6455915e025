//! The first look of a prefilter: whether a haystack has each ASCII byte that all the literals of some
//! [choice](crate::analysis::literals::Choice) share.
//!
//! How common a byte is cannot be guessed: most texts are full of commas or slashes, or have none. A scan
//! for one byte has nothing to build, and is many times as quick as the search for a few literals.
//! `\w+@\w+\.org` needs `@` and four more, and `cat|dog` none. Benchmark: `missing-mark`.

use crate::analysis::frequency::literal_share;
use crate::analysis::literals::{Choice, Reader, Seeker, has_caseless_letter};
use crate::common::byteset::ByteSet;
use crate::common::error::SearchError;
use crate::common::meter::{BYTES_PER_STEP, Meter};
use crate::tree::Node;

/// Looking for more would cost the haystacks that have them all too much.
const MOST_MARKS: usize = 8;
/// What setting out for one costs, in steps.
const START_STEPS: usize = 2;

#[derive(Debug)]
pub struct Marks {
    /// The likeliest to be missing comes first.
    bytes: Vec<u8>,
    /// The bit that each may lack in a haystack, as a capital does.
    case_bit: u8,
}

fn shared_bytes(choice: &Choice) -> ByteSet {
    let own = |literal: &Vec<u8>| {
        literal.iter().fold(ByteSet::NOTHING, |set, &byte| set | ByteSet::single(byte))
    };
    choice.literals.iter().fold(ByteSet::ASCII, |shared, literal| shared & own(literal))
}

impl Marks {
    pub fn new(root: &Node, wide: bool) -> Self {
        // For an index a caseless word has one spelling, so its literals are by far the quicker to find.
        let blurs_case = has_caseless_letter(root);
        let reader = Reader { seeker: Seeker::Index { blurs_case }, wide, is_ascii: false };
        let choices = reader.choices(root);
        let after_start = choices.iter().filter(|choice| choice.behind == 0);
        let all = after_start.fold(ByteSet::NOTHING, |all, choice| all | shared_bytes(choice));
        let mut bytes: Vec<u8> = all.iter().collect();
        bytes.sort_by_key(|&byte| {
            (!byte.is_ascii_punctuation(), literal_share(&[byte], wide).to_bits())
        });
        bytes.truncate(MOST_MARKS);
        Self { bytes, case_bit: if blurs_case { 0x20 } else { 0 } }
    }

    pub fn are_all_in(&self, haystack: &[u8], meter: &mut Meter) -> Result<bool, SearchError> {
        for &byte in &self.bytes {
            let found = memchr::memchr2(byte, byte & !self.case_bit, haystack);
            meter.charge(START_STEPS + found.unwrap_or(haystack.len()) / BYTES_PER_STEP)?;
            if found.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::testing::perl;

    fn passes(source: &str, haystack: &str) -> bool {
        Marks::new(&perl(source).root, false)
            .are_all_in(haystack.as_bytes(), &mut Meter::default())
            .unwrap()
    }

    #[test]
    fn a_haystack_must_have_each_byte_in_a_case_that_the_pattern_takes() {
        assert!(passes(r"\w+@\w+\.org", "gro.@"));
        assert!(!passes(r"\w+@\w+\.org", "me@org"));
        assert!(!passes(r"\w+@\w+\.org", "ME@WORK.ORG"));
        assert!(passes(r"(?i)\w+@\w+\.org", "ME@WORK.ORG"));
    }

    #[test]
    fn only_what_all_branches_have_after_the_start_is_required() {
        assert!(!passes("cat_|dog_", "cat dog"));
        assert!(passes("cat_|dog_", "_"));
        assert!(passes("(?<=@)a", "a"));
    }
}
