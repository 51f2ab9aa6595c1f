//! Documents, files on disk, the cache, and snapshots that are analysed off the caller's thread.

mod cache;
mod declared;
mod disk;
mod documents;
mod encoding;
mod files;
mod ignore_files;
mod lines;
mod project;
mod replace;
mod scope;
mod search;
mod settings_files;
mod snapshot;

pub(crate) use cache::Cache;
pub(crate) use disk::{ReadError, SOURCE_LIMIT, SourceFile, canonical, read_from, read_source};
pub(crate) use documents::{Edit, Workspace};
pub(crate) use files::{Files, Overlay};
pub(crate) use lines::{Lines, Position, Unit};
pub(crate) use project::Extent;
pub(crate) use replace::replace_file;
pub(crate) use search::Search;
pub(crate) use snapshot::{Answer, Snapshot};
