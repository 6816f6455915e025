//! Chooses the cheapest engine that can run a pattern, and says when a dearer one is worth building.
//!
//! The choice may change the speed, never the match. Tested in `tests/engines_agree.rs`.

use once_cell::sync::OnceCell;

use crate::Regex;
use crate::analysis::facts::Facts;
use crate::engines::approximate::Approximate;
use crate::engines::automata::required::Required;
use crate::engines::automata::{Automata, Ends};
use crate::engines::backtrack::{Flavour, Program};
use crate::engines::class::ClassRun;
use crate::engines::literal::Literal;
use crate::tree::Tree;

/// A way to run a pattern, for tests that must reach each one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// Whatever the planner chooses as the work mounts.
    #[default]
    Planned,
    /// The quick backtracking program, until it proves slow.
    Backtrack,
    /// The memoising program, if the pattern allows it.
    Memoised,
    /// Required literals and DFAs from the first text on.
    Automata,
}

/// How one pattern searches wide or narrow text.
#[derive(Debug)]
pub enum Plan {
    Approximate(Box<Approximate>),
    Literal(Box<Literal>),
    ClassRun(ClassRun),
    General(Box<General>),
}

/// The backtracker, with helpers that are built once they would pay.
#[derive(Debug)]
pub struct General {
    pub quick: Program,
    pub ends: Ends,
    /// What building a helper costs, in steps.
    pub build_cost: u64,
    memoised: OnceCell<Program>,
    required: OnceCell<Option<Box<Required>>>,
    automata: OnceCell<Option<Box<Automata>>>,
}

impl Plan {
    pub fn new(tree: &Tree, facts: &Facts, wide: bool, strategy: Strategy) -> Self {
        if facts.approximate {
            return Self::Approximate(Box::new(Approximate::new(tree)));
        }
        if strategy == Strategy::Planned && !tree.rules.skip_crlf {
            if let Some(literal) = Literal::new(&tree.root, wide) {
                return Self::Literal(Box::new(literal));
            }
            if let Some(run) = ClassRun::new(&tree.root, wide) {
                return Self::ClassRun(run);
            }
        }
        Self::General(Box::new(General {
            quick: Program::new(tree, facts, wide, Flavour::Quick),
            ends: if facts.has_verbs { Ends::Anywhere } else { Ends::of(&tree.root) },
            build_cost: 20_000 + 100 * facts.size,
            memoised: OnceCell::new(),
            required: OnceCell::new(),
            automata: OnceCell::new(),
        }))
    }

    pub fn memory_usage(&self) -> usize {
        match self {
            Self::Approximate(approximate) => approximate.memory_usage(),
            Self::Literal(_) | Self::ClassRun(_) => size_of::<Literal>(),
            Self::General(general) => {
                general.quick.memory_usage()
                    + general.memoised.get().map_or(0, Program::memory_usage)
                    + general
                        .required
                        .get()
                        .and_then(Option::as_deref)
                        .map_or(0, Required::memory_usage)
                    + general
                        .automata
                        .get()
                        .and_then(Option::as_deref)
                        .map_or(0, Automata::memory_usage)
            }
        }
    }

    /// The plan in plain words.
    pub fn describe(&self, regex: &Regex, wide: bool) -> &'static str {
        match self {
            Self::Approximate(approximate) if approximate.is_bit_parallel() => {
                "bit-parallel approximate matching"
            }
            Self::Approximate(_) => "approximate matching along all paths at once",
            Self::Literal(_) => "a vector search for literal text",
            Self::ClassRun(_) => "a vector scan for one class",
            Self::General(general) => {
                match general.automata(regex, wide).is_some_and(Automata::is_exact) {
                    true if general.ends != Ends::Anywhere => {
                        "backtracking, then a DFA run backwards from the end once that pays"
                    }
                    true => "backtracking, then a DFA once that pays",
                    false if regex.facts.linear => "backtracking, memoised if it proves slow",
                    false => "backtracking under the work limit",
                }
            }
        }
    }
}

impl General {
    pub fn memoised(&self, tree: &Tree, facts: &Facts, wide: bool) -> &Program {
        self.memoised.get_or_init(|| Program::new(tree, facts, wide, Flavour::Memoised))
    }

    #[inline]
    pub fn required(&self, tree: &Tree, wide: bool) -> Option<&Required> {
        self.required.get_or_init(|| Required::new(&tree.root, wide).map(Box::new)).as_deref()
    }

    #[inline]
    pub fn automata(&self, regex: &Regex, wide: bool) -> Option<&Automata> {
        self.automata
            .get_or_init(|| {
                Automata::new(
                    &regex.tree,
                    &regex.facts,
                    regex.seeks_longest(),
                    wide,
                    self.quick.starts,
                )
                .map(Box::new)
            })
            .as_deref()
    }
}

/// One thread's record of how a [`General`] plan has fared, and the helpers that it has earned.
#[derive(Debug, Default)]
pub struct Tally {
    /// Bytes that the backtracker has searched unaided.
    bytes: u64,
    /// The steps it took for them that a DFA would have saved.
    avoidable_steps: u64,
    pub uses_automata: bool,
    pub uses_required: bool,
    /// Rises when the required literals rule a text out and falls when they do not.
    required_credit: i32,
}

impl Tally {
    /// Texts to go without the required literals after they have stopped helping.
    const REST: i32 = 2048;
    const MOST_CREDIT: i32 = 64;

    pub fn new(strategy: Strategy) -> Self {
        let eager = strategy == Strategy::Automata;
        Self { uses_automata: eager, uses_required: eager, ..Self::default() }
    }

    #[inline]
    pub fn record(&mut self, plan: &General, bytes: usize, avoidable_steps: u64) {
        self.bytes += bytes as u64;
        self.avoidable_steps += avoidable_steps;
        if self.avoidable_steps > plan.build_cost {
            // A DFA covers two or three bytes in the time of a step; from the end it reads few.
            self.uses_automata |=
                plan.ends != Ends::Anywhere || self.avoidable_steps * 5 > self.bytes * 2;
            self.uses_required |= plan.ends == Ends::Anywhere && !plan.quick.anchored;
            (self.bytes, self.avoidable_steps) = (0, 0);
        }
    }

    /// Whether to look for the required literals in the next text.
    #[inline]
    pub fn tries_required(&mut self) -> bool {
        self.required_credit += i32::from(self.required_credit < 0);
        self.uses_required && self.required_credit >= 0
    }

    #[inline]
    pub fn record_required(&mut self, ruled_out: bool) {
        self.required_credit = match self.required_credit {
            0 => Self::MOST_CREDIT,
            credit if ruled_out => Self::MOST_CREDIT.min(credit + 2),
            1 => -Self::REST,
            credit => credit - 1,
        };
    }
}
