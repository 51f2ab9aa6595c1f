//! What names mean in a file with the pragma `asks`, alone and together with a submission.
//!
//! ```text
//! -- descent: asks PLUS     the tests     PLUS m n = m SUCC n      a submission
//! ONE = λf x. f x                         SUCC n f x = f (n f x)
//! expect PLUS ONE ONE is 2                ONE = id
//! ```
//!
//! The tests see `PLUS` of the submission and nothing else of it, so their `ONE` stays their own. The submission sees
//! its own definitions first, and then all that the tests see. Without a submission `PLUS` is *awaited*.

use rustc_hash::FxHashSet;

use super::lowered::Query;
use super::{EntityId, ModuleId, Resolution, is_numeral};
use crate::syntax::normalised;

#[derive(Clone, Copy)]
pub(crate) struct Marking {
    pub tests: ModuleId,
    pub submission: ModuleId,
}

impl Resolution {
    pub fn is_asked(&self, module: ModuleId, name: &str) -> bool {
        self.modules[module].asks.iter().any(|asked| asked == name)
    }

    pub fn is_submitted(&self, id: EntityId) -> bool {
        self.marking.is_some_and(|marking| marking.submission == self.entities[id].module)
    }

    /// What a name means in a module where it would mean `plain` if it were not asked for.
    pub(super) fn if_asked(&self, module: ModuleId, name: &str, plain: Option<EntityId>) -> Option<EntityId> {
        if !self.is_asked(module, name) {
            return plain;
        }
        match self.marking {
            Some(Marking { tests, submission }) if module == tests => self.modules[submission].exported(name),
            Some(Marking { submission, .. }) if module == submission => plain.filter(|&id| self.is_submitted(id)),
            _ => plain.filter(|&id| !self.is_prelude(self.entities[id].module)),
        }
    }

    pub(super) fn meaning_in_marking(&self, asker: EntityId, name: &str, plain: Option<EntityId>) -> Option<EntityId> {
        let (entity, tests) = (&self.entities[asker], self.marking?.tests);
        // The teacher's own answers stay apart from the submission's, since numerals may be built from them.
        if entity.module == tests && entity.name().is_some_and(|own| self.is_asked(tests, &normalised(own))) {
            return plain;
        }
        // A reduction is about the teacher's terms, so there the names of the tests come first, the free ones too.
        if self.is_submitted(asker)
            && let Some(label) = entity.label()
        {
            let given = self.meaning_at_end(tests, name).filter(|&id| !self.is_prelude(self.entities[id].module));
            let is_free = |[of, constant]: &[Box<str>; 2]| **constant == *name && **of == *entity.item.name(label);
            if given.is_some() || is_numeral(name) || self.given_constants.iter().any(is_free) {
                return given;
            }
        }
        self.if_asked(entity.module, name, plain)
    }

    /// The module whose `numerals` hold in `module`.
    pub fn home_of_numerals(&self, module: ModuleId, is_reduction: bool) -> ModuleId {
        match self.marking {
            Some(Marking { tests, submission })
                if module == submission && (is_reduction || self.modules[module].numerals.is_none()) =>
            {
                tests
            }
            _ => module,
        }
    }

    /// Goes through `start` and all that it uses, up to the names that are asked for, which it returns.
    pub fn asked_names_under(&self, start: EntityId, mut visit: impl FnMut(EntityId)) -> Vec<&str> {
        let (mut names, mut pending, mut seen) = (Vec::new(), vec![start], FxHashSet::from_iter([start]));
        while let Some(id) = pending.pop() {
            visit(id);
            let entity = &self.entities[id];
            let claimed = entity.lowered.claimed.iter().flat_map(|claimed| &claimed.terms);
            let used: FxHashSet<&u32> = claimed.flat_map(|term| &term.uses).chain(&entity.lowered.uses).collect();
            for (mention, index) in entity.lowered.mentions.iter().zip(0..) {
                let is_a_use = !matches!(mention.query, Query::Earlier | Query::NumeralPart(_));
                if is_a_use && self.is_asked(entity.module, &mention.name) {
                    if !names.contains(&&*mention.name) {
                        names.push(&mention.name);
                    }
                } else if let Some(target) = entity.target(index).filter(|&it| used.contains(&index) && seen.insert(it))
                {
                    pending.push(target);
                }
            }
        }
        names
    }

    /// A name that keeps `id` from being checked until a submission defines it.
    pub fn awaited_by(&self, id: EntityId) -> Option<&str> {
        let entity = &self.entities[id];
        if self.marking.is_some() || self.modules.iter().all(|module| module.asks.is_empty()) {
            return None;
        }
        // An answer of the file's own may in turn use a name that is awaited.
        let mut names = self.asked_names_under(id, |_| {});
        let mut next = 0;
        while let Some(&name) = names.get(next) {
            let Some(answer) = self.meaning_at_end(entity.module, name) else { return Some(name) };
            for further in self.asked_names_under(answer, |_| {}) {
                if !names.contains(&further) {
                    names.push(further);
                }
            }
            next += 1;
        }
        None
    }
}
