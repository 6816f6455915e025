//! Grapheme clusters and word breaks, by Unicode's text segmentation rules.

use once_cell::sync::Lazy;
use unicode_segmentation::UnicodeSegmentation;

use super::property::table;
use crate::Text;
use crate::charset::CharSet;

/// Characters examined on each side of a possible word break. The rules reach further only across
/// runs of combining marks or flags that no real text has.
const WORD_CONTEXT: usize = 64;

/// Where the grapheme cluster that starts at byte `at` ends.
pub fn grapheme_end(text: Text, at: usize) -> Option<usize> {
    let first = *text.bytes.get(at)?;
    let second = text.bytes.get(at + 1).copied().unwrap_or(0);
    if !text.wide || (first | second) < 0x80 {
        return Some(at + 1 + usize::from(first == b'\r' && second == b'\n'));
    }
    // A window that doubles keeps the cost in proportion to the cluster, not to the text.
    let mut window = 16;
    loop {
        let end = text.bytes.len().min(at + window);
        let valid = text.bytes[at..end].utf8_chunks().next()?.valid();
        let length = valid.graphemes(true).next().map_or(1, str::len);
        if length < valid.len() || end == text.bytes.len() || valid.len() + 4 <= end - at {
            return Some(at + length);
        }
        window *= 2;
    }
}

/// Whether a word starts or ends at byte `at`.
pub fn is_word_break(text: Text, at: usize) -> bool {
    if at == 0 || at == text.bytes.len() {
        return true;
    }
    // Nothing before a space or line feed affects the breaks after the character that follows it.
    let mut start = at;
    for _ in 0..WORD_CONTEXT {
        start = text.previous(start).unwrap_or(0);
        if start == 0 || matches!(text.bytes[start], b' ' | b'\n') {
            break;
        }
    }
    let mut context: String = text.slice(start..at).chars().collect();
    let split = context.len();
    context.extend(text.slice(at..text.bytes.len()).chars().take(WORD_CONTEXT));
    context.split_word_bound_indices().map(|(offset, _)| offset).find(|&offset| offset >= split)
        == Some(split)
}

/// Whether `text` has a run of a script that is written without spaces. ICU finds the words in one
/// with dictionaries of several megabytes, and [`is_word_break`] does not.
pub fn needs_dictionary(text: Text) -> bool {
    static UNSPACED: Lazy<CharSet> = Lazy::new(|| {
        table(r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}]").into()
    });
    let mut after_one = false;
    text.wide
        && text.chars().any(|c| {
            let unspaced = c >= '\u{E00}' && UNSPACED.contains(c);
            std::mem::replace(&mut after_one, unspaced) && unspaced
        })
}
