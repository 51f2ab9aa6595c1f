//! What values are called in one version of a file. It is worked out when a value is first shown.

use rustc_hash::FxHashSet;

use super::scope::is_shadowed;
use super::{Cache, Snapshot};
use crate::prove::expected_result;
use crate::resolve::ROOT;
use crate::term::{Constructor, Definition, Expectations, Fingerprint, Vocabulary};

pub(super) struct Words {
    vocabulary: Vocabulary,
    /// For the shapes of results, which no verdict needs.
    cache: Cache,
}

impl Snapshot {
    pub fn vocabulary(&self) -> &Vocabulary {
        &self.words().vocabulary
    }

    /// Spares the vocabulary the search for the families, if `cache` has them from another version.
    pub fn find_families(&self, cache: &Cache) {
        self.families(cache);
    }

    /// What `function` gives for so many arguments, as far as its shape shows.
    pub fn expected_result(&self, function: &Definition, arguments: usize) -> Expectations {
        let cache = &self.words().cache;
        expected_result(function, arguments, &self.options, &cache.session(self.options, &|| self.families(cache)))
    }

    fn words(&self) -> &Words {
        self.words.get_or_init(|| {
            let (cache, hidden) = (Cache::default(), self.hidden_definitions());
            let mut vocabulary = self.families(&cache).vocabulary(|name| !hidden.contains(&name.fingerprint()));
            let meaning = |name: &str| self.entity(self.resolution.meaning_at_end(ROOT, name)?).definition.as_ref();
            let constructor = |name: &str, fields: usize| -> Option<Constructor> {
                let meant = meaning(name)?.fingerprint();
                vocabulary.constructors().find(|it| it.fingerprint() == meant && it.fields == fields).cloned()
            };
            vocabulary.list = constructor("nil", 0).zip(constructor("cons", 2)).map(Into::into);
            let own_true = vocabulary.booleans[1].as_ref().map(Definition::fingerprint);
            vocabulary.has_true = meaning("true").is_none_or(|meant| Some(meant.fingerprint()) == own_true);
            let numerals = self.resolution.root().numerals.as_ref();
            vocabulary.successor = numerals.and_then(|[_, successor]| meaning(successor)).map(Definition::fingerprint);
            Box::new(Words { vocabulary: Vocabulary { hidden, ..vocabulary }, cache })
        })
    }

    /// A file may define a name again just as it was, and that hides nothing.
    fn hidden_definitions(&self) -> FxHashSet<Fingerprint> {
        let fingerprint_of = |id| self.entity(id).definition.as_ref().map(Definition::fingerprint);
        let mut hidden = FxHashSet::default();
        for id in self.resolution.entities_that_may_be_hidden().filter(|&id| is_shadowed(&self.resolution, id)) {
            let meant = self.entity(id).name().and_then(|name| self.resolution.meaning_at_end(ROOT, name));
            hidden.extend(fingerprint_of(id).filter(|&own| meant.and_then(fingerprint_of) != Some(own)));
        }
        hidden
    }
}
