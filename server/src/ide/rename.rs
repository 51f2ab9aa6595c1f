//! Renaming across files. It is refused if any name would come to mean something else.

use std::sync::Arc;

use super::navigation::{Symbol, counterpart, declaration, references, symbol_at};
use super::{TextEdit, apply_edits};
use crate::explain::{Location, title};
use crate::resolve::{Entity, Loader, ModuleId, ROOT, Resolution, Source, resolve};
use crate::syntax::{File, Span, is_name};
use crate::workspace::{Overlay, Snapshot};

/// The name at `offset`, if it can be renamed.
pub(crate) fn prepare_rename(snapshot: &Snapshot, offset: u32) -> Result<(Span, Symbol), String> {
    let (span, symbol) = symbol_at(snapshot, offset).ok_or("There is no defined name here to rename.")?;
    let name = &snapshot.text(ROOT)[span.range()];
    match (symbol, declaration(snapshot, symbol)) {
        (Symbol::Parameter(..), _) => {
            Err(format!("`{name}` is bound wherever this grammar is used, so it cannot be renamed here."))
        }
        (_, None) => Err(format!("`{name}` is built in, and cannot be renamed.")),
        (_, Some(location)) if snapshot.resolution.is_prelude(location.module) => {
            Err(format!("`{name}` is part of the prelude, and cannot be renamed."))
        }
        _ => Ok((span, symbol)),
    }
}

/// Every place that names the symbol, each with the index of the snapshot in `project` that it counts in.
/// The first snapshot is the one that `symbol` belongs to.
pub(crate) fn project_references(project: &[Arc<Snapshot>], symbol: Symbol) -> Vec<(usize, Location, bool)> {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut found = Vec::new();
    for (index, snapshot) in project.iter().enumerate() {
        let Some(symbol) = counterpart(&project[0], symbol, snapshot) else { continue };
        for (location, defines) in references(snapshot, symbol, None) {
            let module = &snapshot.resolution.modules[location.module];
            let unnamed = (module.path.is_none() && location.module == ROOT).then_some(index);
            found.extend(seen.insert((&module.path, unnamed, location.span)).then_some((index, location, defines)));
        }
    }
    found
}

/// The edits of one file, which is a module of one of the project's snapshots.
pub(crate) struct FileEdits {
    pub snapshot: usize,
    pub module: ModuleId,
    pub edits: Vec<TextEdit>,
}

pub(crate) fn rename(
    project: &[Arc<Snapshot>],
    offset: u32,
    new_name: &str,
    loader: &dyn Loader,
) -> Result<Vec<FileEdits>, String> {
    let (_, symbol) = prepare_rename(&project[0], offset)?;
    if !is_name(new_name) {
        return Err(format!("`{new_name}` is not a name."));
    }
    let mut files: Vec<FileEdits> = Vec::new();
    for (snapshot, Location { module, span }, _) in project_references(project, symbol) {
        let edit = TextEdit { span, text: new_name.into() };
        match files.last_mut().filter(|file| (file.snapshot, file.module) == (snapshot, module)) {
            Some(file) => file.edits.push(edit),
            None => files.push(FileEdits { snapshot, module, edits: vec![edit] }),
        }
    }
    let edited = |file: &FileEdits| {
        let module = &project[file.snapshot].resolution.modules[file.module];
        Source {
            path: module.path.clone(),
            file: Arc::new(File::parse(apply_edits(&module.file.text, &file.edits).into())),
        }
    };
    let changed: Vec<Source> = files.iter().map(edited).collect();
    for (index, snapshot) in
        project.iter().enumerate().filter(|(_, snapshot)| counterpart(&project[0], symbol, snapshot).is_some())
    {
        let root = snapshot.resolution.root();
        let is_root = |&(file, source): &(&FileEdits, &Source)| {
            source.path == root.path && (root.path.is_some() || file.snapshot == index)
        };
        let source = files
            .iter()
            .zip(&changed)
            .find(is_root)
            .map_or_else(|| Source { path: root.path.clone(), file: root.file.clone() }, |(_, source)| source.clone());
        if let Some(clash) =
            first_change(&snapshot.resolution, &resolve(source, &Overlay { changed: &changed, rest: loader }, None))
        {
            return Err(format!(
                "Renaming to `{new_name}` is refused: {clash}. Choose a name that is not in use there."
            ));
        }
    }
    Ok(files)
}

fn claim_the_same(before: &Entity, after: &Entity) -> bool {
    let bodies = |entity: &Entity| {
        let terms = entity.lowered.claimed.iter().flat_map(|claimed| &claimed.terms);
        terms.map(|term| term.body.clone()).collect::<Vec<_>>()
    };
    bodies(before) == bodies(after) && before.claimed_uses().eq(after.claimed_uses())
}

fn first_change(before: &Resolution, after: &Resolution) -> Option<String> {
    if before.entities.len() != after.entities.len() {
        return Some("the file would be read differently".into());
    }
    let differs = |(before, after): &(&Entity, &Entity)| {
        before.lowered.body != after.lowered.body
            || !before.uses().eq(after.uses())
            || !claim_the_same(before, after)
            || before.item.fault.is_some() != after.item.fault.is_some()
    };
    if let Some((entity, _)) = before.entities.iter().zip(&after.entities).find(differs) {
        return Some(format!("it would capture a name, or be captured, in `{}`", title(entity)));
    }
    let duplicates =
        |resolution: &Resolution| resolution.modules.iter().map(|module| module.duplicates().len()).sum::<usize>();
    (duplicates(after) > duplicates(before)).then(|| "that name is already defined".into())
}
