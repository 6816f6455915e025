//! The searches of one text: runs the plan, and moves to a stronger engine when one proves slow.

use crate::engines::approximate::Approximate;
use crate::engines::automata::{Ends, Located};
use crate::engines::backtrack::{Backtracker, Goal, Request};
use crate::plan::{General, Plan, Strategy};
use crate::regex::Lane;
use crate::{Meter, Regex, SearchError, Searcher, Span, Text};

/// Steps for each byte of text that the quick program may take before the memoising one takes over.
const QUICK_STEPS_PER_BYTE: u64 = 32;

/// How much the caller needs to know about each match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Want {
    /// Only that there is one; the span that [`Scan::find`] gives means nothing.
    Existence,
    /// Where it is.
    Span,
    /// Where it and its groups are.
    Groups,
}

/// A text being searched.
pub struct Scan<'a, 'm> {
    pub(crate) regex: &'a Regex,
    pub(crate) text: Text<'a>,
    pub(crate) meter: &'a mut Meter<'m>,
    plan: &'a Plan,
    backtracker: &'a mut Backtracker,
    lane: &'a mut Lane,
    want: Want,
    /// The meter's reading when the scan began.
    began: u64,
    checked_required: bool,
    memoising: bool,
    /// What the last approximate match cost.
    least_cost: u64,
}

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
        let scratch = &mut **self.scratch.get_or_insert_with(|| regex.take_scratch());
        scratch.unmeasured_bytes += text.bytes.len() + 1;
        Scan {
            regex,
            text,
            plan: regex.plan(text.wide),
            backtracker: &mut scratch.backtracker,
            lane: &mut scratch.lanes[usize::from(text.wide)],
            want: if want == Want::Groups && regex.groups() == 0 { Want::Span } else { want },
            began: meter.steps(),
            meter,
            checked_required: false,
            memoising: false,
            least_cost: 0,
        }
    }

    /// Whether the pattern matches anywhere in `text`.
    #[inline(always)]
    pub fn is_match(&mut self, text: Text, meter: &mut Meter) -> Result<bool, SearchError> {
        Ok(self.scan(text, Want::Existence, meter).find(0)?.is_some())
    }
}

