//! Searches with lazy DFAs: a step or so for each byte, however many branches a pattern has.
//!
//! For `[a-z]+@[a-z]+` they find the match. For `(a+)\1` or `a(?=b)` they can only rule a text
//! out. Benchmarks: `detect-classes`, `detect-dictionary`, `locate-first`, `replace-trim`.

pub mod dfa;
pub mod lower;
mod packed;
pub mod required;

use once_cell::sync::OnceCell;
use regex_automata::MatchKind;
use regex_syntax::hir::Hir;

use super::byteset::ByteSet;
use crate::analysis::facts::{Facts, is_anchored};
use crate::analysis::width::Width;
use crate::look::{Look, Newline};
use crate::tree::{Node, Tree};
use crate::{Meter, SearchError, Span, Text};
use dfa::{Dfa, DfaState, Purpose};
use lower::Fidelity;
use packed::Packed;

/// What the DFAs know about the next match.
#[derive(Clone, Copy, Debug)]
pub enum Located {
    /// There is none.
    Nowhere,
    /// There is one.
    Somewhere,
    /// If there is one, it does not start before this byte.
    NotBefore(usize),
    /// It is this.
    At(Span),
}

#[derive(Debug)]
pub struct Automata {
    hir: Hir,
    fidelity: Fidelity,
    /// The DFA that finds the end of the match that the pattern prefers, if any does.
    end_finder: Option<Purpose>,
    anchored: bool,
    sees_behind: bool,
    /// The length of every match in bytes, which spares the reverse pass.
    fixed_bytes: Option<usize>,
    rare_starts: Option<ByteSet>,
    /// Built when first needed; `None` if too large.
    dfas: [OnceCell<Option<Dfa>>; 3],
    packed: OnceCell<Option<Packed>>,
}

/// One thread's share of the [`Automata`].
#[derive(Debug, Default)]
pub struct AutomataState([Option<Box<DfaState>>; 3]);

impl AutomataState {
    pub fn memory_usage(&self) -> usize {
        self.0.iter().flatten().map(|state| state.memory_usage()).sum()
    }
}

/// Where in the text a pattern can match. A match at the far end is found by reading backwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ends {
    Anywhere,
    /// Only at the far end, as `\s+$`.
    Far,
    /// At either end, as `^\s+|\s+$`.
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

/// Whether `text` does not end in anything that could be a line break.
#[inline]
pub fn has_open_last_line(text: Text) -> bool {
    match text.bytes.last() {
        None | Some(b' '..0x80) => true,
        Some(0) => false,
        Some(_) => !Newline::Any.ends_at(text, text.bytes.len()),
    }
}

impl Automata {
    /// `longest` says that the longest match must be sought, and `starts` are the bytes at which one can start.
    pub fn new(
        tree: &Tree,
        facts: &Facts,
        longest: bool,
        wide: bool,
        starts: ByteSet,
    ) -> Option<Self> {
        let (hir, fidelity) = lower::lower(tree, wide)?;
        let end_finder = match longest {
            true => (!facts.has_lazy).then_some(Purpose::Longest),
            false => fidelity.ordered.then_some(Purpose::First),
        };
        let properties = hir.properties();
        let fixed_bytes = properties.minimum_len().filter(|_| {
            Width::of(&tree.root).is_fixed() && properties.minimum_len() == properties.maximum_len()
        });
        let rare_starts = (starts.is_rare() && !facts.anchored).then_some(starts);
        Some(Self {
            hir,
            fidelity,
            end_finder,
            anchored: facts.anchored,
            sees_behind: facts.sees_behind,
            fixed_bytes,
            rare_starts,
            dfas: Default::default(),
            packed: OnceCell::new(),
        })
    }

    pub fn is_exact(&self) -> bool {
        self.fidelity.exact
    }

    pub fn memory_usage(&self) -> usize {
        self.dfas.iter().filter_map(|dfa| dfa.get()?.as_ref()).map(Dfa::memory_usage).sum()
    }

