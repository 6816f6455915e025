//! Makes a block valid UTF-8 in which a line feed ends every line, so that it can be searched as one text.

use std::collections::TryReserveError;

use super::hits::Hits;
use crate::drive::task::Part;
use crate::problem::Oddities;
use crate::text::cut::{Block, Cuts};
use crate::text::units::{Lines, Survey, Units, count_lines};

/// Searched in the place of each byte that is not valid: ASCII's own "substitute".
const SUBSTITUTE: u8 = 0x1A;

/// Says whether the text is ASCII.
pub fn tidy(Part { block, found }: &mut Part<Hits>) -> Result<bool, TryReserveError> {
    if block.form.cuts == Cuts::LineEnds && block.is_last {
        block.length = Units::BYTES.text_bytes(block.text());
    }
    let survey = Survey::of(block.text());
    if !survey.has_only_line_feeds && block.form.cuts == Cuts::LineEnds {
        unify_line_ends(block, &mut found.oddities);
    } else if !matches!(block.text().last(), None | Some(b'\n')) {
        block.buffer[block.length] = b'\n';
        block.length += 1;
    }
    if !survey.is_ascii && simdutf8::basic::from_utf8(block.text()).is_err() {
        substitute_invalid(block, found)?;
    }
    Ok(survey.is_ascii)
}

fn unify_line_ends(block: &mut Block, oddities: &mut Oddities) {
    let mut lines = Lines::new(Units::BYTES);
    let mut written = 0;
    let mut index = 0;
    loop {
        let line = lines.next(&block.buffer[..block.length]);
        if lines.has_passed_zeros {
            oddities.first_after_zeros.get_or_insert(index);
        }
        let Some(line) = line else { break };
        if line.has_zero {
            oddities.first_zero.get_or_insert(index);
        }
        block.buffer.copy_within(line.text.clone(), written);
        written += line.text.len();
        block.buffer[written] = b'\n';
        written += 1;
        index += 1;
    }
    block.length = written;
}

fn substitute_invalid(
    block: &mut Block,
    Hits { original, oddities, .. }: &mut Hits,
) -> Result<(), TryReserveError> {
    original.try_reserve_exact(block.length)?;
    original.extend_from_slice(block.text());
    let mut at = 0;
    for chunk in original.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()) {
        at += chunk.valid().len();
        oddities.first_invalid.get_or_insert_with(|| count_lines(&original[..at]));
        block.buffer[at..at + chunk.invalid().len()].fill(SUBSTITUTE);
        at += chunk.invalid().len();
    }
    Ok(())
}
