//! The tree that every dialect is parsed into.
//!
//! Flags are already applied: a caseless `k` is the class `[Kk]`, and `.` is the class it stands
//! for. Later stages read the tree and never ask which dialect made it.

pub mod look;

use crate::common::charset::CharSet;
use crate::unicode::case::Folding;
use crate::unicode::segment::Conjuncts;
use look::Look;

/// The upper bound of `*`, `+` and `{n,}`.
pub const UNBOUNDED: u32 = u32::MAX;

/// A parsed pattern.
#[derive(Clone, Debug)]
pub struct Tree {
    /// The expression.
    pub root: Node,
    /// The number of capturing groups.
    pub groups: u32,
    /// The named groups in the order written. A name or a number may occur more than once.
    pub names: Vec<(String, u32)>,
    /// How matches are chosen.
    pub rules: Rules,
}

/// Rules that hold for a whole pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rules {
    /// Which of the matches that start first is taken.
    pub preference: Preference,
    /// Whether non-ASCII text is read as UTF-8 and not as bytes.
    pub utf8: bool,
    /// Which empty matches count.
    pub empty: EmptyMatch,
    /// Whether a search steps over the position between CR and LF.
    pub skip_crlf: bool,
    /// Whether verbs must run at every start, even where no match can begin.
    pub try_every_start: bool,
}

/// Which of the matches that start at one place wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Preference {
    /// The first that a backtracking search finds, as in Perl.
    #[default]
    First,
    /// The longest, as in POSIX; a lazy quantifier still stops at its first success.
    Longest,
}

/// Which empty matches count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EmptyMatch {
    /// All.
    #[default]
    Allowed,
    /// All but one at the place where the search resumes.
    NotAtResume,
    /// None.
    Never,
}

/// One part of a pattern.
#[derive(Clone, Debug)]
pub enum Node {
    /// Matches the empty string.
    Empty,
    /// One given character.
    Char(char),
    /// One character of a set.
    Class(CharSet),
    /// A test of the position that needs no sub-pattern.
    Look(Look),
    /// Each part in turn.
    Concat(Vec<Node>),
    /// Any one of the branches.
    Alternate(Vec<Node>),
    /// A quantified part.
    Repeat(Box<Node>, Quantifier),
    /// A capturing group and its number.
    Group(u32, Box<Node>),
    /// A part that is never re-entered once it has matched.
    Atomic(Box<Node>),
    /// A look-ahead or look-behind, and its branches.
    Around(Around, Vec<Node>),
    /// A test that the part matches from the start of the first of these groups that is set, with
    /// the text ending where that group does. Later failure may re-enter it.
    InGroup(Box<[u32]>, Box<Node>),
    /// The text of an earlier group.
    BackRef(Box<BackRef>),
    /// A choice made by a test.
    Conditional(Box<Conditional>),
    /// A group run as a subroutine; 0 is the whole pattern.
    Call(u32),
    /// Backtracking control.
    Verb(Verb),
    /// `\K`: the reported match starts here.
    Keep,
    /// Any text whose full case folding is this.
    Folded(Box<str>),
    /// `\X`: one extended grapheme cluster.
    Grapheme(Conjuncts),
    /// `\C`: one byte, even inside a character.
    AnyByte,
    /// A part whose characters must all come from one script.
    ScriptRun(Box<Node>),
    /// A part that may match with a limited number of edits.
    Approximate(Box<Node>, Box<Edits>),
}

/// How often a part repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quantifier {
    /// The fewest repeats.
    pub min: u32,
    /// The most, or [`UNBOUNDED`].
    pub max: u32,
    /// The order in which counts are tried.
    pub greed: Greed,
}

/// The order in which a quantifier tries its counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Greed {
    /// Most first.
    Greedy,
    /// Fewest first.
    Lazy,
    /// Most only.
    Possessive,
}

/// The kind of a look-around.
#[derive(Clone, Copy, Debug)]
pub struct Around {
    /// Where it looks.
    pub side: Side,
    /// Whether the branches must fail.
    pub negated: bool,
    /// Whether later failure may not re-enter it.
    pub atomic: bool,
    /// Its place in the pattern, for the error about an unbounded look-behind.
    pub at_char: u32,
}

/// Where a look-around looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Forwards.
    Ahead,
    /// Backwards, trying the longest stretch first.
    Behind,
    /// Backwards, trying the shortest stretch first; atomic groups in it stop where it ends.
    BehindShortest,
}

/// A back reference.
#[derive(Clone, Debug)]
pub struct BackRef {
    /// The first of these groups that is set supplies the text.
    pub groups: Vec<u32>,
    /// How case is compared.
    pub folding: Option<Folding>,
    /// Whether it matches the empty string, and does not fail, when no group is set.
    pub unset_is_empty: bool,
}

/// `(?(test)yes|no)`.
#[derive(Clone, Debug)]
pub struct Conditional {
    /// What is asked.
    pub test: Test,
    /// What runs when the test holds.
    pub yes: Node,
    /// What runs otherwise.
    pub no: Node,
}

/// The question of a conditional group.
#[derive(Clone, Debug)]
pub enum Test {
    /// Is any of these groups set?
    Set(Vec<u32>),
    /// Is the innermost call to one of these groups? An empty list stands for any call.
    InCall(Vec<u32>),
    /// Does this [`Node::Around`] hold?
    Holds(Node),
    /// An answer known when parsing, as for `DEFINE`.
    Constant(bool),
}

/// A backtracking verb. Marks are numbered by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    /// Succeed at once.
    Accept,
    /// If backtracked into, end the search.
    Commit,
    /// If backtracked into, give up this start.
    Prune,
    /// If backtracked into, start again from here.
    Skip,
    /// If backtracked into, start again from the latest such mark.
    SkipTo(u32),
    /// If backtracked into, try the next branch.
    Then,
    /// Name this position.
    Mark(u32),
}

