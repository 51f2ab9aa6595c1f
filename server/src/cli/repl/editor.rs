//! The line editor, with its history and its completions.

use std::io;
use std::path::PathBuf;

use etcetera::BaseStrategy;
use rustyline::completion::{Completer, FilenameCompleter};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context};

use super::commands::{COMMANDS, ORDERS};
use crate::config::strategy_name;

const HISTORY_LINES: usize = 1000;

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
        let config = Config::builder().max_history_size(HISTORY_LINES).map_err(io::Error::other)?;
        let config = config.completion_type(CompletionType::List).auto_add_history(true).build();
        let mut editor = rustyline::Editor::with_config(config).map_err(io::Error::other)?;
        // The prompt works without a history file.
        let history = history_path();
        if let Some(path) = &history {
            editor.load_history(path).ok();
        }
        Ok(Editor { editor, history })
    }

    pub fn offer(&mut self, names: Vec<String>) {
        self.editor.set_helper(Some(Completions { names }));
    }

    pub fn read(&mut self, prompt: &str) -> io::Result<Typed> {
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
}

impl Completer for Completions {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let before = &line[..cursor];
        let is_in_word = |letter: char| letter != 'λ' && (letter.is_alphanumeric() || "_'?!-".contains(letter));
        let word_start = before.trim_end_matches(is_in_word).len();
        let (start, choices): (usize, Vec<&str>) = match before.split_once(' ') {
            None if before.starts_with(':') => (0, COMMANDS.iter().map(|(name, ..)| *name).collect()),
            Some((command, _)) if command.len() > 1 && ":load".starts_with(command) => {
                let (start, paths) = FilenameCompleter::new().complete_path(line, cursor)?;
                return Ok((start, paths.into_iter().map(|path| path.replacement).collect()));
            }
            Some((command, _)) if command.len() > 1 && ":order".starts_with(command) => {
                (word_start, ORDERS.map(strategy_name).into())
            }
            _ => (word_start, self.names.iter().map(String::as_str).collect()),
        };
        Ok((
            start,
            choices.into_iter().filter(|choice| choice.starts_with(&before[start..])).map(String::from).collect(),
        ))
    }
}

impl rustyline::hint::Hinter for Completions {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Completions {}

impl rustyline::validate::Validator for Completions {}

impl rustyline::Helper for Completions {}
