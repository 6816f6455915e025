//! A compiled pattern, and the per-thread memory for searching with it.

use std::sync::{Arc, Mutex, PoisonError};

use once_cell::sync::OnceCell;

use super::held::Held;

use crate::analysis::facts::{Facts, nonlinear_construct};
use crate::analysis::lines::needs_line_end;
use crate::analysis::simplify::simplify;
use crate::common::error::{ErrorKind, SyntaxError};
use crate::common::limits;
use crate::dialect;
use crate::dialect::Options;
use crate::strategy::explain::Step;
use crate::strategy::ledger::Ledger;
use crate::strategy::pattern::Pattern;
use crate::strategy::plan::{Memory, Plans};
use crate::strategy::tuning::Tuning;
use crate::tree::{Node, Tree};

/// A pattern grows with what it searches, so its size is measured only after this many bytes.
const MEASURE_BYTES: usize = 1024;

/// A pattern ready to search with, from any number of threads.
#[derive(Debug)]
pub struct Regex {
    options: Options,
    pub(crate) pattern: Pattern,
    pub(crate) plans: Plans,
    /// Kept between calls, so that DFA states and what has been learnt about the pattern last.
    #[expect(clippy::vec_box, reason = "each call takes one out and puts it back")]
    idle: Mutex<Vec<Box<Kept>>>,
    in_look_ahead: OnceCell<Option<Box<Regex>>>,
    pub(super) sieves: OnceCell<Box<Sieves>>,
    held: Held,
}

/// What one thread keeps of its searches.
#[derive(Debug, Default)]
pub(crate) struct Kept {
    pub memory: Memory,
    /// The haystacks searched since its size was last measured.
    pub unmeasured_bytes: usize,
    size: usize,
}

/// One thread's use of a [`Regex`].
#[derive(Debug)]
pub struct Searcher<'r> {
    pub(crate) regex: &'r Regex,
    /// Taken from the pattern for the first search.
    pub(crate) kept: Option<Box<Kept>>,
}

/// Refuses a large pattern if there is no memory for its `elements`.
fn check_room(elements: usize) -> Result<(), SyntaxError> {
    const BYTES_PER_ELEMENT: usize = 192;
    if elements > 10_000 && !limits::has_room(elements.saturating_mul(BYTES_PER_ELEMENT)) {
        return Err(
            ErrorKind::TooLarge.at(0, "there is not enough memory for a pattern this large")
        );
    }

    Ok(())
}

/// What all threads share of the sieve for one or more patterns.
#[derive(Debug, Default)]
pub(super) struct Sieves {
    pub mesh: OnceCell<Option<Mesh>>,
    /// Kept between calls, so that what has been earned lasts.
    pub idle: std::sync::Mutex<Vec<Ledger>>,
}

/// A pattern for lines. It takes linear time, and no match of it holds a line feed.
#[derive(Debug)]
pub(super) struct Mesh {
    pub regex: Regex,
    /// Whether one of the patterns does match every line in which this one does.
    pub is_exact: bool,
}

impl Regex {
    /// Parses and checks `pattern`. Engines are built when first needed.
    pub fn new(pattern: &[u8], options: Options) -> Result<Self, SyntaxError> {
        check_room(if pattern.len() <= limits::PATTERN_BYTES { pattern.len() } else { 0 })?;
        Self::from_tree(dialect::parse(pattern, options)?, pattern, options)
    }

    /// A pattern with this one's options and tuning, whose tree has been made from others'.
    pub(crate) fn derive(&self, tree: Tree, source: &[u8]) -> Option<Self> {
        let mut derived = Self::from_tree(tree, source, self.options).ok()?;
        derived.pattern.tuning.clone_from(&self.pattern.tuning);
        Some(derived)
    }

    fn from_tree(mut tree: Tree, source: &[u8], options: Options) -> Result<Self, SyntaxError> {
        simplify(&mut tree);
        let facts = Facts::of(&tree)?;
        check_room(facts.size as usize)?;
        Ok(Self {
            options,
            pattern: Pattern::new(source, tree, facts),
            plans: Plans::default(),
            idle: Mutex::default(),
            in_look_ahead: OnceCell::new(),
            sieves: OnceCell::new(),
            held: Held::default(),
        })
    }

