//! What all dialects share. A dialect reads the pattern through the [`cursor`], spells out what it
//! finds as [`tokens`], and leaves the [`builder`] to turn those into a tree.

mod builder;
mod cursor;
mod describe;
mod recent;
mod tokens;

use std::cell::Cell;

use super::options::{Encoding, Locale, Options};
use crate::common::charset::CharSet;
use crate::common::error::{ErrorKind, SyntaxError};
use crate::tree::{Around, Edits, Node, Quantifier, Rules, Test, Tree};
use crate::unicode::case::Folding;
use crate::unicode::classes::Tradition;
use builder::OpenGroup;
pub use describe::{Part, Role};
pub use tokens::{any_char, any_char_but_lf, letter};

pub type Parsed<T> = Result<T, SyntaxError>;

/// A range that stays in memory, or goes through case folding or sorting, costs more than one copied.
pub const KEPT_RANGE_COST: usize = 16;

/// One piece of a pattern, with the dialect's spelling resolved.
pub enum Token {
    /// Something that a quantifier may follow.
    Atom(Node),
    /// Something that no quantifier may follow.
    Fixture(Node),
    /// The same, for several nodes that have one meaning, in a user's words.
    Phrase(Node, &'static str),
    /// The start of a group, and the flags inside it.
    Open(Opening, Flags),
    Close,
    Or,
    Quantifier(Quantifier),
    /// A quantifier that also allows edits.
    Approximate(Quantifier, Edits),
    /// New flags for the rest of the group.
    Flags(Flags),
    /// A comment or the like: a quantifier after it applies to what came before.
    Ignored,
    End,
}

pub enum Opening {
    Plain,
    /// Like `Plain`, but it ends with the group around it and has no `)` of its own.
    Implicit,
    Capture(Option<String>),
    /// Each branch numbers its groups from the same start.
    BranchReset,
    Atomic,
    Around(Around),
    /// `None` when the test is a look-around, which then comes as the first item.
    Conditional(Option<Test>),
    InGroup(Vec<u32>),
    ScriptRun {
        atomic: bool,
    },
}

/// The settings that a pattern can change for a part of itself.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Flags {
    pub ignore_case: bool,
    pub multiline: bool,
    pub dot_all: bool,
    pub free_spacing: bool,
    pub free_spacing_in_classes: bool,
    pub ungreedy: bool,
    pub only_named_groups: bool,
    pub duplicate_names: bool,
    pub right_associative: bool,
    pub unix_lines: bool,
    pub word_segments: bool,
    pub restricted_case: bool,
    pub ascii_only: AsciiOnly,
}

/// The classes that hold only ASCII, whatever the tradition.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct AsciiOnly {
    /// `\d`.
    pub digit: bool,
    /// `\s`.
    pub space: bool,
    /// `\w` and the word edges.
    pub word: bool,
    /// All POSIX classes.
    pub posix: bool,
    /// `[:digit:]` and `[:xdigit:]`.
    pub posix_digits: bool,
}

pub struct Parser<'p> {
    pub chars: &'p [char],
    pub at: usize,
    /// Where the current token began.
    pub token_start: usize,
    pub options: Options,
    pub flags: Flags,
    pub rules: Rules,
    pub folding: Folding,
    pub tradition: Tradition,
    /// Whether the cursor is between `\Q` and `\E`.
    pub quoting: bool,
    /// Capturing groups opened so far.
    pub groups: u32,
    pub names: Vec<(String, u32)>,
    pub parts: Option<&'p mut Vec<Part>>,
    current: OpenGroup,
    outer: Vec<OpenGroup>,
    /// The depth of the last item, if a quantifier may follow it.
    repeatable: Option<u32>,
    large_classes: Vec<CharSet>,
    /// The work spent on large classes so far, in ranges handled.
    class_work: Cell<usize>,
}

impl<'p> Parser<'p> {
    /// A parser with the C library's classes and case, which Perl and ICU then replace.
    pub fn new(
        chars: &'p [char],
        options: Options,
        utf8: bool,
        parts: Option<&'p mut Vec<Part>>,
    ) -> Self {
        let flags = Flags { ignore_case: options.ignore_case, ..Flags::default() };
        let tradition = match options.locale {
            Locale::Bytes(rules) => Tradition::Bytes(rules),
            Locale::Ascii => Tradition::Ascii,
            _ if options.encoding == Encoding::Ascii => Tradition::Ascii,
            Locale::Unicode | Locale::Turkish => Tradition::Glibc,
            Locale::OwnTables => Tradition::OwnTables,
            Locale::OwnTablesLatin1 => Tradition::OwnTablesLatin1,
        };
        Self {
            chars,
            at: 0,
            token_start: 0,
            options,
            flags,
            rules: Rules { utf8, ..Rules::default() },
            folding: options.locale.folding(options.encoding),
            tradition,
            quoting: false,
            groups: 0,
            names: Vec::new(),
            parts,
            current: OpenGroup::new(Opening::Plain, 0, flags, 0, chars.len().min(30)),
            outer: Vec::new(),
            repeatable: None,
            large_classes: Vec::new(),
            class_work: Cell::new(0),
        }
    }
}

/// The control character of an escape that every dialect has.
pub fn control_escape(letter: char) -> Option<char> {
    Some(match letter {
        'a' => '\x07',
        'e' => '\x1B',
        'f' => '\x0C',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        _ => return None,
    })
}

/// Refuses `tree` if the highest group that it refers to, at the given place, does not exist.
pub fn check_reference(tree: Tree, highest: Option<(u32, usize)>) -> Parsed<Tree> {
    match highest {
        Some((group, at)) if group > tree.groups => {
            Err(ErrorKind::Reference.at(at, "a back reference names a group that does not exist"))
        }
        _ => Ok(tree),
    }
}
