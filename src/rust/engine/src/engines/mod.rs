//! The ways of searching. Each gives the same matches for the patterns that it accepts.

pub mod approximate;
pub mod automata;
pub mod backtrack;
pub mod captures;
pub mod class;
pub mod class_run;
pub mod glance;
pub mod keys;
pub mod literal;

pub mod prefilter;
pub mod tagged;
pub mod word_list;
