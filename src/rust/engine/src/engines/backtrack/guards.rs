//! Works out which next bytes each instruction can accept, and what follows from that: choices
//! that need no trying, runs that never give back, and starts that can be skipped.
//! Benchmarks: `detect-backreference`, `locate-fields`, `replace-keep-group`.

use super::program::{END_OF_HAYSTACK, Inst, Program, Scope};
use crate::analysis::facts::Facts;
use crate::common::byteset::ByteSet;
use crate::tree::look::{Edge, Look, WordChars};
use crate::tree::{EmptyMatch, Greed, UNBOUNDED};

/// The instructions that are looked at to learn what the second byte of a match can be.
const MOST_VISITS: usize = 16;

pub fn add(program: &mut Program, facts: &Facts, wide: bool) {
    program.guards = solve(program, facts.has_verbs);
    program.starts =
        if program.rules.try_every_start { ByteSet::EVERYTHING } else { program.guards[0] };
    if let Some(letter) = (facts.has_verbs && !program.rules.try_every_start)
        .then(|| first_letter(program, 0, 0))
        .flatten()
    {
        program.starts = letter;
    }
    if wide {
        program.starts = program.starts & !ByteSet::CONTINUATION;
    }
    program.seconds = match program.rules.try_every_start {
        true => ByteSet::EVERYTHING,
        false => second_bytes(program, 0, wide, &mut 0),
    };
    make_runs_possessive(program);
    program.anchored |= matches!(program.insts[0], Inst::Look(Look::Resume));
    program.skippable = if program.anchored { None } else { skippable(program, facts) };
}

/// Where the choice of one branch is made, and where the branch itself starts.
pub struct Entry {
    pub choice: u32,
    pub body: u32,
}

/// Puts an [`Inst::Dispatch`] to the branches of an alternation in place `at`.
pub fn dispatch(program: &mut Program, at: usize, entries: &[Entry]) {
    let guard = |entry: &Entry| program.guards[entry.body as usize];
    let open_to_all = entries.iter().position(|entry| guard(entry) == ByteSet::EVERYTHING);
    let (earlier, fallback) = entries.split_at(open_to_all.unwrap_or(entries.len() - 1));
    let otherwise = fallback[0].choice;
    let mut targets = [0; 256];
    let mut taken = ByteSet::NOTHING;
    targets.fill(otherwise);
    for entry in earlier {
        // Where no later branch is open to the byte, there is no choice to make.
        let later = match program.insts[entry.choice as usize] {
            Inst::Split { other } => program.guards[other as usize],
            _ => ByteSet::EVERYTHING,
        };
        for byte in (guard(entry) & !taken).iter() {
            targets[usize::from(byte)] =
                if later.contains(byte) { entry.choice } else { entry.body };
        }
        taken = taken | guard(entry);
    }
    let first = taken.iter().next().unwrap_or(0);
    let last = taken.iter().last().unwrap_or(0);
    program.insts[at] =
        Inst::Dispatch { table: program.targets.len() as u32, first, last, otherwise };
    program.targets.extend_from_slice(&targets[first.into()..=last.into()]);
}

/// The letter that every match from instruction `at` starts with, looking through verbs. PCRE2
/// skips to such a letter before it runs any verb, and `(*COMMIT)abc` relies on that.
fn first_letter(program: &Program, mut at: usize, depth: u32) -> Option<ByteSet> {
    loop {
        match program.insts[at] {
            Inst::Byte(_) | Inst::Literal { .. } | Inst::Class(_) | Inst::Run { min: 1.., .. } => {
                return Some(program.guards[at]).filter(|starts| starts.only_letter().is_some());
            }
            Inst::Split { other } if depth < 8 => {
                return first_letter(program, at + 1, depth + 1).filter(|&letter| {
                    first_letter(program, other as usize, depth + 1) == Some(letter)
                });
            }
            Inst::Verb(_)
            | Inst::Then(_)
            | Inst::Branch(_)
            | Inst::Save(_)
            | Inst::Look(_)
            | Inst::Enter { scope: Scope::Atomic | Scope::Required, .. } => at += 1,
            _ => return None,
        }
    }
}

