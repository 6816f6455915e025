//! Compiles repeats.
//!
//! A loop over a choice with a class in it, such as `([^"\\]|\\.)*`, is unrolled to `[^"\\]*(\\.[^"\\]*)*`.
//! That tries the same ends in the same order, and takes a whole run of the class in one instruction.
//! `(ab|c+)*` has no such class. Benchmark: `balanced`.

use super::{Compiler, PENDING};
use crate::analysis::width::Width;
use crate::engines::backtrack::program::{Flavour, Inst};
use crate::tree::{Greed, Node, Preference, Quantifier, UNBOUNDED};

/// The body of a loop that can be unrolled.
struct Unrolled<'t> {
    /// The group around the choice.
    group: Option<u32>,
    class: &'t Node,
    /// The other branches, which all lie on one side of it.
    others: &'t [Node],
}

impl<'t> Compiler<'t> {
    pub(super) fn repeat(&mut self, body: &'t Node, quantifier: Quantifier) {
        let Quantifier { min, max, greed } = quantifier;
        if !body.is_single() || (greed == Greed::Possessive && self.memo.fenced) {
            return self.general_repeat(body, quantifier);
        }
        let class = self.class(body);
        if min == max {
            self.emit(Inst::Run { class, min, max, greed: Greed::Possessive });
        } else if max != UNBOUNDED || self.flavour == Flavour::Quick {
            self.choice(Inst::Run { class, min, max, greed });
        } else {
            // Memoising needs to see each step of an unbounded run.
            self.emit(Inst::Run { class, min, max: min, greed: Greed::Possessive });
            self.general_repeat(body, Quantifier { min: 0, max, greed });
        }
    }

    fn general_repeat(&mut self, body: &'t Node, Quantifier { min, max, greed }: Quantifier) {
        if greed == Greed::Possessive {
            return self
                .atomic(|compiler| compiler.general_repeat(body, Quantifier::greedy(min, max)));
        }
        if let Some(unrolled) = self.as_unrolled(body, Quantifier { min, max, greed }) {
            return self.unrolled_loop(body, min, &unrolled);
        }
        let split = if greed == Greed::Lazy {
            Inst::LazySplit { exit: PENDING }
        } else {
            Inst::Split { other: PENDING }
        };
        // POSIX reports only the groups that the last iteration set.
        let stale = if max > 1 && self.tree.rules.preference == Preference::Longest {
            body.group_numbers()
        } else {
            0..0
        };
        let own_group = u32::from(matches!(body, Node::Group(..)));
        let clear = (stale.start + own_group < stale.end)
            .then_some(Inst::Clear { first: 2 * (stale.start + own_group), end: 2 * stale.end });
        let iteration = |compiler: &mut Self| {
            compiler.program.insts.extend(clear);
            compiler.node(body);
        };
        let mut exits = Vec::new();
        if max == UNBOUNDED {
            (1..min).for_each(|_| iteration(self));
            exits.extend((min == 0).then(|| self.choice(split)));
            let top = self.here();
            let began = (Width::of(body).min == 0).then(|| self.save());
            self.memo.loops.extend(began);
            iteration(self);
            if let Some(began) = began {
                self.memo.loops.pop();
                exits.push(self.emit(Inst::ExitIfEmpty { began, exit: PENDING }));
            }
            exits.push(self.choice(split));
            self.emit(Inst::Jump(top));
        } else {
            for count in 0..max {
                exits.extend((count >= min).then(|| self.choice(split)));
                iteration(self);
            }
        }
        exits.into_iter().for_each(|exit| self.land(exit));
    }

    fn as_unrolled(&mut self, body: &'t Node, quantifier: Quantifier) -> Option<Unrolled<'t>> {
        let is_open =
            quantifier.max == UNBOUNDED && quantifier.min <= 1 && quantifier.greed == Greed::Greedy;
        if !is_open || self.flavour != Flavour::Quick || self.facts.has_verbs {
            return None;
        }
        let (group, choice) = match body {
            Node::Group(number, choice) => (Some(*number), &**choice),
            choice => (None, choice),
        };
        let Node::Alternate(branches) = choice else { return None };
        // A class that comes last can be tried first only if no other branch starts with it.
        let starts_apart = |branch: &Node, class: &Node| match branch.sequence().first() {
            Some(Node::Char(first)) => !class.accepts(*first),
            _ => false,
        };
        let (class, others) = match &branches[..] {
            [class @ Node::Class(_), others @ ..] => (class, others),
            [others @ .., class @ Node::Class(_)]
                if others.iter().all(|other| starts_apart(other, class)) =>
            {
                (class, others)
            }
            _ => return None,
        };
        // An inner group would have to be cleared, and with `+` an inner loop would be compiled twice.
        let mut is_awkward = |node: &Node| match node {
            Node::Group(..) => true,
            Node::Repeat(inner, _) => quantifier.min > 0 && !inner.is_single(),
            _ => false,
        };
        let suits = others
            .iter()
            .all(|other| !other.contains(&mut is_awkward) && self.groups().width(other).min > 0);
        suits.then_some(Unrolled { group, class, others })
    }

    fn unrolled_loop(&mut self, body: &'t Node, min: u32, unrolled: &Unrolled<'t>) {
        let &Unrolled { group, class, others } = unrolled;
        if min > 0 {
            self.node(body);
        }
        let top = self.here();
        let run =
            Inst::Run { class: self.class(class), min: 0, max: UNBOUNDED, greed: Greed::Greedy };
        match group {
            None => _ = self.emit(run),
            // The group holds the run's last character.
            Some(number) => {
                let skip = self.emit(Inst::Split { other: PENDING });
                self.emit(run);
                self.group(number, &[], |compiler| compiler.node(class));
                self.land(skip);
            }
        }
        let exit = self.emit(Inst::Split { other: PENDING });
        let choose = |compiler: &mut Self| compiler.alternation(others, Self::node);
        match group {
            None => choose(self),
            Some(number) => self.group(number, others, choose),
        }
        self.emit(Inst::Jump(top));
        self.land(exit);
    }
}
