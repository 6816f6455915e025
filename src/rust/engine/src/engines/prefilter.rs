//! The prefilter: a few literals of which every match holds one, and where a match can start given one of them.
//!
//! `\w+\s+Holmes` needs `Holmes`, and starts no earlier than the spaces and the word before it.
//! `(?<=Mr\. )\w+` needs `Mr. `, and `[aeiou].{30}[,;]` a comma or a semicolon 31 characters on.
//! `\w*` has none. They are found with regex-automata's prefilters, or with a scan for single bytes.

use std::ops::RangeInclusive;

use regex_automata::MatchKind;
use regex_automata::util::prefilter::Prefilter as Searcher;
use regex_syntax::hir::literal::{Extractor, Literal, Seq};

use super::automata::lower::lower_parts;
use crate::analysis::facts::is_unpredictable;
use crate::analysis::required::literal_share;
use crate::analysis::stretch::Stretch;
use crate::common::byteset::ByteSet;
use crate::common::error::SearchError;
use crate::common::meter::{BYTES_PER_STEP, Meter, WINDOW};
use crate::common::text::Text;
use crate::tree::{Node, Side};

/// The most literals that the vector search (Teddy) takes, and the most that it is at its best with.
const MOST_LITERALS: usize = 64;
const FEW_LITERALS: usize = 16;
/// The bytes of each literal that it looks for.
const TEDDY_BYTES: usize = 4;
/// On less text than this it hashes each byte, so a scan goes first. Benchmark: `caseless-short`.
const TEDDY_LEAST_BYTES: usize = 20;
/// Literals of fewer characters than this stop the search too often, however few they are.
const TELLING_CHARS: usize = 3;
/// Literals are read from this many places in a sequence, and this many parts at each.
const PLACES: usize = 24;
/// They are sought in this many parts inside one another, and this many branches of each.
const DEPTH: usize = 4;
const BRANCHES: usize = 256;
/// What stopping at a literal costs, in steps.
const STOP_STEPS: usize = 6;
/// And what trying to match there does.
const TRY_STEPS: usize = 40;
/// The steps for each byte that the search for several literals takes.
const TEDDY_RATE: f64 = 0.02;
const TEDDY_RATE_PER_LITERAL: f64 = 0.0005;

/// One choice of literals.
struct Choice {
    literals: Seq,
    /// What a match consumes before them, in order.
    lead: Vec<Stretch>,
    /// How far before the end of the lead they may start, for those in a look-behind.
    behind: usize,
}

#[derive(Debug)]
pub struct Prefilter {
    literals: Vec<Literal>,
    /// The bytes that start the literals, and the search for them if any is longer.
    starts: ByteSet,
    searcher: Option<Searcher>,
    lead: Vec<Stretch>,
    least_lead: usize,
    behind: usize,
}

impl Choice {
    /// A guess at the share of a haystack's bytes at which one of the literals starts.
    fn share(&self, wide: bool) -> f64 {
        let literals = self.literals.literals().unwrap_or_default();
        literals.iter().map(|literal| literal_share(literal.as_bytes(), wide)).sum()
    }

    /// A guess at the steps for each byte of text that searching by these literals takes.
    fn cost(&self, wide: bool) -> f64 {
        let literals = self.literals.literals().unwrap_or_default();
        // A stretch that takes spaces and letters runs on for a line or so, any other for a word.
        let usual = |stretch: &Stretch| {
            if stretch.bytes.contains(b' ') && stretch.bytes.contains(b'e') { 100 } else { 4 }
        };
        let starts: usize = self
            .lead
            .iter()
            .map(|stretch| (stretch.most - stretch.least).min(usual(stretch)))
            .sum();
        let needs_teddy = literals.len() > 1 && self.literals.max_literal_len() > Some(1);
        let scan = if needs_teddy {
            TEDDY_RATE + TEDDY_RATE_PER_LITERAL * literals.len() as f64
        } else {
            0.0
        };
        scan + self.share(wide) * (TRY_STEPS + starts) as f64
    }

