//! A pattern, and the engines for it that all threads share. Each is built when first needed.

use once_cell::sync::OnceCell;

use super::direct::Direct;
use super::from_end::Ends;
use super::ledger::Terms;
use super::{Strategy, dfa, landmarks, word_list};
use crate::SearchError;
use crate::analysis::facts::{Facts, reach_behind};
use crate::analysis::priority::{first_is_longest, without_losing_paths};
use crate::engines::automata::Automata;
use crate::engines::automata::lower::Ending;
use crate::engines::backtrack::{Flavour, OnePass, Program};
use crate::engines::landmarks::Landmarks;
use crate::engines::posix_groups::PosixGroups;
use crate::engines::word_list::WordList;
use crate::tree::{Preference, Tree};

#[derive(Debug)]
pub struct Pattern {
    pub tree: Tree,
    pub facts: Facts,
    pub(super) strategy: Strategy,
    /// For narrow and for wide text.
    plans: [OnceCell<Plan>; 2],
    /// Worked out at the first match whose place is wanted; many patterns never have one.
    needs_longest: OnceCell<bool>,
}

/// How one pattern searches wide or narrow text.
#[derive(Debug)]
pub enum Plan {
    Direct(Direct),
    General(Box<General>),
}

/// The backtracker and the strategies that may be earned before it.
#[derive(Debug)]
pub struct General {
    wide: bool,
    pub(super) quick: Program,
    /// What runs in place of that program, if it has no choice to make.
    pub(super) one_pass: Option<OnePass>,
    pub(super) ends: Ends,
    /// See [`Pattern::has_separate_starts`].
    pub(super) has_separate_starts: bool,
    pub(super) may_be_word_list: bool,
    pub(super) landmark_terms: Terms,
    pub(super) dfa_terms: Terms,
    /// Rounds are entered in the ledgers once they have taken this many steps together.
    pub(super) batch_steps: u64,
    /// The quick program for a search of all paths, if it differs.
    exploring: OnceCell<Option<Box<Program>>>,
    /// With how far behind a position it can read.
    memoised: OnceCell<Box<(Program, usize)>>,
    posix_groups: OnceCell<Result<Box<PosixGroups>, SearchError>>,
    landmarks: OnceCell<Option<Box<Landmarks>>>,
    word_list: OnceCell<Option<Box<WordList>>>,
    minds_ending: OnceCell<bool>,
    automata: [OnceCell<Option<Box<Automata>>>; 3],
}

impl Pattern {
    pub fn new(tree: Tree, facts: Facts) -> Self {
        let (strategy, plans, needs_longest) = Default::default();
        Self { tree, facts, strategy, plans, needs_longest }
    }

    pub fn hold_to(&mut self, strategy: Strategy) {
        (self.strategy, self.plans) = (strategy, Default::default());
    }

    #[inline]
    pub fn plan(&self, wide: bool) -> &Plan {
        self.plans[usize::from(wide)].get_or_init(|| self.new_plan(wide))
    }

    fn new_plan(&self, wide: bool) -> Plan {
        if let Some(direct) = Direct::new(self, wide) {
            return Plan::Direct(direct);
        }
        let quick = Program::new(&self.tree, &self.facts, wide, Flavour::Quick);
        let is_free = self.has_separate_starts() && self.strategy != Strategy::Backtrack;
        match is_free.then(|| OnePass::new(&quick)).flatten() {
            Some(one_pass) if self.facts.anchored && self.strategy == Strategy::Planned => {
                Plan::Direct(Direct::Anchored(one_pass))
            }
            one_pass => Plan::General(Box::new(General::new(self, wide, quick, one_pass))),
        }
    }

    /// Whether each start can be tried apart from the others, so that any may be passed over.
    pub fn has_separate_starts(&self) -> bool {
        let Facts { has_verbs, has_resume, approximate, .. } = self.facts;
        !has_verbs && !has_resume && !approximate && !self.tree.rules.skip_crlf
    }

