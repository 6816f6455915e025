//! Says in plain words what each token of a pattern means.

use regex_syntax::hir::ClassUnicode;

use super::{AsciiOnly, Flags, Opening, Token};
use crate::common::charset::negated_if;
use crate::tree::look::{Edge, Look};
use crate::tree::{Greed, Node, Quantifier, Side, Test, UNBOUNDED, Verb};
use crate::unicode::classes::{Named, Tradition};

/// A stretch of a pattern and its meaning.
#[derive(Debug)]
pub struct Part {
    /// The text as written.
    pub source: String,
    /// What it does.
    pub meaning: String,
    /// The number of groups around it.
    pub depth: usize,
    /// What it is to the parts around it.
    pub role: Role,
    /// Where its quantifier starts in `source`, and the fewest repeats that this allows.
    pub repeat: Option<(usize, u32)>,
    /// The characters that it matches, if it is plain text.
    literal: String,
    /// Where each of those characters but the first starts in `source`.
    later_starts: Vec<usize>,
}

/// What a [`Part`] is to those around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It has to match.
    Item,
    /// It opens a group whose parts match as they would outside it.
    Sequence,
    /// It opens any other group.
    Opening,
    /// It closes a group.
    Closing,
    /// It parts two branches.
    Or,
    /// It is a comment, or sets flags.
    Aside,
}

impl Role {
    fn of(token: &Token) -> Self {
        match token {
            Token::Open(Opening::Plain | Opening::Capture(_), _) => Self::Sequence,
            Token::Open(Opening::Implicit, _) | Token::Flags(_) | Token::Ignored => Self::Aside,
            Token::Open(..) => Self::Opening,
            Token::Close => Self::Closing,
            Token::Or => Self::Or,
            _ => Self::Item,
        }
    }
}

impl Part {
    fn new(source: String, meaning: String, depth: usize) -> Self {
        Self {
            source,
            meaning,
            depth,
            role: Role::Item,
            repeat: None,
            literal: String::new(),
            later_starts: Vec::new(),
        }
    }

    /// Its source, cut into single characters if it is plain text.
    pub fn pieces(&self) -> impl Iterator<Item = &str> {
        let starts = std::iter::once(0).chain(self.later_starts.iter().copied());
        let ends = self.later_starts.iter().copied().chain([self.source.len()]);
        starts.zip(ends).map(|(start, end)| &self.source[start..end])
    }

    fn text(source: String, literal: String, depth: usize) -> Self {
        let noun = if literal.chars().count() == 1 { "character" } else { "text" };
        Self {
            meaning: format!("the {noun} {literal:?}"),
            literal,
            ..Self::new(source, String::new(), depth)
        }
    }
}

fn pop_if(parts: &mut Vec<Part>, wanted: impl Fn(&Part) -> bool) -> Option<Part> {
    if parts.last().is_some_and(wanted) { parts.pop() } else { None }
}

