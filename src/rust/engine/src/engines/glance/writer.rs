//! Turns trees into the steps of a glance. What has no step becomes [`Step::Unsure`].

use rustc_hash::FxHashMap;

use super::steps::{FirstStep, Glances, LONGEST_RUN, Step};
use crate::common::byteset::ByteSet;
use crate::common::charset::CharSet;
use crate::common::error::SearchError;
use crate::common::text::encode;
use crate::engines::class::ClassMatcher;
use crate::tree::{Around, Greed, Node, Quantifier, Side};

/// A target that [`GlanceWriter::land`] fills in later.
const PENDING: u32 = u32::MAX;
/// The most steps and classes for each element of a pattern.
const STEPS_PER_ELEMENT: usize = 4;

/// The first and the last member of a class, and the number of its ranges.
type Outline = (char, char, usize);

pub struct GlanceWriter {
    glances: Glances,
    wide: bool,
    /// The latest class with each outline, and its number. The rules of a table share a few classes.
    known: FxHashMap<Outline, (CharSet, u32)>,
    /// No text from here on may join a step before this one, since that one can be jumped over.
    last_target: usize,
    spelling: Vec<u8>,
}

/// The lower case of an ASCII letter, if a byte is in `bytes` just when it is either case of that.
fn caseless_letter(bytes: ByteSet) -> Option<u8> {
    let upper = bytes.iter().next().filter(u8::is_ascii_uppercase)?;
    let lower = upper.to_ascii_lowercase();
    (bytes == ByteSet::single(upper) | ByteSet::single(lower)).then_some(lower)
}

impl GlanceWriter {
    pub fn new(wide: bool) -> Self {
        Self {
            glances: Glances::default(),
            wide,
            known: FxHashMap::default(),
            last_target: 0,
            spelling: Vec::new(),
        }
    }

    /// Adds a pattern of so many `elements`.
    pub fn add(&mut self, root: &Node, elements: usize) -> Result<FirstStep, SearchError> {
        self.glances.steps.try_reserve(STEPS_PER_ELEMENT * elements + 1)?;
        self.glances.classes.try_reserve(elements)?;
        let first = self.glances.steps.len();
        self.node(root);
        self.emit(Step::Match);
        self.settle_runs(first);
        Ok(FirstStep(u32::try_from(first).map_err(|_| SearchError::Memory)?))
    }

    pub fn finish(mut self) -> Glances {
        self.glances.steps.shrink_to_fit();
        self.glances.classes.shrink_to_fit();
        self.glances
    }

    fn emit(&mut self, step: Step) -> usize {
        self.glances.steps.push(step);
        self.glances.steps.len() - 1
    }

    /// Points the step at `place` to the next one emitted.
    fn land(&mut self, place: usize) {
        self.last_target = self.glances.steps.len();
        if let Step::Fork { other: target }
        | Step::Jump(target)
        | Step::Ahead { after: target, .. } = &mut self.glances.steps[place]
        {
            *target = self.last_target as u32;
        }
    }

    fn class(&mut self, single: &Node) -> u32 {
        let classes = &mut self.glances.classes;
        if let Node::Class(set) = single {
            if let ranges @ ([first, .., last] | [first @ last]) = set.class().ranges() {
                let outline = (first.start(), last.end(), ranges.len());
                match self.known.get(&outline) {
                    Some((known, number)) if known == set => return *number,
                    _ => self.known.insert(outline, (set.clone(), classes.len() as u32)),
                };
            }
        }
        classes.push(ClassMatcher::new(single, self.wide));
        classes.len() as u32 - 1
    }

    fn byte(&mut self, byte: u8, is_caseless: bool) {
        match self.glances.steps[self.last_target..].last_mut() {
            Some(Step::Text { bytes, length: length @ ..8, is_caseless: same })
                if *same == is_caseless =>
            {
                *bytes |= u64::from(byte) << (8 * *length);
                *length += 1;
            }
            _ => _ = self.emit(Step::Text { bytes: byte.into(), length: 1, is_caseless }),
        }
    }

    fn node(&mut self, node: &Node) {
        let step = match node {
            Node::Empty => return,
            Node::Concat(parts) => return parts.iter().for_each(|part| self.node(part)),
            Node::Group(_, body) => return self.node(body),
            Node::Alternate(branches) => return self.first_of(branches),
            Node::Around(around, branches) => return self.around(*around, branches),
            Node::Char(c) => return self.character(*c),
            Node::Class(set) => match caseless_letter(set.starts(self.wide)) {
                Some(letter) => return self.byte(letter, true),
                None => Step::One { class: self.class(node) },
            },
            Node::Look(look) => Step::Look(*look),
            Node::Repeat(body, Quantifier { min, max, greed })
                if body.is_single() && *greed != Greed::Lazy && *min <= LONGEST_RUN =>
            {
                Step::Run {
                    class: self.class(body),
                    min: *min,
                    max: (*max).min(LONGEST_RUN + 1),
                    gives_back: *greed == Greed::Greedy && min < max,
                }
            }
            Node::Repeat(body, Quantifier { min: 0, max: 1, greed: Greed::Greedy }) => {
                let fork = self.emit(Step::Fork { other: PENDING });
                self.node(body);
                return self.land(fork);
            }
            _ => Step::Unsure,
        };
        self.emit(step);
    }

    fn character(&mut self, c: char) {
        let mut spelling = std::mem::take(&mut self.spelling);
        spelling.clear();
        if !encode(c, self.wide, &mut spelling) {
            self.emit(Step::NoMatch);
        }
        spelling.iter().for_each(|&byte| self.byte(byte, false));
        self.spelling = spelling;
    }

    fn first_of(&mut self, branches: &[Node]) {
        let Some((last, earlier)) = branches.split_last() else {
            self.emit(Step::NoMatch);
            return;
        };
        let mut exits = Vec::new();
        for branch in earlier {
            let fork = self.emit(Step::Fork { other: PENDING });
            self.node(branch);
            exits.push(self.emit(Step::Jump(PENDING)));
            self.land(fork);
        }
        self.node(last);
        exits.into_iter().for_each(|exit| self.land(exit));
    }

    fn around(&mut self, Around { side, negated, .. }: Around, branches: &[Node]) {
        match branches {
            [single] if single.is_single() => {
                let class = self.class(single);
                self.emit(Step::Peek { class, behind: side != Side::Ahead, negated });
            }
            _ if side == Side::Ahead => {
                let ahead = self.emit(Step::Ahead { after: PENDING, negated });
                self.first_of(branches);
                self.emit(Step::Match);
                self.land(ahead);
            }
            _ => _ = self.emit(Step::Unsure),
        }
    }

    /// A run from step `first` on keeps all that it takes if what follows could use none of it.
    fn settle_runs(&mut self, first: usize) {
        let Glances { steps, classes } = &mut self.glances;
        for place in first + 1..steps.len() {
            let next = steps[place];
            let Step::Run { class, gives_back, .. } = &mut steps[place - 1] else { continue };
            let members = classes[*class as usize].starts;
            *gives_back &= match next {
                Step::Match => false,
                Step::Text { bytes, is_caseless, .. } => {
                    let byte = bytes as u8;
                    members.contains(byte)
                        || (is_caseless && members.contains(byte.to_ascii_uppercase()))
                }
                _ => true,
            };
        }
    }
}
