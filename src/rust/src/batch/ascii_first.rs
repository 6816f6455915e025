//! Searches the ASCII strings of a vector before the others' marks are looked at.

use super::gather::{Gatherer, Remainder};
use crate::input::call::Call;
use crate::input::settings::Query;
use crate::input::source::Source;
use crate::r::{Element, Failure, Fallible, Mark, Session};

/// Looking at no more marks than this costs less than compiling the pattern a second time may.
const FEW_STRINGS: usize = 256;

impl<'s> Call<'s> {
    /// Runs `search`, for which an ASCII string must give the same in any unit, over the whole
    /// text. Where nearly all of it is ASCII, that is searched first, and only the rest has a say
    /// in the unit. A pass over all the marks would take a quarter of the time of a quick search.
    /// `other` are the call's further strings. The last query is the one that holds for the call.
    /// Benchmarks: `detect-fixed`, `replace-trim`.
    #[inline]
    pub fn ascii_first(
        &self,
        session: &Session,
        other: &[Element],
        mut search: impl FnMut(&Query<'s>, &mut Gatherer) -> Fallible<()>,
    ) -> Fallible<()> {
        let Source::Strings(x) = self.x else {
            let query = self.settings.query(
                session,
                self.pattern,
                self.reading(session, other)?,
                self.x,
            )?;
            return search(&query, &mut Gatherer::new(&query.texts));
        };
        let mut remainder = Remainder::default();
        if let Some(query) = self.ascii_query(session, other)? {
            let mut gatherer = Gatherer::of_ascii(&query.texts);
            search(&query, &mut gatherer)?;
            let Some(left) = gatherer.into_remainder() else { return Ok(()) };
            remainder = left;
        }
        let set_aside: Vec<Element> = remainder.set_aside.iter().map(|&index| x[index]).collect();
        let unread = [&[self.pattern], other, &set_aside, &x[remainder.first..]];
        let reading = self.settings.reading(session, Source::NONE, &unread)?;
        let query = self.settings.query(session, self.pattern, reading, self.x)?;
        search(&query, &mut Gatherer::of_remainder(&query.texts, remainder))
    }

    /// The query for the ASCII strings, if they are to be searched apart.
    #[inline]
    fn ascii_query(&self, session: &Session, other: &[Element]) -> Fallible<Option<Query<'s>>> {
        let is_ascii = |element: &Element| element.mark() == Mark::Ascii;
        if self.x.len() <= FEW_STRINGS || !is_ascii(&self.pattern) || !other.iter().all(is_ascii) {
            return Ok(None);
        }
        let reading = self.ascii_reading(session)?;
        // In a Turkish locale the unit decides whether `i` matches `I`.
        if reading.locale.turkish {
            return Ok(None);
        }
        match self.settings.query(session, self.pattern, reading, self.x) {
            Ok(query) => Ok(Some(query)),
            // A pattern that ASCII text makes malformed may be right for what comes later.
            Err(Failure::Error(_)) => Ok(None),
            Err(jump) => Err(jump),
        }
    }
}
