//! The classes and case that a C library's locale gives to single bytes, as in Latin-2.

use once_cell::sync::OnceCell;

/// More locales than a process ever switches between.
const MOST_LOCALES: usize = 64;

static KNOWN: [OnceCell<Box<[ByteTraits; 256]>>; MOST_LOCALES] =
    [const { OnceCell::new() }; MOST_LOCALES];

/// What a locale says of one byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ByteTraits {
    /// Bit `Named as u16` is set for each class that holds the byte.
    pub classes: u16,
    /// Its upper-case form.
    pub upper: u8,
    /// Its lower-case form.
    pub lower: u8,
}

/// The traits of all bytes in one locale. It is a number, so that it fits in a node or a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ByteRules(u8);

impl ByteRules {
    /// The rules with these traits, which are kept for good. `None` if too many have been.
    pub fn new(traits: [ByteTraits; 256]) -> Option<Self> {
        let place = KNOWN.iter().position(|slot| **slot.get_or_init(|| Box::new(traits)) == traits);
        place.map(|place| Self(place as u8))
    }

    /// The traits of the byte with the number of `c`, if there is one.
    pub(crate) fn traits(self, c: char) -> Option<ByteTraits> {
        KNOWN[usize::from(self.0)].get()?.get(c as usize).copied()
    }
}