impl<'a> Scan<'a, '_> {
    /// The first match that starts at or after byte `from`.
    #[inline(always)]
    pub fn find(&mut self, from: usize) -> Result<Option<Span>, SearchError> {
        self.find_resuming(from, from)
    }

    /// Group `number`, from 1, of the last match, if it took part. Needs [`Want::Groups`].
    #[inline]
    pub fn group(&self, number: usize) -> Option<Span> {
        if self.want == Want::Groups { self.backtracker.group(number) } else { None }
    }

    /// Like [`Scan::find`], with `\G` holding at `resume`.
    #[inline(always)]
    pub(crate) fn find_resuming(
        &mut self,
        from: usize,
        resume: usize,
    ) -> Result<Option<Span>, SearchError> {
        match self.plan {
            Plan::Literal(literal) => literal.find(self.text, from, self.meter),
            Plan::ClassRun(run) => run.find(self.text, from, self.meter),
            Plan::General(plan) => self.find_general(plan, from, resume),
            Plan::Approximate(approximate) => self.find_approximate(approximate, from),
        }
    }

    fn find_approximate(
        &mut self,
        approximate: &Approximate,
        from: usize,
    ) -> Result<Option<Span>, SearchError> {
        if self.want == Want::Existence {
            return Ok(approximate
                .is_match(self.text, self.meter)?
                .then_some(Span { start: from, end: from }));
        }
        self.backtracker.slots = approximate
            .find(self.text, from, &mut self.least_cost, self.meter)?
            .unwrap_or_default();
        Ok(self.backtracker.group(0))
    }

    /// Goes on with the rest of the text as if it were the whole. Steps already taken still count,
    /// less the allowance for the bytes dropped.
    pub(crate) fn drop_prefix(&mut self, bytes: usize) {
        self.text = self.text.slice(bytes..self.text.bytes.len());
        self.began =
            self.began.saturating_add(QUICK_STEPS_PER_BYTE * bytes as u64).min(self.meter.steps());
        (self.memoising, self.least_cost) = (false, 0);
    }

    #[inline(always)]
    fn find_general(
        &mut self,
        plan: &General,
        from: usize,
        resume: usize,
    ) -> Result<Option<Span>, SearchError> {
        if !std::mem::replace(&mut self.checked_required, true) && self.lane.tally.tries_required()
        {
            if let Some(required) = plan.required(&self.regex.tree, self.text.wide) {
                let ruled_out = !required.occurs_in(self.text, self.meter)?;
                self.lane.tally.record_required(ruled_out);
                if ruled_out {
                    return Ok(None);
                }
            }
        }
        if from > 0 && self.regex.facts.anchored {
            return Ok(None);
        }
        if self.lane.tally.uses_automata || self.regex.strategy != Strategy::Planned {
            return self.find_with_automata(plan, from, resume);
        }
        self.find_unaided(plan, from, resume)
    }

    /// Runs the backtracker alone, and keeps a tally of what a DFA would have saved.
    fn find_unaided(
        &mut self,
        plan: &General,
        from: usize,
        resume: usize,
    ) -> Result<Option<Span>, SearchError> {
        if self.want != Want::Existence && self.regex.is_unanalysed() {
            let want = std::mem::replace(&mut self.want, Want::Existence);
            let found = self.find_unaided(plan, from, resume);
            self.want = want;
            if found?.is_none() {
                return Ok(None);
            }
        }
        let (before, left) = (self.meter.steps(), self.text.bytes.len() - from);
        let deadline = self.quick_deadline(plan).min(before + plan.build_cost + left as u64);
        let found = match self.backtracker.find(
            &plan.quick,
            self.request(from, resume, false, deadline),
            self.meter,
        ) {
            Err(SearchError::WorkLimit | SearchError::Memory) => {
                self.lane.tally.uses_automata = true;
                return self.find_with_automata(plan, from, resume);
            }
            found => found?,
        };
        // The start that matched would have to be run anyway, unless a DFA can give all that is wanted.
        let needed = found.is_some() && (self.want == Want::Groups || !self.regex.facts.regular);
        let avoidable =
            self.meter.steps() - before - if needed { self.backtracker.useful_steps } else { 0 };
        self.lane.tally.record(
            plan,
            found.map_or(left, |span| span.end.saturating_sub(from)),
            avoidable,
        );
        self.place_groups(found)
    }

    fn find_with_automata(
        &mut self,
        plan: &General,
        mut from: usize,
        resume: usize,
    ) -> Result<Option<Span>, SearchError> {
        let (regex, text) = (self.regex, self.text);
        let automata =
            self.lane.tally.uses_automata.then(|| plan.automata(regex, text.wide)).flatten();
        if let Some(automata) = automata.filter(|automata| automata.applies_to(text)) {
            if plan.ends == Ends::Either && from == 0 && plan.quick.can_start(text) {
                if let Some(span) = self.backtrack(plan, 0, resume, true)? {
                    return Ok(Some(span));
                }
            }
            let state = &mut self.lane.automata;
            let located = match plan.ends {
                Ends::Anywhere => {
                    automata.locate(state, text, from, self.want != Want::Existence, self.meter)?
                }
                Ends::Far | Ends::Either => {
                    automata.locate_at_end(state, text, from, self.meter)?
                }
            };
            match located {
                Located::Nowhere => return Ok(None),
                Located::Somewhere => return Ok(Some(Span { start: from, end: from })),
                Located::At(span) if self.want != Want::Groups => return Ok(Some(span)),
                Located::At(Span { start, .. }) | Located::NotBefore(start) => from = start,
            }
        }
        self.backtrack(plan, from, resume, false)
    }

    #[inline]
    fn request(&self, from: usize, resume: usize, anchored: bool, deadline: u64) -> Request<'a> {
        let facts = &self.regex.facts;
        let goal = match self.want {
            Want::Groups if self.regex.seeks_longest() && facts.regular && !facts.has_lazy => {
                Goal::LongestAndAmbiguity
            }
            Want::Groups | Want::Span if self.regex.seeks_longest() => Goal::Longest,
            _ => Goal::First,
        };
        Request { text: self.text, from, resume, anchored, goal, deadline }
    }

    /// The meter's reading at which the quick program has had its chance on this text.
    #[inline]
    fn quick_deadline(&self, plan: &General) -> u64 {
        let bytes = self.text.bytes.len();
        match self.regex.facts.linear {
            true => self.began + plan.build_cost + QUICK_STEPS_PER_BYTE * bytes as u64,
            false => self.began.saturating_add(self.meter.work_limit(bytes)),
        }
    }

    fn backtrack(
        &mut self,
        plan: &General,
        from: usize,
        resume: usize,
        anchored: bool,
    ) -> Result<Option<Span>, SearchError> {
        let Regex { tree, facts, strategy, .. } = self.regex;
        let memoises = self.memoising || (facts.linear && *strategy == Strategy::Memoised);
        if !memoises {
            let request = self.request(from, resume, anchored, self.quick_deadline(plan));
            match self.backtracker.find(&plan.quick, request, self.meter) {
                Err(SearchError::WorkLimit) if facts.linear => {}
                found => return self.place_groups(found?),
            }
        }
        // What was learnt holds for later searches of this text too, unless `\G` has moved.
        if !std::mem::replace(&mut self.memoising, true) || facts.has_resume {
            self.backtracker.forget();
        }
        let request = self.request(from, resume, anchored, u64::MAX);
        let found = self.backtracker.find(
            plan.memoised(tree, facts, self.text.wide),
            request,
            self.meter,
        )?;
        self.place_groups(found)
    }

    /// Applies POSIX's rules where the backtracker met more than one way to place the groups.
    #[inline]
    fn place_groups(&mut self, found: Option<Span>) -> Result<Option<Span>, SearchError> {
        let ambiguous = self.backtracker.ambiguous
            && self.request(0, 0, false, 0).goal == Goal::LongestAndAmbiguity;
        if let Some(span) = found.filter(|_| ambiguous) {
            (1..=self.regex.groups()).for_each(|number| self.backtracker.set_group(number, None));
            let place = &mut |number, span| self.backtracker.set_group(number, Some(span));
            self.regex.posix_groups()?.resolve(self.text, span, self.meter, place)?;
        }
        Ok(found)
    }
}
