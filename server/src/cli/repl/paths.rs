//! The file after `:load`, which is all the rest of the line.

use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf, is_separator};

use crate::explain::visible;

const QUOTES: [char; 2] = ['"', '\''];

/// A name needs no quotes. It may have them, or a shell's backslashes, as a file that is dropped on a terminal does.
pub(super) fn named(typed: &str) -> PathBuf {
    let unquoted = typed.trim_matches(QUOTES);
    let readings = [typed, typed.trim_matches('"'), unquoted, &unescaped(typed)].map(with_home);
    readings.into_iter().find(|path| path.exists()).unwrap_or_else(|| with_home(unquoted))
}

fn unescaped(typed: &str) -> String {
    let (mut plain, mut letters) = (String::new(), typed.chars());
    while let Some(letter) = letters.next() {
        plain.extend(if letter == '\\' { letters.next() } else { Some(letter) });
    }
    plain
}

fn with_home(typed: &str) -> PathBuf {
    match (Path::new(typed).strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => typed.into(),
    }
}

/// Where the last name of `typed` starts, and the sorted names in its folder.
pub(super) fn choices(typed: &str) -> (usize, Vec<String>) {
    let path = typed.trim_start().trim_start_matches(QUOTES);
    let folder = path.trim_end_matches(|letter| !is_separator(letter));
    let mut names = Vec::new();
    for entry in std::fs::read_dir(Path::new(".").join(named(folder))).into_iter().flatten().flatten() {
        // The editor prints a name as it is.
        let Some(name) = entry.file_name().into_string().ok().filter(|name| *name == visible(name)) else { continue };
        names.push(if entry.path().is_dir() { name + MAIN_SEPARATOR_STR } else { name });
    }
    names.sort();
    (typed.len() - path.len() + folder.len(), names)
}
