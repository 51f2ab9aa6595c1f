//! The files that a command is given.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Status, complain, tell};
use crate::config::{Settings, Sources};
use crate::explain::visible;
use crate::ide::{Code, Diagnostic, Severity, diagnostics};
use crate::resolve::{EXTENSIONS, Loader, Source};
use crate::syntax::{File, Span};
use crate::workspace::{Cache, Files, ReadError, Search, Snapshot, SourceFile, canonical, read_from, read_source};

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub(super) fn names_a_program(path: &Path) -> bool {
    path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension == *known))
}

/// Folders are replaced by the λ-files in them. Each file is listed once.
pub(super) fn expand(paths: &[PathBuf], status: &mut Status) -> Vec<PathBuf> {
    let (mut files, mut skipped) = (Vec::new(), Vec::new());
    for path in paths {
        if is_standard_input(path) || !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let found = Search::WHOLE.under(path);
        for (folder, error) in found.unreadable {
            *status = complain(&unreadable(&folder, &ReadError::Io(error)));
        }
        for path in found.not_files {
            skipped.push(format!("`{}` was skipped: it is a broken link, a device or a pipe", path.display()));
        }
        if found.files.is_empty()
            && let Some(example) =
                (Search { finds_ignored: true, most_files: 1, ..Search::WHOLE }).under(path).files.first()
        {
            skipped.push(format!(
                "every λ-file in `{}` was skipped, as it is hidden or excluded by a `.gitignore` or `.ignore`. \
                 To take one all the same, name it: `{}`",
                path.display(),
                example.display()
            ));
        }
        files.extend(found.files);
    }
    for message in skipped {
        if files.is_empty() {
            *status = complain(&message);
        } else {
            tell(&format!("note: {}", visible(&message)));
        }
    }
    let mut seen = rustc_hash::FxHashSet::default();
    files.retain(|path| seen.insert(canonical(path)));
    files
}

pub(super) fn read(path: &Path) -> Result<SourceFile, ReadError> {
    if is_standard_input(path) { read_from(std::io::stdin().lock()) } else { read_source(path) }
}

pub(super) fn unreadable(path: &Path, error: &ReadError) -> String {
    format!("`{}` {error}", path.display())
}

fn source_path(path: &Path) -> Option<PathBuf> {
    if is_standard_input(path) { None } else { Some(canonical(path)) }
}

fn refuse_for(complaints: Vec<String>) -> Result<(), String> {
    if complaints.is_empty() { Ok(()) } else { Err(complaints.join("\nerror: ")) }
}

/// For a command that does not resolve the file. The error says what is wrong in its `descent.toml`.
pub(super) fn check_settings(path: &Path, files: &Files) -> Result<(), String> {
    match files.settings_for(source_path(path).as_deref()) {
        Some(file) => refuse_for(file.complaints(&canonical(Path::new(".")))),
        None => Ok(()),
    }
}

/// A file that is resolved, but not yet analysed.
pub(super) struct Loaded {
    pub path: String,
    pub snapshot: Snapshot,
    pub cache: Cache,
    /// About the file as a whole. If it is an error, the file stands here as empty.
    pub remark: Option<Diagnostic>,
}

impl Loaded {
    pub fn new(path: &Path, flags: Settings, files: &Files) -> Result<Loaded, String> {
        let refusal = |code: Code, error: ReadError| {
            (
                Arc::new(File::parse("".into())),
                Some(Diagnostic::new(code, Span::default(), format!("this file {error}"))),
            )
        };
        let (file, remark) = match read(path) {
            Ok(SourceFile { file, storage, .. }) => (
                file.clone(),
                storage
                    .note(&file)
                    .map(|note| Diagnostic::new(Code::Encoding, Span::default(), note).with_severity(Severity::Info)),
            ),
            Err(error @ ReadError::TooLarge) => refusal(Code::Limit, error),
            Err(error @ ReadError::Encoding(_)) => refusal(Code::Encoding, error),
            Err(error) => return Err(unreadable(path, &error)),
        };
        let (source, cache) = (Source { path: source_path(path), file }, Cache::default());
        let mut snapshot = Snapshot::new(source, files, Sources { flags, editor: Settings::default() }, &cache, None);
        snapshot.folders = files.folders.clone();
        refuse_for(snapshot.resolution.settings_complaints(&canonical(Path::new("."))))?;
        Ok(Loaded { path: path.display().to_string(), snapshot, cache, remark })
    }

    /// No file, and so the prelude alone.
    pub fn empty(flags: Settings) -> Loaded {
        let (source, cache) = (Source { path: None, file: Arc::new(File::parse("".into())) }, Cache::default());
        let sources = Sources { flags, editor: Settings::default() };
        let snapshot = Snapshot::new(source, &Files::default(), sources, &cache, None);
        Loaded { path: String::new(), snapshot, cache, remark: None }
    }

    /// For the commands that have nothing to say about a file that they cannot read.
    pub fn readable(path: &Path, flags: Settings, files: &Files) -> Result<Loaded, Status> {
        let loaded = Loaded::new(path, flags, files).map_err(|message| complain(&message))?;
        match loaded.remark.as_ref().filter(|remark| remark.severity == Severity::Error) {
            Some(remark) => Err(complain(&format!("`{}`: {}", loaded.path, remark.summary))),
            None => Ok(loaded),
        }
    }

    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.remark.iter().cloned().chain(diagnostics(&self.snapshot)).collect()
    }
}
