//! Documents, files on disk, the cache, and snapshots that are analysed off the caller's thread.

mod cache;
mod disk;
mod documents;
mod encoding;
mod files;
mod lines;
mod project;
mod snapshot;

pub(crate) use cache::Cache;
pub(crate) use disk::{
    ReadError, SOURCE_LIMIT, SourceFile, canonical, read_from, read_source, replace_file, source_files,
};
pub(crate) use documents::{Edit, Workspace};
pub(crate) use files::{Files, Overlay};
pub(crate) use lines::{Lines, Position, Unit};
pub(crate) use snapshot::{Answer, Snapshot};
