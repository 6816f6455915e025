//! Runs a program that has no choice to make, with none of the backtracker's bookkeeping.
//!
//! `^([^;]*);([0-9]+)$` and `\b(\w+) \1\b` qualify, since no run in them ever has to give back.
//! `(.*);` and `a|b` do not. regex-automata's one-pass DFA takes a lookup for each byte and is dear
//! to build for a Unicode class, where this skips over each run with a vector scan.

use super::program::{Inst, Program};
use super::starts::{Attempt, Request, Runner, Tried, try_each};
use super::verbs::Failure;
use crate::common::error::SearchError;
use crate::common::meter::{BYTES_PER_STEP, Meter};
use crate::common::text::{Span, Text};
use crate::engines::captures::Captures;
use crate::engines::class::{ClassMatcher, RunEnds};
use crate::tree::look::Look;
use crate::tree::{BackRef, EmptyMatch, Greed, UNBOUNDED};

/// The slot of the match's end, which nothing reads here, and so can take what no group wants.
const SPARE_SLOT: u32 = 1;
/// A larger program would take too much memory a second time.
const MOST_INSTRUCTIONS: usize = 10_000;
/// Longer text is left to the backtracker, which compares it in blocks.
const LITERAL_BYTES: usize = 64;
/// What trying a start costs, in steps, and each [`Leg`] on top.
const START_STEPS: usize = 3;
const LEG_STEPS: usize = 2;

#[derive(Debug)]
enum Move {
    Stay,
    One(ClassMatcher),
    Run {
        class: ClassMatcher,
        min: u32,
        max: u32,
    },
    Look(Look),
    Peek {
        class: ClassMatcher,
        behind: bool,
        negated: bool,
    },
    /// Takes the text of the group that starts at this slot once more.
    Again(u32),
}

/// Some plain text, and then one move whose two ends are noted in slots.
#[derive(Debug)]
struct Leg {
    literal: Vec<u8>,
    before: u32,
    action: Move,
    after: u32,
    /// Whether a start that fails rules out the others in this leg's run.
    covers_starts: bool,
}

#[derive(Debug)]
pub struct OnePass {
    legs: Vec<Leg>,
    slots: usize,
    /// The most that a byte costs any of its runs; see [`ClassMatcher::bytes_read`].
    weight: usize,
}

/// How an attempt at one start ended.
struct Trip {
    matched: bool,
    reached: usize,
    /// Where the run of the leg that covers starts ended, or 0.
    covered: usize,
    steps: usize,
}

impl Leg {
    const EMPTY: Self = Self {
        literal: Vec::new(),
        before: SPARE_SLOT,
        action: Move::Stay,
        after: SPARE_SLOT,
        covers_starts: false,
    };

    fn has_moved(&self) -> bool {
        !matches!(self.action, Move::Stay) || self.after != SPARE_SLOT
    }
}

fn has_no_choice(inst: &Inst) -> bool {
    use Inst::*;
    matches!(
        inst,
        Byte(_)
            | Literal { .. }
            | Class(_)
            | Run { greed: Greed::Possessive, .. }
            | Look(_)
            | Peek { .. }
            | Save(_)
            | BackRef(_)
            | Match
    )
}

/// The last leg if it `has_room`, or else a new one.
fn leg_with(legs: &mut Vec<Leg>, has_room: impl Fn(&Leg) -> bool) -> &mut Leg {
    legs.extend((!legs.last().is_some_and(has_room)).then_some(Leg::EMPTY));
    let last = legs.len() - 1;
    &mut legs[last]
}

impl OnePass {
    pub fn new(program: &Program) -> Option<Self> {
        if program.rules.empty != EmptyMatch::Allowed
            || program.insts.len() > MOST_INSTRUCTIONS
            || !program.insts.iter().all(has_no_choice)
        {
            return None;
        }
        let mut legs = Vec::new();
        let mut is_saved = vec![false; program.slots as usize];
        let class = |index: u32| program.classes[index as usize].clone();
        for inst in &program.insts {
            let mut append = |haystack: &[u8]| {
                let is_open = |leg: &Leg| !leg.has_moved() && leg.before == SPARE_SLOT;
                leg_with(&mut legs, is_open).literal.extend_from_slice(haystack)
            };
            let action = match *inst {
                Inst::Byte(byte) => {
                    append(&[byte]);
                    continue;
                }
                Inst::Literal { start, end } => {
                    append(&program.literals[start as usize..end as usize]);
                    continue;
                }
                Inst::Save(slot) => {
                    *is_saved.get_mut(slot as usize)? = true;
                    match leg_with(&mut legs, |leg| leg.after == SPARE_SLOT) {
                        leg if leg.has_moved() || leg.before != SPARE_SLOT => leg.after = slot,
                        leg => leg.before = slot,
                    }
                    continue;
                }
                Inst::Class(index) => Move::One(class(index)),
                Inst::Run { class: index, min, max, .. } => {
                    Move::Run { class: class(index), min, max }
                }
                Inst::Look(look) => Move::Look(look),
                Inst::Peek { class: index, behind, negated } => {
                    Move::Peek { class: class(index), behind, negated }
                }
                Inst::BackRef(index) => match &program.references[index as usize] {
                    BackRef { groups, folding: None, .. } => {
                        let slot = 2 * groups.first()?;
                        is_saved[slot as usize + 1].then_some(Move::Again(slot))?
                    }
                    _ => return None,
                },
                _ => continue,
            };
            let leg = leg_with(&mut legs, |leg| !leg.has_moved());
            leg.action = action;
            if let Inst::Run { class, max: UNBOUNDED, .. } = *inst {
                leg.covers_starts = program.skippable == Some(class);
            }
        }
        let weight = program.classes.iter().map(|class| class.bytes_read(1)).max().unwrap_or(0);
        let is_plain = !is_saved[0]
            && !is_saved[2..].contains(&false)
            && legs.iter().all(|leg| leg.literal.len() <= LITERAL_BYTES);
        is_plain.then_some(Self { legs, slots: is_saved.len(), weight: weight.max(1) })
    }

