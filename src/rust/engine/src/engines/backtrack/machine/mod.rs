//! Runs a [`Program`] over a haystack.

mod moves;
mod outcomes;

use super::memo::{Memo, State};
use super::program::{END_OF_HAYSTACK, Inst, Program, Scope};
use super::stack::{Call, Frame, Stack};
use super::starts::{Attempt, Request, Runner, Tried, try_each};
use super::verbs::{self, Failure};
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::Text;
use crate::engines::captures::{Captures, UNSET};
use crate::unicode::case::Folding;
use crate::unicode::{script, segment};

/// Steps between two checks of the meter, the deadline and the memory in use.
const CHECK_STEPS: usize = 2048;
/// The cost of setting up one start, in steps.
const START_STEPS: usize = 3;

/// The memory of the machine, kept between searches.
#[derive(Debug, Default)]
pub struct Backtracker {
    stack: Stack,
    pub memo: Memo,
    /// It must be forgotten for each new haystack.
    pub long_run: Option<LongRun>,
}

/// The last long run of one class. Any later run of that class from inside it ends where it does, so
/// `<[^>]*>` reads a text with no `>` once, and not once for each `<`. Benchmark: `unclosed-tags`.
#[derive(Clone, Copy, Debug)]
pub struct LongRun {
    class: u32,
    /// The bytes that follow its start and its end, which cutting the front off a haystack leaves true.
    after_start: usize,
    after_end: usize,
}

struct Machine<'a, 'm> {
    program: &'a Program,
    request: &'a Request<'a>,
    /// The request's haystack, unless [`Inst::Narrow`] has cut it short.
    haystack: Text<'a>,
    state: &'a mut Backtracker,
    captures: &'a mut Captures,
    meter: &'a mut Meter<'m>,
    /// Steps not yet charged to the meter.
    steps: usize,
    start: usize,
    /// Where the run of [`Program::skippable`] from `start` ends, if the attempt has found that out.
    skippable_end: Option<usize>,
    /// The end of the longest match so far.
    longest: Option<usize>,
    /// The frames below this index have already seen a match.
    settled: usize,
}

/// How the paths from one start have ended.
enum Ended {
    /// The match is in the captures.
    Matched,
    Failed(Failure),
}

/// Where backtracking has led.
enum Resumed {
    At { pc: usize, at: usize },
    Nowhere(Failure),
}

impl Backtracker {
    /// Frees what an unusually hard haystack made it allocate.
    pub fn shrink(&mut self) {
        if self.stack.memory_usage() + self.memo.memory_usage() > 1 << 16 {
            (self.stack, self.memo) = Default::default();
        }
    }

    #[inline]
    pub fn find(
        &mut self,
        program: &Program,
        request: &Request,
        captures: &mut Captures,
        meter: &mut Meter,
    ) -> Result<Tried, SearchError> {
        if self.stack.registers.len() != program.registers as usize {
            self.stack.registers.resize(program.registers as usize, UNSET);
        }
        let mut machine = Machine {
            program,
            request,
            haystack: request.haystack,
            state: self,
            captures,
            meter,
            steps: 0,
            start: 0,
            skippable_end: None,
            longest: None,
            settled: 0,
        };
        let narrows = program.haystack_end.is_some();
        let tried = match narrows {
            true => try_each(&mut Running::<true>(&mut machine), program, request),
            false => try_each(&mut Running::<false>(&mut machine), program, request),
        }?;
        machine.meter.charge(machine.steps)?;
        match tried {
            Tried::Match { span, .. } if span.start > span.end => Err(SearchError::ReversedMatch),
            tried => Ok(tried),
        }
    }
}

/// `NARROWS` keeps the cost of a haystack whose end can move away from all other patterns.
struct Running<'r, 'a, 'm, const NARROWS: bool>(&'r mut Machine<'a, 'm>);

