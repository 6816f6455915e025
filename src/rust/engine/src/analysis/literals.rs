//! The literals that a pattern requires, and what a match consumes before each. The prefilter of one
//! pattern takes the best of them, and the index of a set those that tell its patterns apart. The idea
//! is that of RE2's `FilteredRE2`; see Cox, "Regular expression matching with a trigram index" (2012).
//!
//! `\bACME\s+(BANK|MART)` requires `ACME`, and after that and some spaces `BANK` or `MART`.
//! `(?<=Mr\. )\w+` requires `Mr. ` before its start. `\w*` and `a|\w+` require nothing.

use super::facts::is_unpredictable;
use super::frequency::literal_share;
use super::stretch::Stretch;
use crate::common::charset::{CharSet, members};
use crate::common::meter::WINDOW;
use crate::common::text::{blur_case, encode};
use crate::tree::{Node, Quantifier, Side};

/// A class with more members than this ends a literal.
const MOST_MEMBERS: usize = 4;
/// Literals are read from this many places in a sequence, and from this many of its parts.
const PLACES: usize = 24;
const MOST_PARTS: usize = 400;
/// They are sought in this many parts inside one another, and this many branches of each.
const DEPTH: usize = 4;
const BRANCHES: usize = 256;
/// They are spelled through this many, and through this many rounds of a repeat.
const SPELLING_DEPTH: usize = 16;
const MOST_ROUNDS: u32 = 16;
/// The most literals that the vector search (Teddy) takes, and the most that it is at its best with.
const MOST_LITERALS: usize = 64;
const FEW_LITERALS: usize = 16;
/// The bytes of each literal that it looks for.
pub const TEDDY_BYTES: usize = 4;
/// Literals of fewer characters than this stop the search too often, however few they are.
const TELLING_CHARS: usize = 3;
/// What trying to match at a literal costs, in steps.
const TRY_STEPS: usize = 40;
/// The steps for each byte that the search for several literals takes.
const TEDDY_RATE: f64 = 0.02;
const TEDDY_RATE_PER_LITERAL: f64 = 0.0005;

type Literals = Vec<Vec<u8>>;

/// Literals of which every match holds one.
#[derive(Clone, Debug)]
pub struct Choice {
    /// None is empty. If there are none, nothing can match.
    pub literals: Literals,
    /// What a match consumes before them, in order.
    pub lead: Vec<Stretch>,
    /// How far before the end of the lead they may start, for those in a look-behind.
    pub behind: usize,
}

/// What will look for the literals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Seeker {
    /// A vector search, which takes a few literals or the bytes of a class.
    Prefilter,
    /// The index of a set, which takes any number. It may see each byte through [`blur_case`].
    Index { blurs_case: bool },
}

#[derive(Clone, Copy)]
pub struct Reader {
    seeker: Seeker,
    wide: bool,
    is_ascii: bool,
    /// A class is spelled out for as long as that makes no more literals than this.
    most_by_class: usize,
}

/// The beginnings of some matches. Those that are `open` are all that has been matched so far.
#[derive(Clone)]
struct Beginnings {
    open: Literals,
    closed: Literals,
}

/// Whether some class of `root` is a letter in its several cases.
pub fn has_caseless_letter(root: &Node) -> bool {
    let is_letter = |set: &CharSet| {
        let mut forms = members(set.class());
        let first = forms.next();
        forms.take(MOST_MEMBERS).any(|form| form.to_uppercase().eq(first))
    };
    root.contains(&mut |node| matches!(node, Node::Class(set) if set.class().ranges().len() <= MOST_MEMBERS && is_letter(set)))
}

impl Choice {
    fn at_start(literals: Literals) -> Self {
        Self { literals, lead: Vec::new(), behind: 0 }
    }

    /// A guess at the steps for each byte of text that searching by these literals takes.
    fn cost(&self, wide: bool) -> f64 {
        // A stretch that takes spaces and letters runs on for a line or so, any other for a word.
        let usual = |stretch: &Stretch| {
            if stretch.bytes.contains(b' ') && stretch.bytes.contains(b'e') { 100 } else { 4 }
        };
        let starts: usize = self
            .lead
            .iter()
            .map(|stretch| (stretch.most - stretch.least).min(usual(stretch)))
            .sum();
        let needs_teddy =
            self.literals.len() > 1 && self.literals.iter().any(|literal| literal.len() > 1);
        let scan = match needs_teddy {
            true => TEDDY_RATE + TEDDY_RATE_PER_LITERAL * self.literals.len() as f64,
            false => 0.0,
        };
        let share: f64 = self.literals.iter().map(|literal| literal_share(literal, wide)).sum();
        scan + share * (TRY_STEPS + starts) as f64
    }
}

