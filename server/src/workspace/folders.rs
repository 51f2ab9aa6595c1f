//! The programs in a folder, for finding one that defines a missing name. Each is read at most once.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::read_from;
use crate::resolve::EXTENSIONS;

/// The search runs after each edit that leaves a name unbound, so it reads only so much.
const MOST_ENTRIES: usize = 2000;
const MOST_BYTES: u64 = 1 << 20;

/// It does not notice changes on the disk, so it lasts for one command or one search.
#[derive(Default)]
pub(crate) struct Folders(Mutex<FxHashMap<PathBuf, Arc<Folder>>>);

/// Its files, in the order of their names.
pub(crate) struct Folder(Vec<FolderFile>);

pub(crate) struct FolderFile {
    pub name: OsString,
    path: PathBuf,
    is_program: bool,
    /// `None` unless it is a regular file.
    length: OnceLock<Option<u64>>,
    /// The bytes, and the same as text.
    content: OnceLock<(Vec<u8>, String)>,
    declared: OnceLock<FxHashSet<String>>,
}

impl Folders {
    pub fn get(&self, folder: &Path) -> Arc<Folder> {
        self.0.lock().entry(folder.into()).or_insert_with(|| Arc::new(Folder::list(folder))).clone()
    }
}

impl Folder {
    fn list(folder: &Path) -> Folder {
        let mut files = Vec::new();
        for entry in std::fs::read_dir(folder).into_iter().flatten().take(MOST_ENTRIES).flatten() {
            let path = entry.path();
            files.push(FolderFile {
                name: entry.file_name(),
                is_program: path.extension().is_some_and(|own| EXTENSIONS.iter().any(|known| own == *known)),
                path,
                length: OnceLock::new(),
                content: OnceLock::new(),
                declared: OnceLock::new(),
            });
        }
        files.sort_by(|a, b| a.name.cmp(&b.name));
        Folder(files)
    }

    /// The other programs. A file with the extension of `own` counts as one.
    pub fn programs_beside(&self, own: &OsStr) -> Vec<&FolderFile> {
        let (mut programs, mut room, own_extension) = (Vec::new(), MOST_BYTES, Path::new(own).extension());
        for file in self.0.iter().filter(|file| file.name != own) {
            if (file.is_program || (own_extension.is_some() && file.path.extension() == own_extension))
                && let Some(left) = file.length().and_then(|length| room.checked_sub(length))
            {
                room = left;
                programs.push(file);
            }
        }
        programs
    }
}

impl FolderFile {
    fn length(&self) -> Option<u64> {
        let regular = || std::fs::metadata(&self.path).ok().filter(|metadata| metadata.is_file());
        *self.length.get_or_init(|| regular().map(|metadata| metadata.len()))
    }

    fn content(&self) -> &(Vec<u8>, String) {
        self.content.get_or_init(|| {
            let bytes = std::fs::read(&self.path).unwrap_or_default();
            let text = String::from_utf8_lossy(&bytes).into_owned();
            (bytes, text)
        })
    }

    pub fn defines(&self, name: &str) -> bool {
        let (bytes, text) = self.content();
        let declared = || match read_from(&bytes[..]) {
            Ok(source) => source.file.declared_names().into_iter().map(String::from).collect(),
            Err(_) => FxHashSet::default(),
        };
        may_define(text, name) && self.declared.get_or_init(declared).contains(name)
    }
}

/// A quick look that spares most files their parsing: the name stands whole where a definition could start.
fn may_define(text: &str, name: &str) -> bool {
    // `contains` is many times quicker than the search for each place.
    text.contains(name)
        && text.match_indices(name).any(|(at, _)| {
            let before = text[..at].trim_end_matches([' ', '\t', '\u{feff}']);
            let starts = ["\n", "\r", ";", "}", "*/", "let", "rec", "def", "fun", "val", "define"];
            (before.is_empty() || starts.iter().any(|start| before.ends_with(start)))
                && !text[at + name.len()..].starts_with(|next: char| next.is_ascii_alphanumeric())
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_and_its_files_are_read_once() {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in [("a.lam", "one = 1"), ("b.lam", "two = one"), ("c.txt", "one = 1")] {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let (folders, path) = (Folders::default(), folder.path().to_owned());
        let definers = |own: &str, name: &str| -> Vec<OsString> {
            let folder = folders.get(&path);
            let files = folder.programs_beside(own.as_ref()).into_iter().filter(|file| file.defines(name));
            files.map(|file| file.name.clone()).collect()
        };
        assert_eq!(definers("d.txt", "one"), ["a.lam", "c.txt"]);
        folder.close().unwrap();
        assert_eq!(definers("b.lam", "one"), ["a.lam"]);
        assert_eq!(definers("a.lam", "two"), ["b.lam"]);
        assert!(definers("a.lam", "one").is_empty());
    }
}
