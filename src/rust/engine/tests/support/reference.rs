//! A deliberately plain matcher: it walks the unsimplified tree recursively and is never clever.

use std::cell::Cell;

use rsregex_engine::tree::{
    EmptyMatch, Greed, Node, Preference, Quantifier, Side, Test, Tree, UNBOUNDED,
};
use rsregex_engine::{Span, Text};

/// The whole match, then each group.
pub type Groups = Vec<Option<Span>>;
type Next<'a> = &'a dyn Fn(usize, &Groups) -> Option<Groups>;

/// The pattern needs a construct, or more steps, than this matcher offers.
#[derive(Debug)]
pub struct Declined;

struct Matcher<'a> {
    tree: &'a Tree,
    text: Text<'a>,
    resume: usize,
    steps_left: Cell<u32>,
    depth: Cell<u32>,
    /// Where the innermost look-around hides the rest of the text.
    fence: Cell<usize>,
}

pub fn find(tree: &Tree, text: Text, from: usize) -> Result<Option<Groups>, Declined> {
    let unusual_rules = tree.rules.skip_crlf || tree.rules.empty != EmptyMatch::Allowed;
    if unusual_rules || is_approximate(&tree.root) {
        return Err(Declined);
    }
    let matcher = Matcher {
        tree,
        text,
        resume: from,
        steps_left: Cell::new(100_000),
        depth: Cell::new(0),
        fence: Cell::new(usize::MAX),
    };
    let found = matcher.positions(from, text.bytes.len()).find_map(|start| {
        let mut groups = vec![None; tree.groups as usize + 1];
        groups[0] = Some(Span { start, end: start });
        matcher.node(&tree.root, start, &groups, &|end, groups| {
            Some(with(groups, 0, groups[0].unwrap().start, end))
        })
    });
    let found = found.map(|mut groups| {
        if tree.rules.preference == Preference::Longest && is_plain_posix(&tree.root) {
            let span = groups[0].unwrap();
            groups[1..].fill(None);
            matcher.place(&tree.root, span.start, span.end, &mut groups);
        }
        groups
    });
    if matcher.steps_left.get() == 0 { Err(Declined) } else { Ok(found) }
}

fn with(groups: &Groups, number: usize, start: usize, end: usize) -> Groups {
    let mut groups = groups.clone();
    groups[number] = Some(Span { start, end });
    groups
}

fn children(node: &Node) -> Vec<&Node> {
    match node {
        Node::Concat(nodes) | Node::Alternate(nodes) | Node::Around(_, nodes) => {
            nodes.iter().collect()
        }
        Node::Repeat(node, _) | Node::Group(_, node) | Node::Atomic(node) => vec![node],
        _ => Vec::new(),
    }
}

/// One approximate part changes how the whole match is chosen, even where no path enters it.
fn is_approximate(node: &Node) -> bool {
    matches!(node, Node::Approximate(..)) || children(node).into_iter().any(is_approximate)
}

fn is_plain_posix(node: &Node) -> bool {
    !matches!(
        node,
        Node::BackRef(_)
            | Node::Around(..)
            | Node::Repeat(_, Quantifier { greed: Greed::Lazy, .. })
    ) && children(node).into_iter().all(is_plain_posix)
}

fn can_take_text(node: &Node) -> bool {
    match node {
        Node::Repeat(_, Quantifier { max: 0, .. }) => false,
        _ => {
            matches!(node, Node::Char(_) | Node::Class(_))
                || children(node).into_iter().any(can_take_text)
        }
    }
}

fn unset_groups(node: &Node, groups: &mut Groups) {
    if let Node::Group(number, _) = node {
        groups[*number as usize] = None;
    }
    children(node).into_iter().for_each(|child| unset_groups(child, groups));
}

