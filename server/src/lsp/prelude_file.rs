//! A read-only copy of the prelude on disk, so that any editor can open it.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use etcetera::BaseStrategy;

use crate::resolve::PRELUDE_TEXT;

/// `None` if there is nowhere to write it.
pub(super) fn prelude_path() -> Option<&'static Path> {
    static PATH: OnceLock<Option<PathBuf>> = OnceLock::new();
    let path = PATH.get_or_init(|| {
        let cache = etcetera::choose_base_strategy().ok().map(|strategy| strategy.cache_dir());
        let folders = [cache.filter(|folder| folder.is_absolute()), Some(std::env::temp_dir())];
        // Each version of the text has a folder of its own.
        let name = format!("descent/{:016x}/prelude.lam", xxhash_rust::xxh3::xxh3_64(PRELUDE_TEXT.as_bytes()));
        folders.into_iter().flatten().map(|folder| folder.join(&name)).find(|path| write(path).is_ok())
    });
    // A cache may be cleaned at any time.
    path.as_deref().filter(|path| path.exists() || write(path).is_ok())
}

/// Also true of the copy that another version has left.
pub(super) fn is_prelude_copy(path: &Path) -> bool {
    let names: Vec<_> = path.iter().rev().take(3).map(|name| name.to_str().unwrap_or_default()).collect();
    let is_hash = |name: &str| name.len() == 16 && name.bytes().all(|byte| byte.is_ascii_hexdigit());
    matches!(names[..], ["prelude.lam", hash, "descent"] if is_hash(hash))
}

fn write(path: &Path) -> io::Result<()> {
    if path.is_file() && std::fs::read(path).is_ok_and(|bytes| bytes == PRELUDE_TEXT.as_bytes()) {
        return Ok(());
    }
    let folder = path.parent().unwrap_or(path);
    std::fs::create_dir_all(folder)?;
    let mut copy = tempfile::NamedTempFile::new_in(folder)?;
    copy.write_all(PRELUDE_TEXT.as_bytes())?;
    let file = copy.persist(path)?;
    let mut permissions = file.metadata()?.permissions();
    permissions.set_readonly(true);
    file.set_permissions(permissions)
}
