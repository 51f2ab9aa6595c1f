//! `descent.toml`: the settings of a folder and of those below it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::Value;
use toml::Spanned;
use toml::de::DeTable;

use super::Settings;

pub(crate) const FILE_NAME: &str = "descent.toml";

const KEYS: [&str; 4] = ["strategy", "budget", "numerals", "imports"];
const KEYS_IN_WORDS: &str = "the keys are `strategy`, `budget`, `numerals` and `imports`";
const MOST_FAULTS: usize = 10;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct SettingsFile {
    pub path: PathBuf,
    /// Those that are valid.
    pub settings: Settings,
    /// The line of each valid key.
    lines: BTreeMap<String, usize>,
    /// In order, each with its line if it has one.
    pub faults: Vec<(Option<usize>, String)>,
}

impl SettingsFile {
    /// `cause` ends a sentence about the file: "is a folder".
    pub fn unreadable(path: PathBuf, cause: &str) -> SettingsFile {
        SettingsFile { path, faults: vec![(None, format!("it {cause}"))], ..SettingsFile::default() }
    }

    pub fn parse(path: PathBuf, bytes: &[u8]) -> SettingsFile {
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let line_at = |offset: usize| 1 + bytes.iter().take(offset).filter(|&&byte| byte == b'\n').count();
        let mut file = SettingsFile { path, ..SettingsFile::default() };
        let entries = match entries(bytes) {
            Ok(entries) => entries,
            Err((offset, fault)) => {
                // What is missing at the very end is missing from the last line that has text.
                file.faults.push((Some(line_at(offset.min(bytes.trim_ascii_end().len()))), fault));
                return file;
            }
        };
        for (key, value) in entries {
            if file.faults.len() == MOST_FAULTS {
                break;
            }
            let (line, key) = (line_at(key.span().start), key.into_inner());
            let outcome = if KEYS.contains(&key.as_str()) { file.settings.set(&key, &value) } else { None };
            match outcome {
                Some(Ok(())) => _ = file.lines.insert(key, line),
                Some(Err(expected)) => file.faults.push((Some(line), format!("`{key}` must be {expected}"))),
                None => file.faults.push((Some(line), format!("`{key:.60}` is not a key; {KEYS_IN_WORDS}"))),
            }
        }
        file
    }

    pub fn is_faulty(&self) -> bool {
        !self.faults.is_empty()
    }

    /// One message for each fault, which names the file from `folder` if it is under it.
    pub fn complaints(&self, folder: &Path) -> Vec<String> {
        let path = self.path.strip_prefix(folder).unwrap_or(&self.path).display();
        let complaint = |(line, fault): &(Option<usize>, String)| match line {
            Some(line) => format!("`{path}`, line {line}: {fault}"),
            None => format!("`{path}`: {fault}"),
        };
        self.faults.iter().map(complaint).collect()
    }

    /// Where a valid key stands, for a message.
    pub fn place_of(&self, key: &str) -> String {
        format!("line {} of `{}`", self.lines.get(key).unwrap_or(&1), self.path.display())
    }
}

type Entry = (Spanned<String>, Value);

/// In the order of the text. An error has its offset.
fn entries(bytes: &[u8]) -> Result<Vec<Entry>, (usize, String)> {
    let text = str::from_utf8(bytes)
        .map_err(|error| (error.valid_up_to(), "this is not UTF-8; save the file as UTF-8".to_owned()))?;
    let table: BTreeMap<Spanned<String>, Value> = toml::from_str(text).map_err(|error| {
        // The error that is found first may be only the consequence of one further up, such as an open quote.
        let start = |error: &toml::de::Error| error.span().map_or(0, |span| span.start);
        let error = DeTable::parse_recoverable(text).1.into_iter().min_by_key(start).unwrap_or(error);
        let fault = format!(
            "this is not TOML: {}. Write lines such as `strategy = \"by-name\"`; {KEYS_IN_WORDS}",
            error.message().trim()
        );
        (start(&error), fault)
    })?;
    let mut entries: Vec<_> = table.into_iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    Ok(entries)
}
