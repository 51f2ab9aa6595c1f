//! What `.gitignore` and `.ignore` files exclude. Nothing else of Git's counts, so that each machine finds the same files.

use std::path::Path;
use std::rc::Rc;

use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder};

/// The ignore files that are in force in one folder, outermost first.
#[derive(Clone, Default)]
pub(super) struct IgnoreFiles {
    git: Vec<Rc<Gitignore>>,
    plain: Vec<Rc<Gitignore>>,
}

fn is_repository(folder: &Path) -> bool {
    folder.join(".git").exists()
}

impl IgnoreFiles {
    /// Those of the folders above an absolute path. A `.gitignore` up there counts only inside a repository.
    pub fn above(folder: &Path) -> IgnoreFiles {
        let parents: Vec<&Path> = folder.ancestors().skip(1).collect();
        let mut files = IgnoreFiles::default();
        for parent in parents.iter().rev() {
            files.enter(parent);
        }
        if !parents.into_iter().any(is_repository) {
            files.git.clear();
        }
        files
    }

    pub fn enter(&mut self, folder: &Path) {
        if is_repository(folder) {
            self.git.clear();
        }
        self.git.extend(read(folder, ".gitignore", with_plain_braces));
        self.plain.extend(read(folder, ".ignore", str::to_owned));
    }

    /// A hidden name is excluded too, unless a `!` pattern asks for it.
    pub fn excludes(&self, path: &Path, is_folder: bool) -> bool {
        for file in self.plain.iter().rev().chain(self.git.iter().rev()) {
            match file.matched(path, is_folder) {
                Match::Ignore(_) => return true,
                Match::Whitelist(_) => return false,
                Match::None => {}
            }
        }
        path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    }
}

fn read(folder: &Path, name: &str, to_glob: fn(&str) -> String) -> Option<Rc<Gitignore>> {
    let path = folder.join(name);
    if !path.is_file() {
        return None;
    }
    let bytes = std::fs::read(path).ok()?;
    let mut builder = GitignoreBuilder::new(folder);
    builder.allow_unclosed_class(false);
    for line in String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').lines() {
        // As in Git, a malformed pattern matches nothing.
        builder.add_line(None, &to_glob(line)).ok();
    }
    builder.build().ok().map(Rc::new)
}

/// To Git, `*.{a,b}` is a name with braces in it. To the matcher it would be two patterns.
fn with_plain_braces(pattern: &str) -> String {
    let mut glob = String::new();
    let mut in_class = false;
    let mut characters = pattern.chars();
    while let Some(character) = characters.next() {
        if matches!(character, '{' | '}') && !in_class {
            glob.push('\\');
        }
        glob.push(character);
        match character {
            '\\' => glob.extend(characters.next()),
            '[' => in_class = true,
            ']' => in_class = false,
            _ => {}
        }
    }
    glob
}
