//! Translates a tree for regex-automata. What an automaton cannot express is replaced by
//! something that matches more, so the result can always rule a haystack out.

use regex_syntax::hir::{self, Class, ClassBytes, ClassBytesRange, Hir, Repetition};

use crate::analysis::facts::{Facts, is_unpredictable};
use crate::analysis::width::Width;
use crate::common::byteset::ByteSet;
use crate::common::text::{Text, encode};
use crate::tree::look::{Edge, Look, Newline, WordChars};
use crate::tree::{EmptyMatch, Greed, Node, Side, Test, Tree, UNBOUNDED};

/// How closely a translation follows its tree.
#[derive(Clone, Copy, Debug)]
pub struct Fidelity {
    /// It matches the same stretches of text, and no others.
    pub exact: bool,
    /// It also prefers them in the same order.
    pub ordered: bool,
}

/// How a haystack ends. Perl's `$` also holds before a final line break, which an automaton cannot tell
/// from any other, so it is translated exactly only for a haystack that has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Open,
    CrOrLf,
    OtherBreak,
}

impl Ending {
    pub const COUNT: usize = 3;

    /// To a pattern with no `^` or `$` that could tell them apart, all endings are open.
    #[inline]
    pub fn seen_by(facts: &Facts, haystack: Text) -> Self {
        if facts.sees_final_break { Self::of(haystack) } else { Self::Open }
    }

    #[inline]
    pub fn of(haystack: Text) -> Self {
        match haystack.bytes.last() {
            None | Some(b' '..0x80) => Self::Open,
            Some(b'\r' | b'\n') => Self::CrOrLf,
            Some(&last) if last == 0 || Newline::Any.ends_at(haystack, haystack.bytes.len()) => {
                Self::OtherBreak
            }
            Some(_) => Self::Open,
        }
    }
}

struct Lowering {
    wide: bool,
    /// Whether the haystacks are pure ASCII, on which all kinds of word character agree.
    ascii: bool,
    ending: Ending,
    fidelity: Fidelity,
}

/// `None` for a pattern that [`is_unpredictable`].
pub fn lower(tree: &Tree, wide: bool, ending: Ending) -> Option<(Hir, Fidelity)> {
    if is_unpredictable(&tree.root) {
        return None;
    }
    let mut lowering = Lowering::new(wide, tree.rules.utf8 && !wide, ending);
    lowering.fidelity.exact = tree.rules.empty == EmptyMatch::Allowed && !tree.rules.skip_crlf;
    Some((lowering.node(&tree.root), lowering.fidelity))
}

fn anything() -> Hir {
    Hir::repetition(Repetition {
        min: 0,
        max: None,
        greedy: false,
        sub: Box::new(Hir::dot(hir::Dot::AnyByte)),
    })
}

/// Whether the branches of a negative look-around are one class with all ASCII word characters.
fn forbids_word_chars(branches: &[Node]) -> bool {
    matches!(branches, [Node::Class(set)] if !ByteSet::WORD.overlaps(!set.starts(true)))
}

fn any_look<const N: usize>(looks: [hir::Look; N]) -> Hir {
    Hir::alternation(looks.map(Hir::look).into())
}

impl Lowering {
    fn new(wide: bool, ascii: bool, ending: Ending) -> Self {
        Self { wide, ascii, ending, fidelity: Fidelity { exact: true, ordered: true } }
    }

    fn loosely(&mut self, hir: Hir) -> Hir {
        self.fidelity.exact = false;
        hir
    }

    fn sequence(&mut self, parts: &[Node]) -> Hir {
        let runs = parts.chunk_by(|a, b| matches!((a, b), (Node::Char(_), Node::Char(_))));
        let lowered = runs.map(|run| {
            let mut bytes = Vec::new();
            match run[0] {
                Node::Char(_)
                    if run.iter().all(
                        |part| matches!(part, Node::Char(c) if encode(*c, self.wide, &mut bytes)),
                    ) =>
                {
                    Hir::literal(bytes)
                }
                Node::Char(_) => Hir::fail(),
                _ => self.node(&run[0]),
            }
        });
        Hir::concat(lowered.collect())
    }

