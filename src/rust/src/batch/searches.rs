//! The searches that several families of functions make of one text, and what each notes.

use rsregex_engine::{CharOffsets, Regex, RegexSet, Span, Stepping, Template, Text, Turned, Want};

use super::chunk::Found;
use super::search::{Search, sifted};
use crate::input::reading::{Reading, Unit};

/// Noted for a text with no match, for one whose new text follows, and for one that becomes `NA`.
pub const UNCHANGED: i32 = 0;
pub const REPLACED: i32 = 1;
pub const LOST: i32 = 2;

/// The search that notes 1 for a text that matches, and 0 or nothing for one that does not.
pub fn matcher(regex: &Regex) -> impl Search {
    let mut searcher = regex.searcher();
    let mut search = sifted(regex.sieve(), move |text, notes, meter| {
        notes.push([i32::from(searcher.is_match(text, meter)?)])
    });
    search.note_of_any_match = Some(1);
    search
}

/// The search that replaces matches by `template`; with none, a text that matches is [`LOST`].
pub fn replacer<'r>(
    regex: &'r Regex,
    template: Option<&'r Template>,
    stepping: Stepping,
) -> impl Search {
    let mut searcher = regex.searcher();
    sifted(regex.sieve(), move |text, notes, meter| {
        let state = match template {
            Some(template)
                if searcher.replace(text, template, stepping, &mut notes.bytes, meter)? =>
            {
                REPLACED
            }
            None if searcher.is_match(text, meter)? => LOST,
            _ => UNCHANGED,
        };
        notes.push([state])
    })
}

/// The same for each pattern in turn. After [`LOST`] it notes the number of the pattern.
pub fn replacer_in_turn<'r>(
    set: &'r RegexSet,
    templates: &'r [Option<Template>],
    stepping: Stepping,
) -> impl Search {
    let mut searcher = set.searcher();
    sifted(set.sieve(), move |text, notes, meter| {
        match searcher.replace_in_turn(text, templates, stepping, None, &mut notes.bytes, meter)? {
            Turned::Unchanged => notes.push([UNCHANGED]),
            Turned::Replaced => notes.push([REPLACED]),
            Turned::Stopped(number) => notes.push([LOST, number as i32]),
        }
    })
}

/// Which matches of each text are noted, and how much of each.
#[derive(Clone, Copy)]
pub struct Layout {
    pub stepping: Stepping,
    /// The groups noted after each match.
    pub groups: usize,
}

impl Layout {
    fn want(self) -> Want {
        if self.groups > 0 { Want::Groups } else { Want::Span }
    }

    /// The search that notes the start and length of each match and group; 0 twice for a group
    /// that took no part.
    pub fn positions<'r>(self, regex: &'r Regex, reading: &Reading) -> impl Search + use<'r> {
        let mut searcher = regex.searcher();
        let counts_chars = reading.unit == Unit::Unicode;
        sifted(regex.sieve(), move |text, notes, meter| {
            let mut offsets =
                CharOffsets::new(Text::new(text.bytes, text.is_wide() && counts_chars));
            searcher.scan(text, self.want(), meter).each(self.stepping, |scan, span| {
                if self.groups == 0 {
                    let before = offsets.chars_before(span.start) as i32;
                    return notes
                        .push([before + 1, offsets.chars_before(span.end) as i32 - before]);
                }
                // Counting is quickest in the order of the text, so the match's end comes last.
                let (whole, groups) = notes.row(2 * (self.groups + 1))?.split_at_mut(2);
                let first = offsets.chars_before(span.start) as i32;
                for (group, pair) in (1..).zip(groups.chunks_exact_mut(2)) {
                    if let Some(Span { start, end }) = scan.group(group) {
                        let before = offsets.chars_before(start) as i32;
                        pair[0] = before + 1;
                        pair[1] = offsets.chars_before(end) as i32 - before;
                    }
                }
                (whole[0], whole[1]) = (first + 1, offsets.chars_before(span.end) as i32 - first);
                Ok(())
            })
        })
    }

    /// The search that notes the span of each match and group.
    pub fn spans(self, regex: &Regex) -> impl Search + use<'_> {
        let mut searcher = regex.searcher();
        sifted(regex.sieve(), move |text, notes, meter| {
            searcher.scan(text, self.want(), meter).each(self.stepping, |scan, span| {
                notes.push_span(Some(span))?;
                (1..=self.groups).try_for_each(|group| notes.push_span(scan.group(group)))
            })
        })
    }

    /// The number of matches in `found`.
    #[inline]
    pub fn matches(self, found: Found) -> usize {
        if self.groups == 0 { found.spans() } else { found.spans() / (self.groups + 1) }
    }

    /// The two numbers noted for `group` in each match; group 0 is the match.
    #[inline]
    pub fn column<'c>(
        self,
        numbers: &'c [i32],
        group: usize,
    ) -> impl Iterator<Item = [i32; 2]> + use<'c> {
        numbers
            .chunks_exact(2 * (self.groups + 1))
            .map(move |row| [row[2 * group], row[2 * group + 1]])
    }
}
