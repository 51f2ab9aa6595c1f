//! The open documents. An edit changes a rope at once; parsing waits until someone asks for a snapshot.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use dashmap::DashMap;
use parking_lot::Mutex;

use super::{Cache, Files, Lines, Position, SOURCE_LIMIT, Snapshot, Unit, canonical};
use crate::config::{Settings, Sources};
use crate::resolve::{Source, imports_have_changed};
use crate::syntax::{File, Text};
use crate::threads;

pub(crate) struct Edit {
    /// `None` replaces the whole text.
    pub range: Option<(Position, Position)>,
    pub text: String,
}

/// Why there is a new snapshot.
#[derive(Clone, Copy)]
pub(crate) struct Renewal {
    /// The place of the last edit.
    pub edited_at: Option<u32>,
    /// The text is the same, but its settings or something that it imports are not.
    pub is_for_imports: bool,
}

struct Document {
    path: Option<PathBuf>,
    lines: Lines,
    version: i32,
    /// When it was last opened or edited, by [`Workspace::tick`].
    touched: u64,
    edited_at: Option<u32>,
    file: Arc<File>,
    /// The text before that of `file`. Its room is used again, as a new block for each edit would leave ever more gaps.
    earlier_text: Option<Text>,
    /// Whether `file` is the parse of `lines`.
    is_parsed: bool,
    /// The latest, which may be out of date.
    snapshot: Option<Arc<Snapshot>>,
}

/// Documents are known by a key of the caller's choice.
#[derive(Default)]
pub(crate) struct Workspace {
    documents: DashMap<String, Document>,
    pub files: Files,
    pub cache: Cache,
    editor_settings: Mutex<Settings>,
    clock: AtomicU64,
}

impl Workspace {
    fn tick(&self) -> u64 {
        self.clock.fetch_add(1, Ordering::Relaxed)
    }

    pub fn sources(&self) -> Sources {
        Sources { flags: Settings::default(), editor: self.editor_settings.lock().clone() }
    }

    pub fn set_editor_settings(&self, settings: &Settings) {
        if std::mem::replace(&mut *self.editor_settings.lock(), settings.clone()) != *settings {
            self.documents.iter().for_each(|document| document.outdate());
        }
    }

    pub fn open(&self, key: &str, path: Option<PathBuf>, version: i32, text: &str) {
        self.close(key);
        let (path, file) = (path.map(|path| canonical(&path)), Arc::new(File::parse("".into())));
        self.documents.insert(
            key.into(),
            Document {
                path,
                lines: Lines::new(text),
                version,
                touched: self.tick(),
                edited_at: None,
                file,
                earlier_text: None,
                is_parsed: false,
                snapshot: None,
            },
        );
    }

    /// False if the document is not open.
    pub fn change(&self, key: &str, version: i32, edits: Vec<Edit>, unit: Unit) -> bool {
        let Some(mut document) = self.documents.get_mut(key) else { return false };
        document.outdate();
        for edit in edits {
            match edit.range {
                Some((start, end)) => document.lines.replace(start, end, unit, &edit.text),
                None => document.lines = Lines::new(&edit.text),
            }
            document.edited_at = edit.range.map(|(start, _)| document.lines.offset(start, unit));
        }
        document.version = version;
        document.touched = self.tick();
        document.is_parsed = false;
        true
    }

    pub fn close(&self, key: &str) {
        if let Some((_, document)) = self.documents.remove(key) {
            document.outdate();
            if let Some(path) = &document.path {
                self.offer_to_importers(path);
            }
        }
    }

    /// A file may be open under several names. The buffer that was touched last stands for it.
    fn leading<T>(&self, path: &Path, read: impl Fn(&str, &Document) -> T) -> Option<T> {
        let buffers = self.documents.iter().filter(|document| document.path.as_deref() == Some(path));
        let read = buffers.map(|document| (document.touched, read(document.key(), &document)));
        read.max_by_key(|&(touched, _)| touched).map(|(_, value)| value)
    }

    fn offer_to_importers(&self, path: &Path) {
        self.files.set_open(path, self.leading(path, |_, document| document.file.clone()));
    }

    /// Any open document may be imported, so none may lag behind.
    fn parse_edited(&self) {
        let mut paths = Vec::new();
        for mut document in self.documents.iter_mut().filter(|document| !document.is_parsed) {
            document.parse();
            paths.extend(document.path.clone());
        }
        for path in paths {
            self.offer_to_importers(&path);
        }
    }

    pub fn keys(&self) -> Vec<String> {
        self.documents.iter().map(|document| document.key().clone()).collect()
    }

    /// The key and version under which a file is open.
    pub fn opened_as(&self, path: &Path) -> Option<(String, i32)> {
        self.leading(path, |key, document| (key.to_owned(), document.version))
    }

    /// The document as it is now. The second part is there if that is a new snapshot.
    pub fn snapshot(&self, key: &str) -> Option<(Arc<Snapshot>, Option<Renewal>)> {
        // The allocator gives each thread memory of its own, so an edit could not reuse the room of a helper's work.
        threads::alone(|| self.current_snapshot(key))
    }

    fn current_snapshot(&self, key: &str) -> Option<(Arc<Snapshot>, Option<Renewal>)> {
        self.parse_edited();
        let mut document = self.documents.get_mut(key)?;
        let mut is_for_imports = false;
        if let Some(previous) = &document.snapshot
            && Arc::ptr_eq(&previous.resolution.root().file, &document.file)
        {
            is_for_imports = imports_have_changed(&previous.resolution, &self.files);
            if !is_for_imports && !previous.is_cancelled() {
                return Some((previous.clone(), None));
            }
        }
        document.outdate();
        let source = Source { path: document.path.clone(), file: document.file.clone() };
        let mut snapshot = match document.snapshot.take() {
            Some(previous) => Snapshot::after(previous, source, &self.files, self.sources(), &self.cache),
            None => Snapshot::new(source, &self.files, self.sources(), &self.cache, None),
        };
        (snapshot.version, snapshot.is_too_large) = (document.version, document.lines.length() > SOURCE_LIMIT);
        let snapshot = Arc::new(snapshot.with_lines(document.lines.clone()));
        document.snapshot = Some(snapshot.clone());
        Some((snapshot, Some(Renewal { edited_at: document.edited_at, is_for_imports })))
    }

    /// Keeps the cache in proportion to what is open.
    pub fn trim_cache(&self) {
        let snapshots: Vec<Arc<Snapshot>> =
            self.documents.iter().filter_map(|document| document.snapshot.clone()).collect();
        self.cache.trim_to(&snapshots);
    }
}

impl Document {
    fn outdate(&self) {
        self.snapshot.iter().for_each(|snapshot| snapshot.cancel());
    }

    fn parse(&mut self) {
        let buffer = self.earlier_text.replace(self.file.text.clone()).map(Text::into_buffer).unwrap_or_default();
        let text = if self.lines.length() > SOURCE_LIMIT { String::new() } else { self.lines.text_in(buffer) };
        self.file = Arc::new(self.file.reparse(text.into()));
        self.is_parsed = true;
    }
}
