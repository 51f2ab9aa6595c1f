//! What a line would mean at the end of the root file. The cost is that of the line alone.

use super::free::is_free_variable;
use super::letters::Letters;
use super::lower::{Bindable, Context, lower_at_end};
use super::{ROOT, Resolution};
use crate::syntax::{Declaration, ItemKind};
use crate::term::{Definition, Group, Member, Use};

impl Resolution {
    /// `None` unless it is one check, free of errors, that leaves the reading of the file as it is.
    pub fn read_at_end(&self, line: &str) -> Option<Definition> {
        let is_defined = |name: &str| self.meaning_at_end(ROOT, name).is_some();
        let item = self.root().file.read_line(line, &is_defined).filter(|item| item.fault.is_none())?;
        let [check @ Declaration { kind: ItemKind::Check { .. }, .. }] = &item.declarations[..] else { return None };
        let read = |letters: Letters| {
            let context = Context { resolution: self, letters, bindable: &Bindable::default() };
            let lowered = Some(lower_at_end(&item, check, context))
                .filter(|lowered| lowered.errors.iter().all(|error| is_free_variable(&item, error)))?;
            let mut uses = Vec::new();
            for &mention in &lowered.uses {
                let mention = lowered.mention(mention);
                let used = self.answer_at_end(&mention.name, mention.query)?;
                uses.push(Use::Other(self.entities[used].definition.clone()?));
            }
            Some(Group::new(vec![Member { label: 0, body: lowered.body, uses }]).member(0))
        };
        if self.root().file.pragmas.letters {
            return read(Letters::Declared);
        }
        let plain = read(Letters::No)?;
        // A line that one-letter variables would change counts against inferring them.
        if self.root().inferred_letters.is_some() && read(Letters::Inferred)?.fingerprint() != plain.fingerprint() {
            return None;
        }
        Some(plain)
    }
}