    /// The choice that stands for one from each branch.
    fn of_branches(branches: &[Node], wide: bool, depth: usize) -> Option<Self> {
        if let [only] = branches {
            return Self::best(only, wide, depth);
        }
        let mut literals = Seq::empty();
        let mut lead = None;
        let mut behind = 0;
        for branch in Some(branches).filter(|branches| branches.len() <= BRANCHES)? {
            let mut choice = Self::best(branch, wide, depth)?;
            literals.union(&mut choice.literals);
            let whole = choice.lead.into_iter().fold(Stretch::EMPTY, Stretch::then);
            lead = Some(lead.map_or(whole, |lead| whole.or(lead)));
            behind = behind.max(choice.behind);
        }
        Some(Self { literals: thinned(literals)?, lead: lead.into_iter().collect(), behind })
    }

    /// The best choice inside one part of a sequence.
    fn inside(part: &Node, wide: bool, depth: usize) -> Option<Self> {
        match part {
            Node::Alternate(branches) => Self::of_branches(branches, wide, depth),
            Node::Around(around, _) if around.negated => None,
            Node::Around(around, branches) if around.side == Side::Ahead => {
                Self::of_branches(branches, wide, depth)
            }
            Node::Around(_, branches) => {
                let literals = branches.iter().try_fold(Seq::empty(), |mut all, branch| {
                    all.union(&mut leading_literals(&[branch], wide)?);
                    Some(all)
                })?;
                let behind = branches.iter().map(|branch| Stretch::of(branch, wide).most).max()?;
                (behind <= WINDOW).then_some(Self {
                    literals: thinned(literals)?,
                    lead: Vec::new(),
                    behind,
                })
            }
            Node::Repeat(body, quantifier) if quantifier.min > 0 && !body.is_single() => {
                Self::best(body, wide, depth)
            }
            Node::Atomic(body) => Self::best(body, wide, depth),
            _ => None,
        }
    }

    fn best(node: &Node, wide: bool, depth: usize) -> Option<Self> {
        let mut parts = Vec::new();
        let mut lead = Vec::<Stretch>::new();
        let mut best = None::<(f64, Self)>;
        node.flatten(&mut parts);
        for (place, part) in parts.iter().enumerate().take(8 * PLACES) {
            let continues_text =
                place > 0 && matches!((parts[place - 1], part), (Node::Char(_), Node::Char(_)));
            if !continues_text && lead.len() < PLACES {
                let inside = depth.checked_sub(1).and_then(|depth| Self::inside(part, wide, depth));
                let from_here = leading_literals(&parts[place..], wide).map(|literals| Self {
                    literals,
                    lead: Vec::new(),
                    behind: 0,
                });
                for mut choice in inside.into_iter().chain(from_here) {
                    choice.lead.splice(0..0, lead.iter().copied());
                    let cost = choice.cost(wide);
                    if best.as_ref().is_none_or(|(least, _)| cost < *least) {
                        best = Some((cost, choice));
                    }
                }
            }
            match (Stretch::of(part, wide), lead.last_mut()) {
                (stretch, Some(text)) if continues_text => *text = text.then(stretch),
                (stretch, _) => lead.push(stretch),
            }
        }
        best.map(|(_, choice)| choice)
    }
}

/// Literals of which every match of the sequence `parts` starts with one.
fn leading_literals(parts: &[&Node], wide: bool) -> Option<Seq> {
    let hir = lower_parts(&parts[..parts.len().min(PLACES)], wide);
    let mut extractor = Extractor::new();
    extractor.limit_class(4).limit_total(4 * MOST_LITERALS);
    thinned(extractor.extract(&hir)).or_else(|| leading_bytes(parts.first()?, wide))
}

/// The bytes that start a class too large to spell out, as literals.
fn leading_bytes(part: &Node, wide: bool) -> Option<Seq> {
    match part {
        Node::Class(set) => Some(Seq::new(set.starts(wide).iter().map(|byte| [byte]))),
        Node::Repeat(body, quantifier) if quantifier.min > 0 => leading_bytes(body, wide),
        _ => None,
    }
}