/// Adds the part for `token`, joining neighbouring characters into one text.
pub fn note(parts: &mut Vec<Part>, source: &[char], token: &Token, depth: usize, groups: u32) {
    let source: String = source.iter().collect();
    let quantifies = matches!(token, Token::Quantifier(_) | Token::Approximate(..));
    if let Token::Atom(Node::Char(c)) | Token::Fixture(Node::Char(c)) = token {
        // Very long literals are cut into lines, which also keeps this joining linear.
        let run = pop_if(parts, |last| (1..40).contains(&last.literal.len()));
        let (before, literal, mut later_starts) =
            run.map(|run| (run.source, run.literal, run.later_starts)).unwrap_or_default();
        later_starts.extend((!literal.is_empty()).then_some(before.len()));
        parts.push(Part {
            later_starts,
            ..Part::text(format!("{before}{source}"), format!("{literal}{c}"), depth)
        });
        return;
    }
    if let Some(mut run) = pop_if(parts, |last| quantifies && !last.later_starts.is_empty()) {
        // A quantifier takes only the last character of a text.
        let last = Part::text(
            run.source.split_off(run.later_starts.pop().unwrap_or_default()),
            run.literal.pop().into_iter().collect(),
            depth,
        );
        let rest = Part::text(run.source, run.literal, depth);
        parts.extend([Part { later_starts: run.later_starts, ..rest }, last]);
    }
    let meaning = match token {
        Token::Atom(node) | Token::Fixture(node) => node_meaning(node),
        Token::Phrase(_, meaning) => (*meaning).into(),
        Token::Open(opening, flags) => opening_meaning(opening, *flags, groups),
        Token::Close => "end of the group".into(),
        Token::Or => "or".into(),
        Token::Quantifier(quantifier) => quantifier_meaning(*quantifier),
        Token::Approximate(..) => {
            "approximately, within these limits on insertions, deletions and substitutions".into()
        }
        Token::Flags(flags) => format!("from here on, {}", flags_meaning(*flags)),
        Token::Ignored if source.trim().is_empty() => return,
        Token::Ignored => "matches nothing by itself".into(),
        Token::End => return,
    };
    match parts.last_mut() {
        Some(last) if quantifies => {
            let least = if let Token::Quantifier(times) = token { times.min } else { 0 };
            let meaning = format!("{}, {meaning}", last.meaning);
            *last = Part {
                role: last.role,
                repeat: Some((last.source.len(), least)),
                ..Part::new(format!("{}{source}", last.source), meaning, last.depth)
            };
        }
        _ => {
            let depth = depth.saturating_sub(usize::from(matches!(token, Token::Close)));
            parts.push(Part { role: Role::of(token), ..Part::new(source, meaning, depth) });
        }
    }
}

fn quantifier_meaning(Quantifier { min, max, greed }: Quantifier) -> String {
    let count = match (min, max) {
        (0, 1) => "optional".into(),
        (0, UNBOUNDED) => "any number of times".into(),
        (1, UNBOUNDED) => "one or more times".into(),
        (_, UNBOUNDED) => format!("{min} or more times"),
        _ if min == max => format!("exactly {min} times"),
        _ => format!("{min} to {max} times"),
    };
    match greed {
        Greed::Greedy => count,
        Greed::Lazy => count + ", as few as possible",
        Greed::Possessive => count + ", never giving any back",
    }
}

fn flags_meaning(flags: Flags) -> String {
    let settings = [
        (flags.ignore_case, "case is ignored"),
        (!flags.ignore_case, "case matters"),
        (flags.multiline, "^ and $ match at each line"),
        (flags.dot_all, ". matches line breaks"),
        (flags.free_spacing, "white space and comments are skipped"),
        (flags.ungreedy, "quantifiers are lazy"),
        (flags.ascii_only != AsciiOnly::default(), "some classes hold only ASCII"),
        (flags.restricted_case, "no ASCII letter matches one outside ASCII"),
    ];
    settings
        .iter()
        .filter(|setting| setting.0)
        .map(|setting| setting.1)
        .collect::<Vec<_>>()
        .join(", ")
}

fn opening_meaning(opening: &Opening, flags: Flags, groups: u32) -> String {
    match opening {
        Opening::Plain if flags.ignore_case => "a group that is not captured, ignoring case".into(),
        Opening::Plain => "a group that is not captured".into(),
        Opening::Implicit => format!("from here on, {}", flags_meaning(flags)),
        Opening::Capture(None) => format!("group {}", groups + 1),
        Opening::Capture(Some(name)) => format!("group {}, named {name:?}", groups + 1),
        Opening::BranchReset => "a group whose branches share their group numbers".into(),
        Opening::Atomic => "a group that keeps its first match".into(),
        Opening::Around(around) => {
            let verb = if around.side == Side::Ahead { "followed" } else { "preceded" };
            format!("only if {}{verb} by", if around.negated { "not " } else { "" })
        }
        Opening::Conditional(test) => match test {
            Some(Test::Set(groups)) if !groups.is_empty() => {
                format!("the first branch if group {} has matched, else the second", groups[0])
            }
            Some(Test::InCall(_)) => "the first branch inside a recursion, else the second".into(),
            Some(Test::Constant(false)) => {
                "a first branch that is skipped, as for definitions".into()
            }
            _ => "the first branch if the test holds, else the second".into(),
        },
        Opening::InGroup(groups) => format!("only if the text of group {} starts with", groups[0]),
        Opening::ScriptRun { .. } => "a group whose characters all come from one script".into(),
    }
}