impl Reader {
    /// `is_ascii` says whether the haystacks are known to be pure ASCII.
    pub fn new(seeker: Seeker, wide: bool, is_ascii: bool) -> Self {
        let most_by_class = if seeker == Seeker::Prefilter { MOST_LITERALS } else { FEW_LITERALS };
        Self { seeker, wide, is_ascii, most_by_class }
    }

    /// The reader for each of so many `branches`. A prefilter would cut short what they spelled beyond their
    /// share, and spelling it takes milliseconds for a caseless list. Benchmark: `make cliffs SEED=305`.
    fn for_one_of(self, branches: usize) -> Self {
        match self.seeker {
            Seeker::Prefilter => Self {
                most_by_class: MOST_MEMBERS
                    .max(2 * self.most_by_class / branches)
                    .min(self.most_by_class),
                ..self
            },
            Seeker::Index { .. } => self,
        }
    }

    /// Every haystack that `root` matches holds a literal of each of these choices.
    pub fn choices(self, root: &Node) -> Vec<Choice> {
        if is_unpredictable(root) { Vec::new() } else { self.choices_within(root, DEPTH) }
    }

    /// The one of `choices` that is likely to be the cheapest to search by.
    pub fn best(self, choices: Vec<Choice>) -> Option<Choice> {
        let priced = choices.into_iter().map(|choice| (choice.cost(self.wide), choice));
        priced.min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, choice)| choice)
    }

    fn choices_within(self, node: &Node, depth: usize) -> Vec<Choice> {
        let mut parts = Vec::new();
        node.flatten(&mut parts);
        parts.truncate(MOST_PARTS);
        let mut choices = Vec::new();
        let mut lead = Vec::<Stretch>::new();
        let mut follows_text = false;
        for (place, part) in parts.iter().enumerate() {
            let is_text = self.only_spelling(part).is_some();
            let continues_text = is_text && follows_text;
            follows_text = is_text;
            if !continues_text && lead.len() == PLACES {
                break;
            }
            let stretch = Stretch::of(part, self.wide);
            if !continues_text {
                let inside = depth.checked_sub(1).map(|depth| self.inside(part, depth));
                let from_here = (stretch.most > 0).then(|| self.leading(&parts[place..])).flatten();
                for mut choice in
                    inside.into_iter().flatten().chain(from_here.map(Choice::at_start))
                {
                    choice.lead.splice(0..0, lead.iter().copied());
                    choices.push(choice);
                }
            }
            match lead.last_mut() {
                Some(text) if continues_text => *text = text.then(stretch),
                _ if stretch.most > 0 => lead.push(stretch),
                _ => {}
            }
        }
        choices
    }

    /// The choices inside one part of a sequence.
    fn inside(self, part: &Node, depth: usize) -> Vec<Choice> {
        match part {
            Node::Alternate(branches) => self.of_branches(branches, depth),
            Node::Around(around, _) if around.negated => Vec::new(),
            Node::Around(around, branches) if around.side == Side::Ahead => {
                self.of_branches(branches, depth)
            }
            Node::Around(_, branches) => Vec::from_iter(self.before_start(branches)),
            Node::Repeat(body, quantifier) if quantifier.min > 0 && !body.is_single() => {
                self.choices_within(body, depth)
            }
            Node::Atomic(body) => self.choices_within(body, depth),
            _ => Vec::new(),
        }
    }

    /// One choice stands for the best of each branch.
    fn of_branches(self, branches: &[Node], depth: usize) -> Vec<Choice> {
        if let [only] = branches {
            return self.choices_within(only, depth);
        }
        let joined = || {
            let mut literals = Literals::new();
            let mut lead = None;
            let mut behind = 0;
            for branch in Some(branches).filter(|branches| branches.len() <= BRANCHES)? {
                let choice =
                    self.best(self.for_one_of(branches.len()).choices_within(branch, depth))?;
                literals.extend(choice.literals);
                let whole = choice.lead.into_iter().fold(Stretch::EMPTY, Stretch::then);
                lead = Some(lead.map_or(whole, |lead| whole.or(lead)));
                behind = behind.max(choice.behind);
            }

            Some(Choice { literals: self.fitted(literals)?, lead: Vec::from_iter(lead), behind })
        };
        Vec::from_iter(joined())
    }

    /// The choice for the `branches` of a look-behind.
    fn before_start(self, branches: &[Node]) -> Option<Choice> {
        let mut literals = Literals::new();
        for branch in branches {
            literals.extend(self.leading(&[branch])?);
        }
        let behind = branches.iter().map(|branch| Stretch::of(branch, self.wide).most).max()?;
        (behind <= WINDOW).then_some(Choice {
            literals: self.fitted(literals)?,
            lead: Vec::new(),
            behind,
        })
    }

    /// Literals of which every match of the sequence `parts` starts with one.
    fn leading(self, parts: &[&Node]) -> Option<Literals> {
        let mut beginnings = Beginnings { open: vec![Vec::new()], closed: Vec::new() };
        for part in parts {
            if beginnings.open.is_empty() {
                break;
            }
            self.extend(&mut beginnings, part, SPELLING_DEPTH);
        }
        beginnings.close();
        self.fitted(beginnings.closed).or_else(|| self.leading_bytes(parts.first()?))
    }

    /// The bytes that start a class too large to spell out, as literals.
    fn leading_bytes(self, part: &Node) -> Option<Literals> {
        match part {
            _ if self.seeker != Seeker::Prefilter => None,
            Node::Class(set) => Some(set.starts(self.wide).iter().map(|byte| vec![byte]).collect()),
            Node::Repeat(body, quantifier) if quantifier.min > 0 => self.leading_bytes(body),
            _ => None,
        }
    }

    /// A sequence is spelled out for as long as that makes no more literals than this.
    fn most_spellings(self) -> usize {
        if self.seeker == Seeker::Prefilter { 4 * MOST_LITERALS } else { FEW_LITERALS }
    }

    /// Continues the open beginnings with what `node` matches, or closes them.
    fn extend(self, beginnings: &mut Beginnings, node: &Node, depth: usize) {
        let Some(depth) = depth.checked_sub(1).filter(|_| !beginnings.open.is_empty()) else {
            return beginnings.close();
        };
        if let Some(c) = self.only_spelling(node) {
            return beginnings.open.retain_mut(|literal| self.spell(c, literal));
        }
        match node {
            Node::Empty | Node::Look(_) | Node::Around(..) | Node::Keep | Node::Verb(_) => {}
            Node::Group(_, body) | Node::Atomic(body) => self.extend(beginnings, body, depth),
            Node::Concat(parts) => {
                parts.iter().take(MOST_PARTS).for_each(|part| self.extend(beginnings, part, depth));
                if parts.len() > MOST_PARTS {
                    beginnings.close();
                }
            }
            Node::Class(set) if members(set.class()).nth(2 * MOST_MEMBERS).is_none() => {
                let branches: Vec<Node> = members(set.class()).map(Node::Char).collect();
                let tells = |literal: &Vec<u8>| {
                    literal.len() >= TEDDY_BYTES && bytecount::num_chars(literal) >= TELLING_CHARS
                };
                let most =
                    if beginnings.open.iter().all(tells) { FEW_LITERALS } else { MOST_LITERALS };
                let most = most.min(self.most_by_class).min(MOST_MEMBERS * beginnings.open.len());
                self.branch(beginnings, &branches, most, depth);
            }
            Node::Alternate(branches) => {
                self.for_one_of(branches.len()).branch(beginnings, branches, usize::MAX, depth)
            }
            Node::Repeat(body, Quantifier { min, max, .. }) => {
                (0..MOST_ROUNDS.min(*min)).for_each(|_| self.extend(beginnings, body, depth));
                match (*min, max - min) {
                    (..=MOST_ROUNDS, 0) => {}
                    (..=MOST_ROUNDS, 1) => {
                        self.branch(beginnings, [&Node::Empty, &**body], usize::MAX, depth);
                    }
                    _ => beginnings.close(),
                }
            }
            _ => beginnings.close(),
        }
    }

    /// Continues them with each of `branches`, unless that makes too many, or more than `most`.
    fn branch<'n>(
        self,
        beginnings: &mut Beginnings,
        branches: impl IntoIterator<Item = &'n Node>,
        most: usize,
        depth: usize,
    ) {
        let room = most.min(self.most_spellings().saturating_sub(beginnings.closed.len()));
        let mut all = Beginnings { open: Vec::new(), closed: Vec::new() };
        for branch in branches {
            let mut own = Beginnings { open: beginnings.open.clone(), closed: Vec::new() };
            self.extend(&mut own, branch, depth);
            all.open.append(&mut own.open);
            all.closed.append(&mut own.closed);
            if all.open.len() + all.closed.len() > room {
                put_in_order(&mut all.open);
            }
            if all.open.len() + all.closed.len() > room {
                return beginnings.close();
            }
        }
        put_in_order(&mut all.open);
        beginnings.open = all.open;
        beginnings.closed.append(&mut all.closed);
    }

    /// A character whose spelling is that of all that `node` matches.
    fn only_spelling(self, node: &Node) -> Option<char> {
        match node {
            Node::Char(c) => Some(*c),
            Node::Class(set) if self.seeker == (Seeker::Index { blurs_case: true }) => {
                let mut forms = members(set.class()).filter(|c| c.is_ascii() || !self.is_ascii);
                let first = forms.next()?;
                let blurred = |c: char| {
                    let mut bytes = [0; 4];
                    c.encode_utf8(&mut bytes);
                    blur_case(u32::from_le_bytes(bytes), self.wide)
                };
                let is_alike = |form: char| {
                    form.len_utf8() == first.len_utf8() && blurred(form) == blurred(first)
                };
                ((self.wide || first.is_ascii()) && forms.all(is_alike)).then_some(first)
            }
            _ => None,
        }
    }

    /// Appends `c`, or gives false if no haystack of this kind can hold it.
    fn spell(self, c: char, literal: &mut Vec<u8>) -> bool {
        let start = literal.len();
        let can_occur = (c.is_ascii() || !self.is_ascii) && encode(c, self.wide, literal);
        if self.seeker == (Seeker::Index { blurs_case: true }) {
            literal[start..]
                .iter_mut()
                .for_each(|byte| *byte = blur_case((*byte).into(), self.wide) as u8);
        }
        can_occur
    }

    /// `literals` in order, and for a prefilter cut short until they are few. `None` if one is empty.
    fn fitted(self, mut literals: Literals) -> Option<Literals> {
        put_in_order(&mut literals);
        while let Some(longest @ 2..) = literals.iter().map(Vec::len).max() {
            let can_spare = longest > TEDDY_BYTES
                && literals.iter().any(|literal| bytecount::num_chars(literal) > TELLING_CHARS);
            let most = if can_spare { FEW_LITERALS } else { MOST_LITERALS };
            if literals.len() <= most || self.seeker != Seeker::Prefilter {
                break;
            }
            literals.iter_mut().for_each(|literal| literal.truncate(longest.min(16) - 1));
            literals.dedup();
        }
        literals.iter().all(|literal| !literal.is_empty()).then_some(literals)
    }
}

