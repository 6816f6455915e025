//! A set of bytes, and scans for its members that use vector instructions where the processor
//! has them.

use regex_syntax::hir::ClassUnicode;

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
        let (mut set, mut ranges) = (Self::NOTHING, class.ranges());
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

    /// Whether the set is one byte, or one ASCII letter in both cases.
    pub fn is_one_letter(self) -> bool {
        let first = self.iter().next();
        first.is_some_and(|byte| {
            !self.overlaps(!(Self::single(byte) | Self::single(byte.to_ascii_lowercase())))
        })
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
        if bytes.len() >= 16 && std::arch::is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2 and there are 16 bytes, as just checked.
            return unsafe { avx2::scan::<MEMBER>(self, bytes, from) };
        }
        (from..bytes.len()).find(|&at| self.contains(bytes[at]) == MEMBER).unwrap_or(bytes.len())
    }

    /// The position of the last member in `bytes[from..]`.
    #[inline]
    pub fn find_last(&self, bytes: &[u8], from: usize) -> Option<usize> {
        #[cfg(target_arch = "x86_64")]
        if bytes.len() >= 16 && std::arch::is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2 and there are 16 bytes, as just checked.
            return unsafe { avx2::find_last(self, bytes, from) };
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

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use super::ByteSet;

    /// One bit for each of the 32 bytes of `block`, set for members. A byte's top five bits pick
    /// one of the set's 32 bytes, and its low three a bit of that.
    ///
    /// # Safety
    /// The processor must have AVX2.
    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn members(set: &ByteSet, block: __m256i) -> u32 {
        // SAFETY: the two loads cover the set's 32 bytes, and the caller vouches for AVX2.
        unsafe {
            let halves = set.0.as_ptr().cast::<__m128i>();
            let low = _mm256_broadcastsi128_si256(_mm_loadu_si128(halves));
            let high = _mm256_broadcastsi128_si256(_mm_loadu_si128(halves.add(1)));
            let index = _mm256_and_si256(_mm256_srli_epi16::<3>(block), _mm256_set1_epi8(15));
            let rows = _mm256_blendv_epi8(
                _mm256_shuffle_epi8(low, index),
                _mm256_shuffle_epi8(high, index),
                block,
            );
            let powers = _mm256_set1_epi64x(i64::from_le_bytes([1, 2, 4, 8, 16, 32, 64, 128]));
            let bits = _mm256_shuffle_epi8(powers, _mm256_and_si256(block, _mm256_set1_epi8(7)));
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_and_si256(rows, bits), bits)) as u32
        }
    }

    /// [`members`] of the 16 bytes from `at`, as the low bits.
    ///
    /// # Safety
    /// The processor must have AVX2, and `at + 16` must not pass the end of `bytes`.
    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn members_of_16(set: &ByteSet, bytes: &[u8], at: usize) -> u32 {
        // SAFETY: both conditions are the caller's.
        unsafe {
            members(set, _mm256_zextsi128_si256(_mm_loadu_si128(bytes.as_ptr().add(at).cast())))
                & 0xFFFF
        }
    }

    /// # Safety
    /// The processor must have AVX2, and `bytes` at least 16 bytes.
    #[target_feature(enable = "avx2")]
    pub unsafe fn scan<const MEMBER: bool>(set: &ByteSet, bytes: &[u8], mut from: usize) -> usize {
        let flip = if MEMBER { 0 } else { u32::MAX };
        while from + 32 <= bytes.len() {
            // SAFETY: the loop's condition keeps the 32 bytes inside the slice.
            let hits =
                unsafe { members(set, _mm256_loadu_si256(bytes.as_ptr().add(from).cast())) } ^ flip;
            if hits != 0 {
                return from + hits.trailing_zeros() as usize;
            }
            from += 32;
        }
        while from < bytes.len() {
            // The last block overlaps bytes already seen, and the shift drops those.
            let block = from.min(bytes.len() - 16);
            // SAFETY: `block + 16` is at most the length.
            let hits =
                ((unsafe { members_of_16(set, bytes, block) } ^ flip) & 0xFFFF) >> (from - block);
            if hits != 0 {
                return from + hits.trailing_zeros() as usize;
            }
            from = block + 16;
        }
        bytes.len()
    }

    /// # Safety
    /// The processor must have AVX2, and `bytes` at least 16 bytes.
    #[target_feature(enable = "avx2")]
    pub unsafe fn find_last(set: &ByteSet, bytes: &[u8], from: usize) -> Option<usize> {
        let mut end = bytes.len();
        while end > from {
            let block = end.saturating_sub(16);
            // SAFETY: `block + 16` is `end` or 16, and neither is above the length.
            let hits = unsafe { members_of_16(set, bytes, block) } & ((1 << (end - block)) - 1);
            if hits != 0 {
                return Some(block + hits.ilog2() as usize).filter(|&at| at >= from);
            }
            end = block;
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scans_agree_with_a_plain_loop() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let (first, count) = (rng.u8(..), rng.u8(..));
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
        }
    }
}
