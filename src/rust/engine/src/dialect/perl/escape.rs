//! PCRE2's backslash sequences.

use regex_syntax::hir::ClassUnicode;

use super::{Perl, property, skip_blanks};
use crate::common::charset::{class_of, negated_if};
use crate::common::error::ErrorKind;
use crate::dialect::options::Pcre2;
use crate::dialect::parser::{AsciiOnly, Parsed, Parser, Token, any_char, control_escape};
use crate::tree::Node;
use crate::tree::look::{Edge, LINE_BREAKS, Look, Newline};
use crate::unicode::classes::{Named, Tradition};
use crate::unicode::segment::Conjuncts;

/// One line break, with CR LF taken whole.
pub fn line_break(singles: &[(char, char)]) -> Node {
    let pair = Node::Concat(vec![Node::Char('\r'), Node::Char('\n')]);
    Node::Atomic(Box::new(Node::Alternate(vec![pair, Node::Class(class_of(singles).into())])))
}

impl Perl {
    /// What follows a backslash outside brackets.
    pub(super) fn escape(&mut self, parser: &mut Parser) -> Parsed<Token> {
        let letter = parser.escaped()?;
        if let Some(class) = class_escape(parser, letter)? {
            return Ok(parser.class(class));
        }
        Ok(match letter {
            'A' => Token::Fixture(Node::Look(Look::Start)),
            'z' => Token::Fixture(Node::Look(Look::End)),
            'Z' => Token::Fixture(Node::Look(Look::LastLineEnd(self.newline))),
            'G' => Token::Fixture(Node::Look(Look::Resume)),
            'b' => Token::Fixture(parser.word_edge(Edge::Boundary)),
            'B' => Token::Fixture(parser.word_edge(Edge::NoBoundary)),
            'K' if parser.in_look_around() => {
                return parser.fail(ErrorKind::Escape, "`\\K` is not allowed in a look-around");
            }
            'K' => Token::Fixture(Node::Keep),
            'X' => Token::Atom(Node::Grapheme(Conjuncts::Split)),
            'C' if parser.rules.utf8 => Token::Atom(Node::AnyByte),
            'C' => Token::Atom(any_char()),
            'R' if self.only_crlf_breaks => Token::Atom(line_break(Newline::AnyCrlf.singles())),
            'R' => Token::Atom(line_break(LINE_BREAKS)),
            'N' if !parser.sees("{U+") => {
                let after = parser.at;
                if parser.eat('{') && self.counts(parser)?.is_none() {
                    return parser
                        .fail(ErrorKind::Escape, "`\\N{name}` is not part of this dialect");
                }
                parser.at = after;
                self.not_newline(parser)
            }
            'Q' => {
                parser.quoting = true;
                Token::Ignored
            }
            'g' => self.g_reference(parser)?,
            'k' => {
                let Some(close) = parser.next().and_then(closing_delimiter) else {
                    return parser.fail(
                        ErrorKind::Escape,
                        "`\\k` needs a name in braces, angle brackets or quotes",
                    );
                };
                let groups = self.named_groups(parser, close)?;
                parser.back_reference(groups, false)
            }
            _ => match self.numbered_reference(parser, letter)? {
                Some(group) => parser.back_reference(vec![group], false),
                None => {
                    let c = char_escape(parser, letter)?;
                    self.literal(parser, c)
                }
            },
        })
    }

    /// `\1` and the like, unless the digits are an octal escape.
    fn numbered_reference(&mut self, parser: &mut Parser, first: char) -> Parsed<Option<u32>> {
        if !('1'..='9').contains(&first) {
            return Ok(None);
        }
        let after_first = parser.at;
        parser.at -= 1;
        match parser.number() {
            Some(group) if group < 10 || first >= '8' || group <= parser.groups => {
                self.existing(parser, group).map(Some)
            }
            _ => {
                parser.at = after_first;
                Ok(None)
            }
        }
    }