impl Beginnings {
    fn close(&mut self) {
        self.closed.append(&mut self.open);
    }
}

fn put_in_order(literals: &mut Literals) {
    literals.sort_unstable();
    literals.dedup();
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::testing::perl;

    fn required(source: &str) -> Vec<String> {
        let tree = perl(source);
        let seeker = Seeker::Index { blurs_case: has_caseless_letter(&tree.root) };
        let shown = |choice: Choice| String::from_utf8(choice.literals.join(&b'|')).unwrap();
        let reader = Reader::new(seeker, false, true);
        let mut all: Vec<String> = reader.choices(&tree.root).into_iter().map(shown).collect();
        all.dedup();
        all
    }

    #[test]
    fn each_stretch_of_text_is_required() {
        assert_eq!(required(r"\bACME\s+(BANK|MART)"), ["ACME", "BANK|MART"]);
        assert_eq!(required("(?i)Kit ?Kat"), ["kit kat|kitkat", " kat|kat", "kat"]);
        assert_eq!(required(r"(?=.*cat)(?:a\d+dog|fox)+"), ["cat", "dog|fox", "a|fox"]);
    }

    #[test]
    fn what_a_match_can_do_without_is_not() {
        for source in [r"\d+", r"a|\d", "(?:cat)?", "(?!cat)", "a(*ACCEPT)b"] {
            assert!(required(source).is_empty(), "{source}");
        }
    }
}
