//! All the literals that a pattern requires, for the index of a set. The idea is that of RE2's
//! `FilteredRE2`; see Cox, "Regular expression matching with a trigram index" (2012).
//!
//! `\bACME\s+(BANK|MART)` requires `ACME`, and also `BANK` or `MART`. `\d+` and `a|\d` require nothing.
//! A prefilter needs one choice of literals and where the match starts; this needs all, and no place.

use super::facts::is_unpredictable;
use crate::common::charset::{CharSet, members};
use crate::common::text::encode;
use crate::tree::{Node, Quantifier, Tree};

/// A sequence is spelled out for as long as that makes no more literals than this.
const MOST_SPELLINGS: usize = 16;
/// A class with more members than this ends a literal.
const MOST_MEMBERS: usize = 4;
/// Literals are cut into pieces of this length, which keeps the index in the processor's cache.
const PIECE_BYTES: usize = 12;
/// Only this much of a pattern is read. What is left out only makes it a candidate more often.
const MOST_PARTS: usize = 400;
const MOST_DEPTH: usize = 16;

/// Literals of which a haystack must hold one. If there are none, nothing can match.
pub type Choice = Vec<Vec<u8>>;

/// How literals are written.
#[derive(Clone, Copy)]
pub struct Spelling {
    pub wide: bool,
    /// Whether ASCII letters are written in lower case, and so stand for both.
    pub folds_case: bool,
}

struct Reader {
    spelling: Spelling,
    /// Whether the haystacks are pure ASCII.
    is_ascii: bool,
}

/// Every haystack that `tree` matches holds a literal of each of these choices.
pub fn required_literals(tree: &Tree, spelling: Spelling) -> Vec<Choice> {
    let mut choices = Vec::new();
    if !is_unpredictable(&tree.root) {
        let reader = Reader { spelling, is_ascii: tree.rules.utf8 && !spelling.wide };
        reader.require(&tree.root, MOST_DEPTH, &mut choices);
    }
    choices
}

/// Whether some class of `root` is an ASCII letter in both its cases.
pub fn has_caseless_letter(root: &Node) -> bool {
    root.contains(&mut |node| matches!(node, Node::Class(set) if set.starts(false).is_one_letter()))
}

impl Reader {
    fn require(&self, node: &Node, depth: usize, choices: &mut Vec<Choice>) {
        let Some(depth) = depth.checked_sub(1) else { return };
        let mut parts = Vec::new();
        node.flatten(&mut parts);
        let mut stems = nothing();
        for part in parts.into_iter().take(MOST_PARTS) {
            match self.spellings(part, depth) {
                Some(endings) if stems.len() * endings.len() <= MOST_SPELLINGS => {
                    extend(&mut stems, &endings);
                }
                Some(endings) => add_pieces(std::mem::replace(&mut stems, endings), choices),
                None => add_pieces(std::mem::replace(&mut stems, nothing()), choices),
            }
            if stems == [[]] {
                self.require_inside(part, depth, choices);
            }
        }
        add_pieces(stems, choices);
    }

    fn require_inside(&self, part: &Node, depth: usize, choices: &mut Vec<Choice>) {
        match part {
            Node::Alternate(branches) => self.require_of_each(branches, depth, choices),
            Node::Around(around, branches) if !around.negated => {
                self.require_of_each(branches, depth, choices);
            }
            Node::Repeat(body, Quantifier { min: 1.., .. }) | Node::Atomic(body) => {
                self.require(body, depth, choices);
            }
            _ => {}
        }
    }

    /// One choice stands for the branches, with the longest literals of each.
    fn require_of_each(&self, branches: &[Node], depth: usize, choices: &mut Vec<Choice>) {
        if let [only] = branches {
            return self.require(only, depth, choices);
        }
        let mut any = Choice::new();
        for branch in branches {
            let mut own = Vec::new();
            self.require(branch, depth, &mut own);
            let shortest =
                |choice: &Choice| choice.iter().map(Vec::len).min().unwrap_or(usize::MAX);
            let Some(best) = own.into_iter().max_by_key(shortest) else { return };
            any.extend(best);
        }
        choices.push(distinct(any));
    }

