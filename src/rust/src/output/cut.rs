//! Texts that are cut at their matches, for a function in R to replace those.

use crate::r::{Fallible, Piece, Session, Value, new};

/// The matches as one vector, and then each of their `groups`. Each element of `parts` is `NULL`, or the
/// text before a match, the match and its groups, again and again, and then the rest.
pub fn columns_of<'s>(
    session: &'s Session,
    parts: Value<'s>,
    groups: usize,
) -> Fallible<Value<'s>> {
    let mut cut_texts = Vec::new();
    for parts in parts.list(session, "x")?.iter().filter(|parts| !parts.is_null()) {
        cut_texts.try_reserve(1)?;
        cut_texts.push(parts.strings(session, "x")?);
    }
    let stride = groups + 2;
    let count = cut_texts.iter().map(|parts| parts.len() / stride).sum();
    let matches = || cut_texts.iter().flat_map(|parts| parts.chunks_exact(stride));
    let column = |group: usize| {
        new::strings(count, matches().map(move |parts| Piece::Existing(parts[group + 1])))
    };
    session.make(new::list(groups + 1, (0..).map(column)))
}
