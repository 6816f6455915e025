//! What the planner needs to know about every pattern, gathered in one walk.
//!
//! `(a|b)+c` is regular, `a(?=b)` is only linear, and `(a)\1` is neither.

use super::width::Groups;
use crate::common::error::{ErrorKind, SyntaxError};
use crate::common::limits;
use crate::tree::look::{Look, Newline, WordChars};
use crate::tree::{EmptyMatch, Greed, Node, Side, Tree, Verb};
use crate::unicode::segment;

#[derive(Clone, Copy, Debug, Default)]
pub struct Facts {
    /// The number of elements once counted repeats of more than one character are written out.
    pub size: u64,
    /// The most copies of its body that one repeat has when it is written out.
    pub most_copies: u32,
    /// Every match starts at the start of the text.
    pub anchored: bool,
    /// Memoising keeps a search linear: what is left to match depends on the position alone.
    pub linear: bool,
    /// There is nothing but characters, anchors, groups, branches and ordinary repeats.
    pub regular: bool,
    /// It has more than characters, classes and branches.
    pub has_more_than_text: bool,

    pub has_lazy: bool,
    pub has_verbs: bool,
    pub has_calls: bool,
    pub has_resume: bool,
    /// It has `\K`, or `\C`, which can end a match inside a character.
    pub moves_start: bool,
    pub has_word_segments: bool,
    /// A match depends on the text before it, or on where the text starts.
    pub sees_behind: bool,
    /// It has a `^` or `$` that treats a line break at the very end unlike the others.
    pub sees_final_break: bool,
    pub has_look_behind: bool,
    pub approximate: bool,
}

impl Facts {
    /// Gathers the facts, and refuses a tree that no engine could run.
    pub fn of(tree: &Tree) -> Result<Self, SyntaxError> {
        let plain_rules = tree.rules.empty == EmptyMatch::Allowed;
        let mut facts = Self {
            linear: plain_rules,
            regular: plain_rules && !tree.rules.skip_crlf,
            ..Self::default()
        };
        facts.size = facts.visit(&tree.root);
        facts.anchored = is_anchored(&tree.root);
        if facts.has_calls {
            // Each called group is compiled once more.
            let groups = Groups::new(&tree.root);
            let mut called = Vec::new();
            tree.root.walk(|node| {
                called.extend(if let Node::Call(group) = node { Some(*group) } else { None })
            });
            called.sort_unstable();
            called.dedup();
            for group in called {
                if facts.size <= limits::EXPANDED_SIZE {
                    facts.size += facts.visit(groups.node(group));
                }
            }
        }
        if facts.size > limits::EXPANDED_SIZE {
            return Err(ErrorKind::TooLarge.at(
                0,
                "with its repeats written out the pattern has more than 10 million elements",
            ));
        }
        if facts.approximate {
            facts.check_approximate(&tree.root)?;
        }
        if facts.has_look_behind {
            facts.sees_behind = true;
            check_look_behinds(&tree.root)?;
        }
        Ok(facts)
    }

    fn check_approximate(&self, root: &Node) -> Result<(), SyntaxError> {
        fn deeper_than(node: &Node, room: usize) -> bool {
            match room.checked_sub(usize::from(matches!(node, Node::Approximate(..)))) {
                Some(room) => node.any_child(|child| deeper_than(child, room)),
                None => true,
            }
        }
        if !self.regular {
            return Err(ErrorKind::Syntax.at(0, "approximate matching cannot be combined with back references, look-around or other control of backtracking"));
        }
        if deeper_than(root, limits::APPROXIMATE_DEPTH) {
            return Err(ErrorKind::TooLarge.at(0, "approximate parts are nested more than 4 deep"));
        }
        Ok(())
    }

    /// Notes what `node` holds, and returns its size.
    fn visit(&mut self, node: &Node) -> u64 {
        self.has_more_than_text |= !node.is_single()
            && !matches!(node, Node::Empty | Node::Concat(_) | Node::Alternate(_));
        match node {
            Node::Char(_) | Node::Class(_) | Node::Empty => return 1,
            Node::Look(look) => {
                self.has_resume |= *look == Look::Resume;
                self.sees_final_break |= matches!(look, Look::LastLineEnd(_) | Look::LineStart(_));
                self.has_word_segments |= matches!(look, Look::Word(_, WordChars::Segments));
                self.sees_behind |= !matches!(
                    look,
                    Look::End | Look::LastLineEnd(Newline::Lf) | Look::LineEnd(Newline::Lf)
                );
            }
            Node::Concat(_) | Node::Alternate(_) | Node::Group(..) => {}
            Node::Repeat(_, quantifier) => {
                self.most_copies = self.most_copies.max(quantifier.copies());
                self.has_lazy |= quantifier.greed == Greed::Lazy;
                self.regular &= quantifier.greed != Greed::Possessive;
            }
            Node::Approximate(..) => self.approximate = true,
            Node::Around(around, _) => {
                self.has_look_behind |= around.side != Side::Ahead;
                self.regular = false;
                self.linear = self.linear && around.atomic;
            }
            Node::Atomic(_) | Node::Grapheme(_) | Node::Folded(_) => self.regular = false,
            Node::AnyByte | Node::Keep => (self.regular, self.moves_start) = (false, true),
            Node::BackRef(_)
            | Node::Conditional(_)
            | Node::InGroup(..)
            | Node::ScriptRun(_)
            | Node::Call(_)
            | Node::Verb(_) => {
                self.has_verbs |= matches!(node, Node::Verb(_));
                self.has_calls |= matches!(node, Node::Call(_));
                self.regular = false;
                self.linear = false;
            }
        }
        let mut size = 0_u64;
        node.any_child(|child| {
            size = size.saturating_add(if child.is_single() { 1 } else { self.visit(child) });
            false
        });
        match node {
            Node::Repeat(body, quantifier) if !body.is_single() => {
                size.saturating_add(1).saturating_mul(u64::from(quantifier.copies().max(1)))
            }
            Node::Concat(_) => size,
            _ => size.saturating_add(1),
        }
    }
}

