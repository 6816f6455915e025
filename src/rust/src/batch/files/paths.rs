//! Paths between R and the system.

use std::path::PathBuf;

use crate::r::Mark;

/// R gives paths in this encoding, and gets them back in it.
pub const PATH_MARK: Mark = if cfg!(windows) { Mark::Utf8 } else { Mark::Native };

#[cfg(unix)]
pub fn path_of(bytes: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
pub fn path_of(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}
