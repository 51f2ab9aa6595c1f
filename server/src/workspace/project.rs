//! The files of the workspace that are not open, for the features that reach across files.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Snapshot, Workspace, source_files};
use crate::resolve::{Loader, Source};
use crate::syntax::ItemKind;

const MOST_FILES: usize = 5000;

impl Workspace {
    /// Adds to `open` a snapshot, resolved but not analysed, of each other λ-file under `folders`.
    /// A file that imports nothing cannot use another's names, so it can be left out.
    pub fn project(
        &self,
        mut open: Vec<Arc<Snapshot>>,
        folders: &[PathBuf],
        only_importers: bool,
    ) -> Vec<Arc<Snapshot>> {
        let mut seen: rustc_hash::FxHashSet<_> =
            open.iter().map(|snapshot| snapshot.resolution.root().path.clone()).collect();
        let imports = |source: &Source| {
            source
                .file
                .unusual_items()
                .flat_map(|(_, item)| &item.declarations)
                .any(|declaration| matches!(declaration.kind, ItemKind::Import { .. }))
        };
        let sources = folders
            .iter()
            .flat_map(|folder| source_files(folder))
            .flatten()
            .take(MOST_FILES)
            .filter_map(|path| self.files.load(&path).ok());
        for source in sources.filter(|source| (!only_importers || imports(source)) && seen.insert(source.path.clone()))
        {
            open.push(Arc::new(Snapshot::new(
                source,
                &self.files,
                self.options(),
                &self.cache,
                open.last().map(|last| &**last),
            )));
        }
        open
    }
}
