//! ICU's pattern language, which stringi and stringr use.

mod fold;
mod lexer;
mod property;
mod set;

use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashMap;

use super::options::Encoding;
use super::parser::{Opening, Parsed, Parser, Token, check_reference};
use super::perl::line_break;
use crate::common::charset::{class_of, class_of_chars, every_char, negated_if};
use crate::common::error::ErrorKind;
use crate::tree::look::{Edge, LINE_BREAKS, Look, Newline};
use crate::tree::{Greed, Node, Quantifier, Side, Tree, UNBOUNDED};
use crate::unicode::case::Folding;
use crate::unicode::classes::{Named, Tradition};
use crate::unicode::segment::Conjuncts;
use lexer::{Lexeme, eat, next, peek};

/// The largest count in braces.
const MAX_COUNT: u32 = 0xFF_FFFF;

#[derive(Default)]
struct Icu {
    groups_by_name: FxHashMap<String, u32>,
    /// The highest group referred to by number, and where.
    highest_reference: Option<(u32, usize)>,
    /// For each open group, whether it is a look-around.
    open_groups: Vec<bool>,
    /// Whether a quantifier may come next.
    repeatable: bool,
}

pub fn parse(mut parser: Parser) -> Parsed<Tree> {
    let options = parser.options.icu;
    let flags = &mut parser.flags;
    flags.free_spacing = options.comments;
    flags.dot_all = options.dotall;
    flags.multiline = options.multiline;
    flags.unix_lines = options.unix_lines;
    flags.word_segments = options.uword;
    parser.folding = Folding::Full;
    parser.tradition =
        if parser.options.encoding == Encoding::Ascii { Tradition::Ascii } else { Tradition::Icu };
    let mut icu = Icu::default();
    let tree = parser.run(|parser| icu.token(parser))?;
    check_reference(tree, icu.highest_reference)
}

impl Icu {
    fn token(&mut self, parser: &mut Parser) -> Parsed<Token> {
        let token = self.read_token(parser)?;
        self.repeatable = match &token {
            Token::Atom(_) => true,
            Token::Ignored => self.repeatable,
            Token::Close => self.open_groups.pop() == Some(false),
            Token::Open(opening, _) => {
                self.open_groups.push(matches!(opening, Opening::Around(_)));
                false
            }
            _ => false,
        };
        Ok(token)
    }

    fn read_token(&mut self, parser: &mut Parser) -> Parsed<Token> {
        lexer::skip_ignored(parser);
        parser.token_start = parser.at;
        if let Some(c) = literal(parser)? {
            return if parser.flags.ignore_case {
                caseless_text(parser, c)
            } else {
                Ok(Token::Atom(Node::Char(c)))
            };
        }
        let Lexeme::Plain(c) = next(parser)? else { return Ok(Token::End) };
        let newline = if parser.flags.unix_lines { Newline::Lf } else { Newline::AnyWhole };
        let look = |look| Token::Atom(Node::Look(look));
        Ok(match c {
            '(' => self.group(parser)?,
            ')' => Token::Close,
            '|' => Token::Or,
            '*' | '+' | '?' | '{' if self.repeatable => Token::Quantifier(quantifier(parser, c)?),
            '[' => parser
                .recalling(|parser| set::brackets(parser, 0).map(|class| parser.class(class)))?,
            '.' if parser.flags.dot_all => dot_all(parser)?,
            '.' => parser.class(negated_if(true, class_of(newline.singles()))),
            '^' if !parser.flags.multiline => look(Look::Start),
            '^' => look(if parser.flags.unix_lines {
                Look::AfterLineFeed
            } else {
                Look::LineStart(newline)
            }),
            '$' => look(if parser.flags.multiline {
                Look::LineEnd(newline)
            } else {
                Look::LastLineEnd(newline)
            }),
            '\\' => parser.recalling(|parser| self.escape(parser))?,
            '}' => return parser.fail(ErrorKind::Syntax, "a closing brace must be escaped"),
            _ => return parser.fail(ErrorKind::Syntax, "a quantifier has nothing to repeat"),
        })
    }

