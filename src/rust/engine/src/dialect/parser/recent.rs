//! Large classes that were read a moment ago, by their spelling. Building `[\p{L}\d]` takes longer
//! than all the rest of a new pattern. Benchmark: `new-unicode-patterns`.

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
    context: Context,
    set: CharSet,
}

/// All else that decides what a class means.
type Context = (Options, Flags, Folding, Tradition);

thread_local! {
    static RECENT: RefCell<VecDeque<Recent>> = const { RefCell::new(VecDeque::new()) };
}

impl Parser<'_> {
    /// The token that `read` gives for the rest of the current one. If that is a class, it must
    /// depend on nothing after it, and reading it must change nothing but the place.
    pub fn recalling(&mut self, read: impl FnOnce(&mut Self) -> Parsed<Token>) -> Parsed<Token> {
        let start = self.token_start;
        let context = (self.options, self.flags, self.folding, self.tradition);
        let rest = &self.chars[start..];
        let known = RECENT.with_borrow(|recent| {
            let known = recent
                .iter()
                .find(|known| rest.starts_with(&known.spelling) && known.context == context)?;
            Some((known.spelling.len(), known.set.clone()))
        });
        if let Some((length, set)) = known {
            self.at = start + length;
            self.spend(set.class().ranges().len());
            return Ok(Token::Atom(Node::Class(set)));
        }
        let token = read(self)?;
        let spelling = &rest[..self.at - start];
        match &token {
            Token::Atom(Node::Class(set))
                if set.class().ranges().len() > LARGE_CLASS
                    && spelling.len() <= LONGEST_SPELLING
                    && !self.quoting =>
            {
                RECENT.with_borrow_mut(|recent| {
                    recent.truncate(KEPT - 1);
                    recent.push_front(Recent {
                        spelling: spelling.into(),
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
