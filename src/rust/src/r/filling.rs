//! New vectors that are filled a part at a time, as chunks are searched.
//!
//! Each is kept by its session. A string or a list element is set once, so that what has been
//! stored lives as long as the vector. Finishing one, or using it as a recipe, ends the filling.

use std::ops::{Deref, DerefMut};

use super::failure::Fallible;
use super::ffi::{self, SEXP};
use super::heap::{Heap, Piece};
use super::new;
use super::recipe::{Fresh, Recipe};
use super::session::Session;
use super::value::{Element, Value};

/// An integer or logical vector, which derefs to its cells.
pub struct Integers<'s> {
    value: Value<'s>,
    cells: &'s mut [i32],
}

impl<'s> Integers<'s> {
    #[inline]
    pub fn new(session: &'s Session, length: usize, initial: i32) -> Fallible<Self> {
        let value = session.make(new::integers(length, std::iter::repeat(initial)))?;
        // SAFETY: it has just been made so.
        Ok(unsafe { Self::of(value, length) })
    }

    #[inline]
    pub fn logical(session: &'s Session, length: usize, initial: i32) -> Fallible<Self> {
        let value = session.make(new::logicals(length, std::iter::repeat(initial)))?;
        // SAFETY: it has just been made so.
        Ok(unsafe { Self::of(value, length) })
    }

    /// # Safety
    /// `value` must be an ordinary vector of `length` ints, all written, that nothing else uses.
    #[inline]
    unsafe fn of(value: Value<'s>, length: usize) -> Self {
        let cells = match length {
            0 => &mut [][..],
            // SAFETY: by this function's own terms.
            _ => unsafe { std::slice::from_raw_parts_mut(ffi::INTEGER(value.0), length) },
        };
        Self { value, cells }
    }
}

impl Deref for Integers<'_> {
    type Target = [i32];

    #[inline]
    fn deref(&self) -> &[i32] {
        self.cells
    }
}

impl DerefMut for Integers<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [i32] {
        self.cells
    }
}

/// The cells of an ordinary character vector or list that lives for `'s`.
#[derive(Clone, Copy)]
struct Cells {
    first: *const SEXP,
    length: usize,
    /// What a cell holds until it is set.
    blank: SEXP,
}

impl Cells {
    /// # Safety
    /// `vector` must be an ordinary character vector or list, and outlive the cells.
    #[inline]
    unsafe fn of(vector: Value, blank: SEXP) -> Self {
        // SAFETY: by this function's own terms, under which neither call can jump.
        unsafe {
            let length = ffi::XLENGTH(vector.0) as usize;
            let first = if length == 0 { std::ptr::null() } else { ffi::DATAPTR_RO(vector.0) };
            Self { first: first.cast(), length, blank }
        }
    }

    #[inline]
    fn get(self, index: usize) -> SEXP {
        assert!(index < self.length, "element {index} of a vector of {}", self.length);
        // SAFETY: the index has been checked.
        unsafe { self.first.add(index).read() }
    }

    /// `index` as R takes it, for a cell that is there and has not been set.
    #[inline]
    fn vacant(self, index: usize) -> isize {
        assert!(self.get(index) == self.blank, "element {index} is set twice");
        index as isize
    }
}

/// A character vector, in which what is not set is `""`.
pub struct Strings<'s> {
    session: &'s Session,
    value: Value<'s>,
    cells: Cells,
}

impl<'s> Strings<'s> {
    #[inline]
    pub fn new(session: &'s Session, length: usize) -> Fallible<Self> {
        let value = session.make(new::strings(length, std::iter::empty()))?;
        // SAFETY: it has just been made so, and is kept for `'s`.
        Ok(Self { session, value, cells: unsafe { Cells::of(value, ffi::R_BlankString) } })
    }

    /// With the length and the attributes of `x`.
    #[inline]
    pub fn like(session: &'s Session, x: Value) -> Fallible<Self> {
        let value = session.make(new::strings_like(x))?;
        // SAFETY: it has just been made so, and is kept for `'s`.
        Ok(Self { session, value, cells: unsafe { Cells::of(value, ffi::R_BlankString) } })
    }

