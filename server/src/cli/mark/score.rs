//! Puts one submission to each test.

use std::cell::OnceCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::definitions::{Obstacle, obstacle, place};
use super::exercise::{Exercise, Test};
use super::notes::notes;
use super::reductions;
use super::submissions::Submission;
use crate::claims::{Evaluation, Ruling};
use crate::explain::{Location, Naming, Standing, failed_expectation, standing, stuck_reason, stuck_summary, title};
use crate::ide::{Diagnostic, Severity, diagnostics};
use crate::resolve::{EntityId, ROOT, Side};
use crate::syntax::{File, Item, Span};
use crate::workspace::{Cache, Snapshot};

/// The error says why the test fails. Unless reasons were asked for, it may be empty.
pub(super) type TestResult = Result<(), String>;

pub(super) struct Score {
    pub path: String,
    /// Why it fails every test, as the end of a sentence about it.
    pub refusal: Option<String>,
    /// One for each test.
    pub results: Vec<TestResult>,
    /// Why a teacher may want to look at a pass, as the end of a sentence about the submission.
    pub caveat: Option<String>,
    /// On what the file says that does not count.
    pub notes: Vec<String>,
}

impl Score {
    pub fn passed(&self) -> usize {
        self.results.iter().filter(|result| result.is_ok()).count()
    }

    pub fn is_full(&self) -> bool {
        self.passed() == self.results.len()
    }
}

pub(super) fn score(exercise: &Exercise, submission: &Submission, explains: bool) -> Score {
    let path = submission.path.display().to_string();
    let work = AssertUnwindSafe(|| {
        let scorer = Scorer::new(exercise, submission.read(exercise)?, explains);
        let results = scorer.results();
        let caveat = reductions::caveat(&scorer, &exercise.tests, &results);
        let needs_notes = explains && results.iter().any(Result::is_err);
        let notes = if needs_notes { notes(&scorer.tests, &submission.path) } else { Vec::new() };
        Ok(Score { path: path.clone(), refusal: None, results, caveat, notes })
    });
    let failure = |_| Err("could not be marked. This is a bug in Descent; please report it".to_owned());
    catch_unwind(work).unwrap_or_else(failure).unwrap_or_else(|cause| {
        let results = vec![Err(format!("the submission {cause}")); exercise.tests.len()];
        Score { path, refusal: Some(cause), results, caveat: None, notes: Vec::new() }
    })
}

pub(super) struct Scorer<'a> {
    exercise: &'a Exercise,
    file: Arc<File>,
    explains: bool,
    pub cache: Cache,
    /// The two files with the tests at the root.
    tests: Snapshot,
    /// The same with the submission at the root, for its reductions and its errors.
    own: OnceCell<Snapshot>,
    errors: OnceCell<Vec<Diagnostic>>,
}

impl<'a> Scorer<'a> {
    fn new(exercise: &'a Exercise, file: Arc<File>, explains: bool) -> Self {
        let cache = Cache::for_marks();
        let tests = exercise.snapshot.with_submission(file.clone(), Side::Tests, &cache);
        Scorer { exercise, file, explains, cache, tests, own: OnceCell::new(), errors: OnceCell::new() }
    }

    pub fn own(&self) -> &Snapshot {
        self.own
            .get_or_init(|| self.exercise.snapshot.with_submission(self.file.clone(), Side::Submission, &self.cache))
    }

