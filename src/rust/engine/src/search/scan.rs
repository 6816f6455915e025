//! The searches of one text.

use super::regex::Searcher;
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::{Span, Text};
use crate::strategy::state::{Progress, Search, Want};

/// A text being searched.
pub struct Scan<'a, 'm>(pub(crate) Search<'a, 'm>);

impl Searcher<'_> {
    /// Starts searching `text`.
    #[inline]
    pub fn scan<'a, 'm>(
        &'a mut self,
        text: Text<'a>,
        want: Want,
        meter: &'a mut Meter<'m>,
    ) -> Scan<'a, 'm> {
        let regex = self.regex;
        self.memory.get_or_insert_with(|| regex.take_memory()).progress = Progress::default();
        self.resume(text, want, meter)
    }

    /// Goes on with the text of the previous scan, and with what that one learnt about it.
    #[inline]
    pub(crate) fn resume<'a, 'm>(
        &'a mut self,
        text: Text<'a>,
        want: Want,
        meter: &'a mut Meter<'m>,
    ) -> Scan<'a, 'm> {
        let (regex, pattern) = (self.regex, &self.regex.pattern);
        let memory = &mut **self.memory.get_or_insert_with(|| regex.take_memory());
        memory.unmeasured_bytes += text.bytes.len() + 1;
        let want = if want == Want::Groups && regex.groups() == 0 { Want::Span } else { want };
        let plan = regex.plans.get(pattern, text.is_wide());
        Scan(Search { pattern, plan, text, want, memory, meter })
    }

    /// Whether the pattern matches anywhere in `text`.
    #[inline(always)]
    pub fn is_match(&mut self, text: Text, meter: &mut Meter) -> Result<bool, SearchError> {
        Ok(self.scan(text, Want::Existence, meter).find(0)?.is_some())
    }
}

impl Scan<'_, '_> {
    /// The first match that starts at or after byte `from`.
    #[inline(always)]
    pub fn find(&mut self, from: usize) -> Result<Option<Span>, SearchError> {
        self.0.find(from, from)
    }

    /// Group `number`, from 1, of the last match, if it took part. Needs [`Want::Groups`].
    #[inline]
    pub fn group(&self, number: usize) -> Option<Span> {
        if self.0.want == Want::Groups { self.0.memory.backtracker.group(number) } else { None }
    }

    /// Goes on with the rest of the text as if it were the whole.
    pub(crate) fn drop_prefix(&mut self, bytes: usize) {
        self.0.text = self.0.text.slice(bytes..self.0.text.bytes.len());
        self.0.memory.progress.drop_prefix(bytes);
    }
}
