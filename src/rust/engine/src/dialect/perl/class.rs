//! PCRE2's bracket expressions.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::Perl;
use super::escape::{char_escape, class_escape};
use crate::common::charset::{negated_if, union};
use crate::common::error::ErrorKind;
use crate::dialect::extended::Item;
use crate::dialect::parser::{Parsed, Parser, Token};
use crate::dialect::terr;
use crate::tree::look::Edge;
use crate::unicode::classes::Named;

impl Perl {
    /// What follows `[`.
    pub(super) fn brackets(&mut self, parser: &mut Parser) -> Parsed<Token> {
        for (spelling, edge) in [("[:<:]]", Edge::Start), ("[:>:]]", Edge::End)] {
            if parser.eat_str(spelling) {
                return Ok(Token::Atom(parser.word_edge(edge)));
            }
        }
        if posix_length(&parser.chars[parser.at..]).is_some() {
            return parser.fail(
                ErrorKind::Syntax,
                "a named class belongs inside brackets, as in `[[:alpha:]]`",
            );
        }
        // Where a line break may be a pair, reading a class also notes whether it names one half.
        let has_no_effect = !self.newline.has_pair();
        let mut read = |parser: &mut Parser| self.class(parser).map(|class| parser.class(class));
        if has_no_effect { parser.recalling(read) } else { read(parser) }
    }

    /// The members listed after `[`, up to the closing bracket.
    pub(super) fn class(&mut self, parser: &mut Parser) -> Parsed<ClassUnicode> {
        skip_idle(parser);
        let negated = !parser.quoting && parser.eat('^');
        let mut listed = Vec::new();
        let mut named = ClassUnicode::empty();
        let mut first = true;
        loop {
            skip_idle(parser);
            if !std::mem::take(&mut first) && !parser.quoting && parser.eat(']') {
                break;
            }
            let at = parser.at;
            let bad_range =
                ErrorKind::Range.at(at, "a range must run from a character up to another");
            match self.item(parser)? {
                Item::Class(_)
                    if parser.peek() == Some('-')
                        && !matches!(parser.peek_at(1), Some(']') | None) =>
                {
                    return Err(bad_range);
                }
                Item::Class(class) => parser.merge(&mut named, &class)?,
                Item::Char(low) => match if eat_range_hyphen(parser) {
                    self.item(parser)?
                } else {
                    Item::Char(low)
                } {
                    Item::Char(high) if low <= high => {
                        self.names_cr_or_lf |=
                            matches!(low, '\r' | '\n') || matches!(high, '\r' | '\n');
                        listed.push(ClassUnicodeRange::new(low, high));
                    }
                    _ => return Err(bad_range),
                },
            }
        }
        let class = union(parser.fold(ClassUnicode::new(listed)), &named);
        Ok(negated_if(negated, class))
    }

    pub(super) fn item(&self, parser: &mut Parser) -> Parsed<Item> {
        if parser.quoting {
            return parser.next_in_brackets().map(Item::Char);
        }
        if let Some(item) = if self.terr { terr::bracket_addition(parser)? } else { None } {
            return Ok(item);
        }
        let at = parser.at;
        match parser.next_in_brackets()? {
            '[' => match posix_length(&parser.chars[parser.at..]) {
                Some(length) => posix_item(parser, length)
                    .map(Item::Class)
                    .ok_or(ErrorKind::Property.at(at, "the class name is unknown")),
                None => Ok(Item::Char('[')),
            },
            '\\' => match parser.escaped()? {
                'b' => Ok(Item::Char('\x08')),
                letter @ ('g' | 'k') => Ok(Item::Char(letter)),
                letter => match class_escape(parser, letter)? {
                    Some(class) => Ok(Item::Class(class)),
                    None => char_escape(parser, letter).map(Item::Char),
                },
            },
            c => Ok(Item::Char(c)),
        }
    }
}

/// Skips `\Q`, `\E` and, under `(?xx)`, blanks.
pub(super) fn skip_idle(parser: &mut Parser) {
    loop {
        if parser.eat_str("\\E") {
            parser.quoting = false;
        } else if !parser.quoting && parser.eat_str("\\Q") {
            parser.quoting = true;
        } else if parser.quoting
            || !parser.flags.free_spacing_in_classes
            || parser.next_if(|c| c == ' ' || c == '\t').is_none()
        {
            return;
        }
    }
}

/// Consumes a hyphen that makes a range, which one just before the closing bracket does not.
fn eat_range_hyphen(parser: &mut Parser) -> bool {
    skip_idle(parser);
    let hyphen = parser.at;
    if parser.quoting || !parser.eat('-') {
        return false;
    }
    skip_idle(parser);
    let closes = !parser.quoting && parser.peek() == Some(']');
    if closes {
        parser.at = hyphen;
    }
    !closes
}

/// The length of `:name:]`, `.name.]` or `=name=]` at the start of `rest`.
pub(super) fn posix_length(rest: &[char]) -> Option<usize> {
    let mark = *rest.first().filter(|mark| matches!(mark, ':' | '.' | '='))?;
    let mut at = 1;
    loop {
        match (*rest.get(at)?, *rest.get(at + 1)?) {
            ('\\', ']' | '\\') => at += 2,
            (']', _) => return None,
            ('[', next) if next == mark => return None,
            (c, ']') if c == mark => return Some(at + 2),
            _ => at += 1,
        }
    }
}

fn posix_item(parser: &mut Parser, length: usize) -> Option<ClassUnicode> {
    let spelling: String = parser.chars[parser.at..parser.at + length].iter().collect();
    parser.at += length;
    let name = spelling.strip_prefix(':')?.strip_suffix(":]")?;
    let named = Named::from_name(name.strip_prefix('^').unwrap_or(name))?;
    let negated = name.starts_with('^');
    Some(parser.posix_class(named, negated))
}
