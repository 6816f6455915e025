//! The pattern language of PCRE2.
//!
//! A reference may come before its group, so a pattern with references is read twice: the first
//! reading only learns the groups.

mod class;
mod escape;
mod group;
mod property;
mod set;

pub use escape::line_break;
use rustc_hash::FxHashMap;

use super::options::{Dialect, Locale, Pcre2};
use super::parser::{Opening, Parsed, Parser, Token, any_char, any_char_but_lf};
use super::terr;
use crate::common::charset::{class_of, negated_if};
use crate::common::error::ErrorKind;
use crate::tree::look::{Look, Newline};
use crate::tree::{EmptyMatch, Greed, Node, Quantifier, Tree, UNBOUNDED};
use crate::unicode::case::Folding;
use crate::unicode::classes::Tradition;

/// The largest count in braces.
const MAX_COUNT: u32 = 65_535;

/// What the tokenizer knows beyond the shared [`Parser`].
#[derive(Default)]
struct Perl {
    terr: bool,
    turkish: bool,
    newline: Newline,
    /// Whether `\R` matches only CR, LF and the pair.
    only_crlf_breaks: bool,
    /// Whether the pattern spells out a CR or LF, so that a match may start between the two.
    names_cr_or_lf: bool,
    after_quantifier: bool,
    marks: FxHashMap<String, u32>,
    groups_by_name: FxHashMap<String, Vec<u32>>,
    names_by_group: FxHashMap<u32, String>,
    has_references: bool,
    /// The number of groups, once the first reading has found them all.
    total_groups: Option<u32>,
}

/// Whether the leading options of `pattern` include `(*UTF)`.
pub fn asks_for_utf(pattern: &[u8]) -> bool {
    let options = pattern
        .split_inclusive(|&byte| byte == b')')
        .take_while(|option| option.starts_with(b"(*"));
    options.into_iter().any(|option| matches!(option, b"(*UTF)" | b"(*UTF8)"))
}

pub fn parse(mut parser: Parser) -> Parsed<Tree> {
    let mut perl = Perl { terr: parser.options.dialect == Dialect::TerrPerl, ..Perl::default() };
    if perl.terr {
        parser.flags.dot_all = true;
    } else if parser.rules.utf8 || !matches!(parser.options.locale, Locale::Bytes(_)) {
        parser.tradition = Tradition::Ascii;
        parser.folding = if parser.rules.utf8 { Folding::Simple } else { Folding::Ascii };
    }
    while perl.leading_option(&mut parser) {}
    if perl.turkish {
        if !parser.rules.utf8 || parser.flags.restricted_case {
            let reason =
                "Turkish casing needs non-ASCII input or `(*UTF)`, and no `(*CASELESS_RESTRICT)`";
            return parser.fail(ErrorKind::Syntax, reason);
        }
        parser.folding = Folding::Turkish;
    }
    let start = parser.at;
    let flags = parser.flags;
    let mut tree = parser.run(|parser| perl.token(parser))?;
    if perl.has_references {
        perl.total_groups = Some(tree.groups);
        parser.at = start;
        parser.flags = flags;
        parser.quoting = false;
        parser.parts.iter_mut().for_each(|parts| parts.clear());
        tree = parser.run(|parser| perl.token(parser))?;
    }
    tree.rules.skip_crlf = perl.newline.has_pair() && !perl.names_cr_or_lf;
    Ok(tree)
}

impl Perl {
    /// Reads one option such as `(*UCP)` from the start of the pattern.
    fn leading_option(&mut self, parser: &mut Parser) -> bool {
        let start = parser.at;
        let name = if parser.eat_str("(*") { parser.take_until(')') } else { None };
        match name.as_deref().unwrap_or_default() {
            "UCP" => (parser.tradition, parser.folding) = (ucp_tradition(parser), Folding::Simple),
            "CASELESS_RESTRICT" => parser.flags.restricted_case = true,
            "TURKISH_CASING" => self.turkish = true,
            "CR" => self.newline = Newline::Cr,
            "LF" => self.newline = Newline::Lf,
            "CRLF" => self.newline = Newline::Crlf,
            "ANYCRLF" => self.newline = Newline::AnyCrlf,
            "ANY" => self.newline = Newline::Any,
            "NUL" => self.newline = Newline::Nul,
            "BSR_ANYCRLF" => self.only_crlf_breaks = true,
            "BSR_UNICODE" => self.only_crlf_breaks = false,
            "NOTEMPTY" => parser.rules.empty = EmptyMatch::Never,
            "NOTEMPTY_ATSTART" if parser.rules.empty == EmptyMatch::Never => {}
            "NOTEMPTY_ATSTART" => parser.rules.empty = EmptyMatch::NotAtResume,
            "NO_START_OPT" => parser.rules.try_every_start = true,
            // The rest tune PCRE2's own engine and say nothing about what matches.
            "UTF" | "UTF8" | "NO_AUTO_POSSESS" | "NO_DOTSTAR_ANCHOR" | "NO_JIT" => {}
            other if is_limit(other) => {}
            _ => {
                parser.at = start;
                return false;
            }
        }
        true
    }

    fn token(&mut self, parser: &mut Parser) -> Parsed<Token> {
        let token = self.read_token(parser)?;
        let opens_test = matches!(&token, Token::Open(Opening::Around(around), _) if around.atomic);
        let is_callout = matches!(token, Token::Fixture(Node::Empty));
        if parser.awaits_test() && !opens_test {
            if is_callout || matches!(token, Token::Ignored) {
                return Ok(Token::Ignored);
            }
            return parser.fail(ErrorKind::Syntax, "a conditional group needs a look-around here");
        }
        if !matches!(token, Token::Ignored) {
            self.after_quantifier = matches!(token, Token::Quantifier(_));
        }
        Ok(token)
    }

