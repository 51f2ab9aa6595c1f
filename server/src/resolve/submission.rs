//! Resolves a teacher's file together with one submission. `asked` has the rules of scope.
//!
//! No file is read for it. The submission's imports and its `descent.toml` have no effect.

use std::sync::Arc;

use index_vec::IndexVec;

use super::imports::{module, yield_to_imported_names};
use super::{EntityRange, Import, Marking, Module, ModuleId, ROOT, Resolution, Source};
use crate::syntax::File;

/// Which of the two files is the root: the one whose claims can be ruled on, and whose diagnostics can be worded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Tests,
    Submission,
}

impl Resolution {
    /// A submission has the numerals of its tests, unless those are built in and forbidden.
    pub fn lets_submissions_choose_numerals(&self) -> bool {
        self.root().file.pragmas.forbids.builtins && !self.has_own_numerals(ROOT)
    }

    /// `self` is that of the tests alone.
    pub fn with_submission(&self, file: Arc<File>, root: Side) -> Resolution {
        let mut submitted = module(Source { path: None, file }, None);
        submitted.asks = self.root().asks.clone();
        submitted.numerals.take_if(|_| !self.lets_submissions_choose_numerals());
        submitted.listed_imports.push(Import::unwritten(Ok(ROOT)));

        // The submission takes the place before the prelude, which must stay last, and may then swap with the root.
        let (place, mut marking) =
            (self.modules.last_idx(), Marking { tests: ROOT, submission: self.modules.last_idx() });
        let mut modules: IndexVec<ModuleId, Module> = self.modules.iter().map(Module::unresolved).collect();
        modules.insert(place, submitted);
        if root == Side::Submission {
            modules.swap(ROOT, place);
            marking = Marking { tests: place, submission: ROOT };
        }
        for module in &mut modules {
            for id in module.imported_mut() {
                if *id == ROOT {
                    *id = marking.tests;
                }
            }
        }
        yield_to_imported_names(marking.submission, &mut modules);

        let mut resolution =
            Resolution { marking: Some(marking), given_constants: self.constants_of_reductions(), ..self.clone() };
        resolution.update_to(modules);
        resolution
    }

    fn constants_of_reductions(&self) -> Vec<[Box<str>; 2]> {
        let mut found = Vec::new();
        for entity in self.entities_of(ROOT) {
            let (Some(label), Some(claimed)) = (entity.label(), &entity.lowered.claimed) else { continue };
            let constants = claimed.terms.iter().flat_map(|term| &term.constants).chain(&claimed.constants);
            found.extend(constants.map(|(_, name)| [entity.item.name(label).into(), name.clone()]));
        }
        found
    }
}

impl Module {
    /// As it was when it had just been loaded.
    fn unresolved(&self) -> Module {
        let entities = EntityRange::new(0, 0);
        Module { entities, names: Arc::default(), ..self.copy() }
    }
}
