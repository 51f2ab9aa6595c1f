//! The files of a program, in memory.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use crate::config::{FILE_NAME, SettingsFile};
use crate::resolve::{LoadError, Loader, Source};
use crate::syntax::{File, Text};
use crate::workspace::ReadError;

struct Entry {
    text: Text,
    /// A file that nothing loads is never parsed.
    file: OnceCell<Arc<File>>,
}

#[derive(Default)]
pub(super) struct Folder(BTreeMap<PathBuf, Entry>);

impl Folder {
    /// A file that was parsed before is parsed again only around what has changed.
    pub fn replace(&mut self, files: BTreeMap<PathBuf, String>) {
        let mut before = std::mem::take(&mut self.0);
        for (path, text) in files {
            let Some(path) = plain(&path) else { continue };
            let text: Text = text.into();
            let file = match before.remove(&path).and_then(|entry| entry.file.into_inner()) {
                Some(file) if file.text == text => OnceCell::from(file),
                Some(file) => OnceCell::from(Arc::new(file.reparse(text.clone()))),
                None => OnceCell::new(),
            };
            self.0.insert(path, Entry { text, file });
        }
    }
}

impl Loader for Folder {
    fn load(&self, path: &Path) -> Result<Source, LoadError> {
        let path = plain(path).ok_or(LoadError::Missing)?;
        if let Some(entry) = self.0.get(&path) {
            let file = entry.file.get_or_init(|| Arc::new(File::parse(entry.text.clone())));
            return Ok(Source { path: Some(path), file: file.clone() });
        }
        if self.0.keys().any(|other| other.starts_with(&path)) {
            return Err(LoadError::Unreadable(ReadError::Folder.to_string()));
        }
        Err(LoadError::Missing)
    }

    fn settings_for(&self, path: Option<&Path>) -> Option<Arc<SettingsFile>> {
        let mut folders = path?.parent()?.ancestors();
        let (path, entry) = folders.find_map(|folder| self.0.get_key_value(&folder.join(FILE_NAME)))?;
        Some(Arc::new(SettingsFile::parse(path.clone(), entry.text.as_bytes())))
    }
}

/// Without `.` and `..`; `None` if it leads out of the folder.
fn plain(path: &Path) -> Option<PathBuf> {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => plain.push(name),
            Component::CurDir => {}
            Component::ParentDir if plain.pop() => {}
            Component::ParentDir | Component::RootDir | Component::Prefix(_) => return None,
        }
    }
    Some(plain)
}
