//! TERR's dialect: POSIX extended patterns with collating elements, equivalence classes and more
//! escapes. Under `perl = TRUE` the Perl tokenizer borrows the same additions from here.

use regex_syntax::hir::ClassUnicode;

use super::extended::{self, Item};
use super::parser::{KEPT_RANGE_COST, Opening, Parsed, Parser, Token, any_char, control_escape};
use crate::common::charset::{class_of, negated_if, union, without};
use crate::common::error::ErrorKind;
use crate::tree::look::{Edge, LINE_BREAKS, Look};
use crate::tree::{Node, Quantifier, Tree, UNBOUNDED};
use crate::unicode::classes::Named;
use crate::unicode::equivalents::equivalents;
use crate::unicode::property::named_char;

/// POSIX's names for the ASCII characters in order, less the letters, which name themselves.
const SYMBOLIC_NAMES: &str = "NUL SOH STX ETX EOT ENQ ACK alert backspace tab newline vertical-tab \
    form-feed carriage-return SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC IS4 IS3 IS2 IS1 \
    space exclamation-mark quotation-mark number-sign dollar-sign percent-sign ampersand apostrophe \
    left-parenthesis right-parenthesis asterisk plus-sign comma hyphen period slash zero one two \
    three four five six seven eight nine colon semicolon less-than-sign equals-sign \
    greater-than-sign question-mark commercial-at left-square-bracket backslash \
    right-square-bracket circumflex underscore grave-accent left-curly-bracket vertical-line \
    right-curly-bracket tilde DEL";

pub fn parse(parser: Parser) -> Parsed<Tree> {
    extended::parse_posix(parser, token)
}

fn token(parser: &mut Parser) -> Parsed<Token> {
    if let Some(c) = parser.next_quoted() {
        return Ok(parser.literal(c));
    }
    if let Some(token) = addition(parser)? {
        return Ok(token);
    }
    let Some(c) = parser.next() else { return Ok(Token::End) };
    Ok(match c {
        '(' => parser.open(Opening::Capture(None)),
        ')' if parser.in_group() => Token::Close,
        '|' => Token::Or,
        '*' | '+' | '?' | '{' => quantifier(parser, c)?,
        '[' => extended::brackets(parser, |parser| match bracket_addition(parser)? {
            Some(item) => Ok(item),
            None => parser.next_in_brackets().map(Item::Char),
        })?,
        '.' => Token::Atom(any_char()),
        '^' => Token::Atom(Node::Look(Look::Start)),
        '$' => Token::Atom(Node::Look(Look::End)),
        '\\' => escape(parser)?,
        _ => parser.literal(c),
    })
}

fn quantifier(parser: &mut Parser, symbol: char) -> Parsed<Token> {
    if !parser.can_repeat() {
        return parser.fail(ErrorKind::Syntax, "a quantifier has nothing to repeat");
    }
    let (min, max) = match symbol {
        '*' => (0, UNBOUNDED),
        '+' => (1, UNBOUNDED),
        '?' => (0, 1),
        _ => {
            let min = parser.number();
            let max =
                if parser.eat(',') { Some(parser.number().unwrap_or(UNBOUNDED)) } else { min };
            match (min, max) {
                (Some(min), Some(max)) if parser.eat('}') => parser.bounds(min, max)?,
                _ => {
                    return parser.fail(
                        ErrorKind::Interval,
                        "braces must hold a count such as {2}, {2,} or {0,5}",
                    );
                }
            }
        }
    };
    extended::quantifier(parser, min, max).map(Token::Quantifier)
}

fn escape(parser: &mut Parser) -> Parsed<Token> {
    let letter = parser.escaped()?;
    if let Some((named, negated)) = Named::from_escape(letter) {
        return Ok(parser.class(parser.named_class(named, negated)));
    }
    let c = match letter {
        'A' => return Ok(Token::Atom(Node::Look(Look::Start))),
        'z' => return Ok(Token::Atom(Node::Look(Look::End))),
        'b' => return Ok(Token::Atom(parser.word_edge(Edge::Boundary))),
        'B' => return Ok(Token::Atom(parser.word_edge(Edge::NoBoundary))),
        '1'..='9' => {
            return Ok(parser.back_reference(vec![u32::from(letter) - u32::from('0')], false));
        }
        'Q' => {
            parser.quoting = true;
            return Ok(Token::Ignored);
        }
        'p' | 'P' => return parser.fail(ErrorKind::Property, "the class name is unknown"),
        'c' => parser.next().and_then(|c| char::from_u32(u32::from(c) % 32)),
        'x' if parser.peek().is_some_and(|c| c == '{' || c.is_ascii_hexdigit()) => {
            extended::hex_escape(parser)?
        }
        'x' | 'N' => None,
        'v' => Some('\x0B'),
        _ => Some(control_escape(letter).unwrap_or(letter)),
    };
    match c {
        Some(c) => Ok(parser.literal(c)),
        None => parser.fail(ErrorKind::Escape, "the escape does not name a character"),
    }
}

