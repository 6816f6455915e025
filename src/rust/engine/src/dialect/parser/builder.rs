//! Turning a dialect's tokens into a tree. Open groups wait on a stack of their own, so deep nesting
//! never deepens the call stack.

use super::{Flags, Opening, Parsed, Parser, Token, describe, letter};
use crate::common::error::ErrorKind;
use crate::common::limits;
use crate::dialect::options::Dialect;
use crate::tree::{Conditional, Greed, Node, Preference, Quantifier, Test, Tree};

pub(super) struct OpenGroup {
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

impl OpenGroup {
    pub(super) fn new(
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
            Opening::InGroup(groups) => Node::InGroup(groups.into(), Box::new(body(branches))),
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

impl Parser<'_> {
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
            .any(|group| matches!(group.opening, Opening::Around(_) | Opening::InGroup(_)))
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
                Token::Atom(Node::Char(first)) => self.push_text(first),
                Token::Atom(node) if self.has_read_caseless_letter() => {
                    self.push_caseless_text(node)
                }
                Token::Atom(node) => self.push(node, Some(0)),
                Token::Phrase(Node::Concat(parts), _) => {
                    parts.into_iter().for_each(|part| self.push(part, None))
                }
                Token::Fixture(node) | Token::Phrase(node, _) => self.push(node, None),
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
                    self.wrap_last(|node| posix_repeat(node, quantifier))?;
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
    fn push_text(&mut self, first: char) {
        let rest = &self.chars[self.at..];
        let is_plain = !self.flags.ignore_case && self.parts.is_none();
        let count = rest.iter().take_while(|c| is_plain && c.is_ascii_alphanumeric()).count();
        let text = std::iter::once(&first).chain(&rest[..count]);
        self.current.items.extend(text.map(|&c| Node::Char(c)));
        self.at += count;
        self.repeatable = Some(0);
    }

    /// ICU is left out, since it folds several letters together.
    fn has_read_caseless_letter(&self) -> bool {
        let token = &self.chars[self.token_start..self.at];
        self.flags.ignore_case
            && matches!(token, [only] if only.is_ascii_alphabetic())
            && self.options.dialect != Dialect::Icu
            && self.parts.is_none()
    }

    /// The same as [`Self::push_text`] where case is ignored. Benchmark: `names-once`.
    fn push_caseless_text(&mut self, first: Node) {
        self.push(first, Some(0));
        while let Some(c) = self.next_if(|c| c.is_ascii_alphabetic()) {
            self.current.items.push(letter(self.current_folding(), c));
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
        self.flags = flags;
        self.repeatable = None;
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
        self.flags = group.outer_flags;
        self.groups = self.groups.max(group.most_groups);
        let depth = group.depth + 1;
        let is_test = self.awaits_test();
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

/// A quantified node under POSIX's rules. In base R a lazy repeat that takes nothing still sets the groups that
/// could have matched nothing.
fn posix_repeat(node: Node, quantifier: Quantifier) -> Node {
    fn empty_match(node: &Node) -> Option<Node> {
        match node {
            Node::Empty => Some(Node::Empty),
            Node::Group(number, body) => Some(Node::Group(*number, Box::new(empty_match(body)?))),
            Node::Concat(parts) => {
                parts.iter().map(empty_match).collect::<Option<_>>().map(Node::Concat)
            }
            Node::Alternate(branches) => branches.iter().find_map(empty_match),
            Node::Repeat(
                _,
                Quantifier { min: 0, greed: Greed::Lazy, .. } | Quantifier { max: 0, .. },
            ) => Some(Node::Empty),
            Node::Repeat(body, quantifier) => {
                empty_match(body).or((quantifier.min == 0).then_some(Node::Empty))
            }
            _ => None,
        }
    }
    let skippable = quantifier.greed == Greed::Lazy
        && quantifier.min == 0
        && quantifier.max > 0
        && matches!(node, Node::Group(..));
    match skippable.then(|| empty_match(&node)).flatten() {
        Some(groups) => Node::Concat(vec![groups, node.repeat(quantifier)]),
        None => node.repeat(quantifier),
    }
}
