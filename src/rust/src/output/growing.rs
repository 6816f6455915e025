//! Vectors whose length is not known until they are full.

use super::pieces::Pieces;
use crate::r::{Element, Failure, Fallible, Heap, List, Mark, Session, Strings, Value};

/// Numbers on their way to R. Running out of memory must not abort the process.
#[derive(Default)]
pub struct Numbers<T> {
    values: Vec<T>,
    has_failed: bool,
}

impl<T> Numbers<T> {
    #[inline]
    pub fn push(&mut self, value: T) {
        match self.values.try_reserve(1) {
            Ok(()) => self.values.push(value),
            Err(_) => self.has_failed = true,
        }
    }

    /// `None` if there was no memory for all of them.
    pub fn all(&self) -> Option<&[T]> {
        (!self.has_failed).then_some(&self.values)
    }
}

impl Numbers<i32> {
    pub fn to_integers(&self, heap: Heap) -> Option<Value> {
        self.all().map(|all| heap.integers(all.len()).fill(all.iter().copied()))
    }

    pub fn to_logicals(&self, heap: Heap) -> Option<Value> {
        self.all().map(|all| heap.logicals(all.len()).fill(all.iter().copied()))
    }
}

/// R's strings, made as they come so that their text is never held twice. They are kept in short
/// vectors, since R's collector rereads the whole of any vector that has changed.
pub struct StringList {
    /// Its one element is the newest part, paired with the same for the parts before it.
    chain: List,
    parts: Vec<Strings>,
    length: usize,
    pieces: Pieces,
}

impl StringList {
    const PART: usize = 1 << 12;

    pub fn new(heap: Heap) -> Self {
        let chain = heap.keep(heap.list(1));
        Self { chain, parts: Vec::new(), length: 0, pieces: Pieces::default() }
    }

    pub fn len(&self) -> usize {
        self.length
    }

    #[inline]
    pub fn push(&mut self, heap: Heap, text: Option<&[u8]>, mark: Mark) {
        if self.length % Self::PART == 0 {
            heap.scope(|| {
                let part = heap.keep(heap.strings(Self::PART));
                self.chain.set(0, heap.list_of(&[part.value, self.chain.get(0)]));
                self.parts.push(part);
            });
        }
        let string = text.map_or(Element::missing(), |text| self.pieces.string(heap, text, mark));
        self.parts[self.length / Self::PART].set(self.length % Self::PART, string);
        self.length += 1;
    }

    #[inline]
    pub fn get(&self, index: usize) -> Element {
        self.parts[index / Self::PART].get(index % Self::PART)
    }

    pub fn to_vector(&self, heap: Heap) -> Value {
        heap.strings_of((0..self.length).map(|index| self.get(index)))
    }
}

/// Builds a result from parts that may have run out of memory.
pub fn build(session: &Session, parts: impl FnOnce(Heap) -> Option<Value>) -> Fallible<Value> {
    session.guard(parts)?.ok_or_else(|| Failure::memory("the result"))
}
