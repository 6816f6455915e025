//! The property expressions that ICU accepts, Java's spellings included.

use regex_syntax::hir::ClassUnicode;

use crate::common::charset::negated_if;
use crate::common::error::ErrorKind;
use crate::dialect::parser::{Parsed, Parser};
use crate::unicode::classes::{Named, Tradition};
use crate::unicode::property::{binary, enumerated, loose, table};

/// The class of `\p{expression}` under the current flags.
pub fn class(parser: &Parser, expression: &str) -> Parsed<ClassUnicode> {
    let prefixed = |prefix| expression.strip_prefix(prefix).filter(|rest| !rest.is_empty());
    let class = standard(expression)
        .or_else(|| enumerated("block", &loose(prefixed("In")?)))
        .or_else(|| standard(prefixed("Is").filter(|rest| !rest.contains('='))?))
        .or_else(|| java(expression));
    match class {
        Some(class) => Ok(parser.fold(class)),
        None => parser.fail(ErrorKind::Property, "the property name is unknown"),
    }
}

fn standard(expression: &str) -> Option<ClassUnicode> {
    let expression = loose(expression);
    let yes_or_no = |name: &str| {
        Named::from_name(name)
            .map(|named| named.class(Tradition::Icu))
            .or_else(|| binary(name))
            .or_else(|| of_strings(name))
    };
    match expression.split_once('=') {
        Some((name, value)) => enumerated(name, value).or_else(|| match value {
            "y" | "yes" | "t" | "true" => yes_or_no(name),
            "n" | "no" | "f" | "false" => Some(negated_if(true, yes_or_no(name)?)),
            _ => None,
        }),
        None if expression == "titlecase" => enumerated("gc", "lt"),
        None => enumerated("gc", &expression)
            .or_else(|| enumerated("sc", &expression))
            .or_else(|| yes_or_no(&expression)),
    }
}

/// The properties whose members are emoji of one or more characters. ICU's patterns take only those
/// of one character, and drop the rest.
fn of_strings(name: &str) -> Option<ClassUnicode> {
    match name {
        "rgiemoji" | "basicemoji" => Some(table(r"[\p{Emoji_Presentation}--\p{RI}]")),
        "emojikeycapsequence"
        | "rgiemojiflagsequence"
        | "rgiemojimodifiersequence"
        | "rgiemojitagsequence"
        | "rgiemojizwjsequence" => Some(ClassUnicode::empty()),
        _ => None,
    }
}

fn java(name: &str) -> Option<ClassUnicode> {
    const IGNORABLE: &str = r"\x00-\x08\x0E-\x1B\x7F-\x9F\p{Cf}";
    let members = match name {
        "all" => r"\p{Any}",
        "javaDefined" => r"\P{Cn}",
        "javaDigit" => r"\p{Nd}",
        "javaIdentifierIgnorable" => IGNORABLE,
        "javaISOControl" => r"\p{Cc}",
        "javaJavaIdentifierPart" => {
            &format!(r"\pL\p{{Sc}}\p{{Pc}}\p{{Nd}}\p{{Nl}}\p{{Mc}}\p{{Mn}}{IGNORABLE}")
        }
        "javaJavaIdentifierStart" => r"\pL\p{Nl}\p{Sc}\p{Pc}",
        "javaLetter" => r"\pL",
        "javaLetterOrDigit" => r"\pL\p{Nd}",
        "javaLowerCase" => r"\p{Ll}",
        "javaMirrored" => r"\p{Bidi_Mirrored}",
        "javaSpaceChar" => r"\pZ",
        "javaSupplementaryCodePoint" => r"\x{10000}-\x{10FFFF}",
        "javaTitleCase" => r"\p{Lt}",
        "javaUnicodeIdentifierPart" => {
            &format!(r"\pL\p{{Pc}}\p{{Nd}}\p{{Nl}}\p{{Mc}}\p{{Mn}}{IGNORABLE}")
        }
        "javaUnicodeIdentifierStart" => r"\pL\p{Nl}",
        "javaUpperCase" => r"\p{Lu}",
        "javaValidCodePoint" => r"\p{Any}",
        "javaWhitespace" => r"\pZ\t-\r\x1C-\x1F--[\xA0\x{2007}\x{202F}]",
        _ => return None,
    };
    Some(table(&format!("[{members}]")))
}
