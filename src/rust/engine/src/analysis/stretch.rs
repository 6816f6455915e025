//! Which bytes a part of a pattern can consume, how many, and which it cannot do without.
//!
//! `[0-9]{2,4}` takes two to four digits, and `cat_|dog_` needs `_`. A back reference may take anything.

use crate::common::byteset::ByteSet;
use crate::tree::{Node, Quantifier, Side, Test, UNBOUNDED, look::Look};

/// What a part of a pattern can consume.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub bytes: ByteSet,
    pub least: usize,
    pub most: usize,
    /// The ASCII bytes that the text must hold from its start on. A small letter stands for a caseless one too.
    pub needs: ByteSet,
}

/// Whether `node` is `.*`, in a dialect whose dot takes every character.
fn is_anything(node: &Node) -> bool {
    let Node::Repeat(body, Quantifier { min: 0, max: UNBOUNDED, .. }) = node else { return false };
    let Node::Class(set) = &**body else { return false };
    matches!(set.class().ranges(), [range] if range.start() == '\0' && range.end() == char::MAX)
}

pub fn opens_with_anything(root: &Node) -> bool {
    root.sequence().first().is_some_and(is_anything)
}

impl Stretch {
    pub const EMPTY: Self =
        Self { bytes: ByteSet::NOTHING, least: 0, most: 0, needs: ByteSet::NOTHING };
    const ANYTHING: Self = Self { bytes: ByteSet::EVERYTHING, most: usize::MAX, ..Self::EMPTY };

    pub fn then(self, next: Self) -> Self {
        let least = self.least.saturating_add(next.least);
        let most = self.most.saturating_add(next.most);
        Self { bytes: self.bytes | next.bytes, least, most, needs: self.needs | next.needs }
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            bytes: self.bytes | other.bytes,
            least: self.least.min(other.least),
            most: self.most.max(other.most),
            needs: self.needs & other.needs,
        }
    }

    /// The earliest place from `floor` on at which it could start, to cover `text` up to `end`.
    #[inline]
    pub fn earliest_start(&self, text: &[u8], floor: usize, end: usize) -> usize {
        let floor = floor.max(end.saturating_sub(self.most));
        (!self.bytes).find_last(&text[..end], floor).map_or(floor, |stop| stop + 1)
    }

    /// What lies between a leading `.*` and any trailing one, as `(a|ab)` does in `.*(a|ab).*`.
    pub fn of_middle(root: &Node, wide: bool) -> Option<Self> {
        let (_, rest) = root.sequence().split_first().filter(|(first, _)| is_anything(first))?;
        let mut parts = Vec::new();
        rest.iter().for_each(|part| part.flatten(&mut parts));
        let last = parts.iter().rposition(|part| !matches!(part, Node::Look(Look::End)))?;
        parts.truncate(last + usize::from(!is_anything(parts[last])));
        Some(parts.into_iter().map(|part| Self::of(part, wide)).fold(Self::EMPTY, Self::then))
    }

    fn of_chars(starts: ByteSet, [first, last]: [char; 2], wide: bool) -> Self {
        let needs =
            starts.only_letter().filter(u8::is_ascii).map_or(ByteSet::NOTHING, ByteSet::single);
        match wide && !last.is_ascii() {
            true => Self {
                bytes: starts | ByteSet::CONTINUATION,
                least: first.len_utf8(),
                most: last.len_utf8(),
                needs,
            },
            false => Self { bytes: starts, least: 1, most: 1, needs },
        }
    }

    pub fn of(node: &Node, wide: bool) -> Self {
        let of = |node| Self::of(node, wide);
        match node {
            Node::Char(c) if wide => Self::of_chars(ByteSet::starting_char(*c), [*c; 2], wide),
            Node::Char(c) => Self::of_chars(ByteSet::single(*c as u8), [*c; 2], wide),
            Node::Class(set) => match set.class().ranges() {
                [] => Self::EMPTY,
                ranges => Self::of_chars(
                    set.starts(wide),
                    [ranges[0].start(), ranges[ranges.len() - 1].end()],
                    wide,
                ),
            },
            Node::Concat(parts) => parts.iter().map(of).fold(Self::EMPTY, Self::then),
            Node::Alternate(branches) => {
                branches.iter().map(of).reduce(Self::or).unwrap_or(Self::EMPTY)
            }
            Node::Repeat(body, quantifier) => {
                let Self { bytes, least, most, needs } = of(body);
                let times =
                    if quantifier.max == UNBOUNDED { usize::MAX } else { quantifier.max as usize };
                Self {
                    bytes,
                    least: least.saturating_mul(quantifier.min as usize),
                    most: most.saturating_mul(times),
                    needs: if quantifier.min > 0 { needs } else { ByteSet::NOTHING },
                }
            }
            Node::Group(_, body) | Node::Atomic(body) | Node::ScriptRun(body) => of(body),
            Node::Conditional(choice) if matches!(choice.test, Test::Constant(false)) => {
                of(&choice.no)
            }
            Node::Conditional(choice) => of(&choice.yes).or(of(&choice.no)),
            Node::Around(around, branches) if around.side == Side::Ahead && !around.negated => {
                let ahead = branches.iter().map(of).reduce(Self::or).unwrap_or(Self::EMPTY);
                Self { needs: ahead.needs, ..Self::EMPTY }
            }
            Node::Empty
            | Node::Look(_)
            | Node::Around(..)
            | Node::InGroup(..)
            | Node::Verb(_)
            | Node::Keep => Self::EMPTY,
            Node::BackRef(_)
            | Node::Call(_)
            | Node::Grapheme(_)
            | Node::Folded(_)
            | Node::AnyByte
            | Node::Approximate(..) => Self::ANYTHING,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::testing::{extended, perl};

    #[test]
    fn bytes_are_counted_as_the_haystack_spells_them() {
        let stretch = Stretch::of(&perl("é[0-9]{2,4}").root, true);
        assert_eq!((stretch.least, stretch.most), (4, 6));
        assert!(stretch.bytes.contains(b'7') && !stretch.bytes.contains(b'a'));
    }

    #[test]
    fn only_what_every_way_through_reads_is_needed() {
        let needs =
            |source, wide| Vec::from_iter(Stretch::of(&perl(source).root, wide).needs.iter());
        assert_eq!(needs(r"\d:a|[xy]+(:b)+c?", false), b":");
        assert_eq!(needs(r"(?<=a)(?=.*b)(?!c)(?i)d", false), b"bd");
        // The Kelvin sign is a `k` too.
        assert_eq!(needs("(?i)ok", true), b"o");
    }

    #[test]
    fn a_middle_needs_a_leading_run_of_anything() {
        let middle = |source| Stretch::of_middle(&extended(source).root, false);
        assert_eq!(middle(".*(a|ab).*").map(|middle| middle.most), Some(2));
        assert!(middle("b*(a|ab).*").is_none());
    }
}