fn node_meaning(node: &Node) -> String {
    let fixed = match node {
        Node::Class(set) => return class_meaning(set.class()),
        Node::BackRef(reference) => {
            return format!("the text that group {} matched", reference.groups[0]);
        }
        Node::Call(group @ 1..) => return format!("the pattern of group {group} again"),
        Node::Call(_) => "the whole pattern again",
        Node::Look(look) => look_meaning(*look),
        Node::Verb(Verb::Accept) => "succeed at once",
        Node::Verb(Verb::Commit) => "if what follows fails, end the search",
        Node::Verb(Verb::Prune) => "if what follows fails, give up this starting place",
        Node::Verb(Verb::Skip) => "if what follows fails, search on from here",
        Node::Verb(Verb::SkipTo(_)) => "if what follows fails, search on from the named mark",
        Node::Verb(Verb::Then) => "if what follows fails, try the next branch",
        Node::Verb(Verb::Mark(_)) => "a named mark",
        Node::Keep => "leave all before this out of the match",
        Node::Grapheme(_) => "one character with its combining marks",
        Node::AnyByte => "one byte",
        Node::Empty => "matches nothing by itself",
        Node::Around(..) => "the end of the text, before any final newlines",
        // What remains are the nodes that a single token expands to.
        _ if node.contains(&mut |part| {
            matches!(part, Node::Char('\r') | Node::Look(Look::OutsideCrlf))
        }) =>
        {
            "what this stands for, taking CR LF as one line break"
        }
        _ => "this text, in any case",
    };
    fixed.into()
}

fn look_meaning(look: Look) -> &'static str {
    match look {
        Look::Start => "the start of the text",
        Look::End => "the end of the text",
        Look::LastLineEnd(_) => "the end of the text, or before a final line break",
        Look::LineStart(_) | Look::AfterLineFeed => "the start of a line",
        Look::LineEnd(_) => "the end of a line",
        Look::OutsideCrlf => "not between CR and LF",
        Look::Resume => "where the previous match ended",
        Look::Word(Edge::Boundary | Edge::BoundaryOrTextEnd, _) => "the edge of a word",
        Look::Word(Edge::NoBoundary | Edge::NoBoundaryNorTextEnd, _) => "not the edge of a word",
        Look::Word(Edge::Start, _) => "the start of a word",
        Look::Word(Edge::End, _) => "the end of a word",
    }
}

fn class_meaning(class: &ClassUnicode) -> String {
    let rest = negated_if(true, class.clone());
    match (class.ranges(), rest.ranges()) {
        ([], _) => "fails".into(),
        (_, []) => "any character".into(),
        ([.., last], _) if last.end() == char::MAX => {
            format!("any character but {}", members_meaning(&rest))
        }
        _ => members_meaning(class),
    }
}

fn members_meaning(class: &ClassUnicode) -> String {
    let nouns = [
        (Named::Digit, "a digit"),
        (Named::Word, "a letter, digit or underscore"),
        (Named::Space, "white space"),
        (Named::Alpha, "a letter"),
        (Named::Alnum, "a letter or digit"),
        (Named::Upper, "an upper-case letter"),
        (Named::Lower, "a lower-case letter"),
        (Named::Punct, "a punctuation mark"),
    ];
    let unicode = [
        Tradition::Glibc,
        Tradition::OwnTables,
        Tradition::OwnTablesLatin1,
        Tradition::Pcre,
        Tradition::OlderPcre,
        Tradition::Icu,
    ];
    for (named, noun) in nouns {
        let plain = named.class(Tradition::Ascii) == *class;
        if plain || unicode.iter().any(|&tradition| named.class(tradition) == *class) {
            return if plain && noun.contains("letter") {
                format!("{noun} (ASCII)")
            } else {
                noun.into()
            };
        }
    }
    const SHOWN: usize = 8;
    let mut items: Vec<String> = class
        .iter()
        .take(SHOWN)
        .map(|range| match range.len() {
            1 => format!("{:?}", range.start()),
            2 => format!("{:?}, {:?}", range.start(), range.end()),
            _ => format!("{:?} to {:?}", range.start(), range.end()),
        })
        .collect();
    if class.ranges().len() > SHOWN {
        items.push(format!("and {} more ranges", class.ranges().len() - SHOWN));
    }
    format!("one of {}", items.join(", "))
}