    /// `\g1`, `\g{-1}` and `\g{name}` refer back; `\g<1>` and `\g'name'` call.
    fn g_reference(&mut self, parser: &mut Parser) -> Parsed<Token> {
        let close = parser.peek().and_then(closing_delimiter).inspect(|_| parser.at += 1);
        if close == Some('}') {
            skip_blanks(parser);
        }
        let groups = match (self.group_number(parser)?, close) {
            (Some(group), None) => vec![group],
            (Some(group), Some(close)) if closes(parser, close) => vec![group],
            (None, Some(close)) => self.named_groups(parser, close)?,
            _ => return parser.fail(ErrorKind::Escape, "`\\g` needs a group number or name"),
        };
        match close {
            Some('>' | '\'') => Ok(Token::Atom(Node::Call(groups[0]))),
            _ if groups[0] == 0 => {
                parser.fail(ErrorKind::Reference, "a back reference cannot name group 0")
            }
            _ => Ok(parser.back_reference(groups, false)),
        }
    }
}

fn closing_delimiter(open: char) -> Option<char> {
    match open {
        '{' => Some('}'),
        '<' => Some('>'),
        '\'' => Some('\''),
        _ => None,
    }
}

/// Consumes `close`; blanks may come before a closing brace.
pub(super) fn closes(parser: &mut Parser, close: char) -> bool {
    if close == '}' {
        skip_blanks(parser);
    }
    parser.eat(close)
}

/// An escape that stands for one character.
pub(super) fn char_escape(parser: &mut Parser, letter: char) -> Parsed<char> {
    let braced = |parser: &mut Parser, radix| {
        skip_blanks(parser);
        parser.digits(radix, usize::MAX).filter(|_| closes(parser, '}'))
    };
    let code = match letter {
        '0'..='7' => {
            parser.at -= 1;
            parser.digits(8, 3)
        }
        'o' if parser.eat('{') => braced(parser, 8),
        'x' if parser.eat('{') => braced(parser, 16),
        'x' => parser.digits(16, 2).or((parser.options.pcre2 < Pcre2::V10_45).then_some(0)),
        'N' if parser.rules.utf8 && parser.eat_str("{U+") => braced(parser, 16),
        'c' => parser
            .next_if(|c| (' '..='~').contains(&c))
            .map(|c| u32::from(c.to_ascii_uppercase()) ^ 0x40),
        'o' => None,
        _ if letter.is_ascii_alphabetic() => {
            return control_escape(letter)
                .ok_or(ErrorKind::Escape.at(parser.at - 2, "the escape has no meaning here"));
        }
        _ => return Ok(letter),
    };
    match code.map(|code| (code, char::from_u32(code))) {
        None => {
            parser.fail(ErrorKind::Escape, "the escape lacks its digits, letter or closing brace")
        }
        Some((0x100.., _)) if !parser.rules.utf8 => parser.fail(
            ErrorKind::Escape,
            "a character above 255 needs non-ASCII input, or `(*UTF)` at the start of the pattern",
        ),
        Some((_, None)) => parser.fail(ErrorKind::Escape, "the number is not a Unicode character"),
        Some((_, Some(c))) => Ok(c),
    }
}

/// An escape that stands for a class, which is the same inside and outside brackets.
pub(super) fn class_escape(parser: &mut Parser, letter: char) -> Parsed<Option<ClassUnicode>> {
    if let Some((named, negated)) = Named::from_escape(letter) {
        let AsciiOnly { digit, space, word, .. } = parser.flags.ascii_only;
        let ascii = match named {
            Named::Digit => digit,
            Named::Space => space,
            _ => word,
        };
        let tradition = if ascii { Tradition::Ascii } else { parser.tradition };
        return Ok(Some(negated_if(negated, named.class(tradition))));
    }
    let class = match letter {
        'h' | 'H' => Named::Blank.class(Tradition::Pcre),
        'v' | 'V' => class_of(LINE_BREAKS),
        'p' | 'P' => property::read(parser)?,
        _ => return Ok(None),
    };
    Ok(Some(negated_if(letter.is_ascii_uppercase(), class)))
}
