//! Tries one start of a pattern straight from its tree, for a few steps.
//!
//! A key of a set's index nearly always lies in a match, or a few bytes show that it does not. Settling
//! that here spares each of thousands of patterns its program and its memory, and the processor's cache
//! the reading of them. `\bACME\s+(BANK|MART)` and `tax\w*` qualify; `(ab)+` and a long run are left to
//! the pattern's own engines. Benchmarks: `many-patterns`, `table-of-words`.

use crate::common::text::Text;
use crate::tree::{Greed, Node, Quantifier, Side};

/// It also bounds the depth of the recursion.
const MOST_CHOICES: usize = 48;
const LONGEST_RUN: u32 = 48;

/// What a glance has shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Glance {
    /// The match that backtracking finds first ends here.
    Match(usize),
    NoMatch,
    Unsure,
}

/// What is left to match after some parts.
struct Rest<'n> {
    parts: &'n [Node],
    outer: Option<&'n Rest<'n>>,
}

struct Glancer<'t> {
    haystack: Text<'t>,
    choices_left: usize,
}

/// For a pattern whose starts are separate.
#[inline]
pub fn glance(root: &Node, haystack: Text, start: usize) -> Glance {
    Glancer { haystack, choices_left: MOST_CHOICES }.sequence(root.sequence(), None, start)
}

impl Glancer<'_> {
    /// Where the character at `at` ends, if `single` takes it.
    #[inline(always)]
    fn take(&self, single: &Node, at: usize) -> Option<usize> {
        let (c, width) = self.haystack.char_at(at)?;
        single.accepts(c).then_some(at + width)
    }

    fn sequence(&mut self, mut parts: &[Node], outer: Option<&Rest>, mut at: usize) -> Glance {
        while let [part, later @ ..] = parts {
            parts = later;
            match part {
                Node::Char(_) | Node::Class(_) => match self.take(part, at) {
                    Some(end) => at = end,
                    None => return Glance::NoMatch,
                },
                Node::Look(look) if !look.holds(self.haystack, at, 0) => return Glance::NoMatch,
                Node::Look(_) | Node::Empty => {}
                _ => return self.choose(part, &Rest { parts, outer }, at),
            }
        }
        outer.map_or(Glance::Match(at), |rest| self.sequence(rest.parts, rest.outer, at))
    }

    fn attempt(&mut self, parts: &[Node], rest: Option<&Rest>, at: usize) -> Glance {
        let Some(left) = self.choices_left.checked_sub(1) else { return Glance::Unsure };
        self.choices_left = left;
        self.sequence(parts, rest, at)
    }

    fn first_of<'n>(
        &mut self,
        branches: impl IntoIterator<Item = &'n Node>,
        rest: Option<&Rest>,
        at: usize,
    ) -> Glance {
        let mut outcomes =
            branches.into_iter().map(|branch| self.attempt(branch.sequence(), rest, at));
        outcomes.find(|&outcome| outcome != Glance::NoMatch).unwrap_or(Glance::NoMatch)
    }

    fn choose(&mut self, part: &Node, rest: &Rest, at: usize) -> Glance {
        match part {
            Node::Concat(parts) => self.attempt(parts, Some(rest), at),
            Node::Group(_, body) => self.attempt(body.sequence(), Some(rest), at),
            Node::Alternate(branches) => self.first_of(branches, Some(rest), at),
            Node::Repeat(body, times) if body.is_single() && times.greed != Greed::Lazy => {
                self.run(body, *times, rest, at)
            }
            Node::Repeat(body, Quantifier { min: 0, max: 1, greed: Greed::Greedy }) => {
                self.first_of([&**body, &Node::Empty], Some(rest), at)
            }
            Node::Around(around, branches) => {
                let is_found = match (around.side, &branches[..]) {
                    (Side::Ahead, _) => match self.first_of(branches, None, at) {
                        Glance::Unsure => return Glance::Unsure,
                        outcome => outcome != Glance::NoMatch,
                    },
                    (_, [single]) if single.is_single() => {
                        self.haystack.char_before(at).is_some_and(|(c, _)| single.accepts(c))
                    }
                    _ => return Glance::Unsure,
                };
                if is_found == around.negated {
                    Glance::NoMatch
                } else {
                    self.attempt(&[], Some(rest), at)
                }
            }
            _ => Glance::Unsure,
        }
    }

    /// Takes as many of `single` as it can, and gives them back one by one.
    fn run(&mut self, single: &Node, times: Quantifier, rest: &Rest, mut at: usize) -> Glance {
        let mut count = 0;
        while let Some(end) = self.take(single, at).filter(|_| count < times.max) {
            if count == LONGEST_RUN {
                return Glance::Unsure;
            }
            at = end;
            count += 1;
        }
        for _ in times.min..=count {
            let outcome = self.attempt(rest.parts, rest.outer, at);
            if outcome != Glance::NoMatch || times.greed == Greed::Possessive {
                return outcome;
            }
            at = self.haystack.previous(at).unwrap_or(0);
        }
        Glance::NoMatch
    }
}
