//! Finds where the items of a sequence start by walking back from its end, each item's latest start
//! first. In `.*(a|ab)(.*)` that reads little more than the text after the last `a`, where sweeping
//! reads all of it for each item. It remembers nothing, and so gives up where it would reread much.

use super::sweep::Threads;
use super::{Part, Resolver};
use crate::common::byteset::ByteSet;
use crate::common::error::SearchError;
use crate::common::meter::{BYTES_PER_STEP, Meter};
use crate::common::text::{Span, Text, is_continuation};
use crate::engines::class::ClassMatcher;
use crate::tree::look::Look;
use crate::tree::{Node, Quantifier, UNBOUNDED};

/// It may take a step for each state and each byte, as if the span had this many more of both.
const SPARE: usize = 16;

/// How the starts of one item are found.
#[derive(Debug)]
pub enum Gait {
    Run(ClassMatcher, Quantifier),
    Look(Look),
    /// Follows all paths. One that is optional needs none to start where it ends.
    Sweep {
        is_optional: bool,
    },
}

pub enum Retraced {
    Starts(Vec<usize>),
    Misfit,
    GaveUp,
}

/// One item's way back from an end.
struct Walk<'p> {
    item: &'p Part,
    /// The bytes with which the items before it can end, and the latest place at which they can.
    after: ByteSet,
    latest: usize,
    at: usize,
    /// The characters that it has taken, as far as they count.
    taken: u32,
    /// Whether `at` has yet to be considered as a start.
    is_fresh: bool,
    /// Boxed, since most items never need them.
    threads: Option<Box<Threads<'p>>>,
}

impl Gait {
    pub fn of(node: &Node, wide: bool) -> Self {
        match node {
            Node::Group(_, body) => Self::of(body, wide),
            Node::Look(look) => Self::Look(*look),
            Node::Repeat(body, count) if body.is_single() => {
                Self::Run(ClassMatcher::new(body, wide), *count)
            }
            _ if node.is_single() => {
                Self::Run(ClassMatcher::new(node, wide), Quantifier::greedy(1, 1))
            }
            Node::Repeat(_, count) => Self::Sweep { is_optional: count.min == 0 },
            _ => Self::Sweep { is_optional: false },
        }
    }
}

impl<'p> Walk<'p> {
    fn begin(&mut self, end: usize) {
        (self.at, self.taken, self.is_fresh) = (end, 0, true);
    }

    /// The threads of a sweep, which start only once they are needed.
    fn threads(&mut self, text: Text) -> &mut Threads<'p> {
        let threads =
            self.threads.get_or_insert_with(|| Box::new(Threads::new(&self.item.backward)));
        if self.taken == 0 {
            threads.restart(text, self.at);
        }
        threads
    }

    fn can_start(&mut self, text: Text, origin: usize) -> bool {
        let can_follow = self.at == origin || self.after.contains(text.bytes[self.at - 1]);
        can_follow
            && self.at <= self.latest
            && match &self.item.gait {
                Gait::Run(_, count) => self.taken >= count.min,
                Gait::Look(look) => look.holds(text, self.at, 0),
                Gait::Sweep { is_optional }
                    if self.taken == 0 && (*is_optional || self.item.stretch.least > 0) =>
                {
                    *is_optional
                }
                Gait::Sweep { .. } => self.threads(text).front().reached,
            }
    }

    /// Moves back by at least one character, if the item can.
    fn retreat(
        &mut self,
        text: Text,
        origin: usize,
        meter: &mut Meter,
    ) -> Result<bool, SearchError> {
        match &self.item.gait {
            _ if self.at == origin => return Ok(false),
            Gait::Run(class, count)
                if self.taken < count.max && class.adjoins(text, self.at, true) =>
            {
                (self.at, self.taken) = (text.previous(self.at).unwrap_or(origin), self.taken + 1);
                if count.max == UNBOUNDED && self.taken >= count.min {
                    let (stops, floor) = match self.at > self.latest {
                        true => (!class.certain(), self.latest),
                        false => (!class.certain() | self.after, origin),
                    };
                    let stop = stops
                        .find_last(&text.bytes[..self.at], floor)
                        .map_or(floor, |last| last + 1);
                    meter.charge(1 + (self.at - stop) / BYTES_PER_STEP)?;
                    let is_inside = text.is_wide() && is_continuation(text.bytes[stop]);
                    self.at = if is_inside { text.previous(stop).unwrap_or(origin) } else { stop };
                }
            }
            Gait::Sweep { .. }
                if self.taken > 0 || self.item.last_bytes.contains(text.bytes[self.at - 1]) =>
            {
                let (at, threads) = (self.at, self.threads(text));
                if !threads.front().alive {
                    return Ok(false);
                }
                (self.at, self.taken) = (threads.advance(text, at, meter)?, 1);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

impl Resolver<'_, '_> {
    pub(super) fn retrace(&mut self, items: &[Part], span: Span) -> Result<Retraced, SearchError> {
        let (text, mut walks) = (self.text, Vec::new());
        let (mut after, mut latest, mut states) = (ByteSet::NOTHING, span.start, SPARE);
        walks.try_reserve_exact(items.len())?;
        for item in items {
            latest = if matches!(item.gait, Gait::Look(Look::Start)) { span.start } else { latest };
            walks.push(Walk {
                item,
                after,
                latest,
                at: 0,
                taken: 0,
                is_fresh: true,
                threads: None,
            });
            let limit = span.end.min(latest.saturating_add(item.stretch.most));
            latest = item.stretch.bytes.skip(&text.bytes[..limit], latest);
            after = if item.stretch.least == 0 { after | item.last_bytes } else { item.last_bytes };
            states += item.backward.states.len();
        }
        self.meter.charge(items.len() + (latest - span.start) / BYTES_PER_STEP)?;
        if latest < span.end {
            return Ok(Retraced::Misfit);
        }
        let deadline = self.meter.steps() + states as u64 * (span.end - span.start + SPARE) as u64;
        let mut place = items.len() - 1;
        walks[place].begin(span.end);
        while let Some(walk) = walks.get_mut(place) {
            self.meter.charge(2)?;
            if self.meter.steps() > deadline {
                return Ok(Retraced::GaveUp);
            }
            if !std::mem::take(&mut walk.is_fresh) && !walk.retreat(text, span.start, self.meter)? {
                place += 1;
            } else if walk.can_start(text, span.start) {
                let end = walk.at;
                let Some(earlier) = place.checked_sub(1) else {
                    return Ok(Retraced::Starts(walks.iter().map(|walk| walk.at).collect()));
                };
                place = earlier;
                walks[place].begin(end);
            }
        }
        Ok(Retraced::Misfit)
    }
}
