//! The two structs of Arrow's C data interface, and the only `unsafe` that touches their buffers.
//!
//! The interface gives no sizes but a view's. A buffer is trusted to be as long as the rows, and the last
//! offset, say that it is, and nothing else about it is trusted.

use std::cell::UnsafeCell;
use std::ffi::{CStr, c_char, c_void};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{ptr, slice};

use crate::builder::Built;
use crate::column::{Buffers, Layout, Malformed, VIEW_BYTES, number_at};

#[repr(C)]
struct ArrowSchema {
    format: *const c_char,
    name: *const c_char,
    metadata: *const c_char,
    flags: i64,
    n_children: i64,
    children: *mut *mut ArrowSchema,
    dictionary: *mut ArrowSchema,
    release: Option<unsafe extern "C" fn(*mut ArrowSchema)>,
    private_data: *mut c_void,
}

#[repr(C)]
struct ArrowArray {
    length: i64,
    null_count: i64,
    offset: i64,
    n_buffers: i64,
    n_children: i64,
    buffers: *mut *const c_void,
    children: *mut *mut ArrowArray,
    dictionary: *mut ArrowArray,
    release: Option<unsafe extern "C" fn(*mut ArrowArray)>,
    private_data: *mut c_void,
}

const NULLABLE: i64 = 2;

/// An array and its type, at addresses that another library can write to or move them from. What is
/// still here is released when this is dropped.
pub struct Array(Box<(UnsafeCell<ArrowArray>, UnsafeCell<ArrowSchema>)>);

/// The arrays of ours that have yet to be released.
static LENT: AtomicUsize = AtomicUsize::new(0);

/// Whether another library may still call this one's code, to release an array.
pub fn has_lent() -> bool {
    LENT.load(Ordering::Acquire) > 0
}

struct Lent {
    _built: Built,
    buffers: [*const c_void; 3],
}

unsafe extern "C" fn release_array(array: *mut ArrowArray) {
    // SAFETY: the interface calls this once, with an array that `Array::of` has filled.
    unsafe {
        drop(Box::from_raw((*array).private_data.cast::<Lent>()));
        (*array).release = None;
    }
    LENT.fetch_sub(1, Ordering::Release);
}

unsafe extern "C" fn release_schema(schema: *mut ArrowSchema) {
    // SAFETY: the interface gives a live schema, and ours owns nothing.
    unsafe { (*schema).release = None };
}

impl Array {
    /// Room for an array that is to be exported to it.
    pub fn vacant() -> Self {
        // SAFETY: both structs hold only numbers, pointers and optional functions.
        Self(Box::new(unsafe { std::mem::zeroed() }))
    }

    /// An array of ours, for another library to import.
    pub fn of(built: Built) -> Self {
        let mut this = Self::vacant();
        let array = this.0.0.get_mut();
        array.length = built.offsets.len() as i64 - 1;
        array.null_count = built.nulls as i64;
        let buffers = [
            built.validity.as_ptr().cast(),
            built.offsets.as_ptr().cast(),
            built.data.as_ptr().cast(),
        ];
        let lent = Box::into_raw(Box::new(Lent { _built: built, buffers }));
        array.n_buffers = buffers.len() as i64;
        // SAFETY: it has just been allocated.
        array.buffers = unsafe { &raw mut (*lent).buffers }.cast();
        array.private_data = lent.cast();
        array.release = Some(release_array);
        LENT.fetch_add(1, Ordering::Relaxed);
        let schema = this.0.1.get_mut();
        schema.format = c"u".as_ptr();
        schema.flags = NULLABLE;
        schema.release = Some(release_schema);
        this
    }

    /// Those of the array and of its type. Only a library that keeps the interface may be given them,
    /// and not while its [`Self::buffers`] are borrowed.
    pub fn addresses(&self) -> [usize; 2] {
        [self.0.0.get().expose_provenance(), self.0.1.get().expose_provenance()]
    }

    /// The buffers of an array of strings.
    pub fn buffers(&self) -> Result<Buffers<'_>, Malformed> {
        // SAFETY: the structs are zeros, ours, or as the interface has them, and nothing writes to them now.
        unsafe { buffers_of(&*self.0.0.get(), &*self.0.1.get()) }
    }
}

