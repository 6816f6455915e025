//! A compiled pattern, and the per-thread memory for searching with it.

use std::sync::{Mutex, PoisonError};

use super::held::Held;
use crate::analysis::facts::Facts;
use crate::analysis::lines::needs_line_end;
use crate::analysis::simplify::simplify;
use crate::common::error::{ErrorKind, SyntaxError};
use crate::common::limits;
use crate::dialect;
use crate::dialect::Options;
use crate::strategy::pattern::{Pattern, Strategy};
use crate::strategy::plan::Plans;
use crate::strategy::state::Memory;
use crate::tree::{Node, Tree};

const MEASURE_BYTES: usize = 1024;

/// A pattern ready to search with, from any number of threads.
#[derive(Debug)]
pub struct Regex {
    source: Box<[u8]>,
    options: Options,
    pub(crate) pattern: Pattern,
    pub(crate) plans: Plans,
    /// Kept between calls, so that DFA states and what has been learnt about the pattern last.
    #[expect(clippy::vec_box, reason = "each call takes one out and puts it back")]
    idle: Mutex<Vec<Box<Memory>>>,
    held: Held,
}

/// One thread's use of a [`Regex`].
#[derive(Debug)]
pub struct Searcher<'r> {
    pub(crate) regex: &'r Regex,
    /// Taken from the pattern for the first search.
    pub(crate) memory: Option<Box<Memory>>,
}

/// Building trees and programs aborts the process if memory runs out, so a large pattern first
/// asks for about as much as its `elements` will need, and gives it back.
fn check_room(elements: usize) -> Result<(), SyntaxError> {
    const BYTES_PER_ELEMENT: usize = 192;
    let mut probe = Vec::<u8>::new();
    if elements > 10_000
        && probe.try_reserve_exact(elements.saturating_mul(BYTES_PER_ELEMENT)).is_err()
    {
        return Err(
            ErrorKind::TooLarge.at(0, "there is not enough memory for a pattern this large")
        );
    }
    std::hint::black_box(probe);
    Ok(())
}

impl Regex {
    /// Parses and checks `pattern`. Engines are built when first needed.
    pub fn new(pattern: &[u8], options: Options) -> Result<Self, SyntaxError> {
        check_room(if pattern.len() <= limits::PATTERN_BYTES { pattern.len() } else { 0 })?;
        Self::from_tree(dialect::parse(pattern, options)?, pattern, options)
    }

    /// A pattern whose tree may have been made from others'.
    pub(crate) fn from_tree(
        mut tree: Tree,
        source: &[u8],
        options: Options,
    ) -> Result<Self, SyntaxError> {
        simplify(&mut tree);
        let facts = Facts::of(&tree)?;
        check_room(facts.size as usize)?;
        Ok(Self {
            source: source.into(),
            options,
            pattern: Pattern::new(tree, facts),
            plans: Plans::default(),
            idle: Mutex::default(),
            held: Held::default(),
        })
    }

    /// The same pattern, held to one way of running.
    pub fn with_strategy(mut self, strategy: Strategy) -> Self {
        (self.pattern.strategy, self.plans) = (strategy, Plans::default());
        self.idle = Mutex::default();
        self
    }

    /// Whether this is what [`Regex::new`] gives for the same arguments.
    pub fn is_compiled_from(&self, pattern: &[u8], options: Options) -> bool {
        *self.source == *pattern && self.options == options
    }

    pub(crate) fn source(&self) -> &[u8] {
        &self.source
    }

    /// The options that it was compiled with.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The number of capturing groups.
    pub fn groups(&self) -> usize {
        self.pattern.tree.groups as usize
    }

    /// The named groups and their numbers.
    pub fn names(&self) -> &[(String, u32)] {
        &self.pattern.tree.names
    }

    /// Whether non-ASCII text must be given as UTF-8.
    pub fn reads_utf8(&self) -> bool {
        self.pattern.tree.rules.utf8
    }

    /// Whether a search takes time linear in the text, and so needs no work limit.
    pub fn is_linear(&self) -> bool {
        self.pattern.facts.linear
    }

    /// Whether it finds the edges of words by Unicode's rules for text segmentation.
    pub fn segments_words(&self) -> bool {
        self.pattern.facts.has_word_segments
    }

    /// Whether it matches no text without a line break.
    pub fn needs_line_end(&self) -> bool {
        let facts = &self.pattern.facts;
        !facts.has_verbs && !facts.approximate && needs_line_end(&self.pattern.tree.root)
    }

    /// The engine that the planner chooses, in plain words.
    pub fn describe_engine(&self) -> &'static str {
        let wide = self.reads_utf8() && !self.source.is_ascii();
        self.plans.get(&self.pattern, wide).describe(&self.pattern)
    }

    /// A handle for searching on this thread.
    pub fn searcher(&self) -> Searcher<'_> {
        Searcher { regex: self, memory: None }
    }

    pub(crate) fn take_memory(&self) -> Box<Memory> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner).pop().unwrap_or_default()
    }

    /// Brings this pattern's share of the bytes held up to date.
    pub(crate) fn report_memory(&self, idle: &[Box<Memory>]) {
        let bytes = self.source.len() * (1 + size_of::<Node>())
            + self.plans.memory_usage()
            + idle.iter().map(|memory| memory.usage()).sum::<usize>();
        self.held.report(bytes);
    }
}

impl Drop for Searcher<'_> {
    fn drop(&mut self) {
        let Some(mut memory) = self.memory.take() else { return };
        // A pattern grows with the text it searches, so a small call need not measure it.
        let has_grown = memory.unmeasured_bytes >= MEASURE_BYTES;
        if has_grown {
            memory.unmeasured_bytes = 0;
        }
        memory.backtracker.shrink();
        let mut idle = self.regex.idle.lock().unwrap_or_else(PoisonError::into_inner);
        idle.push(memory);
        if has_grown || self.regex.pattern.facts.size > MEASURE_BYTES as u64 {
            self.regex.report_memory(&idle);
        }
    }
}
