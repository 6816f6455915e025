//! ICU's lowest layer. Quoting, numeric escapes and free spacing are resolved before any syntax,
//! so they work in the same way inside sets, counts and names.

use crate::common::error::ErrorKind;
use crate::dialect::parser::{Parsed, Parser, control_escape};
use crate::tree::look::Newline;
use crate::unicode::property::named_char;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lexeme {
    /// A character that may be syntax.
    Plain(char),
    /// A character that stands for itself.
    Quoted(char),
    End,
}

/// Skips quoting marks and, under free spacing, white space and comments.
pub fn skip_ignored(parser: &mut Parser) {
    let is_space = |c| {
        matches!(
            c,
            '\t'..='\r' | ' ' | '\u{85}' | '\u{200E}' | '\u{200F}' | '\u{2028}' | '\u{2029}'
        )
    };
    while !parser.options.icu.literal {
        if parser.eat_str(if parser.quoting { "\\E" } else { "\\Q" }) {
            parser.quoting = !parser.quoting;
        } else if parser.quoting || !parser.flags.free_spacing {
            return;
        } else if parser.eat('#') {
            while parser
                .next()
                .is_some_and(|c| matches!(c, '\x0B' | '\x0C') || !Newline::Any.is_single(c))
            {
            }
        } else if parser.next_if(is_space).is_none() {
            return;
        }
    }
}

pub fn next(parser: &mut Parser) -> Parsed<Lexeme> {
    skip_ignored(parser);
    Ok(match parser.next() {
        None => Lexeme::End,
        Some(c) if parser.quoting || parser.options.icu.literal => Lexeme::Quoted(c),
        Some('\\') => match parser.next_if(|c| "acefnrtuUx0".contains(c)) {
            Some(letter) => Lexeme::Quoted(char_escape(parser, letter)?),
            None => Lexeme::Plain('\\'),
        },
        Some(c) => Lexeme::Plain(c),
    })
}

pub fn peek(parser: &mut Parser) -> Parsed<Lexeme> {
    let before = (parser.at, parser.quoting);
    let lexeme = next(parser);
    (parser.at, parser.quoting) = before;
    lexeme
}

pub fn eat(parser: &mut Parser, wanted: char) -> Parsed<bool> {
    Ok(peek(parser)? == Lexeme::Plain(wanted) && next(parser).is_ok())
}

pub fn number(parser: &mut Parser) -> Parsed<Option<u32>> {
    let mut number = None;
    while let Lexeme::Plain(digit @ '0'..='9') = peek(parser)? {
        next(parser)?;
        number = Some(
            number
                .unwrap_or(0_u32)
                .saturating_mul(10)
                .saturating_add(u32::from(digit) - u32::from('0')),
        );
    }
    Ok(number)
}

fn exact_hex(parser: &mut Parser, count: usize) -> Option<u32> {
    let start = parser.at;
    parser.digits(16, count).filter(|_| parser.at - start == count)
}

fn code_point(parser: &mut Parser, letter: char) -> Option<u32> {
    match letter {
        'u' => exact_hex(parser, 4),
        'U' => exact_hex(parser, 8),
        'x' if parser.eat('{') => parser.digits(16, 8).filter(|_| parser.eat('}')),
        'x' => parser.digits(16, 2),
        'c' => Some(parser.next().map_or(u32::from('c'), |c| u32::from(c) & 0x1F)),
        '0' => {
            let digits = if parser.peek().is_some_and(|c| c < '4') { 3 } else { 2 };
            parser.digits(8, digits)
        }
        _ => control_escape(letter).map(u32::from),
    }
}

fn char_escape(parser: &mut Parser, letter: char) -> Parsed<char> {
    let malformed = ErrorKind::Escape.at(parser.at - 2, "the escape does not name a character");
    let code =
        code_point(parser, letter).filter(|&code| code <= u32::from(char::MAX)).ok_or(malformed)?;
    if (0xD800..0xDC00).contains(&code) {
        let after_lead = parser.at;
        let letter = parser.eat('\\').then(|| parser.next()).flatten();
        if let Some(trail @ 0xDC00..0xE000) = letter.and_then(|letter| code_point(parser, letter)) {
            return Ok(char::from_u32(0x1_0000 + ((code & 0x3FF) << 10 | trail & 0x3FF))
                .unwrap_or(char::MAX));
        }
        parser.at = after_lead;
    }
    // No text holds a lone surrogate. The nearest character outside them keeps a range right
    // but for that one character, which is unassigned.
    Ok(char::from_u32(code).unwrap_or('\u{D7FF}'))
}

/// After a backslash: `\N{name}`, or a character with no special meaning.
pub fn escaped_literal(parser: &mut Parser) -> Parsed<char> {
    match parser.escaped()? {
        'N' => named_char(&braced_name(parser)?).ok_or(
            ErrorKind::CharacterName.at(parser.token_start, "the character name is unknown"),
        ),
        c if c.is_ascii_alphabetic() && parser.options.icu.error_on_unknown_escapes => {
            Err(ErrorKind::Escape.at(parser.at - 2, "the escape has no meaning"))
        }
        c => Ok(c),
    }
}

/// The `{name}` after `\p` or `\N`.
pub fn braced_name(parser: &mut Parser) -> Parsed<String> {
    let mut name = String::new();
    let opened = eat(parser, '{')?;
    loop {
        match next(parser)? {
            Lexeme::Plain('}') if opened => return Ok(name),
            Lexeme::Plain(c) | Lexeme::Quoted(c) if opened => name.push(c),
            _ => return parser.fail(ErrorKind::Property, "a name in braces must follow"),
        }
    }
}
