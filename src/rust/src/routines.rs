//! The routines that R calls, registered through extendr as `wrap__<name>`.
//!
//! They take bare R objects, where `#[extendr]` would wrap each argument in an `Robj`, and they
//! can resume a jump of R's once Rust has cleaned up.

use extendr_api::metadata::{Arg, Func, Metadata};

use crate::failure::Fallible;
use crate::functions::{self, stringi, table};
use crate::r::{Session, Value, enter};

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
    grepv(pattern, x, ignore_case, perl, fixed, use_bytes, value, invert) => functions::detect::grepv;
    agrep(pattern, x, distance, costs, use_bytes, ignore_case, fixed, value) => functions::approximate::agrep;
    agrepl(pattern, x, distance, costs, use_bytes, ignore_case, fixed) => functions::approximate::agrepl;
    aregexec(pattern, x, distance, costs, use_bytes, ignore_case, fixed) => functions::approximate::aregexec;
    sub(pattern, x, ignore_case, perl, fixed, use_bytes, replacement, all) => functions::replace::sub;
    cut_matches(pattern, x, ignore_case, perl, fixed, use_bytes, all) => functions::splice::cut_matches;
    splice(x, cut, values) => functions::splice::splice;
    regexpr(pattern, x, ignore_case, perl, fixed, use_bytes) => functions::locate::regexpr;
    gregexpr(pattern, x, ignore_case, perl, fixed, use_bytes) => functions::locate::gregexpr;
    regexec(pattern, x, ignore_case, perl, fixed, use_bytes) => functions::locate::regexec;
    gregexec(pattern, x, ignore_case, perl, fixed, use_bytes) => functions::locate::gregexec;
    strsplit(x, split, perl, fixed, use_bytes) => functions::split::strsplit;
    grep_raw(pattern, x, offset, ignore_case, value, fixed, all, invert) => functions::raw::grep_raw;
    substrings(x, starts, lengths, in_bytes) => functions::regmatches::substrings;
    regmatches(x, m, invert) => functions::regmatches::regmatches;
    interleave(kept, values, around) => functions::interleave::interleave;
    check_patterns(patterns) => functions::pattern::check;
    settle(pattern, ignore_case, perl, fixed) => functions::pattern::settle;
    explain(pattern, ignore_case, perl, fixed) => functions::pattern::explain;
    escape(x, dialect) => functions::pattern::escape;
    which(patterns, x, ignore_case, perl, fixed, all) => functions::many::which;
    replace_many(patterns, x, ignore_case, perl, fixed, replacements) => functions::many::replace;
    strcapture(pattern, x, perl, use_bytes, kinds) => table::strings::strcapture;
    extract(pattern, x, kinds, all, ignore_case, perl, fixed) => table::strings::extract;
    read_files(pattern, files, kinds, all, ignore_case, perl, fixed) => table::files::read;
    grep_files(pattern, files, invert, value, context, max_count, ignore_case, perl, fixed) => table::files::grep;
    verifies() => verifies;
    stri_options(given) => stringi::options::collect;
    stri_detect(x, pattern, options, negate, max_count) => stringi::detect::detect;
    stri_count(x, pattern, options) => stringi::detect::count;
    stri_subset(x, pattern, options, negate, omit_na) => stringi::detect::subset;
    stri_as_utf8(x) => stringi::replace::as_utf8;
    stri_replace(name, x, pattern, options, replacement, vectorize) => stringi::replace::replace;
    stri_locate_one(name, x, pattern, options, groups, get_length) => stringi::locate::one;
    stri_locate_all(x, pattern, options, omit_no_match, groups, get_length) => stringi::locate::all;
    stri_match_one(name, x, pattern, options, unmatched) => stringi::extract::one;
    stri_match_all(x, pattern, options, omit_no_match, unmatched) => stringi::extract::match_all;
    stri_extract_all(x, pattern, options, omit_no_match, simplify) => stringi::extract::extract_all;
    stri_split(x, pattern, options, n, omit_empty, tokens_only, simplify) => stringi::split::split;
}

/// For the wrappers that finish their result in R, so that all read the option in one way.
fn verifies(session: &Session, []: [Value; 0]) -> Fallible<Value> {
    session.verifies().map(Value::of_logical)
}
