//! The command line: a thin front end over `ide`.

mod arguments;
mod certificates;
mod check;
mod explain;
mod fmt;
mod input;
mod json;
mod mark;
mod render;
mod repl;
mod run;
mod sarif;
mod signals;
mod summary;
mod verify;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use anstream::AutoStream;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, Parser};

use crate::explain::visible;
use arguments::{Arguments, Command};

/// The exit status. A later one outranks an earlier one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    #[default]
    Clean,
    Reported,
    Unusable,
}

/// Runs the `descent` command with the arguments of this process.
pub fn main() -> ExitCode {
    let mut out = Output { sink: io::BufWriter::new(AutoStream::always(io::stdout())), error: None };
    let command = parsed_arguments().command;
    start_log(matches!(command, Command::Lsp { .. }));
    let status = match command {
        Command::Lsp { .. } => return crate::lsp::serve(),
        Command::Check(arguments) => check::check(&arguments, &mut out),
        Command::Verify(arguments) => verify::verify(&arguments, &mut out),
        Command::Explain(arguments) => explain::explain(&arguments, &mut out),
        Command::Run(arguments) => run::run(&arguments, &mut out),
        Command::Eval(arguments) => run::eval(&arguments, &mut out),
        Command::Repl(arguments) => repl::repl(&arguments, &mut out),
        Command::Mark(arguments) => mark::mark(&arguments, &mut out),
        Command::Fmt(arguments) => fmt::fmt(&arguments, &mut out),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "descent", &mut script);
            out.bytes(&script);
            Status::Clean
        }
    };
    out.flush();
    let failure = out.error.filter(|error| error.kind() != io::ErrorKind::BrokenPipe);
    ExitCode::from(failure.map_or(status, |error| complain(&format!("cannot write the output: {error}"))) as u8)
}

/// The server always logs its warnings. A command logs only if `DESCENT_LOG` names a level.
fn start_log(is_server: bool) {
    let asked = std::env::var("DESCENT_LOG").ok().and_then(|level| level.parse().ok());
    if let Some(level) = asked.or(is_server.then_some(tracing::level_filters::LevelFilter::WARN)) {
        tracing_subscriber::fmt().with_writer(io::stderr).with_max_level(level).log_internal_errors(false).init();
    }
}

/// Ends the process on bad usage. A file or an expression in place of the command gets a tip.
fn parsed_arguments() -> Arguments {
    // The shells of Windows leave `*.lam` for the command to expand.
    let words: Vec<_> = wild::args_os().collect();
    Arguments::try_parse_from(&words).unwrap_or_else(|error| {
        // An error quotes the words as they are, so it is made again from words that are safe to print.
        let printable = words.iter().map(|word| visible(&word.to_string_lossy()));
        let mut error = Arguments::try_parse_from(printable).err().unwrap_or(error);
        if error.kind() == ErrorKind::InvalidSubcommand
            && let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand)
            && let Some(tip) = tip_for(word)
        {
            error.remove(ContextKind::SuggestedSubcommand);
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
        }
        error.exit()
    })
}

fn tip_for(word: &str) -> Option<String> {
    if input::names_a_program(Path::new(word)) || Path::new(word).exists() {
        return Some(format!("to check it, run: descent check {}", shell_word(word)));
    }
    word.contains([' ', 'λ', '\\', '(']).then(|| format!("to evaluate it, run: descent eval {}", shell_word(word)))
}

fn shell_word(word: &str) -> String {
    if word.chars().all(|letter| letter.is_alphanumeric() || "./_-".contains(letter)) {
        return word.into();
    }
    if cfg!(windows) {
        return format!("\"{word}\"");
    }
    format!("'{}'", word.replace('\'', "'\\''"))
}

/// Standard output, which goes quiet after its first error.
struct Output {
    /// It passes all bytes on, except that it turns colour codes into calls for the classic Windows console.
    sink: io::BufWriter<AutoStream<io::Stdout>>,
    error: Option<io::Error>,
}

impl Output {
    fn bytes(&mut self, bytes: &[u8]) {
        self.error = self.error.take().or_else(|| self.sink.write_all(bytes).err());
    }

    fn line(&mut self, text: &str) {
        self.bytes(text.as_bytes());
        self.bytes(b"\n");
    }

    /// Piece by piece, as a report may be too large to hold twice.
    fn json(&mut self, value: &impl serde::Serialize) {
        if self.error.is_none() {
            self.error = serde_json::to_writer(json::Escaping(&mut self.sink), value).err().map(io::Error::from);
        }
    }

    fn indented_json(&mut self, value: &serde_json::Value) {
        self.error = self.error.take().or_else(|| write!(json::Escaping(&mut self.sink), "{value:#}").err());
    }

    fn flush(&mut self) {
        self.error = self.error.take().or_else(|| self.sink.flush().err());
    }

    fn is_closed(&self) -> bool {
        self.error.is_some()
    }
}

fn tell(line: &str) {
    writeln!(AutoStream::always(io::stderr()), "{line}").ok();
}

/// For bad usage, and for a file that cannot be read.
fn complain(message: &str) -> Status {
    tell(&format!("error: {}", visible(message)));
    Status::Unusable
}
