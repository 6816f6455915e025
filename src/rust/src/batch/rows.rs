//! The search that cuts a text into the rows of a table.

use std::collections::BTreeMap;

use rsregex_engine::{
    CharOffsets, Meter, Regex, RegexSet, Scan, SearchError, SetSearcher, Span, Stepping, Text,
};
use rustc_hash::FxHashMap;

use crate::r::{Failure, Fallible, Session, Value};

/// Each row takes time and memory for every column, even those that its pattern does not fill.
const MOST_COLUMNS: usize = 10_000;
/// Each row is noted as its pattern, its first and last character, and a span for each [`Cell`].
pub const LEADING_NOTES: usize = 3;

/// A column that a pattern fills, with the first of these groups that is set. 0 is the match.
pub struct Cell {
    pub column: usize,
    groups: Vec<usize>,
}

/// The columns that some patterns give.
pub struct Shape {
    pub names: Vec<String>,
    places: FxHashMap<String, usize>,
    /// Those of each pattern, in the order of the columns.
    pub cells: Vec<Vec<Cell>>,
    /// The entry of each pattern, from 1, if there are several entries.
    pub entries: Option<Vec<i32>>,
    /// Whether each match has a row, with its place, or only the first.
    pub all: bool,
}

impl Shape {
    /// `groups_of` gives the name and the number of each group of a pattern that is wanted.
    fn new<'r, G: Iterator<Item = (String, usize)>>(
        regexes: &'r [Regex],
        all: bool,
        groups_of: impl Fn(&'r Regex) -> G,
    ) -> Fallible<Self> {
        let mut shape = Self {
            names: Vec::new(),
            places: FxHashMap::default(),
            cells: Vec::new(),
            entries: None,
            all,
        };
        for regex in regexes {
            let mut cells = BTreeMap::<usize, Vec<usize>>::new();
            for (name, group) in groups_of(regex) {
                let column = *shape.places.entry(name).or_insert_with_key(|name| {
                    shape.names.push(name.clone());
                    shape.names.len() - 1
                });
                if column == MOST_COLUMNS {
                    return Err(Failure::argument("a table can have at most 10,000 columns"));
                }
                cells.entry(column).or_default().push(group);
            }
            shape
                .cells
                .push(cells.into_iter().map(|(column, groups)| Cell { column, groups }).collect());
        }
        Ok(shape)
    }

    /// A column for each group.
    pub fn numbered(regexes: &[Regex], all: bool) -> Fallible<Self> {
        Self::new(regexes, all, |regex| {
            (1..=regex.groups()).map(|group| (format!("group{group}"), group))
        })
    }

    /// A column for each name; with no name, for each group; with no group, for the match.
    pub fn named(set: &RegexSet, entries: usize, all: bool) -> Fallible<Self> {
        let regexes = set.regexes();
        let shape = if regexes.iter().any(|regex| !regex.names().is_empty()) {
            let own = |(name, group): &(String, u32)| (name.clone(), *group as usize);
            Self::new(regexes, all, |regex| regex.names().iter().map(own))
        } else if regexes.iter().any(|regex| regex.groups() > 0) {
            Self::numbered(regexes, all)
        } else {
            Self::new(regexes, all, |_| std::iter::once(("match".into(), 0)))
        };
        let entries =
            (entries > 1).then(|| set.entries().iter().map(|&entry| entry as i32 + 1).collect());
        Ok(Self { entries, ..shape? })
    }

    /// The kind of each column, from a character vector that names some of them.
    pub fn kinds<'s>(&self, session: &'s Session, given: Value<'s>) -> Fallible<Vec<&'s [u8]>> {
        let mut kinds = vec![&b""[..]; self.names.len()];
        let given_kinds = given.strings(session, "types")?;
        let names = if given_kinds.is_empty() {
            &[]
        } else {
            given.names(session)?.strings(session, "types")?
        };
        for (name, kind) in names.iter().zip(given_kinds) {
            let name = String::from_utf8_lossy(name.bytes());
            let place = *self.places.get(&*name).ok_or_else(|| {
                let columns = self.names.join("', '");
                Failure::argument(format!(
                    "'types' names '{name}', which is no column; the pattern gives '{columns}'"
                ))
            })?;
            kinds[place] = kind.bytes();
        }
        Ok(kinds)
    }

    /// Notes the rows that the first entry to match `text` cuts it into.
    #[inline(always)]
    pub fn note(
        &self,
        searcher: &mut SetSearcher,
        text: Text,
        meter: &mut Meter,
        notes: &mut Vec<i32>,
    ) -> Result<(), SearchError> {
        if !self.all {
            return searcher.each_of_first_entry(
                text,
                Stepping::First,
                meter,
                |number, scan, span| self.note_row(scan, span, [number as i32, 0, 0], notes),
            );
        }
        self.note_all(searcher, text, meter, notes)
    }

    #[inline(never)]
    fn note_all(
        &self,
        searcher: &mut SetSearcher,
        text: Text,
        meter: &mut Meter,
        notes: &mut Vec<i32>,
    ) -> Result<(), SearchError> {
        let mut offsets = CharOffsets::new(text);
        searcher.each_of_first_entry(text, Stepping::Locate, meter, |number, scan, span| {
            let [start, end] = [span.start, span.end].map(|at| offsets.chars_before(at) as i32);
            self.note_row(scan, span, [number as i32, start + 1, end], notes)
        })
    }

    #[inline(always)]
    fn note_row(
        &self,
        scan: &Scan,
        span: Span,
        leading: [i32; LEADING_NOTES],
        notes: &mut Vec<i32>,
    ) -> Result<(), SearchError> {
        let cells = &self.cells[leading[0] as usize];
        notes.try_reserve(LEADING_NOTES + 2 * cells.len())?;
        notes.extend_from_slice(&leading);
        for Cell { groups, .. } in cells {
            let set = |&group| if group == 0 { Some(span) } else { scan.group(group) };
            let ends = |Span { start, end }| [start as i32, end.max(start) as i32];
            notes.extend_from_slice(&groups.iter().find_map(set).map_or([-1; 2], ends));
        }
        Ok(())
    }
}
