//! A file as one text: its line ends, and the runs of its lines that have changed.

use imara_diff::{Algorithm, Diff, InternedInput};
use rsregex_engine::limits::has_room;

use super::edits::Edits;
use crate::problem::Problem;
use crate::text::units::count_lines;

/// What comparing takes for each line, at the most.
const BYTES_PER_LINE: usize = 96;

/// Drops the CRs if every line ends in CR LF, so that a pattern with `\n` or `$` finds in a file from
/// Windows what it finds in any other. Says whether it has.
pub fn drop_returns(text: &mut Vec<u8>) -> bool {
    let pairs = memchr::memmem::find_iter(text, b"\r\n").count();
    let is_uniform =
        pairs > 0 && [b'\r', b'\n'].iter().all(|&byte| bytecount::count(text, byte) == pairs);
    if is_uniform {
        text.retain(|&byte| byte != b'\r');
    }
    is_uniform
}

/// Puts a CR before each line feed that has none.
pub fn restore_returns(text: &mut Vec<u8>) -> Result<(), Problem> {
    let mut restored = Vec::new();
    restored.try_reserve_exact(text.len() + count_lines(text) as usize)?;
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        match line.strip_suffix(b"\n").filter(|rest| !rest.ends_with(b"\r")) {
            Some(rest) => [rest, b"\r\n"].iter().for_each(|part| restored.extend_from_slice(part)),
            None => restored.extend_from_slice(line),
        }
    }
    *text = restored;
    Ok(())
}

/// Counts the lines that differ, and with `notes_runs` notes each run of them without its last line end.
pub fn compare(
    before: &[u8],
    after: &[u8],
    notes_runs: bool,
    edits: &mut Edits,
) -> Result<(), Problem> {
    if !has_room((count_lines(before) + count_lines(after)) as usize * BYTES_PER_LINE) {
        return Err(Problem::Memory);
    }
    let input = InternedInput::new(before, after);
    let mut diff = Diff::compute(Algorithm::Myers, &input);
    diff.postprocess_no_heuristic(&input);
    for run in diff.hunks() {
        edits.changed += run.before.len().max(run.after.len()) as u64;
        if notes_runs {
            let text = |tokens: &[imara_diff::Token], lines: &std::ops::Range<u32>| {
                let lines = tokens[lines.start as usize..lines.end as usize]
                    .iter()
                    .map(|&token| input.interner[token]);
                let mut text = Vec::new();
                text.try_reserve_exact(lines.clone().map(<[u8]>::len).sum())?;
                lines.for_each(|line| text.extend_from_slice(line));
                text.truncate(
                    text.strip_suffix(b"\r\n").or(text.strip_suffix(b"\n")).unwrap_or(&text).len(),
                );
                Ok::<_, Problem>(text)
            };
            edits.note_change(
                run.before.start.into(),
                &text(&input.before, &run.before)?,
                &text(&input.after, &run.after)?,
            )?;
        }
    }
    Ok(())
}
