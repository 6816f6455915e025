//! Classes that were read a moment ago, by their spelling. Building `[\p{L}\d]` takes longer than all
//! the rest of a new pattern, and patterns that are pasted together mostly share their classes.
//! Benchmarks: `new-unicode-patterns`, `loop-new-patterns`.

use std::cell::RefCell;
use std::collections::VecDeque;

use super::tokens::LARGE_CLASS;
use super::{Flags, Parsed, Parser, Token};
use crate::common::charset::CharSet;
use crate::dialect::options::Options;
use crate::tree::Node;
use crate::unicode::case::Folding;
use crate::unicode::classes::Tradition;

const KEPT: usize = 32;
const LONGEST_SPELLING: usize = 256;

struct Recent {
    spelling: Box<[char]>,
    /// The character after the bracket or backslash, which tells most spellings apart.
    second: Option<char>,
    context: Context,
    set: CharSet,
}

/// All else that decides what a class means.
#[derive(Clone, Copy, PartialEq)]
struct Context {
    options: Options,
    flags: Flags,
    folding: Folding,
    tradition: Tradition,
    utf8: bool,
}

thread_local! {
    static RECENT: RefCell<VecDeque<Recent>> = const { RefCell::new(VecDeque::new()) };
}

fn is_large(set: &CharSet) -> bool {
    set.class().ranges().len() > LARGE_CLASS
}

/// Whether a small class means the same whatever follows it. A caseless `\x4` does not.
fn is_self_contained(spelling: &[char]) -> bool {
    match spelling {
        ['\\', letter] => "dDsSwW".contains(*letter),
        ['[', inner @ .., ']'] => inner.first() != Some(&':') && !inner.contains(&'['),
        _ => false,
    }
}

impl Parser<'_> {
    /// The token that `read` gives for the rest of the current one. If that is a class, it must
    /// depend on nothing after it, and reading it must change nothing but the place.
    pub fn recalling(&mut self, read: impl FnOnce(&mut Self) -> Parsed<Token>) -> Parsed<Token> {
        let start = self.token_start;
        let Self { options, flags, folding, tradition, .. } = *self;
        let context = Context { options, flags, folding, tradition, utf8: self.rules.utf8 };
        let rest = &self.chars[start..];
        let second = rest.get(1).copied();
        let known = RECENT.with_borrow(|recent| {
            let known = recent
                .iter()
                .filter(|known| known.second == second)
                .find(|known| rest.starts_with(&known.spelling) && known.context == context)?;
            Some((known.spelling.len(), known.set.clone()))
        });
        if let Some((length, set)) = known {
            self.at = start + length;
            self.spend(if is_large(&set) { set.class().ranges().len() } else { 0 });
            return Ok(Token::Atom(Node::Class(set)));
        }
        let token = read(self)?;
        let spelling = &rest[..self.at - start];
        match &token {
            Token::Atom(Node::Class(set))
                if (is_large(set) || is_self_contained(spelling))
                    && spelling.len() <= LONGEST_SPELLING
                    && !self.quoting =>
            {
                RECENT.with_borrow_mut(|recent| {
                    recent.truncate(KEPT - 1);
                    recent.push_front(Recent {
                        spelling: spelling.into(),
                        second,
                        context,
                        set: set.clone(),
                    });
                });
            }
            _ => {}
        }
        Ok(token)
    }
}

#[cfg(test)]
mod tests {
    use crate::dialect::{Dialect, Options, parse};

    fn perl(source: &str) -> Option<String> {
        let options = Options { dialect: Dialect::Perl, ..Options::default() };
        parse(source.as_bytes(), options).ok().map(|tree| format!("{:?}", tree.root))
    }

    #[test]
    fn a_class_means_the_same_whatever_was_read_before() {
        let pairs = [
            ("[a-c]", "(?i)[a-c]"),
            (r"(?i)\101", r"(?i)\1011"),
            (r"(*UTF)(*UCP)[a\x{100}]", r"(*UCP)[a\x{100}]"),
            (r"\N", r"(*CR)\N"),
        ];
        for (earlier, later) in pairs {
            let afresh = std::thread::spawn(move || perl(later)).join().unwrap();
            assert!(perl(earlier).is_some(), "{earlier}");
            assert_eq!(perl(later), afresh, "{later}");
        }
    }
}
