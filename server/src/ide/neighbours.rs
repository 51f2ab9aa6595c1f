//! The files beside this one that define the names that it lacks.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::resolve::{EXTENSIONS, Loader, NameError};
use crate::workspace::{Files, Snapshot};

/// The search runs after each edit that leaves a name unbound, so it reads only so much.
const MOST_ENTRIES: usize = 2000;
const MOST_BYTES: u64 = 1 << 20;
const MOST_NAMES: usize = 64;

pub(super) struct Neighbour {
    pub file_name: String,
    names: BTreeSet<String>,
}

impl Neighbour {
    pub fn import_line(&self) -> String {
        format!("import \"{}\"", self.file_name)
    }
}

/// Those that supply the most names come first.
pub(super) struct Neighbours(Vec<Neighbour>);

impl Neighbours {
    pub fn of(snapshot: &Snapshot) -> Neighbours {
        let mut missing = BTreeSet::new();
        for entity in snapshot.unusual_entities().map(|id| snapshot.entity(id)) {
            let unbound = entity.lowered.errors.iter().filter(|(_, error)| *error == NameError::Unbound);
            missing.extend(
                unbound.map(|&(span, _)| entity.item.name(span)).take(MOST_NAMES.saturating_sub(missing.len())),
            );
        }
        let mut found = Vec::new();
        for path in snapshot.resolution.root().path.as_deref().map(files_beside).unwrap_or_default() {
            let Some(file_name) = path.file_name().and_then(|name| name.to_str()) else { continue };
            let bytes = std::fs::read(&path).unwrap_or_default();
            let text = String::from_utf8_lossy(&bytes);
            if file_name.contains(['"', '\n', '\r', '`']) || !missing.iter().any(|name| may_define(&text, name)) {
                continue;
            }
            let Ok(source) = Files::default().load(&path) else { continue };
            let declared = source.file.declared_names();
            let names =
                missing.iter().filter(|name| declared.contains(&***name)).map(|name| name.to_string()).collect();
            found.push(Neighbour { file_name: file_name.into(), names });
        }
        found.sort_by_key(|neighbour| std::cmp::Reverse(neighbour.names.len()));
        Neighbours(found)
    }

    pub fn defining(&self, name: &str) -> Option<&Neighbour> {
        self.0.iter().find(|neighbour| neighbour.names.contains(name))
    }
}

/// A quick look that spares most files their parsing: the name stands whole where a definition could start.
fn may_define(text: &str, name: &str) -> bool {
    text.match_indices(name).any(|(at, _)| {
        let before = text[..at].trim_end_matches([' ', '\t', '\u{feff}']);
        let starts = ["\n", "\r", ";", "}", "*/", "let", "rec", "def", "fun", "val", "define"];
        (before.is_empty() || starts.iter().any(|start| before.ends_with(start)))
            && !text[at + name.len()..].starts_with(|next: char| next.is_ascii_alphanumeric())
    })
}

/// In the order of their names.
fn files_beside(own: &Path) -> Vec<PathBuf> {
    let entries = own.parent().and_then(|folder| std::fs::read_dir(folder).ok()).into_iter().flatten();
    let is_program = |path: &PathBuf| {
        path.extension().is_some_and(|extension| {
            Some(extension) == own.extension() || EXTENSIONS.iter().any(|known| extension == *known)
        })
    };
    let mut paths: Vec<PathBuf> =
        entries.take(MOST_ENTRIES).flatten().map(|entry| entry.path()).filter(is_program).collect();
    paths.sort();
    let mut room = MOST_BYTES;
    paths.retain(|path| {
        let length = std::fs::metadata(path).ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
        let left = length.filter(|_| path != own).and_then(|length| room.checked_sub(length));
        room = left.unwrap_or(room);
        left.is_some()
    });
    paths
}
