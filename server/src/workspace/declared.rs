//! Which checks declare the inputs of which definitions.

use rustc_hash::FxHashMap;

use crate::prove::{Inputs, Options};
use crate::resolve::{EntityId, Resolution};
use crate::symbolic::written_arguments;
use crate::term::Rules;

#[derive(Default)]
pub(super) struct Declared {
    /// For each definition whose own file declares its inputs. It stands itself in place of a check that it completes.
    deciders: FxHashMap<EntityId, Vec<EntityId>>,
    /// For a definition, the first of those checks that gives it too few arguments.
    completed: FxHashMap<EntityId, EntityId>,
}

impl Declared {
    pub fn new(resolution: &Resolution, options: Options) -> Declared {
        let may_complete = (options.inputs, options.rules) == (Inputs::Inferred, Rules::All);
        let mut declared = Declared::default();
        for check in resolution.modules.indices().flat_map(|module| resolution.unusual_entities(module)) {
            let Some(subject) = resolution.declared_subject(check) else { continue };
            if resolution.entities[subject].module != resolution.entities[check].module {
                continue;
            }
            let mut decider = check;
            if may_complete && !declared.completed.contains_key(&subject) && is_short(resolution, check, subject) {
                declared.completed.insert(subject, check);
                decider = subject;
            }
            declared.deciders.entry(subject).or_default().push(decider);
        }
        declared
    }

    pub fn deciders(&self, definition: EntityId) -> Option<&[EntityId]> {
        self.deciders.get(&definition).map(Vec::as_slice)
    }

    pub fn all_completed(&self) -> impl Iterator<Item = EntityId> {
        self.completed.keys().copied()
    }

    pub fn completed(&self, definition: EntityId) -> Option<EntityId> {
        self.completed.get(&definition).copied()
    }
}

pub(super) fn is_short(resolution: &Resolution, check: EntityId, subject: EntityId) -> bool {
    let [Some(check), Some(subject)] = [check, subject].map(|id| resolution.entities[id].definition.as_ref()) else {
        return false;
    };
    let given = check.body().root().map_or(0, |root| check.body().spine(root).1.len());
    given < written_arguments(subject)
}
