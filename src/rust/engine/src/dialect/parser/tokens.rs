//! Making tokens under the flags in force, and bounding the work that large classes cost.

use std::cell::RefCell;
use std::sync::LazyLock;

use once_cell::sync::OnceCell;
use regex_syntax::hir::ClassUnicode;

use super::{AsciiOnly, KEPT_RANGE_COST, Opening, Parsed, Parser, Token};
use crate::common::charset::{CharSet, class_of_chars, every_char, negated_if, union};
use crate::common::error::ErrorKind;
use crate::common::limits;
use crate::dialect::options::Encoding;
use crate::tree::look::{Edge, Look, WordChars};
use crate::tree::{Around, Node, Side};
use crate::unicode::case::Folding;
use crate::unicode::classes::{Named, Tradition};

/// Classes with more ranges than this are shared when they recur.
pub const LARGE_CLASS: usize = 16;

thread_local! {
    /// The latest letter beyond ASCII that fell in each place. An alphabet fits.
    static LETTERS: RefCell<[Option<(Folding, char, Node)>; 128]> = const { RefCell::new([const { None }; 128]) };
}

/// The node that matches `c` in any case. Patterns share them, or a dictionary would be mostly classes.
pub fn letter(folding: Folding, c: char) -> Node {
    static SHARED: [[OnceCell<Node>; 26]; 2] = [const { [const { OnceCell::new() }; 26] }; 2];
    let build = || match folding.variants(c) {
        alone if alone.literal().is_some() => Node::Char(c),
        variants => Node::Class(variants.into()),
    };
    if !c.is_ascii_alphabetic() || !folding.pairs_ascii_plainly() {
        return LETTERS.with_borrow_mut(|letters| {
            let place = &mut letters[c as usize % letters.len()];
            place.take_if(|known| (known.0, known.1) != (folding, c));
            place.get_or_insert_with(|| (folding, c, build())).2.clone()
        });
    }
    let unicode = matches!(folding, Folding::Simple | Folding::Full);
    SHARED[usize::from(unicode)][c.to_ascii_lowercase() as usize - usize::from(b'a')]
        .get_or_init(build)
        .clone()
}

/// What `.` means where it takes line breaks too. All patterns share its set.
pub fn any_char() -> Node {
    static SHARED: LazyLock<CharSet> = LazyLock::new(|| every_char().into());
    Node::Class(SHARED.clone())
}

/// The same for anything but a line feed.
pub fn any_char_but_lf() -> Node {
    static SHARED: LazyLock<CharSet> =
        LazyLock::new(|| negated_if(true, class_of_chars(['\n'])).into());
    Node::Class(SHARED.clone())
}

