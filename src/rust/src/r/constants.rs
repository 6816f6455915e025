//! Symbols and small values that results share, made once and never collected.

use std::ffi::CStr;

use once_cell::sync::OnceCell;

use super::ffi;
use super::value::Value;

pub struct Constants {
    pub names: Value,
    pub dim: Value,
    pub dimnames: Value,
    pub match_length: Value,
    pub index_type: Value,
    pub use_bytes: Value,
    pub capture_start: Value,
    pub capture_length: Value,
    pub capture_names: Value,
    pub capture_groups: Value,
    pub dialect: Value,
    pub ignore_case: Value,
    pub format: Value,
    pub threads_option: Value,
    pub work_limit_option: Value,
    pub verify_option: Value,
    /// R's own `TRUE`, which base R's results have as `useBytes` too.
    pub yes: Value,
    pub(super) package: Value,
    pub(super) quote: Value,
    pub(super) unwind_token: Value,
}

// SAFETY: the values never move or die, and only R's thread can do anything with one.
unsafe impl Send for Constants {}
// SAFETY: as above.
unsafe impl Sync for Constants {}

/// The constants. The first call comes from `start`, when the package loads.
#[inline]
pub fn constants() -> &'static Constants {
    static CONSTANTS: OnceCell<Constants> = OnceCell::new();
    CONSTANTS.get_or_init(|| {
        // SAFETY: R never collects a symbol.
        let symbol = |name: &CStr| Value(unsafe { ffi::Rf_install(name.as_ptr()) });
        let preserved = |object| {
            // SAFETY: the object is live, and R protects it while it adds it to its list.
            unsafe { ffi::R_PreserveObject(object) };
            Value(object)
        };
        // SAFETY: the vector is preserved before its element is allocated.
        let string = |text: &CStr| unsafe {
            let vector = preserved(ffi::Rf_allocVector(ffi::STRSXP, 1));
            ffi::SET_STRING_ELT(
                vector.0,
                0,
                ffi::Rf_mkCharLenCE(text.as_ptr(), text.count_bytes() as i32, 0),
            );
            ffi::MARK_NOT_MUTABLE(vector.0);
            vector
        };
        Constants {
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
            threads_option: symbol(c"rsregex.threads"),
            work_limit_option: symbol(c"rsregex.work_limit"),
            verify_option: symbol(c"rsregex.verify"),
            quote: symbol(c"quote"),
            package: string(c"rsregex"),
            yes: Value::of_logical(true),
            // SAFETY: it takes no arguments, and this is R's thread.
            unwind_token: preserved(unsafe { ffi::R_MakeUnwindCont() }),
        }
    })
}
