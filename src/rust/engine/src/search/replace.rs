//! Replacement texts, and the building of replaced strings.

use super::iterate::Stepping;
use super::regex::{Regex, Searcher};
use super::scan::Scan;
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::common::text::{Span, Text, encode};
use crate::dialect::{Dialect, Encoding, Locale};
use crate::strategy::contract::Want;
use crate::unicode::case::Folding;

/// The longest string that R can hold, in bytes.
const MAX_RESULT_BYTES: usize = i32::MAX as usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Case {
    Same,
    Upper,
    Lower,
}

/// A group's text, to be inserted at a byte of the literal text.
#[derive(Clone, Copy, Debug)]
struct Insertion {
    at: usize,
    group: usize,
    case: Case,
}

/// A parsed replacement.
#[derive(Clone, Debug, Default)]
pub struct Template {
    literal: Vec<u8>,
    insertions: Vec<Insertion>,
    /// How case is changed, where that is not by the rules of ASCII alone.
    folding: Option<Folding>,
}

/// Why an ICU replacement was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TemplateError {
    /// `$` is followed by neither a digit nor the name of a group in braces.
    BadName,
    /// `$n` is above the number of groups.
    NoSuchGroup,
    /// There is no memory to hold it.
    Memory,
}

/// Something in a replacement that `sub` reads without a word, though it can hardly be meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slip {
    /// It names a group that the pattern lacks.
    NoSuchGroup(usize),
    /// This letter after a backslash changes case only in a Perl pattern.
    NeedsPerl(char),
    /// This letter or digit after a backslash stands for itself.
    Unknown(char),
    /// A backslash at the end is dropped.
    LoneBackslash,
}

impl Template {
    /// A replacement as `sub` reads it for `regex`: `\1` to `\9`, and with Perl `\U`, `\L` and `\E`.
    pub fn for_base(source: &[u8], regex: &Regex) -> Result<Self, SearchError> {
        let options = regex.options();
        if options.dialect == Dialect::Fixed {
            return Self::plain(source);
        }
        let folding = match options.locale {
            Locale::Bytes(rules) if !regex.reads_utf8() => Some(Folding::Bytes(rules)),
            Locale::Unicode | Locale::Turkish if regex.reads_utf8() => {
                Some(options.locale.folding(Encoding::Utf8))
            }
            _ => None,
        };
        let mut template = Self { folding, ..Self::with_room(source)? };
        let mut bytes = source.iter().copied();
        let mut case = Case::Same;
        let perl = options.dialect.is_perl_like();
        while let Some(byte) = bytes.next() {
            match if byte == b'\\' { (true, bytes.next()) } else { (false, Some(byte)) } {
                (true, Some(digit @ b'1'..=b'9')) => {
                    template.insert(usize::from(digit - b'0'), case)
                }
                (true, Some(b'U')) if perl => case = Case::Upper,
                (true, Some(b'L')) if perl => case = Case::Lower,
                (true, Some(b'E')) if perl => case = Case::Same,
                (_, byte) => template.literal.extend(byte),
            }
        }
        Ok(template)
    }

    /// The first slip in what [`Self::for_base`] would read, if the patterns that share it have so many `groups`.
    pub fn slip_in(source: &[u8], regex: &Regex, groups: usize) -> Option<Slip> {
        let dialect = regex.options().dialect;
        let mut bytes = source.iter().copied();
        while dialect != Dialect::Fixed && bytes.any(|byte| byte == b'\\') {
            return Some(match bytes.next() {
                None => Slip::LoneBackslash,
                Some(digit @ b'1'..=b'9') => match usize::from(digit - b'0') {
                    group if group > groups => Slip::NoSuchGroup(group),
                    _ => continue,
                },
                Some(b'U' | b'L' | b'E') if dialect.is_perl_like() => continue,
                Some(letter @ (b'U' | b'L' | b'E')) => Slip::NeedsPerl(letter.into()),
                Some(letter) if letter.is_ascii_alphanumeric() => Slip::Unknown(letter.into()),
                Some(_) => continue,
            });
        }
        None
    }

