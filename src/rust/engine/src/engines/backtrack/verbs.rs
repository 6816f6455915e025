//! What happens when backtracking reaches a verb such as `(*SKIP)`.

use super::program::{Inst, Program, Scope};
use super::stack::{Frame, Stack};
use crate::tree::Verb;

/// How a start ends when it does not match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// Try the next start.
    Next,
    /// Try again from this position, if it lies ahead.
    SkipTo(usize),
    /// Try no other start.
    Final,
}

/// Acts on the verb of instruction `pc`, which was passed at `at`. Returns `None` if ordinary
/// backtracking goes on, because a subroutine, an assertion or an alternation contains the effect.
pub fn trigger(program: &Program, stack: &mut Stack, pc: u32, at: u32) -> Option<Failure> {
    let inst = program.insts[pc as usize];
    let failure = match inst {
        Inst::Verb(Verb::Mark(_)) => return None,
        Inst::Verb(Verb::Commit) => Failure::Final,
        Inst::Verb(Verb::Skip) => Failure::SkipTo(at as usize),
        Inst::Verb(Verb::SkipTo(name)) => Failure::SkipTo(find_mark(program, stack, name)?.1),
        _ => Failure::Next,
    };
    let current_call = stack.get(program.slots);
    while let Some(&frame) = stack.frames.last() {
        let contained = match frame {
            Frame::Called(call) => call == current_call,
            Frame::Branch { alternation, call } => {
                call == current_call && matches!(inst, Inst::Then(Some(own)) if own == alternation)
            }
            Frame::Barrier { pc, .. } => match program.insts[pc as usize] {
                Inst::Enter { scope: Scope::Atomic, .. } => false,
                Inst::Enter { scope: Scope::Required, .. } => matches!(inst, Inst::Then(_)),
                _ => true,
            },
            Frame::Undo { register, old } => {
                stack.registers[register as usize] = old;
                false
            }
            _ => false,
        };
        if contained {
            return None;
        }
        stack.frames.pop();
    }
    Some(failure)
}

/// How many frames lie above the latest mark called `name`, and where in the haystack it was passed.
fn find_mark(program: &Program, stack: &Stack, name: u32) -> Option<(usize, usize)> {
    let is_mark = |pc: u32| matches!(program.insts[pc as usize], Inst::Verb(Verb::Mark(mark)) if mark == name);
    stack.frames.iter().rev().enumerate().find_map(|(depth, frame)| match *frame {
        Frame::Verb { pc, at } if is_mark(pc) => Some((depth, at as usize)),
        _ => None,
    })
}

/// The steps that [`trigger`] takes beyond popping frames.
pub fn cost(program: &Program, stack: &Stack, pc: u32) -> usize {
    let Inst::Verb(Verb::SkipTo(name)) = program.insts[pc as usize] else { return 1 };
    let searched = find_mark(program, stack, name).map_or(stack.frames.len(), |(depth, _)| depth);
    1 + searched / 4
}
