//! Bounds on everything that input can grow. `?rsregex-guarantees` states them for users.

use super::byteset::ByteSet;

/// Bytes in one pattern.
pub const PATTERN_BYTES: usize = 8 << 20;

/// Groups and quantifiers inside one another. Tree walks recurse, so this bounds the C stack.
pub const NESTING: u32 = 500;

/// Elements in a pattern once its counted repeats are written out.
pub const EXPANDED_SIZE: u64 = 10_000_000;

/// Characters that a look-behind may reach back, as in ICU.
pub const LOOK_BEHIND: u32 = 0xFF_FFFF;

/// Ranges handled in building the large classes of one pattern: a few tenths of a second.
pub const CLASS_WORK: usize = 128_000_000;

/// Approximate parts inside one another.
pub const APPROXIMATE_DEPTH: usize = 4;

/// Capturing groups in one pattern.
pub const GROUPS: u32 = 1_000_000;

/// Patterns in one set.
pub const SET_PATTERNS: usize = 10_000_000;

/// Bytes for the choice points of one search, and again for its memo table.
pub const SEARCH_MEMORY: usize = 1 << 30;

/// Steps that a pattern with no linear-time guarantee may take on one text, by default. They take
/// a few seconds, and so cover what PCRE2's compiled code does in one.
pub const DEFAULT_WORK: u64 = 1_000_000_000;

/// Steps added to the work limit for each byte of text, so that length alone never reaches it.
pub const WORK_PER_BYTE: u64 = 100;

/// The most C stack that compiling `pattern` and searching with it can take, in bytes, or `None`
/// if that is no more than any call takes.
#[inline]
pub fn stack_bytes(pattern: &[u8]) -> Option<usize> {
    const SHALLOW: usize = 48;
    /// The deepest walk, regex-automata's of a quantified group of branches, takes about half this.
    const BYTES_PER_LEVEL: usize = 4 << 10;
    if pattern.len() <= SHALLOW {
        return None;
    }
    let nesting = b"([{*+?".iter().fold(ByteSet::NOTHING, |set, &byte| set | ByteSet::single(byte));
    let next =
        |&at: &usize| Some(nesting.find(pattern, at) + 1).filter(|&next| next <= pattern.len());
    let levels = std::iter::successors(Some(0), next).take(NESTING as usize).count();
    (levels > SHALLOW).then_some(levels * BYTES_PER_LEVEL)
}

/// Whether so many more `bytes` can be had. Building trees, programs and automata aborts the process
/// if memory runs out, so whatever builds many first asks for about as much, and gives it back.
pub fn has_room(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let has_room = probe.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(probe);
    has_room
}
