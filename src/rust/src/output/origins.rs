//! The file and the line that each row of a result is from.

use super::growing::Numbers;
use crate::batch::files::Reading;
use crate::r::{Fallible, Piece, Session, Value, new};

#[derive(Default)]
pub struct Origins {
    /// Each source that has a row, with its first.
    sources: Vec<(usize, usize)>,
    lines: Numbers<i32>,
}

impl Origins {
    #[inline]
    pub fn push(&mut self, reading: &Reading, source: usize, line: u64) -> Fallible<()> {
        if self.sources.last().is_none_or(|last| last.0 != source) {
            self.sources.push((source, self.lines.0.len()));
        }
        Ok(self
            .lines
            .push(i32::try_from(line).map_err(|_| reading.subject(source).too_many_lines())?)?)
    }

    pub fn files<'s>(&self, session: &'s Session, reading: &Reading<'s>) -> Fallible<Value<'s>> {
        let names = reading.names()?.strings(session, "files")?;
        let rows = self.lines.0.len();
        let ends = self.sources.iter().skip(1).map(|next| next.1).chain(std::iter::once(rows));
        let files = self.sources.iter().zip(ends).flat_map(|(&(source, start), end)| {
            (start..end).map(move |_| Piece::Existing(names[source]))
        });
        session.make(new::strings(rows, files))
    }

    pub fn lines<'s>(&self, session: &'s Session) -> Fallible<Value<'s>> {
        self.lines.to_integers(session)
    }
}
