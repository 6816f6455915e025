//! The routines that R calls, registered through extendr as `wrap__<name>`.
//!
//! They take bare R objects, where `#[extendr]` would wrap each argument in an `Robj`, and they
//! can resume a jump of R's once Rust has cleaned up.

use extendr_api::metadata::{Arg, Func, Metadata};

use crate::functions::{base, rx, stringi};
use crate::r::{Fallible, Session, Value, enter};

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
    grep(pattern, x, ignore_case, perl, fixed, use_bytes, value, invert) => base::detect::grep;
    grepl(pattern, x, ignore_case, perl, fixed, use_bytes) => base::detect::grepl;
    grepv(pattern, x, ignore_case, perl, fixed, use_bytes, value, invert) => base::detect::grepv;
    agrep(pattern, x, distance, costs, use_bytes, ignore_case, fixed, value) => base::approximate::agrep;
    agrepl(pattern, x, distance, costs, use_bytes, ignore_case, fixed) => base::approximate::agrepl;
    aregexec(pattern, x, distance, costs, use_bytes, ignore_case, fixed) => base::approximate::aregexec;
    sub(pattern, x, ignore_case, perl, fixed, use_bytes, replacement, all) => base::replace::sub;
    cut_matches(pattern, x, ignore_case, perl, fixed, use_bytes, all) => base::splice::cut_matches;
    splice(x, cut, values) => base::splice::splice;
    regexpr(pattern, x, ignore_case, perl, fixed, use_bytes) => base::locate::regexpr;
    gregexpr(pattern, x, ignore_case, perl, fixed, use_bytes) => base::locate::gregexpr;
    regexec(pattern, x, ignore_case, perl, fixed, use_bytes) => base::locate::regexec;
    gregexec(pattern, x, ignore_case, perl, fixed, use_bytes) => base::locate::gregexec;
    strsplit(x, split, perl, fixed, use_bytes) => base::split::strsplit;
    trimws(x, patterns) => base::trim::trimws;
    grep_raw(pattern, x, offset, ignore_case, value, fixed, all, invert) => base::raw::grep_raw;
    substrings(x, starts, lengths, in_bytes) => base::regmatches::substrings;
    regmatches(x, m, invert) => base::regmatches::regmatches;
    interleave(kept, values, around) => base::regmatches::interleave;
    check_patterns(patterns) => rx::pattern::check;
    settle(pattern, ignore_case, perl, fixed) => rx::pattern::settle;
    explain(pattern, ignore_case, perl, fixed) => rx::pattern::explain;
    escape(x, dialect) => rx::pattern::escape;
    which(patterns, x, ignore_case, perl, fixed, all) => rx::many::which;
    replace_many(patterns, x, ignore_case, perl, fixed, replacements, in_turn) => rx::many::replace;
    strcapture(pattern, x, perl, use_bytes, kinds) => base::strcapture::strcapture;
    extract(pattern, x, kinds, all, ignore_case, perl, fixed) => rx::extract::extract;
    read_files(files, kinds, all, pattern, record, ignore_case, perl, fixed) => rx::files::read;
    grep_files(files, invert, value, context, max_count, pattern, record, ignore_case, perl, fixed) => rx::files::grep;
    enclose(closure, environment) => rx::attach::enclose;
    verifies() => verifies;
    stri_options(given) => stringi::options::collect;
    stri_detect(name, x, pattern, options, negate, max_count) => stringi::detect::detect;
    stri_count(name, x, pattern, options) => stringi::detect::count;
    stri_subset(name, x, pattern, options, negate, omit_na) => stringi::detect::subset;
    stri_as_utf8(x) => stringi::utf8::as_utf8;
    stri_replace(name, x, pattern, options, replacement, vectorize) => stringi::replace::replace;
    stri_locate_one(name, x, pattern, options, groups, get_length) => stringi::locate::one;
    stri_locate_all(name, x, pattern, options, omit_no_match, groups, get_length) => stringi::locate::all;
    stri_match_one(name, x, pattern, options, unmatched) => stringi::extract::one;
    stri_match_all(name, x, pattern, options, omit_no_match, unmatched) => stringi::extract::match_all;
    stri_extract_all(name, x, pattern, options, omit_no_match, simplify) => stringi::extract::extract_all;
    stri_trim(name, x, left, right) => stringi::trim::trim;
    stri_split(name, x, pattern, options, n, omit_empty, tokens_only, simplify) => stringi::split::split;
}

/// For the wrappers that finish their result in R, so that all read the option in one way.
fn verifies(session: &Session, []: [Value; 0]) -> Fallible<Value> {
    session.verifies().map(Value::of_logical)
}
