//! What callers use: compiled patterns and sets of them, and the matches of one haystack.

pub mod cache;
mod held;
pub mod iterate;
pub mod regex;
pub mod replace;
pub mod scan;
pub mod set;
pub mod sieve;