impl<'m, const NARROWS: bool> Runner<'m> for Running<'_, '_, 'm, NARROWS> {
    #[inline(always)]
    fn attempt(&mut self, start: usize) -> Result<Attempt, SearchError> {
        let machine = &mut *self.0;
        if NARROWS {
            machine.haystack = machine.request.haystack;
        }
        let began = machine.clock();
        if let Ended::Failed(failure) = machine.attempt::<NARROWS>(start)? {
            return Ok(Attempt::Failed(failure, machine.skippable_end));
        }
        Ok(match machine.captures.group(0) {
            Some(span) => Attempt::Matched { span, steps: machine.clock() - began },
            None => Attempt::Failed(Failure::Final, None),
        })
    }

    #[inline(always)]
    fn meter(&mut self) -> &mut Meter<'m> {
        self.0.meter
    }
}

impl<'a> Machine<'a, '_> {
    /// Ends the haystack where its register says, which backtracking may have changed.
    fn follow_haystack_end(&mut self) -> Text<'a> {
        let end =
            self.program.haystack_end.map_or(UNSET, |register| self.state.stack.get(register));
        self.haystack =
            self.request.haystack.slice(0..self.request.haystack.bytes.len().min(end as usize));
        self.haystack
    }

    #[inline]
    fn clock(&self) -> u64 {
        self.meter.steps() + self.steps as u64
    }

    #[inline]
    fn byte_at(&self, at: usize) -> u8 {
        self.haystack.bytes.get(at).copied().unwrap_or(END_OF_HAYSTACK)
    }

    /// Whether instruction `pc` can get anywhere from `at`.
    #[inline]
    fn viable(&self, pc: usize, at: usize) -> bool {
        self.program.guards[pc].contains(self.byte_at(at))
    }

    #[inline]
    fn push(&mut self, frame: Frame) {
        self.state.stack.frames.push(frame);
    }

    /// Every path that can repeat passes through here.
    #[inline]
    fn tick(&mut self) -> Result<(), SearchError> {
        if self.steps < CHECK_STEPS { Ok(()) } else { self.check() }
    }

    #[cold]
    fn check(&mut self) -> Result<(), SearchError> {
        self.meter.charge(std::mem::take(&mut self.steps))?;
        if self.meter.steps() > self.request.deadline {
            return Err(SearchError::WorkLimit);
        }
        if !self.program.memo_points.is_empty() {
            self.state.memo.trim(self.start)?;
        }
        self.state.stack.reserve(2 * CHECK_STEPS)
    }

    /// Tries one start.
    #[inline(always)]
    fn attempt<const NARROWS: bool>(&mut self, start: usize) -> Result<Ended, SearchError> {
        let program = self.program;
        let haystack = self.haystack;
        let stack = &mut self.state.stack;
        stack.frames.clear();
        stack.drop_calls(0);
        // The first two are written before they are read, and calling a routine to fill a few is slow.
        match &mut stack.registers[2..] {
            [call] => *call = UNSET,
            [start, end, call] => (*start, *end, *call) = (UNSET, UNSET, UNSET),
            registers => registers.fill(UNSET),
        }
        stack.registers[0] = start as u32;
        self.start = start;
        self.settled = 0;
        self.skippable_end = None;
        self.steps += START_STEPS;
        let mut pc = 0;
        let mut at = start;
        loop {
            self.steps += 1;
            let haystack = if NARROWS { self.follow_haystack_end() } else { haystack };
            let mut next = pc + 1;
            // The position after the instruction, or `None` if it fails.
            let reached = match program.insts[pc] {
                Inst::Byte(byte) => (haystack.bytes.get(at) == Some(&byte)).then_some(at + 1),
                Inst::Literal { start, end } => {
                    self.expect(&program.literals[start as usize..end as usize], at)
                }
                Inst::Class(class) => program.classes[class as usize].step(haystack, at),
                Inst::Run { class, min, max, greed } => {
                    self.run(pc, at, class, (min, max), greed)?
                }
                Inst::Look(ref look) => look.holds(haystack, at, self.request.resume).then_some(at),
                Inst::Peek { class, behind, negated } => {
                    (program.classes[class as usize].adjoins(haystack, at, behind) != negated)
                        .then_some(at)
                }
                Inst::Split { other } => {
                    if !self.viable(next, at) {
                        next = other as usize;
                    } else if self.viable(other as usize, at) {
                        self.push(Frame::Retry { pc: other, at: at as u32 });
                    }
                    Some(at)
                }
                Inst::Dispatch { table, first, last, otherwise } => {
                    next = match self.byte_at(at) {
                        byte if (first..=last).contains(&byte) => {
                            program.targets[table as usize + usize::from(byte - first)]
                        }
                        _ => otherwise,
                    } as usize;
                    Some(at)
                }
                Inst::LazySplit { exit } => {
                    if self.viable(exit as usize, at) {
                        self.push(Frame::RetryLazy { pc: next as u32, at: at as u32 });
                        next = exit as usize;
                    }
                    Some(at)
                }
                Inst::Jump(target) => {
                    self.tick()?;
                    next = target as usize;
                    Some(at)
                }
                Inst::Save(register) => {
                    self.state.stack.set(register, at as u32);
                    Some(at)
                }
                Inst::BackRef(reference) => {
                    self.back_reference(&program.references[reference as usize], at)
                }
                Inst::Match if self.accept(at)? => return Ok(Ended::Matched),
                Inst::Match | Inst::Fail => None,
                _ => {
                    let mut target = next;
                    let reached = self.uncommon(pc, at, &mut target)?;
                    next = target;
                    reached
                }
            };
            (pc, at) = match reached {
                Some(at) => (next, at),
                None if self.state.stack.frames.is_empty() && self.longest.is_none() => {
                    return self.tick().map(|()| Ended::Failed(Failure::Next));
                }
                None => match self.backtrack::<NARROWS>()? {
                    Resumed::At { pc, at } => (pc, at),
                    Resumed::Nowhere(_) if self.longest.is_some() => {
                        self.state.memo.forget_matched();
                        return Ok(Ended::Matched);
                    }
                    Resumed::Nowhere(failure) => return Ok(Ended::Failed(failure)),
                },
            };
        }
    }

    /// The instructions that ordinary patterns do without, kept out of the main loop.
    #[inline(never)]
    fn uncommon(
        &mut self,
        pc: usize,
        at: usize,
        next: &mut usize,
    ) -> Result<Option<usize>, SearchError> {
        let program = self.program;
        let haystack = self.haystack;
        let here = at as u32;
        let stack = &mut self.state.stack;
        match program.insts[pc] {
            Inst::CloseGroup { slot, opened } => {
                stack.set(slot, stack.get(opened));
                stack.set(slot + 1, here);
            }
            Inst::Clear { first, end } => {
                self.steps += (end - first) as usize;
                (first..end).for_each(|register| stack.set(register, UNSET));
            }
            Inst::ExitIfEmpty { began, exit } if stack.get(began) == here => *next = exit as usize,
            Inst::Enter { .. } => stack.frames.push(Frame::Barrier { pc: pc as u32, at: here }),
            Inst::Leave { rewind } => return self.leave(rewind, at).map(Some),
            Inst::StepBack { first, last } => return Ok(self.step_back(pc, at, first, last)),
            Inst::RequireAt(register) => return Ok((stack.get(register) == here).then_some(at)),
            Inst::NotPast(register) => return Ok((here <= stack.get(register)).then_some(at)),
            Inst::MoveTo(register) => return Ok(Some(stack.get(register) as usize)),
            Inst::Narrow(groups) => {
                let mut slots = program.lists[groups as usize].iter().map(|group| 2 * group);
                self.steps += slots.len();
                let slot = slots.find(|slot| stack.get(slot + 1) != UNSET);
                return Ok(slot.zip(program.haystack_end).map(|(slot, haystack_end)| {
                    stack.set(haystack_end, stack.get(slot + 1));
                    stack.get(slot).min(stack.get(slot + 1)) as usize
                }));
            }
            Inst::Copy { from, to } => stack.set(to, stack.get(from)),
            Inst::IfSet { groups, no }
                if program.lists[groups as usize]
                    .iter()
                    .all(|group| stack.get(2 * group + 1) == UNSET) =>
            {
                *next = no as usize;
            }
            Inst::IfInCall { groups, no } => {
                let groups = &program.lists[groups as usize];
                let call = stack.calls.get(stack.get(program.slots) as usize);
                if !call.is_some_and(|call| groups.is_empty() || groups.contains(&call.group)) {
                    *next = no as usize;
                }
            }
            Inst::Call { group, target } => {
                stack.call(
                    Call {
                        group,
                        return_to: *next as u32,
                        at: here,
                        parent: stack.get(program.slots),
                    },
                    program.slots,
                )?;
                *next = target as usize;
                self.steps += program.registers as usize / 4;
                self.tick()?;
            }
            Inst::Return => {
                *next = stack.finish_call(program.slots) as usize;
                self.steps += program.registers as usize / 4;
                self.tick()?;
            }
            Inst::Verb(_) | Inst::Then(_) => {
                stack.frames.push(Frame::Verb { pc: pc as u32, at: here })
            }
            Inst::Branch(alternation) => {
                stack.frames.push(Frame::Branch { alternation, call: stack.get(program.slots) })
            }

            Inst::Folded(start, end) => {
                let wanted = Text::new(&program.literals[start as usize..end as usize], true);
                return Ok(self.expect_folded(Folding::Full, wanted, at));
            }
            Inst::Grapheme(conjuncts) => {
                let end = segment::grapheme_end(haystack, at, conjuncts);
                return Ok(end.inspect(|end| self.steps += end - at));
            }
            Inst::AnyByte => return Ok((at < haystack.bytes.len()).then_some(at + 1)),
            Inst::ScriptRun(began) => {
                let run = haystack.slice(at.min(stack.get(began) as usize)..at);
                self.steps += 4 * run.bytes.len();
                return Ok(script::is_script_run(run).then_some(at));
            }
            Inst::Memo(point) => {
                return self.consult(&program.memo_points[point as usize], at, next);
            }
            _ => {}
        }
        Ok(Some(at))
    }

    /// Pops frames until one offers another instruction and position to try.
    #[inline(always)]
    fn backtrack<const NARROWS: bool>(&mut self) -> Result<Resumed, SearchError> {
        self.tick()?;
        while let Some(frame) = self.state.stack.frames.pop() {
            self.settled = self.settled.min(self.state.stack.frames.len());
            if NARROWS {
                self.follow_haystack_end();
            }
            let (pc, at) = match frame {
                Frame::Retry { pc, at } | Frame::RetryLazy { pc, at } => (pc, Some(at as usize)),
                Frame::GiveBack { pc, at, floor } => (pc + 1, self.give_back(pc, at, floor)),
                Frame::TakeMore { pc, at, left } => (pc + 1, self.take_more(pc, at, left)?),
                Frame::StepBack { pc, at, count } => (pc + 1, self.step_again(pc, at, count)),
                Frame::Barrier { pc, at } => match self.program.insts[pc as usize] {
                    Inst::Enter { scope: Scope::Forbidden | Scope::Test, after } => {
                        (after, Some(at as usize))
                    }
                    _ => continue,
                },
                Frame::Undo { register, old } => {
                    self.state.stack.registers[register as usize] = old;
                    continue;
                }
                Frame::Memo { row, target, at } => {
                    self.state.memo.record_failure(State { row, target, at })?;
                    self.steps += 1;
                    self.tick()?;
                    continue;
                }
                Frame::Called(number) => {
                    self.state.stack.drop_calls(number);
                    continue;
                }
                Frame::Verb { pc, at } => {
                    self.steps += verbs::cost(self.program, &self.state.stack, pc);
                    self.tick()?;
                    match verbs::trigger(self.program, &mut self.state.stack, pc, at) {
                        Some(failure) => return Ok(Resumed::Nowhere(failure)),
                        None => continue,
                    }
                }
                Frame::Branch { .. } | Frame::Spent => continue,
            };
            if let Some(at) = at {
                return Ok(Resumed::At { pc: pc as usize, at });
            }
        }
        Ok(Resumed::Nowhere(Failure::Next))
    }
}
