//! What all dialects share: a cursor over the pattern, scoped flags, and the stack of open groups
//! that turns a dialect's tokens into a tree.

use std::cell::Cell;

use regex_syntax::hir::ClassUnicode;

use super::describe::{self, Part};
use super::{Encoding, Options};
use crate::charset::{CharSet, negated_if};
use crate::error::{ErrorKind, SyntaxError};
use crate::limits;
use crate::look::{Edge, Look, WordChars};
use crate::tree::{
    Around, Conditional, Edits, Node, Preference, Quantifier, Rules, Side, Test, Tree, UNBOUNDED,
};
use crate::unicode::case::Folding;
use crate::unicode::classes::{Named, Tradition};

pub type Parsed<T> = Result<T, SyntaxError>;

/// Classes with more ranges than this are shared when they recur.
const LARGE_CLASS: usize = 16;
/// A range that stays in memory, or goes through case folding or sorting, costs more than one copied.
pub const KEPT_RANGE_COST: usize = 16;

/// One piece of a pattern, with the dialect's spelling resolved.
pub enum Token {
    /// Something that a quantifier may follow.
    Atom(Node),
    /// Something that no quantifier may follow.
    Fixture(Node),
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
}

struct OpenGroup {
    opening: Opening,
    at_char: usize,
    outer_flags: Flags,
    /// The number of groups before its contents, which for a capture is its own number.
    groups_before: u32,
    most_groups: u32,
    branches: Vec<Node>,
    items: Vec<Node>,
    /// The depth of the deepest item so far.
    depth: u32,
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

impl OpenGroup {
    fn new(
        opening: Opening,
        at_char: usize,
        outer_flags: Flags,
        groups: u32,
        capacity: usize,
    ) -> Self {
        let items = Vec::with_capacity(capacity);
        Self {
            opening,
            at_char,
            outer_flags,
            groups_before: groups,
            most_groups: groups,
            branches: Vec::new(),
            items,
            depth: 0,
        }
    }

    fn end_branch(&mut self) {
        if let Opening::Conditional(test @ None) = &mut self.opening {
            *test = (!self.items.is_empty()).then(|| Test::Holds(self.items.remove(0)));
        }
        self.branches.push(Node::concat(std::mem::take(&mut self.items)));
    }

    fn into_node(mut self) -> Parsed<Node> {
        let keeps_branches = matches!(self.opening, Opening::Around(_) | Opening::Conditional(_));
        if keeps_branches || !self.branches.is_empty() {
            self.end_branch();
        }
        let Self { opening, mut branches, items, .. } = self;
        let body = |branches: Vec<Node>| {
            if branches.is_empty() { Node::concat(items) } else { Node::Alternate(branches) }
        };
        Ok(match opening {
            Opening::Plain | Opening::Implicit | Opening::BranchReset => body(branches),
            Opening::Capture(_) => Node::Group(self.groups_before, Box::new(body(branches))),
            Opening::Atomic => Node::Atomic(Box::new(body(branches))),
            Opening::Around(around) => Node::Around(around, branches),
            Opening::ScriptRun { atomic: false } => Node::ScriptRun(Box::new(body(branches))),
            Opening::ScriptRun { atomic: true } => {
                Node::ScriptRun(Box::new(Node::Atomic(Box::new(body(branches)))))
            }
            Opening::Conditional(Some(test)) if branches.len() <= 2 => {
                let no = branches.drain(1..).next().unwrap_or(Node::Empty);
                Node::Conditional(Box::new(Conditional { test, yes: Node::concat(branches), no }))
            }
            Opening::Conditional(_) => {
                return Err(ErrorKind::Syntax
                    .at(self.at_char, "a conditional group has more than two branches"));
            }
        })
    }
}

/// The cursor.
impl Parser<'_> {
    pub fn peek(&self) -> Option<char> {
        self.peek_at(0)
    }

    pub fn peek_at(&self, ahead: usize) -> Option<char> {
        self.chars.get(self.at + ahead).copied()
    }

    pub fn next(&mut self) -> Option<char> {
        self.next_if(|_| true)
    }

    pub fn next_if(&mut self, wanted: impl Fn(char) -> bool) -> Option<char> {
        self.peek().filter(|&c| wanted(c)).inspect(|_| self.at += 1)
    }

