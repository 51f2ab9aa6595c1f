//! Where imports come from: an open document if there is one, else the disk.

use std::fs::Metadata;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, SystemTime};

use dashmap::DashMap;
use xxhash_rust::xxh3::xxh3_128;

use super::disk::read_bytes;
use super::{Folders, ReadError, SourceFile, canonical, settings_files};
use crate::config::SettingsFile;
use crate::resolve::{Library, LoadError, Loader, Source};
use crate::syntax::File;

/// Past this many parsed files, those that nothing holds are dropped.
const MOST_IDLE_FILES: usize = 512;

/// The coarsest step in which a file system counts time.
const CLOCK_STEP: Duration = Duration::from_secs(2);

/// What tells, without reading a file, that it has changed.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
    /// Unlike `modified`, no program can set it back.
    changed: Option<SystemTime>,
    inode: u64,
}

impl Stamp {
    fn of(metadata: &Metadata) -> Stamp {
        #[cfg(unix)]
        let (changed, inode) = {
            use std::os::unix::fs::MetadataExt;
            let since_epoch = Duration::new(metadata.ctime().max(0) as u64, metadata.ctime_nsec() as u32);
            (SystemTime::UNIX_EPOCH.checked_add(since_epoch), metadata.ino())
        };
        #[cfg(not(unix))]
        let (changed, inode) = (metadata.modified().ok(), 0);
        Stamp { length: metadata.len(), modified: metadata.modified().ok(), changed, inode }
    }

    /// A second change within one step of the clock would leave the stamp as it is.
    fn is_too_recent(&self) -> bool {
        self.changed.is_none_or(|changed| changed.elapsed().unwrap_or_else(|ahead| ahead.duration()) < CLOCK_STEP)
    }
}

#[derive(Clone)]
struct Saved {
    /// `None` if it was too recent to rely on.
    stamp: Option<Stamp>,
    content_hash: u128,
    file: Result<Arc<File>, LoadError>,
}

#[derive(Default)]
pub(crate) struct Files {
    open: DashMap<PathBuf, Arc<File>>,
    saved: DashMap<PathBuf, Saved>,
    /// How many of the `saved` were in use when the idle ones were last dropped.
    held: AtomicUsize,
    /// The folder whose settings hold for text that has no file.
    home_of_unnamed: Option<PathBuf>,
    /// Only a command has them: it is over too soon for a folder to change.
    pub folders: Option<Arc<Folders>>,
    library: Option<Library>,
}

impl Files {
    /// Standard input takes its settings, like its imports, from the current folder.
    pub fn for_command() -> Files {
        Files { home_of_unnamed: Some(canonical(Path::new("."))), folders: Some(Arc::default()), ..Files::default() }
    }

    /// For a command that reads many files as they are on the disk: what they import is resolved once.
    pub fn sharing_imports(self) -> Files {
        Files { library: Some(Library::default()), ..self }
    }

    pub(super) fn set_open(&self, path: &Path, file: Option<Arc<File>>) {
        match file {
            Some(file) => drop(self.open.insert(path.into(), file)),
            None => drop(self.open.remove(path)),
        }
    }

    /// On some file systems a file can change without its stamp doing so.
    pub fn forget(&self, path: &Path) {
        self.saved.remove(&canonical(path));
    }

    fn saved(&self, path: &Path) -> Result<Arc<File>, LoadError> {
        let stamp = Stamp::of(&std::fs::metadata(path).map_err(|error| load_error(ReadError::Io(error)))?);
        let known = self.saved.get(path).map(|known| known.clone());
        if let Some(known) = &known
            && known.stamp == Some(stamp)
        {
            return known.file.clone();
        }
        let stamp = if stamp.is_too_recent() { None } else { Some(stamp) };
        let bytes = read_bytes(path).map_err(load_error)?;
        let content_hash = xxh3_128(&bytes);
        let file = match known {
            Some(known) if known.content_hash == content_hash => known.file,
            _ => SourceFile::new(bytes).map(|source| source.file).map_err(load_error),
        };
        // Those that stay do not count towards the next search, or each further file would pay for one.
        if self.saved.len() > MOST_IDLE_FILES + self.held.load(Ordering::Relaxed) {
            self.saved.retain(|_, saved| saved.file.as_ref().is_ok_and(|file| Arc::strong_count(file) > 1));
            self.held.store(self.saved.len(), Ordering::Relaxed);
        }
        self.saved.insert(path.into(), Saved { stamp, content_hash, file: file.clone() });
        file
    }
}

fn load_error(error: ReadError) -> LoadError {
    match error {
        ReadError::Io(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            LoadError::Missing
        }
        error => LoadError::Unreadable(error.to_string()),
    }
}

impl Loader for Files {
    fn load(&self, path: &Path) -> Result<Source, LoadError> {
        let path = canonical(path);
        let open = self.open.get(&path).map(|file| file.clone());
        Ok(Source { file: open.map_or_else(|| self.saved(&path), Ok)?, path: Some(path) })
    }

    fn settings_for(&self, path: Option<&Path>) -> Option<Arc<SettingsFile>> {
        let folder = match path {
            Some(path) => path.parent()?,
            None => self.home_of_unnamed.as_deref()?,
        };
        settings_files::nearest(folder).map(Arc::new)
    }

    fn library(&self) -> Option<&Library> {
        self.library.as_ref()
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

    fn settings_for(&self, path: Option<&Path>) -> Option<Arc<SettingsFile>> {
        self.rest.settings_for(path)
    }
}