    fn node(&mut self, node: &Node) -> Hir {
        match node {
            Node::Empty => Hir::empty(),
            Node::Char(_) | Node::Concat(_) => self.sequence(node.sequence()),
            Node::Class(set) if self.wide => Hir::class(Class::Unicode(set.class().clone())),
            Node::Class(set) => {
                let bytes = set.class().iter().map_while(|range| {
                    Some(ClassBytesRange::new(
                        u8::try_from(range.start()).ok()?,
                        u8::try_from(range.end()).unwrap_or(u8::MAX),
                    ))
                });
                Hir::class(Class::Bytes(ClassBytes::new(bytes)))
            }
            Node::Look(look) => self.look(*look),
            Node::Alternate(branches) => {
                // regex-syntax pulls out a prefix that all branches share, which reorders their
                // matches if the prefix has choices of its own. A group around one branch stops it.
                let mut lowered: Vec<Hir> =
                    branches.iter().map(|branch| self.node(branch)).collect();
                if !branches[0].sequence().iter().all(Node::is_single) {
                    let sub = Box::new(std::mem::replace(&mut lowered[0], Hir::empty()));
                    lowered[0] = Hir::capture(hir::Capture { index: 1, name: None, sub });
                }
                Hir::alternation(lowered)
            }
            Node::Repeat(body, quantifier) => {
                self.fidelity.exact &= quantifier.greed != Greed::Possessive;
                // Backtracking ends a loop at an empty iteration; an automaton looks further.
                self.fidelity.ordered &= Width::of(body).min > 0;
                let max = (quantifier.max != UNBOUNDED).then_some(quantifier.max);
                Hir::repetition(Repetition {
                    min: quantifier.min,
                    max,
                    greedy: quantifier.greed != Greed::Lazy,
                    sub: Box::new(self.node(body)),
                })
            }
            Node::Group(_, body) => self.node(body),
            Node::Atomic(body) | Node::ScriptRun(body) => {
                let body = self.node(body);
                self.loosely(body)
            }
            Node::Conditional(choice) if matches!(choice.test, Test::Constant(false)) => {
                self.loosely(Hir::empty())
            }
            Node::Conditional(choice) => {
                let either = vec![self.node(&choice.yes), self.node(&choice.no)];
                self.loosely(Hir::alternation(either))
            }
            Node::Around(around, branches) if around.negated && forbids_word_chars(branches) => {
                self.loosely(Hir::look(match around.side {
                    Side::Ahead => hir::Look::WordEndHalfAscii,
                    _ => hir::Look::WordStartHalfAscii,
                }))
            }
            Node::Around(..) | Node::InGroup(..) | Node::Verb(_) | Node::Keep => {
                self.loosely(Hir::empty())
            }
            Node::BackRef(_)
            | Node::Call(_)
            | Node::Grapheme(_)
            | Node::Folded(_)
            | Node::AnyByte
            | Node::Approximate(..) => self.loosely(anything()),
        }
    }

    fn look(&mut self, look: Look) -> Hir {
        use hir::Look::*;
        let is_open = self.ending == Ending::Open;
        let ascii_words =
            |chars| chars == WordChars::Ascii || (self.ascii && chars != WordChars::Segments);
        match look {
            Look::Start => Hir::look(Start),
            Look::End => Hir::look(End),
            Look::LastLineEnd(_) if is_open => Hir::look(End),
            Look::LastLineEnd(Newline::Lf) => self.loosely(Hir::look(EndLF)),
            Look::LastLineEnd(_) if self.ending == Ending::CrOrLf => {
                self.loosely(any_look([EndLF, EndCRLF]))
            }
            Look::LineStart(Newline::Lf) if !is_open => self.loosely(Hir::look(StartLF)),
            Look::LineStart(Newline::Lf) | Look::AfterLineFeed => Hir::look(StartLF),
            Look::LineEnd(Newline::Lf) => Hir::look(EndLF),
            Look::Word(edge, chars) if ascii_words(chars) => match edge {
                Edge::Boundary => Hir::look(WordAscii),
                Edge::Start => Hir::look(WordStartAscii),
                Edge::End => Hir::look(WordEndAscii),
                Edge::BoundaryOrTextEnd => any_look([WordAscii, Start, End]),
                Edge::NoBoundary if !self.wide => Hir::look(WordAsciiNegate),
                // This would also hold inside a character, or at an end of the haystack.
                Edge::NoBoundary | Edge::NoBoundaryNorTextEnd => {
                    self.loosely(Hir::look(WordAsciiNegate))
                }
            },
            // By no rule is there an edge between two ASCII word characters.
            Look::Word(Edge::Start, _) => self.loosely(Hir::look(WordStartHalfAscii)),
            Look::Word(Edge::End, _) => self.loosely(Hir::look(WordEndHalfAscii)),
            Look::Word(Edge::Boundary | Edge::BoundaryOrTextEnd, _) => {
                self.loosely(any_look([WordStartHalfAscii, WordEndHalfAscii]))
            }
            _ => self.loosely(Hir::empty()),
        }
    }
}
