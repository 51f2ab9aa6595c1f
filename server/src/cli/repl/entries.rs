//! Joins the lines of a terminal or a pipe into entries. As in a file, an indented line goes on with the one above.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read};
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::Duration;

use super::editor::{Editor, Typed};
use crate::syntax::{File, Kind};
use crate::workspace::{ReadError, SOURCE_LIMIT};

/// How long a finished entry waits for an indented line. A program that drives the prompt sends none until it is answered.
const PATIENCE: Duration = Duration::from_millis(50);

enum Source {
    Terminal(Box<Editor>),
    Pipe(Receiver<io::Result<String>>),
}

pub(super) struct Entries {
    source: Source,
    /// Lines that have been read, and are in no entry yet.
    waiting: VecDeque<String>,
}

impl Entries {
    pub fn new(is_terminal: bool) -> io::Result<Entries> {
        let source = if is_terminal { Source::Terminal(Editor::new()?.into()) } else { Source::Pipe(piped_lines()?) };
        Ok(Entries { source, waiting: VecDeque::new() })
    }

    /// `None` at the end of the input. `names` are for completion.
    pub fn next(&mut self, names: impl FnOnce() -> Vec<String>) -> io::Result<Option<String>> {
        if let Source::Terminal(editor) = &mut self.source {
            editor.offer(names());
        }
        let (mut entry, mut is_typed_on) = (String::new(), false);
        loop {
            if self.waiting.is_empty() {
                match self.read(&entry)? {
                    Typed::Text(text) => self.waiting.extend(text.split('\n').map(|line| line.trim_end().to_owned())),
                    Typed::Interrupted => entry.clear(),
                    Typed::End => return Ok(Some(entry).filter(|entry| !entry.is_empty())),
                }
                is_typed_on = matches!(self.source, Source::Terminal(_)) && !entry.is_empty();
            }
            let Some(line) = self.waiting.pop_front() else { continue };
            let was_asked_for = std::mem::take(&mut is_typed_on);
            let closes =
                || line.starts_with([')', ']']) || matches!(line.split(' ').next(), Some("then" | "else" | "in"));
            if entry.is_empty() {
                entry = line.trim_start().to_owned();
            } else if line.starts_with([' ', '\t']) || is_in_comment(&entry) {
                entry += &format!("\n{line}");
            } else if !line.is_empty() && (was_asked_for || (closes() && is_unfinished(&entry))) {
                entry += &format!("\n  {line}");
            } else {
                if !line.is_empty() {
                    self.waiting.push_front(line);
                }
                return Ok(Some(entry));
            }
            if entry.len() > SOURCE_LIMIT {
                return Err(io::Error::other(format!("an entry {}", ReadError::TooLarge)));
            }
        }
    }

    /// What was pasted or typed after an entry that has been stopped is likely to need it. A pipe goes on.
    pub fn drop_typed_ahead(&mut self) -> io::Result<()> {
        if let Source::Terminal(editor) = &mut self.source {
            self.waiting.clear();
            editor.drop_unread_keys()?;
        }
        Ok(())
    }

    /// After an entry that is finished, `End` only says that no line is at hand.
    fn read(&mut self, entry: &str) -> io::Result<Typed> {
        let needs_more = || entry.is_empty() || is_unfinished(entry) || is_in_comment(entry);
        let line = match &mut self.source {
            Source::Terminal(editor) if needs_more() => return editor.read(!entry.is_empty()),
            Source::Terminal(_) => None,
            Source::Pipe(lines) => match lines.recv_timeout(PATIENCE) {
                Err(_) if needs_more() => lines.recv().ok(),
                line => line.ok(),
            },
        };
        Ok(line.transpose()?.map_or(Typed::End, Typed::Text))
    }
}

fn piped_lines() -> io::Result<Receiver<io::Result<String>>> {
    let (sender, lines) = sync_channel(64);
    std::thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        loop {
            let mut bytes = Vec::new();
            let line = match (&mut input).take(SOURCE_LIMIT as u64 + 2).read_until(b'\n', &mut bytes) {
                Ok(0) => return,
                Ok(_) => Ok(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').trim_end().to_owned()),
                Err(error) => Err(error),
            };
            if sender.send(line).is_err() {
                return;
            }
        }
    })?;
    Ok(lines)
}

fn is_in_comment(entry: &str) -> bool {
    (entry.contains("{-") || entry.contains("/*"))
        && File::parse(entry.into())
            .items
            .iter()
            .any(|(_, item)| item.code().any(|token| token.kind == Kind::UnclosedComment))
}

/// Whether one more line could mend it: a bracket, an `if` or a `let` is open, or it ends where a term must follow.
fn is_unfinished(entry: &str) -> bool {
    let file = File::parse(entry.into());
    let Some((_, item)) = file.items.iter().rfind(|(_, item)| item.code().next().is_some()) else { return false };
    let count = |kinds: &[Kind]| item.code().filter(|token| kinds.contains(&token.kind)).count();
    let starts_with_let = item.code().next().is_some_and(|first| first.kind == Kind::Let);
    let wants_a_term = item.code().next_back().is_some_and(|last| {
        matches!(last.kind, Kind::Equals | Kind::Derives | Kind::Bar | Kind::Dot | Kind::Colon | Kind::Step)
            || matches!(last.kind, Kind::Then | Kind::Else | Kind::In | Kind::Is)
    });
    wants_a_term
        || count(&[Kind::Open, Kind::OpenList]) > count(&[Kind::Close, Kind::CloseList])
        || count(&[Kind::If]) > count(&[Kind::Else])
        || count(&[Kind::Let]) > count(&[Kind::In]) + usize::from(starts_with_let)
}