    fn read_token(&mut self, parser: &mut Parser) -> Parsed<Token> {
        if let Some(c) = parser.next_quoted() {
            return Ok(self.literal(parser, c));
        }
        if self.skip_ignored(parser)? {
            return Ok(Token::Ignored);
        }
        if let Some(token) = if self.terr { terr::addition(parser)? } else { None } {
            return Ok(token);
        }
        let Some(c) = parser.next() else { return Ok(Token::End) };
        let multiline = parser.flags.multiline;
        Ok(match c {
            '(' => self.group(parser)?,
            ')' => Token::Close,
            '|' if parser.in_definitions() => {
                return parser.fail(ErrorKind::Syntax, "a DEFINE group has more than one branch");
            }
            '|' => Token::Or,
            '*' => self.quantifier(parser, 0, UNBOUNDED)?,
            '+' => self.quantifier(parser, 1, UNBOUNDED)?,
            '?' => self.quantifier(parser, 0, 1)?,
            '{' => match self.counts(parser)? {
                Some((min, max)) => self.quantifier(parser, min, max)?,
                None => self.literal(parser, c),
            },
            '[' => self.brackets(parser)?,
            '.' if parser.flags.dot_all => Token::Atom(any_char()),
            '.' => self.not_newline(parser),
            '^' => Token::Fixture(Node::Look(if multiline {
                Look::LineStart(self.newline)
            } else {
                Look::Start
            })),
            '$' => Token::Fixture(Node::Look(if multiline {
                Look::LineEnd
            } else {
                Look::LastLineEnd
            }(self.newline))),
            '\\' => parser.recalling(|parser| self.escape(parser))?,
            _ => self.literal(parser, c),
        })
    }

    fn literal(&mut self, parser: &mut Parser, c: char) -> Token {
        self.names_cr_or_lf |= matches!(c, '\r' | '\n');
        parser.literal(c)
    }

    fn not_newline(&self, parser: &mut Parser) -> Token {
        let others = match self.newline {
            Newline::Lf => any_char_but_lf(),
            newline => parser.class_node(negated_if(true, class_of(newline.singles()))),
        };
        if self.newline != Newline::Crlf {
            return Token::Atom(others);
        }
        let pair = Node::Concat(vec![Node::Char('\r'), Node::Char('\n')]);
        Token::Atom(Node::Concat(vec![pair.look_ahead(true), others]))
    }

    /// Skips one comment, stretch of free spacing or idle `\E`.
    fn skip_ignored(&self, parser: &mut Parser) -> Parsed<bool> {
        if parser.eat_str("(?#") {
            return match parser.take_until(')') {
                Some(_) => Ok(true),
                None => parser.fail(ErrorKind::Parenthesis, "a comment is never closed"),
            };
        }
        if parser.flags.free_spacing && parser.eat('#') {
            while !(self.newline.has_pair() && parser.eat_str("\r\n"))
                && parser.next().is_some_and(|c| !self.newline.is_single(c))
            {}
            return Ok(true);
        }
        let is_space = |c| {
            matches!(
                c,
                '\t'..='\r' | ' ' | '\u{85}' | '\u{200E}' | '\u{200F}' | '\u{2028}' | '\u{2029}'
            )
        };
        Ok(parser.eat_str("\\E")
            || parser.eat_str("\\Q\\E")
            || (parser.flags.free_spacing && parser.next_if(is_space).is_some()))
    }

    /// The bounds after `{`; `None`, with nothing consumed, where the brace is literal.
    fn counts(&self, parser: &mut Parser) -> Parsed<Option<(u32, u32)>> {
        let start = parser.at;
        let padded_number = |parser: &mut Parser| {
            skip_blanks(parser);
            let number = parser.number();
            skip_blanks(parser);
            number
        };
        let min = padded_number(parser);
        let max = if parser.eat(',') { padded_number(parser) } else { min };
        if min.or(max).is_none() || !parser.eat('}') {
            parser.at = start;
            return Ok(None);
        }
        if self.terr && min.is_none() {
            return parser.fail(ErrorKind::Interval, "the lower bound is missing");
        }
        if min.max(max) > Some(MAX_COUNT) {
            return parser.fail(ErrorKind::Number, "a count in braces is above 65535");
        }
        parser.bounds(min.unwrap_or(0), max.unwrap_or(UNBOUNDED)).map(Some)
    }

    fn quantifier(&self, parser: &mut Parser, min: u32, max: u32) -> Parsed<Token> {
        if self.after_quantifier || !parser.can_repeat() {
            return parser.fail(ErrorKind::Syntax, "a quantifier has nothing to repeat");
        }
        while self.skip_ignored(parser)? {}
        let greed = match parser.next_if(|c| c == '+' || c == '?') {
            Some('+') => Greed::Possessive,
            lazy if lazy.is_some() == parser.flags.ungreedy => Greed::Greedy,
            _ => Greed::Lazy,
        };
        Ok(Token::Quantifier(Quantifier { min, max, greed }))
    }
}

/// The classes of `(*UCP)` in the release that is being followed.
fn ucp_tradition(parser: &Parser) -> Tradition {
    if parser.options.pcre2 < Pcre2::V10_43 { Tradition::OlderPcre } else { Tradition::Pcre }
}

fn skip_blanks(parser: &mut Parser) {
    while parser.next_if(|c| c == ' ' || c == '\t').is_some() {}
}

fn is_limit(option: &str) -> bool {
    option.split_once('=').is_some_and(|(name, value)| {
        matches!(name, "LIMIT_MATCH" | "LIMIT_DEPTH" | "LIMIT_HEAP" | "LIMIT_RECURSION")
            && value.parse::<u32>().is_ok()
    })
}
