//! PCRE2's set expressions, such as `(?[ [a-z] - [aeiou] ])`.

use regex_syntax::hir::ClassUnicode;

use super::Perl;
use super::class::{posix_length, skip_idle};
use crate::common::charset::{class_of_chars, negated_if};
use crate::common::error::ErrorKind;
use crate::common::limits;
use crate::dialect::extended::Item;
use crate::dialect::parser::{KEPT_RANGE_COST, Parsed, Parser, Token};

impl Perl {
    /// What follows `(?[`.
    pub(super) fn set_expression(&mut self, parser: &mut Parser) -> Parsed<Token> {
        let outer_flags = parser.flags;
        parser.flags.free_spacing_in_classes = true;
        let class = self.sum(parser, 0)?;
        parser.flags = outer_flags;
        if !parser.eat_str("])") {
            return Err(ErrorKind::Bracket.at(parser.at, "a set needs an operator or `])` here"));
        }
        Ok(parser.class(class))
    }

    /// Union, difference and symmetric difference bind alike, from the left.
    fn sum(&mut self, parser: &mut Parser, depth: u32) -> Parsed<ClassUnicode> {
        let mut class = self.intersection(parser, depth)?;
        while let Some(operator) = next_operator(parser, "|+-^") {
            let other = self.intersection(parser, depth)?;
            match operator {
                '-' => class.difference(&other),
                '^' => class.symmetric_difference(&other),
                _ => class.union(&other),
            }
            charge(parser, &class)?;
        }
        Ok(class)
    }

    fn intersection(&mut self, parser: &mut Parser, depth: u32) -> Parsed<ClassUnicode> {
        let mut class = self.operand(parser, depth)?;
        while next_operator(parser, "&").is_some() {
            class.intersect(&self.operand(parser, depth)?);
            charge(parser, &class)?;
        }
        Ok(class)
    }

    fn operand(&mut self, parser: &mut Parser, depth: u32) -> Parsed<ClassUnicode> {
        let negations = std::iter::from_fn(|| next_operator(parser, "!")).count();
        let at = parser.at;
        let class = match parser.peek().filter(|_| !parser.quoting) {
            Some('(') if depth == limits::NESTING => {
                return parser.fail(ErrorKind::TooLarge, "sets are nested more than 500 deep");
            }
            Some('(') => {
                parser.at += 1;
                let inner = self.sum(parser, depth + 1)?;
                next_operator(parser, ")").ok_or(
                    ErrorKind::Parenthesis.at(at, "a parenthesis in a set is never closed"),
                )?;
                inner
            }
            Some('[') if posix_length(&parser.chars[at + 1..]).is_none() => {
                parser.at += 1;
                self.class(parser)?
            }
            Some('[' | '\\') => match self.item(parser)? {
                Item::Class(class) => class,
                Item::Char(c) => {
                    self.names_cr_or_lf |= matches!(c, '\r' | '\n');
                    parser.fold(class_of_chars([c]))
                }
            },
            _ => return Err(ErrorKind::Syntax.at(at, "a set needs a class or an escape here")),
        };
        charge(parser, &class)?;
        Ok(negated_if(negations % 2 == 1, class))
    }
}

fn next_operator(parser: &mut Parser, operators: &str) -> Option<char> {
    skip_idle(parser);
    if parser.quoting { None } else { parser.next_if(|c| operators.contains(c)) }
}

fn charge(parser: &Parser, class: &ClassUnicode) -> Parsed<()> {
    parser.spend(KEPT_RANGE_COST * class.ranges().len());
    parser.check_work()
}
