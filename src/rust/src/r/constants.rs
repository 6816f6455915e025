//! Symbols and small values that results share, made once and never collected.

use std::ffi::CStr;
use std::sync::OnceLock;

use super::ffi::{self, cetype_t};
use super::value::{Symbol, Value};

pub struct Constants {
    pub names: Symbol,
    pub dim: Symbol,
    pub dimnames: Symbol,
    pub match_length: Symbol,
    pub index_type: Symbol,
    pub use_bytes: Symbol,
    pub capture_start: Symbol,
    pub capture_length: Symbol,
    pub capture_names: Symbol,
    pub capture_groups: Symbol,
    pub dialect: Symbol,
    pub ignore_case: Symbol,
    pub format: Symbol,
    pub named_groups: Symbol,
    pub threads_option: Symbol,
    pub work_limit_option: Symbol,
    pub verify_option: Symbol,
    /// R's own `TRUE`, which base R's results have as `useBytes` too.
    pub yes: Value<'static>,
    pub(super) class: Symbol,
    pub(super) arrow: Symbol,
    pub(super) package: Value<'static>,
}

struct Shared(Constants);
// SAFETY: these objects never change or die, and a thread with no session can only read them.
unsafe impl Send for Shared {}
// SAFETY: as above.
unsafe impl Sync for Shared {}

static CONSTANTS: OnceLock<Shared> = OnceLock::new();

#[inline]
pub fn constants() -> &'static Constants {
    &CONSTANTS.get().expect("the constants are made when the library loads").0
}

/// # Safety
/// `entrypoint.c` calls this on R's thread as the library loads. R may jump out of it.
#[unsafe(no_mangle)]
unsafe extern "C" fn rsregex_make_constants() {
    // SAFETY: R never collects a symbol, and this frame owns nothing if R jumps.
    let symbol = |name: &CStr| Symbol(unsafe { ffi::Rf_install(name.as_ptr()) });
    // SAFETY: each of these protects its argument while it allocates.
    let package = unsafe {
        let name = c"rsregex";
        let name = ffi::Rf_mkCharLenCE(name.as_ptr(), name.count_bytes() as i32, cetype_t::CE_UTF8);
        let package = ffi::Rf_ScalarString(name);
        ffi::R_PreserveObject(package);
        ffi::MARK_NOT_MUTABLE(package);
        Value::new(package)
    };
    let constants = Constants {
        names: symbol(c"names"),
        dim: symbol(c"dim"),
        dimnames: symbol(c"dimnames"),
        match_length: symbol(c"match.length"),
        index_type: symbol(c"index.type"),
        use_bytes: symbol(c"useBytes"),
        capture_start: symbol(c"capture.start"),
        capture_length: symbol(c"capture.length"),
        capture_names: symbol(c"capture.names"),
        capture_groups: symbol(c"capture_groups"),
        dialect: symbol(c"dialect"),
        ignore_case: symbol(c"ignore.case"),
        format: symbol(c"format"),
        named_groups: symbol(c"rsregex.named_groups"),
        threads_option: symbol(c"rsregex.threads"),
        work_limit_option: symbol(c"rsregex.work_limit"),
        verify_option: symbol(c"rsregex.verify"),
        class: symbol(c"class"),
        arrow: symbol(c"arrow"),
        yes: Value::of_logical(true),
        package,
    };
    // A library that is loaded again may have kept those of the first time, which still hold.
    _ = CONSTANTS.set(Shared(constants));
}
