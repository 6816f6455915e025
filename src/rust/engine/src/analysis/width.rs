//! How many characters a node can match.

use crate::tree::{Node, Test, UNBOUNDED, Verb};

/// Bounds on the length of a match, in characters. `max` may be [`UNBOUNDED`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Width {
    pub min: u32,
    pub max: u32,
}

impl Width {
    const ZERO: Self = Self { min: 0, max: 0 };
    const ANY: Self = Self { min: 0, max: UNBOUNDED };

    pub fn is_fixed(self) -> bool {
        self.min == self.max && self.max != UNBOUNDED
    }

    fn then(self, next: Self) -> Self {
        Self { min: self.min.saturating_add(next.min), max: self.max.saturating_add(next.max) }
    }

    fn or(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The width of `node`, where a reference or call may match any length.
    pub fn of(node: &Node) -> Self {
        Self::measure(node, &mut |_| Self::ANY)
    }

    fn measure(node: &Node, of_group: &mut dyn FnMut(u32) -> Self) -> Self {
        match node {
            Node::Empty
            | Node::Look(_)
            | Node::Around(..)
            | Node::InGroup(..)
            | Node::Verb(_)
            | Node::Keep => Self::ZERO,
            Node::Char(_) | Node::Class(_) => Self { min: 1, max: 1 },
            Node::Grapheme(_) | Node::AnyByte => Self { min: 1, max: UNBOUNDED },
            // No character folds to more than three.
            Node::Folded(text) => {
                let max = text.chars().count() as u32;
                Self { min: max.div_ceil(3), max }
            }
            Node::Approximate(..) => Self::ANY,
            Node::Concat(parts) => {
                let reached = parts.iter().take_while(|part| {
                    !matches!(part, Node::Verb(Verb::Accept)) && !part.is_failure()
                });
                reached.fold(Self::ZERO, |sum, part| sum.then(Self::measure(part, of_group)))
            }
            Node::Alternate(branches) => branches
                .iter()
                .map(|branch| Self::measure(branch, of_group))
                .reduce(Self::or)
                .unwrap_or(Self::ZERO),
            Node::Repeat(node, quantifier) => {
                let once = Self::measure(node, of_group);
                Self {
                    min: once.min.saturating_mul(quantifier.min),
                    max: once.max.saturating_mul(quantifier.max),
                }
            }
            Node::Group(_, node) | Node::Atomic(node) | Node::ScriptRun(node) => {
                Self::measure(node, of_group)
            }
            Node::Conditional(choice) if matches!(choice.test, Test::Constant(false)) => Self::ZERO,
            Node::Conditional(choice) => {
                Self::measure(&choice.yes, of_group).or(Self::measure(&choice.no, of_group))
            }
            Node::BackRef(reference) => reference
                .groups
                .iter()
                .map(|&group| of_group(group))
                .reduce(Self::or)
                .unwrap_or(Self::ANY),
            Node::Call(group) => of_group(*group),
        }
    }
}

/// The groups of a tree by number, for following calls and references.
pub struct Groups<'n> {
    /// The first group with each number; 0 is the whole pattern.
    nodes: Vec<&'n Node>,
    widths: Vec<Option<Width>>,
    /// How many references are being followed, one inside another.
    depth: u32,
}

impl<'n> Groups<'n> {
    /// Each level adds a tree walk to the C stack.
    const MAX_DEPTH: u32 = 8;

    pub fn new(root: &'n Node) -> Self {
        let mut nodes = vec![root];
        root.walk(|node| {
            if matches!(node, Node::Group(number, _) if *number as usize == nodes.len()) {
                nodes.push(node);
            }
        });
        Self { widths: vec![None; nodes.len()], nodes, depth: 0 }
    }

    pub fn node(&self, group: u32) -> &'n Node {
        self.nodes[group as usize]
    }

    /// The width of a look-behind's branch, following its calls and references.
    pub fn width(&mut self, node: &Node) -> Width {
        Width::measure(node, &mut |group| {
            let index = group as usize;
            if self.widths[index].is_none() && self.depth < Self::MAX_DEPTH {
                // A group that reaches itself finds this provisional answer.
                self.widths[index] = Some(Width::ANY);
                self.depth += 1;
                self.widths[index] = Some(self.width(self.nodes[index]));
                self.depth -= 1;
            }
            self.widths[index].unwrap_or(Width::ANY)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::testing::perl;

    #[test]
    fn widths_count_characters() {
        assert_eq!(Width::of(&perl("é(?:b|cd){2}$").root), Width { min: 3, max: 5 });
        assert!(Width::of(&perl("ab|cd").root).is_fixed());
        assert!(!Width::of(&perl("a+").root).is_fixed());
    }

    #[test]
    fn only_groups_can_follow_a_call() {
        let tree = perl("(ab)(?1)");
        assert_eq!(Width::of(&tree.root).max, UNBOUNDED);
        assert_eq!(Groups::new(&tree.root).width(&tree.root), Width { min: 4, max: 4 });
    }
}
