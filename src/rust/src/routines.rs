//! The routines that R calls, registered through extendr as `wrap__<name>`.
//!
//! They take bare R objects, where `#[extendr]` would wrap each argument in an `Robj`, and they
//! can resume a jump of R's once Rust has cleaned up.
//!
//! Each argument goes to the field of its name, or with `field: name` to another. R's `.Call` has
//! only positions, so `test-boundary.R` checks every call in `R/` against the names here.

use extendr_api::metadata::{Arg, Func, Metadata};
use extendr_ffi::SEXP;

use crate::functions::base::{
    approximate, detect, locate, raw, regmatches, replace, splice, split, strcapture, trim,
};
use crate::functions::rx::{self, attach, extract, files, many, pattern, trace};
use crate::functions::stringi::{self, call::Shared};
use crate::input::arguments::{Common, Extent, Flags, Many};
use crate::r::{Argument, Fallible, Session, Value, enter};

/// The name of the argument for a field.
macro_rules! argument {
    ($field:ident) => {
        stringify!($field)
    };
    ($field:ident: $name:ident) => {
        stringify!($name)
    };
}

macro_rules! routines {
    ($(
        $routine:ident($($($group:ident)::+ { $($field:ident $(: $name:ident)?),* }),*) => $function:path;
    )*) => {
        /// What `extendr_module!` registers for this module.
        pub fn get_routines_metadata() -> Metadata {
            let functions = vec![$({
                unsafe extern "C-unwind" fn routine($($($field: Argument),*),*) -> SEXP {
                    // SAFETY: only R calls this, and it does nothing else.
                    unsafe {
                        enter(|session| {
                            $function(session, $($($group)::+ { $($field: $field.value(session)),* }),*)
                        })
                    }
                }
                let names: &[&str] = &[$($(argument!($field $(: $name)?)),*),*];
                let name = stringify!($routine);
                Func {
                    doc: "",
                    rust_name: name,
                    mod_name: name,
                    r_name: name,
                    c_name: concat!("wrap__", stringify!($routine)),
                    args: names.iter().map(|name| Arg { name, arg_type: "Robj", default: None }).collect(),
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
    grep(Common { pattern, x, ignore_case, perl, fixed, use_bytes }, detect::Selection { value, invert })
        => detect::grep;
    grepl(Common { pattern, x, ignore_case, perl, fixed, use_bytes }) => detect::grepl;
    grepv(Common { pattern, x, ignore_case, perl, fixed, use_bytes }, detect::Selection { value, invert })
        => detect::grepv;
    agrep(
        approximate::Approximate { pattern, x, max_distance, costs, ignore_case, fixed, use_bytes },
        approximate::Selection { value }
    ) => approximate::agrep;
    agrepl(approximate::Approximate { pattern, x, max_distance, costs, ignore_case, fixed, use_bytes })
        => approximate::agrepl;
    aregexec(approximate::Approximate { pattern, x: text, max_distance, costs, ignore_case, fixed, use_bytes })
        => approximate::aregexec;
    sub(Common { pattern, x, ignore_case, perl, fixed, use_bytes }, replace::Replacement { replacement })
        => replace::sub;
    gsub(Common { pattern, x, ignore_case, perl, fixed, use_bytes }, replace::Replacement { replacement })
        => replace::gsub;
    cut_matches(Common { pattern, x, ignore_case, perl, fixed, use_bytes }, Extent { all })
        => splice::cut_matches;
    splice(splice::Splice { x, cut, values }) => splice::splice;
    regexpr(Common { pattern, x: text, ignore_case, perl, fixed, use_bytes }) => locate::regexpr;
    gregexpr(Common { pattern, x: text, ignore_case, perl, fixed, use_bytes }) => locate::gregexpr;
    regexec(Common { pattern, x: text, ignore_case, perl, fixed, use_bytes }) => locate::regexec;
    gregexec(Common { pattern, x: text, ignore_case, perl, fixed, use_bytes }) => locate::gregexec;
    strsplit(split::Strsplit { x, split, fixed, perl, use_bytes }) => split::strsplit;
    trimws(trim::Trim { x, patterns }) => trim::trimws;
    grep_raw(raw::GrepRaw { pattern, x, offset, ignore_case, value, fixed, all, invert }) => raw::grep_raw;
    substrings(regmatches::Substrings { x: text, starts, lengths, in_bytes }) => regmatches::substrings;
    regmatches(regmatches::Regmatches { x, m, invert }) => regmatches::regmatches;
    interleave(regmatches::Interleave { kept, values, around }) => regmatches::interleave;
    strcapture(strcapture::Strcapture { pattern, x: text, perl, use_bytes, kinds }) => strcapture::strcapture;

    check_patterns(pattern::Pattern { pattern }) => pattern::check;
    settle(pattern::Pattern { pattern }, Flags { ignore_case, perl, fixed }) => pattern::settle;
    explain(pattern::Pattern { pattern }, Flags { ignore_case, perl, fixed }) => pattern::explain;
    escape(pattern::Escape { x, dialect }) => pattern::escape;
    which(Many { patterns, x: text }, Extent { all }, Flags { ignore_case, perl, fixed }) => many::which;
    join(Many { patterns, x: text }, many::Join { all_x, first }, Flags { ignore_case, perl, fixed })
        => many::join;
    looks_swapped(rx::swapped::Swapped { patterns, x, found_nothing }) => rx::swapped::looks_swapped;
    locate_many(
        Many { patterns, x: text },
        rx::locate::Locate { overlap, context, longest, in_words },
        Flags { ignore_case, perl, fixed }
    ) => rx::locate::locate;
    replace_at_once(
        Many { patterns, x: text },
        rx::replace::Table { replacements, longest },
        Flags { ignore_case, perl, fixed }
    ) => rx::replace::at_once;
    replace_in_turn(
        Many { patterns, x: text },
        rx::replace::Turns { replacements },
        Flags { ignore_case, perl, fixed }
    ) => rx::replace::in_turn;
    cut_many(
        Many { patterns, x: text },
        rx::replace::Table { replacements, longest },
        Flags { ignore_case, perl, fixed }
    ) => rx::replace::cut;
    extract(Many { patterns, x: text }, extract::Extract { kinds, all }, Flags { ignore_case, perl, fixed })
        => extract::extract;
    read_files(
        files::Files { patterns, sources, record },
        files::Read { kinds, all },
        Flags { ignore_case, perl, fixed }
    ) => files::read;
    grep_files(
        files::Files { patterns, sources, record },
        files::Grep { invert, value, context, max_count },
        Flags { ignore_case, perl, fixed }
    ) => files::grep;
    rewrite_files(
        rx::rewrite::Table { patterns, replacements, functions, in_turn, longest, whole },
        rx::rewrite::Files { sources, targets },
        Flags { ignore_case, perl, fixed }
    ) => rx::rewrite::rewrite;
    is_ordinary_file(files::Named { sources }) => files::is_ordinary;
    is_packed_or_wide(files::Head { bytes }) => files::is_packed_or_wide;
    enclose(attach::Enclose { closure, environment }) => attach::enclose;
    start_trace(trace::Start { without }) => trace::start;
    end_trace() => trace::end;
    verifies() => verifies;

    stri_options(stringi::options::Given { given }) => stringi::options::collect;
    stri_detect(Shared { name, str, pattern, opts_regex }, stringi::detect::Detect { negate, max_count })
        => stringi::detect::detect;
    stri_count(Shared { name, str, pattern, opts_regex }) => stringi::detect::count;
    stri_subset(Shared { name, str, pattern, opts_regex }, stringi::detect::Subset { negate, omit_na })
        => stringi::detect::subset;
    stri_as_utf8(stringi::utf8::Text { str }) => stringi::utf8::as_utf8;
    stri_replace_one(Shared { name, str, pattern, opts_regex }, stringi::replace::Replacement { replacement })
        => stringi::replace::one;
    stri_replace_all(
        Shared { name, str, pattern, opts_regex },
        stringi::replace::Replacement { replacement },
        stringi::replace::Vectorised { vectorise_all }
    ) => stringi::replace::all;
    stri_locate_one(
        Shared { name, str, pattern, opts_regex },
        stringi::locate::Locate { capture_groups, get_length }
    ) => stringi::locate::one;
    stri_locate_all(
        Shared { name, str, pattern, opts_regex },
        stringi::locate::Omission { omit_no_match },
        stringi::locate::Locate { capture_groups, get_length }
    ) => stringi::locate::all;
    stri_extract_one(Shared { name, str, pattern, opts_regex }) => stringi::extract::extract_one;
    stri_extract_all(
        Shared { name, str, pattern, opts_regex },
        stringi::extract::Omission { omit_no_match },
        stringi::extract::Simplify { simplify }
    ) => stringi::extract::extract_all;
    stri_match_one(Shared { name, str, pattern, opts_regex }, stringi::extract::Unmatched { cg_missing })
        => stringi::extract::match_one;
    stri_match_all(
        Shared { name, str, pattern, opts_regex },
        stringi::extract::Omission { omit_no_match },
        stringi::extract::Unmatched { cg_missing }
    ) => stringi::extract::match_all;
    stri_trim(stringi::trim::Trim { name, str, left, right }) => stringi::trim::trim;
    stri_split(
        Shared { name, str, pattern, opts_regex },
        stringi::split::Split { n, omit_empty, tokens_only, simplify }
    ) => stringi::split::split;
}

/// For the wrappers that finish their result in R, so that all read the option in one way.
fn verifies(session: &Session) -> Fallible<Value<'_>> {
    session.verifies().map(Value::of_logical)
}
