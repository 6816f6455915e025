//! The engine that runs every pattern: a backtracking machine with its own stack.
//!
//! It is cheap to build, so new patterns start here. A tree compiles to a quick program, and if
//! that proves slow on some haystack, to a second one that memoises and so runs in linear time.
//! A quick program with no choice in it runs in one pass, without the machine.

mod compile;
mod guards;
mod machine;
mod memo;
mod one_pass;
mod program;
mod stack;
mod starts;
mod verbs;

pub use machine::Backtracker;
pub use one_pass::OnePass;
pub use program::{Flavour, Program};
pub use starts::{Goal, Request, Tried};