/// The constructs outside brackets that TERR has and neither TRE nor PCRE2 reads in the same way.
pub fn addition(parser: &mut Parser) -> Parsed<Option<Token>> {
    let start = parser.at;
    let node = if parser.eat_str("[[:<:]]") || parser.eat_str("\\<") {
        parser.word_edge(Edge::Start)
    } else if parser.eat_str("[[:>:]]") || parser.eat_str("\\>") {
        parser.word_edge(Edge::End)
    } else if parser.eat_str("\\`") {
        Node::Look(Look::Start)
    } else if parser.eat_str("\\'") {
        Node::Look(Look::End)
    } else if parser.eat_str("\\Z") {
        let newlines = Node::Char('\n').repeat(Quantifier::greedy(0, UNBOUNDED));
        Node::Concat(vec![newlines, Node::Look(Look::End)]).look_ahead(false)
    } else if parser.eat_str("\\0") {
        let code = parser.digits(8, 3).and_then(char::from_u32).unwrap_or('\0');
        return Ok(Some(parser.literal(code)));
    } else if parser.sees("\\N{") && !parser.peek_at(3).is_some_and(|c| c.is_ascii_digit()) {
        parser.at += 3;
        let name = parser.take_until('}').unwrap_or_default();
        let c = symbolic(&name, start)?;
        return Ok(Some(parser.literal(c)));
    } else if let Some(class) = class_escape(parser) {
        parser.class_node(class)
    } else {
        parser.at = start;
        return Ok(None);
    };
    Ok(Some(Token::Atom(node)))
}

/// `\l`, `\u`, `\pX` and `\p{name}`, and their negations.
fn class_escape(parser: &mut Parser) -> Option<ClassUnicode> {
    let letter = parser.eat('\\').then(|| parser.next())??;
    let name = match letter.to_ascii_lowercase() {
        short @ ('l' | 'u') => short.to_string(),
        'p' if parser.eat('{') => parser.take_until('}')?,
        'p' => parser.next()?.to_string(),
        _ => return None,
    };
    Some(negated_if(letter.is_ascii_uppercase(), class_by_name(parser, &name)?))
}

fn class_by_name(parser: &Parser, name: &str) -> Option<ClassUnicode> {
    let spaces = || parser.named_class(Named::Space, false);
    let named = match name {
        "unicode" => return Some(class_of(&[('\u{100}', char::MAX)])),
        "blank" => return Some(without(spaces(), &class_of(LINE_BREAKS))),
        "print" => return Some(union(spaces(), &parser.named_class(Named::Print, false))),
        "d" => Named::Digit,
        "l" => Named::Lower,
        "s" => Named::Space,
        "u" => Named::Upper,
        "w" => Named::Word,
        _ => Named::from_name(name).filter(|&named| named != Named::Ascii)?,
    };
    Some(parser.posix_class(named, false))
}

/// A character given as itself, by its POSIX name or by its Unicode name.
fn symbolic(name: &str, at: usize) -> Parsed<char> {
    let mut chars = name.chars();
    if let (Some(only), None) = (chars.next(), chars.next()) {
        return Ok(only);
    }
    let mut posix =
        SYMBOLIC_NAMES.split(' ').zip(('\0'..='\x7F').filter(|c| !c.is_ascii_alphabetic()));
    let found =
        posix.find(|entry| entry.0 == name).map(|entry| entry.1).or_else(|| named_char(name));
    found.ok_or(ErrorKind::CharacterName.at(at, "the character name is unknown"))
}

/// `[:name:]`, `[.name.]` or `[=name=]` inside brackets.
pub fn bracket_addition(parser: &mut Parser) -> Parsed<Option<Item>> {
    let at = parser.at;
    let (Some('['), Some(mark @ (':' | '.' | '='))) = (parser.peek(), parser.peek_at(1)) else {
        return Ok(None);
    };
    parser.at += 2;
    let mut name = String::from(parser.next_in_brackets()?);
    while parser.peek() != Some(mark) || parser.peek_at(1) != Some(']') {
        name.push(parser.next_in_brackets()?);
    }
    parser.at += 2;
    Ok(Some(match mark {
        '.' => Item::Char(symbolic(&name, at)?),
        '=' => {
            parser.spend(500 * KEPT_RANGE_COST);
            Item::Class(equivalents(symbolic(&name, at)?))
        }
        _ => {
            let class = class_by_name(parser, name.strip_prefix('^').unwrap_or(&name));
            let class = class.ok_or(ErrorKind::Property.at(at, "the class name is unknown"))?;
            Item::Class(negated_if(name.starts_with('^'), class))
        }
    }))
}
