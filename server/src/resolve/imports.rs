//! Finds the files that a file imports, and those that they import.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::{EntityRange, Module, ModuleId, PRELUDE, ROOT, Resolution};
use crate::syntax::{File, ItemKind, Span};

pub(crate) const EXTENSIONS: [&str; 3] = ["lam", "lc", "lambda"];

#[derive(Clone)]
pub(crate) struct Source {
    /// The one path by which the loader knows the file, however it was reached.
    pub path: Option<PathBuf>,
    pub file: Arc<File>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum LoadError {
    Missing,
    /// Why, as the end of a sentence about the file: "is a folder".
    Unreadable(String),
}

pub(crate) trait Loader {
    fn load(&self, path: &Path) -> Result<Source, LoadError>;
}

pub(crate) struct Import {
    /// If it finds no file it is a comment.
    pub is_optional: bool,
    is_repl_command: bool,
    /// Of the path, in the file.
    pub span: Span,
    pub found: Result<ModuleId, LoadError>,
}

fn module(source: Source) -> Module {
    Module {
        path: source.path,
        file: source.file,
        imports: Vec::new(),
        entities: EntityRange::new(0, 0),
        inferred_letters: None,
        is_incomplete: false,
        names: Arc::default(),
        visible: Vec::new(),
    }
}

/// The modules of a resolution, as yet without their entities.
pub(super) fn load_modules(root: Source, loader: &dyn Loader) -> IndexVec<ModuleId, Module> {
    let mut known: FxHashMap<Option<PathBuf>, ModuleId> = [(root.path.clone(), ROOT)].into_iter().collect();
    let mut modules = index_vec![module(root)];
    let mut next = ROOT;
    while let Some(importer) =
        modules.get(next).map(|module| Source { path: module.path.clone(), file: module.file.clone() })
    {
        for (offset, item) in importer.file.unusual_items() {
            let Some(&ItemKind::Import { path, optional }) =
                item.declarations.first().map(|declaration| &declaration.kind)
            else {
                continue;
            };
            let is_repl_command = item.spelling(item.declarations[0].span).starts_with(':');
            let found = find(importer.path.as_deref(), item.spelling(path), is_repl_command, loader)
                .map(|source| *known.entry(source.path.clone()).or_insert_with(|| modules.push(module(source))));
            modules[next].imports.push(Import {
                is_optional: optional,
                is_repl_command,
                span: path.shifted(*offset),
                found,
            });
        }
        next += 1;
    }
    let prelude = modules.next_idx();
    for id in modules.indices() {
        let reached = reached_from(id, &modules);
        modules[id].is_incomplete = reached
            .iter()
            .any(|&other| modules[other].imports.iter().any(|import| import.found.is_err() && !import.is_optional));
        modules[id].visible = reached[1..].iter().copied().chain([prelude]).collect();
    }
    modules.push(module(Source { path: None, file: PRELUDE.clone() }));
    modules
}

/// Whether any import would now find something else.
pub(crate) fn imports_have_changed(resolution: &Resolution, loader: &dyn Loader) -> bool {
    let has_changed = |importer: &Module, import: &Import| match (
        find(importer.path.as_deref(), &importer.file.text[import.span.range()], import.is_repl_command, loader),
        &import.found,
    ) {
        (Ok(now), &Ok(before)) => {
            now.path != resolution.modules[before].path || now.file.text != resolution.modules[before].file.text
        }
        (Err(now), Err(before)) => now != *before,
        _ => true,
    };
    resolution.modules.iter().any(|module| module.imports.iter().any(|import| has_changed(module, import)))
}

/// A later import comes before an earlier one, and a file before those that it imports.
fn reached_from(start: ModuleId, modules: &IndexVec<ModuleId, Module>) -> Vec<ModuleId> {
    let mut seen: IndexVec<ModuleId, bool> = index_vec![false; modules.len()];
    let (mut reached, mut pending) = (Vec::new(), vec![start]);
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut seen[id], true) {
            reached.push(id);
            pending.extend(modules[id].imports.iter().filter_map(|import| import.found.as_ref().ok()));
        }
    }
    reached
}

fn find(
    importer: Option<&Path>,
    written: &str,
    is_repl_command: bool,
    loader: &dyn Loader,
) -> Result<Source, LoadError> {
    let folder = importer.and_then(Path::parent).unwrap_or(Path::new(""));
    let own_extension = importer.and_then(Path::extension).and_then(|extension| extension.to_str());
    // pLam keeps its libraries in a folder of their own.
    let libraries: &[&str] = if is_repl_command { &["", "import", "../import"] } else { &[""] };
    let mut error = LoadError::Missing;
    for library in libraries {
        let extended = own_extension.into_iter().chain(EXTENSIONS).map(|extension| format!("{written}.{extension}"));
        for name in std::iter::once(written.to_owned()).chain(extended) {
            match loader.load(&folder.join(library).join(name)) {
                Ok(source) => return Ok(source),
                Err(cause) if error == LoadError::Missing => error = cause,
                Err(_) => {}
            }
        }
    }
    Err(error)
}
