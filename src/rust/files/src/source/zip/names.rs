//! The names of members, as different systems write them.

use rawzip::ZipFileHeaderRecord;
use rawzip::extra_fields::ExtraFieldId;
use yore::code_pages::CP437;

/// The name as text, with forward slashes. Many programs write UTF-8 without saying so, and other
/// bytes are CP437 by the format's rules.
pub fn decode(header: &ZipFileHeaderRecord) -> String {
    let path = header.file_path();
    let stored = path.as_bytes();
    let mut fields =
        header.extra_fields().filter(|&(id, _)| id == ExtraFieldId::INFO_ZIP_UNICODE_PATH);
    let in_unicode = fields.find_map(|(_, field)| unicode_path(field, stored));
    match in_unicode.or(std::str::from_utf8(stored).ok()) {
        Some(name) => name.replace('\\', "/"),
        None => CP437.decode(&with_forward_slashes(stored)).into_owned(),
    }
}

/// In Shift-JIS, Big5 and GBK a backslash after a high byte can be the second half of a character.
fn with_forward_slashes(name: &[u8]) -> Vec<u8> {
    let before = [0].iter().chain(name);
    name.iter()
        .zip(before)
        .map(|(&byte, before)| if byte == b'\\' && before.is_ascii() { b'/' } else { byte })
        .collect()
}

/// The field holds a version, the checksum of the `stored` name that it stands for, and a name.
fn unicode_path<'f>(field: &'f [u8], stored: &[u8]) -> Option<&'f str> {
    let (checksum, name) = field.strip_prefix(&[1])?.split_first_chunk()?;
    let is_current = u32::from_le_bytes(*checksum) == rawzip::crc32(stored);
    std::str::from_utf8(name).ok().filter(|name| is_current && !name.is_empty())
}

/// Whether two copies of a name agree. They may differ in their slashes, and in their code page.
pub fn are_same(one: &[u8], other: &[u8]) -> bool {
    fn ascii_of(name: &[u8]) -> impl Iterator<Item = u8> {
        name.iter()
            .filter(|byte| byte.is_ascii())
            .map(|&byte| if byte == b'\\' { b'/' } else { byte })
    }
    one.is_ascii() == other.is_ascii() && ascii_of(one).eq(ascii_of(other))
}

/// Whether `path` is one of the files in which macOS keeps icons and the like.
pub fn is_finder_litter(path: &[u8]) -> bool {
    let mut parts = path.rsplit(|&byte| byte == b'/');
    parts.next() == Some(b".DS_Store") || parts.any(|folder| folder == b"__MACOSX")
}
