//! The boundary with R's C API, and the only place in the bridge where `unsafe` is allowed.
//!
//! R ends a failed call with a `longjmp`, and frees whatever is not protected at any allocation.
//! The types here leave the rest of the bridge no way to get either wrong:
//! - A [`Value`] or [`Element`], and all that is borrowed from one, has the lifetime of whatever
//!   protects it. That is nearly always the [`Session`] of the call. None can leave R's thread.
//! - A new object is described by a [`Recipe`], from the module [`new`], and made by the session.
//!   So no object is ever seen unprotected.
//! - A jump crosses only frames of this folder, which own nothing. The iterators in a recipe have
//!   returned before R is called, and a recipe that needs dropping does not compile.
//! - A vector that is being filled checks each index, and cannot be read until it is finished.
//!
//! It trusts that nobody changes a call's arguments in place while it runs, as R's own functions
//! do. Tested in `tests/testthat/test-boundary.R`.

mod arrow;
mod constants;
mod contents;
mod entry;
mod failure;
mod ffi;
mod filling;
mod heap;
mod iconv;
mod imported;
mod locale;
pub mod new;
mod number;
mod panics;
mod recent;
mod recipe;
mod session;
mod value;
pub mod version;

pub use constants::constants;
pub use entry::{Argument, enter};
pub use failure::{FIX_ENCODING, Failure, Fallible};
pub use filling::{Integers, List, Strings};
pub use heap::Piece;
pub use iconv::Converter;
pub use locale::{NativeEncoding, NativeLocale, native_char_bytes};
pub use number::{missing_real, read_real};
pub use panics::record_panics;
pub use recipe::{Fresh, Recipe};
pub use session::Session;
pub use value::{Element, Mark, NA, PREFETCH_AHEAD, Symbol, Value, prefetch, prefetch_to_write};
