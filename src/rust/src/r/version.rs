//! The rules of base R that depend on its version. Nothing else asks which R is running.

use std::sync::atomic::{AtomicI32, Ordering};

use rsregex_engine::Pcre2;

static RUNNING: AtomicI32 = AtomicI32::new(402);
static PCRE: AtomicI32 = AtomicI32::new(1042);

/// Takes the versions of R and of its PCRE2, each as 100 * major + minor.
pub fn set(r: i32, pcre: i32) {
    RUNNING.store(r, Ordering::Relaxed);
    PCRE.store(pcre, Ordering::Relaxed);
}

/// The release whose rules base R's Perl mode follows.
pub fn pcre2() -> Pcre2 {
    match PCRE.load(Ordering::Relaxed) {
        ..1043 => Pcre2::V10_42,
        1043..1045 => Pcre2::V10_43,
        _ => Pcre2::V10_45,
    }
}

fn at_least(version: i32) -> bool {
    RUNNING.load(Ordering::Relaxed) >= version
}

/// Whether invalid text is refused in every mode, where R 4.2 mostly reads a bad byte as `<ff>`.
pub fn refuses_invalid_text() -> bool {
    at_least(403)
}

/// Whether new strings are marked as bytes when an input is.
pub fn keeps_bytes_mark() -> bool {
    at_least(403)
}

/// Whether a flag must be one `TRUE` or `FALSE`, where earlier versions read the rest as `FALSE`.
pub fn checks_flags() -> bool {
    at_least(405)
}
