//! Chooses the engine. The choice may change the speed, never the match; `tests/engines_agree.rs`
//! holds each strategy to that, and `tests/strategies_reached.rs` shows which patterns get which.
//!
//! A [`plan`] is one of two things:
//!
//! - [`direct`]: one engine runs the pattern alone, as for plain text or a run of one class.
//! - A [`list`] of strategies, which a search goes through in [`rounds`]. Each keeps the
//!   [`contract`]: it looks at some starts and gives a verdict. If POSIX's
//!   groups may differ from those that were found, [`posix`] then places them.
//!
//! The backtracker is cheap to build and runs everything, so a new pattern starts there. The other
//! strategies have to earn their place, and keep earning it. Each has a [`ledger`] for that, which
//! only the [`roster`] writes. [`tuning`] lets tests and developers bend those rules and trace them.

pub mod contract;
mod direct;
pub mod explain;
pub mod ledger;
pub mod list;
pub mod pattern;
pub mod plan;
mod posix;
pub mod prices;
mod roster;
pub mod rounds;
#[cfg(test)]
mod testing;
pub mod tuning;
mod wiring;

/// The names of all that [`Admission::Never`](crate::Admission::Never) can switch off.
pub fn switchable() -> impl Iterator<Item = &'static str> {
    let listed = list::STRATEGIES.iter().copied().filter(|&name| name != "backtrack");
    listed.chain(["direct", "one_pass", "sieve", "set_index", "set_sample", "set_dfa"])
}
