//! The instruction set. Targets are indices into [`Program::insts`].

use crate::common::byteset::ByteSet;
use crate::engines::class::ClassMatcher;
use crate::tree::look::Look;
use crate::tree::{BackRef, Greed, Rules, Verb};
use crate::unicode::segment::Conjuncts;

/// In a guard, the byte that also stands for the end of the haystack.
pub const END_OF_HAYSTACK: u8 = 0xFF;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flavour {
    /// Runs of one class are single instructions.
    Quick,
    /// Every choice is preceded by [`Inst::Memo`].
    Memoised,
}

#[derive(Clone, Copy, Debug)]
pub enum Inst {
    Byte(u8),
    /// A range of [`Program::literals`].
    Literal {
        start: u32,
        end: u32,
    },
    Class(u32),
    Run {
        class: u32,
        min: u32,
        max: u32,
        greed: Greed,
    },
    Look(Look),
    /// A look-around at one character.
    Peek {
        class: u32,
        behind: bool,
        negated: bool,
    },
    /// Tries the next instruction, then `other`.
    Split {
        other: u32,
    },
    /// Jumps to the first branch of an alternation that the next byte leaves open. Those of the
    /// bytes `first..=last` are in [`Program::targets`] from `table` on.
    Dispatch {
        table: u32,
        first: u8,
        last: u8,
        otherwise: u32,
    },
    /// Tries `exit`, then the next instruction.
    LazySplit {
        exit: u32,
    },
    Jump(u32),
    /// Stores the position in a register.
    Save(u32),
    /// Sets both ends of a group at once, the start from register `opened`.
    CloseGroup {
        slot: u32,
        opened: u32,
    },
    /// Unsets the registers `first..end`.
    Clear {
        first: u32,
        end: u32,
    },
    /// Leaves a loop whose iteration has consumed nothing since register `began` was saved.
    ExitIfEmpty {
        began: u32,
        exit: u32,
    },
    /// Starts a part that is never re-entered; `after` is where matching goes on without it.
    Enter {
        scope: Scope,
        after: u32,
    },
    /// Ends that part, and for a look-around returns to where it began.
    Leave {
        rewind: bool,
    },
    /// Moves back by each count of characters in turn.
    StepBack {
        first: u32,
        last: u32,
    },
    /// Fails unless the position equals the register.
    RequireAt(u32),
    /// Fails if the position is beyond the register.
    NotPast(u32),
    /// Moves to the position in the register.
    MoveTo(u32),
    /// Moves to the first group of a [`Program::lists`] entry that is set, and ends the haystack where
    /// that group ends.
    Narrow(u32),
    /// Copies one register to another.
    Copy {
        from: u32,
        to: u32,
    },
    BackRef(u32),
    /// Goes to `no` unless one of the groups in a [`Program::lists`] entry is set.
    IfSet {
        groups: u32,
        no: u32,
    },
    IfInCall {
        groups: u32,
        no: u32,
    },
    Call {
        group: u32,
        target: u32,
    },
    Return,
    Verb(Verb),
    /// Marks the start of a branch of the numbered alternation, for [`Inst::Then`].
    Branch(u32),
    Then(Option<u32>),
    /// Text whose full case folding is a range of [`Program::literals`].
    Folded(u32, u32),
    Grapheme(Conjuncts),
    AnyByte,
    /// Fails unless the haystack since the register's position is in one script.
    ScriptRun(u32),
    /// Consults and feeds the memo table for an entry of [`Program::memo_points`].
    Memo(u32),
    Fail,
    Match,
}

/// What the failure of an [`Inst::Enter`] part means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// An atomic group: fail.
    Atomic,
    /// A positive look-around: fail.
    Required,
    /// A negative look-around: go on at `after`.
    Forbidden,
    /// The test of a conditional: go on at `after`.
    Test,
}

/// What, beside the position, decides the outcome from one choice.
#[derive(Debug)]
pub struct MemoPoint {
    /// The first of its rows in the table; it has one more for each entry of `loops`.
    pub row: u32,
    /// The `began` registers of the loops around it.
    pub loops: Vec<u32>,
    /// Inside a look-behind of varying length, the register that says where it must end.
    pub target: Option<u32>,
    /// The [`Inst::Leave`] that ends the part it is in.
    pub leave: Option<u32>,
}

#[derive(Debug, Default)]
pub struct Program {
    pub insts: Vec<Inst>,
    /// For each instruction, the next bytes with which it can get anywhere.
    pub guards: Vec<ByteSet>,
    pub targets: Vec<u32>,
    pub literals: Vec<u8>,
    pub classes: Vec<ClassMatcher>,
    pub references: Vec<BackRef>,
    pub lists: Vec<Vec<u32>>,
    pub memo_points: Vec<MemoPoint>,
    /// Registers `0..slots` hold the ends of the match and its groups. The next one names the
    /// current call, and the rest belong to single instructions.
    pub slots: u32,
    pub registers: u32,
    /// The register that says where the haystack ends, if the program has an [`Inst::Narrow`].
    pub haystack_end: Option<u32>,
    pub rules: Rules,
    /// The bytes at which a match can start.
    pub starts: ByteSet,
    /// The bytes that can come next, whether or not they are part of the match.
    pub seconds: ByteSet,
    /// Whether only the first start of a search can match.
    pub anchored: bool,
    /// After a failed start, a run of this class holds no start either.
    pub skippable: Option<u32>,
}

impl Program {
    pub fn memory_usage(&self) -> usize {
        size_of_val(&self.insts[..])
            + size_of_val(&self.guards[..])
            + size_of_val(&self.classes[..])
            + size_of_val(&self.memo_points[..])
            + size_of_val(&self.targets[..])
            + self.literals.len()
    }
}
