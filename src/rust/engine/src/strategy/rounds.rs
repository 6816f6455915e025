//! Runs a plan. A round goes once through the strategies in use, and the roster learns what it cost.

use super::contract::{Progress, Search, Starts, Verdict, Want};
use super::direct::{self, Direct};
use super::ledger::Work;
use super::list::Place;
use super::pattern::Pattern;
use super::plan::{General, Lane, Memory, Plan};
use super::roster::Places;
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::{Span, Text};
use crate::engines::class_run::ClassRuns;

/// What trying one start has shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AtStart {
    Match(Span),
    /// The next start that could have a match.
    NotBefore(usize),
    /// No later start has one either.
    NoMatch,
}

/// A plan at work on one haystack.
pub struct Driver<'a, 'm> {
    pub search: Search<'a, 'm>,
    route: Route<'a>,
}

enum Route<'a> {
    Direct(&'a Direct, &'a mut direct::State),
    General(&'a General, &'a mut Lane),
}

impl<'a, 'm> Driver<'a, 'm> {
    /// Goes on with the haystack that `memory` last searched, unless [`Self::begin`] follows.
    #[inline(always)]
    pub fn new(
        pattern: &'a Pattern,
        plan: &'a Plan,
        memory: &'a mut Memory,
        haystack: Text<'a>,
        want: Want,
        meter: &'a mut Meter<'m>,
    ) -> Self {
        let Memory { captures, progress, direct, lanes } = memory;
        let route = match plan {
            Plan::Direct(engine) => Route::Direct(engine, direct),
            Plan::General(general) => {
                let lane = &mut lanes[usize::from(haystack.is_wide())];
                let first = || Lane::new(general, pattern, haystack.bytes.len());
                Route::General(general, lane.get_or_insert_with(first))
            }
        };
        let search = Search { pattern, haystack, want, resume: 0, progress, captures, meter };
        Self { search, route }
    }

    /// Forgets the haystack before.
    #[inline(always)]
    pub fn begin(&mut self) {
        match &mut self.route {
            Route::Direct(_, state) => **state = direct::State::default(),
            Route::General(_, lane) => {
                *self.search.progress = Progress::default();
                lane.roster.begin_haystack();
                lane.states.begin_haystack();
            }
        }
    }

    /// Goes on with the rest of the haystack as if it were the whole.
    pub fn drop_prefix(&mut self, bytes: usize) {
        let haystack = self.search.haystack;
        self.search.haystack = haystack.slice(bytes..haystack.bytes.len());
        match &mut self.route {
            Route::Direct(_, state) => **state = direct::State::default(),
            Route::General(..) => self.search.progress.dropped += bytes,
        }
    }

    /// The first match that starts at or after `from`, with `\G` holding at `resume`.
    #[inline(always)]
    pub fn find(&mut self, mut from: usize, resume: usize) -> Result<Option<Span>, SearchError> {
        let search = &mut self.search;
        let (general, lane) = match &mut self.route {
            Route::Direct(engine, state) => return engine.find(state, search, from),
            Route::General(general, lane) => (*general, &mut **lane),
        };
        search.resume = resume;
        while from <= search.haystack.bytes.len() && (from == 0 || !search.pattern.facts.anchored) {
            let starts = Starts { first: from, last: search.haystack.bytes.len() };
            match round(general, lane, lane.roster.places(), search, starts)? {
                AtStart::Match(span) => return Ok(Some(span)),
                AtStart::NotBefore(next) => from = next,
                AtStart::NoMatch => break,
            }
        }
        Ok(None)
    }

    /// All the matches from one pass, for a pattern that is a run of one class.
    #[inline(always)]
    pub fn class_runs(&self) -> Option<ClassRuns<'a>> {
        match self.route {
            Route::Direct(Direct::ClassRun(run), _) => run.all_in(self.search.haystack),
            _ => None,
        }
    }

    /// Tries `start` alone. Trying each in turn takes linear time too.
    pub fn find_at(&mut self, start: usize, resume: usize) -> Result<AtStart, SearchError> {
        let search = &mut self.search;
        let (general, lane) = match &mut self.route {
            Route::Direct(engine, state) => {
                let next = AtStart::NotBefore(search.haystack.next(start));
                return Ok(engine.find_at(state, search, start)?.map_or(next, AtStart::Match));
            }
            Route::General(general, lane) => (*general, &mut **lane),
        };
        search.resume = resume;
        let backtracker = Places::only(Place::Backtrack as usize);
        loop {
            match round(general, lane, backtracker, search, Starts::only(start))? {
                AtStart::NotBefore(next) if next == start => {}
                outcome => return Ok(outcome),
            }
        }
    }
}

/// Most haystacks end at the first strategy. Were this inside the loop, the compiler would prepare
/// for all the others before it tried that.
#[inline(never)]
fn round(
    general: &General,
    lane: &mut Lane,
    places: Places,
    search: &mut Search,
    starts: Starts,
) -> Result<AtStart, SearchError> {
    let steps_before = search.meter.steps();
    let verdict = general.list.find(places, &mut lane.states, &mut lane.roster, search, starts)?;
    let outcome = match verdict {
        Verdict::Match(span) => AtStart::Match(span),
        Verdict::NotBefore(next) => AtStart::NotBefore(next),
        // The backtracker comes last, and leaves no start to try.
        Verdict::NoMatch | Verdict::Try(_) => AtStart::NoMatch,
        Verdict::Unsettled(within) => {
            let settled = general.posix.settle(&mut lane.posix, search, within)?;
            settled.map_or(AtStart::NoMatch, AtStart::Match)
        }
        Verdict::Stalled(work) => {
            lane.roster.call_in(work, search.pattern);
            return Ok(AtStart::NotBefore(starts.first));
        }
    };
    let unavoidable = std::mem::take(&mut search.progress.unavoidable_steps);
    let steps = (search.meter.steps() - steps_before).saturating_sub(unavoidable);
    let work = match outcome {
        AtStart::Match(span) => Work::of_search(steps, span.end.saturating_sub(starts.first)),
        AtStart::NoMatch => Work::of_search(steps, search.haystack.bytes.len() - starts.first),
        AtStart::NotBefore(next) => Work { steps, bytes: next.saturating_sub(starts.first) as u64 },
    };
    lane.roster.record(work, search.pattern);
    Ok(outcome)
}
