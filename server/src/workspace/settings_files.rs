//! Finds the `descent.toml` that holds in a folder.

use std::path::{Path, PathBuf};

use super::disk::read_bytes;
use crate::config::{FILE_NAME, SettingsFile};

/// Each `descent.toml` in `folder` or above it, nearest first.
pub(super) fn at_or_above(folder: &Path) -> impl Iterator<Item = PathBuf> {
    // A broken link counts: to pass over it would be to take other settings in silence.
    folder.ancestors().map(|folder| folder.join(FILE_NAME)).filter(|path| path.symlink_metadata().is_ok())
}

/// It is small, and read afresh each time, so a change to it needs no watching.
pub(super) fn nearest(folder: &Path) -> Option<SettingsFile> {
    let path = at_or_above(folder).next()?;
    Some(match read_bytes(&path) {
        Ok(bytes) => SettingsFile::parse(path, &bytes),
        Err(error) => SettingsFile::unreadable(path, &error.to_string()),
    })
}
