//! A read-only copy of the prelude on disk, so that any editor can open it.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::cache_files::{cache_folder, write};
use crate::resolve::PRELUDE_TEXT;

/// `None` if there is nowhere to write it.
pub(super) fn prelude_path() -> Option<&'static Path> {
    static PATH: OnceLock<Option<PathBuf>> = OnceLock::new();
    let path = PATH.get_or_init(|| {
        let folders = [cache_folder(), Some(std::env::temp_dir())];
        // Each version of the text has a folder of its own.
        let name = format!("descent/{:016x}/prelude.lam", xxhash_rust::xxh3::xxh3_64(PRELUDE_TEXT.as_bytes()));
        folders.into_iter().flatten().map(|folder| folder.join(&name)).find(|path| write(path, PRELUDE_TEXT).is_ok())
    });
    // A cache may be cleaned at any time.
    path.as_deref().filter(|path| path.exists() || write(path, PRELUDE_TEXT).is_ok())
}

/// Also true of the copy that another version has left.
pub(super) fn is_prelude_copy(path: &Path) -> bool {
    let names: Vec<_> = path.iter().rev().take(3).map(|name| name.to_str().unwrap_or_default()).collect();
    let is_hash = |name: &str| name.len() == 16 && name.bytes().all(|byte| byte.is_ascii_hexdigit());
    matches!(names[..], ["prelude.lam", hash, "descent"] if is_hash(hash))
}