/// Prices and limits for approximate matching. Arrays are indexed by [`Edit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edits {
    /// The price of each kind of edit.
    pub costs: [u32; 3],
    /// The most edits of each kind.
    pub max_each: [u32; 3],
    /// The most edits of all kinds.
    pub max_edits: u32,
    /// The highest total price.
    pub max_cost: u32,
}

/// A difference between pattern and text.
#[derive(Clone, Copy, Debug)]
pub enum Edit {
    /// The text has an extra character.
    Insertion,
    /// The text lacks a character.
    Deletion,
    /// The text has another character.
    Substitution,
}

impl Quantifier {
    pub(crate) fn greedy(min: u32, max: u32) -> Self {
        Self { min, max, greed: Greed::Greedy }
    }

    /// How often the body stands once the repeat is written out. With no bound, the last copy loops.
    pub(crate) fn copies(self) -> u32 {
        if self.max == UNBOUNDED { self.min.max(1) } else { self.max }
    }
}

impl Node {
    /// A node that never matches.
    pub(crate) fn fail() -> Self {
        Self::Class(regex_syntax::hir::ClassUnicode::empty().into())
    }

    pub(crate) fn is_failure(&self) -> bool {
        matches!(self, Self::Class(set) if set.class().ranges().is_empty())
    }

    pub(crate) fn concat(mut parts: Vec<Node>) -> Self {
        if parts.len() > 1 { Self::Concat(parts) } else { parts.pop().unwrap_or(Self::Empty) }
    }

    pub(crate) fn alternate(mut branches: Vec<Node>) -> Self {
        if branches.len() > 1 {
            Self::Alternate(branches)
        } else {
            branches.pop().unwrap_or_else(Self::fail)
        }
    }

    pub(crate) fn repeat(self, quantifier: Quantifier) -> Self {
        Self::Repeat(Box::new(self), quantifier)
    }

    pub(crate) fn look_ahead(self, negated: bool) -> Self {
        Self::Around(Around { side: Side::Ahead, negated, atomic: true, at_char: 0 }, vec![self])
    }

    /// Whether the node always matches exactly one character and does nothing else.
    pub(crate) fn is_single(&self) -> bool {
        matches!(self, Self::Char(_) | Self::Class(_))
    }

    /// Whether the node is single and matches `c`.
    pub(crate) fn accepts(&self, c: char) -> bool {
        matches!(self, Self::Char(own) if *own == c)
            || matches!(self, Self::Class(set) if set.contains(c))
    }

    /// The node as a sequence: its parts, or itself alone.
    pub(crate) fn sequence(&self) -> &[Node] {
        match self {
            Self::Concat(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// Appends the parts of the sequence, with the groups and sequences among them opened.
    pub(crate) fn flatten<'n>(&'n self, parts: &mut Vec<&'n Node>) {
        match self {
            Self::Concat(inner) => inner.iter().for_each(|part| part.flatten(parts)),
            Self::Group(_, inner) => inner.flatten(parts),
            _ => parts.push(self),
        }
    }

    /// Whether `found` holds for any direct child.
    pub(crate) fn any_child<'n>(&'n self, mut found: impl FnMut(&'n Node) -> bool) -> bool {
        match self {
            Self::Concat(nodes) | Self::Alternate(nodes) | Self::Around(_, nodes) => {
                nodes.iter().any(found)
            }
            Self::Repeat(node, _)
            | Self::Group(_, node)
            | Self::Atomic(node)
            | Self::InGroup(_, node)
            | Self::ScriptRun(node)
            | Self::Approximate(node, _) => found(node),
            Self::Conditional(choice) => {
                matches!(&choice.test, Test::Holds(test) if found(test))
                    || found(&choice.yes)
                    || found(&choice.no)
            }
            _ => false,
        }
    }

    /// Whether `found` holds for this node or any below it.
    pub(crate) fn contains<'n>(&'n self, found: &mut impl FnMut(&'n Node) -> bool) -> bool {
        found(self) || self.any_child(|child| child.contains(found))
    }

    /// Calls `visit` on this node and all below it, parents first.
    pub(crate) fn walk<'n>(&'n self, mut visit: impl FnMut(&'n Node)) {
        self.contains(&mut |node| {
            visit(node);
            false
        });
    }

    /// A copy with no groups, and with each node for which `replace` gives another replaced. It must
    /// replace those that need a group.
    pub(crate) fn without_groups(&self, replace: &mut impl FnMut(&Node) -> Option<Node>) -> Self {
        if let Some(replacement) = replace(self) {
            return replacement;
        }
        let mut copy = |node: &Node| node.without_groups(replace);
        match self {
            Self::Group(_, body) => copy(body),
            Self::Concat(parts) => Self::Concat(parts.iter().map(copy).collect()),
            Self::Alternate(branches) => Self::Alternate(branches.iter().map(copy).collect()),
            Self::Around(around, branches) => {
                Self::Around(*around, branches.iter().map(copy).collect())
            }
            Self::Repeat(body, quantifier) => copy(body).repeat(*quantifier),
            Self::Atomic(body) => Self::Atomic(Box::new(copy(body))),
            _ => self.clone(),
        }
    }

    /// The numbers of the groups in this node, which are consecutive.
    pub(crate) fn group_numbers(&self) -> std::ops::Range<u32> {
        let mut first = u32::MAX;
        let mut end = 0;
        self.walk(|node| {
            if let Self::Group(number, _) = node {
                first = first.min(*number);
                end = end.max(number + 1);
            }
        });
        first.min(end)..end
    }
}
