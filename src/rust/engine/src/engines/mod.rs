//! The ways of searching. Each gives the same matches for the patterns that it accepts.

pub mod approximate;
pub mod automata;
pub mod backtrack;
pub mod class;
pub mod landmarks;
pub mod literal;
pub mod tagged;
pub mod word_list;
