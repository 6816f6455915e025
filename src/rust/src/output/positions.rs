//! Matches as R counts them, from 1 and with a length, and the names of their groups.

use rsregex_engine::{Regex, Stepping};

use crate::batch::searches::Layout;
use crate::batch::{Chunk, Outcome};
use crate::input::reading::Mode;
use crate::input::settings::Query;
use crate::r::{Fallible, Fresh, List, NA, Piece, Session, Strings, Value, constants, new};

pub const NO_MATCH: i32 = -1;

/// What the search for positions gave one text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Located<'c> {
    Missing,
    Invalid,
    Unmatched,
    /// The start and length of each match, and after each those of its groups.
    Matched(&'c [i32]),
}

impl<'c> Located<'c> {
    #[inline]
    pub fn of(outcome: Outcome<'c>, query: &Query, layout: Layout) -> Self {
        // Extended mode never looks for all the matches of an empty text.
        let skips_empty = query.mode == Mode::Extended && layout.stepping == Stepping::Locate;
        match outcome {
            Outcome::Searched(found) if found.numbers.is_empty() => Self::Unmatched,
            Outcome::Searched(found) if skips_empty && found.text.is_empty() => Self::Unmatched,
            Outcome::Searched(found) => Self::Matched(found.numbers),
            Outcome::Missing => Self::Missing,
            Outcome::Invalid => Self::Invalid,
        }
    }

    #[inline]
    pub fn is_matched(self) -> bool {
        matches!(self, Self::Matched(_))
    }

    /// Whether the text could be searched, with or without success.
    #[inline]
    pub fn was_searched(self) -> bool {
        matches!(self, Self::Matched(_) | Self::Unmatched)
    }

    /// The numbers that were noted, or one start and length that say why there are none.
    #[inline]
    pub fn numbers(self) -> &'c [i32] {
        match self {
            Self::Matched(numbers) => numbers,
            Self::Missing => &[NA, NA],
            Self::Invalid | Self::Unmatched => &[NO_MATCH, NO_MATCH],
        }
    }

    /// The starts of all the matches and groups, with their `match.length`.
    #[inline]
    pub fn with_lengths(self) -> impl Fresh {
        let numbers = self.numbers();
        let side = |side: usize| {
            new::integers(numbers.len() / 2, numbers.chunks_exact(2).map(move |pair| pair[side]))
        };
        side(0).with(constants().match_length, side(1))
    }
}

/// A list with one element for each text, which `build` fills from the positions in each chunk.
#[inline]
pub fn list<'s>(
    session: &'s Session,
    Query { regex, texts, .. }: &Query,
    layout: Layout,
    mut build: impl FnMut(&mut List, &Chunk) -> Fallible<()>,
) -> Fallible<Value<'s>> {
    let mut out = List::new(session, texts.source.len())?;
    let reading = texts.reading;
    let searcher = || layout.positions(regex, &reading);
    texts.run(session, regex.is_linear(), searcher, |chunk| build(&mut out, chunk))?;
    Ok(out.finish())
}

/// Gives each row of a matrix with `rows` rows that repeats an earlier one that row's numbers.
#[inline]
pub fn repeat_rows(matrix: &mut [i32], rows: usize, chunk: &Chunk) {
    for &(index, earlier) in &chunk.repeats {
        matrix.chunks_exact_mut(rows).for_each(|column| column[index] = column[earlier]);
    }
}

/// The name of each group, `""` where it has none, after `leading` empty names.
pub fn group_names<'s>(session: &'s Session, regex: &Regex, leading: usize) -> Fallible<Value<'s>> {
    let mut by_group = vec![""; regex.groups()];
    for (name, group) in regex.names() {
        by_group[*group as usize - 1] = name;
    }
    let mut names = Strings::new(session, leading + regex.groups())?;
    names.set_each((leading..).zip(by_group.iter().map(|name| Piece::utf8(name))))?;
    Ok(names.finish())
}

/// [`group_names`], unless no group has a name.
#[inline]
pub fn group_names_if_any<'s>(
    session: &'s Session,
    regex: &Regex,
    leading: usize,
) -> Fallible<Option<Value<'s>>> {
    (!regex.names().is_empty()).then(|| group_names(session, regex, leading)).transpose()
}
