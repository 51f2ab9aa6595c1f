//! The files beside this one that define the names that it lacks.

use std::collections::BTreeSet;

use crate::resolve::NameError;
use crate::workspace::Snapshot;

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
        let own = snapshot.resolution.root().path.as_deref();
        let Some((folder, own)) = own.and_then(|own| own.parent().zip(own.file_name())) else {
            return Neighbours(Vec::new());
        };
        let (folder, mut found) = (snapshot.folders.clone().unwrap_or_default().get(folder), Vec::new());
        for file in folder.programs_beside(own) {
            let names: BTreeSet<String> =
                missing.iter().filter(|name| file.defines(name)).map(|name| name.to_string()).collect();
            if !names.is_empty()
                && let Some(file_name) = file.name.to_str().filter(|name| !name.contains(['"', '\n', '\r', '`']))
            {
                found.push(Neighbour { file_name: file_name.into(), names });
            }
        }
        found.sort_by_key(|neighbour| std::cmp::Reverse(neighbour.names.len()));
        Neighbours(found)
    }

    pub fn defining(&self, name: &str) -> Option<&Neighbour> {
        self.0.iter().find(|neighbour| neighbour.names.contains(name))
    }
}
