//! Rewrites a pattern for one line into one that searches many, joined by line feeds.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::common::charset::members;
use crate::tree::look::{Edge, Look, Newline, WordChars};
use crate::tree::{EmptyMatch, Greed, Node, Quantifier, Rules, Tree, UNBOUNDED, Verb};

/// A tree for linear time that matches within every line that `tree` matches, and never across a line
/// feed, and whether it matches within no other line.
pub fn for_lines(tree: &Tree) -> Option<(Tree, bool)> {
    let may_match_less =
        &mut |node: &Node| matches!(node, Node::Approximate(..) | Node::Verb(Verb::Accept));
    if tree.root.contains(may_match_less) {
        return None;
    }
    let mut exact = tree.rules.empty == EmptyMatch::Allowed && !tree.rules.skip_crlf;
    let root = loosen(&tree.root, &mut exact);
    let rules = Rules { utf8: tree.rules.utf8, ..Rules::default() };
    Some((Tree { root, groups: 0, names: Vec::new(), rules }, exact))
}

fn within_line(mut class: ClassUnicode) -> Node {
    class.difference(&ClassUnicode::new([ClassUnicodeRange::new('\n', '\n')]));
    Node::Class(class.into())
}

fn loosen(node: &Node, exact: &mut bool) -> Node {
    node.without_groups(&mut |node| {
        let looser = match node {
            Node::Char('\n') => return Some(Node::fail()),
            Node::Class(set) if set.contains('\n') => {
                return Some(within_line(set.class().clone()));
            }
            Node::Look(look) => match for_lines_look(*look) {
                Some(look) => return Some(Node::Look(look)),
                None => Node::Empty,
            },
            Node::Repeat(body, quantifier) if quantifier.greed == Greed::Possessive => {
                loosen(body, exact).repeat(Quantifier { greed: Greed::Greedy, ..*quantifier })
            }
            Node::Atomic(body) | Node::ScriptRun(body) => loosen(body, exact),
            Node::Around(around, branches) if around.atomic => {
                let mut is_kept = true;
                let branches = branches.iter().map(|branch| loosen(branch, &mut is_kept)).collect();
                if is_kept {
                    return Some(Node::Around(*around, branches));
                }
                Node::Empty
            }
            Node::Around(..) | Node::InGroup(..) | Node::Verb(_) | Node::Keep => Node::Empty,
            Node::BackRef(_)
            | Node::Conditional(_)
            | Node::Call(_)
            | Node::Grapheme(_)
            | Node::Folded(_)
            | Node::AnyByte
            | Node::Approximate(..) => {
                within_line(ClassUnicode::new([ClassUnicodeRange::new('\0', char::MAX)]))
                    .repeat(Quantifier::greedy(0, UNBOUNDED))
            }
            Node::Empty
            | Node::Char(_)
            | Node::Class(_)
            | Node::Concat(_)
            | Node::Alternate(_)
            | Node::Repeat(..)
            | Node::Group(..) => return None,
        };
        *exact = false;
        Some(looser)
    })
}

/// The test that holds in the joined lines just where `look` does in each.
fn for_lines_look(look: Look) -> Option<Look> {
    match look {
        Look::Start | Look::AfterLineFeed | Look::LineStart(Newline::Lf) => {
            Some(Look::AfterLineFeed)
        }
        Look::End | Look::LastLineEnd(Newline::Lf) | Look::LineEnd(Newline::Lf) => {
            Some(Look::LineEnd(Newline::Lf))
        }
        Look::Word(Edge::BoundaryOrTextEnd | Edge::NoBoundaryNorTextEnd, _)
        | Look::Word(_, WordChars::Segments) => None,
        Look::Word(..) => Some(look),
        _ => None,
    }
}

/// Whether every match of `node` takes or looks at a line break: so for `a\nb`, and not for `a\sb`.
pub fn needs_line_end(node: &Node) -> bool {
    match node {
        Node::Char(c) => matches!(c, '\n' | '\r'),
        Node::Class(set) => {
            set.contains('\n') && members(set.class()).all(|c| Newline::Any.is_single(c))
        }
        Node::Concat(parts) => parts.iter().any(needs_line_end),
        Node::Alternate(branches) => branches.iter().all(needs_line_end),
        Node::Around(around, branches) => !around.negated && branches.iter().all(needs_line_end),
        Node::Repeat(body, quantifier) => quantifier.min > 0 && needs_line_end(body),
        Node::Group(_, body) | Node::Atomic(body) => needs_line_end(body),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::testing::perl;

    #[test]
    fn what_it_has_to_leave_out_makes_it_inexact() {
        let is_exact = |source| for_lines(&perl(source)).map(|(_, is_exact)| is_exact);
        assert_eq!(is_exact(r"^a\s+b$"), Some(true));
        assert_eq!(is_exact("a(?=b)"), Some(true));
        assert_eq!(is_exact(r"(a)\1b"), Some(false));
        assert_eq!(is_exact("a(*ACCEPT)b"), None);
    }

    #[test]
    fn a_line_break_may_be_needed() {
        assert!(needs_line_end(&perl(r"a\nb").root));
        assert!(!needs_line_end(&perl(r"a\sb").root));
    }
}
