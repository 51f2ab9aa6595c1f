//! The files of the workspace that are not open, for the features that reach across files.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Search, Snapshot, Workspace, canonical, settings_files};
use crate::resolve::{Loader, Source};
use crate::syntax::ItemKind;

const MOST_FILES: usize = 5000;
/// A folder that nobody chose as a root may be as large as a home folder.
const MOST_ENTRIES_NEARBY: usize = 50_000;

/// Where the files of a project are sought.
pub(crate) struct Extent {
    pub roots: Vec<PathBuf>,
    /// Folders that nobody chose, such as those of the files that a request is about.
    pub nearby: Vec<PathBuf>,
    /// A file that imports nothing cannot use another's names, so it can be left out.
    pub only_importers: bool,
}

impl Workspace {
    /// Adds to `snapshots` one, resolved but not analysed, of each other λ-file. Returns whether all were found.
    pub fn add_project(&self, snapshots: &mut Vec<Arc<Snapshot>>, extent: &Extent) -> bool {
        let mut seen: FxHashSet<_> = snapshots.iter().map(|snapshot| snapshot.resolution.root().path.clone()).collect();
        let open = snapshots.iter().filter_map(|snapshot| snapshot.resolution.root().path.as_deref()?.parent());
        let configured = folders_with_settings(open.chain(extent.nearby.iter().map(PathBuf::as_path)));
        let (paths, is_whole) = extent.files(&configured);
        for path in paths {
            let Ok(source) = self.files.load(&path) else { continue };
            if (!extent.only_importers || has_imports(&source, &self.files)) && seen.insert(source.path.clone()) {
                let previous = snapshots.last().map(Arc::as_ref);
                snapshots.push(Arc::new(Snapshot::new(source, &self.files, self.sources(), &self.cache, previous)));
            }
        }
        is_whole
    }
}

/// A `descent.toml` gives its imports to all the files under it, so its folder is a project too. Outer ones come first.
fn folders_with_settings<'a>(folders: impl Iterator<Item = &'a Path>) -> BTreeSet<PathBuf> {
    folders.flat_map(settings_files::at_or_above).filter_map(|file| Some(file.parent()?.into())).collect()
}

impl Extent {
    /// With whether the search stayed within its limits.
    fn files(&self, configured: &BTreeSet<PathBuf>) -> (Vec<PathBuf>, bool) {
        let roots = self.roots.iter().map(|root| (root, usize::MAX));
        let nearby = configured.iter().chain(&self.nearby).map(|folder| (folder, MOST_ENTRIES_NEARBY));
        let (mut files, mut searched, mut is_whole) = (Vec::new(), FxHashSet::default(), true);
        for (folder, most_entries) in roots.chain(nearby) {
            if searched.contains(&canonical(folder)) {
                continue;
            }
            let found = Search { most_files: MOST_FILES - files.len(), most_entries, ..Search::WHOLE }.under(folder);
            files.extend(found.files);
            searched.extend(found.searched);
            is_whole &= !found.is_cut_short;
        }
        (files, is_whole)
    }
}

fn has_imports(source: &Source, loader: &dyn Loader) -> bool {
    if loader.settings_for(source.path.as_deref()).is_some_and(|file| file.settings.imports.is_some()) {
        return true;
    }
    let mut declarations = source.file.unusual_items().flat_map(|(_, item)| &item.declarations);
    declarations.any(|declaration| matches!(declaration.kind, ItemKind::Import { .. }))
}
