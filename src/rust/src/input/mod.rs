//! Reading a call: its flags, its pattern, and its strings in their encodings. Nothing here searches.

pub mod arguments;
pub mod call;
pub mod compiled;
pub mod decode;
pub mod entries;
pub mod flags;
pub mod masking;
pub mod reading;
pub mod sets;
pub mod settings;
pub mod source;
pub mod texts;