impl Parser<'_> {
    pub(super) fn current_folding(&self) -> Folding {
        let restricted = self.flags.restricted_case && self.folding != Folding::Ascii;
        if restricted { Folding::Restricted } else { self.folding }
    }

    pub fn literal(&mut self, c: char) -> Token {
        if !self.flags.ignore_case || (c.is_ascii() && !c.is_ascii_alphabetic()) {
            return Token::Atom(Node::Char(c));
        }
        Token::Atom(letter(self.current_folding(), c))
    }

    /// The node for a finished class.
    pub fn class_node(&mut self, class: ClassUnicode) -> Node {
        match class.ranges() {
            [only] if only.start() == only.end() => return Node::Char(only.start()),
            ranges if ranges.len() <= LARGE_CLASS => return Node::Class(class.into()),
            _ => {}
        }
        self.spend(class.ranges().len());
        if let Some(known) =
            self.large_classes.iter().rev().take(32).find(|known| *known.class() == class)
        {
            return Node::Class(known.clone());
        }
        self.spend(KEPT_RANGE_COST * class.ranges().len());
        let set = CharSet::from(class);
        self.large_classes.push(set.clone());
        Node::Class(set)
    }

    pub fn spend(&self, ranges: usize) {
        self.class_work.set(self.class_work.get().saturating_add(ranges));
    }

    pub fn check_work(&self) -> Parsed<()> {
        if self.class_work.get() <= limits::CLASS_WORK {
            Ok(())
        } else {
            self.fail(
                ErrorKind::TooLarge,
                "the pattern has too many large classes or lists of groups",
            )
        }
    }

    /// Adds `class` to the named classes of a bracket expression.
    pub fn merge(&self, named: &mut ClassUnicode, class: &ClassUnicode) -> Parsed<()> {
        if named.ranges().is_empty() {
            named.clone_from(class);
            return Ok(());
        }
        *named = union(std::mem::replace(named, ClassUnicode::empty()), class);
        self.spend(KEPT_RANGE_COST / 2 * named.ranges().len());
        self.check_work()
    }

    pub fn class(&mut self, class: ClassUnicode) -> Token {
        Token::Atom(self.class_node(class))
    }

    pub fn named_class(&self, named: Named, negated: bool) -> ClassUnicode {
        negated_if(negated, named.class(self.tradition))
    }

    /// A POSIX class in brackets. Ignoring case makes `upper` and `lower` mean any letter, except
    /// under `(*UCP)`.
    pub fn posix_class(&self, named: Named, negated: bool) -> ClassUnicode {
        let AsciiOnly { posix, posix_digits, .. } = self.flags.ascii_only;
        let ascii = posix || (posix_digits && matches!(named, Named::Digit | Named::Xdigit));
        let tradition = if ascii { Tradition::Ascii } else { self.tradition };
        let either_case = self.flags.ignore_case
            && matches!(named, Named::Upper | Named::Lower)
            && !matches!(tradition, Tradition::Pcre | Tradition::OlderPcre);
        negated_if(negated, if either_case { Named::Alpha } else { named }.class(tradition))
    }

    /// Adds the other cases of the members, if case is ignored here.
    pub fn fold(&self, mut class: ClassUnicode) -> ClassUnicode {
        if self.flags.ignore_case {
            self.spend(if class.is_ascii() { 0 } else { 1000 * KEPT_RANGE_COST });
            self.current_folding().close(&mut class);
        }
        class
    }

    pub fn word_edge(&self, edge: Edge) -> Node {
        let chars = match self.tradition {
            _ if self.flags.word_segments => WordChars::Segments,
            _ if self.options.encoding == Encoding::Ascii => WordChars::Ascii,
            _ if self.flags.ascii_only.word => WordChars::Ascii,
            Tradition::Ascii => WordChars::Ascii,
            Tradition::Glibc => WordChars::Posix,
            Tradition::OwnTables | Tradition::OwnTablesLatin1 => WordChars::OwnTables,
            Tradition::Bytes(rules) => WordChars::Bytes(rules),
            Tradition::Pcre => WordChars::Perl,
            Tradition::OlderPcre => WordChars::LettersAndNumbers,
            Tradition::Icu => WordChars::Unicode,
        };
        Node::Look(Look::Word(edge, chars))
    }

    pub fn back_reference(&self, groups: Vec<u32>, unset_is_empty: bool) -> Token {
        let folding = self.flags.ignore_case.then(|| self.current_folding());
        Token::Atom(Node::BackRef(Box::new(crate::tree::BackRef {
            groups,
            folding,
            unset_is_empty,
        })))
    }

    pub fn open(&self, opening: Opening) -> Token {
        Token::Open(opening, self.flags)
    }

    pub fn open_around(&self, side: Side, negated: bool, atomic: bool) -> Token {
        self.open(Opening::Around(Around {
            side,
            negated,
            atomic,
            at_char: self.token_start as u32,
        }))
    }

    pub fn bounds(&self, min: u32, max: u32) -> Parsed<(u32, u32)> {
        if min > max {
            self.fail(ErrorKind::BoundOrder, "the lower bound is above the upper bound")
        } else {
            Ok((min, max))
        }
    }
}
