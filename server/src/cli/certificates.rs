//! The folder that `check --certificates` writes.

use std::io::Write;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::explain::ItemResult;

/// Of the file's name, and of the definition's, so that the whole fits every file system.
const LONGEST_PART: usize = 60;

pub(super) struct Folder {
    path: PathBuf,
    /// In lower case, since some file systems do not tell the cases apart.
    taken: FxHashSet<String>,
}

impl Folder {
    pub fn create(path: &Path) -> Result<Folder, String> {
        std::fs::create_dir_all(path)
            .map_err(|error| format!("the folder `{}` cannot be made: {error}", path.display()))?;
        Ok(Folder { path: path.into(), taken: FxHashSet::default() })
    }

    /// Writes the certificate of a result, whole or not at all, as `lists-12-append.json`.
    pub fn write(&mut self, source: &str, result: &ItemResult, json: &[u8]) -> Result<PathBuf, String> {
        let file =
            Path::new(source).file_stem().filter(|&stem| stem != "-").map_or("input".into(), |it| it.to_string_lossy());
        let stem = format!("{}-{}-{}", plain(&file), result.line, plain(result.name.as_deref().unwrap_or("check")));
        let (mut name, mut copies) = (format!("{stem}.json"), 1);
        while !self.taken.insert(name.to_lowercase()) {
            copies += 1;
            name = format!("{stem}-{copies}.json");
        }
        let path = self.path.join(name);
        write_whole(&self.path, &path, json)
            .map_err(|error| format!("`{}` cannot be written: {error}", path.display()))?;
        Ok(path)
    }
}

fn plain(text: &str) -> String {
    let is_plain = |index, letter: char| letter.is_ascii_alphanumeric() || (letter == '-' && index > 0);
    let letters = text.chars().take(LONGEST_PART).enumerate();
    letters.map(|(index, letter)| if is_plain(index, letter) { letter } else { '_' }).collect()
}

fn write_whole(folder: &Path, path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    // A plain new file gets the usual permissions, where a temporary one would be private.
    let mut draft = tempfile::Builder::new().make_in(folder, |draft| std::fs::File::create_new(draft))?;
    draft.write_all(bytes)?;
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}
