//! `descent fmt`.

use std::path::Path;

use super::arguments::Fmt;
use super::input::{expand, is_standard_input, read, unreadable};
use super::{Output, Status, complain, tell};
use crate::explain::{counted, visible};
use crate::ide::format;
use crate::workspace::{SourceFile, replace_file};

pub(super) fn fmt(arguments: &Fmt, out: &mut Output) -> Status {
    let mut status = Status::Clean;
    for path in expand(&arguments.paths, &mut status) {
        status = status.max(format_file(&path, arguments.check, out).unwrap_or_else(|message| complain(&message)));
    }
    status
}

fn format_file(path: &Path, only_check: bool, out: &mut Output) -> Result<Status, String> {
    let SourceFile { file, storage } = read(path).map_err(|error| unreadable(path, &error))?;
    let (formatted, shown) = (format(&file), path.display());
    let broken = file.items.iter().filter(|(_, item)| item.fault.is_some()).count();
    if broken > 0 {
        tell(&visible(&format!("note: `{shown}`: left {} with a syntax error as written", counted(broken, "item"))));
    }
    let is_changed = formatted != *file.text;
    let bytes = || {
        storage.encode(&formatted).ok_or_else(|| {
            format!("`{shown}` has bytes that are not valid in its encoding, so it was left as it is; save it as UTF-8")
        })
    };
    if only_check && is_changed {
        out.line(&visible(&format!("{shown} is not formatted")));
        return Ok(Status::Reported);
    }
    if !only_check && is_standard_input(path) {
        out.bytes(&bytes()?);
    } else if is_changed {
        replace_file(path, &bytes()?)
            .map_err(|error| format!("`{shown}` cannot be replaced, and was left as it is: {error}"))?;
    }
    Ok(Status::Clean)
}