    /// Whether the translation holds for `text`.
    #[inline]
    pub fn applies_to(&self, text: Text) -> bool {
        !self.fidelity.needs_open_last_line || has_open_last_line(text)
    }

    #[inline]
    fn built(&self, purpose: Purpose) -> Option<&Dfa> {
        let patterns = std::slice::from_ref(&self.hir);
        let build = || match purpose {
            Purpose::First => {
                Dfa::new(patterns, purpose, MatchKind::LeftmostFirst, self.rare_starts)
            }
            _ => Dfa::new(patterns, purpose, MatchKind::All, None),
        };
        self.dfas[purpose as usize].get_or_init(build).as_ref()
    }

    #[inline]
    fn dfa<'s>(
        &self,
        purpose: Purpose,
        state: &'s mut AutomataState,
    ) -> Option<(&Dfa, &'s mut DfaState)> {
        let dfa = self.built(purpose)?;
        Some((dfa, state.0[purpose as usize].get_or_insert_with(|| Box::new(DfaState::new(dfa)))))
    }

    /// The packed DFA, if there is one and it may start at `from` as if the text began there.
    #[inline]
    fn packed(&self, from: usize) -> Option<&Packed> {
        let build = || Packed::new(&self.built(Purpose::First)?.table()?);
        (from == 0 || !self.sees_behind).then(|| self.packed.get_or_init(build).as_ref())?
    }

    /// Looks for the next match from `from`; for its place too if `wants_place`.
    #[inline]
    pub fn locate(
        &self,
        state: &mut AutomataState,
        text: Text,
        from: usize,
        wants_place: bool,
        meter: &mut Meter,
    ) -> Result<Located, SearchError> {
        let unknown = Located::NotBefore(from);
        let go_on = wants_place && self.fidelity.exact && self.fixed_bytes.is_none();
        let mut end = None;
        if let Some(packed) = (!go_on).then(|| self.packed(from)).flatten() {
            let first = self
                .rare_starts
                .filter(|_| !self.sees_behind)
                .map_or(from, |starts| starts.find(text.bytes, from));
            end = packed.earliest_end(&text.bytes[first..], meter)?.map(|length| first + length);
        } else if let Some((forward, cache)) = self.dfa(Purpose::First, state) {
            forward.forward(cache, text.bytes, from, meter, |at, _| {
                end = Some(at);
                go_on
            })?;
        } else {
            return Ok(unknown);
        }
        let mut end = match end {
            None => return Ok(Located::Nowhere),
            Some(_) if !self.fidelity.exact => return Ok(unknown),
            Some(_) if !wants_place => return Ok(Located::Somewhere),
            Some(end) => end,
        };
        let start = match self.fixed_bytes {
            Some(length) => return Ok(Located::At(Span { start: end - length, end })),
            None if self.anchored => from,
            None => match self.dfa(Purpose::Reverse, state) {
                Some((reverse, cache)) => {
                    reverse.backward(cache, text.bytes, from, end, meter)?.unwrap_or(from)
                }
                None => return Ok(unknown),
            },
        };
        if self.end_finder != Some(Purpose::First) {
            let Some((longest, cache)) =
                self.end_finder.and_then(|purpose| self.dfa(purpose, state))
            else {
                return Ok(Located::NotBefore(start));
            };
            longest.forward(cache, text.bytes, start, meter, |at, _| {
                end = at;
                true
            })?;
        }
        Ok(Located::At(Span { start, end }))
    }

    /// Looks for a match that ends with the text.
    #[inline]
    pub fn locate_at_end(
        &self,
        state: &mut AutomataState,
        text: Text,
        from: usize,
        meter: &mut Meter,
    ) -> Result<Located, SearchError> {
        let Some((reverse, cache)) = self.dfa(Purpose::Reverse, state) else {
            return Ok(Located::NotBefore(from));
        };
        Ok(match reverse.backward(cache, text.bytes, from, text.bytes.len(), meter)? {
            None => Located::Nowhere,
            Some(start) if self.fidelity.exact => {
                Located::At(Span { start, end: text.bytes.len() })
            }
            Some(start) => Located::NotBefore(start),
        })
    }
}
