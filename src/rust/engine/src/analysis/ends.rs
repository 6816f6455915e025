//! Whether every match of a pattern touches an end of the text, as for `\s+$` and not for `a$|b`.

use super::facts::is_anchored;
use crate::tree::Node;
use crate::tree::look::Look;

/// Where in the text a pattern can match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ends {
    Anywhere,
    /// Only at the far end.
    Far,
    /// At either end.
    Either,
}

impl Ends {
    pub fn of(root: &Node) -> Self {
        match root {
            _ if is_anchored(root) => Self::Anywhere,
            _ if touches_end(root, false) => Self::Far,
            _ if touches_end(root, true) => Self::Either,
            _ => Self::Anywhere,
        }
    }
}

fn touches_end(node: &Node, start_counts: bool) -> bool {
    match node {
        _ if start_counts && is_anchored(node) => true,
        Node::Look(look) => matches!(look, Look::End | Look::LastLineEnd(_)),
        Node::Concat(parts) => parts.last().is_some_and(|last| touches_end(last, false)),
        Node::Alternate(branches) => {
            branches.iter().all(|branch| touches_end(branch, start_counts))
        }
        Node::Group(_, inner) => touches_end(inner, start_counts),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::testing::perl;

    #[test]
    fn every_branch_must_touch_an_end() {
        let ends = |source| Ends::of(&perl(source).root);
        assert_eq!(ends(r"\s+$"), Ends::Far);
        assert_eq!(ends(r"^\s+|\s+$"), Ends::Either);
        assert_eq!(ends("a$|b"), Ends::Anywhere);
    }
}
