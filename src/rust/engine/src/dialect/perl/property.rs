//! The names that PCRE2 takes after `\p`.

use regex_syntax::hir::ClassUnicode;

use super::ucp_tradition;
use crate::common::charset::{negated_if, union, without};
use crate::common::error::ErrorKind;
use crate::dialect::options::Pcre2;
use crate::dialect::parser::{Parsed, Parser};
use crate::unicode::classes::Named;
use crate::unicode::property::{binary, enumerated, loose, table};

/// The class named by the letter or braces that come next.
pub(super) fn read(parser: &mut Parser) -> Parsed<ClassUnicode> {
    let name = if parser.eat('{') {
        parser.take_until('}')
    } else {
        parser.next_if(|c| c.is_ascii_alphabetic()).map(String::from)
    };
    let Some(name) = name.as_deref().map(loose) else {
        return parser.fail(ErrorKind::Property, "`\\p` needs a letter, or a name in braces");
    };
    match lookup(parser, name.strip_prefix('^').unwrap_or(&name)) {
        Some(class) => Ok(negated_if(name.starts_with('^'), class)),
        None => parser.fail(ErrorKind::Property, "the property name is unknown"),
    }
}

/// The characters that had no script extensions in Unicode 14 and have some in Unicode 16.
const LATER_EXTENDED: &str = r"[\xB7\x{2BC}-\x{2D9}\x{300}-\x{331}\x{358}\x{35E}\x{374}\x{16EB}-\x{16ED}\x{204F}-\x{205D}\x{2E17}-\x{2E41}\x{2FF0}-\x{2FFF}]";

fn lookup(parser: &Parser, name: &str) -> Option<ClassUnicode> {
    let older = parser.options.pcre2 < Pcre2::V10_45;
    let with_extensions = |script| {
        let own = enumerated("sc", script)?;
        let extended = enumerated("scx", script)?;
        Some(union(own, &if older { without(extended, &table(LATER_EXTENDED)) } else { extended }))
    };
    let pcre = |named: Named| Some(named.class(ucp_tradition(parser)));
    match name.split_once([':', '=']) {
        Some(("scx" | "scriptextensions", script)) => with_extensions(script),
        Some((property @ ("sc" | "script" | "bc" | "bidiclass"), value)) => {
            enumerated(property, value)
        }
        Some(_) => None,
        None => match name {
            "lu" | "ll" | "lt" if parser.flags.ignore_case && !older => enumerated("gc", "lc"),
            "l&" => enumerated("gc", "lc"),
            "xan" => pcre(Named::Alnum),
            "xps" | "xsp" => pcre(Named::Space),
            "xwd" => pcre(Named::Word),
            "xuc" => Some(table(r"[$@`\xA0-\x{10FFFF}]")),
            "any" | "ascii" => enumerated("gc", name),
            // General categories have only their short names.
            _ => enumerated("gc", name)
                .filter(|_| name.len() <= 2)
                .or_else(|| with_extensions(name))
                .or_else(|| binary(name))
                .or_else(|| enumerated("bc", name.strip_prefix("bidi")?)),
        },
    }
}
