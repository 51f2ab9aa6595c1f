//! Shows what a command has found. Some editors have only one line for a message, so a longer answer may be a file.

use std::path::Path;
use std::time::Duration;

use tower_lsp::lsp_types::{MessageType, ShowDocumentParams, Url};
use xxhash_rust::xxh3::xxh3_64;

use super::cache_files::{cache_folder, write};
use super::server::Server;
use crate::explain::visible;

/// In bytes. More might not fit in a status line.
const LONGEST_MESSAGE: usize = 80;
const KEPT_FOR: Duration = Duration::from_secs(24 * 60 * 60);

impl Server {
    pub async fn show_answer(&self, kind: MessageType, answer: &str) {
        let answer = visible(answer);
        let is_long = answer.contains('\n') || answer.len() > LONGEST_MESSAGE;
        if is_long
            && self.settings().answer_files
            && let Some(uri) = saved(&answer)
        {
            // Without the focus, it opens beside the program and not in its place.
            let document = ShowDocumentParams { uri, external: None, take_focus: Some(false), selection: None };
            if self.client.show_document(document).await == Ok(true) {
                return;
            }
        }
        self.client.show_message(kind, answer).await;
    }
}

/// Each text has a name of its own, since an editor does not read a file again that it has open.
fn saved(answer: &str) -> Option<Url> {
    let folder = cache_folder()?.join("descent").join("answers");
    remove_old_answers(&folder);
    let path = folder.join(format!("{:016x}.txt", xxh3_64(answer.as_bytes())));
    write(&path, &format!("{answer}\n")).ok()?;
    Url::from_file_path(path).ok()
}

fn remove_old_answers(folder: &Path) {
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        let written = entry.metadata().and_then(|metadata| metadata.modified());
        if written.is_ok_and(|written| written.elapsed().is_ok_and(|age| age > KEPT_FOR)) {
            std::fs::remove_file(entry.path()).ok();
        }
    }
}
