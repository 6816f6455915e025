//! The searches of one haystack.

use super::regex::Searcher;
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::{Span, Text};
use crate::engines::class_run::ClassRuns;
use crate::strategy::contract::Want;
use crate::strategy::pattern::Pattern;
use crate::strategy::rounds::{AtStart, Driver};

/// A haystack being searched.
pub struct Scan<'a, 'm>(Driver<'a, 'm>);

impl Searcher<'_> {
    /// Starts searching `haystack`.
    #[inline(always)]
    pub fn scan<'a, 'm>(
        &'a mut self,
        haystack: Text<'a>,
        want: Want,
        meter: &'a mut Meter<'m>,
    ) -> Scan<'a, 'm> {
        let mut scan = self.resume(haystack, want, meter);
        scan.0.begin();
        scan
    }

    /// Goes on with the haystack of the previous scan, and with what that one learnt about it.
    #[inline(always)]
    pub(crate) fn resume<'a, 'm>(
        &'a mut self,
        haystack: Text<'a>,
        want: Want,
        meter: &'a mut Meter<'m>,
    ) -> Scan<'a, 'm> {
        let regex = self.regex;
        let kept = &mut **self.kept.get_or_insert_with(|| regex.take_kept());
        kept.unmeasured_bytes += haystack.bytes.len() + 1;
        let want = if want == Want::Groups && regex.groups() == 0 { Want::Span } else { want };
        let plan = regex.plans.get(&regex.pattern, haystack.is_wide());
        Scan(Driver::new(&regex.pattern, plan, &mut kept.memory, haystack, want, meter))
    }

    /// Whether the pattern matches anywhere in `haystack`.
    #[inline(always)]
    pub fn is_match(&mut self, haystack: Text, meter: &mut Meter) -> Result<bool, SearchError> {
        Ok(self.scan(haystack, Want::Existence, meter).find(0)?.is_some())
    }
}

impl<'a, 'm> Scan<'a, 'm> {
    /// The first match that starts at or after byte `from`.
    #[inline(always)]
    pub fn find(&mut self, from: usize) -> Result<Option<Span>, SearchError> {
        self.0.find(from, from)
    }

    /// Group `number`, from 1, of the last match, if it took part. Needs [`Want::Groups`].
    #[inline]
    pub fn group(&self, number: usize) -> Option<Span> {
        let search = &self.0.search;
        if search.want == Want::Groups { search.captures.group(number) } else { None }
    }

    /// The same as [`Self::find`], with `\G` holding at `resume`.
    #[inline(always)]
    pub(crate) fn find_resumed(
        &mut self,
        from: usize,
        resume: usize,
    ) -> Result<Option<Span>, SearchError> {
        self.0.find(from, resume)
    }

    /// All the matches, if one pass gives them. None is empty, and none has groups.
    #[inline(always)]
    pub(crate) fn class_runs(&self) -> Option<ClassRuns<'a>> {
        self.0.class_runs()
    }

    /// Tries `start` alone.
    pub(crate) fn find_at(&mut self, start: usize, resume: usize) -> Result<AtStart, SearchError> {
        self.0.find_at(start, resume)
    }

    /// Goes on with the rest of the haystack as if it were the whole.
    pub(crate) fn drop_prefix(&mut self, bytes: usize) {
        self.0.drop_prefix(bytes);
    }

    #[inline(always)]
    pub(crate) fn pattern(&self) -> &'a Pattern {
        self.0.search.pattern
    }

    /// The text that is searched.
    #[inline(always)]
    pub fn haystack(&self) -> Text<'a> {
        self.0.search.haystack
    }

    #[inline(always)]
    pub(crate) fn meter(&mut self) -> &mut Meter<'m> {
        self.0.search.meter
    }
}
