//! The steps of writing that can fail, so that a test can make each of them do so.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

/// What a rewrite does to files. Each default is the real thing.
pub trait Disk {
    /// Appends `bytes`.
    fn write(&self, file: &mut File, bytes: &[u8]) -> io::Result<()> {
        file.write_all(bytes)
    }

    /// Waits until `file` is on the disk, and closes it.
    fn sync_and_close(&self, file: File) -> io::Result<()> {
        sync(&file)?;
        close(file)
    }

    /// Gives a file a second name.
    fn link(&self, old: &Path, new: &Path) -> io::Result<()> {
        fs::hard_link(old, new)
    }

    /// Moves a file, over any that is there.
    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        fs::rename(from, to)
    }
}

/// The machine's own files.
pub struct RealDisk;

impl Disk for RealDisk {}

/// Sets the disk to work on what has been written, so that the sync has less to wait for. That reports any error.
#[cfg(target_os = "linux")]
pub fn begin_sync(file: &File) {
    // SAFETY: the descriptor is open for as long as `file` is borrowed.
    unsafe {
        libc::sync_file_range(
            std::os::fd::AsRawFd::as_raw_fd(file),
            0,
            0,
            libc::SYNC_FILE_RANGE_WRITE,
        )
    };
}

#[cfg(not(target_os = "linux"))]
pub fn begin_sync(_: &File) {}

/// On macOS Rust asks for a full sync, which SMB shares refuse.
#[cfg(target_vendor = "apple")]
fn sync(file: &File) -> io::Result<()> {
    // SAFETY: the descriptor is open for as long as `file` is borrowed.
    let plain_sync = || unsafe { libc::fsync(std::os::fd::AsRawFd::as_raw_fd(file)) };
    file.sync_all()
        .or_else(|_| if plain_sync() == 0 { Ok(()) } else { Err(io::Error::last_os_error()) })
}

#[cfg(not(target_vendor = "apple"))]
fn sync(file: &File) -> io::Result<()> {
    file.sync_all()
}

/// A network drive may report a failed write only now, and dropping a `File` would hide that.
#[cfg(unix)]
fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor has been given up by its only owner, so it is closed just once.
    match unsafe { libc::close(std::os::fd::IntoRawFd::into_raw_fd(file)) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

#[cfg(not(unix))]
fn close(_: File) -> io::Result<()> {
    Ok(())
}
