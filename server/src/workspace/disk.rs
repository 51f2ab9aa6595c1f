//! Reading source files.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::encoding::{Storage, decode};
use crate::syntax::File;

pub(crate) const SOURCE_LIMIT: usize = 32 << 20;

pub(crate) struct SourceFile {
    pub file: Arc<File>,
    pub storage: Storage,
    pub bytes: Vec<u8>,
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

pub(crate) fn read_source(path: &Path) -> Result<SourceFile, ReadError> {
    SourceFile::new(read_bytes(path)?)
}

pub(crate) fn read_from(reader: impl Read) -> Result<SourceFile, ReadError> {
    SourceFile::new(read_up_to_limit(reader)?)
}

impl SourceFile {
    pub(super) fn new(bytes: Vec<u8>) -> Result<SourceFile, ReadError> {
        let (file, storage) = decode(&bytes).map_err(ReadError::Encoding)?;
        Ok(SourceFile { file: Arc::new(file), storage, bytes })
    }
}

/// Only regular files are opened, since a pipe or a device may never end.
pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>, ReadError> {
    match std::fs::metadata(path).map_err(ReadError::Io)? {
        metadata if metadata.is_dir() => Err(ReadError::Folder),
        metadata if !metadata.is_file() => Err(ReadError::Special),
        metadata if metadata.len() > SOURCE_LIMIT as u64 => Err(ReadError::TooLarge),
        _ => read_up_to_limit(std::fs::File::open(path).map_err(ReadError::Io)?),
    }
}

fn read_up_to_limit(reader: impl Read) -> Result<Vec<u8>, ReadError> {
    let mut bytes = Vec::new();
    reader.take(SOURCE_LIMIT as u64 + 1).read_to_end(&mut bytes).map_err(ReadError::Io)?;
    if bytes.len() > SOURCE_LIMIT {
        return Err(ReadError::TooLarge);
    }
    Ok(bytes)
}

/// One path for a file however it is reached, even before it or its folder has been saved.
///
/// On Windows it starts with `\\?\` only if it must, as readers and editors do not know that form.
pub(crate) fn canonical(path: &Path) -> PathBuf {
    let unsaved = || Some(dunce::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    if let Some(real) = dunce::canonicalize(path).ok().or_else(unsaved) {
        return real;
    }
    let mut plain = PathBuf::new();
    for component in std::path::absolute(path).unwrap_or_else(|_| path.into()).components() {
        if component == Component::ParentDir { _ = plain.pop() } else { plain.push(component) }
    }
    for existing in plain.ancestors() {
        if let (Ok(mut real), Ok(rest)) = (dunce::canonicalize(existing), plain.strip_prefix(existing)) {
            real.extend(rest);
            return real;
        }
    }
    plain
}
