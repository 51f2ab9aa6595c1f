//! Finds the λ-files under a folder.

use std::collections::VecDeque;
use std::fs::DirEntry;
use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::canonical;
use super::ignore_files::IgnoreFiles;
use crate::resolve::EXTENSIONS;

#[derive(Clone, Copy)]
pub(crate) struct Search {
    /// Whether hidden and ignored files are found too.
    pub finds_ignored: bool,
    pub most_files: usize,
    /// How many names of any kind are looked at.
    pub most_entries: usize,
}

#[derive(Default)]
pub(crate) struct Found {
    /// Sorted, and spelled from the folder as it was given.
    pub files: Vec<PathBuf>,
    /// What has the name of a λ-file but is no file, such as a broken link.
    pub not_files: Vec<PathBuf>,
    pub unreadable: Vec<(PathBuf, io::Error)>,
    /// The canonical path of each folder that was searched.
    pub searched: FxHashSet<PathBuf>,
    pub is_cut_short: bool,
}

struct Folder {
    shown: PathBuf,
    /// The path that ignore files are matched against.
    absolute: PathBuf,
    ignore_files: IgnoreFiles,
}

impl Search {
    pub const WHOLE: Search = Search { finds_ignored: false, most_files: usize::MAX, most_entries: usize::MAX };

    /// Near folders come first, so that a limit cuts off the far ones. Linked folders come last, so that a
    /// folder that can also be reached without a link keeps its own name.
    pub fn under(self, top: &Path) -> Found {
        let absolute = canonical(top);
        let top = Folder { shown: top.into(), ignore_files: IgnoreFiles::above(&absolute), absolute };
        let (mut pending, mut linked) = (VecDeque::from([top]), VecDeque::new());
        let mut found = Found::default();
        let mut entries_left = self.most_entries;
        'folders: while let Some(mut folder) = pending.pop_front().or_else(|| linked.pop_front()) {
            let real = canonical(&folder.absolute);
            if !found.searched.insert(real.clone()) {
                continue;
            }
            folder.ignore_files.enter(&folder.absolute);
            let entries = sorted_entries(&folder.shown).unwrap_or_else(|error| {
                found.unreadable.push((folder.shown.clone(), error));
                Vec::new()
            });
            for entry in entries {
                if entries_left == 0 {
                    found.is_cut_short = true;
                    break 'folders;
                }
                entries_left -= 1;
                let (shown, absolute) = (entry.path(), folder.absolute.join(entry.file_name()));
                let (is_folder, is_link) = match entry.file_type() {
                    Ok(kind) if !kind.is_symlink() => (kind.is_dir(), false),
                    _ => (shown.is_dir(), true),
                };
                let is_wanted = is_folder || has_source_name(&shown);
                if !is_wanted || (!self.finds_ignored && folder.ignore_files.excludes(&absolute, is_folder)) {
                    continue;
                }
                if is_folder {
                    let inner = Folder { shown, absolute, ignore_files: folder.ignore_files.clone() };
                    if !is_link {
                        pending.push_back(inner);
                    } else if !real.starts_with(canonical(&inner.absolute)) {
                        // A link that leads back up would bring in all that is around the folder.
                        linked.push_back(inner);
                    }
                } else if !shown.is_file() {
                    found.not_files.push(shown);
                } else if found.files.len() < self.most_files {
                    found.files.push(shown);
                } else {
                    found.is_cut_short = true;
                    break 'folders;
                }
            }
        }
        found.files.sort();
        found
    }
}

fn sorted_entries(folder: &Path) -> io::Result<Vec<DirEntry>> {
    let mut entries = std::fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_cached_key(DirEntry::file_name);
    Ok(entries)
}

pub(crate) fn has_source_name(path: &Path) -> bool {
    path.extension().is_some_and(|found| EXTENSIONS.iter().any(|extension| found.eq_ignore_ascii_case(extension)))
}
