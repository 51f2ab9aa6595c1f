//! Finds the files that a file imports, and those that they import.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::library::{Origins, Shelves};
use super::{BuiltIn, EntityRange, Library, Module, ModuleId, PRELUDE, Resolution};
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

    /// Where to keep resolved imports. Only a loader whose files stay as they are may have one.
    fn library(&self) -> Option<&Library> {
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

impl Import {
    /// One that does not stand in the file.
    pub(super) fn unwritten(found: Result<ModuleId, LoadError>) -> Import {
        Import { is_optional: false, is_repl_command: false, span: Span::default(), found }
    }
}

impl Module {
    pub fn all_imports(&self) -> impl Iterator<Item = &Import> {
        self.listed_imports.iter().chain(&self.imports)
    }

    pub(super) fn imported(&self) -> impl Iterator<Item = ModuleId> {
        self.all_imports().filter_map(|import| import.found.as_ref().ok().copied())
    }

    pub(super) fn imported_mut(&mut self) -> impl Iterator<Item = &mut ModuleId> {
        self.listed_imports.iter_mut().chain(&mut self.imports).filter_map(|import| import.found.as_mut().ok())
    }

    /// Whether each module that sees the one would see the same modules through the other.
    pub(super) fn has_imports_of(&self, other: &Module) -> bool {
        let listed = |module: &Module| module.listed_imports.iter().filter(|import| import.found.is_ok()).count();
        listed(self) == listed(other) && self.imported().eq(other.imported())
    }

    /// Without what each resolution works out for itself.
    pub(super) fn copy(&self) -> Module {
        Module { inferred_letters: None, free_variable: None, visible: OnceLock::new(), ..self.clone() }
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
        visible: OnceLock::new(),
    }
}

/// The modules that have been found so far, in the order in which they were met.
struct Loading<'a> {
    loader: &'a dyn Loader,
    shelves: &'a Shelves,
    modules: IndexVec<ModuleId, Module>,
    origins: Origins,
    /// Those that are no copies.
    by_path: FxHashMap<Option<PathBuf>, ModuleId>,
    by_origin: FxHashMap<ModuleId, ModuleId>,
}

impl Loading<'_> {
    fn add(&mut self, source: Source) -> ModuleId {
        if let Some(&origin) = self.shelves.by_path.get(&source.path).filter(|_| source.path.is_some()) {
            return self.add_copy(origin);
        }
        *self.by_path.entry(source.path.clone()).or_insert_with(|| {
            let settings_file = self.loader.settings_for(source.path.as_deref());
            self.origins.push(None);
            self.modules.push(module(source, settings_file))
        })
    }

    fn add_copy(&mut self, origin: ModuleId) -> ModuleId {
        *self.by_origin.entry(origin).or_insert_with(|| {
            self.origins.push(Some(origin));
            self.modules.push(self.shelves.modules[origin].clone())
        })
    }

    fn add_copied_imports(&mut self, id: ModuleId, origin: ModuleId) {
        let shelves = self.shelves;
        shelves.modules[origin].imported().for_each(|imported| _ = self.add_copy(imported));
        for import in self.modules[id].imported_mut() {
            *import = self.by_origin[import];
        }
    }

    fn add_imports(&mut self, id: ModuleId) {
        for found in find_listed(&self.modules[id], self.loader) {
            let found = found.map(|source| self.add(source));
            self.modules[id].listed_imports.push(Import::unwritten(found));
        }
        let (importer, file) = (self.modules[id].path.clone(), self.modules[id].file.clone());
        for (offset, item) in file.unusual_items() {
            let Some(&ItemKind::Import { path, optional }) =
                item.declarations.first().map(|declaration| &declaration.kind)
            else {
                continue;
            };
            let is_repl_command = item.spelling(item.declarations[0].span).starts_with(':');
            let found = find(importer.as_deref(), item.spelling(path), is_repl_command, self.loader)
                .map(|source| self.add(source));
            let import = Import { is_optional: optional, is_repl_command, span: path.shifted(offset), found };
            self.modules[id].imports.push(import);
        }
    }
}

/// The modules of a resolution, as yet without their entities. Those that `shelves` has are copied from there.
pub(super) fn load_modules(
    root: Source,
    loader: &dyn Loader,
    shelves: &Shelves,
) -> (IndexVec<ModuleId, Module>, Origins) {
    let (by_path, by_origin) = Default::default();
    let mut loading =
        Loading { loader, shelves, modules: IndexVec::new(), origins: Origins::new(), by_path, by_origin };
    let mut next = loading.add(root);
    while let Some(&origin) = loading.origins.get(next) {
        match origin {
            Some(origin) => loading.add_copied_imports(next, origin),
            None => loading.add_imports(next),
        }
        next += 1;
    }
    let Loading { mut modules, mut origins, .. } = loading;
    mark_incomplete(&mut modules);
    let prelude = shelves.by_path.get(&None).copied();
    origins.push(prelude);
    modules.push(match prelude {
        Some(origin) => shelves.modules[origin].clone(),
        None => module(Source { path: None, file: PRELUDE.clone() }, None),
    });
    for id in modules.indices().filter(|&id| origins[id].is_none()) {
        yield_to_imported_names(id, &mut modules);
    }
    (modules, origins)
}

/// Marks the modules whose imports or settings fail, and all that lead to them.
fn mark_incomplete(modules: &mut IndexVec<ModuleId, Module>) {
    let is_faulty =
        |module: &Module| module.has_failed_import() || module.settings_file.as_ref().is_some_and(|it| it.is_faulty());
    let mut pending: Vec<ModuleId> = modules.indices().filter(|&id| is_faulty(&modules[id])).collect();
    if pending.is_empty() {
        return;
    }
    let mut importers: IndexVec<ModuleId, Vec<ModuleId>> = index_vec![Vec::new(); modules.len()];
    for (id, module) in modules.iter_enumerated() {
        module.imported().for_each(|imported| importers[imported].push(id));
    }
    while let Some(id) = pending.pop() {
        modules[id].is_incomplete = true;
        pending.append(&mut importers[id]);
    }
}

/// A spelling such as `fn x => e` holds only if no import defines its words either.
pub(super) fn yield_to_imported_names(id: ModuleId, modules: &mut IndexVec<ModuleId, Module>) {
    let imported = OnceLock::<FxHashSet<_>>::new();
    let gather = || visible_from(id, modules).iter().flat_map(|&other| modules[other].file.declared_names()).collect();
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

/// The other modules whose names `start` sees. A later import comes before an earlier one, a file before those that
/// it imports, and the prelude last.
///
/// What settings list comes last. Else it would get ahead of a file's first import by way of its second.
pub(super) fn visible_from(start: ModuleId, modules: &IndexVec<ModuleId, Module>) -> Vec<ModuleId> {
    let mut seen: IndexVec<ModuleId, bool> = index_vec![false; modules.len()];
    let (mut reached, mut pending, mut listed) = (Vec::new(), vec![start], VecDeque::new());
    while let Some(id) = pending.pop().or_else(|| listed.pop_front()) {
        if !std::mem::replace(&mut seen[id], true) {
            reached.push(id);
            pending.extend(modules[id].imports.iter().filter_map(|import| import.found.as_ref().ok()));
            listed.extend(modules[id].listed_imports.iter().rev().filter_map(|import| import.found.as_ref().ok()));
        }
    }
    reached.into_iter().chain([modules.last_idx()]).filter(|&id| id != start).collect()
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
