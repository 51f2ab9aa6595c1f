//! `descent fmt`.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::arguments::Fmt;
use super::input::{check_settings, expand, is_standard_input, read, unreadable};
use super::signals::Signals;
use super::{Output, Status, complain, tell};
use crate::explain::{counted, visible};
use crate::ide::try_format;
use crate::workspace::{Files, SourceFile, replace_file};

pub(super) fn fmt(arguments: &Fmt, out: &mut Output) -> Status {
    let signals = match Signals::install() {
        Ok(signals) => signals,
        Err(error) => return complain(&format!("cannot guard the files against Ctrl-C: {error}")),
    };
    let mut status = Status::Clean;
    let (files, mut complaints) = (Files::for_command(), FxHashSet::default());
    for path in expand(&arguments.paths, &mut status) {
        match format_file(&path, arguments.check, &files, &signals, out) {
            Ok(outcome) => status = status.max(outcome),
            // Many files may share one faulty `descent.toml`.
            Err(message) if !complaints.insert(message.clone()) => {}
            Err(message) => status = complain(&message),
        }
    }
    status
}

fn format_file(
    path: &Path,
    only_check: bool,
    files: &Files,
    signals: &Signals,
    out: &mut Output,
) -> Result<Status, String> {
    let SourceFile { file, storage, bytes } = read(path).map_err(|error| unreadable(path, &error))?;
    if let Err(message) = check_settings(path, files) {
        // As below, an editor may take the output whatever the exit status.
        if is_standard_input(path) && !only_check {
            out.bytes(&bytes);
        }
        return Err(message);
    }
    let (formatted, shown) = (try_format(&file), path.display());
    let broken = file.items.iter().filter(|(_, item)| item.fault.is_some()).count();
    if broken > 0 {
        tell(&visible(&format!("note: `{shown}`: left {} with a syntax error as written", counted(broken, "item"))));
    }
    let is_changed = formatted.as_deref() != Some(&file.text);
    if only_check {
        if !is_changed {
            return Ok(Status::Clean);
        }
        out.line(&visible(&format!("{shown} is not formatted")));
        return Ok(Status::Reported);
    }
    let encode = || {
        let formatted = formatted.as_ref().ok_or_else(|| {
            format!(
                "`{shown}` would be read in another way once formatted, so it was left as it is; \
                 look for a line that could be taken for an import or a comment"
            )
        })?;
        storage
            .encode_formatted(formatted, &bytes)
            .map_err(|cause| format!("`{shown}` {cause}, so it was left as it is; save it as UTF-8"))
    };
    match (is_standard_input(path), is_changed) {
        (true, true) => {
            // An editor that pipes its text through may take the output whatever the exit status.
            let encoded = encode();
            out.bytes(encoded.as_ref().unwrap_or(&bytes));
            encoded?;
        }
        (true, false) => out.bytes(&bytes),
        (false, true) => {
            let encoded = encode()?;
            signals.put_off(|| replace_file(path, &bytes, &encoded)).map_err(|cause| format!("`{shown}` {cause}"))?;
        }
        (false, false) => {}
    }
    Ok(Status::Clean)
}
