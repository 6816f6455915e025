//! What the DFA reads. Characters that the pattern cannot tell apart are one *kind*, and a symbol is
//! a kind together with the tests of the position that hold before it.

use super::parts::Parts;
use crate::common::text::Text;
use crate::tree::look::{Look, WordChars};

/// The kind of the end of the haystack, which nothing accepts.
const NO_CHAR: usize = 0;

#[derive(Clone, Copy)]
pub struct Symbol {
    pub kind: usize,
    /// A bit for each of [`Parts::looks`].
    pub looks: usize,
}

/// What a pattern can test between two characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InnerLooks {
    None,
    /// Only the edges of words, which depend on nothing but those two characters.
    WordEdges,
    Others,
}

#[derive(Debug)]
pub struct Alphabet {
    pub inner_looks: InnerLooks,
    /// For each kind, which of [`Parts::singles`] accept it.
    kinds: Vec<Vec<bool>>,
    /// The kind of each character that has been met, by its code, and [`NO_CHAR`] for the others.
    kind_of: Vec<u32>,
}

impl Alphabet {
    pub fn new(parts: &Parts) -> Self {
        let mut inner_looks = InnerLooks::None;
        for look in &parts.looks {
            inner_looks = match look {
                Look::Start | Look::End => inner_looks,
                _ if inner_looks == InnerLooks::Others => inner_looks,
                Look::Word(_, chars) if *chars != WordChars::Segments => InnerLooks::WordEdges,
                _ => InnerLooks::Others,
            };
        }
        Self { inner_looks, kinds: vec![vec![false; parts.singles.len()]], kind_of: Vec::new() }
    }

    /// The symbol at `at`, where `next` is the character to be read there.
    #[inline(always)]
    pub fn symbol(
        &mut self,
        parts: &Parts,
        haystack: Text,
        at: usize,
        next: Option<char>,
    ) -> Symbol {
        let can_hold_no_look = self.inner_looks == InnerLooks::None && at > 0 && next.is_some();
        Symbol {
            kind: next.map_or(NO_CHAR, |c| self.kind(parts, c)),
            looks: if can_hold_no_look { 0 } else { looks_at(parts, haystack, at) },
        }
    }

    pub fn singles_that_accept(&self, kind: usize) -> &[bool] {
        &self.kinds[kind]
    }

    pub fn memory_usage(&self) -> usize {
        size_of_val(&self.kind_of[..])
    }

    #[inline(always)]
    fn kind(&mut self, parts: &Parts, c: char) -> usize {
        match self.kind_of.get(c as usize) {
            Some(&kind) if kind as usize != NO_CHAR => kind as usize,
            _ => self.classify(parts, c),
        }
    }

    #[cold]
    fn classify(&mut self, parts: &Parts, c: char) -> usize {
        let accepted: Vec<bool> = parts.singles.iter().map(|single| single.accepts(c)).collect();
        let known = (NO_CHAR + 1..self.kinds.len()).find(|&kind| self.kinds[kind] == accepted);
        let kind = known.unwrap_or_else(|| {
            self.kinds.push(accepted);
            self.kinds.len() - 1
        });
        if self.kind_of.len() <= c as usize {
            self.kind_of.resize(c as usize + 1, NO_CHAR as u32);
        }
        self.kind_of[c as usize] = kind as u32;
        kind
    }
}

pub fn looks_at(parts: &Parts, haystack: Text, at: usize) -> usize {
    let holding = parts.looks.iter().map(|look| look.holds(haystack, at, 0));
    holding.rfold(0, |bits, holds| bits << 1 | usize::from(holds))
}