    /// A replacement in which every character stands for itself.
    pub fn plain(source: &[u8]) -> Result<Self, SearchError> {
        let mut template = Self::with_room(source)?;
        template.literal.extend_from_slice(source);
        Ok(template)
    }

    /// An empty template that can take all of `source` without growing.
    fn with_room(source: &[u8]) -> Result<Self, SearchError> {
        let mut template = Self::default();
        template.literal.try_reserve_exact(source.len())?;
        template.insertions.try_reserve_exact(memchr::memchr2_iter(b'\\', b'$', source).count())?;
        Ok(template)
    }

    /// A replacement as ICU reads it: `$0`, `$1`, `${name}`, `\uhhhh` and quoting backslashes.
    pub fn for_icu(mut rest: &[u8], regex: &Regex) -> Result<Self, TemplateError> {
        let mut template = Self::with_room(rest).map_err(|_| TemplateError::Memory)?;
        while let Some((&byte, after)) = rest.split_first() {
            rest = after;
            match byte {
                b'$' => template.insert(icu_group(&mut rest, regex)?, Case::Same),
                b'\\' => match icu_code_point(&mut rest) {
                    Some(c) => {
                        template.literal.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes())
                    }
                    // ICU drops a malformed `\u` up to and including the character that spoils it.
                    None if matches!(rest, [b'u' | b'U', ..]) => {
                        let spoiler = 1 + rest[1..]
                            .iter()
                            .take_while(|byte| byte.is_ascii_hexdigit())
                            .count();
                        rest = rest.get(Text::new(rest, true).next(spoiler)..).unwrap_or_default();
                    }
                    None => {
                        template.literal.extend(rest.first());
                        rest = rest.get(1..).unwrap_or_default();
                    }
                },
                _ => template.literal.push(byte),
            }
        }
        Ok(template)
    }

    fn insert(&mut self, group: usize, case: Case) {
        self.insertions.push(Insertion { at: self.literal.len(), group, case });
    }

    /// The replacement, if it is the same for every match.
    pub(crate) fn literal_only(&self) -> Option<&[u8]> {
        self.insertions.is_empty().then_some(&self.literal)
    }

    /// What a scan must find out for this replacement.
    pub fn want(&self) -> Want {
        if self.insertions.iter().any(|insertion| insertion.group > 0) {
            Want::Groups
        } else {
            Want::Span
        }
    }

    /// Appends the replacement for the match `span` of `scan`.
    #[inline]
    pub(crate) fn expand(
        &self,
        scan: &mut Scan,
        span: Span,
        out: &mut Output,
    ) -> Result<(), SearchError> {
        let mut done = 0;
        for &Insertion { at, group, case } in &self.insertions {
            out.append(&self.literal[done..at], scan.meter())?;
            done = at;
            let Some(span) = (if group == 0 { Some(span) } else { scan.group(group) }) else {
                continue;
            };
            let haystack = scan.haystack().slice(span.start..span.end.max(span.start));
            let by_char = |folding: &Folding| haystack.is_wide() || !folding.pairs_ascii_plainly();
            match self.folding.filter(|folding| case != Case::Same && by_char(folding)) {
                None => {
                    let start = out.bytes.len();
                    out.append(haystack.bytes, scan.meter())?;
                    match case {
                        Case::Upper => out.bytes[start..].make_ascii_uppercase(),
                        Case::Lower => out.bytes[start..].make_ascii_lowercase(),
                        Case::Same => {}
                    }
                }
                Some(folding) => {
                    let convert = if case == Case::Upper { Folding::upper } else { Folding::lower };
                    for c in haystack.chars() {
                        out.bytes.try_reserve(4)?;
                        encode(
                            convert(folding, c),
                            !matches!(folding, Folding::Bytes(_)),
                            out.bytes,
                        );
                        out.append(&[], scan.meter())?;
                    }
                }
            }
        }
        out.append(&self.literal[done..], scan.meter())
    }
}

