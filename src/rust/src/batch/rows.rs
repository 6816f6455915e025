//! The search that cuts a text into the rows of a table.

use rsregex_engine::{
    CharOffsets, Meter, Regex, SearchError, Searcher, Span, Stepping, Text, Want,
};

use crate::r::{Failure, Fallible, Session, Value};

/// The columns that a pattern gives.
pub struct Shape {
    pub names: Vec<String>,
    /// For each column, the groups of which the first that is set fills it. 0 is the match.
    groups: Vec<Vec<usize>>,
    /// Whether each match has a row, with its place, or only the first.
    pub all: bool,
}

impl Shape {
    /// A column for each group.
    pub fn numbered(regex: &Regex, all: bool) -> Self {
        let (names, groups) =
            (1..=regex.groups()).map(|group| (format!("group{group}"), vec![group])).unzip();
        Self { names, groups, all }
    }

    /// A column for each name; with no name, for each group; with no group, for the match.
    pub fn named(regex: &Regex, all: bool) -> Self {
        let mut shape = Self { names: Vec::new(), groups: Vec::new(), all };
        for (name, group) in regex.names() {
            match shape.names.iter().position(|known| known == name) {
                Some(place) => shape.groups[place].push(*group as usize),
                None => {
                    shape.names.push(name.clone());
                    shape.groups.push(vec![*group as usize]);
                }
            }
        }
        match regex.groups() {
            0 => Self { names: vec!["match".into()], groups: vec![vec![0]], all },
            _ if shape.names.is_empty() => Self::numbered(regex, all),
            _ => shape,
        }
    }

    /// The kind of each column, from a character vector that names some of them.
    pub fn kinds(&self, session: &Session, given: Value) -> Fallible<Vec<&'static [u8]>> {
        let mut kinds = vec![&b""[..]; self.names.len()];
        let given_kinds = given.strings(session, "types")?;
        let names =
            if given_kinds.is_empty() { &[] } else { given.names().strings(session, "types")? };
        for (name, kind) in names.iter().zip(given_kinds) {
            let name = String::from_utf8_lossy(name.bytes());
            let place = self.names.iter().position(|known| *known == name).ok_or_else(|| {
                let columns = self.names.join("', '");
                Failure::argument(format!(
                    "'types' names '{name}', which is no column; the pattern gives '{columns}'"
                ))
            })?;
            kinds[place] = kind.bytes();
        }
        Ok(kinds)
    }

    /// The numbers noted for each row: its first and last character, then each column's span.
    pub fn width(&self) -> usize {
        2 + 2 * self.groups.len()
    }

    /// Notes the rows of one text.
    #[inline(always)]
    pub fn note(
        &self,
        searcher: &mut Searcher,
        text: Text,
        meter: &mut Meter,
        notes: &mut Vec<i32>,
    ) -> Result<(), SearchError> {
        let stepping = if self.all { Stepping::Locate } else { Stepping::First };
        let mut offsets = self.all.then(|| CharOffsets::new(text));
        searcher.scan(text, Want::Groups, meter).each(stepping, |scan, span| {
            notes.try_reserve(self.width())?;
            notes.extend_from_slice(&offsets.as_mut().map_or([0; 2], |offsets| {
                [offsets.chars_before(span.start) as i32 + 1, offsets.chars_before(span.end) as i32]
            }));
            for groups in &self.groups {
                let set = |&group| if group == 0 { Some(span) } else { scan.group(group) };
                let ends = |Span { start, end }| [start as i32, end.max(start) as i32];
                notes.extend_from_slice(&groups.iter().find_map(set).map_or([-1; 2], ends));
            }
            Ok(())
        })
    }
}