    /// Whether the longest match is wanted and backtracking may find another first.
    #[inline]
    pub fn seeks_longest(&self) -> bool {
        self.tree.rules.preference == Preference::Longest
            && *self.needs_longest.get_or_init(|| !first_is_longest(&self.tree.root))
    }

    /// Whether [`Self::seeks_longest`] has yet to work out its answer.
    #[inline]
    pub(super) fn is_unanalysed(&self) -> bool {
        self.tree.rules.preference == Preference::Longest && self.needs_longest.get().is_none()
    }

    pub fn memory_usage(&self) -> usize {
        let usage = |plan: &Plan| match plan {
            Plan::Direct(direct) => direct.memory_usage(),
            Plan::General(general) => general.memory_usage(),
        };
        self.plans.iter().filter_map(OnceCell::get).map(usage).sum()
    }

    /// The plan in plain words.
    pub fn describe(&self, wide: bool) -> &'static str {
        let general = match self.plan(wide) {
            Plan::Direct(direct) => return direct.describe(),
            Plan::General(general) => general,
        };
        match general.automata(self, Ending::Open).is_some_and(|automata| automata.fidelity.exact) {
            true if general.ends != Ends::Anywhere => {
                "backtracking, then a DFA run backwards from the end once that pays"
            }
            true => "backtracking, then a DFA once that pays",
            false if self.facts.linear => "backtracking, memoised if it proves slow",
            false => "backtracking under the work limit",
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
        let (landmark_terms, dfa_terms) = match pattern.strategy {
            Strategy::Planned => (landmarks::terms(facts), dfa::terms(pattern, wide, ends)),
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
            has_separate_starts,
            may_be_word_list: word_list::may_apply(pattern),
            landmark_terms,
            dfa_terms,
            batch_steps: landmark_terms.price.min(dfa_terms.price) / BATCHES_PER_PRICE,
            exploring: OnceCell::new(),
            memoised: OnceCell::new(),
            posix_groups: OnceCell::new(),
            landmarks: OnceCell::new(),
            word_list: OnceCell::new(),
            minds_ending: OnceCell::new(),
            automata: Default::default(),
        }
    }

    pub(super) fn exploring(&self, Pattern { tree, facts, .. }: &Pattern) -> &Program {
        let build = || {
            let root =
                (facts.regular && !facts.has_lazy).then(|| without_losing_paths(&tree.root))??;
            let tree = Tree { root, names: Vec::new(), ..*tree };
            Some(Box::new(Program::new(&tree, facts, self.wide, Flavour::Quick)))
        };
        self.exploring.get_or_init(build).as_deref().unwrap_or(&self.quick)
    }

    pub(super) fn memoised(&self, Pattern { tree, facts, .. }: &Pattern) -> &(Program, usize) {
        self.memoised.get_or_init(|| {
            Box::new((
                Program::new(tree, facts, self.wide, Flavour::Memoised),
                reach_behind(&tree.root),
            ))
        })
    }

    pub(super) fn posix_groups(&self, pattern: &Pattern) -> Result<&PosixGroups, SearchError> {
        let retraces = pattern.strategy != Strategy::Memoised;
        let build = || PosixGroups::new(&pattern.tree.root, self.wide, retraces).map(Box::new);
        self.posix_groups.get_or_init(build).as_deref().map_err(|error| *error)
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

    /// `ending`, if the pattern's automata depend on it.
    #[inline]
    pub(super) fn relevant(&self, pattern: &Pattern, ending: Ending) -> Ending {
        let minds = || *self.minds_ending.get_or_init(|| Ending::matters_to(&pattern.tree.root));
        if ending != Ending::Open && minds() { ending } else { Ending::Open }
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
            + built(&self.exploring, Program::memory_usage)
            + self.memoised.get().map_or(0, |memoised| memoised.0.memory_usage())
            + built(&self.word_list, WordList::memory_usage)
            + built(&self.landmarks, Landmarks::memory_usage)
            + self.automata.iter().map(|cell| built(cell, Automata::memory_usage)).sum::<usize>()
    }
}
