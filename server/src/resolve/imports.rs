//! Finds the files that a file imports, and those that they import.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{BuiltIn, EntityRange, Module, ModuleId, PRELUDE, ROOT, Resolution};
use crate::config::{SettingsFile, Sources};
use crate::syntax::{File, ItemKind, Span, normalised};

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

    /// The `descent.toml` that holds for the [`Source`] with this path.
    fn settings_for(&self, _path: Option<&Path>) -> Option<Arc<SettingsFile>> {
        None
    }
}

#[derive(Clone)]
pub(crate) struct Import {
    /// If it finds no file it is a comment.
    pub is_optional: bool,
    is_repl_command: bool,
    /// Of the path, in the file.
    pub span: Span,
    pub found: Result<ModuleId, LoadError>,
}

impl Module {
    pub fn all_imports(&self) -> impl Iterator<Item = &Import> {
        self.listed_imports.iter().chain(&self.imports)
    }

    pub fn has_failed_import(&self) -> bool {
        self.all_imports().any(|import| import.found.is_err() && !import.is_optional)
    }
}

impl Resolution {
    /// What is wrong in the settings of the file and of its imports, which are named from `folder`.
    pub fn settings_complaints(&self, folder: &Path) -> Vec<String> {
        let mut faulty: Vec<&SettingsFile> = Vec::new();
        for file in self.modules.iter().filter_map(|module| module.settings_file.as_deref()) {
            if file.is_faulty() && !faulty.contains(&file) {
                faulty.push(file);
            }
        }
        faulty.into_iter().flat_map(|file| file.complaints(folder)).collect()
    }
}

pub(super) fn module(source: Source, settings_file: Option<Arc<SettingsFile>>) -> Module {
    Module {
        numerals: Sources::default().settings_for(&source.file, settings_file.as_deref()).numerals,
        asks: source.file.asked_names().iter().map(|name| normalised(&source.file.text[name.range()]).into()).collect(),
        settings_file,
        listed_imports: Vec::new(),
        path: source.path,
        file: source.file,
        imports: Vec::new(),
        entities: EntityRange::new(0, 0),
        inferred_letters: None,
        free_variable: None,
        is_incomplete: false,
        names: Arc::default(),
        visible: Vec::new(),
    }
}

/// The modules of a resolution, as yet without their entities.
pub(super) fn load_modules(root: Source, loader: &dyn Loader) -> IndexVec<ModuleId, Module> {
    let mut known: FxHashMap<Option<PathBuf>, ModuleId> = [(root.path.clone(), ROOT)].into_iter().collect();
    let with_settings = |source: Source| {
        let settings_file = loader.settings_for(source.path.as_deref());
        module(source, settings_file)
    };
    let mut modules = index_vec![with_settings(root)];
    let mut add = |source: Source, modules: &mut IndexVec<ModuleId, Module>| {
        *known.entry(source.path.clone()).or_insert_with(|| modules.push(with_settings(source)))
    };
    let mut next = ROOT;
    while let Some(importer) =
        modules.get(next).map(|module| Source { path: module.path.clone(), file: module.file.clone() })
    {
        for found in find_listed(&modules[next], loader) {
            let found = found.map(|source| add(source, &mut modules));
            let import = Import { is_optional: false, is_repl_command: false, span: Span::default(), found };
            modules[next].listed_imports.push(import);
        }
        for (offset, item) in importer.file.unusual_items() {
            let Some(&ItemKind::Import { path, optional }) =
                item.declarations.first().map(|declaration| &declaration.kind)
            else {
                continue;
            };
            let is_repl_command = item.spelling(item.declarations[0].span).starts_with(':');
            let found = find(importer.path.as_deref(), item.spelling(path), is_repl_command, loader)
                .map(|source| add(source, &mut modules));
            modules[next].imports.push(Import {
                is_optional: optional,
                is_repl_command,
                span: path.shifted(offset),
                found,
            });
        }
        next += 1;
    }
    let prelude = modules.next_idx();
    for id in modules.indices() {
        let reached = reached_from(id, &modules);
        modules[id].is_incomplete = reached.iter().map(|&other| &modules[other]).any(|other| {
            other.has_failed_import() || other.settings_file.as_ref().is_some_and(|file| file.is_faulty())
        });
        modules[id].visible = reached[1..].iter().copied().chain([prelude]).collect();
    }
    modules.push(module(Source { path: None, file: PRELUDE.clone() }, None));
    modules.indices().for_each(|id| yield_to_imported_names(id, &mut modules));
    modules
}

/// A spelling such as `fn x => e` holds only if no import defines its words either.
pub(super) fn yield_to_imported_names(id: ModuleId, modules: &mut IndexVec<ModuleId, Module>) {
    let imported = OnceLock::<FxHashSet<_>>::new();
    let gather = || modules[id].visible.iter().flat_map(|&other| modules[other].file.declared_names()).collect();
    let is_asked = |name: &str| modules[id].asks.iter().any(|asked| asked == name);
    let is_defined =
        |name: &str| BuiltIn::named(name).is_some() || is_asked(name) || imported.get_or_init(gather).contains(name);
    if let Some(file) = modules[id].file.knowing(&is_defined) {
        modules[id].file = Arc::new(file);
    }
}

/// Whether any import would now find something else, or any file other settings.
pub(crate) fn imports_have_changed(resolution: &Resolution, loader: &dyn Loader) -> bool {
    let differs = |now: Result<Source, LoadError>, import: &Import| match (now, &import.found) {
        (Ok(now), &Ok(before)) => {
            now.path != resolution.modules[before].path || now.file.text != resolution.modules[before].file.text
        }
        (Err(now), Err(before)) => now != *before,
        _ => true,
    };
    for (id, module) in resolution.modules.iter_enumerated() {
        if resolution.is_prelude(id) {
            continue;
        }
        let path = module.path.as_deref();
        let find_again =
            |import: &Import| find(path, &module.file.text[import.span.range()], import.is_repl_command, loader);
        if loader.settings_for(path) != module.settings_file
            || module.imports.iter().any(|import| differs(find_again(import), import))
            || find_listed(module, loader).into_iter().zip(&module.listed_imports).any(|(now, was)| differs(now, was))
        {
            return true;
        }
    }
    false
}

/// A later import comes before an earlier one, and a file before those that it imports.
///
/// What settings list comes last. Else it would get ahead of a file's first import by way of its second.
fn reached_from(start: ModuleId, modules: &IndexVec<ModuleId, Module>) -> Vec<ModuleId> {
    let mut seen: IndexVec<ModuleId, bool> = index_vec![false; modules.len()];
    let (mut reached, mut pending, mut listed) = (Vec::new(), vec![start], VecDeque::new());
    while let Some(id) = pending.pop().or_else(|| listed.pop_front()) {
        if !std::mem::replace(&mut seen[id], true) {
            reached.push(id);
            pending.extend(modules[id].imports.iter().filter_map(|import| import.found.as_ref().ok()));
            listed.extend(modules[id].listed_imports.iter().rev().filter_map(|import| import.found.as_ref().ok()));
        }
    }
    reached
}

fn find_listed(module: &Module, loader: &dyn Loader) -> Vec<Result<Source, LoadError>> {
    let Some(file) = &module.settings_file else { return Vec::new() };
    // The path is tried with the importer's extension, and `.toml` is that of no program.
    let importer = file.path.with_extension(EXTENSIONS[0]);
    file.settings.imports.iter().flatten().map(|written| find(Some(&importer), written, false, loader)).collect()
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