    pub fn eat(&mut self, wanted: char) -> bool {
        self.next_if(|c| c == wanted).is_some()
    }

    /// Whether the ASCII text `wanted` comes next.
    pub fn sees(&self, wanted: &str) -> bool {
        wanted
            .bytes()
            .enumerate()
            .all(|(ahead, byte)| self.peek_at(ahead) == Some(char::from(byte)))
    }

    pub fn eat_str(&mut self, wanted: &str) -> bool {
        let seen = self.sees(wanted);
        self.at += if seen { wanted.len() } else { 0 };
        seen
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        std::iter::from_fn(|| self.next_if(&wanted)).collect()
    }

    /// The text up to `close`, which is consumed too; `None` if it never comes.
    pub fn take_until(&mut self, close: char) -> Option<String> {
        let text = self.take_while(|c| c != close);
        self.eat(close).then_some(text)
    }

    /// A number of at most `max_digits` digits. One that overflows comes out above every limit.
    pub fn digits(&mut self, radix: u32, max_digits: usize) -> Option<u32> {
        let digits = std::iter::from_fn(|| self.next_if(|c| c.is_digit(radix))?.to_digit(radix));
        digits.take(max_digits).reduce(|number, digit| {
            number.saturating_mul(radix).saturating_add(digit).min(UNBOUNDED - 1)
        })
    }

    pub fn number(&mut self) -> Option<u32> {
        self.digits(10, usize::MAX)
    }

    /// An error that points at the current token.
    pub fn fail<T>(&self, kind: ErrorKind, reason: &'static str) -> Parsed<T> {
        Err(kind.at(self.token_start, reason))
    }

    /// The character after a backslash.
    pub fn escaped(&mut self) -> Parsed<char> {
        self.next().ok_or(ErrorKind::Escape.at(self.at - 1, "the pattern ends in a lone backslash"))
    }

    /// The next character inside a bracket expression.
    pub fn next_in_brackets(&mut self) -> Parsed<char> {
        self.next()
            .ok_or(ErrorKind::Bracket.at(self.token_start, "a bracket expression is never closed"))
    }

    /// The next character between `\Q` and `\E`, or `None` once the quoting has ended.
    pub fn next_quoted(&mut self) -> Option<char> {
        self.quoting = self.quoting && !self.eat_str("\\E");
        if self.quoting { self.next() } else { None }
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

/// Tokens under the current flags.
impl Parser<'_> {
    pub fn literal(&mut self, c: char) -> Token {
        if !self.flags.ignore_case || (c.is_ascii() && !c.is_ascii_alphabetic()) {
            return Token::Atom(Node::Char(c));
        }
        Token::Atom(self.folding.letter(c))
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
            self.fail(ErrorKind::TooLarge, "the pattern has too many large classes")
        }
    }

    /// Adds `class` to the named classes of a bracket expression.
    pub fn merge(&self, named: &mut ClassUnicode, class: &ClassUnicode) -> Parsed<()> {
        if named.ranges().is_empty() {
            named.clone_from(class);
            return Ok(());
        }
        named.union(class);
        self.spend(KEPT_RANGE_COST / 2 * named.ranges().len());
        self.check_work()
    }

    pub fn class(&mut self, class: ClassUnicode) -> Token {
        Token::Atom(self.class_node(class))
    }

    pub fn named_class(&self, named: Named, negated: bool) -> ClassUnicode {
        negated_if(negated, named.class(self.tradition).clone())
    }

    /// A POSIX class in brackets, where ignoring case makes `upper` and `lower` mean any letter.
    pub fn posix_class(&self, named: Named, negated: bool) -> ClassUnicode {
        let either_case = self.flags.ignore_case && matches!(named, Named::Upper | Named::Lower);
        self.named_class(if either_case { Named::Alpha } else { named }, negated)
    }

    /// Adds the other cases of the members, if case is ignored here.
    pub fn fold(&self, mut class: ClassUnicode) -> ClassUnicode {
        if self.flags.ignore_case {
            self.spend(if class.is_ascii() { 0 } else { 1000 * KEPT_RANGE_COST });
            self.folding.close(&mut class);
        }
        class
    }

