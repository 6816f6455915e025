//! The bridge between R and `rsregex_engine`, and the only Rust that knows R.
//!
//! `routines` receives each `.Call`. A module of `functions` reads the arguments, gets a compiled
//! pattern from `query`, and has `batch` run it over the strings that `input` prepares. `r` is the
//! safe layer over R's C API. Tested from R, in `tests/testthat`.

// extendr's macros generate public items without documentation.
#![allow(missing_docs)]

mod batch;
mod call;
mod decode;
mod failure;
mod functions;
mod input;
mod query;
mod r;
mod routines;
mod version;

use extendr_api::prelude::*;

/// Prepares the library when the package loads. The versions of R and of its PCRE2 are each
/// 100 * major + minor.
#[extendr]
fn start(r_version: i32, pcre_version: i32) {
    // A panic becomes an R error; its text must not reach the console as well.
    std::panic::set_hook(Box::new(|_| {}));
    version::set(r_version, pcre_version);
    r::constants();
}

/// Readies the library for unloading.
#[extendr]
fn stop() {
    rsregex_threads::stop();
    query::forget_patterns();
    functions::many::forget_patterns();
}

extendr_macros::extendr_module! {
    mod rsregex;
    use routines;
    fn start;
    fn stop;
}
