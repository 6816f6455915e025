//! What a glance follows.

use crate::engines::class::ClassMatcher;
use crate::tree::look::Look;

/// A glance reads no run of more bytes than this.
pub const LONGEST_RUN: u32 = 64;

/// Targets are places in [`Glances::steps`], and classes in [`Glances::classes`].
#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// One to eight bytes, the first one lowest. Those that are caseless are ASCII letters in lower case.
    Text {
        bytes: u64,
        length: u8,
        is_caseless: bool,
    },
    One {
        class: u32,
    },
    Run {
        class: u32,
        min: u32,
        max: u32,
        gives_back: bool,
    },
    Look(Look),
    /// A look-around at one character.
    Peek {
        class: u32,
        behind: bool,
        negated: bool,
    },
    /// A look-ahead, whose steps come next.
    Ahead {
        after: u32,
        negated: bool,
    },
    /// Tries the next step, then `other`.
    Fork {
        other: u32,
    },
    Jump(u32),
    Match,
    NoMatch,
    Unsure,
}

/// The steps of many patterns, for wide or for narrow haystacks.
#[derive(Debug, Default)]
pub struct Glances {
    pub(super) steps: Vec<Step>,
    pub(super) classes: Vec<ClassMatcher>,
}

/// Where the steps of one pattern begin.
#[derive(Clone, Copy, Debug)]
pub struct FirstStep(pub(super) u32);
