//! ICU's bracket expressions, with nested sets and set operations.
//!
//! `&&` and `--` bind more loosely than writing items side by side; `&` and `-` between two
//! nested sets bind as tightly.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::lexer::{Lexeme, eat, escaped_literal, next, peek};
use super::{class_escape, property};
use crate::common::charset::negated_if;
use crate::common::error::ErrorKind;
use crate::common::limits;
use crate::dialect::parser::{KEPT_RANGE_COST, Parsed, Parser};

/// The kind of the previous item, which decides what `-` and `&` mean.
#[derive(Clone, Copy, PartialEq, Eq)]
enum After {
    Start,
    Char(char),
    Range,
    Set,
    Operator,
}

#[derive(Default)]
struct Set {
    /// The left side of a pending `&&` or `--`, and that operator's character.
    left: Option<(ClassUnicode, char)>,
    ranges: Vec<ClassUnicodeRange>,
}

fn combine(mut left: ClassUnicode, operator: char, right: &ClassUnicode) -> ClassUnicode {
    if operator == '&' {
        left.intersect(right);
    } else {
        left.difference(right);
    }
    left
}

impl Set {
    fn add(&mut self, class: &ClassUnicode, after: After) -> After {
        self.ranges.extend(class.iter());
        // Merging now and then bounds the memory that repeated large classes take.
        if self.ranges.len() > 1 << 16 {
            self.ranges = self.take_right().ranges().to_vec();
        }
        after
    }

    fn add_char(&mut self, c: char) -> After {
        self.ranges.push(ClassUnicodeRange::new(c, c));
        After::Char(c)
    }

    fn take_right(&mut self) -> ClassUnicode {
        ClassUnicode::new(std::mem::take(&mut self.ranges))
    }

    fn take_all(&mut self) -> ClassUnicode {
        let right = self.take_right();
        match self.left.take() {
            Some((left, operator)) => combine(left, operator, &right),
            None => right,
        }
    }
}

/// What follows `[`, inside `depth` other sets.
pub fn brackets(parser: &mut Parser, depth: u32) -> Parsed<ClassUnicode> {
    if depth > limits::NESTING {
        return parser.fail(ErrorKind::TooLarge, "sets are nested more than 500 deep");
    }
    if let Some(class) = posix_property(parser)? {
        return Ok(class);
    }
    let negated = eat(parser, '^')?;
    let mut set = Set::default();
    let mut after = if eat(parser, ']')? { set.add_char(']') } else { After::Start };
    loop {
        let held = set.ranges.len();
        after = match next(parser)? {
            Lexeme::End => {
                return parser.fail(ErrorKind::Bracket, "a bracket expression is never closed");
            }
            Lexeme::Plain(']') if after == After::Operator => {
                return parser.fail(ErrorKind::Syntax, "a set operator has nothing after it");
            }
            Lexeme::Plain(']') => return Ok(negated_if(negated, parser.fold(set.take_all()))),
            Lexeme::Plain('[') => set.add(&brackets(parser, depth + 1)?, After::Set),
            Lexeme::Plain(operator @ ('-' | '&')) if after != After::Operator => {
                after_operator(parser, &mut set, operator, after, depth)?
            }
            Lexeme::Plain('\\') => {
                let letter = parser.escaped()?;
                match class_escape(parser, letter)? {
                    Some(class) => set.add(
                        &class,
                        if matches!(letter, 'p' | 'P') { After::Set } else { After::Range },
                    ),
                    None => {
                        parser.at -= 1;
                        set.add_char(escaped_literal(parser)?)
                    }
                }
            }
            Lexeme::Plain(c) | Lexeme::Quoted(c) => set.add_char(c),
        };
        let left = set
            .left
            .as_ref()
            .filter(|_| after == After::Operator)
            .map_or(0, |left| left.0.ranges().len());
        let resorted =
            if after == After::Set { set.ranges.len() } else { set.ranges.len().abs_diff(held) };
        parser.spend(KEPT_RANGE_COST / 2 * (left + resorted));
        parser.check_work()?;
    }
}

/// What follows a `-` or `&`: an operator, a range or nothing special.
fn after_operator(
    parser: &mut Parser,
    set: &mut Set,
    operator: char,
    after: After,
    depth: u32,
) -> Parsed<After> {
    if eat(parser, operator)? {
        if after == After::Start {
            return parser.fail(ErrorKind::Syntax, "a set operator has nothing before it");
        }
        set.left = Some((set.take_all(), operator));
        return Ok(After::Operator);
    }
    if after == After::Set && eat(parser, '[')? {
        let combined = combine(set.take_right(), operator, &brackets(parser, depth + 1)?);
        return Ok(set.add(&combined, After::Set));
    }
    let (After::Char(low), '-') = (after, operator) else { return Ok(set.add_char(operator)) };
    if matches!(peek(parser)?, Lexeme::Plain('[' | ']')) {
        set.add_char(operator);
        return Ok(after);
    }
    let high = match next(parser)? {
        Lexeme::Plain('\\') if parser.peek().is_some_and(|c| "sSwWdD".contains(c)) => {
            return parser.fail(ErrorKind::Syntax, "a range cannot end in a class");
        }
        Lexeme::Plain('\\') => escaped_literal(parser)?,
        Lexeme::Plain(c) | Lexeme::Quoted(c) => c,
        Lexeme::End => '\0',
    };
    if low > high {
        return parser.fail(ErrorKind::Range, "a range must run from a character up to another");
    }
    set.ranges.push(ClassUnicodeRange::new(low, high));
    Ok(After::Range)
}

/// `[:name:]` or `[:^name:]`, which is a whole set by itself.
fn posix_property(parser: &mut Parser) -> Parsed<Option<ClassUnicode>> {
    let before = (parser.at, parser.quoting);
    if eat(parser, ':')? {
        let negated = eat(parser, '^')?;
        let mut name = String::new();
        while let Ok(Lexeme::Plain(c)) = next(parser) {
            if c == ':' {
                if eat(parser, ']')? {
                    return Ok(Some(negated_if(negated, property::class(parser, &name)?)));
                }
                break;
            }
            name.push(c);
        }
    }
    (parser.at, parser.quoting) = before;
    Ok(None)
}