/// The bytes that can follow the first, for a match from instruction `at`. Benchmark: `names-once`.
fn second_bytes(program: &Program, at: usize, wide: bool, visits: &mut usize) -> ByteSet {
    *visits += 1;
    if *visits > MOST_VISITS {
        return ByteSet::EVERYTHING;
    }
    let next = program.guards[at + 1];
    let starts = |class: u32| program.classes[class as usize].starts;
    let within_member = |class: u32| match wide && starts(class).overlaps(!ByteSet::ASCII) {
        true => ByteSet::CONTINUATION,
        false => ByteSet::NOTHING,
    };
    let mut from = |at: usize| second_bytes(program, at, wide, visits);
    match program.insts[at] {
        Inst::Literal { start, end } if end - start > 1 => {
            ByteSet::single(program.literals[start as usize + 1])
        }
        Inst::Byte(_) | Inst::Literal { .. } => next,
        Inst::Class(class) => within_member(class) | next,
        Inst::Run { class, min: 2.., .. } => within_member(class) | starts(class),
        Inst::Run { class, min: 1, .. } => within_member(class) | starts(class) | next,
        Inst::Run { class, .. } => within_member(class) | starts(class) | next | from(at + 1),
        Inst::Split { other: target } | Inst::LazySplit { exit: target } => {
            from(at + 1) | from(target as usize)
        }
        Inst::Jump(target) => from(target as usize),
        Inst::Look(_) | Inst::Peek { .. } | Inst::Save(_) => from(at + 1),
        _ => ByteSet::EVERYTHING,
    }
}

/// The least guards that are consistent. Only loops and calls look backwards, so few passes do.
fn solve(program: &Program, has_verbs: bool) -> Vec<ByteSet> {
    let mut guards = vec![ByteSet::NOTHING; program.insts.len() + 1];
    let leads_back = |(at, inst): (usize, &Inst)| match *inst {
        Inst::Jump(target) | Inst::Call { target, .. } => target as usize <= at,
        _ => false,
    };
    let loops = program.insts.iter().enumerate().any(leads_back);
    for _ in 0..64 {
        let mut changed = false;
        for at in (0..program.insts.len()).rev() {
            let guard = guard(program, &guards, at, has_verbs);
            changed |= std::mem::replace(&mut guards[at], guard) != guard;
        }
        if !changed || !loops {
            return guards;
        }
    }
    vec![ByteSet::EVERYTHING; guards.len()]
}

fn guard(program: &Program, guards: &[ByteSet], at: usize, has_verbs: bool) -> ByteSet {
    let next = guards[at + 1];
    let end = ByteSet::single(END_OF_HAYSTACK);
    let of = |target: u32| guards[target as usize];
    let starts = |class: u32| program.classes[class as usize].starts;
    match program.insts[at] {
        Inst::Byte(byte) => ByteSet::single(byte),
        Inst::Literal { start, .. } => ByteSet::single(program.literals[start as usize]),
        Inst::Run { class, min: 0, .. } => starts(class) | next,
        Inst::Class(class) | Inst::Run { class, .. } => starts(class),
        Inst::Peek { class, behind: false, negated: false } => starts(class) & next,
        Inst::Peek { class, behind: false, negated: true } => {
            next & !(starts(class) & ByteSet::ASCII)
        }
        Inst::Look(Look::End) => next & end,
        Inst::Look(Look::LastLineEnd(_) | Look::LineEnd(_)) => {
            next & (ByteSet::range(0, b'\r') & !ByteSet::single(b'\t') | !ByteSet::ASCII)
        }
        Inst::Split { other: target }
        | Inst::LazySplit { exit: target }
        | Inst::ExitIfEmpty { exit: target, .. }
        | Inst::IfSet { no: target, .. }
        | Inst::IfInCall { no: target, .. } => next | of(target),
        Inst::Jump(target) | Inst::Call { target, .. } => of(target),
        Inst::Enter { scope: Scope::Atomic, .. } => next,
        Inst::Enter { .. } if has_verbs => ByteSet::EVERYTHING,
        Inst::Enter { scope: Scope::Required, after } => next & of(after),
        Inst::Enter { scope: Scope::Forbidden, after } => of(after),
        Inst::Look(_)
        | Inst::Peek { .. }
        | Inst::Save(_)
        | Inst::CloseGroup { .. }
        | Inst::Clear { .. }
        | Inst::RequireAt(_)
        | Inst::NotPast(_)
        | Inst::ScriptRun(_)
        | Inst::Branch(_)
        | Inst::Dispatch { .. }
        | Inst::Memo(_) => next,
        Inst::Fail => ByteSet::NOTHING,
        // These move to another place, consume what is not known, or have an effect of their own.
        Inst::Enter { scope: Scope::Test, .. }
        | Inst::Leave { .. }
        | Inst::Verb(_)
        | Inst::Then(_)
        | Inst::StepBack { .. }
        | Inst::MoveTo(_)
        | Inst::Narrow(_)
        | Inst::Copy { .. }
        | Inst::BackRef(_)
        | Inst::Return
        | Inst::Folded(..)
        | Inst::Grapheme(_)
        | Inst::AnyByte
        | Inst::Match => ByteSet::EVERYTHING,
    }
}