/// The group after `$`. Digits count for as long as they name a group.
fn icu_group(rest: &mut &[u8], regex: &Regex) -> Result<usize, TemplateError> {
    if let Some(braced) = rest.strip_prefix(b"{") {
        let length = braced.iter().position(|&byte| byte == b'}').ok_or(TemplateError::BadName)?;
        *rest = &braced[length + 1..];
        let named = regex.names().iter().find(|(name, _)| name.as_bytes() == &braced[..length]);
        return named.map(|&(_, group)| group as usize).ok_or(TemplateError::BadName);
    }
    let mut group = None;
    while let [digit @ b'0'..=b'9', after @ ..] = *rest {
        let longer = group.unwrap_or(0) * 10 + usize::from(digit - b'0');
        if longer > regex.groups() {
            return group.ok_or(TemplateError::NoSuchGroup);
        }
        group = Some(longer);
        *rest = after;
    }
    group.ok_or(TemplateError::BadName)
}

/// The character of `uhhhh` or `Uhhhhhhhh`, or of a surrogate pair written as two of the first.
fn icu_code_point(rest: &mut &[u8]) -> Option<char> {
    fn unit(bytes: &[u8]) -> Option<(u32, &[u8])> {
        let (digits, after) = match bytes.split_first()? {
            (b'u', after) => after.split_at_checked(4)?,
            (b'U', after) => after.split_at_checked(8)?,
            _ => return None,
        };
        Some((
            digits
                .iter()
                .try_fold(0, |code, &digit| Some(code << 4 | char::from(digit).to_digit(16)?))?,
            after,
        ))
    }
    let (mut code, mut after) = unit(rest)?;
    if let (0xD800..0xDC00, Some((trail @ 0xDC00..0xE000, more))) =
        (code, after.strip_prefix(b"\\").and_then(unit))
    {
        code = 0x1_0000 + ((code & 0x3FF) << 10 | trail & 0x3FF);
        after = more;
    }
    *rest = after;
    Some(char::from_u32(code).filter(|&c| c != '\0').unwrap_or(char::REPLACEMENT_CHARACTER))
}

/// One string being built at the end of a buffer that may hold earlier ones.
pub struct Output<'b> {
    bytes: &'b mut Vec<u8>,
    start: usize,
}

impl<'b> Output<'b> {
    /// Starts a string at the end of `bytes`.
    pub fn new(bytes: &'b mut Vec<u8>) -> Self {
        Self { start: bytes.len(), bytes }
    }

    /// The length of the string so far.
    #[inline]
    pub fn written(&self) -> usize {
        self.bytes.len() - self.start
    }

    /// Appends `more`, unless that makes the string too long for R.
    #[inline]
    pub fn append(&mut self, more: &[u8], meter: &mut Meter) -> Result<(), SearchError> {
        if self.written() + more.len() > MAX_RESULT_BYTES {
            return Err(SearchError::ResultTooLong);
        }
        self.bytes.try_reserve(more.len())?;
        self.bytes.extend_from_slice(more);
        meter.pass(1 + more.len() / 16)
    }
}

impl Searcher<'_> {
    /// Appends `haystack` with its matches replaced. With no match it appends nothing and gives false.
    #[inline]
    pub fn replace(
        &mut self,
        haystack: Text,
        template: &Template,
        stepping: Stepping,
        bytes: &mut Vec<u8>,
        meter: &mut Meter,
    ) -> Result<bool, SearchError> {
        let mut out = Output::new(bytes);
        let mut copied = None;
        let literal = template.literal_only();
        self.scan(haystack, template.want(), meter).each(stepping, |scan, span| {
            // As for most matches of `\s+` with a space, the text can be copied on through it.
            if matches!((literal, haystack.bytes.get(span.range())), (Some([new]), Some([old])) if new == old) {
                copied = copied.or(Some(0));
                return Ok(());
            }
            out.append(
                haystack.bytes.get(copied.unwrap_or(0)..span.start).unwrap_or_default(),
                scan.meter(),
            )?;
            copied = Some(span.end);
            template.expand(scan, span, &mut out)
        })?;
        copied
            .map_or(Ok(false), |copied| out.append(&haystack.bytes[copied..], meter).map(|()| true))
    }
}