    /// The same pattern with its strategies chosen in another way, or traced.
    pub fn with_tuning(mut self, tuning: Arc<Tuning>) -> Self {
        self.pattern.tuning = Some(tuning);
        Self {
            plans: Plans::default(),
            idle: Mutex::default(),
            in_look_ahead: OnceCell::new(),
            sieves: OnceCell::new(),
            ..self
        }
    }

    /// Whether this is what [`Regex::new`] gives for the same arguments.
    pub fn is_compiled_from(&self, pattern: &[u8], options: Options) -> bool {
        *self.source() == *pattern && self.options == options
    }

    pub(crate) fn source(&self) -> &[u8] {
        &self.pattern.source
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

    /// Whether a search takes time linear in the haystack, and so needs no work limit.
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

    /// Whether it asks for a carriage return by itself, and not only as one of a class.
    pub fn names_carriage_return(&self) -> bool {
        self.pattern.tree.root.contains(&mut |node| matches!(node, Node::Char('\r')))
    }

    /// What rules linear time out, if anything does, in a user's words.
    pub fn why_not_linear(&self) -> Option<&'static str> {
        let construct = || nonlinear_construct(&self.pattern.tree.root);
        (!self.is_linear()).then(|| construct().unwrap_or("a rule against empty matches"))
    }

    /// Each way of searching and what it does for this pattern, the quickest first. It builds them all.
    pub fn explain(&self) -> Vec<Step> {
        let wide = self.reads_utf8() && !self.source().is_ascii();
        self.plans.get(&self.pattern, wide).explain(&self.pattern)
    }

    /// Whether trying each start in turn finds the matches that a search does.
    pub(crate) fn starts_where_tried(&self) -> bool {
        self.pattern.has_separate_starts() && !self.pattern.facts.moves_start
    }

    /// `(?=a()b())` for `a\Kb`, if that takes linear time: its groups are the ends of the match.
    pub(crate) fn in_look_ahead(&self) -> Option<&Self> {
        let build = || {
            let mark = |number| Node::Group(number, Box::new(Node::Empty));
            let tree = &self.pattern.tree;
            let body =
                tree.root.without_groups(&mut |node| matches!(node, Node::Keep).then(|| mark(1)));
            let root = Node::Concat(vec![body, mark(2)]).look_ahead(false);
            let tree = Tree { root, groups: 2, names: Vec::new(), rules: tree.rules };
            self.derive(tree, self.source()).map(Box::new)
        };
        self.is_linear().then(|| self.in_look_ahead.get_or_init(build).as_deref())?
    }

    /// A handle for searching on this thread.
    pub fn searcher(&self) -> Searcher<'_> {
        Searcher { regex: self, kept: None }
    }

    pub(crate) fn take_kept(&self) -> Box<Kept> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner).pop().unwrap_or_default()
    }

    /// Brings this pattern's share of the bytes held up to date.
    pub(crate) fn report_memory(&self, idle: &[Box<Kept>]) {
        let bytes = size_of::<Self>()
            + self.source().len() * (1 + size_of::<Node>())
            + self.plans.memory_usage()
            + idle.iter().map(|kept| kept.size).sum::<usize>();
        self.held.report(bytes);
    }
}

impl Drop for Searcher<'_> {
    fn drop(&mut self) {
        let Some(mut kept) = self.kept.take() else { return };
        let is_new = kept.size == 0;
        kept.size = size_of::<Kept>() + kept.memory.trim();
        let has_grown = is_new || kept.unmeasured_bytes >= MEASURE_BYTES;
        if has_grown {
            kept.unmeasured_bytes = 0;
        }
        let mut idle = self.regex.idle.lock().unwrap_or_else(PoisonError::into_inner);
        idle.push(kept);
        if has_grown || self.regex.pattern.facts.size > MEASURE_BYTES as u64 {
            self.regex.report_memory(&idle);
        }
    }
}
