//! The line editor, with its history and its completions.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use etcetera::BaseStrategy;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Behavior, CompletionType, Config, Context};

use super::commands::{COMMANDS, ORDERS};
use super::paths;
use crate::config::strategy_name;

const HISTORY_LINES: usize = 1000;
/// On these rustyline edits nothing, and prints its prompt to standard output.
const PLAIN_TERMINALS: [&str; 3] = ["dumb", "cons25", "emacs"];

pub(super) enum Typed {
    /// Several lines, if they were pasted.
    Text(String),
    Interrupted,
    End,
}

pub(super) struct Editor {
    editor: rustyline::Editor<Completions, FileHistory>,
    history: Option<PathBuf>,
}

impl Editor {
    pub fn new() -> io::Result<Editor> {
        let mut editor = rustyline::Editor::with_config(config()?).map_err(io::Error::other)?;
        // The prompt works without a history file.
        let history = history_path();
        if let Some(path) = &history {
            editor.load_history(path).ok();
        }
        Ok(Editor { editor, history })
    }

    pub fn offer(&mut self, names: Vec<String>) {
        self.editor.set_helper(Some(Completions { names, is_continuation: false }));
    }

    /// rustyline keeps the keys that came after a line, and only a new editor is without them.
    pub fn drop_unread_keys(&mut self) -> io::Result<()> {
        let history = std::mem::take(self.editor.history_mut());
        self.editor = rustyline::Editor::with_history(config()?, history).map_err(io::Error::other)?;
        Ok(())
    }

    pub fn read(&mut self, is_continuation: bool) -> io::Result<Typed> {
        if let Some(completions) = self.editor.helper_mut() {
            completions.is_continuation = is_continuation;
        }
        let mut prompt = if is_continuation { ".. " } else { "λ> " };
        if is_plain_terminal() {
            write!(io::stderr(), "{}", std::mem::take(&mut prompt)).ok();
        }
        match self.editor.readline(prompt) {
            Ok(text) => {
                if let Some(path) = &self.history {
                    self.editor.append_history(path).ok();
                }
                Ok(Typed::Text(text))
            }
            Err(ReadlineError::Interrupted) => Ok(Typed::Interrupted),
            // Such as a byte that is not UTF-8, which costs only its line.
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => Ok(Typed::Interrupted),
            Err(ReadlineError::Eof) => Ok(Typed::End),
            Err(error) => Err(io::Error::other(error)),
        }
    }
}

fn config() -> io::Result<Config> {
    // The prompt stays on the terminal when the answers go to a file.
    let behavior = if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
    let config = Config::builder().max_history_size(HISTORY_LINES).map_err(io::Error::other)?;
    Ok(config.behavior(behavior).completion_type(CompletionType::List).auto_add_history(true).build())
}

fn is_plain_terminal() -> bool {
    std::env::var("TERM").is_ok_and(|name| PLAIN_TERMINALS.iter().any(|plain| name.eq_ignore_ascii_case(plain)))
}

fn history_path() -> Option<PathBuf> {
    let strategy = etcetera::choose_base_strategy().ok()?;
    let folder = strategy.state_dir().unwrap_or_else(|| strategy.data_dir()).join("descent");
    if !folder.is_absolute() {
        return None;
    }
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

struct Completions {
    /// Sorted.
    names: Vec<String>,
    is_continuation: bool,
}

impl Completer for Completions {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let before = &line[..cursor];
        let is_in_word = |letter: char| letter != 'λ' && (letter.is_alphanumeric() || "_'?!-".contains(letter));
        let word_start = before.trim_end_matches(is_in_word).len();
        let (start, mut choices) = match before.split_once(' ') {
            // So a pasted tab stays an indent.
            _ if self.is_continuation && before.trim().is_empty() => (cursor, vec!["  ".into()]),
            None if before.starts_with(':') => (0, COMMANDS.map(|(name, ..)| name.into()).into()),
            Some((command, path)) if command.len() > 1 && ":load".starts_with(command) => {
                let (start, names) = paths::choices(path);
                (cursor - path.len() + start, names)
            }
            Some((command, _)) if command.len() > 1 && ":order".starts_with(command) => {
                (word_start, ORDERS.map(|order| strategy_name(order).into()).into())
            }
            _ => (word_start, self.names.clone()),
        };
        choices.retain(|choice| choice.starts_with(&before[start..]));
        Ok((start, choices))
    }
}

impl rustyline::hint::Hinter for Completions {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Completions {}

impl rustyline::validate::Validator for Completions {}

impl rustyline::Helper for Completions {}