/// `set` with its literals cut short until they are few; `None` if that leaves nothing.
fn thinned(mut set: Seq) -> Option<Seq> {
    set.make_inexact();
    set.sort();
    set.dedup();
    while let Some(longest @ 2..) = set.max_literal_len() {
        let chars = |literal: &Literal| bytecount::num_chars(literal.as_bytes());
        let can_spare = longest > TEDDY_BYTES
            && set.literals()?.iter().any(|literal| chars(literal) > TELLING_CHARS);
        if set.len()? <= if can_spare { FEW_LITERALS } else { MOST_LITERALS } {
            break;
        }
        set.keep_first_bytes(longest.min(16) - 1);
        set.dedup();
    }
    (set.is_finite() && set.min_literal_len() != Some(0)).then_some(set)
}

impl Prefilter {
    pub fn new(root: &Node, wide: bool) -> Option<Self> {
        if is_unpredictable(root) {
            return None;
        }
        let Choice { literals, mut lead, behind } = Choice::best(root, wide, DEPTH)?;
        let all = literals.literals()?;
        let starts = all.iter().map(|literal| ByteSet::single(literal.as_bytes()[0]));
        let starts = starts.fold(ByteSet::NOTHING, |set, start| set | start);
        let searcher = match literals.max_literal_len() {
            Some(2..) => Some(Searcher::new(MatchKind::LeftmostFirst, all)?),
            _ => None,
        };
        lead.retain(|stretch| stretch.most > 0);
        let least_lead = lead.iter().copied().fold(Stretch::EMPTY, Stretch::then).least;
        Some(Self { literals: all.to_vec(), starts, searcher, lead, least_lead, behind })
    }

    /// The literals, in order.
    pub fn literals(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.literals.iter().map(Literal::as_bytes)
    }

    /// Where the first literal at or after `from` starts.
    #[inline]
    pub fn find(
        &self,
        bytes: &[u8],
        mut from: usize,
        meter: &mut Meter,
    ) -> Result<Option<usize>, SearchError> {
        while from < bytes.len() {
            let stop = bytes.len().min(from + WINDOW);
            let found = match &self.searcher {
                None => self.starts.find(&bytes[..stop], from),
                Some(literals) => {
                    if stop - from < TEDDY_LEAST_BYTES {
                        from = self.starts.find(&bytes[..stop], from);
                    }
                    let end = bytes.len().min(stop + literals.max_needle_len());
                    literals
                        .find(bytes, (from..end).into())
                        .map_or(stop, |span| span.start.min(stop))
                }
            };
            meter.charge(STOP_STEPS + (found - from) / BYTES_PER_STEP)?;
            if found < stop {
                return Ok(Some(found));
            }
            from = stop;
        }
        Ok(None)
    }

    /// The first and last of the next starts, at or after `from`, that the next literal allows. No
    /// match starts before the first, even by a later literal. If it lies past the last there are none.
    #[inline]
    pub fn starts(
        &self,
        haystack: Text,
        from: usize,
        meter: &mut Meter,
    ) -> Result<Option<RangeInclusive<usize>>, SearchError> {
        let earliest = from.saturating_add(self.least_lead).saturating_sub(self.behind);
        let Some(found) = self.find(haystack.bytes, earliest, meter)? else { return Ok(None) };
        let read_back = |end, stretch: &Stretch| stretch.earliest_start(haystack.bytes, from, end);
        let first = self.lead.iter().rfold(found.max(from), read_back);
        meter.charge(self.lead.len() + found.saturating_sub(first) / BYTES_PER_STEP)?;
        Ok(Some(first..=haystack.bytes.len().min(found + self.behind - self.least_lead)))
    }

    pub fn memory_usage(&self) -> usize {
        size_of_val(&self.lead[..]) + self.searcher.as_ref().map_or(0, Searcher::memory_usage)
    }
}
