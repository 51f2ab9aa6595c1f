//! The state of a session: its documents, its settings, and the analysis that is under way for each document.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use dashmap::DashMap;
use futures::FutureExt;
use futures::future::{BoxFuture, Shared};
use parking_lot::Mutex;
use serde_json::{Value, json};
use tokio::sync::{Notify, watch};
use tower_lsp::Client;
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::*;

use super::capabilities::Abilities;
use super::folders::Folders;
use super::message::error;
use super::settings::{SettingSources, Settings};
use super::to_proto::View;
use super::workers::Workers;
use super::{from_proto, publish};
use crate::budget::watch::watched;
use crate::config::FILE_NAME;
use crate::resolve::Loader;
use crate::workspace::{Extent, Snapshot, Workspace};

/// Not every client watches files, so imports and settings are also looked at this often.
const IMPORT_POLL: Duration = Duration::from_millis(500);

/// How long a request may wait for verdicts, if its client cannot be told to ask again.
const WAIT_FOR_VERDICTS: Duration = Duration::from_secs(1);

const WAIT_FOR_SETTINGS: Duration = Duration::from_secs(1);

/// A request that needs fewer steps is answered even if an edit follows it at once.
const STEPS_IN_ANY_CASE: u64 = 20_000;

/// Ready once a snapshot's diagnostics are published, or it is out of date.
type Settled = Shared<BoxFuture<'static, ()>>;

/// The files that a request across files looks at.
pub(super) struct Project {
    pub views: Vec<View>,
    /// False if there were too many files to search them all.
    pub is_whole: bool,
}

#[derive(Clone)]
pub(super) struct Server(Arc<Session>);

pub(super) struct Session {
    pub client: Client,
    pub workspace: Arc<Workspace>,
    pub workers: Workers,
    abilities: OnceLock<Abilities>,
    settings: Mutex<SettingSources>,
    /// The first configuration has been asked for, and may yet come in time.
    awaits_settings: watch::Sender<bool>,
    folders: Arc<Mutex<Folders>>,
    /// The `rootPath` of a client that names no folder. It may be just where the editor was started.
    root_path: OnceLock<PathBuf>,
    analyses: DashMap<Url, Settled>,
    changed: Notify,
}

impl std::ops::Deref for Server {
    type Target = Session;

    fn deref(&self) -> &Session {
        &self.0
    }
}

/// Runs slow work off the protocol's thread. A panic in it goes on in the caller.
pub(super) async fn off_thread<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    tokio::task::spawn_blocking(work).await.unwrap_or_else(|failure| std::panic::resume_unwind(Box::new(failure)))
}

/// Works on a view off the protocol's thread, until the request is cancelled or the document changes.
pub(super) async fn while_wanted<T: Send + 'static>(
    view: View,
    work: impl FnOnce(&View) -> T + Send + 'static,
) -> Result<T> {
    // To cancel a request is to drop its future, and with it this.
    let waiting = Arc::new(());
    let (waiter, snapshot) = (Arc::downgrade(&waiting), view.snapshot.clone());
    let is_over = move |steps| steps >= STEPS_IN_ANY_CASE && (waiter.strong_count() == 0 || snapshot.is_cancelled());
    let answer = off_thread(move || watched(is_over, || work(&view))).await;
    answer.ok_or_else(|| error(ErrorCode::ContentModified, "the document has changed"))
}

impl Server {
    pub fn new(client: Client) -> Server {
        Server(Arc::new(Session {
            client,
            workspace: Arc::default(),
            workers: Workers::default(),
            abilities: OnceLock::new(),
            settings: Mutex::default(),
            awaits_settings: watch::Sender::new(false),
            folders: Arc::default(),
            root_path: OnceLock::new(),
            analyses: DashMap::new(),
            changed: Notify::new(),
        }))
    }

    pub fn abilities(&self) -> Abilities {
        self.abilities.get().copied().unwrap_or_default()
    }

    pub fn settings(&self) -> Settings {
        self.settings.lock().current.clone()
    }

