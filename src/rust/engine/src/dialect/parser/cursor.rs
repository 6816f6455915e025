//! Reading a pattern character by character.

use super::{Parsed, Parser};
use crate::common::error::ErrorKind;
use crate::tree::UNBOUNDED;

impl Parser<'_> {
    pub fn peek(&self) -> Option<char> {
        self.peek_at(0)
    }

    pub fn peek_at(&self, ahead: usize) -> Option<char> {
        self.chars.get(self.at + ahead).copied()
    }

    pub fn next(&mut self) -> Option<char> {
        self.next_if(|_| true)
    }

    pub fn next_if(&mut self, wanted: impl Fn(char) -> bool) -> Option<char> {
        self.peek().filter(|&c| wanted(c)).inspect(|_| self.at += 1)
    }

    pub fn eat(&mut self, wanted: char) -> bool {
        self.next_if(|c| c == wanted).is_some()
    }

    /// Whether the ASCII text `wanted` comes next.
    pub fn sees(&self, wanted: &str) -> bool {
        wanted
            .bytes()
            .enumerate()
            .all(|(ahead, byte)| self.peek_at(ahead) == Some(char::from(byte)))
    }

    pub fn eat_str(&mut self, wanted: &str) -> bool {
        let seen = self.sees(wanted);
        self.at += if seen { wanted.len() } else { 0 };
        seen
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        std::iter::from_fn(|| self.next_if(&wanted)).collect()
    }

    /// The text up to `close`, which is consumed too; `None` if it never comes.
    pub fn take_until(&mut self, close: char) -> Option<String> {
        let text = self.take_while(|c| c != close);
        self.eat(close).then_some(text)
    }

    /// A number of at most `max_digits` digits. One that overflows comes out above every limit.
    pub fn digits(&mut self, radix: u32, max_digits: usize) -> Option<u32> {
        let digits = std::iter::from_fn(|| self.next_if(|c| c.is_digit(radix))?.to_digit(radix));
        digits.take(max_digits).reduce(|number, digit| {
            number.saturating_mul(radix).saturating_add(digit).min(UNBOUNDED - 1)
        })
    }

    pub fn number(&mut self) -> Option<u32> {
        self.digits(10, usize::MAX)
    }

    /// An error that points at the current token.
    pub fn fail<T>(&self, kind: ErrorKind, reason: &'static str) -> Parsed<T> {
        Err(kind.at(self.token_start, reason))
    }

    /// The character after a backslash.
    pub fn escaped(&mut self) -> Parsed<char> {
        self.next().ok_or(ErrorKind::Escape.at(self.at - 1, "the pattern ends in a lone backslash"))
    }

    /// The next character inside a bracket expression.
    pub fn next_in_brackets(&mut self) -> Parsed<char> {
        self.next()
            .ok_or(ErrorKind::Bracket.at(self.token_start, "a bracket expression is never closed"))
    }

    /// The next character between `\Q` and `\E`, or `None` once the quoting has ended.
    pub fn next_quoted(&mut self) -> Option<char> {
        self.quoting = self.quoting && !self.eat_str("\\E");
        if self.quoting { self.next() } else { None }
    }
}
