//! The loop over the starts of a search, whichever way each one is tried.

use super::program::{END_OF_HAYSTACK, Program};
use super::verbs::Failure;
use crate::common::error::SearchError;
use crate::common::meter::{BYTES_PER_STEP, Meter, WINDOW};
use crate::common::text::{Span, Text};
use crate::tree::UNBOUNDED;
use crate::tree::look::inside_crlf;

/// What a start that its second byte rules out costs, with the scan that stopped there.
const PASSED_START_STEPS: usize = 2;

/// Which match is wanted from the first start that has any.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    First,
    Longest,
}

#[derive(Clone, Copy)]
pub struct Request<'t> {
    pub haystack: Text<'t>,
    pub from: usize,
    /// Where `\G` holds.
    pub resume: usize,
    /// The last start to try.
    pub last: usize,
    pub goal: Goal,
    /// The meter's reading at which the search gives up with [`SearchError::WorkLimit`].
    pub deadline: u64,
}

/// How a search of some starts ended.
#[derive(Clone, Copy, Debug)]
pub enum Tried {
    /// With the steps that were spent on the start that matched.
    Match { span: Span, steps: u64 },
    /// Nothing starts before this byte, which lies past the last start asked for.
    NotBefore(usize),
    /// No later start can match either.
    Nothing,
}

/// How the attempt at one start ended.
pub enum Attempt {
    Matched {
        span: Span,
        steps: u64,
    },
    /// With where the run of [`Program::skippable`] from the start ends, if that came to light.
    Failed(Failure, Option<usize>),
}

/// A way to try one start.
pub trait Runner<'m> {
    fn attempt(&mut self, start: usize) -> Result<Attempt, SearchError>;
    fn meter(&mut self) -> &mut Meter<'m>;
}

#[inline(always)]
pub fn try_each<'m>(
    runner: &mut impl Runner<'m>,
    program: &Program,
    &Request { haystack, from, last, .. }: &Request,
) -> Result<Tried, SearchError> {
    let mut start = from;
    let length = haystack.bytes.len();
    while start <= last {
        let is_last = program.anchored || start == length;
        let byte_at = |at: usize| haystack.bytes.get(at).copied().unwrap_or(END_OF_HAYSTACK);
        if !program.starts.contains(byte_at(start)) {
            let next = match haystack.bytes.get(start + 1) {
                _ if is_last => return Ok(Tried::Nothing),
                // Words are mostly one byte apart.
                Some(&byte) if program.starts.contains(byte) => start + 1,
                _ => {
                    let end = length.min(last + 1).min(start + WINDOW);
                    program.starts.find(&haystack.bytes[..end], start)
                }
            };
            runner.meter().charge((next - start) / BYTES_PER_STEP)?;
            start = next;
            continue;
        }
        if !program.seconds.contains(byte_at(start + 1)) {
            if is_last {
                return Ok(Tried::Nothing);
            }
            runner.meter().charge(PASSED_START_STEPS)?;
            start = haystack.next(start);
            continue;
        }
        if program.rules.skip_crlf && start > from && inside_crlf(haystack, start) {
            start += 1;
            continue;
        }
        let covered = match (runner.attempt(start)?, program.skippable) {
            (Attempt::Matched { span, steps }, _) => return Ok(Tried::Match { span, steps }),
            (Attempt::Failed(Failure::Final, _), _) => return Ok(Tried::Nothing),
            _ if is_last => return Ok(Tried::Nothing),
            (Attempt::Failed(Failure::SkipTo(next), _), _) if next > start => next,
            (Attempt::Failed(_, Some(end)), _) => end,
            (_, Some(class)) if start < last => {
                let class = &program.classes[class as usize];
                let meter = runner.meter();
                let end = class.run(haystack, start, 0, UNBOUNDED, meter)?.farthest();
                meter.charge(class.bytes_read(end - start) / BYTES_PER_STEP)?;
                end
            }
            _ => start,
        };
        start = if covered > start { covered } else { haystack.next(start) };
    }
    Ok(Tried::NotBefore(start))
}