impl Matcher<'_> {
    fn positions(&self, from: usize, to: usize) -> impl DoubleEndedIterator<Item = usize> {
        (from..=to).filter(|&at| {
            !self.text.is_wide() || self.text.bytes.get(at).is_none_or(|byte| byte & 0xC0 != 0x80)
        })
    }

    fn decline(&self) -> Option<Groups> {
        self.steps_left.set(0);
        None
    }

    /// The preferred of two ways to go on.
    fn either(
        &self,
        first: Option<Groups>,
        second: impl FnOnce() -> Option<Groups>,
    ) -> Option<Groups> {
        let end = |found: &Option<Groups>| found.as_ref().map(|groups| groups[0].unwrap().end);
        if first.is_some() && self.tree.rules.preference == Preference::First {
            return first;
        }
        let second = second();
        if end(&second) > end(&first) { second } else { first }
    }

    fn node(&self, node: &Node, at: usize, groups: &Groups, next: Next) -> Option<Groups> {
        if self.steps_left.get() == 0 || self.depth.get() > 400 {
            return self.decline();
        }
        self.steps_left.set(self.steps_left.get() - 1);
        self.depth.set(self.depth.get() + 1);
        let found = self.step(node, at, groups, next);
        self.depth.set(self.depth.get() - 1);
        found
    }

    fn step(&self, node: &Node, at: usize, groups: &Groups, next: Next) -> Option<Groups> {
        let one_char = |wanted: &dyn Fn(char) -> bool| {
            self.text
                .char_at(at)
                .filter(|&(c, _)| wanted(c) && at < self.fence.get())
                .and_then(|(_, width)| next(at + width, groups))
        };
        match node {
            Node::Empty => next(at, groups),
            Node::Char(wanted) => one_char(&|c| c == *wanted),
            Node::Class(set) => one_char(&|c| {
                set.class().iter().any(|range| range.start() <= c && c <= range.end())
            }),
            Node::Look(look) => look.holds(self.text, at, self.resume).then(|| next(at, groups))?,
            Node::Concat(parts) => self.sequence(parts, at, groups, next),
            Node::Alternate(branches) => branches.iter().fold(None, |best, branch| {
                self.either(best, || self.node(branch, at, groups, next))
            }),
            Node::Repeat(body, quantifier) if quantifier.greed == Greed::Possessive => {
                self.atomic(at, next, |done| self.repeat(body, *quantifier, 0, at, groups, done))
            }
            Node::Repeat(body, quantifier) => self.repeat(body, *quantifier, 0, at, groups, next),
            Node::Group(number, body) => self.node(body, at, groups, &|end, groups| {
                next(end, &with(groups, *number as usize, at, end))
            }),
            Node::Atomic(body) => self.atomic(at, next, |done| self.node(body, at, groups, done)),
            Node::Around(around, branches) if around.atomic => {
                match self.look_around(around.side, branches, at, groups) {
                    Some(groups) if !around.negated => next(at, &groups),
                    None if around.negated => next(at, groups),
                    _ => None,
                }
            }
            Node::BackRef(reference) => {
                match reference.groups.iter().find_map(|&group| {
                    groups[group as usize]
                        .map(|span| Span { end: if group == 0 { at } else { span.end }, ..span })
                }) {
                    None => reference.unset_is_empty.then(|| next(at, groups))?,
                    Some(span) => match reference.folding {
                        Some(folding) => {
                            let captured = self.text.slice(span.range());
                            let compared = folding.match_at(captured, self.text, at);
                            compared.is_same.then(|| next(compared.reached, groups))?
                        }
                        None => self.text.bytes[at..]
                            .starts_with(&self.text.bytes[span.range()])
                            .then(|| next(at + span.range().len(), groups))?,
                    },
                }
            }
            Node::Conditional(choice) => match &choice.test {
                Test::Set(numbers)
                    if numbers.iter().any(|&number| groups[number as usize].is_some()) =>
                {
                    self.node(&choice.yes, at, groups, next)
                }
                Test::Set(_) => self.node(&choice.no, at, groups, next),
                _ => self.decline(),
            },

            Node::Keep => next(at, &with(groups, 0, at, at)),
            _ => self.decline(),
        }
    }

    fn sequence(&self, parts: &[Node], at: usize, groups: &Groups, next: Next) -> Option<Groups> {
        match parts.split_first() {
            None => next(at, groups),
            Some((first, rest)) => {
                self.node(first, at, groups, &|at, groups| self.sequence(rest, at, groups, next))
            }
        }
    }

    fn atomic(
        &self,
        at: usize,
        next: Next,
        body: impl FnOnce(Next) -> Option<Groups>,
    ) -> Option<Groups> {
        let end = Cell::new(at);
        let groups = body(&|at, groups| {
            end.set(at);
            Some(groups.clone())
        })?;
        next(end.get(), &groups)
    }

    fn repeat(
        &self,
        body: &Node,
        quantifier: Quantifier,
        done: u32,
        at: usize,
        groups: &Groups,
        next: Next,
    ) -> Option<Groups> {
        let again = || {
            let mut groups = groups.clone();
            if self.tree.rules.preference == Preference::Longest && quantifier.max > 1 {
                unset_groups(
                    if let Node::Group(_, inner) = body { inner } else { body },
                    &mut groups,
                );
            }
            self.node(body, at, &groups, &|end, groups| {
                let idle = end == at && quantifier.max == UNBOUNDED && done + 1 >= quantifier.min;
                if idle {
                    next(end, groups)
                } else {
                    self.repeat(body, quantifier, done + 1, end, groups, next)
                }
            })
        };
        match quantifier.greed {
            _ if done < quantifier.min => again(),
            _ if done == quantifier.max => next(at, groups),
            Greed::Lazy => next(at, groups).or_else(again),
            _ => self.either(again(), || next(at, groups)),
        }
    }

    fn look_around(
        &self,
        side: Side,
        branches: &[Node],
        at: usize,
        groups: &Groups,
    ) -> Option<Groups> {
        let ending_here = |branch, start| {
            self.node(branch, start, groups, &|end, groups| (end == at).then(|| groups.clone()))
        };
        let outer = self.fence.replace(if side == Side::BehindShortest { at } else { usize::MAX });
        let found = match side {
            Side::Ahead => branches.iter().find_map(|branch| {
                self.node(branch, at, groups, &|_, groups| Some(groups.clone()))
            }),
            Side::Behind => branches.iter().find_map(|branch| {
                self.positions(0, at).find_map(|start| ending_here(branch, start))
            }),
            Side::BehindShortest => self
                .positions(0, at)
                .rev()
                .find_map(|start| branches.iter().find_map(|branch| ending_here(branch, start))),
        };
        self.fence.set(outer);
        found
    }

    fn covers(&self, parts: &[Node], start: usize, end: usize) -> bool {
        let groups = vec![Some(Span { start, end }); self.tree.groups as usize + 1];
        self.sequence(parts, start, &groups, &|at, groups| (at == end).then(|| groups.clone()))
            .is_some()
    }

    /// POSIX's groups, by the rules as they are stated.
    fn place(&self, node: &Node, start: usize, mut end: usize, groups: &mut Groups) -> Option<()> {
        let one = std::slice::from_ref;
        match node {
            Node::Group(number, body) => {
                groups[*number as usize] = Some(Span { start, end });
                self.place(body, start, end, groups)?;
            }
            Node::Alternate(branches) => self.place(
                branches.iter().find(|branch| self.covers(one(branch), start, end))?,
                start,
                end,
                groups,
            )?,
            Node::Concat(parts) => {
                for (index, part) in parts.iter().enumerate().rev() {
                    let split = self.positions(start, end).rfind(|&at| {
                        self.covers(&parts[..index], start, at) && self.covers(one(part), at, end)
                    })?;
                    self.place(part, split, end, groups)?;
                    end = split;
                }
            }
            Node::Repeat(body, quantifier) => {
                let (mut left, mut at, mut last) = (*quantifier, start, None);
                while at < end
                    || left.min > 0
                    || (last.is_none()
                        && ([1, UNBOUNDED].contains(&left.max)
                            || left.max > 0 && !can_take_text(body))
                        && self.covers(one(body), at, at))
                {
                    left.min = left.min.saturating_sub(1);
                    left.max -= u32::from(left.max != UNBOUNDED);
                    let rest = [Node::Repeat(body.clone(), left)];
                    let split = self.positions(at, end).rfind(|&split| {
                        self.covers(one(body), at, split) && self.covers(&rest, split, end)
                    })?;
                    (last, at) = (Some((at, split)), split);
                }
                if let Some((start, end)) = last {
                    self.place(body, start, end, groups)?;
                }
            }
            _ => {}
        }
        Some(())
    }
}
