//! Finds the `descent.toml` that holds in a folder.

use std::path::Path;

use super::disk::read_bytes;
use crate::config::{FILE_NAME, SettingsFile};

/// It is small, and read afresh each time, so a change to it needs no watching.
pub(super) fn nearest(folder: &Path) -> Option<SettingsFile> {
    // A broken link counts: to pass over it would be to take other settings in silence.
    let path = folder.ancestors().map(|folder| folder.join(FILE_NAME)).find(|path| path.symlink_metadata().is_ok())?;
    Some(match read_bytes(&path) {
        Ok(bytes) => SettingsFile::parse(path, &bytes),
        Err(error) => SettingsFile::unreadable(path, &error.to_string()),
    })
}
