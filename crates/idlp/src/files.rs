//! Reading and replacing whole files.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use idlp_source::DecodeError;
use idlp_source::limits::FILE_SIZE;

use crate::Error;

/// The bytes of a file, or an error that names it.
pub fn load(path: &Path) -> Result<Vec<u8>, Error> {
    read(path).map_err(|error| Error::file("read", path, error))
}

/// Stops one byte past the size that the readers refuse, so an endless file is an error too.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let expected = file.metadata().map_or(0, |metadata| metadata.len());
    if expected > FILE_SIZE as u64 {
        return Err(io::Error::other(DecodeError::TooLarge));
    }
    let mut bytes = Vec::with_capacity(expected as usize);
    file.take(FILE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Replaces `old` by `new` in one step, in the file that a link leads to, and keeps its permissions.
pub fn replace(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let metadata = fs::metadata(&path)?;
    let Some(folder) = path.parent().filter(|_| metadata.is_file()) else {
        return Err(io::Error::other("it is not a regular file"));
    };
    // A rename would pass over this.
    if metadata.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    let mut draft = tempfile::NamedTempFile::new_in(folder)?;
    draft.write_all(new)?;
    draft.as_file().set_permissions(metadata.permissions())?;
    draft.as_file().sync_all()?;
    if read(&path)? != old {
        return Err(io::Error::other("it has changed since it was read"));
    }
    draft.persist(&path)?;
    Ok(())
}
