//! The workspace's folders, and the paths by which the client knows the files in them.

use std::path::{Path, PathBuf};

use crate::workspace::canonical;

/// A folder as the client spells it, which may lead through links, and as it really is.
#[derive(PartialEq)]
struct Folder {
    spelled: PathBuf,
    real: PathBuf,
}

#[derive(Default)]
pub(super) struct Folders {
    roots: Vec<Folder>,
    /// The folders above the documents that were opened through a link.
    linked: Vec<Folder>,
}

fn add(folders: &mut Vec<Folder>, folder: Folder) {
    if !folders.contains(&folder) {
        folders.push(folder);
    }
}

impl Folders {
    pub fn roots(&self) -> Vec<PathBuf> {
        self.roots.iter().map(|root| root.spelled.clone()).collect()
    }

    pub fn add_root(&mut self, path: PathBuf) {
        add(&mut self.roots, Folder { real: canonical(&path), spelled: path });
    }

    pub fn remove_root(&mut self, path: &Path) {
        self.roots.retain(|root| root.spelled != path);
    }

    pub fn note_document(&mut self, path: &Path) {
        for folder in path.ancestors().skip(1) {
            let real = canonical(folder);
            if real == folder {
                break;
            }
            add(&mut self.linked, Folder { spelled: folder.into(), real });
        }
    }

    /// The path by which the client would reach the file with this canonical path.
    pub fn spelled(&self, real: &Path) -> PathBuf {
        for folders in [&self.roots, &self.linked] {
            let around = folders.iter().filter_map(|folder| Some((folder, real.strip_prefix(&folder.real).ok()?)));
            if let Some((folder, rest)) = around.min_by_key(|(_, rest)| rest.as_os_str().len()) {
                return folder.spelled.join(rest);
            }
        }
        real.into()
    }
}
