//! Descriptions of R objects, which a session makes in one guard.

use super::constants::constants;
use super::ffi::{self, SEXP, SEXPTYPE};
use super::heap::Heap;
use super::value::{Symbol, Value};

/// How to make an R object. Nothing outside this folder can name a `Heap`, and so be a recipe.
pub trait Recipe: Sized {
    /// # Safety
    /// Inside a guard. The object is not protected.
    unsafe fn make(self, heap: &mut Heap) -> SEXP;
}

/// A recipe for an object that nothing else refers to, which may therefore be given attributes.
/// They are set in the order in which they are named, and one that is `NULL` is left out.
pub trait Fresh: Recipe {
    /// # Safety
    /// Inside a guard. The object is left on top of the protection stack.
    #[inline(always)]
    unsafe fn make_protected(self, heap: &mut Heap) -> SEXP {
        // SAFETY: by this function's own terms.
        unsafe { ffi::Rf_protect(self.make(heap)) }
    }

    #[inline(always)]
    fn with<A: Recipe>(self, name: Symbol, attribute: A) -> With<Self, A> {
        With { object: self, name, attribute }
    }

    /// As a matrix, unless there is no `shape`. `dimnames` may be `NULL`.
    #[inline(always)]
    fn shaped<A: Recipe>(self, shape: Option<Shape>, dimnames: A) -> impl Fresh {
        let names = constants();
        self.with(names.dim, shape).with(names.dimnames, shape.map(|_| dimnames))
    }

    #[inline(always)]
    fn matrix<A: Recipe>(self, shape: Shape, dimnames: A) -> impl Fresh {
        self.shaped(Some(shape), dimnames)
    }
}

/// The `dim` of a matrix.
#[derive(Clone, Copy)]
pub struct Shape {
    pub rows: usize,
    pub columns: usize,
}

impl Recipe for Shape {
    #[inline]
    unsafe fn make(self, _: &mut Heap) -> SEXP {
        // SAFETY: the new vector holds two ints, and the guard catches R's errors.
        unsafe {
            let (Ok(rows), Ok(columns)) = (self.rows.try_into(), self.columns.try_into()) else {
                ffi::Rf_error(c"a matrix can have at most 2^31 - 1 rows and columns".as_ptr())
            };
            let dim = ffi::Rf_allocVector(SEXPTYPE::INTSXP, 2);
            ffi::INTEGER(dim).cast::<[i32; 2]>().write([rows, columns]);
            dim
        }
    }
}

pub struct With<R, A> {
    object: R,
    name: Symbol,
    attribute: A,
}

impl<R: Fresh, A: Recipe> Recipe for With<R, A> {
    #[inline(always)]
    unsafe fn make(self, heap: &mut Heap) -> SEXP {
        // SAFETY: it pops the one entry that was pushed.
        unsafe {
            let object = self.make_protected(heap);
            ffi::Rf_unprotect(1);
            object
        }
    }
}

impl<R: Fresh, A: Recipe> Fresh for With<R, A> {
    #[inline(always)]
    unsafe fn make_protected(self, heap: &mut Heap) -> SEXP {
        // SAFETY: the object is protected, and `Rf_setAttrib` protects the attribute.
        unsafe {
            let object = self.object.make_protected(heap);
            // R may copy an attribute, and a later one may replace it.
            let attribute = heap.temporarily(|heap| self.attribute.make(heap));
            if attribute != ffi::R_NilValue && !heap.has_panicked() {
                ffi::Rf_setAttrib(object, self.name.0, attribute);
            }
            object
        }
    }
}

/// The object itself, and no copy.
impl Recipe for Value<'_> {
    #[inline(always)]
    unsafe fn make(self, _: &mut Heap) -> SEXP {
        self.0
    }
}

/// `None` is `NULL`.
impl<R: Recipe> Recipe for Option<R> {
    #[inline(always)]
    unsafe fn make(self, heap: &mut Heap) -> SEXP {
        match self {
            // SAFETY: by this function's own terms.
            Some(recipe) => unsafe { recipe.make(heap) },
            None => Value::null().0,
        }
    }
}

/// One of two recipes, for a list whose elements are not all of one kind.
pub enum Either<L, R> {
    Left(L),
    Right(R),
}

impl<L: Recipe, R: Recipe> Recipe for Either<L, R> {
    #[inline(always)]
    unsafe fn make(self, heap: &mut Heap) -> SEXP {
        // SAFETY: by this function's own terms.
        unsafe {
            match self {
                Self::Left(recipe) => recipe.make(heap),
                Self::Right(recipe) => recipe.make(heap),
            }
        }
    }
}