    fn results(&self) -> Vec<TestResult> {
        let mut obstacles = FxHashMap::<&str, Option<String>>::default();
        let result = |test: &'a Test| {
            for name in &test.needs {
                let find = || obstacle(&self.tests, name).map(|obstacle| self.in_words(&self.tests, obstacle));
                if let Some(reason) = obstacles.entry(name).or_insert_with(find) {
                    return Err(reason.clone());
                }
            }
            match &test.label {
                Some(label) => reductions::result(self, test, label),
                None => self.remembered(test.id_in(&self.tests.resolution)),
            }
        };
        self.exercise.tests.iter().map(result).collect()
    }

    /// A failure is not remembered, since its reason is in the words of one file.
    fn remembered(&self, id: EntityId) -> TestResult {
        let key = self.tests.case_key(id);
        if key.is_some_and(|key| self.exercise.passes.contains(&key)) {
            return Ok(());
        }
        self.expectation(id)?;
        if let Some(key) = key {
            self.exercise.passes.insert(key);
        }
        Ok(())
    }

    /// It must hold, and to be stuck is not to terminate.
    fn expectation(&self, id: EntityId) -> TestResult {
        let snapshot = &self.tests;
        snapshot.settle_expectation(id, &self.cache);
        match snapshot.ruling(id).flatten() {
            Some(&Ruling::Expectation(Evaluation::Stuck(inspector, found))) => {
                return Err(format!("`{}` is stuck: {}", title(snapshot.entity(id)), stuck_reason(inspector, found)));
            }
            Some(Ruling::Expectation(Evaluation::Terminates(None))) => {
                if let Some(stuck) = snapshot.stuck_member(id, &self.cache) {
                    return Err(self.reason(|| stuck_summary(Naming { snapshot, subject: id }, &stuck)));
                }
            }
            _ => {}
        }
        if standing(snapshot, id) == Some(Standing::Holds) {
            return Ok(());
        }
        Err(self.reason(|| match failed_expectation(snapshot, id) {
            Some(objection) => objection.message(),
            None => "it cannot be decided".into(),
        }))
    }

    /// To word a reason may cost more than the test.
    pub fn reason(&self, word: impl FnOnce() -> String) -> String {
        if self.explains { word() } else { String::new() }
    }

    /// `snapshot` is the one in which the obstacle was found.
    pub fn in_words(&self, snapshot: &Snapshot, obstacle: Obstacle) -> String {
        self.reason(|| match obstacle {
            Obstacle::NotAllowed(reason) => reason,
            Obstacle::Missing(name) => {
                let similar =
                    self.file.declared_names().into_iter().filter(|it| it.to_lowercase() == name.to_lowercase()).min();
                match similar {
                    Some(similar) => format!("the submission does not define `{name}`, but `{similar}`"),
                    None => format!("the submission does not define `{name}`{}", self.possible_cause(&name)),
                }
            }
            Obstacle::Broken(id) => {
                let entity = snapshot.entity(id);
                let name = entity.label().map_or_else(|| title(entity), |label| entity.item.spelling(label).into());
                let span = entity.item.fault.as_ref().map_or(entity.span(), |fault| fault.span.shifted(entity.offset));
                match snapshot.resolution.is_submitted(id).then(|| self.error_within(span)).flatten() {
                    Some(error) => format!("`{name}` has an error {error}"),
                    None => format!("`{name}`, {}, has an error", place(snapshot, Location::of(entity))),
                }
            }
        })
    }

    /// For a name that is missing: a broken item in which it stands may have been meant to define it.
    pub fn possible_cause(&self, name: &str) -> String {
        let has_name = |item: &Item| item.code().any(|token| item.name(token.span) == name);
        let Some((offset, item)) = self.file.unusual_items().find(|(_, item)| item.fault.is_some() && has_name(item))
        else {
            return String::new();
        };
        let error = self.error_within(Span::new(0, item.text.len()).shifted(offset));
        error.map(|error| format!(". It has an error {error}")).unwrap_or_default()
    }

    /// The first of syntax or of names in this part of the submission, with its line.
    fn error_within(&self, span: Span) -> Option<String> {
        let is_wanted = |found: &Diagnostic| found.severity == Severity::Error && found.subject.is_none();
        let errors = self.errors.get_or_init(|| diagnostics(self.own()).into_iter().filter(is_wanted).collect());
        let error = errors.iter().find(|error| span.touches(error.span.start))?;
        Some(format!("{}: {}", place(self.own(), Location { module: ROOT, span: error.span }), error.message()))
    }
}
