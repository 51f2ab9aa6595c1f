//! Where imports come from: an open document if there is one, else the disk.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use dashmap::DashMap;

use super::{ReadError, canonical, read_source};
use crate::resolve::{LoadError, Loader, Source};
use crate::syntax::File;

/// Past this many parsed files, those that nothing holds are dropped.
const MOST_IDLE_FILES: usize = 512;

type Stamp = (Option<SystemTime>, u64);

#[derive(Default)]
pub(crate) struct Files {
    open: DashMap<PathBuf, Arc<File>>,
    saved: DashMap<PathBuf, (Stamp, Result<Arc<File>, LoadError>)>,
}

impl Files {
    pub(super) fn set_open(&self, path: &Path, file: Option<Arc<File>>) {
        match file {
            Some(file) => drop(self.open.insert(path.into(), file)),
            None => drop(self.open.remove(path)),
        }
    }

    /// A file can change without its time or size doing so.
    pub fn forget(&self, path: &Path) {
        self.saved.remove(&canonical(path));
    }

    fn saved(&self, path: &Path) -> Result<Arc<File>, LoadError> {
        let stamp = std::fs::metadata(path).ok().map(|metadata| (metadata.modified().ok(), metadata.len()));
        if let Some(known) = self.saved.get(path).filter(|known| Some(known.0) == stamp) {
            return known.1.clone();
        }
        let file = read_source(path).map(|source| source.file).map_err(|error| match error {
            ReadError::Io(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
                LoadError::Missing
            }
            error => LoadError::Unreadable(error.to_string()),
        });
        if self.saved.len() > MOST_IDLE_FILES {
            self.saved.retain(|_, (_, file)| file.as_ref().is_ok_and(|file| Arc::strong_count(file) > 1));
        }
        stamp.into_iter().for_each(|stamp| _ = self.saved.insert(path.into(), (stamp, file.clone())));
        file
    }
}

impl Loader for Files {
    fn load(&self, path: &Path) -> Result<Source, LoadError> {
        let path = canonical(path);
        let open = self.open.get(&path).map(|file| file.clone());
        Ok(Source { file: open.map_or_else(|| self.saved(&path), Ok)?, path: Some(path) })
    }
}

/// Some files as they would be after an edit, over the files as they are.
pub(crate) struct Overlay<'a> {
    pub changed: &'a [Source],
    pub rest: &'a dyn Loader,
}

impl Loader for Overlay<'_> {
    fn load(&self, path: &Path) -> Result<Source, LoadError> {
        let wanted = Some(canonical(path));
        self.changed
            .iter()
            .find(|source| source.path == wanted)
            .map_or_else(|| self.rest.load(path), |source| Ok(source.clone()))
    }
}
