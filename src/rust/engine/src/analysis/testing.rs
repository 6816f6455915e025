//! Trees for the unit tests, as the engines get them.

use super::simplify::simplify;
use crate::dialect::{Dialect, Options, parse};
use crate::tree::Tree;

fn tree(source: &str, dialect: Dialect) -> Tree {
    let mut tree = parse(source.as_bytes(), Options { dialect, ..Options::default() }).unwrap();
    simplify(&mut tree);
    tree
}

pub fn perl(source: &str) -> Tree {
    tree(source, Dialect::Perl)
}

pub fn extended(source: &str) -> Tree {
    tree(source, Dialect::Extended)
}