impl Drop for Array {
    fn drop(&mut self) {
        let (array, schema) = (self.0.0.get_mut(), self.0.1.get_mut());
        // SAFETY: a struct that has a callback is live, and has not been moved elsewhere.
        unsafe {
            array.release.inspect(|release| release(ptr::from_mut(array)));
            schema.release.inspect(|release| release(ptr::from_mut(schema)));
        }
    }
}

/// # Safety
/// Each must be released, or keep the interface for as long as it is borrowed.
unsafe fn buffers_of<'a>(
    array: &'a ArrowArray,
    schema: &ArrowSchema,
) -> Result<Buffers<'a>, Malformed> {
    let impossible = Malformed("its sizes are impossible");
    if array.release.is_none()
        || schema.release.is_none()
        || schema.format.is_null()
        || array.buffers.is_null()
    {
        return Err(Malformed("it was not exported"));
    }
    // SAFETY: a live schema has a C string for its format, and a dictionary is live or null.
    let (format, values) = unsafe {
        (CStr::from_ptr(schema.format), array.dictionary.as_ref().zip(schema.dictionary.as_ref()))
    };
    let (layout, width, least_buffers) = match (format.to_bytes(), values) {
        (b"u", None) => (Layout::Offsets(4), 4, 3),
        (b"U", None) => (Layout::Offsets(8), 8, 3),
        (b"vu", None) => (Layout::Views, VIEW_BYTES, 3),
        (b"c" | b"C", Some(_)) => (Layout::Indices(1), 1, 2),
        (b"s" | b"S", Some(_)) => (Layout::Indices(2), 2, 2),
        (b"i" | b"I", Some(_)) => (Layout::Indices(4), 4, 2),
        (b"l" | b"L", Some(_)) => (Layout::Indices(8), 8, 2),
        _ => return Err(Malformed("it does not hold strings")),
    };
    let count = |number: i64| usize::try_from(number).map_err(|_| impossible);
    let rows =
        count(array.offset)?..count(array.offset.checked_add(array.length).ok_or(impossible)?)?;
    let n_buffers = count(array.n_buffers)?;
    if array.length < 0 || n_buffers < least_buffers {
        return Err(impossible);
    }
    // SAFETY: a live array has so many pointers to buffers.
    let pointers = unsafe { slice::from_raw_parts(array.buffers, n_buffers) };
    let buffer = |number: usize, items: usize, width: usize| -> Result<&'a [u8], Malformed> {
        match items
            .checked_mul(width)
            .filter(|&bytes| bytes <= isize::MAX as usize)
            .ok_or(impossible)?
        {
            _ if pointers[number].is_null() || rows.is_empty() => Ok(&[]),
            // SAFETY: the interface has each buffer as long as the array's rows need, and unchanged while it lives.
            bytes => Ok(unsafe { slice::from_raw_parts(pointers[number].cast(), bytes) }),
        }
    };
    let has_nulls = array.null_count != 0 && !pointers[0].is_null();
    let validity = if has_nulls && !rows.is_empty() {
        Some(buffer(0, rows.end.div_ceil(8), 1)?)
    } else {
        None
    };
    let slots = buffer(1, rows.end + usize::from(matches!(layout, Layout::Offsets(_))), width)?;
    let data = match layout {
        _ if rows.is_empty() => Vec::new(),
        Layout::Offsets(_) => {
            vec![buffer(2, number_at(slots, width, rows.end).ok_or(impossible)?, 1)?]
        }
        Layout::Views => {
            let sizes = buffer(n_buffers - 1, n_buffers - 3, 8)?;
            let sized =
                |number| buffer(2 + number, number_at(sizes, 8, number).ok_or(impossible)?, 1);
            (0..n_buffers - 3).map(sized).collect::<Result<_, _>>()?
        }
        Layout::Indices(_) => Vec::new(),
    };
    // SAFETY: a dictionary lives as long as its array.
    let dictionary = values
        .map(|(array, schema)| unsafe { buffers_of(array, schema) })
        .transpose()?
        .map(Box::new);
    Ok(Buffers { layout, rows, validity, slots, data, dictionary })
}
