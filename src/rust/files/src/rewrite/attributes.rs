//! Gives a new file the owner, the mode, the access list and the extended attributes of another.

use std::fs::File;
use std::io;
use std::path::Path;

pub fn copy_attributes(model: &Path, file: &File) -> io::Result<()> {
    let about = model.metadata()?;
    #[cfg(unix)]
    unix::copy_all_but_mode(model, &about, file).map_err(|error| {
        io::Error::other(format!("its access list or extended attributes cannot be kept: {error}"))
    })?;
    // Some file systems have one mode for all files, and refuse to set it.
    if file.metadata()?.permissions() != about.permissions() {
        file.set_permissions(about.permissions())?;
    }
    Ok(())
}

#[cfg(unix)]
mod unix {
    use std::ffi::OsString;
    use std::fs::Metadata;
    use std::os::unix::fs::{MetadataExt, fchown};

    use xattr::FileExt;

    use super::{File, Path, io};

    fn names(file: &File) -> io::Result<Vec<OsString>> {
        match file.list_xattr() {
            Ok(names) => Ok(names.collect()),
            Err(error)
                if !xattr::SUPPORTED_PLATFORM || error.raw_os_error() == Some(libc::ENOTSUP) =>
            {
                Ok(Vec::new())
            }
            Err(error) => Err(error),
        }
    }

    pub fn copy_all_but_mode(model: &Path, about: &Metadata, file: &File) -> io::Result<()> {
        // Only root may give a file away, and others only to a group of their own.
        _ = fchown(file, None, Some(about.gid()));
        _ = fchown(file, Some(about.uid()), None);

        // On Linux the access list is one of these. It comes last, since it may forbid setting the others.
        let model = File::open(model)?;
        let is_access_list =
            |name: &OsString| name.as_encoded_bytes().starts_with(b"system.posix_acl");
        let mut wanted = names(&model)?;
        wanted.sort_by_key(is_access_list);
        // A new file has the list that its folder hands down.
        for name in
            names(file)?.iter().filter(|name| is_access_list(name) && !wanted.contains(name))
        {
            file.remove_xattr(name)?;
        }
        for name in wanted {
            let Some(value) = model.get_xattr(&name)? else { continue };
            if file.get_xattr(&name)?.as_ref() != Some(&value) {
                file.set_xattr(&name, &value)?;
            }
        }
        copy_access_list(&model, file)
    }

    #[cfg(target_vendor = "apple")]
    fn copy_access_list(model: &File, file: &File) -> io::Result<()> {
        use std::os::fd::AsRawFd;
        // SAFETY: both descriptors are open for as long as their files are borrowed, and it needs no state.
        let status = unsafe {
            libc::fcopyfile(
                model.as_raw_fd(),
                file.as_raw_fd(),
                std::ptr::null_mut(),
                libc::COPYFILE_ACL,
            )
        };
        if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
    }

    #[cfg(not(target_vendor = "apple"))]
    fn copy_access_list(_: &File, _: &File) -> io::Result<()> {
        Ok(())
    }
}
