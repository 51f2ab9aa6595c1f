//! Diagnostics as the page shows them, in a program or in a `descent.toml`.

use std::path::Path;

use serde_json::{Value, json};

use super::view::View;
use crate::config::{FILE_NAME, SettingsFile};
use crate::ide::{self, Code, Diagnostic};

pub(super) fn is_settings_file(path: &Path) -> bool {
    path.ends_with(FILE_NAME)
}

pub(super) fn problems(view: &View) -> Value {
    let root = view.snapshot.resolution.root();
    match &root.settings_file {
        Some(file) if file.is_faulty() && root.path.as_ref() == Some(&file.path) => faults(file),
        _ => ide::diagnostics(view.snapshot).iter().map(|diagnostic| problem(view, diagnostic)).collect(),
    }
}

fn problem(view: &View, diagnostic: &Diagnostic) -> Value {
    let mut message = diagnostic.short_message();
    if diagnostic.code == Code::Import && message.contains("does not exist") {
        message += ". This page sees only the files that you have opened: use Open… or Open folder… to add one";
    }
    json!({
        "range": view.range(diagnostic.span),
        "severity": diagnostic.severity,
        "code": diagnostic.code.name(),
        "message": message,
    })
}

/// Each covers its whole line.
fn faults(file: &SettingsFile) -> Value {
    let fault = |(line, message): &(Option<usize>, String)| {
        let line = line.unwrap_or(1) - 1;
        let range = json!([[line, 0], [line, u32::MAX]]);
        json!({"range": range, "severity": "error", "code": Code::Settings.name(), "message": message})
    };
    file.faults.iter().map(fault).collect()
}
