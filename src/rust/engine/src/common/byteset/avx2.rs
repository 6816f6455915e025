//! The scans of a [`ByteSet`] on x86-64.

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
/// The processor must have AVX2, and `bytes` at least 8 bytes.
#[target_feature(enable = "avx2")]
pub unsafe fn scan<const MEMBER: bool>(set: &ByteSet, bytes: &[u8], mut from: usize) -> usize {
    let flip = if MEMBER { 0 } else { u32::MAX };
    if let (Some(&first), Some(&last), ..16) =
        (bytes.first_chunk(), bytes.last_chunk(), bytes.len())
    {
        let [first, last] = [first, last].map(i64::from_le_bytes);
        // SAFETY: the caller vouches for AVX2.
        let hits = unsafe { members(set, _mm256_set_epi64x(0, 0, last, first)) } ^ flip;
        // The halves overlap, and the bit after them stands for none.
        let hits = hits & 0xFF | (hits >> 8 & 0xFF | 0x100) << (bytes.len() - 8);
        return (hits & u32::MAX << from.min(bytes.len())).trailing_zeros() as usize;
    }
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

/// A bit for each of the 64 bytes from `from`. Those for bytes past the end may be anything.
///
/// # Safety
/// The processor must have AVX2, and `bytes` at least 16 bytes.
#[target_feature(enable = "avx2")]
pub unsafe fn members_from(set: &ByteSet, bytes: &[u8], from: usize) -> u64 {
    if let Some(block) = bytes.get(from..from + 64) {
        let halves = block.as_ptr().cast::<__m256i>();
        // SAFETY: the two loads cover the block's 64 bytes, and the caller vouches for AVX2.
        let (low, high) = unsafe {
            (
                members(set, _mm256_loadu_si256(halves)),
                members(set, _mm256_loadu_si256(halves.add(1))),
            )
        };
        return u64::from(high) << 32 | u64::from(low);
    }
    let mut all = 0;
    for offset in [0, 16, 32, 48] {
        // A block at the end overlaps bytes already seen, and the shift drops those.
        let block = (from + offset).min(bytes.len() - 16);
        // SAFETY: `block + 16` is at most the length.
        let hits = unsafe { members_of_16(set, bytes, block) };
        all |= u64::from(hits.wrapping_shr((from + offset - block) as u32)) << offset;
    }
    all
}

/// See [`ByteSet::skip_unpaired`].
///
/// # Safety
/// The processor must have AVX2.
#[target_feature(enable = "avx2")]
pub unsafe fn skip_unpaired(one: (&ByteSet, &[u8]), other: (&ByteSet, &[u8])) -> usize {
    let mut skipped = 0;
    for (own, others) in one.1.chunks_exact(32).zip(other.1.chunks_exact(32)) {
        // SAFETY: each load covers a block of 32 bytes, and the caller vouches for AVX2.
        let pairs = unsafe {
            members(one.0, _mm256_loadu_si256(own.as_ptr().cast()))
                & members(other.0, _mm256_loadu_si256(others.as_ptr().cast()))
        };
        if pairs != 0 {
            return skipped + pairs.trailing_zeros() as usize;
        }
        skipped += 32;
    }
    skipped
}
