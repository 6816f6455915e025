//! Vectors whose length is not known until they are full. Running out of memory must not abort the
//! process, so each addition can fail.

use std::collections::TryReserveError;

use crate::r::{Element, Heap, List, Strings, Value};

pub type Grown = Result<(), TryReserveError>;

/// Numbers on their way to R.
#[derive(Default)]
pub struct Numbers<T>(pub Vec<T>);

impl<T> Numbers<T> {
    #[inline]
    pub fn push(&mut self, value: T) -> Grown {
        self.0.try_reserve(1).map(|()| self.0.push(value))
    }
}

impl Numbers<i32> {
    pub fn to_integers(&self, heap: Heap) -> Value {
        heap.integers(self.0.len()).fill(self.0.iter().copied())
    }

    pub fn to_logicals(&self, heap: Heap) -> Value {
        heap.logicals(self.0.len()).fill(self.0.iter().copied())
    }
}

/// R's strings, made as they come so that their text is never held twice. They are kept in short
/// vectors, since R's collector rereads the whole of any vector that has changed.
pub struct StringList {
    /// Its one element is the newest part, paired with the same for the parts before it.
    chain: List,
    parts: Vec<Strings>,
    length: usize,
    /// The places left in the newest part, and all that it has.
    room: usize,
    part_length: usize,
}

impl StringList {
    /// The parts grow from the first size to the second, so that a wide table stays small.
    const PARTS: [usize; 2] = [16, 1 << 12];

    pub fn new(heap: Heap) -> Self {
        Self {
            chain: heap.keep(heap.list(1)),
            parts: Vec::new(),
            length: 0,
            room: 0,
            part_length: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.length
    }

    /// Adds the string that `make` gives, which is then safe from collection.
    #[inline]
    pub fn push(
        &mut self,
        heap: Heap,
        make: impl FnOnce() -> Element,
    ) -> Result<Element, TryReserveError> {
        if self.room == 0 {
            self.parts.try_reserve(1)?;
            self.part_length = self.length.clamp(Self::PARTS[0], Self::PARTS[1]);
            heap.scope(|| {
                let part = heap.keep(heap.strings(self.part_length));
                self.chain.set(0, heap.list_of(&[part.value, self.chain.get(0)]));
                self.parts.push(part);
            });
            self.room = self.part_length;
        }
        let string = make();
        self.parts[self.parts.len() - 1].set(self.part_length - self.room, string);
        (self.length, self.room) = (self.length + 1, self.room - 1);
        Ok(string)
    }

    pub fn to_vector(&self, heap: Heap) -> Value {
        let out = heap.strings(self.length);
        let strings =
            self.parts.iter().flat_map(|part| (0..part.value.len()).map(|place| part.get(place)));
        strings.take(self.length).enumerate().for_each(|(index, string)| out.set(index, string));
        out.value
    }
}
