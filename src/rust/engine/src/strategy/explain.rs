//! A plan in a user's words.

use crate::common::error::Declined;

/// A list names this many things, and counts the rest.
const MOST_NAMED: usize = 4;

/// What one way of searching does for a pattern, or why it is not used.
#[derive(Clone, Debug)]
pub struct Step {
    /// Its name.
    pub title: &'static str,
    /// A clause to follow the name.
    pub outcome: Result<String, Declined>,
}

/// `"a", "b" or "c"`.
pub(super) fn any_of<'l>(literals: impl ExactSizeIterator<Item = &'l [u8]>) -> String {
    let count = literals.len();
    let mut names: Vec<String> = literals.take(MOST_NAMED).map(quoted).collect();
    if count > MOST_NAMED {
        names[MOST_NAMED - 1] = format!("one of {} others", count - MOST_NAMED + 1);
    }
    match names.split_last() {
        None => "nothing".into(),
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}

/// A literal can end inside a character, whose first bytes are then shown by their values.
fn quoted(literal: &[u8]) -> String {
    let mut shown = String::from('"');
    for chunk in literal.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c.is_control() {
                true => shown.extend(c.escape_default()),
                false => shown.push(c),
            }
        }
        shown.extend(chunk.invalid().iter().map(|byte| format!("<{byte:02x}>")));
    }
    shown + "\""
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_lists_are_cut_and_odd_bytes_shown() {
        let list = |literals: &[&[u8]]| any_of(literals.iter().copied());
        assert_eq!(list(&[b"a\n", b"\xC3"]), r#""a\n" or "<c3>""#);
        assert_eq!(list(&[b"a", b"b", b"c", b"d", b"e"]), r#""a", "b", "c" or one of 2 others"#);
    }
}
