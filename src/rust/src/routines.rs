//! The routines that R calls, registered through extendr as `wrap__<name>`.
//!
//! They take bare R objects, where `#[extendr]` would wrap each argument in an `Robj`, and they
//! can resume a jump of R's once Rust has cleaned up.

use extendr_api::metadata::{Arg, Func, Metadata};

use crate::functions::{self, stringi};
use crate::r::{Value, enter};

macro_rules! routines {
    ($($name:ident($($argument:ident),*) => $function:path;)*) => {
        /// What `extendr_module!` registers for this module.
        pub fn get_routines_metadata() -> Metadata {
            let functions = vec![$({
                extern "C" fn routine($($argument: Value),*) -> Value {
                    enter(|session| $function(session, [$($argument),*]))
                }
                let name = stringify!($name);
                Func {
                    doc: "",
                    rust_name: name,
                    mod_name: name,
                    r_name: name,
                    c_name: concat!("wrap__", stringify!($name)),
                    args: vec![$(Arg { name: stringify!($argument), arg_type: "Robj", default: None }),*],
                    return_type: "Robj",
                    func_ptr: routine as *const u8,
                    hidden: true,
                    invisible: None,
                }
            }),*];
            Metadata { name: "routines", functions, impls: Vec::new() }
        }
    };
}

routines! {
    grep(pattern, x, ignore_case, perl, fixed, use_bytes, value, invert) => functions::detect::grep;
    grepl(pattern, x, ignore_case, perl, fixed, use_bytes) => functions::detect::grepl;
    agrepl(pattern, x, ignore_case, fixed, use_bytes, limits) => functions::approximate::agrepl;
    aregexec(pattern, x, ignore_case, fixed, use_bytes, limits) => functions::approximate::aregexec;
    sub(pattern, x, ignore_case, perl, fixed, use_bytes, replacement, all) => functions::replace::sub;
    cut_matches(pattern, x, ignore_case, perl, fixed, use_bytes, all) => functions::splice::cut_matches;
    splice(x, cut, values) => functions::splice::splice;
    regexpr(pattern, x, ignore_case, perl, fixed, use_bytes, with_groups) => functions::locate::regexpr;
    gregexpr(pattern, x, ignore_case, perl, fixed, use_bytes) => functions::locate::gregexpr;
    regexec(pattern, x, ignore_case, perl, fixed, use_bytes) => functions::locate::regexec;
    gregexec(pattern, x, ignore_case, perl, fixed, use_bytes) => functions::locate::gregexec;
    strsplit(x, split, perl, fixed, use_bytes) => functions::split::strsplit;
    grep_raw(pattern, x, offset, ignore_case, fixed, all, like) => functions::raw::grep_raw;
    read_flag(value, name) => functions::raw::read_flag;
    substrings(x, starts, lengths, in_bytes) => functions::regmatches::substrings;
    regmatches(x, m, invert) => functions::regmatches::regmatches;
    check_patterns(patterns) => functions::pattern::check;
    explain(pattern) => functions::pattern::explain;
    escape(x, dialect) => functions::pattern::escape;
    which(patterns, x, all) => functions::many::which;
    replace_many(patterns, x, replacements) => functions::many::replace;
    stri_detect(x, pattern, options, negate) => stringi::detect::detect;
    stri_count(x, pattern, options) => stringi::detect::count;
    stri_subset(x, pattern, options, negate, omit_na) => stringi::detect::subset;
    stri_as_utf8(x) => stringi::replace::as_utf8;
    stri_replace(x, pattern, options, replacement, which) => stringi::replace::replace;
    stri_locate_one(x, pattern, options, which, groups, get_length) => stringi::locate::one;
    stri_locate_all(x, pattern, options, omit_no_match, groups, get_length) => stringi::locate::all;
    stri_match_one(x, pattern, options, which, unmatched) => stringi::extract::one;
    stri_match_all(x, pattern, options, omit_no_match, unmatched) => stringi::extract::all;
    stri_split(x, pattern, options, n, omit_empty, tokens_only) => stringi::split::split;
}
