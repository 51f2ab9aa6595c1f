//! Documents, files on disk, the cache, and snapshots that are analysed off the caller's thread.

mod agenda;
mod answers;
mod cache;
mod claims;
mod declared;
mod disk;
mod documents;
mod encoding;
mod files;
mod folders;
#[cfg(not(target_family = "wasm"))]
mod ignore_files;
mod kept;
mod lines;
#[cfg(not(target_family = "wasm"))]
mod marking;
mod mends;
mod overruled;
#[cfg(not(target_family = "wasm"))]
mod project;
#[cfg(not(target_family = "wasm"))]
mod replace;
mod scope;
#[cfg(not(target_family = "wasm"))]
mod search;
mod settings_files;
mod snapshot;
mod words;

pub(crate) use agenda::Agenda;
pub(crate) use answers::Answer;
pub(crate) use cache::Cache;
pub(crate) use disk::{ReadError, SOURCE_LIMIT, SourceFile, canonical, read_from, read_source};
pub(crate) use documents::{Edit, Workspace};
#[cfg(target_family = "wasm")]
pub use encoding::BROWSER_DECODER;
pub(crate) use files::{Files, Overlay};
pub(crate) use folders::Folders;
pub(crate) use lines::{Lines, Position, Unit};
#[cfg(not(target_family = "wasm"))]
pub(crate) use marking::{CaseKey, End};
pub(crate) use mends::Mend;
#[cfg(not(target_family = "wasm"))]
pub(crate) use project::Extent;
#[cfg(not(target_family = "wasm"))]
pub(crate) use replace::replace_file;
#[cfg(not(target_family = "wasm"))]
pub(crate) use search::{Search, has_source_name};
pub(crate) use snapshot::Snapshot;