    pub fn len(&self) -> usize {
        self.cells.length
    }

    #[inline]
    pub fn get(&self, index: usize) -> Element<'s> {
        // SAFETY: R keeps `""` for good, and any other string stays in this vector.
        unsafe { Element::new(self.cells.get(index)) }
    }

    #[inline]
    pub fn set(&mut self, index: usize, element: Element) {
        // SAFETY: the index is checked and the string is live, so R neither allocates nor jumps.
        unsafe { ffi::SET_STRING_ELT(self.value.0, self.cells.vacant(index), element.0) }
    }

    #[inline]
    pub fn put(&mut self, index: usize, piece: Piece) -> Fallible<()> {
        self.set_each(std::iter::once((index, piece)))
    }

    /// Sets the string at each index. One guard serves them all, so `pieces` cannot call R.
    #[inline(always)]
    pub fn set_each<'a>(
        &mut self,
        mut pieces: impl Iterator<Item = (usize, Piece<'a>)>,
    ) -> Fallible<()> {
        let Self { session, value, cells } = *self;
        let mut next = || pieces.next().map(|(index, piece)| (cells.vacant(index), piece));
        // SAFETY: each index is checked, and each string is stored at once and for good.
        unsafe {
            session.guard(|heap| {
                while let Some((index, piece)) = heap.ask(&mut next).flatten() {
                    ffi::SET_STRING_ELT(value.0, index, heap.string(index as usize, piece));
                }
            })
        }
    }
}

/// A list, in which what is not set is `NULL`.
pub struct List<'s> {
    session: &'s Session,
    value: Value<'s>,
    cells: Cells,
}

impl<'s> List<'s> {
    #[inline]
    pub fn new(session: &'s Session, length: usize) -> Fallible<Self> {
        let value = session.make(new::list(length, std::iter::empty::<Value>()))?;
        // SAFETY: it has just been made so, and is kept for `'s`.
        Ok(Self { session, value, cells: unsafe { Cells::of(value, ffi::R_NilValue) } })
    }

    /// Sets the element at each index. One guard serves them all, so `elements` cannot call R.
    #[inline(always)]
    pub fn set_each<R: Recipe>(
        &mut self,
        mut elements: impl Iterator<Item = (usize, R)>,
    ) -> Fallible<()> {
        let Self { session, value, cells } = *self;
        let mut next = || elements.next().map(|(index, recipe)| (cells.vacant(index), recipe));
        // SAFETY: each index is checked, and each element is stored at once and for good.
        unsafe {
            session.guard(|heap| {
                while let Some((index, recipe)) = heap.ask(&mut next).flatten() {
                    heap.tick();
                    let element = recipe.make(heap);
                    if heap.has_panicked() {
                        break;
                    }
                    ffi::SET_VECTOR_ELT(value.0, index, element);
                }
            })
        }
    }

    /// Sets the first index of each pair to a copy of the element at the second. data.table
    /// changes vectors in place, so no two may be one object.
    #[inline]
    pub fn repeat_each(&mut self, repeats: &[(usize, usize)]) -> Fallible<()> {
        if repeats.is_empty() {
            return Ok(());
        }
        let cells = self.cells;
        // SAFETY: an element that has been set stays in this list, and `NULL` is permanent.
        let earlier = |index| unsafe { Value::<'s>::new(cells.get(index)) };
        self.set_each(repeats.iter().map(|&(index, same)| (index, new::copy(earlier(same)))))
    }
}

macro_rules! finishing {
    ($($vector:ident),*) => {$(
        impl<'s> $vector<'s> {
            #[inline]
            pub fn finish(self) -> Value<'s> {
                self.value
            }
        }

        impl Recipe for $vector<'_> {
            #[inline]
            unsafe fn make(self, _: &mut Heap) -> SEXP {
                self.value.0
            }
        }

        impl Fresh for $vector<'_> {}
    )*};
}
finishing!(Integers, Strings, List);
