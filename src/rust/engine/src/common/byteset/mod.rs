//! A set of bytes, and scans for its members that use vector instructions where the processor
//! has them.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
mod neon;

use regex_syntax::hir::ClassUnicode;

use super::text::Span;

/// The most bytes that [`ByteSet::members_in`] takes.
pub const BLOCK_BYTES: usize = 64;

/// Bit `b` of the 256 says whether byte `b` is a member.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ByteSet([u64; 4]);

fn lead_byte(c: char) -> u8 {
    if c.is_ascii() { c as u8 } else { c.encode_utf8(&mut [0; 4]).as_bytes()[0] }
}

impl ByteSet {
    pub const NOTHING: Self = Self([0; 4]);
    pub const EVERYTHING: Self = Self([u64::MAX; 4]);
    pub const ASCII: Self = Self([u64::MAX, u64::MAX, 0, 0]);
    /// The bytes that continue a UTF-8 character.
    pub const CONTINUATION: Self = Self([0, 0, u64::MAX, 0]);
    /// ASCII letters, digits and the underscore.
    pub const WORD: Self = Self([0x03FF << 48, 0x07FF_FFFE_87FF_FFFE, 0, 0]);

    pub fn single(byte: u8) -> Self {
        let mut set = Self::NOTHING;
        set.0[usize::from(byte / 64)] = 1 << (byte % 64);
        set
    }

    #[inline]
    pub fn range(first: u8, last: u8) -> Self {
        if first / 64 == last / 64 {
            let mut set = Self::NOTHING;
            set.0[usize::from(first / 64)] =
                u64::MAX >> (63 - last % 64) & u64::MAX << (first % 64);
            return set;
        }
        let below = |end: u32, word: usize| {
            1_u64.checked_shl(end.saturating_sub(64 * word as u32)).map_or(u64::MAX, |bit| bit - 1)
        };
        Self(std::array::from_fn(|word| {
            below(u32::from(last) + 1, word) & !below(u32::from(first), word)
        }))
    }

    /// The first byte of `c` in UTF-8.
    pub fn starting_char(c: char) -> Self {
        Self::single(lead_byte(c))
    }

