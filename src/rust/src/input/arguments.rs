//! The arguments of routines, in groups with named fields. `routines.rs` fills each field from the
//! argument of the same name, so no order has to be remembered.

/// Declares groups of arguments.
macro_rules! arguments {
    ($($(#[$about:meta])* $group:ident { $($field:ident),* })*) => {$(
        $(#[$about])*
        #[derive(Clone, Copy)]
        pub struct $group<'s> {
            $(pub $field: $crate::r::Value<'s>),*
        }
    )*};
}
pub(crate) use arguments;

arguments! {
    /// What most of base R's functions take.
    Common { pattern, x, ignore_case, perl, fixed, use_bytes }
    /// How an `rx_*` function is to read its patterns.
    Flags { ignore_case, perl, fixed }
    /// Whether every match is wanted, or only the first.
    Extent { all }
    Many { patterns, x }
}