    pub fn memory_usage(&self) -> usize {
        size_of_val(&self.legs[..])
    }

    #[inline(always)]
    fn travel(
        &self,
        haystack: Text,
        start: usize,
        slots: &mut [u32],
        meter: &mut Meter,
    ) -> Result<Trip, SearchError> {
        let mut at = start;
        let mut covered = 0;
        let mut steps = START_STEPS;
        let matched = 'legs: {
            for leg in &self.legs {
                steps += LEG_STEPS;
                for wanted in &leg.literal {
                    if haystack.bytes.get(at) != Some(wanted) {
                        break 'legs false;
                    }
                    at += 1;
                }
                slots[leg.before as usize] = at as u32;
                match &leg.action {
                    Move::One(class) => match class.step(haystack, at) {
                        Some(next) => at = next,
                        None => break 'legs false,
                    },
                    Move::Run { class, min: 0, .. } if !class.may_start(haystack, at) => {}
                    Move::Run { class, min, max } => {
                        match class.run(haystack, at, *min, *max, meter)? {
                            RunEnds::Between { longest, .. } => at = longest,
                            RunEnds::TooSoon(stop) => {
                                at = stop;
                                break 'legs false;
                            }
                        }
                    }
                    Move::Look(look) if !look.holds(haystack, at, 0) => break 'legs false,
                    Move::Peek { class, behind, negated }
                        if class.adjoins(haystack, at, *behind) == *negated =>
                    {
                        break 'legs false;
                    }
                    &Move::Again(slot) => {
                        let [first, end] = [slot, slot + 1].map(|slot| slots[slot as usize]);
                        let wanted = &haystack.bytes[first as usize..end as usize];
                        let rest = &haystack.bytes[at..];
                        steps += wanted.len() / BYTES_PER_STEP;
                        // The first byte settles most of them without a call.
                        if !wanted.is_empty()
                            && (rest.first() != wanted.first() || !rest.starts_with(wanted))
                        {
                            break 'legs false;
                        }
                        at += wanted.len();
                    }
                    _ => {}
                }
                slots[leg.after as usize] = at as u32;
                covered = if leg.covers_starts { at } else { covered };
            }
            true
        };
        steps += (at - start).saturating_mul(self.weight) / BYTES_PER_STEP;
        Ok(Trip { matched, reached: at, covered, steps })
    }

    /// The match at the start of the haystack, with its groups in `captures`.
    #[inline]
    pub fn find_at_start(
        &self,
        haystack: Text,
        captures: &mut Captures,
        meter: &mut Meter,
    ) -> Result<Option<Span>, SearchError> {
        captures.slots.resize(self.slots, 0);
        let Trip { matched, reached, steps, .. } =
            self.travel(haystack, 0, &mut captures.slots, meter)?;
        meter.charge(steps)?;
        Ok(matched.then_some(Span { start: 0, end: reached }))
    }

    /// Does what [`Backtracker::find`](super::Backtracker::find) does with `program`, from which this was made.
    #[inline]
    pub fn find(
        &self,
        program: &Program,
        request: &Request,
        captures: &mut Captures,
        meter: &mut Meter,
    ) -> Result<Tried, SearchError> {
        captures.slots.resize(self.slots, 0);
        try_each(&mut Traveller { one_pass: self, request, captures, meter }, program, request)
    }
}

struct Traveller<'a, 'm> {
    one_pass: &'a OnePass,
    request: &'a Request<'a>,
    captures: &'a mut Captures,
    meter: &'a mut Meter<'m>,
}

impl<'m> Runner<'m> for Traveller<'_, 'm> {
    #[inline(always)]
    fn attempt(&mut self, start: usize) -> Result<Attempt, SearchError> {
        if self.meter.steps() > self.request.deadline {
            return Err(SearchError::WorkLimit);
        }
        let Trip { matched, reached, covered, steps } = self.one_pass.travel(
            self.request.haystack,
            start,
            &mut self.captures.slots,
            self.meter,
        )?;
        self.meter.charge(steps)?;
        if !matched {
            return Ok(Attempt::Failed(Failure::Next, (covered > 0).then_some(covered)));
        }
        Ok(Attempt::Matched { span: Span { start, end: reached }, steps: steps as u64 })
    }

    #[inline(always)]
    fn meter(&mut self) -> &mut Meter<'m> {
        self.meter
    }
}
