//! Reading, finding and replacing source files.

use std::io::{self, Read, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::encoding::{Storage, decode};
use crate::resolve::EXTENSIONS;
use crate::syntax::File;

pub(crate) const SOURCE_LIMIT: usize = 32 << 20;

pub(crate) struct SourceFile {
    pub file: Arc<File>,
    pub storage: Storage,
}

/// Shown as the end of a sentence about the file.
#[derive(Debug)]
pub(crate) enum ReadError {
    Io(io::Error),
    Folder,
    Special,
    TooLarge,
    Encoding(String),
}

impl std::fmt::Display for ReadError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            ReadError::Io(error) if error.kind() == io::ErrorKind::NotFound => write!(formatter, "does not exist"),
            ReadError::Io(error) => write!(formatter, "cannot be read: {error}"),
            ReadError::Folder => write!(formatter, "is a folder, not a file"),
            ReadError::Special => write!(formatter, "is a device or a pipe, not a regular file"),
            ReadError::TooLarge => write!(
                formatter,
                "is larger than {} MiB, which is the limit; split it with imports",
                SOURCE_LIMIT >> 20
            ),
            ReadError::Encoding(cause) => write!(formatter, "{cause}"),
        }
    }
}

/// Only regular files are opened, since a pipe or a device may never end.
pub(crate) fn read_source(path: &Path) -> Result<SourceFile, ReadError> {
    match std::fs::metadata(path).map_err(ReadError::Io)? {
        metadata if metadata.is_dir() => Err(ReadError::Folder),
        metadata if !metadata.is_file() => Err(ReadError::Special),
        metadata if metadata.len() > SOURCE_LIMIT as u64 => Err(ReadError::TooLarge),
        _ => read_from(std::fs::File::open(path).map_err(ReadError::Io)?),
    }
}

pub(crate) fn read_from(reader: impl Read) -> Result<SourceFile, ReadError> {
    let mut bytes = Vec::new();
    reader.take(SOURCE_LIMIT as u64 + 1).read_to_end(&mut bytes).map_err(ReadError::Io)?;
    if bytes.len() > SOURCE_LIMIT {
        return Err(ReadError::TooLarge);
    }
    let (file, storage) = decode(&bytes).map_err(ReadError::Encoding)?;
    Ok(SourceFile { file: Arc::new(file), storage })
}

/// One path for a file however it is reached, even before it has been saved.
pub(crate) fn canonical(path: &Path) -> PathBuf {
    let unsaved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(unsaved).unwrap_or_else(|| {
        let mut plain = PathBuf::new();
        for component in std::path::absolute(path).unwrap_or_else(|_| path.into()).components() {
            if component == Component::ParentDir { _ = plain.pop() } else { plain.push(component) }
        }
        plain
    })
}

/// The λ-files under a folder that no ignore file excludes, in a stable order.
pub(crate) fn source_files(folder: &Path) -> impl Iterator<Item = Result<PathBuf, ignore::Error>> + use<> {
    let is_source = |path: &Path| {
        path.extension().is_some_and(|found| EXTENSIONS.iter().any(|extension| found.eq_ignore_ascii_case(extension)))
            && path.is_file()
    };
    let entries = ignore::WalkBuilder::new(folder).require_git(false).sort_by_file_name(Ord::cmp).build();
    entries
        .map(|entry| entry.map(ignore::DirEntry::into_path))
        .filter(move |entry| entry.as_ref().map_or(true, |path| is_source(path)))
}

/// Either the whole new content takes the file's place, with its permissions, or nothing changes.
pub(crate) fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = path.canonicalize()?;
    let permissions = std::fs::metadata(&path)?.permissions();
    if permissions.readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    let mut replacement = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    replacement.write_all(bytes)?;
    replacement.as_file().set_permissions(permissions)?;
    replacement.as_file().sync_all()?;
    replacement.persist(&path).map(drop).map_err(|failure| failure.error)
}