/// Whether `node` can only match at the start of the text.
pub fn is_anchored(node: &Node) -> bool {
    match node {
        Node::Look(look) => *look == Look::Start,
        Node::Concat(parts) => is_anchored(&parts[0]),
        Node::Alternate(branches) => branches.iter().all(is_anchored),
        Node::Group(_, node) | Node::Atomic(node) => is_anchored(node),
        _ => false,
    }
}

/// Whether nothing can be said of the matches: `(*ACCEPT)` lets one end anywhere, and `\C` lets one
/// go on from inside a character.
pub fn is_unpredictable(root: &Node) -> bool {
    root.contains(&mut |node| matches!(node, Node::Verb(Verb::Accept) | Node::AnyByte))
}

/// The first construct that rules linear time out, in a user's words.
pub fn nonlinear_construct(root: &Node) -> Option<&'static str> {
    first_named(root, |node| match node {
        Node::BackRef(_) => Some("a back reference"),
        Node::Conditional(_) => Some("a conditional"),
        Node::InGroup(..) => Some("a search inside a group"),
        Node::ScriptRun(_) => Some("a script run"),
        Node::Call(_) => Some("recursion"),
        Node::Verb(_) => Some("a verb"),
        Node::Around(around, _) if !around.atomic => {
            Some("a look-around that can be entered again")
        }
        _ => None,
    })
}

/// The first construct that no automaton can follow, in a user's words.
pub fn irregular_construct(root: &Node) -> Option<&'static str> {
    nonlinear_construct(root).or_else(|| {
        first_named(root, |node| match node {
            Node::Around(..) => Some("a look-around"),
            Node::Atomic(_) => Some("an atomic group"),
            Node::Repeat(_, times) if times.greed == Greed::Possessive => {
                Some("a possessive repeat")
            }
            Node::Grapheme(_) => Some("\\X"),
            Node::Folded(_) => Some("letters that change in number with their case"),
            Node::Keep => Some("\\K"),
            _ => None,
        })
    })
}

fn first_named(root: &Node, name: fn(&Node) -> Option<&'static str>) -> Option<&'static str> {
    let mut found = None;
    root.contains(&mut |node| {
        found = name(node);
        found.is_some()
    });
    found
}

/// The most bytes before a position that matching on from it can read, combining marks aside.
pub fn reach_behind(root: &Node) -> usize {
    /// A test of the position reads one character, or CR and LF.
    const LOOK_BYTES: usize = 4;
    fn reach(node: &Node, groups: &mut Groups) -> usize {
        let mut inner = 0;
        node.any_child(|child| {
            inner = inner.max(reach(child, groups));
            false
        });
        match node {
            Node::Look(Look::Word(_, WordChars::Segments)) => 4 * (segment::WORD_CONTEXT + 1),
            Node::Around(around, branches) if around.side != Side::Ahead => {
                let widest = branches.iter().map(|branch| groups.width(branch).max).max();
                inner.saturating_add(4 * widest.unwrap_or(0) as usize)
            }
            _ => inner,
        }
    }
    reach(root, &mut Groups::new(root)).saturating_add(LOOK_BYTES)
}

fn check_look_behinds(root: &Node) -> Result<(), SyntaxError> {
    let mut groups = Groups::new(root);
    let mut too_long_at = None;
    root.walk(|node| match node {
        Node::Around(around, branches)
            if around.side != Side::Ahead
                && branches.iter().any(|branch| groups.width(branch).max > limits::LOOK_BEHIND) =>
        {
            too_long_at.get_or_insert(around.at_char as usize);
        }
        _ => {}
    });
    too_long_at.map_or(Ok(()), |at| {
        Err(ErrorKind::LookBehind.at(at, "a look-behind must have a bounded length"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::testing::perl;

    #[test]
    fn constructs_decide_what_is_regular_and_linear() {
        let kind = |source| Facts::of(&perl(source)).map(|facts| (facts.regular, facts.linear));
        assert_eq!(kind("(a|b)+c"), Ok((true, true)));
        assert_eq!(kind("a(?=b)"), Ok((false, true)));
        assert_eq!(kind(r"(a)\1"), Ok((false, false)));
    }

    #[test]
    fn the_construct_to_blame_is_named() {
        assert_eq!(irregular_construct(&perl("a(?=b)").root), Some("a look-around"));
        assert_eq!(nonlinear_construct(&perl("a(?=b)").root), None);
        assert_eq!(nonlinear_construct(&perl(r"(?=b)(a)\1").root), Some("a back reference"));
    }

    #[test]
    fn every_branch_must_be_anchored() {
        assert!(is_anchored(&perl("^a|(^b)c").root));
        assert!(!is_anchored(&perl("^a|b").root));
    }
}
