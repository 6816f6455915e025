//! The engines for a pattern that all threads share. Each is built when first needed.

use once_cell::sync::OnceCell;

use super::ledger::Terms;
use super::pattern::{Pattern, Strategy};
use super::prices::{dfa_terms, landmark_terms};
use crate::analysis::ends::Ends;
use crate::analysis::facts::reach_behind;
use crate::analysis::stretch::Stretch;
use crate::engines::approximate::Approximate;
use crate::engines::automata::Automata;
use crate::engines::automata::lower::Ending;
use crate::engines::backtrack::{Flavour, OnePass, Program};
use crate::engines::class::ClassRun;
use crate::engines::landmarks::{Landmarks, needed_marks};
use crate::engines::literal::Literal;
use crate::engines::word_list::WordList;

/// For narrow and for wide text.
#[derive(Debug, Default)]
pub struct Plans([OnceCell<Plan>; 2]);

/// How one pattern searches wide or narrow text.
#[derive(Debug)]
pub enum Plan {
    Direct(Direct),
    General(Box<General>),
}

/// An engine that runs the pattern alone.
#[derive(Debug)]
pub enum Direct {
    Approximate(Box<Approximate>),
    Literal(Box<Literal>),
    ClassRun(ClassRun),
    Table(Box<WordList>),
    Anchored(OnePass),
}

/// The backtracker and the strategies that may be earned before it.
#[derive(Debug)]
pub struct General {
    wide: bool,
    pub(super) quick: Program,
    /// What runs in place of that program, if it has no choice to make.
    pub(super) one_pass: Option<OnePass>,
    pub(super) ends: Ends,
    /// Punctuation that every match holds.
    pub(super) mark: Option<u8>,
    /// See [`Stretch::of_middle`].
    pub(super) middle: Option<Stretch>,
    /// See [`Pattern::has_separate_starts`].
    pub(super) has_separate_starts: bool,
    pub(super) may_be_word_list: bool,
    pub(super) landmark_terms: Terms,
    pub(super) dfa_terms: Terms,
    /// Rounds are entered in the ledgers once they have taken this many steps together.
    pub(super) batch_steps: u64,
    /// With how far behind a position it can read.
    memoised: OnceCell<Box<(Program, usize)>>,
    pub(super) landmarks: OnceCell<Option<Box<Landmarks>>>,
    word_list: OnceCell<Option<Box<WordList>>>,
    automata: [OnceCell<Option<Box<Automata>>>; 3],
}

impl Plans {
    #[inline]
    pub fn get(&self, pattern: &Pattern, wide: bool) -> &Plan {
        self.0[usize::from(wide)].get_or_init(|| Plan::new(pattern, wide))
    }

    pub fn memory_usage(&self) -> usize {
        let usage = |plan: &Plan| match plan {
            Plan::Direct(direct) => direct.memory_usage(),
            Plan::General(general) => general.memory_usage(),
        };
        self.0.iter().filter_map(OnceCell::get).map(usage).sum()
    }
}

impl Plan {
    fn new(pattern: &Pattern, wide: bool) -> Self {
        if let Some(direct) = Direct::new(pattern, wide) {
            return Self::Direct(direct);
        }
        let quick = Program::new(&pattern.tree, &pattern.facts, wide, Flavour::Quick);
        let is_free = pattern.has_separate_starts() && pattern.strategy != Strategy::Backtrack;
        match is_free.then(|| OnePass::new(&quick)).flatten() {
            Some(one_pass) if pattern.facts.anchored && pattern.strategy == Strategy::Planned => {
                Self::Direct(Direct::Anchored(one_pass))
            }
            one_pass => Self::General(Box::new(General::new(pattern, wide, quick, one_pass))),
        }
    }

    /// The plan in plain words.
    pub fn describe(&self, pattern: &Pattern) -> &'static str {
        let general = match self {
            Self::Direct(direct) => return direct.describe(),
            Self::General(general) => general,
        };
        match general
            .automata(pattern, Ending::Open)
            .is_some_and(|automata| automata.fidelity.exact)
        {
            true if general.ends != Ends::Anywhere => {
                "backtracking, then a DFA run backwards from the end once that pays"
            }
            true => "backtracking, then a DFA once that pays",
            false if pattern.facts.linear => "backtracking, memoised if it proves slow",
            false => "backtracking under the work limit",
        }
    }
}

impl Direct {
    pub fn new(Pattern { tree, facts, strategy, .. }: &Pattern, wide: bool) -> Option<Self> {
        if facts.approximate {
            return Some(Self::Approximate(Box::new(Approximate::new(tree))));
        }
        if *strategy != Strategy::Planned || tree.rules.skip_crlf {
            return None;
        }
        if facts.has_labels && !facts.has_more_than_text {
            return WordList::new(tree, facts.size, wide).map(|words| Self::Table(Box::new(words)));
        }
        let literal =
            Literal::new(&tree.root, wide).map(|literal| Self::Literal(Box::new(literal)));
        literal.or_else(|| ClassRun::new(&tree.root, wide).map(Self::ClassRun))
    }