    /// The bytes that start a member of `class` in a wide or a narrow text.
    pub fn starting(class: &ClassUnicode, wide: bool) -> Self {
        let mut set = Self::NOTHING;
        let mut ranges = class.ranges();
        while let [range, rest @ ..] = ranges {
            ranges = rest;
            set = set
                | match u8::try_from(range.start()) {
                    _ if wide => Self::range(lead_byte(range.start()), lead_byte(range.end())),
                    Ok(first) => Self::range(first, u8::try_from(range.end()).unwrap_or(u8::MAX)),
                    Err(_) => break,
                };
            // A large class has hundreds of ranges under each of a few lead bytes.
            if range.end() >= '\u{800}' {
                let lead = lead_byte(range.end());
                ranges = &rest[rest.partition_point(|later| lead_byte(later.end()) == lead)..];
            }
        }
        if wide { set & !Self::CONTINUATION } else { set }
    }

    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 == 1
    }

    pub fn overlaps(self, other: Self) -> bool {
        self & other != Self::NOTHING
    }

    /// The only member, or the small form of an ASCII letter if the set is that in both cases.
    #[inline]
    pub fn only_letter(self) -> Option<u8> {
        let word = self.0.iter().rposition(|&bits| bits != 0)?;
        let last = 64 * word as u8 + self.0[word].ilog2() as u8;
        let forms = Self::single(last) | Self::single(last.to_ascii_uppercase());
        (!self.overlaps(!forms)).then_some(last)
    }

    /// The members in order.
    pub fn iter(self) -> impl Iterator<Item = u8> {
        self.0.into_iter().enumerate().flat_map(|(number, word)| {
            let remaining =
                std::iter::successors(Some(word), |bits| Some(bits & bits.wrapping_sub(1)));
            remaining
                .take_while(|&bits| bits != 0)
                .map(move |bits| (64 * number) as u8 + bits.trailing_zeros() as u8)
        })
    }

    /// The position of the first member at or after `from`, or the length if there is none.
    #[inline]
    pub fn find(&self, bytes: &[u8], from: usize) -> usize {
        self.scan::<true>(bytes, from)
    }

    /// The position of the first byte at or after `from` that is not a member, or the length.
    #[inline]
    pub fn skip(&self, bytes: &[u8], from: usize) -> usize {
        self.scan::<false>(bytes, from)
    }

    #[inline]
    fn scan<const MEMBER: bool>(&self, bytes: &[u8], from: usize) -> usize {
        #[cfg(target_arch = "x86_64")]
        if bytes.len() >= 8 && std::arch::is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2 and there are 8 bytes, as just checked.
            return unsafe { avx2::scan::<MEMBER>(self, bytes, from) };
        }
        #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
        if bytes.len() >= 16 {
            return neon::scan::<MEMBER>(self, bytes, from);
        }
        (from..bytes.len()).find(|&at| self.contains(bytes[at]) == MEMBER).unwrap_or(bytes.len())
    }

    /// A bit for each byte of `block`, the first one lowest, which is set for members.
    #[inline]
    pub fn members_in(&self, bytes: &[u8], block: Span) -> u64 {
        assert!(block.start < block.end && block.end <= bytes.len().min(block.start + BLOCK_BYTES));
        #[cfg(target_arch = "x86_64")]
        if bytes.len() >= 16 && std::arch::is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2 and there are 16 bytes, as just checked.
            let members = unsafe { avx2::members_from(self, bytes, block.start) };
            return members & u64::MAX >> (BLOCK_BYTES - block.range().len());
        }
        #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
        if bytes.len() >= 16 {
            let members = neon::members_from(self, bytes, block.start);
            return members & u64::MAX >> (BLOCK_BYTES - block.range().len());
        }
        let bytes = bytes[block.range()].iter();
        bytes.rfold(0, |members, &byte| members << 1 | u64::from(self.contains(byte)))
    }

    /// Some number of places from the start at none of which both texts have a member of their sets.
    #[inline]
    pub fn skip_unpaired(one: (&Self, &[u8]), other: (&Self, &[u8])) -> usize {
        #[cfg(target_arch = "x86_64")]
        if std::arch::is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2, as just checked.
            return unsafe { avx2::skip_unpaired(one, other) };
        }
        let common = one.1.len().min(other.1.len());
        one.0.find(&one.1[..common], 0)
    }

    /// The position of the last member in `bytes[from..]`.
    #[inline]
    pub fn find_last(&self, bytes: &[u8], from: usize) -> Option<usize> {
        #[cfg(target_arch = "x86_64")]
        if bytes.len() >= 16 && std::arch::is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2 and there are 16 bytes, as just checked.
            return unsafe { avx2::find_last(self, bytes, from) };
        }
        #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
        if bytes.len() >= 16 {
            return neon::find_last(self, bytes, from);
        }
        (from..bytes.len()).rfind(|&at| self.contains(bytes[at]))
    }
}

impl std::ops::BitOr for ByteSet {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl std::ops::BitAnd for ByteSet {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl std::ops::Not for ByteSet {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0.map(|word| !word))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scans_agree_with_a_plain_loop() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let first = rng.u8(..);
            let count = rng.u8(..);
            let last = first.saturating_add(count);
            let set = ByteSet::range(first, last);
            let bytes: Vec<u8> = (0..rng.usize(..100)).map(|_| rng.u8(..)).collect();
            let from = rng.usize(..=bytes.len());
            let inside = |at: &usize| (first..=last).contains(&bytes[*at]);
            assert_eq!(
                set.find(&bytes, from),
                (from..bytes.len()).find(inside).unwrap_or(bytes.len())
            );
            assert_eq!(
                set.skip(&bytes, from),
                (from..bytes.len()).find(|at| !inside(at)).unwrap_or(bytes.len())
            );
            assert_eq!(set.find_last(&bytes, from), (from..bytes.len()).rfind(inside));
            let skipped = ByteSet::skip_unpaired((&set, &bytes), (&set, &bytes[from..]));
            assert!(!(0..skipped).any(|at| inside(&at) && inside(&(from + at))));
            if from < bytes.len() {
                let end = rng.usize(from + 1..=bytes.len().min(from + BLOCK_BYTES));
                let bits = (from..end).filter(inside).map(|at| 1 << (at - from));
                assert_eq!(set.members_in(&bytes, Span { start: from, end }), bits.sum());
            }
        }
    }
}
