//! Finds the submissions and reads them.
//!
//! What a student hands in must not hide a classmate's work or lead out of the folder. So, unlike the other commands,
//! this one heeds no ignore file, and follows no link that it finds.

use std::fs::DirEntry;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::exercise::Exercise;
use crate::cli::input::{is_standard_input, read};
use crate::cli::tell;
use crate::explain::{clipped, listed, visible};
use crate::resolve::{EXTENSIONS, LARGEST_WRITTEN_OUT, ROOT};
use crate::syntax::{File, ItemKind};
use crate::term::with_stack;
use crate::workspace::{ReadError, canonical, has_source_name};

const MOST_BYTES: u64 = 8 << 20;
/// Names, numerals and signs. With numerals of its own a file counts each as it is written out.
const MOST_TOKENS: u64 = 2_000_000;
const LARGE_BYTES: u64 = 64 << 10;

pub(super) struct Submission {
    pub path: PathBuf,
    /// Why it is not even opened, as the end of a sentence about it.
    refusal: Option<String>,
}

#[derive(Default)]
struct Finder {
    found: Vec<Submission>,
    /// The files directly in a given folder that have no program's name.
    skipped: Vec<String>,
}

/// In the order of `paths`, and within a folder in that of the names. Each is listed once.
pub(super) fn find(paths: &[PathBuf], exercise: &Exercise) -> Vec<Submission> {
    let mut finder = Finder::default();
    for path in paths {
        if !is_standard_input(path) && path.is_dir() {
            finder.add_folder(path, 0);
        } else {
            finder.found.push(Submission { path: path.clone(), refusal: None });
        }
    }
    if !finder.skipped.is_empty() {
        let skipped = listed(&finder.skipped);
        tell(&visible(&format!("note: only λ-files are taken from a folder. To mark {skipped} too, name each")));
    }
    let mut seen = FxHashSet::default();
    finder.found.retain(|submission| seen.insert(submission.identity()));
    // The teacher's own files are marked only if there is nothing else, so that `*.lam` does what is meant.
    let is_teachers = |submission: &Submission| exercise.files().any(|file| file == submission.identity());
    if !finder.found.iter().all(is_teachers) {
        finder.found.retain(|submission| !is_teachers(submission));
    }
    finder.found
}

impl Finder {
    fn refuse(&mut self, path: &Path, cause: impl Into<String>) {
        self.found.push(Submission { path: path.into(), refusal: Some(cause.into()) });
    }

    /// A given folder has depth 0. It, and each one directly in it, may be a student's, and so has at least one row.
    fn add_folder(&mut self, folder: &Path, depth: usize) {
        let mut entries = match std::fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<DirEntry>, _>>) {
            Ok(entries) => entries,
            Err(error) => return self.refuse(folder, ReadError::Io(error).to_string()),
        };
        entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        entries.sort_by_cached_key(DirEntry::file_name);
        let count_before = self.found.len();
        for entry in entries {
            let (path, kind) = (entry.path(), entry.file_type().ok());
            if kind.is_some_and(|kind| kind.is_dir()) {
                with_stack(|| self.add_folder(&path, depth + 1));
            } else if kind.is_some_and(|kind| kind.is_symlink()) && (has_source_name(&path) || path.is_dir()) {
                self.refuse(&path, "is a link, which is followed only if it is named on the command line");
            } else if has_source_name(&path) {
                self.found.push(Submission { path, refusal: None });
            } else if depth == 0 && entry.file_name() != crate::config::FILE_NAME {
                self.skipped.push(format!("`{}`", path.display()));
            }
        }
        if self.found.len() == count_before && (depth <= 1 || has_source_name(folder)) {
            self.refuse(folder, "is a folder with no `.lam`, `.lc` or `.lambda` file in it");
        }
    }
}

impl Submission {
    /// The same however its folder is spelled. A link is not the file that it leads to.
    fn identity(&self) -> PathBuf {
        match (self.path.parent(), self.path.file_name()) {
            (Some(folder), Some(name)) => canonical(&Path::new(".").join(folder)).join(name),
            _ => canonical(&self.path),
        }
    }

    fn bytes(&self) -> u64 {
        std::fs::metadata(&self.path).map_or(0, |metadata| metadata.len())
    }

    pub fn is_large(&self) -> bool {
        self.bytes() > LARGE_BYTES
    }

    /// The error says why it fails every test, as the end of a sentence about it.
    pub fn read(&self, exercise: &Exercise) -> Result<Arc<File>, String> {
        if let Some(cause) = &self.refusal {
            return Err(cause.clone());
        }
        let too_large = || format!("is larger than {} MiB, which is the limit for a submission", MOST_BYTES >> 20);
        if self.bytes() > MOST_BYTES {
            return Err(too_large());
        }
        let file = match read(&self.path) {
            Ok(source) if source.bytes.len() as u64 <= MOST_BYTES => source.file,
            Ok(_) | Err(ReadError::TooLarge) => return Err(too_large()),
            Err(error) => return Err(error.to_string()),
        };
        let has_own_numerals = file.pragmas.numerals || exercise.snapshot.resolution.has_own_numerals(ROOT);
        match token_count(&file, has_own_numerals) {
            0 if file.text.trim().is_empty() => return Err("is empty".into()),
            0 => return Err("has nothing but comments".into()),
            1..=MOST_TOKENS => {}
            _ => {
                return Err(format!(
                    "has more than {MOST_TOKENS} names and signs, which is the limit for a submission"
                ));
            }
        }
        check_imports(&file, exercise)?;
        Ok(file)
    }
}

fn token_count(file: &File, has_own_numerals: bool) -> u64 {
    let mut count = 0;
    for (_, item) in file.items.iter() {
        for token in item.code() {
            let numeral = item.spelling(token.span).parse::<u64>().ok().filter(|_| has_own_numerals);
            count += 1 + numeral.filter(|&it| it <= LARGEST_WRITTEN_OUT).unwrap_or(0);
        }
    }
    count
}

/// An import goes by the name of its file alone, since the student wrote it in a folder of their own. It always means the
/// teacher's file of that name, which a submission sees in any case.
fn check_imports(file: &File, exercise: &Exercise) -> Result<(), String> {
    let allowed = imported_names(exercise);
    match imports(file).find(|written| !allowed.iter().any(|name| name.eq_ignore_ascii_case(bare_name(written)))) {
        Some(other) => {
            Err(format!("imports `{}`, but may import only the tests and what they import", clipped(other, 60)))
        }
        None => Ok(()),
    }
}

/// The paths as they are written. An optional import finds no file here, and so is a comment.
pub(super) fn imports(file: &File) -> impl Iterator<Item = &str> {
    file.unusual_items().filter_map(|(_, item)| match item.declarations.first()?.kind {
        ItemKind::Import { path, optional: false } => Some(item.spelling(path)),
        _ => None,
    })
}

/// Those of the tests and of their imports, as they are written, and as they really are.
fn imported_names(exercise: &Exercise) -> Vec<&str> {
    let mut names = Vec::new();
    for module in &exercise.snapshot.resolution.modules {
        names.extend(module.path.as_ref().and_then(|path| path.file_name()?.to_str()));
        for import in module.imports.iter().filter(|import| import.found.is_ok()) {
            names.push(&module.file.text[import.span.range()]);
        }
    }
    names.into_iter().map(bare_name).collect()
}

/// `lists` for `../lib/lists.lam`.
fn bare_name(path: &str) -> &str {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
    name.rsplit_once('.').filter(|(_, extension)| EXTENSIONS.contains(extension)).map_or(name, |(stem, _)| stem)
}
