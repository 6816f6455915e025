//! The bridge between R and `rsregex_engine`, and the only Rust that knows R.
//!
//! `routines` receives each `.Call`. The rest is five folders, each of which imports only from those
//! before it: `r` (a safe layer over R's C API), `input` (arguments and text), `batch` (searching),
//! `output` (building results) and `functions`. Tested from R, in `tests/testthat`.

// extendr's macros generate public items without documentation.
#![allow(missing_docs)]
#![deny(unsafe_code)]

mod batch;
mod functions;
mod input;
mod output;
#[allow(unsafe_code)]
mod r;
#[allow(unsafe_code)]
mod routines;

use extendr_api::prelude::*;

/// Prepares the library when the package loads. The versions of R and of its PCRE2 are each
/// 100 * major + minor.
#[extendr]
fn start(r_version: i32, pcre_version: i32) {
    r::record_panics();
    r::version::set(r_version, pcre_version);
}

/// Readies the library for unloading, and says whether it may be. Arrow calls it to free an array of ours.
#[extendr]
fn stop() -> bool {
    rsregex_threads::stop();
    input::compiled::forget_patterns();
    !rsregex_arrow::has_lent()
}

extendr_macros::extendr_module! {
    mod rsregex;
    use routines;
    fn start;
    fn stop;
}
