//! Unicode properties by name. Each dialect decides which names it accepts and how it spells them.

use std::sync::{Mutex, PoisonError};

use once_cell::sync::Lazy;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
use rustc_hash::FxHashMap;
use unicode_bidi::bidi_class;
use unicode_normalization::char::canonical_combining_class;

use crate::common::charset::{class_of, class_of_chars};

/// The class that `build` gives for `key`, built once. Only valid names are kept, so they are few.
fn kept(key: &str, build: impl FnOnce() -> Option<ClassUnicode>) -> Option<ClassUnicode> {
    static KEPT: Lazy<Mutex<FxHashMap<String, ClassUnicode>>> = Lazy::new(Mutex::default);
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    if !kept.contains_key(key) {
        kept.insert(key.to_owned(), build()?);
    }
    kept.get(key).cloned()
}

/// Evaluates a class in regex-syntax's notation, which is the public way to that crate's tables.
fn evaluate(expression: &str) -> Option<ClassUnicode> {
    kept(expression, || parse_class(expression))
}

fn parse_class(expression: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(expression).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Class(Class::Bytes(class)) => class.to_unicode_class(),
        HirKind::Literal(literal) => {
            Some(class_of_chars(std::str::from_utf8(&literal.0).ok()?.chars()))
        }
        _ => None,
    }
}

/// A class written in this crate's source, such as `[\p{L}\p{N}]`.
pub fn table(expression: &str) -> ClassUnicode {
    evaluate(expression).expect("a built-in class is well formed")
}

/// A name as Unicode compares them: without case, spaces, hyphens or underscores.
pub fn loose(name: &str) -> String {
    name.chars()
        .filter(|c| !matches!(c, '\t'..='\r' | ' ' | '-' | '_'))
        .map(|c| c.to_ascii_lowercase())
        .collect()
}

/// The characters whose `property` has `value`, both in [`loose`] form.
pub fn enumerated(property: &str, value: &str) -> Option<ClassUnicode> {
    // regex-syntax would skip a leading "is", and other punctuation would be read as syntax.
    let plain = |name: &str| {
        !name.starts_with("is") && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '.')
    };
    if !plain(property) || !plain(value) {
        return None;
    }
    match (property, value) {
        ("gc" | "generalcategory", "cs" | "surrogate") => Some(ClassUnicode::empty()),
        ("sc" | "script" | "scx" | "scriptextensions", "unknown" | "zzzz") => {
            Some(table(r"[\p{Cn}\p{Co}]"))
        }
        ("bc" | "bidiclass", _) => bidi(value),
        ("blk" | "block", _) => block(value),
        ("ccc" | "canonicalcombiningclass", _) => {
            let wanted: u8 = value.parse().ok()?;
            scanned(&format!("ccc={wanted}"), |c| canonical_combining_class(c) == wanted)
        }
        _ => evaluate(&format!(r"\p{{{property}={value}}}")),
    }
}

/// The characters that have the yes-or-no property `name`, in [`loose`] form.
pub fn binary(name: &str) -> Option<ClassUnicode> {
    if !name.chars().all(|c| c.is_ascii_alphanumeric()) || name.starts_with("is") {
        return None;
    }
    let other_kind = enumerated("gc", name).is_some() || enumerated("sc", name).is_some();
    if other_kind { None } else { evaluate(&format!(r"\p{{{name}}}")) }
}

/// The class of a property that is only available as a function, by asking every character.
fn scanned(key: &str, has: impl Fn(char) -> bool) -> Option<ClassUnicode> {
    kept(key, || {
        let mut ranges: Vec<(char, char)> = Vec::new();
        for c in ('\0'..=char::MAX).filter(|&c| has(c)) {
            match ranges.last_mut() {
                Some((_, last)) if u32::from(*last) + 1 == u32::from(c) => *last = c,
                _ => ranges.push((c, c)),
            }
        }
        Some(class_of(&ranges))
    })
}

fn bidi(value: &str) -> Option<ClassUnicode> {
    use unicode_bidi::BidiClass::*;
    let classes = [
        AL, AN, B, BN, CS, EN, ES, ET, FSI, L, LRE, LRI, LRO, NSM, ON, PDF, PDI, R, RLE, RLI, RLO,
        S, WS,
    ];
    let wanted =
        classes.into_iter().find(|class| format!("{class:?}").eq_ignore_ascii_case(value))?;
    scanned(&format!("bc={value}"), |c| bidi_class(c) == wanted)
}

fn block(name: &str) -> Option<ClassUnicode> {
    static BLOCKS: Lazy<FxHashMap<String, ClassUnicode>> = Lazy::new(|| {
        // Blocks start at multiples of 16.
        let starts = (0..=u32::from(char::MAX)).step_by(16).filter_map(char::from_u32);
        let mut blocks: Vec<_> = starts.filter_map(unicode_blocks::find_unicode_block).collect();
        blocks.dedup_by_key(|block| block.start());
        // No release of the crate has just our version of Unicode, so later blocks are left out.
        let assigned = table(r"\P{Cn}");
        let entry = |block: unicode_blocks::UnicodeBlock| {
            let range = ClassUnicodeRange::new(
                char::from_u32(block.start())?,
                char::from_u32(block.end())?,
            );
            let mut known = ClassUnicode::new([range]);
            known.intersect(&assigned);
            (!known.ranges().is_empty()).then(|| (loose(block.name()), ClassUnicode::new([range])))
        };
        blocks.into_iter().filter_map(entry).collect()
    });
    let current = match name {
        "ascii" => "basiclatin",
        "latin1" | "latin1sup" => "latin1supplement",
        "greek" => "greekandcoptic",
        "cjk" => "cjkunifiedideographs",
        "cyrillicsupplementary" => "cyrillicsupplement",
        "privateuse" | "pua" => "privateusearea",
        "combiningmarksforsymbols" => "combiningdiacriticalmarksforsymbols",
        _ if name.ends_with("surrogates") => return Some(ClassUnicode::empty()),
        _ => name,
    };
    BLOCKS.get(current).cloned()
}

/// The character with the Unicode name `name`.
pub fn named_char(name: &str) -> Option<char> {
    // No name starts with a hyphen, and the lookup overflows on one.
    if name.starts_with('-') { None } else { unicode_names2::character(name) }
}
