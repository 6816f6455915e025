//! A small safe layer over R's C API. extendr's `Robj` takes a lock and a table entry for each
//! object, which costs more than a whole search of a short string.
//!
//! Three rules keep it sound:
//! - Only R's thread has a [`Session`], and [`Value`]s cannot leave that thread.
//! - Whatever may allocate, and so jump out with an error, needs the [`Heap`] that
//!   [`Session::guard`] lends. A guarded closure holds nothing that needs dropping across such a call.
//! - A new object is kept, or stored in one that is, before the next allocation.

mod constants;
mod contents;
mod failure;
mod ffi;
mod heap;
mod iconv;
mod locale;
mod number;
mod session;
mod value;
pub mod version;

pub use constants::constants;
pub use failure::{FIX_ENCODING, Failure, Fallible};
pub use heap::{Heap, Integers, List, Strings};
pub use iconv::Converter;
pub use locale::{NativeEncoding, NativeLocale, native_char_bytes};
pub use number::{missing_real, read_real};
pub use session::{Session, enter};
pub use value::{Element, Mark, NA, PREFETCH_AHEAD, Value, prefetch};
