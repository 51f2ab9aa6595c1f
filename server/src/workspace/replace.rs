//! Gives a file new content and changes nothing else about it.

use std::fs::{self, File, Metadata};
use std::io::{self, Seek, Write};
use std::path::Path;

use tempfile::NamedTempFile;

/// Puts `new` in the place of `old`, which the file must still hold. The error is the end of a sentence about the file.
///
/// The new content is first written to a file beside it, which then takes its name in one step. Where that would lose
/// a hard link, the owner or an attribute, the file is overwritten, and the other one stays until that has worked.
pub(crate) fn replace_file(path: &Path, old: &[u8], new: &[u8]) -> Result<(), String> {
    let path = dunce::canonicalize(path).map_err(untouched)?;
    let metadata = fs::metadata(&path).map_err(untouched)?;
    if metadata.permissions().readonly() {
        return Err(untouched("it is read-only"));
    }
    let mut copy = NamedTempFile::new_in(path.parent().unwrap_or(&path)).map_err(untouched)?;
    overwrite(copy.as_file_mut(), new).map_err(untouched)?;
    let can_stand_in = take_on_identity(copy.as_file(), &path, &metadata).is_ok();
    if fs::read(&path).map_err(untouched)? != old {
        return Err(untouched("another program has just changed it"));
    }
    if can_stand_in {
        return copy.persist(&path).map(drop).map_err(|failure| untouched(failure.error));
    }
    let mut file = File::options().write(true).open(&path).map_err(untouched)?;
    let Err(error) = overwrite(&mut file, new) else { return Ok(()) };
    if overwrite(&mut file, old).is_ok() {
        return Err(untouched(error));
    }
    copy.disable_cleanup(true);
    Err(format!("could be written only in part: {error}. Its whole text is in `{}`", copy.path().display()))
}

fn untouched(cause: impl std::fmt::Display) -> String {
    format!("cannot be replaced, and was left as it is: {cause}")
}

fn overwrite(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    file.rewind()?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

/// Fails unless `copy` then differs from the original in nothing but its content.
#[cfg(unix)]
fn take_on_identity(copy: &File, original: &Path, metadata: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};

    use xattr::FileExt;

    if metadata.nlink() > 1 {
        return Err(io::Error::other("it has other names"));
    }
    let own = copy.metadata()?;
    if (own.uid(), own.gid()) != (metadata.uid(), metadata.gid()) {
        fchown(copy, Some(metadata.uid()), Some(metadata.gid()))?;
    }
    // Access control lists are attributes too, and the copy may have inherited one from the folder.
    for name in copy.list_xattr().into_iter().flatten() {
        if xattr::get(original, &name)?.is_none() {
            copy.remove_xattr(&name)?;
        }
    }
    for name in xattr::list(original).into_iter().flatten() {
        let value = xattr::get(original, &name)?;
        if copy.get_xattr(&name)? != value {
            copy.set_xattr(&name, &value.unwrap_or_default())?;
        }
    }
    copy.set_permissions(metadata.permissions())
}

/// The standard library tells neither the links nor the owner here, so no copy is known to be as good.
#[cfg(not(unix))]
fn take_on_identity(_: &File, _: &Path, _: &Metadata) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_has_changed_since_it_was_read_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.lam");
        fs::write(&path, "a=2").unwrap();
        assert!(replace_file(&path, b"a=1", b"a = 1\n").unwrap_err().contains("just changed"));
        assert_eq!(fs::read(&path).unwrap(), b"a=2");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
