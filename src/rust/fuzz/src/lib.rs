//! What the fuzz targets do. An input is one byte of options, a pattern, and after a zero byte a text.

#[path = "../../engine/tests/support/agreement.rs"]
mod agreement;
pub mod columns;
pub mod files;
#[path = "../../engine/tests/support/reference.rs"]
mod reference;

use std::cell::Cell;

use rsregex_engine::{
    Dialect, Encoding, IcuFlags, Meter, Options, Pcre2, Regex, RegexSet, Stepping, Template, Text,
    Want, describe,
};

fn read(dialect: Dialect, data: &[u8]) -> Option<(Options, &[u8], String)> {
    let (&bits, rest) = data.split_first()?;
    let bit = |place: u8| bits >> place & 1 == 1;
    let mut fields = rest.splitn(2, |&byte| byte == 0);
    let (pattern, text) =
        (fields.next()?, String::from_utf8_lossy(fields.next().unwrap_or_default()));
    let options = Options {
        dialect: if dialect == Dialect::Terr && bit(2) { Dialect::TerrPerl } else { dialect },
        encoding: if bit(0) { Encoding::Bytes } else { Encoding::Utf8 },
        ignore_case: bit(1),
        icu: IcuFlags { comments: bit(2), multiline: bit(3), uword: bit(4), ..IcuFlags::default() },
        pcre2: if bit(4) { Pcre2::V10_42 } else { Pcre2::default() },
        ..Options::default()
    };
    Some((options, pattern, text.into_owned()))
}

/// Any pattern is refused or runs; nothing panics or hangs.
pub fn survive(dialect: Dialect, data: &[u8]) {
    let Some((options, pattern, source)) = read(dialect, data) else { return };
    let Ok(regex) = Regex::new(pattern, options) else { return };
    describe(pattern, options).expect("what compiles can be described");
    let polls = Cell::new(0);
    let enough = || polls.replace(polls.get() + 1) > 8;
    let mut meter = Meter::new(50_000, &enough);
    let text = Text::new(source.as_bytes(), regex.reads_utf8() && !source.is_ascii());
    let template = Template::for_icu(text.bytes, &regex)
        .unwrap_or_else(|_| Template::for_base(br"\U\1\2", &regex).expect("it is tiny"));
    for stepping in [Stepping::Replace, Stepping::Locate, Stepping::IcuLast] {
        _ = regex.searcher().replace(text, &template, stepping, &mut Vec::new(), &mut meter);
    }
    _ = regex.searcher().scan(text, Want::Span, &mut meter).split(|span| {
        assert!(span.start <= span.end && span.end <= text.bytes.len());
        Ok(())
    });
    if data[0] >= 0xF0 {
        _ = RegexSet::new(vec![regex]).searcher().replace(
            text,
            &[Some(template)],
            &mut |_, _, _| Ok(()),
            &mut Vec::new(),
            &mut meter,
        );
    }
}

/// Every strategy gives the reference matcher's answer.
pub fn agree(data: &[u8]) {
    let dialects = [Dialect::Extended, Dialect::Perl, Dialect::Icu, Dialect::Terr];
    let Some((options, pattern, text)) =
        data.first().and_then(|bits| read(dialects[usize::from(bits >> 6)], data))
    else {
        return;
    };
    // Large counts only make each round slow.
    let small = !pattern.windows(2).any(|pair| pair.iter().all(u8::is_ascii_digit));
    if let Some(pattern) = std::str::from_utf8(pattern).ok().filter(|_| small) {
        agreement::check(pattern, options, &[text]);
    }
}
