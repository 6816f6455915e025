//! Patterns that one engine runs from the first call, with nothing to earn.
//!
//! Applies to approximate patterns, to plain text, to a run of one class, to the plain words of a
//! table of replacements, and to a pattern with one start and no choice. Never gives up.
//! Benchmarks: `approximate-names`, `detect-fixed`, `locate-all-words`, `table-of-letters`,
//! `groups-nth-field`.

use super::{Pattern, Plan, Search, Strategy, Want};
use crate::engines::approximate::Approximate;
use crate::engines::backtrack::OnePass;
use crate::engines::class::ClassRun;
use crate::engines::literal::Literal;
use crate::engines::word_list::WordList;
use crate::{SearchError, Span};

#[derive(Debug)]
pub enum Direct {
    Approximate(Box<Approximate>),
    Literal(Box<Literal>),
    ClassRun(ClassRun),
    Table(Box<WordList>),
    Anchored(OnePass),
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

#[inline(always)]
pub fn find(
    search: &mut Search,
    engine: &Direct,
    from: usize,
) -> Result<Option<Span>, SearchError> {
    match engine {
        Direct::Literal(literal) => literal.find(search.text, from, search.meter),
        Direct::ClassRun(run) => run.find(search.text, from, search.meter),
        Direct::Table(words) => {
            Ok(words.find(search.text, from, search.meter)?.map(|(span, label)| {
                search.memory.backtracker.label = label;
                span
            }))
        }
        Direct::Anchored(_) if from > 0 => Ok(None),
        Direct::Anchored(one_pass) => {
            one_pass.find_at_start(search.text, &mut search.memory.backtracker.slots, search.meter)
        }
        Direct::Approximate(approximate) => find_approximate(search, approximate, from),
    }
}

/// Only a run can be long enough for reading it again and again to matter.
pub fn find_at(search: &mut Search, start: usize) -> Result<Option<Span>, SearchError> {
    match search.plan {
        Plan::Direct(Direct::ClassRun(run)) => run.find_at(search.text, start, search.meter),
        _ => Ok(search.find(start, start)?.filter(|span| span.start == start)),
    }
}

fn find_approximate(
    search: &mut Search,
    approximate: &Approximate,
    from: usize,
) -> Result<Option<Span>, SearchError> {
    let Search { text, want, memory, meter, .. } = search;
    if *want == Want::Existence {
        return Ok(approximate.is_match(*text, meter)?.then_some(Span { start: from, end: from }));
    }
    let found = approximate.find(*text, from, &mut memory.progress.least_cost, meter)?;
    memory.backtracker.slots = found.unwrap_or_default();
    Ok(memory.backtracker.group(0))
}