    pub fn start(&self, params: &InitializeParams) -> InitializeResult {
        let abilities = self.abilities.get_or_init(|| Abilities::new(&params.capabilities));
        let folders = params.workspace_folders.iter().flatten().map(|folder| &folder.uri).chain(&params.root_uri);
        for path in folders.filter_map(from_proto::path) {
            self.folders.lock().add_root(path);
        }
        #[expect(deprecated, reason = "outside a repository, Helix sends nothing else")]
        if let Some(path) = params.root_path.as_ref().map(PathBuf::from).filter(|path| path.is_absolute())
            && self.folders.lock().roots().is_empty()
        {
            self.root_path.get_or_init(|| path);
        }
        let options = params.initialization_options.as_ref().unwrap_or(&Value::Null);
        self.change_settings(|sources| sources.initialize(options));
        let server = self.clone();
        // The end of its input stops the server, unless another process has inherited the pipe.
        let editor = params.process_id.map(|id| PathBuf::from(format!("/proc/{id}"))).filter(|path| path.exists());
        tokio::spawn(async move {
            while editor.as_ref().is_none_or(|editor| editor.exists()) {
                tokio::time::timeout(IMPORT_POLL, server.changed.notified()).await.ok();
                std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| server.open_views())).ok();
            }
            std::process::exit(1);
        });
        InitializeResult {
            capabilities: abilities.server_capabilities(),
            server_info: Some(ServerInfo { name: "descent".into(), version: Some(env!("CARGO_PKG_VERSION").into()) }),
        }
    }

    pub async fn watch_files(&self) {
        let watchers = json!([{"globPattern": "**/*.{lam,lc,lambda}"}, {"globPattern": format!("**/{FILE_NAME}")}]);
        let register_options = Some(json!({"watchers": watchers}));
        if self.abilities().watches_files {
            self.client
                .register_capability(vec![Registration {
                    id: "imports".into(),
                    method: "workspace/didChangeWatchedFiles".into(),
                    register_options,
                }])
                .await
                .ok();
        }
    }

    pub fn configure(&self, given: &Value) {
        self.change_settings(|sources| sources.configure(given));
        self.awaits_settings.send_replace(false);
    }

    /// Asks the client for its configuration. The answer counts only if nothing newer has come by then.
    pub fn pull_settings(&self) {
        let asked_at = {
            let mut sources = self.settings.lock();
            sources.revision += 1;
            sources.revision
        };
        let server = self.clone();
        tokio::spawn(async move {
            let item = ConfigurationItem { scope_uri: None, section: Some("descent".into()) };
            let answers = server.client.configuration(vec![item]).await;
            if server.settings.lock().revision != asked_at {
                return;
            }
            match answers.as_deref() {
                Ok([given, ..]) => server.configure(given),
                _ => _ = server.awaits_settings.send_replace(false),
            }
        });
    }

    /// The first analyses wait a little for the answer, so that no verdict is shown for the wrong settings.
    pub fn pull_first_settings(&self) {
        self.awaits_settings.send_replace(true);
        self.pull_settings();
        let server = self.clone();
        tokio::spawn(async move {
            tokio::time::sleep(WAIT_FOR_SETTINGS).await;
            server.awaits_settings.send_replace(false);
        });
    }

    pub async fn wait_for_first_settings(&self) {
        self.awaits_settings.subscribe().wait_for(|awaits| !awaits).await.ok();
    }

    fn change_settings(&self, change: impl FnOnce(&mut SettingSources) -> Vec<String>) {
        let before = self.settings();
        let complaints = change(&mut self.settings.lock());
        for complaint in complaints {
            let client = self.client.clone();
            tokio::spawn(async move { client.show_message(MessageType::WARNING, complaint).await });
        }
        if self.settings() != before {
            self.workspace.set_editor_settings(&self.settings().analysis);
            self.note_change();
            if !self.analyses.is_empty() {
                publish::refresh_annotations(self);
            }
        }
    }

    pub fn change_folders(&self, event: &WorkspaceFoldersChangeEvent) {
        let mut folders = self.folders.lock();
        for path in event.removed.iter().filter_map(|folder| from_proto::path(&folder.uri)) {
            folders.remove_root(&path);
        }
        for path in event.added.iter().filter_map(|folder| from_proto::path(&folder.uri)) {
            folders.add_root(path);
        }
    }

    /// Snapshots are taken once the messages that are waiting have been read, so a burst of edits costs one.
    pub fn note_change(&self) {
        self.changed.notify_one();
    }

    pub fn open(&self, document: &TextDocumentItem) {
        let TextDocumentItem { uri, version, text, .. } = document;
        if let Some(path) = from_proto::path(uri) {
            self.folders.lock().note_document(&path);
        }
        self.workspace.open(uri.as_str(), from_proto::document_path(uri), *version, text);
        self.note_change();
    }

    pub fn close(&self, uri: &Url) {
        self.workspace.close(uri.as_str());
        self.analyses.remove(uri);
        self.note_change();
    }

    fn view_of(&self, snapshot: Arc<Snapshot>, uri: Option<Url>) -> View {
        View {
            snapshot,
            uri,
            abilities: self.abilities(),
            workspace: self.workspace.clone(),
            folders: self.folders.clone(),
        }
    }

    /// An open document as it is now. Its analysis starts if it has not.
    pub fn view(&self, uri: &Url) -> Option<View> {
        let (snapshot, renewal) = self.workspace.snapshot(uri.as_str())?;
        let view = self.view_of(snapshot, Some(uri.clone()));
        if let Some(renewal) = renewal {
            if renewal.is_for_imports && self.abilities().refreshes_tokens {
                let client = self.client.clone();
                tokio::spawn(async move { client.semantic_tokens_refresh().await });
            }
            let analysis = tokio::spawn(publish::analyse(self.clone(), uri.clone(), view.clone(), renewal.edited_at));
            self.analyses.insert(uri.clone(), analysis.map(drop).boxed().shared());
        }
        Some(view)
    }

    /// A document that may not be open.
    pub fn view_or_load(&self, uri: &Url) -> Option<View> {
        self.view(uri).or_else(|| {
            let Workspace { files, cache, .. } = &*self.workspace;
            let snapshot =
                Snapshot::new(files.load(&from_proto::path(uri)?).ok()?, files, self.workspace.sources(), cache, None);
            Some(self.view_of(Arc::new(snapshot), None))
        })
    }

    pub fn view_at(&self, at: &TextDocumentPositionParams) -> Option<(View, u32)> {
        let view = self.view(&at.text_document.uri)?;
        let offset = view.offset(at.position);
        Some((view, offset))
    }

    fn open_views(&self) -> Vec<View> {
        self.workspace.keys().iter().filter_map(|key| self.view(&key.parse().ok()?)).collect()
    }

    /// The document once its current version is fully analysed and its diagnostics are published.
    pub async fn settled_view(&self, uri: &Url) -> Result<View> {
        loop {
            let view = self.view(uri).ok_or_else(|| error(ErrorCode::InvalidParams, format!("{uri} is not open")))?;
            let settled = self.analyses.get(uri).map(|settled| settled.clone());
            futures::future::OptionFuture::from(settled).await;
            if !view.snapshot.is_cancelled() {
                return Ok(view);
            }
        }
    }

    pub async fn wait_briefly_for_verdicts(&self, uri: &Url) {
        tokio::time::timeout(WAIT_FOR_VERDICTS, self.settled_view(uri)).await.ok();
    }

    /// `first`, the other open documents, and the files in the workspace's folders and in those `nearby`.
    pub async fn project(&self, first: Option<View>, mut nearby: Vec<PathBuf>, only_importers: bool) -> Project {
        let mut views: Vec<View> = first.into_iter().collect();
        for view in self.open_views() {
            let is_first = views.first().is_some_and(|first| first.uri == view.uri);
            if !is_first && !view.is_prelude_copy() && view.uri.as_ref().is_some_and(from_proto::is_in_project) {
                views.push(view);
            }
        }
        let workspace = self.workspace.clone();
        nearby.extend(self.root_path.get().cloned());
        let extent = Extent { roots: self.folders.lock().roots(), nearby, only_importers };
        let mut snapshots = views.iter().map(|view| view.snapshot.clone()).collect();
        let (is_whole, snapshots) =
            off_thread(move || (workspace.add_project(&mut snapshots, &extent), snapshots)).await;
        views.extend(snapshots[views.len()..].iter().map(|snapshot| self.view_of(snapshot.clone(), None)));
        Project { views, is_whole }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::{Budget, watch};

    #[tokio::test]
    async fn the_work_of_a_cancelled_request_ends() {
        let workspace = Arc::new(Workspace::default());
        workspace.open("a", None, 1, "");
        let (snapshot, _) = workspace.snapshot("a").unwrap();
        let view = View { snapshot, uri: None, abilities: Abilities::default(), workspace, folders: Arc::default() };
        let (report, ended) = tokio::sync::oneshot::channel();
        let request = while_wanted(view, move |_| {
            let cancelled = watch::flag();
            let mut budget = Budget::cancellable(10_000_000_000, &cancelled);
            while budget.spend(1).is_ok() {}
            report.send(watch::is_stopped())
        });
        // This starts the request, and drops it.
        assert!(request.now_or_never().is_none());
        assert!(ended.await.unwrap());
    }
}
