//! Translates a tree for regex-automata. What an automaton cannot express is replaced by
//! something that matches more, so the result can always rule a text out.

use regex_syntax::hir::{self, Class, ClassBytes, ClassBytesRange, Hir, Repetition};

use crate::analysis::width::Width;
use crate::look::{Edge, Look, Newline, WordChars};
use crate::text::encode;
use crate::tree::{EmptyMatch, Greed, Node, Test, Tree, UNBOUNDED, Verb};

/// How closely a translation follows its tree.
#[derive(Clone, Copy, Debug)]
pub struct Fidelity {
    /// It matches the same stretches of text, and no others.
    pub exact: bool,
    /// It also prefers them in the same order.
    pub ordered: bool,
    /// It says nothing about a text that ends in a line break, before which `$` may hold.
    pub needs_open_last_line: bool,
}

struct Lowering {
    wide: bool,
    /// Whether the texts are pure ASCII, on which all kinds of word character agree.
    ascii: bool,
    fidelity: Fidelity,
}

/// `None` where `(*ACCEPT)` lets a match end anywhere.
pub fn lower(tree: &Tree, wide: bool) -> Option<(Hir, Fidelity)> {
    if tree.root.contains(&mut |node| matches!(node, Node::Verb(Verb::Accept))) {
        return None;
    }
    let mut lowering = Lowering::new(wide, tree.rules.utf8 && !wide);
    lowering.fidelity.exact = tree.rules.empty == EmptyMatch::Allowed && !tree.rules.skip_crlf;
    Some((lowering.node(&tree.root), lowering.fidelity))
}

/// The translation of some neighbouring parts, for reading literals from.
pub fn lower_parts(parts: &[Node], wide: bool) -> Hir {
    Lowering::new(wide, false).sequence(parts)
}

fn anything() -> Hir {
    Hir::repetition(Repetition {
        min: 0,
        max: None,
        greedy: false,
        sub: Box::new(Hir::dot(hir::Dot::AnyByte)),
    })
}

impl Lowering {
    fn new(wide: bool, ascii: bool) -> Self {
        Self {
            wide,
            ascii,
            fidelity: Fidelity { exact: true, ordered: true, needs_open_last_line: false },
        }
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
            Node::Around(..) | Node::InGroup(..) | Node::Verb(_) | Node::Keep => {
                self.loosely(Hir::empty())
            }
            Node::BackRef(_)
            | Node::Call(_)
            | Node::Grapheme
            | Node::AnyByte
            | Node::Approximate(..) => self.loosely(anything()),
        }
    }

    fn look(&mut self, look: Look) -> Hir {
        self.fidelity.needs_open_last_line |=
            matches!(look, Look::LastLineEnd(_) | Look::LineStart(Newline::Lf));
        let ascii_words =
            |chars| chars == WordChars::Ascii || (self.ascii && chars != WordChars::Segments);
        Hir::look(match look {
            Look::Start => hir::Look::Start,
            Look::End | Look::LastLineEnd(_) => hir::Look::End,
            Look::LineStart(Newline::Lf) | Look::AfterLineFeed => hir::Look::StartLF,
            Look::LineEnd(Newline::Lf) => hir::Look::EndLF,
            Look::Word(edge, chars) if ascii_words(chars) => match edge {
                Edge::Boundary => hir::Look::WordAscii,
                Edge::Start => hir::Look::WordStartAscii,
                Edge::End => hir::Look::WordEndAscii,
                Edge::BoundaryOrTextEnd => {
                    return Hir::alternation(
                        [hir::Look::WordAscii, hir::Look::Start, hir::Look::End]
                            .map(Hir::look)
                            .into(),
                    );
                }
                Edge::NoBoundary if !self.wide => hir::Look::WordAsciiNegate,
                // This would also hold inside a character, or at an end of the text.
                Edge::NoBoundary | Edge::NoBoundaryNorTextEnd => {
                    return self.loosely(Hir::look(hir::Look::WordAsciiNegate));
                }
            },
            _ => return self.loosely(Hir::empty()),
        })
    }
}
