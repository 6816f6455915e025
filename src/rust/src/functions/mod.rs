//! A folder for each family of R functions, none of which imports another. Each function says what
//! to note about one text, and how to build R's result from the notes.

pub mod base;
pub mod rx;
pub mod stringi;