/// The first instruction from `at` on that does more than note a position.
fn significant(program: &Program, mut at: usize) -> (usize, Inst) {
    loop {
        match program.insts[at] {
            Inst::Save(_) | Inst::CloseGroup { .. } => at += 1,
            Inst::Jump(target) if target as usize > at => at = target as usize,
            inst => return (at, inst),
        }
    }
}

/// Whether the edge that `inst` tests is never between two members of the class.
fn lies_outside(program: &Program, inst: Inst, class: u32) -> bool {
    let Inst::Look(Look::Word(edge, chars)) = inst else { return false };
    chars != WordChars::Segments
        && !matches!(edge, Edge::NoBoundary | Edge::NoBoundaryNorTextEnd)
        && program.classes[class as usize].is_within(chars)
}

/// Whether the match has succeeded once it reaches instruction `at`.
fn is_final(program: &Program, at: usize) -> bool {
    matches!(significant(program, at).1, Inst::Match) && program.rules.empty == EmptyMatch::Allowed
}

/// Whether a run of up to `max` members of the class never ends between CR and LF.
fn cannot_part_crlf(program: &Program, class: u32, max: u32) -> bool {
    let members = program.classes[class as usize].starts;
    !members.contains(b'\r') || (members.contains(b'\n') && max == UNBOUNDED)
}

fn make_runs_possessive(program: &mut Program) {
    for at in 0..program.insts.len() {
        let Inst::Run { class, min, max, greed: Greed::Greedy } = program.insts[at] else {
            continue;
        };
        let (next_at, next) = significant(program, at + 1);
        let nothing_to_gain =
            !program.classes[class as usize].starts.overlaps(program.guards[at + 1])
                || matches!(next, Inst::Look(Look::End))
                || is_final(program, next_at)
                || (matches!(next, Inst::Look(Look::LastLineEnd(newline))
                        if !newline.has_pair() || cannot_part_crlf(program, class, max))
                    && is_final(program, next_at + 1))
                || (min > 0 && lies_outside(program, next, class));
        if nothing_to_gain {
            program.insts[at] = Inst::Run { class, min, max, greed: Greed::Possessive };
        }
    }
}

fn skippable(program: &Program, facts: &Facts) -> Option<u32> {
    let (at, first) = significant(program, 0);
    match first {
        // A later start in the run would only try some of the same ends again.
        Inst::Run { class, max: UNBOUNDED, .. } if facts.linear => Some(class),
        Inst::Look(_) => match significant(program, at + 1).1 {
            Inst::Run { class, .. } | Inst::Class(class) if lies_outside(program, first, class) => {
                Some(class)
            }
            _ => None,
        },
        _ => None,
    }
}