    pub fn memory_usage(&self) -> usize {
        match self {
            Self::Approximate(approximate) => approximate.memory_usage(),
            Self::Table(words) => words.memory_usage(),
            Self::Anchored(one_pass) => one_pass.memory_usage(),
            Self::Literal(_) | Self::ClassRun(_) => size_of::<Literal>(),
        }
    }

    pub fn describe(&self) -> &'static str {
        match self {
            Self::Approximate(approximate) if approximate.is_bit_parallel() => {
                "bit-parallel approximate matching"
            }
            Self::Approximate(_) => "approximate matching along all paths at once",
            Self::Literal(_) | Self::Table(_) => "a vector search for literal text",
            Self::ClassRun(_) => "a vector scan for one class",
            Self::Anchored(_) => "one pass from the start of the text",
        }
    }
}

impl General {
    fn new(pattern: &Pattern, wide: bool, quick: Program, one_pass: Option<OnePass>) -> Self {
        /// A price that a few bytes pay.
        const PITTANCE: Terms = Terms { price: 6, least_rate: 0 };
        /// Entering a round takes as long as a quick one, and no ledger needs to be this exact.
        const BATCHES_PER_PRICE: u64 = 16;
        let Pattern { tree, facts, .. } = pattern;
        let has_separate_starts = pattern.has_separate_starts();
        let ends = if has_separate_starts { Ends::of(&tree.root) } else { Ends::Anywhere };
        let marks = needed_marks(&tree.root);
        let (landmark_terms, dfa_terms) = match pattern.strategy {
            Strategy::Planned => (landmark_terms(facts), dfa_terms(pattern, wide, ends)),
            Strategy::Backtrack | Strategy::Memoised => (Terms::NEVER, Terms::NEVER),
            Strategy::Landmarks => (Terms::ALWAYS, Terms::NEVER),
            Strategy::Automata => (Terms::NEVER, Terms::ALWAYS),
            Strategy::Restless => (PITTANCE, PITTANCE),
        };
        Self {
            wide,
            quick,
            one_pass,
            ends,
            mark: marks.iter().find(|mark| has_separate_starts && mark.is_ascii_punctuation()),
            middle: Stretch::of_middle(&tree.root, wide),
            has_separate_starts,
            may_be_word_list: pattern.may_be_word_list(),
            landmark_terms,
            dfa_terms,
            batch_steps: landmark_terms.price.min(dfa_terms.price) / BATCHES_PER_PRICE,
            memoised: OnceCell::new(),
            landmarks: OnceCell::new(),
            word_list: OnceCell::new(),
            automata: Default::default(),
        }
    }

    pub(super) fn memoised(&self, Pattern { tree, facts, .. }: &Pattern) -> &(Program, usize) {
        self.memoised.get_or_init(|| {
            Box::new((
                Program::new(tree, facts, self.wide, Flavour::Memoised),
                reach_behind(&tree.root),
            ))
        })
    }

    #[inline]
    pub(super) fn landmarks(&self, pattern: &Pattern) -> Option<&Landmarks> {
        self.landmarks
            .get_or_init(|| Landmarks::new(&pattern.tree.root, self.wide).map(Box::new))
            .as_deref()
    }

    #[inline]
    pub(super) fn word_list(&self, Pattern { tree, facts, .. }: &Pattern) -> Option<&WordList> {
        self.word_list
            .get_or_init(|| WordList::new(tree, facts.size, self.wide).map(Box::new))
            .as_deref()
    }

    #[inline]
    pub(super) fn automata(
        &self,
        Pattern { tree, facts, .. }: &Pattern,
        ending: Ending,
    ) -> Option<&Automata> {
        let build = || Automata::new(tree, facts, self.wide, ending).map(Box::new);
        self.automata[ending as usize].get_or_init(build).as_deref()
    }

    fn memory_usage(&self) -> usize {
        fn built<T>(cell: &OnceCell<Option<Box<T>>>, usage: fn(&T) -> usize) -> usize {
            cell.get().and_then(Option::as_deref).map_or(0, usage)
        }
        self.quick.memory_usage()
            + self.one_pass.as_ref().map_or(0, OnePass::memory_usage)
            + self.memoised.get().map_or(0, |memoised| memoised.0.memory_usage())
            + built(&self.word_list, WordList::memory_usage)
            + built(&self.landmarks, Landmarks::memory_usage)
            + self.automata.iter().map(|cell| built(cell, Automata::memory_usage)).sum::<usize>()
    }
}
