//! The dialect of dictionaries: a term is plain text that matches as a whole word or phrase.
//!
//! `C++` finds "use C++ daily" and not "C++x", and `tax*` finds "taxes" and not "syntax".

use once_cell::sync::Lazy;
use unicode_normalization::UnicodeNormalization;

use super::parser::{Parsed, Parser, Token};
use crate::common::charset::CharSet;
use crate::common::error::ErrorKind;
use crate::tree::{Around, Node, Quantifier, Side, Tree, UNBOUNDED};
use crate::unicode::case::Folding;
use crate::unicode::property::table;
use crate::unicode::segment::{TERM_CHARS, is_unspaced};

/// What decomposing a letter splits off: accents, the voicing of kana, and the later parts of Hangul.
const ACCENTS: &str = r"[\u0300-\u036F\u1160-\u11FF\u3099\u309A]";

static ACCENT: Lazy<CharSet> = Lazy::new(|| table(ACCENTS).into());
static LETTER: Lazy<CharSet> = Lazy::new(|| table(&format!(r"[\pL\pN\pM_--{ACCENTS}]")).into());
static MARK: Lazy<CharSet> = Lazy::new(|| table(&format!(r"[\pM{ACCENTS}]")).into());
static SPACE: Lazy<CharSet> = Lazy::new(|| table(r"\p{White_Space}").into());

/// How far the reading of a term has come.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Before,
    /// With whether what was read last needs a boundary after it.
    Inside(bool),
    After,
}

pub fn parse(mut parser: Parser) -> Parsed<Tree> {
    parser.folding = Folding::Simple;
    parser.take_while(char::is_whitespace);
    if parser.peek().is_none() {
        return parser.fail(ErrorKind::Syntax, "a term has nothing in it");
    }
    let mut stage = Stage::Before;
    parser.run(|parser| Ok(token(parser, &mut stage)))
}

fn not_beside(side: Side, set: &CharSet) -> Node {
    Node::Around(
        Around { side, negated: true, atomic: true, at_char: 0 },
        vec![Node::Class(set.clone())],
    )
}

fn run_of(set: &CharSet, least: u32) -> Node {
    Node::Class(set.clone()).repeat(Quantifier::greedy(least, UNBOUNDED))
}

fn token(parser: &mut Parser, stage: &mut Stage) -> Token {
    let rest = &parser.chars[parser.at..];
    match *stage {
        Stage::After => return Token::End,
        Stage::Before => {
            *stage = Stage::Inside(true);
            if !rest
                .strip_prefix(&['\\'])
                .unwrap_or(rest)
                .first()
                .is_some_and(|&first| is_unspaced(first))
            {
                return Token::Phrase(
                    not_beside(Side::Behind, &TERM_CHARS),
                    "no letter, digit, mark or underscore before it",
                );
            }
        }
        Stage::Inside(needs_boundary) if rest.iter().all(|c| c.is_whitespace()) => {
            *stage = Stage::After;
            return match needs_boundary {
                true => Token::Phrase(
                    not_beside(Side::Ahead, &TERM_CHARS),
                    "no letter, digit, mark or underscore after it",
                ),
                false => Token::Phrase(not_beside(Side::Ahead, &ACCENT), "no accent after it"),
            };
        }
        Stage::Inside(_) => {}
    }
    *stage = Stage::Inside(true);
    match parser.next().unwrap_or(' ') {
        '*' if parser.chars.iter().all(|&c| c == '*' || c.is_whitespace()) => {
            parser.take_while(|c| c == '*');
            Token::Phrase(run_of(&TERM_CHARS, 1), "any word")
        }
        '*' => {
            parser.take_while(|c| c == '*');
            // `cafe*` must not find the decomposed spelling of a word that it would not find composed.
            let run = Node::Concat(vec![not_beside(Side::Ahead, &ACCENT), run_of(&TERM_CHARS, 0)]);
            Token::Phrase(run, "any run of word characters")
        }
        '?' => Token::Phrase(
            Node::Concat(vec![Node::Class(LETTER.clone()), run_of(&ACCENT, 0)]),
            "one word character",
        ),
        blank if blank.is_whitespace() => {
            parser.take_while(char::is_whitespace);
            Token::Phrase(run_of(&SPACE, 1), "any run of white space")
        }
        first => {
            let first = if first == '\\' { parser.next().unwrap_or(first) } else { first };
            *stage = Stage::Inside(!is_unspaced(first));
            letter_with_marks(parser, first)
        }
    }
}

/// The letter `first` and the marks after it, in each spelling that Unicode counts as the same.
fn letter_with_marks(parser: &mut Parser, first: char) -> Token {
    let node_of = |parser: &mut Parser, c| match parser.literal(c) {
        Token::Atom(node) => node,
        _ => Node::Char(c),
    };
    let marks = parser.take_while(|c| !c.is_ascii() && MARK.contains(c));
    if first.is_ascii() && marks.is_empty() {
        return Token::Fixture(node_of(parser, first));
    }
    let written = format!("{first}{marks}");
    let parts: Vec<char> = written.nfd().collect();
    // Text can have a letter with some of its accents composed. Real letters have at most three parts more.
    let composed_to = |end: usize| {
        parts[..end].iter().copied().nfc().chain(parts[end..].iter().copied()).collect()
    };
    let mut spellings: Vec<String> =
        (1..=parts.len().min(4)).chain([parts.len()]).map(composed_to).chain([written]).collect();
    spellings.sort_unstable();
    spellings.dedup();
    let mut spell =
        |spelling: &String| Node::concat(spelling.chars().map(|c| node_of(parser, c)).collect());
    match &spellings[..] {
        [only] if only.chars().count() == 1 => Token::Fixture(spell(only)),
        all => Token::Phrase(
            Node::alternate(all.iter().map(spell).collect()),
            "this letter, composed or decomposed",
        ),
    }
}
