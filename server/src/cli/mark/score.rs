//! Puts one submission to each test.

use std::cell::OnceCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::definitions::{Obstacle, obstacle, place};
use super::exercise::{Exercise, Test};
use super::reductions;
use super::submissions::Submission;
use crate::claims::{Evaluation, Ruling};
use crate::config::{Sources, strategy_name};
use crate::explain::{Location, Naming, Standing, failed_expectation, standing, stuck_reason, stuck_summary, title};
use crate::ide::{Code, Diagnostic, Severity, diagnostics};
use crate::resolve::{EntityId, ROOT, Side};
use crate::syntax::File;
use crate::workspace::{Cache, Snapshot};

/// The error says why the test fails. Unless reasons were asked for, it may be empty.
pub(super) type TestResult = Result<(), String>;

pub(super) struct Score {
    pub path: String,
    /// Why it fails every test, as the end of a sentence about it.
    pub refusal: Option<String>,
    /// One for each test.
    pub results: Vec<TestResult>,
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
        let file = submission.read(exercise)?;
        let notes = notes(exercise, &file);
        Ok((Scorer::new(exercise, file, explains).results(), notes))
    });
    match catch_unwind(work)
        .unwrap_or_else(|_| Err("could not be marked. This is a bug in Descent; please report it".into()))
    {
        Ok((results, notes)) => Score { path, refusal: None, results, notes },
        Err(cause) => {
            let results = vec![Err(format!("the submission {cause}")); exercise.tests.len()];
            Score { path, refusal: Some(cause), results, notes: Vec::new() }
        }
    }
}

fn notes(exercise: &Exercise, file: &File) -> Vec<String> {
    let (said, order, mut notes) =
        (Sources::default().settings_for(file, None), exercise.snapshot.options.order, Vec::new());
    if let Some(own) = said.order.filter(|&own| own != order) {
        let (own, order) = (strategy_name(own), strategy_name(order));
        notes.push(format!("the pragma `{own}` does not count: the order of the tests is `{order}`"));
    }
    if said.numerals.is_some()
        && said.numerals != exercise.root().numerals
        && !exercise.snapshot.resolution.lets_submissions_choose_numerals()
    {
        notes.push("the pragma `numerals` does not count: the numerals are those of the tests".into());
    }
    notes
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
                None => self.expectation(test.id_in(&self.tests.resolution)),
            }
        };
        self.exercise.tests.iter().map(result).collect()
    }

    /// It must hold, and to be stuck is not to terminate.
    fn expectation(&self, id: EntityId) -> TestResult {
        let snapshot = &self.tests;
        snapshot.settle_expectation(id, &self.cache);
        if standing(snapshot, id) != Some(Standing::Holds) {
            return Err(self.reason(|| match failed_expectation(snapshot, id) {
                Some(objection) => objection.message(),
                None => "it cannot be decided".into(),
            }));
        }
        match snapshot.ruling(id).flatten() {
            Some(&Ruling::Expectation(Evaluation::Stuck(inspector, found))) => {
                Err(format!("`{}` is stuck: {}", title(snapshot.entity(id)), stuck_reason(inspector, found)))
            }
            Some(Ruling::Expectation(Evaluation::Terminates(None))) => match snapshot.stuck_member(id, &self.cache) {
                Some(stuck) => Err(self.reason(|| stuck_summary(Naming { snapshot, subject: id }, &stuck))),
                None => Ok(()),
            },
            _ => Ok(()),
        }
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
                    None => format!("the submission does not define `{name}`{}", self.possible_cause()),
                }
            }
            Obstacle::Broken(id) => {
                let entity = snapshot.entity(id);
                let item = entity.offset..=entity.offset + entity.item.text.len() as u32;
                let is_its_own = |error: &&Diagnostic| {
                    entity.span().touches(error.span.start)
                        || (entity.item.fault.is_some() && item.contains(&error.span.start))
                };
                let name = entity.label().map_or_else(|| title(entity), |label| entity.item.spelling(label).into());
                match self.errors().iter().find(is_its_own).filter(|_| snapshot.resolution.is_submitted(id)) {
                    Some(error) => format!("`{name}` has an error {}", self.error_in_words(error)),
                    None => format!("`{name}`, {}, has an error", place(snapshot, Location::of(entity))),
                }
            }
        })
    }

    /// For something that is missing: a syntax error may have hidden it.
    pub fn possible_cause(&self) -> String {
        if self.file.unusual_items().all(|(_, item)| item.fault.is_none()) {
            return String::new();
        }
        let error = self.errors().iter().find(|error| error.code != Code::Unbound);
        error.map(|error| format!(". It has an error {}", self.error_in_words(error))).unwrap_or_default()
    }

    /// Those of syntax and of names.
    fn errors(&self) -> &[Diagnostic] {
        let is_wanted = |found: &Diagnostic| found.severity == Severity::Error && found.subject.is_none();
        self.errors.get_or_init(|| diagnostics(self.own()).into_iter().filter(is_wanted).collect())
    }

    fn error_in_words(&self, error: &Diagnostic) -> String {
        format!("{}: {}", place(self.own(), Location { module: ROOT, span: error.span }), error.message())
    }
}
