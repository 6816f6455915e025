//! Grapheme clusters and word breaks, by Unicode's text segmentation rules.

use once_cell::sync::Lazy;
use unicode_segmentation::UnicodeSegmentation;

use super::property::table;
use crate::common::charset::CharSet;
use crate::common::text::Text;

/// Characters examined on each side of a possible word break. The rules reach further only across
/// runs of combining marks or flags that no real text has.
pub const WORD_CONTEXT: usize = 64;

/// Whether consonants that a virama links, as in Devanagari, make one grapheme cluster.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conjuncts {
    /// They do, by Unicode's rule GB9c, which ICU follows.
    Joined,
    /// They do not, as in PCRE2.
    Split,
}

/// Where the grapheme cluster that starts at byte `at` ends.
pub fn grapheme_end(text: Text, at: usize, conjuncts: Conjuncts) -> Option<usize> {
    let first = *text.bytes.get(at)?;
    let second = text.bytes.get(at + 1).copied().unwrap_or(0);
    if !text.is_wide() || (first | second) < 0x80 {
        return Some(at + 1 + usize::from(first == b'\r' && second == b'\n'));
    }
    // A window that doubles keeps the cost in proportion to the cluster, not to the text.
    let mut window = 16;
    loop {
        let end = text.bytes.len().min(at + window);
        let valid = text.bytes[at..end].utf8_chunks().next()?.valid();
        let length = valid.graphemes(true).next().map_or(1, |cluster| match conjuncts {
            Conjuncts::Joined => cluster.len(),
            Conjuncts::Split => linked_consonant(cluster).unwrap_or(cluster.len()),
        });
        if length < valid.len() || end == text.bytes.len() || valid.len() + 4 <= end - at {
            return Some(at + length);
        }
        window *= 2;
    }
}

/// Where the first consonant is that only rule GB9c keeps in `cluster`. No other rule joins an
/// ordinary letter to what is before it, unless that is a prefix such as the Arabic number sign.
fn linked_consonant(cluster: &str) -> Option<usize> {
    static PREFIXES: Lazy<CharSet> = Lazy::new(|| table(r"\p{gcb=Prepend}").into());
    static LETTERS: Lazy<CharSet> =
        Lazy::new(|| table(r"[\p{Lo}--[\p{gcb=SpacingMark}\p{gcb=V}\p{Hangul}]]").into());
    let mut pairs = cluster.chars().zip(cluster.char_indices().skip(1));
    pairs.find_map(|(before, (place, c))| {
        (LETTERS.contains(c) && !PREFIXES.contains(before)).then_some(place)
    })
}

/// Whether a word starts or ends at byte `at`. Benchmark: `unicode-word-breaks`.
pub fn is_word_break(text: Text, at: usize) -> bool {
    let (Some((before, _)), Some((after, _))) = (text.char_before(at), text.char_at(at)) else {
        return true;
    };
    // Most places are in a word of a common alphabet, or between one and a space.
    match (is_common_letter(before), is_common_letter(after)) {
        (true, true) => return false,
        (false, true) if before == ' ' => return true,
        _ if after == ' ' && before.is_ascii_graphic() => return true,
        (true, false) if after == ' ' => return true,
        _ => {}
    }
    // Nothing before a space or line feed affects the breaks after the character that follows it,
    // and nothing after one affects those before it.
    let is_stop = |place: usize| matches!(text.bytes[place], b' ' | b'\n');
    let earlier = std::iter::successors(text.previous(at), |&place| {
        text.previous(place).filter(|_| !is_stop(place))
    });
    let later = std::iter::successors(Some(at), |&place| {
        Some(text.next(place)).filter(|&next| next < text.bytes.len() && !is_stop(place))
    });
    let start = earlier.take(WORD_CONTEXT).last().unwrap_or(at);
    let end = text.next(later.take(WORD_CONTEXT).last().unwrap_or(at));
    let Ok(context) = std::str::from_utf8(&text.bytes[start..end]) else { return false };
    let mut breaks = context.split_word_bound_indices().map(|(offset, _)| start + offset);
    breaks.find(|&place| place >= at) == Some(at)
}

/// Whether `c` is a digit, or a letter of Latin, Greek or Cyrillic.
fn is_common_letter(c: char) -> bool {
    matches!(c, '0'..='9' | 'A'..='Z' | 'a'..='z' | 'À'..='Ö' | 'Ø'..='ö' | 'ø'..='ɏ' | 'Σ'..='ϵ' | 'Α'..='Ρ' | 'Ѐ'..='ҁ')
}

/// The characters of a dictionary's words.
pub static TERM_CHARS: Lazy<CharSet> = Lazy::new(|| table(r"[\pL\pN\pM_]").into());

/// Whether `c` is of a script that is written without spaces.
pub fn is_unspaced(c: char) -> bool {
    static UNSPACED: Lazy<CharSet> = Lazy::new(|| {
        table(r"[\p{Han}\p{Hiragana}\p{Katakana}\u30FC\uFF70\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}]")
            .into()
    });
    c >= '\u{E00}' && UNSPACED.contains(c)
}

/// Where the word ends that is `count` words on from byte `from`, or the text does. Going `backwards`, where
/// it starts. Each character of a script that is written without spaces counts as one.
pub fn words_away(text: Text, mut from: usize, mut count: usize, backwards: bool) -> usize {
    let mut is_in_word = false;
    while let Some((c, width)) = if backwards { text.char_before(from) } else { text.char_at(from) }
    {
        let is_word_char = TERM_CHARS.contains(c);
        let goes_on = is_in_word && is_word_char && !is_unspaced(c);
        if !goes_on && count == 0 {
            break;
        }
        count -= usize::from(is_word_char && !goes_on);
        is_in_word = is_word_char && !is_unspaced(c);
        from = if backwards { from - width } else { from + width };
    }
    from
}

/// Whether `text` has a run of a script that is written without spaces. ICU finds the words in one
/// with dictionaries of several megabytes, and [`is_word_break`] does not.
pub fn needs_dictionary(text: Text) -> bool {
    let mut after_one = false;
    text.is_wide()
        && text.chars().any(|c| {
            let unspaced = is_unspaced(c);
            std::mem::replace(&mut after_one, unspaced) && unspaced
        })
}
