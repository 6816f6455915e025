//! Guesses at how common bytes and literals are, from English prose.

/// How much likelier a letter is after the one before it in a real word than on its own.
const COHESION: f64 = 2.0;
/// Later bytes of a literal say little more about how common it is.
const TELLING_BYTES: usize = 8;

/// A guess at the share of a text's bytes that are `byte`. Where it is far out, the strategy gives up.
fn frequency(byte: u8, wide: bool) -> f64 {
    match byte {
        b' ' => 0.15,
        b'e' | b't' | b'a' | b'o' | b'i' | b'n' | b's' | b'h' | b'r' => 0.06,
        b'j' | b'k' | b'q' | b'v' | b'x' | b'z' => 0.003,
        b'a'..=b'z' | b',' | b'.' | b'\n' => 0.016,
        b'0'..=b'9' => 0.006,
        0x80..0xC0 if wide => 0.03,
        0xC3 | 0xCE..=0xD1 | 0xD7..=0xD9 | 0xE0..=0xE9 if wide => 0.3,
        _ => 0.002,
    }
}

/// A guess at the share of a text's bytes at which `literal` starts.
pub fn literal_share(literal: &[u8], wide: bool) -> f64 {
    let shares = literal.iter().take(TELLING_BYTES).map(|&byte| frequency(byte, wide));
    shares.reduce(|product, share| product * share * COHESION).unwrap_or(1.0)
}