    pub fn word_edge(&self, edge: Edge) -> Node {
        let chars = match self.tradition {
            _ if self.flags.word_segments => WordChars::Segments,
            _ if self.options.encoding == Encoding::Ascii => WordChars::Ascii,
            Tradition::Ascii => WordChars::Ascii,
            Tradition::Glibc => WordChars::Posix,
            Tradition::Pcre => WordChars::LettersAndNumbers,
            Tradition::Icu => WordChars::Unicode,
        };
        Node::Look(Look::Word(edge, chars))
    }

    pub fn back_reference(&self, groups: Vec<u32>, unset_is_empty: bool) -> Token {
        let folding = self.flags.ignore_case.then_some(self.folding);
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

/// The tree builder.
impl<'p> Parser<'p> {
    /// A parser with the C library's classes and case, which Perl and ICU then replace.
    pub fn new(
        chars: &'p [char],
        options: Options,
        utf8: bool,
        parts: Option<&'p mut Vec<Part>>,
    ) -> Self {
        let flags = Flags { ignore_case: options.ignore_case, ..Flags::default() };
        let ascii = options.c_locale || options.encoding == Encoding::Ascii;
        Self {
            chars,
            at: 0,
            token_start: 0,
            options,
            flags,
            rules: Rules { utf8, ..Rules::default() },
            folding: if ascii { Folding::Ascii } else { Folding::UpperLower },
            tradition: if ascii { Tradition::Ascii } else { Tradition::Glibc },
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

    /// Whether a `)` here would close a group.
    pub fn in_group(&self) -> bool {
        self.outer
            .iter()
            .chain([&self.current])
            .skip(1)
            .any(|group| !matches!(group.opening, Opening::Implicit))
    }

    pub fn in_look_around(&self) -> bool {
        self.outer
            .iter()
            .chain([&self.current])
            .any(|group| matches!(group.opening, Opening::Around(_)))
    }

    /// Whether a quantifier here has something to repeat.
    pub fn can_repeat(&self) -> bool {
        self.repeatable.is_some()
    }

    /// Whether a conditional group is waiting for the look-around that is its test.
    pub fn awaits_test(&self) -> bool {
        matches!(self.current.opening, Opening::Conditional(None)) && self.current.items.is_empty()
    }

    /// Whether the innermost open group is a `DEFINE`, or another test known to fail.
    pub fn in_definitions(&self) -> bool {
        matches!(self.current.opening, Opening::Conditional(Some(Test::Constant(false))))
    }

    /// Builds the tree from the tokens that `next_token` reads.
    pub fn run(&mut self, mut next_token: impl FnMut(&mut Self) -> Parsed<Token>) -> Parsed<Tree> {
        loop {
            self.token_start = self.at;
            let token = next_token(self)?;
            if let Some(parts) = &mut self.parts {
                let source = &self.chars[self.token_start..self.at];
                describe::note(parts, source, &token, self.outer.len(), self.groups);
            }
            self.check_work()?;
            match token {
                Token::Atom(node @ Node::Char(_)) => {
                    self.push(node, Some(0));
                    self.push_plain_text();
                }
                Token::Atom(node) => self.push(node, Some(0)),
                Token::Fixture(node) => self.push(node, None),
                Token::Open(opening, flags) => self.open_group(opening, flags)?,
                Token::Close if self.in_group() => {
                    self.close_implicit_groups()?;
                    self.close_group()?;
                }
                Token::Close => {
                    return self.fail(
                        ErrorKind::Parenthesis,
                        "a closing parenthesis has no group to close",
                    );
                }
                Token::Or => self.next_branch()?,
                Token::Quantifier(quantifier) if self.rules.preference == Preference::Longest => {
                    self.wrap_last(|node| super::extended::repeat(node, quantifier))?;
                }
                Token::Quantifier(quantifier) => self.wrap_last(|node| node.repeat(quantifier))?,
                Token::Approximate(quantifier, edits) => {
                    self.wrap_last(|node| {
                        Node::Approximate(Box::new(node.repeat(quantifier)), Box::new(edits))
                    })?;
                }
                Token::Flags(flags) => (self.flags, self.repeatable) = (flags, None),
                Token::Ignored => {}
                Token::End => return self.finish(),
            }
        }
    }

    fn push(&mut self, node: Node, repeatable: Option<u32>) {
        self.current.items.push(node);
        self.current.depth = self.current.depth.max(repeatable.unwrap_or(0));
        self.repeatable = repeatable;
    }

    /// After a literal character, letters and digits are literal in every dialect. Taking them
    /// here spares most of a typical pattern the tokenizer. Benchmark: `loop-new-patterns`.
    fn push_plain_text(&mut self) {
        if !self.flags.ignore_case && self.parts.is_none() {
            let rest = &self.chars[self.at..];
            let plain = &rest[..rest.iter().take_while(|c| c.is_ascii_alphanumeric()).count()];
            self.current.items.extend(plain.iter().map(|&c| Node::Char(c)));
            self.at += plain.len();
        }
    }

    fn check_depth(&self, depth: u32) -> Parsed<()> {
        if depth as usize + self.outer.len() < limits::NESTING as usize {
            return Ok(());
        }
        self.fail(ErrorKind::TooLarge, "groups and quantifiers are nested more than 500 deep")
    }

    /// Applies a quantifier to the last item, or to the empty string if there is none to repeat.
    fn wrap_last(&mut self, wrap: impl FnOnce(Node) -> Node) -> Parsed<()> {
        let last = self.repeatable.and_then(|_| self.current.items.pop()).unwrap_or(Node::Empty);
        // A group and its quantifier count as one level.
        let depth = self.repeatable.unwrap_or(0);
        let stacked = matches!(last, Node::Repeat(..) | Node::Approximate(..));
        if stacked {
            self.check_depth(depth)?;
        }
        self.push(wrap(last), Some(depth + u32::from(stacked)));
        Ok(())
    }

    fn open_group(&mut self, opening: Opening, flags: Flags) -> Parsed<()> {
        self.check_depth(0)?;
        if let Opening::Capture(name) = &opening {
            if self.groups == limits::GROUPS {
                return self
                    .fail(ErrorKind::TooLarge, "the pattern has more than a million groups");
            }
            self.groups += 1;
            self.names.extend(name.clone().map(|name| (name, self.groups)));
        }
        let group = OpenGroup::new(opening, self.token_start, self.flags, self.groups, 0);
        self.outer.push(std::mem::replace(&mut self.current, group));
        (self.flags, self.repeatable) = (flags, None);
        Ok(())
    }

    /// Nests the items of a branch to the right, so that POSIX's rules serve the first one first.
    fn associate(&mut self) -> Parsed<()> {
        if !self.flags.right_associative {
            return Ok(());
        }
        let mut nested = Vec::new();
        while let Some(item) = self.current.items.pop() {
            if !item.is_single() && nested.len() > 1 {
                self.check_depth(self.current.depth)?;
                self.current.depth += 1;
                nested = vec![Node::Concat(nested.into_iter().rev().collect())];
            }
            nested.push(item);
        }
        self.current.items.extend(nested.into_iter().rev());
        Ok(())
    }

    fn next_branch(&mut self) -> Parsed<()> {
        self.associate()?;
        self.current.end_branch();
        self.repeatable = None;
        if matches!(self.current.opening, Opening::BranchReset) {
            self.current.most_groups = self.current.most_groups.max(self.groups);
            self.groups = self.current.groups_before;
        }
        Ok(())
    }

    fn close_group(&mut self) -> Parsed<()> {
        self.associate()?;
        let Some(parent) = self.outer.pop() else { return Ok(()) };
        let group = std::mem::replace(&mut self.current, parent);
        (self.flags, self.groups) = (group.outer_flags, self.groups.max(group.most_groups));
        let (depth, is_test) = (group.depth + 1, self.awaits_test());
        self.push(group.into_node()?, Some(depth));
        if is_test {
            self.repeatable = None;
        }
        Ok(())
    }

    fn close_implicit_groups(&mut self) -> Parsed<()> {
        while matches!(self.current.opening, Opening::Implicit) {
            self.close_group()?;
        }
        Ok(())
    }

    fn finish(&mut self) -> Parsed<Tree> {
        self.close_implicit_groups()?;
        if !self.outer.is_empty() {
            return Err(ErrorKind::Parenthesis.at(self.current.at_char, "a group is never closed"));
        }
        let whole = std::mem::replace(
            &mut self.current,
            OpenGroup::new(Opening::Plain, 0, self.flags, 0, 0),
        );
        let groups = std::mem::take(&mut self.groups);
        Ok(Tree {
            root: whole.into_node()?,
            groups,
            names: std::mem::take(&mut self.names),
            rules: self.rules,
        })
    }
}
