//! What the dialects need to know about Unicode, derived from the tables of other crates.

pub mod case;
pub mod classes;
#[cfg(target_os = "emscripten")]
mod emscripten;
pub mod equivalents;
pub mod locale;
pub mod property;
pub mod script;
pub mod segment;
