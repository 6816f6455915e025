//! How a pattern is searched for: what all threads share, and what each keeps for itself.

use once_cell::sync::OnceCell;

use super::contract::Progress;
use super::direct::{self, Direct};
use super::explain::Step;
use super::list::{self, List, States};
use super::pattern::Pattern;
use super::posix::{self, Posix};
use super::roster::Roster;
use super::tuning::Change;
use crate::common::error::Declined;
use crate::engines::captures::Captures;

/// For narrow and for wide haystacks. Each is made when the first of its kind comes.
#[derive(Debug, Default)]
pub struct Plans([OnceCell<Plan>; 2]);

#[derive(Debug)]
pub enum Plan {
    Direct(Direct),
    General(Box<General>),
}

#[derive(Debug)]
pub struct General {
    why_not_direct: Declined,
    pub(super) list: List,
    pub(super) posix: Posix,
}

/// One thread's memory for searching with one pattern.
#[derive(Debug, Default)]
pub struct Memory {
    pub(super) captures: Captures,
    pub(super) progress: Progress,
    pub(super) direct: direct::State,
    /// For narrow and for wide haystacks.
    pub(super) lanes: [Option<Box<Lane>>; 2],
}

/// One thread's share of a [`General`] plan.
#[derive(Debug)]
pub struct Lane {
    pub(super) roster: Roster<{ list::COUNT }>,
    pub(super) states: States,
    pub(super) posix: posix::State,
}

impl Plans {
    #[inline]
    pub fn get(&self, pattern: &Pattern, wide: bool) -> &Plan {
        self.0[usize::from(wide)].get_or_init(|| Plan::new(pattern, wide))
    }

    /// Whether a haystack of this kind has been searched.
    #[inline]
    pub fn has(&self, wide: bool) -> bool {
        self.0[usize::from(wide)].get().is_some()
    }

    pub fn memory_usage(&self) -> usize {
        let usage = |plan: &Plan| match plan {
            Plan::Direct(direct) => direct.memory_usage(),
            Plan::General(general) => size_of::<General>() + general.list.memory_usage(),
        };
        self.0.iter().filter_map(OnceCell::get).map(usage).sum()
    }
}

impl Plan {
    fn new(pattern: &Pattern, wide: bool) -> Self {
        let plan = Direct::new(pattern, wide)
            .map_or_else(|| Self::from_list(List::new(pattern, wide), pattern, wide), Self::Direct);
        let observer = pattern.observer();
        match &plan {
            Self::Direct(direct) => observer.note(direct::NAME, Change::TakenUp, direct.reason()),
            Self::General(general) => {
                observer.note(direct::NAME, Change::Declined, general.why_not_direct.0);
            }
        }
        plan
    }

    /// Only compiling the backtracker's program shows whether that can run alone, in one pass.
    fn from_list(mut list: List, pattern: &Pattern, wide: bool) -> Self {
        let take_one_pass = || list.backtrack.as_mut().ok()?.take_one_pass();
        match Direct::anchored(pattern, take_one_pass) {
            Ok(direct) => Self::Direct(direct),
            Err(why_not_direct) => {
                let posix = Posix::new(wide);
                Self::General(Box::new(General { why_not_direct, list, posix }))
            }
        }
    }

    /// Each way of searching, the quickest first.
    pub fn explain(&self, pattern: &Pattern) -> Vec<Step> {
        match self {
            Self::Direct(direct) => {
                vec![Step { title: direct::TITLE, outcome: Ok(direct.describe()) }]
            }
            Self::General(general) => {
                let direct = Step { title: direct::TITLE, outcome: Err(general.why_not_direct) };
                let mut steps = vec![direct];
                steps.extend(general.list.explain(pattern));
                steps.extend(posix::explain(pattern));
                steps
            }
        }
    }
}

impl Lane {
    /// For a first haystack of so many `bytes`.
    #[cold]
    pub(super) fn new(general: &General, pattern: &Pattern, bytes: usize) -> Box<Self> {
        let mut lane = Box::new(Self {
            roster: general.list.roster(pattern),
            states: States::default(),
            posix: posix::State::default(),
        });
        lane.roster.begin_trial(bytes, pattern);
        lane
    }
}

impl Memory {
    /// Frees what an unusually hard haystack made it allocate, and gives the bytes that are left.
    pub fn trim(&mut self) -> usize {
        let lanes = self.lanes.iter_mut().flatten();
        lanes.map(|lane| size_of::<Lane>() + lane.states.trim() + lane.posix.memory_usage()).sum()
    }
}
