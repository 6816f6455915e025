//! The scans of a [`ByteSet`] on 64-bit ARM. Each needs a text of at least 16 bytes.

use std::arch::aarch64::*;

use super::ByteSet;

/// NEON cannot gather one bit from each byte, but it can gather four.
const BITS_PER_BYTE: usize = 4;

/// Four bits for each of the 16 bytes from `at`, set for members. A byte's top five bits pick one
/// of the set's 32 bytes, and its low three a bit of that.
#[inline(always)]
fn members(set: &ByteSet, bytes: &[u8], at: usize) -> u64 {
    let block = &bytes[at..at + 16];
    // SAFETY: this module is built only with NEON, and the loads cover the set and the block.
    unsafe {
        let table = vld1q_u8_x2(set.0.as_ptr().cast());
        let block = vld1q_u8(block.as_ptr());
        let rows = vqtbl2q_u8(table, vshrq_n_u8::<3>(block));
        let bits = vshlq_u8(vdupq_n_u8(1), vreinterpretq_s8_u8(vandq_u8(block, vdupq_n_u8(7))));
        let halves = vshrn_n_u16::<4>(vreinterpretq_u16_u8(vtstq_u8(rows, bits)));
        vget_lane_u64::<0>(vreinterpret_u64_u8(halves))
    }
}

#[inline]
pub fn scan<const MEMBER: bool>(set: &ByteSet, bytes: &[u8], mut from: usize) -> usize {
    let flip = if MEMBER { 0 } else { u64::MAX };
    while from < bytes.len() {
        // The last block overlaps bytes already seen, and the shift drops those.
        let block = from.min(bytes.len() - 16);
        let hits = (members(set, bytes, block) ^ flip) >> (BITS_PER_BYTE * (from - block));
        if hits != 0 {
            return from + hits.trailing_zeros() as usize / BITS_PER_BYTE;
        }
        from = block + 16;
    }
    bytes.len()
}

#[inline]
pub fn find_last(set: &ByteSet, bytes: &[u8], from: usize) -> Option<usize> {
    let mut end = bytes.len();
    while end > from {
        let block = end.saturating_sub(16);
        let hits = members(set, bytes, block) & u64::MAX >> (BITS_PER_BYTE * (block + 16 - end));
        if hits != 0 {
            return Some(block + hits.ilog2() as usize / BITS_PER_BYTE).filter(|&at| at >= from);
        }
        end = block;
    }
    None
}

/// A bit for each of the 64 bytes from `from`. Those for bytes past the end may be anything.
#[inline]
pub fn members_from(set: &ByteSet, bytes: &[u8], from: usize) -> u64 {
    let mut all = 0;
    for offset in [0, 16, 32, 48] {
        // A block at the end overlaps bytes already seen, and the shift drops those.
        let block = (from + offset).min(bytes.len() - 16);
        let hits = one_bit_each(members(set, bytes, block));
        all |= hits.wrapping_shr((from + offset - block) as u32) << offset;
    }
    all
}

/// Keeps one bit of each four, and closes the gaps in pairs, fours, eights and then all together.
#[inline(always)]
fn one_bit_each(fours: u64) -> u64 {
    let ones = fours & 0x1111_1111_1111_1111;
    let pairs = (ones | ones >> 3) & 0x0303_0303_0303_0303;
    let fours = (pairs | pairs >> 6) & 0x000F_000F_000F_000F;
    let eights = (fours | fours >> 12) & 0x0000_00FF_0000_00FF;
    (eights | eights >> 24) & 0xFFFF
}
