//! Arrow's columns among a call's arguments, and as its result. `R/arrow-columns.R` talks to arrow.

use rsregex_arrow::{Array, Builder, Chunk, Column, Malformed};

use super::failure::{Failure, Fallible};
use super::ffi::{self, SEXPTYPE};
use super::new::{self, Field};
use super::session::Session;
use super::value::Value;

impl Value<'_> {
    /// Whether it may be a column of arrow's: one of its objects, or a vector that it has yet to fill.
    #[inline]
    pub fn may_be_arrow(self) -> bool {
        match self.kind() {
            SEXPTYPE::ENVSXP => self.is_object(),
            SEXPTYPE::STRSXP => self.is_lazy() && self.is_lazy_for_arrow(),
            _ => false,
        }
    }

    #[cold]
    fn is_lazy_for_arrow(self) -> bool {
        // SAFETY: it is an ALTREP object, whose class has the names of itself and of its package as its
        // first attributes. Those are symbols, which are never collected. Nothing is allocated.
        unsafe {
            #[cfg(r_4_6)]
            let package = ffi::R_altrep_class_package(self.0);
            #[cfg(not(r_4_6))]
            let package = ffi::CAR(ffi::CDR(ffi::ATTRIB(ffi::ALTREP_CLASS(self.0))));
            package == super::constants::constants().arrow.0
                && ffi::R_altrep_data2(self.0) == ffi::R_NilValue
        }
    }
}

/// The value of the R function that hands the addresses of `array` to arrow.
fn with_addresses<'s>(
    session: &'s Session,
    function: &std::ffi::CStr,
    array: &Array,
    object: Value,
) -> Fallible<Value<'s>> {
    let [data, schema] = array.addresses().map(|address| address.to_string());
    session.make(new::call(
        function,
        &[
            (c"x", Field::Value(object)),
            (c"array", Field::Text(&data)),
            (c"schema", Field::Text(&schema)),
        ],
    ))
}

impl Session {
    /// The strings of `x` where they lie, if it is a column of arrow's that holds strings.
    pub fn arrow_column<'s>(&'s self, x: Value) -> Fallible<Option<&'s Column<'s>>> {
        let found = self.make(new::call_on(c"arrow_chunks", x))?;
        if found.is_null() {
            return Ok(None);
        }
        self.is_in_query
            .set(self.is_in_query.get() || found.field(self, "is_batch")?.is_true(self)?);
        let mut arrays = Vec::new();
        for &chunk in found.field(self, "chunks")?.list(self, "x")? {
            let array = Array::vacant();
            with_addresses(self, c"export_array", &array, chunk)?;
            arrays.push(array);
        }
        let chunk = |array| {
            self.check_interrupt()?;
            Array::buffers(array).and_then(Chunk::new).map_err(|Malformed(reason)| {
                Failure::argument(format!("the Arrow column is malformed: {reason}"))
            })
        };
        let column = Column::new(arrays.iter().map(chunk).collect::<Fallible<Vec<_>>>()?);
        // SAFETY: the column borrows only the buffers of `arrays`.
        Ok(Some(unsafe {
            self.imported.keep(std::mem::transmute::<Column<'_>, Column<'static>>(column), arrays)
        }))
    }

    /// Whether the call is for one batch of an Arrow query, and so gives its text as an Arrow array.
    #[inline]
    pub fn is_in_query(&self) -> bool {
        self.is_in_query.get()
    }

    pub fn arrow_array(&self, strings: &Builder) -> Fallible<Value<'_>> {
        let built = strings.finish().ok_or_else(|| Failure::memory("the text of one batch"))?;
        with_addresses(self, c"import_array", &Array::of(built), Value::null())
    }
}