    /// All the texts that `node` can consume, if they are few.
    fn spellings(&self, node: &Node, depth: usize) -> Option<Choice> {
        let depth = depth.checked_sub(1)?;
        let all = match node {
            Node::Char(c) => return Some(self.spell(*c).into_iter().collect()),
            Node::Class(set) => return self.spell_class(set),
            Node::Empty | Node::Look(_) | Node::Keep => nothing(),
            Node::Group(_, body) | Node::Atomic(body) => self.spellings(body, depth)?,
            Node::Concat(parts) if parts.len() <= MOST_PARTS => {
                let mut stems = nothing();
                for part in parts {
                    extend(&mut stems, &self.spellings(part, depth)?);
                    stems = few(stems)?;
                }
                stems
            }
            Node::Alternate(branches) => {
                let mut all = Choice::new();
                for branch in branches {
                    all.extend(self.spellings(branch, depth)?);
                    all = few(all)?;
                }
                all
            }
            Node::Repeat(body, Quantifier { min, max: max @ ..=4, .. }) => {
                let once = self.spellings(body, depth)?;
                let once_or_not = [once.clone(), nothing()].concat();
                let mut stems = nothing();
                for count in 0..*max {
                    extend(&mut stems, if count < *min { &once } else { &once_or_not });
                    stems = few(stems)?;
                }
                stems
            }
            _ => return None,
        };
        Some(all)
    }

    fn spell_class(&self, set: &CharSet) -> Option<Choice> {
        let chars: Vec<char> = members(set.class()).take(2 * MOST_MEMBERS + 1).collect();
        let all = distinct(chars.iter().filter_map(|&c| self.spell(c)).collect());
        (chars.len() <= 2 * MOST_MEMBERS && all.len() <= MOST_MEMBERS).then_some(all)
    }

    /// `None` if no haystack of this kind can hold it.
    fn spell(&self, c: char) -> Option<Vec<u8>> {
        let c = if self.spelling.folds_case { c.to_ascii_lowercase() } else { c };
        let mut bytes = Vec::new();
        let can_occur =
            (c.is_ascii() || !self.is_ascii) && encode(c, self.spelling.wide, &mut bytes);
        can_occur.then_some(bytes)
    }
}

/// The empty text alone.
fn nothing() -> Choice {
    vec![Vec::new()]
}

fn extend(stems: &mut Choice, endings: &[Vec<u8>]) {
    if let [ending] = endings {
        return stems.iter_mut().for_each(|stem| stem.extend_from_slice(ending));
    }
    let join = |stem: &Vec<u8>, ending: &Vec<u8>| [&stem[..], ending].concat();
    *stems =
        stems.iter().flat_map(|stem| endings.iter().map(|ending| join(stem, ending))).collect();
}

fn distinct(mut choice: Choice) -> Choice {
    choice.sort_unstable();
    choice.dedup();
    choice
}

fn few(choice: Choice) -> Option<Choice> {
    Some(distinct(choice)).filter(|choice| choice.len() <= MOST_SPELLINGS)
}

/// Requires each piece of `literals`. The last piece of each reaches back to be whole.
fn add_pieces(literals: Choice, choices: &mut Vec<Choice>) {
    if literals.iter().any(Vec::is_empty) {
        return;
    }
    let longest = literals.iter().map(Vec::len).max().unwrap_or(1);
    for start in (0..longest).step_by(PIECE_BYTES) {
        let piece = |literal: &Vec<u8>| {
            let end = literal.len().min(start + PIECE_BYTES);
            literal[end.saturating_sub(PIECE_BYTES)..end].to_vec()
        };
        choices.push(distinct(literals.iter().map(piece).collect()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::testing::perl;

    fn required(source: &str) -> Vec<String> {
        let tree = perl(source);
        let spelling = Spelling { wide: false, folds_case: has_caseless_letter(&tree.root) };
        let shown = |choice: Choice| String::from_utf8(choice.join(&b'|')).unwrap();
        required_literals(&tree, spelling).into_iter().map(shown).collect()
    }

    #[test]
    fn each_stretch_of_text_is_required() {
        assert_eq!(required(r"\bACME\s+(BANK|MART)"), ["ACME", "BANK|MART"]);
        assert_eq!(required("(?i)Kit ?Kat"), ["kit kat|kitkat"]);
        assert_eq!(required(r"(?=.*cat)(?:a\d+dog|fox)+"), ["cat", "dog|fox"]);
        assert_eq!(required("abcdefghijklmn"), ["abcdefghijkl", "cdefghijklmn"]);
    }

    #[test]
    fn what_a_match_can_do_without_is_not() {
        for source in [r"\d+", r"a|\d", "(?:cat)?", "(?!cat)", "a(*ACCEPT)b"] {
            assert!(required(source).is_empty(), "{source}");
        }
    }
}
