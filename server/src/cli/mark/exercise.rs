//! The teacher's file: its tests, and the faults that keep it from being used.

use std::path::Path;

use dashmap::DashSet;

use crate::cli::input::Loaded;
use crate::cli::{Status, complain, render, tell};
use crate::config::Settings;
use crate::explain::{one_line, title};
use crate::ide::{Code, Diagnostic, Severity};
use crate::resolve::{Entity, EntityId, Module, NameError, ROOT, Resolution};
use crate::workspace::{CaseKey, Files, Snapshot};

const MOST_FAULTS: usize = 20;

pub(super) struct Exercise {
    /// As it was given.
    pub path: String,
    /// Of the file alone. Nothing in it is analysed.
    pub snapshot: Snapshot,
    pub tests: Vec<Test>,
    /// The cases that some submission has passed. Many students give the same answer but for its bound names.
    pub passes: DashSet<CaseKey>,
}

pub(super) struct Test {
    /// The whole of an expectation, or `eval` and the label of a reduction.
    pub text: String,
    pub line: u32,
    /// That of a reduction.
    pub label: Option<String>,
    /// The asked names that it uses, by itself or through the teacher's definitions.
    pub needs: Vec<String>,
    /// Among the entities of the teacher's file.
    position: usize,
}

impl Test {
    /// Its entity in a resolution with a submission.
    pub fn id_in(&self, resolution: &Resolution) -> EntityId {
        resolution.modules[resolution.marking.map_or(ROOT, |marking| marking.tests)].entities.start + self.position
    }
}

impl Exercise {
    /// It tells of any fault.
    pub fn load(path: &Path, flags: Settings) -> Result<Exercise, Status> {
        let Loaded { path, snapshot, .. } = Loaded::readable(path, flags, &Files::for_command())?;
        let faults: Vec<Diagnostic> = crate::ide::diagnostics(&snapshot).into_iter().filter(is_fault).collect();
        for fault in faults.iter().take(MOST_FAULTS) {
            tell(&render::diagnostic(&snapshot, &path, fault, render::stderr_has_colour()));
        }
        if !faults.is_empty() {
            return Err(complain(&format!("`{path}` must be mended before it can mark anything")));
        }
        let tests = tests_of(&snapshot).map_err(|fault| complain(&format!("`{path}`: {fault}")))?;
        Ok(Exercise { path, snapshot, tests, passes: DashSet::default() })
    }

    pub fn root(&self) -> &Module {
        self.snapshot.resolution.root()
    }

    /// The real paths of the teacher's file and of all that it imports.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.snapshot.resolution.modules.iter().filter_map(|module| module.path.as_deref())
    }
}

/// A pragma or an import that is not followed would change marks, though it is only a warning.
fn is_fault(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity == Severity::Error || matches!(diagnostic.code, Code::Pragma | Code::Import)
}

fn tests_of(snapshot: &Snapshot) -> Result<Vec<Test>, String> {
    let mut tests = Vec::new();
    for (position, id) in snapshot.own_entities().enumerate() {
        let entity = snapshot.entity(id);
        let label = entity.label().map(|label| entity.item.name(label).into_owned());
        let text = match &label {
            Some(label) => format!("{} {label}", if entity.must_reach_a_normal_form() { "eval" } else { "conf" }),
            None if entity.expectation().is_some() => one_line(entity, entity.declaration().span, usize::MAX, |_| None),
            None => continue,
        };
        let line = snapshot.lines(ROOT).line_of(entity.span().start) + 1;
        let mut broken = None;
        let needs = snapshot.resolution.asked_names_under(id, |used| {
            broken = broken.or(Some(snapshot.entity(used)).filter(|used| is_broken(used)));
        });
        if let Some(broken) = broken {
            return Err(format!("the test on line {line} uses `{}`, which has an error", title(broken)));
        }
        tests.push(Test { text, line, label, needs: needs.into_iter().map(String::from).collect(), position });
    }
    if tests.is_empty() {
        return Err(
            "it has no test. The teacher's file comes first, and each `expect` or `eval` in it is a test".into()
        );
    }
    if snapshot.resolution.root().asks.is_empty() && tests.iter().all(|test| test.label.is_none()) {
        return Err(
            "it asks for nothing. Name what each submission must define, as in `-- descent: asks PLUS MULT`".into()
        );
    }
    Ok(tests)
}

/// A name that only the file with the tests asks for is no error.
fn is_broken(entity: &Entity) -> bool {
    let is_error = |(_, error): &(_, NameError)| *error != NameError::Awaited || entity.module != ROOT;
    entity.item.fault.is_some() || entity.derives_nothing || entity.lowered.errors.iter().any(is_error)
}