    /// What follows `(`.
    fn group(&mut self, parser: &mut Parser) -> Parsed<Token> {
        if !eat(parser, '?')? {
            return Ok(parser.open(Opening::Capture(None)));
        }
        if parser.eat('#') {
            return match parser.take_until(')') {
                Some(_) => Ok(Token::Ignored),
                None => parser.fail(ErrorKind::Parenthesis, "a comment is never closed"),
            };
        }
        if matches!(peek(parser)?, Lexeme::Plain('i' | 'd' | 'm' | 's' | 'u' | 'w' | 'x' | '-')) {
            return flags(parser);
        }
        Ok(match (next(parser)?, peek(parser)?) {
            (Lexeme::Plain(':'), _) => parser.open(Opening::Plain),
            (Lexeme::Plain('>'), _) => parser.open(Opening::Atomic),
            (Lexeme::Plain(sign @ ('=' | '!')), _) => {
                parser.open_around(Side::Ahead, sign == '!', true)
            }
            (Lexeme::Plain('<'), Lexeme::Plain(sign @ ('=' | '!'))) => {
                next(parser)?;
                parser.open_around(Side::BehindShortest, sign == '!', true)
            }
            (Lexeme::Plain('<'), Lexeme::Plain('a'..='z' | 'A'..='Z')) => {
                let name = group_name(parser)?;
                if self.groups_by_name.insert(name.clone(), parser.groups + 1).is_some() {
                    return parser.fail(ErrorKind::GroupName, "two groups have the same name");
                }
                parser.open(Opening::Capture(Some(name)))
            }
            (Lexeme::Plain('(' | '{'), _) => {
                return parser.fail(
                    ErrorKind::Unimplemented,
                    "this kind of group is not part of this dialect",
                );
            }
            _ => {
                return parser
                    .fail(ErrorKind::Syntax, "this is neither a flag nor a kind of group");
            }
        })
    }

    /// An escape that is not a literal character.
    fn escape(&mut self, parser: &mut Parser) -> Parsed<Token> {
        let letter = parser.escaped()?;
        if let Some(class) = class_escape(parser, letter)? {
            return Ok(parser.class(class));
        }
        Ok(match letter {
            'A' => Token::Fixture(Node::Look(Look::Start)),
            'z' => Token::Fixture(Node::Look(Look::End)),
            'Z' => Token::Fixture(Node::Look(Look::LastLineEnd(Newline::AnyWhole))),
            'G' => Token::Fixture(Node::Look(Look::Resume)),
            'b' => Token::Fixture(parser.word_edge(Edge::Boundary)),
            'B' => Token::Fixture(parser.word_edge(Edge::NoBoundary)),
            'R' => Token::Atom(line_break(LINE_BREAKS)),
            'X' => Token::Atom(Node::Grapheme(Conjuncts::Joined)),
            'k' => {
                let name = if eat(parser, '<')? { group_name(parser)? } else { String::new() };
                match self.groups_by_name.get(&name) {
                    Some(&group) => parser.back_reference(vec![group], false),
                    None => {
                        return parser.fail(ErrorKind::GroupName, "no earlier group has this name");
                    }
                }
            }
            digit => {
                // Further digits count only while they can name a group that is already open.
                let mut group = digit.to_digit(10).unwrap_or(0);
                while group < parser.groups {
                    let Some(digit) = parser.digits(10, 1) else { break };
                    group = group * 10 + digit;
                }
                self.highest_reference =
                    self.highest_reference.max(Some((group, parser.token_start)));
                parser.back_reference(vec![group], false)
            }
        })
    }
}

/// Consumes the next character if it stands for itself.
fn literal(parser: &mut Parser) -> Parsed<Option<char>> {
    let before = (parser.at, parser.quoting);
    match next(parser)? {
        Lexeme::Quoted(c) => return Ok(Some(c)),
        Lexeme::Plain('\\')
            if !parser.peek().is_some_and(|c| "AbBdDGhHkpPRsSvVwWXzZ123456789".contains(c)) =>
        {
            return lexer::escaped_literal(parser).map(Some);
        }
        Lexeme::Plain(c) if !r"*?+[(){}^$|\.".contains(c) => return Ok(Some(c)),
        _ => (parser.at, parser.quoting) = before,
    }
    Ok(None)
}

fn quantifier_follows(parser: &mut Parser) -> Parsed<bool> {
    let comment_first = !parser.quoting && parser.sees("(?#");
    Ok(comment_first || matches!(peek(parser)?, Lexeme::Plain('*' | '+' | '?' | '{')))
}

/// A whole run of literal characters, since one character of text may match several of them.
fn caseless_text(parser: &mut Parser, first: char) -> Parsed<Token> {
    let mut text = vec![first];
    loop {
        let before = (parser.at, parser.quoting);
        match literal(parser)? {
            Some(c) if !quantifier_follows(parser)? => text.push(c),
            _ => {
                (parser.at, parser.quoting) = before;
                return fold::caseless(parser, &text).map(Token::Atom);
            }
        }
    }
}

/// A dot that matches line breaks, and so takes CR LF as one.
fn dot_all(parser: &mut Parser) -> Parsed<Token> {
    let before = (parser.at, parser.quoting);
    if let Lexeme::Plain(symbol @ ('*' | '+')) = next(parser)? {
        // A plain run that may not stop inside a pair is the same thing, and far quicker.
        let quantifier = quantifier(parser, symbol)?;
        let run = parser.class_node(every_char()).repeat(Quantifier { min: 1, ..quantifier });
        let run = Node::Concat(vec![run, Node::Look(Look::OutsideCrlf)]);
        return Ok(Token::Fixture(if symbol == '*' {
            run.repeat(Quantifier { max: 1, ..quantifier })
        } else {
            run
        }));
    }
    (parser.at, parser.quoting) = before;
    let optional_lf =
        Node::Char('\n').repeat(Quantifier { min: 0, max: 1, greed: Greed::Possessive });
    let other = parser.class_node(negated_if(true, class_of_chars(['\r'])));
    Ok(Token::Atom(Node::Alternate(vec![other, Node::Concat(vec![Node::Char('\r'), optional_lf])])))
}

fn quantifier(parser: &mut Parser, symbol: char) -> Parsed<Quantifier> {
    let (min, max) = match symbol {
        '*' => (0, UNBOUNDED),
        '+' => (1, UNBOUNDED),
        '?' => (0, 1),
        _ => {
            let min = lexer::number(parser)?;
            let max = if eat(parser, ',')? { lexer::number(parser)? } else { min };
            if min.max(max) > Some(MAX_COUNT) {
                return parser.fail(ErrorKind::Number, "a count in braces is above 16777215");
            }
            match min {
                Some(min) if eat(parser, '}')? => parser.bounds(min, max.unwrap_or(UNBOUNDED))?,
                _ => {
                    return parser.fail(
                        ErrorKind::Interval,
                        "braces must hold a count such as {2}, {2,} or {0,5}",
                    );
                }
            }
        }
    };
    let greed = if eat(parser, '?')? {
        Greed::Lazy
    } else if eat(parser, '+')? {
        Greed::Possessive
    } else {
        Greed::Greedy
    };
    Ok(Quantifier { min, max, greed })
}

fn flags(parser: &mut Parser) -> Parsed<Token> {
    let mut flags = parser.flags;
    let mut on = true;
    loop {
        match next(parser)? {
            Lexeme::Plain('i') => flags.ignore_case = on,
            Lexeme::Plain('d') => flags.unix_lines = on,
            Lexeme::Plain('m') => flags.multiline = on,
            Lexeme::Plain('s') => flags.dot_all = on,
            Lexeme::Plain('w') => flags.word_segments = on,
            Lexeme::Plain('x') => flags.free_spacing = on,
            // Java's flag for Unicode case, which is always on here.
            Lexeme::Plain('u') => {}
            Lexeme::Plain('-') => on = false,
            Lexeme::Plain(':') => return Ok(Token::Open(Opening::Plain, flags)),
            Lexeme::Plain(')') => return Ok(Token::Flags(flags)),
            _ => return parser.fail(ErrorKind::Flag, "the flag is unknown"),
        }
    }
}

/// A name and the `>` after it.
fn group_name(parser: &mut Parser) -> Parsed<String> {
    let mut name = String::new();
    loop {
        match next(parser)? {
            Lexeme::Plain('>') => return Ok(name),
            Lexeme::Plain(c) if c.is_ascii_alphanumeric() => name.push(c),
            _ => {
                return parser
                    .fail(ErrorKind::GroupName, "a group name must be ASCII letters and digits");
            }
        }
    }
}

/// An escape that stands for a class, which is the same inside and outside brackets.
fn class_escape(parser: &mut Parser, letter: char) -> Parsed<Option<ClassUnicode>> {
    if let Some((named, negated)) = Named::from_escape(letter) {
        return Ok(Some(parser.named_class(named, negated)));
    }
    let class = match letter {
        'h' | 'H' => parser.named_class(Named::Blank, false),
        'v' | 'V' => class_of(LINE_BREAKS),
        'p' | 'P' => {
            let name = lexer::braced_name(parser)?;
            property::class(parser, &name)?
        }
        _ => return Ok(None),
    };
    Ok(Some(negated_if(letter.is_ascii_uppercase(), class)))
}
